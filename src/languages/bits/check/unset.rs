//! Finds reads of a variable that no earlier statement can have set.
//!
//! The checker tells of each read and each assignment in the order of the text. In a loop, a later statement
//! can set a variable for the next iteration. So a read that the first iteration can skip, under an `if` or
//! in an inner loop, is judged only at the end of the outermost loop.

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
        if self.may_be_set[variable] {
            return;
        }
        if self.depth_in_loop > 1 {
            self.deferred.push((variable, span));
        } else {
            self.bad_reads.push((variable, span));
            // It is reported once.
            self.set(variable);
        }
    }

    pub fn enter_loop(&mut self) {
        self.depth_in_loop += 1;
    }

    pub fn enter_if(&mut self) {
        if self.depth_in_loop > 0 {
            self.depth_in_loop += 1;
        }
    }

    /// The loop or the `if` ends.
    pub fn leave(&mut self) {
        self.depth_in_loop = self.depth_in_loop.saturating_sub(1);
        if self.depth_in_loop == 0 {
            for (variable, span) in std::mem::take(&mut self.deferred) {
                self.read(variable, span);
            }
        }
    }

    /// The current point in the history, for `hide_since`.
    pub fn mark(&self) -> usize {
        self.history.len()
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
