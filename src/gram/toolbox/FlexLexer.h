/* The classes of a scanner in C++, as gramkit supplies them.

   For several scanners in one program, include this once for each, with yyFlexLexer defined as
   the name of its class. The inner members have the names that flex gives them, so that either
   tool's scanners compile with either's header. */
#ifndef __FLEX_LEXER_H
#define __FLEX_LEXER_H

#include <iostream>

struct yy_buffer_state;
typedef int yy_state_type;

/* What every scanner can do. */
class FlexLexer {
public:
    virtual ~FlexLexer() {}

    /* The latest token, and its length. */
    const char *YYText() const { return yytext; }
    int YYLeng() const { return yyleng; }

    virtual void yy_switch_to_buffer(yy_buffer_state *) = 0;
    virtual yy_buffer_state *yy_create_buffer(std::istream *, int) = 0;
    virtual yy_buffer_state *yy_create_buffer(std::istream &, int) = 0;
    virtual void yy_delete_buffer(yy_buffer_state *) = 0;
    virtual void yyrestart(std::istream *) = 0;
    virtual void yyrestart(std::istream &) = 0;

    virtual int yylex() = 0;
    int yylex(std::istream &yy_in, std::ostream &yy_out) { switch_streams(yy_in, yy_out); return yylex(); }
    int yylex(std::istream *yy_in, std::ostream *yy_out = 0) { switch_streams(yy_in, yy_out); return yylex(); }

    virtual void switch_streams(std::istream *, std::ostream *) = 0;
    virtual void switch_streams(std::istream &, std::ostream &) = 0;

    /* With %option yylineno, the line that has been reached. */
    int lineno() const { return yylineno; }

    /* With %option debug, whether matches are traced. */
    int debug() const { return yy_flex_debug; }
    void set_debug(int yy_is_on) { yy_flex_debug = yy_is_on; }

protected:
    char *yytext;
    int yyleng, yylineno, yy_flex_debug;
};
#endif

#if defined yyFlexLexer || !defined yyFlexLexerOnce
#define yyFlexLexerOnce

/* One scanner. Its generated file defines these members. */
class yyFlexLexer : public FlexLexer {
public:
    yyFlexLexer(std::istream &, std::ostream &);
    yyFlexLexer(std::istream * = 0, std::ostream * = 0);
    virtual ~yyFlexLexer();

    void yy_switch_to_buffer(yy_buffer_state *);
    yy_buffer_state *yy_create_buffer(std::istream *, int);
    yy_buffer_state *yy_create_buffer(std::istream &, int);
    void yy_delete_buffer(yy_buffer_state *);
    void yyrestart(std::istream *);
    void yyrestart(std::istream &);
    void yypush_buffer_state(yy_buffer_state *);
    void yypop_buffer_state();

    virtual int yylex();
    virtual void switch_streams(std::istream &, std::ostream &);
    virtual void switch_streams(std::istream * = 0, std::ostream * = 0);
    virtual int yywrap();

protected:
    /* A subclass can take over reading, ECHO, and fatal errors. */
    virtual int LexerInput(char *, int);
    virtual void LexerOutput(const char *, int);
    virtual void LexerError(const char *);

    /* What actions use. */
    int yyinput();
    void yyunput(int, char *);
    void yy_flush_buffer(yy_buffer_state *);
    void yy_push_state(int);
    void yy_pop_state();
    int yy_top_state();
    std::istream yyin;
    std::ostream yyout;

    /* The rest is the scanner's own. */
    void yy_load_buffer_state();
    void yy_init_buffer(yy_buffer_state *, std::istream &);
    void yyensure_buffer_stack();
    int yy_get_next_buffer();
    yy_state_type yy_get_previous_state();
    yy_state_type yy_try_NUL_trans(yy_state_type);

    char yy_hold_char, *yy_c_buf_p, *yy_last_accepting_cpos, *yy_full_match;
    int yy_n_chars, yy_init, yy_start, yy_did_buffer_switch_on_eof;
    yy_buffer_state **yy_buffer_stack;
    size_t yy_buffer_stack_top, yy_buffer_stack_max;
    int *yy_start_stack, yy_start_stack_ptr, yy_start_stack_depth;
    yy_state_type yy_last_accepting_state, *yy_state_buf, *yy_state_ptr;
    int *yy_full_state, yy_full_lp, yy_lp, yy_looking_for_trail_begin;
    int yy_more_flag, yy_more_len, yy_more_offset, yy_prev_more_offset;

private:
    void ctor_common();
};
#endif
