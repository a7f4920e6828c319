//! nanoC, a small subset of C. docs/nanoc.md has its rulings.

mod check;
mod generate;
mod hints;
mod listings;
mod tree;

crate::frontend::driver::grammar!(NanoC, "nanoc");

use clap::{Args, ValueEnum};

use self::tree::{Tree, TreeBuilder};
use crate::frontend::driver::{FrontEnd, FunctionSink, Job, Stage, stages};
use crate::frontend::symbols::Compiled;
use crate::generator::runtime::{Lexeme, Parsed, SyntaxError};
use crate::recovery::Nearby;
use crate::render::console::Stop;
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
    #[command(flatten)]
    generate: generate::Options,
}

impl FrontEnd for NanoC {
    const NAME: &str = "nanoc";
    const ABOUT: &str = "The nanoC compiler. With no option, it prints every stage from tokens to assembly.";
    const EXAMPLES: &str = "  nanoc < A3.nc                          every stage
  nanoc A3.nc --run                      compile and run
  nanoc A3.nc -O2 -o prog                write an optimised executable
  nanoc -c A3.nc && cc A3.o lib.c        link with C
  nanoc A3.nc --interpret                run, and catch bad indices and unset variables
  nanoc A3.nc --emit ast --format svg    draw the syntax tree
  nanoc --generate --seed 7              a random program, to test a compiler with
  nanoc prog.tac --run                   run three-address code";

    const STAGES: &[Stage<NanoC>] = &[
        Stage::new("tokens", "Tokens", listings::tokens),
        Stage::new("reductions", "Reductions", listings::reductions),
        Stage::AST,
        Stage::new("symbols", "Symbol tables", stages::symbols),
        Stage::TAC,
        Stage::CFG,
        Stage::ASM,
    ];
    const DEFAULT_STAGES: &[&str] = &["tokens", "ast", "symbols", "tac", "asm"];
    const HEADS_DEFAULT_STAGES: bool = true;
    const COMPILES: bool = true;
    const READS_TAC: bool = true;
    const BAD_TOKEN: fn(&str, Lexeme) -> Diagnostic = hints::bad_token;
    const HINT: fn(&Nearby<'_>) -> Option<Diagnostic> = hints::syntax;

    type Options = NanoCOptions;
    type Tree<'t> = Tree<'t>;
    type Checked<'t> = Compiled;

    fn parse<'t>(text: &'t str, diagnostics: &mut Diagnostics) -> Result<Parsed<Tree<'t>>, SyntaxError> {
        let mut builder = TreeBuilder::new(Tree::new(text), None);
        let parsed = syntax::parse_measured(text, &mut builder);
        diagnostics.extend(
            builder
                .doubled_signs
                .iter()
                .map(|&(signs, operand)| hints::increment(signs, operand.of(text), text)),
        );
        Ok(parsed?.with(builder.tree))
    }

    fn check<'t>(job: &Job<'t, NanoC>, sink: Option<&mut dyn FunctionSink>) -> Result<Compiled, Stop> {
        check::compile(job, sink)
    }

    fn generate(options: &NanoCOptions) -> Option<String> {
        generate::program(&options.generate)
    }

    fn program<'c>(checked: &'c Self::Checked<'_>) -> Option<&'c Program> {
        Some(&checked.program)
    }
}
