//! nanoC, a small subset of C. docs/nanoc.md has its rulings.

mod check;
mod hints;
mod listings;
mod outline;
mod tree;

super::grammar!("nanoc");

use clap::{Args, ValueEnum};

use self::tree::Tree;
use super::driver::{GrammarFiles, Job, Language, Stage};
use super::shared::symbols::Compiled;
use crate::common::recovery::Nearby;
use crate::generator::runtime::{Lexeme, Parsed, SyntaxError};
use crate::source::{Diagnostic, Diagnostics};
use crate::tac::Program;

pub struct NanoC;

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum ReadInt {
    /// Stores the number; returns 1, or 0 if there is none
    #[default]
    ReturnsStatus,
    /// Returns the number; stores 0, or 1 if there is none
    ReturnsValue,
}

#[derive(Args, Default)]
pub struct NanoCOptions {
    /// Which way round `readInt` works
    #[arg(long, value_enum, default_value_t, value_name = "STYLE")]
    read_int: ReadInt,
}

impl Language for NanoC {
    const NAME: &'static str = "nanoc";
    const ABOUT: &'static str =
        "The nanoC compiler. With no option, it prints every stage from tokens to assembly.";
    const EXAMPLES: &'static str = "  nanoc < A3.nc                          every stage
  nanoc A3.nc --run                      compile and run
  nanoc A3.nc -O2 -o prog                write an optimised executable
  nanoc A3.nc --interpret                run, and catch bad indices and unset variables
  nanoc A3.nc --emit ast --format svg    draw the syntax tree
  nanoc prog.tac --run                   run three-address code";
    const FILES: &'static GrammarFiles = &syntax::FILES;
    const STAGES: &'static [Stage<NanoC>] = &[
        Stage::new("tokens", "Tokens", listings::tokens),
        Stage::new("reductions", "Reductions", listings::reductions),
        Stage::AST,
        Stage::new("symbols", "Symbol tables", |job, out| Ok(job.checked()?.tables.write(out)?)),
        Stage::TAC,
        Stage::CFG,
        Stage::ASM,
    ];
    const DEFAULT_STAGES: (&'static [&'static str], bool) =
        (&["tokens", "ast", "symbols", "tac", "asm"], true);
    const COMPILES: bool = true;
    const READS_TAC: bool = true;

    type Options = NanoCOptions;
    type Tree<'t> = Tree<'t>;
    type Checked<'t> = Compiled;

    fn scan(text: &str) -> impl Iterator<Item = Lexeme> {
        syntax::Scanner::new(text)
    }

    fn parse<'t>(text: &'t str, diagnostics: &mut Diagnostics) -> Result<Parsed<Tree<'t>>, SyntaxError> {
        let mut tree: Tree<'t> = Tree::new(text);
        let parsed = syntax::parse_measured(text, &mut tree);
        diagnostics.extend(
            tree.doubled_signs
                .iter()
                .map(|&(signs, operand)| hints::increment(signs, operand.of(text), text)),
        );
        Ok(parsed?.with(tree))
    }

    fn check<'t>(job: &Job<'t, NanoC>, tree: &Tree<'t>, diagnostics: &mut Diagnostics) -> Compiled {
        check::compile(job, tree, diagnostics)
    }

    fn program<'c>(checked: &'c Self::Checked<'_>) -> Option<&'c Program> {
        Some(&checked.program)
    }

    fn bad_token(text: &str, lexeme: Lexeme) -> Diagnostic {
        hints::bad_token(text, lexeme)
    }

    fn hint(nearby: &Nearby<'_>) -> Option<Diagnostic> {
        hints::syntax(nearby)
    }
}
