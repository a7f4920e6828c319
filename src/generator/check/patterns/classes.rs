//! Classes that are written as if brackets could hold more than a set of characters.
//!
//! In `["+"|"-"]`, the quotes and the bar are members like any other. What gives such a mistake away is that the
//! class has a member twice, or has a sign between every two others. `[&|^]` and `['"]` have neither.

use super::pieces::{Piece, Remark, characters, is_word, shorthand};
use crate::source::list;

/// Operators that people put in brackets, though each is two characters in a row.
const OPERATORS: [&str; 10] = ["<=", ">=", "==", "!=", ":=", "&&", "||", "++", "<<", ">>"];

struct Class<'a> {
    piece: &'a Piece<'a>,
    /// `^`, or empty.
    negation: &'a str,
    /// What stands between that and the `]`.
    inside: &'a str,
    characters: Vec<&'a str>,
}

/// A character, or some in quotes.
struct Part<'a> {
    quote: Option<&'a str>,
    characters: &'a [&'a str],
}

pub fn mistake(piece: &Piece<'_>) -> Option<Remark> {
    let text: &str = piece.text.strip_prefix('[')?.strip_suffix(']')?;
    let (negation, inside) = text.split_at(usize::from(text.starts_with('^')));
    let class = Class { piece, negation, inside, characters: characters(inside) };
    class
        .name()
        .or_else(|| class.inner_brackets())
        .or_else(|| class.pattern_notation())
        .or_else(|| class.wrong_escapes())
        .or_else(|| class.word())
        .or_else(|| class.list())
        .or_else(|| class.stray_range())
        .or_else(|| class.characters.iter().find_map(|character| shorthand(character, true)))
}

fn is_space(character: &str) -> bool {
    matches!(character, " " | r"\t" | r"\n" | r"\r" | r"\f" | r"\v")
}

/// A letter, a digit, `_` or a `[:name:]`.
fn is_letter(character: &str) -> bool {
    is_word(character) || character.starts_with("[:")
}

fn has_range(characters: &[&str]) -> bool {
    characters.windows(3).any(|window| is_word(window[0]) && window[1] == "-" && is_word(window[2]))
}

/// The remark for texts of several characters in a class.
fn alternatives(words: &[String], is_negated: bool) -> Remark {
    let longest: &str = words.iter().rev().max_by_key(|word| word.len()).map_or("", String::as_str);
    let message = format!("a class matches one character, so `{longest}` is no word in brackets");
    if is_negated {
        return Remark::new(message, "to read on up to a word, use a start condition with a rule for it");
    }
    let strings: String = format!("\"{}\"", words.join("\"|\""));
    Remark::writing(message, if words.len() > 1 { format!("({strings})") } else { strings })
}

impl Class<'_> {
    fn is_negated(&self) -> bool {
        !self.negation.is_empty()
    }

    fn with(&self, inside: &str) -> String {
        format!("[{}{inside}]", self.negation)
    }

    /// A name that has its meaning only outside brackets, or only inside two pairs of them.
    fn name(&self) -> Option<Remark> {
        let inside: &str = self.inside;
        if let Some(name) = self.piece.braced_definition() {
            let message = format!("in brackets, `{{{name}}}` is just these characters");
            return Some(Remark::new(message, format!("write `({{{name}}}|[…])`")));
        }
        if inside.len() > 2 && !self.is_negated() && self.piece.definitions.contains(&inside) {
            let message = format!("`[{inside}]` is one of these letters, and not the definition");
            return Some(Remark::writing(message, format!("{{{inside}}}")));
        }
        if inside.contains("EOF") {
            let message = "in brackets, `EOF` is three letters, and not the end of the input";
            return Some(Remark::new(message, "leave it out: every match stops at the end of the input"));
        }
        let (name, rest) = inside.strip_prefix(':')?.split_once(':')?;
        if name.len() < 5 || !is_word(name) {
            return None;
        }
        let message = format!("`[:{name}:]` is a class of just these characters");
        Some(Remark::writing(message, self.with(&format!("[:{name}:]{rest}"))))
    }

    /// A `[` inside, whose `]` ends the class early, so that the last `]` is a character to match.
    fn inner_brackets(&self) -> Option<Remark> {
        let Piece { text, before, after, .. } = self.piece;
        let inner: usize = self.characters.iter().position(|&character| character == "[")?;
        let stray: usize = after.iter().position(|&later| later == "]")?;
        if self.inside == "[" || before.iter().any(|&earlier| matches!(earlier, r"\[" | "\"[\"" | "[[]")) {
            return None;
        }
        let whole: String = text[1..].to_owned() + &after[..stray].concat();
        let nesting = "brackets do not nest, so this must end in the character `]`";
        let remark = if let Some(name) =
            self.inside.strip_prefix("[:").filter(|name| inner == 0 && is_word(name))
        {
            Remark::new(format!("`[:{name}]` lacks its second colon"), format!("write `[:{name}:]` for it"))
        } else if inner + 1 == self.characters.len() {
            Remark::new("the first `]` ends a class, so this must end in another", r"write `\]` inside it")
        } else if self.inside.contains("&&[") || self.inside.contains("-[") {
            Remark::new(nesting, "to take characters out of a class, write as in `[a-z]{-}[aeiou]`")
        } else if !self.is_negated() && after[..stray].iter().any(|later| "|*+?".contains(later)) {
            Remark::writing(nesting, format!("({whole})"))
        } else {
            let mut members: Vec<&str> = characters(&whole);
            members.retain(|&member| member != "[" && member != "]");
            Remark::writing(nesting, format!("[{}]", members.concat()))
        };
        Some(Remark { further: stray + 1, ..remark })
    }

    /// A dot, a repetition or a range of numbers.
    fn pattern_notation(&self) -> Option<Remark> {
        let is_any_text = self.inside == "." && self.piece.next() == "*";
        if !self.is_negated() && (is_any_text || matches!(self.inside, r".\n" | r"\n." | r".|\n")) {
            let help = r"for any character but a newline, write `.`; for any at all, `(.|\n)`";
            return Some(Remark::new("in brackets, `.` is just a dot", help));
        }
        if let [ranges @ .., sign @ ("+" | "*")] = self.characters.as_slice()
            && !ranges.is_empty()
            && ranges.chunks(3).all(has_range)
            && !self.piece.is_repeated()
        {
            let message = format!("in brackets, `{sign}` repeats nothing, but is one more character");
            return Some(Remark::writing(message, self.with(&ranges.concat()) + sign));
        }
        // `[1-90]` and `[02-9]` are sets of digits.
        let (low, high) = self.inside.split_once('-')?;
        let [from, to]: [u32; 2] = [low.parse().ok()?, high.parse().ok()?];
        if to < 10 || from >= to || self.inside == "1-90" || !is_word(low) || (low.len() > 1 && from < 10) {
            return None;
        }
        let message = format!("a class matches one digit, so this is not the numbers {from} to {to}");
        Some(Remark::new(message, "match `[0-9]+`, and check the value in the action"))
    }

    /// `\\n` or `/n` for `\n`. After a backslash, as in `\\[\\nt]`, such letters are meant.
    fn wrong_escapes(&self) -> Option<Remark> {
        if matches!(self.piece.previous(), r"\\" | r#""\\""#) {
            return None;
        }
        let mut rest: &[&str] = &self.characters;
        let (mut mended, mut first): (String, Option<[&str; 2]>) = (String::new(), None);
        while !rest.is_empty() {
            let length: usize = match *rest {
                [sign @ (r"\\" | "/"), letter @ ("n" | "t" | "r"), ..] if rest.get(2) != Some(&"-") => {
                    first.get_or_insert([sign, letter]);
                    mended += &format!("\\{letter}");
                    rest = &rest[2..];
                    continue;
                }
                [_, "-", _, ..] => 3,
                [other, ..] if is_word(other) && other != "_" => return None,
                _ => 1,
            };
            mended += &rest[..length].concat();
            rest = &rest[length..];
        }
        let [sign, letter] = first?;
        let name: &str = if sign == "/" { "slash" } else { "backslash" };
        let effect: &str = if self.is_negated() { "shuts out" } else { "matches" };
        let message = format!("`{sign}{letter}` {effect} a {name} and the letter {letter}");
        Some(Remark::writing(message, self.with(&mended)))
    }

    /// `[while]`, `[<=]` or `[<=|>=]`.
    fn word(&self) -> Option<Remark> {
        let (inside, token): (&str, Option<&str>) = (self.inside, self.piece.token());
        let branches: Vec<String> = inside.split('|').map(str::to_owned).collect();
        if branches.len() > 1 && branches.iter().all(|branch| OPERATORS.contains(&branch.as_str())) {
            return Some(alternatives(&branches, self.is_negated()));
        }
        let is_operator = OPERATORS.contains(&inside) && self.piece.is_whole_pattern() && token.is_some();
        let is_letters = inside.len() > 1 && inside.bytes().all(|byte| byte.is_ascii_alphabetic());
        let repeats_letter = || inside.char_indices().any(|(at, letter)| inside[..at].contains(letter));
        let is_named = token.is_some_and(|name| name.eq_ignore_ascii_case(inside));
        if is_operator || (is_letters && (is_named || repeats_letter())) {
            return Some(alternatives(&[inside.to_owned()], self.is_negated()));
        }
        None
    }

    fn parts(&self) -> Vec<Part<'_>> {
        let mut parts: Vec<Part<'_>> = Vec::new();
        let mut rest: &[&str] = &self.characters;
        while let [first, others @ ..] = rest {
            // In a long list of signs, a quote may stand twice by accident.
            let is_text = |&length: &usize| {
                let is_all = length + 2 == self.characters.len();
                length > 0 && (length <= 2 || is_all || others[..length].iter().all(|other| is_word(other)))
            };
            if matches!(*first, "\"" | "'")
                && let Some(length) = others.iter().position(|other| other == first).filter(is_text)
            {
                parts.push(Part { quote: Some(first), characters: &others[..length] });
                rest = &others[length + 1..];
            } else {
                parts.push(Part { quote: None, characters: &rest[..1] });
                rest = others;
            }
        }
        parts
    }

    /// Whether `sign` stands between the other members, and is not meant as one of them.
    fn separates(&self, parts: &[Part<'_>], sign: &str) -> bool {
        let places: Vec<usize> = (0..parts.len()).filter(|&at| parts[at].is(sign)).collect();
        if places.is_empty() || places[0] == 0 || places.contains(&(parts.len() - 1)) {
            return false;
        }
        let is_alone = |piece: &&str| piece.starts_with('[') || "()*+?|".contains(piece);
        let is_bare = self.piece.before.iter().chain(self.piece.after).all(is_alone);
        let is_between_quotes = |&at: &usize| parts[at - 1].quote.is_some() && parts[at + 1].quote.is_some();
        let is_between_like = |&at: &usize| {
            let right: usize = if parts[at + 1].is(" ") && at + 2 < parts.len() { at + 2 } else { at + 1 };
            match [parts[at - 1].characters[0], parts[right].characters[0]] {
                ["+", "-"] | ["-", "+"] | ["*", "/"] | [".", ","] | ["\"", "'"] => parts.len() == 3,
                [left, right] if is_space(left) && is_space(right) => sign == "|" && !self.is_negated(),
                [left, right] => is_letter(left) && is_letter(right),
            }
        };
        let firsts = parts.iter().map(|part| part.characters[0]);
        let signs =
            firsts.filter(|&first| first == sign || !(is_letter(first) || is_space(first) || first == "-"));
        let is_short_list = places.iter().all(is_between_like) && signs.count() <= places.len() + 2;
        match sign {
            _ if places.iter().all(is_between_quotes) => true,
            "|" if self.inside.starts_with('(')
                && self.inside.ends_with(')')
                && parts.len() + 2 <= self.characters.len() =>
            {
                true
            }
            "^" => self.is_negated() && places.len() == parts.len() / 2,
            // Between quotes, a blank is part of the text to match.
            " " => is_short_list && is_bare && !self.is_negated(),
            _ => is_short_list || places.len() > 1,
        }
    }

    /// Members in quotes or parentheses, or with signs between them.
    fn list(&self) -> Option<Remark> {
        let mut parts: Vec<Part<'_>> = self.parts();
        let is_grouped = parts.len() > 2 && parts[0].is("(") && parts[parts.len() - 1].is(")");
        let has_quotes = parts.iter().any(|part| part.quote.is_some());
        let mut strays: Vec<&str> = Vec::new();
        let has_only_escapes = self.characters.iter().filter(|member| !member.starts_with('\\')).count() == 2;
        let has_pattern = has_quotes || has_range(&self.characters) || self.inside.contains('|');
        if is_grouped && (has_pattern || (has_only_escapes && self.is_negated())) {
            parts.retain(|part| !part.is("(") && !part.is(")"));
            strays.extend(["(", ")"]);
        }
        let separator: Option<&str> =
            ["|", ",", " ", "^"].into_iter().find(|sign| self.separates(&parts, sign));
        strays.extend(separator);
        strays.extend(
            ["\"", "'"].into_iter().filter(|&quote| parts.iter().any(|part| part.quote == Some(quote))),
        );

        // The members without all that. With no separator, each part is an item of the list.
        let items: Vec<&[Part<'_>]> = match separator {
            Some(sign) => parts.split(|part| part.is(sign)).collect(),
            None => parts.chunks(1).collect(),
        };
        let (mut members, mut words, mut has_word): (String, Vec<String>, bool) = Default::default();
        for item in &items {
            let kept = item.iter().filter(|part| item.len() == 1 || !part.is(" "));
            let characters: Vec<&str> = kept.flat_map(|part| part.characters).copied().collect();
            let text: String = characters.concat();
            let is_apart = separator.is_some() || item.iter().any(|part| part.quote.is_some());
            members += if is_apart && (text == "-" || text == "^") { "\\" } else { "" };
            members += &text;
            let is_set = has_range(&characters) || text.contains(['\\', '[']);
            has_word |= characters.len() > 1 && !is_set && (items.len() > 1 || self.is_negated());
            words.push(text);
        }
        if has_word {
            return Some(alternatives(&words, self.is_negated()));
        }

        // `\"[^"\n"]*\"` shuts out the quote, as it should.
        let is_delimiter = |quote: &str| self.piece.previous().trim_start_matches('\\') == quote;
        let effect: &str = if self.is_negated() { "shut out" } else { "match" };
        let message = match strays[..] {
            [] => return None,
            [quote] if self.is_negated() && is_delimiter(quote) => return None,
            [" "] => format!("in brackets, a blank separates nothing, but is one more character to {effect}"),
            [sign] if separator.is_some() => {
                format!("in brackets, `{sign}` separates nothing, but is one more character to {effect}")
            }
            [quote] => {
                format!("in brackets, `{quote}` quotes nothing, but is one more character to {effect}")
            }
            _ => {
                let names: Vec<String> = strays.iter().map(|sign| format!("`{sign}`")).collect();
                format!("in brackets, {} are just more characters to {effect}", list(&names, "and"))
            }
        };
        Some(Remark::writing(message, self.with(&members)))
    }

    /// The `+-/` of `[*+-/]`, or `A-z`. Those who mean a range of signs write several, or go to an end of a
    /// run of signs in ASCII.
    fn stray_range(&self) -> Option<Remark> {
        let mut odd: Vec<[u8; 2]> = Vec::new();
        let mut rest: &[&str] = &self.characters;
        while !rest.is_empty() {
            let [low, "-", high, ..] = *rest else {
                rest = &rest[1..];
                continue;
            };
            if let ([low], [high]) = (low.as_bytes(), high.as_bytes()) {
                let kinds = [u8::is_ascii_digit, u8::is_ascii_lowercase, u8::is_ascii_uppercase];
                if !kinds.iter().any(|is_kind| is_kind(low) && is_kind(high)) {
                    odd.push([*low, *high]);
                }
            }
            rest = &rest[3..];
        }
        let [[low, high]] = odd[..] else { return None };
        let is_meant = b" !#:{".contains(&low) || b"~`".contains(&high);
        // A range such as `,-.` has only the characters that are written.
        if is_meant || (b",-".contains(&low) && b"-.".contains(&high)) {
            return None;
        }
        let range = format!("{}-{}", char::from(low), char::from(high));
        let help: &str = if low.is_ascii_alphanumeric() && high.is_ascii_alphanumeric() {
            "give capitals, small letters and digits a range each, as in `A-Za-z`"
        } else {
            "put the `-` first or last in the brackets"
        };
        Some(Remark::new(format!("`{range}` is a range, with every character between the two"), help))
    }
}

impl Part<'_> {
    /// Whether it is this character, with no quotes.
    fn is(&self, character: &str) -> bool {
        self.quote.is_none() && self.characters == [character]
    }
}
