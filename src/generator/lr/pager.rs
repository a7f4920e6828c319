//! lrtable's automaton for a grmtools file: Pager, "A Practical General Method for Constructing LR(k)
//! Parsers" (1977). It merges LR(1) states only where that adds no conflict.
//!
//! After `a c` and after `b c` a parser may have the same items, `A → c •` and `B → c •`, with their look-aheads
//! exchanged. LALR(1) merges the two states and gets a conflict. Pager's test keeps them apart.
//!
//! lrtable's time and memory grow with states × symbols. So a large grammar gets LALR(1) instead, or IELR(1) if
//! merging has given it a reduce/reduce conflict.

use std::collections::HashMap;

use cfgrammar::yacc::YaccGrammar;
use index_vec::{IndexVec, index_vec};
use lrtable::{Minimiser, StIdx, StateGraph, StateTable};

use super::{Automaton, Numbering, START, State, StateId, Table, ielr, lalr};
use crate::generator::model::grammar::{END, Grammar, ProductionId, Symbol, TokenId};
use crate::generator::model::sets::TokenSet;
use crate::generator::read::grmtools::{model_token, parse_yacc};
use crate::source::Diagnostic;

/// The most LR(0) states × symbols of a grammar that is given to lrtable.
const MAX_CELLS: usize = 1_000_000;

fn is_large(grammar: &Grammar, cores: &Automaton) -> bool {
    cores.states.len().saturating_mul(grammar.tokens.len() + grammar.rules.len()) > MAX_CELLS
}

/// A grammar file as the grmtools libraries see it.
pub struct Lrtable {
    pub grammar: YaccGrammar<u32>,
    pub graph: StateGraph<u32>,
    pub table: StateTable<u32>,
    /// The model's token for each of cfgrammar's, where it has one.
    pub tokens: Vec<Option<TokenId>>,
}

impl Lrtable {
    /// `None` if the grammar is too large, or if lrtable refuses it, as it does when the start rule derives
    /// itself.
    pub fn build(text: &str, model: &Grammar) -> Option<Lrtable> {
        if is_large(model, &Automaton::lr0(model, Numbering::Bison).ok()?) {
            return None;
        }
        Lrtable::of_small(text, model)
    }

    fn of_small(text: &str, model: &Grammar) -> Option<Lrtable> {
        let grammar = YaccGrammar::new_from_ast_with_validity_info(&parse_yacc(text).ok()?).ok()?;
        let (graph, table) = lrtable::from_yacc(&grammar, Minimiser::Pager).ok()?;
        let tokens =
            grammar.iter_tidxs().map(|token| model_token(model, grammar.token_name(token))).collect();
        Some(Lrtable { grammar, graph, table, tokens })
    }

    /// Walks lrtable's graph beside the LR(0) automaton, which supplies the kernels, the state
    /// after `$end`, and a numbering that is the same on every run.
    fn automaton(&self, model: &Grammar, cores: &Automaton) -> Automaton {
        // cfgrammar's symbol for each of the model's, and the model's production for each that the file spells out.
        let mut symbols: HashMap<Symbol, cfgrammar::Symbol<u32>> = HashMap::new();
        let mut productions: HashMap<cfgrammar::PIdx<u32>, ProductionId> = HashMap::new();
        for theirs in self.grammar.iter_tidxs() {
            if let Some(ours) = self.tokens[usize::from(theirs)] {
                symbols.insert(Symbol::Token(ours), cfgrammar::Symbol::Token(theirs));
            }
        }
        for theirs in self.grammar.iter_rules() {
            if let Some(ours) = model.rules.position(|rule| rule.name == self.grammar.rule_name_str(theirs)) {
                symbols.insert(Symbol::Rule(ours), cfgrammar::Symbol::Rule(theirs));
                let their_productions = self.grammar.rule_to_prods(theirs).iter().copied();
                productions.extend(their_productions.zip(model.rules[ours].productions.iter().copied()));
            }
        }
        // A state of the result is a pair of an LR(0) state and one of lrtable's, which has none after `$end`.
        let mut pairs: IndexVec<StateId, (StateId, Option<StIdx<u32>>)> =
            index_vec![(START, Some(self.graph.start_state()))];
        let mut known: HashMap<(StateId, Option<StIdx<u32>>), StateId> = HashMap::new();
        let mut states: IndexVec<StateId, State> = IndexVec::new();
        while let Some(&(core, theirs)) = pairs.get(states.next_idx()) {
            let mut state = cores.states[core].clone();
            for (symbol, target) in &mut state.transitions {
                let edge: Option<StIdx<u32>> = match theirs {
                    Some(from) if *symbol != Symbol::Token(END) => self.graph.edge(from, symbols[symbol]),
                    _ => None,
                };
                *target = *known.entry((*target, edge)).or_insert_with(|| pairs.push((*target, edge)));
            }
            for (&(production, dot), lookaheads) in
                theirs.iter().flat_map(|&theirs| &self.graph.closed_state(theirs).items)
            {
                let ours: Option<&mut (ProductionId, TokenSet)> =
                    state.reductions.iter_mut().find(|(ours, _)| productions.get(&production) == Some(ours));
                if let Some((_, set)) = ours
                    && dot == self.grammar.prod_len(production)
                {
                    *set = TokenSet::empty(model);
                    for token in lookaheads.iter_set_bits(..).filter_map(|token| self.tokens[token]) {
                        set.insert(token);
                    }
                }
            }
            states.push(state);
        }
        Automaton { states }
    }
}

/// The automaton for a grmtools file with this text.
pub fn pager(text: &str, grammar: &Grammar) -> Result<Automaton, Diagnostic> {
    // lrtable has no limit on states, so LALR(1), which has, is built first. If lrtable refuses the
    // grammar, the LALR(1) automaton has the conflict that explains why.
    let cores: Automaton = lalr(grammar, Numbering::Bison)?;
    if is_large(grammar, &cores) {
        let (_, reduce_reduce) = Table::new(grammar, &cores, true).conflict_counts();
        return if reduce_reduce == 0 { Ok(cores) } else { ielr(grammar) };
    }
    let Some(lrtable) = Lrtable::of_small(text, grammar) else { return Ok(cores) };
    Ok(lrtable.automaton(grammar, &cores))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generator::fixtures::grammar;

    #[test]
    fn states_stay_apart_where_merging_would_add_a_conflict() {
        let text = "%grmtools{yacckind: Original(NoAction)}\n%%\n\
            S: 'a' A 'd' | 'b' B 'd' | 'a' B 'e' | 'b' A 'e';\nA: 'c';\nB: 'c';\n";
        let grammar = grammar(text);
        let automaton = pager(text, &grammar).unwrap();
        assert_eq!(automaton.states.len(), 15);
        assert_eq!(Table::new(&grammar, &automaton, true).conflict_counts(), (0, 0));
    }

    #[test]
    fn they_also_do_in_a_grammar_that_is_too_large_for_lrtable() {
        let keywords: String = (0..1100).map(|number| format!(" | 'k{number}'")).collect();
        let text = format!(
            "%grmtools{{yacckind: Original(NoAction)}}\n%%\n\
            S: 'a' A 'd' | 'b' B 'd' | 'a' B 'e' | 'b' A 'e'{keywords};\nA: 'c';\nB: 'c';\n"
        );
        let grammar = grammar(&text);
        assert!(Lrtable::build(&text, &grammar).is_none());
        let automaton = pager(&text, &grammar).unwrap();
        assert_eq!(automaton.states.len(), 1115);
        assert_eq!(Table::new(&grammar, &automaton, true).conflict_counts(), (0, 0));
    }
}
