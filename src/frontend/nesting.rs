//! The limit on nesting. The later phases recurse only along what is counted here.

use super::outline::{Child, Entry, Nests, Outline};
use crate::source::{Diagnostic, Span};

pub const MAX_NESTING: usize = 10_000;

pub fn too_deep(span: Span, what: &str) -> Diagnostic {
    Diagnostic::error(span, format!("{what} are nested deeper than the limit of 10,000"))
        .help("split it into parts that are less deep")
}

/// The kinds of nesting. Each may reach the limit.
#[derive(Clone, Copy)]
enum NestingKind {
    Statements,
    Brackets,
    Operators,
}

/// What is around a node.
#[derive(Clone, Copy)]
struct Surroundings {
    /// By `NestingKind`.
    depths: [u16; 3],
    parent: Nests,
    /// The nearest place, for a node that has none.
    span: Span,
}

impl NestingKind {
    fn of(node: Nests, parent: Nests) -> Option<NestingKind> {
        match (node, parent) {
            (Nests::No | Nests::Function, _) | (Nests::Block, Nests::Statement | Nests::Function) => None,
            (Nests::Statement | Nests::Block, _) => Some(NestingKind::Statements),
            (Nests::Bracket, _) => Some(NestingKind::Brackets),
            (Nests::Operator, _) => Some(NestingKind::Operators),
        }
    }

    fn name(self) -> &'static str {
        match self {
            NestingKind::Statements => "statements",
            NestingKind::Brackets => "brackets",
            NestingKind::Operators => "operators",
        }
    }
}

/// The error for the first node that is nested too deeply.
pub fn check_nesting<'t, T: Outline<'t>>(tree: &T) -> Option<Diagnostic> {
    let top = Surroundings { depths: [0; 3], parent: Nests::No, span: Span::default() };
    let mut pending: Vec<(Child<'t>, Surroundings)> = vec![(tree.root().into(), top)];
    while let Some((node, outside)) = pending.pop() {
        let mut entry: Entry<'t> = node.entry(tree);
        let span: Span = entry.span.unwrap_or(outside.span);
        let mut inside = Surroundings { depths: outside.depths, parent: entry.nests, span };
        if let Some(kind) = NestingKind::of(entry.nests, outside.parent) {
            inside.depths[kind as usize] += 1;
            if usize::from(inside.depths[kind as usize]) > MAX_NESTING {
                return Some(too_deep(span, kind.name()));
            }
        }
        if entry.has_tail
            && let Some(tail) = entry.children.pop()
        {
            pending.push((tail, Surroundings { depths: outside.depths, parent: Nests::No, span }));
        }
        pending.extend(entry.children.into_iter().rev().map(|child| (child, inside)));
    }
    None
}
