//! The `.output` file, in bison's layout. This is its part about the grammar.

mod states;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use rustc_hash::{FxHashMap, FxHashSet};

use super::numbers::Numbers;
use crate::generator::model::grammar::{Grammar, Production, ProductionId, Symbol, TokenId, UNDEFINED};
use crate::source::sorting::sort_by_key;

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

struct Report<'a> {
    numbers: &'a Numbers<'a>,
    grammar: &'a Grammar,
    details: Details,
    names: FxHashMap<Symbol, String>,
    out: String,
}

pub fn write(numbers: &Numbers<'_>, details: Details) -> String {
    let grammar = numbers.grammar;
    let symbols =
        grammar.tokens.indices().map(Symbol::Token).chain(grammar.rules.indices().map(Symbol::Rule));
    let names = symbols.map(|it| (it, String::from_utf8_lossy(&numbers.name(it)).into_owned())).collect();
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
        let mut rules: Vec<Symbol> = grammar
            .rules
            .indices()
            .filter(|&it| grammar.useful_productions(it).next().is_none())
            .map(Symbol::Rule)
            .collect();
        sort_by_key(&mut rules, |&rule| grammar.rank(rule));
        let in_rules = grammar.productions.iter().filter(|it| it.is_useful).flat_map(|it| it.tokens());
        let after_prec =
            |it: &Production| it.precedence_token.filter(|&token| it.tokens().all(|own| own != token));
        let used: FxHashSet<TokenId> =
            in_rules.chain(grammar.productions.iter().filter_map(after_prec)).collect();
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
        let production = &self.grammar.productions[id];
        let name = &self.names[&Symbol::Rule(production.rule)];
        let head = if continues { format!("{}|", " ".repeat(name.len())) } else { format!("{name}:") };
        let mut words: Vec<&str> =
            production.symbols.iter().map(|symbol| self.names[symbol].as_str()).collect();
        if let Some(dot) = dot {
            words.insert(dot, "•");
        }
        let empty = if production.symbols.is_empty() { " ε" } else { "" };
        let body: String = words.iter().flat_map(|word| [" ", word]).collect();
        _ = write!(self.out, "  {:3} {head}{empty}{body}", self.numbers.production(id));
    }

    fn conflicts(&mut self) {
        let conflicts = &self.numbers.lr.table.conflicts;
        for in_state in conflicts.chunk_by(|a, b| a.state == b.state) {
            let shifts = in_state.iter().filter(|it| it.can_shift).count();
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
            uses.get(&symbol).into_iter().flatten().flat_map(|it| [" ".to_owned(), it.to_string()]).collect()
        };
        let heading = |symbol: Symbol, number: usize| {
            let tag = grammar.value_type(symbol).map_or(String::new(), |tag| format!(" <{tag}>"));
            format!("    {}{tag} ({number})", self.names[&symbol])
        };
        self.out += "Terminals, with rules where they appear\n\n";
        let tokens = grammar.tokens.iter_enumerated().filter(|&(id, _)| id != UNDEFINED);
        let by_number: BTreeMap<u32, Symbol> =
            tokens.map(|(id, it)| (it.number, Symbol::Token(id))).collect();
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
}
