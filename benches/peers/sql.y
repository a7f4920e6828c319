/* A pure parser for an SQL-like language, written as a database would have it: a location is an offset,
   and each statement's tree lies in an arena. inputs/sql.py adds the keywords and the utility statements. */
%code requires {
#include <stddef.h>
typedef struct Node { int kind, offset; const char *text; struct Node *left, *right; } Node;
struct Query { int offset; size_t used; unsigned long nodes, sum; char arena[1 << 20]; };
char *copy(struct Query *query, const char *text, size_t length);
}
%code {
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int yylex(YYSTYPE *, YYLTYPE *, void *scanner);
int yylex_init_extra(struct Query *, void **scanner);

/* That of the first symbol that has one. */
#define YYLLOC_DEFAULT(to, from, count) \
    do { (to) = -1; for (int at = 1; at <= (count) && (to) < 0; at++) (to) = (from)[at]; } while (0)

static void yyerror(YYLTYPE *offset, void *scanner, struct Query *query, const char *message) {
    fprintf(stderr, "%d: %s\n", *offset, message);
}

static void *allocate(struct Query *query, size_t size) {
    size_t start = query->used;
    if ((query->used += (size + 7) / 8 * 8) > sizeof query->arena) abort();
    return query->arena + start;
}

char *copy(struct Query *query, const char *text, size_t length) {
    return memcpy(allocate(query, length + 1), text, length + 1);
}

static __attribute__((noinline)) Node *node(struct Query *query, int kind, int offset, const char *text, Node *left, Node *right) {
    Node *made = allocate(query, sizeof *made);
    *made = (Node){kind, offset, text, left, right};
    query->nodes++;
    query->sum = query->sum * 31 + kind + offset + (text ? *text : 0) + (left ? left->kind : 0);
    return made;
}
#define NODE(kind, at, left, right) node(query, kind, at, NULL, left, right)
}
%define api.pure full
%define api.location.type {int}
%locations
%param {void *scanner}
%parse-param {struct Query *query}
%expect 0
%union { int number; const char *text; Node *tree; }
%token <text> NAME
%token <number> NUMBER RELATION
%token STRING
%type <text> name unreserved
%type <tree> statement utility select targets target tables table where order names expressions assignments
%type <tree> expression conjunction negation comparison sum product signed primary column constant
@DECLARATIONS@
%%
script: %empty | script statement ';' { query->used = 0; } ;
statement
  : select
  | utility
  | INSERT INTO name '(' names ')' VALUES '(' expressions ')' { $$ = node(query, INSERT, @$, $3, $5, $9); }
  | UPDATE name SET assignments where { $$ = node(query, UPDATE, @$, $2, $4, $5); }
  | DELETE FROM table where { $$ = NODE(DELETE, @$, $3, $4); }
  ;
select: SELECT targets FROM tables where order { $$ = NODE(SELECT, @$, NODE(FROM, @3, $2, $4), NODE(WHERE, @5, $5, $6)); } ;
targets: target | targets ',' target { $$ = NODE(',', @2, $1, $3); } ;
target: expression | expression AS name { $$ = node(query, AS, @$, $3, $1, NULL); } | '*' { $$ = NODE('*', @$, NULL, NULL); } ;
tables: table | tables ',' table { $$ = NODE(',', @2, $1, $3); } | tables JOIN table ON expression { $$ = NODE(JOIN, @2, $1, NODE(ON, @4, $3, $5)); } ;
table: name { $$ = node(query, FROM, @$, $1, NULL, NULL); } | '(' select ')' AS name { $$ = node(query, AS, @$, $5, $2, NULL); } ;
where: %empty { $$ = NULL; } | WHERE expression { $$ = $2; } ;
order: %empty { $$ = NULL; } | ORDER BY expressions { $$ = $3; } ;
assignments
  : name '=' sum { $$ = node(query, SET, @$, $1, NULL, $3); }
  | assignments ',' name '=' sum { $$ = node(query, SET, @3, $3, $1, $5); }
  ;
names: name { $$ = node(query, NAME, @$, $1, NULL, NULL); } | names ',' name { $$ = node(query, NAME, @3, $3, $1, NULL); } ;
expressions: expression | expressions ',' expression { $$ = NODE(',', @2, $1, $3); } ;
expression: conjunction | expression OR conjunction { $$ = NODE(OR, @2, $1, $3); } ;
conjunction: negation | conjunction AND negation { $$ = NODE(AND, @2, $1, $3); } ;
negation: comparison | NOT negation { $$ = NODE(NOT, @$, $2, NULL); } ;
comparison
  : sum
  | sum '=' sum { $$ = NODE('=', @2, $1, $3); }
  | sum RELATION sum { $$ = NODE($2, @2, $1, $3); }
  | sum IN '(' expressions ')' { $$ = NODE(IN, @2, $1, $4); }
  ;
sum: product | sum '+' product { $$ = NODE('+', @2, $1, $3); } | sum '-' product { $$ = NODE('-', @2, $1, $3); } ;
product: signed | product '*' signed { $$ = NODE('*', @2, $1, $3); } | product '/' signed { $$ = NODE('/', @2, $1, $3); } ;
signed: primary { $$ = $1; } | '-' signed { $$ = NODE('-', @$, $2, NULL); } ;
primary
  : column { $$ = $1; }
  | constant { $$ = $1; }
  | name '(' expressions ')' { $$ = node(query, '(', @$, $1, $3, NULL); }
  | '(' expression ')' { $$ = $2; }
  | '(' select ')' { $$ = $2; }
  ;
column: name { $$ = node(query, NAME, @$, $1, NULL, NULL); } | column '.' name { $$ = node(query, '.', @$, $3, $1, NULL); } ;
constant: NUMBER { $$ = NODE($1, @$, NULL, NULL); } | STRING { $$ = NODE(STRING, @$, NULL, NULL); } ;
name: NAME { $$ = $1; } | unreserved ;
@RULES@
%%
int main(void) {
    static struct Query query;
    void *scanner;
    int status = yylex_init_extra(&query, &scanner) || yyparse(scanner, &query);
    printf("%lu nodes, sum %lu\n", query.nodes, query.sum);
    return status;
}
