/* What a scanner or a parser may leave to other files. A definition of the user's wins over these. */
#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#endif

#ifdef _MSC_VER
/* This compiler has no weak functions, but its linker can take one name for another that is missing. */
#pragma comment(linker, "/alternatename:yywrap=yy_usual_wrap /alternatename:yyerror=yy_usual_error")
#ifdef __cplusplus
extern "C" {
#endif
int yy_usual_wrap(void) { return 1; }
int yy_usual_error(const char *message) { return 0; }
#ifdef __cplusplus
}
#endif
#else
#ifdef __MINGW32__
/* Its linker does not find weak definitions. It is told to take the first of two instead, and this file is last. */
#define WEAK
#else
#define WEAK __attribute__((__weak__))
#endif
#ifdef __cplusplus
WEAK void yyerror(const char *) {}
WEAK void yyerror(char *) {}
extern "C"
#else
WEAK int yyerror(const char *message) { return 0; }
#endif
WEAK int yywrap(void) { return 1; }
/* For the `main` of a scanner that is run without its parser. */
WEAK int yyparse(void) { return 1; }
#endif

#ifdef _WIN32
/* The program must get the input's own bytes, as it does elsewhere, with no CR left out. This runs before main. */
static void yy_use_bytes(void)
{
    _setmode(0, _O_BINARY);
    _setmode(1, _O_BINARY);
}
#ifdef _MSC_VER
#pragma section(".CRT$XCU", read)
__declspec(allocate(".CRT$XCU")) void (*yy_at_start)(void) = yy_use_bytes;
#else
static void __attribute__((__constructor__)) yy_at_start(void) { yy_use_bytes(); }
#endif
#endif
