//! Compiling while parsing. The parser passes its tree on in pieces of a function or so, and builds the next piece
//! in the same memory. So each is compiled while it is still in the cache, and a large file needs little memory.

use super::nesting::MAX_NESTING;
use super::tree::Arena;

/// A piece ends with the first declaration that brings it to this many nodes.
const PIECE_NODES: usize = 1000;
/// Few pieces come from more text than this.
pub const PIECE_BYTES: usize = 16 << 10;
/// The stack is deep enough for a piece of this many nodes, however they are nested.
const SAFE_NODES: usize = 3 * MAX_NESTING;

/// What takes the pieces.
pub type Reader<'r, Tree> = &'r mut dyn FnMut(&Tree);

/// Passes on the declarations so far, if they make a piece. The parser must hold the number of none of their
/// nodes. A very large one stays, with all that follows it, until the parser knows how deep the nesting is.
pub fn offer<'t, E, S>(tree: &mut Arena<'t, E, S>, reader: &mut Reader<'_, Arena<'t, E, S>>) {
    if (PIECE_NODES..=SAFE_NODES).contains(&tree.len()) {
        reader(tree);
        tree.clear();
    }
}
