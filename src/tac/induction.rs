//! How the values and addresses of a loop change from one iteration to the next.

use index_vec::IndexVec;

use super::graph::{Block, BlockId, Edge, Exit, Graph};
use super::{Address, Arithmetic, LocalId, Op, Operand, Quad, Test, Width};

/// A value is followed back through this many quads.
const MAX_DEPTH: usize = 6;
/// A loop with more quads and parameters is skipped, so that linear searches of its body stay cheap.
const MAX_SIZE: usize = 64;

/// The quad that sets each local, from `Graph::defining_ops`.
pub type Definitions<'a> = IndexVec<LocalId, Option<&'a Op>>;

/// What a quad adds to `counter`, if it is an addition with that operand.
pub fn added_to(counter: Operand, op: &Op) -> Option<Operand> {
    match *op {
        Op::Binary { op: Arithmetic::Add, left, right, .. } if left == counter => Some(right),
        Op::Binary { op: Arithmetic::Add, left, right, .. } if right == counter => Some(left),
        _ => None,
    }
}

/// A sum of multiples of values, plus a constant. The sum wraps as an `int` does. The factors must not:
/// one that wrapped to the size of an element would be mistaken for the scaling of an index.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Linear {
    /// Each value with its factor. They are sorted, and no value appears twice.
    pub terms: Vec<(Operand, i32)>,
    pub constant: i32,
}

impl Linear {
    /// Expands a value through the additions, subtractions and constant multiplications that compute it.
    pub fn of(value: Operand, definitions: &Definitions<'_>) -> Linear {
        let mut sum = Linear::default();
        match sum.add(value, 1, definitions, MAX_DEPTH) {
            Some(()) => sum,
            None => Linear { terms: vec![(value, 1)], constant: 0 },
        }
    }

    /// `left - right`, if that is a constant.
    pub fn distance(left: &Linear, right: &Linear) -> Option<i32> {
        (left.terms == right.terms).then(|| left.constant.wrapping_sub(right.constant))
    }

    /// Adds `value * factor` to the sum. `None` if a factor overflows.
    fn add(
        &mut self,
        value: Operand,
        factor: i32,
        definitions: &Definitions<'_>,
        depth: usize,
    ) -> Option<()> {
        match (value, value.local().filter(|_| depth > 0).and_then(|local| definitions[local])) {
            (Operand::Constant(constant), _) => {
                self.constant = self.constant.wrapping_add(constant.wrapping_mul(factor));
            }
            (_, Some(&Op::Binary { op: op @ (Arithmetic::Add | Arithmetic::Subtract), left, right, .. })) => {
                let signed = if op == Arithmetic::Add { factor } else { factor.checked_neg()? };
                self.add(left, factor, definitions, depth - 1)?;
                self.add(right, signed, definitions, depth - 1)?;
            }
            (_, Some(&Op::Binary { op: Arithmetic::Multiply, left, right: Operand::Constant(by), .. })) => {
                self.add(left, factor.checked_mul(by)?, definitions, depth - 1)?;
            }
            _ => match self.terms.binary_search_by_key(&value, |term| term.0) {
                Ok(at) => self.terms[at].1 = self.terms[at].1.checked_add(factor)?,
                Err(at) => self.terms.insert(at, (value, factor)),
            },
        }
        Some(())
    }
}

/// The memory that a load or a store reaches.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Access {
    pub address: Address,
    pub offset: Linear,
    pub width: Width,
    pub is_store: bool,
    /// How many bytes further on it is in the next iteration, if that is always the same.
    pub stride: Option<i32>,
}

impl Access {
    /// How many bytes after `other` it starts, if that is a constant.
    pub fn distance(&self, other: &Access) -> Option<i32> {
        Linear::distance(&self.offset, &other.offset).filter(|_| self.address.base == other.address.base)
    }
}

/// A loop of one block, with one way in.
pub struct SimpleLoop {
    pub id: BlockId,
    pub body: Block,
    /// The block that leads to it.
    pub entry: BlockId,
    /// The loop takes another iteration if this holds.
    pub test: Test,
    /// For each parameter, its value in the first iteration and in the next.
    pub initial: Vec<Operand>,
    pub next: Vec<Operand>,
    /// For each parameter that is a counter, the constant by which it grows.
    pub steps: Vec<Option<i32>>,
    /// For each quad, its access if it is a load or a store.
    pub accesses: Vec<Option<Access>>,
}

impl SimpleLoop {
    /// The simple loops that contain no call. The graph must be in SSA form.
    pub fn all(graph: &Graph) -> Vec<SimpleLoop> {
        let is_candidate = |(id, block): &(BlockId, &Block)| {
            block.exit.edges_to(*id).count() == 1
                && block.quads.len() + block.parameters.len() <= MAX_SIZE
                && !block.quads.iter().any(|quad| matches!(quad.op, Op::Call(_)))
        };
        let ids: Vec<BlockId> =
            graph.blocks.iter_enumerated().filter(is_candidate).map(|(id, _)| id).collect();
        if ids.is_empty() {
            return Vec::new();
        }
        let (predecessors, definitions) = (graph.predecessors(), graph.defining_ops());
        let analyse = |id: BlockId| match predecessors[id][..] {
            [a, b] => SimpleLoop::new(graph, id, if a == id { b } else { a }, &definitions),
            _ => None,
        };
        ids.into_iter().filter_map(analyse).collect()
    }

    fn new(graph: &Graph, id: BlockId, entry: BlockId, definitions: &Definitions<'_>) -> Option<SimpleLoop> {
        let body = graph.blocks[id].clone();
        let Exit::Branch(test, [yes, _]) = &body.exit else { return None };
        let test = if yes.to == id { *test } else { test.negated() };
        let arguments = |from: BlockId| Some(graph.blocks[from].exit.edges_to(id).next()?.arguments.clone());
        let (initial, next): (Vec<Operand>, Vec<Operand>) = (arguments(entry)?, arguments(id)?);
        let step = |(&parameter, &next): (&LocalId, &Operand)| {
            Linear::distance(
                &Linear::of(next, definitions),
                &Linear::of(Operand::Local(parameter), definitions),
            )
            .filter(|_| !graph.locals[parameter].ty.is_pointer())
        };
        let steps: Vec<Option<i32>> = body.parameters.iter().zip(&next).map(step).collect();
        let mut simple_loop =
            SimpleLoop { id, body, entry, test, initial, next, steps, accesses: Vec::new() };
        simple_loop.accesses =
            simple_loop.body.quads.iter().map(|quad| simple_loop.access(&quad.op, definitions)).collect();
        Some(simple_loop)
    }

    fn access(&self, op: &Op, definitions: &Definitions<'_>) -> Option<Access> {
        let (Op::Load { address, width, .. } | Op::Store { address, width, .. }) = *op else { return None };
        let offset = Linear::of(address.offset, definitions);
        let stride: Option<i32> = self.stride(&offset).filter(|_| !self.defines(address.base));
        Some(Access { address, offset, width, is_store: matches!(op, Op::Store { .. }), stride })
    }

    /// Whether the loop sets this value, as a parameter or by a quad.
    pub fn defines(&self, value: Operand) -> bool {
        self.body.definitions().any(|local| Operand::Local(local) == value)
    }

    /// The quad of the loop that sets a value.
    pub fn definition(&self, value: Operand) -> Option<&Quad> {
        self.body.quads.iter().find(|quad| quad.op.target().map(Operand::Local) == Some(value))
    }

    /// The position of a value among the parameters.
    pub fn parameter(&self, value: Operand) -> Option<usize> {
        self.body.parameters.iter().position(|&local| Operand::Local(local) == value)
    }

    /// How much a sum grows in each iteration, if that is a constant.
    pub fn stride(&self, sum: &Linear) -> Option<i32> {
        sum.terms.iter().try_fold(0, |stride: i32, &(value, factor)| match self.parameter(value) {
            Some(position) => Some(stride.wrapping_add(self.steps[position]?.wrapping_mul(factor))),
            None => (!self.defines(value)).then_some(stride),
        })
    }

    /// Inserts an empty block on the edge into the loop, and returns it.
    pub fn add_preheader(&self, graph: &mut Graph) -> BlockId {
        let exit = Exit::Goto(Edge { to: self.id, arguments: self.initial.clone() });
        let preheader: BlockId = graph.blocks.push(Block { exit, at: self.body.at, ..Block::default() });
        for edge in graph.blocks[self.entry].exit.edges_to_mut(self.id) {
            *edge = Edge::plain(preheader);
        }
        preheader
    }

    /// Computes in `block` what a value that has a stride will be in the first iteration.
    pub fn first_value(&self, value: Operand, graph: &mut Graph, block: BlockId) -> Operand {
        if let Some(position) = self.parameter(value) {
            return self.initial[position];
        }
        let Some(&Quad { op: Op::Binary { to, op, left, right }, at }) = self.definition(value) else {
            return value;
        };
        let [left, right] = [left, right].map(|operand| self.first_value(operand, graph, block));
        if let Some(folded) = left.constant().zip(right.constant()).and_then(|(a, b)| op.apply(a, b)) {
            return Operand::Constant(folded);
        }
        let to = graph.clone_local(to);
        graph.blocks[block].quads.push(Quad { op: Op::Binary { to, op, left, right }, at });
        Operand::Local(to)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use Arithmetic::{Add, Multiply, Subtract};

    #[test]
    fn a_sum_gathers_the_multiples_of_each_value() {
        let local = |number: usize| Operand::Local(LocalId::new(number));
        let binary = |to: usize, op, left, right| Op::Binary { to: LocalId::new(to), op, left, right };
        // (a + 3 - b) * 4 + a
        let ops = [
            binary(2, Add, local(0), Operand::Constant(3)),
            binary(3, Subtract, local(2), local(1)),
            binary(4, Multiply, local(3), Operand::Constant(4)),
            binary(5, Add, local(4), local(0)),
        ];
        let definitions: Definitions<'_> = [None, None].into_iter().chain(ops.iter().map(Some)).collect();
        let expected = Linear { terms: vec![(local(0), 5), (local(1), -4)], constant: 12 };
        assert_eq!(Linear::of(local(5), &definitions), expected);
    }
}
