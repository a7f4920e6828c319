//! The polynomial language. docs/poly.md has its rulings.

mod analysis;
mod evaluate;
mod tasks;
mod tree;

super::grammar!("poly");

use std::io::Write;

use serde_json::json;

use self::analysis::Analysis;
use self::syntax::TOKENS;
use self::tree::Program;
use super::driver::stages::token_json;
use super::driver::{GrammarFiles, Halt, Job, Language, NoOptions, Printer, Stage, describe_bad_token};
use crate::common::json;
use crate::common::recovery::Nearby;
use crate::generator::runtime::{Lexeme, Parsed, SyntaxError};
use crate::source::{Diagnostic, Diagnostics};

pub struct Poly;

impl Language for Poly {
    const NAME: &'static str = "polyc";
    const ABOUT: &'static str =
        "The polynomial language. With no option, it carries out the tasks that the program lists.";
    const EXAMPLES: &'static str =
        "  polyc < area.poly                 the tasks, as the course's grader expects them
  polyc area.poly --emit symbols    the location of each variable
  polyc area.poly --emit ast        the syntax tree";
    const FILES: &'static GrammarFiles = &syntax::FILES;
    const STAGES: &'static [Stage<Poly>] = &[
        Stage::new("tokens", "Tokens", tokens),
        Stage::AST,
        Stage::new("symbols", "Locations", symbols),
        Stage::new("tasks", "Tasks", tasks::write),
    ];
    const DEFAULT_STAGES: (&'static [&'static str], bool) = (&["tasks"], false);

    type Options = NoOptions;
    type Tree<'t> = Program<'t>;
    type Checked<'t> = Analysis<'t>;

    fn scan(text: &str) -> impl Iterator<Item = Lexeme> {
        syntax::Scanner::new(text)
    }

    fn parse<'t>(text: &'t str, _: &mut Diagnostics) -> Result<Parsed<Program<'t>>, SyntaxError> {
        let mut tree: tree::Tree<'t> = tree::Tree::new(text);
        let Parsed { value: (tasks, inputs), tokens, depth } = syntax::parse_measured(text, &mut tree)?;
        Ok(Parsed { value: Program { tree, tasks, inputs }, tokens, depth })
    }

    fn check<'t>(_: &Job<'t, Poly>, program: &Program<'t>, diagnostics: &mut Diagnostics) -> Analysis<'t> {
        analysis::analyse(program, diagnostics)
    }

    fn bad_token(text: &str, lexeme: Lexeme) -> Diagnostic {
        let error: Diagnostic = describe_bad_token(Self::FILES, text, lexeme);
        match lexeme.span.of(text) {
            "*" => error.help("to multiply, write the factors side by side: `2 x y`"),
            _ => error,
        }
    }

    fn hint(nearby: &Nearby<'_>) -> Option<Diagnostic> {
        let hint = |message: &str, help: &str| Some(Diagnostic::error(nearby.span(0), message).help(help));
        match (nearby.text(-1), nearby.text(0)) {
            ("0", _) if nearby.is(0, "NUM") && nearby.touches_next(-1) => {
                hint("a number cannot begin with 0", "`07` reads as two numbers; leave the zero out")
            }
            (_, "-") if nearby.expects("NUM") => hint(
                "there are no negative numbers, and no unary minus",
                "in a polynomial, subtract from zero: `0 - x`",
            ),
            _ => None,
        }
    }
}

fn tokens(job: &Job<'_, Poly>, out: &mut Printer<'_>) -> Result<(), Halt> {
    let mut tokens = job.tokens().map(|Lexeme { kind, span }| (TOKENS[kind.0 as usize].name, span));
    match out.is_json() {
        true => json::write_array(out, tokens.map(|(name, span)| token_json(job.source, name, span)))?,
        false => tokens.try_for_each(|(name, span)| {
            writeln!(out, "{}: {name} \"{}\"", job.source.line(span.start), span.of(job.text()))
        })?,
    }
    Ok(())
}

fn symbols(job: &Job<'_, Poly>, out: &mut Printer<'_>) -> Result<(), Halt> {
    let mut variables = job.checked()?.variables.iter().enumerate();
    match out.is_json() {
        true => json::write_array(
            out,
            variables.map(|(location, name)| json!({ "name": name, "location": location })),
        )?,
        false => variables.try_for_each(|(location, name)| writeln!(out, "{name} {location}"))?,
    }
    Ok(())
}
