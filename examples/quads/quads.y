/* A third assignment: nanoC to three-address code, with backpatching. It has no characters, pointers or `?:`,
   and no two variables of a function may have one name. */
%code requires {
typedef struct List { int quad; struct List *next; } List;
typedef struct { List *yes, *no; } Jumps;
}
%{
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
int yylex(void);
void yyerror(const char *message);
%}
%code {
/* The quads of one function. They are printed at its end, when every jump has its target. */
static struct { char *text; int target; } quads[20000];
static int next, temps;
static char *procedures = " "; /* The names of the `void` functions. */
static char *format(const char *pattern, ...);
static List *emit(char *text);
static List *merge(List *first, List *second);
static void backpatch(List *list, int target);
static char *compute(char *value);
static char *call(char *name, int count);
static void begin_function(char *type, char *name, char *parameters);
static void end_function(void);
}
%union { char *text; int number; List *list; Jumps jumps; }
%token INT VOID IF ELSE FOR RETURN AND OR
%token <text> NAME NUMBER STRING RELOP
%type <text> type parameters parameter_list expr offset
%type <number> constant here arguments argument_list
%type <list> statement statements jump
%type <jumps> condition
%precedence THEN
%precedence ELSE ')'
%right '='
%left OR
%left AND
%left '+' '-'
%left '*' '/' '%'
%precedence '!' SIGN
%%
program: %empty | program declaration ;

declaration
    : type NAME ';'                  { printf("global %s %s\n", $1, $2); }
    | type NAME '=' constant ';'     { printf("global %s %s = %d\n", $1, $2, $4); }
    | type NAME '[' NUMBER ']' ';'   { printf("global %s %s[%s]\n", $1, $2, $4); }
    | type NAME '(' parameters ')'   { begin_function($1, $2, $4); }
      '{' statements '}'             { backpatch($8, next); emit(*$1 == 'v' ? "return" : "return 0"); end_function(); }
    ;
constant
    : NUMBER                         { $$ = atoi($1); }
    | '-' constant %prec SIGN        { $$ = -$2; }
    | constant '-' constant          { $$ = $1 - $3; }
    | constant '%' constant          { $$ = $1 % $3; }
    | '(' constant ')'               { $$ = $2; }
    | '+' constant %prec SIGN        { $$ = $2; }
    ;
type: INT { $$ = "int"; } | VOID { $$ = "void"; } ;
parameters: %empty { $$ = ""; } | parameter_list ;
parameter_list
    : INT NAME                       { $$ = format("int %s", $2); }
    | parameter_list ',' INT NAME    { $$ = format("%s, int %s", $1, $4); }
    ;

/* The value of a statement is the list of its jumps to whatever follows it. */
statements
    : %empty                         { $$ = NULL; }
    | statements here statement      { backpatch($1, $2); $$ = $3; }
    ;
statement
    : INT NAME ';'                   { printf("local int %s\n", $2); $$ = NULL; }
    | INT NAME '=' expr ';'          { printf("local int %s\n", $2); emit(format("%s = %s", $2, $4)); $$ = NULL; }
    | INT NAME '[' NUMBER ']' ';'    { printf("local int %s[%s]\n", $2, $4); $$ = NULL; }
    | effect ';'                     { $$ = NULL; }
    | RETURN ';'                     { emit("return"); $$ = NULL; }
    | RETURN expr ';'                { emit(format("return %s", $2)); $$ = NULL; }
    | '{' statements '}'             { $$ = $2; }
    | IF '(' condition ')' here statement %prec THEN
        { backpatch($3.yes, $5); $$ = merge($3.no, $6); }
    | IF '(' condition ')' here statement ELSE jump here statement
        { backpatch($3.yes, $5); backpatch($3.no, $9); $$ = merge(merge($6, $8), $10); }
    | FOR '(' effect ';' here condition ';' here effect jump ')' here statement
        { backpatch($6.yes, $12); backpatch($10, $5); backpatch(merge($13, emit("goto")), $8); $$ = $6.no; }
    ;
effect: %empty | expr ;
here: %empty { $$ = next; } ;
jump: %empty { $$ = emit("goto"); } ;

condition
    : expr RELOP expr                { $$.yes = emit(format("if %s %s %s goto", $1, $2, $3)); $$.no = emit("goto"); }
    | expr %prec THEN                { $$.yes = emit(format("if %s goto", $1)); $$.no = emit("goto"); }
    | condition AND here condition   { backpatch($1.yes, $3); $$.yes = $4.yes; $$.no = merge($1.no, $4.no); }
    | condition OR here condition    { backpatch($1.no, $3); $$.yes = merge($1.yes, $4.yes); $$.no = $4.no; }
    | '!' condition                  { $$.yes = $2.no; $$.no = $2.yes; }
    | '(' condition ')'              { $$ = $2; }
    ;

/* The value of an expression is the constant or the temporary that holds it. */
expr
    : NUMBER | STRING
    | NAME                           { $$ = compute($1); }
    | NAME offset                    { $$ = compute(format("%s[%s]", $1, $2)); }
    | NAME '=' expr                  { emit(format("%s = %s", $1, $3)); $$ = $3; }
    | NAME offset '=' expr           { emit(format("%s[%s] = %s", $1, $2, $4)); $$ = $4; }
    | NAME '(' arguments ')'         { $$ = call($1, $3); }
    | expr '+' expr                  { $$ = compute(format("%s + %s", $1, $3)); }
    | expr '-' expr                  { $$ = compute(format("%s - %s", $1, $3)); }
    | expr '*' expr                  { $$ = compute(format("%s * %s", $1, $3)); }
    | expr '/' expr                  { $$ = compute(format("%s / %s", $1, $3)); }
    | expr '%' expr                  { $$ = compute(format("%s %% %s", $1, $3)); }
    | '-' expr %prec SIGN            { $$ = compute(format("0 - %s", $2)); }
    | '+' expr %prec SIGN            { $$ = $2; }
    | '(' expr ')'                   { $$ = $2; }
    ;
offset: '[' expr ']'                 { $$ = compute(format("%s * 4", $2)); } ;
arguments: %empty { $$ = 0; } | argument_list ;
argument_list
    : expr                           { emit(format("param %s", $1)); $$ = 1; }
    | argument_list ',' expr         { emit(format("param %s", $3)); $$ = $1 + 1; }
    ;
%%
static char *format(const char *pattern, ...)
{
    char *text = malloc(400);
    va_list values;
    va_start(values, pattern);
    vsnprintf(text, 400, pattern, values);
    va_end(values);
    return text;
}

/* Adds a quad, and returns a list of just that one. */
static List *emit(char *text)
{
    List *list = calloc(1, sizeof *list);
    if (next == sizeof quads / sizeof *quads)
        yyerror("the function is too long");
    quads[next].text = text;
    quads[next].target = -1;
    list->quad = next++;
    return list;
}

static List *merge(List *first, List *second)
{
    if (!first)
        return second;
    first->next = merge(first->next, second);
    return first;
}

static void backpatch(List *list, int target)
{
    for (; list; list = list->next)
        quads[list->quad].target = target;
}

static char *compute(char *value)
{
    char *temp = format("t%d", ++temps);
    emit(format("%s = %s", temp, value));
    return temp;
}

static char *call(char *name, int count)
{
    if (!strstr(procedures, format(" %s ", name)))
        return compute(format("call %s, %d", name, count));
    emit(format("call %s, %d", name, count));
    return "0";
}

static void begin_function(char *type, char *name, char *parameters)
{
    if (*type == 'v')
        procedures = format("%s%s ", procedures, name);
    printf("function %s %s(%s)\n", type, name, parameters);
}

static void end_function(void)
{
    int at;
    for (at = 1; at <= temps; ++at)
        printf("temp int t%d\n", at);
    for (at = 0; at < next; ++at)
        printf(quads[at].target < 0 ? "%d: %s\n" : "%d: %s %d\n", at, quads[at].text, quads[at].target);
    puts("end");
    next = temps = 0;
}

void yyerror(const char *message)
{
    extern int yylineno;
    fprintf(stderr, "line %d: %s\n", yylineno, message);
    exit(1);
}

int main(void)
{
    return yyparse();
}
