//! What a scanner's matches are to a tree. Blanks are skipped as ever, but any other skipped text gets a kind.

use regex_syntax::hir::{Class, Hir, HirKind};
use rustc_hash::FxHashMap;

use crate::generator::actions::rust_code::body_texts;
use crate::generator::check::link::as_character;
use crate::generator::emit::byte_sets::ranges;
use crate::generator::emit::rust::code::Code;
use crate::generator::emit::rust::scanner::{Lexicon, Outcome};
use crate::generator::load::Scanner;
use crate::generator::model::grammar::Grammar;
use crate::generator::model::scanner::{ConditionId, Effect, INITIAL, Output, Pattern, PatternId};

/// The last kinds of token, which no grammar has.
pub const ADDED_KINDS: [&str; 3] = ["$yy_comment", "$yy_more_comment", "$yy_first_character"];

/// The numbers of the kinds of token.
pub struct Kinds<'a> {
    scanner: &'a Scanner,
    /// By each name that a scanner may return.
    numbers: FxHashMap<String, usize>,
    pub(super) invalid: usize,
    pub(super) comment: usize,
    pub(super) more_comment: usize,
    /// For `return yytext[0]` in C.
    pub(super) first_character: usize,
    /// The start conditions in which some rule gives a token.
    with_tokens: Vec<ConditionId>,
}

impl<'a> Kinds<'a> {
    /// `count` is the number of kinds, with `ADDED_KINDS`.
    pub fn new(scanner: &'a Scanner, grammar: &Grammar, count: usize) -> Kinds<'a> {
        let mut numbers: FxHashMap<String, usize> = FxHashMap::default();
        for (id, token) in grammar.tokens.iter_enumerated().filter(|&(id, _)| Some(id) != grammar.error_token)
        {
            numbers.extend(
                as_character(token).into_iter().chain([token.name.clone()]).map(|name| (name, id.index())),
            );
        }
        let spec = &scanner.spec;
        let has_token = |&condition: &ConditionId| {
            spec.patterns
                .iter()
                .any(|pattern| !pattern.effect.is_silent() && spec.is_active(pattern, condition))
        };
        let with_tokens: Vec<ConditionId> = spec.conditions.indices().filter(has_token).collect();
        let (invalid, comment, more_comment, first_character) =
            (grammar.tokens.len(), count - 3, count - 2, count - 1);
        Kinds { scanner, numbers, invalid, comment, more_comment, first_character, with_tokens }
    }

    pub(super) fn of_name(&self, name: &str) -> usize {
        self.numbers.get(name).copied().unwrap_or(self.invalid)
    }

    /// The kind that an action has been read to give. `skipped` is for one that gives no token.
    pub(super) fn of_effect(&self, effect: &Effect, skipped: usize) -> usize {
        match &effect.output {
            Output::Token(name) => self.of_name(name),
            Output::FirstCharacter => self.first_character,
            Output::Stop => 0,
            Output::Nothing | Output::Printed => skipped,
        }
    }

    /// The kind of a match that is skipped. In a start condition with no tokens, it is the rest of a comment.
    pub(super) fn skipped(&self, Pattern { conditions, .. }: &Pattern) -> usize {
        let is_inside =
            |condition: &ConditionId| *condition != INITIAL && !self.with_tokens.contains(condition);
        if !conditions.is_empty() && conditions.iter().all(is_inside) {
            self.more_comment
        } else {
            self.comment
        }
    }

    /// Makes the outcomes of a scanner's rules those that a tree needs.
    pub fn adapt(&self, lexicon: &mut Lexicon<'_>) {
        let Scanner { spec, file, .. } = self.scanner;
        let may_join: bool = spec.effects().any(|effect| effect.joins_next);
        let token = |kind: usize| Outcome::Token(format!("TokenKind({kind})"));
        for (pattern, outcome) in spec.patterns.iter().zip(&mut lexicon.outcomes) {
            let Pattern { effect, regex, trailing, .. } = pattern;
            let kind: usize = self.of_effect(effect, self.skipped(pattern));
            if spec.has_c() {
                let moves: bool = effect.keep.is_some() || effect.skips.is_some() || effect.joins_next;
                let may_stall: bool = trailing.is_some() && regex.properties().minimum_len() == Some(0);
                if moves || may_stall || !effect.switches.is_empty() || effect.output == Output::Stop {
                    *outcome = Outcome::Steering;
                } else if may_join || !effect.is_silent() || !is_blank(regex) {
                    *outcome = token(kind);
                }
            } else if *outcome == Outcome::Skip && !is_blank(regex) {
                *outcome = token(self.skipped(pattern));
            } else if *outcome == Outcome::Action && !may_join && kind < self.invalid {
                // A tree keeps no values, so an action that only wraps its text need not run.
                if let [_, "(", "yytext", ")"] = body_texts(effect.text(&file.source))[..] {
                    *outcome = token(kind);
                }
            }
        }
    }

    /// Writes `skipped_kind`, for the Rust actions that give no token.
    pub(super) fn write_skipped_kind(&self, out: &mut Code, lexicon: &Lexicon<'_>) {
        out.open("pub(super) fn skipped_kind(action: TokenKind) -> TokenKind {");
        out.open("match action {");
        for (id, pattern) in self.scanner.spec.patterns.iter_enumerated() {
            let runs: bool = matches!(lexicon.outcomes[id], Outcome::Action | Outcome::Steering);
            if let Some(action) =
                lexicon.kind(id).filter(|_| runs && self.skipped(pattern) == self.more_comment)
            {
                out.line(format!("{action} => LANGUAGE.more_comment,"));
            }
        }
        out.line("_ => LANGUAGE.comment,");
        out.close("}");
        out.close("}\n");
    }

    /// Writes the field `prefixes` of `LANGUAGE`.
    pub(super) fn write_prefixes(&self, out: &mut Code) {
        let Scanner { spec, dfa, .. } = self.scanner;
        let kind = |winner: &Option<PatternId>| -> usize {
            let Some(Pattern { effect, .. }) = winner.map(|id| &spec.patterns[id]) else { return 0 };
            let kind: usize = self.of_effect(effect, if effect.is_opaque { 0 } else { self.comment });
            if kind < self.invalid || kind == self.comment { kind } else { 0 }
        };
        let (mut bounds, mut edges): (Vec<usize>, Vec<(u8, u8, u32)>) = (vec![0], Vec::new());
        for state in dfa.winners.indices() {
            for (target, bytes) in dfa.edges(state) {
                edges.extend(ranges(&bytes).into_iter().map(|(low, high)| (low, high, target.raw())));
            }
            bounds.push(edges.len());
        }
        let kinds: Vec<usize> = dfa.winners.iter().map(kind).collect();
        out.open("prefixes: super::trees::Prefixes {");
        out.line(format!("starts: {:?},", dfa.starts[INITIAL].map(|state| state.raw())));
        out.line(format!("bounds: &{bounds:?},\nedges: &{edges:?},\nkinds: &{kinds:?},").replace(", ", ","));
        out.close("},");
    }
}

/// Whether a pattern matches nothing but white space.
fn is_blank(regex: &Hir) -> bool {
    let is_space = |byte: u8| byte.is_ascii() && char::from(byte).is_whitespace();
    match regex.kind() {
        HirKind::Empty | HirKind::Look(_) => true,
        HirKind::Literal(literal) => literal.0.iter().copied().all(is_space),
        HirKind::Class(Class::Bytes(set)) => {
            set.iter().flat_map(|range| range.start()..=range.end()).all(is_space)
        }
        HirKind::Class(Class::Unicode(set)) => {
            set.iter().flat_map(|range| range.start()..=range.end()).all(char::is_whitespace)
        }
        _ => regex.kind().subs().iter().all(is_blank),
    }
}
