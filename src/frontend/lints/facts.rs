//! What the assignments and tests along one path say about values.
//!
//! A fact compares a term with a constant or with another term. After `n = 3` and a test `i < n` that held,
//! the facts are `n >= 3`, `n <= 3` and `i < 3`, so a path that then needs `i > 5` is impossible. Nothing is
//! deduced across terms: `a < b` and `b < c` do not give `a < c`.

use crate::tac::Relation;

/// A variable, or an expression of variables.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Term {
    /// Equal expressions have equal keys.
    pub key: u64,
    /// The variables that it depends on, a bit each. Several may share a bit.
    pub inputs: u64,
    /// For `x % n` this is `n`, and else 0. `x` is assumed not to be negative, as programmers usually assume.
    pub modulus: i32,
}

/// The value of an operand, as far as it is known without running the program.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Symbolic {
    Constant(i32),
    Term(Term),
}

impl Symbolic {
    pub fn inputs(self) -> u64 {
        if let Symbolic::Term(term) = self { term.inputs } else { 0 }
    }
}

/// The least and the greatest that a value can be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interval {
    low: i64,
    high: i64,
}

impl Interval {
    const ANY: Interval = Interval { low: i32::MIN as i64, high: i32::MAX as i64 };

    pub fn exactly(constant: i32) -> Interval {
        Interval { low: constant.into(), high: constant.into() }
    }
}

/// Whether a test can hold on a path.
#[derive(Debug, PartialEq, Eq)]
pub enum Assumption {
    Possible,
    Contradicted,
}

/// A set of the three ways in which two values can compare.
type Orderings = u8;
const LESS: Orderings = 1;
const EQUAL: Orderings = 2;
const GREATER: Orderings = 4;

fn orderings(relation: Relation) -> Orderings {
    let holds = |left: i32| u8::from(relation.holds(left, 0));
    (LESS * holds(-1)) | (EQUAL * holds(0)) | (GREATER * holds(1))
}

fn mirrored(orderings: Orderings) -> Orderings {
    orderings & EQUAL | (orderings & LESS) << 2 | (orderings & GREATER) >> 2
}

/// `left` compares with `right` in one of these `orderings`.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Fact {
    left: Term,
    orderings: Orderings,
    right: Symbolic,
}

const MAX_FACTS: usize = 32;

#[derive(Clone, Default)]
pub struct PathFacts {
    facts: Vec<Fact>,
}

impl PathFacts {
    pub fn range(&self, value: Symbolic) -> Interval {
        let term: Term = match value {
            Symbolic::Constant(constant) => return Interval::exactly(constant),
            Symbolic::Term(term) => term,
        };
        let Interval { mut low, mut high } = Interval::ANY;
        if term.modulus > 0 {
            (low, high) = (0, i64::from(term.modulus) - 1);
        }
        for fact in self.facts.iter().filter(|fact| fact.left == term) {
            let Symbolic::Constant(bound) = fact.right else { continue };
            let gap: i64 = (fact.orderings & EQUAL == 0).into();
            if fact.orderings & LESS == 0 {
                low = low.max(i64::from(bound) + gap);
            }
            if fact.orderings & GREATER == 0 {
                high = high.min(i64::from(bound) - gap);
            }
        }
        // A fact like `x != 0` helps only at an end of the interval.
        let is_excluded = |number: i64| {
            let right = Symbolic::Constant(number as i32);
            self.facts.contains(&Fact { left: term, orderings: LESS | GREATER, right })
        };
        while low < high && is_excluded(low) {
            low += 1;
        }
        while low < high && is_excluded(high) {
            high -= 1;
        }
        Interval { low, high }
    }

    pub fn constant(&self, value: Symbolic) -> Option<i32> {
        let Interval { low, high } = self.range(value);
        if low == high { Some(low as i32) } else { None }
    }

    /// Learns that a relation holds, and says whether the earlier facts allow that.
    pub fn assume(&mut self, left: Symbolic, relation: Relation, right: Symbolic) -> Assumption {
        // The orderings that the two intervals allow, less those that a fact about this very pair rules out.
        let (ours, theirs): (Interval, Interval) = (self.range(left), self.range(right));
        let mut possible: Orderings = (LESS * u8::from(left != right && ours.low < theirs.high))
            | (EQUAL * u8::from(ours.low <= theirs.high && theirs.low <= ours.high))
            | (GREATER * u8::from(left != right && ours.high > theirs.low));
        let [known_left, known_right] =
            [left, right].map(|value| self.constant(value).map_or(value, Symbolic::Constant));
        for fact in &self.facts {
            if Symbolic::Term(fact.left) == left && [right, known_right].contains(&fact.right) {
                possible &= fact.orderings;
            } else if Symbolic::Term(fact.left) == right && [left, known_left].contains(&fact.right) {
                possible &= mirrored(fact.orderings);
            }
        }
        // Even what follows from other facts is noted, since those may be lost where paths meet.
        let orderings: Orderings = orderings(relation);
        if let Symbolic::Term(left) = left {
            self.add(Fact { left, orderings, right: known_right });
        }
        if let (Symbolic::Constant(_), Symbolic::Term(right)) = (known_left, right) {
            self.add(Fact { left: right, orderings: mirrored(orderings), right: known_left });
        }
        if possible & orderings == 0 { Assumption::Contradicted } else { Assumption::Possible }
    }

    /// Learns the range of a value that has just been computed.
    pub fn bound(&mut self, left: Term, Interval { low, high }: Interval) {
        for (orderings, bound, limit) in [(EQUAL | GREATER, low, i32::MIN), (LESS | EQUAL, high, i32::MAX)] {
            if bound != i64::from(limit) {
                self.add(Fact { left, orderings, right: Symbolic::Constant(bound as i32) });
            }
        }
    }

    /// When there are too many, the oldest of its kind is dropped, or else the oldest of all.
    fn add(&mut self, fact: Fact) {
        if self.facts.contains(&fact) {
            return;
        }
        if self.facts.len() == MAX_FACTS {
            let is_similar = |old: &Fact| old.left == fact.left && old.orderings == fact.orderings;
            self.facts.remove(self.facts.iter().position(is_similar).unwrap_or(0));
        }
        self.facts.push(fact);
    }

    /// Forgets what depends on variables that have changed.
    pub fn forget(&mut self, changed: u64) {
        self.facts.retain(|fact| (fact.left.inputs | fact.right.inputs()) & changed == 0);
    }

    /// Keeps only what is about these variables.
    pub fn keep(&mut self, wanted: u64) {
        self.facts.retain(|fact| (fact.left.inputs | fact.right.inputs()) & wanted != 0);
    }

    /// Whether all of these are among the `others`.
    pub fn are_among(&self, others: &PathFacts) -> bool {
        self.facts.iter().all(|fact| others.facts.contains(fact))
    }

    /// Keeps only what also holds on another path.
    pub fn intersect(&mut self, others: &PathFacts) {
        self.facts.retain(|fact| others.facts.contains(fact));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const X: Term = Term { key: 1, inputs: 1, modulus: 0 };

    #[test]
    fn tests_narrow_a_range_until_the_variable_changes() {
        let (mut facts, x) = (PathFacts::default(), Symbolic::Term(X));
        assert_eq!(facts.assume(x, Relation::Greater, Symbolic::Constant(0)), Assumption::Possible);
        assert_eq!(facts.assume(Symbolic::Constant(5), Relation::GreaterOrEqual, x), Assumption::Possible);
        assert_eq!(facts.range(x), Interval { low: 1, high: 5 });
        assert_eq!(facts.clone().assume(x, Relation::Equal, Symbolic::Constant(0)), Assumption::Contradicted);
        facts.forget(X.inputs);
        assert_eq!(facts.range(x), Interval::ANY);
    }

    #[test]
    fn a_remainder_by_two_that_is_not_zero_is_one() {
        let (mut facts, parity) = (PathFacts::default(), Symbolic::Term(Term { modulus: 2, ..X }));
        assert_eq!(facts.assume(parity, Relation::NotEqual, Symbolic::Constant(0)), Assumption::Possible);
        assert_eq!(facts.constant(parity), Some(1));
    }
}
