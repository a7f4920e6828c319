//@ The variables that only the scanner uses.
@storage@char *yy_c_buf_p;  /* Where the next match begins. */
@storage@char yy_hold_char; /* The byte that belongs there, while a NUL replaces it to end yytext. */
@storage@char *yy_data_end; /* The end of the text in the current buffer. It holds a NUL too. */
@storage@int yy_n_chars;    /* How much text that is. */
@storage@int yy_start;      /* One more than twice the start condition. */
@storage@int yy_init;       /* Whether yylex has been called. */
@storage@int yy_did_buffer_switch_on_eof;
@storage@YY_BUFFER_STATE *yy_buffer_stack;
@storage@size_t yy_buffer_stack_top, yy_buffer_stack_max;
//@if stack || reentrant
@storage@int *yy_start_stack, yy_start_stack_ptr, yy_start_stack_depth;
//@end
//@if yymore
@storage@int yy_more_flag;  /* Whether the latest action has called yymore. */
@storage@int yy_more_len;   /* How much of the token is from earlier matches. */
//@end
//@if array_yymore
@storage@int yy_more_offset;      /* Where in yytext the next match goes. */
@storage@int yy_prev_more_offset; /* Where the latest one went. */
//@end
//@if reject
@storage@int *yy_trail, yy_trail_size; /* The state after each byte, for REJECT. */
@storage@int yy_match_length, yy_match_rank; /* The latest match, and its place among those of its length. */
//@end
//@if array && globals
@storage@char *yytext_ptr;  /* Where the token begins in the buffer. yytext is a copy. */
//@end
