/* Parses each line with random.tab.c, and prints "rejected", or else the number of errors that it
   recovered from and the tree, as `gram parse --format sexp` writes it. */
#define _GNU_SOURCE
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>

#define YYSTYPE char *
static char line[256], *next, *tree;
static int errors, steps;
static jmp_buf endless;

/* Settled conflicts can leave a parser that reduces for ever. */
static void step(void) {
    if (++steps > 1000) longjmp(endless, 1);
}

/* The children end with NULL. */
static char *node(const char *rule, ...) {
    va_list children;
    step();
    va_start(children, rule);
    asprintf(&tree, "(%s", rule);
    for (char *child; (child = va_arg(children, char *));) asprintf(&tree, "%s %s", tree, child);
    asprintf(&tree, "%s)", tree);
    va_end(children);
    return tree;
}

static int yylex(void);
static void yyerror(const char *message) { errors++; }
#include "random.tab.c"

static int yylex(void) {
    if (*next == '\n') return 0;
    asprintf(&yylval, "\"%c\"", *next);
    return *next++;
}

int main(void) {
    while ((next = fgets(line, sizeof line, stdin))) {
        errors = steps = 0;
        if (setjmp(endless)) puts("rejected");
        else if (yyparse() != 0) puts("rejected");
        else printf("%d errors: %s\n", errors, tree);
    }
}
