/* The rest of a program around a random parser. It parses each line of its input, and prints every
   token, action and error. The macros WITH_... tell what kind of parser it is. */
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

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

/* Actions and the scanner turn the trace on and off in the middle of a parse. */
#if defined WITH_TRACE && defined WITH_SWITCHING && defined WITH_CLASS
static yy::parser *running;
#define SWITCH_TRACE running->set_debug_level(RARELY)
#elif defined WITH_TRACE && defined WITH_SWITCHING
#define SWITCH_TRACE yydebug = RARELY
#else
#define SWITCH_TRACE (void) 0
#endif

/* This one shows, and it changes the location even for a rule of one symbol. */
#if defined WITH_OWN_PLACES && defined WITH_CLASS
#define YYLLOC_DEFAULT(to, from, count) \
    ((to) = YYRHSLOC(from, count), (to).columns(1), printf("place %d ", (count) == 1 ? yyn : 0))
#elif defined WITH_OWN_PLACES
#define YYLLOC_DEFAULT(to, from, count) \
    ((to) = YYRHSLOC(from, count), ++(to).last_column, printf("place %d ", (count) == 1 ? yyn : 0))
#endif

/* Some of these names make a message too long for any fixed room. */
#if defined WITH_OWN_NAMES && !defined WITH_CLASS
#define yytnamerr(to, name) ((to) ? sprintf(to, "<%*s>", WIDTH(name), name) : 2 + WIDTH(name))
#define WIDTH(name) ((name)[1] == 'b' ? 600 : 20)
#endif

/* Moves the stacks to blocks that have one more entry, up to 9. */
#ifdef WITH_OVERFLOW
#define MOVE(type, stack, bytes) *(stack) = (type *) memcpy(malloc(2 * (bytes)), *(stack), bytes)
#define GROW(states, state_bytes, values, value_bytes, size) \
    printf("grow %d %d ", (int) (state_bytes), (int) (value_bytes)); \
    MOVE(yy_state_t, states, state_bytes); \
    MOVE(YYSTYPE, values, value_bytes); \
    *(size) += *(size) < 9
#ifdef WITH_LOCATIONS
#define yyoverflow(why, a, b, c, d, places, bytes, size) { MOVE(YYLTYPE, places, bytes); GROW(a, b, c, d, size); }
#else
#define yyoverflow(why, a, b, c, d, size) { GROW(a, b, c, d, size); }
#endif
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
    SWITCH_TRACE;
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
#if defined WITH_TRACE && defined WITH_SWITCHING
        running = &parser;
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
