/* In -lfl: a main for a program that is only a scanner. */
#include <stdio.h>

int yylex(void);

/* The real -lfl is a shared library there, so it may also stand before a program's own files. This one is then
   linked before they are seen. So all of it gives way to their definitions, and it asks for nothing. */
#ifdef __ELF__
#pragma weak main
#pragma weak yywrap
#pragma weak yylex

int yywrap(void)
{
    return 1;
}
#endif

int main(void)
{
    int (*volatile scan)(void) = yylex;
    if (!scan) {
        fputs("this program has no main, and no yylex for that of -lfl to call\n", stderr);
        return 1;
    }
    while (scan() != 0)
        continue;
    return 0;
}
