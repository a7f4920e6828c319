/* The rest of a program around a random parser. It parses each line of its input, and prints every
   token, action and error. The macros WITH_... tell what kind of parser it is. */
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>

static char line[1000];
static int column, events;
static unsigned chance;
static jmp_buf endless;

/* Numbers an event. Recovery can go round for ever, so a parse has only so many. */
static int event(const char *what)
{
    if (++events > 400) {
#ifdef WITH_CLASS
        throw 0;
#else
        longjmp(endless, 1);
#endif
    }
    printf("%s %d\n", what, events);
    return events;
}

#define REDUCED event("reduce")
#define SHOW(value) printf("%d ", (int) (value))
#define RARELY ((chance = chance * 1103515245u + 12345u) >> 30 == 0)

#ifdef WITH_CLASS
#define PLACE(at) (std::cout << (at) << ' ')
#define VALUE yy::parser::value_type
#define LOCATION yy::location
#define REPORTED yy::parser::token::YYerror
#else
#define PLACE(at) printf("%d.%d-%d.%d ", (at).first_line, (at).first_column, (at).last_line, (at).last_column)
#define VALUE YYSTYPE
#define LOCATION YYLTYPE
#define REPORTED YYerror
#endif

#ifdef WITH_PLAIN
static int yylex(void)
{
    VALUE *value = &yylval;
#ifdef WITH_LOCATIONS
    LOCATION *at = &yylloc;
#endif
#elif defined WITH_LOCATIONS
static int yylex(VALUE *value, LOCATION *at)
{
#else
static int yylex(VALUE *value)
{
#endif
    *value = event("token");
#if defined WITH_LOCATIONS && defined WITH_CLASS
    at->initialize(0, events, column + 1);
    at->columns(3);
#elif defined WITH_LOCATIONS
    at->last_line = 1 + (at->first_line = events);
    at->last_column = 3 + (at->first_column = column);
#endif
    if (line[column] == '\n')
        return events % 2 - 1;
    return line[column++] == '!' ? (int) REPORTED : line[column - 1];
}

#if defined WITH_CLASS && defined WITH_LOCATIONS
void yy::parser::error(const location_type &at, const std::string &message) { PLACE(at); event(message.c_str()); }
#elif defined WITH_CLASS
void yy::parser::error(const std::string &message) { event(message.c_str()); }
#elif defined WITH_PURE && defined WITH_LOCATIONS
static void yyerror(YYLTYPE *at, const char *message) { PLACE(*at); event(message); }
#else
static void yyerror(const char *message) { event(message); }
#endif

/* A jump out of a parse leaves its stacks behind. */
#ifdef __cplusplus
extern "C"
#endif
const char *__asan_default_options(void) { return "detect_leaks=0"; }

int main(void)
{
    setvbuf(stdout, 0, _IONBF, 0);
    while (fgets(line, sizeof line, stdin)) {
        printf("input %s", line);
        column = events = 0;
#ifdef WITH_CLASS
        yy::parser parser;
#ifdef WITH_TRACE
        parser.set_debug_level(1);
#endif
        try {
            printf("result %d\n", parser.parse());
        } catch (int) {
        }
#else
#ifdef WITH_TRACE
        yydebug = 1;
#endif
        if (!setjmp(endless))
            printf("result %d\n", yyparse());
#endif
    }
    (void) chance;
    (void) endless;
    return 0;
}
