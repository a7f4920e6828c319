//! Compiles a large file a few functions at a time, so that its whole tree and TAC are never in memory.

use super::Checker;
use crate::frontend::driver::{FunctionSink, Job};
use crate::frontend::lints::Mistakes;
use crate::frontend::pieces::{Outlet, parse_and_compile};
use crate::frontend::tree::Arena;
use crate::languages::nanoc::tree::Tree;
use crate::languages::nanoc::{NanoC, syntax};
use crate::source::Diagnostics;
use crate::tac::{Function, Program};

/// `FrontEnd::compile_in_pieces`.
pub fn compile_in_pieces<'t>(
    job: &Job<'t, NanoC>,
    diagnostics: &mut Diagnostics,
    sink: FunctionSink<'_>,
) -> Option<Program> {
    let text: &'t str = job.text();
    let parse = |outlet: Outlet<'t, _, _>| {
        let mut tree = Tree::from(Arena::empty(text));
        tree.outlet = Some(outlet);
        let depth: usize = syntax::parse_measured(text, &mut tree).ok()?.depth;
        tree.doubled_signs.is_empty().then_some((tree.arena, depth))
    };
    // Between two pieces, the checker borrows an empty tree.
    let empty = Tree::from(Arena::empty(text));
    let mut paused: Option<Checker<'_, 't>> = None;
    parse_and_compile(parse, |arena| {
        let piece = Tree::from(arena);
        let mut checker: Checker<'_, 't> = match paused.take() {
            // Calls in earlier pieces have already gone to the library's function.
            Some(_) if super::library::is_redefined(&piece) => return None,
            Some(checker) => checker.with_tree(&piece),
            None => Checker::new(job, &piece, std::mem::take(diagnostics)),
        };
        checker.check_piece(sink)?;
        paused = Some(checker.with_tree(&empty));
        Some(piece.arena)
    })?;
    Some(paused?.finish(job, diagnostics).program).filter(|_| !diagnostics.has_errors())
}

impl<'t> Checker<'_, 't> {
    /// Checks the declarations of a piece, and gives each finished function to `sink`. `None` after an error.
    fn check_piece(&mut self, sink: FunctionSink<'_>) -> Option<()> {
        for declaration in self.tree.top_level() {
            self.top_level(declaration);
            if self.diagnostics.has_errors() {
                return None;
            }
            for id in self.code.finished.drain(..) {
                sink(&self.code.program, id);
                let function: &mut Function = &mut self.code.program.functions[id];
                if !Mistakes::needs_body(function) {
                    function.forget_body();
                }
            }
        }
        Some(())
    }

    /// The same checker, borrowing another tree.
    fn with_tree<'b>(self, tree: &'b Tree<'t>) -> Checker<'b, 't> {
        Checker {
            tree,
            source: self.source,
            diagnostics: self.diagnostics,
            mistakes: self.mistakes,
            code: self.code,
            scopes: self.scopes,
            tables: self.tables,
            signatures: self.signatures,
            returns: self.returns,
            unknown: self.unknown,
            chains: self.chains,
            postfix_depth: self.postfix_depth,
            addressed: self.addressed,
        }
    }
}
