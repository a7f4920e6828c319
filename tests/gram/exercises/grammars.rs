//! `classify`, `rewrite`, `sets --steps`, and `parse` with `--derivation` and `--all`.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use serde_json::{Value, json};

use super::{gram, gram_with, strings, texts};
use crate::support::{Outcome, assert_has};

const EXPRESSIONS: &str = "E -> E + T | T\nT -> T * F | F\nF -> ( E ) | id\n";
const AMBIGUOUS: &str = "E -> E + E | id\n";
/// Sentences are compared up to this length.
const LONGEST: usize = 5;

/// A grammar as the tests see it, over the tokens `a` and `b`.
struct Rules {
    start: String,
    bodies: BTreeMap<String, Vec<Vec<String>>>,
}

impl Rules {
    fn read(text: &str) -> Rules {
        let mut shown: Value = gram(text, "show g.bnf --format json", "").json();
        let bodies = serde_json::from_value(shown["rules"].take()).unwrap();
        Rules { start: shown["start"].as_str().unwrap().to_owned(), bodies }
    }

    fn productions(&self) -> impl Iterator<Item = (&String, &Vec<String>)> {
        self.bodies.iter().flat_map(|(rule, bodies)| bodies.iter().map(move |body| (rule, body)))
    }

    /// The short sentences of each rule, by adding to them until nothing changes.
    fn sentences(&self) -> BTreeMap<&str, BTreeSet<String>> {
        let mut known: BTreeMap<&str, BTreeSet<String>> =
            self.bodies.keys().map(|rule| (rule.as_str(), BTreeSet::new())).collect();
        known.extend(["a", "b"].map(|token| (token, BTreeSet::from([token.to_owned()]))));
        loop {
            let before = known.clone();
            for (rule, body) in self.productions() {
                let mut made = BTreeSet::from([String::new()]);
                for symbol in body {
                    let ends = |start: &String| -> Vec<String> {
                        let short =
                            known[symbol.as_str()].iter().filter(|end| start.len() + end.len() <= LONGEST);
                        short.map(|end| format!("{start}{end}")).collect()
                    };
                    made = made.iter().flat_map(ends).collect();
                }
                known.get_mut(rule.as_str()).unwrap().extend(made);
            }
            if known == before {
                return known;
            }
        }
    }

    fn language(&self) -> BTreeSet<String> {
        self.sentences().remove(self.start.as_str()).unwrap()
    }

    fn is_left_recursive(&self) -> bool {
        let sentences = self.sentences();
        let mut corners: BTreeSet<(&String, &String)> = BTreeSet::new();
        for (rule, body) in self.productions() {
            let empty = body.iter().take_while(|symbol| sentences[symbol.as_str()].contains("")).count();
            corners.extend(body.iter().take(empty + 1).map(|symbol| (rule, symbol)));
        }
        for via in self.bodies.keys() {
            let further: Vec<&String> =
                corners.iter().filter(|pair| pair.0 == via).map(|pair| pair.1).collect();
            let nearer: Vec<&String> =
                corners.iter().filter(|pair| pair.1 == via).map(|pair| pair.0).collect();
            corners.extend(nearer.iter().flat_map(|&from| further.iter().map(move |&to| (from, to))));
        }
        corners.iter().any(|(from, to)| from == to)
    }
}

/// It has a sentence, and often empty productions, cycles and useless rules.
fn random_grammar(rng: &mut Rng) -> String {
    loop {
        let mut text = String::new();
        for rule in ["S", "A", "B"] {
            let mut body = || -> String {
                let length: usize = rng.choice([0, 1, 1, 2, 2, 2, 3, 3]).unwrap();
                (0..length).map(|_| rng.choice([" S", " A", " B", " a", " b", " a"]).unwrap()).collect()
            };
            let bodies: BTreeSet<String> = (0..2 + usize::from(rule == "S")).map(|_| body()).collect();
            text += &format!("{rule} ->{}\n", Vec::from_iter(bodies).join(" |")).replace("-> |", "-> ε |");
        }
        if gram(&text, "show g.bnf", "").status == 0 {
            return text;
        }
    }
}

fn rewritten(grammar: &str, steps: &str) -> String {
    let text: String = gram(grammar, &format!("rewrite g.bnf {steps}"), "").output();
    text.split("\n\n")
        .map(|rule| Vec::from_iter(rule.split_whitespace()).join(" "))
        .collect::<Vec<_>>()
        .join("; ")
}

#[test]
fn the_books_rewritings_come_out_as_in_the_book() {
    assert_eq!(
        rewritten(EXPRESSIONS, "--left-recursion"),
        "E ::= T E'; E' ::= + T E' | ε; T ::= F T'; T' ::= * F T' | ε; F ::= ( E ) | id"
    );
    assert_eq!(
        rewritten("S -> A a | b\nA -> A c | S d | ε", "--left-recursion"),
        "S ::= A a | b; A ::= b d A' | A'; A' ::= c A' | a d A' | ε"
    );
    assert_eq!(
        rewritten("S -> iEtS | iEtSeS | a\nE -> b", "--left-factor"),
        "S ::= i E t S S' | a; S' ::= e S | ε; E ::= b"
    );
}

#[test]
fn steps_are_taken_in_the_order_given() {
    let grammar = "S -> A\nA -> a";
    assert_eq!(rewritten(grammar, "--unit --useless"), "S ::= a");
    assert_eq!(rewritten(grammar, "--useless --unit"), "S ::= a; A ::= a");
    assert_eq!(rewritten(grammar, "--useless --unit --useless"), "S ::= a");
    let answer: Value = gram(grammar, "rewrite g.bnf --unit --steps --format json", "").json();
    assert_eq!(answer["working"][0]["table"][1], json!(["S derives A", "S → A", "S → a"]));
}

#[test]
fn a_rewritten_grammar_is_read_back_as_it_was_meant() {
    assert_eq!(rewritten("S -> eps A\nA -> ε", "--empty"), "S ::= 'eps'");
    assert_eq!(rewritten("S -> S S' | b", "--left-recursion"), "S ::= b S''; S'' ::= S' S'' | ε");
    assert_eq!(
        rewritten("<a b> -> <a b> x | y", "--left-recursion"),
        "<a b> ::= y <a b>'; <a b>' ::= x <a b>' | ε"
    );
    let rust = ("g.y", "%language \"Rust\"\n%token A\n%%\ns: A* ;\n");
    assert_has(&gram_with(rust, "show g.y", "").output(), &["s ::= A*\n"]);
    assert!(!gram_with(rust, "rewrite g.y --useless", "").output().contains(['*', '+']));
    let bison = ("g.y", "%token IF\n%%\nI: IF { f(); } F;\nF: 'x';\n");
    assert_has(&gram_with(bison, "rewrite g.y --unit", "").output(), &["I ::= 'IF' F\n"]);
}

#[test]
fn each_rewriting_keeps_the_sentences_and_reaches_its_form() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..25 {
        let text: String = random_grammar(&mut rng);
        let language: BTreeSet<String> = Rules::read(&text).language();
        for step in ["left-recursion", "left-factor", "empty", "unit", "useless", "chomsky"] {
            let new = Rules::read(&gram(&text, &format!("rewrite g.bnf --{step}"), "").output());
            assert_eq!(new.language(), language, "--{step} of\n{text}");
            let is_rule = |symbol: &String| new.bodies.contains_key(symbol);
            let is_used = |rule: &String| new.productions().any(|(_, body)| body.contains(rule));
            let may_be_empty = |rule: &String| *rule == new.start && !is_used(rule);
            let has_form = |(rule, body): (&String, &Vec<String>)| match (step, &body[..]) {
                ("empty" | "chomsky", []) => may_be_empty(rule),
                ("unit" | "chomsky", [only]) => !is_rule(only),
                ("chomsky", pair) => pair.len() == 2 && pair.iter().all(is_rule),
                ("left-factor", _) => {
                    new.bodies[rule].iter().filter(|other| other.first() == body.first()).count() == 1
                }
                ("useless", _) => *rule == new.start || is_used(rule),
                _ => true,
            };
            assert!(new.productions().all(has_form), "--{step} of\n{text}");
            assert!(step != "left-recursion" || !new.is_left_recursive(), "{text}");
        }
    }
}

/// Lists trees as S-expressions by trying every way to cut a text.
struct BruteForce<'a> {
    rules: &'a Rules,
    sentences: &'a BTreeMap<&'a str, BTreeSet<String>>,
    /// The rules that are being expanded, each with its text.
    path: Vec<(&'a str, &'a str)>,
}

impl<'a> BruteForce<'a> {
    fn derives(&self, symbols: &[String], text: &str) -> bool {
        let Some((first, rest)) = symbols.split_first() else { return text.is_empty() };
        (0..=text.len())
            .any(|at| self.sentences[first.as_str()].contains(&text[..at]) && self.derives(rest, &text[at..]))
    }

    /// `None` if there are infinitely many.
    fn trees(&mut self, symbol: &'a str, text: &'a str) -> Option<Vec<String>> {
        let Some(bodies) = self.rules.bodies.get(symbol) else { return Some(vec![format!("\"{text}\"")]) };
        if self.path.contains(&(symbol, text)) {
            return None;
        }
        self.path.push((symbol, text));
        let mut trees: Vec<String> = Vec::new();
        for body in bodies {
            trees.extend(self.rows(body, text)?.iter().map(|children| format!("({symbol}{children})")));
        }
        self.path.pop();
        Some(trees)
    }

    fn rows(&mut self, symbols: &'a [String], text: &'a str) -> Option<Vec<String>> {
        let Some((first, rest)) = symbols.split_first() else {
            return Some(Vec::from_iter(text.is_empty().then(String::new)));
        };
        let mut rows: Vec<String> = Vec::new();
        for (left, right) in (0..=text.len()).map(|at| text.split_at(at)) {
            if self.sentences[first.as_str()].contains(left) && self.derives(rest, right) {
                let tails: Vec<String> = self.rows(rest, right)?;
                for tree in self.trees(first, left)? {
                    rows.extend(tails.iter().map(|tail| format!(" {tree}{tail}")));
                }
            }
        }
        Some(rows)
    }
}

#[test]
fn all_trees_are_those_that_brute_force_finds() {
    let mut rng = Rng::with_seed(2);
    let mut kinds: BTreeSet<Option<usize>> = BTreeSet::new();
    for _ in 0..25 {
        let grammar: String = random_grammar(&mut rng);
        let rules = Rules::read(&grammar);
        let sentences = rules.sentences();
        let mut has_two_trees = false;
        for text in texts(3) {
            let mut brute = BruteForce { rules: &rules, sentences: &sentences, path: Vec::new() };
            let wanted: Option<Vec<String>> = brute.trees("S", &text);
            let [all, plain] =
                ["--all", ""].map(|flag| gram(&grammar, &format!("parse g.bnf {flag} --format sexp"), &text));
            let listed: BTreeSet<&str> = all.stdout.lines().collect();
            let (count, context) = (wanted.as_ref().map(Vec::len), format!("{text:?} in\n{grammar}"));
            assert_eq!([all.status, plain.status], [i32::from(count == Some(0)); 2], "{context}");
            assert_eq!(listed.len(), count.unwrap_or(100).min(100), "{context}");
            assert_eq!(plain.stderr.contains("--all"), listed.len() > 1, "{context}");
            if let Some(wanted) = wanted.filter(|trees| !trees.is_empty()) {
                assert!(all.stderr.starts_with(&format!("{} tree", wanted.len())), "{context}");
                assert!(
                    listed
                        .iter()
                        .copied()
                        .chain(plain.stdout.lines())
                        .all(|tree| wanted.contains(&tree.into()))
                );
            }
            has_two_trees |= listed.len() > 1;
            kinds.insert(count.map(|count| count.min(2)));
        }
        let classes: Value = gram(&grammar, "classify g.bnf --format json", "").json();
        assert!(!has_two_trees || classes["ambiguous"] == true, "{grammar}");
        if let Some(witness) = classes["input"].as_str() {
            assert_has(&gram(&grammar, "parse g.bnf", witness).stderr, &["--all"]);
        }
    }
    assert_eq!(Vec::from_iter(kinds), [None, Some(0), Some(1), Some(2)]);
}

#[test]
fn trees_are_counted_without_being_listed() {
    let sum = |operands: usize| vec!["id"; operands].join("+");
    let all: Value = gram(AMBIGUOUS, "parse g.bnf --all --format json", &sum(11)).json();
    assert_eq!((&all["count"], all["trees"].as_array().unwrap().len()), (&json!(16_796), 100));
    assert_has(&gram(AMBIGUOUS, "parse g.bnf", &sum(75)).stderr, &["more than 10^38 trees"]);
    assert_has(&gram(AMBIGUOUS, "parse g.bnf", &sum(200)).stderr, &["may have other trees", "--all"]);
    let bison = ("g.y", "%left '+'\n%%\ne: e '+' { f(); } e | 'x';\n");
    assert_eq!(gram_with(bison, "parse g.y --all --format sexp", "x+x+x").output().lines().count(), 2);
}

#[test]
fn an_error_is_where_no_sentence_goes_on() {
    let palindromes = "S -> a S a | b S b | ε";
    assert_has(&gram(palindromes, "parse g.bnf", "a a b").stderr, &["unexpected end of input", "`a` or `b`"]);
    let later: Outcome = gram("S -> A x y | B x z\nA -> a\nB -> a", "parse g.bnf", "a x z z");
    assert_has(&later.stderr, &["<stdin>:1:7", "expected end of input"]);
}

#[test]
fn a_rightmost_derivation_marks_the_handles() {
    let answer: Value = gram(EXPRESSIONS, "parse g.bnf --derivation rightmost --format json", "id*id").json();
    let rows = answer["working"][0]["table"].as_array().unwrap().iter().skip(2);
    let forms: Vec<&str> = rows.map(|row| strings(row)[1]).collect();
    assert_eq!(forms, ["⇒ [T]", "⇒ [T * F]", "⇒ T * [id]", "⇒ [F] * id", "⇒ [id] * id"]);
    assert_eq!((&answer["forms"][3], &answer["handles"][3]), (&json!(["T", "*", "id"]), &json!([2, 3])));
    let empty: Value = gram("S -> A A\nA -> ε", "parse g.bnf --derivation leftmost --format json", "").json();
    assert_eq!(empty["forms"], json!([["S"], ["A", "A"], ["A"], []]));
}

#[test]
fn the_rounds_end_in_the_generators_sets() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..40 {
        let grammar: String = random_grammar(&mut rng);
        let answer: Value = gram(&grammar, "sets g.bnf --steps --format json", "").json();
        let rows = |section: usize| {
            answer["working"][section]["table"].as_array().unwrap().iter().skip(1).map(strings)
        };
        for (section, title) in ["FIRST", "FOLLOW"].into_iter().enumerate() {
            for sets in rows(2) {
                let gains = rows(section).filter(|row| row[1] == format!("{title}({})", sets[0]));
                let mut members: Vec<&str> = gains.flat_map(|row| row[2].split(' ')).collect();
                members.sort_by_key(|&member| (member == "$", member));
                assert_eq!(members.join(" "), sets[2 + section], "{grammar}");
            }
        }
    }
}

#[test]
fn each_class_has_a_grammar_that_the_one_before_lacks() {
    let cases = [
        ("S -> ( S ) | x", "ll1 lr0 slr lalr lr1"),
        (EXPRESSIONS, "slr lalr lr1"),
        ("S -> L = R | R\nL -> * R | id\nR -> L", "lalr lr1"),
        ("S -> A a A b | B b B a\nA -> ε\nB -> ε", "ll1 lalr lr1"),
        ("S -> aAd | bBd | aBe | bAe\nA -> c\nB -> c", "lr1"),
        ("S -> a S a | a", ""),
    ];
    for (grammar, wanted) in cases {
        let answer: Value = gram(grammar, "classify g.bnf --format json", "").json();
        let classes = ["ll1", "lr0", "slr", "lalr", "lr1"].into_iter().filter(|class| answer[class] == true);
        assert_eq!(Vec::from_iter(classes).join(" "), wanted);
        assert_eq!(answer["ambiguous"], if wanted.is_empty() { Value::Null } else { json!(false) });
    }
    let table: String = gram("S -> L = R | R\nL -> * R | id\nR -> L", "classify g.bnf", "").output();
    assert_has(&table, &["state 2, on =: shift, or reduce R → L"]);
}

#[test]
fn what_grows_too_large_meets_a_stated_limit() {
    let optional: String = (0..20).map(|n| format!("A{n} -> a{n} | ε\n")).collect();
    let nullable = format!("S -> {}\n{optional}", (0..20).map(|n| format!("A{n} ")).collect::<String>());
    let cases = [
        (nullable.as_str(), "rewrite g.bnf --empty", String::new(), "limit of 100,000 symbols"),
        (
            "S -> a S | a",
            "parse g.bnf --derivation leftmost",
            "a ".repeat(1500),
            "limit of 1,000,000 symbols",
        ),
    ];
    for (grammar, line, input, limit) in cases {
        let outcome: Outcome = gram(grammar, line, &input);
        assert_eq!((outcome.status, outcome.stdout.as_str()), (1, ""), "{line}");
        assert_has(&outcome.stderr, &[limit]);
    }
    gram(&nullable, "rewrite g.bnf --chomsky", "").output();
}

#[test]
fn a_textbook_grammar_has_one_count_of_states_and_one_numbering() {
    let grammar = "S -> if E then S | if E then S else S | x\nE -> b";
    let table: Value = gram(grammar, "table g.bnf --format json", "").json();
    assert_eq!(gram(grammar, "check g.bnf --format json", "").json()["states"], table["states"]);
    let state: &str = table["explanations"][0].as_str().unwrap().split(',').next().unwrap();
    assert_has(&gram(grammar, "check g.bnf", "").stderr, &[&format!("in {state},")]);
    let page: String = gram(grammar, "report g.bnf", "").output();
    assert_has(
        &page,
        &[&format!("rules, {} states", table["states"]), &format!("own table: {} states", table["states"])],
    );
}
