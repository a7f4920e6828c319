//! Holds `gram` to flex and bison, which define what their files mean. `make test-peers` runs it,
//! and needs flex, bison, cc, gdb, binutils and the examples that Debian's flex-doc and bison install.

mod bison;
mod built_parsers;
mod built_scanners;
mod debugger;
mod grammars;
mod installed;
mod mutants;
mod random_grammar;
mod random_scanner;
mod scanners;
#[path = "../support/mod.rs"]
mod support;

use std::ops::Range;

use support::{Outcome, Sandbox};

/// A sandbox in which the peers are known to run. A missing one fails the test.
fn sandbox() -> Sandbox {
    static CHECKED: std::sync::OnceLock<Outcome> = std::sync::OnceLock::new();
    let sandbox: Sandbox = Sandbox::new();
    let versions: &Outcome = CHECKED.get_or_init(|| sandbox.run("flex -V && bison -V && cc --version"));
    assert_eq!(versions.status, 0, "these tests need flex, bison and cc: {}", versions.stderr);
    sandbox
}

/// Runs a command that has to succeed, and returns its output.
fn output_of(sandbox: &Sandbox, line: &str, input: &str) -> String {
    let outcome: Outcome = sandbox.run_with(line, input);
    assert_eq!(outcome.status, 0, "`{line}` failed: {}", outcome.stderr);
    outcome.stdout
}

/// The ways to compile our C. The seeds take turns among them.
const COMPILERS: [&str; 6] = [
    "gcc -O1 -std=c89 -pedantic -Wall -Wextra -Werror -fsanitize=address,undefined -fno-sanitize-recover=all",
    "clang -O1 -std=c17 -Wall -Wextra -Werror -fsanitize=address,undefined -fno-sanitize-recover=all",
    "g++ -x c++ -Wall -Wextra -Werror -fsanitize=address,undefined -fno-sanitize-recover=all",
    "gcc -O2 -std=c99 -pedantic -Wall -Wextra -Werror",
    "clang++ -x c++ -O1 -std=c++17 -Wall -Wextra -Werror",
    "tcc",
];

/// The first line in which two outputs differ, with the one before it.
fn first_difference(theirs: &str, ours: &str) -> String {
    let same: usize = theirs.lines().zip(ours.lines()).take_while(|(a, b)| a == b).count();
    let [theirs, ours] =
        [theirs, ours].map(|it| it.lines().skip(same.saturating_sub(1)).take(2).collect::<Vec<_>>());
    format!("at line {same}\ntheirs: {theirs:.200?}\nours:   {ours:.200?}")
}

/// The usual seeds of a test, or those of `SEEDS=FIRST..END` for a longer search or a single case.
fn seeds(usual: Range<u64>) -> Range<u64> {
    let Ok(text) = std::env::var("SEEDS") else { return usual };
    let (first, end) = text.split_once("..").expect("SEEDS is FIRST..END");
    first.parse().unwrap()..end.parse().unwrap()
}

/// Fails with the count of disagreements, and the shortest few in full.
fn assert_none(mut disagreements: Vec<String>) {
    let count: usize = disagreements.len();
    disagreements.sort_by_key(String::len);
    disagreements.truncate(12);
    assert!(count == 0, "{count} disagreements, among them:\n\n{}", disagreements.join("\n\n"));
}
