//@ The names of the symbols, for C and C++.
//@if plain_names
//@if translates
#ifndef N_
#define N_(yytext) yytext
#endif
//@end
static const char *const yyplain_name[] YYUNUSED = {
//@insert plain_names
};
//@if translates
//@insert translatable
#define YYNAME(yykind) (yytranslatable[yykind] ? _(yyplain_name[yykind]) : yyplain_name[yykind])
//@else
#define YYNAME(yykind) yyplain_name[yykind]
//@end
#define YYSHOWN(yykind) YYNAME(yykind)
//@else
static const char *const yytname[] YYUNUSED = {
//@insert names
    0
};
#define YYNAME(yykind) yytname[yykind]
//@if verbose && class
/* A message leaves out the quotes of an alias, unless that could be misread. */
static const char *const yyshown[] = {
//@insert shown_names
};
#define YYSHOWN(yykind) yyshown[yykind]
//@end
//@end
