%grmtools{yacckind: Grmtools}
%start value
%epp NUMBER "a number"
%epp STRING "a string"

%%

value -> Json<'input>
    : 'null'            { Json::Null }
    | 'true'            { Json::Bool(true) }
    | 'false'           { Json::Bool(false) }
    | 'NUMBER'          { Json::Number($lexer.span_str($span).parse().unwrap()) }
    | string            { Json::Text($1) }
    | '[' ']'           { Json::Array(Vec::new()) }
    | '[' elements ']'  { Json::Array($2) }
    | '{' '}'           { Json::Object(Vec::new()) }
    | '{' members '}'   { Json::Object($2) }
    ;

elements -> Vec<Json<'input>>
    : value               { vec![$1] }
    | elements ',' value  { $1.push($3); $1 }
    ;

members -> Vec<(&'input str, Json<'input>)>
    : string ':' value              { vec![($1, $3)] }
    | members ',' string ':' value  { $1.push(($3, $5)); $1 }
    ;

string -> &'input str
    : 'STRING'  { &$lexer.span_str($span)[1..$span.len() - 1] }
    ;

%%

#[derive(Debug)]
#[allow(dead_code)]
pub enum Json<'input> {
    Null,
    Bool(bool),
    Number(f64),
    Text(&'input str),
    Array(Vec<Json<'input>>),
    Object(Vec<(&'input str, Json<'input>)>),
}
