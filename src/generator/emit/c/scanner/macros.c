/* What an action can use. */
#define YY_NULL 0
#define YY_END_OF_BUFFER_CHAR 0
#define BEGIN YY_G(yy_start) = 1 + 2 *
#define YY_START ((YY_G(yy_start) - 1) / 2)
#define YYSTATE YY_START
#define YY_CURRENT_BUFFER_LVALUE YY_G(yy_buffer_stack)[YY_G(yy_buffer_stack_top)]
#define YY_CURRENT_BUFFER (YY_G(yy_buffer_stack) ? YY_CURRENT_BUFFER_LVALUE : NULL)
#define YY_FLUSH_BUFFER yy_flush_buffer(YY_CURRENT_BUFFER@last_argument@)
#define YY_NEW_FILE yyrestart(yyin@last_argument@)
#define YY_AT_BOL() (YY_CURRENT_BUFFER_LVALUE->yy_at_bol)
#define yy_new_buffer yy_create_buffer
#define yy_set_bol(yy_is_on) { YY_NEED_BUFFER; YY_AT_BOL() = (yy_is_on); }
#define yy_set_interactive(yy_is_on) \
    { YY_NEED_BUFFER; YY_CURRENT_BUFFER_LVALUE->yy_is_interactive = (yy_is_on); }
#define unput(yy_byte) yyunput(yy_byte, yytext_ptr@last_argument@)
//@if yymore
#define yymore() (YY_G(yy_more_flag) = 1)
#define YY_MORE_ADJ YY_G(yy_more_len)
//@else
//@when array_yymore #define yymore() (YY_G(yy_more_offset) = (int) strlen(yytext))
#define YY_MORE_ADJ 0
//@end
//@if reject
#define REJECT { yy_act = yy_next_match(YY_G(yy_match_rank) + 1@last_argument@); goto yy_found; }
//@end
//@if !yywrap && !class
#undef yywrap
#define yywrap(@only_argument@) 1
#define YY_SKIP_YYWRAP
//@end
#define YY_NEED_BUFFER if (!YY_CURRENT_BUFFER) yyrestart(yyin@last_argument@)

/* Keeps the first bytes of the token, and gives the rest back to the input. */
#define yyless(yy_count) \
    do { \
        int yy_kept = (int) (yy_count); \
        char *yy_cut; \
        if (!YY_CURRENT_BUFFER) \
            break; \
        //@when moves_text YY_RESTORE_TEXT \
        //@when array_yymore YY_G(yy_more_offset) = YY_G(yy_prev_more_offset); \
        yy_cut = yy_kept < YY_G(yy_data_end) - yytext_ptr \
            ? yytext_ptr + (yy_kept > 0 ? yy_kept : 0) : YY_G(yy_data_end); \
        *YY_G(yy_c_buf_p) = YY_G(yy_hold_char); \
//@if lineno
        while (YY_G(yy_c_buf_p) > yy_cut) \
            yylineno -= *--YY_G(yy_c_buf_p) == '\n'; \
//@end
        YY_END_TOKEN(yy_cut); \
    } while (0)
//@when moves_text #define YY_RESTORE_TEXT

/* Makes the text from yytext_ptr up to yy_end the token. */
#define YY_END_TOKEN(yy_end) \
    yyleng = (int) (yy_end - yytext_ptr); \
    YY_G(yy_c_buf_p) = yy_end; \
    YY_G(yy_hold_char) = *yy_end; \
//@if array
    *yy_end = '\0'; \
    //@when array_yymore yyleng += YY_G(yy_more_offset); \
    if (yyleng >= YYLMAX) \
        YY_FATAL_ERROR("token too large, exceeds YYLMAX"); \
//@if array_yymore
    memcpy(yytext + YY_G(yy_more_offset), yytext_ptr, (size_t) (yy_end - yytext_ptr) + 1); \
    YY_G(yy_prev_more_offset) = YY_G(yy_more_offset); \
    YY_G(yy_more_offset) = 0
//@else
    memcpy(yytext, yytext_ptr, (size_t) yyleng + 1)
//@end
//@else
    *yy_end = '\0'
//@end
//@if lineno

//@if reentrant
#define YY_COUNT_LINE (++yylineno, yycolumn = 0)
//@else
#define YY_COUNT_LINE (++yylineno)
//@end
//@end

/* Allocates or resizes a block of memory, or ends the program. */
#define YY_RESIZE(yy_type, yy_block, yy_bytes) \
    do { \
        if (yy_block) \
            yy_block = (yy_type) yyrealloc((void *) yy_block, (yy_bytes)@last_argument@); \
        else \
            yy_block = (yy_type) yyalloc((yy_bytes)@last_argument@); \
        if (!yy_block) \
            YY_FATAL_ERROR("out of dynamic memory in the scanner"); \
    } while (0)
//@if subclass

#define YY_DECL int @subclass@::yylex()
//@end
