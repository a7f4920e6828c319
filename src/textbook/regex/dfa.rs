//! A DFA whose states are sets, and the record of how it was built.

use index_vec::{IndexVec, define_index_type};
use rustc_hash::FxHashMap;

use super::alphabet::SymbolId;

define_index_type! { pub struct StateId = u32; }

pub const START: StateId = StateId::from_raw_unchecked(0);

/// A DFA can be exponentially larger than its pattern.
pub const MAX_STATES: usize = 2000;
/// Of the members of all the sets that a construction writes down.
const MAX_MEMBERS: usize = 2_000_000;

/// The limit that a construction would pass, in words.
#[derive(Debug)]
pub struct Limit(pub &'static str);

pub const TOO_MANY_STATES: Limit = Limit("2,000 states");

pub struct State {
    pub name: String,
    /// What it stands for, in order: states of the NFA, positions, or states of a larger DFA.
    pub members: Vec<usize>,
    pub is_accepting: bool,
    /// In the order of their symbols. Any other symbol leads to the dead state.
    pub transitions: Vec<(SymbolId, StateId)>,
}

/// The dead state is left out. Every other can reach one that accepts, as every part of a pattern matches a text.
#[derive(Default)]
pub struct Dfa {
    pub states: IndexVec<StateId, State>,
}

impl Dfa {
    /// `None` is the dead state.
    pub fn next(&self, state: Option<StateId>, symbol: SymbolId) -> Option<StateId> {
        let transitions: &[(SymbolId, StateId)] = &self.states[state?].transitions;
        let at: usize = transitions.binary_search_by_key(&symbol, |&(symbol, _)| symbol).ok()?;
        Some(transitions[at].1)
    }

    pub fn accepts(&self, state: Option<StateId>) -> bool {
        state.is_some_and(|state| self.states[state].is_accepting)
    }

    pub fn name(&self, state: Option<StateId>) -> &str {
        state.map_or("∅", |state| &self.states[state].name)
    }
}

/// How one entry of the table was found.
pub struct Step {
    pub from: StateId,
    pub symbol: SymbolId,
    /// The set from which the target was made: `move(T, a)`, or the positions that hold the symbol.
    pub through: Vec<usize>,
    pub to: StateId,
    pub is_new: bool,
}

/// The book's `Dstates` and `Dtran`, which both constructions fill in.
#[derive(Default)]
pub struct Construction {
    pub dfa: Dfa,
    pub steps: Vec<Step>,
    /// A state accepts if it has this member.
    accepting_member: usize,
    known: FxHashMap<Vec<usize>, StateId>,
    members_written: usize,
}

impl Construction {
    pub fn new(start: Vec<usize>, accepting_member: usize) -> Construction {
        let mut construction = Construction { accepting_member, ..Construction::default() };
        construction.add_state(start);
        construction
    }

    fn add_state(&mut self, members: Vec<usize>) -> StateId {
        let id: StateId = self.dfa.states.next_idx();
        self.known.insert(members.clone(), id);
        let is_accepting: bool = members.contains(&self.accepting_member);
        self.dfa.states.push(State {
            name: letters(id.index()),
            members,
            is_accepting,
            transitions: Vec::new(),
        })
    }

    /// Sets `Dtran[from, symbol]` to the state for `target`, which is added if there is none yet.
    pub fn add_transition(
        &mut self,
        (from, symbol): (StateId, SymbolId),
        through: Vec<usize>,
        target: Vec<usize>,
    ) -> Result<(), Limit> {
        self.members_written += through.len() + target.len();
        let known: Option<StateId> = self.known.get(&target).copied();
        let to: StateId = known.unwrap_or_else(|| self.add_state(target));
        self.dfa.states[from].transitions.push((symbol, to));
        self.steps.push(Step { from, symbol, through, to, is_new: known.is_none() });
        if self.dfa.states.len() > MAX_STATES {
            return Err(TOO_MANY_STATES);
        }
        if self.members_written > MAX_MEMBERS {
            return Err(Limit("2,000,000 members in its sets"));
        }
        Ok(())
    }
}

/// `A` to `Z`, and then `AA`.
fn letters(number: usize) -> String {
    let last = char::from(b'A' + (number % 26) as u8);
    if number < 26 { last.to_string() } else { format!("{}{last}", letters(number / 26 - 1)) }
}
