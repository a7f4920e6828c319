/* An attempt at calc.l, with names of its own and one slip. */
%option noyywrap
%%
0|[1-9][0-9]*   return INTEGER;
"+"             return PLUS;
"*"             return TIMES;
[()]            return *yytext;
[ \t\n]         ;
.               fprintf(stderr, "what is %s?\n", yytext);
