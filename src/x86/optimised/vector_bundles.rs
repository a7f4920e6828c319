//! The bundles for the loops that `vectors` has written.

use regalloc2::{Operand as Constraint, VReg};

use super::bundles::{BundleKind, value};
use super::selection::Selector;
use super::vectors::VectorLoop;
use crate::tac::Test;
use crate::tac::Width::Int;
use crate::tac::graph::Block;
use crate::x86::avx::Avx;
use crate::x86::instruction::{Arg, Condition, Memory, Mnemonic, Symbol};

impl Selector<'_> {
    /// If this is the test on the way to a vector loop, makes it fail on a processor that has no AVX2.
    pub fn compare_iterations(&mut self, test: Test) -> Option<Condition> {
        self.vector_loops.iteration_counts.binary_search(&test.left.local()?).ok()?;
        let iterations = self.read(test.left);
        self.emit(Mnemonic::Cmp.with(Int, Memory::of(Symbol::VectorThreshold), iterations));
        Some(test.relation.into())
    }

    /// If a vector loop ends this block, emits it, and returns the arguments for the scalar loop.
    pub fn vector_loop(&mut self, block: &Block) -> Option<Vec<VReg>> {
        let vector: &VectorLoop = self.vector_loops.by_end.get(&block.quads.last()?.op.target()?)?;
        // The allocator knows no vector registers, so they keep their values from bundle to bundle.
        for &(operand, ymm) in &vector.code.broadcasts {
            let source = self.read(operand);
            self.emit(Avx::FromRegister.unary(source, Arg::Xmm(ymm)));
            self.emit(Avx::Broadcast.unary(Arg::Xmm(ymm), ymm));
            self.end_bundle(BundleKind::Effect);
        }
        for local in [vector.index, vector.scratch] {
            self.constrain(Constraint::reg_temp(value(local.index())));
        }
        for &input in &vector.inputs {
            self.read(input);
        }
        self.bundle.instructions.clone_from(&vector.code.instructions);
        self.end_bundle(BundleKind::Effect);
        for &(ymm, local) in &vector.results {
            let target = self.write(local);
            self.emit(Avx::ToRegister.unary(Arg::Xmm(ymm), target));
            self.end_bundle(BundleKind::Pure);
        }
        for op in &vector.afterwards {
            self.quad(op);
            self.end_bundle(BundleKind::Pure);
        }
        Some(vector.arguments.iter().map(|&argument| self.value(argument)).collect())
    }
}
