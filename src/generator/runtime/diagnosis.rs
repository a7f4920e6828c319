//! An error with all that is known about it, as values.

use std::fmt::{self, Display, Formatter};

use super::{ParseError, Span, SyntaxError, TokenKind};

/// An error, with what it concerns and what was done about it. The fields of its `ParseError` are its own too.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnosis {
    /// The place and the message.
    pub error: ParseError,
    /// The tokens that could stand there, also where the message names a rule for them.
    pub expected_tokens: Vec<TokenKind>,
    /// How the parse went on.
    pub repair: Repair,
    /// The innermost bracket that is open there, such as a `(` or a `begin`.
    pub open_bracket: Option<Span>,
    /// The innermost rule that has begun and cannot end there.
    pub construct: Option<Construct>,
}

/// What was changed so that a parse could go on.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repair {
    /// The text before the error that was given up. A tree never gives any up.
    pub dropped: Option<Span>,
    /// The text from the error on that was left out.
    pub skipped: Option<Span>,
    /// The tokens that were supplied there.
    pub inserted: Vec<TokenKind>,
}

/// A rule that is not finished.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Construct {
    /// Its description, or else its name.
    pub name: &'static str,
    /// Its text so far.
    pub span: Span,
}

impl From<ParseError> for Diagnosis {
    fn from(error: ParseError) -> Diagnosis {
        let (expected_tokens, repair) = Default::default();
        Diagnosis { error, expected_tokens, repair, open_bracket: None, construct: None }
    }
}

impl From<SyntaxError> for Diagnosis {
    fn from(error: SyntaxError) -> Diagnosis {
        ParseError::from(error).into()
    }
}

impl From<Diagnosis> for ParseError {
    fn from(diagnosis: Diagnosis) -> ParseError {
        diagnosis.error
    }
}

impl From<Diagnosis> for SyntaxError {
    fn from(diagnosis: Diagnosis) -> SyntaxError {
        diagnosis.error.into()
    }
}

impl std::ops::Deref for Diagnosis {
    type Target = ParseError;

    fn deref(&self) -> &ParseError {
        &self.error
    }
}

impl Display for Diagnosis {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        self.error.fmt(out)
    }
}

impl std::error::Error for Diagnosis {}
