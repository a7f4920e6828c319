%option noyywrap case-insensitive
%x REMARK
DIGIT [0-9]
%%
"(*"            BEGIN(REMARK);
<REMARK>"*)"    BEGIN(INITIAL);
<REMARK>.|\n    ;
if              return IF;
else            return ELSE;
{DIGIT}+        { yylval = atoi(yytext); return NUMBER; }
0x[0-9a-f]+     { yylval = strtol(yytext, 0, 16); return NUMBER; }
[-*;]           return yytext[0];
[ \t\n]         ;
