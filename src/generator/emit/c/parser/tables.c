//@ The tables that the C and the C++ parser share, and how they are read.
#if defined __GNUC__ && !defined __TINYC__
#define YYUNUSED __attribute__((__unused__))
#define YYRARELY(yytest) __builtin_expect(!!(yytest), 0)
#else
#define YYUNUSED
#define YYRARELY(yytest) (yytest)
#endif
#ifndef YY_ATTRIBUTE_UNUSED
#define YY_ATTRIBUTE_UNUSED YYUNUSED
#endif
#if !defined YY_CAST && defined __cplusplus
#define YY_CAST(yytype, yyvalue) static_cast<yytype>(yyvalue)
#define YY_REINTERPRET_CAST(yytype, yyvalue) reinterpret_cast<yytype>(yyvalue)
#elif !defined YY_CAST
#define YY_CAST(yytype, yyvalue) ((yytype) (yyvalue))
#define YY_REINTERPRET_CAST YY_CAST
#endif
#ifndef YY_USE
#define YY_USE(yyvalue) ((void) (yyvalue))
#endif
#ifndef YY_
#if defined YYENABLE_NLS && YYENABLE_NLS && defined ENABLE_NLS && ENABLE_NLS
#include <libintl.h>
#define YY_(yytext) dgettext("bison-runtime", yytext)
#else
#define YY_(yytext) yytext
#endif
#endif

//@if record
//@include ../recorder.h
#define YYRECORD(yyevent, yya, yyb) yy_record("@fingerprint@", yyevent, yya, yyb, "", 0)

/* `--run` needs only the first parse of your own main. GRAMKIT_STOP ends the program when that parse is over
   if it is "finish", and otherwise before the next one. */
static int yyopen_parses, yyhas_parsed;
static void yyrecord_begin(void)
{
    if (yyhas_parsed && getenv("GRAMKIT_STOP"))
        exit(0);
    ++yyopen_parses;
    YYRECORD("begin", 0, 0);
}

static void yyrecord_finish(int yyresult)
{
    const char *yystop = getenv("GRAMKIT_STOP");
    YYRECORD("finish", yyresult, 0);
    yyhas_parsed = --yyopen_parses == 0;
    if (yyhas_parsed && yystop && *yystop == 'f')
        exit(0);
}

//@end
//@if !class
#define YYNTOKENS @token_count@
//@end
#define YYNNTS @rule_count@
#define YYNRULES @production_count@
#define YYNSTATES @state_count@
#define YYFINAL @final_state@
#define YYMAXUTOK @highest_token@

/* An action is a state to shift to if it is positive, and an error if it is 0. Otherwise it is a rule
   to reduce by, negated. Here the rules count from 2, so each is one more than in a report. */
//@insert tables

/* Whether a state does the same whatever comes next, so that it needs no token. */
#define YYIS_DECIDED(yyfrom) (yyrow_of[yyfrom] == @empty_row@)
#define YYIS_LISTED(yyfrom, yyon) (yycheck[yyrow_of[yyfrom] + (yyon)] == (yyon))
#define YYLISTED(yyfrom, yyon) yytable[yyrow_of[yyfrom] + (yyon)]
#define YYACTION(yyfrom, yyon) (YYIS_LISTED(yyfrom, yyon) ? YYLISTED(yyfrom, yyon) : -yydefault[yyfrom])
#define YYGOTO(yyfrom, yyrule) yygoto[yygoto_of[yyrule] + (yyfrom)]
#define YYSYMBOL_OF_ERROR 1
#define YYSYMBOL_OF_UNKNOWN 2
#define YYMOST_EXPECTED 4 /* A longer list is left out of a message. */

//@include chains.c
//@if locations

/* A rule's location runs from the start of its first symbol to the end of its last. An empty one sits at
   the end of the symbol before it. */
//@if class
#ifndef YYRHSLOC
#define YYRHSLOC(yyrhs, yyat) ((yyrhs)[yyat].location)
#endif
#ifndef YYLLOC_DEFAULT
#define YYLLOC_IS_OURS 1
#define YYLLOC_DEFAULT(yyto, yyrhs, yycount) \
    do { \
        (yyto).begin = (yycount) ? YYRHSLOC(yyrhs, 1).begin : YYRHSLOC(yyrhs, 0).end; \
        (yyto).end = YYRHSLOC(yyrhs, yycount).end; \
    } while (0)
#endif
//@else
#ifndef YYRHSLOC
#define YYRHSLOC(yyrhs, yyat) ((yyrhs)[yyat])
#endif
#ifndef YYLLOC_DEFAULT
#define YYLLOC_IS_OURS 1
#define YYLLOC_DEFAULT(yyto, yyrhs, yycount) \
    do { \
        (yyto).first_line = (yycount) ? YYRHSLOC(yyrhs, 1).first_line : YYRHSLOC(yyrhs, 0).last_line; \
        (yyto).first_column = (yycount) ? YYRHSLOC(yyrhs, 1).first_column : YYRHSLOC(yyrhs, 0).last_column; \
        (yyto).last_line = YYRHSLOC(yyrhs, yycount).last_line; \
        (yyto).last_column = YYRHSLOC(yyrhs, yycount).last_column; \
    } while (0)
#endif
//@end
//@end
