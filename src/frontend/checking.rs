//! What the checkers share: recording an error and going on, and evaluating operands from left to right.
//!
//! The tree of a chain like `a * b + c - d` leans to the left, and can be a million deep. So a checker does
//! not recurse into a left operand. `Chains::open` walks down the left side and stacks the operators; the
//! checker evaluates `a`, and `Chains::next` then gives it `* b`, `+ c` and `- d`.

use super::tree::{Arena, ExprId, Node};
use crate::source::{Diagnostic, Diagnostics, Reported, Span};
use crate::tac::{Builder, Operand};

pub trait Reports {
    fn diagnostics(&mut self) -> &mut Diagnostics;

    /// Records an error or a warning that does not stop the check.
    fn report(&mut self, diagnostic: Diagnostic) {
        self.diagnostics().push(diagnostic);
    }

    /// Records an error that leaves an expression without a value.
    fn fail<T>(&mut self, error: Diagnostic) -> Result<T, Reported> {
        self.report(error);
        Err(Reported)
    }

    /// `fail`, for an error that is only a message.
    fn error<T>(&mut self, span: Span, message: impl Into<String>) -> Result<T, Reported> {
        self.fail(Diagnostic::error(span, message))
    }
}

/// What this file must know of a language's expressions.
pub trait Expression {
    type Operator;

    /// The operator and the operands, if this can be a part of a chain like `a * b + c - d`.
    fn as_link(&self) -> Option<(Self::Operator, ExprId, ExprId)>;

    /// Whether this node itself can change a variable.
    fn may_assign(&self) -> bool;
}

/// One operator of a chain. `left` is all that comes before it.
pub struct Link<Operator> {
    pub op: Operator,
    pub left: ExprId,
    pub right: ExprId,
    pub span: Span,
}

/// The operators that still wait for their operands. Chains inside an operand stack up on top, so that none
/// needs memory of its own.
pub struct Chains<E: Expression> {
    waiting: Vec<Link<E::Operator>>,
}

/// A chain that has been opened.
pub struct Chain {
    /// Its leftmost operand.
    pub first: ExprId,
    /// How many of the waiting operators belong to the chains around it.
    outer: usize,
}

impl<E: Expression> Chains<E> {
    pub fn new() -> Chains<E> {
        Chains { waiting: Vec::new() }
    }

    /// Goes down the left side of `id`, and notes the operators on the way.
    #[inline]
    pub fn open<S>(&mut self, tree: &Arena<'_, E, S>, mut id: ExprId) -> Chain {
        let outer = self.waiting.len();
        while let Some((op, left, right)) = tree.exprs[id].kind.as_link() {
            self.waiting.push(Link { op, left, right, span: tree.exprs[id].span });
            id = left;
        }
        Chain { first: id, outer }
    }

    /// A chain's operators from left to right. They must all be taken, even after an error.
    #[inline]
    pub fn next(&mut self, chain: &Chain) -> Option<Link<E::Operator>> {
        if self.waiting.len() > chain.outer { self.waiting.pop() } else { None }
    }
}

impl<E: Expression, S> Arena<'_, E, S> {
    /// The `value` of the operand `done`, copied to a temporary if a later operand, up to `last`, may change
    /// it. In `x + (x = 1)`, the first `x` is copied.
    #[inline]
    pub fn snapshot_if_needed(
        &self,
        code: &mut Builder,
        value: Operand,
        done: ExprId,
        last: ExprId,
    ) -> Operand {
        /// With more nodes than this, one is assumed to assign.
        const MAX_SEARCHED: usize = 64;
        if !matches!(value, Operand::Local(_) | Operand::Global(_)) {
            return value;
        }
        let later: &[Node<E>] = &self.exprs.raw[done.index() + 1..=last.index()];
        if later.len() > MAX_SEARCHED || later.iter().any(|node| node.kind.may_assign()) {
            code.snapshot(value)
        } else {
            value
        }
    }
}
