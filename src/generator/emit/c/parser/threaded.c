//@ The steps of a threaded parse that run no action.
#if @YY@DEBUG
    if (YYIS_TRACING)
        goto yytrace;
#endif
    yyrow = yyrows + yyrow_in[yystate];
yynew_token:
    yyseen = yychar;
    yytoken = yychar == @EMPTY@ ? YYNO_TOKEN : yychar <= 0 ? 0 : YY_CAST(int, YYTRANSLATE(yychar));
    YYDISPATCH(yytoken);

yyshift:
    YYTAKE_TOKEN;
    YYDISPATCH(YYNO_TOKEN);

yyshift_and_read:
    YYTAKE_TOKEN;
yyread:
    yyseen = yychar = yylex(@lex_arguments@);
    if (YYRARELY(YY_CAST(unsigned, yyseen) > YYMAXUTOK) || YYIS_TRACING) {
        if (yychar < 0)
            yychar = 0;
        if (YYIS_TRACING) {
            *yyssp = YY_CAST(yy_state_t, +yymoves[yyrow[YYNO_TOKEN]].yytop);
            goto yyresume;
        }
        goto yynew_token;
    }
    yytoken = YYTRANSLATE(yyseen);
    YYDISPATCH(yytoken);

yyfull:
    yystate = yymoves[yyrow[YYNO_TOKEN]].yytop;
yyfull_in_state:
    yylen = 0;
    goto yyenter;
yyfinal:
    yylen = 0;
    YYACCEPT;

//@insert passes
    goto yyfull_in_state; /* Avoids a warning of an unused label, if no rule has an action. */
#if @YY@DEBUG
yytrace:
    yylen = 0;
#endif
