/* The rules are numbered from 1. The last is the default one, for a byte that no other matches. */
#define YY_NUM_RULES @default_rule@
#define YY_STATE_EOF(yy_condition) (YY_NUM_RULES + 2 + (yy_condition))

/* In yylex, the match runs from yy_bp up to yy_cp. This makes it the token, for an action. */
#define YY_TAKE_MATCH \
//@if anchors
    if (yy_cp > yy_bp - YY_MORE_ADJ) \
        YY_AT_BOL() = yy_cp[-1] == '\n'; \
//@end
    yytext_ptr = yy_bp - YY_MORE_ADJ; \
    YY_END_TOKEN(yy_cp)
//@if lineno
#define YY_COUNT_LINES \
    { \
        const char *yy_at; \
        for (yy_at = yy_bp; yy_at < yy_cp; ++yy_at) \
//@if reentrant
            if (*yy_at == '\n') \
                YY_COUNT_LINE; \
//@else
            yylineno += *yy_at == '\n'; \
//@end
    }
//@end

/* `register` keeps a variable out of memory even at -O0. C++17 does not allow it. */
#ifdef __cplusplus
#define YY_REGISTER
#else
#define YY_REGISTER register
#endif
//@if direct

#define YY_BYTE ((unsigned char) *yy_cp)
//@insert sets

//@include vectors.c
//@end
//@if debug

//@include trace.c
//@end
//@if heads

/* The length of the longest part of a match that the head of a rule `head/tail` matches. */
static int yy_head_length(int yy_state, const char *yy_from, const char *yy_to)
{
    const char *yy_at = yy_from, *yy_end = yy_from;
    while (yy_at < yy_to && yy_state) {
        yy_state = yy_head_next[yy_state * @head_classes@ + yy_head_class[(unsigned char) *yy_at++]];
        if (yy_head_accepts[yy_state])
            yy_end = yy_at;
    }
    return (int) (yy_end - yy_from);
}
//@end

//@if moves_text
/* Your code points yytext elsewhere. In an action, yyless still counts from the start of the token. */
#undef YY_RESTORE_TEXT
#define YY_RESTORE_TEXT yytext = yy_bp - YY_MORE_ADJ;

//@end
//@if record
//@include recording.c

//@end
YY_DECL
{
    YY_SCANNER
    //@when record int *const yy_recorded __attribute__((__cleanup__(yy_record_return))) = (++yy_calls, &yyleng);
    YY_REGISTER char *yy_cp, *yy_bp;
    YY_REGISTER int yy_act;
//@if bridge && globals
    YYSTYPE *yylval YY_MAY_BE_UNUSED = yylval_param;
//@end
//@if locations && globals
    YYLTYPE *yylloc YY_MAY_BE_UNUSED = yylloc_param;
//@end
//@if bridge && reentrant
    yylval = yylval_param;
//@end
//@if locations && reentrant
    yylloc = yylloc_param;
//@end

    if (!YY_LIKELY(YY_G(yy_init))) {
        YY_G(yy_init) = 1;
#ifdef YY_USER_INIT
        YY_USER_INIT;
#endif
        if (!YY_G(yy_start))
            BEGIN 0;
//@if !class
        if (!yyin)
            yyin = stdin;
        if (!yyout)
            yyout = stdout;
//@end
        YY_NEED_BUFFER;
    }

    {
//@insert entry
    for (;;) {
//@if yymore
        YY_G(yy_more_len) = YY_G(yy_more_flag) && YY_G(yy_c_buf_p) > yytext_ptr
            ? (int) (YY_G(yy_c_buf_p) - yytext_ptr) : 0;
        YY_G(yy_more_flag) = 0;
//@end
        yy_cp = YY_G(yy_c_buf_p);
        *yy_cp = YY_G(yy_hold_char);
//@if direct

        /* The automaton as code: each state is a label, and looks at the byte at yy_cp. It leaves
           the rare cases to the tables: a NUL, which may be the end of the buffer, and backing up
           to a shorter match. */
//@insert states
//@else
        yy_bp = yy_cp;
//@end

//@if direct
    yy_by_table:
//@end
        YY_G(yy_c_buf_p) = yy_bp;
        yy_act = yy_match_by_table(@only_argument@);
//@if reject
        goto yy_found; /* Avoids a warning of an unused label, if no action has REJECT. */
    yy_found:
//@end
        yy_bp = yytext_ptr + YY_MORE_ADJ;
        yy_cp = YY_G(yy_c_buf_p);
//@if debug

        if (yy_flex_debug) {
//@insert traced_heads
            yy_trace_rule(yy_act, yytext_ptr, yy_cp);
        }
//@end

        switch (yy_act) {
//@insert actions
        }
    }
    }
}
//@when record #undef return
//@if moves_text
#undef YY_RESTORE_TEXT
#define YY_RESTORE_TEXT
//@end
