//! What a C action prints on standard output, read from its text.
//!
//! Each statement becomes a few pieces. `n++; printf("<%s>", yytext); log(n);` is a silent statement, the
//! text `<`, the match, the text `>`, and a statement whose output is unknown.

use crate::generator::actions::helpers::Helpers;
use crate::generator::actions::scanner_in_c::STEERING;
use crate::generator::actions::tokens::{CodeToken, TokenRun};
use crate::source::escapes::{c_character, c_literal};

const MAX_DEPTH: usize = 12;
const MAX_STATEMENTS: usize = 2000;
const MAX_WIDTH: u16 = 1000;

/// These neither print on standard output nor change the match.
const QUIET_CALLS: [&str; 24] = [
    "if", "while", "for", "switch", "sizeof", "strlen", "strcmp", "strcpy", "strncpy", "strcat", "strncat",
    "strdup", "sprintf", "snprintf", "atoi", "atol", "atof", "strtol", "strtod", "malloc", "free", "fopen",
    "fclose", "fflush",
];
/// A statement with one of these may print, or skip something that prints.
const LOUD_NAMES: [&str; 8] = ["ECHO", "REJECT", "return", "goto", "break", "continue", "cout", "yyout"];

/// A part of what an action does.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Piece {
    Text(Vec<u8>),
    /// A value, with blanks before it up to a width, or after it if the width is negative.
    Value(MatchValue, isize),
    /// A statement that prints nothing, but may change what another prints.
    Silent(Vec<CodeToken<'static>>),
    /// A statement whose output cannot be known without running it.
    Unknown(Vec<CodeToken<'static>>),
    Exit,
    /// `yyterminate()`, or `return 0`.
    Stop,
    /// `main` runs the scanner here.
    Scan,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum MatchValue {
    Match,
    FirstByte,
    Length,
    Line,
}

/// The pieces of some statements, up to one that ends them.
pub(super) fn read(tokens: Vec<CodeToken<'_>>, helpers: &Helpers) -> Vec<Piece> {
    let mut reader = StatementReader { helpers, pieces: Vec::new(), statements: 0 };
    reader.block(&helpers.expand_macros(tokens), 0);
    if let Some(last) = reader.pieces.iter().position(|piece| matches!(piece, Piece::Exit | Piece::Stop)) {
        reader.pieces.truncate(last + 1);
    }
    reader.pieces
}

struct StatementReader<'a> {
    helpers: &'a Helpers,
    pieces: Vec<Piece>,
    statements: usize,
}

impl StatementReader<'_> {
    fn block(&mut self, mut tokens: &[CodeToken<'_>], depth: usize) {
        while !tokens.is_empty() {
            // A statement goes on with its `else`, or with the `while` of its `do`.
            let mut end = tokens.statement_end(0);
            while tokens.text(end) == "else" || (tokens.text(end) == "while" && tokens.text(0) == "do") {
                end = tokens.statement_end(end);
            }
            self.statement(&tokens[..end - usize::from(tokens.text_before(end) == ";")], depth);
            tokens = &tokens[end..];
        }
    }

    /// Reads one statement, without its `;`.
    fn statement(&mut self, tokens: &[CodeToken<'_>], depth: usize) {
        self.statements += 1;
        let Some(first) = tokens.first() else { return };
        let call = tokens.arguments(1).filter(|call| call.end == tokens.len()).map(|call| call.list);
        if depth > MAX_DEPTH || self.statements > MAX_STATEMENTS {
            self.pieces.push(Piece::Unknown(tokens.detached()));
        } else if first.text == "{" && tokens.len() > 1 {
            self.block(&tokens[1..tokens.len() - 1], depth + 1);
        } else if first.text == "do" && tokens.joined().ends_with("}while(0)") {
            self.block(&tokens[1..tokens.len() - 4], depth + 1);
        } else if let (Some(function), Some(arguments)) = (self.helpers.functions.get(&*first.text), &call) {
            let body = self.helpers.expand_macros(function.applied(arguments));
            let before = self.pieces.len();
            self.block(&body, depth + 1);
            // In a function, `return 0` leaves only the function.
            if !body.has_any(&["yyterminate"])
                && let Some(at) = self.pieces[before..].iter().position(|piece| *piece == Piece::Stop)
            {
                self.pieces.truncate(before + at);
            }
        } else if let Some(known) = known_pieces(tokens, call.as_deref()) {
            self.pieces.extend(known);
        } else {
            let piece = if is_silent(tokens) { Piece::Silent } else { Piece::Unknown };
            self.pieces.push(piece(tokens.detached()));
        }
    }
}

/// `None` unless the statement is understood. `call` has its arguments, if it is one call.
fn known_pieces(tokens: &[CodeToken<'_>], call: Option<&[&[CodeToken<'_>]]>) -> Option<Vec<Piece>> {
    let is_stdout = |stream: &[CodeToken<'_>]| matches!(stream.joined().as_str(), "stdout" | "yyout");
    let whole = tokens.joined();
    match whole.as_str() {
        "yylex()" | "while(yylex())" | "while(yylex()!=0)" => return Some(vec![Piece::Scan]),
        "returnyylex()" => return Some(vec![Piece::Scan, Piece::Stop]),
        _ => {}
    }
    Some(match (tokens.text(0), call) {
        ("ECHO", None) if tokens.len() == 1 => vec![Piece::Value(MatchValue::Match, 0)],
        ("yyterminate", Some(_)) => vec![Piece::Stop],
        ("return", _) if matches!(whole.as_str(), "return" | "return0" | "return(0)") => vec![Piece::Stop],
        ("exit", Some(_)) => vec![Piece::Exit],
        // The scanner's model already has the effect of these.
        (name, _) if STEERING.contains(&name) => Vec::new(),
        ("fprintf", Some([stream, ..])) | ("fputs" | "fputc" | "putc", Some([_, stream]))
            if stream.texts() == ["stderr"] =>
        {
            Vec::new()
        }
        ("perror", Some(_)) => Vec::new(),
        ("printf", Some([format, values @ ..])) => formatted(&literal(format)?, values)?,
        ("fprintf", Some([stream, format, values @ ..])) if is_stdout(stream) => {
            formatted(&literal(format)?, values)?
        }
        ("puts", Some([text])) => formatted(b"%s\n", &[text])?,
        ("fputs", Some([text, stream])) if is_stdout(stream) => formatted(b"%s", &[text])?,
        ("putchar", Some([character])) => formatted(b"%c", &[character])?,
        ("fputc" | "putc", Some([character, stream])) if is_stdout(stream) => formatted(b"%c", &[character])?,
        _ => streamed(tokens)?,
    })
}

/// C++'s `cout << a << b`.
fn streamed(tokens: &[CodeToken<'_>]) -> Option<Vec<Piece>> {
    let parts = tokens.parts("<<");
    let name = |part: &[CodeToken<'_>]| part.joined().trim_start_matches("std::").to_owned();
    let piece = |part: &&[CodeToken<'_>]| match name(part).as_str() {
        "endl" => Some(Piece::Text(b"\n".to_vec())),
        _ => b"scd".iter().find_map(|&conversion| converted(conversion, part, 0)),
    };
    match name(parts[0]).as_str() {
        "cout" => parts[1..].iter().map(piece).collect(),
        "cerr" => Some(Vec::new()),
        _ => None,
    }
}

/// Whether a statement surely prints nothing, and leaves the match as it is.
fn is_silent(tokens: &[CodeToken<'_>]) -> bool {
    const ONLY_READING: [&str; 8] =
        ["strlen", "strcmp", "strdup", "atoi", "atol", "atof", "strtol", "strtod"];
    let is_quiet = |(at, token): (usize, &CodeToken<'_>)| {
        // The match may be read, as a later argument or by a function that only reads.
        let may_write = token.text == "yytext"
            && !matches!(tokens.text_before(at), "," | "=" | "==")
            && !(at >= 2 && tokens[at - 2].is_any(&ONLY_READING));
        // `name!` is a Rust macro, such as `println!`.
        let may_print = match tokens.text(at + 1) {
            "!" => token.is_name(),
            "(" => token.is_name() && !token.is_any(&QUIET_CALLS),
            _ => false,
        };
        !may_write && !may_print && !token.is_any(&LOUD_NAMES) && !token.is_any(&STEERING)
    };
    // A lone name is a macro from another file.
    (tokens.len() > 1 || !tokens[0].is_name()) && tokens.iter().enumerate().all(is_quiet)
}

/// The bytes of some string literals in a row, or of a macro's `#name`.
fn literal(tokens: &[CodeToken<'_>]) -> Option<Vec<u8>> {
    let mut bytes: Vec<u8> = Vec::new();
    let mut texts = tokens.texts().into_iter();
    while let Some(text) = texts.next() {
        if text == "#" {
            bytes.extend(texts.next()?.bytes());
        } else if text.len() >= 2 && text.starts_with('"') && text.ends_with('"') {
            bytes.extend(c_literal(text));
        } else {
            return None;
        }
    }
    (!bytes.contains(&0)).then_some(bytes)
}

/// What `printf` makes of `%s`, `%c` and `%d`, with or without a width.
fn formatted(mut format: &[u8], values: &[&[CodeToken<'_>]]) -> Option<Vec<Piece>> {
    let (mut pieces, mut values) = (Vec::new(), values.iter());
    while let Some(at) = memchr::memchr(b'%', format) {
        pieces.push(Piece::Text(format[..at].to_vec()));
        // A conversion is a width, a size and a letter, as in `%-8ld`.
        let rest = &format[at + 1..];
        let size_at = rest.iter().position(|byte| !matches!(byte, b'-' | b'0'..=b'9'))?;
        let letter_at = size_at + rest[size_at..].iter().position(|byte| !matches!(byte, b'l' | b'z'))?;
        let width: i16 = match &rest[..size_at] {
            [] => 0,
            [b'0', ..] => return None,
            digits => str::from_utf8(digits).ok()?.parse().ok()?,
        };
        pieces.push(match rest[letter_at] {
            b'%' => Piece::Text(b"%".to_vec()),
            letter if width.unsigned_abs() <= MAX_WIDTH => converted(letter, values.next()?, width.into())?,
            _ => return None,
        });
        format = &rest[letter_at + 1..];
    }
    pieces.push(Piece::Text(format.to_vec()));
    Some(pieces)
}

/// What one conversion of `printf`, such as the `s` of `%s`, makes of an argument.
fn converted(conversion: u8, tokens: &[CodeToken<'_>], width: isize) -> Option<Piece> {
    let whole = tokens.joined();
    let text: Vec<u8> = match (conversion, whole.trim_start_matches("(int)")) {
        (b's', "yytext" | "YYText()") => return Some(Piece::Value(MatchValue::Match, width)),
        (b'c', "yytext[0]" | "*yytext") => return Some(Piece::Value(MatchValue::FirstByte, width)),
        (b'd' | b'i' | b'u', "yyleng" | "strlen(yytext)") => {
            return Some(Piece::Value(MatchValue::Length, width));
        }
        (b'd' | b'i' | b'u', "yylineno") => return Some(Piece::Value(MatchValue::Line, width)),
        (b's', _) => literal(tokens)?,
        (b'c', character) if tokens.len() == 1 => {
            let (byte, _) = c_character(character.strip_prefix('\'')?.as_bytes());
            vec![byte]
        }
        (b'd' | b'i' | b'u', number) if number == "0" || !number.starts_with('0') => {
            number.parse::<u32>().ok()?.to_string().into()
        }
        _ => return None,
    };
    Some(Piece::Text(padded(text, width)))
}

/// Pads with blanks as `printf` does: on the left, or on the right if `width` is negative.
pub(super) fn padded(text: Vec<u8>, width: isize) -> Vec<u8> {
    let blanks = vec![b' '; width.unsigned_abs().saturating_sub(text.len())];
    if width < 0 { [text, blanks] } else { [blanks, text] }.concat()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generator::actions::c_code::tokenize;

    #[test]
    fn a_format_is_filled_in_as_far_as_it_is_known() {
        let pieces =
            read(tokenize(r#"{ n++; printf("%-3s%s" "\n", "a", yytext); log(n); }"#), &Helpers::default());
        let text = |text: &str| Piece::Text(text.into());
        let known = [text(""), text("a  "), text(""), Piece::Value(MatchValue::Match, 0), text("\n")];
        assert!(matches!(&pieces[..], [Piece::Silent(_), middle @ .., Piece::Unknown(_)] if middle == known));
    }
}
