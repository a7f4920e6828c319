%grmtools{yacckind: Grmtools}
// The syntax of nanoC. Each rule has the type of its value, and each action builds a part of the
// tree in src/languages/nanoc/tree.rs. `--emit reductions` prints the names of the rules, except
// for the helpers, whose names end in `_opt` or `constant`.

%start translation_unit
%parse-param tree: &mut TreeBuilder<'input, '_>
// The dangling else, which goes with the nearest `if`.
%expect 1
%epp IDENTIFIER "a name"
%epp INTEGER_CONSTANT "a number"
%epp CHARACTER_CONSTANT "a character"
%epp STRING_LITERAL "a string"

%%

// Expressions, from the tightest to the loosest

primary_expression -> ExprId
    : 'IDENTIFIER'        { tree.name($span) }
    | constant            { $1 }
    | 'STRING_LITERAL'    { tree.expr(Expr::Text, $span) }
    | '(' expression ')'  { tree.expr(Expr::Parenthesised($2), $span) }
    ;

constant -> ExprId
    : 'INTEGER_CONSTANT'    { tree.number($span) }
    | 'CHARACTER_CONSTANT'  { tree.expr(Expr::Character, $span) }
    ;

postfix_expression -> ExprId
    : primary_expression                                       { $1 }
    | postfix_expression '[' expression ']'                    { tree.expr(Expr::Index($1, $3), $span) }
    | postfix_expression '(' argument_expression_list_opt ')'  { tree.call($1, $3, $span) }
    | postfix_expression '->' 'IDENTIFIER'                     { tree.expr(Expr::Arrow($1, at($3).start), $span) }
    ;

argument_expression_list_opt -> OpenList
    : %empty                    { tree.lists.begin() }
    | argument_expression_list  { $1 }
    ;

argument_expression_list -> OpenList
    : assignment_expression                               { tree.lists.first($1) }
    | argument_expression_list ',' assignment_expression  { tree.lists.add($1, $3) }
    ;

unary_expression -> ExprId
    : postfix_expression               { $1 }
    | unary_operator unary_expression  { tree.unary($1, $2, $span) }
    ;

unary_operator -> Unary
    : '&'  { Unary::AddressOf }
    | '*'  { Unary::Dereference }
    | '+'  { Unary::Plus }
    | '-'  { Unary::Minus }
    | '!'  { Unary::Not }
    ;

multiplicative_expression -> ExprId
    : unary_expression                                { $1 }
    | multiplicative_expression '*' unary_expression  { tree.binary($1, Multiply, $3, $span) }
    | multiplicative_expression '/' unary_expression  { tree.binary($1, Divide, $3, $span) }
    | multiplicative_expression '%' unary_expression  { tree.binary($1, Remainder, $3, $span) }
    ;

additive_expression -> ExprId
    : multiplicative_expression                          { $1 }
    | additive_expression '+' multiplicative_expression  { tree.binary($1, Add, $3, $span) }
    | additive_expression '-' multiplicative_expression  { tree.binary($1, Subtract, $3, $span) }
    ;

relational_expression -> ExprId
    : additive_expression                             { $1 }
    | relational_expression '<' additive_expression   { tree.binary($1, Less, $3, $span) }
    | relational_expression '>' additive_expression   { tree.binary($1, Greater, $3, $span) }
    | relational_expression '<=' additive_expression  { tree.binary($1, LessOrEqual, $3, $span) }
    | relational_expression '>=' additive_expression  { tree.binary($1, GreaterOrEqual, $3, $span) }
    ;

equality_expression -> ExprId
    : relational_expression                           { $1 }
    | equality_expression '==' relational_expression  { tree.binary($1, Equal, $3, $span) }
    | equality_expression '!=' relational_expression  { tree.binary($1, NotEqual, $3, $span) }
    ;

logical_AND_expression -> ExprId
    : equality_expression                              { $1 }
    | logical_AND_expression '&&' equality_expression  { tree.expr(Expr::Logical(And, $1, $3), $span) }
    ;

logical_OR_expression -> ExprId
    : logical_AND_expression                             { $1 }
    | logical_OR_expression '||' logical_AND_expression  { tree.expr(Expr::Logical(Or, $1, $3), $span) }
    ;

conditional_expression -> ExprId
    : logical_OR_expression                                            { $1 }
    | logical_OR_expression '?' expression ':' conditional_expression  { tree.conditional($1, $3, $5, $span) }
    ;

assignment_expression -> ExprId
    : conditional_expression                      { $1 }
    | unary_expression '=' assignment_expression  { tree.expr(Expr::Assign(None, $1, $3), $span) }
    ;

expression -> ExprId
    : assignment_expression  { $1 }
    ;

expression_opt -> Option<ExprId>
    : %empty      { None }
    | expression  { Some($1) }
    ;

// Declarations

declaration -> StmtId
    : type_specifier init_declarator ';'  { tree.declaration($1, $2.0, $2.1, $span) }
    ;

init_declarator -> (Declarator, Definition)
    : declarator                  { ($1, Definition::None) }
    | declarator '=' initializer  { ($1, Definition::Initializer($3)) }
    ;

type_specifier -> Base
    : 'void'  { Base::Void }
    | 'char'  { Base::Char }
    | 'int'   { Base::Int }
    ;

declarator -> Declarator
    : pointer_opt direct_declarator  { Declarator { pointers: $1, ..$2 } }
    ;

direct_declarator -> Declarator
    : 'IDENTIFIER'                             { Declarator::new(at($1), Shape::Scalar) }
    | 'IDENTIFIER' '[' signed_constant ']'     { Declarator::new(at($1), Shape::Array($3)) }
    | 'IDENTIFIER' '(' parameter_list_opt ')'  { Declarator::new(at($1), Shape::Function($3)) }
    ;

signed_constant -> Span
    : 'INTEGER_CONSTANT'      { $span }
    | '+' 'INTEGER_CONSTANT'  { $span }
    | '-' 'INTEGER_CONSTANT'  { $span }
    ;

pointer -> u8
    : '*'  { 1 }
    ;

pointer_opt -> u8
    : %empty   { 0 }
    | pointer  { $1 }
    ;

parameter_list_opt -> Vec<Parameter>
    : %empty          { Vec::new() }
    | parameter_list  { $1 }
    ;

parameter_list -> Vec<Parameter>
    : parameter_declaration                     { vec![$1] }
    | parameter_list ',' parameter_declaration  { and($1, $3) }
    ;

parameter_declaration -> Parameter
    : type_specifier pointer_opt               { Parameter::new($1, $2, None, $span) }
    | type_specifier pointer_opt 'IDENTIFIER'  { Parameter::new($1, $2, Some(at($3)), $span) }
    ;

initializer -> ExprId
    : assignment_expression  { $1 }
    ;

// Statements

statement -> StmtId
    : compound_statement    { $1 }
    | expression_statement  { $1 }
    | selection_statement   { $1 }
    | iteration_statement   { $1 }
    | jump_statement        { $1 }
    ;

compound_statement -> StmtId
    : '{' '}'                  { let none = tree.blocks.begin(); tree.block(none, $span) }
    | '{' block_item_list '}'  { tree.block($2, $span) }
    ;

block_item_list -> OpenList
    : block_item                  { tree.blocks.first($1) }
    | block_item_list block_item  { tree.blocks.add($1, $2) }
    ;

block_item -> StmtId
    : declaration  { $1 }
    | statement    { $1 }
    ;

expression_statement -> StmtId
    : ';'             { tree.stmt(Stmt::Expression(None), $span) }
    | expression ';'  { tree.stmt(Stmt::Expression(Some($1)), $span) }
    ;

selection_statement -> StmtId
    : 'if' '(' expression ')' statement                   { tree.if_statement($3, $5, None, $span) }
    | 'if' '(' expression ')' statement 'else' statement  { tree.if_statement($3, $5, Some($7), $span) }
    ;

iteration_statement -> StmtId
    : 'for' '(' expression_opt ';' expression_opt ';' expression_opt ')' statement
        { tree.for_statement($3, $5, $7, $9, $span) }
    ;

jump_statement -> StmtId
    : 'return' expression_opt ';'  { tree.stmt(Stmt::Return($2), $span) }
    ;

// The whole file

translation_unit -> ()
    : external_declaration                   { tree.item($1) }
    | translation_unit external_declaration  { tree.item($2) }
    ;

external_declaration -> StmtId
    : declaration          { $1 }
    | function_definition  { $1 }
    ;

function_definition -> StmtId
    : type_specifier declarator compound_statement  { tree.declaration($1, $2, Definition::Body($3), $span) }
    ;

%%

use super::tree::Logical::{And, Or};
use super::tree::{Declarator, Definition, Expr, Parameter, Shape, Stmt, TreeBuilder, Unary};
use crate::frontend::tree::{ExprId, OpenList, StmtId, and, at};
use crate::tac::Arithmetic::{Add, Divide, Multiply, Remainder, Subtract};
use crate::tac::{Base, Relation::*};
