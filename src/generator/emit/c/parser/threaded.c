//@ The steps of a threaded parse that run no action.
    yyrow = yyrows + yyrow_in[yystate];
yynew_token:
    yyseen = yychar;
    yytoken = yychar == @EMPTY@ ? YYNO_TOKEN : yychar <= 0 ? 0 : (int) YYTRANSLATE(yychar);
    YYDISPATCH(yytoken);

yyshift:
    YYTAKE_TOKEN;
    YYDISPATCH(YYNO_TOKEN);

yyshift_and_read:
    YYTAKE_TOKEN;
yyread:
    yyseen = yychar = yylex(@lex_arguments@);
    if (YYRARELY((unsigned) yyseen > YYMAXUTOK)) {
        if (yychar < 0)
            yychar = 0;
        goto yynew_token;
    }
    yytoken = YYTRANSLATE(yyseen);
    YYDISPATCH(yytoken);

yyfull:
    yystate = yymoves[yyrow[YYNO_TOKEN]].yytop;
    yylen = 0;
    goto yyenter;
yyfinal:
    yylen = 0;
    YYACCEPT;

//@insert passes
