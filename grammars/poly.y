%grmtools{yacckind: Grmtools}
// The syntax of the polynomial language. The actions build the tree in src/languages/poly/tree.rs.
// Every list recurses on the left, so that `a - b + c` goes from left to right.

%start program
%parse-param tree: &mut Tree<'input>
%token TASKS POLY EXECUTE INPUT OUTPUT INPUTS ID NUM SEMICOLON COMMA PLUS MINUS POWER EQUAL LPAREN RPAREN
%epp ID "a name"
%epp NUM "a number"

%%

program -> (Vec<Span>, Vec<Span>)
    : TASKS num_list POLY poly_decl_list EXECUTE statement_list INPUTS num_list  { ($2, $8) }
    ;

num_list -> Vec<Span>
    : NUM           { vec![at($1)] }
    | num_list NUM  { and($1, at($2)) }
    ;

poly_decl_list -> ()
    : poly_decl                 { }
    | poly_decl_list poly_decl  { }
    ;

poly_decl -> ()
    : ID EQUAL term_list SEMICOLON                        { tree.stmt(Stmt::Polynomial(Vec::new(), $3), at($1)); }
    | ID LPAREN id_list RPAREN EQUAL term_list SEMICOLON  { tree.stmt(Stmt::Polynomial($3, $6), at($1)); }
    ;

id_list -> Vec<Span>
    : ID                { vec![at($1)] }
    | id_list COMMA ID  { and($1, at($3)) }
    ;

term_list -> ExprId
    : term                  { $1 }
    | term_list PLUS term   { tree.expr(Expr::Sum($1, $3), $span) }
    | term_list MINUS term  { tree.expr(Expr::Difference($1, $3), $span) }
    ;

term -> ExprId
    : number         { $1 }
    | monomial       { $1 }
    | term monomial  { tree.expr(Expr::Product($1, $2), $span) }
    ;

monomial -> ExprId
    : primary               { $1 }
    | primary POWER number  { tree.expr(Expr::Power($1, $3), $span) }
    ;

primary -> ExprId
    : name                     { $1 }
    | LPAREN term_list RPAREN  { tree.expr(Expr::Parenthesised($2), $span) }
    ;

name -> ExprId
    : ID  { tree.expr(Expr::Name, $span) }
    ;

number -> ExprId
    : NUM  { tree.expr(Expr::Number, $span) }
    ;

statement_list -> ()
    : statement                 { }
    | statement_list statement  { }
    ;

statement -> ()
    : INPUT ID SEMICOLON                  { tree.stmt(Stmt::Input, at($2)); }
    | OUTPUT ID SEMICOLON                 { tree.stmt(Stmt::Output, at($2)); }
    | ID EQUAL poly_evaluation SEMICOLON  { tree.stmt(Stmt::Assign($3), at($1)); }
    ;

poly_evaluation -> ExprId
    : ID LPAREN argument_list RPAREN  { let arguments = tree.list($3); tree.expr(Expr::Evaluation(arguments), at($1)) }
    ;

argument_list -> Vec<ExprId>
    : argument                      { vec![$1] }
    | argument_list COMMA argument  { and($1, $3) }
    ;

argument -> ExprId
    : name             { $1 }
    | number           { $1 }
    | poly_evaluation  { $1 }
    ;

%%

use super::tree::{Expr, Stmt, Tree};
use crate::frontend::tree::{ExprId, and, at};
