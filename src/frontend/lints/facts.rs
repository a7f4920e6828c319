//! What the assignments and tests along one path say about values.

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

/// A set of the three ways in which two values can compare.
type Orderings = u8;
const LESS: Orderings = 1;
const EQUAL: Orderings = 2;
const GREATER: Orderings = 4;

fn orderings(relation: Relation) -> Orderings {
    [(LESS, -1), (EQUAL, 0), (GREATER, 1)].iter().filter(|it| relation.holds(it.1, 0)).map(|it| it.0).sum()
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
pub struct PathFacts(Vec<Fact>);

impl PathFacts {
    /// The least and the greatest that a value can be.
    pub fn range(&self, value: Symbolic) -> (i64, i64) {
        let term: Term = match value {
            Symbolic::Constant(constant) => return (constant.into(), constant.into()),
            Symbolic::Term(term) => term,
        };
        let (mut low, mut high): (i64, i64) = if term.modulus > 0 {
            (0, i64::from(term.modulus) - 1)
        } else {
            (i32::MIN.into(), i32::MAX.into())
        };
        for fact in self.0.iter().filter(|fact| fact.left == term) {
            let Symbolic::Constant(bound) = fact.right else { continue };
            let gap: i64 = (fact.orderings & EQUAL == 0).into();
            if fact.orderings & LESS == 0 {
                low = low.max(i64::from(bound) + gap);
            }
            if fact.orderings & GREATER == 0 {
                high = high.min(i64::from(bound) - gap);
            }
        }
        let is_excluded = |number: i64| {
            self.0.contains(&Fact {
                left: term,
                orderings: LESS | GREATER,
                right: Symbolic::Constant(number as i32),
            })
        };
        while low < high && is_excluded(low) {
            low += 1;
        }
        while low < high && is_excluded(high) {
            high -= 1;
        }
        (low, high)
    }

    pub fn constant(&self, value: Symbolic) -> Option<i32> {
        let (low, high) = self.range(value);
        (low == high).then_some(low as i32)
    }

    /// Learns that a relation holds. Returns false if it cannot.
    pub fn assume(&mut self, left: Symbolic, relation: Relation, right: Symbolic) -> bool {
        let ((left_low, left_high), (right_low, right_high)) = (self.range(left), self.range(right));
        let mut possible: Orderings = (LESS * u8::from(left != right && left_low < right_high))
            | (EQUAL * u8::from(left_low <= right_high && right_low <= left_high))
            | (GREATER * u8::from(left != right && left_high > right_low));
        let [known_left, known_right] =
            [left, right].map(|value| self.constant(value).map_or(value, Symbolic::Constant));
        for fact in &self.0 {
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
        possible & orderings != 0
    }

    /// Learns the range of a value that has just been computed.
    pub fn bound(&mut self, left: Term, (low, high): (i64, i64)) {
        for (orderings, bound, limit) in [(EQUAL | GREATER, low, i32::MIN), (LESS | EQUAL, high, i32::MAX)] {
            if bound != i64::from(limit) {
                self.add(Fact { left, orderings, right: Symbolic::Constant(bound as i32) });
            }
        }
    }

    /// When there are too many, the oldest of its kind is dropped, or else the oldest of all.
    fn add(&mut self, fact: Fact) {
        if self.0.contains(&fact) {
            return;
        }
        if self.0.len() == MAX_FACTS {
            let similar = self.0.iter().position(|it| (it.left, it.orderings) == (fact.left, fact.orderings));
            self.0.remove(similar.unwrap_or(0));
        }
        self.0.push(fact);
    }

    /// Forgets what depends on variables that have changed.
    pub fn forget(&mut self, changed: u64) {
        self.0.retain(|fact| (fact.left.inputs | fact.right.inputs()) & changed == 0);
    }

    /// Keeps only what is about these variables.
    pub fn keep(&mut self, wanted: u64) {
        self.0.retain(|fact| (fact.left.inputs | fact.right.inputs()) & wanted != 0);
    }

    /// Whether all of these are among the `others`.
    pub fn are_among(&self, others: &PathFacts) -> bool {
        self.0.iter().all(|fact| others.0.contains(fact))
    }

    /// Keeps only what also holds on another path.
    pub fn intersect(&mut self, others: &PathFacts) {
        self.0.retain(|fact| others.0.contains(fact));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const X: Term = Term { key: 1, inputs: 1, modulus: 0 };

    #[test]
    fn tests_narrow_a_range_until_the_variable_changes() {
        let (mut facts, x) = (PathFacts::default(), Symbolic::Term(X));
        assert!(facts.assume(x, Relation::Greater, Symbolic::Constant(0)));
        assert!(facts.assume(Symbolic::Constant(5), Relation::GreaterOrEqual, x));
        assert_eq!(facts.range(x), (1, 5));
        assert!(!facts.clone().assume(x, Relation::Equal, Symbolic::Constant(0)));
        facts.forget(X.inputs);
        assert_eq!(facts.range(x), (i32::MIN.into(), i32::MAX.into()));
    }

    #[test]
    fn a_remainder_by_two_that_is_not_zero_is_one() {
        let (mut facts, parity) = (PathFacts::default(), Symbolic::Term(Term { modulus: 2, ..X }));
        assert!(facts.assume(parity, Relation::Equal.negated(), Symbolic::Constant(0)));
        assert_eq!(facts.constant(parity), Some(1));
    }
}
