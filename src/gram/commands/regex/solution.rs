//! All the automata of one pattern, and their JSON.

use serde_json::{Value, json};

use crate::generator::read::flex::written::SyntaxTree;
use crate::textbook::regex::alphabet::{Alphabet, show_set};
use crate::textbook::regex::dfa::{Construction, Dfa, Limit, START, StateId};
use crate::textbook::regex::direct::Positions;
use crate::textbook::regex::minimise::{Minimisation, minimise};
use crate::textbook::regex::subsets::subsets;
use crate::textbook::regex::thompson::{Edge, Nfa, thompson};

pub struct Solution<'a> {
    pub alphabet: &'a Alphabet,
    pub nfa: Nfa,
    pub positions: Positions,
    /// Whether the DFA comes from the positions, and not from the NFA.
    pub is_direct: bool,
    pub construction: Construction,
    pub minimisation: Minimisation,
}

/// Where the DFA and the minimal DFA are after a character, or with `None` at the start.
pub struct Visit {
    pub character: Option<char>,
    pub state: Option<StateId>,
    pub minimal_state: Option<StateId>,
}

impl<'a> Solution<'a> {
    pub fn new(tree: &SyntaxTree, alphabet: &'a Alphabet, is_direct: bool) -> Result<Solution<'a>, Limit> {
        let (nfa, positions) = (thompson(tree), Positions::new(tree));
        let construction = if is_direct { positions.dfa(alphabet)? } else { subsets(&nfa, alphabet)? };
        let minimisation: Minimisation = minimise(&construction.dfa);
        Ok(Solution { alphabet, nfa, positions, is_direct, construction, minimisation })
    }

    pub fn dfa(&self) -> &Dfa {
        &self.construction.dfa
    }

    pub fn minimal(&self) -> &Dfa {
        &self.minimisation.dfa
    }

    /// It ends early in the dead state.
    pub fn run(&self, text: &str) -> Vec<Visit> {
        let (mut state, mut minimal_state) = (Some(START), Some(START));
        let mut visits: Vec<Visit> = vec![Visit { character: None, state, minimal_state }];
        for character in text.chars() {
            let symbol = self.alphabet.symbol_of(character);
            state = symbol.and_then(|symbol| self.dfa().next(state, symbol));
            minimal_state = symbol.and_then(|symbol| self.minimal().next(minimal_state, symbol));
            visits.push(Visit { character: Some(character), state, minimal_state });
            if state.is_none() {
                break;
            }
        }
        visits
    }

    pub fn json(&self) -> Value {
        let mut transitions: Vec<Value> = Vec::new();
        for (from, edges) in self.nfa.edges.iter().enumerate() {
            transitions
                .extend(edges.iter().map(|edge| json!({ "from": from, "on": label(edge), "to": edge.to })));
        }
        let (states, accepting) = (self.nfa.edges.len(), [self.nfa.accepting()]);
        let mut whole = json!({
            "nfa": { "states": states, "start": 0, "accepting": accepting, "transitions": transitions },
            "dfa": self.dfa_json(self.dfa()),
            "minimal": self.dfa_json(self.minimal()),
        });
        whole["dfa"]["sets"] =
            self.dfa().states.iter().map(|state| (&state.name, json!(state.members))).collect();
        if self.is_direct {
            let numbered = self.positions.positions.iter().zip(1..);
            whole["followpos"] =
                numbered.map(|(at, number)| (format!("{number}"), json!(at.followpos))).collect();
        }
        whole
    }

    fn dfa_json(&self, dfa: &Dfa) -> Value {
        let mut transitions: Vec<Value> = Vec::new();
        for state in &dfa.states {
            for &(symbol, to) in &state.transitions {
                let on: String = self.alphabet.show(&[symbol]);
                transitions.push(json!({ "from": state.name, "on": on, "to": dfa.states[to].name }));
            }
        }
        let accepting: Value =
            dfa.states.iter().filter(|state| state.is_accepting).map(|state| state.name.as_str()).collect();
        let (states, start) = (dfa.states.len(), &dfa.states[START].name);
        json!({ "states": states, "start": start, "accepting": accepting, "transitions": transitions })
    }
}

pub fn label(edge: &Edge) -> String {
    edge.label.as_ref().map_or("ε".to_owned(), show_set)
}
