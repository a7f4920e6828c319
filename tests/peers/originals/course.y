%{
#include <stdio.h>
int yylex(void); /* it's elsewhere */
%}
%union { double n; char *s; }
%token <n> NUM
%token <s> ID
%token IF ELSE LE "<="
%type <n> expr term
%nonassoc "<="
%left '+' '-'
%right NEG
%expect 1
%start program
%%
program: /* empty */
       | program stmt ;
stmt: ID '=' expr ';' { printf("%s %g\n", $1, $3); }
    | IF '(' expr ')' stmt
    | IF '(' expr ')' stmt ELSE stmt
    | error ';' { yyerrok; }
    ;
expr: expr '+' expr { $$ = $1 + $3; }
    | expr "<=" expr { $$ = $1 <= $3; }
    | '-' expr %prec NEG { $$ = -$2; }
    | term
    ;
term: NUM | '\n' { $$ = '}'; } ;
%%
int main(void) { return yyparse(); }
