// A scanner alone, as a course's first assignment has it. Its comments nest.
%option emit="rust"
%x COMMENT
%%
(?i:begin|end|if|then)     { println!("{yylineno}: keyword {}", yytext.to_lowercase()); }
\p{L}[\p{L}0-9]*           { println!("{yylineno}: name {yytext}"); }
[0-9]+/".."                |
[0-9]+("."[0-9]*)?         { println!("{yylineno}: number {yytext}"); }
".."|":="|[-+*/;]          { println!("{yylineno}: sign {yytext}"); }
[ \t\r\n]+                 ;
<INITIAL,COMMENT>"(*"      { yy.push(COMMENT); }
<COMMENT>"*)"              { yy.pop(); }
<COMMENT>.|\n              ;
<COMMENT><<EOF>>           { Err("a comment is not closed")? }
