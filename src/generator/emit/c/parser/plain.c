//@ One step of a parse, by the tables. It ends at the `switch` of the actions, for a reduction.
    yychain = YY_NULLPTR;
yydecide:
    if (YYIS_DECIDED(yystate)) {
        if (yystate == YYFINAL)
            YYACCEPT;
        yyn = -yydefault[yystate];
    } else {
        if (yychar == @EMPTY@) {
//@if push
            if (!yyhas_pushed) {
                YYDPRINTF((stderr, "Return for a new token:\n"));
                yyps->yydepth = yyssp - yyss;
                yyps->yychain = yychain;
                yyps->yysaved_errstatus = yyerrstatus;
                yyps->yyis_waiting = 1;
                return YYPUSH_MORE;
            }
        yyread:
            YYDPRINTF((stderr, "Reading a token\n"));
            yyhas_pushed = 0;
            yychar = yypushed_char;
//@if pure
            if (yypushed_val)
                yylval = *yypushed_val;
//@else
            yylval = yypushed_value;
//@end
//@if locations && pure
            if (yypushed_loc)
                yylloc = *yypushed_loc;
//@end
//@if locations && !pure
            yylloc = yypushed_location;
//@end
//@else
            YYDPRINTF((stderr, "Reading a token\n"));
            yychar = yylex(@lex_arguments@);
//@end
            //@when record YYRECORD("read", yychar <= 0 ? 0 : YY_CAST(int, YYTRANSLATE(yychar)), 0);
        }
        if (YYRARELY(yychar <= 0)) {
            yychar = yytoken = 0;
            YYDPRINTF((stderr, "Now at end of input.\n"));
        } else if (YYRARELY(yychar == @ERROR@)) {
            goto yyscanner_error;
        } else {
            yytoken = YYTRANSLATE(yychar);
            YY_SYMBOL_PRINT("Next token is", yytoken, &yylval, &yylloc);
        }
        if (yychain && !YYIS_TRACING) {
            yylink = YYLINK_FOR(yychain, yytoken);
//@if lac
            if (yylink > YYREADING_LINK(yychain) && YYACTION(YYSTATE_AT(yychain, yylink), yytoken) <= 0) {
                YYLAC_ESTABLISH
            }
//@end
            YYPASS_OVER(YYREADING_LINK(yychain));
        }
        yyn = YYACTION(yystate, yytoken);
        if (yyn > 0) {
            YY_SYMBOL_PRINT("Shifting", yytoken, &yylval, &yylloc);
            //@when record YYRECORD("shift", yyn, yytoken);
            YYSHIFT;
            yychar = @EMPTY@;
//@if lac
            YYLAC_DISCARD("shift");
//@end
            yystate = yyn;
            goto yyenter;
        }
//@if lac
        if (yyn < 0 || !YYIS_LISTED(yystate, yytoken)) {
            YYLAC_ESTABLISH
        }
//@if messages
        /* An error that %nonassoc has listed gets a trial only for a message. bison then counts it twice. */
        else if (!yyerrstatus) {
            ++yynerrs;
            YYLAC_ESTABLISH
        }
//@end
//@end
    }
    if (YYRARELY(yyn == 0))
        goto yyerrlab;
    yyn = -yyn;
    yylen = yyr2[yyn];
    YYSTART_RULE;
    YY_REDUCE_PRINT;
    //@when record YYRECORD("reduce", yyn - 1, 0);
    //@when record YYRECORD_BEFORE_ACTION
//@if lac
    yychecked_char = yychar;
//@end
//@if threaded
#ifdef YYTHREADED
    /* The action may turn the trace off, and then its YYEND reads these. */
    yyseen = @EMPTY@;
    yytoken = YYNO_TOKEN;
#endif
//@end
