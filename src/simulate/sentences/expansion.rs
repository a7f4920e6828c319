//! Expands rules into tokens at random, to about a given length.
//!
//! `expand` shares the length out among the rules of each production that it draws. That gives much variety,
//! but often far too few tokens: for `p → ε | p s`, half of all draws end the list at once.
//!
//! `grow` reaches the length. It follows one path down the tree, the *spine*, and on it takes only
//! productions that can still give all the tokens that are missing. What hangs off the spine is left to
//! `expand`, and whatever that falls short by stays with the spine. So the list goes on until it is full.

use std::cell::Cell;

use fastrand::Rng;
use index_vec::{IndexVec, index_vec};

use crate::generator::model::MAX_SENTENCE;
use crate::generator::model::grammar::{END, Grammar, ProductionId, RuleId, Symbol, TokenId};

/// Stands for the greatest length of what has sentences of any length.
const UNBOUNDED: usize = u32::MAX as usize;
/// While more tokens than this are missing, the spine stays in a list, so that a long sentence is not
/// nested deeply. It is also the most that a symbol beside the spine is offered.
const LIST_ITEM: usize = 100;
/// `grow` ends a sentence after this many steps, as each token may lie under a long chain of rules.
const MAX_STEPS: usize = 20_000_000;

/// How the spine makes its choices.
#[derive(Clone, Copy)]
pub enum Choices {
    Free,
    /// Each rule always gets the same ones, by this seed. The sentence then repeats a short pattern, and is
    /// as likely to suit the grammar's precedence as a short one.
    Repeated(u64),
}

pub struct Expander {
    pub grammar: Grammar,
    /// The length of each production's shortest sentence.
    shortest: IndexVec<ProductionId, usize>,
    /// That of the longest sentence of each production, and of each rule.
    longest: IndexVec<ProductionId, usize>,
    longest_of_rule: IndexVec<RuleId, usize>,
    steps: Cell<usize>,
}

impl Expander {
    /// A longest length is known once those of all its parts are. That never happens to what is recursive,
    /// or uses what is.
    pub fn new(grammar: Grammar) -> Expander {
        let mut users: IndexVec<RuleId, Vec<ProductionId>> = index_vec![Vec::new(); grammar.rules.len()];
        // How many parts of each rule and production are still unknown.
        let mut open_productions: IndexVec<RuleId, usize> = index_vec![0; grammar.rules.len()];
        let mut open_rules: IndexVec<ProductionId, usize> = index_vec![0; grammar.productions.len()];
        let mut ready: Vec<ProductionId> = Vec::new();
        for (id, production) in
            grammar.productions.iter_enumerated().filter(|(_, production)| production.is_useful)
        {
            open_productions[production.rule] += 1;
            for rule in production.rules() {
                users[rule].push(id);
                open_rules[id] += 1;
            }
            if open_rules[id] == 0 {
                ready.push(id);
            }
        }
        let shortest = |id: ProductionId| {
            grammar.shortest_length(&grammar.productions[id].symbols).unwrap_or(0) as usize
        };
        let mut new = Expander {
            shortest: grammar.productions.indices().map(shortest).collect(),
            longest: index_vec![UNBOUNDED; grammar.productions.len()],
            longest_of_rule: index_vec![UNBOUNDED; grammar.rules.len()],
            steps: Cell::new(0),
            grammar,
        };
        while let Some(id) = ready.pop() {
            let production = &new.grammar.productions[id];
            let lengths = production.symbols.iter().map(|&symbol| new.longest(symbol));
            new.longest[id] = lengths.fold(0, usize::saturating_add).min(UNBOUNDED);
            let rule: RuleId = production.rule;
            open_productions[rule] -= 1;
            if open_productions[rule] > 0 {
                continue;
            }
            new.longest_of_rule[rule] =
                new.grammar.useful_productions(rule).map(|id| new.longest[id]).max().unwrap_or(0);
            for &user in &users[rule] {
                open_rules[user] -= 1;
                if open_rules[user] == 0 {
                    ready.push(user);
                }
            }
        }
        new
    }

    fn shortest(&self, symbol: Symbol) -> usize {
        self.grammar.shortest_length(&[symbol]).unwrap_or(0) as usize
    }

    pub fn longest(&self, symbol: Symbol) -> usize {
        match symbol {
            Symbol::Token(token) => usize::from(token != END),
            Symbol::Rule(rule) => self.longest_of_rule[rule],
        }
    }

    /// The productions of a rule that have a sentence of at most `size` tokens.
    fn fitting(&self, rule: RuleId, size: usize) -> Vec<ProductionId> {
        if size < self.shortest(Symbol::Rule(rule)) {
            return Vec::new();
        }
        self.grammar.useful_productions(rule).filter(|&id| self.shortest[id] <= size).collect()
    }

    /// Expands each symbol at random to at most `size` tokens, or else as briefly as can be.
    pub fn expand(&self, symbols: &[Symbol], size: usize, rng: &mut Rng) -> Vec<TokenId> {
        let grammar = &self.grammar;
        let mut sentence: Vec<TokenId> = Vec::new();
        // Each symbol comes with the number of tokens that it may take, or `None` for its shortest sentence.
        let mut pending: Vec<(Symbol, Option<usize>)> =
            symbols.iter().rev().map(|&symbol| (symbol, Some(size))).collect();
        let mut budget = 100 * size + 1000;
        while let Some((symbol, size)) = pending.pop()
            && sentence.len() < MAX_SENTENCE as usize
        {
            self.steps.set(self.steps.get().saturating_add(1));
            budget = budget.saturating_sub(usize::from(size.is_some()));
            let Symbol::Rule(rule) = symbol else {
                sentence.extend(symbol.token().filter(|&token| token != END));
                continue;
            };
            if let Some(size) = size
                && budget > 0
                && let Some(id) = self.draw(rule, size, rng)
            {
                let production = &grammar.productions[id];
                let share: usize = (size - self.shortest[id]) / production.rules().count().max(1);
                pending.extend(
                    production.symbols.iter().rev().map(|&inner| (inner, Some(share + self.shortest(inner)))),
                );
            } else if let Some((1.., id)) = grammar.rules[rule].shortest {
                pending.extend(grammar.productions[id].symbols.iter().rev().map(|&inner| (inner, None)));
            }
        }
        sentence
    }

    /// Any production that fits. While there is room to grow, one with only tokens is drawn again once.
    fn draw(&self, rule: RuleId, size: usize, rng: &mut Rng) -> Option<ProductionId> {
        let fitting: Vec<ProductionId> = self.fitting(rule, size);
        let &first = rng.choice(&fitting)?;
        let is_final = self.grammar.productions[first].rules().next().is_none();
        if size > 4 && is_final { rng.choice(&fitting).copied() } else { Some(first) }
    }

    /// A sentence of the start rule with nearly `size` tokens, or with as many as it can have.
    pub fn grow(&self, size: usize, choices: Choices, rng: &mut Rng) -> Vec<TokenId> {
        self.steps.set(0);
        self.follow_spine(self.grammar.start(), size, choices, rng)
    }

    /// Whether the last sentence to be grown was ended early for lack of steps.
    pub fn is_exhausted(&self) -> bool {
        self.steps.get() >= MAX_STEPS
    }

    fn follow_spine(&self, mut rule: RuleId, size: usize, choices: Choices, rng: &mut Rng) -> Vec<TokenId> {
        // The tokens to the left of `rule`, and from the end backwards those to its right.
        let (mut before, mut after): (Vec<TokenId>, Vec<TokenId>) = Default::default();
        // The steps since the last token. Many mean that the spine is in a cycle that gives none.
        let mut idle: usize = 0;
        while idle < 2 * self.grammar.rules.len() + 100 && !self.is_exhausted() {
            self.steps.set(self.steps.get() + 1);
            if let Choices::Repeated(seed) = choices {
                rng.seed(seed.wrapping_add(rule.raw().into()));
            }
            let missing: usize = size.saturating_sub(before.len() + after.len());
            let Some((id, spine)) = self.draw_for_spine(rule, missing, choices, rng) else { break };
            let mut parts: Vec<Vec<TokenId>> = self.beside_spine(id, spine, missing, choices, rng);
            idle = if parts.iter().all(Vec::is_empty) { idle + 1 } else { 0 };
            after.extend(parts.split_off(spine).concat().iter().rev());
            before.extend(parts.concat());
            rule = self.grammar.productions[id].symbols[spine].rule().expect("the spine goes through rules");
        }
        // The spine ends in its longest production of only tokens, or else in whatever fits.
        let missing: usize = size.saturating_sub(before.len() + after.len());
        let mut last: Vec<ProductionId> = self.fitting(rule, missing);
        last.retain(|&id| self.grammar.productions[id].rules().next().is_none());
        before.extend(match self.draw_longest(last, missing, rng) {
            Some(id) => self.expand(&self.grammar.productions[id].symbols, 0, rng),
            None => self.expand(&[Symbol::Rule(rule)], missing, rng),
        });
        before.extend(after.iter().rev());
        before
    }

    /// One of the productions that come nearest to `size` tokens.
    fn draw_longest(
        &self,
        mut productions: Vec<ProductionId>,
        size: usize,
        rng: &mut Rng,
    ) -> Option<ProductionId> {
        let reach: usize = productions.iter().map(|&id| self.longest[id]).max()?.min(size);
        productions.retain(|&id| self.longest[id] >= reach);
        rng.choice(productions)
    }

    /// The next production on the spine, and the position in it where the spine goes on. `None` at its end.
    fn draw_for_spine(
        &self,
        rule: RuleId,
        missing: usize,
        choices: Choices,
        rng: &mut Rng,
    ) -> Option<(ProductionId, usize)> {
        let symbols = |id: ProductionId| self.grammar.productions[id].symbols.as_slice();
        let fitting: Vec<ProductionId> = self.fitting(rule, missing);
        if missing > LIST_ITEM && matches!(choices, Choices::Free) {
            let mut lists: Vec<(ProductionId, usize)> = Vec::new();
            for &id in &fitting {
                match *symbols(id) {
                    [Symbol::Rule(first), _, ..] if first == rule => lists.push((id, 0)),
                    [_, .., Symbol::Rule(last)]
                        if last == rule && self.grammar.productions[id].rules().count() > 1 =>
                    {
                        lists.push((id, symbols(id).len() - 1));
                    }
                    _ => {}
                }
            }
            if !lists.is_empty() {
                return rng.choice(lists);
            }
        }
        let id: ProductionId = self.draw_longest(fitting, missing, rng)?;
        let mut places: Vec<usize> =
            (0..symbols(id).len()).filter(|&at| symbols(id)[at].rule().is_some()).collect();
        let reach: usize = places.iter().map(|&at| self.longest(symbols(id)[at])).max()?.min(missing);
        places.retain(|&at| self.longest(symbols(id)[at]) >= reach);
        Some((id, rng.choice(places)?))
    }

    /// The tokens for each symbol of a production, and none for that at `spine`.
    fn beside_spine(
        &self,
        id: ProductionId,
        spine: usize,
        missing: usize,
        choices: Choices,
        rng: &mut Rng,
    ) -> Vec<Vec<TokenId>> {
        let production = &self.grammar.productions[id];
        let growth = |symbol: Symbol| self.longest(symbol).saturating_sub(self.shortest(symbol)).min(missing);
        // The tokens to give out beyond the shortest sentence, and how many the symbols still to come can take.
        let mut spare: usize = missing - self.shortest[id];
        let mut capacity: usize = production.symbols.iter().map(|&symbol| growth(symbol)).sum();
        let most: usize = if matches!(choices, Choices::Free) { LIST_ITEM } else { rng.usize(..5) };
        let share: usize = (spare / production.rules().count()).min(most);
        let mut parts: Vec<Vec<TokenId>> = vec![Vec::new(); production.symbols.len()];
        for (at, &symbol) in production.symbols.iter().enumerate().filter(|&(at, _)| at != spine) {
            capacity -= growth(symbol);
            let (least, needed) = (self.shortest(symbol), spare.saturating_sub(capacity));
            parts[at] = match symbol {
                Symbol::Rule(rule) if needed > 0 => self.follow_spine(rule, least + needed, choices, rng),
                _ => self.expand(&[symbol], least + share.min(spare), rng),
            };
            spare = spare.saturating_sub(parts[at].len().saturating_sub(least));
        }
        parts
    }
}
