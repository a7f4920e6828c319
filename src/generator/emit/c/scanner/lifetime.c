//@ Creating and destroying a scanner in C, and the functions that get and set its variables.
static void yy_fatal_error(const char *yy_message YY_LAST_PARAM)
{
    YY_NO_SCANNER
    fprintf(stderr, "%s\n", yy_message);
    exit(YY_EXIT_FAILURE);
}
//@if reentrant

/* Makes a scanner. Returns 0, or 1 with the cause in errno. */
int yylex_init_extra(YY_EXTRA_TYPE yy_extra, yyscan_t *yy_result)
{
    /* A program's own yyalloc may look for the extra data before the scanner exists. */
    struct yyguts_t yy_fresh;
    memset((void *) &yy_fresh, 0, sizeof yy_fresh);
    yy_fresh.yyextra_r = yy_extra;
    if (!yy_result || !(*yy_result = yyalloc(sizeof yy_fresh, &yy_fresh))) {
        errno = yy_result ? ENOMEM : EINVAL;
        return 1;
    }
    memcpy(*yy_result, (void *) &yy_fresh, sizeof yy_fresh);
    return 0;
}

int yylex_init(yyscan_t *yy_result)
{
    if (!yy_result || !(*yy_result = yyalloc(sizeof(struct yyguts_t), NULL))) {
        errno = yy_result ? ENOMEM : EINVAL;
        return 1;
    }
    memset(*yy_result, 0, sizeof(struct yyguts_t));
    return 0;
}
//@end

/* Frees all that the scanner holds. */
int yylex_destroy(YY_ONLY_PARAM)
{
    YY_SCANNER
    while (YY_CURRENT_BUFFER)
        yypop_buffer_state(YY_ONLY_ARG);
    yyfree(YY_G(yy_buffer_stack) YY_LAST_ARG);
//@if stack
    yyfree(YY_G(yy_start_stack) YY_LAST_ARG);
//@end
//@if reject
    yyfree(YY_G(yy_trail) YY_LAST_ARG);
//@end
//@if reentrant
    yyfree(yyscanner, yyscanner);
//@else
    /* The next call of yylex starts afresh. */
    yy_buffer_stack = NULL;
    yy_buffer_stack_top = yy_buffer_stack_max = 0;
    yy_init = yy_start = 0;
    yyin = yyout = NULL;
//@if lineno
    yylineno = 1;
//@end
//@if stack
    yy_start_stack = NULL;
    yy_start_stack_ptr = yy_start_stack_depth = 0;
//@end
//@if reject
    yy_trail = NULL;
    yy_trail_size = 0;
//@end
//@end
    return 0;
}

//@insert accessors
