//! Classes in square brackets.

use regex_syntax::hir::{Class, ClassUnicode, HirKind};

use super::{PatternParser, class};
use crate::generator::read::Read;
use crate::source::quoted;

impl PatternParser<'_> {
    /// Classes joined by `{-}` and `{+}`.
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

    fn class(&mut self) -> Read<ClassUnicode> {
        if !self.eat(b"[") {
            return self.error("`{-}` and `{+}` stand between two classes in square brackets");
        }
        let is_negated = self.eat(b"^");
        let mut set = ClassUnicode::empty();
        let mut is_first = true;
        while is_first || !self.eat(b"]") {
            if !std::mem::take(&mut is_first) && self.peek(0) == b'-' && !matches!(self.peek(1), b']' | b'\n')
            {
                self.refuse(
                    "this `-` has no character to begin its range; for a minus sign, put it first or last",
                );
            }
            match self.named_class()?.map_or_else(|| self.property(), |named| Ok(Some(named)))? {
                Some(named) => set.union(&named),
                None => set.union(&self.range()?),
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
            let has = |letter: &char| set.iter().any(|it| (it.start()..=it.end()).contains(letter));
            let others =
                ('A'..='Z').chain('a'..='z').filter(has).map(|letter| char::from(letter as u8 ^ 0x20));
            wide.union(&class(others.map(|other| (other, other))));
            set.union(&wide);
        }
        set
    }

    /// `\p{L}` or `\P{Greek}`, if one comes next and patterns match characters.
    pub(super) fn property(&mut self) -> Read<Option<ClassUnicode>> {
        if !self.environment.is_unicode
            || !matches!([0, 1, 2].map(|it| self.peek(it)), [b'\\', b'p' | b'P', b'{'])
        {
            return Ok(None);
        }
        let written: String = self.take_while(|byte| byte != b'}') + "}";
        match regex_syntax::parse(&written).map(|it| it.into_kind()) {
            Ok(HirKind::Class(Class::Unicode(set))) if self.eat(b"}") => Ok(Some(set)),
            Ok(HirKind::Literal(only)) if self.eat(b"}") => {
                Ok(Some(class(String::from_utf8_lossy(&only.0).chars().map(|it| (it, it)))))
            }
            _ => self.error(format!("Unicode has no property {}", quoted(&written))),
        }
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
            let shown = |end: char| {
                if end.is_ascii() || self.environment.is_unicode {
                    end.escape_debug().to_string()
                } else {
                    (end as u8).escape_ascii().to_string()
                }
            };
            let range = format!("{}-{}", shown(low), shown(high));
            return self.error(format!(
                "the range `{range}` runs backwards; for a minus sign, put it first or last"
            ));
        }
        if self.environment.is_unicode {
            return Ok(self.folded(class([(low, high)])));
        }
        // Flex adds the range between the other cases of its two ends, if both have one.
        let other_case = |it: char| {
            (self.flags.ignores_case && it.is_ascii_alphabetic()).then_some(char::from(it as u8 ^ 0x20))
        };
        let other_range = other_case(low).zip(other_case(high)).filter(|(low, high)| low <= high);
        Ok(class(other_range.into_iter().chain([(low, high)])))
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
        let set: ClassUnicode =
            class((0..=255).filter(test).map(|byte| (char::from(byte), char::from(byte))));
        Ok(Some(if is_negated { self.negated(set) } else { set }))
    }
}
