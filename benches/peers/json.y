/* Summarises the JSON on standard input, as ../json/summary.rs does. */
%code requires {
typedef struct { unsigned values, depth; unsigned long string_bytes; } Summary;
}
%code {
#include <stdio.h>
#include <stdlib.h>

int yylex(void);
static void yyerror(const char *message) { fprintf(stderr, "%s\n", message); exit(1); }

static Summary scalar(unsigned long bytes) { return (Summary){1, 0, bytes}; }
static Summary named(Summary s, unsigned long bytes) { s.string_bytes += bytes; return s; }
static Summary enclosed(Summary s) { s.values++; s.depth++; return s; }
static Summary and(Summary a, Summary b) {
    unsigned depth = a.depth > b.depth ? a.depth : b.depth;
    return (Summary){a.values + b.values, depth, a.string_bytes + b.string_bytes};
}
}
%define api.value.type {Summary}
%token TRUE FALSE NIL NUMBER STRING
%%
text
  : value { printf("%u values, depth %u, %lu bytes of strings\n", $1.values, $1.depth, $1.string_bytes); }
  ;
value
  : TRUE { $$ = scalar(0); }
  | FALSE { $$ = scalar(0); }
  | NIL { $$ = scalar(0); }
  | NUMBER { $$ = scalar(0); }
  | STRING { $$ = scalar($1.string_bytes); }
  | '[' ']' { $$ = enclosed((Summary){0}); }
  | '[' elements ']' { $$ = enclosed($2); }
  | '{' '}' { $$ = enclosed((Summary){0}); }
  | '{' members '}' { $$ = enclosed($2); }
  ;
elements
  : value
  | elements ',' value { $$ = and($1, $3); }
  ;
members
  : member
  | members ',' member { $$ = and($1, $3); }
  ;
member
  : STRING ':' value { $$ = named($3, $1.string_bytes); }
  ;
%%
int main(void) { return yyparse(); }
