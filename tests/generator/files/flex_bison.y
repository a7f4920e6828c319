%token IF ELSE NUMBER
%left '-'
%left '*'
%%
statement
    : IF e statement
    | IF e statement ELSE { enter_else(); } statement
    | e ';'  { printf("%d }\n", $1); }
    ;
e   : e '-' e  { $$ = $1 - $3; }
    | e '*' e  { $$ = $1 * $3; }
    | NUMBER
    ;
