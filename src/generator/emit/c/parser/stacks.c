#ifndef YYINITDEPTH
#define YYINITDEPTH 200
#endif
#ifndef YYMAXDEPTH
#define YYMAXDEPTH 10000
#endif

/* A yyoverflow of yours gets the type that bison would give it. */
#ifdef yyoverflow
typedef @least_state_type@ yy_state_t;
#else
typedef @state_type@ yy_state_t;
#endif

/* The stacks of a parse, which grow in step. Each begins in its array here, and moves when that is full.
   Another parser in the program may have other types, so in C++ it must not share this name. */
//@if push
#define yystacks @name@pstate_stacks
//@else
#ifdef __cplusplus
namespace {
#endif
//@end
struct yystacks {
    YYPTRDIFF_T yysize;
    yy_state_t *yystates, yyfirst_states[YYINITDEPTH];
    YYSTYPE *yyvalues; /* Declared apart, as YYSTYPE may be a macro for `char *`. */
    YYSTYPE yyfirst_values[YYINITDEPTH];
//@if locations
    YYLTYPE *yyplaces;
    YYLTYPE yyfirst_places[YYINITDEPTH];
//@end
};
//@if !push
#ifdef __cplusplus
}
#endif
//@end

/* In C++, a value or a location may be of a class that needs its constructor. */
//@if locations
#if defined __cplusplus && !(defined @YY@STYPE_IS_TRIVIAL && defined YYHAS_PLAIN_LOCATIONS)
//@else
#if defined __cplusplus && !defined @YY@STYPE_IS_TRIVIAL
//@end
#define YYNEW(yytype, yycount) new yytype[yycount]
#define YYDELETE(yyarray) delete[] yyarray
#else
#define YYNEW(yytype, yycount) YY_CAST(yytype *, YYMALLOC(YY_CAST(size_t, yycount) * sizeof(yytype)))
#define YYDELETE(yyarray) YYFREE(yyarray)
#endif

static void yystart_stacks(struct yystacks *yyall)
{
    yyall->yysize = YYINITDEPTH;
    yyall->yystates = yyall->yyfirst_states;
    yyall->yyvalues = yyall->yyfirst_values;
//@if locations
    yyall->yyplaces = yyall->yyfirst_places;
//@end
}

#ifdef yyoverflow
#define yyfree_stacks(yyall) ((void) 0)
#else
static void yyfree_stacks(struct yystacks *yyall)
{
    if (yyall->yystates != yyall->yyfirst_states)
        YYDELETE(yyall->yystates);
    if (yyall->yyvalues != yyall->yyfirst_values)
        YYDELETE(yyall->yyvalues);
//@if locations
    if (yyall->yyplaces != yyall->yyfirst_places)
        YYDELETE(yyall->yyplaces);
//@end
}

#define YYMOVE_STACK(yytype, yystack, yyfirst) \
    do { \
        yytype *yymoved = YYNEW(yytype, yysize); \
        YYPTRDIFF_T yyat; \
        if (!yymoved) \
            return 0; \
        for (yyat = 0; yyat < yyall->yysize; ++yyat) \
            yymoved[yyat] = yyall->yystack[yyat]; \
        if (yyall->yystack != yyall->yyfirst) \
            YYDELETE(yyall->yystack); \
        yyall->yystack = yymoved; \
    } while (0)

/* Doubles the stacks, which are full. Returns 0 if they may not grow, or cannot. */
static int yygrow_stacks(struct yystacks *yyall@more_parameters@)
{
    YYPTRDIFF_T yysize = yyall->yysize < YYMAXDEPTH / 2 ? 2 * yyall->yysize : YYMAXDEPTH;
    @use_parameters@;
    if (yysize <= yyall->yysize)
        return 0;
    YYMOVE_STACK(yy_state_t, yystates, yyfirst_states);
    YYMOVE_STACK(YYSTYPE, yyvalues, yyfirst_values);
//@if locations
    YYMOVE_STACK(YYLTYPE, yyplaces, yyfirst_places);
//@end
    yyall->yysize = yysize;
    return 1;
}
#endif
