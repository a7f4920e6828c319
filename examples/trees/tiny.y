%language "Rust"
%token LET FN IF ELSE RETURN NAME "a name" NUMBER "a number" STRING "a string"
%nterm statement "a statement" expression "an expression"
%nonassoc '<'
%left '+' '-'
%left '*'
%precedence '('
%%
program: statement* ;

statement
    : LET NAME '=' expression[value] ';'                             %name Let
    | FN NAME '(' NAME* % ','[parameters] ')' block[body]            %name Function
    | IF expression[condition] block[then] (ELSE block[otherwise])?  %name If
    | RETURN expression? ';'                                         %name Return
    | expression ';'                                                 %name Evaluate
    ;

block: '{' statement* '}' ;

expression
    : NAME                                                           %name Variable
    | NUMBER                                                         %name Literal
    | STRING                                                         %name Literal
    | '(' expression ')'                                             %name Parenthesised
    | expression[function] '(' expression* % ','[arguments] ')'      %name Call
    | expression[left] '<'[operator] expression[right]               %name Binary
    | expression[left] '+'[operator] expression[right]               %name Binary
    | expression[left] '-'[operator] expression[right]               %name Binary
    | expression[left] '*'[operator] expression[right]               %name Binary
    ;
