/* The format of a message that names yycount tokens. Each is one string, so that it can be translated. */
static const char *yyformat_for(int yycount)
{
    switch (yycount) {
    case 1: return YY_("syntax error, unexpected %s");
    case 2: return YY_("syntax error, unexpected %s, expecting %s");
    case 3: return YY_("syntax error, unexpected %s, expecting %s or %s");
    case 4: return YY_("syntax error, unexpected %s, expecting %s or %s or %s");
    case 5: return YY_("syntax error, unexpected %s, expecting %s or %s or %s or %s");
    default: return YY_("syntax error");
    }
}
