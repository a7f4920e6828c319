//! From the lines of a TAC file to a verified program.

mod expressions;

use std::num::NonZeroU32;

use lalrpop_util::ParseError;
use rustc_hash::FxHashMap;

use super::grammar::LinesParser;
use super::syntax::{Declaration, Line, Statement, Value};
use crate::source::{Diagnostic, Diagnostics, Source, Span, characters, escapes, list, quoted};
use crate::tac::{Builder, FunctionId, Initial, Label, Op, Operand, Program, Type, verify};

type Checked<T> = Result<T, Diagnostic>;

fn error<T>(span: Span, message: impl Into<String>) -> Checked<T> {
    Err(Diagnostic::error(span, message))
}

/// The program, which is only sound if no error was reported.
pub fn read(source: &Source, diagnostics: &mut Diagnostics) -> Program {
    let mut recovered = Vec::new();
    let text: String = format!("{}\n", source.text);
    let (lines, fatal) = LinesParser::new()
        .parse(&mut recovered, &text)
        .map_or_else(|error| (Vec::new(), Some(error)), |lines| (lines, None));
    diagnostics.extend(
        recovered
            .into_iter()
            .map(|recovery| recovery.error)
            .chain(fatal)
            .map(|error| syntax_error(&text, error)),
    );
    let mut reader: Reader<'_> = Reader { text: &text, ..Reader::default() };
    if !diagnostics.has_errors() {
        // Functions and globals may be used before the line that declares them.
        for step in [Reader::declare, Reader::define] {
            diagnostics.extend(lines.iter().filter_map(|line| step(&mut reader, line).err()));
        }
        diagnostics
            .extend(reader.current.map(|(_, span)| Diagnostic::error(span, "this function has no `end`")));
    }
    let program: Program = reader.builder.program;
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

fn syntax_error<T>(text: &str, error: ParseError<usize, T, &str>) -> Diagnostic {
    match error {
        ParseError::InvalidToken { location } => characters::unexpected(text, location),
        ParseError::UnrecognizedToken { token: (start, _, end), expected } => {
            let describe = |name: &String| {
                if name.contains(' ') { name.replace('"', "") } else { name.replace('"', "`") }
            };
            let found: String =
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
    /// Each label of this function, and its first use for as long as it has not been placed.
    labels: FxHashMap<&'a str, (Label, Option<Span>)>,
    /// The arguments that no call has taken yet, each with the quad that keeps its value.
    arguments: Vec<(Operand, usize)>,
    current: Option<(FunctionId, Span)>,
}

impl<'a> Reader<'a> {
    fn declare(&mut self, line: &Line) -> Checked<()> {
        match &line.statement {
            Some(Statement::Global(declaration, _)) => {
                let (name, (ty, length, fault)) = (declaration.name.of(self.text), self.shape(declaration));
                let is_new: bool = self
                    .globals
                    .insert(name, Operand::Global(self.builder.global(name, ty, length)))
                    .is_none();
                fault?;
                self.check_declared(declaration.name, is_new)
            }
            Some(Statement::Function(returns, name, parameters)) => {
                let id: FunctionId = self.builder.declare_function(
                    name.of(self.text),
                    *returns,
                    parameters.iter().map(|p| p.ty),
                );
                let is_new: bool = self.functions.insert(name.of(self.text), id).is_none();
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

    fn check_declared(&mut self, name: Span, is_new: bool) -> Checked<()> {
        match self.builder.take_size_error() {
            Some(message) => error(name, message),
            None if is_new => Ok(()),
            None => error(name, format!("{} is declared twice", quoted(name.of(self.text)))),
        }
    }

    fn length(&self, declaration: &Declaration) -> Checked<Option<NonZeroU32>> {
        match declaration.length.map(|span| (span, span.of(self.text).parse::<NonZeroU32>())) {
            _ if declaration.ty == Type::VOID => error(declaration.name, "a variable cannot be `void`"),
            Some((span, Err(_))) => error(span, "the length of an array is at least 1, and fits in 32 bits"),
            length => Ok(length.and_then(|(_, length)| length.ok())),
        }
    }

    /// A faulty variable is declared all the same, as an `int`, so that its uses are no further errors.
    fn shape(&self, declaration: &Declaration) -> (Type, Option<NonZeroU32>, Checked<()>) {
        match self.length(declaration) {
            Ok(length) => (declaration.ty, length, Ok(())),
            Err(error) => (Type::INT, None, Err(error)),
        }
    }

    fn declare_local(&mut self, declaration: &Declaration, is_temporary: bool) -> Checked<()> {
        let (name, (ty, length, fault)) = (declaration.name.of(self.text), self.shape(declaration));
        let local = self.builder.local(if is_temporary && length.is_none() { "" } else { name }, ty, length);
        let is_new: bool = self.locals.insert(name, Operand::Local(local)).is_none();
        fault?;
        self.check_declared(declaration.name, is_new)
    }

    fn define(&mut self, line: &Line) -> Checked<()> {
        self.builder.at = line.span.start;
        match (&line.statement, self.current) {
            (None, _) if line.label.is_none() => Ok(()),
            (Some(Statement::Global(declaration, initial)), None) => self.initialise(declaration, *initial),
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
                line.label.map_or(Ok(()), |name| self.place(name))?;
                statement.as_ref().map_or(Ok(()), |statement| self.statement(statement, function, line.span))
            }
        }
    }

    fn initialise(
        &mut self,
        declaration: &Declaration,
        initial: Option<(Value, Option<Value>)>,
    ) -> Checked<()> {
        let (Some((value, offset)), Operand::Global(id)) = (initial, self.variable(declaration.name)?) else {
            return Ok(());
        };
        let variable = self.builder.program.globals[id].variable;
        let is_pointer: bool = variable.ty.is_pointer() && !variable.is_array();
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

    fn label(&mut self, name: Span) -> &mut (Label, Option<Span>) {
        self.labels.entry(name.of(self.text)).or_insert_with(|| (self.builder.label(), Some(name)))
    }

    fn place(&mut self, name: Span) -> Checked<()> {
        let (label, unplaced) = self.label(name);
        let (label, is_new): (Label, bool) = (*label, unplaced.take().is_some());
        self.builder.place(label);
        self.check_declared(name, is_new)
    }

    fn statement(&mut self, statement: &Statement, function: FunctionId, span: Span) -> Checked<()> {
        let op: Op = match statement {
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
                // Quads before the call may change the variable, so its value is kept.
                let from: Operand = self.value(*value)?;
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
            Statement::Return(None) => Op::Return(None),
            Statement::Return(Some(value)) => {
                let value: Operand = self.value(*value)?;
                Op::Return(Some(
                    self.builder.narrowed(value, self.builder.program.functions[function].returns),
                ))
            }
            Statement::Fault(message) => Op::Fault(self.builder.text(&unescape(message.of(self.text)))),
        };
        self.builder.emit(op);
        Ok(())
    }

    fn finish(&mut self, function: FunctionId, span: Span) -> Checked<()> {
        let missing: Option<Span> = self.labels.drain().filter_map(|(_, (_, unplaced))| unplaced).min();
        let unused: usize = self.arguments.drain(..).count();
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

/// The bytes of a string or character in quotes, with C's escapes.
fn unescape(literal: &str) -> Vec<u8> {
    let mut rest: &[u8] = &literal.as_bytes()[1..literal.len() - 1];
    let mut bytes: Vec<u8> = Vec::new();
    while !rest.is_empty() {
        let (byte, length): (u8, usize) = escapes::c_character(rest);
        bytes.push(byte);
        rest = &rest[length..];
    }
    bytes
}
