//! Expands the `%inline` rules, and takes them out of the model.
//!
//! A production that has such rules becomes one production for each choice among their alternatives. With
//! `sign: '+' | '-'`, `e: e sign e` becomes `e: e '+' e | e '-' e`. Each keeps, as an `Inlined`, which of its
//! symbols came from where, so that the actions still run as they were written.
//!
//! Its precedence is that of its own `%prec`, or else of the last `%prec` that is inlined, or else of its last token.

use std::collections::BTreeMap;

use index_vec::IndexVec;

use crate::generator::model::bison::{Annotations, BisonFile, Inlined};
use crate::generator::model::grammar::{Grammar, ProductionId, RuleId, Symbol};
use crate::generator::read::Read;
use crate::source::{Diagnostic, Span, quoted};

/// The most uses of `%inline` rules in one production, at any depth, and the most symbols in all expansions.
const MAX_USES: usize = 100;
const MAX_SYMBOLS: usize = 200_000;

/// A production in which no `%inline` rule is left.
#[derive(Clone)]
struct Expansion {
    symbols: Vec<Symbol>,
    span: Span,
    annotations: Annotations,
    /// How many productions have been inlined into it.
    uses: usize,
}

struct Expander<'a> {
    grammar: &'a Grammar,
    file: &'a BisonFile,
    /// For each `%inline` rule, its expansions once they are known.
    rules: BTreeMap<RuleId, Option<Vec<Expansion>>>,
    /// The rules that are being expanded.
    path: Vec<RuleId>,
    symbols: usize,
}

/// Call it before `Grammar::finish`. The rules get new ids, also in `starts`. Returns a warning for each unused one.
pub fn expand(
    grammar: &mut Grammar,
    file: &mut BisonFile,
    inline: &[RuleId],
    starts: &mut [RuleId],
) -> Read<Vec<Diagnostic>> {
    if inline.is_empty() {
        return Ok(Vec::new());
    }
    let old: Grammar = grammar.clone();
    let rules = inline.iter().map(|&rule| (rule, None)).collect();
    let mut expander = Expander { grammar: &old, file, rules, path: Vec::new(), symbols: 0 };
    let mut new_ids: IndexVec<RuleId, RuleId> = IndexVec::new();
    grammar.rules.clear();
    for (id, rule) in old.rules.iter_enumerated() {
        new_ids.push(grammar.rules.next_idx());
        if !expander.rules.contains_key(&id) {
            grammar.rules.push(rule.clone());
            grammar.rules[new_ids[id]].productions.clear();
        }
    }
    let renumbered = |symbol: Symbol| symbol.rule().map_or(symbol, |rule| Symbol::Rule(new_ids[rule]));
    let mut all_annotations: IndexVec<ProductionId, Annotations> = IndexVec::new();
    grammar.productions.clear();
    for (id, written) in old.productions.iter_enumerated() {
        if expander.rules.contains_key(&written.rule) {
            continue;
        }
        for Expansion { symbols, span, annotations, .. } in expander.production(id)? {
            let production = grammar.add_production(
                new_ids[written.rule],
                symbols.into_iter().map(renumbered).collect(),
                span,
            );
            production.action = written.action;
            if annotations.chosen_precedence.is_some() || file.settings.is_off("%default-prec") {
                production.precedence_token = annotations.chosen_precedence;
            }
            all_annotations.push(annotations);
        }
    }
    let unused = expander
        .rules
        .into_iter()
        .filter(|(_, expansions)| expansions.is_none())
        .map(|(id, _)| &old.rules[id]);
    let warnings = unused
        .map(|rule| Diagnostic::warning(rule.span, format!("the rule {} is never used", quoted(&rule.name))));
    let warnings: Vec<Diagnostic> = warnings.collect();
    file.annotations = all_annotations;
    for start in starts {
        *start = new_ids[*start];
    }
    Ok(warnings)
}

impl Expander<'_> {
    fn production(&mut self, id: ProductionId) -> Read<Vec<Expansion>> {
        let (production, written) = (&self.grammar.productions[id], &self.file.annotations[id]);
        let annotations = Annotations { labels: Vec::new(), ..written.clone() };
        let mut expansions =
            vec![Expansion { symbols: Vec::new(), span: production.span, annotations, uses: 0 }];
        let mut has_moved: bool = self.rules.contains_key(&production.rule);
        for (at, &symbol) in production.symbols.iter().enumerate() {
            let label: Option<&String> = written.labels.get(at).and_then(Option::as_ref);
            let Some(rule) = symbol.rule().filter(|rule| self.rules.contains_key(rule)) else {
                if has_moved {
                    self.check_midrule(symbol)?;
                }
                for Expansion { symbols, annotations, .. } in &mut expansions {
                    symbols.push(symbol);
                    annotations.labels.push(label.cloned());
                }
                self.spend(if expansions.len() > 1 { expansions.len() } else { 0 }, production.span)?;
                continue;
            };
            has_moved = true;
            let choices: Vec<Expansion> = self.rule(rule, production.span)?;
            let value_type: &Option<String> = &self.grammar.rules[rule].value_type;
            for outer in std::mem::take(&mut expansions) {
                for inner in &choices {
                    let mut longer: Expansion = outer.with(inner, value_type, label);
                    let chosen = &mut longer.annotations.chosen_precedence;
                    *chosen = written.chosen_precedence.or(inner.annotations.chosen_precedence).or(*chosen);
                    self.spend(
                        if longer.uses > MAX_USES { usize::MAX } else { longer.symbols.len() + longer.uses },
                        production.span,
                    )?;
                    expansions.push(longer);
                }
            }
        }
        Ok(expansions)
    }

    /// The expansions of an `%inline` rule that the production at `user` has.
    fn rule(&mut self, id: RuleId, user: Span) -> Read<Vec<Expansion>> {
        if let Some(known) = &self.rules[&id] {
            return Ok(known.clone());
        }
        let rule = &self.grammar.rules[id];
        if self.path.contains(&id) {
            let message = format!("the rule {} uses itself, so it cannot be `%inline`", quoted(&rule.name));
            return Err(Diagnostic::error(user, message).help("delete the `%inline`"));
        }
        self.path.push(id);
        self.spend(if self.path.len() > MAX_USES { usize::MAX } else { 0 }, user)?;
        let mut expansions: Vec<Expansion> = Vec::new();
        for &production in &rule.productions {
            expansions.extend(self.production(production)?);
        }
        self.path.pop();
        self.rules.insert(id, Some(expansions.clone()));
        Ok(expansions)
    }

    fn spend(&mut self, symbols: usize, production: Span) -> Read<()> {
        self.symbols = self.symbols.saturating_add(symbols);
        if self.symbols <= MAX_SYMBOLS {
            return Ok(());
        }
        Err(Diagnostic::error(production, "the expansions of this production grow past a limit")
            .note("a production may use 100 `%inline` rules, and all expansions may have 200,000 symbols")
            .help("delete the `%inline` of a rule that it uses"))
    }

    /// An action in the middle of a production finds its symbols on the stack, where an inlined rule has no place.
    fn check_midrule(&self, symbol: Symbol) -> Read<()> {
        let rule = symbol.rule().map(|rule| &self.grammar.rules[rule]).filter(|rule| rule.is_midrule);
        let action = rule.and_then(|rule| self.file.annotations[rule.productions[0]].action.as_ref());
        let Some(reference) =
            action.and_then(|action| action.references.iter().find(|used| used.depth.is_some()))
        else {
            return Ok(());
        };
        let message =
            "in or after an `%inline` rule, an action in the middle of a production cannot use its symbols";
        Err(Diagnostic::error(reference.span, message)
            .help("move this to the last action, or delete the `%inline`"))
    }
}

impl Expansion {
    /// With the symbols of `inner` added. Those with no label get that of their rule, and so on for the name.
    fn with(&self, inner: &Expansion, value_type: &Option<String>, label: Option<&String>) -> Expansion {
        let mut longer: Expansion = self.clone();
        longer.symbols.extend(&inner.symbols);
        longer.uses += 1 + inner.uses;
        let Annotations { name, labels, inlined, .. } = &mut longer.annotations;
        *name = name.take().or(inner.annotations.name.clone());
        labels.extend(inner.annotations.labels.iter().map(|own| own.as_ref().or(label).cloned()));
        inlined.push(Inlined {
            symbols: self.symbols.len()..longer.symbols.len(),
            value_type: value_type.clone(),
            span: inner.span,
            annotations: inner.annotations.clone(),
        });
        longer
    }
}
