//! LALR(1) look-aheads: DeRemer and Pennello, "Efficient Computation of LALR(1) Look-Ahead Sets"
//! (1982). The two relations are closed with a work list instead of their digraph traversal.

use rustc_hash::FxHashMap;

use super::{Automaton, Numbering, StateId};
use crate::generator::grammar::{Grammar, ProductionId, RuleId, Symbol};
use crate::generator::sets::{TokenSet, propagate};
use crate::source::Diagnostic;

pub fn lalr(grammar: &Grammar, numbering: Numbering) -> Result<Automaton, Diagnostic> {
    let mut automaton: Automaton = Automaton::lr0(grammar, numbering)?;
    // Everything is computed for each transition on a rule.
    let gotos: Vec<(StateId, RuleId, StateId)> = automaton
        .states
        .iter_enumerated()
        .flat_map(|(from, state)| {
            state.transitions.iter().filter_map(move |&(symbol, to)| Some((from, symbol.rule()?, to)))
        })
        .collect();
    let number: FxHashMap<(StateId, RuleId), usize> =
        gotos.iter().enumerate().map(|(number, &(from, rule, _))| ((from, rule), number)).collect();

    // What can be read next, directly or past rules that can be empty.
    let mut follows: Vec<TokenSet> = vec![TokenSet::empty(grammar); gotos.len()];
    let mut reads: Vec<Vec<usize>> = vec![Vec::new(); gotos.len()];
    for (goto, &(_, _, to)) in gotos.iter().enumerate() {
        for &(symbol, _) in &automaton.states[to].transitions {
            match symbol {
                Symbol::Token(token) => follows[goto].insert(token),
                Symbol::Rule(rule) if grammar.is_nullable(symbol) => reads[number[&(to, rule)]].push(goto),
                Symbol::Rule(_) => {}
            }
        }
    }
    propagate(&mut follows, &reads);

    // What follows a rule also follows the rules that can end its productions.
    let mut includes: Vec<Vec<usize>> = vec![Vec::new(); gotos.len()];
    let mut lookbacks: Vec<(StateId, ProductionId, usize)> = Vec::new();
    for (goto, &(from, rule, _)) in gotos.iter().enumerate() {
        for production in grammar.useful_productions(rule) {
            let symbols: &[Symbol] = &grammar.productions[production].symbols;
            let last_solid: usize =
                symbols.iter().rposition(|&symbol| !grammar.is_nullable(symbol)).unwrap_or(0);
            let mut state: StateId = from;
            for (at, &symbol) in symbols.iter().enumerate() {
                if let Some(inner) = symbol.rule().filter(|_| at >= last_solid) {
                    includes[goto].push(number[&(state, inner)]);
                }
                state = automaton.goto(state, symbol).expect("a state has a path for each of its items");
            }
            lookbacks.push((state, production, goto));
        }
    }
    propagate(&mut follows, &includes);

    for (state, production, goto) in lookbacks {
        let reductions: &mut [(ProductionId, TokenSet)] = &mut automaton.states[state].reductions;
        let at: usize = reductions.partition_point(|(other, _)| *other < production);
        reductions[at].1.absorb(&follows[goto]);
    }
    Ok(automaton)
}
