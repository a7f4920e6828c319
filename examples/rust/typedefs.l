// As in C, a name is a type from its typedef to the end of that block.
%option emit="rust"
%%
typedef                  { TYPEDEF }
int                      { TYPE(yytext) }
[A-Za-z_][A-Za-z0-9_]*   { if scopes.iter().flatten().any(|name| *name == yytext) { TYPE(yytext) } else { NAME(yytext) } }
[*;{}]                   { yytext.chars().next() }
[ \t\r\n]+               ;
