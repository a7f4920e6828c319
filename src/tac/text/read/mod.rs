//! From the lines of a TAC file to a verified program.

mod expressions;

use std::num::NonZeroU32;

use lalrpop_util::ParseError;
use rustc_hash::FxHashMap;

use super::grammar::LinesParser;
use super::names::KEYWORDS;
use super::origins::Origins;
use super::scanner::{Lexeme, Scanner, TOKENS, token};
use super::syntax::{Declaration, Line, Statement, Token, Value};
use crate::source::escapes::c_literal;
use crate::source::{Diagnostic, Diagnostics, MAX_ERRORS, Source, Span, characters, list, quoted};
use crate::tac::{Builder, FunctionId, Initial, Label, Op, Operand, Program, Type, verify};

const MAX_FIRST_LINE: usize = 10_000;

type ReadResult<T> = Result<T, Diagnostic>;

fn error<T>(span: Span, message: impl Into<String>) -> ReadResult<T> {
    Err(Diagnostic::error(span, message))
}

/// Reads and verifies a TAC file. The program may be used only if no error was reported.
pub fn read(source: &Source, diagnostics: &mut Diagnostics) -> Program {
    let text = format!("{}\n", source.text);
    let mut origins = Origins::read(source);
    diagnostics.extend(std::mem::take(&mut origins.malformed));
    let (lines, mut errors): (Vec<Line>, Vec<Diagnostic>) = parse(&text);
    let mut reader = Reader { text: &text, ..Reader::default() };
    if errors.is_empty() {
        errors = reader.read(&lines);
    }
    let program = reader.builder.program;
    if errors.is_empty() {
        for (at, message) in
            program.functions.iter().flat_map(|function| verify::function(&program, function))
        {
            errors.push(Diagnostic::error(
                Span { start: at, end: source.line_span(source.line(at)).end },
                message,
            ));
        }
    }
    diagnostics.extend(errors.into_iter().map(|error| origins.explain(error)));
    program
}

/// Whether a text begins as TAC does: with a function, a global or a quad, after any comments and labels.
pub fn looks_like_tac(text: &str) -> bool {
    for line in text.lines().map(str::trim) {
        if line.is_empty() || line.starts_with('#') || line.starts_with("//") {
            continue;
        }
        if line.starts_with("function ") || line.starts_with("global ") {
            return true;
        }
        // A program in another language may be all on one line, which need not be parsed.
        if line.len() > MAX_FIRST_LINE {
            return false;
        }
        match &parse(&format!("{line}\n")).0[..] {
            [Line { statement: None, .. }] => {}
            lines => return !lines.is_empty(),
        }
    }
    false
}

/// The lines without syntax errors, and the errors of the others.
fn parse(text: &str) -> (Vec<Line>, Vec<Diagnostic>) {
    let mut recovered = Vec::new();
    let tokens = Scanner::new(text).map(|Lexeme { kind, span }| match kind {
        token::INVALID => Err(span.start()),
        _ => Ok((span.start(), Token(TOKENS[usize::from(kind.0)].name.trim_matches('\'')), span.end())),
    });
    let result = LinesParser::new().parse(&mut recovered, tokens);
    let mut errors: Vec<Diagnostic> = recovered
        .into_iter()
        .take(MAX_ERRORS + 1)
        .map(|recovery| syntax_error(text, recovery.error))
        .collect();
    let lines: Vec<Line> = result.map_err(|error| errors.push(syntax_error(text, error))).unwrap_or_default();
    (lines, errors)
}

/// A keyword may be a name, but that is seldom what a faulty line meant. So keywords are not listed beside
/// "a name", nor what would follow a name beside what follows a keyword.
fn without_keywords_as_names(mut expected: Vec<String>) -> Vec<String> {
    const AFTER_NAME: [&str; 3] = [":", "=", "["];
    let has = |wanted: &&str| expected.iter().any(|name| name.trim_matches('"') == *wanted);
    let takes_name: bool = has(&"a name");
    let follows_keyword: bool = AFTER_NAME.iter().all(has) && expected.len() > AFTER_NAME.len();
    expected.retain(|name| !takes_name || !KEYWORDS.contains(&name.trim_matches('"')));
    expected.retain(|name| !follows_keyword || !AFTER_NAME.contains(&name.trim_matches('"')));
    expected
}

fn syntax_error(text: &str, error: ParseError<usize, Token, usize>) -> Diagnostic {
    match error {
        ParseError::User { error: location } => characters::unexpected(text, location),
        ParseError::UnrecognizedToken { token: (start, _, end), expected } => {
            let describe = |name: &String| {
                if name.contains(' ') { name.replace('"', "") } else { name.replace('"', "`") }
            };
            let found =
                if &text[start..end] == "\n" { "end of line".to_owned() } else { quoted(&text[start..end]) };
            let expected: Vec<String> = without_keywords_as_names(expected).iter().map(describe).collect();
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
    /// Whether the file has quads but no `function` line, and so is the body of `main`.
    is_bare: bool,
    /// The number of the function's latest quad, if it has one.
    last_number: Option<u64>,
}

impl<'a> Reader<'a> {
    /// Functions and globals may be used before the line that declares them, so this takes two passes.
    fn read(&mut self, lines: &[Line]) -> Vec<Diagnostic> {
        let mut errors: Vec<Diagnostic> = lines.iter().filter_map(|line| self.declare(line).err()).collect();
        let first_quad =
            lines.iter().find(|line| !matches!(line.statement, None | Some(Statement::Global(..))));
        if let Some(first) = first_quad.filter(|_| self.functions.is_empty()) {
            self.builder.at = first.span.start;
            let main: FunctionId = self.builder.declare_function("main", Type::INT, std::iter::empty());
            (self.builder.program.main, self.current, self.is_bare) =
                (Some(main), Some((main, first.span)), true);
        }
        let mut last = Span::default();
        for line in lines.iter().filter(|line| line.label.is_some() || line.statement.is_some()) {
            errors.extend(self.define(line).err());
            last = line.span;
        }
        match self.current {
            Some((main, _)) if self.is_bare => errors.extend(self.finish(main, last).err()),
            Some((_, span)) => errors.push(Diagnostic::error(span, "this function has no `end`")),
            None => {}
        }
        errors
    }

    /// The first pass over a line: declares a global or a function.
    pub(super) fn declare(&mut self, line: &Line) -> ReadResult<()> {
        match &line.statement {
            Some(Statement::Global(declaration, _)) => {
                let name = declaration.name.of(self.text);
                let (ty, length, validity) = self.type_and_length(declaration);
                let is_new = self
                    .globals
                    .insert(name, Operand::Global(self.builder.global(name, ty, length)))
                    .is_none();
                validity?;
                self.check_declared(declaration.name, is_new)
            }
            Some(Statement::Function(returns, name, parameters)) => {
                self.builder.at = name.start;
                let id = self.builder.declare_function(
                    name.of(self.text),
                    *returns,
                    parameters.iter().map(|p| p.ty),
                );
                let is_new = self.functions.insert(name.of(self.text), id).is_none();
                if name.of(self.text) == "main" {
                    self.builder.program.main = Some(id);
                    if !parameters.is_empty() || returns.is_pointer() {
                        return error(*name, "`main` takes no parameters, and returns no pointer");
                    }
                }
                self.check_declared(*name, is_new)
            }
            _ => Ok(()),
        }
    }

    /// Fails if the declaration just made is too large, or is not the first of its name.
    pub(super) fn check_declared(&mut self, name: Span, is_new: bool) -> ReadResult<()> {
        match self.builder.take_size_error() {
            Some(message) => error(name, message),
            None if is_new => Ok(()),
            None => error(name, format!("{} is declared twice", quoted(name.of(self.text)))),
        }
    }

    fn length(&self, declaration: &Declaration) -> ReadResult<Option<NonZeroU32>> {
        match declaration.length.map(|span| (span, span.of(self.text).parse::<NonZeroU32>())) {
            _ if declaration.ty == Type::VOID => error(declaration.name, "a variable cannot be `void`"),
            Some((span, Err(_))) => error(span, "the length of an array is at least 1, and fits in 32 bits"),
            length => Ok(length.and_then(|(_, length)| length.ok())),
        }
    }

    /// An invalid variable is still declared, as an `int`, so that its uses give no further errors.
    fn type_and_length(&self, declaration: &Declaration) -> (Type, Option<NonZeroU32>, ReadResult<()>) {
        match self.length(declaration) {
            Ok(length) => (declaration.ty, length, Ok(())),
            Err(error) => (Type::INT, None, Err(error)),
        }
    }

    pub(super) fn declare_local(&mut self, declaration: &Declaration, is_temporary: bool) -> ReadResult<()> {
        let name = declaration.name.of(self.text);
        let (ty, length, validity) = self.type_and_length(declaration);
        let local = self.builder.local(if is_temporary && length.is_none() { "" } else { name }, ty, length);
        let is_new = self.locals.insert(name, Operand::Local(local)).is_none();
        validity?;
        self.check_declared(declaration.name, is_new)
    }

    pub(super) fn initialise(
        &mut self,
        declaration: &Declaration,
        initial: Option<(Value, Option<Value>)>,
    ) -> ReadResult<()> {
        let (Some((value, offset)), Operand::Global(id)) =
            (initial, self.globals[declaration.name.of(self.text)])
        else {
            return Ok(());
        };
        let variable = self.builder.program.globals[id].variable;
        let is_pointer = variable.ty.is_pointer() && !variable.is_array();
        self.builder.program.globals[id].initial =
            match (self.value(value)?, self.value(offset.unwrap_or(Value::Zero))?) {
                (Operand::ZERO, Operand::ZERO) => Initial::Zero,
                (Operand::Constant(number), Operand::ZERO)
                    if variable.ty.is_integer() && !variable.is_array() =>
                {
                    Initial::Number(number)
                }
                (base @ (Operand::Text(_) | Operand::GlobalAddress(_)), Operand::Constant(offset))
                    if is_pointer =>
                {
                    Initial::Address(base, offset)
                }
                (Operand::Text(text), Operand::ZERO)
                    if variable.ty == Type::CHAR
                        && variable.is_array()
                        && self.builder.program.texts[text].len() as u64 <= variable.bytes() =>
                {
                    Initial::Bytes(self.builder.program.texts[text].clone())
                }
                _ => return error(declaration.name, "this initial value does not suit the variable"),
            };
        Ok(())
    }
}

impl<'a> Reader<'a> {
    /// The second pass over a line: gives a global its value, or adds to a function.
    pub(super) fn define(&mut self, line: &Line) -> ReadResult<()> {
        self.builder.at = line.span.start;
        match (&line.statement, self.current) {
            (Some(Statement::Global(declaration, initial)), current) if current.is_none() || self.is_bare => {
                self.initialise(declaration, *initial)
            }
            (Some(Statement::Function(_, name, parameters)), None) => {
                self.current = Some((self.functions[name.of(self.text)], line.span));
                match parameters.iter().find(|parameter| parameter.length.is_some()) {
                    Some(array) => error(array.name, "a parameter cannot be an array; make it a pointer"),
                    None => parameters.iter().try_for_each(|parameter| self.declare_local(parameter, false)),
                }
            }
            (_, None) => error(
                line.span,
                "this stands outside any function; begin one with a line like `function int main()`",
            ),
            (statement, Some((function, _))) => {
                if let Some(name) = line.label {
                    self.last_number = name.of(self.text).parse().ok().or(self.last_number);
                    self.place(name)?;
                }
                statement.as_ref().map_or(Ok(()), |statement| self.statement(statement, function, line.span))
            }
        }
    }

    fn statement(&mut self, statement: &Statement, function: FunctionId, span: Span) -> ReadResult<()> {
        let op = match statement {
            Statement::Global(..) | Statement::Function(..) => {
                return error(span, "the function before this has no `end`");
            }
            Statement::Locals { is_temporary, declarations } => {
                return declarations.iter().try_for_each(|local| self.declare_local(local, *is_temporary));
            }
            Statement::End => return self.finish(function, span),
            Statement::Assign(name, expression) => return self.assign(*name, expression),
            Statement::Call(name, count) => return self.call(*name, *count).map(drop),
            Statement::Param(value) => {
                // Quads before the call may change the variable, so its value is copied.
                let from = self.value(*value)?;
                self.builder.compute(self.builder.type_of(from), |to| Op::Copy { to, from });
                self.arguments.push((from, self.builder.body.len() - 1));
                return Ok(());
            }
            Statement::Store(place, value) => {
                let (address, ty) = self.address(place)?;
                Op::Store { address, value: self.value(*value)?, width: ty.width() }
            }
            Statement::Goto(name) => Op::Goto(self.label(*name).0),
            Statement::If(comparison, name) => {
                Op::If { test: self.test(comparison)?, then: self.label(*name).0 }
            }
            Statement::Return(None) => Op::Return(self.is_bare.then_some(Operand::ZERO)),
            Statement::Return(Some(value)) => {
                let value = self.value(*value)?;
                Op::Return(Some(
                    self.builder.narrowed(value, self.builder.program.functions[function].returns),
                ))
            }
            Statement::Fault(message) => Op::Fault(self.builder.text(&c_literal(message.of(self.text)))),
        };
        self.builder.emit(op);
        Ok(())
    }

    fn label(&mut self, name: Span) -> &mut (Label, Option<Span>) {
        self.labels.entry(name.of(self.text)).or_insert_with(|| (self.builder.label(), Some(name)))
    }

    fn place(&mut self, name: Span) -> ReadResult<()> {
        let (label, unplaced) = self.label(name);
        let label = *label;
        let is_new = unplaced.take().is_some();
        self.builder.place(label);
        self.check_declared(name, is_new)
    }

    fn finish(&mut self, function: FunctionId, span: Span) -> ReadResult<()> {
        // Backpatching leaves jumps to the number after the last quad, which is the function's end.
        let next: Option<String> = self.last_number.take().map(|last| last.saturating_add(1).to_string());
        if let Some(&(_, Some(jump))) = next.and_then(|next| self.labels.get(next.as_str())) {
            self.place(jump)?;
        }
        let missing = self.labels.drain().filter_map(|(_, (_, unplaced))| unplaced).min();
        let unused = self.arguments.drain(..).count();
        self.locals.clear();
        self.current = None;
        self.builder.finish_function(function);
        match missing {
            Some(name) => {
                error(name, format!("this function has no quad or label {}", quoted(name.of(self.text))))
            }
            None if unused > 0 => error(span, "this function has a `param` that no `call` takes"),
            None => Ok(()),
        }
    }
}
