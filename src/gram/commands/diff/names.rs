//! What two scanners call their tokens, and which names mean the same.
//!
//! One scanner's `NUM` may be the other's `INTEGER`. So for a name that only one side has, a few texts of
//! its pattern are given to the other. If that makes a token of the same bytes, under a name that is not
//! paired yet and that the first side lacks, the two names are taken to mean the same.

use std::borrow::Cow;
use std::collections::BTreeMap;

use crate::generator::check::link::first_bytes;
use crate::generator::load::Scanner;
use crate::generator::model::grammar::character_token_name;
use crate::generator::model::scanner::{Output, PatternId};
use crate::render::json::quote;
use crate::simulate::scan::{Match, scan, text_at, token_name};
use crate::simulate::speller::Speller;
use crate::source::{Diagnostics, Span};

const UNMATCHED: &str = "unmatched";

/// A name as it is printed. The second scanner's `rule@LINE` names lose the prime that keeps them apart
/// from the first's.
pub fn shown(name: &str) -> &str {
    name.strip_suffix('\'').filter(|name| name.starts_with("rule@")).unwrap_or(name)
}

fn is_character(name: &str) -> bool {
    matches!(name.as_bytes(), [b'\'', _, b'\''])
}

/// Each name that a scanner can give, with some texts for it.
type Examples = BTreeMap<String, Vec<String>>;

pub struct Labels<'a> {
    pub scanners: [&'a Scanner; 2],
    /// Names of the first scanner, each with the second's name for the same token.
    pub renamed: Vec<(String, String)>,
}

impl<'a> Labels<'a> {
    pub fn new(scanners: [&'a Scanner; 2]) -> Labels<'a> {
        let mut labels = Labels { scanners, renamed: Vec::new() };
        let examples = [0, 1].map(|side| labels.examples(side));
        for side in [0, 1] {
            for name in examples[side].keys().filter(|name| !examples[1 - side].contains_key(*name)) {
                labels.find_partner(side, name, &examples);
            }
        }
        labels
    }

    /// Pairs a name of one side with the first free name that the other side gives to one of its texts.
    fn find_partner(&mut self, side: usize, name: &str, examples: &[Examples; 2]) {
        let is_long = |side: usize, name: &str| -> bool {
            let mut tokens =
                examples[side].get(name).into_iter().flatten().flat_map(|text| self.tokens(side, text));
            tokens.any(|(found, span)| found == name && span.len() > 1)
        };
        let counterpart = |text: &String| -> Option<String> {
            let (_, place) = self.tokens(side, text).into_iter().find(|(found, _)| found == name)?;
            self.tokens(1 - side, text).into_iter().find(|(_, span)| *span == place).map(|(other, _)| other)
        };
        for other in examples[side][name].iter().filter_map(counterpart) {
            // A token that has longer texts, such as a number, cannot be the same as a character token.
            let is_implausible = (is_character(&other) && is_long(side, name))
                || (is_character(name) && is_long(1 - side, &other));
            if is_implausible || other == UNMATCHED || examples[side].contains_key(&other) {
                continue;
            }
            let (ours, theirs) = if side == 0 { (name.to_owned(), other) } else { (other, name.to_owned()) };
            if self.renamed.iter().all(|(first, second)| *first != ours && *second != theirs) {
                self.renamed.push((ours, theirs));
                return;
            }
        }
    }

    fn examples(&self, side: usize) -> Examples {
        let scanner = self.scanners[side];
        let speller = Speller::new(scanner);
        let mut examples: Examples = BTreeMap::new();
        for (id, pattern) in scanner.spec.patterns.iter_enumerated() {
            if pattern.effect.output == Output::FirstCharacter {
                for byte in first_bytes(&scanner.dfa, id) {
                    examples.insert(character_token_name(byte), vec![char::from(byte).to_string()]);
                }
            } else if let Some((name, text)) = self.own(side, Some(id), 0).zip(speller.exercise(id)) {
                // A longer text or two, in case the shortest is just where the two differ.
                let last = &text[text.floor_char_boundary(text.len().saturating_sub(1))..];
                examples
                    .entry(name)
                    .or_default()
                    .extend(["", last, "1", "a"].map(|more| format!("{text}{more}")));
            }
        }
        examples
    }

    /// What a scanner calls a match, or `None` if the match is skipped. In a scanner that returns no tokens,
    /// each rule that prints counts as a token.
    pub fn own(&self, side: usize, pattern: Option<PatternId>, first_byte: u8) -> Option<String> {
        let (scanner, Some(id)) = (self.scanners[side], pattern) else { return Some(UNMATCHED.to_owned()) };
        match scanner.spec.patterns[id].effect.output {
            Output::Printed if !scanner.returns_tokens() => {
                Some(format!("{}{}", scanner.rule_name(id), if side == 0 { "" } else { "'" }))
            }
            Output::Stop => Some("the end".to_owned()),
            _ => token_name(&scanner.spec.patterns[id].effect, first_byte).map(Into::into),
        }
    }

    /// The second scanner's name for what `side` calls `name`.
    pub fn common(&self, side: usize, name: String) -> String {
        match self.renamed.iter().find(|(ours, _)| *ours == name) {
            Some((_, theirs)) if side == 0 => theirs.clone(),
            _ => name,
        }
    }

    /// The name and the place of each token of a text.
    pub fn tokens(&self, side: usize, text: &str) -> Vec<(String, Span)> {
        let label = |found: Match<'_>| {
            Some((found.token.map(Into::into).or_else(|| self.own(side, found.pattern, 0))?, found.span))
        };
        scan(self.scanners[side], text, &mut Diagnostics::default()).into_iter().filter_map(label).collect()
    }

    pub fn differ_on(&self, text: &str) -> bool {
        let ours = self.tokens(0, text).into_iter().map(|(name, span)| (self.common(0, name), span));
        !ours.eq(self.tokens(1, text))
    }

    pub fn describe(&self, side: usize, text: &str) -> String {
        list(self.tokens(side, text).iter().map(|(name, span)| (shown(name), text_at(text, *span))))
    }
}

/// Tokens with their texts.
pub fn list<'t>(tokens: impl Iterator<Item = (&'t str, Cow<'t, str>)>) -> String {
    let tokens: Vec<String> = tokens.map(|(name, text)| format!("{name} {}", quote(&text))).collect();
    if tokens.is_empty() { "no tokens".to_owned() } else { tokens.join(", ") }
}
