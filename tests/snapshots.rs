//! What the language programs print for each file in `tests/languages/*/{ok,err}/`.
//!
//! Beside each input is a `.snap` transcript. Its `$ ` lines are the commands to run in that folder,
//! and the rest is what they did. To add a case, write the input and the `$ ` lines; then
//! `SNAPSHOTS=overwrite cargo test --test snapshots` fills in the rest, on x86-64 Linux.

mod support;

use std::fs;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use snapbox::Data;
use support::{Outcome, root, runs_native_code, shell};

/// Each must give the same status and standard output as plain `--run`.
const OTHER_ENGINES: [&str; 4] = ["--interpret", "-O1 --run", "-O2 --run", "-O2 --interpret"];

fn inputs(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension != "snap"));
    paths.sort();
    assert!(!paths.is_empty(), "{} has no inputs", folder.display());
    paths
}

/// Every assembly listing has the same run-time library, which other tests cover.
fn without_library(text: &str) -> String {
    let start: Option<usize> = text.find("# The run-time library.");
    match start.zip(text.find("# The program's variables")) {
        Some((start, end)) => format!("{}[the run-time library] {}", &text[..start], &text[end..]),
        None => text.to_owned(),
    }
}

fn show(command: &str, outcome: &Outcome) -> String {
    let mut text: String = format!("$ {command}\n--- status {}\n", outcome.status);
    for (name, stream) in [("stdout", &without_library(&outcome.stdout)), ("stderr", &outcome.stderr)] {
        if !stream.is_empty() {
            let end: &str = if stream.ends_with('\n') { "" } else { "\n--- no final newline\n" };
            text += &format!("--- {name}\n{stream}{end}");
        }
    }
    text
}

fn run(folder: &Path, command: &str) -> Outcome {
    let outcome: Outcome = shell(folder, command, "");
    if command.contains("--run") {
        for engine in OTHER_ENGINES {
            let command: String = command.replace("--run", engine);
            let other: Outcome = shell(folder, &command, "");
            assert_eq!((other.status, &other.stdout), (outcome.status, &outcome.stdout), "{command}");
        }
    }
    if command.contains("--format json") {
        let parsed = serde_json::from_str::<serde_json::Value>(&outcome.stdout);
        assert!(parsed.is_ok(), "{command} printed no JSON:\n{}", outcome.stdout);
    }
    outcome
}

/// Where `--run` interprets, it tells of a fault in the interpreter's words, which `--interpret` cases cover.
fn without_words_of_faults(transcript: &str) -> String {
    let (mut kept, mut is_run) = (String::new(), false);
    for line in transcript.split_inclusive('\n') {
        if line.starts_with("$ ") {
            is_run = line.contains("--run");
        }
        kept += if is_run && line.contains("runtime error: ") { "runtime error\n" } else { line };
    }
    kept
}

/// Compares one input's transcript, and returns the status of its first command.
fn replay(input: &Path) -> i32 {
    let path: PathBuf = input.with_extension("snap");
    let stored: String = fs::read_to_string(&path).unwrap_or_default();
    let commands = stored.lines().filter_map(|line| line.strip_prefix("$ "));
    let runs: Vec<(&str, Outcome)> =
        commands.map(|command| (command, run(input.parent().unwrap(), command))).collect();
    assert!(!runs.is_empty(), "{} needs a line like `$ nanoc FILE --check`", path.display());
    let transcript: Vec<String> = runs.iter().map(|(command, outcome)| show(command, outcome)).collect();
    if runs_native_code() {
        snapbox::assert_data_eq!(transcript.join("\n"), Data::read_from(&path, None).raw());
    } else {
        let printed: String = without_words_of_faults(&transcript.join("\n"));
        assert_eq!(printed, without_words_of_faults(&stored), "{}", path.display());
    }
    runs[0].1.status
}

/// The first command succeeds for a file in `ok/`, and meets an error or a fault for one in `err/`.
fn check(language: &str) {
    for (kind, statuses) in [("ok", &[0][..]), ("err", &[1, 70])] {
        inputs(&root().join("tests/languages").join(language).join(kind)).par_iter().for_each(|input| {
            let status: i32 = replay(input);
            assert!(statuses.contains(&status), "{} gave status {status}", input.display());
        });
    }
}

#[test]
fn nanoc() {
    check("nanoc");
}

#[test]
fn cminus() {
    check("cminus");
}

#[test]
fn bits() {
    check("bits");
}

#[test]
fn toy() {
    check("toy");
}

#[test]
fn poly() {
    check("poly");
}

#[test]
fn tac() {
    check("tac");
}
