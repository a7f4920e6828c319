//! What the C code of a bison file does to a parse, read from its text. It is never run.

use index_vec::IndexVec;
use rustc_hash::FxHashSet;

use super::c_code::{tokenize, under_condition};
use super::helpers::Helpers;
use super::tokens::TokenRun;
use crate::generator::model::bison::BisonFile;
use crate::generator::model::finding::{Category, Finding, guess, not_followed};
use crate::generator::model::grammar::{Grammar, Production, ProductionId};
use crate::generator::model::scanner::ScannerSpec;
use crate::source::{Source, Span};

/// The names by which an action can change whether the input is accepted, or the tokens that come next.
const INTERFERING: [&str; 17] = [
    "YYABORT",
    "YYACCEPT",
    "YYERROR",
    "YYNOMEM",
    "YYBACKUP",
    "yyclearin",
    "yyerror",
    "exit",
    "abort",
    "throw",
    "longjmp",
    "BEGIN",
    "yy_push_state",
    "yy_pop_state",
    "yylex",
    "yyrestart",
    "unput",
];

/// What an action does to the parse.
#[derive(Clone, Default)]
pub struct ParseEffect {
    /// Whether it has `yyerrok`.
    pub ends_recovery: bool,
    /// What cannot be known, each with what is assumed.
    pub assumptions: Vec<String>,
}

pub struct ParserCode<'a> {
    text: &'a str,
    grammar: &'a Grammar,
    helpers: Helpers,
}

impl<'a> ParserCode<'a> {
    pub fn new(source: &'a Source, grammar: &'a Grammar, file: &BisonFile) -> ParserCode<'a> {
        ParserCode { text: &source.text, grammar, helpers: Helpers::of(&source.text, file.outer_code()) }
    }

    /// The effect of each production's action.
    pub fn effects(&self) -> IndexVec<ProductionId, ParseEffect> {
        let effect = |production: &Production| {
            production.action.map_or_else(ParseEffect::default, |action| self.read(action))
        };
        self.grammar.productions.iter().map(effect).collect()
    }

    fn read(&self, action: Span) -> ParseEffect {
        let tokens = self.helpers.expand_macros(tokenize(action.of(self.text)));
        let reached: FxHashSet<&str> = self.helpers.reach(tokens.texts());
        let interfering = INTERFERING.into_iter().filter(|name| reached.contains(name));
        // A jump counts only in the action itself. One in a function stays in that function.
        let jumps = ["return", "goto"].into_iter().filter(|jump| tokens.has_any(&[jump]));
        let mut assumptions: Vec<String> = interfering.chain(jumps).map(not_followed).collect();
        let errok = tokens.find(&["yyerrok"]);
        if errok.is_some_and(|at| under_condition(&tokens)[at]) {
            assumptions.push("its `yyerrok` depends on a condition; assuming that it runs".to_owned());
        }
        ParseEffect { ends_recovery: errok.is_some(), assumptions }
    }

    /// A warning for a `yylex` in the grammar's file, which the parser calls in place of the scanner's rules.
    pub fn own_lexer(&self) -> Option<Finding> {
        if !self.helpers.functions.contains_key("yylex") {
            return None;
        }
        let span = self.helpers.place("yylex")?;
        let doubt =
            "the parser gets its tokens from here; assuming that they are those of the scanner's rules";
        Some(Category::Guess.of(guess(span, "this function", vec![doubt.to_owned()])))
    }

    /// Marks the actions of a scanner that call a function of the grammar's file which ends the program.
    pub fn mark_exits(&self, spec: &mut ScannerSpec) {
        for effect in spec.patterns.iter_mut().map(|pattern| &mut pattern.effect) {
            effect.may_exit |=
                effect.foreign_calls.iter().any(|name| self.helpers.uses(name, &["exit", "abort"]));
        }
    }
}
