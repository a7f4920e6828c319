//! The command line of `gram`.

use std::path::PathBuf;

use clap::{Command, CommandFactory, Parser, Subcommand};

use super::commands::build::BuildOptions;
use super::commands::diff::DiffOptions;
use super::commands::generate::GenerateOptions;
use super::commands::grade::GradeOptions;
use super::commands::new::Flavour;
use super::commands::parse::ParseOptions;
use super::commands::regex::RegexOptions;
use super::commands::report::ReportOptions;
use super::commands::rewrite::Steps;
use super::commands::shrink::ShrinkOptions;
use super::commands::with::WithOptions;
use super::judging::TestOptions;
use super::running::RunOptions;
use crate::render::console::Console;
use crate::render::{Format, sheet};
use crate::textbook::methods::Method;

const EXAMPLES: &str = "Examples:
  gram with -- make                         build a flex and bison project, unchanged
  gram check calc.l calc.y                  mistakes and conflicts, explained
  echo '1 + 2' | gram parse calc.l calc.y   the parse tree, with no compile step
  gram table calc.y --method slr            a table, as a textbook lays it out
  gram regex '(a|b)*abb'                    the NFA, the DFA and the minimal DFA, with the working
  gram diff mine.l reference.l              a shortest input that tells them apart
  gram test tests -- ./a.out                run a folder of cases
  gram grade tests class/* -- ./a.out       the same for a class, with --build make
  gram new calc                             start a language of your own";

/// The commands, by who wants them. `gram --help` lists them so.
const GROUPS: [(&str, &str); 4] = [
    ("For your flex and bison files", "check scan parse cover generate shrink report with flex bison lsp"),
    ("For exercises on paper", "regex sets table automaton classify rewrite show"),
    ("For teachers", "test grade diff"),
    ("For a language of your own", "new build import"),
];

/// The command line. Its help has a heading for each group of commands, which clap does not offer.
pub fn command() -> Command {
    let command: Command = Cli::command();
    let (header, literal) = (*command.get_styles().get_header(), *command.get_styles().get_literal());
    let mut template = String::from("{about-with-newline}\n{usage-heading} {usage}\n");
    for (title, names) in GROUPS {
        template += &format!("\n{header}{title}:{header:#}\n");
        for task in names.split(' ').filter_map(|name| command.find_subcommand(name)) {
            // The formats are left to the command's own help.
            let about: String = task.get_about().map(ToString::to_string).unwrap_or_default();
            let (name, summary) = (task.get_name(), about.split("; --format").next().unwrap_or_default());
            template += &format!("  {literal}{name:<10}{literal:#} {summary}\n");
        }
    }
    command.help_template(format!("{template}\n{header}Options:{header:#}\n{{options}}{{after-help}}"))
}

#[derive(Parser)]
#[command(name = "gram", version, after_help = EXAMPLES)]
#[command(about = "Runs, explains and generates scanners and parsers, from flex and bison or grmtools files")]
pub struct Cli {
    #[command(subcommand)]
    pub task: Task,
    #[command(flatten)]
    pub console: Console,
}

#[derive(Subcommand)]
pub enum Task {
    /// Find mistakes and conflicts, and explain them
    Check {
        /// A scanner, a grammar, or both
        #[arg(required = true, num_args = 1..=2)]
        files: Vec<PathBuf>,
    },
    /// List the tokens of an input
    Scan {
        /// The scanner file, X.l
        scanner: PathBuf,
        /// The text to read; `-` is standard input
        #[arg(default_value = "-")]
        input: PathBuf,
        /// Also show the matches that return no token
        #[arg(long)]
        all: bool,
        #[command(flatten)]
        running: RunOptions,
    },
    /// Print the parse tree of an input; --format also takes sexp, dot and svg
    Parse {
        /// [X.l] X.y [INPUT]; with no scanner, INPUT has the names of tokens; `-` is standard input
        #[arg(required = true)]
        files: Vec<PathBuf>,
        #[command(flatten)]
        options: ParseOptions,
        /// Parse again whenever one of the files is saved
        #[arg(long)]
        watch: bool,
        /// List each action as it runs, with `$1` to `$n`, `$$` and what it printed; needs --run or --program
        #[arg(long, conflicts_with = "trace")]
        values: bool,
        #[command(flatten)]
        running: RunOptions,
    },
    /// Print nullable, FIRST and FOLLOW; --format also takes markdown, latex and csv
    Sets {
        /// The grammar file, X.y or X.bnf
        grammar: PathBuf,
        /// Show each round, and the production that adds each member
        #[arg(long)]
        steps: bool,
    },
    /// Turn a pattern into an NFA, a DFA and a minimal DFA, or compare two; --format also takes markdown, latex, csv, dot and svg
    Regex(RegexOptions),
    /// Tell whether a grammar is LL(1), LR(0), SLR, LALR(1), LR(1) or ambiguous; --format also takes markdown, latex and csv
    Classify {
        /// The grammar file, X.y or X.bnf
        grammar: PathBuf,
    },
    /// Remove left recursion, factor, simplify or normalise a grammar; --format also takes markdown, latex and csv
    Rewrite {
        /// The grammar file, X.y or X.bnf; the steps are taken in the order of their flags
        grammar: PathBuf,
        #[command(flatten)]
        order: Steps,
        /// Show each change
        #[arg(long)]
        steps: bool,
    },
    /// Print a parsing table, with its conflicts marked; --format also takes markdown, latex and csv
    Table {
        /// The grammar file, X.y or X.bnf
        grammar: PathBuf,
        /// How the tables are built
        #[arg(long, value_enum, default_value = "lalr")]
        method: Method,
        /// Settle conflicts by the grammar's precedence
        #[arg(long)]
        precedence: bool,
    },
    /// Print a scanner's minimal DFA or a grammar's item sets; --format also takes dot and svg
    Automaton {
        /// A scanner or a grammar
        file: PathBuf,
        /// How the tables are built
        #[arg(long, value_enum, default_value = "lalr")]
        method: Method,
    },
    /// Print the bare grammar in BNF
    Show {
        /// The grammar file, X.y or X.bnf
        grammar: PathBuf,
    },
    /// Tell which rules some inputs exercise, and give an input for each one missed
    Cover {
        /// The scanner file, X.l, or a grammar that has none
        scanner: PathBuf,
        /// A grammar, if there is one, and then the inputs or folders of them
        files: Vec<PathBuf>,
        #[command(flatten)]
        running: RunOptions,
    },
    /// Make valid inputs, or near misses; with several, -o names a folder
    Generate {
        /// [X.l] X.y; with no scanner, the inputs have the names of tokens
        #[arg(required = true)]
        files: Vec<PathBuf>,
        #[command(flatten)]
        options: GenerateOptions,
    },
    /// Find a shortest input on which two scanners or two languages differ
    Diff {
        /// A.l B.l, or A.y B.y, or A.l A.y B.l B.y
        #[arg(required = true, num_args = 2..=4)]
        files: Vec<PathBuf>,
        #[command(flatten)]
        options: DiffOptions,
    },
    /// Put everything on one HTML page, with a parse of INPUT to step through
    Report(ReportOptions),
    /// Give each NAME in a folder to a command, and compare the output with NAME.expected
    Test {
        /// The cases, at any depth
        folder: PathBuf,
        #[command(flatten)]
        testing: TestOptions,
    },
    /// Cut an input down to a smallest one that still parses, and for which a command succeeds
    Shrink(ShrinkOptions),
    /// Build and test many submissions, each in a copy; --format also takes csv and junit
    Grade(GradeOptions),
    /// Generate one self-contained Rust file, from flex and bison files with Rust actions or from grmtools files
    Build(BuildOptions),
    /// Turn flex and bison files into grmtools files, or their C into Rust stubs, in the folder that -o names
    Import {
        /// A flex file
        scanner: PathBuf,
        /// A bison file
        grammar: PathBuf,
        /// Keep the two files as they are, and turn only their C into Rust stubs
        #[arg(long)]
        rust: bool,
        /// Replace files that exist
        #[arg(long)]
        force: bool,
    },
    /// Run a command, such as make, with gramkit in place of flex and bison
    With(WithOptions),
    /// Write a scanner in C or C++, as flex does; also `lex` and `flex++`
    Flex,
    /// Write a parser in C or C++, as bison does; also `yacc`
    Bison,
    /// Serve an editor, by the Language Server Protocol on standard input and output
    Lsp {
        /// Changes nothing; some editors always pass it
        #[arg(long, hide = true)]
        stdio: bool,
        /// End when this process has ended
        #[arg(long = "clientProcessId", value_name = "PID")]
        client_process: Option<u32>,
    },
    /// Start a small calculator language in a new folder
    New {
        /// The language's name, which is also its folder
        #[arg(value_name = "NAME")]
        folder: PathBuf,
        #[command(flatten)]
        flavour: Flavour,
        /// Replace files that exist
        #[arg(long)]
        force: bool,
    },
}

impl Task {
    /// Whether the actions are run, so that nothing about them has to be guessed.
    pub fn runs_actions(&self) -> bool {
        match self {
            Task::Scan { running, .. }
            | Task::Parse { running, .. }
            | Task::Cover { running, .. }
            | Task::Report(ReportOptions { running, .. }) => running.is_on(),
            Task::Diff { options, .. } => options.run,
            _ => false,
        }
    }

    /// The formats that it has beyond text and JSON.
    pub fn formats(&self) -> &'static [Format] {
        match self {
            Task::Parse { values: true, .. } => &[],
            Task::Parse { options, .. } => options.formats(),
            Task::Sets { .. } | Task::Table { .. } | Task::Classify { .. } | Task::Rewrite { .. } => {
                sheet::FORMATS
            }
            Task::Regex(_) => &[Format::Markdown, Format::Latex, Format::Csv, Format::Dot, Format::Svg],
            Task::Grade(_) => &[Format::Csv, Format::Junit],
            Task::Automaton { .. } => &[Format::Dot, Format::Svg],
            _ => &[],
        }
    }

    /// Whether `-o` names a folder to fill, and not a file for the output.
    pub fn writes_folder(&self, console: &Console) -> bool {
        match self {
            Task::Generate { options, .. } => {
                console.output_file().is_some_and(|path| options.fills_folder(path))
            }
            _ => matches!(self, Task::Import { .. }),
        }
    }
}
