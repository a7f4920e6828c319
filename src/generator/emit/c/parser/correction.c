/* Look-ahead correction: tries the reductions for a token on the states alone, before any action runs.
   Returns 0 if the token can then be shifted, 1 if it cannot, or YYENOMEM. */
static int yy_lac(const yy_state_t *yytop, int yytoken)
{
    /* The states that the trial has pushed. They lie above yytop. */
    yy_state_t yyfirst[32], *yytrial = yyfirst;
    long yycount = 0, yyroom = 32;
    int yyresult = 1;
    YYDPRINTF((stderr, "LAC: checking lookahead %s:", YYNAME(yytoken)));
    while (yytoken != YYSYMBOL_OF_UNKNOWN) {
        int yystate = yycount ? yytrial[yycount - 1] : *yytop, yyaction = YYACTION(yystate, yytoken);
        if (yyaction >= 0) {
            yyresult = yyaction == 0;
            YYDPRINTF((stderr, yyaction ? " S%d\n" : " Err\n", yyaction));
            break;
        }
        yycount -= yyr2[-yyaction];
        if (yycount < 0) {
            yytop += yycount;
            yycount = 0;
        }
        yystate = YYGOTO(yycount ? yytrial[yycount - 1] : *yytop, -yyaction);
        if (YYIS_CHAIN(yystate))
            yystate = YYSTATE_AT(YYCHAIN(yystate), YYIS_TRACING ? 0 : YYLINK_FOR(YYCHAIN(yystate), yytoken));
        YYDPRINTF((stderr, " R%d G%d", -yyaction - 1, yystate));
        if (yycount == yyroom) {
            yy_state_t *yyold = yytrial;
            size_t yybytes = 2 * YY_CAST(size_t, yyroom) * sizeof *yyold;
            yytrial = yyroom < YYMAXDEPTH ? YY_CAST(yy_state_t *, YYMALLOC(yybytes)) : YY_NULLPTR;
            while (yytrial && yycount-- > 0)
                yytrial[yycount] = yyold[yycount];
            if (yyold != yyfirst)
                YYFREE(yyold);
            if (!yytrial)
                return YYENOMEM;
            yycount = yyroom;
            yyroom *= 2;
        }
        yytrial[yycount++] = YY_CAST(yy_state_t, yystate);
    }
    if (yytoken == YYSYMBOL_OF_UNKNOWN)
        YYDPRINTF((stderr, " Always Err\n"));
    if (yytrial != yyfirst)
        YYFREE(yytrial);
    return yyresult;
}

/* The result of a trial holds until the look-ahead changes. */
#define YYLAC_ESTABLISH \
    if (!yyis_checked) { \
        int yyverdict; \
        YYDPRINTF((stderr, "LAC: initial context established for %s\n", YYNAME(yytoken))); \
        yyis_checked = 1; \
        if ((yyverdict = yy_lac(yyssp, yytoken)) == YYENOMEM) \
            YYNOMEM; \
        if (yyverdict) \
            goto yyerrlab; \
    }
#define YYLAC_DISCARD(yywhy) \
    do { \
        if (yyis_checked) \
            YYDPRINTF((stderr, "LAC: initial context discarded due to " yywhy "\n")); \
        yyis_checked = 0; \
    } while (0)
