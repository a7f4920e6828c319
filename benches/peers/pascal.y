/* A parser as a course would have it. It allocates a tree with positions for each routine, then sums
   and frees it. */
%{
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

int yylex(void);
static void yyerror(const char *message);

typedef struct Node { int kind, value, line, column; struct Node *left, *right; } Node;
static unsigned long nodes, sum;

static Node *node(int kind, int value, int line, int column, Node *left, Node *right) {
    Node *made = malloc(sizeof *made);
    *made = (Node){kind, value, line, column, left, right};
    return made;
}
#define NODE(kind, value, at, left, right) node(kind, value, (at).first_line, (at).first_column, left, right)

static void finish(Node *tree) {
    if (!tree) return;
    nodes++;
    sum = sum * 31 + tree->kind + tree->value + tree->line + tree->column;
    finish(tree->left);
    finish(tree->right);
    free(tree);
}
%}
%locations
%define parse.error verbose
%union { int number; struct Node *tree; }
%token AND ARRAY BEGIN_ DIV DO ELSE END FOR FUNCTION IF INTEGER MOD NOT OF OR PROCEDURE PROGRAM REAL
%token THEN TO VAR WHILE ASSIGN DOTS
%token <number> RELATION NAME NUMBER STRING
%type <tree> variables group names type parameters groups block statements statement place
%type <tree> arguments expression sum term factor
%precedence THEN
%precedence ELSE
%%
program: PROGRAM NAME ';' variables routines block '.' { finish($4); finish($6); } ;
routines: %empty | routines routine ';' ;
routine
  : PROCEDURE NAME parameters ';' variables block { finish($3); finish($5); finish($6); }
  | FUNCTION NAME parameters ':' type ';' variables block { finish($3); finish($5); finish($7); finish($8); }
  ;
parameters: %empty { $$ = NULL; } | '(' groups ')' { $$ = $2; } ;
groups: group | groups ';' group { $$ = NODE(';', 0, @$, $1, $3); } ;
variables: %empty { $$ = NULL; } | variables VAR group ';' { $$ = NODE(VAR, 0, @2, $1, $3); } ;
group: names ':' type { $$ = NODE(':', 0, @$, $1, $3); } ;
names: NAME { $$ = NODE(NAME, $1, @1, NULL, NULL); } | names ',' NAME { $$ = NODE(NAME, $3, @3, $1, NULL); } ;
type
  : INTEGER { $$ = NODE(INTEGER, 0, @$, NULL, NULL); }
  | REAL { $$ = NODE(REAL, 0, @$, NULL, NULL); }
  | ARRAY '[' NUMBER DOTS NUMBER ']' OF type { $$ = NODE(ARRAY, $5 - $3, @$, $8, NULL); }
  ;
block: BEGIN_ statements END { $$ = $2; } ;
statements: statement | statements ';' statement { $$ = NODE(';', 0, @3, $1, $3); } ;
statement
  : block
  | place ASSIGN expression { $$ = NODE(ASSIGN, 0, @$, $1, $3); }
  | NAME '(' arguments ')' { $$ = NODE(PROCEDURE, $1, @$, $3, NULL); }
  | IF expression THEN statement { $$ = NODE(IF, 0, @$, $2, $4); }
  | IF expression THEN statement ELSE statement { $$ = NODE(IF, 0, @$, $2, NODE(ELSE, 0, @5, $4, $6)); }
  | WHILE expression DO statement { $$ = NODE(WHILE, 0, @$, $2, $4); }
  | FOR NAME ASSIGN sum TO sum DO statement { $$ = NODE(FOR, $2, @$, NODE(TO, 0, @5, $4, $6), $8); }
  | error { $$ = NULL; }
  ;
place: NAME { $$ = NODE(NAME, $1, @$, NULL, NULL); } | NAME '[' sum ']' { $$ = NODE('[', $1, @$, $3, NULL); } ;
arguments: expression | arguments ',' expression { $$ = NODE(',', 0, @3, $1, $3); } ;
expression: sum | sum RELATION sum { $$ = NODE(RELATION, $2, @2, $1, $3); } ;
sum
  : term
  | sum '+' term { $$ = NODE('+', 0, @2, $1, $3); }
  | sum '-' term { $$ = NODE('-', 0, @2, $1, $3); }
  | sum OR term { $$ = NODE(OR, 0, @2, $1, $3); }
  ;
term
  : factor
  | term '*' factor { $$ = NODE('*', 0, @2, $1, $3); }
  | term DIV factor { $$ = NODE(DIV, 0, @2, $1, $3); }
  | term MOD factor { $$ = NODE(MOD, 0, @2, $1, $3); }
  | term AND factor { $$ = NODE(AND, 0, @2, $1, $3); }
  ;
factor
  : place
  | NUMBER { $$ = NODE(NUMBER, $1, @$, NULL, NULL); }
  | STRING { $$ = NODE(STRING, $1, @$, NULL, NULL); }
  | NAME '(' arguments ')' { $$ = NODE(FUNCTION, $1, @$, $3, NULL); }
  | NOT factor { $$ = NODE(NOT, 0, @$, $2, NULL); }
  | '(' expression ')' { $$ = $2; }
  ;
%%
enum { SLOTS = 1 << 16 };
static char *names[SLOTS];

int intern(const char *text) {
    unsigned slot = 0;
    for (const char *at = text; *at; at++) slot = slot * 31 + (*at | ' ');
    for (slot %= SLOTS; names[slot] && strcasecmp(names[slot], text);) slot = (slot + 1) % SLOTS;
    if (!names[slot]) names[slot] = strdup(text);
    return slot;
}

static void yyerror(const char *message) {
    fprintf(stderr, "%d.%d: %s\n", yylloc.first_line, yylloc.first_column, message);
}

int main(void) {
    yyparse();
    printf("%lu nodes, sum %lu\n", nodes, sum);
    return yynerrs != 0;
}
