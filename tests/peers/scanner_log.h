/* What the actions of a random scanner use. */
enum { T0 = 1, T1, T2, T3, T4, T5, T6, T7, T8 };
static int depth, turns;

#define RARELY (++turns % 7 == 0 && turns < 9000)
#define SHOW(rule) printf("[%d %d %d %d %.60s]\n", rule, YY_START, yylineno, (int) yyleng, yytext)

#ifdef __cplusplus
#define INPUT yyinput
#else
#define INPUT input
#endif

#ifdef REENTRANT
#define ARGUMENT , yyscanner
#define ONLY_ARGUMENT yyscanner
#define START yyscan_t yyscanner; yylex_init(&yyscanner)
#else
#define ARGUMENT
#define ONLY_ARGUMENT
#define START
#endif

#define MAIN \
    int main(void) \
    { \
        int token; \
        START; \
        while ((token = yylex(ONLY_ARGUMENT)) != 0) \
            printf("%d %.60s\n", token, yyget_text(ONLY_ARGUMENT)); \
        printf("%d %d\n", depth, turns); \
        return yylex_destroy(ONLY_ARGUMENT); \
    }
