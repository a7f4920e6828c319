%option emit="rust"
%%
[0-9]+       { NUMBER(yytext.parse()?) }
max          { MAX }
[-+*/(),]    { yytext.chars().next() }
[ \t\r\n]+   ;
