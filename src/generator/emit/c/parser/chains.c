/* A chain is a run of states, each of which by default leads to the next through a rule like `a: b` that
   does nothing. The parser goes straight to the link that has something else to do with the look-ahead.
   Where a chain begins, yygoto has YYNSTATES plus its place in yychains. That has the start of its
   row in yystop, its first link that needs a look-ahead, its last link, and the state of each link. */
typedef @chain_type@ yy_chain_t;
//@insert chains
#define YYIS_CHAIN(yyto) ((yyto) >= YYNSTATES)
#define YYCHAIN(yyto) (yychains + ((yyto) - YYNSTATES))
#define YYREADING_LINK(yyof) (yyof)[1]
#define YYLINK_FOR(yyof, yyon) (yystop_check[(yyof)[0] + (yyon)] == (yyon) ? yystop[(yyof)[0] + (yyon)] : (yyof)[2])
#define YYSTATE_AT(yyof, yylink) (yyof)[3 + (yylink)]
#define YYFIRST_STATE(yyto) (YYIS_CHAIN(yyto) ? YYSTATE_AT(YYCHAIN(yyto), 0) : (yyto))
