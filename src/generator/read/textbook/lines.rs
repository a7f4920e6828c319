//! Gathers the lines of a textbook grammar into rules.

use super::lexemes::{Kind, Lexeme, lexemes};
use crate::source::{Diagnostic, quoted};

/// A rule as it is written.
pub(super) struct WrittenRule<'t> {
    pub(super) name: Lexeme<'t>,
    pub(super) arrow: Lexeme<'t>,
    /// Symbols and bars.
    pub(super) body: Vec<Lexeme<'t>>,
    /// That of its first line. A line that is indented further continues the rule.
    indent: usize,
}

/// The rules, and an error for each line that belongs to none.
pub(super) fn rules(text: &str) -> (Vec<WrittenRule<'_>>, Vec<Diagnostic>) {
    let mut rules: Vec<WrittenRule<'_>> = Vec::new();
    let mut errors: Vec<Diagnostic> = Vec::new();
    let mut offset = 0;
    for line in text.split_inclusive('\n') {
        let words = lexemes(line, offset);
        offset += line.len();
        let indent = line.len() - line.trim_start().len();
        match (without_number(&words), rules.last_mut()) {
            ([], _) => {}
            (&[name, arrow, ref body @ ..], _) if name.kind == Kind::Name && arrow.kind == Kind::Arrow => {
                rules.push(WrittenRule { name, arrow, body: body.to_vec(), indent });
            }
            (&[arrow, ref body @ ..], Some(rule)) if arrow.kind == Kind::Arrow => {
                rule.body.push(Lexeme { kind: Kind::Bar, ..arrow });
                rule.body.extend(body);
            }
            (_, Some(rule)) if rule.is_continued_by(&words, indent) => rule.body.extend(words),
            // The alternatives of a line that was not understood need no error of their own.
            ([first, ..], None) if first.kind == Kind::Bar && !errors.is_empty() => {}
            (words, _) => errors.push(not_a_rule(words)),
        }
    }
    errors.extend(rules.iter().filter_map(WrittenRule::second_arrow));
    (rules, errors)
}

/// A line without the number that a book may give a production, as in `3.` or `(3)`.
pub fn without_number<'w, 't>(words: &'w [Lexeme<'t>]) -> &'w [Lexeme<'t>] {
    let is_numeral = |word: &Lexeme<'_>| word.text.chars().all(|c| c.is_ascii_digit() || "().:".contains(c));
    let rest: &[Lexeme<'_>] = &words[words.iter().take_while(|word| is_numeral(word)).count()..];
    if rest.get(1).is_some_and(|word| word.kind == Kind::Arrow) { rest } else { words }
}

impl WrittenRule<'_> {
    fn is_continued_by(&self, words: &[Lexeme<'_>], indent: usize) -> bool {
        let is_open = self.body.last().is_none_or(|last| last.kind == Kind::Bar);
        words[0].kind == Kind::Bar || is_open || indent > self.indent
    }

    fn second_arrow(&self) -> Option<Diagnostic> {
        let second: &Lexeme<'_> =
            self.body.iter().find(|it| it.kind == Kind::Arrow && it.text == self.arrow.text)?;
        let error = Diagnostic::error(second.span, "this rule has a second arrow");
        let help = format!("give each rule a line of its own; if this is a token, write `'{}'`", second.text);
        Some(error.help(help))
    }
}

fn not_a_rule(words: &[Lexeme<'_>]) -> Diagnostic {
    const FORM: &str = "a rule looks like `E -> E + T | T`, with `->`, `→` or `::=`";
    let first = words[0];
    let error = match (first.kind, words.iter().position(|word| word.kind == Kind::Arrow)) {
        (Kind::Bar, _) => Diagnostic::error(first.span, "this alternative has no rule before it"),
        (Kind::Name, Some(arrow)) => Diagnostic::error(
            first.span.to(words[arrow - 1].span),
            "a rule has just one name before its arrow",
        ),
        (Kind::Name, None) => {
            let span = words.get(1).map_or(first.span.after(), |next| next.span);
            Diagnostic::error(span, format!("expected an arrow after {}", quoted(first.text)))
        }
        _ => Diagnostic::error(
            first.span,
            format!("expected the name of a rule, found {}", quoted(first.text)),
        ),
    };
    error.help(FORM)
}
