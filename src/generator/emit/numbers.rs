//! The numbers and the names that bison gives to symbols, rules and states. Programs and reports show them.

use index_vec::{IndexVec, index_vec};

use crate::generator::load::GrammarFile;
use crate::generator::lr::{LrTables, StateId};
use crate::generator::model::bison::BisonFile;
use crate::generator::model::grammar::{END, Grammar, ProductionId, RuleId, Symbol};
use crate::source::Source;
use crate::source::escapes::c_escape;
use crate::source::sorting::sort_by_key;

/// A grammar and its tables, numbered as by bison. Useless rules and unreachable states have no number.
pub struct Numbers<'a> {
    pub grammar: &'a Grammar,
    pub bison: &'a BisonFile,
    pub source: &'a Source,
    pub lr: &'a LrTables,
    /// By number: the tokens, and then the useful rules.
    pub symbols: Vec<Symbol>,
    /// By number: the useful ones, and then the others.
    pub productions: Vec<ProductionId>,
    /// How many of `productions` are useful.
    pub useful_productions: usize,
    /// By number: the reachable ones.
    pub states: Vec<StateId>,
    /// These three give the number of each id, or `usize::MAX`. A rule's is counted from the first rule.
    of_rule: IndexVec<RuleId, usize>,
    of_production: IndexVec<ProductionId, usize>,
    of_state: IndexVec<StateId, usize>,
}

/// The position in `order` of each of `count` ids.
fn positions<I: index_vec::Idx>(order: &[I], count: usize) -> IndexVec<I, usize> {
    let mut positions: IndexVec<I, usize> = index_vec![usize::MAX; count];
    for (at, &id) in order.iter().enumerate() {
        positions[id] = at;
    }
    positions
}

impl<'a> Numbers<'a> {
    pub fn new(GrammarFile { file, grammar, bison, .. }: &'a GrammarFile, lr: &'a LrTables) -> Numbers<'a> {
        let mut rules: Vec<RuleId> = grammar.rules.indices().collect();
        rules.retain(|&rule| grammar.useful_productions(rule).next().is_some());
        sort_by_key(&mut rules, |&rule| grammar.rank(Symbol::Rule(rule)));
        let (mut productions, useless): (Vec<ProductionId>, Vec<ProductionId>) =
            grammar.productions.indices().partition(|&id| grammar.productions[id].is_useful);
        let useful_productions = productions.len();
        productions.extend(useless);
        let mut states: Vec<StateId> = lr.automaton.states.indices().collect();
        states.retain(|&state| lr.table.is_reachable[state]);
        let mut symbols: Vec<Symbol> = grammar.tokens.indices().map(Symbol::Token).collect();
        symbols.extend(rules.iter().copied().map(Symbol::Rule));
        Numbers {
            grammar,
            bison,
            source: &file.source,
            lr,
            symbols,
            of_rule: positions(&rules, grammar.rules.len()),
            of_production: positions(&productions, productions.len()),
            of_state: positions(&states, lr.automaton.states.len()),
            productions,
            useful_productions,
            states,
        }
    }

    pub fn symbol(&self, symbol: Symbol) -> usize {
        match symbol {
            Symbol::Token(token) => token.index(),
            Symbol::Rule(rule) => self.grammar.tokens.len() + self.of_rule[rule],
        }
    }

    pub fn production(&self, production: ProductionId) -> usize {
        self.of_production[production]
    }

    pub fn state(&self, state: StateId) -> usize {
        self.of_state[state]
    }

    pub fn final_state(&self) -> StateId {
        self.lr.automaton.final_state(self.grammar)
    }

    /// The useful productions, by number.
    pub fn useful(&self) -> &[ProductionId] {
        &self.productions[..self.useful_productions]
    }

    /// The useful productions, without that of `$accept`.
    pub fn reducible(&self) -> &[ProductionId] {
        &self.useful()[1..]
    }

    /// A symbol as a report writes it. A token with an alias is written as that, with its quotes.
    pub fn name(&self, symbol: Symbol) -> Vec<u8> {
        match symbol {
            Symbol::Token(token) if let Some(literal) = self.grammar.tokens[token].literal => {
                self.source.saved_bytes(literal)
            }
            Symbol::Token(END) if self.bison.end_name != "YYEOF" => self.bison.end_name.clone().into(),
            Symbol::Token(token) if self.grammar.name(symbol).starts_with('\'') => {
                let spelling: &str = self.grammar.tokens[token].spelling.as_deref().unwrap_or("");
                character_constant(spelling.chars().next().unwrap_or('?') as u8).into()
            }
            // bison writes `@1` for `$@1` if its value is set or used.
            Symbol::Rule(rule) if self.bison.valued_midrules.contains(&rule) => {
                self.grammar.name(symbol)[1..].into()
            }
            _ => self.grammar.name(symbol).into(),
        }
    }
}

/// A byte as bison writes a character token.
fn character_constant(byte: u8) -> String {
    match b"abfnrtv\\'".iter().find(|&&letter| c_escape(letter) == Some(byte)) {
        Some(&letter) => format!("'\\{}'", char::from(letter)),
        None if (b' '..=b'~').contains(&byte) => format!("'{}'", char::from(byte)),
        None => format!("'\\{byte:03o}'"),
    }
}
