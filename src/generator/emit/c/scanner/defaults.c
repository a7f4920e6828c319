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
#define YY_FATAL_ERROR(yy_message) yy_fatal_error(yy_message@last_argument@)
#endif
#ifndef YY_INPUT
#define YY_INPUT(yy_to, yy_count, yy_most) yy_count = yy_read_from_yyin(yy_to, yy_most@last_argument@);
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

//@include extra_type.h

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
YY_PRIVATE int yy_match_by_table(@only_parameter@);
YY_PRIVATE int yy_get_next_buffer(@only_parameter@);
//@if reject
YY_PRIVATE int yy_next_match(int yy_rank@last_parameter@);
//@end
//@when yy_push_state YY_PRIVATE void yy_push_state(int yy_condition@last_parameter@);
//@when yy_pop_state YY_PRIVATE void yy_pop_state(@only_parameter@);
//@when yy_top_state YY_PRIVATE int yy_top_state(@only_parameter@);
//@if unput
#ifndef YY_NO_UNPUT
YY_PRIVATE void yyunput(int yy_byte, char *yy_token@last_parameter@);
#endif
//@end
//@if input
#ifndef YY_NO_INPUT
#ifdef __cplusplus
static YY_MAY_BE_UNUSED int yyinput(@only_parameter@);
#else
static YY_MAY_BE_UNUSED int input(@only_parameter@);
#endif
#endif
//@end
//@end
