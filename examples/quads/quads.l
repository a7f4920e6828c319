/* The tokens of nanoC, without characters and pointers. */
%option noyywrap nounput noinput yylineno
%{
#include <string.h>
#include "quads.tab.h"
#define WITH_TEXT(token) (yylval.text = strdup(yytext), token)
%}
%%
int                      return INT;
void                     return VOID;
if                       return IF;
else                     return ELSE;
for                      return FOR;
return                   return RETURN;
"&&"                     return AND;
"||"                     return OR;
[<>]=?|[=!]=             return WITH_TEXT(RELOP);
[0-9]+                   return WITH_TEXT(NUMBER);
[A-Za-z_][A-Za-z0-9_]*   return WITH_TEXT(NAME);
\"([^"\\\n]|\\.)*\"      return WITH_TEXT(STRING);
"//".*|[ \t\r\n]+        ;
.                        return (unsigned char) yytext[0];
