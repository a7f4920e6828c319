//! From the alternatives as they are written to the productions of the model.

use rustc_hash::FxHashMap;

use super::lexemes::is_name;
use super::references::Typing;
use super::symbols::{Class, EntryId, PREDEFINED, SymbolEntry};
use super::{Alternative, Reader, RulePart};
use crate::generator::model::bison::{Annotations, Block};
use crate::generator::model::finding::Category;
use crate::generator::model::grammar::{Rule, RuleId, Symbol, TokenId};
use crate::source::{Diagnostic, MAX_ERRORS, Span, quoted};

impl Reader<'_> {
    /// Fills the grammar from the symbol table and the alternatives, and checks it.
    pub(super) fn build(&mut self) {
        self.choose_target();
        self.add_tokens();
        let repetitions = self.repetitions.len();
        let mut alternatives = std::mem::take(&mut self.alternatives);
        alternatives.append(&mut self.repetitions);
        self.add_rules(&alternatives);
        self.check_undefined(&alternatives);
        if self.starts.is_empty() {
            let first: &RulePart = &alternatives[0].parts[0];
            self.starts.extend(first.symbol.map(|id| (id, first.span)));
        }
        // Bison allows a token among several start symbols. It is dropped, unless there is nothing else.
        let is_token = |&(id, _): &(EntryId, Span)| self.symbols.get(id).class == Class::Token;
        let (tokens, others): (Vec<_>, Vec<_>) = self.starts.iter().copied().partition(is_token);
        self.starts = if others.is_empty() { tokens } else { others };
        let starts: Vec<RuleId> =
            self.starts.clone().into_iter().filter_map(|(id, span)| self.start_rule(id, span)).collect();
        if !self.errors.is_empty() {
            return;
        }
        self.file.annotations.push(Annotations::default());
        self.add_handlers();
        let mut typing = self.typing(&alternatives);
        for alternative in &alternatives {
            self.add_production(alternative, &mut typing);
        }
        self.type_repetitions(repetitions);
        self.grammar.other_starts = starts[1..].to_vec();
        self.grammar.tuning = self.tuning();
        self.grammar.finish(starts[0]);
        if !self.file.settings.has("%glr-parser")
            && !self.has_rust
            && let Some(ignored) = self.grammar.expect_reduce_reduce.take()
        {
            self.warn(Category::Other, ignored.span, "only a GLR parser heeds `%expect-rr`");
        }
        if self.has_rust {
            self.check_rust();
        } else {
            self.check_settings();
        }
        self.check_merges();
    }

    /// `None` for an action.
    pub(super) fn meaning(&self, part: &RulePart) -> Option<Symbol> {
        self.symbols.get(part.symbol?).meaning
    }

    /// Adds the rules in the order of their first productions, and then those that have none.
    fn add_rules(&mut self, alternatives: &[Alternative]) {
        let heads = alternatives.iter().filter_map(|it| Some((it.parts[0].symbol?, it.parts[0].span)));
        let declared = self.symbols.entries.iter_enumerated().map(|(id, entry)| (id, entry.span));
        for (id, span) in heads.chain(declared).collect::<Vec<(EntryId, Span)>>() {
            let entry = &mut self.symbols.entries[id];
            if entry.class == Class::Rule && entry.meaning.is_none() {
                let value_type = entry.tag.map(|tag| tag.of(self.text).to_owned());
                let rule = Rule {
                    name: entry.name.clone(),
                    span,
                    value_type,
                    rank: entry.span.start,
                    ..Rule::default()
                };
                entry.meaning = Some(Symbol::Rule(self.grammar.rules.push(rule)));
            }
        }
    }

    /// An error for each name that is used and is neither a token nor a rule, and a warning if it is unused.
    fn check_undefined(&mut self, alternatives: &[Alternative]) {
        let mut first_uses: FxHashMap<EntryId, Span> = FxHashMap::default();
        for part in alternatives.iter().flat_map(|it| &it.parts).rev() {
            first_uses.extend(part.symbol.map(|id| (id, part.span)));
        }
        for (id, entry) in self.symbols.entries.iter_enumerated().filter(|(_, it)| it.class == Class::Unknown)
        {
            let message = format!("{} is undefined: it is neither a token nor a rule", quoted(&entry.name));
            match first_uses.get(&id) {
                Some(&span) if self.errors.len() <= MAX_ERRORS => {
                    self.errors.push(self.with_advice(Diagnostic::error(span, message), &entry.name));
                }
                Some(_) => {}
                None if self.starts.iter().any(|&(start, _)| start == id) => {}
                None => self.findings.push(Category::Other.of(Diagnostic::warning(entry.span, message))),
            }
        }
    }

    fn with_advice(&self, undefined: Diagnostic, name: &str) -> Diagnostic {
        let known =
            self.symbols.entries.iter().filter(|it| it.class != Class::Unknown).map(|it| it.name.as_str());
        let error = undefined.suggest(name, known);
        if !error.helps.is_empty() {
            return error;
        }
        let line = format!("%token {name}");
        error.help(format!("write a rule for it, or declare it with `{line}`")).declaration(&line)
    }

    fn start_rule(&mut self, id: EntryId, span: Span) -> Option<RuleId> {
        let entry: &SymbolEntry = self.symbols.get(id);
        let fault = match entry.meaning {
            Some(Symbol::Rule(rule)) => return Some(rule),
            Some(Symbol::Token(_)) => "is a token",
            None => "is not defined",
        };
        let error = Diagnostic::error(span, format!("the start rule {} {fault}", quoted(&entry.name)));
        if self.errors.iter().all(|known| known.span != span) {
            self.errors.push(error);
        }
        None
    }

    fn add_production(&mut self, alternative: &Alternative, typing: &mut Typing) {
        let Alternative { parts, action, precedence, annotations, span, .. } = alternative;
        let mut blocks: Vec<Option<Block>> = self.actions(alternative, typing);
        // Rust drops a value that is not used, and rustc finds one that is not set.
        let valued: Vec<bool> =
            if self.has_rust { vec![false; parts.len()] } else { self.check_values(alternative, &blocks) };
        let mut symbols: Vec<Symbol> = Vec::new();
        for (at, part) in parts.iter().enumerate() {
            symbols.push(
                self.meaning(part).unwrap_or_else(|| self.add_midrule(part, blocks[at].take(), valued[at])),
            );
        }
        let Symbol::Rule(rule) = symbols.remove(0) else { return };
        let chosen: Option<TokenId> = precedence.and_then(|(id, _)| self.symbols.get(id).meaning?.token());
        let production = self.grammar.add_production(rule, symbols, *span);
        production.precedence_token =
            chosen.or(production.precedence_token.filter(|_| !self.file.settings.is_off("%default-prec")));
        production.action = action.as_ref().map(|it| it.span);
        self.file.annotations.push(Annotations { action: blocks[0].take(), ..annotations.clone() });
        self.check_annotations(alternative);
    }

    /// Adds the empty rule `$@N` that stands for an action in the middle of a production.
    fn add_midrule(&mut self, part: &RulePart, action: Option<Block>, is_valued: bool) -> Symbol {
        let number = self.grammar.rules.iter().rev().take_while(|rule| rule.is_midrule).count() + 1;
        let rule = self.grammar.rules.push(Rule {
            name: format!("$@{number}"),
            span: part.span,
            value_type: part.tag.map(|tag| tag.of(self.text).to_owned()),
            is_midrule: true,
            rank: part.span.start,
            ..Rule::default()
        });
        self.grammar.add_production(rule, Vec::new(), part.span).action = Some(part.span);
        self.file.annotations.push(Annotations {
            action,
            expectations: part.expectations,
            ..Annotations::default()
        });
        self.file.valued_midrules.extend(is_valued.then_some(rule));
        self.add_handlers_of(Symbol::Rule(rule), [None, None], is_valued || part.tag.is_some());
        Symbol::Rule(rule)
    }

    fn check_annotations(
        &mut self,
        Alternative { parts, action, precedence, empty, annotations, span }: &Alternative,
    ) {
        match (empty, parts.len()) {
            (Some(place), 2..) => {
                self.refuse(Diagnostic::error(*place, "this alternative has `%empty`, but is not empty"));
            }
            (None, 1) => {
                self.warn(Category::EmptyRule, *span, "this alternative is empty, but has no `%empty`");
            }
            _ => {}
        }
        if let Some(&(id, place)) = precedence.as_ref()
            && let SymbolEntry { name, is_declared: false, precedence: None, .. } = self.symbols.get(id)
            && id.index() >= PREDEFINED
            && is_name(name)
        {
            let warning = Diagnostic::warning(place, format!("{} is not declared", quoted(name)));
            self.findings.push(
                Category::Other.of(warning.help(format!("give it a level, as in `%precedence {name}`"))),
            );
        }
        if let Some(tag) = action.as_ref().and_then(|it| it.tag) {
            self.warn(Category::Other, tag, "only an action in the middle of a rule has a type of its own");
        }
        let for_glr = annotations
            .glr_choices
            .iter()
            .flatten()
            .copied()
            .chain(annotations.expectations[1].map(|it| it.span));
        if !self.file.settings.has("%glr-parser") {
            for place in for_glr {
                self.warn(Category::Other, place, "only a GLR parser heeds this");
            }
        }
    }
}
