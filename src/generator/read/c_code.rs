//! Just enough C to find where an action ends, and to split it into words.

/// The token at the start of `text`: a comment, a string, a character, a word, or a sign.
/// A string or character that is not closed ends with its line.
pub fn first_token(text: &str) -> &str {
    let bytes: &[u8] = text.as_bytes();
    let length: usize = match bytes {
        [] => 0,
        [b'/', b'*', ..] => text[2..].find("*/").map_or(text.len(), |at| at + 4),
        [b'/', b'/', ..] => text.find('\n').unwrap_or(text.len()),
        [quote @ (b'"' | b'\''), ..] => {
            let mut at: usize = 1;
            while at < bytes.len() && bytes[at] != *quote && bytes[at] != b'\n' {
                at += if bytes[at] == b'\\' { 2 } else { 1 };
            }
            at + usize::from(bytes.get(at) == Some(quote))
        }
        [b':', b':', ..]
        | [b'#', b'#', ..]
        | [b'-', b'>', ..]
        | [b'=' | b'!' | b'<' | b'>', b'=', ..]
        | [b'\\', b'\n', ..] => 2,
        _ => bytes.iter().take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'_').count().max(1),
    };
    &text[..text.ceil_char_boundary(length)]
}

/// Each token with its offset, blanks and comments included.
pub fn raw_tokens(text: &str) -> impl Iterator<Item = (usize, &str)> {
    std::iter::successors(Some((0, first_token(text))), |&(at, token)| {
        Some((at + token.len(), first_token(&text[at + token.len()..])))
    })
    .take_while(|(_, token)| !token.is_empty())
}

pub fn is_blank(token: &str) -> bool {
    token.starts_with(char::is_whitespace)
        || token.starts_with("/*")
        || token.starts_with("//")
        || token == "\\\n"
}

pub fn tokens(text: &str) -> Vec<String> {
    raw_tokens(text).filter(|(_, token)| !is_blank(token)).map(|(_, token)| token.to_owned()).collect()
}

/// The length of the `{ … }` that starts `text`, if it is closed.
pub fn braced_length(text: &str) -> Option<usize> {
    let mut depth: isize = 0;
    let close = raw_tokens(text).find(|&(_, token)| {
        depth += isize::from(token == "{") - isize::from(token == "}");
        depth == 0
    });
    close.map(|(at, _)| at + 1)
}

/// The position of the bracket that closes the one at `tokens[0]`, or 0 if that is no bracket.
pub fn closing(tokens: &[String]) -> Option<usize> {
    let mut depth: isize = 0;
    tokens.iter().position(|token| {
        depth += isize::from(matches!(token.as_str(), "(" | "[" | "{"))
            - isize::from(matches!(token.as_str(), ")" | "]" | "}"));
        depth <= 0
    })
}

/// The parts between the separators that are outside all brackets.
pub fn split<'a>(tokens: &'a [String], separator: &str) -> Vec<&'a [String]> {
    let mut parts: Vec<&[String]> = Vec::new();
    let mut start: usize = 0;
    let mut at: usize = 0;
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
    let close: usize = tokens.first().filter(|first| *first == "(").and_then(|_| closing(tokens))?;
    Some((split(&tokens[1..close], ","), close + 1))
}
