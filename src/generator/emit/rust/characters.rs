//! Splits a rule like `[-+*/] { yytext.chars().next() }` into one for each character that the grammar has.
//! The DFA then tells them apart, and no action need run.

use regex_syntax::hir::{Class, Hir, HirKind};

use super::tokens::character_of;
use crate::generator::actions::rust_code::body;
use crate::generator::load::Scanner;
use crate::generator::model::grammar::{Grammar, Token};
use crate::generator::model::scanner::{Effect, Output, Pattern, ScannerSpec};

/// Whether an action does nothing but give the first character of its match.
pub fn gives_character(action: &str) -> bool {
    ["yytext.chars().next()", "yytext.chars().next().unwrap()"].contains(&body(action).concat().as_str())
}

/// The scanner with those rules, if it gets any.
pub fn split(scanner: &Scanner, grammar: &Grammar) -> Option<Scanner> {
    let with_characters = |pattern: &Pattern| -> Vec<Pattern> {
        let own = |token: &Token| -> Option<Pattern> {
            let character: char = character_of(token)?;
            let HirKind::Class(Class::Unicode(set)) = pattern.regex.kind() else { return None };
            set.iter().find(|range| (range.start()..=range.end()).contains(&character))?;
            let effect = Effect { output: Output::Token(token.name.clone()), ..pattern.effect.clone() };
            Some(Pattern {
                regex: Hir::literal(character.to_string().into_bytes()),
                effect,
                ..pattern.clone()
            })
        };
        let is_split = gives_character(pattern.effect.text(&scanner.file.source));
        grammar.tokens.iter().filter(|_| is_split).filter_map(own).chain([pattern.clone()]).collect()
    };
    let spec = ScannerSpec {
        patterns: scanner.spec.patterns.iter().flat_map(with_characters).collect(),
        ..scanner.spec.clone()
    };
    (spec.patterns.len() > scanner.spec.patterns.len()).then(|| scanner.with_spec(spec)).flatten()
}
