%language "Rust"
%token <i64> NUMBER "a number"
%token MAX
%type <i64> sum
%left '+' '-'
%left '*' '/'
%%
sum: sum '+' sum  { $1.checked_add($3).ok_or("too large")? }
   | sum '-' sum  { $1.checked_sub($3).ok_or("too large")? }
   | sum '*' sum  { $1.checked_mul($3).ok_or("too large")? }
   | sum '/' sum  { $1.checked_div($3).ok_or("division by zero")? }
   | MAX '(' sum* % ',' ')'  { $3.into_iter().max().ok_or("`max` needs a number")? }
   | '(' sum ')'  { $2 }
   | NUMBER
   ;
