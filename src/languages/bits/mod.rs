//! The BITS toy language. docs/bits.md has its rulings.
//!
//! The tree becomes the course's own three-address code, whose constants keep their bases, and that
//! becomes the shared TAC.

mod check;
mod course_code;
mod hints;
mod lower;
mod table;
mod tree;
mod unset;
mod values;

super::grammar!("bits");

use std::io::Write;

use serde_json::json;

use self::course_code::CourseCode;
use self::tree::Tree;
use super::driver::{GrammarFiles, Halt, Job, Language, NoOptions, Printer, Stage, stages};
use super::shared::outline::rows;
use crate::common::console::Format;
use crate::common::recovery::Nearby;
use crate::common::{columns, json, outline};
use crate::generator::runtime::{Lexeme, Parsed, SyntaxError};
use crate::source::{Diagnostic, Diagnostics};
use crate::tac::Program;

pub struct Bits;

pub struct Checked<'t> {
    code: CourseCode<'t>,
    program: Program,
}

impl Language for Bits {
    const NAME: &'static str = "bitsc";
    const ABOUT: &'static str =
        "The compiler for the BITS toy language. With no option, it prints the table of lexemes.";
    const EXAMPLES: &'static str = "  bitsc sum.bits                   the table of lexemes
  bitsc sum.bits --emit verdict    whether it parses
  bitsc sum.bits --emit tac        the course's three-address code
  bitsc sum.bits --emit values     run it, and show each variable with its base
  bitsc sum.bits --run             compile and run";
    const FILES: &'static GrammarFiles = &syntax::FILES;
    const STAGES: &'static [Stage<Bits>] = &[
        Stage::new("tokens", "Lexemes", table::write),
        Stage::new("verdict", "Verdict", verdict),
        Stage { write: ast, ..Stage::AST },
        Stage::new("symbols", "Symbol table", symbols),
        Stage { write: course_code::write, ..Stage::TAC },
        Stage { name: "quads", heading: "Shared three-address code", ..Stage::TAC },
        Stage::new("values", "Values", values::write),
        Stage::CFG,
        Stage::ASM,
    ];
    const DEFAULT_STAGES: (&'static [&'static str], bool) = (&["tokens"], false);
    const COMPILES: bool = true;

    type Options = NoOptions;
    type Tree<'t> = Tree<'t>;
    type Checked<'t> = Checked<'t>;

    fn scan(text: &str) -> impl Iterator<Item = Lexeme> {
        syntax::Scanner::new(text)
    }

    fn parse<'t>(text: &'t str, _: &mut Diagnostics) -> Result<Parsed<Tree<'t>>, SyntaxError> {
        let mut tree: Tree<'t> = Tree::new(text);
        Ok(syntax::parse_measured(text, &mut tree)?.with(tree))
    }

    fn check<'t>(_: &Job<'t, Bits>, tree: &Tree<'t>, diagnostics: &mut Diagnostics) -> Checked<'t> {
        let code: CourseCode<'t> = check::translate(tree, diagnostics);
        let program: Program =
            if diagnostics.has_errors() { Program::default() } else { lower::lower(&code, false).0 };
        Checked { code, program }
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

fn verdict(job: &Job<'_, Bits>, out: &mut Printer<'_>) -> Result<(), Halt> {
    let parses: bool = job.tree().is_ok();
    let text: &str = if parses { "Successfully parsed !!!" } else { "Syntax error !!!" };
    Ok(if out.is_json() {
        json::write(out, &json!({ "parses": parses, "verdict": text }))
    } else {
        writeln!(out, "{text}")
    }?)
}

/// As text, the course's parenthesised list.
fn ast(job: &Job<'_, Bits>, out: &mut Printer<'_>) -> Result<(), Halt> {
    if out.format != Format::Text {
        return stages::ast(job, out);
    }
    let spell = |row: &outline::Row<'_>, has_children: bool| match (row.kind, row.text.as_deref()) {
        ("program", _) => ("program".to_owned(), false),
        ("integer", Some(text)) => {
            let (digits, base): (&str, &str) = tree::integer_parts(text);
            (format!("({digits} {base})"), true)
        }
        (_, text) => (text.unwrap_or("").to_owned(), text.is_some() && !has_children),
    };
    Ok(outline::write_sexp(out, &rows(job.tree()?), spell)?)
}

fn symbols(job: &Job<'_, Bits>, out: &mut Printer<'_>) -> Result<(), Halt> {
    let variables =
        job.checked()?.code.variables.iter().map(|variable| (variable, job.source.line(variable.span.start)));
    if out.is_json() {
        return Ok(json::write_array(
            out,
            variables.map(|(it, line)| json!({ "name": it.name, "type": it.type_name(), "line": line })),
        )?);
    }
    let header: Vec<String> = ["Name", "Type", "Line"].map(str::to_owned).to_vec();
    let rows = variables.map(|(it, line)| vec![it.name.to_owned(), it.type_name(), line.to_string()]);
    Ok(columns::write(out, &std::iter::once(header).chain(rows).collect::<Vec<_>>(), "  ")?)
}
