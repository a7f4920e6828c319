//! What this thread knows of the parses that are under way: the lines of their texts, and their streams.
//!
//! A parse of a stream has no whole text. It gets `stand_in()` as its text, and what is asked about that is
//! answered by the stream. Code without `std` has neither threads nor streams, and another form of this file.

use std::cell::RefCell;
use std::rc::Rc;

use super::{Frame, Lines, Position, Span, Text, text_of};

/// What is left of a stream's text.
pub trait Stream {
    /// The position of an offset in the latest tokens, or at either end of a symbol on the parser's stack.
    fn position(&self, offset: usize) -> Position;
    /// A part of the latest tokens, for a message.
    fn excerpt(&self, span: Span) -> String;
    /// Whether the stream ends at this offset.
    fn is_end(&self, offset: usize) -> bool;
    /// As the function `pauses`.
    fn pauses(&self, frames: &[Frame]) -> bool;
}

thread_local! {
    /// The address of each text with its length, and its lines.
    static TEXTS: RefCell<Vec<(*const Text, Lines)>> = const { RefCell::new(Vec::new()) };
    static STREAMS: RefCell<Vec<Rc<dyn Stream>>> = const { RefCell::new(Vec::new()) };
}

/// Calls a function when it is dropped.
struct OnDrop(fn());

impl Drop for OnDrop {
    fn drop(&mut self) {
        self.0();
    }
}

/// Keeps what `with_lines` finds out about a text, until the result is dropped.
pub fn remember_lines(text: &Text) -> impl Drop + '_ {
    TEXTS.with_borrow_mut(|texts| texts.push((text, Lines::default())));
    OnDrop(|| _ = TEXTS.with_borrow_mut(Vec::pop))
}

/// Runs a job with what is known of the lines of a text.
pub fn with_lines<T>(text: &Text, job: impl FnOnce(&mut Lines) -> T) -> T {
    TEXTS.with_borrow_mut(|texts| match texts.iter_mut().rfind(|(known, _)| std::ptr::eq(*known, text)) {
        Some((_, lines)) => job(lines),
        None => job(&mut Lines::default()),
    })
}

/// The text of a parse of a stream. It is empty, and known by its address.
pub fn stand_in() -> &'static Text {
    static PLACE: [u8; 1] = [0];
    text_of(&PLACE[..0]).unwrap_or_default()
}

/// Makes a stream the one behind `stand_in()`, until the result is dropped.
pub fn open_stream(stream: Rc<dyn Stream>) -> impl Drop {
    STREAMS.with_borrow_mut(|streams| streams.push(stream));
    OnDrop(|| _ = STREAMS.with_borrow_mut(Vec::pop))
}

/// The stream that a text stands in for, if any.
#[inline]
pub fn stream_of(text: &Text) -> Option<Rc<dyn Stream>> {
    if text.is_empty() && std::ptr::eq(text, stand_in()) {
        return STREAMS.with_borrow(|streams| streams.last().cloned());
    }
    None
}

/// Whether an invalid token only says that a stream is about to drop its text. The stream then notes where
/// the symbols on the stack are, and the parser asks for a token again.
#[cold]
pub fn pauses(text: &Text, frames: &[Frame]) -> bool {
    stream_of(text).is_some_and(|stream| stream.pauses(frames))
}
