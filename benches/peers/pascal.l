/* A scanner as a course would have it: caseless keywords, line numbers and columns, start conditions
   for comments and strings, and a table of names. */
%option noyywrap nounput noinput yylineno caseless
%x COMMENT QUOTED
%{
#include <stdlib.h>
#include <string.h>
#include "pascal.tab.h"

int intern(const char *text);
static int column = 1, length;
static char string[256];

#define YY_USER_ACTION \
    yylloc.first_line = yylloc.last_line = yylineno; \
    yylloc.first_column = column; \
    yylloc.last_column = column += yyleng;
%}
DIGIT  [0-9]
LETTER [a-z_]
%%
and       return AND;
array     return ARRAY;
begin     return BEGIN_;
div       return DIV;
do        return DO;
else      return ELSE;
end       return END;
for       return FOR;
function  return FUNCTION;
if        return IF;
integer   return INTEGER;
mod       return MOD;
not       return NOT;
of        return OF;
or        return OR;
procedure return PROCEDURE;
program   return PROGRAM;
real      return REAL;
then      return THEN;
to        return TO;
var       return VAR;
while     return WHILE;
":="      return ASSIGN;
".."      return DOTS;
"<="|">="|"<>"|[<>=]        { yylval.number = yytext[0] + yytext[1]; return RELATION; }
{LETTER}({LETTER}|{DIGIT})* { yylval.number = intern(yytext); return NAME; }
{DIGIT}+                    { yylval.number = atoi(yytext); return NUMBER; }

"{"              BEGIN(COMMENT);
<COMMENT>[^}\n]+ ;
<COMMENT>\n      column = 1;
<COMMENT>"}"     BEGIN(INITIAL);

'                { length = 0; BEGIN(QUOTED); }
<QUOTED>[^'\n]+  { if (length + yyleng < 255) { memcpy(string + length, yytext, yyleng); length += yyleng; } }
<QUOTED>''       { if (length < 255) string[length++] = '\''; }
<QUOTED>'        { string[length] = '\0'; yylval.number = intern(string); BEGIN(INITIAL); return STRING; }
<QUOTED>\n       return YYUNDEF;

[ \t\r]+ ;
\n       column = 1;
.        return yytext[0];
