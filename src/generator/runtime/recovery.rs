//! What a generated parser does about a token that it cannot take. None of this runs on a valid text.
//!
//! A grammar with `error` rules recovers as in bison. The parser makes its default reductions, drops states
//! until one can shift `error`, shifts that, and throws tokens away until one fits. So with `line: error ';'`,
//! it skips to the next `;`. Any other grammar gets the best single edit, or else a recovery point.
//!
//! Each error looks at a bounded part of the stack and of the text, and each recovery gets past a token.
//! So the time is linear in the length of the text, however many errors it has.

use std::collections::VecDeque;
use std::ops::Range;

use super::{ACCEPT, Edit, Frame, Input, LEAST_PROGRESS, Lexeme, ParseError, Payload, Search, Span};
use super::{Tables, TokenInfo, TokenKind, Trial, replacement, single_edits};

/// A repair sees this many states, and this many tokens.
const VISIBLE_STATES: usize = 64;
const VISIBLE_TOKENS: usize = 12;
/// The steps that the search may take for one error.
const BUDGET: usize = 50_000;
/// A parse that goes on where a statement seems to begin need get only this many tokens further.
const PROGRESS_AT_STATEMENT: usize = 2;
/// After an error, bison reports no other until it has shifted this many tokens.
const QUIET_TOKENS: usize = 3;

/// What recovery must know of a grammar.
pub struct Syntax {
    /// Its plain tables.
    pub tables: Tables<'static>,
    /// Its tokens.
    pub tokens: &'static [TokenInfo],
    /// `error`, if a rule has it.
    pub error_token: Option<TokenKind>,
    /// The tokens that a repair can make up, as they have no value.
    pub insertable: &'static [usize],
    /// For each state, the production by which bison reduces on an unexpected token, or 0.
    pub defaults: &'static [u32],
    /// The states and tokens for which `%nonassoc` overrules that, in order.
    pub forbidden: &'static [(u32, u16)],
    /// The productions that only pass a value on, and so have no code, in order.
    pub passing: &'static [u32],
}

/// The tokens that the parser gets before the scanner's next.
pub type Queue<T> = VecDeque<(Lexeme, Payload<T>)>;

/// Bison's rules for errors that come close together. `T` tells one token of the text from another.
pub(crate) struct ErrorHistory<T> {
    /// The token of the latest error, and the number of shifts before the first token after its recovery.
    latest: Option<(T, usize)>,
    /// Before this number of shifts, no error is reported.
    quiet_until: usize,
}

/// What to do about an error, given those before it.
pub(crate) struct Verdict {
    pub is_reported: bool,
    /// Whether this token has just failed. With `yyerrok`, bison itself can loop on one token for ever.
    pub is_again: bool,
    /// Whether an `error` rule throws the token away, as it has failed right after `error`.
    pub discards: bool,
}

impl<T: PartialEq> ErrorHistory<T> {
    pub fn new() -> ErrorHistory<T> {
        ErrorHistory { latest: None, quiet_until: 0 }
    }

    /// For an error at `token` after this many shifts, those of `error` included.
    pub fn verdict(&self, token: T, shifts: usize) -> Verdict {
        let is_again = self.latest == Some((token, shifts));
        let is_reported = shifts >= self.quiet_until && !is_again;
        Verdict { is_reported, is_again, discards: is_again || shifts + QUIET_TOKENS == self.quiet_until }
    }

    /// Notes that the parse goes on after an error at `token`.
    pub fn recovered(&mut self, token: T, shifts: usize) {
        (self.latest, self.quiet_until) = (Some((token, shifts)), shifts + QUIET_TOKENS);
    }

    pub fn end_quiet(&mut self) {
        self.quiet_until = 0;
    }
}

impl Tables<'_> {
    /// The production by which bison reduces on a token that will prove to be wrong. `default` is the state's
    /// default reduction. Bison notices an error only in a state that has none, and that decides which actions
    /// run and which `error` rule is found.
    pub(crate) fn reduction_before_error(
        &self,
        state: u32,
        token: usize,
        default: Option<u32>,
    ) -> Option<u32> {
        match self.action(state as usize, token) {
            0 => default,
            ACCEPT | 1.. => None,
            action => Some(action.unsigned_abs()),
        }
    }
}

/// Settled conflicts can leave a table that reduces for ever, so only this many reductions precede an error.
pub(crate) fn max_reductions(height: usize) -> usize {
    100 * height + 1000
}

/// How to go on: with `height` states, and with the first `skipped` tokens replaced by `inserted`.
struct Plan {
    height: usize,
    skipped: usize,
    inserted: Option<Lexeme>,
}

/// The errors of one parse, and the state of its recovery.
pub struct Recovery<'input> {
    /// The errors so far.
    pub errors: Vec<ParseError>,
    input: Input<'input>,
    syntax: &'static Syntax,
    goes_on: bool,
    /// The top of the stack when the present error was noticed, and the reductions that may still follow.
    noticed: Option<(Vec<u32>, usize)>,
    history: ErrorHistory<Lexeme>,
}

impl<'input> Recovery<'input> {
    /// Unless it `goes_on`, the first error ends the parse.
    pub fn new(text: &'input str, syntax: &'static Syntax, goes_on: bool) -> Recovery<'input> {
        let history = ErrorHistory::new();
        Recovery { errors: Vec::new(), input: Input(text), syntax, goes_on, noticed: None, history }
    }

    /// `yyerrok`: the next error is reported, however soon it comes.
    pub fn end_quiet(&mut self) {
        self.history.end_quiet();
    }

    /// Records the error of an action.
    #[cold]
    pub fn fail(&mut self, span: Span, message: &str) {
        self.errors.push(ParseError::failed(self.input, span, message));
    }

    fn repairs(&self) -> bool {
        self.goes_on && self.syntax.error_token.is_none()
    }

    /// The next reduction before an error that has code. Those without are made here.
    #[cold]
    pub fn default_reduction(&mut self, frames: &mut [Frame], token: TokenKind) -> Option<u32> {
        let Syntax { tables, defaults, forbidden, passing, .. } = *self.syntax;
        let top: usize = frames.len() - 1;
        let most: usize = if self.repairs() { 0 } else { max_reductions(top) };
        let (_, left) = self.noticed.get_or_insert_with(|| (visible_states(frames), most));
        loop {
            *left = left.checked_sub(1)?;
            let state: u32 = frames[top].state;
            let is_forbidden = forbidden.binary_search(&(state, token.0)).is_ok();
            let default: Option<u32> = match defaults.get(state as usize) {
                Some(&production) if production > 0 && !is_forbidden => Some(production),
                _ => None,
            };
            let production: u32 = tables.reduction_before_error(state, token.0.into(), default)?;
            if passing.binary_search(&production).is_err() {
                return Some(production);
            }
            let (rule, _) = tables.productions[production as usize];
            frames[top].state = tables.goto(frames[top - 1].state as usize, rule as usize);
        }
    }

    /// Whether the queue, which begins with the offending token, should get one more before `resume`.
    pub fn wants_more<T>(&self, queue: &Queue<T>) -> bool {
        let is_last = |(lexeme, payload): &(Lexeme, Payload<T>)| {
            lexeme.kind == TokenKind::END || matches!(payload, Payload::Failure(_))
        };
        self.repairs() && queue.len() < VISIBLE_TOKENS && !queue.back().is_some_and(is_last)
    }

    /// Reports the error, and edits the queue so that the parse can go on. Returns how many states to keep.
    #[cold]
    pub fn resume<T>(&mut self, frames: &[Frame], queue: &mut Queue<T>, shifts: usize) -> Option<usize> {
        if let (lexeme, Payload::Failure(message)) = queue.front()? {
            self.fail(lexeme.span, message);
            return None;
        }
        let sound = queue.iter().take_while(|(_, payload)| !matches!(payload, Payload::Failure(_)));
        let upcoming: Vec<Lexeme> = sound.map(|(lexeme, _)| *lexeme).collect();
        let plan: Plan = self.plan(frames, &upcoming, shifts)?;
        queue.drain(..plan.skipped);
        if let Some(lexeme) = plan.inserted {
            queue.push_front((lexeme, Payload::Nothing));
        }
        Some(plan.height)
    }

    /// The part of `resume` that is the same for every type of value.
    fn plan(&mut self, frames: &[Frame], upcoming: &[Lexeme], shifts: usize) -> Option<Plan> {
        let Syntax { tables, tokens, error_token, .. } = *self.syntax;
        let (found, (stack, _)) = (upcoming[0], self.noticed.take()?);
        let Verdict { is_reported, is_again, discards } = self.history.verdict(found, shifts);
        if is_reported {
            let typed = tables.expected(&stack).filter(|&token| Some(TokenKind(token as u16)) != error_token);
            let expected: Vec<&str> = typed.map(|token| tokens[token].description).collect();
            let token: &TokenInfo = &tokens[usize::from(found.kind.0)];
            self.errors.push(ParseError::unexpected(self.input, found, token, expected));
        }
        if !self.goes_on {
            return None;
        }
        // With `error` rules, drop states until one takes `error`, which covers all that is dropped.
        if let Some(error) = error_token {
            if discards && found.kind == TokenKind::END {
                return None;
            }
            let action = |frame: &Frame| tables.action(frame.state as usize, error.0.into());
            let height: usize = frames.iter().rposition(|frame| action(frame) > 0)? + 1;
            let start: u32 = frames.get(height).map_or(found.span, |first| first.span).start;
            let end: u32 = if discards { found.span.end } else { frames[frames.len() - 1].span.end };
            let inserted = Lexeme { kind: error, span: Span { start, end: end.max(start) } };
            self.history.recovered(found, shifts + 1);
            return Some(Plan { height, skipped: usize::from(discards), inserted: Some(inserted) });
        }
        // A repair has been tried on the next tokens, so an error among them is one of its own.
        let repair: Option<Plan> = if is_again { None } else { self.repair(frames, upcoming) };
        if let Some(plan) = repair {
            self.history.recovered(found, shifts + usize::from(plan.inserted.is_some()));
            self.history.end_quiet();
            return Some(plan);
        }
        // With no repair, skip the token.
        if found.kind == TokenKind::END {
            return None;
        }
        self.history.recovered(found, shifts);
        Some(Plan { height: frames.len(), skipped: 1, inserted: None })
    }

    /// The single edit that gets furthest, or else a recovery point.
    fn repair(&self, frames: &[Frame], upcoming: &[Lexeme]) -> Option<Plan> {
        let stack: Vec<u32> = visible_states(frames);
        let token_at = |position: usize| usize::from(upcoming[position].kind.0);
        let mut search = Search { tables: self.syntax.tables, token_at, end: upcoming.len(), budget: BUDGET };
        let latest: Span = frames[frames.len() - 1].span;
        let needed = |position: usize| {
            let before: Span = position.checked_sub(1).map_or(latest, |previous| upcoming[previous].span);
            let is_new =
                begins_statement(self.input.0, latest, before.end()..upcoming[position].span.start());
            if is_new == Some(true) { PROGRESS_AT_STATEMENT } else { LEAST_PROGRESS }
        };
        let mut best: Option<(usize, Plan)> = None;
        for edits in single_edits(self.syntax.insertable, usize::from(upcoming[0].kind != TokenKind::END)) {
            let (tokens, skipped): (Vec<usize>, usize) = replacement(&edits, 0, token_at);
            let mut trial = Trial::on(&stack);
            if !search.takes(&mut trial, tokens) {
                continue;
            }
            let reach: usize = search.reach(trial, skipped..VISIBLE_TOKENS);
            let is_enough = reach >= if skipped == 0 { needed(0) } else { skipped + LEAST_PROGRESS };
            if is_enough && best.as_ref().is_none_or(|(furthest, _)| reach > *furthest) {
                let span: Span = latest.after();
                let inserted: Option<Lexeme> = match edits[0] {
                    Edit::Insert(token) => Some(Lexeme { kind: TokenKind(token as u16), span }),
                    _ => None,
                };
                best = Some((reach, Plan { height: frames.len(), skipped, inserted }));
            }
        }
        if let Some((_, plan)) = best {
            return Some(plan);
        }
        let mut among = |starts, needed| search.recovery_point(&stack, starts, needed, VISIBLE_TOKENS);
        let first = (0..upcoming.len()).find_map(|start| among(start..start + 1, needed(start)))?;
        // A point that begins past the next error would get further, but hide that error.
        let point = among(first.position..first.reach.min(upcoming.len()), LEAST_PROGRESS).unwrap_or(first);
        let height: usize = frames.len() - stack.len() + point.height;
        Some(Plan { height, skipped: point.position, inserted: None })
    }
}

fn visible_states(frames: &[Frame]) -> Vec<u32> {
    frames[frames.len().saturating_sub(VISIBLE_STATES)..].iter().map(|frame| frame.state).collect()
}

/// Whether a gap between two tokens begins a line that is indented no deeper than the one where `faulty` ends.
fn begins_statement(text: &str, faulty: Span, gap: Range<usize>) -> Option<bool> {
    let (_, indent) = text.get(gap)?.rsplit_once('\n')?;
    let line: &str = text.get(..faulty.end())?.rsplit('\n').next()?;
    Some(indent.len() <= line.len() - line.trim_start().len())
}
