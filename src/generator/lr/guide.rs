//! Works out a grammar's `Guide`, by which recovery completes a text, pairs brackets, and names what it expects.

use index_vec::{IndexVec, index_vec};
use rustc_hash::{FxHashMap, FxHashSet};

use super::automaton::{Automaton, Item};
use crate::generator::model::grammar::{END, Grammar, ProductionId, RuleId, Symbol, TokenId, unquoted};
use crate::generator::model::sets::First;
use crate::generator::runtime::{Guide, IMPOSSIBLE};
use crate::source::sorting::{sort, sort_distinct};

/// No item is completed by more tokens than this. A shortest text can be exponentially long.
const MAX_COST: u32 = 1000;
const SIGNS: [(&str, &str); 3] = [("(", ")"), ("[", "]"), ("{", "}")];

/// A completion has only tokens that `is_insertable`.
pub fn guide(grammar: &Grammar, automaton: &Automaton, is_insertable: &dyn Fn(TokenId) -> bool) -> Guide {
    let mut guide = Guide::default();
    add_completions(&mut guide, grammar, automaton, &|token| token == END || is_insertable(token));
    add_brackets(&mut guide, grammar, automaton);
    add_descriptions(&mut guide, grammar, automaton);
    guide
}

fn add_completions(
    guide: &mut Guide,
    grammar: &Grammar,
    automaton: &Automaton,
    is_insertable: &dyn Fn(TokenId) -> bool,
) {
    // Here `error` is a token like any other.
    let possible: Grammar = Grammar { error_token: None, ..grammar.clone() }.restricted(is_insertable);
    let cost = |item: Item| -> u32 {
        let rest: &[Symbol] = item.rest(grammar);
        let rest: &[Symbol] = rest.strip_suffix(&[Symbol::Token(END)]).unwrap_or(rest);
        match possible.shortest_length(rest) {
            Some(cost @ ..=MAX_COST)
                if rest.iter().filter_map(|symbol| symbol.token()).all(is_insertable) =>
            {
                cost
            }
            _ => IMPOSSIBLE,
        }
    };
    guide.item_bounds.to_mut().push(0);
    for state in &automaton.states {
        // Of the items that lead to the same stack, only the cheapest is kept.
        let mut items: Vec<(RuleId, u32, u32, ProductionId)> = Vec::new();
        for &item in &state.kernel {
            items.push((grammar.productions[item.production].rule, item.dot, cost(item), item.production));
        }
        sort(&mut items);
        items.dedup_by_key(|&mut (rule, dot, ..)| (rule, dot));
        guide.items.to_mut().extend(items.iter().map(|&(_, dot, cost, id)| [id.raw(), dot, cost]));
        guide.item_bounds.to_mut().push(guide.items.len() as u32);
    }
    guide.symbol_bounds.to_mut().push(0);
    for production in &grammar.productions {
        guide.symbols.to_mut().extend(production.symbols.iter().map(|&symbol| match symbol {
            Symbol::Token(token) => token.raw() as i32,
            Symbol::Rule(rule) => possible.rules[rule].shortest.map_or(0, |(_, id)| -(id.raw() as i32)),
        }));
        guide.symbol_bounds.to_mut().push(guide.symbols.len() as u32);
    }
}

/// A bracket is a pair of signs within one production. It is also a production's first token together with its
/// last, if that is a word which never stands anywhere else, as in `WHILE e DO block END`.
fn add_brackets(guide: &mut Guide, grammar: &Grammar, automaton: &Automaton) {
    let text = |token: TokenId| -> &str {
        grammar.tokens[token].spelling.as_deref().unwrap_or(unquoted(&grammar.tokens[token].name))
    };
    let mut only_ends: IndexVec<TokenId, bool> =
        grammar.tokens.indices().map(|token| text(token).starts_with(char::is_alphabetic)).collect();
    for production in &grammar.productions {
        for (at, symbol) in production.symbols.iter().enumerate() {
            let is_end = at > 0 && at + 1 == production.symbols.len();
            if let Some(token) = symbol.token().filter(|&token| !is_end || Some(token) == grammar.error_token)
            {
                only_ends[token] = false;
            }
        }
    }

    // What `Guide::brackets` has for a state with each item.
    let mut marks: FxHashMap<Item, i32> = FxHashMap::default();
    for (production, written) in grammar.written_productions() {
        let mut pair = |open: usize, close: usize, closer: TokenId| {
            marks.insert(Item { production, dot: open as u32 + 1 }, closer.raw() as i32);
            marks.insert(Item { production, dot: close as u32 + 1 }, -(closer.raw() as i32));
            guide.closers.to_mut().push(closer.raw());
        };
        if let [Symbol::Token(_), ref inside @ .., Symbol::Token(last)] = written.symbols[..]
            && only_ends[last]
            && inside.iter().any(|symbol| symbol.rule().is_some())
        {
            pair(0, inside.len() + 1, last);
        }
        let mut open: Vec<(usize, &str)> = Vec::new();
        for (at, symbol) in written.symbols.iter().enumerate() {
            let Some(token) = symbol.token() else { continue };
            if let Some(&(_, closing)) = SIGNS.iter().find(|&&(opening, _)| opening == text(token)) {
                open.push((at, closing));
            } else if let Some((start, _)) = open.pop_if(|(_, closing)| *closing == text(token)) {
                pair(start, at, token);
            }
        }
    }
    sort_distinct(guide.closers.to_mut());
    for state in &automaton.states {
        guide
            .brackets
            .to_mut()
            .push(state.kernel.iter().find_map(|item| marks.get(item)).map_or(0, |&mark| mark));
    }
}

/// A rule's description also serves for the rules that it may consist of, if they begin with the same tokens.
/// So what follows the `+` in `sum: sum '+' product | product` is "an expression" too.
fn add_descriptions(guide: &mut Guide, grammar: &Grammar, automaton: &Automaton) {
    let described: Vec<RuleId> =
        grammar.rules.indices().filter(|&rule| grammar.rules[rule].description.is_some()).collect();
    if described.is_empty() {
        return;
    }
    let First(first) = First::of_useful(grammar);
    let mut states: IndexVec<RuleId, Vec<u32>> = index_vec![Vec::new(); grammar.rules.len()];
    for (id, state) in automaton.states.iter_enumerated() {
        for rule in state.gotos().iter().filter_map(|(symbol, _)| symbol.rule()) {
            states[rule].push(id.raw());
        }
    }
    // A rule's own description wins over one that it is lent. An outer rule can begin in fewer states.
    let mut ranked: Vec<(u32, bool, usize, RuleId)> = Vec::new();
    for outer in described {
        guide.first_tokens.to_mut().extend(first[outer].iter().map(|token| [outer.raw(), token.raw()]));
        let (mut pending, mut seen): (Vec<RuleId>, FxHashSet<RuleId>) = (vec![outer], FxHashSet::default());
        while let Some(rule) = pending.pop() {
            if first[rule].len() < first[outer].len() || !seen.insert(rule) {
                continue;
            }
            ranked
                .extend(states[rule].iter().map(|&state| (state, rule != outer, states[outer].len(), outer)));
            for id in grammar.useful_productions(rule) {
                if let [Symbol::Rule(inner)] = grammar.productions[id].symbols[..] {
                    pending.push(inner);
                }
            }
        }
    }
    sort(&mut ranked);
    guide.described = ranked.iter().map(|&(state, .., rule)| [state, rule.raw()]).collect();
    guide.described.to_mut().dedup();
}
