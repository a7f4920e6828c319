%grmtools{yacckind: Grmtools}
// The syntax of C-Minus. The actions build the tree in src/languages/cminus/tree.rs.

%start program
%parse-param tree: &mut Tree<'input>
%token ELSE IF INT RETURN VOID WHILE ID NUM ADD SUB MULT DIV LT LEQ GT GEQ EQ NEQ
%token EQUALS SEM_COL COMMA O_PAREN C_PAREN O_BRACK C_BRACK O_BRACE C_BRACE
// The dangling else, which goes with the nearest `if`.
%expect 1
%epp ID "a name"
%epp NUM "a number"

%%

program -> ()
    : declaration          { tree.item($1) }
    | program declaration  { tree.item($2) }
    ;

declaration -> StmtId
    : var_declaration  { $1 }
    | fun_declaration  { $1 }
    ;

var_declaration -> StmtId
    : typed_name SEM_COL                      { tree.stmt(Stmt::Variable($1, None), $span) }
    | typed_name O_BRACK NUM C_BRACK SEM_COL  { tree.stmt(Stmt::Variable($1, Some(at($3))), $span) }
    ;

typed_name -> TypedName
    : INT ID   { TypedName { is_void: false, type_at: at($1).start, name: at($2) } }
    | VOID ID  { TypedName { is_void: true, type_at: at($1).start, name: at($2) } }
    ;

fun_declaration -> StmtId
    : typed_name O_PAREN params C_PAREN compound_stmt
        { tree.stmt(Stmt::Function(Box::new(Function { head: $1, parameters: $3, body: $5 })), $span) }
    ;

params -> Vec<Parameter>
    : param_list  { $1 }
    | VOID        { Vec::new() }
    ;

param_list -> Vec<Parameter>
    : param                   { vec![$1] }
    | param_list COMMA param  { and($1, $3) }
    ;

param -> Parameter
    : typed_name                  { Parameter { head: $1, is_array: false } }
    | typed_name O_BRACK C_BRACK  { Parameter { head: $1, is_array: true } }
    ;

// A block keeps its declarations and its statements in one list, the declarations first.
compound_stmt -> StmtId
    : O_BRACE statement_list C_BRACE  { tree.stmt(Stmt::Block($2), $span) }
    ;

local_declarations -> Vec<StmtId>
    : %empty                              { Vec::new() }
    | local_declarations var_declaration  { and($1, $2) }
    ;

statement_list -> Vec<StmtId>
    : local_declarations        { $1 }
    | statement_list statement  { and($1, $2) }
    ;

statement -> StmtId
    : expression SEM_COL                                      { tree.stmt(Stmt::Expression(Some($1)), $span) }
    | SEM_COL                                                 { tree.stmt(Stmt::Expression(None), $span) }
    | compound_stmt                                           { $1 }
    | IF O_PAREN expression C_PAREN statement                 { tree.stmt(Stmt::If(If { test: $3, then: $5, otherwise: None }), $span) }
    | IF O_PAREN expression C_PAREN statement ELSE statement  { tree.stmt(Stmt::If(If { test: $3, then: $5, otherwise: Some($7) }), $span) }
    | WHILE O_PAREN expression C_PAREN statement              { tree.stmt(Stmt::While($3, $5), $span) }
    | RETURN SEM_COL                                          { tree.stmt(Stmt::Return(None), $span) }
    | RETURN expression SEM_COL                               { tree.stmt(Stmt::Return(Some($2)), $span) }
    ;

// The place of an operation is that of its operator.
expression -> ExprId
    : var EQUALS expression  { tree.expr(Expr::Assign($1, $3), at($2)) }
    | simple_expression      { $1 }
    ;

var -> ExprId
    : name                             { $1 }
    | name O_BRACK expression C_BRACK  { tree.expr(Expr::Index($1, $3), $span) }
    ;

name -> ExprId
    : ID  { tree.name($span) }
    ;

simple_expression -> ExprId
    : additive_expression relop additive_expression  { tree.expr(Expr::Binary($2.0.into(), $1, $3), $2.1) }
    | additive_expression                            { $1 }
    ;

relop -> (Relation, Span)
    : LEQ  { (Relation::LessOrEqual, $span) }
    | LT   { (Relation::Less, $span) }
    | GT   { (Relation::Greater, $span) }
    | GEQ  { (Relation::GreaterOrEqual, $span) }
    | EQ   { (Relation::Equal, $span) }
    | NEQ  { (Relation::NotEqual, $span) }
    ;

additive_expression -> ExprId
    : additive_expression ADD term  { tree.expr(Expr::Binary(Add.into(), $1, $3), at($2)) }
    | additive_expression SUB term  { tree.expr(Expr::Binary(Subtract.into(), $1, $3), at($2)) }
    | term                          { $1 }
    ;

term -> ExprId
    : term MULT factor  { tree.expr(Expr::Binary(Multiply.into(), $1, $3), at($2)) }
    | term DIV factor   { tree.expr(Expr::Binary(Divide.into(), $1, $3), at($2)) }
    | factor            { $1 }
    ;

factor -> ExprId
    : O_PAREN expression C_PAREN  { tree.expr(Expr::Parenthesised($2), $span) }
    | var                         { $1 }
    | name O_PAREN args C_PAREN   { let arguments = tree.list($3); tree.expr(Expr::Call($1, arguments), $span) }
    | NUM                         { tree.number($span) }
    ;

args -> Vec<ExprId>
    : %empty    { Vec::new() }
    | arg_list  { $1 }
    ;

arg_list -> Vec<ExprId>
    : expression                 { vec![$1] }
    | arg_list COMMA expression  { and($1, $3) }
    ;

%%

use super::tree::{Expr, Function, Parameter, Stmt, Tree, TypedName};
use crate::frontend::control::If;
use crate::frontend::tree::{ExprId, StmtId, and, at};
use crate::tac::Arithmetic::{Add, Divide, Multiply, Subtract};
use crate::tac::Relation;
