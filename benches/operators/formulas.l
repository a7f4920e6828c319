// Formulas, as a newcomer would write their scanner.
%option emit="rust"
%%
if                    { IF }
[a-z_][a-z0-9_]*      { NAME(yytext) }
[0-9]+                { NUMBER(yytext.parse()?) }
"=="                  { EQUAL }
"!="                  { UNEQUAL }
"&&"                  { AND }
"||"                  { OR }
[-+*/%<>=!(),;]       { yytext.chars().next() }
[ \t\n]+              ;
