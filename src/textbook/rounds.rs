//! FIRST and FOLLOW as they are worked on paper: section 4.4.2. Each round goes through the productions in order
//! and applies the rules to each, until a round adds nothing. `generator::model::sets` gets the same sets sooner,
//! but has no rounds to show.
//!
//! For `A → X Y Z`, FIRST(A) gains FIRST(X), and FIRST(Y) too if X can be empty, and so on; it gains ε if all can.
//! FOLLOW(X) gains FIRST(Y Z), and FOLLOW(A) too if `Y Z` can be empty.

use index_vec::{IndexVec, index_vec};

use crate::generator::model::grammar::{ACCEPT_PRODUCTION, Grammar, ProductionId, RuleId, Symbol};
use crate::generator::model::sets::TokenSet;

/// Of the members of all sets together.
const MAX_MEMBERS: usize = 20_000;

/// The sets would have more than `MAX_MEMBERS`.
pub struct TooManyMembers;

#[derive(Clone, Default)]
pub struct Set {
    pub tokens: TokenSet,
    pub has_epsilon: bool,
}

/// Where the new members of a set come from.
#[derive(Clone, Copy)]
pub enum Origin {
    /// FIRST of this symbol of the production.
    First(Symbol),
    /// FOLLOW of the production's rule.
    Follow,
    /// The whole body can be empty.
    Empty,
    /// The end marker follows the start rule.
    Start,
}

pub struct Gain {
    pub round: usize,
    pub rule: RuleId,
    pub production: ProductionId,
    pub origin: Origin,
    pub members: Set,
    /// The whole set after this gain.
    pub result: Set,
}

pub struct Rounds {
    sets: IndexVec<RuleId, Set>,
    pub gains: Vec<Gain>,
    /// The current round, counted from 1. At the end it is the one that added nothing.
    pub round: usize,
    members: usize,
}

impl Rounds {
    fn new(grammar: &Grammar, members: usize) -> Rounds {
        Rounds { sets: index_vec![Set::default(); grammar.rules.len()], gains: Vec::new(), round: 0, members }
    }

    /// Begins another round, unless the last one added nothing.
    fn next_round(&mut self) -> Result<bool, TooManyMembers> {
        if self.members > MAX_MEMBERS {
            return Err(TooManyMembers);
        }
        let has_grown: bool = self.gains.last().map_or(0, |gain| gain.round) == self.round;
        self.round += usize::from(has_grown);
        Ok(has_grown)
    }

    fn add(&mut self, rule: RuleId, mut members: Set, production: ProductionId, origin: Origin) {
        let set: &mut Set = &mut self.sets[rule];
        members.tokens.subtract(&set.tokens);
        members.has_epsilon &= !set.has_epsilon;
        if (members.tokens.is_empty() && !members.has_epsilon) || self.members > MAX_MEMBERS {
            return;
        }
        set.tokens.absorb(&members.tokens);
        set.has_epsilon |= members.has_epsilon;
        self.members += members.tokens.len() + usize::from(members.has_epsilon);
        self.gains.push(Gain { round: self.round, rule, production, origin, members, result: set.clone() });
    }

    /// FIRST of a symbol without ε, and whether it has that, if these are the FIRST sets.
    fn first_of(&self, symbol: Symbol) -> (Set, bool) {
        let Set { tokens, has_epsilon } = match symbol {
            Symbol::Token(token) => Set { tokens: TokenSet::of_sorted([token]), has_epsilon: false },
            Symbol::Rule(rule) => self.sets[rule].clone(),
        };
        (Set { tokens, has_epsilon: false }, has_epsilon)
    }
}

pub fn first(grammar: &Grammar) -> Result<Rounds, TooManyMembers> {
    let mut first = Rounds::new(grammar, 0);
    while first.next_round()? {
        'productions: for (id, production) in grammar.written_productions() {
            for &symbol in &production.symbols {
                let (members, can_be_empty) = first.first_of(symbol);
                first.add(production.rule, members, id, Origin::First(symbol));
                if !can_be_empty {
                    continue 'productions;
                }
            }
            first.add(production.rule, Set { has_epsilon: true, ..Set::default() }, id, Origin::Empty);
        }
    }
    Ok(first)
}

pub fn follow(grammar: &Grammar, first: &Rounds) -> Result<Rounds, TooManyMembers> {
    let mut follow = Rounds::new(grammar, first.members);
    while follow.next_round()? {
        // The added production ends in the end marker, and so gives that to the start rule.
        for (id, production) in grammar.productions.iter_enumerated() {
            'symbols: for (at, symbol) in production.symbols.iter().enumerate() {
                let Symbol::Rule(rule) = *symbol else { continue };
                for &next in &production.symbols[at + 1..] {
                    let (members, can_be_empty) = first.first_of(next);
                    let origin = if id == ACCEPT_PRODUCTION { Origin::Start } else { Origin::First(next) };
                    follow.add(rule, members, id, origin);
                    if !can_be_empty {
                        continue 'symbols;
                    }
                }
                follow.add(rule, follow.sets[production.rule].clone(), id, Origin::Follow);
            }
        }
    }
    Ok(follow)
}
