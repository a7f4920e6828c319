//! A scanner as the emitter sees it: which of its rules need code to run.

use index_vec::IndexVec;

use super::characters::gives_character;
use super::syntax::{Parameter, Syntax};
use super::tokens::Tokens;
use crate::generator::actions::rust_code::{body, is_name, words};
use crate::generator::load::Scanner;
use crate::generator::model::scanner::{INITIAL, Pattern, PatternId};

/// Words that can neither change anything nor see a change.
const HARMLESS: &str = "yytext yylineno yy Some None if else match as true false _ \
    str String char f32 f64 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize";

/// What follows from a match.
#[derive(Clone, PartialEq, Eq)]
pub enum Outcome {
    Skip,
    /// With the path of its constant.
    Token(String),
    /// An action runs, once the token is asked for. Scanning need not wait for it.
    Action,
    /// An action runs that decides where or how scanning goes on.
    Steering,
}

pub struct Lexicon<'a> {
    pub scanner: &'a Scanner,
    pub outcomes: IndexVec<PatternId, Outcome>,
    pub parameters: Vec<Parameter>,
    /// Whether it matters when an action runs.
    pub has_side_effects: bool,
    /// Whether an action may use `yy.more`, which concerns the next match whatever its rule.
    pub may_join: bool,
    /// Whether an action may use `yy.emit`.
    pub may_emit: bool,
    first_action: usize,
}

impl<'a> Lexicon<'a> {
    pub fn new(
        scanner: &'a Scanner,
        syntax: Option<&Syntax<'_>>,
        tokens: &Tokens,
        records: bool,
    ) -> Lexicon<'a> {
        let extra = |kind: &str| Parameter {
            name: "yyextra".to_owned(),
            kind: kind.to_owned(),
            is_for_scanner: true,
        };
        let parameters: Vec<Parameter> = match syntax {
            Some(syntax) => syntax.parameters.iter().filter(|it| it.is_for_scanner).cloned().collect(),
            None => scanner.flex.options.get("extra-type").map(extra).into_iter().collect(),
        };
        let actions = || scanner.spec.effects().map(|it| it.text(&scanner.file.source));
        let may_call =
            |method: &str| actions().any(|it| methods(it).iter().any(|&it| it == method || it.is_empty()));
        let (may_join, may_emit) = (may_call("more"), may_call("emit"));
        let runs_all = scanner.spec.has_rust && (records || may_join);
        let outcomes =
            scanner.spec.patterns.iter().map(|it| outcome(scanner, it, tokens, runs_all)).collect();
        let has_side_effects = records || !actions().all(|action| is_pure(action, scanner, tokens));
        Lexicon {
            scanner,
            outcomes,
            parameters,
            has_side_effects,
            may_join,
            may_emit,
            first_action: tokens.len(),
        }
    }

    /// The kind that a match has until its action has run. All are above those of tokens, and those that steer are highest.
    pub fn action_number(&self, pattern: PatternId) -> usize {
        pattern.index()
            + if self.outcomes[pattern] == Outcome::Steering {
                self.first_steering()
            } else {
                self.first_action
            }
    }

    /// Whether any action is `Outcome::Steering`.
    pub fn steers(&self) -> bool {
        self.outcomes.iter().any(|it| *it == Outcome::Steering)
    }

    /// The lowest `action_number` of an action that steers.
    pub fn first_steering(&self) -> usize {
        self.first_action + self.outcomes.len()
    }

    /// The expression for the kind of a pattern's matches, unless they are skipped.
    pub fn kind(&self, pattern: PatternId) -> Option<String> {
        match &self.outcomes[pattern] {
            Outcome::Skip => None,
            Outcome::Token(constant) => Some(constant.clone()),
            Outcome::Action | Outcome::Steering => {
                Some(format!("TokenKind({})", self.action_number(pattern)))
            }
        }
    }

    /// Whether a batch can take a pattern's matches, as the next one begins right after them and in the same way.
    pub fn is_simple(&self, pattern: PatternId) -> bool {
        let Pattern { effect, trailing, .. } = &self.scanner.spec.patterns[pattern];
        effect.switches.is_empty() && trailing.is_none() && self.outcomes[pattern] != Outcome::Steering
    }

    /// A batch cannot tell where a line starts, so no pattern of `INITIAL` may have `^`.
    pub fn has_batches(&self) -> bool {
        let [inside_line, at_line_start] = self.scanner.dfa.starts[INITIAL];
        inside_line == at_line_start
    }
}

/// What an action calls on `yy`. Where it hands `yy` to other code, the name is empty.
fn methods(action: &str) -> Vec<&str> {
    let words: Vec<&str> = words(action);
    let called = |at: usize| if let [_, ".", method, ..] = words[at..] { method } else { "" };
    (0..words.len()).filter(|&at| words[at] == "yy").map(called).collect()
}

fn outcome(scanner: &Scanner, pattern: &Pattern, tokens: &Tokens, runs_all: bool) -> Outcome {
    if !scanner.spec.has_rust {
        return pattern.token().map_or(Outcome::Skip, |name| Outcome::Token(tokens.constant(name)));
    }
    let Pattern { effect, trailing, regex, .. } = pattern;
    let action: &str = effect.text(&scanner.file.source);
    let may_stall = trailing.is_some() && regex.properties().minimum_len() == Some(0);
    if may_stall || methods(action).iter().any(|method| !matches!(*method, "emit" | "span" | "condition")) {
        return Outcome::Steering;
    }
    match body(action)[..] {
        _ if runs_all => Outcome::Action,
        [] | [";"] => Outcome::Skip,
        ref words if words.len() == 1 || gives_character(action) => {
            pattern.token().and_then(|name| tokens.plain(name)).map_or(Outcome::Action, Outcome::Token)
        }
        _ => Outcome::Action,
    }
}

/// Whether an action only works out a token from its text, or steers the scanner.
fn is_pure(action: &str, scanner: &Scanner, tokens: &Tokens) -> bool {
    let words: Vec<&str> = words(action);
    let is_harmless = |(at, &word): (usize, &&str)| {
        !is_name(word)
            || (at > 0 && matches!(words[at - 1], "." | "::"))
            || tokens.has_variant(word)
            || scanner.spec.conditions.iter().any(|it| it.name == word)
            || HARMLESS.split_whitespace().any(|it| it == word)
    };
    words.iter().enumerate().all(is_harmless)
}
