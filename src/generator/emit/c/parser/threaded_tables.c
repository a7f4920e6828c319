/* A row tells for each look-ahead what to do next. There is one for each state, and one for each
   rule with each state below it. Its last column is for when no token has been read. */
typedef @cell_type@ yy_cell_t;
#define YYNO_TOKEN YYNTOKENS
struct yymove {
    unsigned short yytop;   /* The state on top, after any rules that are passed over. */
    unsigned short yylabel; /* Where in yyparse to go on. */
    unsigned yynext_row;    /* For a shift. */
};
static const struct yymove yymoves[] = {
//@insert moves
};
//@insert rows

/* Each step ends in a jump of its own, so that each has its own branch prediction. The
   empty `asm` keeps the compiler from merging them. */
#define YYDISPATCH(yyon) \
    yystep = yymoves + yyrow[yyon]; \
    *yyssp = YY_CAST(yy_state_t, +yystep->yytop); \
    __extension__({ \
        const void *yyto = yylabels[yystep->yylabel]; \
        __asm__ __volatile__("" : "+r"(yyto) : "i"(__LINE__)); \
        goto *yyto; \
    })

#define YYTAKE_TOKEN \
    YYSHIFT; \
    yyrow = yyrows + yystep->yynext_row; \
    yyseen = yychar = @EMPTY@; \
    yytoken = YYNO_TOKEN; \
    if (YYRARELY(yyssp == yylast)) \
        goto yyfull

#define YYFIND_ROW(yylength, yygotos) \
    yyrow = yyrows + yyrow_after[(yygotos) + yyssp[-1]]; \
    if ((yylength) == 0 && YYRARELY(yyssp == yylast)) { \
        yystate = YYFIRST_STATE(yygoto[(yygotos) + yyssp[-1]]); \
        goto yyfull_in_state; \
    }

/* These two enclose an action. `break` ends the action, and the action may change yychar or yydebug. */
#if @YY@DEBUG
#define YYTRACED_RULE(yyrule) case yyrule:
#define YYTRACED_END if (YYIS_TRACING) break;
#else
#define YYTRACED_RULE(yyrule)
#define YYTRACED_END
#endif
#define YYRULE(yyrule, yylength) \
    YYTRACED_RULE(yyrule) \
    yyrule_##yyrule: \
    yyn = yyrule; \
    yylen = yylength; \
    YYSTART_RULE; \
    do
#define YYEND(yylength, yygotos) \
    while (0); \
    YYTRACED_END \
    YYFINISH_RULE(yylength); \
    YYFIND_ROW(yylength, yygotos) \
    if (YYRARELY(yychar != yyseen)) \
        goto yynew_token; \
    YYDISPATCH(yytoken);

/* A rule with no action leaves `$1` where it is. */
#define YYPASS(yylength, yygotos) \
//@if locations
    YYLLOC_DEFAULT(yyloc, (yylsp - (yylength)), yylength); \
    yylsp[1 - (yylength)] = yyloc; \
//@end
    YYPOPSTACK((yylength) - 1); \
    YYFIND_ROW(yylength, yygotos) \
    YYDISPATCH(yytoken)
