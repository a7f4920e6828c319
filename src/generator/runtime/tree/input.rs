//! The tokens for a tree's parser, and the text between them.
//!
//! No action of the grammar runs, so none can steer the scanner, and it may run far ahead.

use super::{
    Diagnosis, Language, Lexeme, Payload, REPORT, Recovery, Span, Text, TokenKind, bytes_of, unlikely,
};

/// So many tokens are scanned before they are parsed, in runs of up to `RUN`.
const BATCH: usize = 512;
const RUN: usize = 64;

/// What text that is no part of any rule is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    Blanks,
    Comment,
    /// A token that recovery has left out.
    Error(TokenKind),
}

/// A leaf that is no part of any rule. Blanks are not stored: they are all that is left over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Extra {
    pub span: Span,
    pub role: Role,
}

pub struct Tokens<'input> {
    language: &'static Language,
    text: &'input Text,
    /// Those from `position` on are still to be parsed. They never overlap each other or a comment.
    pub waiting: Vec<Lexeme>,
    pub position: usize,
    /// The tokens that came before `waiting`.
    pub earlier: usize,
    /// Whether the last of `waiting` is the end.
    pub has_ended: bool,
    pub comments: Vec<Extra>,
    /// The errors with which actions have failed. Each has left an invalid token.
    pub failures: Vec<Diagnosis>,
    /// Where the latest token or comment ends, and whether it was a comment.
    end: u32,
    is_in_comment: bool,
}

impl<'input> Tokens<'input> {
    pub fn new(language: &'static Language, text: &'input Text) -> Tokens<'input> {
        let (waiting, comments, failures) = (Vec::with_capacity(BATCH + RUN), Vec::new(), Vec::new());
        let (position, earlier, has_ended, end, is_in_comment) = Default::default();
        Tokens {
            language,
            text,
            waiting,
            position,
            earlier,
            has_ended,
            comments,
            failures,
            end,
            is_in_comment,
        }
    }

    /// Scans more tokens.
    #[inline(always)]
    pub fn fill<T>(&mut self, scan: &mut impl FnMut(&mut Payload<T>) -> Lexeme, recovery: &mut Recovery<'_>) {
        self.waiting.drain(..self.position);
        self.earlier += std::mem::take(&mut self.position);
        let mut payload: Payload<T> = Payload::Nothing;
        let known: u16 = self.language.invalid.0 - 1;
        while self.waiting.len() < BATCH && !self.has_ended {
            // The usual case is a token of the grammar that follows the one before.
            let (mut count, mut end): (usize, u32) = (self.waiting.len(), self.end);
            let mut unusual: Option<Lexeme> = None;
            self.waiting.resize(count + RUN, Lexeme { kind: TokenKind::END, span: Span::default() });
            for place in &mut self.waiting[count..] {
                let lexeme: Lexeme = scan(&mut payload);
                if lexeme.kind.0.wrapping_sub(1) >= known || lexeme.span.start < end {
                    unlikely();
                    unusual = Some(lexeme);
                    break;
                }
                (*place, count, end) = (lexeme, count + 1, lexeme.span.end);
            }
            self.waiting.truncate(count);
            self.is_in_comment &= end == self.end;
            self.end = end;
            if let Some(lexeme) = unusual {
                let failure =
                    if let Payload::Failure(message) = payload.take() { Some(message) } else { None };
                self.add(lexeme, failure, recovery);
            }
        }
    }

    #[inline(never)]
    fn add(&mut self, lexeme: Lexeme, failure: Option<String>, recovery: &mut Recovery<'_>) {
        let Lexeme { kind, span } = lexeme;
        if let Some(message) = failure {
            recovery.fail(span, &message);
            if kind == REPORT {
                return;
            }
            // A scanner that fails again and gets no further never will.
            if self.failures.last().is_some_and(|last| last.span.end >= span.end) {
                recovery.errors.pop();
                return self.end_with(Some(kind), self.end.max(span.start));
            }
            self.failures.extend(recovery.errors.pop());
            if span.is_empty() {
                return;
            }
        }
        if kind == TokenKind::END {
            // An action may end the input before the text ends.
            let is_blank: bool = bytes_of(self.text)[self.end as usize..].trim_ascii().is_empty();
            return self.end_with(if is_blank { None } else { Some(self.language.comment) }, self.end);
        }
        self.take_back(span.start);
        let is_comment: bool = kind == self.language.comment || kind == self.language.more_comment;
        let joins: bool = kind == self.language.more_comment && self.is_in_comment;
        match self.comments.last_mut() {
            _ if !is_comment => self.waiting.push(lexeme),
            Some(comment) if joins => comment.span.end = span.end,
            _ if bytes_of(self.text)[span.start()..span.end()].trim_ascii().is_empty() => return,
            _ => self.comments.push(Extra { span, role: Role::Comment }),
        }
        (self.end, self.is_in_comment) = (span.end, is_comment);
    }

    /// After `yy.more` and `yy.emit`, matches overlap. The last of them keeps the text.
    fn take_back(&mut self, offset: u32) {
        if offset >= self.end {
            return;
        }
        while self.comments.pop_if(|comment| comment.span.start >= offset).is_some() {
            self.is_in_comment = false;
        }
        let tokens = self.waiting.iter_mut().rev().map(|lexeme| &mut lexeme.span);
        let comment: Option<&mut Span> = self.comments.last_mut().map(|comment| &mut comment.span);
        for span in comment
            .filter(|span| span.end > offset)
            .into_iter()
            .chain(tokens.take_while(|span| span.end > offset))
        {
            *span = Span { start: span.start.min(offset), end: offset };
        }
        self.end = offset;
    }

    /// Ends the input. If there is a `kind`, all the text from `start` on is one more token.
    pub fn end_with(&mut self, kind: Option<TokenKind>, start: u32) {
        let rest = Span::new(start as usize, self.text.len());
        self.comments.truncate(self.comments.partition_point(|comment| comment.span.start < start));
        match kind.filter(|_| !rest.is_empty()) {
            Some(kind) if kind == self.language.comment => {
                self.comments.push(Extra { span: rest, role: Role::Comment });
            }
            Some(kind) => self.waiting.push(Lexeme { kind, span: rest }),
            None => {}
        }
        self.waiting.push(Lexeme { kind: TokenKind::END, span: rest.after() });
        self.has_ended = true;
    }
}
