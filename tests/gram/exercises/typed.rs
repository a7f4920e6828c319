//! Grammars and inputs as students type them, and EBNF.

use serde_json::Value;

use super::{gram, gram_with, strings};
use crate::support::{Outcome, assert_has};

/// The rules of a file on one line, which it must give with no warning.
#[track_caller]
fn rules(name: &str, text: &str) -> String {
    let outcome: Outcome = gram_with((name, text), &format!("show {name} --format json"), "");
    assert_eq!(outcome.stderr, "", "{text}");
    let shown = |(rule, bodies): (&String, &Value)| {
        let bodies: Vec<String> =
            bodies.as_array().unwrap().iter().map(|body| strings(body).join(" ")).collect();
        format!("{rule}: {}", bodies.join("|"))
    };
    outcome.json()["rules"].as_object().unwrap().iter().map(shown).collect::<Vec<String>>().join("; ")
}

#[test]
fn a_word_is_split_around_its_rules() {
    let cases = [
        ("E->TE'\nE'->+TE'|-TE'|ε\nT->(E)|id", "E: T E'; E': + T E'|- T E'|; T: ( E )|id"),
        ("S -> aSb | 0S1 | idS | ϵ", "S: a S b|0 S 1|id S|"),
        ("S -> SS+ | SS* | a", "S: S S +|S S *|a"),
        ("S -> A1A12b | id-S\nA1 -> a\nA12 -> b", "S: A1 A12 b|id - S; A1: a; A12: b"),
        ("S -> aS'bS | x\nS' -> y", "S: a S' b S|x; S': y"),
        ("S -> NUM | 'aS' | IfS | stmt-list", "S: NUM|'aS'|IfS|stmt-list"),
        ("S -> IfStmt If Stmt\nIf -> a\nStmt -> b", "S: IfStmt If Stmt; If: a; Stmt: b"),
        ("S -> ∈ | Є | eps | x ∈ eps", "S: |||x ∈ eps"),
    ];
    for (text, wanted) in cases {
        assert_eq!(rules("g.bnf", text), wanted);
    }
}

#[test]
fn a_word_that_may_be_meant_otherwise_gets_a_warning() {
    let cases = [
        ("S -> aSb | ab", "write `a b`"),
        ("F -> False | x", "read as `F alse`"),
        ("S -> SE | x\nE' -> y", "put blanks"),
    ];
    for (text, warning) in cases {
        assert_has(&gram(text, "sets g.bnf", "").stderr, &["warning", warning]);
    }
}

#[test]
fn an_input_is_split_as_the_grammar_is() {
    let sums = "E -> E+T | E-T | E<=T | E<T | T\nT -> (E) | id";
    let tree = |grammar: &str, input: &str| gram(grammar, "parse g.bnf --format sexp", input).output();
    assert_eq!(tree(sums, "(id-id)<=id+id"), tree(sums, "( id - id ) <= id + id"));
    assert_eq!(tree("S -> aSb | ε", "aabb"), tree("S -> a S b | ε", "a a b b"));
    assert_has(&gram(sums, "parse g.bnf", "id+idle").stderr, &["unexpected `idle`", "1:4"]);
}

#[test]
fn ebnf_becomes_rules_with_primes() {
    let cases = [
        ("s ::= a { ',' a }", "s: a s'; s': ',' a s'|"),
        ("s ::= [ a | b ] c? ( d e )", "s: s' s'' d e; s': a|b|; s'': c|"),
        ("s ::= ( a | b )+ | c* | c*d", "s: s' s''|s'''|s''' d; s': a|b; s'': s' s''|; s''': c s'''|"),
        ("s -> \"x\" 'x' x s'\ns' -> a+?", "s: \"x\" \"x\" \"x\" s'; s': s''; s'': a s''|"),
        ("(* it's ISO *)\ns = a, [t];\nt\n  = b\n  | ;", "s: a s'; t: b|; s': t|"),
        ("s = t \".\" . t = \"(*\" . // Wirth", "s: t \".\"; t: \"(*\""),
    ];
    for (text, wanted) in cases {
        assert_eq!(rules("g.ebnf", text), wanted);
    }
}

#[test]
fn a_mistake_in_ebnf_is_located() {
    let deep = format!("s ::= {}", "(".repeat(300));
    let cases = [
        ("s ::= { a ]", "1:7", "has no `}`"),
        ("s ::= a )", "1:9", "closes nothing"),
        ("s ::= a | * b", "1:11", "nothing to repeat"),
        ("s ::= a { , a }", "1:11", "write `\",\"`"),
        ("s ::= t ;\nt ::= a", "1:9", "end every rule"),
        ("s ::= \"a\nt ::= \"b\"", "1:7", "never closed"),
        ("s ::= a (* b", "1:9", "never closed"),
        ("s a", "1:3", "expected an arrow"),
        (&deep, "1:257", "limit of 250"),
    ];
    for (text, place, cause) in cases {
        let outcome: Outcome = gram_with(("g.ebnf", text), "sets g.ebnf", "");
        assert_eq!(outcome.status, 1, "{text}");
        assert_has(&outcome.stderr, &[&format!("--> g.ebnf:{place}\n"), cause]);
    }
}

#[test]
fn no_jumble_of_ebnf_is_worse_than_an_error() {
    let parts = [
        "s", "é", " ", "\n", "=", "::=", "|", "'", "\"", "(", ")", "{", "}", "[", "]", "*", "+", ",", ";",
        "ε", "$",
    ];
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..150 {
        let text: String = (0..rng.usize(..9)).map(|_| rng.choice(parts).unwrap()).collect();
        let outcome: Outcome = gram_with(("g.ebnf", &format!("s = {text}")), "sets g.ebnf", "");
        assert!(outcome.status == 0 || outcome.stderr.contains("--> g.ebnf:"), "{text}: {outcome:?}");
    }
}

#[test]
fn bnf_that_looks_like_ebnf_keeps_its_meaning_and_gets_a_warning() {
    let like =
        ["a { , a }", "term { op term }", "[ \"-\" ] n", "x ( a | b ) y", "item+", "( a b )*", "stmt? end"];
    for body in like {
        assert_has(&gram(&format!("s ::= {body}"), "sets g.bnf", "").stderr, &["looks like EBNF"]);
    }
    assert_has(&gram("s ::= a { , a }", "show g.bnf", "").output(), &["s ::= a { , a }"]);
    for body in ["{ s } | id [ s ] | [ ]", "s '|' s | s* | (s)* | a", "( | ) | { | }", "id*id | ( - s )"] {
        assert_eq!(gram(&format!("s ::= {body}"), "sets g.bnf", "").stderr, "", "{body}");
    }
}
