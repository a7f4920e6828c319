//! The generator serves languages that are not ours: `gram build`, `gram new` and `gram import`.

mod build;
mod citizen;
mod descent;
mod groups;
mod import;
mod inputs;
mod languages;
mod new;
mod random;
mod recovery;
mod rust_actions;
#[path = "../support/mod.rs"]
mod support;
mod trees;
mod twins;

use support::{Outcome, Sandbox, root};

/// Compiles `main.rs` to `./main` with no crate, and with every warning an error.
const RUSTC: &str = "rustc --edition 2024 -D warnings main.rs";

/// A `main.rs` that prints what `parser.rs` makes of standard input.
const PRINT_VALUE: &str = r#"
mod parser;

fn main() {
    match parser::parse(&std::io::read_to_string(std::io::stdin()).unwrap()) {
        Ok(value) => print!("{value:?}"),
        Err(error) => print!("{error}"),
    }
}
"#;

/// A sandbox with `NAME.l` and `NAME.y` from the folder `files`.
fn sandbox_with(name: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    for file in [format!("{name}.l"), format!("{name}.y")] {
        sandbox.write(&file, std::fs::read(root().join("tests/generator/files").join(&file)).unwrap());
    }
    sandbox
}

/// Runs a line of `sh` that must succeed.
#[track_caller]
fn succeed(sandbox: &Sandbox, line: &str) -> Outcome {
    let outcome: Outcome = sandbox.run(line);
    assert_eq!(outcome.status, 0, "{line}\n{}{}", outcome.stdout, outcome.stderr);
    outcome
}

/// Builds `STEM.l` and `STEM.y` into `./main`, which prints the value of its input.
#[track_caller]
fn compile(sandbox: &Sandbox, stem: &str) {
    sandbox.write("main.rs", PRINT_VALUE);
    succeed(sandbox, &format!("gram build {stem}.l {stem}.y -o parser.rs && {RUSTC}"));
}

/// What a `main` with this body prints, given `s.l` and `p.y`. An empty file is left out.
#[track_caller]
fn printed(scanner: &str, grammar: &str, body: &str) -> String {
    let sandbox = Sandbox::new();
    sandbox.write("s.l", scanner).write("p.y", grammar);
    sandbox.write("main.rs", format!("mod parser;\nuse parser::*;\nfn main() {{ {body} }}"));
    let [l, y] =
        [("s.l", scanner), ("p.y", grammar)].map(|(name, text)| if text.is_empty() { "" } else { name });
    succeed(&sandbox, &format!("gram build {l} {y} -o parser.rs && {RUSTC} && ./main")).stdout
}

/// What the compiled program prints for an input.
#[track_caller]
fn value(sandbox: &Sandbox, input: &str) -> String {
    let outcome: Outcome = sandbox.run_with("./main", input);
    assert_eq!(outcome.status, 0, "{}", outcome.stderr);
    outcome.stdout
}
