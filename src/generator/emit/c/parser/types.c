/* Types and macros that the manual leaves out, but that grammars use. */
#ifndef YYSIZE_T
#define YYSIZE_T size_t
#endif
#ifndef YYPTRDIFF_T
#define YYPTRDIFF_T ptrdiff_t
#define YYPTRDIFF_MAXIMUM YY_CAST(ptrdiff_t, ~YY_CAST(size_t, 0) / 2)
#endif
#define YYSIZE_MAXIMUM YYPTRDIFF_MAXIMUM
#define YYSIZEOF(yywhat) YY_CAST(YYPTRDIFF_T, sizeof(yywhat))
#define YYSTACK_ALLOC YYMALLOC
#define YYSTACK_FREE YYFREE
#define YY_ACCESSING_SYMBOL(yyof) YY_CAST(yysymbol_kind_t, yystos[yyof])
typedef signed char yytype_int8;
typedef unsigned char yytype_uint8;
typedef short yytype_int16;
typedef unsigned short yytype_uint16;
typedef int yy_state_fast_t;
