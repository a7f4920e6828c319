//! Reads a flex file into the shared model.

mod actions;
mod definitions;
mod helpers;
mod pattern;
mod rules;

use regex_syntax::hir::HirKind;
use rustc_hash::FxHashMap;

use self::helpers::Helpers;
use self::pattern::{Flags, ParsedPattern};
use super::Read;
use crate::generator::model::grammar::Dialect;
use crate::generator::model::scanner::{ConditionId, Effect, EndRule, Pattern, ScannerSpec};
use crate::source::{Diagnostic, Diagnostics, Severity, Source, Span, characters};

/// A rule whose action has not been read yet, as that needs the code at the end of the file.
struct Written {
    /// `None` for `<<EOF>>`.
    pattern: Option<ParsedPattern>,
    conditions: Vec<ConditionId>,
    span: Span,
    /// `None` for `|`, which shares the next rule's.
    action: Option<Span>,
}

struct Reader<'a> {
    text: &'a str,
    at: usize,
    spec: ScannerSpec,
    definitions: FxHashMap<&'a str, &'a str>,
    flags: Flags,
    /// All C outside the actions.
    code: String,
    /// For each open `<A>{`: its place and its conditions.
    scopes: Vec<(Span, Vec<ConditionId>)>,
    rules: Vec<Written>,
}

pub fn read(source: &Source, diagnostics: &mut Diagnostics) -> Option<ScannerSpec> {
    let spec: ScannerSpec = ScannerSpec::new(Dialect::FlexBison);
    let (definitions, flags, code, scopes, rules) = Default::default();
    let mut reader: Reader<'_> =
        Reader { text: &source.text, at: 0, spec, definitions, flags, code, scopes, rules };
    diagnostics.unless_error(reader.definitions())?;
    let errors: Vec<Diagnostic> = reader.rules();
    if !errors.is_empty() {
        diagnostics.extend(errors);
        return None;
    }
    let mut helpers: Helpers = Helpers::default();
    helpers.learn(&reader.code);
    let mut spec: ScannerSpec = reader.spec;
    // From the last rule to the first, because `|` stands for the action of the next.
    let mut effect: Effect = Effect::default();
    for Written { pattern, conditions, span, action } in reader.rules.into_iter().rev() {
        if let Some(code) = action {
            effect = actions::read(
                source,
                code,
                pattern.as_ref().and_then(spelling),
                &helpers,
                &spec,
                diagnostics,
            );
        }
        let effect: Effect = effect.clone();
        if let Some(ParsedPattern { regex, trailing, needs_line_start, .. }) = pattern {
            spec.patterns.push(Pattern { regex, trailing, needs_line_start, conditions, span, effect });
        } else {
            spec.at_end.push(EndRule { conditions, span, effect });
        }
    }
    spec.patterns.raw.reverse();
    spec.at_end.reverse();
    diagnostics.extend(spec.patterns.iter().filter_map(|pattern| pasted_character(source, pattern)));
    Some(spec)
}

/// A pattern's text, if it matches only one.
fn spelling(pattern: &ParsedPattern) -> Option<&[u8]> {
    if let HirKind::Literal(literal) = pattern.regex.kind() { Some(&literal.0) } else { None }
}

/// Flex takes a curly quote in a pattern as three bytes to match, which is rarely what was meant.
fn pasted_character(source: &Source, pattern: &Pattern) -> Option<Diagnostic> {
    let at: usize = pattern.span.of(&source.text).find(characters::is_look_alike)?;
    Some(
        characters::unexpected(&source.text, pattern.span.start() + at)
            .severity(Severity::Warning)
            .note("the pattern matches this very character"),
    )
}

fn is_name_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || matches!(character, '_' | '-')
}

impl<'a> Reader<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn line(&self) -> &'a str {
        self.rest().split('\n').next().unwrap_or("")
    }

    fn next_line(&mut self) {
        self.at = self.text.len().min(self.at + self.line().len() + 1);
    }

    fn skip_blanks(&mut self) {
        self.at = self.text.len() - self.rest().trim_start_matches([' ', '\t', '\x0c']).len();
    }

    fn error<T>(&self, length: usize, message: impl Into<String>) -> Read<T> {
        Err(Diagnostic::error(Span::new(self.at, self.at + length), message))
    }

    /// Takes `%{ … %}`, and returns the place of what is inside.
    fn code_block(&mut self, end: &str) -> Read<Span> {
        let Some(length) = self.rest().find(end) else {
            return self.error(2, "this `%{` has no `%}` at the start of a line");
        };
        let inside: Span = Span::new(self.at + 2, self.at + length.max(2));
        self.at += length + end.len();
        Ok(inside)
    }

    /// Takes `%{ … %}` and the rest of its line, and keeps the C.
    fn keep_code_block(&mut self, end: &str) -> Read<()> {
        let inside: Span = self.code_block(end)?;
        self.code.extend([inside.of(self.text), "\n"]);
        self.next_line();
        Ok(())
    }

    /// Takes a line of C, or a comment that begins on it.
    fn code_line(&mut self) -> Read<()> {
        let start: usize = self.at;
        self.skip_blanks();
        if self.rest().starts_with("/*") {
            let Some(inside) = self.rest()[2..].find("*/") else { return self.error(2, "unclosed comment") };
            self.at += inside + 4;
        }
        self.next_line();
        self.code += &self.text[start..self.at];
        Ok(())
    }
}
