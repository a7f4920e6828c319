//! Asks lrpar for the cheapest repairs at one error, by its algorithm CPCT+.
//!
//! lrpar parses whole texts, applies a repair of its own choosing, and stops by the clock. We need the
//! repairs for one error, and the same ones on every run. So:
//!
//! - It gets a short sentence that leads to the same stack, and then the tokens from the error on.
//! - Each time that it looks at a token costs one unit of fuel. When the fuel runs out, the search is left
//!   by unwinding: lrpar overflows a counter if a large search is just given no more tokens.
//! - When the first search has ended, every token reads as one that no state accepts, and lrpar gives up.

use std::cell::{Cell, OnceCell};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use cfgrammar::Span;
use lrlex::LRLexError;
use lrpar::{LexParseError, ParseRepair, RTParserBuilder};

use super::repair::{Edit, Repair};
use super::{InputToken, Parser};
use crate::generator::lr::StateId;
use crate::generator::lr::pager::Lrtable;
use crate::generator::model::grammar::{END, Symbol, TokenId};

/// How often lrpar may look at a token: in one search, and in all of a run's.
const FUEL_PER_SEARCH: usize = 30_000;
const FUEL_IN_ALL: usize = 400_000;
/// lrpar gets this many tokens after the error, and is not asked about a deeper stack.
const WINDOW: usize = 24;
const MAX_DEPTH: usize = 200;
/// A token that is declared, and used nowhere.
const POISON: &str = "gramkit_poison";

thread_local! {
    static FUEL: Cell<usize> = const { Cell::new(0) };
    /// What every token reads as, once the first search has ended.
    static POISONED: Cell<Option<u32>> = const { Cell::new(None) };
}

pub struct Repairer<'a> {
    parser: Parser<'a>,
    lrtable: OnceCell<Option<Lrtable>>,
    fuel_left: usize,
}

impl<'a> Repairer<'a> {
    pub fn new(parser: Parser<'a>) -> Repairer<'a> {
        Repairer { parser, lrtable: OnceCell::new(), fuel_left: FUEL_IN_ALL }
    }

    /// Repairs for a parse that has `stack` and fails on `rest[0]`, which is at position `start`.
    pub fn repairs(&mut self, stack: &[u32], rest: &[InputToken], start: usize) -> Vec<Repair> {
        self.search(stack, rest)
            .into_iter()
            .flatten()
            .map(|edits| Repair { start, edits, follows_layout: false })
            .collect()
    }

    fn search(&mut self, stack: &[u32], rest: &[InputToken]) -> Option<Vec<Vec<Edit>>> {
        let Parser { grammar, automaton, yacc_text, .. } = self.parser;
        let text = yacc_text.filter(|_| stack.len() <= MAX_DEPTH && self.fuel_left > 0)?;
        let build = || {
            let (declarations, rules) = text.split_at(text.find("\n%%").map_or(0, |at| at + 1));
            Lrtable::build(&format!("{declarations}%token {POISON}\n{rules}"), grammar)
        };
        let lrtable = self.lrtable.get_or_init(build).as_ref()?;
        let poison: u32 = lrtable.grammar.token_idx(POISON)?.0;
        let symbols: Vec<Symbol> = stack[1..]
            .iter()
            .map(|&state| automaton.symbol_before(grammar, StateId::from_raw(state)))
            .collect();
        let prefix: Vec<TokenId> = grammar.shortest_sentence(&symbols);
        let tokens = prefix
            .iter()
            .copied()
            .chain(rest.iter().take(WINDOW).map(|word| word.token).filter(|&token| token != END));
        let their_number = |token: TokenId| {
            lrtable
                .tokens
                .iter()
                .position(|&known| known == Some(token))
                .map_or(poison, |number| number as u32)
        };
        let text = TokenStream(
            tokens
                .enumerate()
                .map(|(position, token)| MeteredToken { token: their_number(token), position })
                .collect(),
        );

        let errors: Vec<LexParseError<u32, TokenStream>> =
            parse_on_fuel(lrtable, &text, poison, &mut self.fuel_left)?;
        let LexParseError::ParseError(first) = errors.first()? else { return None };
        let edit = |step: &ParseRepair<MeteredToken, u32>| match step {
            ParseRepair::Insert(token) => lrtable.tokens[usize::from(*token)].map(Edit::Insert),
            ParseRepair::Delete(_) => Some(Edit::Delete),
            ParseRepair::Shift(_) => Some(Edit::Keep),
        };
        let repairs =
            first.repairs().iter().filter_map(|steps| steps.iter().map(edit).collect::<Option<Vec<Edit>>>());
        (first.lexeme().position == prefix.len()).then(|| repairs.filter(|edits| !edits.is_empty()).collect())
    }
}

/// lrpar's errors for a text, of which only the first is real. `None` if the fuel ran out.
fn parse_on_fuel(
    lrtable: &Lrtable,
    text: &TokenStream,
    poison: u32,
    fuel_left: &mut usize,
) -> Option<Vec<LexParseError<u32, TokenStream>>> {
    let allowance = FUEL_PER_SEARCH.min(*fuel_left);
    let is_searching = Cell::new(false);
    FUEL.set(usize::MAX);
    POISONED.set(None);
    // Only a search asks for costs, and only the parse after it reduces.
    let cost = |_| -> u8 {
        if !is_searching.replace(true) {
            FUEL.set(allowance);
        }
        1
    };
    let reduce = |_, _| POISONED.set(is_searching.get().then_some(poison));
    let parser = RTParserBuilder::<u32, TokenStream>::new(&lrtable.grammar, &lrtable.table).term_costs(&cost);
    let outcome = catch_unwind(AssertUnwindSafe(|| parser.parse_map(text, &|_| (), &reduce)));
    *fuel_left -= allowance.saturating_sub(FUEL.get());
    outcome.ok().map(|(_, errors)| errors)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct MeteredToken {
    token: u32,
    position: usize,
}

impl lrpar::Lexeme<u32> for MeteredToken {
    fn new(token: u32, position: usize, _: usize) -> MeteredToken {
        MeteredToken { token, position }
    }

    fn new_faulty(token: u32, position: usize, _: usize) -> MeteredToken {
        MeteredToken { token, position }
    }

    fn tok_id(&self) -> u32 {
        POISONED.get().unwrap_or_else(|| {
            // Unlike `panic!`, this prints nothing.
            FUEL.set(FUEL.get().checked_sub(1).unwrap_or_else(|| resume_unwind(Box::new("out of fuel"))));
            self.token
        })
    }

    fn span(&self) -> Span {
        Span::new(self.position, self.position + 1)
    }

    fn faulty(&self) -> bool {
        false
    }
}

impl std::fmt::Display for MeteredToken {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "token {}", self.token)
    }
}

/// Tokens with no text behind them.
#[derive(Clone, Debug)]
struct TokenStream(Vec<MeteredToken>);

impl lrpar::LexerTypes for TokenStream {
    type LexemeT = MeteredToken;
    type StorageT = u32;
    type LexErrorT = LRLexError;
}

impl lrpar::Lexer<TokenStream> for TokenStream {
    fn iter<'a>(&'a self) -> Box<dyn Iterator<Item = Result<MeteredToken, LRLexError>> + 'a> {
        Box::new(self.0.iter().copied().map(Ok))
    }
}

impl lrpar::NonStreamingLexer<'static, TokenStream> for TokenStream {
    fn span_str(&self, _: Span) -> &'static str {
        ""
    }

    fn span_lines_str(&self, _: Span) -> &'static str {
        ""
    }

    fn line_col(&self, span: Span) -> ((usize, usize), (usize, usize)) {
        ((1, span.start()), (1, span.end()))
    }
}
