//! What a parser does in one state.

use super::automaton::{Reduction, StateId};
use crate::generator::model::grammar::{ProductionId, RuleId, TokenId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Error,
    Shift(StateId),
    Reduce(ProductionId),
    Accept,
}

impl Action {
    /// To shift into the final state is to accept.
    pub(super) fn shift(target: StateId, final_state: StateId) -> Action {
        if target == final_state { Action::Accept } else { Action::Shift(target) }
    }
}

/// What one state does. No token is in it twice, and one that is not in it is an error.
#[derive(Clone, Debug, Default)]
pub(super) struct Row {
    /// This and `gotos` are in the order of their symbols.
    pub shifts: Vec<(TokenId, StateId)>,
    /// Each with the look-aheads on which it is made. One that has lost them all is left out.
    pub reductions: Vec<Reduction>,
    pub gotos: Vec<(RuleId, StateId)>,
}
