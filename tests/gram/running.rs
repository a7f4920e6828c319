//! `gram scan` and `gram parse`.

use std::io::{BufRead, BufReader};
use std::process::Stdio;
use std::time::Duration;

use serde_json::json;

use crate::support::{Outcome, assert_has, command};
use crate::workbench;

pub const RECOVERING: &str = "%token NUM\n%%\nlist: %empty | list NUM ';' | list error ';';\n";

fn sexp(grammar: &str, input: &str) -> Outcome {
    workbench(&[("g.y", grammar)]).run_with("gram parse plain.l g.y --format sexp", input)
}

#[test]
fn tokens_have_a_place_a_name_and_a_quoted_text() {
    let folder = workbench(&[]);
    assert_eq!(
        folder.run_with("gram scan plain.l", "ab\n \"").output(),
        "1:1 ID \"ab\"\n2:2 '\"' \"\\\"\"\n"
    );
    assert_eq!(
        folder.run_with("gram scan plain.l --all", "1 ").output(),
        "1:1 NUM \"1\"\n1:2 rule@4 \" \"\n"
    );
    assert_eq!(
        folder.run_with("gram scan plain.l --format json", "7").json(),
        json!([{ "kind": "NUM", "text": "7", "line": 1, "column": 1 }])
    );
}

#[test]
fn a_scanner_that_only_prints_shows_its_rules_and_goes_past_a_stray_character() {
    let outcome: Outcome = workbench(&[("s.l", "%%\na+ puts(\"A\");\n")]).run_with("gram scan s.l", "a?aa");
    assert_eq!(outcome.headlines(), ["warning: unexpected character `?`"]);
    assert_eq!(outcome.output(), "1:1 rule@2 \"a\"\n1:3 rule@2 \"aa\"\n");
}

#[test]
fn precedence_shapes_the_tree() {
    let grammar =
        "%token NUM\n%nonassoc '<'\n%left '-'\n%right '^'\n%%\ne: e '<' e | e '-' e | e '^' e | NUM;\n";
    assert_eq!(sexp(grammar, "1-2-3").output(), "(e (e (e \"1\") \"-\" (e \"2\")) \"-\" (e \"3\"))\n");
    assert_eq!(sexp(grammar, "1^2^3").output(), "(e (e \"1\") \"^\" (e (e \"2\") \"^\" (e \"3\")))\n");
    assert_eq!(sexp(grammar, "1<2<3").status, 1);
}

#[test]
fn trees_leave_out_actions_in_the_middle() {
    let folder = workbench(&[("g.y", "%token NUM ID\n%%\ns: ID { f(); } NUM;\n")]);
    assert_eq!(folder.run_with("gram parse plain.l g.y", "a 1").output(), "s\n  ID \"a\"\n  NUM \"1\"\n");
    let tree = folder.run_with("gram parse plain.l g.y --format json", "a 1").json();
    assert_eq!(tree["children"][1], json!({ "kind": "NUM", "text": "1", "line": 1, "column": 3 }));
}

#[test]
fn a_syntax_error_has_the_expected_tokens_and_a_repair() {
    let outcome: Outcome = workbench(&[]).run_with("gram parse calc.l calc.y", "(1 + ) * 2");
    assert_eq!((outcome.status, outcome.stdout.as_str()), (1, ""));
    assert_has(&outcome.stderr, &["<stdin>:1:6", "expected NUM or `(`", "help: "]);
}

#[test]
fn a_token_that_the_grammar_lacks_is_named() {
    assert_has(&sexp("%token NUMBER\n%%\ns: NUMBER;\n", "1").stderr, &["the scanner returns NUM for it"]);
}

#[test]
fn error_rules_recover_and_the_status_is_still_1() {
    let outcome: Outcome = sexp(RECOVERING, "1 2; 3;");
    assert_eq!(outcome.stdout, "(list (list (list) error \";\") \"3\" \";\")\n");
    assert_eq!((outcome.status, outcome.headlines().len()), (1, 1));
}

#[test]
fn deep_nesting_is_parsed() {
    let input: String = format!("{}1{}", "(".repeat(9000), ")".repeat(9000));
    let tree: String = workbench(&[]).run_with("gram parse calc.l calc.y --format sexp", &input).output();
    assert_eq!(tree.matches("(factor").count(), 9001);
}

#[test]
fn watch_parses_again_when_the_input_is_saved() {
    let folder = workbench(&[("in.txt", "1")]);
    let mut gram = command("gram", folder.path());
    gram.args("parse calc.l calc.y in.txt --watch --format sexp".split(' '));
    let mut child = gram.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let lines = BufReader::new(child.stdout.take().unwrap()).lines();
    let (sender, trees) = std::sync::mpsc::channel();
    std::thread::spawn(move || lines.map_while(Result::ok).try_for_each(|line| sender.send(line)));
    let first = trees.recv_timeout(Duration::from_secs(60));
    folder.write("in.txt", "234");
    let second = trees.recv_timeout(Duration::from_secs(60));
    _ = child.kill();
    child.wait().unwrap();
    assert_eq!(first.unwrap(), "(sum (term (factor \"1\")))");
    assert_eq!(second.unwrap(), "(sum (term (factor \"234\")))");
}

#[test]
fn what_a_last_rule_does_with_a_character_is_told() {
    let run = |action: &str, input: &str| {
        let scanner = format!("%%\n[0-9] return N;\n\\+ return '+';\n. {action}\n");
        workbench(&[("s.l", &scanner), ("g.y", "%token N\n%%\ns: N '+' N;\n")])
            .run_with("gram parse s.l g.y", input)
    };
    assert_has(
        &run("puts(\"bad\");", "1 % 2").stderr,
        &["unexpected `2`", "dropped the `%` before it: rule@4"],
    );
    assert!(!run(";", "1 2").stderr.contains("dropped"));
    assert_eq!(run("exit(1);", "1$+2").headlines(), ["warning: the real scanner ends the program here"]);
    assert_eq!(run("exit(1);", "1+2").stderr, "");
    assert_eq!(run("table.exit();", "1$+2").stderr, "");
    for action in ["if (is_bad) exit(1);", "{ if (is_fine) break; exit(1); }"] {
        assert_eq!(run(action, "1$+$2").headlines(), ["warning: the real scanner may end the program here"]);
        assert_eq!(run(action, "1+2").stderr, "");
    }
    assert_has(&run(";", "1é2").stderr, &["dropped the `é`"]);
}

#[test]
fn an_input_in_place_of_the_grammar_is_recognised() {
    let outcome = workbench(&[("one.txt", "1")]).run("gram parse calc.l one.txt");
    assert_eq!(outcome.status, 2);
    assert_has(&outcome.stderr, &["one.txt has no `%%`"]);
}
