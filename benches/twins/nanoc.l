// grammars/nanoc.l, as a flex file. benches/inputs/twins.py makes the two grammars.
%option emit="rust"
%%
char      { CHAR }
else      { ELSE }
for       { FOR }
if        { IF }
int       { INT }
return    { RETURN }
void      { VOID }
"->"      { ARROW }
"<="      { LE }
">="      { GE }
"=="      { EQ }
"!="      { NE }
"&&"      { AND }
"||"      { OR }

[A-Za-z_][A-Za-z0-9_]*              { IDENTIFIER(yytext) }
[0-9]+                              { INTEGER_CONSTANT }
'([^'\\\n]|\\['"?\\abfnrtv0])+'     { CHARACTER_CONSTANT }
\"([^"\\\n]|\\['"?\\abfnrtv0])*\"   { STRING_LITERAL }
[-\[\](){}&*+/%!?<>=:;,]            { yytext.chars().next() }

[\t-\r ]+                           ;
"//".*                              ;
"/*"([^*]|\*+[^*/])*\*+"/"          ;
