/* A pattern, then its action in C. The longest match wins, then the first rule. */
%option noyywrap noinput nounput

%{
#include <stdlib.h>
#include "NAME.tab.h"

int line = 1;
static int column = 1;

/* Runs before each action, and gives the token its place. */
#define YY_USER_ACTION \
    yylloc.first_line = yylloc.last_line = line; \
    yylloc.first_column = column; \
    yylloc.last_column = column += yyleng;
%}

DIGIT   [0-9]
LETTER  [A-Za-z_]

%%

and                           { return AND; }
else                          { return ELSE; }
for                           { return FOR; }
func                          { return FUNC; }
if                            { return IF; }
not                           { return NOT; }
or                            { return OR; }
print                         { return PRINT; }
read                          { return READ; }
return                        { return RETURN; }
to                            { return TO; }
var                           { return VAR; }
while                         { return WHILE; }

{LETTER}({LETTER}|{DIGIT})*   { yylval.text = format("%s", yytext); return ID; }
{DIGIT}+                      {
                                  if (atof(yytext) > 2147483647)
                                      report(yylloc, "this number is too large");
                                  yylval.number = (int) strtol(yytext, NULL, 10);
                                  return NUMBER;
                              }
\"[^"\\\n]*\"                 { yylval.text = format("%s", yytext); return STRING; }
"<"|"<="|">"|">="|"=="|"!="   { yylval.text = format("%s", yytext); return RELATION; }
[-+*/%=(){}\[\],;]            { return yytext[0]; }

\n                            { line++; column = 1; }
[ \t\r]+                      ;
#.*                           ;
.[\x80-\xbf]*                 { report(yylloc, format("unexpected `%s`", yytext)); }
