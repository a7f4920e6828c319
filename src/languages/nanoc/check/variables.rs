//! Declarations of variables and arrays, with their initialisers.

use std::num::NonZeroU32;

use super::{Checker, Meaning};
use crate::frontend::control::ControlFlow;
use crate::frontend::tree::ExprId;
use crate::frontend::{Reported, Reports};
use crate::languages::nanoc::tree::{Declaration, Definition, Expr, Shape};
use crate::source::{Diagnostic, Span, quoted};
use crate::tac::{
    Address, Arithmetic, Builder, Initial, LocalId, Op, Operand, Relation, Test, Type, Variable, Width,
};

impl Checker<'_, '_> {
    pub(super) fn declaration(&mut self, declaration: &Declaration, is_global: bool) {
        self.code.at = declaration.name.start;
        let length: Result<Option<NonZeroU32>, Reported> = match (&declaration.shape, declaration.definition)
        {
            (Shape::Function(parameters), _) => return self.function(declaration, parameters),
            (_, Definition::Body(_)) => self.fail(
                Diagnostic::error(declaration.name, "only a function can have a body")
                    .help("add a list of parameters, such as `()`"),
            ),
            _ if declaration.ty == Type::VOID => self.error(
                declaration.name,
                format!("the variable {} cannot be `void`", quoted(declaration.name.of(self.tree.text))),
            ),
            (Shape::Array(size), _) => self.array_length(*size).map(Some),
            (Shape::Scalar, _) => Ok(None),
        };
        match length {
            Ok(length) => self.variable(declaration, length, is_global),
            Err(Reported) => self.declare(declaration.name, Meaning::Broken),
        }
    }

    fn array_length(&mut self, size: Span) -> Result<NonZeroU32, Reported> {
        let text: &str = size.of(self.tree.text);
        let digits = text.bytes().rev().take_while(u8::is_ascii_digit).count();
        let length: i32 = self.integer(Span::new(size.end() - digits, size.end()), text.starts_with('-'))?;
        match NonZeroU32::new(length.max(0) as u32) {
            Some(length) => Ok(length),
            None => self.error(size, "the size of an array must be at least 1"),
        }
    }

    pub(super) fn parameter(&mut self, name: Span, ty: Type) {
        let local: LocalId = self.code.local(name.of(self.tree.text), ty, None);
        self.declare(name, Meaning::Variable(Operand::Local(local), ty));
        self.tables.add_variable(name.of(self.tree.text), self.code.locals[local], || None);
    }

    fn variable(
        &mut self,
        &Declaration { ty, name: span, definition, .. }: &Declaration,
        length: Option<NonZeroU32>,
        is_global: bool,
    ) {
        let name: &str = span.of(self.tree.text);
        let variable: Operand = self.code.variable(name, ty, length, is_global);
        let address: Operand = variable.address();
        if let Some(message) = self.code.take_size_error() {
            self.report(Diagnostic::error(span, message));
        }
        self.declare(
            span,
            if length.is_some() { Meaning::Array(address, ty) } else { Meaning::Variable(variable, ty) },
        );
        let position = self.code.body.len();
        // The symbol table shows an initialiser only if it is a constant that is used.
        let shown: Option<Span> = match (definition, length) {
            (Definition::Initializer(value), Some(length)) => {
                self.initialise_array(address, ty, length, value).then(|| self.span(value))
            }
            (Definition::Initializer(value), None) => {
                self.initialise(variable, ty, value).unwrap_or(false).then(|| self.span(value))
            }
            _ => None,
        };
        if let Operand::Local(local) = variable {
            self.mistakes.local(&self.code, local, span, position);
        }
        let initial = || {
            shown.map(|span| span.of(self.tree.text).lines().map(str::trim).collect::<Vec<&str>>().join(" "))
        };
        self.tables.add_variable(name, Variable { name: span, ty, length }, initial);
    }

    /// Returns whether the value is a constant.
    fn initialise(&mut self, variable: Operand, ty: Type, initialiser: ExprId) -> Result<bool, Reported> {
        let value: Result<Operand, Reported> =
            self.value(initialiser).and_then(|value| self.convert(value, ty, self.span(initialiser)));
        let Operand::Global(global) = variable else {
            self.code.assign(variable, value?);
            return Ok(matches!(value?, Operand::Constant(_) | Operand::Text(_)));
        };
        // A global's initialiser has been compiled like any other, and its quads are evaluated here.
        let initial: Result<Option<Initial>, Reported> = value.map(|value| self.evaluate(value));
        self.code.discard_function();
        let Some(initial) = initial? else {
            let error = Diagnostic::error(
                self.span(initialiser),
                "the initialiser of a global must be a constant expression or a string",
            );
            return self.fail(
                error
                    .label("this uses a variable or a call, or divides by zero")
                    .help("assign the value at the start of `main`"),
            );
        };
        self.code.program.globals[global].initial = initial;
        Ok(true)
    }

    /// Returns whether the initialiser is used.
    fn initialise_array(
        &mut self,
        array: Operand,
        element: Type,
        length: NonZeroU32,
        initialiser: ExprId,
    ) -> bool {
        let span = self.span(initialiser);
        if element != Type::CHAR || !matches!(self.tree.exprs[initialiser].kind, Expr::Text) {
            self.report(
                Diagnostic::warning(span, "the initialiser of an array is ignored")
                    .help("assign each element: `a[0] = 1; a[1] = 2;`"),
            );
            return false;
        }
        let mut bytes: Vec<u8> = self.literal_bytes(initialiser);
        let cut = if bytes.len() > length.get() as usize { ", and this one is too short for it" } else { "" };
        self.tolerate(
            span,
            format!("an array cannot be initialised with a string{cut}"),
            "use a pointer: `char *s = \"text\";`",
        );
        bytes.truncate(length.get() as usize);
        match array {
            Operand::GlobalAddress(global) => {
                self.code.program.globals[global].initial = Initial::Bytes(bytes);
            }
            _ => {
                let text = Operand::Text(self.code.text(&bytes));
                self.fill(array, 0..bytes.len() as i32, Some(text));
                self.fill(array, bytes.len() as i32..length.get() as i32, None);
            }
        }
        true
    }

    /// A loop that sets these elements to those of `text`, or to zero.
    fn fill(&mut self, array: Operand, range: std::ops::Range<i32>, text: Option<Operand>) {
        let counter: LocalId = self.code.temporary(Type::INT);
        let offset = Operand::Local(counter);
        self.code.assign(offset, Operand::Constant(range.start));
        self.repeat(|checker, end| {
            let code: &mut Builder = &mut checker.code;
            code.branch(Test::new(offset, Relation::GreaterOrEqual, Operand::Constant(range.end)), end);
            let value: Operand =
                text.map_or(Operand::ZERO, |base| code.load(Address { base, offset }, Type::CHAR));
            code.emit(Op::Store { address: Address { base: array, offset }, value, width: Width::Char });
            code.emit(Op::Binary {
                to: counter,
                op: Arithmetic::Add,
                left: offset,
                right: Operand::Constant(1),
            });
        });
    }
}
