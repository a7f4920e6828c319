//! `gram flex`, `gram bison` and `gram with`, on the habits of real projects.

#[path = "../peers/habits.rs"]
mod habits;

use crate::support::{Sandbox, assert_has, root, with_slashes};
use crate::workbench;

const BUILD: &str = "gram bison -d p.y && gram flex s.l && cc -Wall -Wextra -Werror p.tab.c lex.yy.c -o p";
const REST: &str = "%%\nvoid yyerror(const char *m) { puts(m); }\nint main(void) { return yyparse(); }\n";

/// A built program. `top` is C for both files, and the grammar has its declarations and rules.
fn built(top: &str, rules: &str, grammar: &str) -> Sandbox {
    let top = format!("%{{\n#include <stdio.h>\n#include <string.h>\n{top}\n");
    let scanner = format!("%option noyywrap\n{top}#include \"p.tab.h\"\n%}}\n%%\n{rules}\n");
    let grammar = format!("{top}int yylex(void);\nvoid yyerror(const char *);\n%}}\n{grammar}\n{REST}");
    let sandbox: Sandbox = workbench(&[("s.l", &scanner), ("p.y", &grammar)]);
    sandbox.run(BUILD).output();
    sandbox
}

#[test]
fn the_example_builds_unchanged() {
    let sandbox: Sandbox = Sandbox::new();
    let example: String = with_slashes(&root().join("examples/calculator"));
    sandbox.run(&format!("cp '{example}'/* . && gram with -- make")).output();
    assert!(sandbox.read("lex.yy.c").contains("gramkit") && sandbox.read("calc.tab.c").contains("gramkit"));
    let outcome = sandbox.run_with("./calc", "1 + 2 * -3\n4 +\n(1 + 2) / 4\n");
    assert_eq!((outcome.status, outcome.stdout.as_str()), (1, "-5\n0.75\n"));
    assert_has(&outcome.stderr, &["syntax error, unexpected '\\n', expecting NUMBER or '-' or '('"]);
}

#[test]
fn the_value_type_may_be_a_macro_for_a_pointer() {
    let sandbox = built(
        "#define YYSTYPE char *",
        "[a-z]+ { yylval = strdup(yytext); return W; }\n.|\\n ;",
        "%token W\n%%\ns: W | W s { puts($1); } ;",
    );
    assert_eq!(sandbox.run_with("./p | uniq -c", &"ab ".repeat(500)).output().trim(), "499 ab");
}

#[test]
fn types_with_no_union_leave_the_value_type_to_the_user() {
    let sandbox = built(
        "typedef struct { int n; } YYSTYPE;",
        ". { yylval.n = 7; return N; }",
        "%token <n> N\n%%\ns: N { printf(\"%d\", $1); } ;",
    );
    assert_eq!(sandbox.run_with("./p", "x").output(), "7");
}

#[test]
fn a_grammar_with_no_action_has_no_warning_and_stops_at_its_depth() {
    let sandbox = built("", ". { yyconst char *at = yytext; return *at; }", "%%\ns: 'x' | '(' s ')' ;");
    let nested = |depth| sandbox.run_with("./p", &format!("{}x{}", "(".repeat(depth), ")".repeat(depth)));
    assert_eq!(nested(9000).status, 0);
    assert_eq!((nested(10_001).status, nested(10_001).stdout.as_str()), (2, "memory exhausted\n"));
}

#[test]
fn an_action_that_needs_no_token_runs_before_the_next_is_read() {
    let grammar = "%destructor { printf(\"drop %d \", $$); } <>\n%%\ns: 'a' { $$ = 5; printf(\"act \"); } 'b' { (void) $1; (void) $2; (void) $3; $$ = 0; } ;";
    let sandbox = built("", ". { printf(\"%s \", yytext); yylval = 1; return *yytext; }", grammar);
    assert_eq!(sandbox.run_with("./p", "ac").stdout, "a act c syntax error\ndrop 5 drop 1 ");
}

#[test]
fn a_refused_file_leaves_the_outputs_as_they_were() {
    let sandbox = built("", ". return 'x';", "%%\ns: 'x' ;");
    let before = [sandbox.read("p.tab.c"), sandbox.read("p.tab.h"), sandbox.read("lex.yy.c")];
    sandbox.write("p.y", "%%\ns: t ;\n").write("s.l", "%%\n{NONE} ;\n");
    for (command, place) in [("gram bison -d p.y", "p.y:2:4: error"), ("gram flex s.l", "s.l:2:1: error")] {
        let outcome = sandbox.run(command);
        assert_eq!(outcome.status, 1);
        assert_has(&outcome.stderr, &[place]);
    }
    assert_eq!([sandbox.read("p.tab.c"), sandbox.read("p.tab.h"), sandbox.read("lex.yy.c")], before);
}

#[test]
fn a_part_of_the_report_can_be_turned_off() {
    let sandbox: Sandbox = workbench(&[]);
    sandbox.run("gram bison --report=all,no-cex,no-solved calc.y").output();
    assert!(
        sandbox.read("calc.output").contains("State 0") && !sandbox.read("calc.output").contains("resolved")
    );
}

#[test]
fn scanners_with_the_habits_of_production_code_work() {
    let failures: Vec<String> = habits::failures("gram with -- sh");
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
#[cfg(unix)]
fn the_name_of_a_file_stays_inside_its_comment_and_its_line_directive() {
    let scanner = "%option noyywrap main nounput noinput\n%%\na puts(__FILE__);\n";
    for name in ["a*/b.l", "a\n#error\n.l", "a*\\\n/b.l", "a*??/\n/b.l", "/*/a\t\"\\.l"] {
        let name = format!("in{name}");
        let sandbox: Sandbox = Sandbox::new();
        sandbox.write(&name, scanner);
        let flex = format!("gram flex --header-file='{name}.h' -o '{name}.c' '{name}'");
        let build =
            format!("{flex} && cp '{name}.c' s.c && cp '{name}.h' s.h && cc -std=c89 -Wall -Werror s.c");
        let outcome =
            sandbox.run_with(&format!("{build} && cc -Wall -Werror -fsyntax-only s.h && ./a.out"), "a");
        assert_eq!(outcome.output(), format!("{name}\n"));
    }
}

/// The first line of each message that `gram flex` prints for these options and rules.
fn flex_log(options: &str, rules: &str) -> Vec<String> {
    let sandbox: Sandbox = Sandbox::new();
    let outcome =
        sandbox.write("s.l", format!("%option noyywrap {options}\n%%\n{rules}\n")).run("gram flex s.l");
    assert_eq!(outcome.status, 0, "{}", outcome.stderr);
    outcome.stderr.lines().filter(|line| line.starts_with("s.l:")).map(str::to_owned).collect()
}

#[test]
fn the_log_has_the_warnings_of_flex() {
    for (options, rules, start) in [
        ("", "zx*/xy* ;", "s.l:3:1: warning: dangerous trailing context"),
        ("", "(ab)+/a*bc ;", "s.l:3:1: warning: dangerous trailing context"),
        ("caseless", "[@-C] ;", "s.l:3:1: warning: the range `@-C` is ambiguous"),
        ("", "(?i:[_-{]) ;", "s.l:3:1: warning: the range `_-{` is ambiguous"),
        ("caseless", "[[:^lower:]0] ;", "s.l:3:1: warning: `[:^lower:]` is ambiguous"),
        ("nodefault", ". ;", "s.l:3:1: warning: the default rule is turned off"),
        ("", "a |\nb/c ;", "s.l:4:1: warning: the action `|` before this rule"),
        ("", "<INITIAL,INITIAL>a ;", "s.l:3:1: warning: the start condition INITIAL is named twice"),
        ("c++ array", "a ;", "s.l:1:22: warning: `%array` is ignored"),
        ("", "[a-z]+ ;\nif ;", "s.l:4:1: warning: the rule `if` can never match"),
    ] {
        let log: Vec<String> = flex_log(options, rules);
        assert!(log.len() == 1 && log[0].starts_with(start), "{rules}: {log:?}");
    }
}

#[test]
fn the_log_is_empty_where_that_of_flex_is() {
    for (options, rules) in [
        ("", "a+/b+ ;\ncb/b+ ;"),
        ("caseless", "[!-~]x|[a-z]|[0-9] ;"),
        ("nodefault", ".|\\n ;"),
        ("nodefault 7bit", "[\\0-\\177] ;"),
        ("nodefault", "a REJECT;"),
        ("", "a | /* as below */);\nb ;"),
        ("nowarn", "\\d+ ;\nd ;"),
    ] {
        assert_eq!(flex_log(options, rules), [""; 0], "{rules}");
    }
}

#[test]
fn likely_mistakes_get_one_note_that_leads_to_gram_check() {
    assert_eq!(
        flex_log("", "\\d+ return 1;\n\\\".*\\\" return 2;"),
        [
            "s.l:3:1: note: to flex, `\\d` is just the letter d; `gram check s.l` explains this and 1 more likely mistake"
        ]
    );
    // flex says nothing of these.
    for rules in ["a+ ;\na* ;", "[a-z]+ ;\nif ;\n0+/1+ ;", "“ ;", "a | see below\nb ;"] {
        let log: Vec<String> = flex_log("", rules);
        assert!(log.len() == 1 && log[0].contains(": note: "), "{rules}: {log:?}");
    }

    // This one shows only beside the grammar.
    let sandbox: Sandbox = Sandbox::new();
    sandbox.write("s.l", "%{\n#include \"p.tab.h\"\n%}\n%%\n-?[0-9]+ return NUM;\n- return '-';\n");
    assert_eq!(sandbox.run("gram flex s.l").stderr, "");
    sandbox.write("p.y", "%token NUM\n%%\ne: NUM | e '-' NUM ;\n");
    assert_has(
        &sandbox.run("gram flex s.l").stderr,
        &["s.l:5:1: note: this pattern takes the sign", "`gram check s.l p.y`"],
    );
    assert_has(&sandbox.run("gram check s.l p.y").stderr, &["this pattern takes the sign"]);
}
