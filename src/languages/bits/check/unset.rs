//! Finds reads of a variable that no earlier statement can have set.
//!
//! In a loop, a later statement can set a variable for the next pass. So a read that the first pass can
//! skip, under an `if` or in an inner loop, is judged only at the end of the outermost loop.

use index_vec::IndexVec;

use crate::languages::bits::course_code::VariableId;
use crate::source::Span;

#[derive(Default)]
pub struct Unset {
    may_be_set: IndexVec<VariableId, bool>,
    /// The variables in the order in which they were first set.
    history: Vec<VariableId>,
    /// How many bodies are open, counting from that of the outermost loop.
    depth_in_loop: usize,
    /// The reads that are judged when the outermost loop ends.
    deferred: Vec<(VariableId, Span)>,
    pub bad_reads: Vec<(VariableId, Span)>,
}

impl Unset {
    /// Adds the variable with the next `VariableId`.
    pub fn declare(&mut self) {
        self.may_be_set.push(false);
    }

    pub fn set(&mut self, variable: VariableId) {
        if !self.may_be_set[variable] {
            self.may_be_set[variable] = true;
            self.history.push(variable);
        }
    }

    pub fn read(&mut self, variable: VariableId, span: Span) {
        match (self.may_be_set[variable], self.depth_in_loop) {
            (true, _) => {}
            (false, 0 | 1) => {
                self.bad_reads.push((variable, span));
                // It is reported once.
                self.set(variable);
            }
            (false, _) => self.deferred.push((variable, span)),
        }
    }

    /// A body begins, of a loop or of an `if`.
    pub fn enter(&mut self, is_loop: bool) {
        self.depth_in_loop += usize::from(is_loop || self.depth_in_loop > 0);
    }

    /// The current point in the history, for `hide_since`.
    pub fn mark(&self) -> usize {
        self.history.len()
    }

    /// The body ends.
    pub fn leave(&mut self) {
        self.depth_in_loop = self.depth_in_loop.saturating_sub(1);
        if self.depth_in_loop == 0 {
            for (variable, span) in std::mem::take(&mut self.deferred) {
                self.read(variable, span);
            }
        }
    }

    /// Forgets what one arm of an `if` has set, while the other is checked. Returns those variables.
    pub fn hide_since(&mut self, mark: usize) -> Vec<VariableId> {
        let hidden: Vec<VariableId> = self.history.split_off(mark);
        for &variable in &hidden {
            self.may_be_set[variable] = false;
        }
        hidden
    }
}
