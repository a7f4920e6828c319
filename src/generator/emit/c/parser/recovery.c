//@ Syntax errors, and the ends of a parse.
    /* A syntax error: this state has no action for the look-ahead. */
yyerrlab:
    yylen = 0;
    yystate = *yyssp;
    yytoken = yychar == @EMPTY@ ? @NO_SYMBOL@ : YYTRANSLATE(yychar);
    //@when record YYRECORD("error", yyerrstatus, 0);
    if (!yyerrstatus) {
//@if messages
        yypcontext_t yyctx;
//@if !custom
        char yyroom[YYMESSAGE_SIZE], *yymessage;
//@end
        yyctx.yyssp = yyssp;
        yyctx.yytoken = YY_CAST(yysymbol_kind_t, yytoken);
//@if locations
        yyctx.yyplace = &yylloc;
//@end
        ++yynerrs;
//@if custom
        if (yyreport_syntax_error(&yyctx@more_arguments@) == 2)
            YYNOMEM;
//@else
        if (!(yymessage = yysyntax_error(yyroom, &yyctx))) {
            yyerror(@error_arguments@YY_("syntax error"));
            YYNOMEM;
        }
        yyerror(@error_arguments@yymessage);
        if (yymessage != yyroom)
            YYFREE(yymessage);
//@end
//@else
        ++yynerrs;
        yyerror(@error_arguments@YY_("syntax error"));
//@end
    }
//@if locations
    yyerror_range[1] = yylloc;
//@end
    if (yyerrstatus == 3) {
        /* The look-ahead has failed right after `error` too, so it is discarded. */
        if (yychar == 0)
            YYABORT;
        if (yychar > 0) {
            //@when record YYRECORD("discard", 0, 0);
            yydestruct("Error: discarding", yytoken, &yylval@lookahead_location@@more_arguments@);
            yychar = @EMPTY@;
        }
    }
    /* These avoid warnings of unused labels. */
    if (0)
        YYERROR;
    if (0)
        YYNOMEM;
    goto yyrecover;

    /* The scanner has reported an error itself. */
yyscanner_error:
    yychar = @UNDEF@;
    yylen = 0;
//@if locations
    yyerror_range[1] = yylloc;
//@end
    goto yyrecover;

    /* An action has used YYERROR. It must free the symbols of its rule itself. */
yyerrorlab:
    //@when record YYRECORD_JUMP;
    //@when record YYRECORD("reject", 0, 0);
    ++yynerrs;
    YYPOPSTACK(yylen);
    yylen = 0;
    YY_STACK_PRINT;

    /* Pops states until one can shift `error`. */
yyrecover:
    yyerrstatus = 3;
    while ((yystate = YYACTION(*yyssp, YYSYMBOL_OF_ERROR)) <= 0) {
        if (yyssp == yyss)
            YYABORT;
//@if locations
        yyerror_range[1] = *yylsp;
//@end
        //@when record YYRECORD("pop", 0, 0);
        yydestruct("Error: popping", yystos[*yyssp], yyvsp@top_location@@more_arguments@);
        YYPOPSTACK(1);
        YY_STACK_PRINT;
    }
//@if lac
    YYLAC_DISCARD("error recovery");
//@end
    //@when record YYRECORD("recover", yystate, 0);
    ++yyssp;
    *++yyvsp = yylval;
//@if locations
    yyerror_range[2] = yylloc;
    ++yylsp;
    YYLLOC_DEFAULT(*yylsp, yyerror_range, 2);
//@end
    YY_SYMBOL_PRINT("Shifting", YYSYMBOL_OF_ERROR, yyvsp, yylsp);
    goto yyenter;

yyacceptlab:
    yyresult = 0;
    goto yyreturn;
yyabortlab:
    yyresult = 1;
    goto yyreturn;
yyexhaustedlab:
    yyerror(@error_arguments@YY_("memory exhausted"));
    yyresult = 2;
yyreturn:
    //@when record YYRECORD_JUMP;
    //@when record yyrecord_finish(yyresult);
    if (yychar != @EMPTY@)
        yydestruct("Cleanup: discarding lookahead", YYTRANSLATE(yychar), &yylval@lookahead_location@@more_arguments@);
    YYPOPSTACK(yylen);
    YY_STACK_PRINT;
    for (; yyssp != yyss; YYPOPSTACK(1))
        yydestruct("Cleanup: popping", yystos[*yyssp], yyvsp@top_location@@more_arguments@);
//@if push
    yyps->yyis_waiting = 0;
//@else
    yyfree_stacks(yyall);
//@end
    return yyresult;
