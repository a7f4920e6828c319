/* Moves along yychain, up to yylink. A YYLLOC_DEFAULT of yours still sees each rule. */
#if @lloc_is_ours@
#define YYVISIT_LINKS(yyfrom) ((void) 0)
#else
#define YYVISIT_LINKS(yyfrom) \
    for (int yypassed = yyfrom; yypassed < yylink; ++yypassed) { \
        location_type yyplace = location_type(); \
        stack_type::slice yyrhs = {yystack_, 1}; \
        yyn = yydefault[YYSTATE_AT(yychain, yypassed)]; \
        YYLLOC_DEFAULT(yyplace, yyrhs, 1); \
        yystack_[0].location = YY_MOVE(yyplace); \
    }
#endif
#define YYPASS_OVER(yyfrom) \
    YYVISIT_LINKS(yyfrom); \
    yystack_[0].state = yystate = YYSTATE_AT(yychain, yylink); \
    yystack_[0].kind_ = symbol_kind_type(yystos[yystate])

int @class@::parse()
{
    symbol_type yyla;     /* The look-ahead. */
    int yystate = 0, yyn; /* In an action, yyn is the rule and yylen its length. */
    int yylen = 0, yyresult, yynerrs_ YYUNUSED = 0;
    int yyerrstatus_ = 0; /* How many tokens must be shifted before an error is reported again. */
    const yy_chain_t *yychain; /* The chain that the state on top is in, or null. */
    int yylink;
    //@when record int yyacting = 0;
//@if locations
    stack_symbol_type yyerror_range[3];
//@end
//@if lac
    bool yyis_checked = false;
//@end

#if YY_EXCEPTIONS
    try
#endif
    {
    YYCDEBUG << "Starting parse\n";
    //@when record yyrecord_begin();
//@insert initial_actions
    yystack_.pop(yystack_.size());
    yystack_.push(0, yyla);

    /* A symbol has been pushed, and yystate is its state. */
yyenter:
    YYCDEBUG << "Entering state " << yystate << '\n';
    YY_STACK_PRINT;
    yychain = YY_NULLPTR;
yydecide:
    if (YYIS_DECIDED(yystate)) {
        if (yystate == YYFINAL)
            YYACCEPT;
        yyn = -yydefault[yystate];
    } else {
        if (yyla.empty()) {
            YYCDEBUG << "Reading a token\n";
#if YY_EXCEPTIONS
            try
#endif
            {
//@if constructs_tokens
                symbol_type yyread(yylex(@lex_arguments@));
                yyla.move(yyread);
//@else
                yyla.kind_ = yytranslate_(yylex(@lex_arguments@));
//@end
            }
#if YY_EXCEPTIONS
            catch (const syntax_error &yyexception) {
                YYCDEBUG << "Caught exception: " << yyexception.what() << '\n';
                //@when record YYRECORD("read", YYSYMBOL_OF_ERROR, 0);
                error(yyexception);
                goto yyrecover;
            }
#endif
            //@when record YYRECORD("read", yyla.kind(), 0);
        }
        YY_SYMBOL_PRINT("Next token is", yyla);
        if (yyla.kind() == YYSYMBOL_OF_ERROR) {
            /* The scanner has reported an error itself. */
            yyla.kind_ = symbol_kind_type(YYSYMBOL_OF_UNKNOWN);
            goto yyrecover;
        }
        if (yychain && !YYIS_TRACING) {
            yylink = YYLINK_FOR(yychain, yyla.kind());
//@if lac
            if (!yyis_checked && yylink > YYREADING_LINK(yychain) && YYACTION(YYSTATE_AT(yychain, yylink), yyla.kind()) <= 0) {
                yyis_checked = true;
                if (!yy_lac_check_(yyla.kind()))
                    goto yyerrlab;
            }
//@end
            YYPASS_OVER(YYREADING_LINK(yychain));
        }
        yyn = YYACTION(yystate, yyla.kind());
        if (yyn > 0) {
            if (yyerrstatus_)
                --yyerrstatus_;
            //@when record YYRECORD("shift", yyn, yyla.kind());
            YY_SYMBOL_PRINT("Shifting", yyla);
            yystack_.push(yystate = yyn, yyla);
//@if lac
            YYLAC_DISCARD("shift");
//@end
            goto yyenter;
        }
//@if lac
        if (!yyis_checked && (yyn < 0 || !YYIS_LISTED(yystate, yyla.kind()))) {
            YYCDEBUG << "LAC: initial context established for " << YYTRACED_NAME(yyla.kind()) << '\n';
            yyis_checked = true;
            if (!yy_lac_check_(yyla.kind()))
                yyn = 0;
        }
//@if messages && !custom
        /* An error that %nonassoc has listed gets a trial only for the trace of its message. */
        else if (!yyis_checked && !yyerrstatus_)
            yy_lac_check_(yyla.kind());
//@end
//@end
    }
    if (yyn == 0)
        goto yyerrlab;

    yyn = -yyn;
    yylen = yyr2[yyn];
    //@when record YYRECORD("reduce", yyn - 1, 0);
    {
        symbol_type yylhs; /* $$ and its location. */
//@if variant
        yymake_ yyaction = {yylhs.value};
        yyby_type_(symbol_kind_type(yyr1[yyn]), yyaction);
//@else
        yylhs.value = yystack_[yylen ? yylen - 1 : 0].value;
//@end
        yylhs.kind_ = symbol_kind_type(yyr1[yyn]);
//@if locations
        stack_type::slice yyrhs = {yystack_, yylen};
        YYLLOC_DEFAULT(yylhs.location, yyrhs, yylen);
        yyerror_range[1].location = yylhs.location;
//@end
#if @YY@DEBUG
        YYCDEBUG << "Reducing stack by rule " << yyn - 1 << " (line " << int(yyrline[yyn]) << "):\n";
        for (int yyat = 1; YYIS_TRACING && yyat <= yylen; ++yyat)
            YY_SYMBOL_PRINT("   $" << yyat << " =", yystack_[yylen - yyat]);
#endif
        //@when record YYRECORD_BEFORE_ACTION
#if YY_EXCEPTIONS
        try
#endif
        {
    switch (yyn) {
//@insert actions
    default:
        break;
    }
        }
#if YY_EXCEPTIONS
        catch (const syntax_error &yyexception) {
            YYCDEBUG << "Caught exception: " << yyexception.what() << '\n';
            error(yyexception);
            YYERROR;
        }
#endif
        //@when record YYRECORD_AFTER_ACTION
        YY_SYMBOL_PRINT("-> $$ =", yylhs);
        yystack_.pop(yylen);
        yylen = 0;
        yystate = YYGOTO(yystack_[0].state, yyn);
        yystack_.push(yystate, yylhs);
    }
    if (!YYIS_CHAIN(yystate))
        goto yyenter;
    yychain = YYCHAIN(yystate);
    if (YYIS_TRACING) {
        yystack_[0].state = yystate = YYSTATE_AT(yychain, 0);
        goto yyenter;
    }
    yylink = YYREADING_LINK(yychain);
    YYPASS_OVER(0);
    goto yydecide;

    /* A syntax error: this state has no action for the look-ahead. */
yyerrlab:
    //@when record YYRECORD("error", yyerrstatus_, 0);
    if (!yyerrstatus_) {
        ++yynerrs_;
//@if custom
        report_syntax_error(context(*this, yyla));
//@end
//@if messages && !custom
        error(@lookahead_location@yysyntax_error_(context(*this, yyla)));
//@end
//@if !messages
        error(@lookahead_location@YY_("syntax error"));
//@end
    }
//@if locations
    yyerror_range[1].location = yyla.location;
//@end
    if (yyerrstatus_ == 3) {
        /* The look-ahead has failed right after `error` too, so it is discarded. */
        if (yyla.kind() == 0)
            YYABORT;
        if (!yyla.empty()) {
            //@when record YYRECORD("discard", 0, 0);
            yy_destroy_("Error: discarding", yyla);
            yyla.clear();
        }
    }
    if (false)
        YYERROR; /* Avoids a warning of an unused label. */
    goto yyrecover;

    /* An action has used YYERROR. It must free the symbols of its rule itself. */
yyerrorlab:
    //@when record YYRECORD_JUMP;
    //@when record YYRECORD("reject", 0, 0);
    yystack_.pop(yylen);
    yylen = 0;
    YY_STACK_PRINT;

    /* Pops states until one can shift `error`. */
yyrecover:
    yyerrstatus_ = 3;
    while ((yystate = YYACTION(yystack_[0].state, YYSYMBOL_OF_ERROR)) <= 0) {
        if (yystack_.size() == 1)
            YYABORT;
//@if locations
        yyerror_range[1].location = yystack_[0].location;
//@end
        //@when record YYRECORD("pop", 0, 0);
        yy_destroy_("Error: popping", yystack_[0]);
        yystack_.pop(1);
        YY_STACK_PRINT;
    }
    {
        symbol_type yyerror_token;
//@if variant
        yymake_ yyaction = {yyerror_token.value};
        yyby_type_(symbol_kind_type(YYSYMBOL_OF_ERROR), yyaction);
//@end
        yyerror_token.kind_ = symbol_kind_type(YYSYMBOL_OF_ERROR);
//@if locations
        yyerror_range[2].location = yyla.location;
        YYLLOC_DEFAULT(yyerror_token.location, yyerror_range, 2);
//@end
//@if lac
        YYLAC_DISCARD("error recovery");
//@end
        YY_SYMBOL_PRINT("Shifting", yyerror_token);
        //@when record YYRECORD("recover", yystate, 0);
        yystack_.push(yystate, yyerror_token);
    }
    goto yyenter;

yyacceptlab:
    yyresult = 0;
    goto yyreturn;
yyabortlab:
    yyresult = 1;
yyreturn:
    //@when record YYRECORD_JUMP;
    //@when record yyrecord_finish(yyresult);
    if (!yyla.empty())
        yy_destroy_("Cleanup: discarding lookahead", yyla);
    yystack_.pop(yylen);
    YY_STACK_PRINT;
    for (; yystack_.size() > 1; yystack_.pop(1))
        yy_destroy_("Cleanup: popping", yystack_[0]);
    return yyresult;
    }
#if YY_EXCEPTIONS
    catch (...) {
        YYCDEBUG << "Exception caught: cleaning lookahead and stack\n";
        /* A printer could throw too, so nothing is traced. */
        if (!yyla.empty())
            yy_destroy_(YY_NULLPTR, yyla);
        for (; yystack_.size() > 1; yystack_.pop(1))
            yy_destroy_(YY_NULLPTR, yystack_[0]);
        throw;
    }
#endif
}
