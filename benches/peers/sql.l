/* A reentrant scanner for an SQL-like language. inputs/sql.py adds a rule for each keyword. */
%option reentrant bison-bridge bison-locations noyywrap nounput noinput never-interactive caseless
%option extra-type="struct Query *"
%x QUOTED
%{
#include "sql.tab.h"

#define YY_USER_ACTION *yylloc = yyextra->offset; yyextra->offset += yyleng;
%}
%%
@KEYWORDS@
[a-z_][a-z0-9_]*  { yylval->text = copy(yyextra, yytext, yyleng); return NAME; }
[0-9]+            { yylval->number = atoi(yytext); return NUMBER; }
'                 BEGIN(QUOTED);
<QUOTED>([^']|'')* ;
<QUOTED>'         { BEGIN(INITIAL); return STRING; }
"<="|">="|"<>"|[<>] { yylval->number = yytext[0]; return RELATION; }
"--".*            ;
[ \t\n]+          ;
.                 return yytext[0];
