//! The scanner half of `gram import`: each flex rule becomes a rule for lrlex, below a comment that shows
//! the original. What lrlex cannot do is left out, with a warning.

use std::fmt::Write;

use regex_syntax::hir::Hir;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Spellings, as_comment, quote, regex_text};
use crate::generator::check::link::first_bytes;
use crate::generator::load::Scanner;
use crate::generator::model::grammar::character_token_name;
use crate::generator::model::scanner::{Comment, ConditionId, Output, Pattern, PatternId, Switch};
use crate::source::{Diagnostic, Span, list};

struct ScannerConverter<'a> {
    scanner: &'a Scanner,
    names: &'a Spellings,
    text: String,
    /// How many patterns each token has so far.
    uses: FxHashMap<String, usize>,
}

/// The text of the new file, and the names of the tokens that it returns.
pub fn convert(scanner: &Scanner, names: &Spellings) -> (String, FxHashSet<String>) {
    let mut converter = ScannerConverter { scanner, names, text: String::new(), uses: FxHashMap::default() };
    for (id, condition) in scanner.spec.conditions.iter_enumerated().skip(1) {
        let letter = if condition.is_exclusive { 'x' } else { 's' };
        _ = writeln!(converter.text, "%{letter} {}", condition_name(scanner, id));
    }
    converter.text += "%%\n";
    for (id, pattern) in scanner.spec.patterns.iter_enumerated() {
        converter.pattern(id, pattern);
    }
    for rule in &scanner.spec.at_end {
        let whole: Span = rule.span.to(rule.effect.code.unwrap_or(rule.span));
        converter.text += &as_comment(whole.of(&scanner.file.source.text), "");
        converter.warn(rule.span, "`<<EOF>>` rules; this one is kept only as a comment");
    }
    (converter.text, converter.uses.into_keys().collect())
}

fn condition_name(scanner: &Scanner, id: ConditionId) -> String {
    let name = scanner.spec.conditions[id].name.replace('-', ".");
    if name.starts_with(|c: char| c.is_ascii_alphabetic()) { name } else { format!("S.{name}") }
}

impl ScannerConverter<'_> {
    fn warn(&self, span: Span, missing: &str) {
        let warning = Diagnostic::warning(span, format!("grmtools has no counterpart for {missing}"));
        self.scanner.file.diagnostics().push(warning);
    }

    fn pattern(&mut self, id: PatternId, pattern: &Pattern) {
        let effect = &pattern.effect;
        let original =
            format!("{}  {}", self.scanner.pattern_text(id), effect.text(&self.scanner.file.source));
        self.text += &as_comment(&original, "");
        if !self.scanner.dfa.can_match(id) {
            return self.warn(pattern.span, "a rule that can never match; it is kept only as a comment");
        }
        let losses = [
            (pattern.trailing.is_some(), "trailing context, so this rule now matches whatever follows"),
            (pattern.needs_line_start, "`^`, so this rule now matches anywhere in a line"),
            (effect.keep.is_some(), "`yyless`, so the whole match is consumed"),
            (effect.joins_next, "`yymore`, so this text is not part of the next token"),
            (
                effect.switches.len() > 1,
                "several changes of start condition in one action, so only the last is kept",
            ),
            (effect.output == Output::Stop, "ending the input from an action, so this text is skipped"),
            (
                regex_text::splits_characters(&pattern.regex),
                "single bytes beyond ASCII, so whole characters are matched",
            ),
        ];
        let lost: Vec<String> =
            losses.iter().filter(|(applies, _)| *applies).map(|&(_, loss)| loss.to_owned()).collect();
        if !lost.is_empty() {
            self.warn(pattern.span, &list(&lost, "or"));
        }
        // The rest of a comment, which the action would skip with `input()`.
        let comment = match effect.skips {
            Some(Comment::Block) => r"([^*]|\*+[^*/])*\*+/",
            Some(Comment::Line) => r"[^\n]*\n?",
            None => "",
        };
        let regex: String = regex_text::write(&pattern.regex) + comment;
        match &effect.output {
            Output::Token(name) => self.rule(pattern, &regex, Some(self.names.get(name).unwrap_or(name))),
            Output::FirstCharacter => self.by_first_character(id, pattern, &regex),
            _ => self.rule(pattern, &regex, None),
        }
    }

    /// `return yytext[0]` becomes a rule for each character that the grammar uses, and one for the rest.
    fn by_first_character(&mut self, id: PatternId, pattern: &Pattern, whole: &str) {
        let mut has_others = false;
        for byte in first_bytes(&self.scanner.dfa, id) {
            match self.names.get(&character_token_name(byte)).zip(regex_text::after(&pattern.regex, byte)) {
                Some((name, rest)) => {
                    let regex = Hir::concat(vec![Hir::literal([byte]), rest]);
                    self.rule(pattern, &regex_text::write(&regex), Some(name));
                }
                None => has_others = true,
            }
        }
        if has_others {
            self.rule(pattern, whole, Some(&"BAD_CHARACTER".to_owned()));
        }
    }

    fn rule(&mut self, pattern: &Pattern, regex: &str, token: Option<&String>) {
        let name = |id: &ConditionId| condition_name(self.scanner, *id);
        let conditions = if pattern.conditions.is_empty() {
            String::new()
        } else {
            format!("<{}>", pattern.conditions.iter().map(name).collect::<Vec<String>>().join(","))
        };
        let switch = pattern.effect.switches.last().map_or(String::new(), |switch| match switch {
            Switch::Begin(to) | Switch::Reset(to) => format!("<{}>", name(to)),
            Switch::Push(to) => format!("<+{}>", name(to)),
            Switch::Pop => "<-INITIAL>".to_owned(),
        });
        let result = token.map_or(";".to_owned(), |token| {
            let uses = *self.uses.entry(token.clone()).and_modify(|uses| *uses += 1).or_insert(1);
            quote(&if uses == 1 { token.clone() } else { format!("{token}#{uses}") })
        });
        _ = writeln!(self.text, "{conditions}{regex} {switch}{result}");
    }
}
