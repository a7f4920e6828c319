/* A parser that gramkit made from @source@. Edit that file, not this one.

   In order: your first definitions, the class, the rest of your definitions, the tables, tracing
   and messages, `parse` with your actions, and your last section. */
//@insert top
//@insert renames
//@insert prologue

//@if includes_header
#include @header_include@
//@else
//@include class.hh
//@end
//@insert late_prologue
//@insert code

//@include tables.c

/* What an action can use. */
#define yyerrok (yyerrstatus_ = 0)
#define yyclearin (yyla.clear())
#define YYACCEPT goto yyacceptlab
#define YYABORT goto yyabortlab
#define YYERROR goto yyerrorlab
#define YYRECOVERING() (!!yyerrstatus_)

#ifndef YY_EXCEPTIONS
#if defined __GNUC__ && !defined __EXCEPTIONS
#define YY_EXCEPTIONS 0
#else
#define YY_EXCEPTIONS 1
#endif
#endif

#if @YY@DEBUG || @needs_names@
//@include names.c
#endif

#if @YY@DEBUG
/* The line of each rule. */
//@insert lines
#define YYIS_TRACING YYRARELY(yydebug_)
#define YYCDEBUG for (bool yyonce = YYIS_TRACING; yyonce; yyonce = false) *yycdebug_
#define YYTRACED_NAME(yykind) symbol_name(symbol_kind_type(yykind))
#define YY_SYMBOL_PRINT(yytitle, yysymbol) \
    do { \
        if (YYIS_TRACING) { \
            *yycdebug_ << yytitle << ' '; \
            yy_print_(*yycdebug_, yysymbol); \
            *yycdebug_ << '\n'; \
        } \
    } while (0)
#define YY_STACK_PRINT \
    do { \
        if (!YYIS_TRACING) \
            break; \
        *yycdebug_ << "Stack now"; \
        for (int yyat = yystack_.size(); yyat-- > 0;) \
            *yycdebug_ << ' ' << yystack_[yyat].state; \
        *yycdebug_ << '\n'; \
    } while (0)
#else
#define YYIS_TRACING false
#define YYCDEBUG while (false) std::cerr
#define YYTRACED_NAME(yykind) (yykind)
#define YY_SYMBOL_PRINT(yytitle, yysymbol) ((void) (yysymbol))
#define YY_STACK_PRINT ((void) 0)
#endif
//@if record

//@include showing.c
//@end

@namespace_open@

@class@::@class@(@renamed_parameters@) :
#if @YY@DEBUG
    yydebug_(0), yycdebug_(&std::cerr),
#endif
    yystack_()@initializers@
{}

@class@::~@class@() {}

void @class@::stack_type::grow()
{
    std::size_t yycount = std::size_t(size()), yyroom = 2 * yycount + 64;
    stack_symbol_type *yymoved = new stack_symbol_type[yyroom];
    for (std::size_t yyat = 0; yyat < yycount; ++yyat) {
        yymoved[yyat].move(yyfirst_[yyat]);
        yymoved[yyat].state = yyfirst_[yyat].state;
    }
    delete[] yyfirst_;
    yyfirst_ = yymoved;
    yynext_ = yymoved + yycount;
    yyend_ = yymoved + yyroom;
}

void @class@::error(const syntax_error &yyerror_)
{
    error(@thrown_location@yyerror_.what());
}

/* Runs the %destructor of a symbol that is discarded. */
template <typename YYBase>
void @class@::yy_destroy_(const char *yywhy, basic_symbol<YYBase> &yysym) const
{
    if (yywhy)
        YY_SYMBOL_PRINT(yywhy, yysym);
    switch (int(yysym.kind())) {
//@if !variant
//@insert destructors
//@end
    default:
        break;
    }
}

#if @YY@DEBUG || @needs_names@
@name_type@ @class@::symbol_name(symbol_kind_type yykind)
{
//@if verbose
    return yykind < YYNTOKENS ? YYSHOWN(yykind) : YYNAME(yykind);
//@else
    return YYNAME(yykind);
//@end
}
#endif

#if @YY@DEBUG
template <typename YYBase>
void @class@::yy_print_(std::ostream &yyo, const basic_symbol<YYBase> &yysym) const
{
    std::ostream &yyoutput = yyo;
    if (yysym.empty()) {
        yyoutput << "empty symbol";
        return;
    }
    yyo << (yysym.kind() < YYNTOKENS ? "token " : "nterm ") << yysym.name() << " (";
//@if locations
    yyo << yysym.location << ": ";
//@end
    switch (int(yysym.kind())) {
//@insert printers
    default:
        break;
    }
    yyo << ')';
}
#endif
//@if lac

/* Look-ahead correction: tries the reductions for a token on the states alone, before any action
   runs. Returns whether the token can then be shifted. */
bool @class@::yy_lac_check_(int yytoken) const
{
    std::vector<int> &yytrial = yytrial_; /* The states that the trial has pushed. */
    int yydropped = 0;                    /* Those that it has taken off the real stack. */
    yytrial.clear();
    YYCDEBUG << "LAC: checking lookahead " << YYTRACED_NAME(yytoken) << ':';
    for (;;) {
        int yystate = yytrial.empty() ? yystack_[yydropped].state : yytrial.back();
        int yyaction = YYACTION(yystate, yytoken);
        if (yyaction > 0)
            YYCDEBUG << " S" << yyaction << '\n';
        if (yyaction == 0)
            YYCDEBUG << " Err\n";
        if (yyaction >= 0)
            return yyaction > 0;
        for (int yylength = yyr2[-yyaction]; yylength > 0; --yylength)
            yytrial.empty() ? (void) ++yydropped : yytrial.pop_back();
        yystate = YYGOTO(yytrial.empty() ? yystack_[yydropped].state : yytrial.back(), -yyaction);
        if (YYIS_CHAIN(yystate))
            yystate = YYSTATE_AT(YYCHAIN(yystate), YYIS_TRACING ? 0 : YYLINK_FOR(YYCHAIN(yystate), yytoken));
        yytrial.push_back(yystate);
        YYCDEBUG << " R" << -yyaction - 1 << " G" << yytrial.back();
    }
}

#define YYLAC_DISCARD(yywhy) \
    do { \
        if (yyis_checked) \
            YYCDEBUG << "LAC: initial context discarded due to " yywhy "\n"; \
        yyis_checked = false; \
    } while (0)
//@end
//@if messages

int @class@::context::expected_tokens(symbol_kind_type yylist[], int yymost) const
{
    int yycount = 0;
    for (int yytoken = 0; yytoken < YYNTOKENS; ++yytoken) {
//@if lac
        if (yytoken == YYSYMBOL_OF_ERROR || yytoken == YYSYMBOL_OF_UNKNOWN || !yyparser_.yy_lac_check_(yytoken))
//@else
        int yystate = yyparser_.yystack_[0].state;
        if (yytoken == YYSYMBOL_OF_ERROR || !YYIS_LISTED(yystate, yytoken) || !YYLISTED(yystate, yytoken))
//@end
            continue;
        if (yylist && yycount == yymost)
            return 0;
        if (yylist)
            yylist[yycount] = symbol_kind_type(yytoken);
        ++yycount;
    }
    if (yylist && yycount == 0 && yymost > 0)
        yylist[0] = symbol_kind::@NO_SYMBOL@;
    return yycount;
}
//@end
//@if messages && !custom

//@include formats.c

std::string @class@::yysyntax_error_(const context &yyctx) const
{
    symbol_kind_type yykinds[1 + YYMOST_EXPECTED] = {yyctx.token()};
    int yycount = yyctx.lookahead().empty() ? 0 : 1 + yyctx.expected_tokens(yykinds + 1, YYMOST_EXPECTED);
    int yyat = 0;
    std::string yymessage;
    for (const char *yyformat = yyformat_for(yycount); *yyformat; ++yyformat)
        if (yyformat[0] == '%' && yyformat[1] == 's' && yyat < yycount) {
            yymessage += symbol_name(yykinds[yyat++]);
            ++yyformat;
        } else
            yymessage += *yyformat;
    return yymessage;
}
//@end

//@include parse.cc

@namespace_close@
//@insert last_section
