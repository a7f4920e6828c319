//! The options of the language programs.

use std::path::PathBuf;

use anyhow::bail;
use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgAction, ArgGroup, ArgMatches, Args, Command, FromArgMatches, ValueEnum, value_parser};

use super::{Language, Stage};
use crate::common::console::{Console, Format};
use crate::tac::passes::{self, Level};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum StopAfter {
    Scan,
    Parse,
}

#[derive(Debug, Default)]
pub struct Options {
    pub file: PathBuf,
    pub emit: Vec<String>,
    pub check: bool,
    pub stop_after: Option<StopAfter>,
    pub run: bool,
    pub interpret: bool,
    pub level: u8,
    pub print_after: Option<String>,
    pub console: Console,
}

/// The options depend on the language, so they are built and not derived.
pub fn command<L: Language>() -> Command {
    let flag = |name: &'static str, help: &'static str| {
        Arg::new(name).long(name).action(ArgAction::SetTrue).help(help).group("task")
    };
    let stages: PossibleValuesParser = PossibleValuesParser::new(L::STAGES.iter().map(|stage| stage.name));
    let mut command: Command = Command::new(L::NAME)
        .args_override_self(true)
        .group(ArgGroup::new("task"))
        .arg(
            Arg::new("file")
                .value_name("FILE")
                .value_parser(value_parser!(PathBuf))
                .help("The source; with none, or -, standard input"),
        )
        .arg(
            Arg::new("emit")
                .long("emit")
                .value_name("STAGE")
                .value_delimiter(',')
                .action(ArgAction::Append)
                .value_parser(stages)
                .help("Print these stages")
                .group("task"),
        )
        .arg(flag("check", "Print only the diagnostics"))
        .arg(
            Arg::new("stop-after")
                .long("stop-after")
                .value_name("STEP")
                .value_parser(value_parser!(StopAfter))
                .help("Do just that much, and print counts")
                .group("task"),
        );
    if L::COMPILES {
        let mut names: Vec<&str> = Vec::new();
        for pass in passes::pipeline(Level::O2).iter().copied().flatten() {
            names.extend((!names.contains(&pass.name)).then_some(pass.name));
        }
        let print_after: Arg = Arg::new("print-after")
            .long("print-after")
            .value_name("PASS")
            .value_parser(PossibleValuesParser::new(names));
        command = command
            .arg(flag("run", "Compile and run"))
            .arg(flag(
                "interpret",
                "Run in the interpreter, which also catches bad indices, unset locals and dead pointers",
            ))
            .arg(
                Arg::new("level")
                    .short('O')
                    .value_name("LEVEL")
                    .value_parser(value_parser!(u8).range(0..=2))
                    .help("Optimise: -O0 (the default), -O1 or -O2"),
            )
            .arg(
                print_after
                    .help("Stop the optimiser after this pass, and print the TAC")
                    .conflicts_with_all(["run", "interpret", "check", "stop-after"]),
            );
    }
    let command: Command = Console::augment_args(L::Options::augment_args(command));
    let command: Command = if L::COMPILES {
        command.mut_arg("output", |arg| arg.help("Write an executable to PATH; with --emit, that output"))
    } else {
        command
    };
    command
        .version(env!("CARGO_PKG_VERSION"))
        .about(L::ABOUT)
        .after_help(format!("Examples:\n{}", L::EXAMPLES))
}

impl Options {
    pub fn from_matches<L: Language>(matches: &ArgMatches) -> Result<Options, clap::Error> {
        Ok(Options {
            file: matches.get_one("file").cloned().unwrap_or_else(|| "-".into()),
            emit: matches.get_many("emit").into_iter().flatten().cloned().collect(),
            check: matches.get_flag("check"),
            stop_after: matches.get_one("stop-after").copied(),
            run: L::COMPILES && matches.get_flag("run"),
            interpret: L::COMPILES && matches.get_flag("interpret"),
            level: L::COMPILES.then(|| matches.get_one("level").copied()).flatten().unwrap_or(0),
            print_after: L::COMPILES.then(|| matches.get_one("print-after").cloned()).flatten(),
            console: Console::from_arg_matches(matches)?,
        })
    }

    /// `--print-after` raises the level to one that has the pass.
    pub fn level(&self) -> Level {
        let has_pass = |level: Level| {
            self.print_after.as_deref().is_none_or(|name| {
                passes::pipeline(level).iter().copied().flatten().any(|pass| pass.name == name)
            })
        };
        [Level::O0, Level::O1]
            .into_iter()
            .skip(self.level.into())
            .find(|&level| has_pass(level))
            .unwrap_or(Level::O2)
    }

    pub fn wants_executable<L: Language>(&self) -> bool {
        let only_output: bool =
            self.emit.is_empty() && self.print_after.is_none() && !self.check && self.stop_after.is_none();
        self.run || self.interpret || (L::COMPILES && only_output && self.console.output.is_some())
    }

    pub fn is_tac_file<L: Language>(&self) -> bool {
        L::READS_TAC && self.file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("tac"))
    }

    /// A TAC file has only the later stages.
    pub fn allows<L: Language>(&self, stage: &Stage<L>) -> bool {
        !self.is_tac_file::<L>() || matches!(stage.name, "tac" | "cfg" | "asm")
    }

    /// The stages to print, in the order in which they were asked for.
    pub fn stages<L: Language>(&self) -> anyhow::Result<Vec<&'static Stage<L>>> {
        let format: Format = self.console.format;
        if self.is_tac_file::<L>() && self.stop_after.is_some() {
            bail!("--stop-after needs a source file, not TAC");
        }
        if self.check && self.console.output.is_some() {
            bail!("--check writes nothing, so it takes no -o");
        }
        if self.wants_executable::<L>()
            && self.console.output.is_some()
            && self.console.output_file().is_none()
        {
            bail!("`-o -` cannot take an executable; name a file, or choose a stage with --emit");
        }
        if self.check || self.stop_after.is_some() || self.wants_executable::<L>() {
            return format.require(&[], "this task").map(|()| Vec::new());
        }
        let names: Vec<&str> = match (self.emit.is_empty(), self.print_after.is_some()) {
            (false, _) => self.emit.iter().map(String::as_str).collect(),
            (true, true) => vec!["cfg"],
            (true, false) => L::DEFAULT_STAGES.0.to_vec(),
        };
        let mut stages: Vec<&Stage<L>> = Vec::new();
        for stage in names.iter().filter_map(|name| L::STAGES.iter().find(|stage| stage.name == *name)) {
            format.require(stage.formats, &format!("the stage `{}`", stage.name))?;
            match self.allows(stage) {
                true if stages.iter().all(|known| known.name != stage.name) => stages.push(stage),
                false if !self.emit.is_empty() => bail!("a TAC file has no `{}` stage", stage.name),
                _ => {}
            }
        }
        if stages.len() > 1 && matches!(format, Format::Dot | Format::Svg) {
            bail!("a picture shows one stage; choose one with --emit");
        }
        Ok(stages)
    }
}
