//! Finds the rules among the lines of a textbook grammar.

use super::lexer::{Kind, Lexeme, lexemes};
use crate::source::{Diagnostic, quoted};

/// A rule as it is written.
pub(super) struct WrittenRule<'t> {
    pub name: Lexeme<'t>,
    pub arrow: Lexeme<'t>,
    /// Symbols and bars.
    pub body: Vec<Lexeme<'t>>,
    /// That of its first line. A line that is indented further continues the rule.
    pub indent: usize,
}

/// The rules, and an error for each line that belongs to none.
pub(super) fn written_rules(text: &str) -> (Vec<WrittenRule<'_>>, Vec<Diagnostic>) {
    let mut rules: Vec<WrittenRule<'_>> = Vec::new();
    let mut errors: Vec<Diagnostic> = Vec::new();
    let mut offset = 0;
    for written in text.split_inclusive('\n') {
        let line = lexemes(written, offset);
        offset += written.len();
        let indent = written.len() - written.trim_start().len();
        match (without_number(&line), rules.last_mut()) {
            ([], _) => {}
            (&[name, arrow, ref body @ ..], _) if name.kind == Kind::Name && arrow.kind == Kind::Arrow => {
                rules.push(WrittenRule { name, arrow, body: body.to_vec(), indent });
            }
            (&[arrow, ref body @ ..], Some(rule)) if arrow.kind == Kind::Arrow => {
                rule.body.push(Lexeme { kind: Kind::Bar, ..arrow });
                rule.body.extend(body);
            }
            (_, Some(rule)) if rule.is_continued_by(&line, indent) => rule.body.extend(line),
            // The alternatives of a line that was not understood need no error of their own.
            ([first, ..], None) if first.kind == Kind::Bar && !errors.is_empty() => {}
            (line, _) => errors.push(not_a_rule(line)),
        }
    }
    errors.extend(rules.iter().filter_map(WrittenRule::second_arrow));
    (rules, errors)
}

/// A line without the number that a book may give a production, as in `3.` or `(3)`.
pub fn without_number<'w, 't>(line: &'w [Lexeme<'t>]) -> &'w [Lexeme<'t>] {
    let is_numeral =
        |lexeme: &Lexeme<'_>| lexeme.text.chars().all(|c| c.is_ascii_digit() || "().:".contains(c));
    let rest: &[Lexeme<'_>] = &line[line.iter().take_while(|lexeme| is_numeral(lexeme)).count()..];
    if rest.get(1).is_some_and(|lexeme| lexeme.kind == Kind::Arrow) { rest } else { line }
}

impl WrittenRule<'_> {
    fn is_continued_by(&self, line: &[Lexeme<'_>], indent: usize) -> bool {
        let is_open = self.body.last().is_none_or(|last| last.kind == Kind::Bar);
        line[0].kind == Kind::Bar || is_open || indent > self.indent
    }

    fn second_arrow(&self) -> Option<Diagnostic> {
        let second: &Lexeme<'_> =
            self.body.iter().find(|lexeme| lexeme.kind == Kind::Arrow && lexeme.text == self.arrow.text)?;
        let error = Diagnostic::error(second.span, "this rule has a second arrow");
        let help = format!("give each rule a line of its own; if this is a token, write `'{}'`", second.text);
        Some(error.help(help))
    }
}

pub(super) fn not_a_rule(line: &[Lexeme<'_>]) -> Diagnostic {
    const FORM: &str = "a rule looks like `E -> E + T | T`, with `->`, `→` or `::=`";
    let first = line[0];
    let error = match (first.kind, line.iter().position(|lexeme| lexeme.kind == Kind::Arrow)) {
        (Kind::Bar, _) => Diagnostic::error(first.span, "this alternative has no rule before it"),
        (Kind::Name, Some(arrow)) => Diagnostic::error(
            first.span.to(line[arrow - 1].span),
            "a rule has just one name before its arrow",
        ),
        (Kind::Name, None) => {
            let span = line.get(1).map_or(first.span.after(), |next| next.span);
            Diagnostic::error(span, format!("expected an arrow after {}", quoted(first.text)))
        }
        _ => Diagnostic::error(
            first.span,
            format!("expected the name of a rule, found {}", quoted(first.text)),
        ),
    };
    error.help(FORM)
}

/// Some books begin with `S -> E $`. Every table adds that `$` by itself.
pub(super) fn drop_end_marker(written: &mut [WrittenRule<'_>]) {
    let start = written[0].name.text;
    let uses =
        |text: &str| written.iter().flat_map(|rule| &rule.body).filter(|lexeme| lexeme.text == text).count();
    if uses(start) == 0 && uses("$") == 1 {
        written[0].body.pop_if(|last| last.text == "$");
    }
}
