/* In -lfl: there is no input after the first. */
int yywrap(void)
{
    return 1;
}
