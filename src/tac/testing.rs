//! Small graphs for unit tests.

use super::graph::{Block, BlockId, Edge, Exit, Graph};
use super::passes::{Level, optimise};
use super::{Operand, Test, Type, text};
use crate::source::{Diagnostics, Source};

/// A graph of empty blocks, each with the successors listed for it.
pub fn graph_of(successors: &[&[usize]]) -> Graph {
    let edge = |to: usize| Edge::plain(BlockId::new(to));
    let exit = |successors: &[usize]| match *successors {
        [] => Exit::Return(None),
        [to] => Exit::Goto(edge(to)),
        [yes, no] => Exit::Branch(Test::is_true(Operand::ZERO), [edge(yes), edge(no)]),
        _ => panic!("a block has at most two successors"),
    };
    let blocks = successors.iter().map(|to| Block { exit: exit(to), ..Block::default() }).collect();
    Graph { returns: Type::VOID, locals: Default::default(), blocks, wants_vectors: false }
}

/// The first function of a TAC text, after the passes of -O2 up to the first run of `pass`.
pub fn graph_after(pass: &str, tac: &str) -> Graph {
    let mut diagnostics = Diagnostics::default();
    let program = text::read(&Source::new("test.tac", tac), &mut diagnostics);
    assert!(!diagnostics.has_errors(), "{diagnostics:?}");
    optimise(&program, Level::O2, Some(pass)).raw.remove(0).expect("the function is optimised")
}
