%grmtools{yacckind: Grmtools}
// Each rule has the Rust type of its value. In an action, $1 is the value of the first symbol,
// $span the place of the whole production, and $lexer.span_str gives the text of a place.

%start Program
%parse-param variables: &mut HashMap<String, f64>
%epp ID "a name"
%epp NUMBER "a number"
%left '+' '-'
%left '*' '/'
%right 'NEGATION'

%%

Program -> ()
    : %empty                 { }
    | Program Statement ';'  { }
    ;

Statement -> ()
    : 'print' Expression   { println!("{}", $2); }
    | Name '=' Expression  { variables.insert($1.to_owned(), $3); }
    ;

Expression -> f64
    : Expression '+' Expression        { $1 + $3 }
    | Expression '-' Expression        { $1 - $3 }
    | Expression '*' Expression        { $1 * $3 }
    | Expression '/' Expression        { $1 / $3 }
    | '-' Expression %prec 'NEGATION'  { -$2 }
    | '(' Expression ')'               { $2 }
    | 'NUMBER'                         { $lexer.span_str($span).parse().unwrap_or(f64::NAN) }
    | Name                             { variables.get($1).copied().unwrap_or(f64::NAN) }
    ;

Name -> &'input str
    : 'ID'  { $lexer.span_str($span) }
    ;

%%

use std::collections::HashMap;
