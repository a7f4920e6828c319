//! Whatever file a user has, the five language programs give the right result or a clear refusal.

mod faults;
mod habits;
#[path = "../support/memory.rs"]
mod memory;
mod messages;
mod mistakes;
mod pieces;
mod recovery;
mod saved_forms;
mod sizes;
#[path = "../support/mod.rs"]
mod support;
mod system;

use support::{Outcome, root};

/// Each program, with valid files in its language.
const SAMPLES: [(&str, &[&str]); 5] = [
    ("nanoc", &["A3.nc", "examples/queens.nc", "examples/hanoi.nc"]),
    ("cminus", &["examples/gcd.cm", "examples/sieve.cm"]),
    ("bitsc", &["examples/collatz.bits", "examples/sum.bits"]),
    ("toyc", &["examples/stack.toy", "examples/shapes.toy"]),
    ("polyc", &["examples/area.poly"]),
];

fn read(path: &str) -> String {
    std::fs::read_to_string(root().join(path)).unwrap()
}

/// Each program, with the text of its first sample.
fn samples() -> [(&'static str, String); 5] {
    SAMPLES.map(|(program, paths)| (program, read(paths[0])))
}

/// Runs a program in memory, with its options on a source from standard input.
fn run(program: &str, options: &str, source: impl AsRef<[u8]>) -> Outcome {
    memory::run(&mut Default::default(), &format!("{program} {options}"), source)
}

/// The line of each error that has a place.
fn error_lines(outcome: &Outcome) -> Vec<usize> {
    let lines: Vec<&str> = outcome.stderr.lines().collect();
    let places = lines.windows(2).filter(|pair| pair[0].starts_with("error") && pair[1].contains("--> "));
    places.map(|pair| pair[1].rsplit(':').nth(1).unwrap().parse().unwrap()).collect()
}

/// Asserts a refusal in one line that says `cause`.
#[track_caller]
fn assert_refused(outcome: &Outcome, status: i32, cause: &str) {
    assert_eq!((outcome.status, outcome.stderr.lines().count()), (status, 1), "{outcome:?}");
    assert!(outcome.stderr.contains(cause), "{outcome:?}");
}
