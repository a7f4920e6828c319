//! The methods of building a table.

use clap::ValueEnum;
use index_vec::IndexVec;

use crate::generator::MAX_STATES;
use crate::generator::load::GrammarFile;
use crate::generator::lr::{self, Automaton, LrTables, Numbering};
use crate::generator::model::grammar::{Grammar, RuleId};
use crate::generator::model::sets::{First, TokenSet};
use crate::source::{Diagnostic, Reported};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Method {
    Ll1,
    Lr0,
    Slr,
    Lalr,
    /// Canonical LR(1)
    Lr1,
    /// The generated parser's own tables, with precedence, numbered as `gram check` and bison do
    Parser,
}

impl Method {
    pub fn title(self) -> &'static str {
        match self {
            Method::Ll1 => "LL(1)",
            Method::Lr0 => "LR(0)",
            Method::Slr => "SLR(1)",
            Method::Lalr => "LALR(1)",
            Method::Lr1 => "LR(1)",
            Method::Parser => "The parser's own",
        }
    }

    /// The automaton of a textbook LR method. `None` if canonical LR(1) needs more states than `budget`.
    pub fn automaton(self, grammar: &Grammar, budget: usize) -> Result<Option<Automaton>, Diagnostic> {
        if self == Method::Lalr {
            return lr::lalr(grammar, Numbering::Textbook).map(Some);
        }
        let mut automaton = Automaton::lr0(grammar, Numbering::Textbook)?;
        if self == Method::Lr1 {
            return lr::canonical(grammar, budget);
        }
        // LR(0) reduces on every token, and SLR(1) on those that can follow the rule.
        let follow: IndexVec<RuleId, TokenSet> = First::new(grammar).follow(grammar);
        let mut all = TokenSet::empty(grammar);
        for token in super::columns(grammar) {
            all.insert(token);
        }
        for (production, lookaheads) in automaton.states.iter_mut().flat_map(|state| &mut state.reductions) {
            let rule: RuleId = grammar.productions[*production].rule;
            lookaheads.absorb(if self == Method::Lr0 { &all } else { &follow[rule] });
        }
        Ok(Some(automaton))
    }

    /// The automaton and the table of an LR method. A failure is reported to the grammar's file.
    pub fn lr_tables(self, rules: &GrammarFile, use_precedence: bool) -> Result<LrTables, Reported> {
        if self == Method::Parser {
            return rules.lr_tables();
        }
        let automaton: Option<Automaton> =
            self.automaton(&rules.grammar, MAX_STATES).map_err(|error| rules.file.fail(error))?;
        Ok(LrTables::new(&rules.grammar, automaton.ok_or(Reported)?, use_precedence))
    }
}
