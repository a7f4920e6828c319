//! Runs the six programs on files in memory, with no process.

use gramkit::programs::{Memory, run_in_memory};

use crate::support::Outcome;

/// `line` is a program and its arguments, with blanks between them.
pub fn run(memory: &mut Memory, line: &str, input: impl AsRef<[u8]>) -> Outcome {
    memory.stdin = input.as_ref().to_vec();
    let status = run_in_memory(memory, &Vec::from_iter(line.split_whitespace()));
    let take = |bytes: &mut Vec<u8>| String::from_utf8_lossy(&std::mem::take(bytes)).into_owned();
    Outcome { status: status.into(), stdout: take(&mut memory.stdout), stderr: take(&mut memory.stderr) }
}
