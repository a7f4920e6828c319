//@ Making buffers, and switching between them.
/* Resumes scanning where the current buffer was left. */
YY_PRIVATE void YY_MEMBER(yy_load_buffer_state)(@only_parameter@)
{
    YY_SCANNER
    YY_BUFFER_STATE yy_buffer = YY_CURRENT_BUFFER;
//@if yymore
    YY_G(yy_more_flag) = YY_G(yy_more_len) = 0;
//@end
    if (!yy_buffer) {
        /* Points at a NUL, so that the next match goes to the tables, which make a buffer. */
        YY_G(yy_hold_char) = '\0';
        YY_G(yy_c_buf_p) = YY_G(yy_data_end) = &YY_G(yy_hold_char);
        return;
    }
    YY_G(yy_n_chars) = yy_buffer->yy_n_chars;
    YY_G(yy_data_end) = yy_buffer->yy_ch_buf + yy_buffer->yy_n_chars;
    yytext_ptr = YY_G(yy_c_buf_p) = yy_buffer->yy_buf_pos;
    YY_G(yy_hold_char) = *yy_buffer->yy_buf_pos;
//@if class
    yyin.rdbuf(yy_buffer->yy_input_file);
//@else
    yyin = yy_buffer->yy_input_file;
//@end
}

/* Makes sure that the stack of buffers has room for one more. */
YY_PRIVATE void YY_MEMBER(yyensure_buffer_stack)(@only_parameter@)
{
    YY_SCANNER
    size_t yy_size = YY_G(yy_buffer_stack_max);
    if (YY_G(yy_buffer_stack_top) + 1 < yy_size)
        return;
    YY_G(yy_buffer_stack_max) = 2 * yy_size + 8;
    YY_RESIZE(YY_BUFFER_STATE *, YY_G(yy_buffer_stack), YY_G(yy_buffer_stack_max) * sizeof(YY_BUFFER_STATE));
    while (yy_size < YY_G(yy_buffer_stack_max))
        YY_G(yy_buffer_stack)[yy_size++] = NULL;
}

/* Throws away the text that has been read into a buffer. */
void YY_MEMBER(yy_flush_buffer)(YY_BUFFER_STATE yy_buffer@last_parameter@)
{
    YY_SCANNER
    if (!yy_buffer)
        return;
    yy_buffer->yy_n_chars = 0;
    //@when record yy_buffer->yy_dropped = 0;
    yy_buffer->yy_ch_buf[0] = yy_buffer->yy_ch_buf[1] = '\0';
    yy_buffer->yy_buf_pos = yy_buffer->yy_ch_buf;
    yy_buffer->yy_at_bol = 1;
    yy_buffer->yy_buffer_status = YY_BUFFER_NEW;
    if (yy_buffer == YY_CURRENT_BUFFER)
        yy_load_buffer_state(@only_argument@);
}

/* Empties a buffer, and has it read from a file. */
YY_PRIVATE void YY_MEMBER(yy_init_buffer)(YY_BUFFER_STATE yy_buffer, @file_type@yy_file@last_parameter@)
{
//@if class
    yy_buffer->yy_input_file = yy_file.rdbuf();
//@else
//@if asks_terminal
    int yy_errno = errno;
#ifdef _WIN32
    yy_buffer->yy_is_interactive = yy_file && _isatty(_fileno(yy_file)) > 0;
#else
    yy_buffer->yy_is_interactive = yy_file && isatty(fileno(yy_file)) > 0;
#endif
    errno = yy_errno;
//@else
    yy_buffer->yy_is_interactive = @is_interactive@;
//@end
    yy_buffer->yy_input_file = yy_file;
//@end
    yy_buffer->yy_fill_buffer = 1;
    yy_flush_buffer(yy_buffer@last_argument@);
}

/* Points yy_buffer at a new buffer, for yy_size bytes at yy_text. */
#define YY_NEW_BUFFER(yy_text, yy_size) \
    YY_RESIZE(YY_BUFFER_STATE, yy_buffer, sizeof *yy_buffer); \
    memset(yy_buffer, 0, sizeof *yy_buffer); \
    yy_buffer->yy_buf_pos = yy_buffer->yy_ch_buf = (yy_text); \
    yy_buffer->yy_buf_size = (yy_size); \
    yy_buffer->yy_at_bol = yy_buffer->yy_bs_lineno = 1

YY_BUFFER_STATE YY_MEMBER(yy_create_buffer)(@file_type@yy_file, int yy_size@last_parameter@)
{
    YY_SCANNER
    YY_BUFFER_STATE yy_buffer = NULL;
    YY_NEW_BUFFER(NULL, yy_size > 0 ? yy_size : 1);
    YY_RESIZE(char *, yy_buffer->yy_ch_buf, (size_t) yy_buffer->yy_buf_size + 2);
    yy_buffer->yy_is_our_buffer = 1;
    yy_init_buffer(yy_buffer, yy_file@last_argument@);
    return yy_buffer;
}

void YY_MEMBER(yy_delete_buffer)(YY_BUFFER_STATE yy_buffer@last_parameter@)
{
    YY_SCANNER
    if (!yy_buffer)
        return;
    if (yy_buffer == YY_CURRENT_BUFFER) {
        YY_CURRENT_BUFFER_LVALUE = NULL;
        yy_load_buffer_state(@only_argument@);
        /* The token stays if it is in the caller's memory. Otherwise it becomes empty. */
        if (yy_buffer->yy_is_our_buffer)
            yytext_ptr = YY_G(yy_c_buf_p);
    }
    if (yy_buffer->yy_is_our_buffer)
        yyfree(yy_buffer->yy_ch_buf@last_argument@);
    yyfree(yy_buffer@last_argument@);
}

/* Reads another file into the current buffer. The start condition does not change. */
void YY_MEMBER(yyrestart)(@file_type@yy_file@last_parameter@)
{
    YY_SCANNER
    if (!YY_CURRENT_BUFFER) {
        yyensure_buffer_stack(@only_argument@);
        YY_CURRENT_BUFFER_LVALUE = yy_create_buffer(yy_file, YY_BUF_SIZE@last_argument@);
    }
    yy_init_buffer(YY_CURRENT_BUFFER_LVALUE, yy_file@last_argument@);
}

/* Notes in the current buffer, if there is one, how far it has been scanned. */
#define YY_LEAVE_BUFFER \
    yyensure_buffer_stack(@only_argument@); \
    if (YY_CURRENT_BUFFER_LVALUE) { \
        *YY_G(yy_c_buf_p) = YY_G(yy_hold_char); \
        YY_CURRENT_BUFFER_LVALUE->yy_buf_pos = YY_G(yy_c_buf_p); \
    }

void YY_MEMBER(yy_switch_to_buffer)(YY_BUFFER_STATE yy_buffer@last_parameter@)
{
    YY_SCANNER
    if (yy_buffer == YY_CURRENT_BUFFER)
        return;
    YY_LEAVE_BUFFER
    YY_CURRENT_BUFFER_LVALUE = yy_buffer;
    yy_load_buffer_state(@only_argument@);
    YY_G(yy_did_buffer_switch_on_eof) = 1;
}

void YY_MEMBER(yypush_buffer_state)(YY_BUFFER_STATE yy_buffer@last_parameter@)
{
    YY_SCANNER
    if (!yy_buffer)
        return;
    YY_LEAVE_BUFFER
    if (YY_CURRENT_BUFFER_LVALUE)
        ++YY_G(yy_buffer_stack_top);
    yy_switch_to_buffer(yy_buffer@last_argument@);
}

/* Deletes the current buffer, and goes on with the one that was pushed before it. */
void YY_MEMBER(yypop_buffer_state)(@only_parameter@)
{
    YY_SCANNER
    if (!YY_CURRENT_BUFFER)
        return;
    yy_delete_buffer(YY_CURRENT_BUFFER_LVALUE@last_argument@);
    if (YY_G(yy_buffer_stack_top) > 0) {
        --YY_G(yy_buffer_stack_top);
        yy_load_buffer_state(@only_argument@);
        YY_G(yy_did_buffer_switch_on_eof) = 1;
    }
}
//@if scan_buffer

/* Scans the caller's own memory, which must end in two NULs. */
YY_BUFFER_STATE yy_scan_buffer(char *yy_text, yy_size_t yy_size@last_parameter@)
{
    YY_SCANNER
    YY_BUFFER_STATE yy_buffer = NULL;
    if (yy_size < 2 || yy_size > 0x7fffffff || yy_text[yy_size - 2] || yy_text[yy_size - 1])
        return NULL;
    YY_NEW_BUFFER(yy_text, (int) yy_size - 2);
    yy_buffer->yy_n_chars = yy_buffer->yy_buf_size;
    //@when record yy_buffer->yy_dropped = 0;
    yy_switch_to_buffer(yy_buffer@last_argument@);
    return yy_buffer;
}
//@end
//@if scan_bytes

/* Scans a copy of some bytes. */
YY_BUFFER_STATE yy_scan_bytes(const char *yy_bytes, int yy_length@last_parameter@)
{
    YY_SCANNER
    YY_BUFFER_STATE yy_buffer;
    char *yy_copy = NULL;
    if (yy_length < 0 || yy_length > 0x7ffffff0)
        YY_FATAL_ERROR("bad length in yy_scan_bytes()");
    YY_RESIZE(char *, yy_copy, (size_t) yy_length + 2);
    if (yy_length > 0)
        memcpy(yy_copy, yy_bytes, (size_t) yy_length);
    yy_copy[yy_length] = yy_copy[yy_length + 1] = '\0';
    yy_buffer = yy_scan_buffer(yy_copy, (yy_size_t) yy_length + 2@last_argument@);
    if (yy_buffer)
        yy_buffer->yy_is_our_buffer = 1;
    return yy_buffer;
}
//@end
//@if scan_string

YY_BUFFER_STATE yy_scan_string(const char *yy_string@last_parameter@)
{
    return yy_scan_bytes(yy_string, (int) strlen(yy_string)@last_argument@);
}
//@end
