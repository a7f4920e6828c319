//! What a built scanner and parser really did, from the log of their recorder.

mod parse;
mod tokens;

pub use self::tokens::{Names, Scanned};
use crate::source::{Diagnostic, Span};

/// One entry of a log. `src/generator/emit/c/recorder.h` writes them.
#[derive(Clone, Copy, Debug)]
pub struct Event<'a> {
    /// The fingerprint of the scanner's or the grammar's file.
    pub file: &'a str,
    pub name: &'a str,
    pub numbers: [i64; 2],
    pub text: &'a [u8],
}

/// The entries of a log, up to the first that is cut off or malformed.
pub fn events(mut log: &[u8]) -> Vec<Event<'_>> {
    let next = || -> Option<Event<'_>> {
        let (line, rest): (&[u8], &[u8]) = log.split_at(memchr::memchr(b'\n', log)?);
        let mut words = str::from_utf8(line).ok()?.split(' ');
        let (file, name) = (words.next()?, words.next()?);
        let numbers: [i64; 2] = [words.next()?.parse().ok()?, words.next()?.parse().ok()?];
        let text: &[u8];
        (text, log) = rest[1..].split_at_checked(words.next()?.parse().ok()?)?;
        Some(Event { file, name, numbers, text })
    };
    std::iter::from_fn(next).collect()
}

/// The error with which a Rust action has ended the run, if one has.
pub fn failure(events: &[Event<'_>]) -> Option<Diagnostic> {
    let event = events.iter().find(|it| it.name == "fail")?;
    let error =
        Diagnostic::error(Span::new(event.index(0), event.index(1)), String::from_utf8_lossy(event.text));
    Some(error.label("an action fails here"))
}

impl Event<'_> {
    /// One of its numbers as an index. A negative one becomes `usize::MAX`, which is out of every range.
    fn index(&self, which: usize) -> usize {
        usize::try_from(self.numbers[which]).unwrap_or(usize::MAX)
    }
}
