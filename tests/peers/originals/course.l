/* A scanner as courses have them. */
%option noyywrap yylineno
%{
#include "g.tab.h"
static int depth = 0; /* it's nested */
%}
DIGIT    [0-9]
NAME     [A-Za-z_][A-Za-z0-9_]*
%x COMMENT
%%
"if"|"while"       { return KEYWORD; }
{DIGIT}+("."{DIGIT}{1,6})?  { yylval.n = atof(yytext); return NUM; }
{NAME}             {
                       yylval.s = strdup(yytext);
                       return ID;
                   }
\"([^"\\\n]|\\.)*\"  return STRING;
"/*"               { depth = 1; BEGIN(COMMENT); }
<COMMENT>"*/"      { if (--depth == 0) BEGIN(INITIAL); }
<COMMENT>.|\n      ;
[-+*/=();]         return yytext[0];
[ \t\n]+           /* nothing */
.                  { printf("bad '%c'\n", *yytext); putchar('}'); }
%%
int main(void) { return yylex(); }
