//! How `if` and loops become jumps.

use super::Reported;
use super::tree::{ExprId, StmtId};
use crate::tac::{Builder, Label, Op, Operand, Test};

#[derive(Clone, Copy, Debug)]
pub struct If {
    pub test: ExprId,
    pub then: StmtId,
    pub otherwise: Option<StmtId>,
}

/// Code that has labels.
pub trait Jumps {
    type Label: Copy;

    fn label(&mut self) -> Self::Label;
    fn place(&mut self, label: Self::Label);
    fn goto(&mut self, label: Self::Label);
}

/// These call the builder's own methods, which take priority over a trait's of the same name.
impl Jumps for Builder {
    type Label = Label;

    fn label(&mut self) -> Self::Label {
        Builder::label(self)
    }

    fn place(&mut self, label: Self::Label) {
        Builder::place(self, label);
    }

    fn goto(&mut self, label: Self::Label) {
        Builder::goto(self, label);
    }
}

/// Jumps to `label` if the test holds. After an error in the test both successors stay reachable, so that no false
/// warning about a missing `return` follows.
#[inline]
pub fn branch(code: &mut Builder, test: Result<Test, Reported>, label: Label) {
    match test {
        Ok(test) => code.branch(test, label),
        Err(Reported) => code.emit(Op::If { test: Test::is_true(Operand::ZERO), then: label }),
    }
}

pub type LabelOf<C> = <<C as ControlFlow>::Code as Jumps>::Label;

/// A checker gives the first four methods, and gets `if` and loops.
pub trait ControlFlow {
    type Code: Jumps;

    fn code(&mut self) -> &mut Self::Code;
    fn statement(&mut self, statement: StmtId);
    fn as_if(&self, statement: StmtId) -> Option<If>;
    /// Goes on if the test holds, and else jumps.
    fn jump_unless(&mut self, test: ExprId, label: LabelOf<Self>);

    /// An `if`, with all its `else if`s in a loop, as there may be very many.
    fn if_chain(&mut self, first: If) {
        let mut arm: Option<If> = Some(first);
        let mut end: Option<LabelOf<Self>> = None;
        while let Some(If { test, then, otherwise }) = arm.take() {
            let next = self.code().label();
            self.jump_unless(test, next);
            self.statement(then);
            if otherwise.is_some() {
                let end: LabelOf<Self> = *end.get_or_insert_with(|| self.code().label());
                self.code().goto(end);
            }
            self.code().place(next);
            if let Some(otherwise) = otherwise {
                arm = self.as_if(otherwise);
                if arm.is_none() {
                    self.statement(otherwise);
                }
            }
        }
        if let Some(end) = end {
            self.code().place(end);
        }
    }

    /// A loop. `pass` writes one pass of it, and is given the label that leaves it.
    fn repeat(&mut self, pass: impl FnOnce(&mut Self, LabelOf<Self>)) {
        let top = self.code().label();
        let end = self.code().label();
        self.code().place(top);
        pass(self, end);
        self.code().goto(top);
        self.code().place(end);
    }
}
