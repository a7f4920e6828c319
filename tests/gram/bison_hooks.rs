//! `gram bison`, on the hooks, names and flags that production grammars lean on.

use crate::support::{Sandbox, assert_has};
use crate::workbench;

/// A parser that reads characters, with `top` before its definitions.
fn parser(top: &str, grammar: &str) -> Sandbox {
    let head = "#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\n\
                static int yylex(void) { return getchar(); }\nstatic void yyerror(const char *m) { puts(m); }";
    let text = format!("%{{\n{head}\n{top}\n%}}\n{grammar}\n%%\nint main(void) {{ return yyparse(); }}\n");
    workbench(&[("p.y", &text)])
}

fn built(top: &str, grammar: &str) -> Sandbox {
    let sandbox: Sandbox = parser(top, grammar);
    sandbox.run("gram bison -Werror p.y && cc -Wall -Wextra -Werror p.tab.c -o p").output();
    sandbox
}

#[test]
fn yytnamerr_words_a_message_of_any_length() {
    let top = "#define yytnamerr(to, name) ((to) ? sprintf(to, \"%400s\", name) : 400)";
    let sandbox = built(top, "%define parse.error verbose\n%token B 98 \"bee\"\n%%\ns: 'a' B ;");
    let expected = format!("syntax error, unexpected {:>400}, expecting {:>400}\n", "'a'", "\"bee\"");
    assert_eq!(sandbox.run_with("./p", "aa").stdout, expected);
}

#[test]
fn yyoverflow_may_return_from_the_parser() {
    let top = "#define YYINITDEPTH 5\n#define yyoverflow(why, a, b, c, d, size) \
               { signed char **states = a; YYSIZE_T bytes = b; printf(\"%s %d\", why, (int) bytes + **states); return 7; }";
    let outcome = built(top, "%%\ns: 'x' | 'x' s ;").run_with("./p", "xxxxxxxx");
    assert_eq!((outcome.status, outcome.stdout.as_str()), (7, "memory exhausted 5"));
}

#[test]
fn a_trace_may_begin_and_end_in_an_action() {
    let grammar = "%debug\n%code pre-printer { fputs(\"<\", yyo); }\n%code post-printer { fputs(\">\", yyo); }\n\
                   %%\ns: t { yydebug = 1; } t { yydebug = 0; printf(\"%d\", yyrline[yyn]); } t ;\nt: u ;\nu: 'a' ;";
    let outcome = built("", grammar).run_with("./p", "aaa");
    assert_eq!((outcome.status, outcome.stdout.as_str()), (0, "13"));
    assert_eq!(outcome.stderr.matches("Shifting token 'a' (<>)").count(), 1);
    assert_eq!(outcome.stderr.matches("-> $$ = nterm t").count(), 1);
}

#[test]
fn a_location_macro_sees_each_rule_of_a_chain() {
    let top = "#define YYLLOC_DEFAULT(to, from, count) ((to) = (from)[count], printf(\"%d \", yyn - 1))";
    let sandbox =
        built(top, "%locations\n%%\ns: t | s '+' t ;\nt: u { $$ = $1; } | t '*' u ;\nu: v ;\nv: 'a' ;");
    assert_eq!(sandbox.run_with("./p", "a*a+a").output(), "6 5 3 6 5 4 1 6 5 3 2 ");
}

#[test]
fn only_an_action_that_does_nothing_is_passed_over() {
    let grammar = "%%\ns: t { printf(\"%d\", $1); } ;\nt: u { $$ = $1 + 1; } ;\nu: v { $$ = -$1; } ;\n\
                   v: w { $$ += $1; } ;\nw: x { $$ = $1; } ;\nx: 'a' { $$ = 4; } ;";
    assert_eq!(built("", grammar).run_with("./p", "a").output(), "-7");
}

#[test]
fn a_parser_compiles_as_strict_cpp() {
    let sandbox =
        parser("", "%locations\n%debug\n%define parse.error verbose\n%%\ns: t ;\nt: u | error ;\nu: 'a' ;");
    let compile = "c++ -x c++ -Wall -Wextra -Wold-style-cast -Werror -fsyntax-only p.tab.c";
    for flags in ["", "-Dparse.lac=full -Dapi.push-pull=both"] {
        assert_eq!(sandbox.run(&format!("gram bison {flags} p.y && {compile}")).stderr, "");
    }
}

#[test]
fn conflicts_take_a_line_for_each_cause() {
    let grammar = "%token IF ELSE\n%%\ns: IF s | IF s ELSE s | e ';' ;\ne: e '+' e | 'n' ;\n";
    let folder = workbench(&[("p.y", grammar)]);
    let expected = "p.y: warning: 2 shift/reduce conflicts [-Wconflicts-sr]\n\
        p.y:3:4: note: shift/reduce conflict on ELSE: declare `%nonassoc SHORT`, `%nonassoc ELSE`, and end this with `%prec SHORT`\n\
        p.y:4:4: note: shift/reduce conflict on '+': declare `%left '+'`\n";
    assert_eq!(folder.run("gram bison p.y").stderr, expected);
    assert_has(&folder.run("gram bison -Wcex p.y").stderr, &["shifting reads it as"]);
    assert_eq!(folder.run("gram bison -Werror -o q.c p.y || test -e q.c").status, 1);
}

#[test]
fn warnings_are_those_of_bison() {
    let passes = "%parse-param {int n}\n%locations\n%debug\n%%\ns: { $$ = 1; } 'b' ;\n";
    let fails = "%token A\n%type <n> A\n%%\ns: A ;\n";
    let folder = workbench(&[("passes.y", passes), ("fails.y", fails)]);
    assert_eq!(folder.run("gram bison -Wall,yacc,error passes.y").stderr, "");
    assert_has(&folder.run("gram bison -y fails.y").stderr, &["fails.y:2:11:", "%type for a token"]);
}

#[test]
fn raw_tokens_keep_their_usual_numbers_in_the_report() {
    let folder = workbench(&[("p.y", "%define api.token.raw\n%token A 300 B\n%%\ns: A B ;\n")]);
    folder.run("gram bison -dv p.y").output();
    assert_has(&folder.read("p.output"), &["error (256)", "A (300)", "B (302)"]);
    assert_has(&folder.read("p.tab.h"), &["A = 3,"]);
}

#[test]
fn a_path_neither_escapes_nor_stays_in_without_lines() {
    let sandbox = parser("", "%%\ns: 'a' { } ;");
    let script = "d=$(printf 'odd*/\\n\"x'); mkdir -p \"$d\" && cp p.y \"$d.y\" && \
                  gram bison -d -o \"$d.c\" \"$d.y\" && cc -Wall -Werror -fsyntax-only \"$d.c\" && \
                  gram bison -d -l \"$PWD/p.y\" && ! grep -F \"$PWD\" p.tab.c p.tab.h";
    sandbox.run(script).output();
}
