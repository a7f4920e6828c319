//! Textbook notation, grammars with no scanner, and tables to hand in.

use serde_json::{Value, json};

use crate::support::{Outcome, assert_has, root};
use crate::workbench;

const PALINDROMES: &str = "P -> a P a | b P b | ε\n";

fn rules(text: &str) -> Value {
    workbench(&[("g.txt", text)]).run("gram show g.txt --format json").json()["rules"].take()
}

#[test]
fn one_grammar_can_be_written_in_many_ways() {
    let ways = [
        "S -> ( S ) S | ε",
        "S→(S)S|epsilon",
        "# balanced\r\nS ::= ( S ) S // nested\r\n  | %empty\r\n",
        "1. S -> ( S ) S\n(2) S -> λ",
        "S -> ( S )\n     S |\n",
    ];
    for text in ways {
        assert_eq!(rules(text), json!({ "S": [["(", "S", ")", "S"], []] }), "{text}");
    }
}

#[test]
fn names_and_signs_are_kept_as_written() {
    let wanted = json!({ "<a list>": [["B'", "<=", "'|'"], ["B'", "-", "B'"]], "B'": [["x-y", "->"]] });
    assert_eq!(rules("<a list> ::= B' <= '|' | B'-B' $\nB' ::= x-y ->"), wanted);
}

#[test]
fn a_mistake_in_the_notation_is_located() {
    let cases = [
        ("", "1:1"),
        ("S = a", "1:3"),
        ("| a", "1:1"),
        ("S -> a\nA B -> b", "2:1"),
        ("S -> a T -> b", "1:10"),
        ("S -> a S", "1:1"),
    ];
    for (text, place) in cases {
        let outcome: Outcome = workbench(&[("g.bnf", text)]).run("gram sets g.bnf");
        assert_eq!(outcome.status, 1, "{text}");
        assert_has(&outcome.stderr, &[&format!("--> g.bnf:{place}\n")]);
    }
    assert_has(
        &workbench(&[("g.bnf", "S -> aAb | c\nA' -> c")]).run("gram sets g.bnf").stderr,
        &["put blanks"],
    );
}

#[test]
fn no_jumble_of_notation_is_worse_than_an_error() {
    let parts = [
        "S", "E'", " ", "\n", "->", "→", "|", "'", "\"", "\\", "<", ">", "ε", "$", "$end", "error", "é", "-",
    ];
    let (folder, mut rng) = (workbench(&[]), fastrand::Rng::with_seed(1));
    for _ in 0..60 {
        let text: String = (0..rng.usize(..14)).map(|_| parts[rng.usize(..parts.len())]).collect();
        let outcome: Outcome = folder.write("g.bnf", format!("S -> {text}")).run("gram report g.bnf g.bnf");
        assert!(outcome.status == 0 || outcome.stderr.contains("--> g.bnf:"), "{text}: {}", outcome.stderr);
    }
}

#[test]
fn what_show_prints_is_read_back() {
    let odd = "%token epsilon LE \"<=\"\n%%\ns.t: '|' '\\'' '\\n' ' ' '\\\\' \"a b\" LE '$' '#' | epsilon | error ';' | ;\n";
    let folder = workbench(&[("odd.y", odd)]);
    for grammar in ["odd.y".into(), root().join("grammars/bits.y"), root().join("grammars/nanoc.y")] {
        let shown: String = folder.run(&format!("gram show '{}'", grammar.display())).output();
        assert_eq!(folder.write("g.bnf", &shown).run("gram show g.bnf").output(), shown);
    }
    folder.run("gram show odd.y > g.bnf && gram diff odd.y g.bnf").output();
}

#[test]
fn the_added_rule_has_a_name_of_its_own() {
    assert_has(&workbench(&[]).run("gram table lists.bnf").output(), &["(0) L'' → L\n"]);
}

#[test]
fn with_no_scanner_the_input_is_tokens() {
    let folder = workbench(&[("words", "NUM '*' ( NUM )")]);
    folder.run("gram parse calc.y words && gram generate calc.y | gram parse calc.y").output();
    assert_has(&folder.run("gram report calc.y words").output(), &["reduce factor → NUM"]);
    assert_has(&folder.run("gram cover calc.y words").output(), &["5 of 6 productions", "NUM + NUM"]);
    assert_has(&folder.run_with("gram parse calc.y", "NUM + 2").stderr, &["1:7", "with no scanner"]);
}

#[test]
fn a_textbook_grammar_takes_the_tokens_of_a_scanner() {
    let folder = workbench(&[("g.bnf", "E -> E + integer | integer\n")]);
    assert_eq!(
        folder.run_with("gram parse g.bnf student.l --format sexp", "1+2").output(),
        "(E (E \"1\") \"+\" \"2\")\n"
    );
}

#[test]
fn a_textbook_grammar_with_conflicts_stands_for_all_that_it_derives() {
    let folder = workbench(&[("p.bnf", PALINDROMES), ("q.bnf", "P -> a P a | b b | ε\n")]);
    assert_eq!(folder.run("gram diff p.bnf q.bnf --format json").json()["input"], "b a a b");
    let is_palindrome = |text: &Value| {
        let words: Vec<&str> = text.as_str().unwrap().split_whitespace().collect();
        words.len().is_multiple_of(2) && words.iter().eq(words.iter().rev())
    };
    let texts =
        |flag: &str| folder.run(&format!("gram generate p.bnf -n 30 --size 6 --format json {flag}")).json();
    assert!(texts("").as_array().unwrap().iter().all(is_palindrome) && texts("").to_string().contains("a b"));
    assert!(!texts("--invalid").as_array().unwrap().iter().any(is_palindrome));
}

#[test]
fn near_misses_scan_and_do_not_parse() {
    let folder = workbench(&[("all.bnf", "S -> S a | ε")]);
    let texts = folder.run("gram generate calc.l calc.y --invalid -n 15 --format json").json();
    assert_eq!(texts.as_array().unwrap().len(), 15);
    for text in texts.as_array().unwrap() {
        let outcome: Outcome = folder.run_with("gram parse calc.l calc.y", text.as_str().unwrap());
        assert!(outcome.status == 1 && !outcome.stderr.contains("unexpected character"), "{text}");
    }
    assert_has(&folder.run("gram generate all.bnf --invalid").stderr, &["no input that the parser rejects"]);
}

#[test]
fn signs_stay_text_in_each_format() {
    let folder = workbench(&[("g.bnf", "a_b -> '|' | , | \"%\" | {\n")]);
    let sets = |format: &str| folder.run(&format!("gram sets g.bnf --format {format}")).output();
    assert_has(&sets("markdown"), &["|---|---|---|---|\n| a\\_b | no | \"%\" '\\|' , { | \\$ |\n"]);
    assert_eq!(sets("csv"), "Rule,Nullable,FIRST,FOLLOW\na_b,no,\"\"\"%\"\" '|' , {\",$\n");
    assert_has(
        &sets("latex"),
        &["a\\symbol{95}b & no & \\symbol{34}\\%\\symbol{34} '|' {,} \\symbol{123} & \\$ "],
    );
}

#[test]
fn a_long_trace_is_cut_into_pages_and_wrapped() {
    let input: String = "NUM + ".repeat(15) + "NUM";
    let latex: String = workbench(&[]).run_with("gram parse calc.y --trace --format latex", &input).output();
    assert!(latex.matches("\\begin{tabular}").count() > 1 && latex.contains("p{"));
    assert_eq!(latex.matches("shift").count(), 31);
}

#[test]
fn the_trace_of_a_textbook_grammar_goes_with_its_table() {
    let folder = workbench(&[]);
    let table = folder.run("gram table lists.bnf --format json").json();
    let trace = folder.run_with("gram parse lists.bnf --trace --format json", "atom").json();
    assert_eq!(trace[0]["action"].as_str().unwrap().replace("hift ", ""), table["table"]["0"]["atom"][0]);
}
