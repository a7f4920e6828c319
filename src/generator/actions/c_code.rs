//! Just enough C to cut an action into tokens, to find where it ends, and to see what is under a condition.

pub use super::tokens::is_blank;
use super::tokens::{ANY, CodeToken, Kind, TokenRun, lex_with};
use crate::source::Span;

/// The token at the start of `text`: a comment, a string, a character, a name, a number or a sign.
/// A string or character that is not closed ends with its line.
pub fn first_token(text: &str) -> &str {
    let bytes = text.as_bytes();
    let length = match bytes {
        [] => 0,
        [b'/', b'*', ..] => comment_end(text, 2),
        [b'/', b'\\', b'\n', ..] if let Some(length) = spliced_comment(text) => length,
        [b'/', b'/', ..] => {
            let mut ends = memchr::memchr_iter(b'\n', bytes);
            ends.find(|&at| bytes[at - 1] != b'\\').unwrap_or(text.len())
        }
        [quote @ (b'"' | b'\''), ..] => {
            let mut at = 1;
            while at < bytes.len() && bytes[at] != *quote && bytes[at] != b'\n' {
                at += if bytes[at] == b'\\' { 2 } else { 1 };
            }
            at + usize::from(bytes.get(at) == Some(quote))
        }
        [b':', b':', ..]
        | [b'#', b'#', ..]
        | [b'-', b'>', ..]
        | [b'<', b'<' | b'%', ..]
        | [b'%', b'>', ..]
        | [b'=' | b'!' | b'<' | b'>', b'=', ..]
        | [b'\\', b'\n', ..] => 2,
        _ => bytes.iter().take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'_').count().max(1),
    };
    &text[..text.ceil_char_boundary(length)]
}

/// The offset after any backslash-newline pairs at `at`. C allows them even inside `/*` and `*/`.
fn past_splices(text: &str, at: usize) -> usize {
    text.len() - text[at..].trim_start_matches("\\\n").len()
}

/// The length of a comment that has such a pair between its `/` and its `*`.
fn spliced_comment(text: &str) -> Option<usize> {
    let star: usize = past_splices(text, 1);
    text[star..].starts_with('*').then(|| comment_end(text, star + 1))
}

/// The offset after the next `*/`, or the end of the text.
fn comment_end(text: &str, from: usize) -> usize {
    let mut slashes = text[from..].match_indices('*').map(|(at, _)| past_splices(text, from + at + 1));
    slashes.find(|&at| text[at..].starts_with('/')).map_or(text.len(), |at| at + 1)
}

/// Each token, blanks and comments included. `start` is the offset of the code in its file.
pub fn lex(code: &str, start: usize) -> impl Iterator<Item = CodeToken<'_>> {
    lex_with(code, start, first_token, |text| matches!(text.as_bytes()[0], b'a'..=b'z' | b'A'..=b'Z' | b'_'))
}

/// The tokens that are not blanks or comments.
pub fn tokenize(code: &str) -> Vec<CodeToken<'_>> {
    tokenize_in(&[Span::new(0, code.len())], code)
}

/// The same for some parts of a file, as one run.
pub fn tokenize_in<'a>(parts: &[Span], text: &'a str) -> Vec<CodeToken<'a>> {
    let mut tokens: Vec<CodeToken<'a>> = Vec::new();
    for part in parts {
        tokens.extend(lex(part.of(text), part.start()).filter(|token| token.kind != Kind::Blank));
    }
    tokens
}

/// Whether a token is a string, a character or a comment that lacks its end.
pub fn is_unclosed(token: &str) -> bool {
    match token.as_bytes() {
        [quote @ (b'"' | b'\''), inside @ .., last] => {
            last != quote || inside.iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 1
        }
        [b'"' | b'\''] => true,
        [b'/', b'*', rest @ ..] => !rest.ends_with(b"*/") && !rest.ends_with(b"\\\n/"),
        _ => false,
    }
}

/// The length of the `{ … }` that starts `text`, if it is closed. `<%` and `%>` are braces too.
pub fn braced_length(text: &str) -> Option<usize> {
    let mut depth = 0;
    for token in lex(text, 0) {
        depth += isize::from(token.is_any(&["{", "<%"])) - isize::from(token.is_any(&["}", "%>"]));
        if depth <= 0 && token.text == "}" {
            return Some(token.offset + 1);
        }
    }
    None
}

/// Whether code has a name outside its strings and comments.
pub fn mentions(code: &str, name: &str) -> bool {
    code.contains(name) && lex(code, 0).any(|token| token.text == name)
}

/// For each token, whether it runs only under some condition.
pub fn under_condition(tokens: &[CodeToken<'_>]) -> Vec<bool> {
    governed_by(tokens, &["if", "else", "while", "for", "switch"])
}

/// For each token, whether it is in a statement that one of these keywords governs. The `(…)` after the
/// keyword is not a part of that statement.
pub fn governed_by(tokens: &[CodeToken<'_>], keywords: &[&str]) -> Vec<bool> {
    let mut is_governed = vec![false; tokens.len()];
    let mut at = 0;
    while let Some(token) = tokens.get(at) {
        at += 1;
        if token.is_any(keywords) {
            let start = tokens.arguments(at).map_or(at, |condition| condition.end);
            at = tokens.statement_end(start);
            is_governed[start..at].fill(true);
        }
    }
    is_governed
}

/// Whether code has an `#if`, or another line that makes the preprocessor leave some of it out.
pub fn has_conditional_lines(code: &str) -> bool {
    if !code.contains('#') {
        return false;
    }
    let tokens = tokenize(code);
    tokens.find_all(&["#", ANY]).iter().any(|at| tokens.text(at + 1).starts_with("if"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn braces_in_literals_and_comments_do_not_count() {
        for code in ["{ \"}\\\"\" '}' }", "{ /* } *\\\n/ }", "{ // } \\\n }\n }", "{ <% } }"] {
            assert_eq!(braced_length(&format!("{code} }}")), Some(code.len()), "{code}");
        }
        assert_eq!(braced_length("{ /* }"), None);
    }

    #[test]
    fn a_condition_governs_one_statement_or_block() {
        let tokens = tokenize("a; if (b) c; else { d; } e;");
        let governed = tokens.iter().zip(under_condition(&tokens)).filter(|&(_, is_governed)| is_governed);
        assert_eq!(governed.map(|(token, _)| &*token.text).collect::<String>(), "c;{d;}");
    }
}
