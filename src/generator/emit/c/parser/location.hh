//@ The classes `position` and `location`.
@namespace_open@

/* A point in a file. */
class position {
public:
    typedef @filename_type@ filename_type;
    typedef int counter_type;

    explicit position(filename_type *yyfile = 0, counter_type yyline = 1, counter_type yyin_line = 1)
        : filename(yyfile), line(yyline), column(yyin_line) {}

    void initialize(filename_type *yyfile = 0, counter_type yyline = 1, counter_type yyin_line = 1)
    {
        *this = position(yyfile, yyline, yyin_line);
    }

    /* Moves on by some lines, to the start of one. */
    void lines(counter_type yycount = 1)
    {
        if (yycount) {
            column = 1;
            line = line + yycount > 1 ? line + yycount : 1;
        }
    }

    void columns(counter_type yycount = 1) { column = column + yycount > 1 ? column + yycount : 1; }

    filename_type *filename;
    counter_type line, column;
};

inline position &operator+=(position &yyat, position::counter_type yywidth) { yyat.columns(yywidth); return yyat; }
inline position &operator-=(position &yyat, position::counter_type yywidth) { return yyat += -yywidth; }
inline position operator+(position yyat, position::counter_type yywidth) { return yyat += yywidth; }
inline position operator-(position yyat, position::counter_type yywidth) { return yyat -= yywidth; }

template <typename YYChar>
std::basic_ostream<YYChar> &operator<<(std::basic_ostream<YYChar> &yyo, const position &yyat)
{
    if (yyat.filename)
        yyo << *yyat.filename << ':';
    return yyo << yyat.line << '.' << yyat.column;
}

/* The text from one point up to another. */
class location {
public:
    typedef position::filename_type filename_type;
    typedef position::counter_type counter_type;

    location(const position &yybegin, const position &yyend) : begin(yybegin), end(yyend) {}
    explicit location(const position &yyat = position()) : begin(yyat), end(yyat) {}
    explicit location(filename_type *yyfile, counter_type yyline = 1, counter_type yyin_line = 1)
        : begin(yyfile, yyline, yyin_line), end(begin) {}

    void initialize(filename_type *yyfile = 0, counter_type yyline = 1, counter_type yyin_line = 1)
    {
        end = begin = position(yyfile, yyline, yyin_line);
    }

    /* Moves the beginning to the end. The next two move only the end. */
    void step() { begin = end; }
    void columns(counter_type yycount = 1) { end.columns(yycount); }
    void lines(counter_type yycount = 1) { end.lines(yycount); }

    position begin, end;
};

inline location &operator+=(location &yyat, const location &yylast) { yyat.end = yylast.end; return yyat; }
inline location &operator+=(location &yyat, location::counter_type yywidth) { yyat.columns(yywidth); return yyat; }
inline location &operator-=(location &yyat, location::counter_type yywidth) { return yyat += -yywidth; }
inline location operator+(location yyat, const location &yylast) { return yyat += yylast; }
inline location operator+(location yyat, location::counter_type yywidth) { return yyat += yywidth; }
inline location operator-(location yyat, location::counter_type yywidth) { return yyat -= yywidth; }

/* As in 1.5-9, or 1.5-2.3. The end omits a file or a line that the beginning has too. */
template <typename YYChar>
std::basic_ostream<YYChar> &operator<<(std::basic_ostream<YYChar> &yyo, const location &yyat)
{
    location::counter_type yylast = yyat.end.column > 0 ? yyat.end.column - 1 : 0;
    yyo << yyat.begin;
    if (yyat.end.filename && (!yyat.begin.filename || *yyat.begin.filename != *yyat.end.filename))
        yyo << '-' << *yyat.end.filename << ':' << yyat.end.line << '.' << yylast;
    else if (yyat.begin.line < yyat.end.line)
        yyo << '-' << yyat.end.line << '.' << yylast;
    else if (yyat.begin.column < yylast)
        yyo << '-' << yylast;
    return yyo;
}

@namespace_close@
