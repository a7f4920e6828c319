/* What a push parser keeps from one token to the next. */
struct yypstate {
    struct yystacks yyall;
    YYPTRDIFF_T yydepth;
    const yy_chain_t *yychain;
    int yyis_waiting, yysaved_errstatus;
//@if pure
    int yysaved_nerrs;
//@end
};
//@if !pure

/* With its look-ahead in globals, there can be only one. */
static int yypstate_exists;
//@end

static void yypstate_clear(yypstate *yyps)
{
    yyps->yydepth = yyps->yyis_waiting = yyps->yysaved_errstatus = 0;
    yyps->yyall.yystates[0] = 0;
//@if pure
    yyps->yysaved_nerrs = 0;
//@else
    yynerrs = 0;
//@end
}

yypstate *yypstate_new(void)
{
//@if pure
    yypstate *yyps = YYNEW(yypstate, 1);
//@else
    yypstate *yyps = yypstate_exists ? YY_NULLPTR : YYNEW(yypstate, 1);
    yypstate_exists |= yyps != YY_NULLPTR;
//@end
    if (yyps) {
        yystart_stacks(&yyps->yyall);
        yypstate_clear(yyps);
    }
    return yyps;
}

void yypstate_delete(yypstate *yyps)
{
    if (yyps) {
        yyfree_stacks(&yyps->yyall);
        YYDELETE(yyps);
//@if !pure
        yypstate_exists = 0;
//@end
    }
}
//@if messages

static YYUNUSED int yypstate_expected_tokens(yypstate *yyps, yysymbol_kind_t yylist[], int yymost)
{
    yypcontext_t yyctx;
    yyctx.yyssp = yyps->yyall.yystates + yyps->yydepth;
    return yypcontext_expected_tokens(&yyctx, yylist, yymost);
}
//@end
//@if pull

int yypull_parse(yypstate *yyps@more_parameters@)
{
    int yystatus;
//@if pure && locations
    static YYLTYPE yyfirst_location YYFIRST_LOCATION;
    YYLTYPE yylloc = yyfirst_location;
//@end
    do {
//@if pure
        YYSTYPE yylval;
        int yychar = yylex(@lex_arguments@);
//@else
        yychar = yylex(@lex_arguments@);
//@end
        yystatus = yypush_parse(yyps@pushed_arguments@@more_arguments@);
    } while (yystatus == YYPUSH_MORE);
    return yystatus;
}

int yyparse(@parse_parameters@)
{
    yypstate *yyps = yypstate_new();
    int yystatus;
    if (!yyps) {
//@if pure && locations
        static YYLTYPE yyfirst_location YYFIRST_LOCATION;
        YYLTYPE yylloc YYUNUSED = yyfirst_location;
//@end
//@if pure
        yyerror(@error_arguments@YY_("memory exhausted"));
//@else
        if (!yypstate_exists)
            yyerror(@error_arguments@YY_("memory exhausted"));
//@end
        return 2;
    }
    yystatus = yypull_parse(yyps@more_arguments@);
    yypstate_delete(yyps);
    return yystatus;
}
//@end
