//! The counts of a grammar and its warnings, as bison and gram each report them.

use crate::support::{Outcome, Sandbox};
use crate::{assert_none, sandbox};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    pub rules: u64,
    pub states: u64,
    pub shift_reduce: u64,
    pub reduce_reduce: u64,
}

/// Runs bison on a file in the sandbox. `None` if it refuses the file.
pub fn counts(sandbox: &Sandbox, file: &str) -> Option<Counts> {
    let line: String = format!("LC_ALL=C bison -v --report-file=report {file}");
    // Some files need a header to be written, and some target languages cannot have one.
    let accepted: bool = sandbox.run(&line).status == 0 || sandbox.run(&format!("{line} -d")).status == 0;
    accepted.then(|| read_report(&sandbox.read("report")))
}

fn read_report(report: &str) -> Counts {
    let mut counts: Counts = Counts::default();
    let mut section: &str = "";
    for line in report.lines() {
        if line.starts_with(char::is_alphabetic) {
            section = line;
        }
        let words: Vec<&str> = line.split([' ', ',']).filter(|word| !word.is_empty()).collect();
        match words[..] {
            [number, ..] if section == "Grammar" => counts.rules = number.parse().unwrap_or(counts.rules),
            ["State", _] if line == section => counts.states += 1,
            ["State", _, "conflicts:", ref conflicts @ ..] => {
                for pair in conflicts.chunks(2) {
                    let count: u64 = pair[0].parse().unwrap();
                    match pair[1] {
                        "shift/reduce" => counts.shift_reduce += count,
                        _ => counts.reduce_reduce += count,
                    }
                }
            }
            _ => {}
        }
    }
    counts
}

/// Holds `gram check` to bison's counts, or to its refusal.
pub fn compare(sandbox: &Sandbox, file: &str, theirs: Option<Counts>) -> Result<(), String> {
    let outcome: Outcome = sandbox.run(&format!("gram check {file} --format json"));
    let json: serde_json::Value = serde_json::from_str(&outcome.stdout).unwrap_or_default();
    let count = |key: &str| json[key].as_u64().unwrap_or(u64::MAX);
    let ours: Option<Counts> = (outcome.status == 0).then(|| Counts {
        rules: count("rules"),
        states: count("states"),
        shift_reduce: count("shift_reduce"),
        reduce_reduce: count("reduce_reduce"),
    });
    if ours == theirs && matches!(outcome.status, 0 | 1) {
        return Ok(());
    }
    let errors: &str = if outcome.status == 0 { "" } else { &outcome.stderr };
    Err(format!("bison: {theirs:?}\ngram:  {ours:?}, status {}\n{errors}", outcome.status))
}

/// Each line of warned.txt is a grammar.
#[test]
fn gram_gives_no_kind_of_warning_that_bison_does_not() {
    const KINDS: &str =
        "conflicts-rr conflicts-sr dangling-alias deprecated empty-rule midrule-values other precedence yacc";
    let sandbox: Sandbox = sandbox();
    let mut disagreements: Vec<String> = Vec::new();
    for line in include_str!("warned.txt").lines() {
        sandbox.write("g.y", line.replace("%% ", "\n%%\n") + "\n");
        let theirs: Outcome = sandbox.run("bison -Wall,dangling-alias,yacc g.y");
        let absent = KINDS.split(' ').filter(|kind| !theirs.stderr.contains(&format!("[-W{kind}]")));
        let flags: String = absent.map(|kind| format!(" -Werror={kind}")).collect();
        let ours: Outcome = sandbox.run(&format!("gram bison{flags} g.y"));
        let misses_yacc: bool =
            theirs.stderr.contains("[-Wyacc]") && sandbox.run("gram bison -Werror=yacc g.y").status == 0;
        if ours.status != theirs.status || misses_yacc {
            disagreements.push(format!("{line}\nbison: {}gram: {}", theirs.stderr, ours.stderr));
        }
    }
    assert_none(disagreements);
}
