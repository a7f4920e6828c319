//! What the parser of a tree does at an error.
//!
//! It only supplies tokens and leaves some out. So what has been parsed always stays in the tree, and the tree is
//! always a derivation. The choice of a repair is that of every generated parser, in `planning`.

use super::building::Parser;
use super::input::{Extra, Role};
use super::steps::{CONTINUED, Label, NO_SHAPE, Shape, ShapeId};
use super::{
    END_OF_INPUT, Frame, Lexeme, Plan, Span, Supplied, TokenKind, VISIBLE_STATES, VISIBLE_TOKENS, bytes_of,
};

/// The searches for repairs may take this many more steps for each byte that has been parsed.
const BUDGET_PER_BYTE: usize = 50;

impl Parser<'_, '_> {
    /// The top of the stack, as recovery wants it.
    fn frames(&self) -> Vec<Frame> {
        let (steps, open) = (&self.steps, self.steps.all.len() as u32);
        let mut frames: Vec<Frame> = Vec::new();
        for at in self.top.saturating_sub(VISIBLE_STATES - 1)..=self.top {
            let first: u32 = self.stack[at].first;
            let past: u32 = if at == self.top { open } else { self.stack[at + 1].first };
            let end: u32 = past.checked_sub(1).map_or(0, |last| steps.end(last));
            let start: Option<u32> = if first < past { steps.text_start(first, past - 1) } else { None };
            let last: Span =
                if at == self.top && !self.leaf.is_empty() { self.leaf } else { Span { start: end, end } };
            let span = Span { start: start.unwrap_or(last.start), end: last.end };
            frames.push(Frame { state: self.state(at), span });
        }
        frames
    }

    /// Reports an error at the next token, unless it follows from an earlier one. Returns the top of the stack,
    /// and the number of tokens that have been shifted.
    fn report(&mut self) -> (Vec<Frame>, usize) {
        let (frames, found) = (self.frames(), self.tokens.waiting[self.tokens.position]);
        let shifts: usize = (self.tokens.earlier + self.tokens.position).wrapping_add_signed(self.surplus);
        if !self.is_cut && self.recovery.is_new(found, shifts) {
            self.recovery.report(&self.memo.states(&self.stack[..=self.top], VISIBLE_STATES), &frames, found);
        }
        (frames, shifts)
    }

    pub(super) fn repair(&mut self) {
        let (frames, shifts) = self.report();
        let upcoming: &[Lexeme] = &self.tokens.waiting[self.tokens.position..];
        let upcoming: Vec<Lexeme> = upcoming[..upcoming.len().min(VISIBLE_TOKENS)].to_vec();
        let parsed: u32 = upcoming[0].span.start.saturating_sub(self.repaired_to);
        self.recovery.budget = self.recovery.budget.saturating_add(BUDGET_PER_BYTE * (parsed as usize + 1));
        let Plan { skipped, inserted, .. } =
            self.recovery.repair(&frames, &upcoming, shifts).unwrap_or_default();
        for &kind in &inserted {
            self.feed(kind, Span::default(), true);
        }
        for &Lexeme { kind, span } in upcoming[..skipped].iter().filter(|lexeme| !lexeme.span.is_empty()) {
            self.skipped.push(Extra { span, role: Role::Error(kind) });
        }
        self.repaired_to = upcoming[skipped.saturating_sub(1)].span.end;
        self.surplus += inserted.len() as isize - skipped as isize;
        self.tokens.position += skipped;
    }

    /// Ends a text that stops short. Its reductions are made as they are planned, whatever the tables would do.
    pub(super) fn complete(&mut self) {
        let (frames, shifts) = self.report();
        let syntax = self.language.syntax;
        let states: Vec<u32> = self.memo.states(&self.stack[..=self.top], usize::MAX);
        let Some(mut completion) = syntax.guide.completion(&syntax.tables, &states) else {
            return self.give_up();
        };
        // With several start symbols, the last two steps are those of the rule that chooses among them.
        completion.truncate(completion.len() - if self.start.state == 0 { 0 } else { 2 });
        let mut plan = Plan::default();
        for supplied in completion {
            match supplied {
                Supplied::Reduction(production) => self.reduce(production as u32),
                Supplied::Token(kind) => {
                    let shape: ShapeId = self.memo.token_shape(kind.0);
                    self.push_leaf(Span::default(), kind != TokenKind::END, shape);
                    plan.inserted.extend(Some(kind).filter(|&kind| kind != TokenKind::END));
                }
            }
        }
        self.recovery.note(&plan, &frames, &self.tokens.waiting[self.tokens.position..], shifts);
        self.is_done = true;
    }

    /// Where the grammar has no way to end the text, leaves every token out, under a root with no children.
    pub(super) fn give_up(&mut self) {
        self.rewind(0);
        let tokens =
            self.tokens.waiting.drain(self.tokens.position..).filter(|lexeme| !lexeme.span.is_empty());
        self.skipped.extend(tokens.map(|Lexeme { kind, span }| Extra { span, role: Role::Error(kind) }));
        let shape: ShapeId = self.memo.reduced_shape(self.language, NO_SHAPE, self.start.production);
        self.push_leaf(Span::default(), false, shape);
        self.is_done = true;
    }

    /// If the error comes of a last token or comment that is cut short, takes the rest of the text for that.
    pub(super) fn read_cut_token(&mut self) -> bool {
        // Its pieces may have been parsed as other tokens, as `/* a` is in `x /* a b`.
        let (found, open) = (self.tokens.waiting[self.tokens.position].span, self.steps.all.len() as u32);
        let recent =
            (open.saturating_sub(VISIBLE_STATES as u32)..open).map(|step| self.steps.leaf_span(step));
        let mut spans: Vec<Span> = recent.chain([self.leaf, found]).collect();
        let comments: &[Extra] = &self.tokens.comments;
        let comments: &[Extra] =
            &comments[..comments.partition_point(|comment| comment.span.start < found.start)];
        spans.extend(comments.iter().rev().take(VISIBLE_STATES).map(|comment| comment.span));
        spans.retain(|span| !span.is_empty() && span.start >= self.repaired_to);
        spans.sort_unstable();
        let (prefixes, text) = (&self.language.prefixes, bytes_of(self.text));
        let kinds_after = |span: &Span| {
            Some((span.start, prefixes.kinds_after(text, span.start(), &mut self.prefix_budget)?))
        };
        let Some((start, kinds)) = spans.iter().find_map(kinds_after) else { return false };

        // Whatever comes of it, the rest of the text is not read again.
        self.prefix_budget = 0;
        self.rewind(start);
        let comment: Option<&TokenKind> = kinds.iter().find(|&&kind| kind == self.language.comment);
        let Some(&kind) = kinds.iter().find(|&&kind| self.takes(kind)).or(comment) else { return true };
        self.tokens.waiting.truncate(self.tokens.position);
        self.tokens.end_with(Some(kind), start);
        self.tokens.failures.retain(|failure| failure.span.start <= start);
        self.recovery.errors.retain(|error| error.span.start <= start);

        let token = &self.language.syntax.tokens[usize::from(kind.0)];
        let name: &str = if kind == self.language.comment { "a comment" } else { token.description };
        self.recovery.repaired = self.recovery.errors.len();
        self.recovery.fail(Span::new(start as usize, text.len()), &format!("the input ends inside {name}"));
        self.recovery.errors[self.recovery.repaired].error.found = END_OF_INPUT.to_owned();
        self.is_cut = true;
        true
    }

    /// Goes back to the last token that ends by `offset`, as it was when it had just been shifted.
    fn rewind(&mut self, offset: u32) {
        self.next_step(Span::default(), false, CONTINUED);
        self.steps.shapes.clone_from(&self.memo.shapes);
        let mut again: Vec<Lexeme> = Vec::new();
        loop {
            (self.leaf, self.is_missing, self.shape) = self.steps.pop();
            match self.memo.shapes[usize::from(self.shape)].label {
                _ if self.steps.all.is_empty() => break,
                Label::Token(_) if self.leaf.end <= offset && offset > 0 => break,
                Label::Token(kind) if !self.is_missing => {
                    again.push(Lexeme { kind: TokenKind(kind), span: self.leaf });
                }
                _ => {}
            }
        }
        self.surplus -= again.len() as isize;
        self.tokens.waiting.splice(self.tokens.position..self.tokens.position, again.into_iter().rev());

        // The stack has the outermost nodes before that token.
        let mut entries: Vec<(u32, ShapeId)> = Vec::new();
        let (mut first, mut shape): (u32, ShapeId) = (self.steps.all.len() as u32, self.shape);
        while first > 0 {
            entries.push((first, shape));
            (first, shape) =
                (self.steps.first_of_outermost(first - 1), self.steps.outermost(first - 1).shape);
        }
        self.top = 0;
        let tables = &self.language.syntax.tables;
        for (first, shape) in entries.into_iter().rev() {
            let (below, Shape { label, inner, .. }) =
                (self.state(self.top) as usize, self.memo.shapes[usize::from(shape)]);
            let state: u32 = match label {
                Label::Token(kind) => tables.action(below, kind.into()) as u32,
                Label::Production(id) | Label::Midrule(id) => {
                    tables.goto(below, tables.productions[id as usize].0 as usize)
                }
                Label::Continued => 0,
            };
            self.push_entry(first);
            self.enter(state, if inner == NO_SHAPE { shape } else { NO_SHAPE });
        }
    }
}
