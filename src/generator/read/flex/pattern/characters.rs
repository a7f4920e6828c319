//! The small parts of a pattern: its bytes with each `{NAME}` expanded, its characters, and its classes.
//!
//! Flex expands a definition as text. So at `{DIGIT}` the parser pushes `([0-9])` back onto its input,
//! and reads that before the rest of the file.

use std::borrow::Cow;

use regex_syntax::hir::{Class, ClassUnicode, HirKind, Literal};

use super::{Environment, PatternParser, class, is_blank};
use crate::generator::model::flex::is_seven_bit;
use crate::generator::read::Read;
use crate::source::escapes::c_character;
use crate::source::{Span, did_you_mean, quoted};

/// The most bytes that definitions may add to one pattern. It also stops one that refers to itself.
const MAX_EXPANSION: usize = 1 << 20;

impl PatternParser<'_> {
    /// The end of the file reads as the end of a line.
    pub(super) fn peek(&self, ahead: usize) -> u8 {
        match self.pushed.len().checked_sub(ahead + 1) {
            Some(at) => self.pushed[at],
            None => self.text.get(self.at + ahead - self.pushed.len()).copied().unwrap_or(b'\n'),
        }
    }

    fn has_more(&self) -> bool {
        self.at < self.text.len() || !self.pushed.is_empty()
    }

    pub(super) fn next(&mut self) -> u8 {
        let byte = self.peek(0);
        if self.pushed.pop().is_none() {
            self.at = self.text.len().min(self.at + 1);
        }
        byte
    }

    fn skip(&mut self, bytes: usize) {
        for _ in 0..bytes {
            self.next();
        }
    }

    pub(super) fn eat(&mut self, expected: &[u8]) -> bool {
        let matches = expected.iter().enumerate().all(|(ahead, &byte)| self.peek(ahead) == byte);
        if matches {
            self.skip(expected.len());
        }
        matches
    }

    pub(super) fn take_while(&mut self, is_wanted: impl Fn(u8) -> bool) -> String {
        let mut taken = String::new();
        while self.peek(0) != b'\n' && is_wanted(self.peek(0)) {
            taken.push(char::from(self.next()));
        }
        taken
    }

    fn skip_past(&mut self, end: &[u8]) {
        while !self.eat(end) && self.has_more() {
            self.next();
        }
    }

    /// Replaces each `{NAME}` that comes next by its definition in parentheses, and skips comments.
    pub(super) fn expand(&mut self) -> Read<()> {
        loop {
            if self.flags.skips_blanks && is_blank(self.peek(0)) && self.has_more() {
                self.next();
            } else if self.flags.skips_blanks && self.eat(b"/*") {
                self.skip_past(b"*/");
            } else if self.eat(b"(?#") {
                self.skip_past(b")");
            } else if self.peek(0) == b'{' && (self.peek(1).is_ascii_alphabetic() || self.peek(1) == b'_') {
                self.substitute()?;
            } else {
                return Ok(());
            }
        }
    }

    fn substitute(&mut self) -> Read<()> {
        self.next();
        let name: String = self.take_while(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte));
        if !self.eat(b"}") {
            return self.error(format!("{} has no closing `}}`", quoted(&format!("{{{name}"))));
        }
        let Environment { source, definitions, options, is_unicode, .. } = self.environment;
        let bytes =
            |&body: &Span| if is_unicode { body.of(&source.text).into() } else { source.saved_bytes(body) };
        let Some(body): Option<Vec<u8>> = definitions.get(name.as_str()).map(bytes) else {
            let advice: String = did_you_mean(&name, definitions.keys().copied())
                .map_or(String::new(), |advice| format!("; {advice}"));
            return self.error(format!("{} is not defined{advice}", quoted(&name)));
        };
        self.expanded += body.len() + 2;
        if self.expanded > MAX_EXPANSION {
            return self.error(format!(
                "the definition {} refers to itself, or grows past the limit of 1 MiB",
                quoted(&name)
            ));
        }
        // An anchor must stay at its end of the pattern.
        let is_anchored = body.starts_with(b"^") || body.ends_with(b"$");
        let ends_trailing = self.is_in_trailing && is_blank(self.peek(0)) && !self.flags.skips_blanks;
        let is_bare = is_anchored || ends_trailing || options.is_on("lex-compat");
        self.substituted.retain(|&(_, below)| below < self.pushed.len());
        self.substituted.push((definitions[name.as_str()], self.pushed.len()));
        self.pushed.extend(if is_bare { body } else { [b"(", &body[..], b")"].concat() }.iter().rev());
        Ok(())
    }

    /// One byte or character, which may be escaped. At the end of the line, the error is `unclosed`.
    pub(super) fn character(&mut self, unclosed: &str) -> Read<char> {
        if let Some(wide) = self.wide_character()? {
            return Ok(wide);
        }
        self.restore_saved_bytes();
        let window = [0, 1, 2, 3].map(|ahead| self.peek(ahead));
        if window[0] == b'\n' || window[..2] == *b"\\\n" {
            let written: Cow<'_, str> = String::from_utf8_lossy(&self.text[self.start..self.at]);
            let is_escaped = written.contains(r#""\""#) || written.contains(r"\]");
            let advice = if is_escaped {
                r"; a backslash before it escapes it, so for a backslash write `\\`"
            } else {
                ""
            };
            return self.error(format!("{unclosed}{advice}"));
        }
        let (byte, length) = c_character(&window);
        self.skip(length);
        let is_refused = || self.findings.iter().any(|finding| finding.category.is_refusal());
        if !byte.is_ascii() && is_seven_bit(self.environment.options) && !is_refused() {
            self.refuse("a byte beyond ASCII needs `%option 8bit` in this scanner");
        }
        Ok(char::from(byte))
    }

    /// A character beyond ASCII or a `\u{…}`, if one comes next and patterns match characters.
    fn wide_character(&mut self) -> Read<Option<char>> {
        if !self.environment.is_unicode {
            return Ok(None);
        } else if self.eat(b"\\u{") {
            let digits: String = self.take_while(|byte| byte.is_ascii_hexdigit());
            let numbered = u32::from_str_radix(&digits, 16).ok().and_then(char::from_u32);
            if !self.eat(b"}") || numbered.is_none() {
                return self.error("a character's number is written as in `\\u{e9}`");
            }
            return Ok(numbered);
        }
        let escape = usize::from(self.peek(0) == b'\\');
        let window = [0, 1, 2, 3].map(|ahead| self.peek(escape + ahead));
        let wide: Option<char> =
            String::from_utf8_lossy(&window).chars().next().filter(|first| !first.is_ascii());
        self.skip(wide.map_or(0, |wide| escape + wide.len_utf8()));
        Ok(wide)
    }

    /// If decoding changed the next character, puts back the bytes that the file has, as flex would
    /// match those.
    fn restore_saved_bytes(&mut self) {
        let source = self.environment.source;
        if self.pushed.is_empty() && source.original(self.at).is_some() {
            let character = Span::new(self.at, source.text.ceil_char_boundary(self.at + 1));
            self.pushed.extend(source.saved_bytes(character).iter().rev());
            self.at = character.end();
        }
    }

    /// Classes joined by `{-}` and `{+}`, as in `[a-z]{-}[aeiou]`.
    pub(super) fn class_expression(&mut self) -> Read<ClassUnicode> {
        let mut set: ClassUnicode = self.class()?;
        loop {
            if self.eat(b"{-}") {
                set.difference(&self.class()?);
            } else if self.eat(b"{+}") {
                set.union(&self.class()?);
            } else {
                return Ok(set);
            }
        }
    }

    /// `[…]` or `[^…]`. A `]` that comes first stands for itself.
    fn class(&mut self) -> Read<ClassUnicode> {
        if !self.eat(b"[") {
            return self.error("`{-}` and `{+}` stand between two classes in square brackets");
        }
        let is_negated = self.eat(b"^");
        let mut set = ClassUnicode::empty();
        let mut is_first = true;
        while is_first || !self.eat(b"]") {
            if !is_first && self.peek(0) == b'-' && !matches!(self.peek(1), b']' | b'\n') {
                self.refuse(
                    "this `-` has no character to begin its range; for a minus sign, put it first or last",
                );
            }
            is_first = false;
            if let Some(named) = self.named_class()? {
                set.union(&named);
            } else if let Some(property) = self.property()? {
                set.union(&property);
            } else {
                set.union(&self.range()?);
            }
        }
        Ok(if is_negated { self.negated(set) } else { set })
    }

    pub(super) fn negated(&self, set: ClassUnicode) -> ClassUnicode {
        let mut rest: ClassUnicode =
            class([('\0', if self.environment.is_unicode { char::MAX } else { '\u{ff}' })]);
        rest.difference(&set);
        rest
    }

    /// With the other case of each letter, if case is ignored. Of bytes, only those of ASCII have one.
    pub(super) fn folded(&self, mut set: ClassUnicode) -> ClassUnicode {
        if self.flags.ignores_case {
            let mut wide = set.clone();
            wide.difference(&class([('\0', '\x7f')]));
            if self.environment.is_unicode {
                wide.case_fold_simple();
            }
            let has = |letter: &char| set.iter().any(|range| (range.start()..=range.end()).contains(letter));
            let others = ('A'..='Z').chain('a'..='z').filter(has).map(other_case);
            wide.union(&class(others.map(|other| (other, other))));
            set.union(&wide);
        }
        set
    }

    /// `\p{L}` or `\P{Greek}`, if one comes next and patterns match characters.
    pub(super) fn property(&mut self) -> Read<Option<ClassUnicode>> {
        if !self.environment.is_unicode
            || !matches!([0, 1, 2].map(|ahead| self.peek(ahead)), [b'\\', b'p' | b'P', b'{'])
        {
            return Ok(None);
        }
        let written: String = self.take_while(|byte| byte != b'}') + "}";
        let set: Option<ClassUnicode> = match regex_syntax::parse(&written).map(|regex| regex.into_kind()) {
            Ok(HirKind::Class(Class::Unicode(set))) => Some(set),
            Ok(HirKind::Literal(Literal(only))) => {
                Some(class(String::from_utf8_lossy(&only).chars().map(|c| (c, c))))
            }
            _ => None,
        };
        if set.is_none() || !self.eat(b"}") {
            return self.error(format!("Unicode has no property {}", quoted(&written)));
        }
        Ok(set)
    }

    /// One character, or `a-z`.
    fn range(&mut self) -> Read<ClassUnicode> {
        const UNCLOSED: &str = "this pattern has no closing `]`";
        let low = self.character(UNCLOSED)?;
        let high: char = if self.peek(1) != b']' && self.eat(b"-") {
            if self.named_class()?.is_some() {
                return self.error("a range cannot end in a class; for a minus sign, put it first or last");
            }
            self.character(UNCLOSED)?
        } else {
            low
        };
        if low > high {
            let range: String = self.show_range(low, high);
            return self.error(format!(
                "the range `{range}` runs backwards; for a minus sign, put it first or last"
            ));
        }
        if self.environment.is_unicode {
            return Ok(self.folded(class([(low, high)])));
        }
        if self.flags.ignores_case && is_ambiguous_without_case(low, high) {
            let range: String = self.show_range(low, high);
            let message = format!("the range `{range}` is ambiguous where case is ignored");
            self.warn(&message, "write its letters as a range of their own, with both ends in one case");
        }
        // Flex adds the range between the other cases of its two ends, if both have one.
        let (other_low, other_high) = (other_case(low), other_case(high));
        let are_letters = low.is_ascii_alphabetic() && high.is_ascii_alphabetic();
        if self.flags.ignores_case && are_letters && other_low <= other_high {
            return Ok(class([(other_low, other_high), (low, high)]));
        }
        Ok(class([(low, high)]))
    }

    fn show_range(&self, low: char, high: char) -> String {
        let shown = |end: char| {
            if end.is_ascii() || self.environment.is_unicode {
                end.escape_debug().to_string()
            } else {
                (end as u8).escape_ascii().to_string()
            }
        };
        format!("{}-{}", shown(low), shown(high))
    }

    /// `[:alpha:]` or `[:^alpha:]`, if one comes next.
    fn named_class(&mut self) -> Read<Option<ClassUnicode>> {
        let length = (2..40)
            .take_while(|&ahead| {
                self.peek(ahead).is_ascii_alphabetic() || (ahead == 2 && self.peek(ahead) == b'^')
            })
            .count();
        if length == 0 || [self.peek(length + 2), self.peek(length + 3)] != *b":]" || !self.eat(b"[:") {
            return Ok(None);
        }
        let is_negated = self.eat(b"^");
        let name: String = self.take_while(|byte| byte != b':');
        self.eat(b":]");
        let test: fn(&u8) -> bool = match name.to_lowercase().as_str() {
            // When case is ignored, flex takes `[:^lower:]` and `[:^upper:]` for the empty set.
            "lower" | "upper" if self.flags.ignores_case && is_negated => {
                self.warn(&format!("`[:^{name}:]` is ambiguous where case is ignored"), "write `[:^alpha:]`");
                |_| true
            }
            "lower" | "upper" if self.flags.ignores_case => u8::is_ascii_alphabetic,
            "alnum" => u8::is_ascii_alphanumeric,
            "alpha" => u8::is_ascii_alphabetic,
            "blank" => |byte| b" \t".contains(byte),
            "cntrl" => u8::is_ascii_control,
            "digit" => u8::is_ascii_digit,
            "graph" => u8::is_ascii_graphic,
            "lower" => u8::is_ascii_lowercase,
            "print" => |byte| (b' '..=b'~').contains(byte),
            "punct" => u8::is_ascii_punctuation,
            "space" => |byte| b" \t\n\x0b\x0c\r".contains(byte),
            "upper" => u8::is_ascii_uppercase,
            "xdigit" => u8::is_ascii_hexdigit,
            _ => return self.error(format!("there is no class `[:{name}:]`")),
        };
        let set: ClassUnicode =
            class((0..=255).filter(test).map(|byte| (char::from(byte), char::from(byte))));
        Ok(Some(if is_negated { self.negated(set) } else { set }))
    }
}

/// Whether a range runs from a letter to something other than a letter of that case, as `@-C` does, or has
/// some letter in one case only.
fn is_ambiguous_without_case(low: char, high: char) -> bool {
    if low.is_ascii_alphabetic() || high.is_ascii_alphabetic() {
        let have_one_case = [low, high].iter().all(char::is_ascii_lowercase)
            || [low, high].iter().all(char::is_ascii_uppercase);
        return !have_one_case;
    }
    (low..=high).filter(char::is_ascii_alphabetic).any(|letter| !(low..=high).contains(&other_case(letter)))
}

/// Of an ASCII letter.
fn other_case(letter: char) -> char {
    char::from(letter as u8 ^ 0x20)
}
