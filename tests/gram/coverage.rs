//! `gram cover` and `gram generate`, and with them the coverage of gramkit's own languages.

use serde_json::{Value, json};

use crate::running::RECOVERING;
use crate::support::{Outcome, assert_has, root, shell};
use crate::workbench;

const LANGUAGES: [(&str, &str); 5] =
    [("nanoc", "nc"), ("cminus", "cm"), ("bits", "bits"), ("toy", "toy"), ("poly", "poly")];

#[test]
fn the_test_inputs_of_each_language_cover_every_pattern_and_production() {
    for (name, extension) in LANGUAGES {
        let inputs: String = format!("tests/languages/{name}/*/*.{extension} examples/*.{extension}");
        let line: String = format!("gram cover grammars/{name}.l grammars/{name}.y {inputs} --format json");
        let report: Value = shell(root(), &line, "").json();
        for part in ["scanner", "parser"] {
            assert_eq!(report[part]["missed"], json!([]), "add inputs to tests/languages/{name}/");
            assert!(report[part]["covered"].as_u64() > Some(10));
        }
    }
}

#[test]
fn generated_inputs_use_every_production_of_each_language() {
    for (name, _) in LANGUAGES {
        let folder = workbench(&[]);
        for extension in ["l", "y"] {
            let text = std::fs::read(root().join(format!("grammars/{name}.{extension}"))).unwrap();
            folder.write(&format!("g.{extension}"), text);
        }
        folder.run("gram generate g.l g.y --cover -o all && gram generate g.l g.y -n 10 -o random").output();
        let report: Value = folder.run("gram cover g.l g.y all random --format json").json();
        assert_eq!([&report["parser"]["missed"], &report["rejected"]], [&json!([]); 2], "{name}");
    }
}

#[test]
fn the_suggested_inputs_complete_the_coverage_even_of_error_rules() {
    let folder = workbench(&[("g.y", RECOVERING), ("inputs/empty", "")]);
    let report: Value = folder.run("gram cover plain.l g.y inputs --format json").json();
    assert_eq!([&report["parser"]["covered"], &report["parser"]["total"]], [1, 3]);
    assert_eq!(folder.run("gram cover plain.l g.y inputs --strict").status, 1);
    let missed =
        ["scanner", "parser"].into_iter().flat_map(|part| report[part]["missed"].as_array().unwrap());
    for (number, rule) in missed.enumerate() {
        folder.write(&format!("inputs/{number}"), rule["input"].as_str().unwrap());
    }
    folder.run("gram cover plain.l g.y inputs --strict").output();
}

#[test]
fn a_folder_counts_without_its_expected_outputs() {
    let folder = workbench(&[("t/deeper/a", "1"), ("t/deeper/a.expected", "word")]);
    assert_has(&folder.run("gram cover plain.l t").output(), &["1 of 4 rules covered"]);
}

#[test]
fn a_seed_decides_the_input() {
    let folder = workbench(&[]);
    let [one, again, other] =
        [1, 1, 2].map(|seed| folder.run(&format!("gram generate calc.l calc.y --seed {seed}")).output());
    assert!(one == again && one != other);
}

#[test]
fn generated_text_respects_keywords_and_precedence() {
    let scanner = "%%\n[a-m] return KEY;\n[a-z] return ID;\n[ \\n] ;\n. return *yytext;\n";
    let grammar = "%token KEY ID\n%nonassoc '<'\n%left '+'\n%%\ne: e '<' e | e '+' e | ID | KEY '(' e ')';\n";
    let folder = workbench(&[("s.l", scanner), ("g.y", grammar)]);
    let texts: Value = folder.run("gram generate s.l g.y -n 20 --format json").json();
    assert_eq!(texts.as_array().unwrap().len(), 20);
    for text in texts.as_array().unwrap() {
        folder.run_with("gram parse s.l g.y", text.as_str().unwrap()).output();
    }
}

#[test]
fn a_language_with_no_text_is_an_error() {
    let outcome: Outcome =
        workbench(&[("g.y", "%token NEVER\n%%\ns: NEVER;\n")]).run("gram generate plain.l g.y");
    assert_eq!(outcome.status, 1);
    assert_has(&outcome.stderr, &["bounded search found no text"]);
}

#[test]
fn a_size_is_reached_wherever_the_grammar_has_such_a_sentence() {
    let options: String = (0..400).map(|n| format!("o{n}: %empty | 'x' 'y' 'z';\n")).collect();
    let clauses: String = (0..400).map(|n| format!(" o{n}")).collect();
    let doubled: String = (0..12).map(|n| format!("d{n}: '(' d{m} d{m} ')' | 'x';\n", m = n + 1)).collect();
    let grammars: [String; 9] = [
        "%%\np: %empty | p s; s: 'x' '=' 'y' ';';".to_owned(),
        "%%\np: %empty | s p; s: 'x' ';' | '{' p '}';".to_owned(),
        "%%\np: 'x' | '(' p ')';".to_owned(),
        "%%\np: 'a' | 'b' | 'c' | 'd' q; q: 'e' | 'f' r; r: 'g' | 'h' p;".to_owned(),
        "%nonassoc '<' '>'\n%left '+'\n%%\ne: e '<' e | e '>' e | e '+' e | 'x';".to_owned(),
        "%nonassoc '<'\n%%\ne: e '<' e | t; t: 'x' | '(' e ')';".to_owned(),
        "%%\np: p e | e; e: %empty | 'x';".to_owned(),
        format!("%%\ns:{clauses};\n{options}"),
        format!("%%\n{doubled}d12: 'x';"),
    ];
    for grammar in grammars {
        let folder = workbench(&[("g.y", &grammar)]);
        for (seed, size) in [(1, 40), (2, 40), (1, 1000), (2, 1000)] {
            let text: String = folder.run(&format!("gram generate g.y --seed {seed} --size {size}")).output();
            let length: usize = text.split_whitespace().count();
            assert!((size * 3 / 4..=size).contains(&length), "{length} tokens for {size}, from {grammar}");
        }
    }
}

#[test]
fn a_size_that_precedence_rules_out_gets_a_warning_and_one_beyond_the_grammar_none() {
    let folder =
        workbench(&[("g.y", "%nonassoc '<'\n%%\ne: e '<' e | 'x';\n"), ("f.y", "%%\ne: 'x' 'y';\n")]);
    assert_has(&folder.run("gram generate g.y --size 500").stderr, &["about 500 tokens found only one of 3"]);
    let finite: Outcome = folder.run("gram generate f.y --size 500");
    assert_eq!([finite.stdout, finite.stderr], ["x y\n", ""]);
}

#[path = "large.rs"]
mod large;
