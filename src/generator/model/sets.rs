//! FIRST and FOLLOW: Aho, Lam, Sethi and Ullman, "Compilers" (2nd edition),
//! section 4.4.2.
//!
//! FIRST(A) has the tokens that can begin an `A`, and FOLLOW(A) those that can come right after one. Each
//! production puts some tokens straight into a set, and says that some sets contain others:
//!
//! ```text
//! S → A B c    FIRST(S) ⊇ FIRST(A), and FIRST(B) as A can be empty.  FOLLOW(A) has b.  FOLLOW(B) has c.
//! A → a | ε    FIRST(A) has a.
//! B → b A      FIRST(B) has b.  FOLLOW(A) ⊇ FOLLOW(B), as an A ends a B.
//! ```
//!
//! `propagate` then lets the tokens flow along each ⊇, which gives FIRST(S) = {a, b} and FOLLOW(A) = {b, c}.
//! The book passes over all productions until nothing changes; we follow each ⊇ just
//! once. The book also puts ε into a set, where we ask `Grammar::is_nullable`.

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashSet;

use super::grammar::{Grammar, Production, RuleId, Symbol};
pub use super::token_set::TokenSet;

/// Says that the set at one position must contain that at another.
#[derive(Clone, Copy)]
pub struct Flow {
    from: u32,
    to: u32,
}

impl Flow {
    pub fn new(from: usize, to: usize) -> Flow {
        Flow { from: from as u32, to: to as u32 }
    }
}

/// A set on the path of `propagate`.
struct Visit {
    set: usize,
    /// The position in `sources` of the next set to take tokens from.
    next: usize,
    /// The height of the stack of unfinished sets, with this one on top.
    height: usize,
}

/// Grows `sets` until each contains every set that flows into it.
///
/// This is the digraph traversal of DeRemer and Pennello, whom `lr/lalr.rs` cites. It searches depth first
/// against the flow, so that a set is finished before its tokens are taken. Sets on a cycle cannot wait for
/// each other, but they must end up equal. So they stay on a stack until the search is back at the first of
/// them, which by then has the tokens of all, and they become copies of that.
pub fn propagate(sets: &mut [TokenSet], flows: Vec<Flow>) {
    const UNSEEN: usize = 0;
    const FINISHED: usize = usize::MAX;
    let (bounds, sources): (Vec<usize>, Vec<u32>) = by_target(sets.len(), flows);
    // For each set, the lowest place in `unfinished` that it is known to take tokens from, counted from 1.
    let mut lowest: Vec<usize> = vec![UNSEEN; sets.len()];
    let (mut path, mut unfinished): (Vec<Visit>, Vec<usize>) = Default::default();
    // Many results are equal, and those share their memory.
    let mut results: FxHashSet<TokenSet> = FxHashSet::default();
    for root in 0..sets.len() {
        let mut entered: Option<usize> = if lowest[root] == UNSEEN { Some(root) } else { None };
        loop {
            if let Some(set) = entered.take() {
                unfinished.push(set);
                lowest[set] = unfinished.len();
                path.push(Visit { set, next: bounds[set], height: unfinished.len() });
            }
            let Some(visit) = path.last_mut() else { break };
            let Visit { set, next, height } = *visit;
            if next < bounds[set + 1] {
                let source = sources[next] as usize;
                if lowest[source] == UNSEEN {
                    entered = Some(source);
                    continue;
                }
                lowest[set] = lowest[set].min(lowest[source]);
                let tokens: TokenSet = sets[source].clone();
                sets[set].absorb(&tokens);
                visit.next += 1;
                continue;
            }
            path.pop();
            if lowest[set] == height {
                let result: TokenSet = results.get(&sets[set]).cloned().unwrap_or_else(|| {
                    results.insert(sets[set].clone());
                    sets[set].clone()
                });
                for member in unfinished.drain(height - 1..) {
                    (sets[member], lowest[member]) = (result.clone(), FINISHED);
                }
            }
        }
    }
}

/// A counting sort. The sets that flow into set `n` are `sources[bounds[n]..bounds[n + 1]]`.
fn by_target(sets: usize, flows: Vec<Flow>) -> (Vec<usize>, Vec<u32>) {
    let mut bounds: Vec<usize> = vec![0; sets + 1];
    for flow in &flows {
        bounds[flow.to as usize] += 1;
    }
    for set in 0..sets {
        bounds[set + 1] += bounds[set];
    }
    let mut sources: Vec<u32> = vec![0; flows.len()];
    for Flow { from, to } in flows {
        bounds[to as usize] -= 1;
        sources[bounds[to as usize]] = from;
    }
    (bounds, sources)
}

/// The tokens that can begin each rule.
pub struct First(pub IndexVec<RuleId, TokenSet>);

impl First {
    pub fn new(grammar: &Grammar) -> First {
        First::from_productions(grammar, |_| true)
    }

    /// From the useful productions only, which are those that an LR automaton has.
    pub fn of_useful(grammar: &Grammar) -> First {
        First::from_productions(grammar, |production| production.is_useful)
    }

    fn from_productions(grammar: &Grammar, is_included: fn(&&Production) -> bool) -> First {
        let mut sets = index_vec![TokenSet::empty(grammar); grammar.rules.len()];
        let mut flows: Vec<Flow> = Vec::new();
        for production in grammar.productions.iter().filter(is_included) {
            for &symbol in leading(grammar, &production.symbols) {
                match symbol {
                    Symbol::Token(token) => sets[production.rule].insert(token),
                    Symbol::Rule(rule) => flows.push(Flow::new(rule.index(), production.rule.index())),
                }
            }
        }
        propagate(&mut sets.raw, flows);
        First(sets)
    }

    /// The tokens that can begin `symbols`, and whether the symbols can be empty.
    pub fn of(&self, grammar: &Grammar, symbols: &[Symbol]) -> (TokenSet, bool) {
        let mut set = TokenSet::empty(grammar);
        for &symbol in leading(grammar, symbols) {
            match symbol {
                Symbol::Token(token) => set.insert(token),
                Symbol::Rule(rule) => _ = set.absorb(&self.0[rule]),
            }
        }
        (set, symbols.iter().all(|&symbol| grammar.is_nullable(symbol)))
    }

    /// The tokens that can come right after each rule.
    pub fn follow(&self, grammar: &Grammar) -> IndexVec<RuleId, TokenSet> {
        let mut sets = index_vec![TokenSet::empty(grammar); grammar.rules.len()];
        let mut flows: Vec<Flow> = Vec::new();
        for production in &grammar.productions {
            // From right to left: what can begin the symbols after this one, and whether they can be empty.
            let (mut next, mut can_be_last) = (TokenSet::empty(grammar), true);
            for &symbol in production.symbols.iter().rev() {
                if let Symbol::Rule(rule) = symbol {
                    sets[rule].absorb(&next);
                    if can_be_last {
                        flows.push(Flow::new(production.rule.index(), rule.index()));
                    }
                }
                let (first, is_nullable) = self.of(grammar, &[symbol]);
                if is_nullable {
                    next.absorb(&first);
                } else {
                    (next, can_be_last) = (first, false);
                }
            }
        }
        propagate(&mut sets.raw, flows);
        sets
    }
}

/// The symbols that can come first: all up to and including the first that cannot be empty.
pub fn leading<'a>(grammar: &Grammar, symbols: &'a [Symbol]) -> &'a [Symbol] {
    let nullable = symbols.iter().take_while(|&&symbol| grammar.is_nullable(symbol)).count();
    &symbols[..symbols.len().min(nullable + 1)]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generator::fixtures::{grammar, names};

    #[test]
    fn the_expression_grammar_has_the_books_sets() {
        let grammar = grammar("E -> T E'\nE' -> + T E' | ε\nT -> F T'\nT' -> * F T' | ε\nF -> ( E ) | id");
        let show = |sets: &IndexVec<RuleId, TokenSet>| -> Vec<String> {
            grammar.written_rules().map(|rule| names(&grammar, &sets[rule])).collect()
        };
        let first = First::new(&grammar);
        assert_eq!(show(&first.0), ["( id", "+", "( id", "*", "( id"]);
        assert_eq!(show(&first.follow(&grammar)), ["$end )", "$end )", "$end ) +", "$end ) +", "$end ) * +"]);
    }
}
