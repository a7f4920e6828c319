%language "Rust"
%token <i64> NUM
%token <String> WORD
%type <u64> items item
%%
items: %empty { 1 } | items item { mixed($1, $2) } ;
item
    : NUM                       { mixed($1 as u64, @1.start() as u64) }
    | WORD                      { $1.bytes().map(u64::from).fold(2, mixed) }
    | (';' | '/' | '*' | '#')   { 3 }
    | '(' items ')'             { let (from, to) = yy.line_col(@$); [from.0, from.1, to.0, to.1].iter().fold($2, |sum, &at| mixed(sum, at as u64)) }
    | '(' items '!'             { Err("given up")? }
    ;
%%
// A comment that stands apart.

fn mixed(sum: u64, next: u64) -> u64 {
    sum.wrapping_mul(1_000_003).wrapping_add(next)
}
