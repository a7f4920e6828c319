//! Random grammars have the same counts, sentences, trees and recoveries in bison and in gram.

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::random_grammar::Grammar;
use crate::support::{Outcome, Sandbox};
use crate::{assert_none, bison, output_of, sandbox, seeds};

#[test]
fn random_grammars_have_the_counts_of_bison() {
    let sandbox: Sandbox = sandbox();
    let disagreement = |seed: u64| -> Option<String> {
        let text: String = Grammar::random(&mut Rng::with_seed(seed)).text();
        sandbox.write("random.y", &text);
        let difference = bison::compare(&sandbox, "random.y", bison::counts(&sandbox, "random.y")).err()?;
        Some(format!("seed {seed}\n{text}{difference}"))
    };
    assert_none(seeds(1000..1150).filter_map(disagreement).collect());
}

/// Few random grammars need a state split, so most of these are chosen for it.
#[test]
fn random_ielr_and_canonical_grammars_have_the_counts_of_bison() {
    let sandbox: Sandbox = sandbox();
    let states =
        |file: &str| sandbox.run(&format!("gram check {file}")).stdout.split(", ").nth(1).map(str::to_owned);
    let mut split = 0;
    let disagreement = |seed: u64| -> Option<String> {
        let rng = &mut Rng::with_seed(seed);
        let rules: String = Grammar::random(rng).text();
        let kind = if seed.is_multiple_of(8) { "canonical-lr" } else { "ielr" };
        let keep = if seed.is_multiple_of(5) { "%define lr.keep-unreachable-state\n" } else { "" };
        let text = format!("%define lr.type {kind}\n{keep}{rules}");
        sandbox.write("lalr.y", format!("{keep}{rules}")).write("random.y", &text);
        let is_split = states("lalr.y") != states("random.y");
        split += usize::from(is_split && kind == "ielr");
        if !is_split && !seed.is_multiple_of(3) {
            return None;
        }
        // Useless rules make bison's own splitting crash, or split states that it otherwise does not.
        if bison::counts(&sandbox, "lalr.y").is_some()
            && sandbox.read("report").contains("useless in grammar")
        {
            return None;
        }
        let difference = bison::compare(&sandbox, "random.y", bison::counts(&sandbox, "random.y")).err()?;
        Some(format!("seed {seed}\n{text}{difference}"))
    };
    assert_none(seeds(0..800).filter_map(disagreement).collect());
    assert!(split > 10, "only {split} grammars needed IELR");
}

#[test]
fn random_grammars_parse_as_in_bison() {
    let sandbox: Sandbox = sandbox();
    sandbox.write("letters.l", "%%\n[a-e] return yytext[0];\n");
    sandbox.write("print_trees.c", include_str!("print_trees.c"));
    assert_none(seeds(0..105).filter_map(|seed| compare_parses(&sandbox, seed).err()).collect());
}

/// Those that change a table, or where an error is noticed.
const SETTINGS: [&str; 7] = [
    "",
    "",
    "%define lr.type ielr\n",
    "%define lr.type canonical-lr\n",
    "%define lr.default-reduction consistent\n",
    "%define lr.default-reduction accepting\n",
    "%define parse.lac full\n",
];

fn compare_parses(sandbox: &Sandbox, seed: u64) -> Result<(), String> {
    let mut rng: Rng = Rng::with_seed(seed);
    let grammar: Grammar = Grammar::random(&mut rng);
    let text: String = SETTINGS[seed as usize % SETTINGS.len()].to_owned() + &grammar.text();
    sandbox.write("random.y", &text);
    if bison::counts(sandbox, "random.y").is_none() {
        return Ok(());
    }
    let inputs: BTreeSet<String> = (0..16).map(|_| grammar.input(&mut rng)).collect();
    let lines: String = inputs.iter().flat_map(|input| [input, "\n"]).collect();
    let trees: String = output_of(sandbox, "cc print_trees.c && ./a.out", &lines);
    assert_eq!(trees.lines().count(), inputs.len());
    for (input, theirs) in inputs.iter().zip(trees.lines()) {
        let outcome: Outcome = sandbox.run_with("gram parse letters.l random.y --format sexp", input);
        let ours: String = verdict(&outcome);
        if ours != theirs {
            return Err(format!("seed {seed}\n{text}input: {input:?}\nbison: {theirs}\ngram:  {ours}"));
        }
    }
    Ok(())
}

/// What `gram parse` did, in the words of print_trees.c.
fn verdict(outcome: &Outcome) -> String {
    let errors: usize = outcome.stderr.lines().filter(|line| line.starts_with("error")).count();
    match (outcome.status, errors, outcome.stdout.trim_end()) {
        (1, 1.., "") => "rejected".to_owned(),
        (0, 0, tree) | (1, 1.., tree) => format!("{errors} errors: {tree}"),
        _ => format!("{outcome:?}"),
    }
}

/// A grammar with random types, and random values in its actions.
fn typed_grammar(rng: &mut Rng) -> String {
    let mut maybe = |text: &'static str| if rng.bool() { text } else { "" };
    let declarations = format!(
        "{}\n%token {} A \"a\" {} B\n%left {} '+'\n%type {} s\n%nterm {} t",
        maybe("%union { int n; }"),
        maybe("<n>"),
        maybe("<n>"),
        maybe("<n>"),
        maybe("<n>"),
        maybe("<n>")
    );
    let mut value = |choices: &[&'static str]| *rng.choice(choices).unwrap();
    let (middle, last) = (value(&["0", "0", "$1", "$2"]), value(&["$$", "$1", "$3", "$4", "$5", "0"]));
    let inner = value(&["$$", "$1", "\"$7\""]);
    format!(
        "{declarations}\n%%\ns: \"a\" {{ f({middle}); }} '+' t {{ f({last}); }};\nt: B {{ f({inner}); }};\n"
    )
}

#[test]
fn check_says_that_bison_refuses_a_value_when_it_does() {
    let sandbox: Sandbox = sandbox();
    let rng = &mut Rng::with_seed(1);
    let mut verdicts = [0, 0];
    for _ in 0..120 {
        let text = typed_grammar(rng);
        sandbox.write("g.y", &text);
        let is_refused = sandbox.run("bison g.y").status != 0;
        assert_eq!(sandbox.run("gram check g.y").stderr.contains("bison refuses"), is_refused, "{text}");
        verdicts[usize::from(is_refused)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 10), "{verdicts:?}");
}
