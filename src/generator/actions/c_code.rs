//! Just enough C to find where an action ends, and to split it into words.

/// The token at the start of `text`: a comment, a string, a character, a word, or a sign.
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

/// Each token with its offset, blanks and comments included.
pub fn raw_tokens(text: &str) -> impl Iterator<Item = (usize, &str)> {
    tokens_by(text, first_token)
}

/// The same in any language, given the token at the start of a text.
pub(super) fn tokens_by(
    text: &str,
    first_token: impl Fn(&str) -> &str,
) -> impl Iterator<Item = (usize, &str)> {
    std::iter::successors(Some((0, first_token(text))), move |&(at, token)| {
        Some((at + token.len(), first_token(&text[at + token.len()..])))
    })
    .take_while(|(_, token)| !token.is_empty())
}

/// Whether a token is white space or a comment.
pub fn is_blank(token: &str) -> bool {
    token.starts_with(char::is_whitespace)
        || token.starts_with("/*")
        || token.starts_with("//")
        || token == "\\\n"
}

/// The tokens that are not blanks or comments.
pub fn tokens(text: &str) -> Vec<String> {
    raw_tokens(text).filter(|(_, token)| !is_blank(token)).map(|(_, token)| token.to_owned()).collect()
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
    let close = raw_tokens(text).find(|&(_, token)| {
        depth += isize::from(matches!(token, "{" | "<%")) - isize::from(matches!(token, "}" | "%>"));
        depth <= 0 && token == "}"
    });
    close.map(|(at, _)| at + 1)
}

/// Whether code has a word outside its strings and comments.
pub fn mentions(code: &str, word: &str) -> bool {
    code.contains(word) && raw_tokens(code).any(|(_, token)| token == word)
}

/// 1 for an opening bracket, -1 for a closing one, and 0 for any other token.
pub fn nesting(token: &str) -> isize {
    isize::from(matches!(token, "(" | "[" | "{")) - isize::from(matches!(token, ")" | "]" | "}"))
}

/// The position of the bracket that closes the one at `tokens[0]`, or 0 if that opens nothing.
/// `None` if it is never closed.
pub fn closing(tokens: &[impl AsRef<str>]) -> Option<usize> {
    let mut depth = 0;
    tokens.iter().position(|token| {
        depth += nesting(token.as_ref());
        depth <= 0
    })
}

/// The parts between the separators that are outside all brackets.
pub fn split<'a>(tokens: &'a [String], separator: &str) -> Vec<&'a [String]> {
    let mut parts: Vec<&[String]> = Vec::new();
    let mut start = 0;
    let mut at = 0;
    while at < tokens.len() {
        if tokens[at] == separator {
            parts.push(&tokens[start..at]);
            start = at + 1;
        }
        at += closing(&tokens[at..]).unwrap_or(tokens.len()) + 1;
    }
    parts.push(&tokens[start..]);
    parts
}

/// The arguments in the parentheses that start `tokens`, and the position after them.
pub fn arguments(tokens: &[String]) -> Option<(Vec<&[String]>, usize)> {
    let close = tokens.first().filter(|first| *first == "(").and_then(|_| closing(tokens))?;
    Some((split(&tokens[1..close], ","), close + 1))
}

/// For each word, whether it runs only under some condition.
pub fn conditional_words(words: &[String]) -> Vec<bool> {
    governed_words(words, &["if", "else", "while", "for", "switch"])
}

/// For each word, whether it is in a statement that one of these keywords governs.
pub fn governed_words(words: &[String], keywords: &[&str]) -> Vec<bool> {
    let mut is_governed = vec![false; words.len()];
    let mut at = 0;
    while at < words.len() {
        at += 1;
        if !keywords.contains(&words[at - 1].as_str()) {
            continue;
        }
        let start = at + arguments(&words[at..]).map_or(0, |(_, end)| end);
        // The statement that it governs ends with a `;` or a block.
        at = start;
        while let Some(word) = words.get(at) {
            at = (at + closing(&words[at..]).unwrap_or(words.len()) + 1).min(words.len());
            if word == ";" || word == "{" {
                break;
            }
        }
        is_governed[start..at].fill(true);
    }
    is_governed
}

/// Whether code has an `#if`, or another line that makes the preprocessor leave some of it out.
pub fn has_conditional_lines(code: &str) -> bool {
    code.contains('#') && tokens(code).windows(2).any(|pair| pair[0] == "#" && pair[1].starts_with("if"))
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
        let words = tokens("a; if (b) c; else { d; } e;");
        let governed = words.iter().zip(conditional_words(&words)).filter(|&(_, is_governed)| is_governed);
        assert_eq!(governed.map(|(word, _)| word.as_str()).collect::<String>(), "c;{d;}");
    }
}
