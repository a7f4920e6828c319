/* A pattern, then its action in C. The longest match wins, then the first rule. */
%option noyywrap noinput nounput yylineno

%{
#include <stdlib.h>
#include <string.h>
#include "NAME.tab.h"
%}

DIGIT   [0-9]
LETTER  [A-Za-z_]

%%

print                         { return PRINT; }
{LETTER}({LETTER}|{DIGIT})*   { yylval.name = strdup(yytext); return ID; }
{DIGIT}+("."{DIGIT}+)?        { yylval.number = atof(yytext); return NUMBER; }
[ \t\r\n]+                    ;
#.*                           ;
.                             { return (unsigned char) yytext[0]; }
