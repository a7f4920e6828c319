//! The bytes of a pattern, with each `{NAME}` replaced by its definition.

use super::{Parser, is_blank};
use crate::generator::read::Read;
use crate::source::{did_you_mean, quoted};

const MAX_EXPANSION: usize = 1 << 20;

impl Parser<'_> {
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
        let byte: u8 = self.peek(0);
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
        let matches: bool = expected.iter().enumerate().all(|(ahead, &byte)| self.peek(ahead) == byte);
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
        let Some(&body) = self.definitions.get(name.as_str()) else {
            let advice: String = did_you_mean(&name, self.definitions.keys().copied())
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
        let is_bare: bool = body.starts_with('^') || body.ends_with('$');
        self.pushed.extend(if is_bare { body.to_owned() } else { format!("({body})") }.bytes().rev());
        Ok(())
    }
}
