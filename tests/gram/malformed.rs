//! Files that are wrong, cut short or too much get a located error, and never a crash.

use std::fs::File;
use std::process::Stdio;
use std::time::Duration;

use crate::support::{Outcome, assert_has, command, status_within};
use crate::workbench;

fn assert_errors(name: &str, cases: &[(&str, &str, &str)]) {
    let folder = workbench(&[]);
    for (text, place, message) in cases {
        let outcome: Outcome = folder.write(name, text).run(&format!("gram check {name}"));
        assert_eq!(outcome.status, 1, "{text}");
        assert_has(&outcome.stderr, &[&format!("{name}:{place}"), message]);
    }
}

#[test]
fn scanners() {
    let cases = [
        ("", "1:1", "no `%%`"),
        ("%%\n{DIGIT}+ ;\n", "2:1", "`DIGIT` is not defined"),
        ("%%\n[z-a] ;\n", "2:", "runs backwards"),
        ("%%\n\"abc ;\n", "2:1", "no closing `\"`"),
        ("%%\nx { return X;\n", "2:3", "no closing `}`"),
        ("D a\nD b\n%%\n", "2:1", "defined twice"),
        ("A {A}\n%%\n{A} ;\n", "", "error"),
        ("%%\n[a-z \"ID\"\n", "2:", "error"),
    ];
    assert_errors("s.l", &cases);
}

#[test]
fn grammars() {
    let cases = [
        ("", "1:1", "`%%` before the rules"),
        ("%token A\ns: A;\n", "2:1", "`%%` before the rules"),
        ("%tokens A\n%%\ns: A;\n", "1:1", "no declaration `%tokens`"),
        ("%%\ns: 'a' { f(;\n", "2:8", "never closed"),
        ("%%\ns: '<=';\n", "2:4", "exactly one character"),
        ("%token s\n%%\ns: 'a';\n", "3:1", "is a token"),
        ("%start t\n%%\ns: 'a';\n", "1:8", "not defined"),
        ("%left '+'\n%right '+'\n%%\ns: '+';\n", "2:8", "precedence twice"),
        ("%start s\n%%\ns -> (): t { };\n", "3:10", "error"),
    ];
    assert_errors("g.y", &cases);
}

#[test]
fn patterns_that_explode_meet_a_limit() {
    let doubling: String = (1..40).map(|n| format!("D{n} {{D{0}}}{{D{0}}}\n", n - 1)).collect();
    let doubling: String = format!("D0 a\n{doubling}%%\n{{D39}} ;\n");
    let nested: String = format!("%%\n{}a{} ;\n", "(".repeat(5000), ")".repeat(5000));
    let cases = [
        ("%%\nx ;\n(a|b)*a(a|b){30} ;\n", "3:1", "limit of 100,000 states"),
        ("%%\nx \"X\"\n(a|b)*a(a|b){30} \"Y\"\n", "3:", "limit of 100,000 states"),
        ("%%\n((a{1000}){1000}){1000} ;\n", "2:", "limit"),
        (&doubling, "42:", "limit"),
        (&nested, "2:", "limit"),
    ];
    assert_errors("s.l", &cases);
}

#[test]
fn a_file_may_be_cut_anywhere() {
    let folder = workbench(&[]);
    for name in ["calc.l", "calc.y"] {
        let text: String = folder.read(name);
        for end in (0..text.len()).step_by(7) {
            let outcome: Outcome = folder.write(name, &text[..end]).run(&format!("gram check {name}"));
            let is_located: bool = outcome.status == 1 && outcome.stderr.contains(&format!("--> {name}:"));
            assert!(outcome.status == 0 || is_located, "{name} cut at {end}: {outcome:?}");
        }
    }
}

#[test]
fn a_cyclic_grammar_does_not_hang_a_parse() {
    let folder = workbench(&[("g.y", "%token NUM\n%%\ns: t;\nu: t;\nt: u | NUM | %empty | t t;\n")]);
    for method in ["parser", "ll1", "lr0", "slr", "lalr", "lr1"] {
        let input = File::open(folder.write("input", "1 2 +").path().join("input")).unwrap();
        let mut gram = command("gram", folder.path());
        gram.args(["parse", "plain.l", "g.y", "--method", method]);
        let child = gram.stdin(input).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        assert_eq!(status_within(child, Duration::from_secs(60)), Some(1), "{method}");
    }
}

#[test]
fn a_wrong_command_line_has_status_2_and_says_what_is_needed() {
    let cases = [
        ("check missing.y", "cannot read missing.y"),
        ("check calc.y flat.y", "a second grammar"),
        ("scan calc.y", "a scanner is needed"),
        ("sets calc.l", "a grammar is needed"),
        ("diff calc.l calc.y flat.y", "A.l A.y B.l B.y"),
        ("diff calc.l student.l --trees", "compares grammars"),
        ("parse calc.y --run", "can be run"),
        ("grade cases nobody -- cat", "cannot read nobody"),
        ("automaton calc.y --method ll1", "gram table"),
        ("sets calc.y --format svg", "svg"),
        ("new calc -o elsewhere", "NAME is the folder"),
        ("test cases -- ./missing", "cannot run ./missing"),
    ];
    let folder = workbench(&[]);
    for (arguments, message) in cases {
        let outcome: Outcome = folder.run(&format!("gram {arguments}"));
        assert_eq!(outcome.status, 2, "{arguments}");
        assert_has(&outcome.stderr, &[message]);
    }
}
