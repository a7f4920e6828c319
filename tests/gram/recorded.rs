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

/// Its action needs `count` to be set up.
const COUNTING: &str = "%{\n#include <stdio.h>\n#include <stdlib.h>\nint yylex(void), is_loud;\nextern int *count;\n\
                        void yyerror(const char *m) {}\n%}\n%token WORD SHOUT\n%%\ns: WORD { ++*count; };\n";

fn with_main(body: &str) -> Sandbox {
    let main = format!(
        "#include <stdio.h>\n#include <stdlib.h>\nextern FILE *yyin;\nint *count, yyparse(void);\n\
         int main(int argc, char **argv) {{ count = calloc(1, 4); {body} return yyparse(); }}\n"
    );
    workbench(&[
        ("s.l", SCANNER),
        ("p.y", COUNTING),
        ("start.c", &main),
        ("log.txt", "mine"),
        ("words.txt", "1 2"),
    ])
}

#[test]
fn the_own_main_sets_things_up_however_it_wants_its_input_and_overwrites_nothing() {
    for body in [
        r#"if (argc > 1) return 2; fputs("x", fopen("log.txt", "w"));"#,
        r#"if (argc != 3) return 2; yyin = fopen(argv[1], "r"); fopen(argv[2], "w");"#,
        r#"if (argc != 5 || argv[1][1] != 'i') return 2; yyin = fopen(argv[2], "r");"#,
        r#"yyin = fopen("words.txt", "r");"#,
    ] {
        let sandbox: Sandbox = with_main(body);
        assert_eq!(sandbox.run_with("gram parse s.l p.y --run --format sexp", "a").output(), "(s \"a\")\n");
        assert_eq!([sandbox.read("log.txt"), sandbox.read("words.txt")], ["mine", "1 2"]);
    }
}

#[test]
fn the_makefile_builds_what_needs_its_flags_and_the_advice_works_where_nothing_else_does() {
    let makefile = "prog: s.l p.y\n\tyacc -d p.y\n\tlex s.l\n\t$(CC) -DOPTION=$(OPTION) -o prog y.tab.c lex.yy.c start.c -lfl\n";
    let sandbox: Sandbox = with_main("if (OPTION && (argc < 2 || argv[1][1] != 'x')) return 2;");
    sandbox.write("Makefile", format!("OPTION = 0\n{makefile}"));
    assert_eq!(sandbox.run_with("gram parse s.l p.y --run --format sexp", "a").output(), "(s \"a\")\n");
    assert!(!sandbox.path().join("y.tab.c").exists());

    sandbox.write("Makefile", format!("OPTION = 1\n{makefile}"));
    let outcome = sandbox.run_with("gram parse s.l p.y --run", "a");
    assert_has(&outcome.stderr, &["`gram with --record -- make -B`", "--program './prog", "any options"]);
    let advised =
        "gram with --record -- make -Bs && echo a | gram parse s.l p.y --program './prog -x' --format sexp";
    assert_eq!(sandbox.run(advised).output(), "(s \"a\")\n");
}

#[test]
fn headers_and_sources_are_found_in_other_folders_and_those_that_do_not_compile_are_left_out() {
    let grammar: String =
        COUNTING.replace("extern int *count;", "#include \"count.h\"").replace("++*count", "add()");
    let sandbox: Sandbox = workbench(&[("one/lex/s.l", SCANNER), ("one/syntax/p.y", &grammar)]);
    sandbox.write("one/deep/headers/count.h", "void add(void);\n");
    sandbox.write("one/library/adding.c", "#include <count.h>\nvoid add(void) {}\n");
    sandbox.write("one/library/old.c", "void add(void) { gone }\n");
    sandbox.write(
        "one/tests/first.c",
        "int add(void) { return *(int *) 0; }\nint main(void) { return add(); }\n",
    );
    let outcome = sandbox.run_with("gram parse one/lex/s.l one/syntax/p.y --run --format sexp", "a");
    assert_eq!(outcome.output(), "(s \"a\")\n");
}
