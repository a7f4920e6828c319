    /* Room for a value of any symbol. It does not know which it holds; the symbol's kind tells that. */
    class value_type {
    public:
        typedef value_type self_type;
        value_type() {}
        template <typename YYType>
        value_type(const YYType &yyvalue) { emplace<YYType>(yyvalue); }

#if YY_CPLUSPLUS >= 201103L
        template <typename YYType, typename... YYArguments>
        YYType &emplace(YYArguments &&...yyarguments)
        {
            return *new (yyroom_.yybytes) YYType(std::forward<YYArguments>(yyarguments)...);
        }
#else
        template <typename YYType> YYType &emplace() { return *new (yyroom_.yybytes) YYType(); }
        template <typename YYType> YYType &emplace(const YYType &yyvalue) { return *new (yyroom_.yybytes) YYType(yyvalue); }
#endif
        template <typename YYType> YYType &build() { return emplace<YYType>(); }
        template <typename YYType> YYType &build(const YYType &yyvalue) { return emplace<YYType>(yyvalue); }

        template <typename YYType> YYType &as() { return *static_cast<YYType *>(yyaddress_()); }
        template <typename YYType> const YYType &as() const { return const_cast<value_type *>(this)->as<YYType>(); }

        template <typename YYType> void swap(value_type &yyother) { std::swap(as<YYType>(), yyother.as<YYType>()); }
        template <typename YYType> void copy(const value_type &yyother) { emplace<YYType>(yyother.as<YYType>()); }
        template <typename YYType> void destroy() { as<YYType>().~YYType(); }

        /* Takes the value of another, which is then empty. */
        template <typename YYType> void move(value_type &yyother)
        {
#if YY_CPLUSPLUS >= 201103L
            emplace<YYType>(std::move(yyother.as<YYType>()));
#else
            emplace<YYType>();
            swap<YYType>(yyother);
#endif
            yyother.destroy<YYType>();
        }

    private:
        value_type(const value_type &);
        value_type &operator=(const value_type &);
        void *yyaddress_() { return yyroom_.yybytes; }

        union yysizes {
//@insert sizes
        };
        union {
            long double yyalignment;
            char yybytes[sizeof(yysizes)];
        } yyroom_;
    };
