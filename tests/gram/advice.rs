//! The mistakes that flex and bison let through. Each is named, and gone once its advice is followed.

mod variations;

use crate::support::{Outcome, assert_has};
use crate::workbench;

const SCANNER: &str = r#"%option noyywrap
%{
#include "p.tab.h"
%}
DIGIT [0-9]
%x NOTE
%%
let { return LET; }
[a-z]+ { yylval.text = strdup(yytext); return NAME; }
{DIGIT}+(\.{DIGIT}+)? { yylval.number = atoi(yytext); return NUM; }
"/*"([^*]|\*+[^*/])*\*+"/" ;
"(*" BEGIN(NOTE);
<NOTE>"*)" BEGIN(INITIAL);
<NOTE>.|\n ;
[ \n] ;
[-+=] return *yytext;
. return YYUNDEF;
%%
int main(void) { return yyparse(); }
"#;

const GRAMMAR: &str = "%code requires { typedef int Number; }
%union { char *text; Number number; }
%token LET
%token <text> NAME
%token <number> NUM
%%
all: LET NAME '=' sum { puts($2); } ;
sum: NUM { use($1); } | sum '-' NUM | sum '+' NUM ;
";

/// Runs a command on the sound pair with one text replaced in both files.
fn changed(old: &str, new: &str, command: &str, input: &str) -> Outcome {
    assert!(SCANNER.contains(old) || GRAMMAR.contains(old), "{old}");
    workbench(&[("s.l", &SCANNER.replace(old, new)), ("p.y", &GRAMMAR.replace(old, new))])
        .run_with(command, input)
}

#[test]
fn the_sound_pair_gets_no_finding() {
    assert_eq!(changed("let", "let", "gram check s.l p.y", "").stderr, "");
}

#[test]
fn each_mistake_comes_first_with_the_way_back() {
    let comment: &str = r#""/*"([^*]|\*+[^*/])*\*+"/""#;
    for (old, new, message, help) in [
        ("strdup(yytext)", "(char *) yytext", "keeps a pointer", "strdup(yytext)"),
        ("yylval.number = atoi(yytext);", "", "gives NUM no value", "yylval.number"),
        ("yylval.number", "yylval.text", "has the type `char *`", "of the type `int`"),
        ("%option noyywrap", "", "`yywrap`", "%option noyywrap"),
        ("#include \"p.tab.h\"", "", "LET is undeclared", "p.tab.h"),
        ("#include \"p.tab.h\"", "enum { LET = 258, NUM, NAME };", "numbers NAME as 260", "p.tab.h"),
        ("LET", "ECHO", "a macro of flex's", "T_ECHO"),
        ("LET", "NOTE", "a start condition", "T_NOTE"),
        (
            "%code requires { typedef int Number; }",
            "%{\ntypedef int Number;\nint yylex(void);\nvoid yyerror(const char *message) {}\n%}",
            "lacks the type `Number`",
            "%code requires",
        ),
        ("puts($2)", "extern int yylineno; warn(yylineno)", "always 1", "%option yylineno"),
        ("BEGIN(NOTE)", "yy_push_state(NOTE)", "no `yy_push_state`", "%option stack"),
        ("DIGIT [0-9]", r"DIGIT \d", "just the letter d", "[0-9]"),
        ("{DIGIT}+(", "DIGIT+(", "without braces", "{DIGIT}"),
        ("[a-z]+", "[a-z,A-Z]+", "separates nothing", "`[a-zA-Z]`"),
        ("[a-z]+", "[a-zé]+", "one byte", "(\"é\"|"),
        ("[-+=]", "[+-=]", "is a range", "first or last"),
        (r"(\.", "(.", "a bare `.`", r"`\.`"),
        (comment, r#""/*".*"*/""#, "runs on to the last", comment),
        (comment, r#""/*"[^*]*"*/""#, "does not match the comment", comment),
        ("{DIGIT}+(", "-?{DIGIT}+(", "takes the sign", "leave the sign out"),
        ("let {", "  let {", "indented line", "first column"),
        ("let {", "let it {", "blank ends the pattern", "delete it"),
        ("return LET; }", "return LET; }}", "closes nothing", "delete it"),
        ("\n%%\nint main", "\nint main", "takes this C for a rule", "`%%`"),
        ("{ return LET; }", "{ }", "never returns the token LET", "`return LET;`"),
        ("puts($2)", "puts($3)", "has no type", "did you mean `$2`?"),
        ("all: LET", "all: \"let\"", "never returns", "declare `%token LET \"let\"`"),
        ("BEGIN(NOTE)", "", "never entered", "BEGIN(NOTE);"),
        ("%x NOTE", "%s NOTE", "the usual rules also apply in NOTE", "`%x`"),
        ("<NOTE>.|", "<NOTE>.*|", "runs on over the closing `*)`", "one character at a time"),
        ("return *yytext", "return \"-\"", "the address of a string", "single quotes"),
        ("return LET; }", "return LET; BEGIN(INITIAL); }", "never runs", "before the `return`"),
        ("sum '-' NUM |", "sum '-' NUM { $$ = 1; }", "`$$` has no type", "a `|` is missing"),
        ("NUM { use($1); } |", "", "`all` derives no sentence", "give `sum` an alternative"),
    ] {
        let report: String = changed(old, new, "gram check s.l p.y", "").stderr;
        assert_has(report.split("\n\n").next().unwrap(), &[message, help]);
    }
}

#[test]
fn a_syntax_error_names_its_cause_in_the_scanner_and_no_repair() {
    for (old, new, input, cause) in [
        ("{DIGIT}+(", "-?{DIGIT}+(", "let a = 8-3", "s.l:10 takes `-3` as one token; as `-` and `3`"),
        ("let {", "[a-z]+ return NAME;\nlet {", "let a = 1", "move the rule at s.l:9 above it"),
        ("{ return LET; }", "{ }", "let a = 1", "end its action with `return LET;`"),
        ("let", "let", "let a = 1\nlet b = 2", "the start rule `all` is complete"),
        ("let", "let", "let a = (* 1", "still in the start condition NOTE"),
    ] {
        let report: String = changed(old, new, "gram parse s.l p.y", input).stderr;
        let first: &str = report.split("\n\n").next().unwrap();
        assert_has(first, &[cause]);
        assert_eq!(first.matches("help:").count(), 1, "{first}");
    }
}

#[test]
fn a_dropped_character_is_blamed_only_outside_a_comment() {
    let rules = "[-+=] return *yytext;\n. return YYUNDEF;";
    let report =
        |input: &str| changed(rules, "[-=] return *yytext;\n. ;", "gram parse s.l p.y", input).stderr;
    let [wanted, stray, commented] = ["let a = 1 + 2", "let a = 1 * 2", "let a = 1 (* x *) 2"].map(report);
    assert!(wanted.contains("dropped the `+`") && !wanted.contains("help:"), "{wanted}");
    assert_has(&stray, &["dropped the `*`", "help:"]);
    assert!(commented.contains("unexpected `2`") && !commented.contains("dropped"), "{commented}");
}

#[test]
fn a_start_condition_that_has_tokens_is_not_taken_for_a_comment() {
    let scanner = "%option noyywrap\n%x VALUE TEXT\n%%\n= { BEGIN(VALUE); return '='; }\n.|\\n ;\n\
                   <VALUE>\\\" BEGIN(TEXT);\n<VALUE>[a-z][^;\\n]* return 'v';\n<VALUE>; return ';';\n<VALUE>.|\\n ;\n\
                   <TEXT>.|\\n BEGIN(VALUE);\n";
    let sandbox = workbench(&[("s.l", scanner), ("p.y", "%%\nall: '=' 'v' ';';\n")]);
    assert_eq!(sandbox.run("gram check s.l").stderr, "");
    assert_has(&sandbox.run_with("gram parse s.l p.y", "=a\n").stderr, &["missing `;`"]);
    assert_has(&sandbox.run_with("gram parse s.l p.y", "=$;").stderr, &["dropped the `$`"]);
}

#[test]
fn running_expects_the_same_tokens_as_reading() {
    for flag in ["", "--run"] {
        let files =
            [("s.l", "%%\n. return *yytext;\n"), ("p.y", "%%\nall: list;\nlist: %empty | list 'a';\n")];
        let report = workbench(&files).run_with(&format!("gram parse s.l p.y {flag}"), "aab").stderr;
        assert_has(&report, &["expected end of input or `a`"]);
    }
}

#[test]
fn the_fix_for_a_conflict_removes_it() {
    for (rules, help, fixed) in [
        ("l: %empty | A | l A;", "delete `l: A`", "l: %empty | l A;"),
        ("l: %empty | l i; i: A | %empty;", "delete `i: %empty`", "l: %empty | l i; i: A;"),
        ("s: l ',' B; l: A | A ',' l;", "with `l: l ',' A`", "s: l ',' B; l: A | l ',' A;"),
        ("s: o A B | A A; o: %empty | B;", "twice, with it and without it", "s: A B | B A B | A A;"),
        ("%left P;\nt: A | t t %prec P;", "%left P A", "%left P A;\nt: A | t t %prec P;"),
    ] {
        let check =
            |rules: &str| workbench(&[("g.y", &format!("%token A B\n%%\n{rules}\n"))]).run("gram check g.y");
        assert_has(&check(rules).stderr, &[help]);
        assert_has(&check(fixed).stdout, &["no conflicts"]);
    }
}

#[test]
fn a_rust_action_that_ends_in_a_semicolon_returns_no_token() {
    let grammar = "%language \"Rust\"\n%token LET\n%%\nall: LET ;\n";
    let check = |action: &str| {
        let scanner = format!("%option emit=\"rust\"\n%%\nlet {action}\n");
        workbench(&[("s.l", &scanner), ("p.y", grammar)]).run("gram check s.l p.y").stderr
    };
    assert_has(&check("{ LET; }"), &["never returns the token LET", "does not end in"]);
    assert!(!check("{ yy.emit(LET); }").contains("never returns"));
}

#[test]
fn the_mistakes_in_a_rust_scanner_are_named() {
    let grammar = "%language \"Rust\"\n%token LET\n%%\nall: LET ;\n";
    for (command, rule, finding) in [
        ("build -o out.rs", r"\s+ ;", "just the letter s"),
        ("build -o out.rs", "//.* ;", "this line is a comment"),
        ("check", "if { IF }", "add `%token IF`"),
    ] {
        let scanner = format!("%option emit=\"rust\"\n%%\nlet {{ LET }}\n{rule}\n");
        let outcome =
            workbench(&[("s.l", &scanner), ("p.y", grammar)]).run(&format!("gram {command} s.l p.y"));
        assert_eq!(outcome.status, 0);
        assert_has(&outcome.stderr, &[finding]);
    }
}
