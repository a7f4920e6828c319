//! The one command line of the five language programs, and what a language must provide to get it.

mod cc_options;
mod execute;
mod generated;
mod graphs;
mod interpret;
mod job;
mod options;
mod run;
pub mod stages;
mod syntax_errors;

use clap::Args;

pub use self::generated::Generated;
pub(crate) use self::generated::grammar;
pub use self::job::Job;
pub use self::run::{diagnose, main};
pub use self::stages::Printer;
pub use self::syntax_errors::{describe_bad_token, hint, is_worded_operator, stray_else};
use super::outline::Outline;
use crate::generator::runtime::{Lexeme, Parsed, SyntaxError};
use crate::recovery::Nearby;
use crate::render::Format;
use crate::render::console::Stop;
use crate::source::{Diagnostic, Diagnostics};
use crate::tac::{FunctionId, Program};

pub trait FrontEnd: Generated + Sized + 'static {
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

    /// The semantic checks, of `job.tree()` or of pieces as they are parsed. There is a result even if they find
    /// errors. A function that has been given to `sink` may have lost its body.
    fn check<'t>(job: &Job<'t, Self>, sink: Option<&mut dyn FunctionSink>)
    -> Result<Self::Checked<'t>, Stop>;

    /// A program that the language's own options ask to be made up. No file is read then.
    fn generate(_options: &Self::Options) -> Option<String> {
        None
    }

    /// The TAC, for a language that `COMPILES`.
    fn program<'c>(_checked: &'c Self::Checked<'_>) -> Option<&'c Program> {
        None
    }
}

/// Takes each function as soon as its TAC is complete.
pub trait FunctionSink {
    fn add(&mut self, program: &Program, id: FunctionId);

    /// Forgets the functions so far.
    fn start_again(&mut self);
}

/// Something that `--emit` can print.
pub struct Stage<L: FrontEnd> {
    pub name: &'static str,
    pub heading: &'static str,
    /// The formats that it has beyond text and JSON.
    pub formats: &'static [Format],
    pub write: fn(&Job<'_, L>, &mut Printer<'_>) -> Result<(), Stop>,
}

/// For a language with no options of its own.
#[derive(Args, Default)]
#[command(about = None, long_about = None)]
pub struct NoOptions {}
