//! What two scanners call their tokens, and which names mean the same.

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

pub const UNMATCHED: &str = "unmatched";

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
    /// Equal names mean the same. Of the others, two are paired if a text gives one in each scanner.
    pub fn new(scanners: [&'a Scanner; 2]) -> Labels<'a> {
        let mut labels = Labels { scanners, renamed: Vec::new() };
        let examples = [0, 1].map(|side| labels.examples(side));
        for side in [0, 1] {
            for (name, texts) in
                examples[side].iter().filter(|(name, _)| !examples[1 - side].contains_key(*name))
            {
                if let Some(pair) = labels.partner(side, name, texts, &examples) {
                    labels.renamed.push(pair);
                }
            }
        }
        labels
    }

    /// A name of one side, and a free name that the other side gives to one of its `texts`.
    fn partner(
        &self,
        side: usize,
        name: &str,
        texts: &[String],
        examples: &[Examples; 2],
    ) -> Option<(String, String)> {
        let counterparts = texts.iter().filter_map(|text| {
            let (_, place) = self.tokens(side, text).into_iter().find(|(found, _)| found == name)?;
            Some(self.tokens(1 - side, text).into_iter().find(|(_, span)| *span == place)?.0)
        });
        let is_long = |side: usize, name: &str| -> bool {
            let mut tokens =
                examples[side].get(name).into_iter().flatten().flat_map(|text| self.tokens(side, text));
            tokens.any(|(found, span)| found == name && span.len() > 1)
        };
        // A token that has longer texts, such as a number, cannot be the same as a character token.
        let is_implausible = |other: &str| {
            (is_character(other) && is_long(side, name)) || (is_character(name) && is_long(1 - side, other))
        };
        counterparts
            .filter(|other| {
                !is_implausible(other) && other != UNMATCHED && !examples[side].contains_key(other)
            })
            .map(|other| if side == 0 { (name.to_owned(), other) } else { (other, name.to_owned()) })
            .find(|(ours, theirs)| self.renamed.iter().all(|known| known.0 != *ours && known.1 != *theirs))
    }

    fn examples(&self, side: usize) -> Examples {
        let scanner = self.scanners[side];
        let speller = Speller::new(scanner);
        let mut examples: Examples = BTreeMap::new();
        for (id, pattern) in scanner.spec.patterns.iter_enumerated() {
            if pattern.effect.output == Output::FirstCharacter {
                examples.extend(
                    first_bytes(&scanner.dfa, id)
                        .map(|byte| (character_token_name(byte), vec![char::from(byte).to_string()])),
                );
            } else if let Some((name, text)) = self.own(side, Some(id), 0).zip(speller.exercise(id)) {
                // A longer text or two, in case the shortest is just where the two differ.
                let last = &text[text.floor_char_boundary(text.len().saturating_sub(1))..];
                examples.entry(name).or_default().extend([
                    text.clone(),
                    format!("{text}{last}"),
                    format!("{text}1"),
                    format!("{text}a"),
                ]);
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
        self.renamed
            .iter()
            .find(|(ours, _)| side == 0 && *ours == name)
            .map_or(name, |(_, theirs)| theirs.clone())
    }

    /// The name and the place of each token of a text.
    pub fn tokens(&self, side: usize, text: &str) -> Vec<(String, Span)> {
        let label = |found: Match<'_>| {
            Some((found.token.map(Into::into).or_else(|| self.own(side, found.pattern, 0))?, found.span))
        };
        scan(self.scanners[side], text, &mut Diagnostics::default()).into_iter().filter_map(label).collect()
    }

    pub fn differ_on(&self, text: &str) -> bool {
        !self
            .tokens(0, text)
            .into_iter()
            .map(|(name, span)| (self.common(0, name), span))
            .eq(self.tokens(1, text))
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
