//! `gram shrink`.

use crate::support::{Outcome, Sandbox, assert_has};
use crate::workbench;

const GRAMMAR: &str = "%token ID NUM\n%left '+' '-'\n%left '*' '/'\n%%\np: %empty | p s;\n\
                       s: ID '=' e ';' | '{' p '}' | ID '(' list ')' ';';\nlist: e | e ',' list;\n\
                       e: NUM | ID | e '+' e | e '-' e | e '*' e | e '/' e | '(' e ')';\n";

fn folder(input: &str) -> Sandbox {
    workbench(&[("g.y", GRAMMAR), ("in", input)])
}

fn shrink(input: &str, rest: &str) -> Outcome {
    folder(input).run(&format!("gram shrink plain.l g.y in {rest}"))
}

#[test]
fn lists_nesting_operands_and_names_all_shrink() {
    let input = "alpha = 1 + 2;\n\n{\n  beta = alpha * (3 - 4);\n  { gamma = (beta + 555 / 7) * 6; }\n}\nshow(8, 9 * 9, 10);\n";
    assert_eq!(shrink(input, "-- grep -q '/ 7'").output(), "a = 0 / 7;\n");
    assert_eq!(shrink(input, "-- grep -q 'show.*10'").output(), "show(10);\n");
    assert_eq!(shrink(input, "-- grep -q 'show(8'").output(), "show(8);\n");
    assert_eq!(shrink(input, "-- true").output().trim(), "");
}

#[test]
fn one_line_among_many_takes_few_runs_and_each_input_parses() {
    let input: String = (0..256).map(|number| format!("x = {number} + y;\n")).collect();
    let sandbox: Sandbox = folder(&input);
    let report =
        sandbox.run("gram shrink plain.l g.y in --format json -- sh -c 'tee -a all | grep 177'").json();
    assert_eq!(report["input"], "x = 177;\n");
    assert!(report["runs"].as_u64().unwrap() < 40, "{report}");
    assert_eq!(sandbox.run("gram parse plain.l g.y all").status, 0);
}

#[test]
fn a_reference_keeps_the_inputs_on_which_the_outputs_differ() {
    let outcome = shrink("a = 1;\nb = 2 * c - 3;\n", "--reference cat -- tr '*' +");
    assert_eq!(outcome.output(), "b = 0 * 0;\n");
    let same = shrink("a = 1;\n", "--reference cat -- cat");
    assert_eq!((same.status, same.stdout.as_str()), (1, ""));
    assert_has(&same.stderr, &["does not qualify", "the same as the reference"]);
}

#[test]
fn a_parameter_goes_with_its_arguments_and_one_failure_does_not_become_another() {
    let sandbox: Sandbox = folder("f(1, 2);\nf(3, 4);\n");
    sandbox.write("both.sh", "tr -d ' \\n' | grep -qxF -e 'f(1,2);f(3,4);' -e 'f(2);f(4);'");
    assert_eq!(sandbox.run("gram shrink plain.l g.y in -- sh both.sh").output(), "f(2);\nf(4);\n");
    sandbox
        .write("fail.sh", "if grep -q 4; then echo line $$: four; else echo line 1: other; fi >&2; exit 1");
    assert_eq!(sandbox.run("gram shrink plain.l g.y in --reference true -- sh fail.sh").output(), "f(4);\n");
}

#[test]
fn what_cannot_be_shrunk_is_an_error_and_a_command_that_hangs_is_stopped() {
    assert_eq!(shrink("a = ;", "-- true").status, 1);
    assert_eq!(shrink("a = 1;", "-- ./nonesuch").status, 2);
    let flooding = shrink("a = 1;", "-- yes");
    assert_eq!(flooding.status, 1);
    assert_has(&flooding.stderr, &["64 MiB"]);
    let hanging = shrink("a = 0;", "--timeout 1 -- sh -c 'grep -q = || sleep 60'");
    assert_has(&hanging.stderr, &["time limit of 1 s on 1 input"]);
    assert_eq!(hanging.output(), "a = 0;");
}

#[cfg(unix)]
#[test]
fn an_interrupted_search_leaves_its_best_input() {
    // The command sends the signal, once it has been given a text without `b`.
    let command =
        "sh -c 'test -e seen && kill -TERM $PPID; tee last | grep -q a && { grep -q b last || touch seen; }'";
    for rest in ["> best", "-o best"] {
        let sandbox: Sandbox = folder("a = 1 + 2;\nb = 3;\n");
        let outcome =
            sandbox.run(&format!("gram shrink plain.l g.y in {rest} -- {command}; test $? -gt 128"));
        assert_has(&outcome.stderr, &["interrupted"]);
        assert_eq!((outcome.status, sandbox.read("best").as_str()), (0, "a = 1 + 2;\n"));
    }
}
