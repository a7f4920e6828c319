// Every way in which a match depends on the text around it.
%option emit="rust"
%x STRING
%%
    let mut count = 0;
^"#".*            { WORD(format!("directive on {yylineno}")) }
[0-9]+            { NUM(yytext.parse()?) }
[0-9]+/".."       { NUM(-1) }
[0-9]+"."[0-9]+   { NUM(yytext.len() as i64) }
".."              { yy.emit(';'); ';' }
éé+               { yy.less(3); count += 1; NUM(count) }
\p{L}+            { WORD(yytext.to_owned()) }
\"                { yy.more(); yy.begin(STRING); }
<STRING>[^"]      { yy.more(); }
<STRING>\"        { yy.begin(INITIAL); WORD(yytext.to_owned()) }
<STRING><<EOF>>   { Err("a string is not closed")? }
"/*"([^*]|\*+[^*/])*\*+"/"  ;
[();/*#!]         { yytext.chars().next() }
[ \n]+            ;
