// A pattern, then its action in Rust. The longest match wins, then the first rule.
// An action ends in a token, or in nothing to skip the text.
%option emit="rust"

DIGIT   [0-9]
LETTER  [A-Za-z_]

%%

and                           { AND }
else                          { ELSE }
for                           { FOR }
func                          { FUNC }
if                            { IF }
not                           { NOT }
or                            { OR }
print                         { PRINT }
read                          { READ }
return                        { RETURN }
to                            { TO }
var                           { VAR }
while                         { WHILE }

{LETTER}({LETTER}|{DIGIT})*   { ID(yytext) }
{DIGIT}+                      { NUMBER(yytext.parse().map_err(|_| "this number is too large")?) }
\"[^"\\\n]*\"                 { STRING(yytext) }
"<"|"<="|">"|">="|"=="|"!="   { RELATION(yytext) }
[-+*/%=(){}\[\],;]            { yytext.chars().next() }

\n                            { c.line += 1; }
[ \t\r]+                      ;
#.*                           ;
