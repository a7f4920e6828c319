//! What a generated parser does about a token that it cannot take. None of this runs on a valid text.
//!
//! Each error looks at a bounded part of the stack and of the text, and each recovery gets past a token.
//! So the time is linear in the length of the text, however many errors it has.

use std::collections::VecDeque;
use std::ops::Range;

use super::{Edit, Frame, Input, LEAST_PROGRESS, Lexeme, ParseError, Payload, Search, Span};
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
    /// The token of the latest error, and the number of shifts before the first token after its recovery.
    latest: Option<(Lexeme, usize)>,
    /// Before this number of shifts, no error is reported.
    quiet_until: usize,
}

impl<'input> Recovery<'input> {
    /// Unless it `goes_on`, the first error ends the parse.
    pub fn new(text: &'input str, syntax: &'static Syntax, goes_on: bool) -> Recovery<'input> {
        Recovery {
            errors: Vec::new(),
            input: Input(text),
            syntax,
            goes_on,
            noticed: None,
            latest: None,
            quiet_until: 0,
        }
    }

    /// `yyerrok`: the next error is reported, however soon it comes.
    pub fn end_quiet(&mut self) {
        self.quiet_until = 0;
    }

    /// Records the error of an action.
    #[cold]
    pub fn fail(&mut self, span: Span, message: &str) {
        self.errors.push(ParseError::failed(self.input, span, message));
    }

    fn repairs(&self) -> bool {
        self.goes_on && self.syntax.error_token.is_none()
    }

    /// Bison notices an error only in a state with no default reduction, and that decides which actions
    /// run and which `error` rule is found. This is the next such reduction that has code.
    #[cold]
    pub fn default_reduction(&mut self, frames: &mut [Frame], token: TokenKind) -> Option<u32> {
        let Syntax { tables, defaults, forbidden, passing, .. } = *self.syntax;
        let top: usize = frames.len() - 1;
        // Settled conflicts can leave a table that reduces for ever.
        let most: usize = if self.repairs() { 0 } else { 100 * top + 1000 };
        let (_, left) = self.noticed.get_or_insert_with(|| (visible_states(frames), most));
        loop {
            *left = left.checked_sub(1)?;
            let state: u32 = frames[top].state;
            let production: u32 = match tables.actions[state as usize * tables.tokens + usize::from(token.0)]
            {
                0 if forbidden.binary_search(&(state, token.0)).is_err() => *defaults.get(state as usize)?,
                action => action.min(0).unsigned_abs(),
            };
            let &(rule, _) = tables.productions.get(production as usize).filter(|_| production > 0)?;
            if passing.binary_search(&production).is_err() {
                return Some(production);
            }
            frames[top].state = tables.gotos[frames[top - 1].state as usize * tables.rules + rule as usize];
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
        let plan: Plan =
            self.plan(frames, &sound.map(|(lexeme, _)| *lexeme).collect::<Vec<Lexeme>>(), shifts)?;
        queue.drain(..plan.skipped);
        if let Some(lexeme) = plan.inserted {
            queue.push_front((lexeme, Payload::Nothing));
        }
        Some(plan.height)
    }

    fn plan(&mut self, frames: &[Frame], upcoming: &[Lexeme], shifts: usize) -> Option<Plan> {
        let (found, (stack, _)) = (upcoming[0], self.noticed.take()?);
        let is_again = self.latest == Some((found, shifts));
        if shifts >= self.quiet_until && !is_again {
            let Syntax { tables, tokens, error_token, .. } = self.syntax;
            let typed =
                tables.expected(&stack).filter(|&token| Some(TokenKind(token as u16)) != *error_token);
            let expected: Vec<&str> = typed.map(|token| tokens[token].description).collect();
            self.errors.push(ParseError::unexpected(
                self.input,
                found,
                &tokens[usize::from(found.kind.0)],
                expected,
            ));
        }
        let mut quiet: usize = QUIET_TOKENS;
        let plan: Plan = match self.syntax.error_token {
            _ if !self.goes_on => return None,
            // With `yyerrok`, bison itself can loop on one token for ever. Here it is thrown away.
            Some(error) => self.by_error_rule(
                frames,
                found,
                error,
                is_again || shifts + QUIET_TOKENS == self.quiet_until,
            )?,
            None => {
                let skip = Plan { height: frames.len(), skipped: 1, inserted: None };
                let repair: Option<Plan> = if is_again { None } else { self.repair(frames, upcoming) };
                // A repair has been tried on the next tokens, so an error among them is one of its own.
                quiet = if repair.is_some() { 0 } else { quiet };
                repair.or((found.kind != TokenKind::END).then_some(skip))?
            }
        };
        let resumed: usize = shifts + usize::from(plan.inserted.is_some());
        (self.latest, self.quiet_until) = (Some((found, resumed)), resumed + quiet);
        Some(plan)
    }

    /// Drops states until one takes `error`. The token is skipped if it has failed there already.
    fn by_error_rule(&self, frames: &[Frame], found: Lexeme, error: TokenKind, skips: bool) -> Option<Plan> {
        let tables: Tables<'_> = self.syntax.tables;
        let takes_error =
            |frame: &Frame| tables.actions[frame.state as usize * tables.tokens + usize::from(error.0)] > 0;
        let height: usize =
            frames.iter().rposition(takes_error).filter(|_| !skips || found.kind != TokenKind::END)? + 1;
        let start: u32 = frames.get(height).map_or(found.span, |first| first.span).start;
        let end: u32 = if skips { found.span.end } else { frames[frames.len() - 1].span.end };
        let inserted = Lexeme { kind: error, span: Span { start, end: end.max(start) } };
        Some(Plan { height, skipped: usize::from(skips), inserted: Some(inserted) })
    }

    /// The single edit that gets furthest, or else a recovery point.
    fn repair(&self, frames: &[Frame], upcoming: &[Lexeme]) -> Option<Plan> {
        let stack: Vec<u32> = visible_states(frames);
        let token_at = |position: usize| usize::from(upcoming[position].kind.0);
        let mut search = Search { tables: self.syntax.tables, token_at, end: upcoming.len(), budget: BUDGET };
        let latest: Span = frames[frames.len() - 1].span;
        let needed = |position: usize| {
            let before: Span = position.checked_sub(1).map_or(latest, |it| upcoming[it].span);
            let is_new =
                begins_statement(self.input.0, latest, before.end()..upcoming[position].span.start());
            if is_new == Some(true) { PROGRESS_AT_STATEMENT } else { LEAST_PROGRESS }
        };
        let mut best: Option<(usize, Plan)> = None;
        for edits in single_edits(self.syntax.insertable, usize::from(upcoming[0].kind != TokenKind::END)) {
            let (tokens, skipped): (Vec<usize>, usize) = replacement(&edits, 0, token_at);
            let mut trial = Trial::on(&stack);
            let reach: usize = if search.takes(&mut trial, tokens) {
                search.reach(trial, skipped..VISIBLE_TOKENS)
            } else {
                0
            };
            let is_enough = reach >= if skipped == 0 { needed(0) } else { skipped + LEAST_PROGRESS };
            if is_enough && best.as_ref().is_none_or(|best| reach > best.0) {
                let span: Span = latest.after();
                let inserted: Option<Lexeme> = match edits[0] {
                    Edit::Insert(token) => Some(Lexeme { kind: TokenKind(token as u16), span }),
                    _ => None,
                };
                best = Some((reach, Plan { height: frames.len(), skipped, inserted }));
            }
        }
        best.map(|(_, plan)| plan).or_else(|| {
            let mut among = |starts, needed| search.recovery_point(&stack, starts, needed, VISIBLE_TOKENS);
            let first = (0..upcoming.len()).find_map(|start| among(start..start + 1, needed(start)))?;
            // A point that begins past the next error would get further, but hide that error.
            let point =
                among(first.position..first.reach.min(upcoming.len()), LEAST_PROGRESS).unwrap_or(first);
            Some(Plan {
                height: frames.len() - stack.len() + point.height,
                skipped: point.position,
                inserted: None,
            })
        })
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
