/* Your definitions can replace these. */
#ifndef YY_READ_BUF_SIZE
#define YY_READ_BUF_SIZE 8192
#endif
#ifndef YY_EXIT_FAILURE
#define YY_EXIT_FAILURE 2
#endif
#ifndef yyterminate
#define yyterminate() return YY_NULL
#endif
//@if class
#ifndef ECHO
#define ECHO LexerOutput(yytext, yyleng)
#endif
#ifndef YY_FATAL_ERROR
#define YY_FATAL_ERROR(yy_message) LexerError(yy_message)
#endif
#ifndef YY_INPUT
#define YY_INPUT(yy_to, yy_count, yy_most) \
    if ((yy_count = LexerInput(yy_to, yy_most)) < 0) \
        YY_FATAL_ERROR("input in flex scanner failed");
#endif
#ifndef YY_DECL
#define YY_DECL int yyFlexLexer::yylex()
#define YY_DECL_IS_OURS 1
#endif
//@else
#ifndef ECHO
#define ECHO do { if (fwrite(yytext, (size_t) yyleng, 1, yyout)) {} } while (0)
#endif
#ifndef YY_FATAL_ERROR
#define YY_FATAL_ERROR(yy_message) yy_fatal_error(yy_message YY_LAST_ARG)
#endif
#ifndef YY_INPUT
#define YY_INPUT(yy_to, yy_count, yy_most) yy_count = yy_read(yy_to, yy_most YY_LAST_ARG);
#define YY_INPUT_IS_OURS 1
#endif
#ifndef YY_DECL
int yylex(@lex_parameters@);
#define YY_DECL int yylex(@lex_parameters@)
#define YY_DECL_IS_OURS 1
#endif
//@end
//@if shortcuts

/* If neither hook is defined, no code can see a match whose action is empty, so it is skipped. */
#if !defined YY_USER_ACTION && !defined YY_BREAK
#define YY_SKIPS_UNSEEN 1
#endif
//@end
#ifndef YY_USER_ACTION
#define YY_USER_ACTION
#endif
#ifndef YY_BREAK
#define YY_BREAK break;
#endif
//@if array

#ifndef YYLMAX
#define YYLMAX 8192
#endif
//@if globals
char yytext[YYLMAX];
//@end
//@end
//@if reentrant

/* All the variables of one scanner. */
struct yyguts_t {
    YY_EXTRA_TYPE yyextra_r;
    FILE *yyin_r, *yyout_r;
//@if array
    char yytext_r[YYLMAX], *yytext_ptr_r;
//@else
    char *yytext_r;
//@end
    int yyleng_r, yy_flex_debug_r;
//@if bridge
    YYSTYPE *yylval_r;
//@end
//@if locations
    YYLTYPE *yylloc_r;
//@end
//@include variables.c
};
//@if bridge
#define yylval yyg->yylval_r
//@end
//@if locations
#define yylloc yyg->yylloc_r
//@end
//@end
//@if !class

#if defined __STRICT_ANSI__ && !defined __cplusplus && !defined fileno && !defined _WIN32
int fileno(FILE *); /* <stdio.h> hides this from strict C. */
#endif
static YY_FATAL void yy_fatal_error(const char *yy_message YY_LAST_PARAM);
YY_PRIVATE int yy_match(YY_ONLY_PARAM);
YY_PRIVATE int yy_get_next_buffer(YY_ONLY_PARAM);
YY_PRIVATE void yy_load_buffer_state(YY_ONLY_PARAM);
//@if reject
YY_PRIVATE int yy_next_match(int yy_rank YY_LAST_PARAM);
//@end
//@if stack
YY_PRIVATE void yy_push_state(int yy_condition YY_LAST_PARAM);
YY_PRIVATE void yy_pop_state(YY_ONLY_PARAM);
YY_PRIVATE int yy_top_state(YY_ONLY_PARAM);
//@end
//@if unput
#ifndef YY_NO_UNPUT
YY_PRIVATE void yyunput(int yy_byte, char *yy_token YY_LAST_PARAM);
#endif
//@end
//@if input
#ifndef YY_NO_INPUT
#ifdef __cplusplus
static YY_UNUSED int yyinput(YY_ONLY_PARAM);
#else
static YY_UNUSED int input(YY_ONLY_PARAM);
#endif
#endif
//@end
//@end
