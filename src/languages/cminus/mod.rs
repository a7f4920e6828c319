//! C-Minus. docs/cminus.md has its rulings.

mod check;
mod expressions;
mod hints;
mod tree;

super::grammar!("cminus");

use std::io::Write;

use self::syntax::{TOKENS, token};
use self::tree::Tree;
use super::driver::stages::token_json;
use super::driver::{GrammarFiles, Halt, Job, Language, NoOptions, Printer, Stage};
use super::shared::symbols::Compiled;
use crate::common::json;
use crate::common::recovery::Nearby;
use crate::generator::runtime::{Lexeme, Parsed, SyntaxError};
use crate::source::{Diagnostic, Diagnostics};
use crate::tac::Program;

pub struct CMinus;

impl Language for CMinus {
    const NAME: &'static str = "cminus";
    const ABOUT: &'static str = "The C-Minus compiler. With no option, it lists the tokens.";
    const EXAMPLES: &'static str = "  cminus gcd.cm                 the tokens
  cminus gcd.cm --emit ast      the syntax tree
  cminus gcd.cm --check         only errors and warnings
  cminus gcd.cm --run           compile and run
  cminus gcd.cm -O2 -o gcd      write an optimised executable";
    const FILES: &'static GrammarFiles = &syntax::FILES;
    const STAGES: &'static [Stage<CMinus>] = &[
        Stage::new("tokens", "Tokens", tokens),
        Stage::AST,
        Stage::new("symbols", "Symbol tables", |job, out| Ok(job.checked()?.tables.write(out)?)),
        Stage::TAC,
        Stage::CFG,
        Stage::ASM,
    ];
    const DEFAULT_STAGES: (&'static [&'static str], bool) = (&["tokens"], false);
    const COMPILES: bool = true;
    const SCANS_LENIENTLY: bool = true;

    type Options = NoOptions;
    type Tree<'t> = Tree<'t>;
    type Checked<'t> = Compiled;

    fn scan(text: &str) -> impl Iterator<Item = Lexeme> {
        syntax::Scanner::new(text)
    }

    fn parse<'t>(text: &'t str, _: &mut Diagnostics) -> Result<Parsed<Tree<'t>>, SyntaxError> {
        let mut tree: Tree<'t> = Tree::new(text);
        Ok(syntax::parse_measured(text, &mut tree)?.with(tree))
    }

    fn check<'t>(job: &Job<'t, CMinus>, tree: &Tree<'t>, diagnostics: &mut Diagnostics) -> Compiled {
        check::compile(tree, job.prints("symbols"), diagnostics)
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

/// `LINE: NAME`, and the text of a name or a number.
fn tokens(job: &Job<'_, CMinus>, out: &mut Printer<'_>) -> Result<(), Halt> {
    let name = |lexeme: Lexeme| TOKENS[lexeme.kind.0 as usize].name;
    if out.is_json() {
        return Ok(json::write_array(
            out,
            job.tokens().map(|lexeme| token_json(job.source, name(lexeme), lexeme.span)),
        )?);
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
