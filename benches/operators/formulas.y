// One rule for all operators, with their precedence declared. A name stands for its length.
%language "Rust"
%token IF
%token <&'input str> NAME
%token <i64> NUMBER
%type <i64> program statement formula

%left OR
%left AND
%nonassoc EQUAL UNEQUAL '<' '>'
%left '+' '-'
%left '*' '/' '%'
%precedence '!'

%%

program: %empty { 0 } | program statement { $1.wrapping_mul(31).wrapping_add($2) } ;

statement
    : NAME '=' formula ';'          { $3 ^ $1.len() as i64 }
    | IF '(' formula ')' statement  { $3.wrapping_add($5) }
    ;

formula
    : NUMBER
    | NAME                              { $1.len() as i64 }
    | NAME '(' formula ',' formula ')'  { if $1 == "min" { $3.min($5) } else { $3.max($5) } }
    | '(' formula ')'                   { $2 }
    | '-' formula %prec '!'             { $2.wrapping_neg() }
    | '!' formula                       { i64::from($2 == 0) }
    | formula '*' formula               { $1.wrapping_mul($3) }
    | formula '/' formula               { $1.checked_div($3).unwrap_or(0) }
    | formula '%' formula               { $1.checked_rem($3).unwrap_or(0) }
    | formula '+' formula               { $1.wrapping_add($3) }
    | formula '-' formula               { $1.wrapping_sub($3) }
    | formula '<' formula               { i64::from($1 < $3) }
    | formula '>' formula               { i64::from($1 > $3) }
    | formula EQUAL formula             { i64::from($1 == $3) }
    | formula UNEQUAL formula           { i64::from($1 != $3) }
    | formula AND formula               { i64::from($1 != 0 && $3 != 0) }
    | formula OR formula                { i64::from($1 != 0 || $3 != 0) }
    ;
