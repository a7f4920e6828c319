//! What grammars/tac.lalrpop builds: lines, with their names not yet looked up.

use crate::source::Span;
use crate::tac::{Arithmetic, Relation, Type};

/// By its name in tac.l.
#[derive(Clone, Copy, Debug)]
pub struct Token(pub &'static str);

pub struct Line {
    pub span: Span,
    /// A quad's number, or a name before a colon.
    pub label: Option<Span>,
    pub statement: Option<Statement>,
}

pub enum Statement {
    /// With its initial value, and an offset that is added to that.
    Global(Declaration, Option<(Value, Option<Value>)>),
    /// The result type, the name and the parameters.
    Function(Type, Span, Vec<Declaration>),
    Locals {
        is_temporary: bool,
        declarations: Vec<Declaration>,
    },
    End,
    Assign(Span, Expression),
    Store(Place, Value),
    Goto(Span),
    If(Comparison, Span),
    Param(Value),
    Call(Span, Span),
    Return(Option<Value>),
    Fault(Span),
}

#[derive(Clone, Copy)]
pub struct Declaration {
    pub ty: Type,
    pub name: Span,
    pub length: Option<Span>,
}

#[derive(Clone, Copy)]
pub enum Value {
    Name(Span),
    AddressOf(Span),
    Number(Span),
    Character(Span),
    Text(Span),
    Zero,
    /// `~x` is `x ^ -1`.
    AllOnes,
}

pub struct Place {
    pub cast: Option<Type>,
    pub base: Value,
    pub offset: Value,
}

pub struct Comparison(pub Value, pub Relation, pub Value);

pub enum Expression {
    Value(Value),
    Negate(Value),
    Binary(Value, Arithmetic, Value),
    /// `value * factor >> shift`.
    Scale(Value, Value, Span),
    /// With no values, it gives 1 or 0.
    Select(Comparison, Option<(Value, Value)>),
    Load(Place),
    /// The function and the number of arguments.
    Call(Span, Span),
}
