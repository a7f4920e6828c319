//@ The class of a parser in C++. It is in the header, or else a part of the parser's file.
//@insert requires

#include <cstdlib>
#include <iostream>
#include <new>
//@when record #include <sstream>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>
//@if asserts
#include <cassert>
#include <typeinfo>
//@end
//@if location_file
#include @location_include@
//@end

#ifndef YY_CPLUSPLUS
#define YY_CPLUSPLUS __cplusplus
#endif
#ifndef YY_MOVE
#if YY_CPLUSPLUS >= 201103L
#define YY_MOVE std::move
#else
#define YY_MOVE
#endif
#endif
#ifndef YY_NULLPTR
#if YY_CPLUSPLUS >= 201103L
#define YY_NULLPTR nullptr
#else
#define YY_NULLPTR 0
#endif
#endif

//@include debug.h
//@if inline_locations

//@include location.hh
//@end

@namespace_open@

class @class@ {
public:
//@if variant
//@include variant.hh
//@else
#ifdef @YY@STYPE
    typedef @YY@STYPE value_type;
#else
//@if union
    union value_type {
//@insert members
    };
//@else
    typedef @value_type@ value_type;
//@end
#endif
//@end
    typedef value_type semantic_type;
//@if locations && location_type
    typedef @location_type@ location_type;
//@end
//@if locations && !location_type
    typedef location location_type;
//@end

    /* A scanner or an action can throw this. The parser reports it, and recovers. */
    struct syntax_error : std::runtime_error {
//@if locations
        syntax_error(const location_type &yyat, const std::string &yywhat) : std::runtime_error(yywhat), location(yyat) {}
#if YY_CPLUSPLUS < 201103L
        ~syntax_error() throw() {}
#endif
        location_type location;
//@else
        syntax_error(const std::string &yywhat) : std::runtime_error(yywhat) {}
//@end
    };

    /* What yylex returns. */
    struct token {
        enum token_kind_type {
//@insert tokens
        };
        typedef token_kind_type yytokentype;
    };
    typedef token::token_kind_type token_kind_type;
    typedef token_kind_type token_type;

    /* The parser's own numbers for the symbols. */
    struct symbol_kind {
        enum symbol_kind_type {
            YYNTOKENS = @token_count@,
//@insert symbol_kinds
        };
    };
    typedef symbol_kind::symbol_kind_type symbol_kind_type;
    static const symbol_kind_type YYNTOKENS = symbol_kind::YYNTOKENS;

#if @YY@DEBUG || @needs_names@
    static @name_type@ symbol_name(symbol_kind_type yykind);
#endif

//@include symbols.hh

    @class@(@parse_parameters@);
    virtual ~@class@();

    /* Both return 0 if the input is accepted. */
    virtual int parse();
    int operator()() { return parse(); }

    /* The grammar's file defines the first of these. */
    virtual void error(@error_location@const std::string &yymessage);
    void error(const syntax_error &yyerror_);

#if @YY@DEBUG
    typedef int debug_level_type;
    std::ostream &debug_stream() const { return *yycdebug_; }
    void set_debug_stream(std::ostream &yyo) { yycdebug_ = &yyo; }
    debug_level_type debug_level() const { return yydebug_; }
    void set_debug_level(debug_level_type yylevel) { yydebug_ = yylevel; }
#endif
//@if messages

    /* Where a syntax error has been found. */
    class context {
    public:
        context(const @class@ &yyparser, const symbol_type &yyla) : yyparser_(yyparser), yyla_(yyla) {}
        const symbol_type &lookahead() const { return yyla_; }
        symbol_kind_type token() const { return yyla_.kind(); }
//@if locations
        const location_type &location() const { return yyla_.location; }
//@end
        /* Lists the tokens that could have come, and returns their number, or 0 if there are
           more than yymost. With no list, it only counts them. */
        int expected_tokens(symbol_kind_type yylist[], int yymost) const;

    private:
        const @class@ &yyparser_;
        const symbol_type &yyla_;
    };
//@end

private:
    @class@(const @class@ &);
    @class@ &operator=(const @class@ &);

    struct stack_symbol_type : symbol_type {
        int state;
    };

    /* Index 0 is the top. An entry is used again after it has been popped. */
    class stack_type {
    public:
        stack_type() : yyfirst_(YY_NULLPTR), yynext_(YY_NULLPTR), yyend_(YY_NULLPTR) {}
        ~stack_type()
        {
            pop(size());
            delete[] yyfirst_;
        }
        int size() const { return int(yynext_ - yyfirst_); }
        stack_symbol_type &operator[](int yydepth) const { return yynext_[-1 - yydepth]; }
        void push(int yystate, symbol_type &yysymbol)
        {
            if (yynext_ == yyend_)
                grow();
            yynext_->move(yysymbol);
            yynext_++->state = yystate;
        }
        void pop(int yycount)
        {
//@if variant
            while (yycount-- > 0)
                (--yynext_)->clear();
//@else
            yynext_ -= yycount;
//@end
        }

        /* The symbols of a rule, from 1. */
        struct slice {
            const stack_type &yystack;
            int yylength;
            const stack_symbol_type &operator[](int yyat) const { return yystack[yylength - yyat]; }
        };

    private:
        void grow();
        stack_symbol_type *yyfirst_, *yynext_, *yyend_;
    };

//@if custom
    /* The grammar's file defines this. */
    void report_syntax_error(const context &yyctx) const;
//@end
//@if messages && !custom
    virtual std::string yysyntax_error_(const context &yyctx) const;
//@end
//@if lac
    bool yy_lac_check_(int yytoken) const;
    mutable std::vector<int> yytrial_;
//@end
    template <typename YYBase> void yy_destroy_(const char *yywhy, basic_symbol<YYBase> &yysym) const;
    //@when record void yyrecord_value_(const char *yyevent, int yyview, const symbol_type &yysym) const;
#if @YY@DEBUG
    template <typename YYBase> void yy_print_(std::ostream &yyo, const basic_symbol<YYBase> &yysym) const;
    int yydebug_;
    std::ostream *yycdebug_;
#endif
    stack_type yystack_;
//@insert parameter_members
};

@namespace_close@
//@insert provides
