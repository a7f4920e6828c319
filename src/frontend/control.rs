//! What the languages' `if` statements and loops have in common. Each checker writes its own jumps.

use super::tree::{ExprId, StmtId};
use crate::source::Reported;
use crate::tac::{Builder, Label, Op, Operand, Test};

#[derive(Clone, Copy, Debug)]
pub struct If {
    pub test: ExprId,
    pub then: StmtId,
    pub otherwise: Option<StmtId>,
}

/// What the lints must know of a language's statements.
pub trait Statement {
    fn form(&self) -> Form;
}

pub enum Form {
    /// A lone `;`.
    Empty,
    If(If),
    /// With its body.
    Loop(StmtId),
    Other,
}

/// Jumps to `label` if the test holds. After an error in the test both successors stay reachable, so that no
/// false warning about a missing `return` follows.
#[inline]
pub fn branch(code: &mut Builder, test: Result<Test, Reported>, label: Label) {
    match test {
        Ok(test) => code.branch(test, label),
        Err(Reported) => code.emit(Op::If { test: Test::is_true(Operand::ZERO), then: label }),
    }
}
