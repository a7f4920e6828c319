//@ The variables of a scanner: globals, the members of a struct, or those of a class.
#if defined __GNUC__ && !defined __TINYC__
#define YY_MAY_BE_UNUSED __attribute__((__unused__))
#define YY_RARE __attribute__((__noinline__, __unused__))
#define YY_LIKELY(yy_test) __builtin_expect(!!(yy_test), 1)
#define YY_NEVER_RETURNS __attribute__((__noreturn__, __unused__))
#else
#define YY_MAY_BE_UNUSED
#define YY_RARE
#define YY_LIKELY(yy_test) (yy_test)
#define YY_NEVER_RETURNS
#endif

//@if class
/* The variables are members of the class in FlexLexer.h. This file also works with flex's copy
   of that header, so it reuses the members that are declared there. */
#define yy_data_end yy_last_accepting_cpos
#define yy_trail yy_state_buf
#define yy_trail_size yy_full_lp
#define yy_match_length yy_looking_for_trail_begin
#define yy_match_rank yy_lp
#define yy_match_by_table yy_get_previous_state
#define yy_next_match yy_try_NUL_trans
#define YY_MEMBER(yy_name) yyFlexLexer::yy_name
#define YY_PRIVATE
//@else
#define YY_MEMBER(yy_name) yy_name
#define YY_PRIVATE static YY_RARE
//@end
//@if reentrant

/* Each function takes the scanner as its last argument. `yyg` is that argument, cast to its real type. */
#define YY_G(yy_name) (yyg->yy_name)
#define YY_SCANNER struct yyguts_t *yyg YY_MAY_BE_UNUSED = (struct yyguts_t *) yyscanner;
#define YY_NO_SCANNER (void) yyscanner;
#define yyin yyg->yyin_r
#define yyout yyg->yyout_r
#define yyextra yyg->yyextra_r
#define yytext yyg->yytext_r
#define yyleng yyg->yyleng_r
#define yy_flex_debug yyg->yy_flex_debug_r
#define yylineno (YY_CURRENT_BUFFER_LVALUE->yy_bs_lineno)
#define yycolumn (YY_CURRENT_BUFFER_LVALUE->yy_bs_column)
//@else

/* These macros reach the variables in a reentrant scanner. Here they add nothing. */
#define YY_G(yy_name) yy_name
#define YY_SCANNER
#define YY_NO_SCANNER
//@end
//@if globals

FILE *yyin = NULL, *yyout = NULL;
int yyleng;
int yylineno = 1;
int yy_flex_debug = @debug@;
//@if !array
char *yytext;
//@end
//@include variables.c
//@end
//@if !class

static YY_NEVER_RETURNS void yy_fatal_error(const char *yy_message@last_parameter@);
YY_PRIVATE int yy_init_globals(@only_parameter@);
YY_PRIVATE void yy_init_buffer(YY_BUFFER_STATE yy_buffer, FILE *yy_file@last_parameter@);
YY_PRIVATE void yy_load_buffer_state(@only_parameter@);
YY_PRIVATE void yyensure_buffer_stack(@only_parameter@);
//@end
//@if !array

/* Where the token begins in the buffer. */
#define yytext_ptr yytext
//@end
//@if array && reentrant
#define yytext_ptr yyg->yytext_ptr_r
//@end
