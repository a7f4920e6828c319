//! From the moves that a search has found to a whole derivation.

use super::derivation::Derivation;
use super::paths::ShortestPaths;
use crate::generator::lr::StateId;
use crate::generator::model::grammar::{ProductionId, Symbol};

#[derive(Clone, Copy)]
pub(super) enum SearchMove {
    /// Puts a state under the stacks, and so one more symbol before the input.
    Prepend(StateId),
    /// All the parsers shift.
    Shift(Symbol),
    /// The parser with this number reduces.
    Reduce(usize, ProductionId),
}

/// The derivation that parser number `side` builds from `state` with these moves, inside the shortest
/// whole input.
pub(super) fn replay(
    paths: &ShortestPaths<'_>,
    state: StateId,
    moves: &[SearchMove],
    side: usize,
) -> Derivation {
    let ShortestPaths { grammar, automaton, .. } = paths;
    let prepended: Vec<StateId> = moves
        .iter()
        .rev()
        .filter_map(|step| if let SearchMove::Prepend(s) = step { Some(*s) } else { None })
        .collect();
    let mut stack: Vec<StateId> = paths.stack_to(prepended.first().copied().unwrap_or(state));
    stack.extend(prepended.iter().chain([&state]).skip(1));
    let mut trees: Vec<Derivation> = paths.symbols(&stack).into_iter().map(Derivation::BeforeDot).collect();
    let reduce = |trees: &mut Vec<Derivation>, id: ProductionId| {
        let children: Vec<Derivation> = trees.split_off(trees.len() - grammar.productions[id].symbols.len());
        trees.push(Derivation::Node(id, children));
    };
    for &step in moves {
        let symbol: Symbol = match step {
            SearchMove::Shift(symbol) => {
                trees.push(Derivation::AfterDot(symbol));
                symbol
            }
            SearchMove::Reduce(whose, id) if whose == side => {
                reduce(&mut trees, id);
                stack.truncate(trees.len());
                Symbol::Rule(grammar.productions[id].rule)
            }
            _ => continue,
        };
        stack.extend(automaton.goto(top(&stack), symbol));
    }
    for item in paths.completion(&stack) {
        trees.extend(item.rest(grammar).iter().copied().map(Derivation::AfterDot));
        reduce(&mut trees, item.production);
    }
    trees.pop().expect("the completion ends with `$accept`")
}

pub(super) fn top(stack: &[StateId]) -> StateId {
    stack[stack.len() - 1]
}
