//! The one command line of the five language programs, and what a language must provide to get it.

mod cc_options;
mod command;
mod diagnose;
mod execute;
mod job;
mod options;
mod printer;
mod run;
pub mod stages;
mod syntax_errors;

use clap::Args;

pub use self::diagnose::diagnose;
pub use self::job::{Halt, Job};
pub use self::printer::Printer;
pub use self::run::{exercise, main};
pub use self::syntax_errors::{describe_bad_token, hint, is_worded_operator, stray_else};
use super::shared::outline::Outline;
use crate::console::Format;
use crate::engine::recovery::Nearby;
use crate::generator::runtime::{Lexeme, Parsed, SyntaxError, TokenInfo};
use crate::source::{Diagnostic, Diagnostics};
use crate::tac::{FunctionId, Program};

/// What comes from a language's two files in `grammars/`. The macro `grammar!` implements it.
pub trait Generated {
    /// The text of the `.y` file, from which recovery builds its tables.
    const GRAMMAR: &str;
    /// By `TokenKind`. Those that the grammar knows come first.
    const TOKENS: &[TokenInfo];

    fn scan(text: &str) -> impl Iterator<Item = Lexeme>;

    /// `scan`, for callers that collect the tokens. rustc compiles all instances of `Vec`'s code as one large
    /// unit, and the box keeps the scanner's type out of it, so that an edit of the grammar does not rebuild it.
    fn scan_boxed<'t>(text: &'t str) -> Box<dyn Iterator<Item = Lexeme> + 't>
    where
        Self: 't,
    {
        Box::new(Self::scan(text))
    }

    /// Whether the grammar knows this token. Any other is always an error.
    fn knows(lexeme: Lexeme) -> bool {
        Self::TOKENS[lexeme.kind.0 as usize].in_grammar
    }
}

pub trait Language: Generated + Sized + 'static {
    /// The program's name.
    const NAME: &str;
    const ABOUT: &str;
    const EXAMPLES: &str;
    const STAGES: &[Stage<Self>];
    /// What is printed with no option.
    const DEFAULT_STAGES: &[&str];
    /// Whether those stages get headings. A course's grader may expect none.
    const HEADS_DEFAULT_STAGES: bool = false;
    /// Whether `program` gives anything, so that there is something to run.
    const COMPILES: bool = false;
    /// Whether a `.tac` file may stand in for a source file.
    const READS_TAC: bool = false;
    /// Whether a bad token is only a warning to a run that goes no further than scanning.
    const SCANS_LENIENTLY: bool = false;
    /// The error for a token that the grammar does not know. Tokens inside its span are ignored.
    const BAD_TOKEN: fn(&str, Lexeme) -> Diagnostic = describe_bad_token::<Self>;
    /// A better message for a syntax error, where it is a mistake that people are known to make.
    const HINT: fn(&Nearby<'_>) -> Option<Diagnostic>;

    type Options: Args + Default;
    type Tree<'t>: Outline<'t>;
    /// What the semantic checks produce.
    type Checked<'t>;

    /// `diagnostics` takes what the grammar's actions find.
    fn parse<'t>(text: &'t str, diagnostics: &mut Diagnostics)
    -> Result<Parsed<Self::Tree<'t>>, SyntaxError>;

    /// The semantic checks. There is a result even if they find errors.
    fn check<'t>(
        job: &Job<'t, Self>,
        tree: &Self::Tree<'t>,
        diagnostics: &mut Diagnostics,
    ) -> Self::Checked<'t>;

    /// The TAC, for a language that `COMPILES`.
    fn program<'c>(_checked: &'c Self::Checked<'_>) -> Option<&'c Program> {
        None
    }

    /// A faster way to the same TAC and warnings, for a large file. Each function goes to `sink` as soon as it is
    /// complete, and may then lose its body. With `None`, as after any error, the usual way must be taken.
    fn compile_in_pieces(
        _job: &Job<'_, Self>,
        _diagnostics: &mut Diagnostics,
        _sink: FunctionSink<'_>,
    ) -> Option<Program> {
        None
    }
}

/// Takes each function as soon as its TAC is complete.
pub type FunctionSink<'a> = &'a mut dyn FnMut(&Program, FunctionId);

/// Something that `--emit` can print.
pub struct Stage<L: Language> {
    pub name: &'static str,
    pub heading: &'static str,
    /// The formats that it has beyond text and JSON.
    pub formats: &'static [Format],
    /// Whether printing it runs the program, which may then read input or never end.
    pub runs_program: bool,
    pub write: fn(&Job<'_, L>, &mut Printer<'_>) -> Result<(), Halt>,
}

/// For a language with no options of its own.
#[derive(Args, Default)]
#[command(about = None, long_about = None)]
pub struct NoOptions {}
