//! `gram`, the generator and workbench. docs/gram.md has an example of each command.

mod cli;
mod commands;
mod dispatch;
mod files;
mod folders;
mod judging;
mod listings;
mod running;
mod standin;
mod toolbox;

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::FromArgMatches;

use self::cli::{Cli, Task};
pub use self::commands::lsp::Compiler;
use self::commands::{bison, flex, lsp, with};
use self::dispatch::perform;
use self::files::{Files, split_off_input};
use crate::os::{Entry, STDIN, host, system};
use crate::render::console::{self, Console, Output, Status, Stop};
use crate::source::{Decoding, Source};

/// The `gram` program. Only its language server uses the compilers.
pub fn main(arguments: Vec<OsString>, compilers: &'static [Compiler]) -> Status {
    // A tool is named by the first argument, or by the link through which `gram` was called.
    for (at, argument) in arguments.iter().enumerate().take(2) {
        let name: &OsStr =
            if at == 0 { Path::new(argument).file_name().unwrap_or_default() } else { argument };
        if let Some(tool) = toolbox::tool_named(name) {
            let stand_in: fn(&str, &[OsString]) -> Status =
                if tool.contains("lex") { flex::main } else { bison::main };
            return stand_in(tool, &arguments[at + 1..]);
        }
    }
    console::run_command(arguments, cli::command(), &|matches| {
        let Cli { task, console } = Cli::from_arg_matches(matches)?;
        Ok(console.conclude(match &task {
            // Nobody can save a file in memory meanwhile.
            Task::Parse { files, watch: true, .. } if system().is_native() => watch(&task, &console, files),
            Task::Lsp { client_process, .. } => Ok(lsp::run(compilers, *client_process)),
            Task::With(options) => with::run(options),
            _ => run(&task, &console, None),
        }))
    })
}

/// `typed` stands in for standard input, which can be read only once.
fn run(task: &Task, console: &Console, typed: Option<&Source>) -> anyhow::Result<Status> {
    console.format.require(task.formats(), "this command")?;
    if matches!(task, Task::New { .. }) && console.output_file().is_some() {
        anyhow::bail!("`new` takes no -o; its NAME is the folder to make");
    }
    let files = Files::new(console, task.runs_actions());
    let mut out: Output =
        if task.writes_folder(console) { Console::default().open() } else { console.open() };
    let result: Result<Status, Stop> = perform(task, &files, typed, &mut out);
    // The summary of `check` is best read after its findings, and other output before its errors.
    let is_check = matches!(task, Task::Check { .. });
    if is_check {
        files.report_worst_first();
    }
    let finished: anyhow::Result<()> = out.finish(result.is_ok() && !files.has_errors());
    if !is_check {
        files.report();
    }
    match result {
        Err(Stop::Failure(error)) => Err(error),
        Ok(status) | Err(Stop::Exit(status)) if !files.has_errors() => finished.map(|()| status),
        _ => finished.map(|()| Status::BAD_INPUT),
    }
}

/// Runs the task again whenever one of the files is saved, until it is interrupted.
fn watch(task: &Task, console: &Console, paths: &[PathBuf]) -> anyhow::Result<Status> {
    let input: &Path = split_off_input(paths).1.unwrap_or(Path::new(STDIN));
    let typed: Option<Source> =
        if input == STDIN { Some(system().read_source(input, Decoding::AsSaved)?) } else { None };
    let stamps = || -> Vec<Option<Entry>> { paths.iter().map(|path| system().entry(path)).collect() };
    loop {
        let seen = stamps();
        match run(task, console, typed.as_ref()) {
            Err(error) if console::is_output_error(&error) => return Err(error),
            result => console.conclude(result),
        };
        console::complain("watching for changes; Ctrl-C ends\n");
        while stamps() == seen {
            host::sleep(Duration::from_millis(100));
        }
        // An editor may save in several steps.
        host::sleep(Duration::from_millis(50));
    }
}
