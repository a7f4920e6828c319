//! The `.output` file, in bison's layout: first the grammar, and then each state.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use rustc_hash::{FxHashMap, FxHashSet};

use super::numbers::Numbers;
use crate::generator::lr::{Action, Item, Resolution, StateId, closure};
use crate::generator::model::grammar::{
    ACCEPT_RULE, DefaultReductions, Grammar, ProductionId, RuleId, Symbol, TokenId, UNDEFINED,
};
use crate::source::sorting::{sort, sort_by_key};

/// What `--report` adds to each state.
#[derive(Clone, Copy, Default)]
pub struct Details {
    /// All its items, and not only its kernel.
    pub closures: bool,
    /// The look-aheads of each complete item.
    pub lookaheads: bool,
    /// The conflicts that precedence has settled.
    pub resolutions: bool,
}

/// Lines of two columns: a symbol, and the action on it.
type Paragraph = Vec<(String, String)>;

struct Report<'a> {
    numbers: &'a Numbers<'a>,
    grammar: &'a Grammar,
    details: Details,
    names: FxHashMap<Symbol, String>,
    out: String,
}

pub fn write(numbers: &Numbers<'_>, details: Details) -> String {
    let grammar = numbers.grammar;
    let mut names: FxHashMap<Symbol, String> = FxHashMap::default();
    for symbol in grammar.tokens.indices().map(Symbol::Token).chain(grammar.rules.indices().map(Symbol::Rule))
    {
        names.insert(symbol, String::from_utf8_lossy(&numbers.name(symbol)).into_owned());
    }
    let mut report = Report { numbers, grammar, details, names, out: String::new() };
    report.useless_symbols();
    report.productions("Rules useless in grammar", &numbers.productions[numbers.useful_productions..]);
    report.productions("Rules useless in parser due to conflicts", &numbers.lr.never_reduced(grammar));
    report.conflicts();
    report.productions("Grammar", numbers.useful());
    report.symbols();
    for &state in &numbers.states {
        report.state(state);
    }
    report.out
}

impl Report<'_> {
    fn useless_symbols(&mut self) {
        let grammar = self.grammar;
        let mut rules: Vec<RuleId> = grammar.rules.indices().collect();
        rules.retain(|&rule| grammar.useful_productions(rule).next().is_none());
        sort_by_key(&mut rules, |&rule| grammar.rank(Symbol::Rule(rule)));
        self.list("Nonterminals useless in grammar", rules.into_iter().map(Symbol::Rule).collect());

        let mut used: FxHashSet<TokenId> = FxHashSet::default();
        for production in &grammar.productions {
            if production.is_useful {
                used.extend(production.tokens());
            }
            // A token after `%prec` counts even in a useless production.
            if let Some(token) = production.precedence_token
                && production.tokens().all(|own| own != token)
            {
                used.insert(token);
            }
        }
        let unused = grammar.tokens.indices().filter(|token| *token > UNDEFINED && !used.contains(token));
        self.list("Terminals unused in grammar", unused.map(Symbol::Token).collect());
    }

    fn list(&mut self, title: &str, symbols: Vec<Symbol>) {
        if !symbols.is_empty() {
            let lines: String =
                symbols.iter().flat_map(|symbol| ["    ", &self.names[symbol], "\n"]).collect();
            _ = write!(self.out, "{title}\n\n{lines}\n\n");
        }
    }

    fn productions(&mut self, title: &str, productions: &[ProductionId]) {
        if productions.is_empty() {
            return;
        }
        _ = writeln!(self.out, "{title}");
        let rule_of = |id: ProductionId| self.grammar.productions[id].rule;
        for same_rule in productions.chunk_by(|&a, &b| rule_of(a) == rule_of(b)) {
            self.out.push('\n');
            for (at, &production) in same_rule.iter().enumerate() {
                self.production(production, at > 0, None);
                self.out.push('\n');
            }
        }
        self.out += "\n\n";
    }

    /// A production with its number, and perhaps a dot. One that continues its rule begins with `|`.
    fn production(&mut self, id: ProductionId, continues: bool, dot: Option<usize>) {
        let production = &self.grammar.productions[id];
        let name = &self.names[&Symbol::Rule(production.rule)];
        let head = if continues { format!("{}|", " ".repeat(name.len())) } else { format!("{name}:") };
        let mut parts: Vec<&str> = production.symbols.iter().map(|symbol| &*self.names[symbol]).collect();
        if let Some(dot) = dot {
            parts.insert(dot, "•");
        }
        let empty = if production.symbols.is_empty() { " ε" } else { "" };
        let body: String = parts.iter().flat_map(|part| [" ", part]).collect();
        _ = write!(self.out, "  {:3} {head}{empty}{body}", self.numbers.production(id));
    }

    fn conflicts(&mut self) {
        let conflicts = &self.numbers.lr.table.conflicts;
        for in_state in conflicts.chunk_by(|a, b| a.state == b.state) {
            let shifts = in_state.iter().filter(|conflict| conflict.can_shift).count();
            let reductions: usize = in_state.iter().map(|conflict| conflict.reductions.len() - 1).sum();
            let mut counts: Vec<String> = Vec::new();
            for (count, kind) in [(shifts, "shift/reduce"), (reductions, "reduce/reduce")] {
                if count > 0 {
                    counts.push(format!("{count} {kind}"));
                }
            }
            let state: usize = self.numbers.state(in_state[0].state);
            _ = writeln!(self.out, "State {state} conflicts: {}", counts.join(", "));
        }
        if !conflicts.is_empty() {
            self.out += "\n\n";
        }
    }

    /// Each symbol, with the numbers of the productions that it appears in.
    fn symbols(&mut self) {
        type Uses = FxHashMap<Symbol, BTreeSet<usize>>;
        let grammar = self.grammar;
        let (mut on_left, mut on_right) = (Uses::default(), Uses::default());
        for (number, &id) in self.numbers.useful().iter().enumerate() {
            let production = &grammar.productions[id];
            on_left.entry(Symbol::Rule(production.rule)).or_default().insert(number);
            for &symbol in &production.symbols {
                on_right.entry(symbol).or_default().insert(number);
            }
        }
        let listed = |uses: &Uses, symbol: Symbol| -> String {
            uses.get(&symbol).into_iter().flatten().map(|number| format!(" {number}")).collect()
        };
        let heading = |symbol: Symbol, number: usize| {
            let tag = grammar.value_type(symbol).map_or(String::new(), |tag| format!(" <{tag}>"));
            format!("    {}{tag} ({number})", self.names[&symbol])
        };
        self.out += "Terminals, with rules where they appear\n\n";
        let tokens = self.numbers.bison.reported_numbers.iter_enumerated().filter(|&(id, _)| id != UNDEFINED);
        let by_number: BTreeMap<u32, Symbol> =
            tokens.map(|(id, &number)| (number, Symbol::Token(id))).collect();
        for (number, token) in by_number {
            _ = writeln!(self.out, "{}{}", heading(token, number as usize), listed(&on_right, token));
        }
        self.out += "\n\nNonterminals, with rules where they appear\n\n";
        for (number, &rule) in self.numbers.symbols.iter().enumerate().skip(grammar.tokens.len()) {
            _ = writeln!(self.out, "{}", heading(rule, number));
            for (side, list) in [("left", listed(&on_left, rule)), ("right", listed(&on_right, rule))] {
                if !list.is_empty() {
                    _ = writeln!(self.out, "        on {side}:{list}");
                }
            }
        }
    }

    fn state(&mut self, state: StateId) {
        _ = write!(self.out, "\n\nState {}\n\n", self.numbers.state(state));
        self.items(state);
        let mut transitions = self.numbers.lr.automaton.states[state].transitions.clone();
        sort_by_key(&mut transitions, |&(symbol, _)| self.grammar.rank(symbol));
        let (mut shifts, mut errors, mut gotos): (Paragraph, Paragraph, Paragraph) = Default::default();
        for (symbol, target) in transitions {
            let (name, target) = (self.names[&symbol].clone(), self.numbers.state(target));
            match symbol {
                Symbol::Token(token) if !self.can_shift(state, token) => {}
                Symbol::Token(_) => shifts.push((name, format!("shift, and go to state {target}"))),
                Symbol::Rule(_) => gotos.push((name, format!("go to state {target}"))),
            }
        }
        let resolutions: &[Resolution] = self.numbers.lr.table.resolutions_in(state);
        for resolution in resolutions.iter().filter(|resolution| resolution.chosen == Action::Error) {
            errors.push((self.token_name(resolution.token), "error (nonassociative)".to_owned()));
        }
        self.aligned(&shifts);
        self.aligned(&errors);
        self.reductions(state);
        self.aligned(&gotos);
        if self.details.resolutions && !resolutions.is_empty() {
            self.out.push('\n');
            for resolution in resolutions {
                self.resolution(resolution);
            }
        }
    }

    fn token_name(&self, token: TokenId) -> String {
        self.names[&Symbol::Token(token)].clone()
    }

    /// Whether precedence has left this shift in place.
    fn can_shift(&self, state: StateId, token: TokenId) -> bool {
        matches!(self.numbers.lr.table.action(state, token), Action::Shift(_) | Action::Accept)
    }

    /// The look-aheads that precedence has left to a reduction.
    fn lookaheads(&self, state: StateId, production: ProductionId) -> Vec<TokenId> {
        let mut tokens: Vec<TokenId> = Vec::new();
        for (reduced, lookaheads) in &self.numbers.lr.automaton.states[state].reductions {
            if *reduced == production {
                tokens.extend(lookaheads.iter());
            }
        }
        for resolution in self.numbers.lr.table.resolutions_in(state) {
            if resolution.production == production && resolution.chosen != Action::Reduce(production) {
                tokens.retain(|&token| token != resolution.token);
            }
        }
        tokens
    }

    /// Whether a state's reductions depend on the next token, so that the report lists them by token.
    fn has_lookaheads(&self, state: StateId) -> bool {
        !self.numbers.lr.automaton.states[state].is_consistent()
            || self.grammar.tuning.default_reductions == DefaultReductions::Accepting
    }

    fn items(&mut self, state: StateId) {
        let kernel: &[Item] = &self.numbers.lr.automaton.states[state].kernel;
        let mut items: Vec<Item> =
            if self.details.closures { closure(self.grammar, kernel) } else { kernel.to_vec() };
        sort(&mut items);
        let mut last_rule: Option<RuleId> = None;
        for item in items {
            let rule: RuleId = self.grammar.productions[item.production].rule;
            self.production(item.production, last_rule == Some(rule), Some(item.dot as usize));
            last_rule = Some(rule);
            let is_reduction = item.next(self.grammar).is_none() && rule != ACCEPT_RULE;
            if self.details.lookaheads && is_reduction && self.has_lookaheads(state) {
                let tokens: Vec<TokenId> = self.lookaheads(state, item.production);
                let names: Vec<String> = tokens.into_iter().map(|token| self.token_name(token)).collect();
                _ = write!(self.out, "  [{}]", names.join(", "));
            }
            self.out.push('\n');
        }
    }

    fn aligned(&mut self, lines: &Paragraph) {
        let width = lines.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0);
        if !lines.is_empty() {
            self.out.push('\n');
        }
        for (name, action) in lines {
            _ = writeln!(self.out, "    {name:width$}  {action}");
        }
    }

    /// The reductions of a state. One that loses to a shift or to an earlier reduction is put in brackets.
    fn reductions(&mut self, state: StateId) {
        let lr = self.numbers.lr;
        let describe = |id: ProductionId| {
            let rule: &str = &self.names[&Symbol::Rule(self.grammar.productions[id].rule)];
            format!("reduce using rule {} ({rule})", self.numbers.production(id))
        };
        let default: Option<ProductionId> = lr.default_reduction(self.grammar, state);
        let mut by_token: BTreeMap<TokenId, Vec<ProductionId>> = BTreeMap::new();
        if self.has_lookaheads(state) {
            for &(production, _) in &lr.automaton.states[state].reductions {
                for token in self.lookaheads(state, production) {
                    by_token.entry(token).or_default().push(production);
                }
            }
        }
        let mut lines = Paragraph::new();
        for (token, productions) in by_token {
            let is_taken = self.can_shift(state, token) || lr.table.forbids(state, token);
            if is_taken || productions.len() > 1 || Some(productions[0]) != default {
                for (at, &id) in productions.iter().enumerate() {
                    let action =
                        if is_taken || at > 0 { format!("[{}]", describe(id)) } else { describe(id) };
                    lines.push((self.token_name(token), action));
                }
            }
        }
        if state == self.numbers.final_state() {
            lines.push(("$default".to_owned(), "accept".to_owned()));
        } else if let Some(id) = default {
            lines.push(("$default".to_owned(), describe(id)));
        }
        self.aligned(&lines);
    }

    fn resolution(&mut self, &Resolution { token, production, chosen, .. }: &Resolution) {
        let name = self.token_name(token);
        let own: Option<TokenId> = self.grammar.productions[production].precedence_token;
        let own: String = own.map_or(String::new(), |own| self.token_name(own));
        let is_tie = self.grammar.precedence(production).map(|precedence| precedence.level)
            == self.grammar.tokens[token].precedence.map(|precedence| precedence.level);
        let outcome = match (chosen, is_tie) {
            (Action::Error, _) => format!("an error (%nonassoc {name})"),
            (Action::Reduce(_), true) => format!("reduce (%left {name})"),
            (Action::Reduce(_), false) => format!("reduce ({name} < {own})"),
            (_, true) => format!("shift (%right {name})"),
            (_, false) => format!("shift ({own} < {name})"),
        };
        let rule: usize = self.numbers.production(production);
        _ = writeln!(self.out, "    Conflict between rule {rule} and token {name} resolved as {outcome}.");
    }
}
