/* A parser that gramkit made from @source@. Edit that file, not this one.

   In order: your first definitions, the interface, the rest of your definitions, the tables, what
   actions can use, tracing and messages, yyparse with your actions, and your last section. */
//@insert top

/* This parser is a replacement for one from bison 3.8.2. */
#define YYBISON 30802
#define YYBISON_VERSION "3.8.2"
#define YYSKELETON_NAME "yacc.c"
#define YYPURE @purity@
#define YYPUSH @pushes@
#define YYPULL @pulls@
//@insert renames
//@insert prologue

#ifndef YY_NULLPTR
#if defined __cplusplus && __cplusplus >= 201103L
#define YY_NULLPTR nullptr
#elif defined __cplusplus
#define YY_NULLPTR 0
#else
#define YY_NULLPTR ((void *) 0)
#endif
#endif

//@if includes_header
#include @header_include@
//@else
//@include interface.h
//@end

/* The parser's own numbers for the symbols. */
enum yysymbol_kind_t {
//@insert symbol_kinds
};
typedef enum yysymbol_kind_t yysymbol_kind_t;
//@insert late_prologue
//@insert code

#include <stddef.h>
#if defined __STDC_VERSION__ && __STDC_VERSION__ >= 199901L
#include <stdint.h>
#endif
#ifndef YYMALLOC
#include <stdlib.h>
#define YYMALLOC malloc
#endif
#ifndef YYFREE
#include <stdlib.h>
#define YYFREE free
#endif

//@include types.c

//@include tables.c

//@include macros.c

//@include tracing.c
//@if record

//@include showing.c
//@end

/* Runs the %destructor of a symbol that is discarded. */
static void yydestruct(const char *yywhy, int yykind, YYSTYPE *yyvaluep@location_parameter@@more_parameters@)
{
    YY_USE_ALL;
    (void) yywhy;
    YY_SYMBOL_PRINT(yywhy, yykind, yyvaluep, yylocationp);
    switch (yykind) {
//@insert destructors
    default:
        break;
    }
}

//@include stacks.c
//@if lac

//@include correction.c
//@end
//@if messages

//@include messages.c
//@end
//@if !pure

/* The look-ahead token, and the number of syntax errors. */
int yychar;
YYSTYPE yylval;
//@if locations
YYLTYPE yylloc YYFIRST_LOCATION;
//@end
int yynerrs;
//@end
//@if push

//@include push.c
//@end

//@include yyparse.c
//@insert epilogue
//@insert last_section
