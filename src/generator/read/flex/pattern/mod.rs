//! Flex's patterns, which are regular expressions over bytes, or with Rust actions over characters.
//!
//! The parser works by recursive descent, with a function for each line of this grammar:
//!
//! ```text
//! pattern      "^"? alternation ("/" alternation)? "$"?
//! alternation  series ("|" series)*
//! series       (atom | "*" | "+" | "?" | "{" counts "}")+
//! atom         "(" group ")" | string | class_expression | "." | character
//! ```
//!
//! A set is a `ClassUnicode`, in which a byte stands as the character with its number.

mod characters;
#[cfg(programs)]
pub mod written;

use regex_syntax::hir::{
    Class, ClassBytes, ClassBytesRange, ClassUnicode, ClassUnicodeRange, Hir, Repetition,
};
use rustc_hash::FxHashMap;

use crate::generator::model::finding::{Category, Finding};
use crate::generator::model::scanner::{Split, Trailing};
use crate::generator::model::settings::Settings;
use crate::generator::read::Read;
use crate::source::{Diagnostic, Source, Span};

/// Of groups and repetitions together, so that a pattern cannot exhaust the stack.
const MAX_NESTING: usize = 250;
const BLANK_IN_DEFINITION: &str = "this definition has a blank, which ends the pattern";

/// What a pattern's meaning depends on.
#[derive(Clone, Copy)]
pub struct Environment<'a> {
    pub source: &'a Source,
    pub definitions: &'a FxHashMap<&'a str, Span>,
    pub options: &'a Settings,
    /// Whether the rule before has the action `|`.
    pub follows_bar: bool,
    /// Whether patterns match characters, and not bytes.
    pub is_unicode: bool,
}

/// What `(?i:`, `(?s:` and `(?x:` turn on.
#[derive(Clone, Copy, Default)]
struct Flags {
    ignores_case: bool,
    dot_matches_newline: bool,
    skips_blanks: bool,
}

pub struct ParsedPattern {
    pub regex: Hir,
    pub trailing: Option<Trailing>,
    pub needs_line_start: bool,
    /// The offset after it.
    pub end: usize,
    pub findings: Vec<Finding>,
}

struct PatternParser<'a> {
    environment: Environment<'a>,
    text: &'a [u8],
    start: usize,
    at: usize,
    /// The text of definitions, to be read before the rest of the file. Its first byte is last.
    pushed: Vec<u8>,
    /// The definitions that have been put in, each with the length of `pushed` before it.
    substituted: Vec<(Span, usize)>,
    /// The bytes that definitions have added so far.
    expanded: usize,
    flags: Flags,
    /// The number of open groups.
    depth: usize,
    /// Whether the part being read has a `|` or a repetition. Flex then takes its length to vary.
    varies: bool,
    is_in_trailing: bool,
    findings: Vec<Finding>,
}

/// Reads the pattern that starts at an offset of the file.
pub fn parse(environment: Environment<'_>, start: usize) -> Read<ParsedPattern> {
    let mut parser = PatternParser::new(environment, start);
    parser.expand()?;
    let needs_line_start = parser.eat(b"^");
    let regex: Hir = parser.alternation()?;
    let trailing: Option<Trailing> = parser.trailing(&regex)?;
    if parser.peek(0) == b'/' {
        return parser
            .error("a pattern has at most one trailing context; for the character, write `\\/` or \"/\"");
    }
    if parser.peek(0) == b')' {
        return parser.error("this `)` closes nothing; for the character, write `\\)` or \")\"");
    }
    if !parser.pushed.is_empty() {
        return parser.error_in_definition(BLANK_IN_DEFINITION);
    }
    Ok(ParsedPattern { regex, trailing, needs_line_start, end: parser.at, findings: parser.findings })
}

fn class(ranges: impl IntoIterator<Item = (char, char)>) -> ClassUnicode {
    ClassUnicode::new(ranges.into_iter().map(|(low, high)| ClassUnicodeRange::new(low, high)))
}

fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n')
}

impl<'a> PatternParser<'a> {
    fn new(environment: Environment<'a>, start: usize) -> PatternParser<'a> {
        let text = environment.source.text.as_bytes();
        let flags = Flags { ignores_case: environment.options.is_on("caseless"), ..Flags::default() };

        PatternParser {
            environment,
            text,
            start,
            at: start,
            pushed: Vec::new(),
            substituted: Vec::new(),
            expanded: 0,
            flags,
            depth: 0,
            varies: false,
            is_in_trailing: false,
            findings: Vec::new(),
        }
    }

    /// What has been read of the pattern.
    fn span(&self) -> Span {
        Span::new(self.start, self.at.max(self.start + 1))
    }

    fn error<T>(&self, message: impl Into<String>) -> Read<T> {
        let error = Diagnostic::error(self.span(), message);
        if let [b'\'', sign, b'\'', ..] = self.text[self.start..]
            && sign.is_ascii_punctuation()
        {
            return Err(
                error.help(format!("single quotes are no quotes to flex: write `\"{}\"`", char::from(sign)))
            );
        }
        Err(error)
    }

    /// An error in the innermost definition that is being read.
    fn error_in_definition<T>(&self, message: &str) -> Read<T> {
        let open = self.substituted.iter().rfind(|&&(_, below)| below < self.pushed.len());
        let Some(&(body, _)) = open else { return self.error(message) };
        let help =
            "delete each blank and comment after the start of its pattern; to match a blank, write `\" \"`";
        Err(Diagnostic::error(body, message).related(self.span(), "it is used here").help(help))
    }

    /// Records what flex refuses, though its meaning is clear.
    fn refuse(&mut self, message: &str) {
        self.findings.push(Category::Refusal.of(Diagnostic::error(self.span(), message)));
    }

    /// Records what flex warns of too, once for a pattern.
    fn warn(&mut self, message: &str, help: &str) {
        if self.findings.iter().all(|finding| finding.diagnostic.message != message) {
            self.findings.push(Category::Other.of(Diagnostic::warning(self.span(), message).help(help)));
        }
    }

    /// The `/s` or `$` after the `head` of a pattern, if one comes. The scanner matches both parts, and
    /// must then find where the head ends. That is easy if either part has a fixed length, as in `ab/c+`.
    fn trailing(&mut self, head: &Hir) -> Read<Option<Trailing>> {
        let head_varies = std::mem::take(&mut self.varies);
        self.is_in_trailing = self.eat(b"/");
        let mut parts: Vec<Hir> = if self.is_in_trailing { vec![self.alternation()?] } else { Vec::new() };
        if self.eat(b"$") {
            if self.is_in_trailing {
                self.refuse("`$` is trailing context too, and a pattern has only one; write `\\n` for it");
            }
            parts.push(Hir::literal(*b"\n"));
        }
        if parts.is_empty() {
            return Ok(None);
        }
        let regex = Hir::concat(parts);
        let length = |part: &Hir| part.properties().minimum_len().unwrap_or(0);
        let varies = |part: &Hir| part.properties().maximum_len() != Some(length(part));
        // In UTF-8, even one character varies in length. After a `|` action, flex uses no fixed length.
        let Environment { is_unicode, follows_bar, .. } = self.environment;
        if follows_bar && !is_unicode && !(head_varies && self.varies) {
            let message = "the action `|` before this rule makes its trailing context vary, which is slower";
            self.warn(message, "put this rule first, or give the one before it an action of its own");
        }
        let head_varies = if is_unicode { varies(head) } else { head_varies || follows_bar };
        let tail_varies = if is_unicode { varies(&regex) } else { self.varies || follows_bar };
        let split = if !head_varies {
            Split::FixedHead(length(head))
        } else if !tail_varies {
            Split::FixedTail(length(&regex))
        } else {
            Split::LongestHead
        };
        Ok(Some(Trailing { regex, split }))
    }

    /// With the options for POSIX and lex, `ab{2}` is `abab`.
    fn counts_repeat_series(&self) -> bool {
        ["posix-compat", "lex-compat"].iter().any(|name| self.environment.options.is_on(name))
    }

    fn alternation(&mut self) -> Read<Hir> {
        let mut alternatives: Vec<Hir> = vec![self.series()?];
        while self.eat(b"|") {
            self.varies = true;
            alternatives.push(self.series()?);
        }
        Ok(Hir::alternation(alternatives))
    }

    /// A concatenation, with the repetitions in it.
    fn series(&mut self) -> Read<Hir> {
        let mut items: Vec<Hir> = Vec::new();
        let mut repeats = 0;
        loop {
            self.expand()?;
            let next: u8 = self.peek(0);
            if is_blank(next) || b"|)/".contains(&next) || (next == b'$' && is_blank(self.peek(1))) {
                break;
            }
            if repeats + self.depth >= MAX_NESTING {
                return self.error(
                    "this pattern is nested deeper than the limit of 250; does a definition refer to itself?",
                );
            }
            if b"*+?{".contains(&next) {
                repeats += 1;
                self.repeat(&mut items)?;
            } else {
                repeats = if self.counts_repeat_series() { repeats } else { 0 };
                items.push(self.atom()?);
            }
        }
        if items.is_empty() && is_blank(self.peek(0)) && !self.pushed.is_empty() {
            return self.error_in_definition(BLANK_IN_DEFINITION);
        }
        if items.is_empty() {
            return self.error(
                "this pattern, or a part of it, is empty; put a character that has a meaning in quotes",
            );
        }
        Ok(Hir::concat(items))
    }

    fn repeat(&mut self, items: &mut Vec<Hir>) -> Read<()> {
        self.varies = true;
        let sign: u8 = self.next();
        let (min, max): (u32, Option<u32>) = match sign {
            b'*' => (0, None),
            b'+' => (1, None),
            b'?' => (0, Some(1)),
            _ => self.counts()?,
        };
        if items.is_empty() {
            return self.error(format!(
                "`{0}` has nothing to repeat; for the character, write `\\{0}` or \"{0}\"",
                char::from(sign)
            ));
        }
        let first = if sign == b'{' && self.counts_repeat_series() { 0 } else { items.len() - 1 };
        let sub = Box::new(Hir::concat(items.split_off(first)));
        items.push(Hir::repetition(Repetition { min, max, greedy: true, sub }));
        Ok(())
    }

    /// The least and the most of `{n}`, `{n,}` or `{n,m}`, after the `{`.
    fn counts(&mut self) -> Read<(u32, Option<u32>)> {
        let written: String = self.take_while(|byte| byte.is_ascii_digit() || byte == b',');
        let (min, max) = written.split_once(',').unwrap_or((&written, &written));
        match (self.eat(b"}"), min.parse::<u32>(), max.parse::<u32>()) {
            (true, Ok(min), Ok(max)) if min <= max && max > 0 => Ok((min, Some(max))),
            (true, Ok(min), _) if max.is_empty() => {
                if min == 0 {
                    self.refuse("flex has no `{0,}`; write `*`");
                }
                Ok((min, None))
            }
            _ => self.error(
                "a count is `{n}`, `{n,}` or `{n,m}`, with n at most m; for the character, \
                write `\\{` or \"{\"",
            ),
        }
    }

    /// Where patterns match bytes, `\p{L}` would be a `p` and the definition `L`.
    fn refuse_unicode_escape(&self) -> Read<()> {
        let [b'\\', b'p' | b'P' | b'u' | b'x', b'{'] = [0, 1, 2].map(|ahead| self.peek(ahead)) else {
            return Ok(());
        };
        let name: String =
            (3..40).map(|ahead| char::from(self.peek(ahead))).take_while(|&c| c != '}').collect();
        let Environment { is_unicode, definitions, options, .. } = self.environment;
        if is_unicode
            || !name.starts_with(|c: char| c.is_ascii_alphabetic())
            || definitions.contains_key(name.as_str())
        {
            return Ok(());
        }
        let subject = if options.is_on("bytes") { "with `%option bytes`, a pattern" } else { "flex" };
        self.error(format!(
            "{subject} knows nothing of Unicode, and matches bytes; write each character in quotes, \
            or `[\\x80-\\xff]` for any byte beyond ASCII"
        ))
    }

    fn atom(&mut self) -> Read<Hir> {
        self.refuse_unicode_escape()?;
        if self.eat(b"(") {
            return self.group();
        }
        if self.peek(0) == b'}' {
            self.refuse("this `}` closes nothing; for the character, write `\\}` or \"}\"");
        } else if self.eat(b"<<EOF>>") {
            return self.error("`<<EOF>>` is a pattern of its own, and cannot be a part of another");
        } else if self.peek(0) == b'\\' && self.peek(1) == b'\n' {
            return Ok(Hir::literal([self.next()]));
        }
        if self.eat(b"\"") {
            let mut items: Vec<Hir> = Vec::new();
            while !self.eat(b"\"") {
                let character = self.character("this pattern has no closing `\"`")?;
                items.push(self.regex_of(self.folded(class([(character, character)]))));
            }
            return Ok(Hir::concat(items));
        }
        let set: ClassUnicode = if self.peek(0) == b'[' {
            self.class_expression()?
        } else if let Some(property) = self.property()? {
            property
        } else if self.eat(b".") {
            let left_out = if self.flags.dot_matches_newline { class([]) } else { class([('\n', '\n')]) };
            self.negated(left_out)
        } else {
            let character = self.character("this pattern is cut short")?;
            self.folded(class([(character, character)]))
        };
        Ok(self.regex_of(set))
    }

    fn regex_of(&self, set: ClassUnicode) -> Hir {
        if self.environment.is_unicode {
            return Hir::class(Class::Unicode(set));
        }
        let bytes = set.iter().map(|range| ClassBytesRange::new(range.start() as u8, range.end() as u8));
        Hir::class(Class::Bytes(ClassBytes::new(bytes)))
    }

    /// Sets the flags of a group that begins like `(?i:`, after its `(`.
    fn options(&mut self) -> Read<()> {
        if self.eat(b"?") {
            let letters = self.take_while(|byte| b"isxISX-".contains(&byte)).to_lowercase();
            let (on, off) = letters.split_once('-').unwrap_or((&letters, ""));
            let Flags { ignores_case, dot_matches_newline, skips_blanks } = &mut self.flags;
            for (letter, flag) in [('i', ignores_case), ('s', dot_matches_newline), ('x', skips_blanks)] {
                *flag = (*flag || on.contains(letter)) && !off.contains(letter);
            }
            if off.contains('-') || !self.eat(b":") {
                return self.error(
                    "after `(?` come the options i, s and x, and a colon; flex has no look-ahead groups",
                );
            }
        }
        Ok(())
    }

    /// What follows a `(`.
    fn group(&mut self) -> Read<Hir> {
        let outer = self.flags;
        self.options()?;
        self.depth += 1;
        let inner: Hir = self.alternation()?;
        self.depth -= 1;
        self.flags = outer;
        if self.eat(b")") {
            return Ok(inner);
        }
        self.error(if self.peek(0) == b'/' {
            "`/` begins a trailing context, \
            which cannot stand in parentheses or a definition; for the character, write `\\/`"
        } else if !self.pushed.is_empty() {
            let message =
                "this definition has an unclosed `(`, or a blank outside quotes, such as before a comment";
            return self.error_in_definition(message);
        } else {
            "this pattern has no closing `)`; a blank ends a pattern unless it is in quotes"
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A pattern, in a file that defines `D` as `ab`.
    fn parsed(pattern: &str) -> Read<Hir> {
        let source = Source::new("", format!("ab {pattern}\n"));
        let definitions = FxHashMap::from_iter([("D", Span::new(0, 2))]);
        let options = Settings::default();
        let environment = Environment {
            source: &source,
            definitions: &definitions,
            options: &options,
            follows_bar: false,
            is_unicode: false,
        };
        parse(environment, 3).map(|parsed| parsed.regex)
    }

    #[test]
    fn flex_notation_means_what_the_plain_one_does() {
        for (flex, plain) in
            [("{D}+", "(ab)+"), ("\"a+\"", r"a\+"), ("[a-d]{-}[bc]", "[ad]"), ("(?i:a)", "[aA]")]
        {
            assert_eq!(parsed(flex).unwrap(), parsed(plain).unwrap(), "{flex}");
        }
    }

    #[test]
    fn a_byte_beyond_ascii_is_shown_as_an_escape() {
        assert!(parsed("[é-a]").unwrap_err().message.starts_with(r"the range `\xa9-a` runs backwards"));
    }
}
