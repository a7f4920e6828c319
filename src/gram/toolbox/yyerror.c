/* In -ly: a syntax error goes to standard error. */
#include <stdio.h>

int yyerror(const char *message)
{
    return fprintf(stderr, "%s\n", message) < 0;
}
