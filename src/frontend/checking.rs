//! What the checkers share: recording an error and going on, and evaluating operands from left to right.
//!
//! The tree of a chain like `a * b + c - d` leans to the left, and can be a million deep. So a checker does
//! not recurse into a left operand. `Chains::open` walks down the left side and stacks the operators; the
//! checker evaluates `a`, and `Chains::next` then gives it `* b`, `+ c` and `- d`.

use super::tree::{Arena, ExprId, Leaves, Lists};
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
pub trait Expression: Leaves {
    type Operator;

    /// The operator and the operands, if this can be a part of a chain like `a * b + c - d`.
    fn as_link(&self) -> Option<(Self::Operator, ExprId, ExprId)>;

    /// Whether this can change a variable, given a test of whether an operand can.
    fn may_assign(&self, lists: &Lists<ExprId>, operand_may: impl FnMut(ExprId) -> bool) -> bool;
}

/// One operator of a chain. Its left operand is all that comes before it.
pub struct Link<Operator> {
    pub op: Operator,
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
        while let Some((op, left, right)) = tree.kind(id).as_link() {
            self.waiting.push(Link { op, right, span: tree.span(id) });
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
    /// The `value` of an operand, copied to a temporary if one of the `later` operands may change it.
    /// In `x + (x = 1)`, the first `x` is copied.
    #[inline(always)]
    pub fn snapshot_if_needed(&self, code: &mut Builder, value: Operand, later: &[ExprId]) -> Operand {
        /// With more nodes than this, one is assumed to assign.
        const MAX_SEARCHED: usize = 64;
        if !matches!(value, Operand::Local(_) | Operand::Global(_)) {
            return value;
        }
        let mut budget: usize = MAX_SEARCHED;
        if later.iter().any(|&id| self.may_assign(id, &mut budget)) { code.snapshot(value) } else { value }
    }

    #[inline(always)]
    fn may_assign(&self, id: ExprId, budget: &mut usize) -> bool {
        if *budget == 0 {
            return true;
        }
        *budget -= 1;
        !id.is_leaf() && self.node_may_assign(id, budget)
    }

    fn node_may_assign(&self, id: ExprId, budget: &mut usize) -> bool {
        self.exprs[id].kind.may_assign(&self.lists, |operand| self.may_assign(operand, budget))
    }
}
