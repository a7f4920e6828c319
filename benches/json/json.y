%grmtools{yacckind: Grmtools}
%start value

%%

value -> Summary
    : 'true'            { Summary::scalar(0) }
    | 'false'           { Summary::scalar(0) }
    | 'null'            { Summary::scalar(0) }
    | 'NUMBER'          { Summary::scalar(0) }
    | 'STRING'          { Summary::scalar($span.len()) }
    | '[' ']'           { Summary::default().enclosed() }
    | '[' elements ']'  { $2.enclosed() }
    | '{' '}'           { Summary::default().enclosed() }
    | '{' members '}'   { $2.enclosed() }
    ;

elements -> Summary
    : value               { $1 }
    | elements ',' value  { $1.and($3) }
    ;

members -> Summary
    : member              { $1 }
    | members ',' member  { $1.and($3) }
    ;

member -> Summary
    : 'STRING' ':' value  { $3.named($1.unwrap().span().len()) }
    ;

%%

use crate::summary::Summary;
