%option noyywrap nounput noinput never-interactive 8bit
%{
#include "json.tab.h"
%}
%%
[][{}:,] return yytext[0];
"true" return TRUE;
"false" return FALSE;
"null" return NIL;
-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]+)? return NUMBER;
\"([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*\" { yylval.string_bytes = yyleng; return STRING; }
[ \t\r\n]+ ;
. return YYUNDEF;
