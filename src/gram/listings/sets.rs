//! Nullable, FIRST and FOLLOW for each rule.

use std::borrow::Cow;

use index_vec::{IndexVec, index_vec};

use crate::generator::model::grammar::{Grammar, RuleId, Symbol, TokenId};
use crate::generator::model::sets::{First, TokenSet};
use crate::source::sorting::sort_by_key;
use crate::textbook::name;

pub const TITLES: [&str; 4] = ["Rule", "Nullable", "FIRST", "FOLLOW"];

pub struct RuleSets<'a> {
    grammar: &'a Grammar,
    first: First,
    follow: IndexVec<RuleId, TokenSet>,
    /// The names of the tokens in order, and each token's position among them.
    names: Vec<&'a str>,
    positions: IndexVec<TokenId, usize>,
}

impl<'a> RuleSets<'a> {
    pub fn new(grammar: &'a Grammar) -> RuleSets<'a> {
        let name_of = |&token: &TokenId| name(grammar, Symbol::Token(token));
        let mut tokens: Vec<TokenId> = grammar.tokens.indices().collect();
        sort_by_key(&mut tokens, name_of);
        let mut positions: IndexVec<TokenId, usize> = index_vec![0; tokens.len()];
        for (position, &token) in tokens.iter().enumerate() {
            positions[token] = position;
        }
        let first = First::new(grammar);
        RuleSets {
            grammar,
            follow: first.follow(grammar),
            first,
            names: tokens.iter().map(name_of).collect(),
            positions,
        }
    }

    /// Whether all the sets together have at most this many tokens.
    pub fn fit(&self, limit: usize) -> bool {
        let size = |rule: RuleId| self.first.0[rule].len() + self.follow[rule].len();
        super::fits(self.grammar.written_rules().map(size), limit)
    }

    pub fn first(&self, rule: RuleId) -> Vec<&'a str> {
        self.sorted_names(&self.first.0[rule])
    }

    pub fn follow(&self, rule: RuleId) -> Vec<&'a str> {
        self.sorted_names(&self.follow[rule])
    }

    fn sorted_names(&self, set: &TokenSet) -> Vec<&'a str> {
        let mut positions: Vec<usize> = set.iter().map(|token| self.positions[token]).collect();
        positions.sort_unstable();
        positions.iter().map(|&position| self.names[position]).collect()
    }

    /// A cell of the table. Each rule has the row of its number, and `TITLES` take that of `$accept`.
    pub fn cell(&self, row: usize, column: usize) -> Cow<'a, str> {
        if row == 0 {
            return TITLES[column].into();
        }
        let rule = RuleId::new(row);
        let is_nullable: bool = self.grammar.is_nullable(Symbol::Rule(rule));
        match column {
            0 => self.grammar.rules[rule].name.as_str().into(),
            1 => if is_nullable { "yes" } else { "no" }.into(),
            2 => {
                let mut first: Vec<&str> = self.first(rule);
                if is_nullable {
                    first.push("ε");
                }
                first.join(" ").into()
            }
            _ => {
                let (ends, others): (Vec<&str>, Vec<&str>) =
                    self.follow(rule).iter().partition(|&&name| name == "$");
                [others, ends].concat().join(" ").into()
            }
        }
    }
}
