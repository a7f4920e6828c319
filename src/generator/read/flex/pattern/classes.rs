//! Classes in square brackets.

use regex_syntax::hir::ClassBytes;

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
        if !self.eat(b"[") {
            return self.error("`{-}` and `{+}` stand between two classes in square brackets");
        }
        let is_negated: bool = self.eat(b"^");
        let mut set: ClassBytes = ClassBytes::empty();
        let mut is_first: bool = true;
        while is_first || !self.eat(b"]") {
            if !std::mem::take(&mut is_first) && self.peek(0) == b'-' && !matches!(self.peek(1), b']' | b'\n')
            {
                self.refuse(
                    "this `-` has no character to begin its range; for a minus sign, put it first or last",
                );
            }
            match self.named_class()? {
                Some(named) => set.union(&named),
                None => set.union(&self.range()?),
            }
        }
        if is_negated {
            set.negate();
        }
        Ok(set)
    }

    /// One character, or `a-z`.
    fn range(&mut self) -> Read<ClassBytes> {
        const UNCLOSED: &str = "this pattern has no closing `]`";
        let low: u8 = self.character(UNCLOSED)?;
        let high: u8 = if self.peek(1) != b']' && self.eat(b"-") {
            if self.named_class()?.is_some() {
                return self.error("a range cannot end in a class; for a minus sign, put it first or last");
            }
            self.character(UNCLOSED)?
        } else {
            low
        };
        if low > high {
            let range: String = format!("{}-{}", low.escape_ascii(), high.escape_ascii());
            return self.error(format!(
                "the range `{range}` runs backwards; for a minus sign, put it first or last"
            ));
        }
        // Flex adds the range between the other cases of its two ends, if both have one.
        let other_case =
            |byte: u8| (self.flags.ignores_case && byte.is_ascii_alphabetic()).then_some(byte ^ 0x20);
        Ok(class(
            other_case(low)
                .zip(other_case(high))
                .filter(|(low, high)| low <= high)
                .into_iter()
                .chain([(low, high)]),
        ))
    }

    /// `[:alpha:]` or `[:^alpha:]`, if one comes next.
    fn named_class(&mut self) -> Read<Option<ClassBytes>> {
        let length: usize = (2..40)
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
            // Flex takes these for nothing at all.
            "lower" | "upper" if self.flags.ignores_case && is_negated => |_| true,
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
        Ok(Some(class((0..=255).filter(|byte| test(byte) != is_negated).map(|byte| (byte, byte)))))
    }
}
