//! A tree and its nodes, as users see them.
//!
//! Blanks, comments and the tokens that recovery has left out lie in the gaps between the other tokens. A gap
//! belongs to the innermost node that has text on both sides of it, or else to the root.

use std::fmt::{self, Debug, Formatter};
use std::hash::{Hash, Hasher};

use super::input::{Extra, Role};
use super::steps::{Label, Steps, Symbol};
use super::{Diagnosis, Language, Span, Text, TokenKind, bytes_of};

/// A text, parsed. Its leaves, in order, are exactly that text.
#[derive(Clone)]
pub struct Tree<'input> {
    language: &'static Language,
    text: &'input Text,
    steps: Steps,
    /// In the order of the text.
    extras: Vec<Extra>,
    errors: Vec<Diagnosis>,
    /// From the first token to the last, with those that were left out.
    span: Span,
}

/// A rule, a token or some skipped text in a `Tree`. It is cheap to copy.
#[derive(Clone, Copy)]
pub struct Node<'t> {
    tree: &'t Tree<'t>,
    /// For an extra, this is its parent.
    symbol: Symbol,
    extra: Option<Extra>,
}

/// What a `Walk` comes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event<'t> {
    /// Before a node's children.
    Enter(Node<'t>),
    /// After them.
    Leave(Node<'t>),
}

/// The iterator of `Node::walk`.
#[derive(Clone, Debug)]
pub struct Walk<'t> {
    /// The next is last.
    pending: Vec<Event<'t>>,
    /// The node that has just been entered.
    entered: Option<Node<'t>>,
}

impl<'input> Tree<'input> {
    pub(super) fn new(
        language: &'static Language,
        text: &'input Text,
        steps: Steps,
        extras: Vec<Extra>,
        errors: Vec<Diagnosis>,
    ) -> Tree<'input> {
        let last = steps.all.len() as u32 - 1;
        let placed: Option<Span> =
            steps.text_start(1, last).map(|start| Span { start, end: steps.end(last) });
        let left_out = extras.iter().filter(|extra| extra.role != Role::Comment).map(|extra| extra.span);
        let both = |a: Span, b: Span| Span { start: a.start.min(b.start), end: a.end.max(b.end) };
        let span: Span = left_out.chain(placed).reduce(both).unwrap_or_default();
        Tree { language, text, steps, extras, errors, span }
    }

    /// The node of the start symbol. Its children include the blanks and comments at both ends of the text.
    pub fn root(&self) -> Node<'_> {
        self.node(self.steps.outermost(self.steps.all.len() as u32 - 1))
    }

    /// The whole text.
    pub fn text(&self) -> &'input Text {
        self.text
    }

    /// Every error, in the order of the text.
    pub fn errors(&self) -> &[Diagnosis] {
        &self.errors
    }

    /// The leaf that has the byte at `offset`. From the end of the text on it is the last leaf, and in an empty
    /// text the root.
    pub fn node_at(&self, offset: usize) -> Node<'_> {
        let (steps, last) = (&self.steps, self.steps.all.len() as u32 - 1);
        let Some(offset) = self.text.len().checked_sub(1).map(|end| offset.min(end) as u32) else {
            return self.root();
        };
        let next: u32 = steps.first_past(offset, 1, last);
        if next <= last && steps.leaf_span(next).start <= offset {
            return self.node(steps.leaf_of(next));
        }
        let gap: Span = self.gap_before(next);
        let later: usize = self.extras.partition_point(|extra| extra.span.end <= offset);
        let extra: Extra = match self.extras.get(later) {
            Some(&extra) if extra.span.start <= offset => extra,
            after => {
                let start: u32 = self.extras[..later].last().map_or(0, |extra| extra.span.end).max(gap.start);
                let end: u32 = after.map_or(gap.end, |extra| extra.span.start.min(gap.end));
                Extra { span: Span { start, end }, role: Role::Blanks }
            }
        };
        Node { extra: Some(extra), ..self.owner_of_gap(next) }
    }

    fn node(&self, symbol: Symbol) -> Node<'_> {
        Node { tree: self, symbol, extra: None }
    }

    /// The gap before a step that has text, or before the end.
    fn gap_before(&self, step: u32) -> Span {
        let end: u32 = self.steps.all.get(step as usize).map_or(self.text.len() as u32, |step| step.start);
        Span { start: self.steps.end(step - 1), end }
    }

    fn owner_of_gap(&self, step: u32) -> Node<'_> {
        let (steps, start) = (&self.steps, self.steps.end(step - 1));
        if start == 0 || step as usize == steps.all.len() {
            return self.root();
        }
        let mut owner: Symbol = steps.outermost(step - 1);
        while owner.step < step || steps.end(steps.first(owner) - 1) == start {
            let Some(parent) = steps.parent(owner) else { break };
            owner = parent;
        }
        self.node(owner)
    }

    /// Gives `add` the leaves of a gap, the last one first.
    #[inline]
    fn split_gap(&self, gap: Span, mut add: impl FnMut(Extra)) {
        let mut end: u32 = gap.end;
        let is_blank =
            |gap: Span| bytes_of(self.text)[gap.start()..gap.end()].iter().all(u8::is_ascii_whitespace);
        // Only an error has a leaf of nothing but blanks, so most gaps need no search.
        if !self.errors.is_empty() || !is_blank(gap) {
            let earlier: &[Extra] =
                &self.extras[..self.extras.partition_point(|extra| extra.span.start < end)];
            for &extra in earlier.iter().rev().take_while(|extra| extra.span.start >= gap.start) {
                if extra.span.end < end {
                    add(Extra { span: Span { start: extra.span.end, end }, role: Role::Blanks });
                }
                add(extra);
                end = extra.span.start;
            }
        }
        if gap.start < end {
            add(Extra { span: Span { start: gap.start, end }, role: Role::Blanks });
        }
    }
}

impl<'t> Node<'t> {
    /// Its rule or token, as the grammar writes it. Skipped text is `whitespace` or `comment`, and text that is no
    /// token is `error`.
    pub fn name(self) -> &'static str {
        let Language { syntax, rules, invalid, .. } = self.tree.language;
        match (self.rule(), self.token(), self.extra) {
            (Some(rule), ..) => rules[rule],
            (_, Some(kind), _) if kind != *invalid => syntax.tokens[usize::from(kind.0)].name,
            (_, _, Some(Extra { role: Role::Blanks, .. })) => "whitespace",
            (_, _, Some(Extra { role: Role::Comment, .. })) => "comment",
            _ => "error",
        }
    }

    /// Its kind, if it is a token.
    #[inline]
    pub fn token(self) -> Option<TokenKind> {
        match (self.extra, self.tree.steps.shape(self.symbol).label) {
            (Some(Extra { role: Role::Error(kind), .. }), _) => Some(kind),
            (None, Label::Token(kind)) => Some(TokenKind(kind)),
            _ => None,
        }
    }

    /// If it is a rule, its number in `RULES`.
    #[inline]
    pub fn rule(self) -> Option<usize> {
        let (rule, _) = self.tree.language.syntax.tables.productions[self.production()?];
        Some(rule as usize)
    }

    /// If it is a rule, the number of its production in `TABLES`.
    #[inline]
    pub fn production(self) -> Option<usize> {
        match (self.extra, self.tree.steps.shape(self.symbol).label) {
            (None, Label::Production(production)) => Some(production as usize),
            _ => None,
        }
    }

    /// Its text, without the blanks and comments around it.
    #[inline]
    pub fn text(self) -> &'t Text {
        self.own_span().unwrap_or_default().of(self.tree.text)
    }

    /// The place of that text. A node with none lies next to a token of its parent.
    #[inline]
    pub fn span(self) -> Span {
        self.own_span().unwrap_or_else(|| self.empty_span())
    }

    #[inline]
    fn own_span(self) -> Option<Span> {
        match self.extra {
            Some(extra) => Some(extra.span),
            None if self.is_root() => Some(self.tree.span),
            None => Some(Span { start: self.text_start()?, end: self.tree.steps.end(self.symbol.step) }),
        }
    }

    #[inline]
    fn text_start(self) -> Option<u32> {
        self.tree.steps.text_start(self.tree.steps.first(self.symbol), self.symbol.step)
    }

    fn empty_span(self) -> Span {
        let end: u32 = self.tree.steps.end(self.symbol.step);
        let start: u32 = self.ancestors().find_map(Node::text_start).map_or(0, |start| start.max(end));
        Span { start, end: start }
    }

    #[inline]
    fn is_root(self) -> bool {
        self.symbol.step as usize + 1 == self.tree.steps.all.len() && self.symbol == self.tree.root().symbol
    }

    /// Whether it is a token or skipped text. A rule is no leaf, even if it is empty.
    #[inline]
    pub fn is_leaf(self) -> bool {
        self.production().is_none()
    }

    /// Whether it is text that the scanner skips: blanks or a comment.
    #[inline]
    pub fn is_trivia(self) -> bool {
        self.extra.is_some() && !self.is_error()
    }

    /// Whether it is skipped text other than blanks.
    #[inline]
    pub fn is_comment(self) -> bool {
        self.extra.is_some_and(|extra| extra.role == Role::Comment)
    }

    /// Whether it is a token that recovery has supplied. It has no text.
    #[inline]
    pub fn is_missing(self) -> bool {
        self.extra.is_none() && self.is_leaf() && self.tree.steps.is_missing(self.symbol.step)
    }

    /// Whether it is a token that recovery could not place.
    #[inline]
    pub fn is_error(self) -> bool {
        matches!(self.extra, Some(Extra { role: Role::Error(_), .. }))
    }

    /// `None` for the root.
    pub fn parent(self) -> Option<Node<'t>> {
        let symbol: Symbol =
            if self.extra.is_some() { self.symbol } else { self.tree.steps.parent(self.symbol)? };
        Some(self.tree.node(symbol))
    }

    /// The node itself, its parent, and so on up to the root.
    pub fn ancestors(self) -> impl Iterator<Item = Node<'t>> + Clone {
        std::iter::successors(Some(self), |node| node.parent())
    }

    /// Its children in the order of the text, with the blanks, comments and errors between them.
    pub fn children(self) -> impl DoubleEndedIterator<Item = Node<'t>> + ExactSizeIterator + Clone {
        let mut children: Vec<Node<'t>> = Vec::new();
        self.children_backwards(|child| children.push(child));
        children.into_iter().rev()
    }

    /// The node itself and all below it, each before its children.
    pub fn descendants(self) -> impl Iterator<Item = Node<'t>> + Clone {
        let (mut pending, mut only_child): (Vec<Node<'t>>, Option<Symbol>) = (vec![self], None);
        std::iter::from_fn(move || {
            let node: Node<'t> = match only_child {
                Some(symbol) => self.tree.node(symbol),
                None => pending.pop()?,
            };
            only_child = node.only_child();
            if only_child.is_none() {
                node.children_backwards(|child| pending.push(child));
            }
            Some(node)
        })
    }

    /// The same, with a second event after the children of each.
    pub fn walk(self) -> Walk<'t> {
        Walk { pending: vec![Event::Enter(self)], entered: None }
    }

    /// Its children, with those of its own rule replaced by theirs. For `list: item | list ',' item`, these are
    /// all the items and the commas.
    pub fn flattened(self) -> impl Iterator<Item = Node<'t>> + Clone {
        let mut pending: Vec<Node<'t>> = Vec::new();
        self.children_backwards(|child| pending.push(child));
        std::iter::from_fn(move || {
            loop {
                let node: Node<'t> = pending.pop()?;
                if node.rule() != self.rule() {
                    return Some(node);
                }
                node.children_backwards(|child| pending.push(child));
            }
        })
    }

    /// The child for the symbol at this position of its production, from 0: `$1` is `symbol(0)`.
    pub fn symbol(self, position: usize) -> Option<Node<'t>> {
        let steps: &Steps = &self.tree.steps;
        let length: u32 = if self.is_leaf() { 0 } else { steps.shape(self.symbol).length };
        let later: usize = (length as usize).checked_sub(position.checked_add(1)?)?;
        let child: Symbol = (0..later).fold(steps.last_child(self.symbol)?, |child, _| steps.before(child));
        if let Label::Midrule(_) = steps.shape(child).label { None } else { Some(self.tree.node(child)) }
    }

    /// The comments before its first token, but for those that end the line of the token before that.
    pub fn comments_before(self) -> impl Iterator<Item = Node<'t>> + Clone {
        let (steps, last) = (&self.tree.steps, self.symbol.step);
        let start: Option<u32> = self.text_start().filter(|_| self.extra.is_none());
        let [_, before] =
            start.map(|start| self.tree.comments(steps.first_past(start, 1, last))).unwrap_or_default();
        before.into_iter()
    }

    /// The comments that end the line of its last token.
    pub fn comments_after(self) -> impl Iterator<Item = Node<'t>> + Clone {
        let (steps, last) = (&self.tree.steps, self.tree.steps.all.len() as u32 - 1);
        let end: Option<u32> =
            self.text_start().filter(|_| self.extra.is_none()).map(|_| steps.end(self.symbol.step));
        let [after, _] =
            end.map(|end| self.tree.comments(steps.first_past(end, 1, last))).unwrap_or_default();
        after.into_iter()
    }

    /// Most nodes of a layered grammar have one child, which is quick to find.
    #[inline(always)]
    fn only_child(self) -> Option<Symbol> {
        let steps: &Steps = &self.tree.steps;
        if self.extra.is_some() || steps.shape(self.symbol).length != 1 || self.is_root() {
            return None;
        }
        steps.last_child(self.symbol).filter(|&child| !matches!(steps.shape(child).label, Label::Midrule(_)))
    }

    /// Gives `add` the children, the last one first.
    #[inline(always)]
    fn children_backwards(self, mut add: impl FnMut(Node<'t>)) {
        let (tree, steps) = (self.tree, &self.tree.steps);
        if self.is_leaf() {
            return;
        }
        let is_root: bool = self.is_root();
        if is_root {
            tree.split_gap(tree.gap_before(self.symbol.step + 1), |extra| {
                add(Node { extra: Some(extra), ..self });
            });
        }
        let mut next: Option<Symbol> = steps.last_child(self.symbol);
        for earlier in (0..steps.shape(self.symbol).length).rev() {
            let Some(child) = next else { break };
            if !matches!(steps.shape(child).label, Label::Midrule(_)) {
                add(tree.node(child));
            }
            if earlier == 0 {
                break;
            }
            let first: u32 = steps.first(child);
            let before: Span = steps.leaf_span(first - 1);
            let end: u32 = steps.text_start(first, child.step).unwrap_or(before.end);
            if before.end < end
                && (!before.is_empty() || steps.end(steps.first(self.symbol) - 1) < before.end)
            {
                tree.split_gap(Span { start: before.end, end }, |extra| {
                    add(Node { extra: Some(extra), ..self });
                });
            }
            next = Some(steps.outermost(first - 1));
        }
        if is_root {
            let gap = Span { start: 0, end: self.text_start().unwrap_or(0) };
            tree.split_gap(gap, |extra| add(Node { extra: Some(extra), ..self }));
        }
    }
}

impl Tree<'_> {
    /// The comments in the gap before a step: those that end the line of the token before it, and the others.
    fn comments(&self, step: u32) -> [Vec<Node<'_>>; 2] {
        let (gap, mut comments): (Span, Vec<Extra>) = (self.gap_before(step), Vec::new());
        self.split_gap(gap, |extra| comments.push(extra));
        comments.retain(|extra| extra.role == Role::Comment);
        if comments.is_empty() {
            return Default::default();
        }
        let line_end: u32 =
            match bytes_of(self.text)[gap.start()..gap.end()].iter().position(|&byte| byte == b'\n') {
                _ if gap.start == 0 => 0,
                Some(length) => gap.start + length as u32,
                None if gap.end() == self.text.len() => gap.end,
                None => 0,
            };
        let owner: Node<'_> = self.owner_of_gap(step);
        let nodes = comments.into_iter().rev().map(|extra| Node { extra: Some(extra), ..owner });
        let (after, before) = nodes.partition(|comment| comment.span().start < line_end);
        [after, before]
    }
}

impl Walk<'_> {
    /// Leaves out the children of the node that has just been entered.
    pub fn skip_children(&mut self) {
        self.entered = None;
    }
}

impl<'t> Iterator for Walk<'t> {
    type Item = Event<'t>;

    fn next(&mut self) -> Option<Event<'t>> {
        if let Some(node) = self.entered.take() {
            node.children_backwards(|child| self.pending.push(Event::Enter(child)));
        }
        let event: Event<'t> = self.pending.pop()?;
        if let Event::Enter(node) = event {
            self.pending.push(Event::Leave(node));
            self.entered = Some(node);
        }
        Some(event)
    }
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::addr_eq(self.tree, other.tree) && (self.symbol, self.extra) == (other.symbol, other.extra)
    }
}

impl Eq for Node<'_> {}

impl Hash for Node<'_> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        (self.symbol, self.extra).hash(hasher);
    }
}

/// As in `statement@4..10`.
impl Debug for Node<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let Span { start, end } = self.span();
        write!(out, "{}@{start}..{end}", self.name())
    }
}

/// An outline with a line for each node.
impl Debug for Tree<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let mut depth: usize = 0;
        for event in self.root().walk() {
            let Event::Enter(node) = event else {
                depth -= 1;
                continue;
            };
            write!(out, "{}{}", "  ".repeat(depth), node.name())?;
            if node.is_missing() {
                write!(out, " missing")?;
            } else if node.is_leaf() {
                write!(out, " {:?}{}", node.text(), if node.is_error() { " error" } else { "" })?;
            }
            writeln!(out)?;
            depth += 1;
        }
        Ok(())
    }
}
