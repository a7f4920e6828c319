//! A scanner's stack of start conditions.

use crate::generator::model::scanner::{ConditionId, INITIAL, Switch};

/// The current start condition, on top of those that were pushed. It is never empty.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Conditions(Vec<ConditionId>);

impl Conditions {
    pub fn initial() -> Conditions {
        Conditions(vec![INITIAL])
    }

    pub fn current(&self) -> ConditionId {
        self.0[self.0.len() - 1]
    }

    pub fn depth(&self) -> usize {
        self.0.len()
    }

    /// The stack after an action's switches. Popping the last condition leaves `INITIAL`.
    pub fn after(mut self, switches: &[Switch]) -> Conditions {
        for &switch in switches {
            let (kept, next) = match switch {
                Switch::Begin(to) => (self.0.len() - 1, Some(to)),
                Switch::Reset(to) => (0, Some(to)),
                Switch::Push(to) => (self.0.len(), Some(to)),
                Switch::Pop => (self.0.len() - 1, (self.0.len() == 1).then_some(INITIAL)),
            };
            self.0.truncate(kept);
            self.0.extend(next);
        }
        self
    }
}
