/* In -lfl: a main for a program that is only a scanner. */
int yylex(void);

int main(void)
{
    while (yylex() != 0)
        continue;
    return 0;
}
