//! Tokens, as they go from a scanner to a parser.

use super::Span;

/// A kind of token. The generated module `token` has a constant for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TokenKind(pub u16);

impl TokenKind {
    /// The end of the input.
    pub const END: TokenKind = TokenKind(0);
}

/// The kind of a lexeme that is no token, but carries an error from `yy.error`.
pub const REPORT: TokenKind = TokenKind(u16::MAX);

/// What the grammar files say about a kind of token.
#[derive(Clone, Copy, Debug)]
pub struct TokenInfo {
    /// Its name in the files.
    pub name: &'static str,
    /// Its text, if it has only one.
    pub spelling: Option<&'static str>,
    /// What a message calls it.
    pub description: &'static str,
    /// Whether the grammar knows it. A token that only the scanner knows is always an error.
    pub in_grammar: bool,
}

/// A token in the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lexeme {
    /// Which token it is.
    pub kind: TokenKind,
    /// Where it is.
    pub span: Span,
}

impl Lexeme {
    /// Where it is. This is a method too, as in grmtools.
    #[inline]
    pub fn span(&self) -> Span {
        self.span
    }
}

/// `$n` in an action, where the nth symbol is a token. It is always `Ok`; the type is grmtools'.
pub type Matched = Result<Lexeme, Lexeme>;

/// What comes with a `Lexeme` from a scanner that has actions.
pub enum Payload<T> {
    /// The token has no value.
    Nothing,
    /// A token with its value.
    Token(T),
    /// An action has failed, with this message.
    Failure(String),
}

impl<T> Payload<T> {
    /// Leaves `Nothing` in its place.
    #[inline(always)]
    pub fn take(&mut self) -> Payload<T> {
        std::mem::replace(self, Payload::Nothing)
    }
}
