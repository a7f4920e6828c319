%option emit="rust"
%%
let            { LET }
fn             { FN }
if             { IF }
else           { ELSE }
return         { RETURN }
[a-z_]+        { NAME }
[0-9]+         { NUMBER }
\"[^"\n]*\"    { STRING }
[-+*<=(){},;]  { yytext.chars().next() }

"#".*          ;
[ \t\r\n]+     ;
