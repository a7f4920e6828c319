//! What recovery knows of a grammar beyond its tables: how a text can end, its brackets, and its rules' names.
//!
//! The shortest way to end a text is a shortest path. Each item of the state on top, such as
//! `sum: sum '+' • product`, is a way to get rid of that state. It costs the tokens of the shortest `product`,
//! pops two states, and pushes the one after `sum`. No item makes the stack higher, so Dijkstra's algorithm can
//! settle one height after another, from the top down, in time that is linear in the height.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{ACCEPT, Step, Tables, TokenKind, Trial};

/// The cost of an item that needs a token which recovery cannot make up.
pub const IMPOSSIBLE: u32 = 1 << 20;

/// The generator works this out in `lr/guide.rs`.
#[derive(Clone, Debug, Default)]
pub struct Guide {
    /// The items of state `n` are the part `item_bounds[n]..item_bounds[n + 1]` of `items`.
    pub item_bounds: Cow<'static, [u32]>,
    /// A production, the number of its symbols that have been read, and the tokens that the others cost.
    pub items: Cow<'static, [[u32; 3]]>,
    /// The same for the `symbols` of each production.
    pub symbol_bounds: Cow<'static, [u32]>,
    /// A token, or `-n` for a rule whose shortest text comes from production n.
    pub symbols: Cow<'static, [i32]>,
    /// By state: `n` right after a bracket that token n closes, `-n` right after that token, and otherwise 0.
    pub brackets: Cow<'static, [i32]>,
    /// The tokens that close a bracket, in order.
    pub closers: Cow<'static, [u32]>,
    /// A state, and a rule with a description that can begin there. A state's outermost rule comes first.
    pub described: Cow<'static, [[u32; 2]]>,
    /// Such a rule, and a token that can begin it, in order.
    pub first_tokens: Cow<'static, [[u32; 2]]>,
}

/// One step of a completion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Supplied {
    /// A token is shifted.
    Token(TokenKind),
    /// This production is reduced.
    Reduction(usize),
}

/// What a message says was expected.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expected {
    /// The token with this number.
    Token(usize),
    /// Any of the first tokens of this rule, which has a description.
    Rule(usize),
}

/// An item on the way to the end of a text, in the state on top of a stack of this height.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Ending {
    height: u32,
    item: u32,
}

impl Guide {
    /// The shortest way to end a text. If `stack` is only the top of a higher one, it gets through that much.
    pub fn completion(&self, tables: &Tables<'_>, stack: &[u32]) -> Option<Vec<Supplied>> {
        let mut steps: Vec<Supplied> = Vec::new();
        for ending in self.endings(tables, stack)? {
            let [production, read, cost] = self.items[ending.item as usize];
            if cost == IMPOSSIBLE {
                return None;
            }
            // Each production that is under way, with the number of its symbols that are done.
            let mut open: Vec<(usize, usize)> = vec![(production as usize, read as usize)];
            while let Some((production, done)) = open.pop() {
                let at: usize = self.symbol_bounds[production] as usize + done;
                if at == self.symbol_bounds[production + 1] as usize {
                    steps.push(Supplied::Reduction(production));
                    continue;
                }
                // Production 0 is `$accept: START $end`, and the end is there already.
                if (production, done) == (0, 1) {
                    break;
                }
                open.push((production, done + 1));
                match self.symbols[at] {
                    token @ 0.. => steps.push(Supplied::Token(TokenKind(token as u16))),
                    rule => open.push((rule.unsigned_abs() as usize, 0)),
                }
            }
        }
        Some(steps)
    }

    /// The tokens of `completion`, if the tables take them. Settled conflicts may stand in the way.
    pub fn missing_tokens(&self, tables: &Tables<'_>, stack: &[u32]) -> Option<Vec<TokenKind>> {
        let (mut tokens, mut trial): (Vec<TokenKind>, Trial<'_>) = (Vec::new(), Trial::on(stack));
        for step in self.completion(tables, stack)? {
            let Supplied::Token(token @ TokenKind(1..)) = step else { continue };
            match tables.advance(&mut trial, token.0.into(), |_| ()) {
                Step::Shifted => tokens.push(token),
                Step::Accepted => return Some(tokens),
                Step::Rejected => return None,
            }
        }
        if tables.advance(&mut trial, 0, |_| ()) == Step::Rejected { None } else { Some(tokens) }
    }

    /// The items of the cheapest path from the top of a stack to its bottom.
    fn endings(&self, tables: &Tables<'_>, stack: &[u32]) -> Option<Vec<Ending>> {
        // Each item that led to a settled state, with the position here of the one before it.
        let mut taken: Vec<(Ending, u32)> = Vec::new();
        let mut settled: Vec<(usize, u32)> = Vec::new();
        let mut waiting = BinaryHeap::new();
        waiting.push((stack.len(), Reverse((0u64, (Ending { height: 0, item: 0 }, 0), *stack.last()?))));
        loop {
            let (height, Reverse((cost, last, state))) = waiting.pop()?;
            settled.retain(|&(own_height, _)| own_height == height);
            if settled.contains(&(height, state)) {
                continue;
            }
            settled.push((height, state));
            taken.push(last);
            if height == 0 {
                break;
            }
            for item in self.item_bounds[state as usize]..self.item_bounds[state as usize + 1] {
                let [production, read, more] = self.items[item as usize];
                let kept: usize = if production == 0 { 0 } else { height.saturating_sub(read as usize) };
                let (rule, _) = tables.productions[production as usize];
                let (next_height, next): (usize, u32) = match stack[..kept].last() {
                    Some(&below) => (kept + 1, tables.goto(below as usize, rule as usize)),
                    None => (0, 0),
                };
                let step = (Ending { height: height as u32, item }, taken.len() as u32 - 1);
                waiting.push((next_height, Reverse((cost + u64::from(more), step, next))));
            }
        }
        let (mut path, mut at): (Vec<Ending>, usize) = (Vec::new(), taken.len() - 1);
        while at > 0 {
            let (ending, before) = taken[at];
            path.push(ending);
            at = before as usize;
        }
        path.reverse();
        Some(path)
    }

    /// The innermost rule that has begun and cannot end here, and the position in `stack` of its first symbol.
    pub fn open_rule(&self, tables: &Tables<'_>, stack: &[u32]) -> Option<(usize, usize)> {
        for Ending { height, item } in self.endings(tables, stack)? {
            let [production, read, cost] = self.items[item as usize];
            if cost > 0 && production > 0 {
                let (rule, _) = tables.productions[production as usize];
                return Some((rule as usize, height.checked_sub(read)? as usize));
            }
        }
        None
    }

    /// The brackets that are open among some states, which come from the top down. For each, how far from the
    /// top it is, and the token that would close it.
    pub fn open_brackets<'a>(
        &'a self,
        states: impl Iterator<Item = u32> + 'a,
    ) -> impl Iterator<Item = (usize, usize)> + 'a {
        let mut closed: usize = 0;
        states.enumerate().filter_map(move |(depth, state)| {
            match self.brackets[state as usize] {
                ..0 => closed += 1,
                1.. if closed > 0 => closed -= 1,
                closer @ 1.. => return Some((depth, closer as usize)),
                0 => {}
            }
            None
        })
    }

    /// Some tokens that a stack takes, with each rule that has a description in place of its first tokens.
    pub fn summarise(&self, tables: &Tables<'_>, stack: &[u32], tokens: &[usize]) -> Vec<Expected> {
        let mut summary: Vec<Expected> = Vec::new();
        for &token in tokens {
            match self.rule_begun_by(tables, stack, token).map(Expected::Rule) {
                Some(rule) if summary.contains(&rule) => {}
                Some(rule) => summary.push(rule),
                None => summary.push(Expected::Token(token)),
            }
        }
        summary
    }

    /// Follows the reductions before a token is shifted, up to a state where it begins a described rule.
    fn rule_begun_by(&self, tables: &Tables<'_>, stack: &[u32], token: usize) -> Option<usize> {
        let mut trial = Trial::on(stack);
        while !self.described.is_empty() {
            let state = trial.top() as u32;
            let here: &[[u32; 2]] =
                &self.described[self.described.partition_point(|&[own, _]| own < state)..];
            for &[_, rule] in here.iter().take_while(|&&[own, _]| own == state) {
                if self.first_tokens.binary_search(&[rule, token as u32]).is_ok() {
                    return Some(rule as usize);
                }
            }
            let production: usize = match tables.action(trial.top(), token) {
                ACCEPT | 0.. => break,
                action => action.unsigned_abs() as usize,
            };
            if tables.productions[production].1 as usize >= trial.height() {
                break;
            }
            tables.reduce(&mut trial, production);
        }
        None
    }
}
