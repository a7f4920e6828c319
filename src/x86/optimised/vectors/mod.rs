//! Runs eight turns of a loop at once, with AVX2.
//!
//! A vector loop goes on the way into the ordinary one, which stays and does the last turns. So it also gives the
//! values that are used after the loop, and it does all the work if the processor has no AVX2 or arrays overlap.
//!
//! `shape` decides whether a loop suits, `overlaps` which of its accesses may meet, and `lanes` writes the code.

mod arithmetic;
mod lanes;
mod overlaps;
mod registers;
mod shape;

use regalloc2::{Operand as Constraint, VReg};
use rustc_hash::FxHashMap;

use self::lanes::VectorCode;
use self::shape::{LANES, Role, Shape};
use super::bundles::{Kind, value};
use super::selection::Selector;
use crate::tac::Arithmetic::{Add, And, Multiply, Subtract};
use crate::tac::Operand::{Constant, Local};
use crate::tac::Width::Int;
use crate::tac::graph::{Block, BlockId, Edge, Exit, Graph};
use crate::tac::induction::SimpleLoop;
use crate::tac::{Address, Choice, LocalId, Op, Operand, Quad, Relation, Test, Type};
use crate::x86::avx::{Avx, Ymm};
use crate::x86::instruction::{Arg, Condition, Label, Memory, Mnemonic, Symbol};

/// The graph has only the way to each vector loop: a branch on the number of turns, and then a block whose last
/// quad sets the index at which the vector loop ends.
#[derive(Default)]
pub struct VectorLoops {
    /// What those branches test.
    turn_counts: Vec<LocalId>,
    by_end: FxHashMap<LocalId, VectorLoop>,
}

struct VectorLoop {
    code: VectorCode,
    /// The values of the code's placeholders, in order: two that it sets, and then those that it reads.
    index: LocalId,
    scratch: LocalId,
    inputs: Vec<Operand>,
    /// The results of the reductions, each in the first lane of a register.
    results: Vec<(Ymm, LocalId)>,
    /// These quads compute `arguments`, with which the ordinary loop goes on.
    afterwards: Vec<Op>,
    arguments: Vec<Operand>,
}

pub fn vectorise(graph: &mut Graph) -> VectorLoops {
    let (loops, mut vectorised) = (SimpleLoop::all(graph), VectorLoops::default());
    if loops.is_empty() {
        return vectorised;
    }
    let definitions = graph.defining_ops();
    let shapes: Vec<Shape<'_>> =
        loops.iter().filter_map(|found| Shape::new(found, graph, &definitions)).collect();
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

/// Computes how many turns surely follow the first.
fn count_turns(
    graph: &mut Graph,
    block: BlockId,
    Shape { found, test, counts_up, .. }: &Shape<'_>,
) -> LocalId {
    let [left, right] = [test.left, test.right].map(|side| found.first_value(side, graph, block));
    let (high, low) = if *counts_up { (right, left) } else { (left, right) };
    let yes: Operand = graph.append(block, Subtract, high, low);
    let choice = Box::new(Choice { test: Test::new(high, Relation::Greater, low), yes, no: Operand::ZERO });
    append(graph, block, Type::INT, |to| Op::Select { to, choice })
}

impl VectorLoops {
    /// A bound on the virtual registers that their constants take.
    pub fn most_values(&self) -> usize {
        self.by_end.values().map(|it| it.code.broadcasts.len() + it.afterwards.len()).sum()
    }

    fn add(&mut self, graph: &mut Graph, shape: &Shape<'_>, code: VectorCode) {
        let found: &SimpleLoop = shape.found;
        let preheader: BlockId = found.add_preheader(graph);
        let way_in = graph.blocks[preheader].clone();
        let block: BlockId = graph.blocks.push(way_in);
        let turns: LocalId = count_turns(graph, preheader, shape);
        graph.blocks[preheader].exit = Exit::Branch(
            Test::new(Local(turns), Relation::Greater, Constant(LANES - 1)),
            [Edge::plain(block), Edge { to: found.id, arguments: found.initial.clone() }],
        );
        let pointer = |&Address { base, offset }: &Address| {
            let right: Operand = found.first_value(offset, graph, block);
            Local(append(graph, block, Type::INT.pointer_to(), |to| Op::Binary {
                to,
                op: Add,
                left: base,
                right,
            }))
        };
        let pointers: Vec<Operand> = shape.pointers.iter().map(pointer).collect();
        let left: Operand = graph.append(block, And, Local(turns), Constant(-LANES));
        let right = Constant(shape.direction);
        let end: LocalId = append(graph, block, Type::INT, |to| Op::Binary { to, op: Multiply, left, right });

        let [index, scratch] = [Type::INT; 2].map(|ty| graph.temporary(ty));
        let inputs: Vec<Operand> = [vec![Local(end)], pointers].concat();
        let (results, afterwards, arguments) = Default::default();
        let mut vector_loop = VectorLoop { code, index, scratch, inputs, results, afterwards, arguments };
        vector_loop.continue_parameters(graph, shape);
        self.turn_counts.push(turns);
        self.by_end.insert(end, vector_loop);
    }
}

impl VectorLoop {
    fn continue_parameters(&mut self, graph: &mut Graph, shape: &Shape<'_>) {
        let mut accumulators = self.code.accumulators.iter();
        for (role, &initial) in shape.roles.iter().zip(&shape.found.initial) {
            let [part, total] = [Type::INT; 2].map(|ty| graph.temporary(ty));
            if let Role::Counter(step) = *role {
                let right = Constant(step.wrapping_mul(shape.direction));
                self.afterwards.push(Op::Binary { to: part, op: Multiply, left: Local(self.index), right });
            } else {
                self.results.extend(accumulators.next().map(|&ymm| (ymm, part)));
            }
            self.afterwards.push(match role {
                Role::Reduction(Avx::Minimum | Avx::Maximum) => Op::Copy { to: total, from: Local(part) },
                _ => Op::Binary { to: total, op: Add, left: Local(part), right: initial },
            });
            self.arguments.push(Local(total));
        }
    }
}

impl Selector<'_> {
    /// If this is the test on the way to a vector loop, makes it fail on a processor that has no AVX2.
    pub fn compare_turns(&mut self, test: Test) -> Option<Condition> {
        self.vector_loops.turn_counts.binary_search(&test.left.local()?).ok()?;
        let turns = self.read(test.left);
        self.emit(Mnemonic::Cmp.with(Int, Memory::of(Symbol::VectorThreshold), turns));
        Some(test.relation.into())
    }

    /// If a vector loop ends this block, emits it, and returns the arguments for the ordinary loop.
    pub fn vector_loop(&mut self, block: &Block) -> Option<Vec<VReg>> {
        let found: &VectorLoop = self.vector_loops.by_end.get(&block.quads.last()?.op.target()?)?;
        // The allocator knows no vector registers, so they keep their values from bundle to bundle.
        for &(operand, ymm) in &found.code.broadcasts {
            let source = self.read(operand);
            self.emit(Avx::FromRegister.unary(source, Arg::Xmm(ymm)));
            self.emit(Avx::Broadcast.unary(Arg::Xmm(ymm), ymm));
            self.end_bundle(Kind::Effect);
        }
        for local in [found.index, found.scratch] {
            self.constrain(Constraint::reg_temp(value(local.index())));
        }
        for &input in &found.inputs {
            self.read(input);
        }
        self.bundle.instructions.clone_from(&found.code.instructions);
        self.end_bundle(Kind::Effect);
        for &(ymm, local) in &found.results {
            let target = self.write(local);
            self.emit(Avx::ToRegister.unary(Arg::Xmm(ymm), target));
            self.end_bundle(Kind::Pure);
        }
        for op in &found.afterwards {
            self.quad(op);
            self.end_bundle(Kind::Pure);
        }
        Some(found.arguments.iter().map(|&argument| self.value(argument)).collect())
    }
}
