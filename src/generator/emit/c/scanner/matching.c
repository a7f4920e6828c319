/* One transition, by the tables. They hold a state's row as its differences from a row of yy_dfa_full. */
static int yy_dfa_step(int yy_state, unsigned char yy_byte)
{
    int yy_column = yy_dfa_class[yy_byte], yy_at = yy_dfa_row[yy_state] + yy_column;
    if (yy_dfa_check[yy_at] == yy_column)
        return yy_dfa_next[yy_at];
    return yy_dfa_full[yy_dfa_model[yy_state] + yy_column];
}
//@if reject

/* For REJECT: the rule at position yy_rank among those that match the same text, or else the
   best shorter match. */
YY_PRIVATE int YY_MEMBER(yy_next_match)(int yy_rank@last_parameter@)
{
    YY_SCANNER
    int yy_rule = 0, yy_length = YY_G(yy_match_length);
    int yy_most = (int) (YY_G(yy_data_end) - yytext_ptr) - YY_MORE_ADJ;
    *YY_G(yy_c_buf_p) = YY_G(yy_hold_char);
    if (yy_length > yy_most)
        yy_length = yy_most;
    if (yy_length < 1)
        YY_FATAL_ERROR("REJECT has no text to match");
    while (!(yy_rule = yy_dfa_rules[yy_dfa_first_rule[YY_G(yy_trail)[yy_length - 1]] + yy_rank]) && yy_length > 1) {
        --yy_length;
        yy_rank = 0;
    }
    YY_G(yy_match_length) = yy_length;
    YY_G(yy_match_rank) = yy_rule ? yy_rank : yy_rank - 1;
    YY_G(yy_c_buf_p) = yytext_ptr + YY_MORE_ADJ + yy_length;
    return yy_rule ? yy_rule : YY_NUM_RULES;
}
//@end

/* Finds the longest match at yy_c_buf_p, reading more input if needed, and returns its rule.
   Afterwards the token begins at yytext_ptr and ends at yy_c_buf_p. */
YY_PRIVATE int YY_MEMBER(yy_match_by_table)(@only_parameter@)
{
    YY_SCANNER
    for (;;) {
        YY_REGISTER char *yy_bp, *yy_cp;
        YY_REGISTER int yy_state;
        int yy_rule = YY_NUM_RULES, yy_length = 1;
        YY_NEED_BUFFER;
        if (YY_G(yy_start) < 1 || YY_START >= @condition_count@)
            YY_FATAL_ERROR("BEGIN has named no start condition");
        yy_bp = yy_cp = YY_G(yy_c_buf_p);
        yytext_ptr = yy_bp - YY_MORE_ADJ;
        yy_state = yy_dfa_starts[2 * YY_START + (YY_AT_BOL() != 0)];
//@if batch
        while (yy_state || yy_cp - yy_bp < 2) {
//@else
        /* Stops once the match cannot grow: at a terminal, reading on would wait for another line.
           As in flex, a match that has just taken a NUL does read on. */
        while (yy_cp == yy_bp || (yy_state && !yy_dfa_is_last[yy_state])
               || (!yy_cp[-1] && (yy_state || yy_cp - yy_bp < 2))) {
//@end
//@if debug
            if (!*yy_cp && yy_flex_debug)
                yy_trace_rule(0, yy_cp, yy_cp);
//@end
            if (yy_cp == YY_G(yy_data_end)) {
                int yy_seen = (int) (yy_cp - yy_bp), yy_count = yy_get_next_buffer(@only_argument@);
                yy_bp = yytext_ptr + YY_MORE_ADJ;
                yy_cp = yy_bp + yy_seen;
//@if debug && batch && !reject && !heads
                if (!yy_count && yy_seen > yy_length && yy_flex_debug)
                    fputs("--scanner backing up\n", stderr);
//@end
                if (!yy_count)
                    break;
//@if debug
                if (!*yy_cp && yy_flex_debug)
                    yy_trace_rule(0, yy_cp, yy_cp);
//@end
            }
            yy_state = yy_dfa_step(yy_state, (unsigned char) *yy_cp++);
//@if reject
            if (yy_cp - yy_bp > YY_G(yy_trail_size)) {
                YY_G(yy_trail_size) = 2 * YY_G(yy_trail_size) + 256;
                YY_RESIZE(int *, YY_G(yy_trail), (size_t) YY_G(yy_trail_size) * sizeof(int));
            }
            YY_G(yy_trail)[yy_cp - yy_bp - 1] = yy_state;
//@end
            if (yy_dfa_accepts[yy_state]) {
                yy_rule = yy_dfa_accepts[yy_state];
                yy_length = (int) (yy_cp - yy_bp);
            }
        }
        if (yy_cp > yy_bp) {
//@if reject
            YY_G(yy_match_length) = yy_length;
            YY_G(yy_match_rank) = yy_rule == YY_NUM_RULES ? -1 : 0;
//@end
            YY_G(yy_c_buf_p) = yy_bp + yy_length;
            return yy_rule;
        }

        /* The input has ended. A file may have more to give later, so its buffer starts afresh. */
        YY_G(yy_c_buf_p) = yy_bp;
        YY_G(yy_hold_char) = '\0';
        if (YY_CURRENT_BUFFER_LVALUE->yy_fill_buffer)
            YY_NEW_FILE;
//@if array && !array_yymore
        yytext[0] = '\0';
//@end
        //@when array_yymore yytext[YY_G(yy_more_offset)] = '\0';
        yyleng = 1; /* As in flex, which counts the NUL. */
        YY_G(yy_did_buffer_switch_on_eof) = 0;
        //@when record YY_RECORD("end", 0, 0, "", 0);
        if (yywrap(@only_argument@))
            return YY_STATE_EOF(YY_START);
        if (!YY_G(yy_did_buffer_switch_on_eof))
            YY_NEW_FILE;
    }
}
