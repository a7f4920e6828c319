//! The bytes of a pattern, with each `{NAME}` replaced by its definition.

use super::{Environment, PatternParser, is_blank};
use crate::generator::read::Read;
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

    pub(super) fn skip(&mut self, bytes: usize) {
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
        std::iter::from_fn(|| {
            (self.peek(0) != b'\n' && is_wanted(self.peek(0))).then(|| char::from(self.next()))
        })
        .collect()
    }

    /// A character beyond ASCII or a `\u{…}`, if one comes next and patterns match characters.
    pub(super) fn wide_character(&mut self) -> Read<Option<char>> {
        if !self.environment.is_unicode {
            return Ok(None);
        } else if self.eat(b"\\u{") {
            let digits: String = self.take_while(|byte| byte.is_ascii_hexdigit());
            let numbered = u32::from_str_radix(&digits, 16).ok().and_then(char::from_u32);
            let is_whole = self.eat(b"}") && numbered.is_some();
            return if is_whole {
                Ok(numbered)
            } else {
                self.error("a character's number is written as in `\\u{e9}`")
            };
        }
        let escape = usize::from(self.peek(0) == b'\\');
        let window = [0, 1, 2, 3].map(|ahead| self.peek(escape + ahead));
        let wide: Option<char> = String::from_utf8_lossy(&window).chars().next().filter(|it| !it.is_ascii());
        self.skip(wide.map_or(0, |it| escape + it.len_utf8()));
        Ok(wide)
    }

    /// If decoding changed the next character, puts back the bytes that the file has, as flex would
    /// match those.
    pub(super) fn restore_saved_bytes(&mut self) {
        let source = self.environment.source;
        if self.pushed.is_empty() && source.original(self.at).is_some() {
            let character = Span::new(self.at, source.text.ceil_char_boundary(self.at + 1));
            self.pushed.extend(source.saved_bytes(character).iter().rev());
            self.at = character.end();
        }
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
        self.pushed.extend(if is_bare { body } else { [b"(", &body[..], b")"].concat() }.iter().rev());
        Ok(())
    }
}
