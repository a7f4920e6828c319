//! The start and the end of a process.

use std::ffi::OsString;
use std::io::{self, Write};
use std::process::ExitCode;

use clap::{ColorChoice, Command};
use corosensei::stack::DefaultStack;

use super::{Console, Status};

/// The body of each `main`. For `make install`, `--manual` prints the man page of `command`, and
/// `--completions SHELL` a script for that shell.
pub fn main(command: impl Fn() -> Command, run: impl Fn(clap::ArgMatches) -> Status) -> ExitCode {
    main_with(arguments(), command, run)
}

/// `main`, for a program that first rewrites its `arguments`.
pub fn main_with(
    arguments: Vec<OsString>,
    command: impl Fn() -> Command,
    run: impl Fn(clap::ArgMatches) -> Status,
) -> ExitCode {
    let words: Vec<&str> = arguments.iter().skip(1).map(|argument| argument.to_str().unwrap_or("")).collect();
    let mut text: Vec<u8> = Vec::new();
    match words[..] {
        ["--manual"] => _ = clap_mangen::Man::new(command()).render(&mut text),
        ["--completions", shell] if let Ok(shell) = shell.parse::<clap_complete::Shell>() => {
            clap_complete::generate(shell, &mut command(), command().get_name(), &mut text);
        }
        _ => {
            let start = || command().try_get_matches_from(&arguments).map_or_else(print_usage, &run);
            return with_large_stack(start).0.into();
        }
    }
    ExitCode::from(status_after(io::stdout().write_all(&text)).0)
}

/// The exit status after some output, whose failure is reported.
fn status_after(printing: io::Result<()>) -> Status {
    Console::default().conclude(printing.map(|()| Status::FINE).map_err(Into::into))
}

/// Enough for the recursion that the nesting limit allows. Only the part that is used takes memory.
const STACK_BYTES: usize = 512 << 20;

/// Runs a job on a stack that is large enough for any input within the limits.
pub fn with_large_stack<T>(job: impl FnOnce() -> T) -> T {
    // Switching stacks costs less than starting a thread.
    match DefaultStack::new(STACK_BYTES) {
        Ok(stack) => corosensei::on_stack(stack, job),
        Err(_) => job(),
    }
}

/// The command line. A bare `--color` means `always`, and must not take a file's name for its value.
pub fn arguments() -> Vec<OsString> {
    let mut arguments: Vec<OsString> = std::env::args_os().collect();
    let is_choice = |word: &OsString| word.to_str().is_some_and(|word| word.parse::<ColorChoice>().is_ok());
    for at in 0..arguments.iter().position(|word| word == "--").unwrap_or(arguments.len()) {
        if arguments[at] == "--color" && !arguments.get(at + 1).is_some_and(is_choice) {
            arguments[at] = "--color=always".into();
        }
    }
    arguments
}

/// Prints a usage error, or what `--help` or `--version` asks for, which can fail like any output.
fn print_usage(usage: clap::Error) -> Status {
    let printing: io::Result<()> = usage.print().and_then(|()| io::stdout().flush());
    if usage.use_stderr() { Status::TROUBLE } else { status_after(printing) }
}
