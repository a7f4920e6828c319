//! How a tree is stored: in eight bytes a token, however many nodes it has.
//!
//! A *step* is a leaf together with the reductions that followed it, which are the nodes that end there. That
//! list is its *shape*. A text has few different shapes, so a step has only the number of its own:
//!
//! ```text
//! step  leaf  shape                                                        size
//! 1     a     NAME, factor → NAME, product → factor, sum → product         1
//! 2     +     '+'                                                          1
//! 3     b     NAME, factor → NAME, product → factor, sum → sum '+' product 3
//! ```
//!
//! A shape is its last node and an inner shape, so a step and a shape identify a node, and the inner shape is
//! its last child. The *size* is the number of steps in the outermost node. Any other child is the outermost
//! node of its step, so the sizes lead from each child to the one before it.

use super::Span;

/// For a size or a length, says that the true one is in a list.
pub const LONG: u8 = u8::MAX;
/// The length of a token that recovery has supplied.
pub const MISSING: u8 = LONG - 1;

/// The number of a shape.
pub type ShapeId = u16;
/// The inner shape of a leaf.
pub const NO_SHAPE: ShapeId = ShapeId::MAX;
/// The shape with `Label::Continued`.
pub const CONTINUED: ShapeId = 0;

/// What a node is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Label {
    Token(u16),
    Production(u32),
    /// An action in the middle of a production.
    Midrule(u32),
    /// Stands for the outermost node of the step before, whose reductions were too many for one shape.
    Continued,
}

#[derive(Clone, Copy, Debug)]
pub struct Shape {
    pub label: Label,
    pub inner: ShapeId,
    /// The number of its children.
    pub length: u32,
    /// How many nodes of earlier steps its reductions take off the stack.
    pub pops: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct Step {
    /// Where the leaf begins. One with no text lies at the end of the leaf before it.
    pub start: u32,
    pub shape: ShapeId,
    pub length: u8,
    pub size: u8,
}

/// A token or a rule in a tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Symbol {
    /// The last of its steps.
    pub step: u32,
    pub shape: ShapeId,
}

/// Step 0 is empty, and stands before the tree.
#[derive(Clone, Debug, Default)]
pub struct Steps {
    pub all: Vec<Step>,
    pub shapes: Vec<Shape>,
    /// Each step of a `LONG` length, with the end of its leaf.
    long_ends: Vec<(u32, u32)>,
    /// Each step of a `LONG` size, with the first step of its outermost node.
    long_firsts: Vec<(u32, u32)>,
    /// Each step whose outermost node is taken off the stack `LONG` steps later or more, with that later step.
    far_parents: Vec<(u32, u32)>,
}

fn look_up(list: &[(u32, u32)], step: u32) -> u32 {
    let (_, value) = list[list.partition_point(|&(other, _)| other < step)];
    value
}

impl Steps {
    /// Adds a step whose outermost node begins at the step `first`, and has taken `pops` nodes off the stack.
    #[inline(never)]
    pub fn push(&mut self, leaf: Span, is_missing: bool, shape: ShapeId, first: u32, pops: u32) {
        let step = self.all.len() as u32;
        let length: u8 = match u8::try_from(leaf.len()) {
            _ if is_missing => MISSING,
            Ok(length @ ..MISSING) => length,
            _ => LONG,
        };
        let size: u8 = u8::try_from(step + 1 - first).unwrap_or(LONG);
        if length == LONG {
            self.long_ends.push((step, leaf.end));
        }
        if size == LONG {
            self.long_firsts.push((step, first));
            let mut popped: u32 = step;
            for number in 0..pops {
                popped = if number == 0 { step - 1 } else { self.first_of_outermost(popped) - 1 };
                if step - popped >= u32::from(LONG) {
                    self.far_parents.push((popped, step));
                }
            }
        }
        self.all.push(Step { start: leaf.start, shape, length, size });
    }

    /// Takes the last step away, and returns its leaf with that leaf's shape.
    pub fn pop(&mut self) -> (Span, bool, ShapeId) {
        let step = self.all.len() as u32 - 1;
        let leaf = (self.leaf_span(step), self.is_missing(step), self.leaf_of(step).shape);
        self.all.pop();
        self.long_ends.pop_if(|(own, _)| *own == step);
        self.long_firsts.pop_if(|(own, _)| *own == step);
        while self.far_parents.pop_if(|(_, parent)| *parent == step).is_some() {}
        leaf
    }

    /// Ends the building.
    pub fn finish(&mut self) {
        self.far_parents.sort_unstable();
        self.all.shrink_to_fit();
    }

    /// Where the leaf of a step ends.
    #[inline]
    pub fn end(&self, step: u32) -> u32 {
        match self.all[step as usize] {
            Step { length: LONG, .. } => look_up(&self.long_ends, step),
            Step { length: MISSING, start, .. } => start,
            Step { length, start, .. } => start + u32::from(length),
        }
    }

    #[inline]
    pub fn leaf_span(&self, step: u32) -> Span {
        Span { start: self.all[step as usize].start, end: self.end(step) }
    }

    pub fn is_missing(&self, step: u32) -> bool {
        self.all[step as usize].length == MISSING
    }

    #[inline]
    pub fn shape(&self, symbol: Symbol) -> Shape {
        self.shapes[usize::from(symbol.shape)]
    }

    #[inline]
    pub fn outermost(&self, step: u32) -> Symbol {
        Symbol { step, shape: self.all[step as usize].shape }
    }

    pub fn leaf_of(&self, step: u32) -> Symbol {
        let mut leaf: Symbol = self.outermost(step);
        while self.shape(leaf).inner != NO_SHAPE {
            leaf.shape = self.shape(leaf).inner;
        }
        leaf
    }

    #[inline]
    pub fn first_of_outermost(&self, step: u32) -> u32 {
        match self.all[step as usize].size {
            LONG => look_up(&self.long_firsts, step),
            size => step + 1 - u32::from(size),
        }
    }

    /// The first of a symbol's steps.
    #[inline]
    pub fn first(&self, symbol: Symbol) -> u32 {
        (0..self.shape(symbol).pops).fold(symbol.step, |first, _| self.first_of_outermost(first - 1))
    }

    /// The first of the steps `first..=last` whose leaf ends after an offset, or else `last + 1`.
    pub fn first_past(&self, offset: u32, mut first: u32, last: u32) -> u32 {
        let mut past: u32 = last + 1;
        while first < past {
            let middle: u32 = first + (past - first) / 2;
            (first, past) = if self.end(middle) > offset { (first, middle) } else { (middle + 1, past) };
        }
        past
    }

    /// Where the text of the steps `first..=last` begins, if they have any.
    #[inline]
    pub fn text_start(&self, first: u32, last: u32) -> Option<u32> {
        let Span { start, end } = self.leaf_span(first);
        if start < end {
            return Some(start);
        }
        let step: u32 = self.first_past(end, first, last);
        if step <= last { Some(self.all[step as usize].start) } else { None }
    }

    #[inline]
    pub fn last_child(&self, symbol: Symbol) -> Option<Symbol> {
        match self.shape(symbol).inner {
            NO_SHAPE => None,
            CONTINUED => Some(self.outermost(symbol.step - 1)),
            shape => Some(Symbol { shape, ..symbol }),
        }
    }

    /// The child before one that is not the first.
    #[inline]
    pub fn before(&self, child: Symbol) -> Symbol {
        self.outermost(self.first(child) - 1)
    }

    /// `None` for the root.
    pub fn parent(&self, symbol: Symbol) -> Option<Symbol> {
        let mut parent: Symbol = self.outermost(symbol.step);
        if parent != symbol {
            while self.shape(parent).inner != symbol.shape {
                parent.shape = self.shape(parent).inner;
            }
            return Some(parent);
        }
        // The parent is in the first later step that reaches back so far.
        let later: &[Step] = Some(&self.all[symbol.step as usize + 1..]).filter(|later| !later.is_empty())?;
        let step: u32 = match (1..LONG).zip(later).find(|(distance, step)| step.size > *distance) {
            Some((distance, _)) => symbol.step + u32::from(distance),
            None => look_up(&self.far_parents, symbol.step),
        };
        let (mut pops, mut first): (u32, u32) = (1, step);
        while first - 1 > symbol.step {
            (pops, first) = (pops + 1, self.first_of_outermost(first - 1));
        }
        parent = self.outermost(step);
        loop {
            let inner = Symbol { step, shape: self.shape(parent).inner };
            if inner.shape == CONTINUED || self.shape(inner).pops < pops {
                return Some(parent);
            }
            parent = inner;
        }
    }
}
