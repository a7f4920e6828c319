//! The tokens of the user's C and Rust, and the ways to look at a run of them.
//!
//! That code is never parsed: it may need headers that are not there, and may not compile yet. Its readers
//! look for a few known shapes instead. In `if (n) yyless(f(a, b)); n++;`, for example:
//!
//! ```text
//! if  (  n  )  yyless  (  f  (  a  ,  b   )   )   ;   n   +   +   ;
//! 0   1  2  3  4       5  6  7  8  9  10  11  12  13  14  15  16  17
//!
//! find(&["yyless", "("]) is 4        arguments(7) are `a` and `b`
//! closing(5) is 12                   statement_end(0) is 14
//! ```

use std::borrow::Cow;

use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// White space or a comment.
    Blank,
    /// An identifier or a keyword.
    Name,
    String,
    /// A number, a character or a sign.
    Other,
}

/// Two tokens are equal if their texts are, wherever they stand.
#[derive(Clone, Debug)]
pub struct CodeToken<'a> {
    /// Never empty. It is owned if `##` has made it, or if it must outlive the code.
    pub text: Cow<'a, str>,
    pub offset: usize,
    pub kind: Kind,
}

impl<'a> CodeToken<'a> {
    /// What counts as a name is up to the language.
    #[inline]
    pub fn new(text: Cow<'a, str>, offset: usize, is_name: bool) -> CodeToken<'a> {
        let kind = if is_name {
            Kind::Name
        } else if is_blank(&text) {
            Kind::Blank
        } else if text.starts_with('"') {
            Kind::String
        } else {
            Kind::Other
        };
        CodeToken { text, offset, kind }
    }

    pub fn span(&self) -> Span {
        Span::new(self.offset, self.offset + self.text.len())
    }

    pub fn is_name(&self) -> bool {
        self.kind == Kind::Name
    }

    #[inline]
    pub fn is_any(&self, texts: &[&str]) -> bool {
        texts.contains(&&*self.text)
    }

    /// 1 for an opening bracket, -1 for a closing one, and 0 for any other token.
    pub fn nesting(&self) -> isize {
        let text: &str = &self.text;
        isize::from(matches!(text, "(" | "[" | "{")) - isize::from(matches!(text, ")" | "]" | "}"))
    }
}

impl PartialEq for CodeToken<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}

/// Whether the text of a token is white space or a comment.
pub fn is_blank(text: &str) -> bool {
    text.starts_with(char::is_whitespace)
        || text.starts_with("/*")
        || text.starts_with("//")
        || text == "\\\n"
}

/// In a pattern, this matches any one token.
pub const ANY: &str = "";

/// A list in parentheses.
pub struct Arguments<'t, Run: ?Sized> {
    /// The parts between its commas. `()` has one, which is empty.
    pub list: Vec<&'t Run>,
    /// The position after its `)`.
    pub end: usize,
}

/// A slice of tokens without blanks. Positions count tokens. A pattern is the texts of some tokens in a row.
pub trait TokenRun {
    /// The text at a position, or `""` past the end.
    fn text(&self, at: usize) -> &str;
    /// The text before a position, or `""` at the start.
    fn text_before(&self, at: usize) -> &str;
    /// All the texts, for a `match` on their shape.
    fn texts(&self) -> Vec<&str>;
    /// All the texts as one, with no blanks between them.
    fn joined(&self) -> String;
    /// A copy that outlives the code.
    fn detached(&self) -> Vec<CodeToken<'static>>;

    fn has_any(&self, texts: &[&str]) -> bool;
    fn matches_at(&self, at: usize, pattern: &[&str]) -> bool;
    fn find(&self, pattern: &[&str]) -> Option<usize>;
    fn find_all(&self, pattern: &[&str]) -> Vec<usize>;

    /// The bracket that closes the one at `open`, if any does. A token that opens nothing closes itself.
    fn closing(&self, open: usize) -> Option<usize>;
    /// The position after the token at `at`, and after all that it opens.
    fn skip(&self, at: usize) -> usize;
    /// The first of some texts, from a position on, that is outside all brackets.
    fn find_outside(&self, from: usize, texts: &[&str]) -> Option<usize>;
    /// The parts between the separators that are outside all brackets.
    fn parts(&self, separator: &str) -> Vec<&Self>;
    /// The list in the parentheses at `open`, if there are any.
    fn arguments(&self, open: usize) -> Option<Arguments<'_, Self>>;
    /// The position after the next `;` or block that is outside all brackets, or else the end.
    fn statement_end(&self, from: usize) -> usize;
}

impl TokenRun for [CodeToken<'_>] {
    fn text(&self, at: usize) -> &str {
        self.get(at).map_or("", |token| &token.text)
    }

    fn text_before(&self, at: usize) -> &str {
        if at == 0 { "" } else { self.text(at - 1) }
    }

    fn texts(&self) -> Vec<&str> {
        self.iter().map(|token| &*token.text).collect()
    }

    fn joined(&self) -> String {
        self.texts().concat()
    }

    fn detached(&self) -> Vec<CodeToken<'static>> {
        self.iter().map(|token| CodeToken { text: token.text.to_string().into(), ..*token }).collect()
    }

    fn has_any(&self, texts: &[&str]) -> bool {
        self.iter().any(|token| token.is_any(texts))
    }

    fn matches_at(&self, at: usize, pattern: &[&str]) -> bool {
        let Some(run) = self.get(at..at + pattern.len()) else { return false };
        run.iter().zip(pattern).all(|(token, &text)| text == ANY || token.text == text)
    }

    fn find(&self, pattern: &[&str]) -> Option<usize> {
        (0..self.len()).find(|&at| self.matches_at(at, pattern))
    }

    fn find_all(&self, pattern: &[&str]) -> Vec<usize> {
        (0..self.len()).filter(|&at| self.matches_at(at, pattern)).collect()
    }

    fn closing(&self, open: usize) -> Option<usize> {
        let mut depth = 0;
        for (at, token) in self.iter().enumerate().skip(open) {
            depth += token.nesting();
            if depth <= 0 {
                return Some(at);
            }
        }
        None
    }

    fn skip(&self, at: usize) -> usize {
        self.closing(at).map_or(self.len(), |close| close + 1)
    }

    fn find_outside(&self, from: usize, texts: &[&str]) -> Option<usize> {
        let mut at = from;
        while !self.get(at)?.is_any(texts) {
            at = self.skip(at);
        }
        Some(at)
    }

    fn parts(&self, separator: &str) -> Vec<&Self> {
        let mut parts: Vec<&Self> = Vec::new();
        let mut start = 0;
        while let Some(end) = self.find_outside(start, &[separator]) {
            parts.push(&self[start..end]);
            start = end + 1;
        }
        parts.push(&self[start..]);
        parts
    }

    fn arguments(&self, open: usize) -> Option<Arguments<'_, Self>> {
        if self.text(open) != "(" {
            return None;
        }
        let close = self.closing(open)?;
        Some(Arguments { list: self[open + 1..close].parts(","), end: close + 1 })
    }

    fn statement_end(&self, from: usize) -> usize {
        self.find_outside(from, &[";", "{"]).map_or(self.len(), |at| self.skip(at))
    }
}

/// Cuts code into tokens, blanks and comments included. `start` is the offset of the code in its file.
pub(super) fn lex_with(
    code: &str,
    start: usize,
    first_token: impl Fn(&str) -> &str,
    is_name: impl Fn(&str) -> bool,
) -> impl Iterator<Item = CodeToken<'_>> {
    let mut at = 0;
    std::iter::from_fn(move || {
        if at == code.len() {
            return None;
        }
        let (text, offset) = (first_token(&code[at..]), start + at);
        at += text.len();
        Some(CodeToken::new(text.into(), offset, is_name(text)))
    })
}
