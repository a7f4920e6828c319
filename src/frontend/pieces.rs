//! Parsing on a second thread, which passes the tree on in pieces of a few declarations. A piece is compiled
//! while it is still in the cache, and its memory then serves for a later one.

use std::sync::mpsc::{self, Receiver, SyncSender};

use super::nesting::MAX_NESTING;
use super::tree::Arena;

/// A piece ends with the first declaration that brings it to this many nodes.
const PIECE_NODES: usize = 4096;
/// How many pieces the parser may be ahead.
const LEAD: usize = 2;
/// The stack is deep enough for a piece of this many nodes, however they are nested.
const SAFE_NODES: usize = 3 * MAX_NESTING;

/// The parser's end of the line.
pub struct Outlet<'t, E, S> {
    full: SyncSender<Arena<'t, E, S>>,
    used: Receiver<Arena<'t, E, S>>,
}

impl<'t, E, S> Outlet<'t, E, S> {
    /// Exchanges a full arena for an empty one. The parser must hold the number of none of its nodes.
    pub fn offer(&self, arena: &mut Arena<'t, E, S>) {
        if arena.len() >= PIECE_NODES {
            let mut next = self.used.try_recv().unwrap_or_else(|_| Arena::empty(arena.text));
            next.clear();
            _ = self.full.send(std::mem::replace(arena, next));
        }
    }
}

/// `parse` gives the last piece and the height of its stack, and `compile` gives back each piece that it is done
/// with. `None` if either fails, if the text may be nested too deeply, or if no thread can be started.
pub fn parse_and_compile<'t, E: Send, S: Send>(
    parse: impl FnOnce(Outlet<'t, E, S>) -> Option<(Arena<'t, E, S>, usize)> + Send,
    mut compile: impl FnMut(Arena<'t, E, S>) -> Option<Arena<'t, E, S>>,
) -> Option<()> {
    std::thread::scope(|scope| {
        let ((full, pieces), (recycle, used)) = (mpsc::sync_channel(LEAD), mpsc::channel());
        let parser = std::thread::Builder::new().spawn_scoped(scope, || parse(Outlet { full, used })).ok()?;
        // From the first large piece on, all must wait until the depth of nesting is known.
        let mut waiting: Vec<Arena<'t, E, S>> = Vec::new();
        for piece in pieces {
            if waiting.is_empty() && piece.len() <= SAFE_NODES {
                _ = recycle.send(compile(piece)?);
            } else {
                waiting.push(piece);
            }
        }
        let parsed = parser.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        let (last, _) = parsed.filter(|&(_, depth)| depth <= MAX_NESTING)?;
        waiting.into_iter().chain([last]).try_for_each(|piece| compile(piece).map(drop))
    })
}
