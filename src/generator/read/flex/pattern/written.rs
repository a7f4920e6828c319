//! A pattern with the structure in which it was written, for the constructions of a textbook.
//!
//! A scanner needs only what a pattern matches, so its `Hir` has `[ab]` for `a|b`. Thompson's NFA and the
//! positions of the direct construction depend on the operators themselves. So this parser reads the operators
//! anew, and leaves characters, classes and counts to the scanner's.

use index_vec::{IndexVec, define_index_type};
use regex_syntax::hir::{Class, ClassUnicode, HirKind, Literal};
use rustc_hash::FxHashMap;

use super::{Environment, MAX_NESTING, PatternParser, class, is_blank};
use crate::generator::model::settings::Settings;
use crate::generator::read::Read;
use crate::source::{Diagnostic, Source, Span};

define_index_type! { pub struct NodeId = u32; }

/// The most nodes in a syntax tree, once its counts are written out.
const MAX_NODES: usize = 2000;
const EMPTY: [&str; 6] = ["ε", "ϵ", "𝜀", "𝜖", "∈", "Є"];

#[derive(Clone)]
pub enum Node {
    Empty,
    /// One character of this set, which has at least one.
    Characters(ClassUnicode),
    Or(NodeId, NodeId),
    Cat(NodeId, NodeId),
    Star(NodeId),
    Plus(NodeId),
    Optional(NodeId),
}

/// The nodes in postorder, so the root is the last.
pub type SyntaxTree = IndexVec<NodeId, Node>;

/// Reads a whole text as one pattern over characters, in which `ε` is the empty string.
pub fn syntax_tree(source: &Source) -> Read<SyntaxTree> {
    let (definitions, options) = (FxHashMap::default(), Settings::default());
    let environment = Environment {
        source,
        definitions: &definitions,
        options: &options,
        follows_bar: false,
        is_unicode: true,
    };
    let mut reader = TreeReader { parser: PatternParser::new(environment, 0), tree: IndexVec::new() };
    reader.alternation()?;
    if reader.parser.at < source.text.len() {
        return reader.error("this `)` closes nothing", "for the character, write `\\)`");
    }
    match reader.parser.findings.into_iter().find(|finding| finding.category.is_refusal()) {
        Some(refusal) => Err(refusal.diagnostic),
        None => Ok(reader.tree),
    }
}

/// Each of its functions that reads something leaves the root of that as the last node.
struct TreeReader<'a> {
    parser: PatternParser<'a>,
    tree: SyntaxTree,
}

impl TreeReader<'_> {
    /// An error at the next character.
    fn error<T>(&self, message: &str, help: &str) -> Read<T> {
        let (text, at): (&str, usize) = (&self.parser.environment.source.text, self.parser.at);
        let span = Span::new(text.floor_char_boundary(at), text.ceil_char_boundary(at + 1));
        Err(Diagnostic::error(span, message).help(help))
    }

    fn is_at_end(&self) -> bool {
        self.parser.at == self.parser.text.len()
    }

    fn add(&mut self, node: Node) -> Read<NodeId> {
        if self.tree.len() >= MAX_NODES {
            let message = "this pattern has more than the limit of 2,000 symbols and operators";
            return Err(Diagnostic::error(self.parser.span(), message).note("a count is written out in full"));
        }
        Ok(self.tree.push(node))
    }

    fn alternation(&mut self) -> Read<NodeId> {
        let mut left: NodeId = self.series()?;
        while self.parser.eat(b"|") {
            let right: NodeId = self.series()?;
            left = self.add(Node::Or(left, right))?;
        }
        Ok(left)
    }

    fn series(&mut self) -> Read<NodeId> {
        let mut left: Option<NodeId> = None;
        self.parser.expand()?;
        while !self.is_at_end() && !b"|)".contains(&self.parser.peek(0)) {
            let right: NodeId = self.repetition()?;
            left = Some(self.append(left, right)?);
        }
        match left {
            Some(series) => Ok(series),
            None => self.error("a pattern is missing here", "the empty string is `ε` or `\"\"`"),
        }
    }

    fn append(&mut self, left: Option<NodeId>, right: NodeId) -> Read<NodeId> {
        left.map_or(Ok(right), |left| self.add(Node::Cat(left, right)))
    }

    /// An atom, with the signs and counts after it.
    fn repetition(&mut self) -> Read<NodeId> {
        let first: NodeId = self.tree.next_idx();
        let mut root: NodeId = self.atom()?;
        loop {
            self.parser.expand()?;
            if !b"*+?{".contains(&self.parser.peek(0)) {
                return Ok(root);
            }
            root = match self.parser.next() {
                b'*' => self.add(Node::Star(root))?,
                b'+' => self.add(Node::Plus(root))?,
                b'?' => self.add(Node::Optional(root))?,
                _ => self.counted(first, root)?,
            };
        }
    }

    /// Writes out a count of the nodes from `first` to `root`: `r{2,4}` is `rrr?r?`, and `r{2,}` is `rrr*`.
    fn counted(&mut self, first: NodeId, root: NodeId) -> Read<NodeId> {
        let (least, most): (u32, Option<u32>) = self.parser.counts()?;
        let mut series: Option<NodeId> = None;
        for copies in 0..most.unwrap_or(least.saturating_add(1)) {
            let mut item: NodeId = if copies == 0 { root } else { self.copy(first, root)? };
            if copies >= least {
                item = self.add(if most.is_some() { Node::Optional(item) } else { Node::Star(item) })?;
            }
            series = Some(self.append(series, item)?);
        }
        Ok(self.tree.last_idx())
    }

    fn copy(&mut self, first: NodeId, root: NodeId) -> Read<NodeId> {
        let shift: usize = self.tree.len() - first.index();
        for original in first.index()..=root.index() {
            self.add(match self.tree[original].clone() {
                Node::Or(left, right) => Node::Or(left + shift, right + shift),
                Node::Cat(left, right) => Node::Cat(left + shift, right + shift),
                Node::Star(inner) => Node::Star(inner + shift),
                Node::Plus(inner) => Node::Plus(inner + shift),
                Node::Optional(inner) => Node::Optional(inner + shift),
                leaf => leaf,
            })?;
        }
        Ok(root + shift)
    }

    fn atom(&mut self) -> Read<NodeId> {
        let (start, next): (usize, u8) = (self.parser.at, self.parser.peek(0));
        let escaped = format!("for the character, write `\\{}`", char::from(next));
        let is_anchor = (next == b'^' && start == 0) || (next == b'$' && start + 1 == self.parser.text.len());
        if is_blank(next) {
            return self.error("a pattern has no blanks", "leave it out; to match a space, write `\" \"`");
        } else if b"*+?{".contains(&next) {
            return self.error("this has nothing to repeat", &escaped);
        } else if is_anchor || next == b'/' {
            return self.error("a pattern by itself matches a whole text, so it has no context", &escaped);
        } else if EMPTY.iter().any(|empty| self.parser.eat(empty.as_bytes())) || self.parser.eat(b"\"\"") {
            return self.add(Node::Empty);
        } else if self.parser.eat(b"(") {
            return self.group(Span::new(start, start + 1));
        } else if self.parser.eat(b"\"") {
            return self.string();
        }
        let set: ClassUnicode = match self.parser.atom()?.into_kind() {
            HirKind::Class(Class::Unicode(set)) => set,
            HirKind::Literal(Literal(only)) => class(String::from_utf8_lossy(&only).chars().map(|c| (c, c))),
            _ => {
                return Err(Diagnostic::error(
                    Span::new(start, self.parser.at),
                    "this class has no character",
                ));
            }
        };
        self.add(Node::Characters(set))
    }

    /// What follows a `"`, if that is not another.
    fn string(&mut self) -> Read<NodeId> {
        let mut left: Option<NodeId> = None;
        while !self.parser.eat(b"\"") {
            let character: char = self.parser.character("this pattern has no closing `\"`")?;
            let right = self.add(Node::Characters(self.parser.folded(class([(character, character)]))))?;
            left = Some(self.append(left, right)?);
        }
        Ok(self.tree.last_idx())
    }

    /// What follows the `(` at `opening`.
    fn group(&mut self, opening: Span) -> Read<NodeId> {
        if self.parser.depth >= MAX_NESTING {
            return Err(Diagnostic::error(opening, "this pattern is nested deeper than the limit of 250"));
        }
        let outer = self.parser.flags;
        self.parser.options()?;
        self.parser.depth += 1;
        let inner: NodeId = self.alternation()?;
        self.parser.depth -= 1;
        self.parser.flags = outer;
        if !self.parser.eat(b")") {
            return Err(Diagnostic::error(opening, "this `(` is never closed").help("add a `)`"));
        }
        Ok(inner)
    }
}
