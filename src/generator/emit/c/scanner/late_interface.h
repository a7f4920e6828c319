//@ The rest of the interface, which needs the types that the user's code defines.
//@if !class
//@if reentrant
int @yy@lex_init(yyscan_t *);
int @yy@lex_init_extra(YY_EXTRA_TYPE, yyscan_t *);
//@end
int @yy@lex_destroy(@only_parameter@);
//@insert accessor_declarations
//@if yywrap

#ifndef YY_SKIP_YYWRAP
#ifdef __cplusplus
extern "C"
#endif
int @yy@wrap(@only_parameter@);
#endif
//@end
//@end
