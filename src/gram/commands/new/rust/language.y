// In an action, $1 is the value of the first symbol and @1 its place. The action's value is the
// rule's, and `?` ends the parse with an error.
%language "Rust"

%{
use std::collections::HashMap;
%}

%parse-param {variables: &mut HashMap<String, f64>}

%token PRINT
%token <&'input str> ID "a name"
%token <f64> NUMBER "a number"
%type <f64> expression

%left '+' '-'
%left '*' '/'
%precedence NEGATION

%%

program
    : statement*
    ;

statement
    : PRINT expression ';'   { println!("{}", $2); }
    | ID '=' expression ';'  { variables.insert($1.to_owned(), $3); }
    | error ';'              { yyerrok; }
    ;

expression
    : expression '+' expression      { $1 + $3 }
    | expression '-' expression      { $1 - $3 }
    | expression '*' expression      { $1 * $3 }
    | expression '/' expression      { $1 / $3 }
    | '-' expression %prec NEGATION  { -$2 }
    | '(' expression ')'             { $2 }
    | NUMBER
    | ID  { *variables.get($1).ok_or_else(|| format!("`{}` has no value", $1))? }
    ;
