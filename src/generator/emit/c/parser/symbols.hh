//@ Symbols: a kind, a value and a location together.
//@if variant
    /* Calls `yyaction.run<T>()` with the type of a symbol's value, if it has one. */
    template <typename YYAction>
    static void yyby_type_(symbol_kind_type yykind, YYAction yyaction)
    {
        (void) yyaction;
        switch (yykind) {
//@insert typed_cases
        default:
            break;
        }
    }

    struct yymake_ { value_type &yyto; template <typename YYType> void run() { yyto.emplace<YYType>(); } };
    struct yydestroy_ { value_type &yyit; template <typename YYType> void run() { yyit.destroy<YYType>(); } };
    struct yymove_ { value_type &yyto, &yyfrom; template <typename YYType> void run() { yyto.move<YYType>(yyfrom); } };
    struct yycopy_ { value_type &yyto; const value_type &yyfrom; template <typename YYType> void run() { yyto.copy<YYType>(yyfrom); } };

//@end
    /* The symbol for what yylex has returned. */
    static symbol_kind_type yytranslate_(int yycode)
    {
//@insert translation
        return symbol_kind_type(yycode <= 0 ? 0 : yycode <= @highest_token@ ? @translated@ : 2);
    }

    /* The kind of a token, or of none. */
    struct by_kind {
        typedef token_kind_type kind_type;
        by_kind() : kind_(symbol_kind::@NO_SYMBOL@) {}
        by_kind(int yycode) : kind_(yytranslate_(yycode)) {}
        symbol_kind_type kind() const { return kind_; }
        symbol_kind_type type_get() const { return kind_; }
        symbol_kind_type kind_;
    };
    typedef by_kind by_type;

    /* It is a template so that values which cannot be copied are fine, as long as nothing copies a symbol. */
    template <typename YYBase>
    struct basic_symbol : YYBase {
        basic_symbol() : value() {}
//@if locations
        basic_symbol(int yycode, const location_type &yyat) : YYBase(yycode), value(), location(yyat) {}
//@else
        basic_symbol(int yycode) : YYBase(yycode), value() {}
//@end
#if YY_CPLUSPLUS >= 201103L
        basic_symbol(basic_symbol &&yyother) : YYBase(), value() { move(yyother); }
#endif
        basic_symbol(const basic_symbol &yyother) : YYBase(yyother), value()
        {
//@if variant
            yycopy_ yyaction = {value, yyother.value};
            yyby_type_(this->kind(), yyaction);
//@else
            value = yyother.value;
//@end
//@if locations
            location = yyother.location;
//@end
        }
        ~basic_symbol() { clear(); }

        bool empty() const { return this->kind() == symbol_kind::@NO_SYMBOL@; }

        void clear()
        {
//@if variant
            /* A variant's %destructor runs whenever it is destroyed, even after an action. */
            basic_symbol &yysym = *this;
            switch (int(yysym.kind())) {
//@insert destructors
            default:
                break;
            }
            yydestroy_ yyaction = {value};
            yyby_type_(this->kind(), yyaction);
//@end
            this->kind_ = symbol_kind::@NO_SYMBOL@;
        }

        /* Takes all of another symbol, which is then empty. This one must be empty before. */
        void move(basic_symbol &yyother)
        {
//@if variant
            yymove_ yyaction = {value, yyother.value};
            yyby_type_(yyother.kind(), yyaction);
//@else
            value = YY_MOVE(yyother.value);
//@end
//@if locations
            location = YY_MOVE(yyother.location);
//@end
            this->kind_ = yyother.kind_;
            yyother.kind_ = symbol_kind::@NO_SYMBOL@;
        }

#if @YY@DEBUG || @needs_names@
        @name_type@ name() const { return symbol_name(this->kind()); }
#endif

        value_type value;
//@if locations
        location_type location;
//@end

    private:
        basic_symbol &operator=(const basic_symbol &);
    };

    /* A token, as a scanner makes it. */
    struct symbol_type : basic_symbol<by_kind> {
        typedef basic_symbol<by_kind> super_type;
        symbol_type() {}
//@insert constructors
    };
//@insert makers
