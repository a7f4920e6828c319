/* An attempt at calc.y in fewer rules. It forgets that brackets can nest. */
%token NUM
%left '+'
%left '*'
%%
expr    : expr '+' expr | expr '*' expr | NUM | '(' plain ')' ;
plain   : plain '+' plain | plain '*' plain | NUM ;
