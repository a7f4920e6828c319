//! What a command line asks for, and whether its options go together.

use std::path::{Path, PathBuf};

use anyhow::bail;
use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgAction, ArgGroup, ArgMatches, Args, Command, FromArgMatches, ValueEnum, value_parser};

use super::{FrontEnd, Stage};
use crate::os::system;
use crate::render::Format;
use crate::render::console::Console;
use crate::tac::passes::{self, Level};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum StopAfter {
    Scan,
    Parse,
}

/// What `-S` and `-c` write.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Linkable {
    Assembly,
    Object,
}

#[derive(Debug, Default)]
pub struct Options {
    pub file: PathBuf,
    pub more_files: Vec<PathBuf>,
    pub emit: Vec<String>,
    pub steps: bool,
    pub check: bool,
    pub stop_after: Option<StopAfter>,
    pub run: bool,
    pub interpret: bool,
    pub trace: bool,
    pub max_steps: Option<u64>,
    pub linkable: Option<Linkable>,
    /// `-S` or `-c` was given, even if another option says what to write.
    pub links_with_c: bool,
    pub debug: bool,
    pub warns_of_all: bool,
    pub level: u8,
    pub print_after: Option<String>,
    pub console: Console,
}

impl Options {
    pub fn from_matches<L: FrontEnd>(matches: &ArgMatches) -> Result<Options, clap::Error> {
        let mut options = Options {
            file: matches.get_one("file").cloned().unwrap_or_else(|| "-".into()),
            emit: matches.get_many("emit").into_iter().flatten().cloned().collect(),
            check: matches.get_flag("check"),
            stop_after: matches.get_one("stop-after").copied(),
            console: Console::from_arg_matches(matches)?,
            ..Options::default()
        };
        if L::COMPILES {
            options.run = matches.get_flag("run");
            options.steps = matches.get_flag("steps");
            options.interpret = matches.get_flag("interpret");
            options.trace = matches.get_flag("trace");
            options.max_steps = matches.get_one("max-steps").copied();
            options.level = matches.get_one("level").copied().unwrap_or(0);
            options.print_after = matches.get_one("print-after").cloned();
            options.more_files = matches.get_many("more-files").into_iter().flatten().cloned().collect();
            options.debug = matches.get_flag("debug");
            options.warns_of_all = matches.contains_id("warnings");
            if matches.get_flag("assembly") {
                options.choose_linkable(Linkable::Assembly, ".s");
            } else if matches.get_flag("object") {
                options.choose_linkable(Linkable::Object, ".o");
            }
        }
        Ok(options)
    }

    /// As from cc, the output is by default in the current folder, and named after the source.
    fn choose_linkable(&mut self, linkable: Linkable, extension: &str) {
        self.links_with_c = true;
        if self.check || !self.emit.is_empty() || self.print_after.is_some() {
            return;
        }
        self.linkable = Some(linkable);
        if self.console.output.is_none() && self.file != Path::new("-") {
            let mut name = self.file.file_stem().unwrap_or_default().to_owned();
            name.push(extension);
            self.console.output = Some(name.into());
        }
    }

    /// `--print-after` raises the level to one that has the pass.
    pub fn level(&self) -> Level {
        let has_pass = |level: Level| {
            self.print_after.as_deref().is_none_or(|name| passes::names(level).contains(&name))
        };
        [Level::O0, Level::O1]
            .into_iter()
            .skip(self.level.into())
            .find(|&level| has_pass(level))
            .unwrap_or(Level::O2)
    }

    /// Whether the program is to be run, or `-o` names an executable.
    pub fn wants_executable<L: FrontEnd>(&self) -> bool {
        let only_output =
            self.emit.is_empty() && self.print_after.is_none() && !self.check && self.stop_after.is_none();
        let names_one = only_output && self.linkable.is_none() && self.console.output.is_some();
        self.run || self.interpret || (L::COMPILES && names_one)
    }

    /// The executable that `-o` names, if it names one.
    fn executable<L: FrontEnd>(&self) -> Option<&Path> {
        if self.wants_executable::<L>() { self.console.output_file() } else { None }
    }

    /// The warning for an executable that is named like assembly or an object file.
    pub fn misleading_name<L: FrontEnd>(&self) -> Option<String> {
        let path: &Path = self.executable::<L>()?;
        let (kind, option): (&str, &str) = match path.extension()?.to_str()? {
            "s" | "S" | "asm" => ("assembly", "-S"),
            "o" => ("an object file", "-c"),
            _ => return None,
        };
        Some(format!("{} is written as an executable; for {kind}, add `{option}`", path.display()))
    }

    /// The commands that build one program from several files.
    fn separate_steps<L: FrontEnd>(&self) -> String {
        let (mut steps, mut inputs) = (String::new(), String::new());
        for file in std::iter::once(&self.file).chain(&self.more_files) {
            if file.extension().is_some_and(|extension| {
                ["c", "s", "S", "o", "a", "so"].iter().any(|known| extension == *known)
            }) {
                inputs += &format!(" {}", file.display());
            } else {
                steps += &format!("{} -c {} && ", L::NAME, file.display());
                inputs += &format!(" {}.o", file.file_stem().unwrap_or_default().display());
            }
        }
        format!("{steps}cc{inputs} -o {}", self.executable::<L>().unwrap_or(Path::new("prog")).display())
    }

    pub fn is_tac_file<L: FrontEnd>(&self) -> bool {
        L::READS_TAC && self.file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("tac"))
    }

    /// A TAC file has only the later stages.
    pub fn allows<L: FrontEnd>(&self, stage: &Stage<L>) -> bool {
        !self.is_tac_file::<L>() || !matches!(stage.name, "tokens" | "reductions" | "ast" | "symbols")
    }

    /// Refuses the combinations that clap cannot know to be wrong.
    fn check_usage<L: FrontEnd>(&self) -> anyhow::Result<()> {
        if let Some(second) = self.more_files.first() {
            if second.extension().is_none() && system().entry(second).is_none() {
                bail!("{} takes one file; to name the output, write `-o {}`", L::NAME, second.display());
            }
            bail!("{} takes one file; to link several, write `{}`", L::NAME, self.separate_steps::<L>());
        }
        if self.linkable == Some(Linkable::Object) && self.console.output_file().is_none() {
            bail!("an object file cannot go to standard output; name a file, as in `-o prog.o`");
        }
        if self.is_tac_file::<L>() && self.stop_after.is_some() {
            bail!("--stop-after needs a source file, not TAC");
        }
        let is_analysis = |name: &String| Stage::<L>::DATA_FLOW.iter().any(|stage| stage.name == name);
        if L::COMPILES && self.steps && !self.emit.iter().any(is_analysis) {
            bail!("--steps needs a data-flow stage, as in `--emit liveness --steps`");
        }
        if !self.interpret && (self.trace || self.max_steps.is_some()) {
            bail!("{} needs --interpret", if self.trace { "--trace" } else { "--max-steps" });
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
        Ok(())
    }

    /// The stages to print, in the order in which they were asked for.
    pub fn stages<L: FrontEnd>(&self) -> anyhow::Result<Vec<&'static Stage<L>>> {
        self.check_usage::<L>()?;
        let format = self.console.format;
        if self.check || self.stop_after.is_some() || self.linkable.is_some() || self.wants_executable::<L>()
        {
            return format.require(&[], "this task").map(|()| Vec::new());
        }
        let names: Vec<&str> = match (self.emit.is_empty(), self.print_after.is_some()) {
            (false, _) => self.emit.iter().map(String::as_str).collect(),
            (true, true) => vec!["cfg"],
            (true, false) => L::DEFAULT_STAGES.to_vec(),
        };
        let mut stages: Vec<&Stage<L>> = Vec::new();
        for stage in names.iter().filter_map(|name| all_stages::<L>().find(|stage| stage.name == *name)) {
            format.require(stage.formats, &format!("the stage `{}`", stage.name))?;
            if !self.allows(stage) && !self.emit.is_empty() {
                bail!("a TAC file has no `{}` stage", stage.name);
            }
            if self.allows(stage) && stages.iter().all(|known| known.name != stage.name) {
                stages.push(stage);
            }
        }
        if stages.len() > 1 && matches!(format, Format::Dot | Format::Svg) {
            bail!("a picture shows one stage; choose one with --emit");
        }
        if stages.len() > 1 && !matches!(format, Format::Text | Format::Json) {
            bail!("this format shows one stage; choose one with --emit");
        }
        Ok(stages)
    }
}

/// The language's own stages, and those that any compiler has.
fn all_stages<L: FrontEnd>() -> impl Iterator<Item = &'static Stage<L>> {
    let shared: [&[Stage<L>]; 2] = if L::COMPILES { [Stage::PASSES, Stage::DATA_FLOW] } else { [&[], &[]] };
    L::STAGES.iter().chain(shared.into_iter().flatten())
}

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
            .value_parser(PossibleValuesParser::new(all_stages::<L>().map(|stage| stage.name))),
        task("check", "Print only the diagnostics").action(ArgAction::SetTrue),
        task("stop-after", "Do just that much, and print counts")
            .value_name("STEP")
            .value_parser(value_parser!(StopAfter)),
    ]
}

fn compiler_options() -> [Arg; 7] {
    [
        Arg::new("steps")
            .long("steps")
            .action(ArgAction::SetTrue)
            .help("Show each round of a data-flow stage"),
        task("run", "Compile and run").action(ArgAction::SetTrue),
        task(
            "interpret",
            "Run in the interpreter, which also catches bad indices, unset locals and dead pointers",
        )
        .action(ArgAction::SetTrue),
        Arg::new("trace")
            .long("trace")
            .action(ArgAction::SetTrue)
            .help("With --interpret, print each quad and its values on standard error"),
        Arg::new("max-steps")
            .long("max-steps")
            .value_name("N")
            .value_parser(value_parser!(u64))
            .help("With --interpret, make a fault of a run of more than N quads"),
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
