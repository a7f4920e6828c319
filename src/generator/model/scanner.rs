//! A scanner's rules, whichever kind of file they came from.

use index_vec::{IndexVec, define_index_type, index_vec};
use regex_syntax::hir::{Hir, HirKind};

use super::conventions::{ActionLanguage, ScannerConventions};
use crate::source::{Source, Span};

define_index_type! { pub struct ConditionId = u32; }
define_index_type! { pub struct PatternId = u32; }

pub const INITIAL: ConditionId = ConditionId::from_raw_unchecked(0);

#[derive(Clone, Debug)]
pub struct ScannerSpec {
    pub conventions: ScannerConventions,
    /// The start conditions, with `INITIAL` first.
    pub conditions: IndexVec<ConditionId, Condition>,
    /// The longest match wins, and of equally long ones the first.
    pub patterns: IndexVec<PatternId, Pattern>,
    /// Flex's `<<EOF>>` rules.
    pub at_end: Vec<EndRule>,
    /// Whether an action may ask for the next best match, by flex's `REJECT`.
    pub can_reject: bool,
}

#[derive(Clone, Debug)]
pub struct Condition {
    pub name: String,
    /// Whether patterns that name no condition are inactive in it.
    pub is_exclusive: bool,
    pub span: Span,
}

/// One rule of a scanner.
#[derive(Clone, Debug)]
pub struct Pattern {
    pub regex: Hir,
    /// Flex's `r/s`: text that must follow, but is not consumed.
    pub trailing: Option<Trailing>,
    /// Flex's `^r`.
    pub needs_line_start: bool,
    /// Where it is active. Empty for every condition that is not exclusive.
    pub conditions: Vec<ConditionId>,
    pub span: Span,
    pub effect: Effect,
}

#[derive(Clone, Debug)]
pub struct Trailing {
    pub regex: Hir,
    pub split: Split,
}

/// Where the `r` of a match of `r/s` ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Split {
    /// `r` always has this many bytes.
    FixedHead(usize),
    /// `s` always has this many bytes.
    FixedTail(usize),
    /// After the longest part that `r` matches. As in flex, the rest need not match `s`.
    LongestHead,
}

#[derive(Clone, Debug)]
pub struct EndRule {
    /// Empty for every condition that has no rule of its own.
    pub conditions: Vec<ConditionId>,
    pub span: Span,
    pub effect: Effect,
}

/// What a match does.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Effect {
    pub output: Output,
    /// The tokens from `yy.emit`, which come before the output.
    pub emitted: Vec<String>,
    pub switches: Vec<Switch>,
    /// Flex's `yyless`.
    pub keep: Option<Keep>,
    /// Flex's `yymore`: the text joins the next match.
    pub joins_next: bool,
    /// The action calls `input()` to skip the rest of a comment.
    pub skips: Option<Comment>,
    /// The action ends the program, as after a lexical error.
    pub exits: bool,
    /// It may end the program: under some condition, or in a function that it calls.
    pub may_exit: bool,
    /// Some of this is assumed, as the code cannot be read.
    pub is_guessed: bool,
    /// It may return a token that its file does not name.
    pub is_opaque: bool,
    /// The functions that it calls, and the scanner's file does not define.
    pub foreign_calls: Vec<String>,
    /// The action. Rules joined by `|` have the same. `None` for a `|` with no rule after it.
    pub code: Option<Span>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Output {
    #[default]
    Nothing,
    /// No token, but the action prints something.
    Printed,
    Token(String),
    /// `return yytext[0]`.
    FirstCharacter,
    /// `yyterminate()`: the input ends here.
    Stop,
}

/// A change of start condition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Switch {
    /// Flex's `BEGIN`, which leaves the stack of conditions alone.
    Begin(ConditionId),
    /// grmtools' `<NAME>`, which empties the stack.
    Reset(ConditionId),
    Push(ConditionId),
    Pop,
}

/// How much of a match is consumed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keep {
    First(usize),
    AllBut(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comment {
    Block,
    Line,
}

impl ScannerSpec {
    pub fn new(conventions: ScannerConventions) -> ScannerSpec {
        let initial = Condition { name: "INITIAL".to_owned(), is_exclusive: false, span: Span::default() };
        let (conditions, patterns) = (index_vec![initial], IndexVec::new());
        ScannerSpec { conventions, conditions, patterns, at_end: Vec::new(), can_reject: false }
    }

    pub fn has_c(&self) -> bool {
        self.conventions.actions == Some(ActionLanguage::C)
    }

    pub fn has_rust(&self) -> bool {
        self.conventions.actions == Some(ActionLanguage::Rust)
    }

    /// Whether generated Rust takes `&[u8]` for its text, by `%option bytes`.
    pub fn takes_bytes(&self) -> bool {
        self.has_rust() && self.conventions.matches_bytes
    }

    /// The statement that switches to a start condition, for advice.
    pub fn begin(&self, condition: &str) -> String {
        self.conventions.begin.replace("{}", condition)
    }

    /// The end of an action that gives a token, for advice.
    pub fn returning(&self, token: &str) -> String {
        self.conventions.returning.replace("{}", token)
    }

    pub fn effects(&self) -> impl Iterator<Item = &Effect> {
        self.patterns.iter().map(|pattern| &pattern.effect).chain(self.at_end.iter().map(|rule| &rule.effect))
    }

    /// The `<<EOF>>` rule for a condition. As in flex, it is the first that names the condition or names
    /// none.
    pub fn end_rule(&self, condition: ConditionId) -> Option<&EndRule> {
        self.at_end.iter().find(|rule| rule.conditions.is_empty() || rule.conditions.contains(&condition))
    }

    pub fn is_active(&self, pattern: &Pattern, condition: ConditionId) -> bool {
        match pattern.conditions.as_slice() {
            [] => !self.conditions[condition].is_exclusive,
            named => named.contains(&condition),
        }
    }
}

impl Effect {
    /// The code of the action.
    pub fn text<'s>(&self, source: &'s Source) -> &'s str {
        self.code.map_or("", |code| code.of(&source.text))
    }

    /// Whether scanning goes on after it, with no token.
    pub fn is_silent(&self) -> bool {
        matches!(self.output, Output::Nothing | Output::Printed)
    }
}

impl Pattern {
    /// A pattern with no trailing context, no `^` and no start condition.
    pub fn plain(regex: Hir, span: Span, effect: Effect) -> Pattern {
        Pattern { regex, trailing: None, needs_line_start: false, conditions: Vec::new(), span, effect }
    }

    pub fn splits_after_longest_head(&self) -> bool {
        self.trailing.as_ref().is_some_and(|trailing| trailing.split == Split::LongestHead)
    }

    /// The name of the token that its action returns.
    pub fn token(&self) -> Option<&str> {
        if let Output::Token(name) = &self.effect.output { Some(name) } else { None }
    }

    /// Its text, if it matches only one and names no condition but `INITIAL`.
    pub fn spelling(&self) -> Option<&str> {
        match self.regex.kind() {
            HirKind::Literal(literal) if self.conditions.iter().all(|&id| id == INITIAL) => {
                str::from_utf8(&literal.0).ok()
            }
            _ => None,
        }
    }
}
