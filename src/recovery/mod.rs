//! Finds every syntax error of a text, each with what was expected and a likely repair.
//!
//! This runs only after the fast parser has failed. The search is that of every generated parser, in
//! `runtime::repairs`. Here it also gets lrpar's longer repairs, and single edits a little before the error,
//! where the mistake often is. They are ranked here, so the result is the same on every run.

mod braces;
mod choice;
mod lines;
mod lrpar;
mod message;
mod nearby;
mod repair;

use self::lines::{LineStart, Restart};
use self::lrpar::Repairer;
pub use self::nearby::Nearby;
use self::repair::Repair;
use crate::generator::load::GrammarFile;
use crate::generator::lr::{Automaton, LrTables, Table};
use crate::generator::model::grammar::{Dialect, END, Grammar, TokenId};
use crate::generator::runtime::{LEAST_PROGRESS, RecoveryPoint, Search, Step, Tables};
use crate::source::{Diagnostic, Source, Span};

/// How many tokens before an error a repair may begin.
const LOOK_BACK: usize = 8;
/// A repair is judged by up to this many tokens.
const HORIZON: usize = 2000;
/// The steps of parsing that all the searches of one run may take together.
const BUDGET: usize = 20_000_000;
/// With no repair, at most this many tokens are skipped to get going again.
const MAX_SKIPPED: usize = 200;

/// A token of the text. The last of a text is `$end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InputToken {
    pub token: TokenId,
    pub span: Span,
}

impl InputToken {
    pub fn end_of(text: &str) -> InputToken {
        InputToken { token: END, span: Span::new(text.len(), text.len()) }
    }
}

/// A grammar with its tables.
#[derive(Clone, Copy)]
pub struct Parser<'a> {
    pub grammar: &'a Grammar,
    pub automaton: &'a Automaton,
    pub table: &'a Table,
    /// The text of a grmtools file, which lrpar needs.
    pub yacc_text: Option<&'a str>,
}

impl<'a> Parser<'a> {
    pub fn new(GrammarFile { file, grammar, .. }: &'a GrammarFile, lr: &'a LrTables) -> Parser<'a> {
        let yacc_text: Option<&str> = (grammar.dialect == Dialect::Grmtools).then_some(&file.source.text);
        Parser { grammar, automaton: &lr.automaton, table: &lr.table, yacc_text }
    }
}

#[derive(Clone, Debug)]
pub struct DetectedError {
    /// The position of the token that cannot stand where it does.
    pub at: usize,
    pub expected: Vec<TokenId>,
    repair: Option<Repair>,
    /// Where the parse last began afresh. What lies before is no part of this statement.
    resumed_at: usize,
}

/// A parse that goes on after each error. `next_error` drives it.
pub struct Recovery<'a> {
    parser: Parser<'a>,
    tables: Tables<'a>,
    source: &'a Source,
    words: &'a [InputToken],
    repairer: Repairer<'a>,
    /// The parse has got as far as `position`, with `stack`.
    stack: Vec<u32>,
    position: usize,
    resumed_at: usize,
    line_starts: Vec<LineStart>,
    search: Search<'a, Box<dyn Fn(usize) -> usize + 'a>>,
    /// Whether an error had no repair and no recovery point.
    is_over: bool,
}

impl<'a> Recovery<'a> {
    pub fn new(parser: Parser<'a>, source: &'a Source, words: &'a [InputToken]) -> Recovery<'a> {
        let tables = parser.table.tables();
        let repairer = Repairer::new(parser);
        let token_at = |position: usize| words.get(position).map_or(END, |word| word.token).index();
        Recovery {
            parser,
            tables,
            source,
            words,
            repairer,
            stack: vec![0],
            position: 0,
            resumed_at: 0,
            line_starts: Vec::new(),
            search: Search { tables, token_at: Box::new(token_at), end: usize::MAX, budget: BUDGET },
            is_over: false,
        }
    }

    /// Goes on from `position` with `stack`, as after a restart or an `error` rule.
    pub fn resume(&mut self, stack: Vec<u32>, position: usize) {
        (self.stack, self.position, self.resumed_at, self.is_over) = (stack, position, position, false);
        self.line_starts.clear();
    }

    /// How far the parse has got: its stack, and the position of the next token.
    pub fn progress(&self) -> (Vec<u32>, usize) {
        (self.stack.clone(), self.position)
    }

    /// The next error. After it, the parse goes on as if the repair had been made.
    pub fn next_error(&mut self) -> Option<DetectedError> {
        let mut stack = self.stack.clone();
        let at = (self.position..self.words.len())
            .find(|&at| self.tables.feed(&mut stack, self.token(at), |_| ()) != Step::Shifted)?;
        if self.is_over || self.tables.feed(&mut stack, self.token(at), |_| ()) == Step::Accepted {
            return None;
        }
        let can_be_written = |token: &TokenId| Some(*token) != self.parser.grammar.error_token;
        let expected: Vec<TokenId> =
            self.tables.expected(&stack).map(TokenId::new).filter(can_be_written).collect();
        let resumed_at = self.resumed_at;
        self.remember_lines(at);
        let repair: Option<Repair> = self.best_repair(&stack, at).map(|repair| self.first_part(repair, at));
        let is_sure =
            repair.as_ref().is_some_and(|repair| repair.follows_layout || self.ends_statement(repair, at));
        let restart: Option<Restart> = self.without_line(at).filter(|_| !is_sure && self.search.budget > 0);
        if let Some(repair) = &repair {
            self.apply(repair);
        }
        let is_likely = repair.as_ref().is_some_and(Repair::is_likely);
        match restart {
            Some(restart) if repair.is_none() || self.is_restart_better(&restart, is_likely) => {
                self.resume(restart.stack, restart.position);
            }
            None if repair.is_none() => self.resynchronise(&stack, at),
            _ => {}
        }
        Some(DetectedError { at, expected, repair, resumed_at })
    }

    /// The general message for an error. With `marks_gaps`, a missing `;` or closing bracket is
    /// marked after the token before it even if the next token is on the same line.
    pub fn describe(&self, error: &DetectedError, marks_gaps: bool) -> Diagnostic {
        self.nearby(error).describe(marks_gaps)
    }

    pub fn nearby<'e>(&'e self, error: &'e DetectedError) -> Nearby<'e> {
        Nearby { grammar: self.parser.grammar, source: self.source, words: self.words, error }
    }

    fn token(&self, position: usize) -> usize {
        (self.search.token_at)(position)
    }

    fn apply(&mut self, repair: &Repair) {
        let (tokens, end): (Vec<TokenId>, usize) = repair.replacement(self.words);
        for token in self.words[self.position..repair.start].iter().map(|word| word.token).chain(tokens) {
            self.tables.feed(&mut self.stack, token.index(), |_| ());
        }
        self.position = end;
    }

    /// Panic-mode recovery: skips tokens and drops states until the parse can go on for some tokens.
    fn resynchronise(&mut self, stack: &[u32], at: usize) {
        let starts = at..(at + MAX_SKIPPED).min(self.words.len());
        match self.search.recovery_point(stack, starts, 2 * LEAST_PROGRESS, HORIZON) {
            Some(RecoveryPoint { position, height, .. }) => self.resume(stack[..height].to_vec(), position),
            None => self.is_over = true,
        }
    }
}

impl DetectedError {
    pub fn without_repair(self) -> DetectedError {
        DetectedError { repair: None, ..self }
    }

    /// The tokens that the repair inserts, if that is all it does and it does so at the error.
    fn missing(&self) -> Option<Vec<TokenId>> {
        let repair = self.repair.as_ref().filter(|repair| repair.start == self.at)?;
        repair.edits.iter().map(|edit| edit.inserted()).collect()
    }
}
