//! The parser that builds a tree.
//!
//! `run_remembered` takes nearly every token, in one move from the `Memo`. All else here works on the plain
//! tables, a reduction at a time. Errors are left to `mending`.

use super::input::{Extra, Tokens};
use super::memo::{Cell, Entry, MAX_POPS, Memo, Move};
use super::steps::{self, CONTINUED, MISSING, NO_SHAPE, ShapeId, Steps};
use super::{ACCEPT, Diagnosis, Language, Lexeme, Payload, Recovery, Span, Start, Step, SyntaxError};
use super::{Text, TokenKind, Tree, Trial, VISIBLE_STATES, VISIBLE_TOKENS, max_reductions, unlikely};

/// The searches for repairs may take this many steps from the start.
const FIRST_BUDGET: usize = 20_000_000;
/// So many steps are made at a time.
const RUN: usize = 256;
/// A grammar that names the end of the input in its rules gets it at most this often.
const MAX_ENDS: usize = 100;

/// Parses the tokens that `scan` gives. `memo` must be for this language.
#[inline(always)]
pub fn parse<'input, T>(
    language: &'static Language,
    start: Start,
    text: &'input Text,
    memo: &mut Memo,
    mut scan: impl FnMut(&mut Payload<T>) -> Lexeme,
) -> Tree<'input> {
    let mut parser = Parser::new(language, start, text, memo);
    while !parser.is_done {
        parser.tokens.fill(&mut scan, &mut parser.recovery);
        parser.run();
    }
    parser.into_tree()
}

pub(super) struct Parser<'input, 'm> {
    pub language: &'static Language,
    pub start: Start,
    pub text: &'input Text,
    pub memo: &'m mut Memo,
    pub tokens: Tokens<'input>,
    pub recovery: Recovery<'input>,
    /// Only the entries up to `top` are in use.
    pub stack: Vec<Entry>,
    pub top: usize,
    pub steps: Steps,
    /// The step that is not yet in `steps`: its leaf, whether that is missing, and its shape so far.
    pub leaf: Span,
    pub is_missing: bool,
    pub shape: ShapeId,
    /// Room for the latest steps.
    made: [steps::Step; RUN + 1],
    pub skipped: Vec<Extra>,
    /// The number of tokens that recovery has supplied, less those that it has left out.
    pub surplus: isize,
    /// Where the latest repair ends.
    pub repaired_to: u32,
    /// The bytes that may still be read in search of a token that the text stops in, and whether there is one.
    pub prefix_budget: usize,
    pub is_cut: bool,
    pub is_done: bool,
}

impl<'input, 'm> Parser<'input, 'm> {
    fn new(language: &'static Language, start: Start, text: &'input Text, memo: &'m mut Memo) -> Self {
        if memo.is_full() {
            *memo = Memo::new(language);
        }
        let mut parser = Parser {
            language,
            start,
            text,
            memo,
            tokens: Tokens::new(language, text),
            recovery: Recovery::new(text, language.syntax, true),
            stack: vec![Entry::default(); 64],
            top: 0,
            steps: Steps::default(),
            leaf: Span::default(),
            is_missing: false,
            shape: CONTINUED,
            made: [steps::Step { start: 0, shape: NO_SHAPE, length: 0, size: 0 }; RUN + 1],
            skipped: Vec::new(),
            surplus: 0,
            repaired_to: 0,
            prefix_budget: text.len().saturating_mul(4),
            is_cut: false,
            is_done: false,
        };
        parser.steps.all.reserve((text.len() / 4).min(1 << 24));
        parser.recovery.budget = FIRST_BUDGET;
        parser.stack[0].context = parser.memo.context(language, None, start.state, CONTINUED);
        if let Err(error) = SyntaxError::check_length(text) {
            parser.recovery.errors.push(error.into());
            parser.text = Span::default().of(text);
            parser.give_up();
        }
        parser
    }

    /// Parses the waiting tokens, but for those that a repair would want to look past.
    fn run(&mut self) {
        let mut ends: usize = 0;
        while !self.is_done {
            let Tokens { waiting, has_ended, .. } = &self.tokens;
            let limit: usize = waiting.len().saturating_sub(if *has_ended { 1 } else { VISIBLE_TOKENS });
            self.run_remembered(limit);
            if self.tokens.position >= limit && !self.tokens.has_ended {
                return;
            }
            let Lexeme { kind, span } = self.tokens.waiting[self.tokens.position];
            if kind == TokenKind::END {
                ends += 1;
                if ends > MAX_ENDS || !self.feed(kind, span, false) {
                    self.complete();
                }
            } else if !self.is_missing
                && self.memo.learn(self.language, &self.stack[..=self.top], kind.0.into()).is_some()
            {
                // The cell is there now.
            } else if self.feed(kind, span, false) {
                self.tokens.position += 1;
            } else if !self.read_cut_token() {
                self.repair();
            }
        }
    }

    /// Parses the tokens before `limit`, up to the first for which the memo has no move.
    fn run_remembered(&mut self, limit: usize) {
        let mut row = self.memo.contexts[self.stack[self.top].context as usize].row as usize;
        if row == 0 || self.is_missing {
            return;
        }
        while let Some(cell) = self.run_short_steps(&mut row, limit) {
            self.top -= usize::from(cell.pops);
            (self.stack[self.top].context, self.shape) = (cell.context, cell.shape);
            let is_shift: bool = cell.action == Move::Shift;
            let leaf: Span =
                if is_shift { self.tokens.waiting[self.tokens.position].span } else { Span::default() };
            self.push_leaf(leaf, false, NO_SHAPE);
            (row, self.tokens.position) = (cell.row as usize, self.tokens.position + usize::from(is_shift));
        }
        self.stack[self.top].context = self.memo.owner(row);
        self.shape = self.memo.contexts[self.stack[self.top].context as usize].leaf;
    }

    /// The same for the usual case, which is kept so small that it runs in registers. It returns the cell of a
    /// move that is no shift, or whose step is too long for a `Step`.
    #[inline(never)]
    fn run_short_steps(&mut self, next_row: &mut usize, limit: usize) -> Option<Cell> {
        let (cells, stack): (&[Cell], &mut [Entry]) = (&self.memo.cells, &mut self.stack);
        let tokens: &[Lexeme] = self.tokens.waiting.get(self.tokens.position..limit)?;
        let (mut row, mut top, before) = (*next_row, self.top, self.steps.all.len() as u32);
        // The last step that is made stays open.
        let made: &mut [steps::Step; RUN + 1] = &mut self.made;
        (made[0].start, made[0].length) = (self.leaf.start, self.leaf.len() as u8);
        let most: usize = if self.leaf.len() < usize::from(MISSING) { tokens.len().min(RUN) } else { 0 };
        let mut count: usize = 0;
        while count < most {
            let Lexeme { kind, span } = tokens[count];
            let mut cell: &Cell = &cells[row + usize::from(kind.0)];
            if cell.action != Move::Shift {
                unlikely();
                cell = self.memo.cell(row + usize::from(kind.0), stack, top);
                if cell.action != Move::Shift {
                    break;
                }
            }
            let below: usize = top - usize::from(cell.pops);
            let Some([reduced, shifted, ..]) = stack.get_mut(below..) else { break };
            let (next, length): (u32, u32) = (before + 1 + count as u32, span.end - span.start);
            let size: u32 = next - reduced.first;
            if size >= u32::from(MISSING) || length.wrapping_sub(1) >= u32::from(MISSING - 1) {
                break;
            }
            (reduced.context, shifted.first) = (cell.context, next);
            (made[count].shape, made[count].size) = (cell.shape, size as u8);
            (made[count + 1].start, made[count + 1].length) = (span.start, length as u8);
            (row, top, count) = (cell.row as usize, below + 1, count + 1);
        }
        self.steps.all.extend_from_slice(&made[..count]);
        self.leaf = if count > 0 { tokens[count - 1].span } else { self.leaf };
        (*next_row, self.top, self.tokens.position) = (row, top, self.tokens.position + count);
        let cell: Cell = *self.memo.cell(row + usize::from(tokens.get(count)?.kind.0), stack, top);
        if cell.action == Move::Unknown { None } else { Some(cell) }
    }

    pub(super) fn state(&self, at: usize) -> u32 {
        self.memo.contexts[self.stack[at].context as usize].state
    }

    /// Whether a token can come next.
    pub(super) fn takes(&self, kind: TokenKind) -> bool {
        let states: Vec<u32> = self.memo.states(&self.stack[..=self.top], VISIBLE_STATES);
        self.language.syntax.tables.advance(&mut Trial::on(&states), kind.0.into(), |_| ()) != Step::Rejected
    }

    /// Parses one token by the plain tables. Returns whether it fits.
    pub(super) fn feed(&mut self, kind: TokenKind, span: Span, is_missing: bool) -> bool {
        let tables = &self.language.syntax.tables;
        let (root, _) = tables.productions[self.start.production as usize];
        for _ in 0..if self.takes(kind) { max_reductions(self.top) } else { 0 } {
            let is_whole =
                self.top == 1 && self.state(1) == tables.goto(self.state(0) as usize, root as usize);
            match tables.action(self.state(self.top) as usize, kind.0.into()) {
                0 => break,
                ACCEPT | 1.. if kind == TokenKind::END && is_whole => {
                    self.is_done = true;
                    return true;
                }
                ACCEPT => break,
                state @ 1.. => {
                    let shape: ShapeId = self.memo.token_shape(kind.0);
                    self.push_leaf(span, is_missing, shape);
                    self.enter(state as u32, shape);
                    return true;
                }
                action => {
                    let (rule, length) = tables.productions[action.unsigned_abs() as usize];
                    self.reduce(action.unsigned_abs());
                    let state: u32 = tables.goto(self.state(self.top - 1) as usize, rule as usize);
                    self.enter(state, if length == 0 { self.shape } else { NO_SHAPE });
                }
            }
        }
        false
    }

    /// Gives the top of the stack its state.
    pub(super) fn enter(&mut self, state: u32, leaf: ShapeId) {
        let below: Option<u32> = Some(self.stack[self.top - 1].context);
        self.stack[self.top].context = self.memo.context(self.language, below, state, leaf);
    }

    /// Adds the open step to `steps`, and opens another.
    pub(super) fn next_step(&mut self, leaf: Span, is_missing: bool, shape: ShapeId) {
        let (first, pops) = (self.stack[self.top].first, self.memo.shapes[usize::from(self.shape)].pops);
        self.steps.push(self.leaf, self.is_missing, self.shape, first, pops);
        let leaf: Span = if leaf.is_empty() { self.leaf.after() } else { leaf };
        (self.leaf, self.is_missing, self.shape) = (leaf, is_missing, shape);
    }

    pub(super) fn push_leaf(&mut self, leaf: Span, is_missing: bool, shape: ShapeId) {
        self.next_step(leaf, is_missing, shape);
        self.push_entry(self.steps.all.len() as u32);
    }

    pub(super) fn push_entry(&mut self, first: u32) {
        self.top += 1;
        if self.top == self.stack.len() {
            self.stack.resize(2 * self.top, Entry::default());
        }
        self.stack[self.top].first = first;
    }

    pub(super) fn reduce(&mut self, production: u32) {
        let (_, length) = self.language.syntax.tables.productions[production as usize];
        if length == 0 {
            let shape: ShapeId = self.memo.reduced_shape(self.language, NO_SHAPE, production);
            return self.push_leaf(Span::default(), false, shape);
        }
        let pops: u32 = self.memo.shapes[usize::from(self.shape)].pops;
        if (pops > 0 && pops + length > MAX_POPS) || !self.memo.has_spare_shapes() {
            self.next_step(Span::default(), false, CONTINUED);
        }
        self.shape = self.memo.reduced_shape(self.language, self.shape, production);
        self.top -= length as usize - 1;
    }

    fn into_tree(mut self) -> Tree<'input> {
        self.next_step(Span::default(), false, CONTINUED);
        self.steps.shapes.clone_from(&self.memo.shapes);
        self.steps.finish();
        let mut extras: Vec<Extra> = self.tokens.comments;
        if !self.skipped.is_empty() {
            extras.append(&mut self.skipped);
            extras.sort_by_key(|extra| extra.span);
        }
        let errors: Vec<Diagnosis> =
            with_failures(self.recovery.errors, self.tokens.failures, self.text.len());
        Tree::new(self.language, self.text, self.steps, extras, errors)
    }
}

/// All errors in order. An action that has failed knows better than the parser what is wrong at its place.
fn with_failures(mut errors: Vec<Diagnosis>, failures: Vec<Diagnosis>, end: usize) -> Vec<Diagnosis> {
    errors.sort_by_key(|error| error.span.start);
    let mut others: Vec<Diagnosis> = Vec::new();
    for failure in failures {
        let is_last: bool = failure.span.end() == end;
        let later: usize = errors.partition_point(|error| error.span.start < failure.span.start);
        let is_same = |error: &&mut Diagnosis| {
            !error.found.is_empty()
                && (error.span.start == failure.span.start || (is_last && error.is_incomplete()))
        };
        match errors.get_mut(later).filter(is_same) {
            Some(error) => (error.error.message, error.error.expected) = (failure.error.message, Vec::new()),
            None => others.push(failure),
        }
    }
    errors.append(&mut others);
    errors.sort_by_key(|error| error.span.start);
    errors
}
