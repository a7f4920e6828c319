/* What a scanner or a parser may leave to other files. A definition of the user's wins over these. */
#define WEAK __attribute__((__weak__))

#ifdef __cplusplus
WEAK void yyerror(const char *) {}
WEAK void yyerror(char *) {}
extern "C"
#else
WEAK int yyerror(const char *message) { return 0; }
#endif
WEAK int yywrap(void) { return 1; }
