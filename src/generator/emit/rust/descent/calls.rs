//! Where a state can call the function of a rule.
//!
//! An LR state follows several productions at once, and a function follows only those of one rule and its left
//! corners. So a state may call `parse_sum` on a token only if every way on from that token leads through `sum`.
//! With `statement: NAME '=' sum | sum`, that is so for a number, but not for a name.
//!
//! The function also takes the left-recursive productions of its rule, for as long as the caller has no use of
//! its own for the next token. Precedence can make that differ from one caller to the next: after `a * b`,
//! a `+` ends the operand `b`, but after `a = b` it continues it. So a `Call` says on which tokens to continue.

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::generator::emit::rust::syntax::{Syntax, sole_reduction};
use crate::generator::lr::{Action, Item, StateId, closure};
use crate::generator::model::grammar::{ACCEPT_PRODUCTION, Grammar, RuleId, Symbol, TokenId};
use crate::generator::model::sets::TokenSet;

/// What a state does on one token.
#[derive(Clone, Copy, PartialEq)]
pub struct Move {
    pub token: TokenId,
    pub action: Action,
}

/// All of the automaton that a function depends on. States with equal interfaces call the same function.
#[derive(Clone, PartialEq)]
pub struct Interface {
    pub rule: RuleId,
    /// The moves on the first token.
    pub first: Vec<Move>,
    /// The moves that continue the rule by left recursion, once it has been reduced.
    pub further: Vec<Move>,
    /// Whether the choice among those needs a look-ahead.
    further_reads: bool,
    /// The states that the corners lead to.
    gotos: Vec<(RuleId, StateId)>,
}

pub struct Call {
    pub interface: Interface,
    /// The tokens of `Interface::further` on which this caller lets the function continue.
    pub continues: TokenSet,
}

pub struct Calls<'a> {
    syntax: &'a Syntax<'a>,
    is_lazy: bool,
    /// For each rule that a production waits for after its first symbol: the rule and its left corners.
    corners: FxHashMap<RuleId, FxHashSet<RuleId>>,
    /// For each state and symbol, the rules of the closure that have a production that begins with it.
    begun_by: IndexVec<StateId, FxHashMap<Symbol, Vec<RuleId>>>,
}

impl<'a> Calls<'a> {
    pub fn new(syntax: &'a Syntax<'a>, is_lazy: bool) -> Calls<'a> {
        let grammar: &Grammar = syntax.grammar;
        let mut corners: FxHashMap<RuleId, FxHashSet<RuleId>> = FxHashMap::default();
        for production in grammar.productions.iter().filter(|production| production.is_useful) {
            for rule in production.symbols.iter().skip(1).filter_map(|symbol| symbol.rule()) {
                // An action in the middle of a production needs the locals of that production.
                if !grammar.rules[rule].is_midrule {
                    corners.entry(rule).or_insert_with(|| left_corners(grammar, rule));
                }
            }
        }
        let begun_by =
            syntax.lr.automaton.states.iter().map(|state| begun_by(grammar, &state.kernel)).collect();
        Calls { syntax, is_lazy, corners, begun_by }
    }

    /// The moves of a state, without errors.
    pub fn moves(&self, state: StateId) -> Vec<Move> {
        let tokens = self.syntax.grammar.tokens.indices();
        let moves = tokens.map(|token| Move { token, action: self.syntax.lr.table.action(state, token) });
        moves.filter(|one| one.action != Action::Error).collect()
    }

    /// Whether a state must have its look-ahead, and cannot reduce before that is read.
    pub fn reads(&self, state: StateId) -> bool {
        !self.is_lazy || sole_reduction(self.syntax.grammar, self.syntax.lr, state).is_none()
    }

    /// The outermost rule whose function can make a move. At the start of the function for a rule, which is
    /// then `within`, only rules below that one count.
    pub fn callee(&self, state: StateId, first: Move, within: Option<RuleId>) -> Option<RuleId> {
        if !self.reads(state) || self.is_awaited(state, Symbol::Token(first.token), first.action) {
            return None;
        }
        let mut best: Option<(usize, RuleId)> = None;
        for rule in self.climb(state, &[first], None) {
            let Some(corners) = self.corners.get(&rule) else { continue };
            if within.is_some_and(|outer| corners.contains(&outer) || !self.corners[&outer].contains(&rule)) {
                continue;
            }
            let passed: Vec<RuleId> = self.climb(state, &[first], Some(rule));
            let is_inside = |&corner: &RuleId| {
                corners.contains(&corner)
                    && (corner == rule || !self.is_awaited(state, Symbol::Rule(corner), first.action))
            };
            if passed.iter().all(is_inside) && best.is_none_or(|(most, _)| passed.len() > most) {
                best = Some((passed.len(), rule));
            }
        }
        best.map(|(_, rule)| rule)
    }

    /// The call of `rule`, which is the `callee` of each of the `first` moves.
    pub fn call(&self, state: StateId, rule: RuleId, first: Vec<Move>) -> Call {
        let table = &self.syntax.lr.table;
        let after: StateId = table.goto(state, rule);
        let mut further: Vec<Move> = self.possible_moves(after);
        further.retain(|&one| self.continues_rule(after, one, rule));
        let is_made = |one: &Move| table.action(after, one.token) == one.action;
        // A function must not read a token only to find that it cannot continue.
        if !self.reads(after) {
            further.retain(is_made);
        }
        let continues = TokenSet::of_sorted(further.iter().filter(|one| is_made(one)).map(|one| one.token));

        let mut gotos: Vec<(RuleId, StateId)> = Vec::new();
        for corner in self.climb(state, &first, Some(rule)).into_iter().filter(|&corner| corner != rule) {
            gotos.push((corner, table.goto(state, corner)));
        }
        gotos.extend(
            self.climb(after, &further, None).into_iter().map(|next| (next, table.goto(after, next))),
        );
        let further_reads: bool = !further.is_empty() && self.reads(after);
        Call { interface: Interface { rule, first, further, further_reads, gotos }, continues }
    }

    /// `moves`, with the shifts that precedence has overruled, since another caller may want those.
    fn possible_moves(&self, state: StateId) -> Vec<Move> {
        let Syntax { grammar, lr, .. } = *self.syntax;
        let mut moves: Vec<Move> = Vec::new();
        for token in grammar.tokens.indices() {
            let made: Action = lr.table.action(state, token);
            let action: Action = match (made, lr.automaton.goto(state, Symbol::Token(token))) {
                (Action::Error | Action::Reduce(_), Some(target)) => Action::Shift(target),
                _ => made,
            };
            if matches!(action, Action::Shift(_) | Action::Reduce(_)) {
                moves.push(Move { token, action });
            }
        }
        moves
    }

    /// In the state after `rule`, whether a move serves only productions that lead back to it.
    fn continues_rule(&self, after: StateId, one: Move, rule: RuleId) -> bool {
        let grammar: &Grammar = self.syntax.grammar;
        let is_recursive = |item: &Item| {
            item.dot == 1 && self.corners[&rule].contains(&grammar.productions[item.production].rule)
        };
        if let Action::Reduce(id) = one.action
            && !grammar.productions[id].symbols.is_empty()
        {
            return is_recursive(&Item::complete(grammar, id));
        }
        let begun: Vec<RuleId> = self.climb(after, &[one], None);
        let is_served = |item: &&Item| match item.next(grammar) {
            Some(Symbol::Token(token)) => token == one.token && matches!(one.action, Action::Shift(_)),
            Some(Symbol::Rule(next)) => begun.contains(&next),
            None => false,
        };
        self.syntax.lr.automaton.states[after].kernel.iter().filter(is_served).all(is_recursive)
    }

    /// Whether a production that began before this state can take a symbol. A token is taken only by a shift.
    fn is_awaited(&self, state: StateId, symbol: Symbol, action: Action) -> bool {
        let kernel: &[Item] = &self.syntax.lr.automaton.states[state].kernel;
        (symbol.rule().is_some() || !matches!(action, Action::Reduce(_)))
            && kernel.iter().any(|item| item.next(self.syntax.grammar) == Some(symbol))
    }

    /// The rules that some moves can begin in a state, from the innermost outwards. From the rule `top`, it goes
    /// only to that rule's own corners.
    fn climb(&self, state: StateId, moves: &[Move], top: Option<RuleId>) -> Vec<RuleId> {
        let begun = |symbol: Symbol| self.begun_by[state].get(&symbol).map_or(&[][..], Vec::as_slice);
        let mut rules: Vec<RuleId> = Vec::new();
        for one in moves {
            if let Action::Reduce(id) = one.action {
                let production = &self.syntax.grammar.productions[id];
                if production.symbols.is_empty() {
                    add_new(&mut rules, production.rule);
                }
                continue;
            }
            for &rule in begun(Symbol::Token(one.token)) {
                add_new(&mut rules, rule);
            }
        }
        let mut done = 0;
        while let Some(&inner) = rules.get(done) {
            for &outer in begun(Symbol::Rule(inner)) {
                if Some(inner) != top || self.corners[&inner].contains(&outer) {
                    add_new(&mut rules, outer);
                }
            }
            done += 1;
        }
        rules
    }
}

fn add_new(rules: &mut Vec<RuleId>, rule: RuleId) {
    if !rules.contains(&rule) {
        rules.push(rule);
    }
}

/// A rule, and all that it can begin with.
fn left_corners(grammar: &Grammar, rule: RuleId) -> FxHashSet<RuleId> {
    let starts: Vec<Item> =
        grammar.useful_productions(rule).map(|production| Item { production, dot: 0 }).collect();
    closure(grammar, &starts).iter().map(|item| grammar.productions[item.production].rule).collect()
}

/// One entry of `Calls::begun_by`.
fn begun_by(grammar: &Grammar, kernel: &[Item]) -> FxHashMap<Symbol, Vec<RuleId>> {
    let mut begun: FxHashMap<Symbol, Vec<RuleId>> = FxHashMap::default();
    for item in closure(grammar, kernel) {
        if item.dot == 0
            && item.production != ACCEPT_PRODUCTION
            && let Some(first) = item.next(grammar)
        {
            add_new(begun.entry(first).or_default(), grammar.productions[item.production].rule);
        }
    }
    begun
}
