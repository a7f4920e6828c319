//! What a C action prints on standard output, read from its text.

use crate::generator::actions::c_code::{arguments, closing, split};
use crate::generator::actions::helpers::Helpers;
use crate::generator::model::grammar::is_identifier;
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
/// The scanner's model already has the effect of these, if they are under no condition.
const STEERING: [&str; 5] = ["BEGIN", "yy_push_state", "yy_pop_state", "yyless", "yymore"];
/// A statement with one of these may print, or skip something that prints.
const LOUD_WORDS: [&str; 8] = ["ECHO", "REJECT", "return", "goto", "break", "continue", "cout", "yyout"];

/// A part of what an action does.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Piece {
    Text(Vec<u8>),
    /// A value, with blanks before it up to a width, or after it if the width is negative.
    Value(MatchValue, isize),
    /// A statement that prints nothing, but may change what another prints.
    Silent(Vec<String>),
    /// A statement whose output cannot be known without running it.
    Unknown(Vec<String>),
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
pub(super) fn read(words: &[String], helpers: &Helpers) -> Vec<Piece> {
    let mut reader = StatementReader { helpers, pieces: Vec::new(), statements: 0 };
    reader.block(&helpers.expand(words.to_vec()), 0);
    let mut pieces = reader.pieces;
    pieces.truncate(
        pieces.iter().position(|it| matches!(it, Piece::Exit | Piece::Stop)).map_or(usize::MAX, |at| at + 1),
    );
    pieces
}

struct StatementReader<'a> {
    helpers: &'a Helpers,
    pieces: Vec<Piece>,
    statements: usize,
}

/// A statement ends with a `;` or a block, and goes on with its `else` or the `while` of its `do`.
fn statement_length(words: &[String]) -> usize {
    let mut at = 0;
    while let Some(word) = words.get(at) {
        at += closing(&words[at..]).unwrap_or(words.len()) + 1;
        let goes_on =
            words.get(at).is_some_and(|next| next == "else" || (next == "while" && words[0] == "do"));
        if (word == ";" || word == "{") && !goes_on {
            break;
        }
    }
    at.min(words.len())
}

impl StatementReader<'_> {
    fn block(&mut self, mut words: &[String], depth: usize) {
        while !words.is_empty() {
            let statement: &[String];
            (statement, words) = words.split_at(statement_length(words));
            self.statement(statement.strip_suffix(&[";".to_owned()]).unwrap_or(statement), depth);
        }
    }

    fn statement(&mut self, words: &[String], depth: usize) {
        self.statements += 1;
        let call =
            words.get(1..).and_then(arguments).filter(|(_, end)| end + 1 == words.len()).map(|it| it.0);
        match words {
            [] => {}
            _ if depth > MAX_DEPTH || self.statements > MAX_STATEMENTS => {
                self.pieces.push(Piece::Unknown(words.to_vec()));
            }
            [open, inside @ .., _] if open == "{" => self.block(inside, depth + 1),
            [first, rest @ ..] if first == "do" && words.concat().ends_with("}while(0)") => {
                self.block(&rest[..rest.len() - 4], depth + 1);
            }
            [name, ..]
                if let Some((function, arguments)) = self.helpers.functions.get(name).zip(call.as_ref()) =>
            {
                let body: Vec<String> = self.helpers.expand(function.applied(arguments));
                let before = self.pieces.len();
                self.block(&body, depth + 1);
                // In a function, `return 0` leaves only the function.
                if !body.contains(&"yyterminate".to_owned())
                    && let Some(at) = self.pieces[before..].iter().position(|it| *it == Piece::Stop)
                {
                    self.pieces.truncate(before + at);
                }
            }
            _ => {
                let known: Option<Vec<Piece>> = known_pieces(words, call.as_deref());
                let other = || {
                    if is_silent(words) {
                        Piece::Silent(words.to_vec())
                    } else {
                        Piece::Unknown(words.to_vec())
                    }
                };
                self.pieces.extend(known.unwrap_or_else(|| vec![other()]));
            }
        }
    }
}

/// `None` unless the statement is understood. `call` has its arguments, if it is one call.
fn known_pieces(words: &[String], call: Option<&[&[String]]>) -> Option<Vec<Piece>> {
    let is_stdout = |stream: &[String]| matches!(stream.concat().as_str(), "stdout" | "yyout");
    let whole = words.concat();
    Some(match (words[0].as_str(), call) {
        ("ECHO", None) if words.len() == 1 => vec![Piece::Value(MatchValue::Match, 0)],
        ("yyterminate", Some(_)) => vec![Piece::Stop],
        ("return", _) if matches!(whole.as_str(), "return" | "return0" | "return(0)") => vec![Piece::Stop],
        ("exit", Some(_)) => vec![Piece::Exit],
        _ if matches!(whole.as_str(), "yylex()" | "while(yylex())" | "while(yylex()!=0)") => {
            vec![Piece::Scan]
        }
        _ if whole == "returnyylex()" => vec![Piece::Scan, Piece::Stop],
        (name, _) if STEERING.contains(&name) => Vec::new(),
        ("fprintf", Some([stream, ..])) | ("fputs" | "fputc" | "putc", Some([_, stream]))
            if *stream == ["stderr"] =>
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
        _ => streamed(words)?,
    })
}

/// C++'s `cout << a << b`.
fn streamed(words: &[String]) -> Option<Vec<Piece>> {
    let parts: Vec<&[String]> = split(words, "<<");
    let name = |part: &[String]| part.concat().trim_start_matches("std::").to_owned();
    let piece = |part: &&[String]| match name(part).as_str() {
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
fn is_silent(words: &[String]) -> bool {
    let is_quiet = |at: usize| {
        let (word, next) = (words[at].as_str(), words.get(at + 1).map_or("", String::as_str));
        let before = |by: usize| at.checked_sub(by).map_or("", |at| words[at].as_str());
        // The match may be read, as a later argument or by a function that only reads.
        let may_write = word == "yytext"
            && !matches!(before(1), "," | "=" | "==")
            && !["strlen", "strcmp", "strdup", "atoi", "atol", "atof", "strtol", "strtod"]
                .contains(&before(2));
        // `name!` is a Rust macro, such as `println!`.
        let is_loud = if word == "!" { is_identifier(before(1)) } else { LOUD_WORDS.contains(&word) };
        let is_call = is_identifier(word) && next == "(";
        !may_write && !is_loud && !STEERING.contains(&word) && (!is_call || QUIET_CALLS.contains(&word))
    };
    // A lone name is a macro from another file.
    (words.len() > 1 || !is_identifier(&words[0])) && (0..words.len()).all(is_quiet)
}

/// The bytes of some string literals in a row, or of a macro's `#name`.
fn literal(words: &[String]) -> Option<Vec<u8>> {
    let mut bytes: Vec<u8> = Vec::new();
    let mut words = words.iter();
    while let Some(word) = words.next() {
        if word == "#" {
            bytes.extend(words.next()?.bytes());
            continue;
        }
        word.strip_prefix('"')?.strip_suffix('"')?;
        bytes.extend(c_literal(word));
    }
    (!bytes.contains(&0)).then_some(bytes)
}

/// What `printf` makes of `%s`, `%c` and `%d`, with or without a width.
fn formatted(mut format: &[u8], values: &[&[String]]) -> Option<Vec<Piece>> {
    let (mut pieces, mut values) = (Vec::new(), values.iter());
    while let Some(at) = memchr::memchr(b'%', format) {
        pieces.push(Piece::Text(format[..at].to_vec()));
        let rest = &format[at + 1..];
        let (width, rest) =
            rest.split_at(rest.iter().take_while(|it| matches!(it, b'-' | b'0'..=b'9')).count());
        let width: i16 = if width.is_empty() {
            0
        } else {
            str::from_utf8(width).ok().filter(|it| !it.starts_with('0'))?.parse().ok()?
        };
        let conversion: &u8;
        (conversion, format) =
            rest[rest.iter().take_while(|it| matches!(it, b'l' | b'z')).count()..].split_first()?;
        pieces.push(match conversion {
            b'%' => Piece::Text(b"%".to_vec()),
            _ if width.unsigned_abs() > MAX_WIDTH => return None,
            _ => converted(*conversion, values.next()?, width.into())?,
        });
    }
    pieces.push(Piece::Text(format.to_vec()));
    Some(pieces)
}

/// What one conversion of `printf`, such as the `s` of `%s`, makes of an argument.
fn converted(conversion: u8, words: &[String], width: isize) -> Option<Piece> {
    let whole = words.concat();
    let text: Vec<u8> = match (conversion, whole.trim_start_matches("(int)")) {
        (b's', "yytext" | "YYText()") => return Some(Piece::Value(MatchValue::Match, width)),
        (b'c', "yytext[0]" | "*yytext") => return Some(Piece::Value(MatchValue::FirstByte, width)),
        (b'd' | b'i' | b'u', "yyleng" | "strlen(yytext)") => {
            return Some(Piece::Value(MatchValue::Length, width));
        }
        (b'd' | b'i' | b'u', "yylineno") => return Some(Piece::Value(MatchValue::Line, width)),
        (b's', _) => literal(words)?,
        (b'c', character) if words.len() == 1 => {
            vec![c_character(character.strip_prefix('\'')?.as_bytes()).0]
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
    use crate::generator::actions::c_code::tokens;

    #[test]
    fn a_format_is_filled_in_as_far_as_it_is_known() {
        let pieces =
            read(&tokens(r#"{ n++; printf("%-3s%s" "\n", "a", yytext); log(n); }"#), &Helpers::default());
        let text = |text: &str| Piece::Text(text.into());
        let known = [text(""), text("a  "), text(""), Piece::Value(MatchValue::Match, 0), text("\n")];
        assert!(matches!(&pieces[..], [Piece::Silent(_), middle @ .., Piece::Unknown(_)] if middle == known));
    }
}
