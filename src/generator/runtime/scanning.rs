//! `yy` in a scanner's action.

use std::collections::VecDeque;

use super::{Failure, Span};

/// This many matches in a row that get no further are taken for an endless loop.
const MAX_STALLS: usize = 100_000;

/// A start condition. Each that the scanner declares is a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Condition(pub u32);

/// What an action can do to a scanner whose tokens have the type `T`.
pub struct Scanning<'input, T> {
    text: &'input str,
    span: Span,
    condition: Condition,
    outer_conditions: Vec<Condition>,
    joins_next: bool,
    emitted: VecDeque<T>,
    /// An offset, and the line that it is on.
    counted: (usize, usize),
    /// The furthest end of a match, and the matches since that got no further.
    progress: (u32, usize),
}

impl<'input, T> Scanning<'input, T> {
    /// Switches to a start condition.
    pub fn begin(&mut self, condition: Condition) {
        self.condition = condition;
    }

    /// The same, and remembers the present one for `pop`.
    pub fn push(&mut self, condition: Condition) {
        self.outer_conditions.push(std::mem::replace(&mut self.condition, condition));
    }

    /// Goes back to the condition before the latest `push`, or with none to `INITIAL`.
    pub fn pop(&mut self) {
        self.condition = self.outer_conditions.pop().unwrap_or(Condition(0));
    }

    /// The present start condition.
    pub fn condition(&self) -> Condition {
        self.condition
    }

    /// Keeps the whole characters in the first `bytes` of the match, and scans the rest again.
    pub fn less(&mut self, bytes: usize) {
        let mut end: usize = self.span.start() + bytes.min(self.span.len());
        while !self.text.is_char_boundary(end) {
            end -= 1;
        }
        self.span.end = end as u32;
    }

    /// Makes this match the beginning of the next.
    pub fn more(&mut self) {
        self.joins_next = true;
    }

    /// Sends a token ahead of the action's own. It has the place of the match.
    pub fn emit(&mut self, token: impl Into<T>) {
        self.emitted.push_back(token.into());
    }

    /// The place of the match.
    #[inline(always)]
    pub fn span(&self) -> Span {
        self.span
    }
}

// These are for the generated code.
#[doc(hidden)]
impl<'input, T> Scanning<'input, T> {
    pub fn new(text: &'input str) -> Self {
        let (span, outer_conditions, joins_next, emitted, progress) = Default::default();
        let (condition, counted) = (Condition(0), (0, 1));
        Scanning { text, span, condition, outer_conditions, joins_next, emitted, counted, progress }
    }

    /// Takes a match, and returns `yytext`.
    #[inline(always)]
    pub fn take_match(&mut self, span: Span, may_join: bool) -> &'input str {
        self.span = if may_join && std::mem::take(&mut self.joins_next) { self.span.to(span) } else { span };
        self.span.of(self.text)
    }

    #[inline(always)]
    pub fn next_emitted(&mut self) -> Option<T> {
        self.emitted.pop_front()
    }

    /// `yylineno`. As in flex, it is the line at the end of the match.
    pub fn line(&mut self) -> usize {
        let ((from, line), to): ((usize, usize), usize) = (self.counted, self.span.end());
        let between =
            self.text.as_bytes()[from.min(to)..from.max(to)].iter().filter(|&&byte| byte == b'\n').count();
        let line: usize = if to < from { line - between } else { line + between };
        self.counted = (to, line);
        line
    }

    /// Fails once the actions have kept giving their text back.
    pub fn check_progress(&mut self) -> Result<(), Failure> {
        let (furthest, stalls): (u32, usize) = self.progress;
        self.progress = if self.span.end > furthest { (self.span.end, 0) } else { (furthest, stalls + 1) };
        if stalls < MAX_STALLS {
            Ok(())
        } else {
            Err("the scanner keeps matching here, and consumes nothing".into())
        }
    }
}

/// Runs `code` as a function of its own. rustc's time grows faster than the length of a function.
#[inline(never)]
pub fn out_of_line<T>(code: impl FnOnce() -> T) -> T {
    code()
}

/// For trailing context: the length of the longest start of `text` that a DFA matches. State 0 is its dead one.
pub fn longest_head(
    text: &[u8],
    start: u32,
    classes: &[u8; 256],
    targets: &[u32],
    accepts: &[bool],
) -> usize {
    let (mut state, mut longest): (usize, usize) = (start as usize, 0);
    for (at, &byte) in text.iter().enumerate() {
        state = targets[state * (targets.len() / accepts.len()) + usize::from(classes[usize::from(byte)])]
            as usize;
        longest = if accepts[state] { at + 1 } else { longest };
    }
    longest
}
