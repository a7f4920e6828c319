//! C-Minus. docs/cminus.md describes it.

mod check;
mod hints;
mod tree;

crate::frontend::driver::grammar!(CMinus, "cminus");

use std::io::Write;

use self::syntax::{TOKENS, token};
use self::tree::Tree;
use crate::frontend::driver::stages::{self, token_json};
use crate::frontend::driver::{FrontEnd, FunctionSink, Job, NoOptions, Printer, Stage};
use crate::frontend::symbols::Compiled;
use crate::generator::runtime::{Lexeme, Parsed, SyntaxError};
use crate::recovery::Nearby;
use crate::render::console::Stop;
use crate::render::json;
use crate::source::{Diagnostic, Diagnostics};
use crate::tac::Program;

pub struct CMinus;

impl FrontEnd for CMinus {
    const NAME: &str = "cminus";
    const ABOUT: &str = "The C-Minus compiler. With no option, it lists the tokens.";
    const EXAMPLES: &str = "  cminus gcd.cm                 the tokens
  cminus gcd.cm --emit ast      the syntax tree
  cminus gcd.cm --check         only errors and warnings
  cminus gcd.cm --run           compile and run
  cminus gcd.cm -O2 -o gcd      write an optimised executable";

    const STAGES: &[Stage<CMinus>] = &[
        Stage::new("tokens", "Tokens", tokens),
        Stage::AST,
        Stage::new("symbols", "Symbol tables", stages::symbols),
        Stage::TAC,
        Stage::CFG,
        Stage::ASM,
    ];
    const DEFAULT_STAGES: &[&str] = &["tokens"];
    const COMPILES: bool = true;
    const SCANS_LENIENTLY: bool = true;
    const BAD_TOKEN: fn(&str, Lexeme) -> Diagnostic = hints::bad_token;
    const HINT: fn(&Nearby<'_>) -> Option<Diagnostic> = hints::syntax;

    type Options = NoOptions;
    type Tree<'t> = Tree<'t>;
    type Checked<'t> = Compiled;

    fn parse<'t>(text: &'t str, _: &mut Diagnostics) -> Result<Parsed<Tree<'t>>, SyntaxError> {
        let mut tree = Tree::new(text);
        Ok(syntax::parse_measured(text, &mut tree)?.with(tree))
    }

    fn check<'t>(job: &Job<'t, CMinus>, _: Option<&mut dyn FunctionSink>) -> Result<Compiled, Stop> {
        Ok(check::compile(job, job.tree()?, &mut job.diagnostics()))
    }

    fn program<'c>(checked: &'c Self::Checked<'_>) -> Option<&'c Program> {
        Some(&checked.program)
    }
}

/// `LINE: NAME`, and the text of a name or a number.
fn tokens(job: &Job<'_, CMinus>, out: &mut Printer<'_>) -> Result<(), Stop> {
    let name = |lexeme: Lexeme| TOKENS[lexeme.kind.0 as usize].name;
    if out.is_json() {
        let rows = job.tokens().map(|lexeme| token_json(job.source, name(lexeme), lexeme.span));
        return Ok(json::write_array(out, rows)?);
    }
    for lexeme in job.tokens() {
        write!(out, "{}: {}", job.source.line(lexeme.span.start), name(lexeme))?;
        match lexeme.kind {
            token::ID | token::NUM => writeln!(out, " \"{}\"", lexeme.span.of(job.text()))?,
            _ => writeln!(out)?,
        }
    }
    Ok(())
}
