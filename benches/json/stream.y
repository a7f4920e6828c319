// twin.y, with no value that borrows from the text.
%language "Rust"
%token TRUE FALSE NULL NUMBER
%token <usize> STRING
%type <Summary> value elements members member

%%

value
    : TRUE              { Summary::scalar(0) }
    | FALSE             { Summary::scalar(0) }
    | NULL              { Summary::scalar(0) }
    | NUMBER            { Summary::scalar(0) }
    | STRING            { Summary::scalar($1) }
    | '[' ']'           { Summary::default().enclosed() }
    | '[' elements ']'  { $2.enclosed() }
    | '{' '}'           { Summary::default().enclosed() }
    | '{' members '}'   { $2.enclosed() }
    ;

elements: value | elements ',' value  { $1.and($3) } ;
members: member | members ',' member  { $1.and($3) } ;
member: STRING ':' value  { $3.named($1) } ;

%%

use crate::summary::Summary;
