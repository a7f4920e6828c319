%{
#include <stdlib.h>
#include "calc.tab.h"
%}
%option noyywrap
DIGIT   [0-9]
%%
{DIGIT}+    { yylval = atoi(yytext); return NUM; }
[+*()]      return yytext[0];
[ \t\n]+    ;
.           fprintf(stderr, "stray %s\n", yytext);
