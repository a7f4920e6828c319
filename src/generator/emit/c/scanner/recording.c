//@include ../recorder.h

#define YY_RECORD(yy_event, yy_a, yy_b, yy_text, yy_length) yy_record("@fingerprint@", yy_event, yy_a, yy_b, yy_text, yy_length)
#define YY_RECORD_MATCH \
    YY_RECORD("match", yy_act, YY_CURRENT_BUFFER_LVALUE->yy_dropped + (yytext_ptr - YY_CURRENT_BUFFER_LVALUE->yy_ch_buf), yytext, yyleng)

/* An action may call yylex, so only the end of the outermost call is an event. */
static int yy_calls, yy_returned, yy_has_returned;
static void yy_record_return(int *const *yy_length)
{
    if (--yy_calls == 0)
        YY_RECORD(yy_has_returned ? "return" : "leave", yy_returned, **yy_length, "", 0);
    yy_has_returned = 0;
}
//@if sees_returns

/* Within yylex, each `return` notes its value. */
#if defined YY_DECL_IS_OURS || @declares_int@
#define return return yy_has_returned = 1, yy_returned =
#endif
//@end
