//! Classes in square brackets.

use regex_syntax::hir::{ClassBytes, ClassBytesRange};

use super::{Parser, class};
use crate::generator::read::Read;

impl Parser<'_> {
    pub(super) fn class_expression(&mut self) -> Read<ClassBytes> {
        let mut set: ClassBytes = self.class()?;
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

    fn class(&mut self) -> Read<ClassBytes> {
        const UNCLOSED: &str = "this pattern has no closing `]`";
        if !self.eat(b"[") {
            return self.error("`{-}` and `{+}` stand between two classes in square brackets");
        }
        let is_negated: bool = self.eat(b"^");
        let mut set: ClassBytes = ClassBytes::empty();
        let mut is_first: bool = true;
        while std::mem::take(&mut is_first) || !self.eat(b"]") {
            if let Some(named) = self.named_class()? {
                set.union(&named);
                continue;
            }
            let low: u8 = self.character(UNCLOSED)?;
            let high: u8 =
                if self.peek(1) != b']' && self.eat(b"-") { self.character(UNCLOSED)? } else { low };
            if low > high {
                return self.error(format!(
                    "the range `{}-{}` runs backwards; for a minus sign, put it first or last",
                    low.escape_ascii(),
                    high.escape_ascii()
                ));
            }
            set.push(ClassBytesRange::new(low, high));
        }
        set = self.folded(set);
        if is_negated {
            set.negate();
        }
        Ok(set)
    }

    /// `[:alpha:]` or `[:^alpha:]`, if one comes next.
    fn named_class(&mut self) -> Read<Option<ClassBytes>> {
        let length: usize = (2..12)
            .take_while(|&ahead| {
                self.peek(ahead).is_ascii_alphabetic() || (ahead == 2 && self.peek(ahead) == b'^')
            })
            .count();
        if length == 0 || [self.peek(length + 2), self.peek(length + 3)] != *b":]" || !self.eat(b"[:") {
            return Ok(None);
        }
        let is_negated: bool = self.eat(b"^");
        let name: String = self.take_while(|byte| byte != b':');
        self.eat(b":]");
        let test: fn(&u8) -> bool = match name.to_lowercase().as_str() {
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
        Ok(Some(class((0..=255).filter(|byte| test(byte) != is_negated).map(|byte| (byte, byte)))))
    }
}
