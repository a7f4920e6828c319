//@insert top
/* A scanner that gramkit made from @source@. Edit that file, not this one.

   In order: the interface, the scanner's variables, your definitions, the automaton as tables,
   yylex with the automaton as code and your actions, the functions behind them, and your last
   section. */
//@insert renames

//@include interface.h

//@include state.c

//@include macros.c

//@insert prologue

/* The start conditions. */
//@insert conditions

#ifdef _WIN32
#include <io.h>
#elif !defined YY_NO_UNISTD_H && @unistd@
#include <unistd.h>
#endif

//@include defaults.c

//@include late_interface.h

//@insert tables

//@include yylex.c

//@include matching.c

//@include reading.c

//@include buffers.c
//@include conditions.c

//@if class
//@include class.cc
//@else
//@include lifetime.c
//@end

/* The memory of the scanner comes from these. */
//@if yyalloc
void *yyalloc(yy_size_t yy_size@last_parameter@) { YY_NO_SCANNER return malloc(yy_size); }
//@end
//@if yyrealloc
void *yyrealloc(void *yy_old, yy_size_t yy_size@last_parameter@) { YY_NO_SCANNER return realloc(yy_old, yy_size); }
//@end
//@if yyfree
void yyfree(void *yy_old@last_parameter@) { YY_NO_SCANNER free(yy_old); }
//@end
//@if main

int main(void)
{
//@if reentrant
    yyscan_t yyscanner;
    yylex_init(&yyscanner);
    yylex(yyscanner);
    yylex_destroy(yyscanner);
//@else
    yylex();
//@end
    return 0;
}
//@end

//@insert epilogue
