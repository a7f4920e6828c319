// A deeper line opens a block, as in Python.
%option emit="rust"
%%
    // What stands indented before the first rule is the scanner's own state.
    let mut widths: Vec<usize> = vec![0];

[a-z]+         { NAME(yytext) }
":"            { ':' }
" "+           ;
(\r?\n" "*)+   {
    let width: usize = yytext.len() - yytext.trim_end_matches(' ').len();
    yy.emit(NEWLINE);
    if widths.last() < Some(&width) {
        widths.push(width);
        yy.emit(INDENT);
    }
    while widths.pop_if(|open| *open > width).is_some() {
        yy.emit(DEDENT);
    }
    if widths.last() != Some(&width) {
        Err("the next line is indented like no block that is open")?
    }
}
<<EOF>>        { for _ in widths.drain(1..) { yy.emit(DEDENT); } }
