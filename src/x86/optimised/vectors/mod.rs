//! Runs eight iterations of a loop at once, with AVX2.
//!
//! A vector loop runs before the scalar one, which stays and does the last iterations. So the scalar loop computes the
//! values that are used afterwards, and does all the work if the processor has no AVX2 or arrays overlap.
//!
//! `shape` decides whether a loop qualifies, `overlaps` which accesses need a check, and `lanes` writes the code.

mod arithmetic;
mod lanes;
mod overlaps;
mod registers;
mod shape;

use rustc_hash::FxHashMap;

use self::lanes::VectorCode;
use self::shape::{LoopShape, ParameterRole};
use crate::tac::Arithmetic::{Add, And, Multiply, Subtract};
use crate::tac::Operand::{Constant, Local};
use crate::tac::graph::{BlockId, Edge, Exit, Graph};
use crate::tac::induction::SimpleLoop;
use crate::tac::{Address, Choice, LocalId, Op, Operand, Quad, Relation, Test, Type};
use crate::x86::avx::{Avx, LANES, Ymm};
use crate::x86::instruction::Label;

/// A function's vector loops. The graph holds only the set-up of each: a branch on the number of iterations, and
/// then a block whose last quad sets the index at which the vector loop ends.
#[derive(Default)]
pub struct VectorLoops {
    /// The locals that those branches test, in ascending order.
    pub iteration_counts: Vec<LocalId>,
    /// Each loop, by the local that holds its end index.
    pub by_end: FxHashMap<LocalId, VectorLoop>,
}

pub struct VectorLoop {
    pub code: VectorCode,
    /// The values of the code's placeholders, in order: two that it sets, and then those that it reads.
    pub index: LocalId,
    pub scratch: LocalId,
    pub inputs: Vec<Operand>,
    /// The results of the reductions, each in the first lane of a register.
    pub results: Vec<(Ymm, LocalId)>,
    /// These quads compute `arguments`, with which the scalar loop goes on.
    pub afterwards: Vec<Op>,
    pub arguments: Vec<Operand>,
}

/// Writes a vector loop for each loop that qualifies, and adds its set-up to the graph.
pub fn vectorise(graph: &mut Graph) -> VectorLoops {
    let (loops, mut vectorised) = (SimpleLoop::all(graph), VectorLoops::default());
    if loops.is_empty() {
        return vectorised;
    }
    let definitions = graph.defining_ops();
    let shapes: Vec<LoopShape<'_>> =
        loops.iter().filter_map(|scalar| LoopShape::new(scalar, graph, &definitions)).collect();
    // Blocks are labelled by their numbers. Each loop adds two, and each edge may yet get one.
    let first_label: usize = 3 * (graph.blocks.len() + 2 * shapes.len());
    for (number, shape) in shapes.iter().enumerate() {
        if let Some(code) = lanes::write(shape, graph, Label::new(first_label + 2 * number)) {
            vectorised.add(graph, shape, code);
        }
    }
    vectorised
}

fn append(graph: &mut Graph, block: BlockId, ty: Type, op: impl FnOnce(LocalId) -> Op) -> LocalId {
    let (to, at): (LocalId, u32) = (graph.temporary(ty), graph.blocks[block].at);
    graph.blocks[block].quads.push(Quad { op: op(to), at });
    to
}

/// Computes in `block` a lower bound on the number of iterations after the first.
fn count_iterations(
    graph: &mut Graph,
    block: BlockId,
    LoopShape { scalar, test, counts_up, .. }: &LoopShape<'_>,
) -> LocalId {
    let [left, right] = [test.left, test.right].map(|side| scalar.first_value(side, graph, block));
    let (high, low) = if *counts_up { (right, left) } else { (left, right) };
    let yes: Operand = graph.append(block, Subtract, high, low);
    let choice = Box::new(Choice { test: Test::new(high, Relation::Greater, low), yes, no: Operand::ZERO });
    append(graph, block, Type::INT, |to| Op::Select { to, choice })
}

impl VectorLoops {
    /// A bound on the virtual registers that their constants take.
    pub fn most_values(&self) -> usize {
        self.by_end
            .values()
            .map(|vector_loop| vector_loop.code.broadcasts.len() + vector_loop.afterwards.len())
            .sum()
    }

    fn add(&mut self, graph: &mut Graph, shape: &LoopShape<'_>, code: VectorCode) {
        let scalar: &SimpleLoop = shape.scalar;
        let preheader: BlockId = scalar.add_preheader(graph);
        let way_in = graph.blocks[preheader].clone();
        let block: BlockId = graph.blocks.push(way_in);
        let iterations: LocalId = count_iterations(graph, preheader, shape);
        graph.blocks[preheader].exit = Exit::Branch(
            Test::new(Local(iterations), Relation::Greater, Constant(LANES - 1)),
            [Edge::plain(block), Edge { to: scalar.id, arguments: scalar.initial.clone() }],
        );
        let pointer = |&Address { base, offset }: &Address| {
            let right: Operand = scalar.first_value(offset, graph, block);
            Local(append(graph, block, Type::INT.pointer_to(), |to| Op::Binary {
                to,
                op: Add,
                left: base,
                right,
            }))
        };
        let pointers: Vec<Operand> = shape.pointers.iter().map(pointer).collect();
        let left: Operand = graph.append(block, And, Local(iterations), Constant(-LANES));
        let right = Constant(shape.direction);
        let end: LocalId = append(graph, block, Type::INT, |to| Op::Binary { to, op: Multiply, left, right });

        let [index, scratch] = [Type::INT; 2].map(|ty| graph.temporary(ty));
        let inputs: Vec<Operand> = [vec![Local(end)], pointers].concat();
        let (results, afterwards, arguments) = Default::default();
        let mut vector_loop = VectorLoop { code, index, scratch, inputs, results, afterwards, arguments };
        vector_loop.continue_parameters(graph, shape);
        self.iteration_counts.push(iterations);
        self.by_end.insert(end, vector_loop);
    }
}

impl VectorLoop {
    /// Works out the scalar loop's arguments from where the vector loop has stopped.
    fn continue_parameters(&mut self, graph: &mut Graph, shape: &LoopShape<'_>) {
        let mut accumulators = self.code.accumulators.iter();
        for (role, &initial) in shape.roles.iter().zip(&shape.scalar.initial) {
            let [part, total] = [Type::INT; 2].map(|ty| graph.temporary(ty));
            if let ParameterRole::Counter(step) = *role {
                let right = Constant(step.wrapping_mul(shape.direction));
                self.afterwards.push(Op::Binary { to: part, op: Multiply, left: Local(self.index), right });
            } else {
                self.results.extend(accumulators.next().map(|&ymm| (ymm, part)));
            }
            self.afterwards.push(match role {
                ParameterRole::Reduction(Avx::Minimum | Avx::Maximum) => {
                    Op::Copy { to: total, from: Local(part) }
                }
                _ => Op::Binary { to: total, op: Add, left: Local(part), right: initial },
            });
            self.arguments.push(Local(total));
        }
    }
}
