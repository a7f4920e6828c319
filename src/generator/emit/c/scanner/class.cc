//@ The members of yyFlexLexer that a scanner in C has no counterpart for.
yyFlexLexer::yyFlexLexer(std::istream *yy_in, std::ostream *yy_out)
    : yyin((yy_in ? *yy_in : std::cin).rdbuf()), yyout((yy_out ? *yy_out : std::cout).rdbuf())
{
    ctor_common();
}

yyFlexLexer::yyFlexLexer(std::istream &yy_in, std::ostream &yy_out) : yyin(yy_in.rdbuf()), yyout(yy_out.rdbuf())
{
    ctor_common();
}

void yyFlexLexer::ctor_common()
{
    yylineno = 1;
    yyleng = yy_flex_debug = yy_init = yy_start = yy_n_chars = yy_did_buffer_switch_on_eof = 0;
    yy_start_stack_ptr = yy_start_stack_depth = yy_more_flag = yy_more_len = yy_trail_size = 0;
    yy_start_stack = yy_trail = NULL;
    yy_buffer_stack = NULL;
    yy_buffer_stack_top = yy_buffer_stack_max = 0;
    yy_load_buffer_state();
    yytext = yy_c_buf_p;
}

yyFlexLexer::~yyFlexLexer()
{
    while (YY_CURRENT_BUFFER)
        yypop_buffer_state();
    yyfree(yy_buffer_stack);
    yyfree(yy_start_stack);
    yyfree(yy_trail);
}

void yyFlexLexer::switch_streams(std::istream &yy_in, std::ostream &yy_out)
{
    yy_delete_buffer(YY_CURRENT_BUFFER);
    yy_switch_to_buffer(yy_create_buffer(yy_in, YY_BUF_SIZE));
    yyout.rdbuf(yy_out.rdbuf());
}

/* A null pointer keeps the stream that is in use. */
void yyFlexLexer::switch_streams(std::istream *yy_in, std::ostream *yy_out)
{
    switch_streams(yy_in ? *yy_in : yyin, yy_out ? *yy_out : yyout);
}

void yyFlexLexer::yyrestart(std::istream *yy_in)
{
    yyrestart(yy_in ? *yy_in : yyin);
}

YY_BUFFER_STATE yyFlexLexer::yy_create_buffer(std::istream *yy_in, int yy_size)
{
    return yy_create_buffer(*yy_in, yy_size);
}

int yyFlexLexer::LexerInput(char *yy_to, int yy_most)
{
    if (yyin.eof() || yyin.fail())
        return 0;
#if defined YY_INTERACTIVE || @is_interactive@
    yy_most = 1;
#endif
    yyin.read(yy_to, yy_most);
    return yyin.bad() ? -1 : (int) yyin.gcount();
}

void yyFlexLexer::LexerOutput(const char *yy_text, int yy_length)
{
    yyout.write(yy_text, yy_length);
}

void yyFlexLexer::LexerError(const char *yy_message)
{
    std::cerr << yy_message << std::endl;
    exit(YY_EXIT_FAILURE);
}
//@if !yywrap

int yyFlexLexer::yywrap()
{
    return 1;
}
//@end
//@if subclass

int yyFlexLexer::yylex()
{
    LexerError("yyFlexLexer::yylex invoked but %option yyclass used");
    return 0;
}
//@end
