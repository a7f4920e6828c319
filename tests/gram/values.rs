//! `gram parse --values`.

use serde_json::{Value, json};

use crate::support::{Outcome, assert_has};
use crate::workbench;

const SCANNER: &str = r#"%option noyywrap
%{
#include <stdlib.h>
#include <string.h>
#include "p.tab.h"
%}
%%
[0-9]+  { yylval.n = atoi(yytext); return NUM; }
[a-z]+  { yylval.s = strdup(yytext); return ID; }
[ \n]   ;
.       return *yytext;
"#;

/// `stack_t` is a name that <signal.h> would take.
const GRAMMAR: &str = r#"%code requires {
typedef struct list { int quad; struct list *next; } List, stack_t;
typedef struct { char name[8]; unsigned size; } Symbol;
struct node { char op; struct node *left, *right; };
}
%{
#include <stdio.h>
#include <stdlib.h>
int yylex(void); void yyerror(const char *m) {}
static struct { const char *op; int to; } quads[9];
%}
%union { int n; char *s, *shown; double d; struct { char *addr; List *yes; Symbol *at; } e; struct node *t; }
%token <n> NUM
%token <s> ID
%type <e> e
%type <t> t
%type <d> d
%type <s> bad
%type <shown> q
%type <nonesuch> unused
%printer { fprintf(yyo, "<%c>", *$$); } <shown>
%%
s: e { fputs("mid", stderr); $<n>$ = -5; } t d bad q q unused { printf("is %d\n", $<n>2); }
 | '!' { printf("dying"); *(volatile int *) 0 = 1; };
e: ID { static List b = {4}, a = {3, &b}; static Symbol y = {"t1", 4}; $$.addr = $1; $$.yes = &a; $$.at = &y; };
t: NUM { $$ = 0; } | t '+' { $$ = calloc(1, sizeof *$$); $$->op = '+'; $$->left = $1; };
d: NUM { $$ = $1 / 2.0; quads[2].op = "goto"; };
bad: %empty { $$ = (char *) 16; };
q: ID { $$ = $1; } | NUM { $$ = 0; };
unused: %empty;
%%
int main(void) { yyparse(); puts("after"); return 0; }
"#;

fn column(outcome: &Outcome, name: &str) -> Value {
    outcome.json().as_array().unwrap().iter().map(|action| action[name].clone()).collect()
}

#[test]
fn values_in_c_are_shown_by_their_types_and_no_bad_pointer_is_fatal() {
    let sandbox = workbench(&[("s.l", SCANNER), ("p.y", GRAMMAR)]);
    sandbox
        .run("gram with --record -- sh -c 'bison -d p.y && flex s.l && cc p.tab.c lex.yy.c -o p'")
        .output();
    let outcome =
        sandbox.run_with("gram parse s.l p.y --program ./p --values --format json", "x 1 + + 3 y 4");
    let results = json!([
        r#"{addr: "x", yes: #1 [{quad: 3}, {quad: 4}], at: #2 {name: "t1", size: 4}}"#,
        "-5",
        "NULL",
        "#3 {op: '+', left: NULL, right: NULL}",
        "#4 {op: '+', left: #3, right: NULL}",
        "1.5",
        "(bad pointer)",
        "<y>",
        "(bad pointer)",
        null
    ]);
    assert_eq!(column(&outcome, "result"), results);
    assert_eq!(column(&outcome, "line"), json!([25, 23, 26, 26, 26, 27, 28, 29, 29, 23]));
    assert_eq!(column(&outcome, "printed"), json!(["", "mid", "", "", "", "", "", "", "", "is -5\n"]));
    assert_eq!(column(&outcome, "values")[3], json!(["NULL", null]));
    assert_eq!(column(&outcome, "changed")[5], json!([r#"quads[2] = {op: "goto", to: 0}"#]));
    assert_eq!((outcome.status, outcome.stderr.as_str()), (0, "after\n"));

    let crashed = sandbox.run_with("gram parse s.l p.y --program 'exec ./p' --values", "\n!");
    assert_eq!(
        crashed.stdout,
        "<stdin>:2: !\n  p.y:24: s → '!'\n      prints: dying\n      the parse ends inside this action\n"
    );
    assert_has(&crashed.stderr, &["crashes"]);
}

#[test]
fn a_result_that_is_not_set_is_marked_and_a_printer_that_does_not_compile_is_left_out() {
    let scanner = "%{\n#include \"p.tab.h\"\n%}\n%%\n[0-9] { yylval = *yytext - '0'; return NUM; }\n[()-] return *yytext;\n";
    let grammar = "%token NUM\n%printer { nonesuch = 1; } NUM\n%%\ns: e { if ($1 > 9) YYABORT; };\n\
                   e: NUM | '-' NUM { -$2; } | '(' e ')';\n";
    let outcome = workbench(&[("s.l", scanner), ("p.y", grammar)])
        .run_with("gram parse s.l p.y --run --values", "(-7)");
    assert_has(
        &outcome.stdout,
        &["$2 = 7\n      $$ = 0   (the action does not set it)", "(there is no action to set it)"],
    );
    assert_has(&outcome.stderr, &["without their fields and `%printer`s"]);
}

#[test]
fn values_in_cpp_may_be_variants() {
    let scanner = "%option noyywrap\n%{\n#include \"p.hh\"\n#define YY_DECL yy::parser::symbol_type yylex()\n%}\n%%\n\
                   [a-z]+ return yy::parser::make_ID(yytext);\n. ;\n<<EOF>> return yy::parser::make_YYEOF();\n";
    let grammar = r#"%language "c++"
%define api.value.type variant
%define api.token.constructor
%code requires {
#include <memory>
#include <string>
#include <vector>
class Call { int hidden; public: std::string name; std::vector<std::string> *all; std::shared_ptr<int> owner; };
}
%code { yy::parser::symbol_type yylex(); void yy::parser::error(const std::string &) {} }
%token <std::string> ID
%type <std::vector<std::string>> names
%type <Call *> call
%type <int> s
%printer { yyo << $$ << " names"; } <int>
%%
s: call { $$ = $1->all->size(); std::cout << "done"; };
call: ID names { $$ = new Call(); $$->name = $1; $$->all = new std::vector<std::string>($2); };
names: %empty {} | names ID { $$ = $1; $$.push_back($2); };
"#;
    let sandbox = workbench(&[("s.l", scanner), ("p.y", grammar)]);
    let outcome = sandbox.run_with("gram parse s.l p.y --run --values --format json", "f x");
    let results = json!(["[]", r#"["x"]"#, r#"#1 {name: "f", all: #2 ["x"], owner: NULL}"#, "1 names"]);
    assert_eq!((column(&outcome, "result"), &column(&outcome, "printed")[3]), (results, &json!("done")));
}

#[test]
fn values_in_rust_are_shown_by_debug_or_by_their_fields() {
    let scanner = "%option emit=\"rust\"\n%%\n[0-9]+ { NUM(yytext.parse()?) }\n[-] { '-' }\n";
    let grammar = r#"%language "Rust"
%code { pub struct Place { name: String, hidden: Hidden } pub struct Hidden; }
%token <i32> NUM
%type <i32> e
%type <Place> s
%%
s: e { print!("is {}", $1); Place { name: "t1".to_owned(), hidden: Hidden } };
e: NUM | e '-' { println!("{}", $1); } NUM { if $4 == 0 { return Err("zero".into()); } $1 - $4 };
"#;
    let sandbox = workbench(&[("s.l", scanner), ("p.y", grammar)]);
    let outcome = sandbox.run_with("gram parse s.l p.y --run --values --format json", "7-2");
    assert_eq!(column(&outcome, "result"), json!(["7", null, "5", r#"{name: "t1", hidden: ...}"#]));
    assert_eq!(column(&outcome, "values")[2], json!(["7", null, null, "2"]));
    assert_eq!(column(&outcome, "printed"), json!(["", "7\n", "", "is 5"]));
}

#[test]
fn what_cannot_be_run_says_so() {
    let sandbox = workbench(&[
        ("s.l", "%%\n[0-9]+ \"N\"\n"),
        ("p.y", "%grmtools{yacckind: Grmtools}\n%%\ns -> i32: 'N' { f() };\n"),
    ]);
    assert_has(&sandbox.run_with("gram parse calc.l calc.y --values", "1").stderr, &["add `--run`"]);
    let [plain, values] =
        ["", "--values"].map(|flag| sandbox.run_with(&format!("gram parse s.l p.y --run {flag}"), "1"));
    assert_eq!((plain.status, values.status), (0, 2));
    for outcome in [plain, values] {
        assert_has(&outcome.stderr, &["`--run` does not run the actions of grmtools files"]);
    }
}
