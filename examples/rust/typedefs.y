// `a * b;` declares a pointer if `a` is a type, and multiplies if it is not.
%language "Rust"
%param {scopes: &mut Vec<Vec<&'input str>>}
%token TYPEDEF
%token <&'input str> TYPE "a type" NAME "a name"
%%
items: item* ;

item: TYPEDEF TYPE NAME ';'  { scopes.last_mut().ok_or("no scope is open")?.push($NAME); }
    | TYPE '*' NAME ';'      { println!("{} points to {}", $NAME, $TYPE); }
    | NAME '*' NAME ';'      { println!("{} times {}", $1, $3); }
    | '{' { scopes.push(Vec::new()); } items '}'  { scopes.pop(); }
    ;
