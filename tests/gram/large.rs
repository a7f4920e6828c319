//! The commands on large grammars: what they still give, and what they say that they leave out.

use serde_json::{Value, json};

use crate::support::{Outcome, Sandbox, assert_has};
use crate::workbench;

fn each(count: usize, piece: fn(usize) -> String) -> String {
    (0..count).map(piece).collect()
}

/// `g.l` and `g.y`, with so many keywords and these rules.
fn language(keywords: usize, rules: &str) -> Sandbox {
    let patterns: String = each(keywords, |n| format!("k{n} return K{n};\n"));
    let scanner = format!("%option noyywrap\n%%\n{patterns}[ \\n] ;\n. return *yytext;\n");
    let grammar = format!("%token{}\n%%\n{rules}", each(keywords, |n| format!(" K{n}")));
    workbench(&[("g.l", &scanner), ("g.y", &grammar)])
}

fn statements(count: usize) -> Sandbox {
    let choices: String = each(count, |n| format!(" | p s{n}"));
    language(count, &format!("p: %empty{choices};\n{}", each(count, |n| format!("s{n}: K{n} ';';\n"))))
}

#[test]
fn one_input_covers_a_long_chain_of_rules() {
    let folder: Sandbox = language(1, &(each(2000, |n| format!("a{n}: a{};\n", n + 1)) + "a2000: K0;\n"));
    assert_eq!(folder.run("gram generate g.l g.y --cover --format json").json(), json!(["k0\n"]));
    let report: Value = folder.run_with("gram cover g.l g.y --format json", "").json();
    let missed: &[Value] = report["parser"]["missed"].as_array().unwrap();
    assert_eq!(missed.iter().filter(|production| production["input"] == "k0\n").count(), 2001);
}

#[test]
fn many_operators_are_one_cause() {
    let folder: Sandbox = language(150, &format!("e: 'x'{};\n", each(150, |n| format!(" | e K{n} e"))));
    let findings: String = folder.run("gram check g.y").stderr;
    assert_has(&findings, &["22500 shift/reduce conflicts with one cause", "K4 and 145 more", "%left K29\n"]);
    assert_has(&folder.run("gram import g.l g.y -o new").output(), &["too large for a trial build"]);
    assert_has(&folder.run("cat new/g.y").output(), &["%expect 22500\n"]);
}

#[test]
fn a_report_has_a_reduction_once_for_all_its_tokens() {
    let page: String = statements(300).run("gram report g.l g.y").output();
    assert_has(&page, &[r#"["0",[[0,1,["r1"]],[2,300,["r1"]],[302,1,["1"]]]]"#]);
    assert!(!page.contains("too large for this page"));
}

#[test]
fn a_report_says_what_it_leaves_out() {
    let page: String = statements(1500).run("gram report g.y").output();
    assert_has(
        &page,
        &["The sets are too large for this page", "LL(1) table is too large", "own table: 4502 states"],
    );
}

#[test]
fn item_sets_past_the_limit_are_refused() {
    let folder: Sandbox = workbench(&[("g.y", &format!("%%\ns:{};\n", " 'x'".repeat(15_000)))]);
    let outcome: Outcome = folder.run("gram automaton g.y --method lr0");
    assert_eq!((outcome.status, outcome.stdout.as_str()), (1, ""));
    assert_has(&outcome.stderr, &["larger than the limit of 200,000,000 symbols"]);
}

#[test]
fn scanners_that_print_in_many_ways_are_still_told_apart() {
    let scanner: String = "%%\n".to_owned() + &each(700, |n| format!("k{n} puts(\"K{n}\");\n"));
    let folder: Sandbox = workbench(&[("a.l", &scanner), ("b.l", &scanner.replace("K555", "other"))]);
    let result: Value = folder.run("gram diff a.l b.l --format json").json();
    assert_eq!([&result["input"], &result["exact"]], [&json!("k555"), &json!(false)]);
}
