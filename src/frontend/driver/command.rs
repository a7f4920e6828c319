//! The options as clap sees them. They depend on the language, so they are built and not derived.

use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgAction, ArgGroup, Args, Command, value_parser};

use super::FrontEnd;
use super::options::StopAfter;
use crate::render::console::Console;
use crate::tac::passes::{self, Level};

pub fn command<L: FrontEnd>() -> Command {
    let mut command = Command::new(L::NAME)
        .args_override_self(true)
        .group(ArgGroup::new("task"))
        .args(front_end_options::<L>());
    if L::COMPILES {
        command = command.group(ArgGroup::new("linkable")).args(compiler_options()).args(options_from_cc());
    }
    command = Console::augment_args(L::Options::augment_args(command));
    if L::COMPILES {
        command = command.mut_arg("output", |arg| {
            arg.help("Write an executable to PATH; with --emit, -S or -c, that output")
        });
    }
    command
        .version(env!("CARGO_PKG_VERSION"))
        .about(L::ABOUT)
        .after_help(format!("Examples:\n{}", L::EXAMPLES))
}

/// An option that says what to do. A run has at most one.
fn task(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).help(help).group("task")
}

fn front_end_options<L: FrontEnd>() -> [Arg; 4] {
    [
        Arg::new("file")
            .value_name("FILE")
            .value_parser(value_parser!(PathBuf))
            .help("The source; with none, or -, standard input"),
        task("emit", "Print these stages")
            .value_name("STAGE")
            .value_delimiter(',')
            .action(ArgAction::Append)
            .value_parser(PossibleValuesParser::new(L::STAGES.iter().map(|stage| stage.name))),
        task("check", "Print only the diagnostics").action(ArgAction::SetTrue),
        task("stop-after", "Do just that much, and print counts")
            .value_name("STEP")
            .value_parser(value_parser!(StopAfter)),
    ]
}

fn compiler_options() -> [Arg; 4] {
    [
        task("run", "Compile and run").action(ArgAction::SetTrue),
        task(
            "interpret",
            "Run in the interpreter, which also catches bad indices, unset locals and dead pointers",
        )
        .action(ArgAction::SetTrue),
        Arg::new("level")
            .short('O')
            .value_name("LEVEL")
            .value_parser(value_parser!(u8).range(0..=2))
            .help("Optimise: -O0 (the default), -O1 or -O2; a bare -O is -O1"),
        Arg::new("print-after")
            .long("print-after")
            .value_name("PASS")
            .value_parser(PossibleValuesParser::new(passes::names(Level::O2)))
            .help("Stop the optimiser after this pass, and print the TAC")
            .conflicts_with_all(["run", "interpret", "check", "stop-after"]),
    ]
}

fn options_from_cc() -> [Arg; 5] {
    let flag = |name: &'static str, letter: char| Arg::new(name).short(letter).action(ArgAction::SetTrue);
    let output = |arg: Arg| arg.group("linkable").conflicts_with_all(["run", "interpret", "stop-after"]);
    [
        output(flag("assembly", 'S')).help("Write NAME.s, assembly that links with C"),
        output(flag("object", 'c')).help("Write NAME.o, an object file that links with C"),
        flag("debug", 'g').help("Add line numbers and variables for gdb"),
        Arg::new("warnings")
            .short('W')
            .value_name("all")
            .value_parser(["all"])
            .hide_possible_values(true)
            .help("-Wall: also warn of unused variables, and let --strict make errors of likely mistakes"),
        // Further files are accepted only so that the error can say how to link them.
        Arg::new("more-files")
            .num_args(1..)
            .action(ArgAction::Append)
            .value_parser(value_parser!(PathBuf))
            .hide(true),
    ]
}
