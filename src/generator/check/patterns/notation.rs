//! Notation that means something in another regex dialect, or in C, and something else to flex.

use super::classes;
use super::pieces::{Piece, Remark, characters, is_word, pieces, shorthand};
use crate::generator::load::Scanner;
use crate::generator::model::scanner::{INITIAL, Output, Pattern};
use crate::source::{Diagnostic, Span};

/// How many further places one warning points to.
const MAX_RELATED: usize = 3;

/// A warning for the first mistake in each pattern and each used definition. Equal ones are merged.
pub fn mistakes(scanner: &Scanner) -> Vec<Diagnostic> {
    let text = &scanner.file.source.text;
    let definitions = || scanner.flex.definitions.iter().map(|&(name, body)| (name.of(text), body));
    let used = definitions().filter(|(name, _)| text.contains(&format!("{{{name}}}")));
    let rules = scanner.spec.patterns.iter().map(|rule| ("", rule.span, Some(rule)));
    let mut found: Vec<Diagnostic> = Vec::new();
    for (own_name, span, rule) in used.map(|(name, body)| (name, body, None)).chain(rules) {
        let names = definitions().map(|(name, _)| name);
        let others: Vec<&str> =
            names.filter(|&name| name != own_name && span.of(text).contains(name)).collect();
        let Some((place, remark)) = first_mistake(scanner, span, &others, rule) else { continue };
        // flex itself warns of some ranges, and that warning ends inside the class.
        if scanner
            .findings
            .iter()
            .any(|known| (place.start + 1..place.end).contains(&known.diagnostic.span.end))
        {
            continue;
        }
        let is_same = |earlier: &&mut Diagnostic| {
            earlier.message == remark.message && earlier.helps.contains(&remark.help)
        };
        if let Some(same) = found.iter_mut().find(is_same) {
            if same.related.len() < MAX_RELATED {
                same.related.push((place, "here too".to_owned()));
            }
            continue;
        }
        let mut warning = Diagnostic::warning(place, remark.message).help(remark.help);
        if let Some(better) = remark.better {
            warning = warning.replacement(&better);
        }
        found.push(warning);
    }
    found
}

fn first_mistake(
    scanner: &Scanner,
    span: Span,
    definitions: &[&str],
    rule: Option<&Pattern>,
) -> Option<(Span, Remark)> {
    let written: &str = span.of(&scanner.file.source.text);
    // The regex begins after any `<CONDITIONS>`.
    let has_conditions = rule.is_some() && written.starts_with('<');
    let start: usize = if has_conditions { written.find('>').map_or(0, |close| close + 1) } else { 0 };
    let all: Vec<&str> = pieces(&written[start..]);
    let mut offset: usize = span.start() + start;
    for (at, &text) in all.iter().enumerate() {
        let piece = Piece { text, before: &all[..at], after: &all[at + 1..], definitions, rule };
        if let Some(remark) = in_piece(scanner, &piece) {
            let length: usize = all[at..=at + remark.further].concat().len();
            return Some((Span::new(offset, offset + length), remark));
        }
        offset += text.len();
    }
    None
}

fn in_piece(scanner: &Scanner, piece: &Piece<'_>) -> Option<Remark> {
    if scanner.spec.conventions.matches_bytes
        && let Some(remark) = beyond_ascii(piece)
    {
        return Some(remark);
    }
    if piece.is_whole_pattern()
        && let Some(remark) = whole_rule(piece)
    {
        return Some(remark);
    }
    if let Some(remark) = doubled_backslash(scanner, piece) {
        return Some(remark);
    }
    match piece.text.as_bytes() {
        [b'[', ..] => classes::mistake(piece),
        [b'"', ..] => in_string(piece),
        [b'\\', ..] => escape(piece),
        b"'" => single_quotes(piece),
        b"^" | b"$" => misplaced_anchor(piece),
        b"*" | b"+" if piece.next() == "?" => Some(Remark::new(
            "flex has no lazy repetition: this still takes the longest match",
            r#"say what the text may not contain, as in `\"[^"]*\"` or `"/*"([^*]|\*+[^*/])*\*+"/"`"#,
        )),
        b"/" if piece.previous().ends_with('<') => Some(Remark::writing(
            "a bare `/` matches nothing, but begins a trailing context",
            r"\/".to_owned(),
        )),
        b"." if is_inner_dot(piece) => {
            Some(Remark::writing("a bare `.` matches any character", r"\.".to_owned()))
        }
        _ => dotted_word(piece).or_else(|| unbraced_name(scanner, piece)),
    }
}

/// Unicode notation, and letters of several bytes where one byte is needed.
fn beyond_ascii(piece: &Piece<'_>) -> Option<Remark> {
    let with_next: String = [piece.text, piece.next()].concat();
    let all: Vec<&str> = characters(&with_next);
    let is_hex = |text: &str| text.bytes().all(|byte| byte.is_ascii_hexdigit());
    let is_unicode = (0..characters(piece.text).len()).any(|at| match all.get(at..).unwrap_or(&[]) {
        [r"\p" | r"\P" | r"\u" | r"\x", "{", ..] => true,
        [r"\u" | r"\U", first, second, ..] => is_hex(first) && is_hex(second),
        [byte, third, fourth, ..] => byte.starts_with(r"\x") && is_hex(third) && is_hex(fourth),
        _ => false,
    });
    if is_unicode {
        let help = r#"write each character in quotes, or `[\x80-\xff]` for any byte beyond ASCII"#;
        return Some(Remark::new("flex knows nothing of Unicode, and matches bytes", help));
    }
    let is_wide = |&c: &char| !c.is_ascii() && !crate::source::characters::is_look_alike(c);
    let wide: char = piece.text.chars().find(is_wide)?;
    if piece.text.starts_with('[') {
        let help = format!("write such letters as alternatives: `(\"{wide}\"|[…])`");
        Some(Remark::new("a class matches one byte, and a letter beyond ASCII has several", help))
    } else if !piece.text.starts_with('"') && (piece.is_repeated() || piece.next() == "?") {
        let message = format!("only the last byte of `{wide}` is repeated, as flex matches bytes");
        Some(Remark::writing(message, format!("\"{wide}\"")))
    } else {
        None
    }
}

/// A pattern of one piece whose action shows what it was meant for.
fn whole_rule(piece: &Piece<'_>) -> Option<Remark> {
    let (rule, bare): (&Pattern, &str) = (piece.rule?, piece.text.trim_matches('"'));
    if matches!(bare, "EOF" | "<<EOF>>") && rule.effect.output == Output::Stop {
        let message = format!("`{}` is just these characters, and not the end of the input", piece.text);
        return Some(Remark::writing(message, "<<EOF>>".to_owned()));
    }
    if piece.text == "." && rule.token().is_some_and(|name| name.ends_with("DOT") || name == "PERIOD") {
        return Some(Remark::writing("a bare `.` matches any character", "\".\"".to_owned()));
    }
    None
}

/// `\\n` or `"\\t"` outside strings, in a scanner that has no rule for the real character.
fn doubled_backslash(scanner: &Scanner, piece: &Piece<'_>) -> Option<Remark> {
    let (letter, character, further): (char, &[u8], usize) = match (piece.text, piece.next()) {
        (r#""\\n""#, _) => ('n', b"\n", 0),
        (r#""\\t""#, _) => ('t', b"\t", 0),
        (r"\\", "n") => ('n', b"\n", 1),
        (r"\\", "t") => ('t', b"\t", 1),
        _ => return None,
    };
    let is_quoted = piece.before.iter().any(|earlier| earlier.contains(['"', '\'']) && *earlier != "\" \"");
    let has_rule = scanner.dfa.winner(INITIAL, character).is_some_and(|rule| !scanner.is_catch_all(rule));
    if is_quoted || has_rule || !piece.rule?.conditions.is_empty() {
        return None;
    }
    let message = format!(r"`\\{letter}` is a backslash and the letter {letter}");
    Some(Remark { further, ..Remark::writing(message, format!(r"\{letter}")) })
}

fn in_string(piece: &Piece<'_>) -> Option<Remark> {
    let inside: &str = piece.text.strip_prefix('"')?.strip_suffix('"')?;
    if let Some(name) = piece.braced_definition() {
        let message = format!("in quotes, `{{{name}}}` is just these characters");
        return Some(Remark::new(message, "move it out of the quotes"));
    }
    let has_class = inside.as_bytes().windows(4).any(|window| {
        matches!(window, [b'[', low, b'-', high] if low.is_ascii_alphanumeric() && high.is_ascii_alphanumeric())
    });
    let has_alternatives = inside.contains('|') && inside.split('|').all(is_word);
    let message = format!("in quotes, `{inside}` is just these characters");
    if has_alternatives || (has_class && inside.starts_with('[') && !inside.contains(' ')) {
        Some(Remark::writing(message, format!("({inside})")))
    } else if has_class || (inside.len() > 2 && inside.ends_with(".*")) {
        Some(Remark::new(message, "move each class and repetition out of the quotes"))
    } else {
        shorthand(inside, false)
    }
}

fn escape(piece: &Piece<'_>) -> Option<Remark> {
    if piece.text == r"\b" && (is_word(piece.previous()) || is_word(piece.next())) {
        let help = "leave it out: the longest match already keeps a keyword apart from a longer name";
        return Some(Remark::new(r"to flex, `\b` is a backspace", help));
    }
    // In a string of C or Java, `\d` needs a second backslash.
    if let (r"\\", [letter, "+" | "*", ..]) = (piece.text, piece.after) {
        let Remark { help, .. } = shorthand(&format!("\\{letter}"), false)?;
        let message = format!(r"`\\{letter}` is a backslash and the letter {letter}");
        return Some(Remark { further: 1, ..Remark::new(message, help) });
    }
    shorthand(piece.text, false)
}

/// `'+'` or `'if'`, as C or bison would write it. `'.'` and `'\\n'` may well be meant to match a character
/// constant.
fn single_quotes(piece: &Piece<'_>) -> Option<Remark> {
    let is_opening = piece.before.iter().filter(|&&earlier| earlier == "'").count().is_multiple_of(2);
    let close: usize = piece.after.iter().position(|&later| later == "'")?;
    let inside: String = piece.after[..close].concat();
    let is_sign = (1..=3).contains(&inside.len()) && inside.chars().all(|c| "+-*/=<>!&%,;:".contains(c));
    let is_keyword = is_word(&inside) && matches!(piece.previous(), "" | "(" | "|" | "+");
    let is_decimal_point = inside == "." && matches!(piece.previous(), "+" | "*");
    let is_escape = matches!(inside.as_str(), r"\n" | r"\t" | r"\r");
    if !is_opening || !(is_sign || is_keyword || is_decimal_point || is_escape) {
        return None;
    }
    let message = "single quotes are no quotes to flex, but characters to match";
    Some(Remark { further: close + 1, ..Remark::writing(message, format!("\"{inside}\"")) })
}

/// A `^` or `$` at the edge of an alternative. Among signs, as in `_|$`, it is meant as a character.
fn misplaced_anchor(piece: &Piece<'_>) -> Option<Remark> {
    let is_beside_newline = piece.before.ends_with(&[r"\n", "|"]) || piece.after.starts_with(&["|", r"\n"]);
    let (edge, is_anchor): (&str, bool) = if piece.text == "^" {
        let begins_text = is_word(piece.next()) || piece.next().starts_with(['[', '"', '{', '#']);
        ("start", matches!(piece.previous(), "(" | "|") && (begins_text || is_beside_newline))
    } else {
        let ends_text = is_word(piece.previous()) || matches!(piece.previous(), "*" | "+");
        ("end", matches!(piece.next(), ")" | "|") && (ends_text || is_beside_newline))
    };
    if !is_anchor {
        return None;
    }
    let message =
        format!("`{}` is an anchor only at the {edge} of a pattern, and here a character", piece.text);
    Some(Remark::new(message, "give this alternative a rule of its own, with no parentheses around it"))
}

/// The dot of `[a-z]+.com` or `[0-9]{3}.[0-9]`.
fn is_inner_dot(piece: &Piece<'_>) -> bool {
    let follows_count =
        piece.previous().strip_prefix('{').is_some_and(|count| count.starts_with(char::is_numeric));
    let leads_text = piece.next() == "[0-9]" || (is_word(piece.next()) && piece.next().len() > 1);
    (piece.previous() == "+" || follows_count) && leads_text
}

/// A pattern of words and bare dots, such as `.data` or `..`, which is surely meant to be literal.
fn dotted_word(piece: &Piece<'_>) -> Option<Remark> {
    if !piece.before.is_empty() || piece.after.is_empty() {
        return None;
    }
    let whole: String = piece.text.to_owned() + &piece.after.concat();
    let words: String = whole.replace('.', "");
    let is_literal =
        if words.is_empty() { piece.token().is_some() } else { is_word(&words) && words.len() > 2 };
    if !is_literal {
        return None;
    }
    let remark = Remark::writing("a bare `.` matches any character", format!("\"{whole}\""));
    Some(Remark { further: piece.after.len(), ..remark })
}

fn unbraced_name(scanner: &Scanner, piece: &Piece<'_>) -> Option<Remark> {
    let is_set_apart = piece.is_repeated() || [piece.previous(), piece.next()] == ["(", ")"];
    if !piece.definitions.contains(&piece.text) || (piece.text.len() == 1 && !is_set_apart) {
        return None;
    }
    // A keyword may be spelt like a definition that is used elsewhere.
    let braced = format!("{{{}}}", piece.text);
    if piece.is_whole_pattern() && scanner.file.source.text.contains(&braced) {
        return None;
    }
    let message = format!("without braces, `{}` is just these letters, and not the definition", piece.text);
    Some(Remark::writing(message, braced))
}
