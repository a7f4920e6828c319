//@if threaded
/* With GNU C's addresses of labels, yyparse has a faster way than the plain loop, which is then only for
   tracing. It keeps no count of the rules that it passes over, so it is off with a YYLLOC_DEFAULT of yours. */
#if defined __GNUC__ && !defined __TINYC__ && !defined YY_NO_COMPUTED_GOTO && @lloc_is_ours@
#define YYTHREADED 1

//@include threaded_tables.c
#endif

//@end
#ifndef YYTHREADED
#define YYRULE(yyrule, yylength) case yyrule:
#define YYEND(yylength, yygotos) break;
#endif

#define yyss yyall->yystates
#define yyvs yyall->yyvalues
#define yystacksize yyall->yysize
//@if locations
#define yyls yyall->yyplaces
#define YYPOPSTACK(yycount) (yyssp -= (yycount), yyvsp -= (yycount), yylsp -= (yycount))
//@else
#define YYPOPSTACK(yycount) (yyssp -= (yycount), yyvsp -= (yycount))
//@end

/* Points the top of each stack at this position. */
#define YYFIND_TOP(yyat) \
    yylast = yyss + yystacksize - 1; \
//@if locations
    yylsp = yyls + (yyat); \
//@end
    yyvsp = yyvs + (yyat); \
    yyssp = yyss + (yyat)

/* What `$$` is until an action sets it. For an empty rule, that is whatever lies above the top. */
#define YYSTART_RULE \
//@if locations
    yyval = yyvsp[1 - yylen]; \
    YYLLOC_DEFAULT(yyloc, (yylsp - yylen), yylen); \
    yyerror_range[1] = yyloc
//@else
    yyval = yyvsp[1 - yylen]
//@end

/* Replaces the symbols of a rule by `$$`. Its state is still to be stored. */
#define YYFINISH_RULE(yylength) \
    YYPOPSTACK((yylength) - 1); \
//@if locations
    *yylsp = yyloc; \
//@end
    *yyvsp = yyval

/* Moves along yychain, up to yylink. A YYLLOC_DEFAULT of yours still sees each rule. */
#if @lloc_is_ours@
#define YYVISIT_LINKS(yyfrom) ((void) 0)
#else
#define YYVISIT_LINKS(yyfrom) \
    do { \
        int yypassed; \
        for (yypassed = yyfrom; yypassed < yylink; ++yypassed) { \
            yystate = YYSTATE_AT(yychain, yypassed); \
            yyn = yydefault[yystate]; \
            yylen = 1; \
            YYSTART_RULE; \
            YYFINISH_RULE(1); \
            yylen = 0; \
        } \
    } while (0)
#endif
#define YYPASS_OVER(yyfrom) \
    YYVISIT_LINKS(yyfrom); \
    yystate = YYSTATE_AT(yychain, yylink); \
    *yyssp = YY_CAST(yy_state_t, yystate)

/* Pushes the look-ahead. Its state is still to be stored. */
#define YYSHIFT \
    if (YYRARELY(yyerrstatus)) \
        --yyerrstatus; \
    ++yyssp; \
//@if locations
    *++yylsp = yylloc; \
//@end
    *++yyvsp = yylval

/* `register` keeps a variable out of memory even at -O0. C++17 does not allow it. */
#ifdef __cplusplus
#define YYREGISTER
#else
#define YYREGISTER register
#endif

#if defined __GNUC__ && !defined __TINYC__
#pragma GCC diagnostic push
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#endif

//@if push
int yypush_parse(yypstate *yyps@pushed_parameters@@more_parameters@)
//@else
int yyparse(@parse_parameters@)
//@end
{
//@if pure
    static YYSTYPE yyfirst_value;
    YYSTYPE yylval = yyfirst_value;
    int yychar = @EMPTY@;
//@end
//@if pure && locations
    static YYLTYPE yyfirst_location YYFIRST_LOCATION;
    YYLTYPE yylloc = yyfirst_location;
//@end
//@if push
    struct yystacks *const yyall = &yyps->yyall;
    int yyhas_pushed = 1;
//@if pure
#undef yynerrs
#define yynerrs yyps->yysaved_nerrs
//@else
    int yypushed_char = yychar;
    YYSTYPE yypushed_value = yylval;
//@if locations
    YYLTYPE yypushed_location = yylloc;
//@end
//@end
//@else
    struct yystacks yyall[1];
//@if pure
    int yynerrs YYUNUSED = 0;
//@end
//@end
    YYREGISTER yy_state_t *yyssp; /* The tops of the stacks. */
    YYREGISTER YYSTYPE *yyvsp;
    yy_state_t *yylast;
    YYSTYPE yyval YYUNUSED;       /* $$ */
//@if locations
    YYLTYPE *yylsp;
    YYLTYPE yyloc;                /* The location of $$. */
    YYLTYPE yyerror_range[3];
//@end
    YYREGISTER int yytoken = 0;   /* The look-ahead, as a symbol. */
    int yystate, yyn, yylen = 0;  /* In an action, yyn is the rule and yylen its length. */
    int yyerrstatus = 0;          /* How many tokens must be shifted before an error is reported again. */
    int yyresult;
    //@when record int yyacting = 0;
    YYPTRDIFF_T yydepth;
#if !defined YYTHREADED || @YY@DEBUG
    const yy_chain_t *yychain;    /* The chain that the state on top is in, or null. */
    int yylink;
#endif
//@if lac
    int yyis_checked = 0, yychecked_char;
//@end
//@if threaded
#ifdef YYTHREADED
    YYREGISTER const yy_cell_t *yyrow;
    YYREGISTER const struct yymove *yystep;
    int yyseen;                   /* The yychar that yytoken is for. */
    __extension__ static const void *const yylabels[] = {
//@insert labels
    };
#endif
//@end

//@if push
    if (yyps->yyis_waiting) {
        YYFIND_TOP(yyps->yydepth);
        yyerrstatus = yyps->yysaved_errstatus;
        yystate = *yyssp;
        yychain = yyps->yychain;
        goto yyread;
    }
    yypstate_clear(yyps);
//@else
    yystart_stacks(yyall);
//@end
    YYDPRINTF((stderr, "Starting parse\n"));
    //@when record yyrecord_begin();
    YYFIND_TOP(0);
    yychar = @EMPTY@;
//@if push && pure && locations
    if (yypushed_loc)
        yylloc = *yypushed_loc;
//@end
//@insert initial_actions
//@if sets_first_value
    *yyvsp = yylval;
//@end
//@if locations
    *yylsp = yylloc;
//@end
    yystate = 0;

    /* A symbol has been pushed, and yystate is its state. */
yyenter:
    *yyssp = YY_CAST(yy_state_t, yystate);
    YYDPRINTF((stderr, "Entering state %d\n", yystate));
    YY_STACK_PRINT;
    if (YYRARELY(yyssp == yylast)) {
        yydepth = yyssp - yyss;
#ifdef yyoverflow
        yyoverflow(YY_("memory exhausted"), &yyss, (yydepth + 1) * YYSIZEOF(*yyss), &yyvs, (yydepth + 1) * YYSIZEOF(*yyvs),
                   //@when locations &yyls, (yydepth + 1) * YYSIZEOF(*yyls),
                   &yystacksize);
        yyn = 1;
#else
        yyn = yygrow_stacks(yyall@more_arguments@);
#endif
        YYFIND_TOP(yydepth);
        if (!yyn)
            YYNOMEM;
        YYDPRINTF((stderr, "Stack size increased to %d\n", YY_CAST(int, yystacksize)));
        if (yyssp >= yylast)
            YYABORT;
    }
    goto yyresume; /* Avoids a warning of an unused label, if no action has YYBACKUP. */
yyresume:
    yystate = *yyssp;
//@if threaded
#ifdef YYTHREADED
//@include threaded.c
#endif
//@end
#if !defined YYTHREADED || @YY@DEBUG
//@include plain.c
#endif

    switch (yyn) {
//@insert actions
    default:
        break;
    }
    //@when record YYRECORD_AFTER_ACTION
#if !defined YYTHREADED || @YY@DEBUG
//@if lac
    if (yychar != yychecked_char)
        YYLAC_DISCARD("yychar change");
//@end
    YY_SYMBOL_PRINT("-> $$ =", yyr1[yyn], &yyval, &yyloc);
    YYFINISH_RULE(yylen);
    yylen = 0;
    yystate = YYGOTO(yyssp[-1], yyn);
    if (!YYIS_CHAIN(yystate))
        goto yyenter;
    yychain = YYCHAIN(yystate);
    if (YYRARELY(yyssp == yylast) || YYIS_TRACING) {
        yystate = YYSTATE_AT(yychain, 0);
        goto yyenter;
    }
    yylink = YYREADING_LINK(yychain);
    YYPASS_OVER(0);
    goto yydecide;
#endif

//@include recovery.c
}

#if defined __GNUC__ && !defined __TINYC__
#pragma GCC diagnostic pop
#endif
#undef yyss
#undef yyvs
#undef yyls
#undef yystacksize
//@if push && pure
#undef yynerrs
//@end
