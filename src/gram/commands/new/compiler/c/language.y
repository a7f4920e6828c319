/* A compiler in one pass. The actions write three-address code, as in chapter 6 of Aho, Lam, Sethi and Ullman.
   In an action, $1 is the value of the first symbol, @1 its place, and $$ the value of the rule. */
%code requires {
/* A list of quads that wait for their target. */
typedef struct Jump { int quad; struct Jump *rest; } *Jumps;
typedef struct { Jumps if_true, if_false; } Condition;
}

%code provides {
char *format(const char *pattern, ...);
void report(YYLTYPE at, const char *message);
}

%code {
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef enum { SCALAR, ARRAY, FUNCTION } Kind;

extern FILE *yyin;
extern int line;
int yylex(void);
void yyerror(const char *message);

static int next;
static void emit(char *text);
static char *compute(char *value);
static Jumps jump(const char *test);
static Jumps merge(Jumps one, Jumps other);
static void backpatch(Jumps jumps, int target);
static char *call(const char *function, const char *argument);
static char *read_number(void);
static char *declare(char *name, YYLTYPE at, Kind kind, int size, int is_local);
static void variable(char *name, YYLTYPE at, Kind kind, int length);
static char *expect(char *name, YYLTYPE at, Kind kind, int size);
static char *element(char *name, YYLTYPE at, char *index);
static void begin_function(char *name, YYLTYPE at, char *parameters);
static void end_function(void);
}

%locations
%define parse.error detailed

%union {
    int number;
    char *text;
    Jumps jumps;
    Condition condition;
}

%token AND "and" ELSE "else" FOR "for" FUNC "func" IF "if" NOT "not" OR "or" PRINT "print"
%token READ "read" RETURN "return" TO "to" VAR "var" WHILE "while"
%token <text> ID "name" STRING "string" RELATION "comparison"
%token <number> NUMBER "number"

/* An expression's value is the operand that holds its result: `x`, `t3` or `7`. */
%type <text> expression call target parameters parameter
/* A statement's value is its jumps to whatever comes next. */
%type <jumps> statements statement block conditional alternative jump
%type <condition> condition
%type <number> here arguments

%left OR
%left AND
%precedence NOT
%left '+' '-'
%left '*' '/' '%'
%precedence NEGATION

%%

program
    : %empty
    | program variable
    | program function
    ;

variable
    : VAR ID ';'                 { variable($2, @2, SCALAR, 0); }
    | VAR ID '[' NUMBER ']' ';'  { variable($2, @2, ARRAY, $4); }
    ;

variables
    : %empty
    | variables variable
    ;

function
    : header '{' variables statements here '}'  { backpatch($4, $5); end_function(); }
    ;

header
    : FUNC ID '(' ')'             { begin_function($2, @2, ""); }
    | FUNC ID '(' parameters ')'  { begin_function($2, @2, $4); }
    ;

parameters
    : parameter
    | parameters ',' parameter  { $$ = format("%s, %s", $1, $3); }
    ;

parameter
    : ID  { $$ = format("int %s", declare($1, @1, SCALAR, 0, 1)); }
    ;

/* The markers of backpatching: the number of the next quad, and a jump whose target is not yet known. */
here : %empty  { $$ = next; } ;
jump : %empty  { $$ = jump(""); } ;

block
    : '{' statements '}'  { $$ = $2; }
    ;

statements
    : %empty                     { $$ = NULL; }
    | statements here statement  { backpatch($1, $2); $$ = $3; }
    | statements error ';'       { yyerrok; $$ = $1; }
    ;

statement
    : target '=' expression ';'  { emit(format("%s = %s", $1, $3)); $$ = NULL; }
    | call ';'                   { $$ = NULL; }
    | RETURN expression ';'      { emit(format("return %s", $2)); $$ = NULL; }
    | PRINT items ';'            { call("printStr", "\"\\n\""); $$ = NULL; }
    | conditional
    | WHILE here condition here block jump
        {
            backpatch($3.if_true, $4);
            backpatch(merge($5, $6), $2);
            $$ = $3.if_false;
        }
    | FOR ID '=' expression TO
        <text>{ $$ = expect($2, @2, SCALAR, 0); emit(format("%s = %s", $$, $4)); }
      here expression <jumps>{ $$ = jump(format("if %s > %s ", $6, $8)); } block here
        {
            backpatch($10, $11);
            emit(format("%s = %s + 1", $6, $6));
            emit(format("goto %d", $7));
            $$ = $9;
        }
    ;

conditional
    : IF condition here block
        {
            backpatch($2.if_true, $3);
            $$ = merge($2.if_false, $4);
        }
    | IF condition here block ELSE jump here alternative
        {
            backpatch($2.if_true, $3);
            backpatch($2.if_false, $7);
            $$ = merge(merge($4, $6), $8);
        }
    ;

alternative
    : block
    | conditional
    ;

items
    : item
    | items ',' item
    ;

item
    : expression  { call("printInt", $1); }
    | STRING      { call("printStr", $1); }
    ;

condition
    : expression RELATION expression
        {
            $$.if_true = jump(format("if %s %s %s ", $1, $2, $3));
            $$.if_false = jump("");
        }
    | condition OR here condition
        {
            backpatch($1.if_false, $3);
            $$ = (Condition) { merge($4.if_true, $1.if_true), $4.if_false };
        }
    | condition AND here condition
        {
            backpatch($1.if_true, $3);
            $$ = (Condition) { $4.if_true, merge($4.if_false, $1.if_false) };
        }
    | NOT condition      { $$ = (Condition) { $2.if_false, $2.if_true }; }
    | '(' condition ')'  { $$ = $2; }
    ;

expression
    : expression '+' expression      { $$ = compute(format("%s + %s", $1, $3)); }
    | expression '-' expression      { $$ = compute(format("%s - %s", $1, $3)); }
    | expression '*' expression      { $$ = compute(format("%s * %s", $1, $3)); }
    | expression '/' expression      { $$ = compute(format("%s / %s", $1, $3)); }
    | expression '%' expression      { $$ = compute(format("%s %% %s", $1, $3)); }
    | '-' expression %prec NEGATION  { $$ = compute(format("- %s", $2)); }
    | '(' expression ')'             { $$ = $2; }
    | NUMBER                         { $$ = format("%d", $1); }
    /* A copy, since a call later in the expression may change the variable. The optimiser removes it. */
    | target                         { $$ = compute($1); }
    | call
    | READ                           { $$ = read_number(); }
    ;

target
    : ID                     { $$ = expect($1, @1, SCALAR, 0); }
    | ID '[' expression ']'  { $$ = element($1, @1, $3); }
    ;

call
    : ID '(' ')'            { expect($1, @1, FUNCTION, 0); $$ = compute(format("call %s, 0", $1)); }
    | ID '(' arguments ')'  { expect($1, @1, FUNCTION, $3); $$ = compute(format("call %s, %d", $1, $3)); }
    ;

arguments
    : expression                { emit(format("param %s", $1)); $$ = 1; }
    | arguments ',' expression  { emit(format("param %s", $3)); $$ = $1 + 1; }
    ;

%%

static const char *file = "<stdin>";
static int errors, temporaries, is_in_function;

/* The quads of the current function, which stay here until all its jumps are patched. There are `next`. */
static struct Quad { char *text; int line; } *quads;

/* The newest first. `size` is an array's length, or the number of a function's parameters. */
static struct Symbol { char *name; Kind kind; int size, is_local; struct Symbol *rest; } *symbols;

/* Nothing is freed, since a compiler does not run for long. */
static void *allocate(void *old, size_t bytes)
{
    void *memory = realloc(old, bytes);
    if (!memory)
        abort();
    return memory;
}

/* Like printf, into a new string. */
char *format(const char *pattern, ...)
{
    va_list arguments;
    va_start(arguments, pattern);
    size_t size = vsnprintf(NULL, 0, pattern, arguments) + 1;
    va_end(arguments);
    char *text = allocate(NULL, size);
    va_start(arguments, pattern);
    vsnprintf(text, size, pattern, arguments);
    va_end(arguments);
    return text;
}

void report(YYLTYPE at, const char *message)
{
    fprintf(stderr, "%s:%d:%d: error: %s\n", file, at.first_line, at.first_column, message);
    errors++;
}

void yyerror(const char *message)
{
    report(yylloc, message);
}

/* Quads and jumps. */

static void emit(char *text)
{
    quads = allocate(quads, (next + 1) * sizeof *quads);
    quads[next++] = (struct Quad) { text, line };
}

/* Puts a value into a new temporary, and gives its name. */
static char *compute(char *value)
{
    char *name = format("t%d", ++temporaries);
    emit(format("%s = %s", name, value));
    return name;
}

/* Emits a `goto` with no target, after a test such as `if a < b `. */
static Jumps jump(const char *test)
{
    Jumps only = allocate(NULL, sizeof *only);
    *only = (struct Jump) { next, NULL };
    emit(format("%sgoto ", test));
    return only;
}

static Jumps merge(Jumps one, Jumps other)
{
    Jumps *end = &one;
    while (*end)
        end = &(*end)->rest;
    *end = other;
    return one;
}

static void backpatch(Jumps jumps, int target)
{
    for (; jumps; jumps = jumps->rest)
        quads[jumps->quad].text = format("%s%d", quads[jumps->quad].text, target);
}

/* Stops the program unless the test holds. */
static void require(const char *test, const char *message)
{
    emit(format("if %s goto %d", test, next + 2));
    emit(format("fault \"%s\"", message));
}

/* Calls a function of nanoc's library. */
static char *call(const char *function, const char *argument)
{
    emit(format("param %s", argument));
    return compute(format("call %s, 1", function));
}

static char *read_number(void)
{
    char *number = compute("0");
    require(call("readInt", format("&%s", number)), "there is no number to read");
    return number;
}

/* Names. */

static struct Symbol *look_up(const char *name)
{
    struct Symbol *symbol = symbols;
    while (symbol && strcmp(symbol->name, name) != 0)
        symbol = symbol->rest;
    return symbol;
}

/* A variable's name in TAC, where `t1` and its like are the temporaries. */
static char *in_tac(char *name)
{
    int is_temporary = name[0] == 't' && name[1] && !name[1 + strspn(name + 1, "0123456789")];
    return is_temporary ? format("%s.0", name) : name;
}

static char *declare(char *name, YYLTYPE at, Kind kind, int size, int is_local)
{
    if (look_up(name)) {
        report(at, format("`%s` is declared already", name));
    } else {
        struct Symbol *symbol = allocate(NULL, sizeof *symbol);
        *symbol = (struct Symbol) { name, kind, size, is_local, symbols };
        symbols = symbol;
    }
    return in_tac(name);
}

static void variable(char *name, YYLTYPE at, Kind kind, int length)
{
    name = declare(name, at, kind, length, is_in_function);
    if (kind == ARRAY && length == 0)
        report(at, "an array needs an element");
    printf("%s int %s%s\n", is_in_function ? "local" : "global", name, length ? format("[%d]", length) : "");
    if (is_in_function && kind == SCALAR)
        emit(format("%s = 0", name));
}

/* Reports a name that is not of this kind and size. Gives its name in TAC. */
static char *expect(char *name, YYLTYPE at, Kind kind, int size)
{
    struct Symbol *symbol = look_up(name);
    if (!symbol)
        report(at, format("`%s` is not declared", name));
    else if (symbol->kind == FUNCTION && (kind != FUNCTION || size != symbol->size))
        report(at, format("`%s` is a function with %d parameter(s)", name, symbol->size));
    else if (symbol->kind != kind)
        report(at, format("`%s` is %s", name, symbol->kind == ARRAY ? "an array" : "a plain variable"));
    return in_tac(name);
}

/* In TAC an index counts bytes, and an `int` has four. */
static char *element(char *name, YYLTYPE at, char *index)
{
    struct Symbol *symbol = look_up(name);
    int length = symbol ? symbol->size : 0;
    name = expect(name, at, ARRAY, length);
    require(format("%s >= 0", index), "an index is negative");
    require(format("%s < %d", index, length), "an index is too large");
    return format("%s[%s]", name, compute(format("%s * 4", index)));
}

/* The parameters are the only locals so far. */
static void begin_function(char *name, YYLTYPE at, char *parameters)
{
    int count = 0;
    for (struct Symbol *symbol = symbols; symbol; symbol = symbol->rest)
        count += symbol->is_local;
    declare(name, at, FUNCTION, count, 0);
    printf("#line %d \"%s\"\nfunction int %s(%s)\n", line, file, name, parameters);
    is_in_function = 1;
}

/* `#line` gives nanoc's messages and gdb the place that the quads after it come from. */
static void end_function(void)
{
    emit("return 0");
    for (int number = 0; number < next; number++) {
        if (number == 0 || quads[number].line != quads[number - 1].line)
            printf("#line %d\n", quads[number].line);
        printf("%d: %s\n", number, quads[number].text);
    }
    printf("end\n");
    for (struct Symbol **link = &symbols; *link;) {
        if ((*link)->is_local)
            *link = (*link)->rest;
        else
            link = &(*link)->rest;
    }
    next = temporaries = is_in_function = 0;
}

/* Prints the TAC for the file that is named, or for standard input. After an error it is of no use. */
int main(int argc, char **argv)
{
    YYLTYPE start = { 1, 1, 1, 1 };
    if (argc > 1 && !(yyin = fopen(file = argv[1], "r"))) {
        perror(file);
        return 2;
    }
    declare("printInt", start, FUNCTION, 1, 0);
    declare("printStr", start, FUNCTION, 1, 0);
    declare("readInt", start, FUNCTION, 1, 0);
    if (yyparse() == 0 && errors == 0)
        expect("main", start, FUNCTION, 0);
    return errors > 0;
}
