//! Where code, comments and brackets end, even if they are never closed.
//!
//! The lexers of flex and bison serve the readers and the editor. A reader reports a `{` that has no `}`.
//! The editor must go on, because most files that it sees are half typed, so the lexers guess the end.
//! Code ends before the next line that looks like a rule, which is called its resumption:
//!
//! ```text
//! list: item { if (x) {       never closed, so it ends with this line,
//!     | list item             since this one begins with `|`
//! ```
//!
//! To learn that something is never closed takes a search to the end of the file, so a file full of open
//! braces would take quadratic time. After a few such failures, no search passes the resumption.

use crate::generator::actions::c_code::{first_token, is_unclosed};

/// How many searches may fail before they are cut short.
const MAX_FAILURES: usize = 8;
/// In the editor, a quote or a bracket must be closed within this many bytes.
const MAX_BRACKETED: usize = 400;

/// What a file is lexed for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// Everything ends just where flex or bison would end it.
    Reading,
    /// Something open is not paired with a closing sign that is plainly another's.
    Editing,
}

#[derive(Clone, Copy)]
pub(super) struct End {
    /// The offset after the last byte. It is a guess unless `is_closed`.
    pub offset: usize,
    pub is_closed: bool,
}

impl End {
    pub fn closed(offset: usize) -> End {
        End { offset, is_closed: true }
    }

    fn guessed(offset: usize) -> End {
        End { offset, is_closed: false }
    }
}

/// The length of the construct that starts a text, if it is closed.
pub(super) type Measure = fn(&str) -> Option<usize>;

pub(super) struct EndFinder<'t> {
    text: &'t str,
    pub is_editing: bool,
    /// Whether the line that starts a text looks like a rule, and not like more code.
    resumes: fn(&str) -> bool,
    failures: usize,
    /// The last one found. A lexer moves forwards, so each part of the text is searched once.
    resumption: usize,
    /// Once one comment has no end, no later one has.
    has_open_comment: bool,
}

impl<'t> EndFinder<'t> {
    pub fn new(text: &'t str, purpose: Purpose, resumes: fn(&str) -> bool) -> EndFinder<'t> {
        let is_editing = purpose == Purpose::Editing;
        EndFinder { text, is_editing, resumes, failures: 0, resumption: 0, has_open_comment: false }
    }

    /// The text in which to look for the end of the code at `at`.
    pub fn searched(&mut self, at: usize) -> &'t str {
        let is_cut_short = self.is_editing && self.failures >= MAX_FAILURES;
        &self.text[at..if is_cut_short { self.resumption(at) } else { self.text.len() }]
    }

    /// Counts a search that failed, and guesses the end of the code at `at`.
    pub fn give_up(&mut self, at: usize) -> End {
        self.failures += 1;
        End::guessed(self.resumption(at))
    }

    fn resumption(&mut self, at: usize) -> usize {
        if self.resumption <= at {
            self.resumption = line_end(self.text, at);
            while self.resumption < self.text.len() && !(self.resumes)(&self.text[self.resumption + 1..]) {
                self.resumption = line_end(self.text, self.resumption + 1);
            }
        }
        self.resumption
    }

    /// Of `{ … }`.
    pub fn code(&mut self, at: usize, measure: Measure) -> End {
        match measure(self.searched(at)) {
            Some(length) => End::closed(at + length),
            None => self.give_up(at),
        }
    }

    /// Of `%{ … %}` or `%top{ … }`. One that is not closed ends before the next directive.
    pub fn block(&mut self, at: usize, measure: Measure) -> End {
        let rest = &self.text[at..];
        let overruns = |block: &str| block.contains("\n%%") || block.contains("\n%{");
        if let Some(length) = measure(self.searched(at))
            && !(self.is_editing && overruns(&rest[..length]))
        {
            return End::closed(at + length);
        }
        self.failures += 1;
        let block = &rest[..rest.find("\n%").unwrap_or(rest.len())];
        End::guessed(at + block.find("%}").map_or(block.len(), |close| close + 2))
    }

    /// Of `/* … */`. One that is not closed ends with its line.
    pub fn comment(&mut self, at: usize) -> End {
        if !self.has_open_comment {
            let comment: &str = first_token(&self.text[at..]);
            if !is_unclosed(comment) {
                return End::closed(at + comment.len());
            }
            self.has_open_comment = true;
        }
        End::guessed(line_end(self.text, at))
    }

    /// Of something in quotes or brackets. If it is not closed, it is only its first character.
    pub fn bracketed(&self, at: usize, measure: Measure) -> End {
        let mut rest = &self.text[at..];
        if self.is_editing {
            rest = &rest[..rest.floor_char_boundary(MAX_BRACKETED)];
            rest = &rest[..line_end(rest, 0)];
        }
        measure(rest).map_or(End::guessed(at + 1), |length| End::closed(at + length))
    }
}

/// The length of the brackets that start a text, with all those inside them. The `>` of `->` closes none.
pub(super) fn nested_length(text: &str, open: u8, close: u8) -> Option<usize> {
    let mut depth = 0;
    let last = text.bytes().enumerate().position(|(at, byte)| {
        let is_arrow = byte == b'>' && text[..at].ends_with('-');
        depth += isize::from(byte == open) - isize::from(byte == close && !is_arrow);
        depth == 0
    })?;
    Some(last + 1)
}

/// The offset of the end of the line that has `at`.
pub fn line_end(text: &str, at: usize) -> usize {
    text[at..].find('\n').map_or(text.len(), |length| at + length)
}

/// The offset after the characters from `at` on that pass a test.
pub fn skip(text: &str, at: usize, test: fn(char) -> bool) -> usize {
    text.len() - text[at..].trim_start_matches(test).len()
}

/// Whether a character can be in the name of a directive, a flex definition or a start condition.
pub fn is_in_name(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_' || character == '-'
}
