%grmtools{yacckind: Grmtools}
// A context-free grammar for the BITS language; `gram show grammars/bits.y` prints it bare.
// The actions build the tree in src/languages/bits/tree.rs.

%start program
%parse-param tree: &mut Tree<'input>
%epp IDENTIFIER "a name"
%epp INTEGER "an integer like (10, 2)"
%epp NUMBER "a size"
%epp CHARACTER "a character"
%epp STRING "a string"

%%

program -> ()
    : 'begin' 'program' ':' declaration_block statements_opt 'end' 'program'  { tree.items = [$4, $5].concat() }
    ;

declaration_block -> Vec<StmtId>
    : 'begin' 'VarDecl' ':' declarations 'end' 'VarDecl'  { $4 }
    ;

declarations -> Vec<StmtId>
    : %empty                    { Vec::new() }
    | declarations declaration  { and($1, $2) }
    ;

declaration -> StmtId
    : '(' 'IDENTIFIER' ',' type ')' ';'                   { tree.stmt(Stmt::Declaration($4, None), at($2)) }
    | '(' 'IDENTIFIER' '[' 'NUMBER' ']' ',' type ')' ';'  { tree.stmt(Stmt::Declaration($7, Some(at($4))), at($2)) }
    ;

type -> (Type, SourceSpan)
    : 'int'   { (Type::INT, at($1)) }
    | 'char'  { (Type::CHAR, at($1)) }
    ;

// Statements

statements_opt -> Vec<StmtId>
    : %empty      { Vec::new() }
    | statements  { $1 }
    ;

statements -> Vec<StmtId>
    : statement ';'             { vec![$1] }
    | statements statement ';'  { and($1, $2) }
    ;

statement -> StmtId
    : assignment   { $1 }
    | output       { $1 }
    | input        { $1 }
    | conditional  { $1 }
    | while_loop   { $1 }
    | for_loop     { $1 }
    | block        { $1 }
    ;

block -> StmtId
    : 'begin' statements 'end'  { tree.stmt(Stmt::Block($2), $span) }
    ;

assignment -> StmtId
    : variable assignment_operator expression  { tree.stmt(Stmt::Assign($2, $1, $3), $span) }
    ;

assignment_operator -> Option<Arithmetic>
    : ':='  { None }
    | '+='  { Some(Add) }
    | '-='  { Some(Subtract) }
    | '*='  { Some(Multiply) }
    | '/='  { Some(Divide) }
    | '%='  { Some(Remainder) }
    ;

output -> StmtId
    : 'print' '(' 'STRING' values ')'  { let values = tree.list($4); tree.stmt(Stmt::Print(at($3), values), $span) }
    ;

values -> Vec<ExprId>
    : %empty                 { Vec::new() }
    | values ',' expression  { and($1, $3) }
    ;

input -> StmtId
    : 'scan' '(' 'STRING' variables ')'  { let targets = tree.list($4); tree.stmt(Stmt::Scan(at($3), targets), $span) }
    ;

variables -> Vec<ExprId>
    : %empty                  { Vec::new() }
    | variables ',' variable  { and($1, $3) }
    ;

conditional -> StmtId
    : 'if' condition block               { tree.stmt(Stmt::If(If { test: $2, then: $3, otherwise: None }), $span) }
    | 'if' condition block 'else' block  { tree.stmt(Stmt::If(If { test: $2, then: $3, otherwise: Some($5) }), $span) }
    ;

while_loop -> StmtId
    : 'while' condition block       { tree.stmt(Stmt::While($2, $3), $span) }
    | 'while' condition 'do' block  { tree.stmt(Stmt::While($2, $4), $span) }
    ;

for_loop -> StmtId
    : 'for' variable ':=' expression 'to' expression direction expression 'do' block
        { tree.stmt(Stmt::For(For { counter: $2, first: $4, limit: $6, counts_up: $7, step: $8, body: $10 }), $span) }
    ;

direction -> bool
    : 'inc'  { true }
    | 'dec'  { false }
    ;

// Expressions

condition -> ExprId
    : comparison  { $1 }
    | expression  { $1 }
    ;

comparison -> ExprId
    : expression relational_operator expression  { tree.expr(Expr::Binary($2.into(), $1, $3), $span) }
    | '(' comparison ')'                         { tree.expr(Expr::Parenthesised($2), $span) }
    ;

relational_operator -> Relation
    : '='   { Relation::Equal }
    | '<>'  { Relation::NotEqual }
    | '<'   { Relation::Less }
    | '>'   { Relation::Greater }
    | '<='  { Relation::LessOrEqual }
    | '>='  { Relation::GreaterOrEqual }
    ;

expression -> ExprId
    : term                 { $1 }
    | expression '+' term  { tree.expr(Expr::Binary(Add.into(), $1, $3), $span) }
    | expression '-' term  { tree.expr(Expr::Binary(Subtract.into(), $1, $3), $span) }
    ;

term -> ExprId
    : factor           { $1 }
    | term '*' factor  { tree.expr(Expr::Binary(Multiply.into(), $1, $3), $span) }
    | term '/' factor  { tree.expr(Expr::Binary(Divide.into(), $1, $3), $span) }
    | term '%' factor  { tree.expr(Expr::Binary(Remainder.into(), $1, $3), $span) }
    ;

factor -> ExprId
    : variable            { $1 }
    | 'INTEGER'           { tree.number($span) }
    | 'CHARACTER'         { tree.expr(Expr::Character, $span) }
    | '-' factor          { tree.expr(Expr::Negate($2), $span) }
    | '(' expression ')'  { tree.expr(Expr::Parenthesised($2), $span) }
    ;

variable -> ExprId
    : name                     { $1 }
    | name '[' expression ']'  { tree.expr(Expr::Index($1, $3), $span) }
    ;

name -> ExprId
    : 'IDENTIFIER'  { tree.name($span) }
    ;

%%

use super::tree::{Expr, For, Stmt, Tree};
use crate::frontend::control::If;
use crate::frontend::tree::{ExprId, StmtId, and, at};
use crate::source::Span as SourceSpan;
use crate::tac::Arithmetic::{self, Add, Divide, Multiply, Remainder, Subtract};
use crate::tac::{Relation, Type};
