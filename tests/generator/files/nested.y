%grmtools{yacckind: Grmtools}
%start items
%epp WORD "a word"
%epp TEXT "text"
%epp CLOSE "a closing quote"
%epp '{' "code"

%%

items -> String
    : %empty      { String::new() }
    | items item  { format!("{}{} ", $1, $2) }
    ;

item -> String
    : 'WORD'                { format!("{}@{}", $lexer.span_str($span), $span.start()) }
    | 'OPEN' parts 'CLOSE'  { format!("<{}>@{}..{}", $2, $span.start(), $span.end()) }
    ;

parts -> String
    : %empty               { String::new() }
    | parts 'TEXT'         { $1 + $lexer.span_str($2.unwrap().span()).trim_start_matches('\\') }
    | parts '{' items '}'  { format!("{}[{}]", $1, $3.trim_end()) }
    ;
