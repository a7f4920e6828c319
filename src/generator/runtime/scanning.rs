//! What a scanner with actions stands on: `yy`, and the matches that it gets.

use std::collections::VecDeque;
use std::fmt::Display;
use std::ops::Deref;

use super::{Failure, Lexeme, Span, Text, bytes_of, stream_of, whole_characters};

/// This many matches in a row that get no further are taken for an endless loop.
const MAX_STALLS: usize = 100_000;

/// A start condition. Each that the scanner declares is a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Condition(pub u32);

/// What an action can do to a scanner whose tokens have the type `T`.
pub struct Scanning<'input, T> {
    text: &'input Text,
    span: Span,
    condition: Condition,
    outer_conditions: Vec<Condition>,
    joins_next: bool,
    emitted: VecDeque<T>,
    reports: VecDeque<(Span, String)>,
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
        self.span.end = self.span.start.wrapping_add(whole_characters(self.text, self.span, bytes) as u32);
    }

    /// Makes this match the beginning of the next.
    pub fn more(&mut self) {
        self.joins_next = true;
    }

    /// Sends a token ahead of the action's own. It has the place of the match.
    pub fn emit(&mut self, token: impl Into<T>) {
        self.emitted.push_back(token.into());
    }

    /// Records an error at the match. Scanning goes on.
    pub fn error(&mut self, message: impl Display) {
        self.reports.push_back((self.span, message.to_string()));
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
    pub fn new(text: &'input Text) -> Self {
        let (span, outer_conditions, joins_next, emitted, reports, progress) = Default::default();
        let (condition, counted) = (Condition(0), (0, 1));
        Scanning { text, span, condition, outer_conditions, joins_next, emitted, reports, counted, progress }
    }

    /// Takes a match, and returns the span of `yytext`.
    #[inline(always)]
    pub fn take_match(&mut self, span: Span, may_join: bool) -> Span {
        self.span = if may_join && std::mem::take(&mut self.joins_next) { self.span.to(span) } else { span };
        self.span
    }

    #[inline(always)]
    pub fn joins_next(&self) -> bool {
        self.joins_next
    }

    #[inline(always)]
    pub fn next_report(&mut self) -> Option<(Span, String)> {
        self.reports.pop_front()
    }

    #[inline(always)]
    pub fn next_emitted(&mut self) -> Option<T> {
        self.emitted.pop_front()
    }

    /// `yylineno`. As in flex, it is the line at the end of the match.
    pub fn line(&mut self) -> usize {
        if let Some(stream) = stream_of(self.text) {
            return stream.position(self.span.end()).0;
        }
        let ((from, line), to): ((usize, usize), usize) = (self.counted, self.span.end());
        let between =
            bytes_of(self.text)[from.min(to)..from.max(to)].iter().filter(|&&byte| byte == b'\n').count();
        let line: usize = if to < from { line - between } else { line + between };
        self.counted = (to, line);
        line
    }

    /// Fails once the actions have kept giving their text back.
    pub fn check_progress(&mut self) -> Result<(), Failure> {
        let (furthest, stalls): (u32, usize) = self.progress;
        // The offsets of a stream wrap around.
        let is_further: bool = self.span.end > furthest || furthest - self.span.end > u32::MAX / 2;
        self.progress = if is_further { (self.span.end, 0) } else { (furthest, stalls + 1) };
        if stalls < MAX_STALLS {
            Ok(())
        } else {
            Err("the scanner keeps matching here, and consumes nothing".into())
        }
    }
}

/// Where the actions of a scanner get their matches: from a whole text, or from a stream.
#[doc(hidden)]
pub trait Matches {
    fn next_lexeme(&mut self) -> Lexeme;
    /// The text of the latest match, with what `yy.more` has put before it. A stream has no `whole`.
    fn text<'a>(&'a self, whole: &'a Text, span: Span, may_join: bool) -> impl Deref<Target = Text>;
    /// Goes on where and how an action wants.
    fn steer<T>(&mut self, yy: &Scanning<'_, T>);
    /// Why a stream cannot be read, after a lexeme of the kind `REPORT`.
    fn failure(&self) -> String {
        String::new()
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
