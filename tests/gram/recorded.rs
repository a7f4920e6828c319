//! `--run` and `--program`.

use crate::support::{Sandbox, assert_has};
use crate::workbench;

const SCANNER: &str = r#"%{
#include "y.tab.h"
extern int is_loud;
%}
%%
[a-z]+  { return is_loud ? SHOUT : WORD; }
@       { unput('k'); unput('o'); }
[ \n]   ;
.       return *yytext;
"#;

fn project(action: &str) -> Sandbox {
    let grammar = format!(
        "%{{\n#include <stdlib.h>\n#include <unistd.h>\nint yylex(void), is_loud;\nvoid yyerror(const char *m) {{}}\n%}}\n\
         %token WORD SHOUT\n%%\nall: %empty | all line ';' | all error ';' ;\n\
         line: WORD | '!' {{ is_loud = 1; }} SHOUT {{ is_loud = 0; }}\n| '?' {{ {action} }} ;\n\
         %%\nint main(void) {{ return yyparse(); }}\n"
    );
    let sandbox: Sandbox = workbench(&[("s.l", SCANNER), ("p.y", &grammar)]);
    sandbox.run("mkdir scratch").output();
    sandbox
}

const TREE: &str = "(all (all (all) (line \"ok\") \";\") (line \"!\" \"b\") \";\")\n";

#[test]
fn the_parser_steers_the_scanner() {
    let sandbox: Sandbox = project("");
    assert_eq!(sandbox.run_with("gram parse s.l p.y --run --format sexp", "@; !b;").output(), TREE);
    let covered = sandbox.run_with("gram cover s.l p.y --run --format json", "!b;").json();
    assert_eq!(covered["parser"]["covered"], 3);
    assert_has(
        &sandbox.run_with("gram report s.l p.y - --run", "!b;").output(),
        &["reduce line → '!' $@1 SHOUT"],
    );
}

#[test]
fn a_recorded_project_gives_the_same_and_a_stale_one_is_noticed() {
    let sandbox: Sandbox = project("");
    sandbox
        .run("gram with --record -- sh -c 'yacc -d p.y && lex s.l && cc y.tab.c lex.yy.c -lfl -o p'")
        .output();
    assert_eq!(
        sandbox.run_with("gram parse s.l p.y --program './p < {}' --format sexp", "@; !b;").output(),
        TREE
    );
    assert_eq!(
        sandbox.run_with("gram scan s.l --program ./p", "!b").output(),
        "1:1 '!' \"!\"\n1:2 SHOUT \"b\"\n"
    );
    let lost = sandbox.run_with("gram parse s.l p.y --program p", "a;");
    assert_has(&lost.stderr, &["cannot find the program", "`./`"]);
    let stale = sandbox.run_with("echo >> p.y; gram parse s.l p.y --program ./p", "a;");
    assert_eq!(stale.status, 2);
    assert_has(&stale.stderr, &["recorded nothing of p.y", "--record"]);
}

#[test]
fn running_gives_the_steps_and_errors_of_reading_where_that_is_sure() {
    let sandbox: Sandbox = project("");
    for input in ["a; b;", "a b; ; c;", "a", "a; + + ;"] {
        let [read, run] =
            ["", "--run"].map(|flag| sandbox.run_with(&format!("gram parse s.l p.y --trace {flag}"), input));
        let actions = |text: &str| {
            text.lines().map(|it| it.rsplit(" | ").next().unwrap().to_owned()).collect::<Vec<_>>()
        };
        assert_eq!((read.status, actions(&read.stdout)), (run.status, actions(&run.stdout)), "{input}");
    }
}

#[test]
fn a_crash_a_loop_and_an_exit_are_told_and_leave_nothing() {
    // macOS and Windows inspect a new program before its first run, and that counts as its time.
    let limit: &str = if cfg!(target_os = "linux") { "0.3" } else { "5" };
    let endless: &str = if cfg!(unix) { "fork(); for (;;) ;" } else { "for (;;) ;" };
    let too_long: String = format!("time limit of {limit} s");
    for (action, message) in [
        ("*(volatile int *) 0 = 1;", "crashes (segmentation fault)"),
        (endless, too_long.as_str()),
        ("exit(3);", "exits with the status 3"),
    ] {
        let sandbox: Sandbox = project(action);
        let line = format!("TMPDIR=$PWD/scratch TMP=$PWD/scratch gram parse s.l p.y --run --timeout {limit}");
        let outcome = sandbox.run_with(&line, "a;\n?;");
        assert_eq!(outcome.status, 1);
        assert_has(&outcome.stderr, &[message, ":2:1", "the last token was '?'", "line → '?', at p.y:11"]);
        // The compiler of macOS keeps a cache among the temporary files.
        let left = "ls scratch | grep -v ^xcrun_db; grep -ls \"$PWD/scratc[h]\" /proc/[0-9]*/cmdline";
        assert_eq!(sandbox.run(left).stdout, "");
    }
}

#[test]
fn an_action_can_reject_or_accept() {
    let rejected = project("YYERROR;").run_with("gram parse s.l p.y --run", "?; a;");
    assert_has(&rejected.stderr, &["YYERROR", "p.y:11"]);
    let early = project("return 0;").run_with("gram parse s.l p.y --run --format sexp", "? rest");
    assert_eq!(early.output(), "($accept (all) (line \"?\"))\n");
}

#[test]
fn a_compile_error_is_shown_at_its_line() {
    let outcome = project("nonesuch++;").run_with("gram parse s.l p.y --run", "");
    assert_eq!(outcome.status, 1);
    assert_has(&outcome.stderr, &["nonesuch", "--> p.y:11:", "says the compiler"]);
}

#[test]
fn the_rest_of_a_project_is_found_beside_it() {
    let sandbox: Sandbox = project("helper();");
    sandbox.write("main.c", "void helper(void) {}\nint unused;\n");
    sandbox.write("p.y", sandbox.read("p.y") + "#include \"p.c\"\n");
    assert_eq!(
        sandbox.run_with("gram parse s.l p.y --run --format sexp", "?;").output(),
        "(all (all) (line \"?\") \";\")\n"
    );
}
