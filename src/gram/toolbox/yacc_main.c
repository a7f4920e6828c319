/* In -ly: a main for a program that is only a parser. */
#include <locale.h>

int yyparse(void);

int main(void)
{
    setlocale(LC_ALL, "");
    return yyparse();
}
