//! From the lines of a TAC file to a verified program.

mod declarations;
mod expressions;
mod statements;

use lalrpop_util::ParseError;
use rustc_hash::FxHashMap;

use super::grammar::LinesParser;
use super::scanner::{Lexeme, Scanner, TOKENS, token};
use super::syntax::Line;
use crate::source::{Diagnostic, Diagnostics, Source, Span, characters, list, quoted};
use crate::tac::{Builder, FunctionId, Label, Operand, Program, verify};

type ReadResult<T> = Result<T, Diagnostic>;

fn error<T>(span: Span, message: impl Into<String>) -> ReadResult<T> {
    Err(Diagnostic::error(span, message))
}

/// Reads and verifies a TAC file. The program may be used only if no error was reported.
pub fn read(source: &Source, diagnostics: &mut Diagnostics) -> Program {
    let text = format!("{}\n", source.text);
    let lines = parse(&text, diagnostics);
    let mut reader = Reader { text: &text, ..Reader::default() };
    if !diagnostics.has_errors() {
        // Functions and globals may be used before the line that declares them.
        for step in [Reader::declare, Reader::define] {
            diagnostics.extend(lines.iter().filter_map(|line| step(&mut reader, line).err()));
        }
        diagnostics
            .extend(reader.current.map(|(_, span)| Diagnostic::error(span, "this function has no `end`")));
    }
    let program = reader.builder.program;
    if !diagnostics.has_errors() {
        for (at, message) in
            program.functions.iter().flat_map(|function| verify::function(&program, function))
        {
            diagnostics.push(Diagnostic::error(
                Span { start: at, end: source.line_span(source.line(at)).end },
                message,
            ));
        }
    }
    program
}

/// The lines without syntax errors.
fn parse(text: &str, diagnostics: &mut Diagnostics) -> Vec<Line> {
    let mut recovered = Vec::new();
    let tokens = Scanner::new(text).map(|Lexeme { kind, span }| match kind {
        token::INVALID => Err(span.start()),
        _ => Ok((span.start(), TOKENS[usize::from(kind.0)].name.trim_matches('\''), span.end())),
    });
    let result = LinesParser::new().parse(&mut recovered, tokens);
    diagnostics.extend(recovered.into_iter().map(|recovery| syntax_error(text, recovery.error)));
    diagnostics.unless_error(result.map_err(|error| syntax_error(text, error))).unwrap_or_default()
}

fn syntax_error(text: &str, error: ParseError<usize, &str, usize>) -> Diagnostic {
    match error {
        ParseError::User { error: location } => characters::unexpected(text, location),
        ParseError::UnrecognizedToken { token: (start, _, end), expected } => {
            let describe = |name: &String| {
                if name.contains(' ') { name.replace('"', "") } else { name.replace('"', "`") }
            };
            let found =
                if &text[start..end] == "\n" { "end of line".to_owned() } else { quoted(&text[start..end]) };
            let expected: Vec<String> = expected.iter().map(describe).collect();
            Diagnostic::error(Span::new(start, end), format!("unexpected {found}"))
                .label(format!("expected {}", list(&expected, "or")))
        }
        _ => Diagnostic::error(Span::new(text.len() - 1, text.len() - 1), "unexpected end of input"),
    }
}

#[derive(Default)]
struct Reader<'a> {
    text: &'a str,
    builder: Builder,
    functions: FxHashMap<&'a str, FunctionId>,
    globals: FxHashMap<&'a str, Operand>,
    locals: FxHashMap<&'a str, Operand>,
    /// Each label of this function, with its first use if it has not been placed yet.
    labels: FxHashMap<&'a str, (Label, Option<Span>)>,
    /// The `param`s that no call has taken yet, each with the index of the quad that copies its value.
    arguments: Vec<(Operand, usize)>,
    /// The function that is being read, and its first line.
    current: Option<(FunctionId, Span)>,
}
