//! Each finding of `gram check`.

use crate::support::{Outcome, assert_has};
use crate::workbench;

fn grammar(text: &str) -> Outcome {
    workbench(&[("g.y", text)]).run("gram check g.y")
}

fn scanner(text: &str) -> Outcome {
    workbench(&[("s.l", text)]).run("gram check s.l")
}

#[test]
fn sound_files_get_only_their_sizes() {
    let outcome: Outcome = workbench(&[]).run("gram check calc.y calc.l");
    assert_eq!(outcome.stderr, "");
    assert_eq!(outcome.output(), "calc.l: 4 rules, 5 DFA states\ncalc.y: 6 rules, 13 states, no conflicts\n");
}

#[test]
fn the_summary_follows_the_findings() {
    let text: String = workbench(&[]).run("gram check broken.y 2>&1").output();
    assert!(text.starts_with("warning") && text.ends_with("reduce/reduce conflicts\n"), "{text}");
}

#[test]
fn json_has_the_counts_and_the_findings() {
    let report = workbench(&[]).run("gram check broken.l broken.y --format json").json();
    let keys = ["scanner_rules", "rules", "states", "shift_reduce", "reduce_reduce"];
    assert_eq!(keys.map(|key| report[key].clone()), [7, 6, 17, 2, 0]);
    assert_eq!(report["findings"][0]["line"], 8);
}

#[test]
fn a_hidden_rule_is_shown_with_the_rule_that_hides_it() {
    let outcome: Outcome = scanner("%%\n[a-z]+ return ID;\nif return IF;\n.|\\n ;\n");
    assert_eq!(outcome.headlines(), ["warning: the rule `if` can never match"]);
    assert_has(&outcome.stderr, &["s.l:3:1", "above `[a-z]+`"]);
}

#[test]
fn a_pattern_that_matches_the_empty_string() {
    let outcome: Outcome = scanner("%%\n[0-9]* return NUM;\n.|\\n ;\n");
    assert_eq!(outcome.headlines(), ["warning: the pattern `[0-9]*` matches the empty string"]);
}

#[test]
fn unmatched_characters_are_listed_for_each_start_condition() {
    let outcome: Outcome = scanner("%x C\n%%\n# BEGIN C;\n<C>. ;\n[^#@] ;\n");
    assert_has(&outcome.stderr, &["start condition C", "never matched: \\n", "never matched: @"]);
}

#[test]
fn tokens_that_only_one_file_knows() {
    let files = [("s.l", "%%\na return A;\nc return C;\n.|\\n ;\n"), ("g.y", "%token A B\n%%\ns: A | B;\n")];
    assert_eq!(
        workbench(&files).run("gram check s.l g.y").headlines(),
        ["warning: the grammar never uses the token C", "warning: the scanner never returns the token B"]
    );
}

#[test]
fn an_undefined_rule_is_an_error_with_a_guess() {
    let outcome: Outcome = grammar("%%\ns: expresion;\nexpression: 'x';\n");
    assert_eq!(outcome.status, 1);
    assert_has(&outcome.stderr, &["`expresion` is undefined", "g.y:2:4", "did you mean `expression`?"]);
}

#[test]
fn useless_rules_are_reported_and_not_counted() {
    let outcome: Outcome = grammar("%%\ns: 'x' | endless;\nendless: endless 'x';\nlost: 'y';\n");
    assert_has(&outcome.stderr, &["`endless` is unproductive", "`lost` is unreachable"]);
    assert_has(&outcome.output(), &["1 rule,"]);
}

#[test]
fn precedence_that_settles_nothing() {
    let outcome: Outcome = grammar("%left '+' '-'\n%%\ne: e '+' e | 'x' | '-' 'x';\n");
    assert_eq!(outcome.headlines(), ["warning: useless precedence for '-'"]);
}

#[test]
fn precedence_that_removes_a_sentence() {
    let outcome: Outcome = grammar("%left '+'\n%%\ns: a '+' 'x' | 'x' '+' '+';\na: 'x' %prec '+';\n");
    assert_has(&outcome.stderr, &["precedence removes the sentence", "never reduces by s → 'x' '+' '+'"]);
}

#[test]
fn an_ambiguity_has_its_items_an_example_and_both_trees() {
    let stderr: String = workbench(&[]).run("gram check broken.l broken.y").stderr;
    let shifted = "expr '-' expr • '-' expr\n                     └─── expr ────┘\n";
    let reduced = "expr '-' expr • '-' expr\n            └── expr ───┘\n";
    assert_has(&stderr, &["shift   expr → expr • '-' expr", "reduce  expr → expr '-' expr •", "a - a • - a"]);
    assert_has(&stderr, &[shifted, reduced, "is ambiguous", "%left '-'", "dangling else"]);
}

#[test]
fn conflicts_with_one_cause_are_shown_once() {
    let outcome: Outcome = grammar("%%\ne: e '+' e | e '*' e | 'x';\n");
    assert_eq!(outcome.headlines(), ["warning: 4 shift/reduce conflicts with one cause, on '+' and '*'"]);
}

#[test]
fn a_grammar_that_is_only_beyond_lalr_is_not_called_ambiguous() {
    let rules = "%%\ns: 'a' x 'd' | 'b' y 'd' | 'a' y 'e' | 'b' x 'e';\nx: 'c';\ny: 'c';\n";
    let stderr: String = grammar(rules).stderr;
    assert_has(&stderr, &["the grammar is LR(1)", "%define lr.type ielr"]);
    assert!(!stderr.contains("is ambiguous"));
    assert_eq!(grammar(&format!("%define lr.type ielr\n{rules}")).stderr, "");
}

#[test]
fn a_search_that_finds_no_ambiguity_claims_no_proof() {
    let stderr: String = grammar("%%\ns: 'a' s 'a' | 'b' s 'b' | %empty;\n").stderr;
    assert_has(&stderr, &["shifting is right for", "reducing by s → ε is right for", "does not prove"]);
}

#[test]
fn an_action_in_the_middle_is_blamed_for_its_conflict() {
    let outcome: Outcome = grammar("%%\ns: 'a' { f(); } '=' 'b' | 'a' '=' 'c';\n");
    assert_has(&outcome.stderr, &["shift/reduce conflict on '='", "move the action later"]);
}

#[test]
fn conflicts_fail_only_with_a_wrong_expect_or_strict() {
    let run = |expect: &str, flag: &str| {
        let text: String = format!("{expect}\n%%\ne: e '+' e | 'x';\n");
        let outcome: Outcome = workbench(&[("g.y", &text)]).run(&format!("gram check g.y {flag}"));
        (outcome.status, outcome.headlines().len())
    };
    assert_eq!(run("", ""), (0, 1));
    assert_eq!(run("", "--strict"), (1, 1));
    assert_eq!(run("%expect 1", "--strict"), (0, 0));
    assert_eq!(run("%expect 2", ""), (1, 2));
}

#[test]
fn a_sign_that_is_also_infix_is_told_to_take_its_own_level() {
    let said = grammar("%token N\n%%\ne: e '-' e | e '*' e | '-' e | N;\n").stderr;
    assert!(said.contains("`%prec UNARY`"), "{said}");
}

#[test]
fn the_example_of_a_dangling_else_is_the_shortest() {
    let said = grammar("%token I E X\n%%\ns: I s | I s E s | X;\n").stderr;
    assert!(said.contains("dot:  I I X • E X\n"), "{said}");
}

#[test]
fn a_huge_number_in_a_grmtools_section_is_an_error() {
    for outcome in [grammar, scanner].map(|check| check("%grmtools{a: 99999999999999999999}\n%%\n")) {
        assert_eq!(outcome.status, 1, "{}", outcome.stderr);
        assert!(outcome.stderr.contains("this number is too large"), "{}", outcome.stderr);
    }
}
