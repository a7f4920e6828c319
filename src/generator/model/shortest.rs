//! The shortest sentence of each rule. It tells which rules are nullable, and which productions are useless.
//!
//! A token has length 1, a production the sum of its symbols, and a rule the least of its productions. At
//! first no rule has a length. Each production is tried, and whenever one gives its rule a shorter sentence,
//! the productions that use that rule are tried again. For `S → a b c | A d` and `A → a A | ε`, `S` first
//! gets 3 and `A` gets 0; then `S → A d` is tried again, and gives 1.
//!
//! A rule of length 0 is nullable. One that never gets a length, such as `U → U u`, derives no sentence. A
//! production is useful if it has a length, and the start rule reaches it through others that have one.

use std::collections::VecDeque;

use index_vec::{IndexVec, index_vec};

use super::grammar::{
    ACCEPT_PRODUCTION, ACCEPT_RULE, END, Grammar, ProductionId, Rule, RuleId, Symbol, Token, TokenId,
};
use crate::source::Diagnostic;

/// No example is expanded beyond this many tokens: a shortest sentence can be exponentially long.
pub const MAX_SENTENCE: u32 = 10_000;

impl Grammar {
    /// Sets the start rule, and then `Rule::shortest` and `Production::is_useful`.
    pub fn finish(&mut self, start: RuleId) {
        self.productions[ACCEPT_PRODUCTION].symbols = vec![Symbol::Rule(start), Symbol::Token(END)];
        self.productions[ACCEPT_PRODUCTION].span = self.rules[start].span;
        self.find_shortest_sentences();
        self.mark_useful_productions();
    }

    /// An error if a start rule derives no sentence.
    pub fn check_start(&self, start: RuleId) -> Result<(), Diagnostic> {
        let Rule { name, span, shortest: None, .. } = &self.rules[start] else { return Ok(()) };
        let error = Diagnostic::error(*span, format!("the start rule `{name}` derives no sentence"));
        let cause: RuleId = self.endless_recursion(start);
        if cause == start {
            return Err(error.help("give it an alternative that ends its recursion"));
        }
        let Rule { name, span, .. } = &self.rules[cause];
        let help = format!("give `{name}` an alternative that ends its recursion");
        Err(error.related(*span, "it needs this rule, which derives none").help(help))
    }

    /// From a rule that derives no sentence, follows others like it until one comes a second time.
    fn endless_recursion(&self, mut rule: RuleId) -> RuleId {
        let mut needed: IndexVec<RuleId, RuleId> = self.rules.indices().collect();
        for production in self.productions.iter().rev() {
            if let Some(endless) = production.rules().find(|&used| self.rules[used].shortest.is_none()) {
                needed[production.rule] = endless;
            }
        }
        let mut is_seen: IndexVec<RuleId, bool> = index_vec![false; self.rules.len()];
        while !is_seen[rule] {
            is_seen[rule] = true;
            rule = needed[rule];
        }
        rule
    }

    /// The same grammar with a marker token for each start symbol: `$start: YY_PARSE_s s $end | …`.
    /// Bison puts those under `$accept` itself, so it counts one production and two states fewer.
    pub fn with_all_starts(&self) -> Grammar {
        let mut grammar = self.clone();
        let rank = u32::MAX;
        let choice = grammar.rules.push(Rule { name: "$start".to_owned(), rank, ..Rule::default() });
        for start in self.starts() {
            let Rule { name, span, .. } = &self.rules[start];
            let name = format!("YY_PARSE_{name}");
            let marker = grammar.tokens.push(Token { name, span: *span, ..Token::default() });
            let symbols = vec![Symbol::Token(marker), Symbol::Rule(start), Symbol::Token(END)];
            grammar.add_production(choice, symbols, *span).precedence_token = None;
        }
        grammar.finish(choice);
        grammar
    }

    /// The same grammar, in which a production that needs `error` or an unwanted token is useless.
    pub fn restricted(&self, is_wanted: impl Fn(TokenId) -> bool) -> Grammar {
        let mut grammar = self.clone();
        let is_kept: IndexVec<TokenId, bool> =
            self.tokens.indices().map(|token| Some(token) != self.error_token && is_wanted(token)).collect();
        for rule in &mut grammar.rules {
            rule.shortest = None;
        }
        for production in &mut grammar.productions {
            production.is_useful = false;
            if production.tokens().any(|token| !is_kept[token]) {
                // The rule that is added below has no production, so this one derives no sentence.
                production.symbols = vec![Symbol::Rule(self.rules.next_idx())];
            }
        }
        grammar.rules.push(Rule::default());
        grammar.finish(self.start());
        grammar
    }

    fn find_shortest_sentences(&mut self) {
        let mut users: IndexVec<RuleId, Vec<ProductionId>> = index_vec![Vec::new(); self.rules.len()];
        for (id, production) in self.productions.iter_enumerated() {
            for rule in production.rules() {
                users[rule].push(id);
            }
        }
        // For each production, how many of its rules have no length yet, and the sum of its other symbols.
        let mut unknown: IndexVec<ProductionId, usize> = IndexVec::new();
        let mut sums: IndexVec<ProductionId, u64> = IndexVec::new();
        for production in &self.productions {
            let lengths = production.symbols.iter().map(|&symbol| self.shortest_length(&[symbol]));
            unknown.push(lengths.clone().filter(Option::is_none).count());
            sums.push(lengths.flatten().map(u64::from).sum());
        }
        let mut queue: VecDeque<ProductionId> = self.productions.indices().collect();
        while let Some(id) = queue.pop_front() {
            let rule: RuleId = self.productions[id].rule;
            let length: u32 = sums[id].try_into().unwrap_or(u32::MAX);
            let known: Option<u32> = self.rules[rule].shortest.map(|(known, _)| known);
            if unknown[id] > 0 || known.is_some_and(|known| known <= length) {
                continue;
            }
            self.rules[rule].shortest = Some((length, id));
            for &user in &users[rule] {
                unknown[user] -= usize::from(known.is_none());
                sums[user] = sums[user] + u64::from(length) - u64::from(known.unwrap_or(0));
                queue.push_back(user);
            }
        }
    }

    fn mark_useful_productions(&mut self) {
        let mut reached: IndexVec<RuleId, bool> = index_vec![false; self.rules.len()];
        let mut pending: Vec<RuleId> = vec![ACCEPT_RULE];
        while let Some(rule) = pending.pop() {
            if reached[rule] {
                continue;
            }
            reached[rule] = true;
            for &id in &self.rules[rule].productions {
                if self.shortest_length(&self.productions[id].symbols).is_some() {
                    self.productions[id].is_useful = true;
                    pending.extend(self.productions[id].rules());
                }
            }
        }
    }

    /// The length of the shortest sentence of these symbols, if they have one.
    pub fn shortest_length(&self, symbols: &[Symbol]) -> Option<u32> {
        let mut total: u32 = 0;
        for &symbol in symbols {
            total = total.saturating_add(match symbol {
                // No text contains `error`, so examples avoid it.
                Symbol::Token(token) if Some(token) == self.error_token => MAX_SENTENCE / 10,
                Symbol::Token(_) => 1,
                Symbol::Rule(rule) => self.rules[rule].shortest.map(|(length, _)| length)?,
            });
        }
        Some(total)
    }

    /// The shortest sentence of these symbols, without `$end`, cut at `MAX_SENTENCE` tokens.
    pub fn shortest_sentence(&self, symbols: &[Symbol]) -> Vec<TokenId> {
        let mut sentence: Vec<TokenId> = Vec::new();
        let mut pending: Vec<Symbol> = symbols.iter().rev().copied().collect();
        while let Some(symbol) = pending.pop()
            && sentence.len() < MAX_SENTENCE as usize
        {
            match symbol {
                Symbol::Token(END) => {}
                Symbol::Token(token) => sentence.push(token),
                Symbol::Rule(rule) => {
                    if let Some((1.., production)) = self.rules[rule].shortest {
                        pending.extend(self.productions[production].symbols.iter().rev());
                    }
                }
            }
        }
        sentence
    }

    pub fn is_nullable(&self, symbol: Symbol) -> bool {
        symbol.rule().is_some_and(|rule| matches!(self.rules[rule].shortest, Some((0, _))))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generator::fixtures::grammar;

    #[test]
    fn productions_with_no_sentence_or_out_of_reach_are_useless() {
        let grammar = grammar("S -> a b c | A d A B | U\nA -> a A | ε\nB -> b\nU -> U u\nX -> x");
        let sentence = grammar.shortest_sentence(&[Symbol::Rule(grammar.start())]);
        let names: Vec<&str> = sentence.iter().map(|&token| grammar.name(Symbol::Token(token))).collect();
        assert_eq!(names, ["d", "b"]);
        let useless = grammar.written_productions().filter(|(_, production)| !production.is_useful);
        let useless: Vec<String> = useless.map(|(id, _)| grammar.show_production(id)).collect();
        assert_eq!(useless, ["S → U", "U → U u", "X → x"]);
    }
}
