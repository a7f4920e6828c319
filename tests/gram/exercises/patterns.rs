//! `gram regex`.

use fastrand::Rng;
use gramkit::programs::{Memory, run_in_memory};
use serde_json::{Value, json};

use super::{gram, gram_with, strings, texts};
use crate::support::{Outcome, assert_has};

fn regex(arguments: &str) -> Outcome {
    gram("", &format!("regex {arguments}"), "")
}

fn solved(arguments: &str) -> Value {
    regex(&format!("{arguments} --format json")).json()
}

/// As in `0ε1 2a3`.
fn transitions(automaton: &Value) -> String {
    let shown = |edge: &Value| format!("{}{}{}", edge["from"], edge["on"], edge["to"]).replace('"', "");
    automaton["transitions"].as_array().unwrap().iter().map(shown).collect::<Vec<String>>().join(" ")
}

#[test]
fn the_books_pattern_has_the_books_states() {
    let answer: Value = solved("(a|b)*abb");
    assert_eq!(transitions(&answer["nfa"]), "0ε1 0ε7 1ε2 1ε4 2a3 3ε6 4b5 5ε6 6ε1 6ε7 7a8 8b9 9b10");
    assert_eq!(answer["dfa"]["sets"]["D"], json!([1, 2, 4, 5, 6, 7, 9]));
    assert_eq!(transitions(&answer["dfa"]), "AaB AbC BaB BbD CaB CbC DaB DbE EaB EbC");
    assert_eq!(transitions(&answer["minimal"]), "AaB AbA BaB BbD DaB DbE EaB EbA");
    assert_eq!(
        answer["working"][2]["table"][2],
        json!(["1", "{A, B, C} {D} {E}", "{A, B, C, D} splits on b"])
    );

    let direct: Value = solved("(a|b)*abb --direct");
    assert_eq!(
        direct["followpos"],
        json!({ "1": [1, 2, 3], "2": [1, 2, 3], "3": [4], "4": [5], "5": [6], "6": [] })
    );
    assert_eq!(direct["dfa"]["sets"]["C"], json!([1, 2, 3, 5]));
}

fn random_pattern(rng: &mut Rng, depth: usize) -> String {
    if depth == 0 {
        return rng.choice(["a", "b", "a", "b", "[ab]", "\"ab\"", "\"\""]).unwrap().to_owned();
    }
    let [one, other] = [rng.usize(..depth), depth - 1].map(|depth| random_pattern(rng, depth));
    match rng.usize(..4) {
        0 => format!("({one}|{other})"),
        1 => format!("({other}){}", rng.choice(["*", "*", "+", "?", "{2}", "{1,}", "{0,2}"]).unwrap()),
        _ => format!("{one}{other}"),
    }
}

fn accepts(dfa: &Value, text: &str) -> bool {
    let mut state: &Value = &dfa["start"];
    for letter in text.chars() {
        let leaves = |edge: &&Value| edge["from"] == *state && edge["on"].as_str().unwrap().contains(letter);
        let Some(edge) = dfa["transitions"].as_array().unwrap().iter().find(leaves) else { return false };
        state = &edge["to"];
    }
    dfa["accepting"].as_array().unwrap().contains(state)
}

/// The minimal DFA that a scanner would have, in the same form. A scanner never matches the empty string, so
/// its pattern ends in a `c`, and the states that can read that are those that accept.
fn generated(pattern: &str) -> Value {
    let listing =
        gram_with(("s.l", &format!("%%\n({pattern})c return X;\n")), "automaton s.l --format json", "")
            .json();
    let (mut start, mut accepting, mut transitions) = (0, Vec::new(), Vec::new());
    for (number, state) in listing["automaton"].as_array().unwrap().iter().enumerate() {
        start = if strings(&state["items"]).contains(&"start INITIAL") { number } else { start };
        for edge in state["transitions"].as_array().unwrap() {
            accepting.extend((edge[0] == "c").then_some(number));
            transitions.push(json!({ "from": number, "on": edge[0], "to": edge[1] }));
        }
    }
    let states: u64 = listing["states"].as_u64().unwrap() - 1;
    json!({ "states": states, "start": start, "accepting": accepting, "transitions": transitions })
}

#[test]
fn each_dfa_agrees_with_the_generators() {
    let (mut rng, texts) = (Rng::with_seed(1), texts(6));
    let mut before: (String, Value) = ("a".to_owned(), generated("a"));
    for _ in 0..40 {
        let pattern: String = random_pattern(&mut rng, 4);
        let theirs: Value = generated(&pattern);
        for ours in [solved(&pattern), solved(&format!("{pattern} --direct"))] {
            assert_eq!(ours["minimal"]["states"], theirs["states"], "{pattern}");
            for text in &texts {
                let answers = [&ours["dfa"], &ours["minimal"]].map(|dfa| accepts(dfa, text));
                assert_eq!(answers, [accepts(&theirs, text); 2], "{pattern} on {text}");
            }
        }
        let text: &String = rng.choice(&texts).unwrap();
        assert_eq!(
            regex(&format!("{pattern} --input={text}")).status == 0,
            accepts(&theirs, text),
            "{pattern}"
        );

        let differs = |text: &str| accepts(&theirs, text) != accepts(&before.1, text);
        let found: Value = solved(&format!("{pattern} {}", before.0))["input"].take();
        assert!(found.as_str().is_none_or(differs), "{pattern} and {}", before.0);
        if let Some(shortest) = texts.iter().find(|text| differs(text)) {
            assert_eq!(found.as_str().map(str::len), Some(shortest.len()), "{pattern} and {}", before.0);
        }
        before = (pattern, theirs);
    }
}

#[test]
fn flex_notation_means_what_it_does_in_a_scanner() {
    let pairs = [
        "a? a|ε",
        "a{2,3} aa|aaa",
        "(?i:ab) [aA][bB]",
        r#""a*" a\*"#,
        r"[a-d]{-}[bc] a|\x64",
        r".|\n (?s:.)",
        r"[[:digit:]]+ [0-9][0-9]*",
        r#""ε" [ε]"#,
    ];
    for pair in pairs {
        assert_eq!(solved(pair)["input"], Value::Null, "{pair}");
    }
    assert_eq!(solved("[^a] [^aé]")["input"], "é");
    assert_eq!(solved("a* a+")["input"], "");
    assert_eq!(
        strings(&solved("[a-z]*if")["working"][0]["table"][0]),
        ["State", "[a-eghj-z]", "f", "i", "ε"]
    );
}

#[test]
fn an_input_is_followed_until_it_fails() {
    assert_eq!(solved("ab* --input abxb")["run"], json!(["A", "B", "C", "∅"]));
    let long: String = regex(&format!("a* --input {}", "a".repeat(1001))).output();
    assert_has(&long, &["It matches", "limit of 1000 characters"]);
}

#[test]
fn a_bad_pattern_is_located() {
    let deep: String = "(".repeat(300);
    let cases = [
        ("a(b|c", 2, "never closed"),
        ("ab)", 3, "closes nothing"),
        ("a||b", 3, "missing"),
        ("", 1, "missing"),
        ("a|*", 3, "nothing to repeat"),
        ("é b", 2, "no blanks"),
        ("ab$", 3, "no context"),
        ("[a-", 1, "no closing `]`"),
        ("a{3,2}", 1, "a count is"),
        ("a[b]{-}[b]", 2, "no character"),
        (&deep, 251, "limit of 250"),
        ("(a{99}){4000000000}", 1, "limit of 2,000 symbols"),
        ("(a|b)*a(a|b){11}", 1, "limit of 2,000 states"),
    ];
    for (pattern, column, cause) in cases {
        let mut memory = Memory::default();
        assert_eq!(run_in_memory(&mut memory, &["gram", "regex", pattern]), 1, "{pattern}");
        assert_has(&String::from_utf8_lossy(&memory.stderr), &[&format!("<pattern>:1:{column}\n"), cause]);
        assert!(memory.stdout.is_empty());
    }
}

#[test]
fn no_jumble_of_signs_is_worse_than_an_error() {
    let parts = [
        "a", "é", "ε", "(", ")", "|", "*", "{", "2", "}", "[", "]", "^", "-", "\"", "\\", "(?x:", "(?#", ".",
    ];
    let mut rng = Rng::with_seed(2);
    for _ in 0..150 {
        let pattern: String = (0..rng.usize(1..7)).map(|_| rng.choice(parts).unwrap()).collect();
        let outcome: Outcome = regex(&format!("-- {pattern}"));
        assert!(outcome.status == 0 || outcome.stderr.contains("--> <pattern>:1:"), "{pattern}: {outcome:?}");
    }
}

#[test]
fn each_graph_is_drawn() {
    for (graph, nodes) in [("tree", 12), ("nfa", 11 + 1), ("dfa", 5 + 1), ("minimal", 4 + 1)] {
        let draw = |format: &str| regex(&format!("(a|b)*abb --graph {graph} --format {format}")).output();
        assert_eq!(draw("svg").matches("class=\"node\"").count(), nodes, "{graph}");
        assert_eq!(draw("dot").matches("doublecircle").count(), usize::from(graph != "tree"), "{graph}");
    }
}
