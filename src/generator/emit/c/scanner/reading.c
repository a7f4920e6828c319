//@ Getting text into the current buffer, and `input` and `unput`.
//@if !class
#ifdef YY_INPUT_IS_OURS
/* Reads up to yy_most bytes from yyin, and returns how many. */
static int yy_read_from_yyin(char *yy_to, int yy_most@last_parameter@)
{
    YY_SCANNER
    int yy_count = 0;
    if (!yyin)
        yyin = stdin;
    for (;;) {
//@if read
#ifdef _WIN32
        yy_count = _read(_fileno(yyin), yy_to, (unsigned) yy_most);
#else
        yy_count = (int) read(fileno(yyin), yy_to, (size_t) yy_most);
#endif
        if (yy_count >= 0)
            return yy_count;
//@else
        int yy_byte = 0;
        if (YY_CURRENT_BUFFER_LVALUE->yy_is_interactive)
            while (yy_count < yy_most && yy_byte != '\n' && (yy_byte = getc(yyin)) != EOF)
                yy_to[yy_count++] = (char) yy_byte;
        else
            yy_count = (int) fread(yy_to, 1, (size_t) yy_most, yyin);
        if (yy_count > 0 || !ferror(yyin))
            return yy_count;
        clearerr(yyin);
//@end
        if (errno != EINTR)
            YY_FATAL_ERROR("input in flex scanner failed");
    }
}
#endif

//@end
/* Doubles the room in a buffer. The caller must update any pointers into it. */
#define YY_GROW(yy_buffer, yy_complaint) \
    do { \
        if (!yy_buffer->yy_is_our_buffer || yy_buffer->yy_buf_size > 0x3ffffff0) \
            YY_FATAL_ERROR(yy_complaint); \
        yy_buffer->yy_buf_size = 2 * yy_buffer->yy_buf_size + 2; \
        YY_RESIZE(char *, yy_buffer->yy_ch_buf, (size_t) yy_buffer->yy_buf_size + 2); \
    } while (0)

/* Ends the text of the current buffer after yy_length bytes. */
#define YY_END_TEXT(yy_buffer, yy_length) \
    YY_G(yy_n_chars) = yy_buffer->yy_n_chars = (yy_length); \
    YY_G(yy_data_end) = yy_buffer->yy_ch_buf + yy_buffer->yy_n_chars; \
    YY_G(yy_data_end)[0] = YY_G(yy_data_end)[1] = '\0'

/* Moves the token so far to the front of the buffer, and reads more after it. Returns the count read. */
YY_PRIVATE int YY_MEMBER(yy_get_next_buffer)(@only_parameter@)
{
    YY_SCANNER
    YY_BUFFER_STATE yy_buffer = YY_CURRENT_BUFFER_LVALUE;
    int yy_kept = (int) (YY_G(yy_data_end) - yytext_ptr), yy_count = 0, yy_room;
    if (!yy_buffer->yy_fill_buffer)
        return 0;
    if (yy_buffer->yy_buffer_status == YY_BUFFER_NEW) {
        /* The program may have pointed yyin at another file. */
//@if class
        yy_buffer->yy_input_file = yyin.rdbuf();
//@else
        yy_buffer->yy_input_file = yyin;
//@end
        yy_buffer->yy_buffer_status = YY_BUFFER_NORMAL;
    }
    //@when record yy_buffer->yy_dropped += yytext_ptr - yy_buffer->yy_ch_buf;
    if (yytext_ptr != yy_buffer->yy_ch_buf)
        memmove(yy_buffer->yy_ch_buf, yytext_ptr, (size_t) yy_kept);
    while ((yy_room = yy_buffer->yy_buf_size - yy_kept - 1) <= 0)
        YY_GROW(yy_buffer, "fatal error - scanner input buffer overflow");
    YY_G(yy_c_buf_p) = yytext_ptr = yy_buffer->yy_ch_buf;
    if (yy_room > YY_READ_BUF_SIZE)
        yy_room = YY_READ_BUF_SIZE;
    if (yy_buffer->yy_buffer_status != YY_BUFFER_EOF_PENDING) {
        YY_INPUT((yy_buffer->yy_ch_buf + yy_kept), yy_count, yy_room);
    }
    if (yy_count <= 0) {
        yy_count = 0;
        yy_buffer->yy_buffer_status = YY_BUFFER_EOF_PENDING;
    }
    if (yy_count > yy_buffer->yy_buf_size - yy_kept)
        YY_FATAL_ERROR("YY_INPUT has given more than it was asked for");
    YY_END_TEXT(yy_buffer, yy_kept + yy_count);
    return yy_count;
}
//@if input

#ifndef YY_NO_INPUT
/* Takes the next byte out of the input, or gives 0 at its end. */
//@if class
int yyFlexLexer::yyinput()
//@else
#ifdef __cplusplus
static int yyinput(@only_parameter@)
#else
static int input(@only_parameter@)
#endif
//@end
{
    YY_SCANNER
    int yy_byte;
    YY_NEED_BUFFER;
    *YY_G(yy_c_buf_p) = YY_G(yy_hold_char);
    while (YY_G(yy_c_buf_p) == YY_G(yy_data_end)) {
        int yy_count = yy_get_next_buffer(@only_argument@);
        YY_G(yy_c_buf_p) = YY_G(yy_data_end) - yy_count;
        if (yy_count)
            break;
        YY_G(yy_hold_char) = '\0';
        if (YY_CURRENT_BUFFER_LVALUE->yy_fill_buffer)
            YY_NEW_FILE;
        YY_G(yy_did_buffer_switch_on_eof) = 0;
        if (yywrap(@only_argument@))
            return 0;
        if (!YY_G(yy_did_buffer_switch_on_eof))
            YY_NEW_FILE;
    }
    yy_byte = (unsigned char) *YY_G(yy_c_buf_p);
    *YY_G(yy_c_buf_p) = '\0'; /* So that yytext still ends where it did. */
    YY_G(yy_hold_char) = *++YY_G(yy_c_buf_p);
//@if anchors
    YY_AT_BOL() = yy_byte == '\n';
//@end
//@if lineno
    if (yy_byte == '\n')
        YY_COUNT_LINE;
//@end
    return yy_byte;
}
#endif
//@end
//@if unput

#ifndef YY_NO_UNPUT
/* Puts a byte in front of the input, over the end of the token. */
YY_PRIVATE void YY_MEMBER(yyunput)(int yy_byte, char *yy_token@last_parameter@)
{
    YY_SCANNER
    YY_BUFFER_STATE yy_buffer;
    (void) yy_token;
    YY_NEED_BUFFER;
    yy_buffer = YY_CURRENT_BUFFER_LVALUE;
    *YY_G(yy_c_buf_p) = YY_G(yy_hold_char);
    if (YY_G(yy_c_buf_p) - yy_buffer->yy_ch_buf < (yy_buffer->yy_is_our_buffer ? 2 : 1)) {
        /* Makes room in front, by moving all the text to the back. */
        int yy_at = (int) (YY_G(yy_c_buf_p) - yy_buffer->yy_ch_buf), yy_shift;
        int yy_token_at = (int) (yytext_ptr - yy_buffer->yy_ch_buf);
        while ((yy_shift = yy_buffer->yy_buf_size - YY_G(yy_n_chars)) < 2)
            YY_GROW(yy_buffer, "flex scanner push-back overflow");
        memmove(yy_buffer->yy_ch_buf + yy_shift, yy_buffer->yy_ch_buf, (size_t) YY_G(yy_n_chars));
        YY_END_TEXT(yy_buffer, yy_buffer->yy_buf_size);
        //@when record yy_buffer->yy_dropped -= yy_shift;
        YY_G(yy_c_buf_p) = yy_buffer->yy_ch_buf + yy_shift + yy_at;
        yytext_ptr = yy_buffer->yy_ch_buf + yy_shift + yy_token_at;
    }
    YY_G(yy_hold_char) = *--YY_G(yy_c_buf_p) = (char) yy_byte;
//@if lineno
    if (yy_byte == '\n')
        --yylineno;
//@end
}
#endif
//@end
