/* A grammar to debug: run `gram check broken.l broken.y`. */
%token IF THEN ELSE PRINT NAME
%%
stmt    : IF expr THEN stmt
        | IF expr THEN stmt ELSE stmt
        | PRINT expr
        | NAME '=' expr
        ;
expr    : expr '-' expr
        | NAME
        ;
