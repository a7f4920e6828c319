//! From the alternatives as they are written to the productions of the model, and what becomes of their
//! values: their destructors and printers, and those that are lost or never set.

use rustc_hash::{FxHashMap, FxHashSet};

use super::actions::{Typing, symbols_before};
use super::lexer::is_name;
use super::symbols::{Class, DESTRUCTOR, EntryId, PREDEFINED, SymbolEntry};
use super::{Alternative, Reader, RulePart, inlining};
use crate::generator::model::bison::{Annotations, Block};
use crate::generator::model::finding::Category;
use crate::generator::model::grammar::{Form, Rule, RuleId, Symbol, TokenId};
use crate::source::{Diagnostic, MAX_ERRORS, Span, quoted};

impl Reader<'_> {
    /// Fills the grammar from the symbol table and the alternatives, and checks it.
    pub(super) fn build(&mut self) {
        // First the symbols, and the start rules among them.
        self.choose_target();
        self.add_tokens();
        let mut alternatives = std::mem::take(&mut self.alternatives);
        alternatives.append(&mut self.notation.alternatives);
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
        let mut starts: Vec<RuleId> =
            self.starts.clone().into_iter().filter_map(|(id, span)| self.start_rule(id, span)).collect();
        if !self.errors.is_empty() {
            return;
        }

        // Then the productions.
        self.file.annotations.push(Annotations::default());
        self.add_handlers(&alternatives);
        let mut typing = self.typing(&alternatives);
        for alternative in &alternatives {
            self.add_production(alternative, &mut typing);
        }
        if self.has_rust {
            self.check_rust();
            let inline = self.symbols.entries.iter().filter(|entry| entry.is_inline);
            let inline: Vec<RuleId> = inline.filter_map(|entry| entry.meaning?.rule()).collect();
            match inlining::expand(&mut self.grammar, &mut self.file, &inline, &mut starts) {
                Ok(warnings) => self.findings.extend(Category::Other.all(warnings)),
                Err(error) => return self.errors.push(error),
            }
        }
        self.grammar.other_starts = starts[1..].to_vec();
        self.grammar.tuning = self.tuning();
        self.grammar.finish(starts[0]);

        // Last, what the chosen kind of parser has no use for.
        if !self.file.settings.has("%glr-parser")
            && !self.has_rust
            && let Some(ignored) = self.grammar.expect_reduce_reduce.take()
        {
            self.warn(Category::Other, ignored.span, "only a GLR parser heeds `%expect-rr`");
        }
        if !self.has_rust {
            self.check_settings();
        }
        self.check_merges();
        self.check_symbols_for_yacc();
    }

    /// `None` for an action.
    fn meaning(&self, part: &RulePart) -> Option<Symbol> {
        self.symbols.get(part.symbol?).meaning
    }

    /// Adds the rules in the order of their first productions, and then those that have none.
    fn add_rules(&mut self, alternatives: &[Alternative]) {
        let mut order: Vec<(EntryId, Span)> = Vec::new();
        for Alternative { parts, .. } in alternatives {
            order.extend(parts[0].symbol.map(|id| (id, parts[0].span)));
        }
        order.extend(self.symbols.entries.iter_enumerated().map(|(id, entry)| (id, entry.span)));
        for (id, span) in order {
            let entry = &mut self.symbols.entries[id];
            if entry.class == Class::Rule && entry.meaning.is_none() {
                let rule = Rule {
                    name: entry.name.clone(),
                    form: entry.form,
                    description: entry.alias.map(|alias| alias.inside().of(self.text).to_owned()),
                    span,
                    value_type: entry.value_type.clone(),
                    type_span: entry.tag.unwrap_or_default(),
                    // If one of these is useless, so is a rule that is written, and that gets the warning.
                    may_be_unused: !matches!(entry.form, Form::Plain | Form::Instance),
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
        for part in alternatives.iter().flat_map(|alternative| &alternative.parts).rev() {
            first_uses.extend(part.symbol.map(|id| (id, part.span)));
        }
        for (id, entry) in
            self.symbols.entries.iter_enumerated().filter(|(_, entry)| entry.class == Class::Unknown)
        {
            let message = format!("{} is undefined: it is neither a token nor a rule", quoted(&entry.name));
            match first_uses.get(&id) {
                Some(&span) if self.errors.len() <= MAX_ERRORS => {
                    // The argument of a rule is not written where it is used.
                    let span: Span = if span.of(self.text) == entry.name { span } else { entry.span };
                    let undefined = || self.with_advice(Diagnostic::error(span, message), &entry.name);
                    self.errors.push(self.lacks_arguments(&entry.name, span).unwrap_or_else(undefined));
                }
                Some(_) => {}
                None if self.starts.iter().any(|&(start, _)| start == id) => {}
                None => self.findings.push(Category::Other.of(Diagnostic::warning(entry.span, message))),
            }
        }
    }

    fn with_advice(&self, undefined: Diagnostic, name: &str) -> Diagnostic {
        let known = self
            .symbols
            .entries
            .iter()
            .filter(|entry| entry.class != Class::Unknown && entry.form == Form::Plain);
        let error = undefined.suggest(name, known.map(|entry| entry.name.as_str()));
        if !error.helps.is_empty() {
            return error;
        }
        let line = format!("%token {name}");
        error.help(format!("write a rule for it, or declare it with `{line}`")).declaration(&line)
    }

    fn start_rule(&mut self, id: EntryId, span: Span) -> Option<RuleId> {
        let entry: &SymbolEntry = self.symbols.get(id);
        let fault = match entry.meaning {
            Some(Symbol::Rule(_)) if entry.is_inline => "is `%inline`",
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
            let known: Option<Symbol> = self.meaning(part);
            symbols.push(known.unwrap_or_else(|| self.add_midrule(part, blocks[at].take(), valued[at])));
        }
        let Symbol::Rule(rule) = symbols.remove(0) else { return };
        let chosen: Option<TokenId> = precedence.and_then(|(id, _)| self.symbols.get(id).meaning?.token());
        let production = self.grammar.add_production(rule, symbols, *span);
        if chosen.is_some() || self.file.settings.is_off("%default-prec") {
            production.precedence_token = chosen;
        }
        production.action = action.as_ref().map(|action| action.span);
        let labels = parts[1..].iter().map(|part| Some(part.label?.of(self.text).to_owned())).collect();
        self.file.annotations.push(Annotations {
            action: blocks[0].take(),
            labels,
            chosen_precedence: chosen,
            ..annotations.clone()
        });
        self.check_annotations(alternative);
    }

    /// Adds the empty rule `$@N` that stands for an action in the middle of a production.
    fn add_midrule(&mut self, part: &RulePart, action: Option<Block>, is_valued: bool) -> Symbol {
        let rules: &[Rule] = &self.grammar.rules.raw;
        let number: usize = rules.len() - rules.partition_point(|rule| !rule.is_midrule) + 1;
        if let Some(tag) = part.tag {
            self.beyond_yacc(tag, "actions with a type");
        }
        let rule = self.grammar.rules.push(Rule {
            name: format!("$@{number}"),
            span: part.span,
            value_type: part.bound_type.clone().or(part.tag.map(|tag| tag.of(self.text).to_owned())),
            type_span: part.tag.unwrap_or_default(),
            is_midrule: true,
            rank: part.span.start,
            ..Rule::default()
        });
        self.grammar.add_production(rule, Vec::new(), part.span).action = Some(part.span);
        let annotations = Annotations { action, expectations: part.expectations, ..Annotations::default() };
        self.file.annotations.push(annotations);
        if is_valued {
            self.file.valued_midrules.insert(rule);
        }
        self.add_handlers_of(Symbol::Rule(rule), [None, None], is_valued || part.tag.is_some());
        Symbol::Rule(rule)
    }

    fn check_annotations(&mut self, alternative: &Alternative) {
        let Alternative { parts, action, precedence, empty, annotations, span, .. } = alternative;
        if let (Some(place), 2..) = (empty, parts.len()) {
            self.refuse(Diagnostic::error(*place, "this alternative has `%empty`, but is not empty"));
        } else if empty.is_none() && parts.len() == 1 {
            self.warn(Category::EmptyRule, *span, "this alternative is empty, but has no `%empty`");
        }
        if let Some(&(id, place)) = precedence.as_ref()
            && let SymbolEntry { name, is_declared: false, precedence: None, .. } = self.symbols.get(id)
            && id.index() >= PREDEFINED
            && is_name(name)
        {
            let warning = Diagnostic::warning(place, format!("{} is not declared", quoted(name)));
            let help = format!("give it a level, as in `%precedence {name}`");
            self.findings.push(Category::Other.of(warning.help(help)));
        }
        if let Some(tag) = action.as_ref().and_then(|action| action.tag) {
            self.warn(Category::Other, tag, "only an action in the middle of a rule has a type of its own");
        }
        if !self.file.settings.has("%glr-parser") && !self.has_rust {
            let ([dprec, merge], [_, expect_rr]) = (annotations.glr_choices, annotations.expectations);
            for place in [dprec, merge, expect_rr.map(|expectation| expectation.span)].into_iter().flatten() {
                self.warn(Category::Other, place, "only a GLR parser heeds this");
            }
        }
    }

    /// Gives each symbol of the file its `%destructor` and `%printer`.
    fn add_handlers(&mut self, alternatives: &[Alternative]) {
        for (id, entry) in self.symbols.entries.clone().into_iter_enumerated() {
            if let Some(symbol) = entry.meaning {
                self.add_handlers_of(symbol, entry.handlers, id.index() >= PREDEFINED);
            }
        }
        for at in 0..self.file.initial_actions.len() {
            self.file.initial_actions[at] = self.own_block(self.file.initial_actions[at].span, None);
        }
        let parts = alternatives.iter().flat_map(|alternative| &alternative.parts);
        let tags = self.symbols.entries.iter().map(|entry| entry.tag).chain(parts.map(|part| part.tag));
        let tags: FxHashSet<&str> = tags.flatten().map(|tag| tag.of(self.text)).collect();
        for (tag, (_, place)) in self.handlers_by_tag.clone().into_iter().flatten() {
            if !matches!(tag, "" | "*") && !tags.contains(tag) {
                self.warn(Category::Other, place, format!("no symbol has the type <{tag}>"));
            }
        }
    }

    /// `takes_defaults` is for a symbol of the user's, to which `<*>` and `<>` apply.
    fn add_handlers_of(&mut self, symbol: Symbol, own: [Option<Span>; 2], takes_defaults: bool) {
        let value_type = self.grammar.value_type(symbol).map(str::to_owned);
        for (kind, own) in own.into_iter().enumerate() {
            let Some(code) = own.or(self.handler_by_tag(kind, value_type.as_deref(), takes_defaults)) else {
                continue;
            };
            let block = self.own_block(code, value_type.as_deref());
            [&mut self.file.destructors, &mut self.file.printers][kind].insert(symbol, block);
        }
    }

    fn handler_by_tag(&self, kind: usize, tag: Option<&str>, takes_defaults: bool) -> Option<Span> {
        let code_for = |tag: &str| self.handlers_by_tag[kind].get(tag).map(|&(code, _)| code);
        let default = if tag.is_some() { "*" } else { "" };
        tag.and_then(code_for).or(if takes_defaults { code_for(default) } else { None })
    }

    /// Warns of values that are unset or unused. Returns for each part whether some action sets or uses
    /// its value.
    fn check_values(&mut self, alternative: &Alternative, blocks: &[Option<Block>]) -> Vec<bool> {
        let parts = &alternative.parts;
        let mut is_set = vec![false; parts.len()];
        let mut is_used = vec![false; parts.len()];
        for (own, block) in blocks.iter().enumerate() {
            let before = symbols_before(parts, own);
            let Some(block) = block else { continue };
            for reference in block.references.iter().filter(|reference| !reference.is_location) {
                match reference.depth {
                    None => is_set[own] = true,
                    Some(depth) if depth < before => is_used[before - depth] = true,
                    Some(_) => {}
                }
            }
        }
        if alternative.action.is_none() && self.default_action_passes_value(alternative) {
            (is_set[0], is_used[1]) = (true, true);
        }
        // A reference that was refused is missing from its block, so its value would wrongly seem unused.
        if self.findings.last().is_none_or(|last| !last.category.is_refusal()) {
            // The default action, `$$ = $1`, answers for those two.
            let first: usize = if alternative.action.is_none() { 2 } else { 0 };
            for (at, part) in parts.iter().enumerate().skip(first) {
                self.check_value(part, at, is_set[at], is_used[at]);
            }
        }
        is_set.iter().zip(is_used).map(|(&is_set, is_used)| is_set || is_used).collect()
    }

    fn check_value(&mut self, part: &RulePart, position: usize, is_set: bool, is_used: bool) {
        let has_destructor = match self.meaning(part) {
            Some(symbol) => self.file.destructors.contains_key(&symbol),
            None => part
                .tag
                .is_some_and(|tag| self.handler_by_tag(DESTRUCTOR, Some(tag.of(self.text)), true).is_some()),
        };
        let category = if has_destructor { Category::Other } else { Category::MidruleValues };
        let is_midrule = part.symbol.is_none();
        if !is_set && (position == 0 || is_midrule) && (has_destructor || is_used) {
            self.warn(category, part.span, "an action here leaves `$$` unset");
        }
        if !is_used && position > 0 && (has_destructor || is_set) {
            self.warn(category, part.span, format!("the value `${position}` is never used"));
        }
    }

    /// Refuses a `%merge` function that is used for rules of different types.
    fn check_merges(&mut self) {
        let mut types: FxHashMap<&str, Option<&str>> = FxHashMap::default();
        for (production, annotations) in self.grammar.productions.iter().zip(&self.file.annotations) {
            let own: Option<&str> = self.grammar.rules[production.rule].value_type.as_deref();
            if let [_, Some(function)] = annotations.glr_choices
                && *types.entry(function.of(self.text)).or_insert(own) != own
            {
                let error = Diagnostic::error(function, "this function merges values of another type too");
                self.findings.push(Category::Refusal.of(error));
            }
        }
    }

    /// Whether the default action, `$$ = $1`, gives the rule a value of its type. Warns if it needs one
    /// and gets none.
    fn default_action_passes_value(&mut self, Alternative { parts, span, .. }: &Alternative) -> bool {
        let Some(wanted) = self.type_of(&parts[0]) else { return false };
        let rule = quoted(parts[0].span.of(self.text));
        let clash = || format!("type clash on the default action: {rule} is <{wanted}>, and `$1`");
        let message = match parts.get(1).map(|first| self.type_of(first)) {
            Some(Some(given)) if given == wanted => return true,
            Some(Some(given)) => format!("{} is <{given}>", clash()),
            Some(None) => clash() + " has no type",
            None => format!("this empty alternative gives {rule} no value of its type <{wanted}>"),
        };
        let warning = Diagnostic::warning(*span, message).help("add an action that sets `$$`");
        self.findings.push(Category::Other.of(warning));
        false
    }
}
