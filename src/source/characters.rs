//! Characters that do not belong in a program, and what to say about them.

use super::{Diagnostic, Span};

/// The name of a character that word processors and PDF files substitute, and what to type instead.
fn look_alike(character: char) -> Option<(&'static str, String)> {
    let (name, plain): (&str, &str) = match character {
        '“' | '”' | '„' | '‟' | '″' | '«' | '»' => ("a curly double quote", "\""),
        '‘' | '’' | '‚' | '‛' | '′' | '´' => ("a curly single quote", "'"),
        '‐' | '‑' | '‒' | '–' | '—' | '―' => ("a long dash", "-"),
        '−' => ("a typeset minus sign", "-"),
        '×' | '∗' | '⋆' | '·' => ("a typeset multiplication sign", "*"),
        '÷' | '⁄' | '∕' => ("a typeset division sign", "/"),
        '≤' | '⩽' => ("a typeset less-or-equal sign", "<="),
        '≥' | '⩾' => ("a typeset greater-or-equal sign", ">="),
        '≠' => ("a typeset not-equal sign", "!="),
        '→' => ("a typeset arrow", "->"),
        '…' => ("an ellipsis", "..."),
        'ˆ' | '∧' => ("a typeset caret", "^"),
        '∣' | '¦' => ("a typeset bar", "|"),
        '∶' => ("a ratio sign", ":"),
        '\u{37e}' => ("a Greek question mark", ";"),
        'ﬀ' => ("a ligature", "ff"),
        'ﬁ' => ("a ligature", "fi"),
        'ﬂ' => ("a ligature", "fl"),
        'ﬃ' => ("a ligature", "ffi"),
        'ﬄ' => ("a ligature", "ffl"),
        '\u{2000}'..='\u{200a}' | '\u{202f}' | '\u{205f}' | '\u{3000}' => ("a typeset space", " "),
        '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' => ("an invisible character", ""),
        '！'..='～' => {
            return Some(("a full-width character", char::from_u32(character as u32 - 0xfee0)?.to_string()));
        }
        _ => return None,
    };
    Some((name, plain.to_owned()))
}

/// Whether word processors or PDF files put this character in place of an ASCII one.
pub fn is_look_alike(character: char) -> bool {
    look_alike(character).is_some()
}

/// The error for a character that begins no token, at byte offset `at` of `text`.
pub fn unexpected(text: &str, at: usize) -> Diagnostic {
    let at: usize = text.floor_char_boundary(at);
    let character: char = text[at..].chars().next().unwrap_or(' ');
    let span = Span::new(at, text.ceil_char_boundary(at + 1));
    let code = format!("U+{:04X}", character as u32);
    let shown: String = match character {
        _ if character.is_control() => format!("`{}`", character.escape_default()),
        _ if character.is_ascii() => format!("`{character}`"),
        _ => format!("`{}` ({code})", printable(character)),
    };
    let error = Diagnostic::error(span, format!("unexpected character {shown}"));
    match look_alike(character) {
        Some((name, plain)) if plain.is_empty() => {
            error.label(format!("this is {name}")).help("delete it").replacement("")
        }
        Some((name, plain)) => {
            error.label(format!("this is {name}")).help(format!("type `{plain}` instead")).replacement(&plain)
        }
        None => error,
    }
}

/// A stand-in for a character that would act on the terminal instead of showing.
pub fn printable(character: char) -> char {
    match character {
        '\0'..='\x1f' => char::from_u32(0x2400 + character as u32).unwrap_or('\u{fffd}'),
        '\x7f' => '␡',
        '\u{80}'..='\u{9f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => '\u{fffd}',
        _ => character,
    }
}

/// The first `most` characters of a line, safe to put into a comment or a message.
pub fn one_line(text: &str, most: usize) -> String {
    text.chars().take(most).map(|c| if c == '\t' { ' ' } else { printable(c) }).collect()
}
