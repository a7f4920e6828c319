//@ The names of the symbols, and what `yydebug` prints.
#if @YY@DEBUG || @needs_names@
//@include names.c

static YYUNUSED const char *yysymbol_name(yysymbol_kind_t yykind)
{
    return YYNAME(yykind);
}
#endif

#if @YY@DEBUG
#ifndef YYFPRINTF
#include <stdio.h>
#define YYFPRINTF fprintf
#endif
int yydebug;

/* The line of each rule. */
//@insert lines
//@if locations

#ifndef YYLOCATION_PRINT
#if defined YY_LOCATION_PRINT
#define YYLOCATION_PRINT(yyo, yyat) YY_LOCATION_PRINT(yyo, *(yyat))
#elif defined YYHAS_PLAIN_LOCATIONS
#define YYLOCATION_PRINT yy_location_print
/* As in 1.5-9, or 1.5-2.3. The last column is the one after the text. */
static YYUNUSED void yy_location_print(FILE *yyo, const YYLTYPE *yyat)
{
    int yylast = yyat->last_column ? yyat->last_column - 1 : 0;
    if (yyat->first_line >= 0)
        YYFPRINTF(yyo, yyat->first_column >= 0 ? "%d.%d" : "%d", yyat->first_line, yyat->first_column);
    if (yyat->last_line >= 0 && yyat->first_line < yyat->last_line)
        YYFPRINTF(yyo, yylast >= 0 ? "-%d.%d" : "-%d", yyat->last_line, yylast);
    else if (yyat->last_line >= 0 && yylast >= 0 && yyat->first_column < yylast)
        YYFPRINTF(yyo, "-%d", yylast);
}
#else
#define YYLOCATION_PRINT(yyo, yyat) ((void) 0)
#endif
#endif
#ifndef YY_LOCATION_PRINT
#define YY_LOCATION_PRINT(yyo, yyat) YYLOCATION_PRINT(yyo, &(yyat))
#endif
//@end

static void yy_symbol_print(FILE *yyo, int yykind, YYSTYPE const *yyvaluep@const_location_parameter@@more_parameters@)
{
    FILE *yyoutput = yyo;
    YY_USE_ALL;
    YYFPRINTF(yyoutput, "%s %s (", yykind < YYNTOKENS ? "token" : "nterm", YYNAME(yykind));
//@if locations
    YYLOCATION_PRINT(yyo, yylocationp);
    YYFPRINTF(yyo, ": ");
//@end
//@insert pre-printer
    switch (yykind) {
//@insert printers
    default:
        break;
    }
//@insert post-printer
    YYFPRINTF(yyo, ")");
}

#define YYIS_TRACING YYRARELY(yydebug)
#define YYDPRINTF(yyarguments) do { if (YYIS_TRACING) YYFPRINTF yyarguments; } while (0)
#define YY_SYMBOL_PRINT(yytitle, yykind, yyvalue, yylocation) \
    do { \
        if (YYIS_TRACING) { \
            YYFPRINTF(stderr, "%s ", yytitle); \
//@if locations
            yy_symbol_print(stderr, yykind, yyvalue, yylocation@more_arguments@); \
//@else
            yy_symbol_print(stderr, yykind, yyvalue@more_arguments@); \
//@end
            YYFPRINTF(stderr, "\n"); \
        } \
    } while (0)
#define YY_STACK_PRINT \
    do { \
        const yy_state_t *yyat; \
        if (!YYIS_TRACING) \
            break; \
        YYFPRINTF(stderr, "Stack now"); \
        for (yyat = yyss; yyat <= yyssp; ++yyat) \
            YYFPRINTF(stderr, " %d", +*yyat); \
        YYFPRINTF(stderr, "\n"); \
    } while (0)
#define YY_REDUCE_PRINT \
    do { \
        int yyat; \
        if (!YYIS_TRACING) \
            break; \
        YYFPRINTF(stderr, "Reducing stack by rule %d (line %d):\n", yyn - 1, +yyrline[yyn]); \
        for (yyat = 1 - yylen; yyat <= 0; ++yyat) { \
            YYFPRINTF(stderr, "   $%d ", yyat + yylen); \
            YY_SYMBOL_PRINT("=", yystos[yyssp[yyat]], yyvsp + yyat, yylsp + yyat); \
        } \
    } while (0)
#else
#define YYIS_TRACING 0
#define YYDPRINTF(yyarguments) ((void) 0)
#define YY_SYMBOL_PRINT(yytitle, yykind, yyvalue, yylocation) ((void) 0)
#define YY_STACK_PRINT ((void) 0)
#define YY_REDUCE_PRINT ((void) 0)
#endif
