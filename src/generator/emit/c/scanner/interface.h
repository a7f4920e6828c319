//@ What a program may use of a scanner. The scanner's file and its header both have this.
#define FLEX_SCANNER
#define YY_FLEX_MAJOR_VERSION 2
#define YY_FLEX_MINOR_VERSION 6
#define YY_FLEX_SUBMINOR_VERSION 4
#define FLEX_BETA
//@when lex_compat #define YY_FLEX_LEX_COMPAT
//@if debug
#ifndef FLEX_DEBUG
#define FLEX_DEBUG
#endif
//@end

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#if defined __STDC_VERSION__ && __STDC_VERSION__ >= 199901L
#include <inttypes.h>
#elif defined __cplusplus && __cplusplus >= 201103L
#include <stdint.h>
#endif
//@if class
#include <iostream>

//@ With no prefix, a build may delete the `#define` to name the class itself.
//@when prefix #undef yyFlexLexer
#define yyFlexLexer @prefix@FlexLexer
#include <FlexLexer.h>
//@end

#ifndef YY_BUF_SIZE
#define YY_BUF_SIZE 16384
#endif

#ifndef YY_SIZED_INTEGERS
#define YY_SIZED_INTEGERS
typedef signed char flex_int8_t;
typedef short flex_int16_t;
typedef int flex_int32_t;
typedef unsigned char flex_uint8_t;
typedef unsigned short flex_uint16_t;
typedef unsigned flex_uint32_t;
#endif

#ifndef YY_TYPEDEF_YY_SIZE_T
#define YY_TYPEDEF_YY_SIZE_T
typedef size_t yy_size_t;
#define yyconst const
#endif
//@if reentrant

#ifndef YY_TYPEDEF_YY_SCANNER_T
#define YY_TYPEDEF_YY_SCANNER_T
typedef void *yyscan_t;
#endif
//@end

#ifndef YY_TYPEDEF_YY_BUFFER_STATE
#define YY_TYPEDEF_YY_BUFFER_STATE
typedef struct yy_buffer_state *YY_BUFFER_STATE;
#endif

#ifndef YY_STRUCT_YY_BUFFER_STATE
#define YY_STRUCT_YY_BUFFER_STATE
/* The buffer of one input. Programs use its members, so they have the names that flex gives them. */
struct yy_buffer_state {
//@if class
    std::streambuf *yy_input_file;
//@else
    FILE *yy_input_file;
//@end
    char *yy_ch_buf;       /* The text, and two NULs after it. */
    char *yy_buf_pos;      /* Where scanning goes on once this is the current buffer again. */
    int yy_buf_size;       /* The room for text, without the NULs. */
    int yy_n_chars;        /* How much text there is. */
    int yy_is_our_buffer;  /* Whether the scanner may grow and free yy_ch_buf. */
    int yy_is_interactive; /* Whether to read a line at a time. */
    int yy_at_bol;         /* Whether the next match begins a line. */
    int yy_bs_lineno, yy_bs_column;
    //@when record long yy_dropped;       /* How much of the input came before yy_ch_buf. */
    int yy_fill_buffer;    /* Whether more text can be read. */
    int yy_buffer_status;
};
#define YY_BUFFER_NEW 0
#define YY_BUFFER_NORMAL 1
#define YY_BUFFER_EOF_PENDING 2 /* The input has ended, but some of it is still to be matched. */
#endif

void *@yy@alloc(yy_size_t@last_parameter@);
void *@yy@realloc(void *, yy_size_t@last_parameter@);
void @yy@free(void *@last_parameter@);
//@if !class

void @yy@restart(FILE *@last_parameter@);
YY_BUFFER_STATE @yy@_create_buffer(FILE *, int@last_parameter@);
void @yy@_switch_to_buffer(YY_BUFFER_STATE@last_parameter@);
void @yy@_flush_buffer(YY_BUFFER_STATE@last_parameter@);
void @yy@_delete_buffer(YY_BUFFER_STATE@last_parameter@);
void @yy@push_buffer_state(YY_BUFFER_STATE@last_parameter@);
void @yy@pop_buffer_state(@only_parameter@);
YY_BUFFER_STATE @yy@_scan_buffer(char *, yy_size_t@last_parameter@);
YY_BUFFER_STATE @yy@_scan_bytes(const char *, int@last_parameter@);
YY_BUFFER_STATE @yy@_scan_string(const char *@last_parameter@);
//@end
//@if globals

extern FILE *@yy@in, *@yy@out;
extern int @yy@leng, @yy@lineno, @yy@_flex_debug;
//@if array
extern char @yy@text[];
//@else
extern char *@yy@text;
//@end
//@end
