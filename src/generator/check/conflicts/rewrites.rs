//! Rewrites of a grammar that may remove a conflict. Each is tried on a copy, and suggested only if it works.

use rustc_hash::FxHashSet;

use super::Diagnosis;
use crate::generator::lr::{self, Conflict, Item, Numbering, Table};
use crate::generator::model::grammar::{
    Associativity, END, Grammar, Precedence, Production, ProductionId, RuleId, Symbol, TokenId,
};
use crate::source::list;
use crate::source::sorting::sort_distinct;

/// Each rewrite builds new tables, which takes too long for a larger grammar.
const MAX_PRODUCTIONS: usize = 600;
/// A rule is inlined only if that adds no more productions than this.
const MAX_ADDED: usize = 40;

/// A changed grammar, and the advice that describes the change.
type Rewrite = (Grammar, String);

pub(super) struct Rewriter<'a> {
    pub grammar: &'a Grammar,
    /// Conflicts with one cause.
    pub group: &'a [&'a Conflict],
    /// The items that could shift in the first conflict.
    pub shifts: &'a [Item],
}

fn conflicts_in(grammar: &Grammar) -> Option<usize> {
    Some(Table::new(grammar, &lr::lalr(grammar, Numbering::Bison).ok()?, true).conflicts.len())
}

impl Rewriter<'_> {
    /// The advice of the first rewrite that removes the group's conflicts, and adds none.
    pub(super) fn working_fix(&self, diagnosis: Diagnosis) -> Option<String> {
        if self.grammar.productions.len() > MAX_PRODUCTIONS {
            return None;
        }
        let before: usize = conflicts_in(self.grammar)?;
        let conflict = self.group[0];
        let involved =
            conflict.reductions.iter().copied().chain(self.shifts.iter().map(|it| it.production).take(3));
        let mut rules: Vec<RuleId> = involved.map(|id| self.grammar.productions[id].rule).collect();
        let users = |rule: RuleId| {
            self.grammar
                .productions
                .iter()
                .filter(move |it| it.rules().any(|it| it == rule))
                .map(|it| it.rule)
        };
        rules.extend(rules.clone().into_iter().flat_map(|rule| users(rule).take(2)));
        let mut seen: FxHashSet<RuleId> = FxHashSet::default();
        rules.retain(|&rule| seen.insert(rule));
        let rules = || rules.iter().copied();
        let mut rewrites = (rules().filter_map(|it| self.without_redundant(it)))
            .chain(rules().filter_map(|it| self.without_empty_item(it)))
            .chain(rules().filter_map(|it| self.with_recursion_reversed(it)))
            .chain((diagnosis == Diagnosis::Ambiguous).then(|| self.with_precedence()).flatten())
            .chain(
                conflict.reductions.iter().filter_map(|&id| self.inlined(self.grammar.productions[id].rule)),
            );
        rewrites
            .find(|(grammar, _)| conflicts_in(grammar).is_some_and(|it| it + self.group.len() <= before))
            .map(|it| it.1)
    }

    /// The grammar with each production replaced by those that `edit` gives for it.
    fn edited(&self, edit: impl Fn(ProductionId, &Production) -> Vec<Vec<Symbol>>) -> Grammar {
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

    /// The grammar with other symbols for one production, or without that production.
    fn replaced(&self, old: ProductionId, new: Option<&[Symbol]>) -> Grammar {
        self.edited(|id, it| {
            if id == old {
                new.map(<[Symbol]>::to_vec).into_iter().collect()
            } else {
                vec![it.symbols.clone()]
            }
        })
    }

    fn alternatives(&self, rule: RuleId) -> impl Iterator<Item = (ProductionId, &[Symbol])> {
        self.grammar.rules[rule]
            .productions
            .iter()
            .map(|&id| (id, self.grammar.productions[id].symbols.as_slice()))
    }

    /// A production as a grammar file writes it, in backticks.
    fn written(&self, rule: RuleId, symbols: &[Symbol]) -> String {
        let name = |&it: &Symbol| {
            it.token().map_or(self.grammar.name(it).to_owned(), |token| self.grammar.as_written(token))
        };
        let body: Vec<String> = symbols.iter().map(name).collect();
        format!(
            "`{}: {}`",
            self.grammar.rules[rule].name,
            if body.is_empty() { "%empty".to_owned() } else { body.join(" ") }
        )
    }

    /// Deletes an alternative that is another one with some nullable rules left out, as `item` is
    /// beside `list item`.
    fn without_redundant(&self, rule: RuleId) -> Option<Rewrite> {
        let covers = |long: &[Symbol], short: &[Symbol]| {
            let mut wanted = short.iter().peekable();
            long.iter().all(|it| wanted.next_if_eq(&it).is_some() || self.grammar.is_nullable(*it))
                && wanted.peek().is_none()
        };
        self.alternatives(rule).filter(|it| !it.1.is_empty()).find_map(|(id, short)| {
            let (_, long) =
                self.alternatives(rule).find(|&(other, long)| other != id && covers(long, short))?;
            let advice = format!(
                "delete {}: {} already matches all that it does",
                self.written(rule, short),
                self.written(rule, long)
            );
            Some((self.replaced(id, None), advice))
        })
    }

    /// Deletes the empty alternative of an item in a list that can be empty itself.
    fn without_empty_item(&self, item: RuleId) -> Option<Rewrite> {
        let (empty, _) = self.alternatives(item).find(|it| it.1.is_empty())?;
        let mut uses = self.grammar.productions.iter().filter(|it| it.rules().any(|it| it == item));
        let only: &Production = uses.next().filter(|_| uses.next().is_none())?;
        let is_list =
            only.symbols.len() == 2 && only.rule != item && only.symbols.contains(&Symbol::Rule(only.rule));
        (is_list && self.alternatives(only.rule).any(|it| it.1.is_empty())).then(|| {
            let list = &self.grammar.rules[only.rule].name;
            (
                self.replaced(empty, None),
                format!("delete {}: the list `{list}` can already be empty", self.written(item, &[])),
            )
        })
    }

    /// Makes a right-recursive list left-recursive, or the other way round.
    fn with_recursion_reversed(&self, rule: RuleId) -> Option<Rewrite> {
        let own = Symbol::Rule(rule);
        let (recursive, bases): (Vec<_>, Vec<_>) =
            self.alternatives(rule).partition(|it| it.1.contains(&own));
        let ([(id, step)], [(_, base)]) = (recursive.as_slice(), bases.as_slice()) else { return None };
        let (side, turned): (&str, Vec<Symbol>) = match step {
            _ if step.iter().filter(|&&it| it == own).count() > 1 => return None,
            [rest @ .., last] if *last == own => ("left", [&[own], rest.strip_prefix(*base)?, base].concat()),
            [first, rest @ ..] if *first == own => {
                ("right", [base, rest.strip_suffix(*base)?, &[own]].concat())
            }
            _ => return None,
        };
        let advice = format!(
            "recurse on the {side}, so that the parser need not know where the list ends:\nreplace {} with {}",
            self.written(rule, step),
            self.written(rule, &turned)
        );
        Some((self.replaced(*id, Some(&turned)), advice))
    }

    /// Gives the next tokens the production's precedence, as precedence settles a conflict only if both
    /// have one.
    fn with_precedence(&self) -> Option<Rewrite> {
        let [id] = self.group[0].reductions[..] else { return None };
        let level: TokenId = self.grammar.productions[id].precedence_token?;
        let given: Precedence =
            self.grammar.precedence(id).filter(|it| it.associativity != Associativity::NonAssociative)?;
        let mut lacking: Vec<TokenId> = self
            .group
            .iter()
            .map(|it| it.token)
            .filter(|&it| self.grammar.tokens[it].precedence.is_none())
            .collect();
        sort_distinct(&mut lacking);
        let own = Symbol::Rule(self.grammar.productions[id].rule);
        if lacking.is_empty()
            || lacking.contains(&END)
            || self.grammar.productions[id].symbols.first() != Some(&own)
        {
            return None;
        }
        let is_right = given.associativity == Associativity::Right;
        let associativity = if is_right { Associativity::Right } else { Associativity::Left };
        let mut grammar = self.grammar.clone();
        for &token in lacking.iter().chain([&level]) {
            grammar.tokens[token].precedence = Some(Precedence { associativity, ..given });
        }
        let names: Vec<String> = lacking.iter().map(|&it| self.grammar.as_written(it)).collect();
        let equals = self
            .grammar
            .tokens
            .iter_enumerated()
            .filter(|it| it.1.precedence.is_some_and(|it| it.level == given.level));
        let line: Vec<String> =
            equals.map(|it| self.grammar.as_written(it.0)).chain(names.iter().cloned()).collect();
        let advice = format!(
            "a precedence is compared with that of the next token, and {} none: make its line\n  {} {}",
            list(&names, "and") + if names.len() == 1 { " has" } else { " have" },
            if is_right { "%right" } else { "%left" },
            line.join(" ")
        );
        Some((grammar, advice))
    }

    /// Puts a rule's alternatives in each place that uses it, so that the parser can choose among them later.
    fn inlined(&self, rule: RuleId) -> Option<Rewrite> {
        let (own, name) = (Symbol::Rule(rule), &self.grammar.rules[rule].name);
        let bodies: Vec<&[Symbol]> = self.alternatives(rule).map(|it| it.1).collect();
        let copies = |it: &Production| {
            bodies.len().saturating_pow(it.rules().filter(|&it| it == rule).count() as u32) - 1
        };
        let added = self.grammar.productions.iter().map(copies).fold(0, usize::saturating_add);
        if added > MAX_ADDED || rule == self.grammar.start() || bodies.iter().any(|it| it.contains(&own)) {
            return None;
        }
        let expand = |starts: Vec<Vec<Symbol>>, symbol: &Symbol| -> Vec<Vec<Symbol>> {
            let ends: Vec<&[Symbol]> =
                if *symbol == own { bodies.clone() } else { vec![std::slice::from_ref(symbol)] };
            starts.iter().flat_map(|start| ends.iter().map(move |end| [start, *end].concat())).collect()
        };
        let grammar: Grammar = self.edited(|_, it| it.symbols.iter().fold(vec![Vec::new()], expand));
        let advice = if bodies.iter().any(|it| it.is_empty()) {
            format!(
                "the parser must decide too early whether `{name}` is empty here: write the productions\n\
                 that use `{name}` twice, with it and without it, so that the decision can wait"
            )
        } else {
            format!("let the decision wait: write out the body of `{name}` where it is used")
        };
        Some((grammar, advice))
    }
}
