%option yylineno
%{
#include <stdlib.h>
#include "calc.tab.h"
%}
%%
[0-9]+("."[0-9]+)?  { yylval = atof(yytext); return NUMBER; }
[ \t\r]+            ;
.|\n                return (unsigned char) yytext[0];
