/* Sums and products, with one rule for each level of precedence. */
%token NUM
%%
sum     : sum '+' term      { $$ = $1 + $3; }
        | term
        ;
term    : term '*' factor   { $$ = $1 * $3; }
        | factor
        ;
factor  : '(' sum ')'       { $$ = $2; }
        | NUM
        ;
