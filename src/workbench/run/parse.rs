//! Parses with LR tables into a generic tree, and recovers through `error` rules as bison does.

use index_vec::{IndexVec, define_index_type};

use super::scan::{Match, scan, text_at};
use crate::common::outline::Row;
use crate::common::recovery::{Recovery, Word};
use crate::generator::grammar::{END, Grammar, ProductionId, Symbol, TokenId};
use crate::generator::lr::{Action, StateId, default_reduction};
use crate::generator::runtime::{Step as Outcome, Trial};
use crate::source::{Diagnostic, Diagnostics, MAX_ERRORS, Source, Span};
use crate::workbench::files::{Language, Machine};

define_index_type! { pub struct NodeId = u32; }

/// After an error, bison reports no other until it has shifted this many tokens.
const QUIET_TOKENS: usize = 3;
/// The end of the input is shifted at most this often, by a grammar that names it in its rules.
const MAX_ENDS: usize = 100;

pub struct Node {
    pub symbol: Symbol,
    pub span: Span,
    pub children: Vec<NodeId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Shift(StateId, NodeId),
    Reduce(ProductionId, StateId, NodeId),
    Accept,
    Error,
    /// While recovering: a state is dropped, `error` is shifted, or a token is thrown away.
    Pop,
    ShiftError(StateId, NodeId),
    Discard,
}

#[derive(Default)]
pub struct Parse {
    pub nodes: IndexVec<NodeId, Node>,
    pub steps: Vec<Step>,
    /// The trees on the stack at the end. There is one if the input was accepted.
    pub forest: Vec<NodeId>,
    /// For each error that bison would report: a stack before it, and the position that goes with that.
    errors: Vec<(Vec<u32>, usize)>,
}

impl Language {
    /// The tokens of some matches, ending in `$end`.
    pub fn words(&self, matches: &[Match<'_>], text: &str) -> Vec<Word> {
        let words = matches
            .iter()
            .filter_map(|found| Some(Word { token: self.token(found.token.as_deref()?), span: found.span }));
        words.chain([Word { token: END, span: Span::new(text.len(), text.len()) }]).collect()
    }

    /// The tokens of a text, or `None` if it has a character that no rule matches.
    pub fn tokens_of(&self, text: &str) -> Option<Vec<TokenId>> {
        let matches: Vec<Match<'_>> = scan(&self.scanner, text, &mut Diagnostics::default());
        matches
            .iter()
            .all(|found| !found.is_unmatched())
            .then(|| matches.iter().filter_map(|found| Some(self.token(found.token.as_deref()?))).collect())
    }

    /// The productions that a sentence uses, if it is accepted.
    pub fn productions_of(&self, sentence: &[TokenId]) -> Option<Vec<ProductionId>> {
        let (tables, mut stack, mut used) = (self.machine.table.tables(), Trial::on(&[0]), Vec::new());
        let tokens = sentence.iter().chain(std::iter::repeat_n(&END, MAX_ENDS));
        let mut outcomes = tokens.map(|token| {
            tables.advance(&mut stack, token.index(), |production| used.push(ProductionId::new(production)))
        });
        (outcomes.find(|&outcome| outcome != Outcome::Shifted) == Some(Outcome::Accepted)).then_some(used)
    }

    /// The productions that the parser uses for a text, valid or not.
    pub fn reductions_for(&self, text: &str) -> Vec<ProductionId> {
        let words: Vec<Word> = self.words(&scan(&self.scanner, text, &mut Diagnostics::default()), text);
        self.run(&self.machine, &words).parse.reductions().collect()
    }

    fn run<'a>(&'a self, machine: &'a Machine, words: &'a [Word]) -> Parser<'a> {
        let grammar: &Grammar = self.grammar();
        let error_token = grammar.error_token.filter(|&error| {
            grammar.productions.iter().any(|it| it.is_useful && it.symbols.contains(&Symbol::Token(error)))
        });
        let mut parser = Parser {
            language: self,
            machine,
            words,
            error_token,
            parse: Parse::default(),
            stack: vec![0],
            position: 0,
            quiet: 0,
        };
        parser.run();
        parser
    }

    /// Parses with these tables, and reports every syntax error.
    pub fn parse(
        &self,
        machine: &Machine,
        source: &Source,
        words: &[Word],
        diagnostics: &mut Diagnostics,
    ) -> Parse {
        let parser: Parser<'_> = self.run(machine, words);
        let (mut recovery, errors_before): (Recovery<'_>, usize) =
            (Recovery::new(self.rules.parser(machine), source, words), diagnostics.errors());
        for (stack, position) in &parser.parse.errors {
            recovery.resume(stack.clone(), *position);
            // Without `error` rules, the repairs lead on to the later errors.
            for _ in 0..if parser.error_token.is_some() { 1 } else { MAX_ERRORS + 1 } {
                let Some(error) = recovery.next_error() else { break };
                let mut diagnostic: Diagnostic = recovery.describe(&error, false);
                diagnostic.notes.extend(self.foreign_token(words, &source.text, diagnostic.span));
                diagnostics.push(diagnostic);
            }
        }
        if !parser.parse.is_accepted() && diagnostics.errors() == errors_before {
            diagnostics.push(Diagnostic::error(words[words.len() - 1].span, "unexpected end of input"));
        }
        parser.parse
    }

    /// A note for an error at a token that the grammar does not have: the two files may disagree on a name.
    fn foreign_token(&self, words: &[Word], text: &str, at: Span) -> Option<String> {
        words.iter().find(|word| word.span == at && word.token == self.machine.table.unknown_token())?;
        let matches: Vec<Match<'_>> = scan(&self.scanner, text, &mut Diagnostics::default());
        let name = matches.into_iter().find(|found| found.span == at)?.token?;
        Some(format!("the scanner returns {name} for it, and the grammar has no such token"))
    }
}

struct Parser<'a> {
    language: &'a Language,
    machine: &'a Machine,
    words: &'a [Word],
    /// `None` if no rule uses it.
    error_token: Option<TokenId>,
    parse: Parse,
    stack: Vec<u32>,
    position: usize,
    /// How many tokens must still be shifted before an error is reported again.
    quiet: usize,
}

impl Parser<'_> {
    fn top(&self) -> StateId {
        StateId::from_raw(self.stack[self.stack.len() - 1])
    }

    fn word(&self) -> Word {
        self.words[self.position.min(self.words.len() - 1)]
    }

    fn run(&mut self) {
        let mut last_error: Option<usize> = None;
        while self.position < self.words.len() + MAX_ENDS {
            let Word { token, span } = self.word();
            if self.machine.table.tables().advance(&mut Trial::on(&self.stack), token.index(), |_| ())
                == Outcome::Rejected
            {
                match self.recover(last_error.replace(self.position) == Some(self.position)) {
                    true => continue,
                    false => return,
                }
            }
            while let Action::Reduce(production) = self.machine.table.action(self.top(), token) {
                self.reduce(production);
            }
            let Action::Shift(state) = self.machine.table.action(self.top(), token) else {
                return self.parse.steps.push(Step::Accept);
            };
            let node: NodeId = self.push(state, Symbol::Token(token), span, Vec::new());
            self.parse.steps.push(Step::Shift(state, node));
            (self.position, self.quiet) = (self.position + 1, self.quiet.saturating_sub(1));
        }
    }

    fn push(&mut self, state: StateId, symbol: Symbol, span: Span, children: Vec<NodeId>) -> NodeId {
        let node: NodeId = self.parse.nodes.push(Node { symbol, span, children });
        self.parse.forest.push(node);
        self.stack.push(state.raw());
        node
    }

    fn reduce(&mut self, id: ProductionId) {
        let production = &self.language.grammar().productions[id];
        let children: Vec<NodeId> =
            self.parse.forest.split_off(self.parse.forest.len() - production.symbols.len());
        self.stack.truncate(self.parse.forest.len() + 1);
        let state: StateId = self.machine.table.goto(self.top(), production.rule);
        let node: NodeId = self.push(state, Symbol::Rule(production.rule), Span::default(), children);
        self.parse.steps.push(Step::Reduce(id, state, node));
        if self.quiet > 0
            && production
                .action
                .is_some_and(|action| action.of(&self.language.rules.file.source.text).contains("yyerrok"))
        {
            self.quiet = 0;
        }
    }

    /// Returns whether the parse can go on. `is_again` says that this token has failed before.
    fn recover(&mut self, is_again: bool) -> bool {
        let Some(error) = self.error_token else {
            self.reduce_by_table();
            self.parse.steps.push(Step::Error);
            self.parse.errors.push((vec![0], 0));
            return false;
        };
        let before: Option<Vec<u32>> = (self.parse.errors.len() <= MAX_ERRORS).then(|| self.stack.clone());
        self.reduce_by_default(error);
        self.parse.steps.push(Step::Error);
        self.parse.errors.extend(
            before
                .filter(|_| self.quiet == 0 && !is_again)
                .map(|stack| (stack, self.position.min(self.words.len() - 1))),
        );
        // With `yyerrok`, bison itself can loop on one token for ever. Here it is thrown away.
        if self.quiet == QUIET_TOKENS || is_again {
            if self.word().token == END {
                return false;
            }
            self.parse.steps.push(Step::Discard);
            self.position += 1;
        }
        self.quiet = QUIET_TOKENS;
        loop {
            if let Action::Shift(state) = self.machine.table.action(self.top(), error) {
                let node: NodeId = self.push(state, Symbol::Token(error), Span::default(), Vec::new());
                self.parse.steps.push(Step::ShiftError(state, node));
                return true;
            }
            if self.parse.forest.pop().is_none() {
                return false;
            }
            self.stack.pop();
            self.parse.steps.push(Step::Pop);
        }
    }

    /// All but canonical LR(1) tables may reduce before they notice an error, and a trace must show it.
    fn reduce_by_table(&mut self) {
        for _ in 0..self.most_reductions() {
            let Action::Reduce(production) = self.machine.table.action(self.top(), self.word().token) else {
                break;
            };
            self.reduce(production);
        }
    }

    /// With a cyclic grammar, reductions could go on for ever.
    fn most_reductions(&self) -> usize {
        self.stack.len() * 100 + 1000
    }

    /// Bison notices an error only in a state with no default reduction. That decides which
    /// `error` rule is found.
    fn reduce_by_default(&mut self, error: TokenId) {
        let (table, token) = (&self.machine.table, self.word().token);
        for _ in 0..self.most_reductions() {
            let state: StateId = self.top();
            let is_forbidden = || {
                table
                    .resolutions
                    .iter()
                    .any(|it| (it.state, it.token, it.chosen) == (state, token, Action::Error))
            };
            match (
                table.action(state, token),
                table.action(state, error),
                default_reduction(table.tables(), state.index()),
            ) {
                (Action::Reduce(production), ..) => self.reduce(production),
                (Action::Error, Action::Error | Action::Reduce(_), Some(production)) if !is_forbidden() => {
                    self.reduce(ProductionId::new(production))
                }
                _ => return,
            }
        }
    }
}

impl Parse {
    pub fn is_accepted(&self) -> bool {
        self.steps.last() == Some(&Step::Accept)
    }

    pub fn reductions(&self) -> impl Iterator<Item = ProductionId> {
        self.steps.iter().filter_map(|step| if let Step::Reduce(id, ..) = step { Some(*id) } else { None })
    }

    /// The trees of the forest in preorder, without mid-rule actions; and the node of each row.
    pub fn rows<'a>(&self, grammar: &'a Grammar, text: &'a str, depth: u32) -> (Vec<Row<'a>>, Vec<NodeId>) {
        let mut pending: Vec<(NodeId, u32)> = self.forest.iter().rev().map(|&root| (root, depth)).collect();
        let mut rows: (Vec<Row<'a>>, Vec<NodeId>) = Default::default();
        while let Some((id, depth)) = pending.pop() {
            let Node { symbol, span, children } = &self.nodes[id];
            if symbol.rule().is_none_or(|rule| !grammar.rules[rule].is_midrule) {
                let token: Option<TokenId> =
                    symbol.token().filter(|&token| Some(token) != grammar.error_token);
                rows.extend([(
                    Row {
                        depth,
                        kind: grammar.name(*symbol),
                        text: token.map(|_| text_at(text, *span)),
                        at: token.map(|_| span.start),
                    },
                    id,
                )]);
                pending.extend(children.iter().rev().map(|&child| (child, depth + 1)));
            }
        }
        rows
    }
}
