//! Values, and which of their types go together. nanoC itself has no conversions, so each of C's
//! gets a warning.

use super::Checker;
use crate::frontend::checking::Reports;
use crate::frontend::tree::ExprId;
use crate::languages::nanoc::tree::{Expr, Unary};
use crate::source::{Diagnostic, Reported, Span};
use crate::tac::{Operand, Type};

const VOID_POINTER: Type = Type::VOID.pointer_to();

/// The result of an expression.
#[derive(Clone, Copy)]
pub struct Value {
    pub operand: Operand,
    pub ty: Type,
    /// An `int` that was computed from `char`s alone, and so is accepted as either type.
    pub is_from_chars: bool,
}

impl Value {
    #[inline]
    pub fn new(operand: Operand, ty: Type) -> Value {
        Value { operand, ty, is_from_chars: false }
    }

    #[inline]
    pub fn is_char(self) -> bool {
        self.ty == Type::CHAR || self.is_from_chars
    }

    fn is_zero(self) -> bool {
        self.ty.is_integer() && self.operand == Operand::ZERO
    }
}

impl Checker<'_, '_> {
    /// The value of the expression `id` as a `ty`, for assigning, passing or returning it.
    #[inline(always)]
    pub(super) fn convert(&mut self, value: Value, ty: Type, id: ExprId) -> Result<Operand, Reported> {
        if value.ty == ty { Ok(value.operand) } else { self.change_type(value, ty, id) }
    }

    fn change_type(&mut self, value: Value, ty: Type, id: ExprId) -> Result<Operand, Reported> {
        let span: Span = self.span(id);
        // No pointer becomes a number, not even where `agrees` would take the number for a null pointer.
        if ty.is_integer() && value.ty.is_pointer() {
            return self.fail(self.mismatch(value, ty, id));
        }
        let agrees = self.agrees(value, Value::new(Operand::ZERO, ty), span);
        if !agrees && ty.is_pointer() {
            return self.fail(self.mismatch(value, ty, id));
        }
        if ty == Type::CHAR {
            self.lints.narrowing(value.operand, span);
        }
        Ok(self.code.narrowed(value.operand, ty))
    }

    /// Whether the types of two values can be used together. Warns if only C allows it.
    pub(super) fn agrees(&mut self, a: Value, b: Value, span: Span) -> bool {
        if a.ty == b.ty || (a.is_char() && b.is_char()) {
            return true;
        }
        if a.ty == Type::VOID || b.ty == Type::VOID {
            return false;
        }
        if !a.ty.is_pointer() && !b.ty.is_pointer() {
            let help = "nanoC converts nothing: use one type on both sides";
            self.tolerate(span, "`int` and `char` are mixed", help);
        } else if a.ty.is_pointer() && b.ty.is_pointer() && (a.ty == VOID_POINTER || b.ty == VOID_POINTER) {
            let message = format!("conversion between `{}` and `{}`", a.ty, b.ty);
            self.tolerate(span, message, "nanoC converts nothing: use one pointer type");
        } else if a.is_zero() || b.is_zero() {
            let help = "nanoC has no null pointer: keep a flag beside the pointer";
            self.tolerate(span, "`0` is used as a pointer", help);
        } else {
            return false;
        }
        true
    }

    /// The type that two values have in common.
    pub(super) fn common(&mut self, a: Value, b: Value, span: Span) -> Result<Type, Reported> {
        if !self.agrees(a, b, span) {
            let message = format!("a value of type `{}` cannot be mixed with one of type `{}`", a.ty, b.ty);
            return self.error(span, message);
        }
        Ok(match (a.ty, b.ty) {
            (a, b) if a == b => a,
            (a, b) if a.is_integer() && b.is_integer() => Type::INT,
            (a, b) if b.is_integer() || a == VOID_POINTER => a,
            (_, b) => b,
        })
    }

    /// The error for a value that cannot become a `ty`, with the usual fix if that would compile.
    #[cold]
    fn mismatch(&self, value: Value, ty: Type, id: ExprId) -> Diagnostic {
        let message = format!("expected a value of type `{ty}`, found one of type `{}`", value.ty);
        let error = Diagnostic::error(self.span(id), message);
        let written: Expr = self.tree.kind(self.bare(id));
        let is_place = matches!(written, Expr::Name | Expr::Index(..) | Expr::Unary(Unary::Dereference, _));
        let help: &str = match (ty.pointee(), value.ty.pointee()) {
            (Some(Type::CHAR), _) if value.ty == Type::CHAR && !is_place => "a string goes in double quotes",
            (Some(Type::CHAR), _)
                if value.ty == Type::CHAR && matches!(written, Expr::Name | Expr::Index(..)) =>
            {
                "for an address, write `&`; to print one character, put it and a `'\\0'` into an array"
            }
            (Some(Type::CHAR), _) if value.ty == Type::INT => {
                "a string goes in double quotes; a number is printed by `printInt`"
            }
            (Some(_), _) if value.operand.constant().is_some() => {
                "a constant has no address; use that of a variable, as in `&n`"
            }
            (Some(wanted), _) if wanted == value.ty => match written {
                Expr::Unary(Unary::Dereference, _) => "to use the pointer itself, leave out the `*`",
                Expr::Name | Expr::Index(..) => "to take the address, write `&` before it",
                _ => "only a variable has an address; store this value in one first",
            },
            (_, Some(given)) if given == ty => match written {
                Expr::Text => "a single character goes in single quotes",
                Expr::Unary(Unary::AddressOf, _) => "to use the value itself, leave out the `&`",
                Expr::Binary(..) | Expr::Conditional(..) | Expr::Assign(..) => {
                    "to take what it points to, write `*( )` around it"
                }
                _ => "to take what it points to, write `*` before it",
            },
            _ => return error,
        };
        error.help(help)
    }
}
