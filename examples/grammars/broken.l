/* The scanner for broken.y, with one mistake. */
%option noyywrap
%{
#include "broken.tab.h"
%}
%%
"if"        return IF;
"then"      return THEN;
"else"      return ELSE;
[a-z]+      return NAME;
"print"     return PRINT;
[ \t\n]+    ;
.           return (unsigned char) yytext[0];
