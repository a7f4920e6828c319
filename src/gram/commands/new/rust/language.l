// A pattern, then its action in Rust. The longest match wins, then the first rule.
// An action ends in a token, or in nothing to skip the text.
%option emit="rust"

DIGIT   [0-9]
LETTER  [A-Za-z_]

%%

print                         { PRINT }
{LETTER}({LETTER}|{DIGIT})*   { ID(yytext) }
{DIGIT}+("."{DIGIT}+)?        { NUMBER(yytext.parse()?) }
[-+*/=();]                    { yytext.chars().next() }
[ \t\r\n]+                    ;
#.*                           ;
