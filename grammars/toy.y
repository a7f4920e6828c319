%grmtools{yacckind: Grmtools}
// The syntax of Toy. The actions build the tree in src/languages/toy/tree.rs.
// `--emit trace` numbers the productions from 1, in the order of this file.

%start Program
%parse-param tree: &mut Tree<'input>
// A token's integer is its position here, from 1.
%token boolean break class double else extends for if implements int interface new newarray null
%token println readln return string void while plus minus multiplication division mod less lessequal
%token greater greaterequal equal notequal and or not assignop semicolon comma period leftparen
%token rightparen leftbracket rightbracket leftbrace rightbrace intconstant doubleconstant
%token stringconstant booleanconstant id
%right assignop
%left or
%left and
%left equal notequal
%nonassoc less lessequal greater greaterequal
%left plus minus
%left multiplication division mod
%right not
// The dangling else, which goes with the nearest `if`.
%expect 1
%epp id "a name"
%epp intconstant "an integer"
%epp doubleconstant "a double"
%epp stringconstant "a string"
%epp booleanconstant "a boolean"

%%

Program -> ()
    : Declaration          { tree.top.push($1) }
    | Program Declaration  { tree.top.push($2) }
    ;

Declaration -> ExprId
    : Member     { $1 }
    | Class      { $1 }
    | Interface  { $1 }
    ;

Member -> ExprId
    : Variable semicolon  { $1 }
    | Header Block        { tree.node("function", [$1, $2], $span) }
    ;

Variable -> ExprId
    : Type id  { tree.named("variable", at($2), [$1], $span) }
    ;

// `a[] x;` and `a[i] = 1;` begin alike, so a name becomes a type only after the `]`.
Type -> ExprId
    : SimpleType  { $1 }
    | id          { tree.named("type", at($1), [], $span) }
    | ArrayType   { $1 }
    ;

SimpleType -> ExprId
    : int      { tree.named("type", at($1), [], $span) }
    | double   { tree.named("type", at($1), [], $span) }
    | boolean  { tree.named("type", at($1), [], $span) }
    | string   { tree.named("type", at($1), [], $span) }
    ;

ArrayType -> ExprId
    : SimpleType leftbracket rightbracket  { tree.node("array_of", [$1], $span) }
    | id leftbracket rightbracket          { let element = tree.named("type", at($1), [], at($1)); tree.node("array_of", [element], $span) }
    | ArrayType leftbracket rightbracket   { tree.node("array_of", [$1], $span) }
    ;

Header -> ExprId
    : Type id leftparen Formals rightparen  { tree.named("header", at($2), [vec![$1], $4].concat(), $span) }
    | Void id leftparen Formals rightparen  { tree.named("header", at($2), [vec![$1], $4].concat(), $span) }
    ;

Void -> ExprId
    : void  { tree.named("type", at($1), [], $span) }
    ;

Formals -> Vec<ExprId>
    : %empty     { Vec::new() }
    | Variables  { $1 }
    ;

Variables -> Vec<ExprId>
    : Variable                  { vec![$1] }
    | Variables comma Variable  { and($1, $3) }
    ;

Class -> ExprId
    : class id Extends Implements leftbrace Members rightbrace  { tree.named("class", at($2), [$3, $4, $6].concat(), $span) }
    ;

Extends -> Vec<ExprId>
    : %empty      { Vec::new() }
    | extends id  { vec![tree.named("extends", at($2), [], $span)] }
    ;

Implements -> Vec<ExprId>
    : %empty                 { Vec::new() }
    | implements Interfaces  { $2 }
    ;

Interfaces -> Vec<ExprId>
    : id                   { vec![tree.named("implements", at($1), [], at($1))] }
    | Interfaces comma id  { and($1, tree.named("implements", at($3), [], at($3))) }
    ;

Members -> Vec<ExprId>
    : %empty          { Vec::new() }
    | Members Member  { and($1, $2) }
    ;

Interface -> ExprId
    : interface id leftbrace Prototypes rightbrace  { tree.named("interface", at($2), $4, $span) }
    ;

Prototypes -> Vec<ExprId>
    : %empty                       { Vec::new() }
    | Prototypes Header semicolon  { and($1, $2) }
    ;

// A name may begin a declaration or a statement, so the list of statements is never empty:
// nothing has to be reduced before the parser knows which it is.
Block -> ExprId
    : leftbrace Locals rightbrace        { tree.node("block", $2, $span) }
    | leftbrace Locals Stmts rightbrace  { tree.node("block", [$2, $3].concat(), $span) }
    ;

Locals -> Vec<ExprId>
    : %empty                     { Vec::new() }
    | Locals Variable semicolon  { and($1, $2) }
    ;

Stmts -> Vec<ExprId>
    : Stmt        { vec![$1] }
    | Stmts Stmt  { and($1, $2) }
    ;

Stmt -> ExprId
    : semicolon                                        { tree.node("empty", [], $span) }
    | Expr semicolon                                   { tree.node("expression", [$1], $span) }
    | Block                                            { $1 }
    | break semicolon                                  { tree.node("break", [], $span) }
    | return semicolon                                 { tree.node("return", [], $span) }
    | return Expr semicolon                            { tree.node("return", [$2], $span) }
    | println leftparen Exprs rightparen semicolon     { tree.node("println", $3, $span) }
    | if leftparen Expr rightparen Stmt                { tree.node("if", [$3, $5], $span) }
    | if leftparen Expr rightparen Stmt else Stmt      { tree.node("if_else", [$3, $5, $7], $span) }
    | while leftparen Expr rightparen Stmt             { tree.node("while", [$3, $5], $span) }
    | for leftparen Clause semicolon Expr semicolon Clause rightparen Stmt
        { tree.node("for", [$3, $5, $7, $9], $span) }
    ;

Clause -> ExprId
    : %empty  { tree.node("empty", [], $span) }
    | Expr    { $1 }
    ;

Expr -> ExprId
    : Lvalue assignop Expr       { tree.node("assign", [$1, $3], $span) }
    | Lvalue                     { $1 }
    | Call                       { $1 }
    | Constant                   { $1 }
    | leftparen Expr rightparen  { tree.node(PARENTHESES, [$2], $span) }
    | Expr or Expr               { tree.named("binary", at($2), [$1, $3], $span) }
    | Expr and Expr              { tree.named("binary", at($2), [$1, $3], $span) }
    | Expr equal Expr            { tree.named("binary", at($2), [$1, $3], $span) }
    | Expr notequal Expr         { tree.named("binary", at($2), [$1, $3], $span) }
    | Expr less Expr             { tree.named("binary", at($2), [$1, $3], $span) }
    | Expr lessequal Expr        { tree.named("binary", at($2), [$1, $3], $span) }
    | Expr greater Expr          { tree.named("binary", at($2), [$1, $3], $span) }
    | Expr greaterequal Expr     { tree.named("binary", at($2), [$1, $3], $span) }
    | Expr plus Expr             { tree.named("binary", at($2), [$1, $3], $span) }
    | Expr minus Expr            { tree.named("binary", at($2), [$1, $3], $span) }
    | Expr multiplication Expr   { tree.named("binary", at($2), [$1, $3], $span) }
    | Expr division Expr         { tree.named("binary", at($2), [$1, $3], $span) }
    | Expr mod Expr              { tree.named("binary", at($2), [$1, $3], $span) }
    | minus Expr %prec not       { tree.named("unary", at($1), [$2], $span) }
    | not Expr                   { tree.named("unary", at($1), [$2], $span) }
    | readln leftparen rightparen                           { tree.node("readln", [], $span) }
    | new leftparen id rightparen                           { tree.named("new", at($3), [], $span) }
    | newarray leftparen intconstant comma Type rightparen  { tree.named("newarray", at($3), [$5], $span) }
    ;

// `a.b(` and `a.b` begin alike too, so the first name of either is not reduced on its own.
Lvalue -> ExprId
    : id         { tree.name(at($1)) }
    | Selection  { $1 }
    ;

Selection -> ExprId
    : id leftbracket Expr rightbracket         { let array = tree.name(at($1)); tree.node("index", [array, $3], $span) }
    | id period id                             { let object = tree.name(at($1)); tree.named("field", at($3), [object], $span) }
    | Selection leftbracket Expr rightbracket  { tree.node("index", [$1, $3], $span) }
    | Selection period id                      { tree.named("field", at($3), [$1], $span) }
    ;

Call -> ExprId
    : id leftparen Actuals rightparen  { tree.named("call", at($1), $3, $span) }
    | id period id leftparen Actuals rightparen
        { let object = tree.name(at($1)); tree.named("method_call", at($3), [vec![object], $5].concat(), $span) }
    ;

Actuals -> Vec<ExprId>
    : %empty  { Vec::new() }
    | Exprs   { $1 }
    ;

Exprs -> Vec<ExprId>
    : Expr              { vec![$1] }
    | Exprs comma Expr  { and($1, $3) }
    ;

Constant -> ExprId
    : intconstant      { tree.named("int", $span, [], $span) }
    | doubleconstant   { tree.named("double", $span, [], $span) }
    | stringconstant   { tree.named("string", $span, [], $span) }
    | booleanconstant  { tree.named("boolean", $span, [], $span) }
    | null             { tree.node("null", [], $span) }
    ;

%%

use super::tree::{PARENTHESES, Tree};
use crate::frontend::tree::{ExprId, and, at};
