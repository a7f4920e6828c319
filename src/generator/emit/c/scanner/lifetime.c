//@ Creating and destroying a scanner in C, and the functions that get and set its variables.
static void yy_fatal_error(const char *yy_message@last_parameter@)
{
    YY_NO_SCANNER
    fprintf(stderr, "%s\n", yy_message);
    exit(YY_EXIT_FAILURE);
}

/* Forgets all that the scanner holds, and frees none of it. The next call of yylex starts afresh. */
YY_PRIVATE int yy_init_globals(@only_parameter@)
{
    YY_SCANNER
    YY_G(yy_buffer_stack) = NULL;
    YY_G(yy_buffer_stack_top) = YY_G(yy_buffer_stack_max) = 0;
    YY_G(yy_init) = YY_G(yy_start) = 0;
//@if stdinit
    yyin = stdin;
    yyout = stdout;
//@else
    yyin = yyout = NULL;
//@end
//@if lineno && globals
    yylineno = 1;
//@end
//@if stack
    YY_G(yy_start_stack) = NULL;
    YY_G(yy_start_stack_ptr) = YY_G(yy_start_stack_depth) = 0;
//@end
//@if reject
    YY_G(yy_trail) = NULL;
    YY_G(yy_trail_size) = 0;
//@end
    yy_load_buffer_state(@only_argument@);
    return 0;
}
//@if reentrant

/* Makes a scanner. Returns 0, or 1 with the cause in errno. */
int yylex_init_extra(YY_EXTRA_TYPE yy_extra, yyscan_t *yy_result)
{
    /* A program's own yyalloc may look for the extra data before the scanner exists. */
    struct yyguts_t yy_fresh;
    memset((void *) &yy_fresh, 0, sizeof yy_fresh);
    yy_fresh.yyextra_r = yy_extra;
    if (!yy_result || !(*yy_result = (yyscan_t) yyalloc(sizeof yy_fresh, (yyscan_t) &yy_fresh))) {
        errno = yy_result ? ENOMEM : EINVAL;
        return 1;
    }
    memcpy((void *) *yy_result, (void *) &yy_fresh, sizeof yy_fresh);
    return yy_init_globals(*yy_result);
}

int yylex_init(yyscan_t *yy_result)
{
    if (!yy_result || !(*yy_result = (yyscan_t) yyalloc(sizeof(struct yyguts_t), NULL))) {
        errno = yy_result ? ENOMEM : EINVAL;
        return 1;
    }
    memset((void *) *yy_result, 0, sizeof(struct yyguts_t));
    return yy_init_globals(*yy_result);
}
//@end

/* Frees all that the scanner holds. */
int yylex_destroy(@only_parameter@)
{
    YY_SCANNER
    while (YY_CURRENT_BUFFER)
        yypop_buffer_state(@only_argument@);
    yyfree(YY_G(yy_buffer_stack)@last_argument@);
    //@when stack yyfree(YY_G(yy_start_stack)@last_argument@);
    //@when reject yyfree(YY_G(yy_trail)@last_argument@);
    yy_init_globals(@only_argument@);
    //@when reentrant yyfree(yyscanner, yyscanner);
    return 0;
}

//@insert accessors
