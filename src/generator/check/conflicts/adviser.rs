//! What advice on a conflict has to go by, and the copies of a grammar on which it is tried.

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use super::Diagnosis;
use super::operators::Operators;
use crate::generator::lr::{self, Conflict, Item, LrTables, Numbering, Table};
use crate::generator::model::grammar::{Grammar, Production, ProductionId, RuleId, Symbol, TokenId};
use crate::generator::model::sets::First;

/// Each trial builds new tables, which takes too long for a larger grammar.
pub const MAX_PRODUCTIONS: usize = 600;
/// Chains of productions with one symbol are followed this far.
const MAX_CHAIN: usize = 4;

/// A reduction that is in a conflict, by what stays the same in a changed grammar: the next token, and the rule
/// and the offset of the production.
type Contest = (TokenId, RuleId, u32);

/// What serves all the conflicts of a grammar.
pub struct Facts<'a> {
    pub grammar: &'a Grammar,
    pub lr: &'a LrTables,
    pub operators: &'a Operators<'a>,
    first: First,
    /// Those of its LALR(1) table, which is what the copies get.
    contests: OnceCell<FxHashSet<Contest>>,
}

impl<'a> Facts<'a> {
    pub fn new(grammar: &'a Grammar, lr: &'a LrTables, operators: &'a Operators<'a>) -> Facts<'a> {
        Facts { grammar, lr, operators, first: First::of_useful(grammar), contests: OnceCell::new() }
    }
}

pub struct Adviser<'a> {
    pub grammar: &'a Grammar,
    pub facts: &'a Facts<'a>,
    /// Conflicts with one cause.
    pub group: &'a [&'a Conflict],
    /// The items that could shift in the first conflict.
    pub shifts: &'a [Item],
    pub(super) diagnosis: Diagnosis,
}

/// `None` if the grammar is too large to try.
pub fn conflicts_of(grammar: &Grammar) -> Option<Vec<Conflict>> {
    if grammar.productions.len() > MAX_PRODUCTIONS {
        return None;
    }
    Some(Table::new(grammar, &lr::lalr(grammar, Numbering::Bison).ok()?, true).conflicts)
}

fn contests<'c>(grammar: &Grammar, conflicts: impl Iterator<Item = &'c Conflict>) -> FxHashSet<Contest> {
    let mut all: FxHashSet<Contest> = FxHashSet::default();
    for conflict in conflicts {
        let productions = conflict.reductions.iter().map(|&id| &grammar.productions[id]);
        all.extend(productions.map(|production| (conflict.token, production.rule, production.span.start)));
    }
    all
}

impl Adviser<'_> {
    /// Whether a changed grammar has none of the group's conflicts, and no new one. A rule that has lost all its
    /// sentences has no conflicts either, but that is no cure.
    pub fn is_settled_in(&self, changed: &Grammar) -> bool {
        let mut rules = self.grammar.rules.iter().zip(&changed.rules);
        if rules.any(|(old, new)| old.shortest.is_some() && new.shortest.is_none()) {
            return false;
        }
        let Some(left) = conflicts_of(changed) else { return false };
        let before: &FxHashSet<Contest> = self
            .facts
            .contests
            .get_or_init(|| contests(self.grammar, conflicts_of(self.grammar).iter().flatten()));
        let ours: FxHashSet<Contest> = contests(self.grammar, self.group.iter().copied());
        contests(changed, left.iter())
            .iter()
            .all(|contest| before.contains(contest) && !ours.contains(contest))
    }

    /// The rules that the first conflict could finish.
    pub fn reduced(&self) -> impl Iterator<Item = RuleId> {
        self.group[0].reductions.iter().map(|&id| self.grammar.productions[id].rule)
    }

    pub fn name(&self, rule: RuleId) -> &str {
        &self.grammar.rules[rule].name
    }

    pub fn can_begin(&self, symbols: &[Symbol], token: TokenId) -> bool {
        let (first, _) = self.facts.first.of(self.grammar, symbols);
        first.contains(token)
    }

    /// Whether a symbol is only ever empty, and is there for its action. So is one in the middle of a production.
    pub fn is_marker(&self, symbol: Symbol) -> bool {
        symbol.rule().is_some_and(|rule| self.alternatives(rule).all(|(_, symbols)| symbols.is_empty()))
    }

    pub fn without_markers(&self, symbols: &[Symbol]) -> Vec<Symbol> {
        symbols.iter().copied().filter(|&symbol| !self.is_marker(symbol)).collect()
    }

    /// A symbol, and those that it can stand for alone, as `e` can for `t` and `f` by `e: t` and `t: f`.
    pub fn stand_ins(&self, symbol: Symbol) -> Vec<Symbol> {
        let (mut all, mut done): (Vec<Symbol>, usize) = (vec![symbol], 0);
        for _ in 0..MAX_CHAIN {
            let newest: Vec<RuleId> = all[done..].iter().filter_map(|symbol| symbol.rule()).collect();
            done = all.len();
            for (_, symbols) in newest.into_iter().flat_map(|rule| self.alternatives(rule)) {
                if symbols.len() == 1 && !all.contains(&symbols[0]) {
                    all.push(symbols[0]);
                }
            }
        }
        all
    }

    /// The grammar with each production replaced by those that `edit` gives for it.
    pub fn edited(&self, edit: impl Fn(ProductionId, &Production) -> Vec<Vec<Symbol>>) -> Grammar {
        let mut grammar = self.grammar.clone();
        grammar.productions.truncate(1);
        for rule in &mut grammar.rules {
            rule.productions.retain(|id| id.index() == 0);
            rule.shortest = None;
        }
        for (id, old) in self.grammar.written_productions() {
            for symbols in edit(id, old) {
                let new: &mut Production = grammar.add_production(old.rule, symbols, old.span);
                if old.precedence_token != old.tokens().last() {
                    new.precedence_token = old.precedence_token;
                }
            }
        }
        grammar.finish(self.grammar.start());
        grammar
    }

    /// The grammar with these alternatives, which may be none, in place of one production.
    pub fn replaced(&self, old: ProductionId, new: &[Vec<Symbol>]) -> Grammar {
        self.edited(|id, production| if id == old { new.to_vec() } else { vec![production.symbols.clone()] })
    }

    pub fn alternatives(&self, rule: RuleId) -> impl Iterator<Item = (ProductionId, &[Symbol])> {
        let Grammar { rules, productions, .. } = self.grammar;
        rules[rule].productions.iter().map(|&id| (id, productions[id].symbols.as_slice()))
    }

    pub fn users(&self, rule: RuleId) -> impl Iterator<Item = &Production> {
        self.grammar.productions.iter().filter(move |user| user.symbols.contains(&Symbol::Rule(rule)))
    }

    /// A production as a grammar file writes it, in backticks.
    pub fn written(&self, rule: RuleId, symbols: &[Symbol]) -> String {
        let name = |&symbol: &Symbol| match symbol {
            Symbol::Token(token) => self.grammar.as_written(token),
            Symbol::Rule(rule) if self.grammar.rules[rule].is_midrule => "{ … }".to_owned(),
            Symbol::Rule(rule) => self.grammar.rules[rule].name.clone(),
        };
        let names: Vec<String> = symbols.iter().map(name).collect();
        let body = if names.is_empty() { "%empty".to_owned() } else { names.join(" ") };
        format!("`{}: {body}`", self.grammar.rules[rule].name)
    }
}
