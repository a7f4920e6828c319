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
            let (kept, next): (usize, ConditionId) = match switch {
                Switch::Begin(to) => (self.depth() - 1, to),
                Switch::Reset(to) => (0, to),
                Switch::Push(to) => (self.depth(), to),
                Switch::Pop => {
                    self.depth().checked_sub(2).map_or((0, INITIAL), |below| (below, self.0[below]))
                }
            };
            self.0.truncate(kept);
            self.0.push(next);
        }
        self
    }
}
