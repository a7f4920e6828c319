//! `gram sets`, `table`, `show`, `automaton` and `parse --trace`, on grammars with well-known answers.

use serde_json::json;

use crate::support::assert_has;
use crate::workbench;

const PREDICTIVE: &str = "%token NUM\n%%\ne: t more;\nmore: '+' t more | %empty;\nt: NUM | '(' e ')';\n";

/// The last column of a trace.
fn actions(trace: &str) -> Vec<&str> {
    trace.lines().skip(1).map(|line| line.rsplit(" | ").next().unwrap()).collect()
}

#[test]
fn sets() {
    let folder = workbench(&[("g.y", PREDICTIVE)]);
    let wanted = json!({
        "nullable": ["more"],
        "first": { "e": ["'('", "NUM"], "more": ["'+'"], "t": ["'('", "NUM"] },
        "follow": { "e": ["$", "')'"], "more": ["$", "')'"], "t": ["$", "')'", "'+'"] },
    });
    assert_eq!(folder.run("gram sets g.y --format json").json(), wanted);
    assert_has(&folder.run("gram sets g.y").output(), &["more | yes      | '+' ε   | ')' $\n"]);
}

#[test]
fn each_method_is_stronger_than_the_one_before() {
    let assignments = "%%\ns: l '=' r | r;\nl: '*' r | 'x';\nr: l;\n";
    let merged = "%%\ns: 'a' x 'd' | 'b' y 'd' | 'a' y 'e' | 'b' x 'e';\nx: 'c';\ny: 'c';\n";
    let folder = workbench(&[("assignments.y", assignments), ("merged.y", merged)]);
    let cases = [
        ("calc.y", "lr0", 12, 2),
        ("calc.y", "slr", 12, 0),
        ("calc.y", "lr1", 22, 0),
        ("assignments.y", "slr", 10, 1),
        ("assignments.y", "lalr", 10, 0),
        ("assignments.y", "lr1", 14, 0),
        ("merged.y", "lalr", 13, 2),
        ("merged.y", "lr1", 14, 0),
    ];
    for (file, method, states, conflicts) in cases {
        let table = folder.run(&format!("gram table {file} --method {method} --format json")).json();
        assert_eq!([&table["states"], &table["conflicts"]], [states, conflicts], "{file} {method}");
    }
}

#[test]
fn precedence_counts_only_when_asked_for() {
    let folder = workbench(&[("g.y", "%left '+'\n%%\ne: e '+' e | 'x';\n")]);
    assert_has(&folder.run("gram table g.y").output(), &["[s3/r1]", "1 conflict,"]);
    assert_has(&folder.run("gram table g.y --precedence").output(), &["0 conflicts"]);
}

#[test]
fn an_ll1_conflict_names_its_cause() {
    let cases = [
        ("s: s 'a' | 'b';", ": left recursion in s → s 'a'"),
        ("s: t 'a' | 'b'; t: s 'c';", "indirect left recursion"),
        ("s: 'a' 'b' 'c' | 'a' 'b' 'd';", "common prefix 'a' 'b';"),
        ("s: t 'a'; t: 'a' | %empty;", "FIRST/FOLLOW"),
    ];
    for (rules, cause) in cases {
        let folder = workbench(&[("g.y", &format!("%%\n{rules}\n"))]);
        assert_has(&folder.run("gram table g.y --method ll1").output(), &[cause]);
    }
}

#[test]
fn a_predictive_trace() {
    let folder = workbench(&[("g.y", PREDICTIVE)]);
    let table = folder.run("gram table g.y --method ll1 --format json").json();
    assert_eq!(table["table"]["more"]["')'"], json!(["more → ε"]));
    let trace: String = folder.run_with("gram parse plain.l g.y --trace --method ll1", "1").output();
    assert_eq!(actions(&trace), ["e → t more", "t → NUM", "match NUM", "more → ε", "accept"]);
}

#[test]
fn a_predictive_parse_says_when_the_grammar_is_at_fault() {
    let folder = workbench(&[("g.y", "%token NUM\n%%\ns: NUM '+' | NUM '-';\n")]);
    assert_has(&folder.run_with("gram parse plain.l g.y --method ll1", "1-").stderr, &["not LL(1)"]);
    assert_has(&folder.run_with("gram parse calc.l calc.y --method ll1", "1").stderr, &["left recursion"]);
}

#[test]
fn slr_reduces_before_an_error_that_lr1_sees_at_once() {
    let folder = workbench(&[]);
    let trace = |method: &str| {
        folder.run_with(&format!("gram parse calc.l calc.y --trace --method {method}"), "1)").stdout
    };
    assert_eq!(
        actions(&trace("slr")),
        ["shift 5", "reduce factor → NUM", "reduce term → factor", "reduce sum → term", "error"]
    );
    assert_eq!(actions(&trace("lr1")), ["shift 5", "error"]);
}

#[test]
fn show_drops_actions_and_puts_the_start_rule_first() {
    let folder = workbench(&[("g.y", "%start s\n%%\nt: %empty;\ns: 'a' { f(); } t { g(); } | t;\n")]);
    assert_eq!(folder.run("gram show g.y").output(), "s ::= 'a' t\n    | t\n\nt ::= ε\n");
}

#[test]
fn the_dfa_is_minimal() {
    let folder = workbench(&[("s.l", "%%\n(a|b)*abb return X;\n")]);
    assert_eq!(folder.run("gram automaton s.l --format json").json()["states"], 4);
}

#[test]
fn ranges_are_of_letters_and_digits_and_signs_are_written_out() {
    let folder = workbench(&[("s.l", "%%\n[()*+/0-9] return *yytext;\n")]);
    assert_has(&folder.run("gram automaton s.l").output(), &["on [()*+/0-9] go to 1", "accept yytext[0]"]);
}

#[test]
fn item_sets_have_look_aheads_and_mark_conflicts() {
    let text: String = workbench(&[("g.y", "%%\ne: e '+' e | 'x';\n")]).run("gram automaton g.y").output();
    assert_has(&text, &["State 0\n  e' → • e, $\n", "State 4 (conflict)\n", "e → e '+' e •, $/'+'\n"]);
}
