//! Every command in a `console` block of the README and of docs/ prints what the page shows.
//!
//! A page's commands run in order in its own copy of the checkout, each in a new `sh` at the root.
//! A command starts with `$ `, and goes on after a final `\` or to the end of a here-document. The
//! lines after it are its output and its errors, where `...` stands for any lines.

mod support;

use std::fs;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use support::{Sandbox, files, let_files_age, pages, root, runs_native_code};

/// The parts of the checkout that a page may use.
const COPIED: [&str; 7] = ["A3.nc", "README.md", "benches", "docs", "examples", "grammars", "tests"];
const PROGRAMS: [&str; 6] = ["gram", "nanoc", "cminus", "bitsc", "toyc", "polyc"];

#[derive(Debug, PartialEq)]
struct Example<'a> {
    line: usize,
    command: String,
    output: Vec<&'a str>,
}

fn examples(page: &str) -> Vec<Example<'_>> {
    let mut found: Vec<Example<'_>> = Vec::new();
    let mut lines = page.lines().zip(1..);
    while lines.any(|(text, _)| text == "```console") {
        let mut block = lines.by_ref().take_while(|(text, _)| *text != "```").peekable();
        while let Some((text, line)) = block.next() {
            let mut command: String = text.strip_prefix("$ ").expect("a block starts with `$ `").to_owned();
            while is_unfinished(&command) {
                command = format!("{command}\n{}", block.next().expect("the command ends in its block").0);
            }
            let output = std::iter::from_fn(|| block.next_if(|(text, _)| !text.starts_with("$ ")));
            found.push(Example { line, command, output: output.map(|(text, _)| text.trim_end()).collect() });
        }
    }
    found
}

fn is_unfinished(command: &str) -> bool {
    command.ends_with('\\') || (command.contains("<<'EOF'") && !command.ends_with("\nEOF"))
}

fn matches(shown: &[&str], printed: &[&str]) -> bool {
    match shown {
        [] => printed.is_empty(),
        ["...", rest @ ..] => (0..=printed.len()).any(|skipped| matches(rest, &printed[skipped..])),
        [first, rest @ ..] => printed.first() == Some(first) && matches(rest, &printed[1..]),
    }
}

/// The checkout as `make` leaves it.
fn checkout() -> Sandbox {
    let sandbox = Sandbox::new();
    for file in COPIED.iter().flat_map(|name| files(&root().join(name))) {
        let copy = sandbox.path().join(file.strip_prefix(root()).unwrap());
        fs::create_dir_all(copy.parent().unwrap()).unwrap();
        fs::copy(file, copy).unwrap();
    }
    for name in PROGRAMS {
        #[cfg(unix)]
        std::os::unix::fs::symlink(support::programs().join(name), sandbox.path().join(name)).unwrap();
        // Copies would take gigabytes. The script finds the program on PATH.
        #[cfg(not(unix))]
        sandbox.write(name, format!("#!/bin/sh\nexec {name} \"$@\"\n"));
    }
    sandbox
}

/// Whether a command runs what `nanoc` has compiled.
fn needs_native_code(command: &str) -> bool {
    command.trim_start_matches("./").starts_with("nanoc ") && command.contains(" && ./")
}

/// The pages show x86-64 Linux. Other hosts add these notes, and Windows has backslashes in its paths.
fn is_as_shown(shown: &[&str], printed: &str) -> bool {
    const NOTES: [&str; 2] = ["is for x86-64 Linux", "could not be kept from the cases"];
    let is_note = |line: &str| line.starts_with("note: ") && NOTES.iter().any(|note| line.contains(note));
    let spell = |line: &str| if cfg!(windows) { line.replace('\\', "/") } else { line.to_owned() };
    let kept = printed.lines().map(str::trim_end).filter(|&line| runs_native_code() || !is_note(line));
    let (shown, printed): (Vec<String>, Vec<String>) =
        (shown.iter().copied().map(spell).collect(), kept.map(spell).collect());
    matches(
        &Vec::from_iter(shown.iter().map(String::as_str)),
        &Vec::from_iter(printed.iter().map(String::as_str)),
    )
}

fn mismatches(page: &Path, examples: &[Example<'_>]) -> Vec<String> {
    let sandbox: Sandbox = checkout();
    let mismatch = |Example { line, command, output }: &Example<'_>| -> Option<String> {
        if needs_native_code(command) && !runs_native_code() {
            return None;
        }
        if command.starts_with("sed -i") {
            let_files_age();
        }
        // A page's `make` must not behave as a part of the `make` that runs this test.
        let printed: String = sandbox.run(&format!("exec 2>&1; unset MAKEFLAGS MAKELEVEL\n{command}")).stdout;
        (!is_as_shown(output, &printed)).then(|| {
            let page = page.display();
            let shown = output.join("\n");
            format!("{page}:{line}: $ {command}\n--- shown\n{shown}\n--- printed\n{printed}")
        })
    };
    examples.iter().filter_map(mismatch).collect()
}

#[test]
fn every_command_prints_what_its_page_shows() {
    let check = |page: &PathBuf| {
        let text: String = fs::read_to_string(page).unwrap();
        let examples: Vec<Example<'_>> = examples(&text);
        (examples.len(), mismatches(page.strip_prefix(root()).unwrap(), &examples))
    };
    let (counts, wrong): (Vec<usize>, Vec<Vec<String>>) = pages().par_iter().map(check).unzip();
    let (commands, wrong): (usize, Vec<String>) = (counts.iter().sum(), wrong.concat());
    assert!(commands > 0, "no command was found");
    assert!(wrong.is_empty(), "{} of {commands} commands differ\n\n{}", wrong.len(), wrong.join("\n"));
}

#[test]
fn a_wrong_page_is_noticed() {
    let page: &str =
        "```console\n$ seq 4\n1\n...\n4\n$ seq 2\n1\n$ seq 2\n...\n3\n$ cat <<'EOF' >&2\n$ x\nEOF\n```";
    let wrong: Vec<String> = mismatches(Path::new("page"), &examples(page));
    let places: Vec<&str> = wrong.iter().map(|message| message.split(' ').next().unwrap()).collect();
    assert_eq!(places, ["page:6:", "page:8:", "page:11:"]);
}
