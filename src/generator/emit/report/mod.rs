//! The `.output` file, in bison's layout. This is its part about the grammar.

mod states;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use rustc_hash::{FxHashMap, FxHashSet};

use super::numbers::Numbers;
use crate::generator::lr::Conflict;
use crate::generator::model::grammar::{Grammar, Production, ProductionId, Symbol, TokenId, UNDEFINED};

/// What `--report` adds to each state.
#[derive(Clone, Copy, Default)]
pub struct Details {
    pub closures: bool,
    pub lookaheads: bool,
    pub resolutions: bool,
}

struct Report<'a> {
    numbers: &'a Numbers<'a>,
    grammar: &'a Grammar,
    details: Details,
    names: FxHashMap<Symbol, String>,
    out: String,
}

pub fn write(numbers: &Numbers<'_>, details: Details) -> String {
    let grammar: &Grammar = numbers.grammar;
    let symbols =
        grammar.tokens.indices().map(Symbol::Token).chain(grammar.rules.indices().map(Symbol::Rule));
    let names = symbols.map(|it| (it, String::from_utf8_lossy(&numbers.name(it)).into_owned())).collect();
    let mut report = Report { numbers, grammar, details, names, out: String::new() };
    report.useless_symbols();
    report.productions("Rules useless in grammar", &numbers.productions[numbers.useful_productions..]);
    report.productions("Rules useless in parser due to conflicts", &numbers.machine.never_reduced(grammar));
    report.conflicts();
    report.productions("Grammar", &numbers.productions[..numbers.useful_productions]);
    report.symbols();
    for &state in &numbers.states {
        report.state(state);
    }
    report.out
}

impl Report<'_> {
    fn useless_symbols(&mut self) {
        let grammar: &Grammar = self.grammar;
        let mut rules: Vec<Symbol> = grammar
            .rules
            .indices()
            .filter(|&it| grammar.useful_productions(it).next().is_none())
            .map(Symbol::Rule)
            .collect();
        rules.sort_by_key(|&rule| grammar.rank(rule));
        let in_rules = grammar.productions.iter().filter(|it| it.is_useful).flat_map(|it| it.tokens());
        let used: FxHashSet<TokenId> =
            in_rules
                .chain(grammar.productions.iter().filter_map(|it| {
                    it.precedence_token.filter(|token| it.tokens().all(|own| own != *token))
                }))
                .collect();
        let tokens: Vec<Symbol> = grammar
            .tokens
            .indices()
            .filter(|it| *it > UNDEFINED && !used.contains(it))
            .map(Symbol::Token)
            .collect();
        for (title, symbols) in
            [("Nonterminals useless in grammar", rules), ("Terminals unused in grammar", tokens)]
        {
            if !symbols.is_empty() {
                let lines: String =
                    symbols.iter().flat_map(|symbol| ["    ", &self.names[symbol], "\n"]).collect();
                _ = write!(self.out, "{title}\n\n{lines}\n\n");
            }
        }
    }

    fn productions(&mut self, title: &str, productions: &[ProductionId]) {
        if productions.is_empty() {
            return;
        }
        _ = writeln!(self.out, "{title}");
        for same_rule in productions
            .chunk_by(|&a, &b| self.grammar.productions[a].rule == self.grammar.productions[b].rule)
        {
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
        let production: &Production = &self.grammar.productions[id];
        let name: &str = &self.names[&Symbol::Rule(production.rule)];
        let head: String =
            if continues { format!("{}|", " ".repeat(name.len())) } else { format!("{name}:") };
        let mut words: Vec<&str> =
            production.symbols.iter().map(|symbol| self.names[symbol].as_str()).collect();
        if let Some(dot) = dot {
            words.insert(dot, "•");
        }
        let empty: &str = if production.symbols.is_empty() { " ε" } else { "" };
        let body: String = words.iter().flat_map(|word| [" ", word]).collect();
        _ = write!(self.out, "  {:3} {head}{empty}{body}", self.numbers.production(id));
    }

    fn conflicts(&mut self) {
        let conflicts: &[Conflict] = &self.numbers.machine.table.conflicts;
        for in_state in conflicts.chunk_by(|a, b| a.state == b.state) {
            let shifts: usize = in_state.iter().filter(|it| it.can_shift).count();
            let reductions: usize = in_state.iter().map(|it| it.reductions.len() - 1).sum();
            let kinds =
                [(shifts, "shift/reduce"), (reductions, "reduce/reduce")].into_iter().filter(|it| it.0 > 0);
            let counts: Vec<String> = kinds.map(|(count, kind)| format!("{count} {kind}")).collect();
            _ = writeln!(
                self.out,
                "State {} conflicts: {}",
                self.numbers.state(in_state[0].state),
                counts.join(", ")
            );
        }
        self.out += if conflicts.is_empty() { "" } else { "\n\n" };
    }

    fn symbols(&mut self) {
        let Numbers { grammar, symbols, productions, useful_productions, .. } = self.numbers;
        let mut uses: FxHashMap<Symbol, [BTreeSet<usize>; 2]> = FxHashMap::default();
        for (number, production) in
            productions[..*useful_productions].iter().map(|&id| &grammar.productions[id]).enumerate()
        {
            uses.entry(Symbol::Rule(production.rule)).or_default()[0].insert(number);
            for &symbol in &production.symbols {
                uses.entry(symbol).or_default()[1].insert(number);
            }
        }
        let listed = |symbol: Symbol, side: usize| -> String {
            uses.get(&symbol)
                .iter()
                .flat_map(|it| &it[side])
                .flat_map(|it| [" ".to_owned(), it.to_string()])
                .collect()
        };
        let heading = |symbol: Symbol, number: usize| {
            let tag: String = grammar.value_type(symbol).map_or(String::new(), |tag| format!(" <{tag}>"));
            format!("    {}{tag} ({number})", self.names[&symbol])
        };
        let mut text: String = "Terminals, with rules where they appear\n\n".to_owned();
        let tokens: BTreeMap<u32, TokenId> = grammar
            .tokens
            .iter_enumerated()
            .filter(|it| it.0 != UNDEFINED)
            .map(|(id, it)| (it.number, id))
            .collect();
        for (number, token) in tokens {
            _ = writeln!(
                text,
                "{}{}",
                heading(Symbol::Token(token), number as usize),
                listed(Symbol::Token(token), 1)
            );
        }
        text += "\n\nNonterminals, with rules where they appear\n\n";
        for (number, &symbol) in symbols.iter().enumerate().skip(grammar.tokens.len()) {
            _ = writeln!(text, "{}", heading(symbol, number));
            for (side, list) in [("left", listed(symbol, 0)), ("right", listed(symbol, 1))]
                .iter()
                .filter(|it| !it.1.is_empty())
            {
                _ = writeln!(text, "        on {side}:{list}");
            }
        }
        self.out += &text;
    }
}
