//! What each program does with its command line before it looks at the options.

use std::ffi::OsString;
use std::io::Write;

use clap::{ArgMatches, ColorChoice, Command};

use super::{Console, Status, complain, shows_color};
use crate::os::{Stream, system};

/// Parses `arguments` as `command` describes them, and gives them to `run`. For `make install`, `--manual`
/// prints the man page instead, and `--completions SHELL` a script for that shell.
pub fn run_command(
    mut arguments: Vec<OsString>,
    mut command: Command,
    run: &dyn Fn(&ArgMatches) -> Result<Status, clap::Error>,
) -> Status {
    // Messages call it this, and not by the name of its file, which may end in `.exe`.
    let name: String = command.get_name().to_owned();
    command = command.bin_name(&name);
    let words: Vec<&str> = arguments.iter().skip(1).map(|argument| argument.to_str().unwrap_or("")).collect();
    let mut text: Vec<u8> = Vec::new();
    match words[..] {
        ["--manual"] => _ = clap_mangen::Man::new(command).render(&mut text),
        ["--completions", shell] if let Ok(shell) = shell.parse::<clap_complete::Shell>() => {
            clap_complete::generate(shell, &mut command, name, &mut text);
        }
        _ => {
            complete_bare_color(&mut arguments);
            match command.try_get_matches_from(arguments).and_then(|matches| run(&matches)) {
                Ok(status) => return status,
                Err(wrong) if wrong.use_stderr() => {
                    complain(&shown(&wrong, Stream::Stderr));
                    return Status::TROUBLE;
                }
                // To clap, `--help` and `--version` are errors too.
                Err(help) => text = shown(&help, Stream::Stdout).into_bytes(),
            }
        }
    }
    Console::default().conclude(print(&text))
}

/// Writes to standard output at once.
pub fn print(text: &[u8]) -> anyhow::Result<Status> {
    let mut out: Box<dyn Write> = system().stream(Stream::Stdout);
    out.write_all(text).and_then(|()| out.flush())?;
    Ok(Status::FINE)
}

fn shown(message: &clap::Error, stream: Stream) -> String {
    if shows_color(stream) { message.render().ansi().to_string() } else { message.render().to_string() }
}

/// A bare `--color` means `always`, and must not take a file's name for its value.
fn complete_bare_color(arguments: &mut [OsString]) {
    let is_choice = |word: &OsString| word.to_str().is_some_and(|word| word.parse::<ColorChoice>().is_ok());
    for at in 0..arguments.iter().position(|word| word == "--").unwrap_or(arguments.len()) {
        if arguments[at] == "--color" && !arguments.get(at + 1).is_some_and(is_choice) {
            arguments[at] = "--color=always".into();
        }
    }
}
