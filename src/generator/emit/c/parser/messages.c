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
            yylist[yycount] = (yysymbol_kind_t) yytoken;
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

/* Room for a format and five names, or else the message is cut short. */
#define YYMESSAGE_SIZE @message_size@

/* Writes the message for an error. Returns 0, or YYENOMEM. */
static int yysyntax_error(char *yymessage, const yypcontext_t *yyctx)
{
    yysymbol_kind_t yykinds[1 + YYMOST_EXPECTED];
    const char *yyformat, *yyname, *yyend = yymessage + YYMESSAGE_SIZE - 1;
    int yycount = 0, yyat = 0;
    if (yyctx->yytoken != @NO_SYMBOL@) {
//@if lac
        YYDPRINTF((stderr, "Constructing syntax error message\n"));
//@end
        yykinds[0] = yyctx->yytoken;
        yycount = 1 + yypcontext_expected_tokens(yyctx, yykinds + 1, YYMOST_EXPECTED);
//@if lac
        if (yycount == 1)
            YYDPRINTF((stderr, "No expected tokens.\n"));
//@end
    }
    for (yyformat = yyformat_for(yycount); *yyformat && yymessage < yyend; ++yyformat)
        if (yyformat[0] == '%' && yyformat[1] == 's' && yyat < yycount) {
            for (yyname = YYSHOWN(yykinds[yyat]); *yyname && yymessage < yyend;)
                *yymessage++ = *yyname++;
            ++yyformat;
            ++yyat;
        } else
            *yymessage++ = *yyformat;
    *yymessage = '\0';
    return yycount < 0 ? YYENOMEM : 0;
}
//@end
