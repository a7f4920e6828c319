//! What `gram report` puts on its page. web/tests/report.test.js uses that page in a browser.

use gramkit::programs::Memory;
use serde_json::{Value, json};

use crate::support::{Outcome, assert_has, root};
use crate::{PLAIN_SCANNER, memory};

/// Runs `gram report` beside calc.l, calc.y, plain.l and these files.
fn report(arguments: &str, files: &[(&str, &str)], input: &str) -> Outcome {
    let mut memory = Memory::default();
    for name in ["calc.l", "calc.y"] {
        memory.files.insert(name.into(), std::fs::read(root().join("examples/grammars").join(name)).unwrap());
    }
    for &(name, text) in files.iter().chain(&[("plain.l", PLAIN_SCANNER)]) {
        memory.files.insert(name.into(), text.into());
    }
    memory::run(&mut memory, &format!("gram report {arguments}"), input)
}

fn parts(arguments: &str, files: &[(&str, &str)]) -> String {
    let page: Value = report(&format!("{arguments} --format json"), files, "1").json();
    Vec::from_iter(page.as_object().unwrap().keys().map(String::as_str)).join(" ")
}

fn parse(arguments: &str, files: &[(&str, &str)], input: &str) -> Value {
    report(&format!("{arguments} - --only parse --format json"), files, input).json()["parse"]["data"].take()
}

/// One member of each element.
fn each(list: &Value, key: &str) -> Vec<Value> {
    list.as_array().unwrap().iter().map(|element| element[key].clone()).collect()
}

#[test]
fn the_files_decide_the_parts() {
    let of_grammar = "findings rules samples sets tables states";
    let files = [("in.txt", "a -> 1;"), ("g.txt", "S -> NUM\n"), ("rules", "%token NUM\n%%\ns: NUM;\n")];
    assert_eq!(parts("calc.y", &[]), of_grammar);
    assert_eq!(parts("calc.l calc.y -", &[]), format!("parse {of_grammar} scanner"));
    for pair in ["calc.y calc.l", "calc.l rules", "calc.l g.txt"] {
        assert_eq!(parts(pair, &files), format!("{of_grammar} scanner"));
    }
    assert_eq!(parts("calc.l", &[]), "findings rules scanner");
    assert_eq!(parts("calc.l -", &[]), "tokens findings rules scanner");
    assert_eq!(parts("calc.l text", &[("text", "1 + 2")]), "tokens findings rules scanner");
    assert_eq!(parts("calc.l calc.y - --only sets,tokens", &[]), "tokens sets");
}

#[test]
fn what_cannot_be_shown_is_wrong_usage() {
    for (arguments, cause) in [
        ("calc.y --only parse", "none of the parts"),
        ("calc.l plain.l", "a second scanner"),
        ("calc.y --method ll1", "gram parse --trace --method ll1"),
    ] {
        let outcome: Outcome = report(arguments, &[], "");
        assert_eq!((outcome.status, outcome.stdout.as_str()), (2, ""));
        assert_has(&outcome.stderr, &[cause]);
    }
}

#[test]
fn a_scanner_alone_has_its_findings_and_its_matches_on_the_page() {
    let scanner = "%option noyywrap\n%%\n[a-z]+ puts(\"<word>\");\nif puts(\"if\");\n";
    let page: String = report("s.l -", &[("s.l", scanner)], "if").output();
    assert_has(
        &page,
        &["class=\"finding\"", "&lt;word&gt;", r#"{"kind":"rule@3","text":"if","line":1,"column":1}"#],
    );
}

#[test]
fn the_tokens_of_a_parse_spell_its_input() {
    let input = "  1 +\n\t(2 * 3)";
    let tokens: Value = parse("calc.l calc.y", &[], &format!("{input}\n"))["tokens"].take();
    let pieces = each(&tokens, "before").into_iter().zip(each(&tokens, "text"));
    let spelled: String =
        pieces.map(|(before, text)| before.as_str().unwrap().to_owned() + text.as_str().unwrap()).collect();
    assert_eq!(spelled, format!("{input}$"));
    assert_eq!(each(&tokens, "name")[..2], ["NUM", "'+'"]);
}

#[test]
fn a_step_has_code_unless_its_action_only_hands_a_value_on() {
    let grammar = "%token NUM\n%%\na: b { $$ = $1; };\nb: c;\nc: NUM {\n  $$ = -$1;\n};\n";
    let mut code: Vec<Value> = each(&parse("plain.l g.y", &[("g.y", grammar)], "1")["steps"], "code");
    code.retain(|code| !code.is_null());
    assert_eq!(code, [json!({ "line": 5, "text": "{ $$ = -$1; }" })]);
}

#[test]
fn a_parse_steps_with_the_chosen_table() {
    let files = [("g.bnf", "S -> a A d | b B d | a B e | b A e\nA -> c\nB -> c\n")];
    let last_step = |method: &str| {
        each(&parse(&format!("g.bnf --method {method}"), &files, "a c e")["steps"], "kind").pop()
    };
    assert_eq!([last_step("lalr"), last_step("lr1")], [Some(json!("error")), Some(json!("accept"))]);
    let title =
        |method: &str| parse(&format!("g.bnf --method {method}"), &files, "a c e")["table"]["title"].take();
    assert_eq!(title("lr1"), "LR(1) table: 14 states, 0 conflicts");
}

#[test]
fn of_a_large_table_a_parse_has_the_rows_that_it_uses() {
    let grammar: String = (0..250).map(|n| format!("S -> k{n} x\n")).collect();
    assert_eq!(parse("g.bnf", &[("g.bnf", &grammar)], "k7 x")["table"]["rows"].as_array().unwrap().len(), 4);
}
