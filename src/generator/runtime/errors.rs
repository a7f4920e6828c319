//! What a generated parser says when it fails.

use std::fmt::{self, Display, Formatter};

use super::{Input, Lexeme, Position, Span, Step, Tables, Text, TokenInfo, TokenKind, excerpt, is_end};

/// What an error has `found` at the end.
pub const END_OF_INPUT: &str = "end of input";

/// The first place where a text stops being the start of a valid one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    /// The offending token.
    pub span: Span,
    /// Its line, from 1.
    pub line: usize,
    /// Its column, in characters from 1.
    pub column: usize,
    /// Its text in backticks, or "end of input".
    pub found: String,
    /// Every token that could stand there.
    pub expected: Vec<&'static str>,
}

/// A syntax error, or the error with which an action has ended the parse.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseError {
    /// The offending token, or the match or the production whose action has failed.
    pub span: Span,
    /// Its line, from 1.
    pub line: usize,
    /// Its column, in characters from 1.
    pub column: usize,
    /// What is wrong, without the place.
    pub message: String,
    /// The token's text in backticks, or "end of input". After an action it is empty, but for `<<EOF>>`.
    pub found: String,
    /// The tokens that could stand there.
    pub expected: Vec<&'static str>,
}

/// What `?` in an action makes of any error.
pub struct Failure(pub String);

impl<E: Display> From<E> for Failure {
    fn from(error: E) -> Failure {
        Failure(error.to_string())
    }
}

impl SyntaxError {
    /// Whether the input has ended too early, so that a prompt should ask for more.
    pub fn is_incomplete(&self) -> bool {
        self.found == END_OF_INPUT
    }

    /// Spans are 32 bits wide, so a text of 4 GiB or more is refused.
    pub fn check_length(text: &Text) -> Result<(), SyntaxError> {
        if text.len() < u32::MAX as usize {
            return Ok(());
        }
        let found = "text of 4 GiB or more".to_owned();
        Err(SyntaxError { span: Span::default(), line: 1, column: 1, found, expected: Vec::new() })
    }

    /// Parses again, slowly, to find the first error and the tokens that were possible there.
    #[cold]
    pub fn find(
        text: &Text,
        tables: Tables<'_>,
        tokens: &[TokenInfo],
        mut next: impl FnMut() -> Lexeme,
    ) -> Self {
        let mut stack: Vec<u32> = vec![0];
        let mut lexeme: Lexeme = next();
        while tables.feed(&mut stack, lexeme.kind.0.into(), |_| ()) == Step::Shifted {
            lexeme = next();
        }
        let ((line, column), _) = Input(text).line_col(lexeme.span);
        let found: String = match lexeme.kind {
            TokenKind::END => END_OF_INPUT.to_owned(),
            _ => format!("`{}`", escape_controls(&excerpt(text, lexeme.span))),
        };
        let expected = tables.expected(&stack).map(|token| tokens[token].description).collect();
        SyntaxError { span: lexeme.span, line, column, found, expected }
    }
}

impl ParseError {
    /// Whether the input has ended too early, so that a prompt should ask for more.
    pub fn is_incomplete(&self) -> bool {
        self.found == END_OF_INPUT
    }

    /// The error for a token that cannot stand where it does.
    #[cold]
    pub fn unexpected(
        input: Input<'_>,
        lexeme: Lexeme,
        token: &TokenInfo,
        expected: Vec<&'static str>,
    ) -> ParseError {
        let (position, _) = input.line_col(lexeme.span);
        ParseError::unexpected_at(input.0, position, lexeme, token, expected)
    }

    pub(super) fn unexpected_at(
        text: &Text,
        (line, column): Position,
        lexeme: Lexeme,
        token: &TokenInfo,
        expected: Vec<&'static str>,
    ) -> ParseError {
        let text: &str = &excerpt(text, lexeme.span);
        // Such as a token for indentation, whose text would say nothing.
        let is_blank = text.trim().is_empty() && token.in_grammar && token.spelling.is_none();
        let found: String = if lexeme.kind == TokenKind::END {
            END_OF_INPUT.to_owned()
        } else if is_blank || text.is_empty() {
            token.description.to_owned()
        } else {
            format!("`{}`", escape_controls(text))
        };
        SyntaxError { span: lexeme.span, line, column, found, expected }.into()
    }

    /// The error for an action that has failed.
    #[cold]
    pub fn failed(input: Input<'_>, span: Span, message: &str) -> ParseError {
        let (position, _) = input.line_col(span);
        ParseError::failed_at(input.0, position, span, message)
    }

    pub(super) fn failed_at(text: &Text, (line, column): Position, span: Span, message: &str) -> ParseError {
        let message: String = message.split('\n').map(escape_controls).collect::<Vec<String>>().join("\n");
        let found: &str = if is_end(text, span.start()) { END_OF_INPUT } else { "" };
        ParseError { span, line, column, message, found: found.to_owned(), expected: Vec::new() }
    }
}

impl From<SyntaxError> for ParseError {
    fn from(SyntaxError { span, line, column, found, expected }: SyntaxError) -> ParseError {
        ParseError { span, line, column, message: complaint(&found, &expected), found, expected }
    }
}

impl From<ParseError> for SyntaxError {
    fn from(ParseError { span, line, column, found, expected, .. }: ParseError) -> SyntaxError {
        SyntaxError { span, line, column, found, expected }
    }
}

fn complaint(found: &str, expected: &[&str]) -> String {
    match expected {
        [] => format!("unexpected {found}"),
        [only] => format!("unexpected {found}; expected {only}"),
        [rest @ .., last] => format!("unexpected {found}; expected {} or {last}", rest.join(", ")),
    }
}

impl Display for SyntaxError {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}: {}", self.line, self.column, complaint(&self.found, &self.expected))
    }
}

impl Display for ParseError {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}: {}", self.line, self.column, self.message)
    }
}

impl std::error::Error for SyntaxError {}

impl std::error::Error for ParseError {}

/// A text with an escape for each character that would steer a terminal, reorder a line, or not be seen.
pub fn escape_controls(text: &str) -> String {
    let mut shown = String::new();
    for character in text.chars() {
        if character.is_control()
            || matches!(character, '\u{200b}' | '\u{feff}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
        {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}
