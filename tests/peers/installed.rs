//! The examples that come with flex and bison, read from where they are installed.

use std::path::Path;

use crate::support::{Outcome, Sandbox};
use crate::{assert_none, bison, output_of, sandbox};

/// The path of each installed example that matches a pattern, and the name of its copy.
fn examples(sandbox: &Sandbox, patterns: &[&str]) -> Vec<(String, String)> {
    let names: Vec<String> = patterns.iter().map(|pattern| format!("-name '{pattern}'")).collect();
    let find: String = format!("find -L /usr/share/doc/flex /usr/share/doc/bison {}", names.join(" -o "));
    let mut paths: Vec<String> = output_of(sandbox, &find, "").lines().map(str::to_owned).collect();
    paths.sort();
    let with_copy = |(number, path): (usize, String)| -> (String, String) {
        let copy: String = format!("example{number}.{}", Path::new(&path).extension().unwrap().display());
        sandbox.write(&copy, std::fs::read(&path).unwrap());
        (path, copy)
    };
    paths.into_iter().enumerate().map(with_copy).collect()
}

#[test]
fn every_scanner_that_flex_accepts_is_read() {
    let sandbox: Sandbox = sandbox();
    let mut scanners: Vec<(String, String)> = examples(&sandbox, &["*.l", "*.lex", "*.ll"]);
    scanners.retain(|(_, copy)| sandbox.run(&format!("flex {copy}")).status == 0);
    assert!(scanners.len() >= 20, "only {} scanners are installed; is flex-doc?", scanners.len());
    let refusal = |(path, copy): &(String, String)| -> Option<String> {
        let outcome: Outcome = sandbox.run(&format!("gram check {copy}"));
        (outcome.status != 0).then(|| format!("{path}\n{}", outcome.stderr))
    };
    assert_none(scanners.iter().filter_map(refusal).collect());
}

#[test]
fn every_grammar_that_bison_accepts_has_its_counts() {
    let sandbox: Sandbox = sandbox();
    let mut accepted: usize = 0;
    let mut disagreements: Vec<String> = Vec::new();
    for (path, copy) in examples(&sandbox, &["*.y", "*.yy"]) {
        let Some(counts) = bison::counts(&sandbox, &copy) else { continue };
        accepted += 1;
        if let Err(difference) = bison::compare(&sandbox, &copy, Some(counts)) {
            disagreements.push(format!("{path}\n{difference}"));
        }
    }
    assert!(accepted >= 12, "only {accepted} grammars are installed");
    assert_none(disagreements);
}
