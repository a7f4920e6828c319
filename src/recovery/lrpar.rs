//! Asks lrpar for the cheapest repairs at one error, by its algorithm CPCT+.
//!
//! lrpar parses whole texts, applies a repair of its own choosing, and stops by the clock. We need the repairs
//! for one error, and the same ones on every run. So it gets a short sentence that leads to the same stack,
//! and then the tokens from the error on. We steer it by what we answer when it looks at a token:
//!
//! - Each look costs one unit of fuel.
//! - Once its parse has made a reduction, even in that short sentence, every token reads as `POISON`. Then it
//!   can only delete tokens, and soon gives up.
//! - A search that runs out of fuel cannot be ended in that way: if a large search finds nothing, lrpar
//!   overflows a counter and panics. So it is made to succeed, and its result is thrown away. At each step
//!   lrpar tries insertions, and then the next token. That token then reads as the one just inserted, which is
//!   sure to fit, and three tokens that fit are a success. `PADDING` sees to it that three are always left.

use std::cell::{OnceCell, RefCell};

use cfgrammar::Span;
use lrlex::LRLexError;
use lrpar::{LexParseError, ParseRepair, RTParserBuilder};

use super::grammar::{LrparTables, POISON, PlainGrammar};
use super::repair::{InputToken, Repair};
use crate::generator::model::MAX_SENTENCE;
use crate::generator::model::grammar::{END, TokenId};
use crate::generator::runtime::Edit;

/// How often lrpar may look at a token: in one search, in all of a run's, and to end a search that has no fuel.
const FUEL_PER_SEARCH: usize = 30_000;
const FUEL_IN_ALL: usize = 400_000;
const RESERVE: usize = 10_000;
/// On the reserve, one look in this many reads as `POISON`, in case the tables reduce for ever on a token.
const MAX_REDUCTIONS: usize = 500;
/// lrpar gets this many tokens after the error, and is not asked about a deeper stack.
const WINDOW: usize = 24;
const MAX_DEPTH: usize = 200;
/// The text ends in this many more tokens. While there is fuel, the first reads as the end of the input.
const PADDING: usize = 3;

pub struct Repairer {
    tables: OnceCell<Option<LrparTables>>,
    fuel_left: usize,
}

impl Repairer {
    pub fn new() -> Repairer {
        Repairer { tables: OnceCell::new(), fuel_left: FUEL_IN_ALL }
    }

    /// The tokens that `%avoid_insert` names. A large grammar has no tables for lrpar, so the model comes first.
    pub fn avoided_tokens(&self, grammar: &PlainGrammar<'_>) -> Vec<TokenId> {
        if let Some(avoided) = &grammar.avoided {
            return avoided.clone();
        }
        let Some(tables) = self.tables.get_or_init(&grammar.lrpar_tables) else { return Vec::new() };
        let avoided = tables.grammar.iter_tidxs().filter(|&token| tables.grammar.avoid_insert(token));
        avoided.filter_map(|token| tables.our_tokens[usize::from(token)]).map(TokenId::from_raw).collect()
    }

    /// Repairs for a parse that has `stack` and fails on `tokens[at]`. `None` if lrpar has no answer.
    pub fn repairs(
        &mut self,
        grammar: &PlainGrammar<'_>,
        stack: &[u32],
        tokens: &[InputToken],
        at: usize,
    ) -> Option<Vec<Repair>> {
        if stack.len() > MAX_DEPTH || self.fuel_left == 0 {
            return None;
        }
        let tables: &LrparTables = self.tables.get_or_init(&grammar.lrpar_tables).as_ref()?;
        let poison: u32 = tables.grammar.token_idx(POISON)?.into();

        // Make the text, first in our numbers and then in lrpar's.
        let mut text: Vec<u32> = Vec::new();
        for &state in stack {
            text.extend(&tables.shortest_sentences[state as usize]);
        }
        text.truncate(MAX_SENTENCE as usize);
        let error_position: usize = text.len();
        for &InputToken { token, .. } in tokens[at..].iter().take(WINDOW) {
            if token != END {
                text.push(token.raw());
            }
        }
        for token in &mut text {
            let number: Option<usize> = tables.our_tokens.iter().position(|&ours| ours == Some(*token));
            *token = number.map_or(poison, |number| number as u32);
        }
        let meter =
            Meter { fuel: FUEL_PER_SEARCH.min(self.fuel_left), poison, end: text.len(), ..Meter::default() };
        text.push(tables.grammar.eof_token_idx().into());
        text.resize(meter.end + PADDING, poison);

        // Parse it. A token that is poisoned is deleted at no cost, which keeps lrpar's counter small.
        METER.set(meter);
        let cost = |_| -> u8 { METER.with_borrow_mut(Meter::cost) };
        let reduce = |_, _| METER.with_borrow_mut(|meter| meter.is_poisoned = true);
        let parser = RTParserBuilder::<u32, Text>::new(&tables.grammar, &tables.table).term_costs(&cost);
        let (_, errors) = parser.parse_map(&Text(text), &|_| (), &reduce);
        let Meter { fuel, looks, .. } = METER.take();
        self.fuel_left -= looks.min(fuel);
        let LexParseError::ParseError(error) = errors.first()? else { return None };
        if looks > fuel || error.lexeme().position != error_position {
            return None;
        }

        // Translate the repairs of the first error, which is the only real one.
        let edit = |step: &ParseRepair<MeteredToken, u32>| match *step {
            ParseRepair::Insert(token) => {
                tables.our_tokens[usize::from(token)].map(|ours| Edit::Insert(TokenId::from_raw(ours)))
            }
            ParseRepair::Delete(_) => Some(Edit::Delete),
            ParseRepair::Shift(_) => Some(Edit::Keep),
        };
        let mut repairs: Vec<Repair> = Vec::new();
        for steps in error.repairs().iter().filter(|steps| !steps.is_empty()) {
            if let Some(edits) = steps.iter().map(edit).collect() {
                repairs.push(Repair { start: at, edits, follows_layout: false });
            }
        }
        Some(repairs)
    }
}

thread_local! {
    /// lrpar makes tokens of its own, so a token cannot hold a reference to this.
    static METER: RefCell<Meter> = RefCell::default();
}

/// Counts lrpar's looks at tokens in one parse, and decides what it sees.
#[derive(Default)]
struct Meter {
    fuel: usize,
    looks: usize,
    /// lrpar's number for `POISON`.
    poison: u32,
    is_poisoned: bool,
    /// The position where the padding begins.
    end: usize,
    /// The token of the latest look, and that of the latest insertion that has fitted.
    seen: Option<MeteredToken>,
    inserted: Option<MeteredToken>,
}

impl Meter {
    /// The number that a token reads as.
    fn look(&mut self, token: MeteredToken) -> u32 {
        self.seen = Some(token);
        let is_padding = token.position >= self.end && !token.is_inserted;
        if is_padding && self.looks <= self.fuel {
            return token.number;
        }
        if self.is_poisoned {
            return self.poison;
        }
        self.looks += 1;
        if self.looks <= self.fuel {
            return token.number;
        }
        // The fuel has run out.
        self.is_poisoned = self.looks > self.fuel + RESERVE;
        if self.looks.is_multiple_of(MAX_REDUCTIONS) {
            return self.poison;
        }
        if token.is_inserted {
            return token.number;
        }
        match self.inserted {
            Some(inserted) if inserted.position == token.position => inserted.number,
            _ => self.poison,
        }
    }

    /// The cost of an edit. lrpar asks for that of an insertion only when the token has fitted.
    fn cost(&mut self) -> u8 {
        if self.seen.is_some_and(|token| token.is_inserted) {
            self.inserted = self.seen;
        }
        u8::from(!self.is_poisoned)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct MeteredToken {
    number: u32,
    position: usize,
    is_inserted: bool,
}

impl lrpar::Lexeme<u32> for MeteredToken {
    fn new(number: u32, position: usize, _: usize) -> MeteredToken {
        MeteredToken { number, position, is_inserted: false }
    }

    fn new_faulty(number: u32, position: usize, _: usize) -> MeteredToken {
        MeteredToken { number, position, is_inserted: true }
    }

    fn tok_id(&self) -> u32 {
        METER.with_borrow_mut(|meter| meter.look(*self))
    }

    fn span(&self) -> Span {
        Span::new(self.position, self.position + 1)
    }

    fn faulty(&self) -> bool {
        self.is_inserted
    }
}

impl std::fmt::Display for MeteredToken {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "token {}", self.number)
    }
}

/// The numbers of some tokens, with no characters behind them.
#[derive(Clone, Debug)]
struct Text(Vec<u32>);

impl lrpar::LexerTypes for Text {
    type LexemeT = MeteredToken;
    type StorageT = u32;
    type LexErrorT = LRLexError;
}

impl lrpar::Lexer<Text> for Text {
    fn iter<'a>(&'a self) -> Box<dyn Iterator<Item = Result<MeteredToken, LRLexError>> + 'a> {
        Box::new(
            self.0.iter().enumerate().map(|(position, &number)| Ok(lrpar::Lexeme::new(number, position, 1))),
        )
    }
}

impl lrpar::NonStreamingLexer<'static, Text> for Text {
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generator::load::{GrammarFile, Reading};
    use crate::source::{File, Source};

    #[test]
    fn a_search_ends_wherever_its_fuel_runs_out() {
        // The only repair inserts twelve tokens, and there are very many shorter ways to begin.
        let text = "%grmtools{yacckind: Original(NoAction)}\n%%\nS: E 'z' 'z' 'z' 'z' 'z' 'z' 'z' 'z' 'z' 'z' 'z';\n\
            E: 'n' | 'a' E | 'b' E | 'c' E | 'd' E | 'e' E | 'f' E 'g' E;\n";
        let rules =
            GrammarFile::load(File::new(Source::new("g.y", text), false), &Reading::default()).unwrap();
        let lr = rules.lr_tables().unwrap();
        let grammar = PlainGrammar::of_model(&rules, &lr);
        let stray = InputToken { token: lr.table.unknown_token(), ..InputToken::end_of("") };
        let mut repairer = Repairer::new();
        for strays in [0, 2, WINDOW] {
            let tokens = [vec![stray; strays], vec![InputToken::end_of("")]].concat();
            for fuel in (1..20).chain([999, FUEL_PER_SEARCH]) {
                repairer.fuel_left = fuel;
                assert_eq!((repairer.repairs(&grammar, &[0], &tokens, 0), repairer.fuel_left), (None, 0));
            }
        }
    }
}
