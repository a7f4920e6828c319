//! The LL(1) table, built from FIRST and FOLLOW as in Aho, Lam, Sethi and Ullman, "Compilers: Principles,
//! Techniques, and Tools", section 4.4. It also says why a cell has more than one entry.
//!
//! `A → α` goes into the row of `A`, under each token of FIRST(α). If α can be empty, it also goes under each
//! token of FOLLOW(A).

use std::collections::BTreeMap;

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use super::name;
use super::trace::{Line, show_input, show_stack};
use crate::generator::check::conflicts::cycles::components;
use crate::generator::model::grammar::{END, Grammar, ProductionId, RuleId, Symbol, TokenId};
use crate::generator::model::sets::{First, TokenSet, leading};
use crate::recovery::InputToken;
use crate::render::outline::Row;
use crate::simulate::scan::text_at;
use crate::source::{Diagnostic, list, quoted};

pub struct Ll1 {
    /// The tokens under which each production stands in its rule's row.
    predicted: IndexVec<ProductionId, TokenSet>,
    pub is_left_recursive: IndexVec<RuleId, bool>,
    /// Whether each production can derive something that begins with its own rule.
    recurses: IndexVec<ProductionId, bool>,
    first: First,
}

/// The rules that can come first in a production.
fn left_corners(grammar: &Grammar, id: ProductionId) -> impl Iterator<Item = RuleId> {
    leading(grammar, &grammar.productions[id].symbols).iter().filter_map(|symbol| symbol.rule())
}

/// Two rules get the same entry if each can derive something that begins with the other.
pub fn left_corner_components(grammar: &Grammar) -> IndexVec<RuleId, RuleId> {
    let mut edges: IndexVec<RuleId, Vec<RuleId>> = index_vec![Vec::new(); grammar.rules.len()];
    for (id, production) in grammar.productions.iter_enumerated() {
        edges[production.rule].extend(left_corners(grammar, id));
    }
    components(&edges)
}

/// A production is left-recursive if a rule that can come first in it leads back to its own rule.
pub fn left_recursive_productions(grammar: &Grammar) -> IndexVec<ProductionId, bool> {
    let component: IndexVec<RuleId, RuleId> = left_corner_components(grammar);
    let recurses = |id: ProductionId| {
        left_corners(grammar, id).any(|rule| component[rule] == component[grammar.productions[id].rule])
    };
    grammar.productions.indices().map(recurses).collect()
}

/// The longest prefix that two of the bodies share, and of equally long ones the last.
pub fn longest_common_prefix<'g>(bodies: &[&'g [Symbol]]) -> &'g [Symbol] {
    // The bodies so far, as a trie whose root is node 0.
    let mut trie: FxHashMap<(usize, Symbol), usize> = FxHashMap::default();
    let mut longest: &[Symbol] = &[];
    for symbols in bodies {
        let mut node: usize = 0;
        for (at, &symbol) in symbols.iter().enumerate() {
            let new: usize = trie.len() + 1;
            node = *trie.entry((node, symbol)).or_insert(new);
            if node != new && at + 1 >= longest.len() {
                longest = &symbols[..=at];
            }
        }
    }
    longest
}

impl Ll1 {
    pub fn new(grammar: &Grammar) -> Ll1 {
        let first = First::new(grammar);
        let follow: IndexVec<RuleId, TokenSet> = first.follow(grammar);
        let mut predicted: IndexVec<ProductionId, TokenSet> = IndexVec::new();
        let recurses: IndexVec<ProductionId, bool> = left_recursive_productions(grammar);
        let mut is_left_recursive = index_vec![false; grammar.rules.len()];
        for (id, production) in grammar.productions.iter_enumerated() {
            let (mut tokens, can_be_empty) = first.of(grammar, &production.symbols);
            if can_be_empty {
                tokens.absorb(&follow[production.rule]);
            }
            predicted.push(tokens);
            is_left_recursive[production.rule] |= recurses[id];
        }
        Ll1 { predicted, is_left_recursive, recurses, first }
    }

    /// The cells of a rule that are not empty.
    pub fn row(&self, grammar: &Grammar, rule: RuleId) -> BTreeMap<TokenId, Vec<ProductionId>> {
        let mut cells: BTreeMap<TokenId, Vec<ProductionId>> = BTreeMap::new();
        for &id in &grammar.rules[rule].productions {
            for token in self.predicted[id].iter() {
                cells.entry(token).or_default().push(id);
            }
        }
        cells
    }

    /// The production to expand. In a conflict, one that begins with the token wins, as for the dangling else.
    pub fn choose(&self, grammar: &Grammar, rule: RuleId, token: TokenId) -> Option<ProductionId> {
        let mut entries =
            grammar.rules[rule].productions.iter().filter(|&&id| self.predicted[id].contains(token));
        let preferred = entries.clone().find(|&&id| self.begins_with(grammar, id, token));
        preferred.or_else(|| entries.next()).copied()
    }

    fn begins_with(&self, grammar: &Grammar, production: ProductionId, token: TokenId) -> bool {
        leading(grammar, &grammar.productions[production].symbols).iter().any(|&symbol| match symbol {
            Symbol::Token(first) => first == token,
            Symbol::Rule(rule) => self.first.0[rule].contains(token),
        })
    }

    /// Why these productions share the cell of `token`, and what to do about it.
    pub fn cause(&self, grammar: &Grammar, token: TokenId, entries: &[ProductionId]) -> String {
        let rule = grammar.productions[entries[0]].rule;
        let symbols = |id: ProductionId| grammar.productions[id].symbols.as_slice();
        let (name, token_name) = (&grammar.rules[rule].name, super::name(grammar, Symbol::Token(token)));
        if let Some(&id) = entries.iter().find(|&&id| self.recurses[id]) {
            let kind = if symbols(id)[0] == Symbol::Rule(rule) { "left" } else { "indirect left" };
            let production: String = grammar.show_production(id);
            return format!(
                "{kind} recursion in {production}; rewrite it with a tail that recurses on the right"
            );
        }
        let prefix: &[Symbol] = longest_common_prefix(&Vec::from_iter(entries.iter().map(|&id| symbols(id))));
        if !prefix.is_empty() {
            return format!("common prefix {}; factor it out", grammar.show_symbols(prefix));
        }
        match entries.iter().filter(|&&id| self.begins_with(grammar, id, token)).count() {
            0 => format!("more than one alternative of {name} can be empty; keep one"),
            1 => {
                format!("{name} can be empty, and {token_name} can both begin and follow it (FIRST/FOLLOW)")
            }
            _ => format!(
                "common prefix {token_name}, hidden inside other rules; write those out, and factor it out"
            ),
        }
    }
}

// An LL(1) parse, for `gram parse --method ll1`.
//
// The stack holds what the rest of the input must be. A token on top is matched with the next one. A rule on
// top is replaced by the production in its row of the table, under the next token.

/// A predictive parse, up to its end or its first error.
pub struct Prediction<'a> {
    /// Empty unless the steps were wanted.
    pub lines: Vec<Line>,
    pub tree: Result<Vec<Row<'a>>, Diagnostic>,
}

enum Ll1Action {
    Accept,
    Match,
    Expand(ProductionId),
    Fail,
}

/// Parses `tokens`, which end in `$end`. With `wants_steps`, it keeps a line of the trace for each step.
pub fn predict<'a>(
    grammar: &'a Grammar,
    text: &'a str,
    mut tokens: &[InputToken],
    wants_steps: bool,
) -> Prediction<'a> {
    let table = Ll1::new(grammar);
    // Each symbol comes with its depth in the tree.
    let mut stack = vec![(Symbol::Token(END), 0), (Symbol::Rule(grammar.start()), 0)];
    let mut lines: Vec<Line> = Vec::new();
    let mut rows: Vec<Row<'a>> = Vec::new();
    loop {
        let InputToken { token, span } = tokens[0];
        let (top, depth): (Symbol, u32) = stack[stack.len() - 1];
        let next: Ll1Action = match top {
            Symbol::Token(END) if token == END => Ll1Action::Accept,
            Symbol::Token(wanted) if wanted == token => Ll1Action::Match,
            Symbol::Rule(rule) if !table.is_left_recursive[rule] => {
                table.choose(grammar, rule, token).map_or(Ll1Action::Fail, Ll1Action::Expand)
            }
            _ => Ll1Action::Fail,
        };
        if wants_steps {
            let shown = show_stack(&stack, |&(symbol, _)| name(grammar, symbol).to_owned());
            let action: String = match next {
                Ll1Action::Accept => "accept".to_owned(),
                Ll1Action::Match => format!("match {}", grammar.name(top)),
                Ll1Action::Expand(production) => grammar.show_production(production),
                Ll1Action::Fail => "error".to_owned(),
            };
            lines.push([shown, show_input(grammar, tokens), action]);
        }
        stack.pop();
        let kind = grammar.name(top);
        match next {
            Ll1Action::Accept => return Prediction { lines, tree: Ok(rows) },
            Ll1Action::Fail => {
                return Prediction { lines, tree: Err(error(grammar, &table, top, tokens[0], text)) };
            }
            Ll1Action::Match => {
                rows.push(Row { depth, kind, text: Some(text_at(text, span)), at: Some(span.start) });
                tokens = &tokens[1..];
            }
            Ll1Action::Expand(id) => {
                let production = &grammar.productions[id];
                if !grammar.rules[production.rule].is_midrule {
                    rows.push(Row { depth, kind, text: None, at: None });
                }
                stack.extend(production.symbols.iter().rev().map(|&symbol| (symbol, depth + 1)));
            }
        }
    }
}

/// A syntax error, where one of the `expected` tokens could have been.
pub fn unexpected(grammar: &Grammar, found: InputToken, expected: &[TokenId], text: &str) -> Diagnostic {
    let shown =
        if found.token == END { "end of input".to_owned() } else { quoted(&text_at(text, found.span)) };
    let names: Vec<String> = expected.iter().map(|&token| grammar.tokens[token].description()).collect();
    Diagnostic::error(found.span, format!("unexpected {shown}"))
        .label(format!("expected {}", list(&names, "or")))
}

fn error(grammar: &Grammar, table: &Ll1, top: Symbol, found: InputToken, text: &str) -> Diagnostic {
    let InputToken { token, span } = found;
    let expected: Vec<TokenId> = match top {
        Symbol::Token(wanted) => vec![wanted],
        Symbol::Rule(rule) => table.row(grammar, rule).into_keys().collect(),
    };
    let error = if expected.contains(&token) {
        let rule = grammar.name(top);
        let message = format!("`{rule}` has left recursion, so an LL(1) parser would expand it for ever");
        Diagnostic::error(span, message)
    } else {
        unexpected(grammar, found, &expected, text)
    };
    if grammar
        .written_rules()
        .flat_map(|rule| table.row(grammar, rule).into_values())
        .any(|entries| entries.len() > 1)
    {
        return error
            .help("the grammar is not LL(1), so the input may be valid: see `gram table --method ll1`");
    }
    error
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simulate::fixtures::textbook;

    #[test]
    fn an_empty_production_is_predicted_by_follow() {
        let language = textbook("S -> a S b | ε\n");
        let grammar = language.grammar();
        let table = Ll1::new(grammar);
        let length = |name| {
            let chosen = table.choose(grammar, grammar.start(), language.token(name)).unwrap();
            grammar.productions[chosen].symbols.len()
        };
        assert_eq!(["a", "b"].map(length), [3, 0]);
        assert_eq!(table.row(grammar, grammar.start()).len(), 3);
    }
}
