%{
#include <stdio.h>

extern int yylineno;
int yylex(void);
static void yyerror(const char *message) { fprintf(stderr, "line %d: %s\n", yylineno, message); }
%}
%define api.value.type {double}
%define parse.error verbose
%token NUMBER
%left '+' '-'
%left '*' '/'
%precedence NEGATION
%%
lines: %empty | lines line ;

line: '\n'
    | expr '\n'   { printf("%g\n", $1); }
    | error '\n'  { yyerrok; }
    ;

expr: NUMBER
    | expr '+' expr            { $$ = $1 + $3; }
    | expr '-' expr            { $$ = $1 - $3; }
    | expr '*' expr            { $$ = $1 * $3; }
    | expr '/' expr            { $$ = $1 / $3; }
    | '-' expr %prec NEGATION  { $$ = -$2; }
    | '(' expr ')'             { $$ = $2; }
    ;
%%
int main(void) { return yyparse() || yynerrs; }
