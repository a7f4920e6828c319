//! The values that each `int` can have, as an interval: Cousot and Cousot, "Abstract Interpretation" (1977).
//!
//! A branch narrows its operands in the blocks that it dominates. A value that grows round a loop is
//! widened at once to what the loop's test allows. Arithmetic that may wrap can give anything.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::dominators::Dominators;
use super::graph::{BlockId, ENTRY, Exit, Graph};
use super::{Arithmetic, LocalId, Op, Operand, Relation, Test, Type};

/// If the intervals still change after this many rounds, nothing is known.
const MAX_ROUNDS: usize = 10;
/// Only this many of the tests on one local are kept.
const MAX_FACTS: usize = 8;

/// The values from `low` to `high`, both included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interval {
    pub low: i64,
    pub high: i64,
}

const ANY: Interval = Interval { low: i32::MIN as i64, high: i32::MAX as i64 };
const CHAR: Interval = Interval { low: i8::MIN as i64, high: i8::MAX as i64 };

impl Interval {
    /// The smallest interval that contains these values.
    fn around(values: &[i64]) -> Interval {
        values
            .iter()
            .map(|&value| Interval { low: value, high: value })
            .reduce(Interval::union)
            .unwrap_or(ANY)
    }

    fn union(self, other: Interval) -> Interval {
        Interval { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// Itself, or all of `limits` if it does not fit there and so wraps.
    fn within(self, limits: Interval) -> Interval {
        if self.union(limits) == limits { self } else { limits }
    }

    /// Those of its values that have a relation to some value of `other`.
    fn narrowed(self, relation: Relation, other: Interval) -> Interval {
        let Interval { low, high } = self;
        let is_only = |end: i64| i64::from(other == Interval { low: end, high: end });
        let (low, high): (i64, i64) = match relation {
            Relation::Less => (low, high.min(other.high - 1)),
            Relation::LessOrEqual => (low, high.min(other.high)),
            Relation::Greater => (low.max(other.low + 1), high),
            Relation::GreaterOrEqual => (low.max(other.low), high),
            Relation::Equal => (low.max(other.low), high.min(other.high)),
            Relation::NotEqual => (low + is_only(low), high - is_only(high)),
        };
        // With no value left the code is never reached, and any interval will do.
        if low <= high { Interval { low, high } } else { self }
    }

    fn apply(op: Arithmetic, a: Interval, b: Interval) -> Interval {
        let corners = |f: fn(i64, i64) -> i64| {
            Interval::around(&[f(a.low, b.low), f(a.low, b.high), f(a.high, b.low), f(a.high, b.high)])
        };
        let largest: i64 = (b.low.abs().max(b.high.abs()) - 1).max(0);
        match op {
            Arithmetic::Add => corners(|a, b| a + b),
            Arithmetic::Subtract => corners(|a, b| a - b),
            Arithmetic::Multiply => corners(|a, b| a * b),
            Arithmetic::Divide if b.low > 0 => corners(|a, b| a / b),
            Arithmetic::Remainder => {
                Interval { low: a.low.clamp(-largest, 0), high: a.high.clamp(0, largest) }
            }
            Arithmetic::And if b.low >= 0 => Interval { low: 0, high: b.high },
            Arithmetic::Or | Arithmetic::Xor if a.low >= 0 && b.low >= 0 => {
                Interval { low: 0, high: a.high + b.high }
            }
            Arithmetic::ShiftRight if b.low >= 0 && b.high < 32 => corners(|a, b| a >> b),
            _ => ANY,
        }
    }
}

/// The interval of each of a function's values.
pub struct Ranges {
    pub dominators: Dominators,
    /// For each local, its values where it is set.
    defined: IndexVec<LocalId, Option<Interval>>,
    /// For a local, tests with it on the left, each with the block from which it holds.
    facts: FxHashMap<LocalId, Vec<(Test, BlockId)>>,
}

/// The test that holds on one of the edges out of a block, both ways round.
fn tests_on(exit: &Exit, side: usize) -> impl Iterator<Item = Test> + use<> {
    let test: Option<Test> = if let Exit::Branch(test, _) = exit {
        Some(if side == 0 { *test } else { test.negated() })
    } else {
        None
    };
    test.into_iter().flat_map(|test| [test, test.mirrored()])
}

impl Ranges {
    /// The graph must be in SSA form, with every block reachable.
    pub fn new(graph: &Graph) -> Ranges {
        let mut ranges = Ranges {
            dominators: Dominators::new(graph),
            defined: graph.per_local(None),
            facts: FxHashMap::default(),
        };
        let predecessors: IndexVec<BlockId, Vec<BlockId>> = graph.predecessors();
        for block in &graph.blocks {
            for (side, edge) in
                block.exit.edges().iter().enumerate().filter(|(_, edge)| predecessors[edge.to].len() == 1)
            {
                for (test, local) in
                    tests_on(&block.exit, side).filter_map(|test| Some((test, test.left.local()?)))
                {
                    let known: &mut Vec<(Test, BlockId)> = ranges.facts.entry(local).or_default();
                    known.extend((known.len() < MAX_FACTS).then_some((test, edge.to)));
                }
            }
        }
        for &parameter in &graph.blocks[ENTRY].parameters {
            ranges.defined[parameter] = Some(ANY);
        }
        if (0..MAX_ROUNDS).all(|_| ranges.round(graph)) {
            ranges.defined = graph.per_local(None);
        }
        ranges
    }

    /// The values that an operand can have anywhere in the function.
    pub fn of(&self, operand: Operand) -> Interval {
        match operand {
            Operand::Constant(value) => Interval::around(&[value.into()]),
            _ => operand.local().and_then(|local| *self.defined.get(local)?).unwrap_or(ANY),
        }
    }

    /// The values that it can have in one block, given the branches that lead there.
    pub fn at(&self, operand: Operand, block: BlockId) -> Interval {
        self.narrowed_at(self.of(operand), operand, block)
    }

    fn narrowed_at(&self, interval: Interval, operand: Operand, block: BlockId) -> Interval {
        let facts = operand.local().and_then(|local| self.facts.get(&local)).into_iter().flatten();
        let holding = facts.filter(|(_, from)| self.dominators.dominates(*from, block));
        holding.fold(interval, |interval, (test, _)| interval.narrowed(test.relation, self.of(test.right)))
    }

    /// Visits every block once. Returns whether a back edge changed an interval, so that another round is due.
    fn round(&mut self, graph: &Graph) -> bool {
        let mut is_seen = graph.per_block(false);
        let mut has_changed = false;
        for id in self.dominators.order.clone() {
            is_seen[id] = true;
            for op in graph.blocks[id].quads.iter().map(|quad| &quad.op) {
                if let Some(to) = op.target() {
                    let limits: Interval = if graph.locals[to].ty == Type::CHAR { CHAR } else { ANY };
                    self.defined[to] = Some(self.result(op, id).within(limits));
                }
            }
            let exit: &Exit = &graph.blocks[id].exit;
            for (side, edge) in exit.edges().iter().enumerate() {
                for (&parameter, &argument) in graph.blocks[edge.to].parameters.iter().zip(&edge.arguments) {
                    let passed = |interval: Interval| {
                        let own = tests_on(exit, side).filter(|test| test.left == argument);
                        own.fold(self.narrowed_at(interval, argument, id), |known, test| {
                            known.narrowed(test.relation, self.of(test.right))
                        })
                    };
                    let (new, known): (Interval, Option<Interval>) =
                        (passed(self.of(argument)), self.defined[parameter]);
                    let old: Interval = known.unwrap_or(new);
                    let joined: Interval =
                        if is_seen[edge.to] { widened(old, new, passed(ANY)) } else { old.union(new) };
                    has_changed |= is_seen[edge.to] && Some(joined) != known;
                    self.defined[parameter] = Some(joined);
                }
            }
        }
        has_changed
    }

    fn result(&self, op: &Op, block: BlockId) -> Interval {
        match *op {
            Op::Copy { from, .. } => self.at(from, block),
            Op::Binary { op, left, right, .. } => {
                Interval::apply(op, self.at(left, block), self.at(right, block))
            }
            Op::Scale { from, factor, shift: shift @ ..64, .. } => {
                let Interval { low, high } = self.at(from, block);
                Interval::around(&[low, high].map(|end| (end * i64::from(factor)) >> shift))
            }
            Op::Select { ref choice, .. } => self.at(choice.yes, block).union(self.at(choice.no, block)),
            _ => ANY,
        }
    }
}

/// Widening: an end that has moved jumps to that of `limits`. A lower end that is not negative stops at 0.
fn widened(old: Interval, new: Interval, limits: Interval) -> Interval {
    let floor: i64 = if new.low >= 0 { limits.low.max(0) } else { limits.low };
    let wide = Interval {
        low: if new.low < old.low { floor } else { old.low },
        high: if new.high > old.high { limits.high } else { old.high },
    };
    wide.union(old).union(new)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tac::testing::graph_after;

    #[test]
    fn a_counter_is_widened_only_as_far_as_its_test() {
        let tac = "function int f()
                local int i
                i = 0
            again:
                i = i + 1
                if i < 100 goto again
                return i
            end";
        let graph = graph_after("tidy", tac);
        let counter = graph.blocks.iter().flat_map(|block| &block.parameters).next().unwrap();
        assert_eq!(Ranges::new(&graph).of(Operand::Local(*counter)), Interval { low: 0, high: 99 });
    }

    #[test]
    fn every_result_lies_in_its_interval() {
        use Arithmetic::*;
        let rng = &mut fastrand::Rng::with_seed(1);
        let mut draw = || {
            let mut three = [(); 3].map(|()| rng.i32(..) >> rng.u32(..32));
            three.sort_unstable();
            (three[rng.usize(..3)], Interval::around(&three.map(i64::from)))
        };
        for op in
            [Add, Subtract, Multiply, Divide, Remainder, And, Or, Xor, ShiftLeft, ShiftRight].repeat(5000)
        {
            let ((a, left), (b, right)) = (draw(), draw());
            let Interval { low, high } = Interval::apply(op, left, right).within(ANY);
            assert!(
                op.apply(a, b).is_none_or(|result| (low..=high).contains(&result.into())),
                "{a} {op:?} {b}"
            );
        }
    }
}
