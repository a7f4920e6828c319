//! The exercises of a first course: the book's own examples, and random ones against independent answers.

mod grammars;
mod patterns;
mod typed;

use gramkit::programs::Memory;
use serde_json::Value;

use crate::memory;
use crate::support::{Outcome, assert_has};

/// Runs `gram` in memory, with one file.
fn gram_with((name, text): (&str, &str), line: &str, input: &str) -> Outcome {
    let mut files = Memory::default();
    files.files.insert(name.into(), text.into());
    memory::run(&mut files, &format!("gram {line}"), input)
}

/// The grammar is `g.bnf`.
fn gram(grammar: &str, line: &str, input: &str) -> Outcome {
    gram_with(("g.bnf", grammar), line, input)
}

fn strings(list: &Value) -> Vec<&str> {
    list.as_array().unwrap().iter().map(|text| text.as_str().unwrap()).collect()
}

/// Every text of `a` and `b` up to this length, the shortest first.
fn texts(longest: usize) -> Vec<String> {
    let mut texts: Vec<String> = vec![String::new()];
    for at in 0..(1 << longest) - 1 {
        texts.extend(["a", "b"].map(|letter| format!("{}{letter}", texts[at])));
    }
    texts
}

#[test]
fn each_table_has_each_format() {
    let lines = [
        "regex (a|b)*abb --input abb",
        "regex a* a*a* --direct",
        "classify g.bnf",
        "rewrite g.bnf --left-recursion",
        "rewrite g.bnf --chomsky --steps",
        "sets g.bnf --steps",
        "parse g.bnf --derivation rightmost",
        "parse g.bnf --derivation leftmost --all",
    ];
    for line in lines {
        let run = |format: &str| gram("E -> E + E | id | ε", &format!("{line} --format {format}"), "id+id");
        assert_has(&run("markdown").output(), &["|---|"]);
        assert!(run("csv").output().lines().next().unwrap().contains(','), "{line}");
        let latex: String = run("latex").output();
        assert!(latex.is_ascii() && !latex.contains("U+") && latex.contains("\\begin{tabular}"), "{latex}");
        assert_eq!(latex.matches("\\documentclass").count(), 1, "{line}");
        assert!(run("json").json()["working"][0]["title"].is_string(), "{line}");
    }
}

#[test]
fn the_help_lists_every_command_in_a_group() {
    let help: String = gram("", "--help", "").output();
    let manual: String = gram("", "--manual", "").output();
    let names: Vec<&str> =
        manual.lines().filter_map(|line| line.strip_prefix("gram\\-")?.strip_suffix("(1)")).collect();
    assert!(names.len() > 20);
    for name in names.into_iter().filter(|&name| name != "help") {
        assert_eq!(help.matches(&format!("\n  {name:<10} ")).count(), 1, "{name}");
    }
}
