//! A rule that derives itself, or that is left-recursive behind an empty rule, can make a parser
//! reduce for ever. Such a grammar always has conflicts, but a declaration can hide them.

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashSet;

use crate::generator::model::grammar::{Grammar, Production, RuleId};
use crate::generator::model::sets::leading;
use crate::source::Diagnostic;

/// A rule that can come first in a derivation of the rule where the search started.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct LeftCorner {
    rule: RuleId,
    /// Whether an empty rule comes before it.
    is_hidden: bool,
    /// Whether all that follows it can be empty.
    is_alone: bool,
}

/// An error for the first rule that can derive itself without reading a token.
pub fn endless_reduction(grammar: &Grammar) -> Option<Diagnostic> {
    let rule: RuleId = first_endless_rule(grammar)?;
    let message = format!("`{}` can come back to itself without reading a token", grammar.rules[rule].name);
    let error = Diagnostic::error(closing_production(grammar, rule)?.span, message);
    Some(error.label("so the parser could reduce for ever"))
}

/// The rules that can come first in a production.
fn left_corners(grammar: &Grammar, production: &Production) -> impl Iterator<Item = LeftCorner> {
    let last_solid: Option<usize> =
        production.symbols.iter().rposition(|&symbol| !grammar.is_nullable(symbol));
    leading(grammar, &production.symbols).iter().enumerate().filter_map(move |(at, symbol)| {
        Some(LeftCorner { rule: symbol.rule()?, is_hidden: at > 0, is_alone: last_solid <= Some(at) })
    })
}

/// The first rule on a cycle of left corners, of which one is hidden or all are alone.
fn first_endless_rule(grammar: &Grammar) -> Option<RuleId> {
    let mut edges: Vec<(RuleId, LeftCorner)> = Vec::new();
    for production in grammar.productions.iter().filter(|production| production.is_useful) {
        edges.extend(left_corners(grammar, production).map(|corner| (production.rule, corner)));
    }
    let mut to_any: IndexVec<RuleId, Vec<RuleId>> = index_vec![Vec::new(); grammar.rules.len()];
    let mut to_alone: IndexVec<RuleId, Vec<RuleId>> = to_any.clone();
    for &(from, corner) in &edges {
        to_any[from].push(corner.rule);
        if corner.is_alone {
            to_alone[from].push(corner.rule);
        }
    }
    let (by_any, by_alone) = (components(&to_any), components(&to_alone));
    let mut with_hidden_edge: FxHashSet<RuleId> = FxHashSet::default();
    for &(from, corner) in &edges {
        if corner.is_hidden && by_any[from] == by_any[corner.rule] {
            with_hidden_edge.insert(by_any[from]);
        }
    }
    grammar.written_rules().find(|&rule| {
        with_hidden_edge.contains(&by_any[rule])
            || to_alone[rule].iter().any(|&to| by_alone[to] == by_alone[rule])
    })
}

/// For each rule of a graph, one that stands for its strongly connected component. So an edge is on a cycle
/// if both its ends get the same.
///
/// This is Kosaraju's algorithm. A depth-first search lists the rules as it finishes them. The one finished
/// last is in a component that no edge enters, so going against the edges from it finds just that component.
/// The same holds for the last of those that are left, and so on.
pub fn components(edges: &IndexVec<RuleId, Vec<RuleId>>) -> IndexVec<RuleId, RuleId> {
    let mut sources: IndexVec<RuleId, Vec<RuleId>> = index_vec![Vec::new(); edges.len()];
    let mut is_seen: IndexVec<RuleId, bool> = index_vec![false; edges.len()];
    let mut finished: Vec<RuleId> = Vec::new();
    // Each rule comes with the number of its edges that have been followed.
    let mut path: Vec<(RuleId, usize)> = edges.indices().map(|rule| (rule, 0)).collect();
    while let Some((rule, followed)) = path.pop() {
        if followed == 0 && is_seen[rule] {
            continue;
        }
        is_seen[rule] = true;
        match edges[rule].get(followed) {
            Some(&target) => {
                sources[target].push(rule);
                path.extend([(rule, followed + 1), (target, 0)]);
            }
            None => finished.push(rule),
        }
    }
    let mut leaders: IndexVec<RuleId, Option<RuleId>> = index_vec![None; edges.len()];
    for &leader in finished.iter().rev() {
        let mut pending: Vec<RuleId> = vec![leader];
        while let Some(rule) = pending.pop() {
            if leaders[rule].is_none() {
                leaders[rule] = Some(leader);
                pending.extend(&sources[rule]);
            }
        }
    }
    leaders.into_iter().flatten().collect()
}

/// The production that closes such a cycle through `origin`.
fn closing_production(grammar: &Grammar, origin: RuleId) -> Option<&Production> {
    let mut pending = vec![LeftCorner { rule: origin, is_hidden: false, is_alone: true }];
    let mut seen: FxHashSet<LeftCorner> = FxHashSet::default();
    while let Some(outer) = pending.pop() {
        for production in grammar.useful_productions(outer.rule).map(|id| &grammar.productions[id]) {
            for mut inner in left_corners(grammar, production) {
                inner.is_hidden |= outer.is_hidden;
                inner.is_alone &= outer.is_alone;
                if inner.rule == origin && (inner.is_hidden || inner.is_alone) {
                    return Some(production);
                }
                if seen.insert(inner) {
                    pending.push(inner);
                }
            }
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use crate::generator::fixtures::grammar;

    #[test]
    fn only_recursion_that_reads_no_token_is_endless() {
        let is_endless =
            |rules: &str| super::endless_reduction(&grammar(&format!("%%\n{rules}\n"))).is_some();
        assert!(is_endless("s: a; a: b | 'x'; b: a;"));
        assert!(is_endless("s: e s 'x' | 'y'; e: %empty;"));
        assert!(!is_endless("s: s 'x' | 'y' s | %empty;"));
    }

    #[test]
    fn the_components_tell_what_a_search_from_each_rule_does() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let mut text = "%%\n".to_owned();
            for rule in "aabbccdd".chars() {
                let body: String =
                    (0..rng.usize(..3)).map(|_| ["a ", "b ", "c ", "d ", "'x' "][rng.usize(..5)]).collect();
                text += &format!("{rule}: {body} | 'y';\n");
            }
            let grammar = grammar(&text);
            let searched =
                grammar.written_rules().find(|&rule| super::closing_production(&grammar, rule).is_some());
            assert_eq!(super::first_endless_rule(&grammar), searched, "{text}");
        }
    }
}
