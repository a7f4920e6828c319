/* The symbol for what yylex has returned. */
//@insert translation
#define YYTRANSLATE(yycode) \
    YY_CAST(yysymbol_kind_t, 0 <= (yycode) && (yycode) <= YYMAXUTOK ? @translated@ : YYSYMBOL_OF_UNKNOWN)

/* What an action can use. */
enum { YYENOMEM = -2 };
#define yyerrok (yyerrstatus = 0)
#define yyclearin (yychar = @EMPTY@)
#define YYACCEPT goto yyacceptlab
#define YYABORT goto yyabortlab
#define YYERROR goto yyerrorlab
#define YYNOMEM goto yyexhaustedlab
#define YYRECOVERING() (!!yyerrstatus)
#define YYERRCODE @UNDEF@
#define YYBACKUP(yycode, yyvalue) \
    do { \
        if (yychar != @EMPTY@) { \
            yyerror(@error_arguments@YY_("syntax error: cannot back up")); \
            YYERROR; \
        } \
        yychar = (yycode); \
        yylval = (yyvalue); \
        YYPOPSTACK(yylen); \
        yylen = 0; \
//@if lac
        YYLAC_DISCARD("YYBACKUP"); \
//@end
        goto yyresume; \
    } while (0)
//@if locations

#if defined YYLTYPE_IS_TRIVIAL && YYLTYPE_IS_TRIVIAL || defined @YY@LTYPE_IS_TRIVIAL && @YY@LTYPE_IS_TRIVIAL
#define YYFIRST_LOCATION = {1, 1, 1, 1}
#define YYHAS_PLAIN_LOCATIONS 1
#else
#define YYFIRST_LOCATION
#endif
//@end

/* Marks a symbol and the parser's parameters as used, in a function that may need none of them. */
#define YY_USE_ALL @use_all@
