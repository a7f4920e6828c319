//! What two scanners call their tokens, and which names mean the same.
//!
//! One scanner's `NUM` may be the other's `INTEGER`. So for a name that only one side has, a few texts of
//! its pattern are given to the other. If that makes a token of the same bytes, under a name that is not
//! paired yet and that the first side lacks, the two names are taken to mean the same.
//!
//! Some scanners, ours among them, have tokens for mistakes, such as `UNCLOSED_STRING`. How another scanner
//! fails on such a text is no difference. It is one only if that scanner takes the text for a proper token.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::generator::check::link::first_bytes;
use crate::generator::load::Scanner;
use crate::generator::model::grammar::character_token_name;
use crate::generator::model::scanner::{Output, PatternId};
use crate::render::json::quote;
use crate::simulate::scan::{Match, scan, text_at, token_name};
use crate::simulate::speller::Speller;
use crate::source::{Diagnostics, Span};

/// What the name of a token for a mistake begins with.
const MISTAKES: [&str; 3] = ["UNCLOSED_", "MALFORMED_", "BAD_"];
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
    /// For each side, the position in `renamed` of each of its names there.
    paired: [FxHashMap<String, usize>; 2],
    returns_tokens: [bool; 2],
    /// The tokens for mistakes that only one side has.
    pub mistakes: Vec<String>,
    /// The tokens that both sides have, by their common names.
    shared: Vec<String>,
}

impl<'a> Labels<'a> {
    pub fn new(scanners: [&'a Scanner; 2]) -> Labels<'a> {
        let returns_tokens: [bool; 2] = scanners.map(Scanner::returns_tokens);
        let (renamed, paired, mistakes, shared) = Default::default();
        let mut labels = Labels { scanners, renamed, paired, returns_tokens, mistakes, shared };
        let examples = [0, 1].map(|side| labels.examples(side));
        let unshared = |side: usize| {
            examples[side]
                .keys()
                .filter(|name| !examples[1 - side].contains_key(*name))
                .collect::<Vec<&String>>()
        };
        let is_mistake = |name: &&String| MISTAKES.iter().any(|start| name.starts_with(start));
        labels.mistakes = [0, 1].into_iter().flat_map(unshared).filter(is_mistake).cloned().collect();
        for side in [0, 1] {
            for name in unshared(side).into_iter().filter(|name| !is_mistake(name)) {
                labels.find_partner(side, name, &examples);
            }
        }
        let ours = examples[0].keys().map(|name| labels.common(0, name.clone()));
        labels.shared = ours.filter(|name| examples[1].contains_key(name)).collect();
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
            let is_fault = other == UNMATCHED || self.mistakes.contains(&other);
            if is_implausible || is_fault || examples[side].contains_key(&other) {
                continue;
            }
            let (ours, theirs) = if side == 0 { (name.to_owned(), other) } else { (other, name.to_owned()) };
            if !self.paired[0].contains_key(&ours) && !self.paired[1].contains_key(&theirs) {
                self.paired[0].insert(ours.clone(), self.renamed.len());
                self.paired[1].insert(theirs.clone(), self.renamed.len());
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
            Output::Printed if !self.returns_tokens[side] => {
                Some(format!("{}{}", scanner.rule_name(id), if side == 0 { "" } else { "'" }))
            }
            Output::Stop => Some("the end".to_owned()),
            _ => token_name(&scanner.spec.patterns[id].effect, first_byte).map(Into::into),
        }
    }

    /// The second scanner's name for what `side` calls `name`.
    pub fn common(&self, side: usize, name: String) -> String {
        match self.paired[0].get(&name) {
            Some(&pair) if side == 0 => self.renamed[pair].1.clone(),
            _ => name,
        }
    }

    /// Whether both sides have a token of this common name.
    pub fn is_shared(&self, name: &String) -> bool {
        self.shared.contains(name)
    }

    /// The matches of a text, from reading the actions.
    pub fn matches(&self, side: usize, text: &str) -> Vec<Match<'a>> {
        scan(self.scanners[side], text, &mut Diagnostics::default())
    }

    /// The name and the place of each token among some matches, whether those were read or recorded.
    fn labelled(&self, side: usize, matches: &[Match<'_>]) -> Vec<(String, Span)> {
        let label = |found: &Match<'_>| {
            let effect = found.pattern.map(|id| &self.scanners[side].spec.patterns[id].effect);
            let name: String = match (&found.token, effect.map(|effect| &effect.output)) {
                (Some(name), _) => name.to_string(),
                // A real run has returned no token where reading expects one.
                (None, Some(Output::Token(_) | Output::FirstCharacter)) => return None,
                (None, _) => self.own(side, found.pattern, 0)?,
            };
            Some((name, found.span))
        };
        let mut tokens: Vec<(String, Span)> = matches.iter().filter_map(label).collect();
        // A built scanner leaves a character unmatched byte by byte.
        tokens.dedup_by(|(name, span), (known, before)| {
            let joins = name == UNMATCHED && known == UNMATCHED && before.end == span.start;
            if joins {
                before.end = span.end;
            }
            joins
        });
        tokens
    }

    fn tokens(&self, side: usize, text: &str) -> Vec<(String, Span)> {
        self.labelled(side, &self.matches(side, text))
    }

    pub fn differ(&self, matches: [&[Match<'_>]; 2]) -> bool {
        let [ours, theirs]: [Vec<(String, Span)>; 2] = [0, 1].map(|side| {
            let tokens = self.labelled(side, matches[side]).into_iter();
            tokens.map(|(name, span)| (self.common(side, name), span)).collect()
        });
        let mistakes = ours.iter().chain(&theirs).filter(|(name, _)| self.mistakes.contains(name));
        let Some(&(_, mistake)) = mistakes.min_by_key(|(_, span)| span.start) else { return ours != theirs };
        ours.iter().chain(&theirs).any(|(name, span)| *span == mistake && self.is_shared(name))
    }

    pub fn differ_on(&self, text: &str) -> bool {
        self.differ([&self.matches(0, text), &self.matches(1, text)])
    }

    /// The tokens among the matches of a text, each with its own text.
    pub fn describe(&self, side: usize, matches: &[Match<'_>], text: &str) -> String {
        let show =
            |(name, span): &(String, Span)| format!("{} {}", shown(name), quote(&text_at(text, *span)));
        let tokens: Vec<String> = self.labelled(side, matches).iter().map(show).collect();
        if tokens.is_empty() { "no tokens".to_owned() } else { tokens.join(", ") }
    }
}
