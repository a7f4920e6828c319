// twin.l, with no value that borrows from the text.
%option emit="rust"
%%
[{}\[\]:,]   { yytext.chars().next() }
true         { TRUE }
false        { FALSE }
null         { NULL }

-?(0|[1-9][0-9]*)("."[0-9]+)?([eE][-+]?[0-9]+)?           { NUMBER }
\"([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*\"    { STRING(yytext.len()) }

[\t\n\r ]+   ;
