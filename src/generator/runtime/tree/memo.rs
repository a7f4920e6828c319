//! What makes trees fast: the parser remembers all that it did on a token, and does it again in one move.
//!
//! An LR parser is slow because its loop of reductions ends at a point that the processor cannot predict. Yet
//! what it does on a token depends only on the few states on top of its stack. Such a run of states is a
//! *context*. It begins at the latest opening bracket, or where a state would come a second time, so a
//! language has a few hundred of them.
//!
//! Each context has a row with a cell for each token. A cell is worked out from the plain tables when it is first
//! needed. It says how many states are popped, which shape the reductions give, and which contexts follow. So
//! the rows are a DFA that is built lazily. If the reductions reach below the context, as after a closing
//! bracket, the cell has an alternative for each context that may lie there.

use super::steps::{Label, NO_SHAPE, Shape, ShapeId};
use super::{Language, Step, Trial};

/// A context has at most this many states.
const MAX_LENGTH: u8 = 12;
/// No shape of several reductions pops more than this, and no cell looks deeper.
pub const MAX_POPS: u32 = 24;
/// With this many cells, nothing more is remembered.
const MAX_CELLS: usize = 1 << 20;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Move {
    /// The cell has not been worked out, or its token is left to the plain tables.
    #[default]
    Unknown,
    /// After the reductions, the token is shifted.
    Shift,
    /// After the reductions, an empty production is pushed, and the token is still to come.
    Empty,
    /// The move depends on the context that ends `pops` states below the top.
    Deeper,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Cell {
    pub action: Move,
    pub pops: u8,
    /// The shape of the step that ends here.
    pub shape: ShapeId,
    /// The context on top after the reductions.
    pub context: u32,
    /// Where the row of the context after that begins.
    pub row: u32,
}

/// A place on the parser's stack.
#[derive(Clone, Copy, Debug, Default)]
pub struct Entry {
    /// The first step of its symbol.
    pub first: u32,
    /// The context that ends here.
    pub context: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct Context {
    /// Its last state, and the number of its states.
    pub state: u32,
    length: u8,
    /// The context of all but the last, if there are several.
    below: u32,
    /// If a leaf has led to that state, its shape. Only then is there a row.
    pub leaf: ShapeId,
    /// Where its row begins. Row 0 is always empty, and serves for those that have none.
    pub row: u32,
}

/// What has been learned about a language. It may serve for many texts, and never changes a result.
#[derive(Debug)]
pub struct Memo {
    pub(super) cells: Vec<Cell>,
    pub(super) contexts: Vec<Context>,
    pub(super) shapes: Vec<Shape>,
    /// By a `Move::Deeper` cell and a context, the cell to go on with.
    deeper: Numbers,
    context_numbers: Numbers,
    shape_numbers: Numbers,
    /// A row has a cell for each token, and then one with the row's own context.
    tokens: usize,
    /// The shapes that may still be needed once no more are remembered.
    reserve: usize,
}

impl Memo {
    /// One that knows nothing yet.
    pub fn new(language: &Language) -> Memo {
        let (tokens, productions) = (language.syntax.tokens.len(), language.syntax.tables.productions.len());
        Memo {
            cells: vec![Cell::default(); tokens + 1],
            contexts: Vec::new(),
            shapes: vec![Shape { label: Label::Continued, inner: NO_SHAPE, length: 0, pops: 1 }],
            deeper: Numbers::new(),
            context_numbers: Numbers::new(),
            shape_numbers: Numbers::new(),
            tokens,
            reserve: tokens + productions + 1,
        }
    }

    /// Whether there is no room to learn more.
    pub fn is_full(&self) -> bool {
        self.cells.len().max(self.contexts.len()) >= MAX_CELLS || !self.has_spare_shapes()
    }

    /// Without, only leaves and single reductions after `CONTINUED` may be asked for.
    pub(super) fn has_spare_shapes(&self) -> bool {
        self.shapes.len() + self.reserve < usize::from(NO_SHAPE)
    }

    /// The context that has this row.
    pub(super) fn owner(&self, row: usize) -> u32 {
        self.cells[row + self.tokens].context
    }

    /// The cell at this place, or if that is `Move::Deeper`, its alternative for a stack.
    #[inline(never)]
    pub(super) fn cell(&self, mut at: usize, stack: &[Entry], top: usize) -> &Cell {
        while self.cells[at].action == Move::Deeper {
            let context: u32 = stack[top - usize::from(self.cells[at].pops)].context;
            at = self.deeper.get([at as u32, context]).unwrap_or(0) as usize;
        }
        &self.cells[at]
    }

    /// The shape of a token.
    pub(super) fn token_shape(&mut self, kind: u16) -> ShapeId {
        self.shape(
            [u32::MAX, kind.into()],
            Shape { label: Label::Token(kind), inner: NO_SHAPE, length: 0, pops: 0 },
        )
    }

    /// The shape after one more reduction. An empty production has no inner shape.
    pub(super) fn reduced_shape(&mut self, language: &Language, inner: ShapeId, production: u32) -> ShapeId {
        let (_, length) = language.syntax.tables.productions[production as usize];
        let pops: u32 = self.shapes.get(usize::from(inner)).map_or(0, |inner| inner.pops + length - 1);
        let is_midrule: bool = language.midrules.binary_search(&production).is_ok();
        let label = if is_midrule { Label::Midrule(production) } else { Label::Production(production) };
        self.shape([inner.into(), production], Shape { label, inner, length, pops })
    }

    fn shape(&mut self, key: [u32; 2], shape: Shape) -> ShapeId {
        let number: u32 = self.shape_numbers.get_or_insert(key, self.shapes.len() as u32);
        if number as usize == self.shapes.len() {
            self.shapes.push(shape);
        }
        number as ShapeId
    }

    /// The context after a state is pushed onto `below`. `leaf` is the shape of what has led there, if a leaf has.
    pub(super) fn context(
        &mut self,
        language: &Language,
        below: Option<u32>,
        state: u32,
        leaf: ShapeId,
    ) -> u32 {
        let (is_full, is_bracket) = (self.is_full(), language.syntax.guide.brackets[state as usize] > 0);
        let below: Option<u32> =
            below.filter(|&below| !is_full && !is_bracket && self.has_room(below, state));
        // The leaf need not be in the key. One symbol leads to a state, and tables use one empty production of it.
        let key: [u32; 2] = [2 * below.map_or(0, |below| below + 1) + u32::from(leaf == NO_SHAPE), state];
        let number: u32 = self.context_numbers.get_or_insert(key, self.contexts.len() as u32);
        if number as usize == self.contexts.len() {
            let mut row: usize = 0;
            if leaf != NO_SHAPE && !is_full {
                row = self.cells.len();
                self.cells.resize(row + self.tokens + 1, Cell::default());
                self.cells[row + self.tokens].context = number;
            }
            let length: u8 = below.map_or(1, |below| self.contexts[below as usize].length + 1);
            self.contexts.push(Context { state, length, below: below.unwrap_or(0), leaf, row: row as u32 });
        }
        number
    }

    /// Whether a context can take one more state.
    fn has_room(&self, context: u32, state: u32) -> bool {
        let mut context: Context = self.contexts[context as usize];
        if context.length == MAX_LENGTH {
            return false;
        }
        while context.state != state && context.length > 1 {
            context = self.contexts[context.below as usize];
        }
        context.state != state
    }

    /// The states of the top `count` entries of a stack.
    pub(super) fn states(&self, stack: &[Entry], count: usize) -> Vec<u32> {
        let top: &[Entry] = &stack[stack.len().saturating_sub(count)..];
        top.iter().map(|entry| self.contexts[entry.context as usize].state).collect()
    }

    /// Fills in the cell for a stack and a token. `None` if that is left to the plain tables.
    pub(super) fn learn(&mut self, language: &Language, stack: &[Entry], token: usize) -> Option<()> {
        let top: Context = self.contexts[stack.last()?.context as usize];
        if top.row == 0 || self.is_full() {
            return None;
        }
        // Only a token that is shifted in the end gets a cell, so nothing is ever reduced on a wrong one.
        let states: Vec<u32> = self.states(stack, MAX_POPS as usize);
        let mut trial = Trial::on(&states);
        if language.syntax.tables.advance(&mut trial, token, |_| ()) != Step::Shifted {
            return None;
        }
        let needed: usize = states.len() - trial.kept.len() + 1;
        let cell: Cell = self.work_out(language, stack, token)?;

        let (mut at, mut known): (usize, u8) = (top.row as usize + token, top.length);
        while usize::from(known) < needed {
            let context: u32 = stack[stack.len() - 1 - usize::from(known)].context;
            self.cells[at] = Cell { action: Move::Deeper, pops: known, ..Cell::default() };
            at = self.deeper.get_or_insert([at as u32, context], self.cells.len() as u32) as usize;
            if at == self.cells.len() {
                self.cells.push(Cell::default());
            }
            known += self.contexts[context as usize].length;
        }
        self.cells[at] = cell;
        Some(())
    }

    /// Follows the plain tables up to the next leaf.
    fn work_out(&mut self, language: &Language, stack: &[Entry], token: usize) -> Option<Cell> {
        let tables = &language.syntax.tables;
        let mut top: usize = stack.len() - 1;
        let Context { mut state, leaf: mut shape, .. } = self.contexts[stack[top].context as usize];
        let (action, next, leaf): (Move, u32, ShapeId) = loop {
            let production: u32 = match tables.action(state as usize, token) {
                next @ 1.. => break (Move::Shift, next as u32, self.token_shape(token as u16)),
                action => action.unsigned_abs(),
            };
            let (rule, length) = tables.productions[production as usize];
            if length == 0 {
                let leaf: ShapeId = self.reduced_shape(language, NO_SHAPE, production);
                break (Move::Empty, tables.goto(state as usize, rule as usize), leaf);
            }
            if !self.has_spare_shapes() {
                return None;
            }
            top -= length as usize - 1;
            state = tables.goto(self.contexts[stack[top - 1].context as usize].state as usize, rule as usize);
            shape = self.reduced_shape(language, shape, production);
        };
        let mut context: u32 = stack[top].context;
        if self.shapes[usize::from(shape)].inner != NO_SHAPE {
            context = self.context(language, Some(stack[top - 1].context), state, NO_SHAPE);
        }
        let next: u32 = self.context(language, Some(context), next, leaf);
        let (pops, row) = ((stack.len() - 1 - top) as u8, self.contexts[next as usize].row);
        if row == 0 { None } else { Some(Cell { action, pops, shape, context, row }) }
    }
}

/// A hash table from pairs of numbers to numbers. `alloc` has none, and this one is quicker than `std`'s.
#[derive(Debug)]
struct Numbers {
    /// A power of two of them, of which more than half are `FREE`.
    slots: Vec<([u32; 2], u32)>,
    used: usize,
}

const FREE: u32 = u32::MAX;

impl Numbers {
    fn new() -> Numbers {
        Numbers { slots: vec![([0; 2], FREE); 64], used: 0 }
    }

    /// The slot that has a key, or else the one for it.
    #[inline(always)]
    fn slot(&self, key: [u32; 2]) -> usize {
        let hash: u64 = (u64::from(key[0]) << 20 ^ u64::from(key[1])).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let mut at = (hash >> 40) as usize;
        loop {
            at &= self.slots.len() - 1;
            let (own, number) = self.slots[at];
            if own == key || number == FREE {
                return at;
            }
            at += 1;
        }
    }

    #[inline(always)]
    fn get(&self, key: [u32; 2]) -> Option<u32> {
        let (_, number) = self.slots[self.slot(key)];
        if number == FREE { None } else { Some(number) }
    }

    fn get_or_insert(&mut self, key: [u32; 2], new: u32) -> u32 {
        if let Some(number) = self.get(key) {
            return number;
        }
        self.used += 1;
        let mut pairs: Vec<([u32; 2], u32)> = Vec::new();
        if 3 * self.used > self.slots.len() {
            let larger = vec![([0; 2], FREE); 2 * self.slots.len()];
            pairs = std::mem::replace(&mut self.slots, larger);
        }
        for (key, number) in pairs.into_iter().filter(|&(_, number)| number != FREE).chain([(key, new)]) {
            let at: usize = self.slot(key);
            self.slots[at] = (key, number);
        }
        new
    }
}
