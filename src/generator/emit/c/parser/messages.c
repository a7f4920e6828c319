/* Where a syntax error has been found. */
typedef struct {
    const yy_state_t *yyssp;
    yysymbol_kind_t yytoken;
//@if locations
    YYLTYPE *yyplace;
//@end
} yypcontext_t;

static YYUNUSED yysymbol_kind_t yypcontext_token(const yypcontext_t *yyctx)
{
    return yyctx->yytoken;
}
//@if locations

static YYUNUSED YYLTYPE *yypcontext_location(const yypcontext_t *yyctx)
{
    return yyctx->yyplace;
}
//@end

/* Lists the tokens that could have come, and returns their number, or 0 if there are more
   than yymost. With no list, it only counts them. */
static YYUNUSED int yypcontext_expected_tokens(const yypcontext_t *yyctx, yysymbol_kind_t yylist[], int yymost)
{
    int yycount = 0, yytoken;
    for (yytoken = 0; yytoken < YYNTOKENS; ++yytoken) {
//@if lac
        int yyverdict = yytoken == YYSYMBOL_OF_ERROR || yytoken == YYSYMBOL_OF_UNKNOWN;
        if (!yyverdict && (yyverdict = yy_lac(yyctx->yyssp, yytoken)) == YYENOMEM)
            return YYENOMEM;
        if (yyverdict)
            continue;
//@else
        if (yytoken == YYSYMBOL_OF_ERROR || !YYIS_LISTED(*yyctx->yyssp, yytoken) || !YYLISTED(*yyctx->yyssp, yytoken))
            continue;
//@end
        if (yylist && yycount == yymost)
            return 0;
        if (yylist)
            yylist[yycount] = YY_CAST(yysymbol_kind_t, yytoken);
        ++yycount;
    }
    if (yylist && yycount == 0 && yymost > 0)
        yylist[0] = @NO_SYMBOL@;
    return yycount;
}

//@if custom
static int yyreport_syntax_error(const yypcontext_t *yyctx@more_parameters@);
//@else
//@include formats.c

#ifndef yystrlen
static YYUNUSED YYPTRDIFF_T yystrlen(const char *yyfrom)
{
    YYPTRDIFF_T yylength = 0;
    while (yyfrom[yylength])
        ++yylength;
    return yylength;
}
#endif

#ifndef yystpcpy
/* Copies a string, and returns the end of the copy. */
static YYUNUSED char *yystpcpy(char *yyto, const char *yyfrom)
{
    while ((*yyto = *yyfrom++) != '\0')
        ++yyto;
    return yyto;
}
#endif

/* YYWORD writes a token's name for a message, and returns its length. With no room, it only measures. */
#define YYCOPY(yyto, yyfrom) ((yyto) ? yystpcpy(yyto, yyfrom) - (yyto) : yystrlen(yyfrom))
//@if verbose
#define YYWORD(yyto, yykind) yytnamerr(yyto, yytname[yykind])
#ifndef yytnamerr
/* Leaves out the quotes of an alias, unless it has an apostrophe, a comma or an escape other than `\\`. */
static YYPTRDIFF_T yytnamerr(char *yyto, const char *yyname)
{
    YYPTRDIFF_T yylength = 0;
    const char *yyat = yyname + 1;
    if (*yyname != '"')
        return YYCOPY(yyto, yyname);
    for (; *yyat != '"'; ++yyat, ++yylength) {
        if (*yyat == '\'' || *yyat == ',' || (*yyat == '\\' && *++yyat != '\\'))
            return YYCOPY(yyto, yyname);
        if (yyto)
            yyto[yylength] = *yyat;
    }
    if (yyto)
        yyto[yylength] = '\0';
    return yylength;
}
#endif
//@else
#define YYWORD(yyto, yykind) YYCOPY(yyto, YYNAME(yykind))
//@end

/* A longer message needs YYMALLOC. */
#define YYMESSAGE_SIZE 512

/* Writes the message for an error into yyroom, or into a new block. Returns it, or null if memory runs out. */
static char *yysyntax_error(char *yyroom, const yypcontext_t *yyctx)
{
    yysymbol_kind_t yykinds[1 + YYMOST_EXPECTED];
    const char *yyformat;
    char *yyto = YY_NULLPTR;
    YYPTRDIFF_T yysize;
    int yycount = 0, yyat;
    if (yyctx->yytoken != @NO_SYMBOL@) {
//@if lac
        YYDPRINTF((stderr, "Constructing syntax error message\n"));
//@end
        yykinds[0] = yyctx->yytoken;
        yycount = 1 + yypcontext_expected_tokens(yyctx, yykinds + 1, YYMOST_EXPECTED);
//@if lac
        if (yycount < 0)
            return YY_NULLPTR;
        if (yycount == 1)
            YYDPRINTF((stderr, "No expected tokens.\n"));
//@end
    }
    yyformat = yyformat_for(yycount);
    yysize = yystrlen(yyformat) + 1;
    for (yyat = 0; yyat < yycount; ++yyat)
        yysize += YYWORD(yyto, yykinds[yyat]);
    if (yysize > YYMESSAGE_SIZE && !(yyroom = YY_CAST(char *, YYMALLOC(YY_CAST(size_t, yysize)))))
        return YY_NULLPTR;
    for (yyto = yyroom, yyat = 0; *yyformat; ++yyformat)
        if (yyformat[0] == '%' && yyformat[1] == 's' && yyat < yycount) {
            yyto += YYWORD(yyto, yykinds[yyat]);
            ++yyformat;
            ++yyat;
        } else
            *yyto++ = *yyformat;
    *yyto = '\0';
    return yyroom;
}
//@end
