/* In an action, $1 is the value of the first symbol, and $$ that of the rule. */
%{
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

extern int yylineno;
int yylex(void);
void yyerror(const char *message);
static double *variable(char *name);
%}

%define parse.error detailed

%union {
    double number;
    char *name;
}

%token PRINT "print"
%token <name> ID "name"
%token <number> NUMBER "number"
%type <number> expression
%destructor { free($$); } <name>

%left '+' '-'
%left '*' '/'
%precedence NEGATION

%%

program
    : %empty
    | program statement
    ;

statement
    : PRINT expression ';'   { printf("%.15g\n", $2); }
    | ID '=' expression ';'  { *variable($1) = $3; }
    | error ';'              { yyerrok; }
    ;

expression
    : expression '+' expression      { $$ = $1 + $3; }
    | expression '-' expression      { $$ = $1 - $3; }
    | expression '*' expression      { $$ = $1 * $3; }
    | expression '/' expression      { $$ = $1 / $3; }
    | '-' expression %prec NEGATION  { $$ = -$2; }
    | '(' expression ')'             { $$ = $2; }
    | NUMBER
    | ID                             { $$ = *variable($1); }
    ;

%%

static struct Variable { char *name; double value; struct Variable *next; } *variables;
static int errors;

/* The place of a variable's value, which begins as 0. The name is kept or freed. */
static double *variable(char *name)
{
    struct Variable *known;
    for (known = variables; known; known = known->next)
        if (strcmp(known->name, name) == 0) {
            free(name);
            return &known->value;
        }
    if (!(known = malloc(sizeof *known)))
        abort();
    *known = (struct Variable) { name, 0, variables };
    variables = known;
    return &known->value;
}

void yyerror(const char *message)
{
    fprintf(stderr, "line %d: %s\n", yylineno, message);
    errors++;
}

int main(void)
{
    return yyparse() != 0 || errors > 0;
}
