//! What a generated parser does about a token that it cannot take. None of this runs on a valid text.
//!
//! A grammar with `error` rules recovers as in bison. The parser makes its default reductions, drops states
//! until one can shift `error`, shifts that, and throws tokens away until one fits. So with `line: error ';'`,
//! it skips to the next `;`. Any other grammar gets a repair from `planning`.
//!
//! Each error looks at a bounded part of the stack and of the text, and each recovery gets past a token.
//! So the time is linear in the length of the text, however many errors it has.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::fmt::Display;

use super::{
    ACCEPT, BUDGET, Construct, Diagnosis, Expected, Frame, Input, Lexeme, Lines, ParseError, Payload, Plan,
};
use super::{
    Span, Step, Syntax, Tables, Text, TokenKind, Trial, VISIBLE_STATES, VISIBLE_TOKENS, covering,
    visible_states,
};

/// After an error, bison reports no other until it has shifted this many tokens.
const QUIET_TOKENS: usize = 3;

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
pub fn max_reductions(height: usize) -> usize {
    100 * height + 1000
}

/// The errors of one parse, and the state of its recovery.
pub struct Recovery<'input> {
    /// The errors so far.
    pub errors: Vec<Diagnosis>,
    /// Whether the parser should ask `refuses` about a token that can make it reduce too far.
    pub is_wary: bool,
    /// The steps that all searches for repairs may still take.
    pub budget: usize,
    /// The position in `errors` of the one that is being repaired.
    pub repaired: usize,
    input: Input<'input>,
    lines: Lines,
    syntax: &'static Syntax,
    goes_on: bool,
    /// The top of the stack when the present error was noticed, and the reductions that may still follow.
    noticed: Option<(Vec<u32>, usize)>,
    history: ErrorHistory<Lexeme>,
    has_completed: bool,
}

impl<'input> Recovery<'input> {
    /// Unless it `goes_on`, the first error ends the parse.
    pub fn new(text: &'input Text, syntax: &'static Syntax, goes_on: bool) -> Recovery<'input> {
        Recovery {
            errors: Vec::new(),
            is_wary: syntax.is_exact || (goes_on && syntax.error_token.is_none()),
            budget: usize::MAX,
            input: Input(text),
            lines: Lines::default(),
            syntax,
            goes_on,
            noticed: None,
            history: ErrorHistory::new(),
            repaired: 0,
            has_completed: false,
        }
    }

    /// `yyerrok`: the next error is reported, however soon it comes.
    pub fn end_quiet(&mut self) {
        self.history.end_quiet();
    }

    /// Records the error of an action.
    #[cold]
    pub fn fail(&mut self, span: Span, message: &str) {
        let position = self.lines.position(self.input.0, span.start());
        self.errors.push(ParseError::failed_at(self.input.0, position, span, message).into());
    }

    /// `yy` for the action of a production with this span.
    pub fn reporter(&mut self, span: Span) -> Reporter<'_, 'input> {
        Reporter { input: self.input, span, recovery: RefCell::new(self) }
    }

    /// Puts the errors, with some more, into the order of the text.
    pub fn merge(&mut self, others: Vec<Diagnosis>) {
        self.errors.splice(..0, others);
        self.errors.sort_by_key(|error| error.span.start);
    }

    fn repairs(&self) -> bool {
        self.goes_on && self.syntax.error_token.is_none()
    }

    /// Whether a token would prove to be wrong. Asked before anything is reduced on it, this keeps a stray `}`
    /// from ending a list of statements that is not in a block.
    #[inline(never)]
    pub fn refuses(&self, frames: &[Frame], token: TokenKind) -> bool {
        let Syntax { tables, guide, is_exact, .. } = self.syntax;
        let from_top = frames.iter().rev().take(VISIBLE_STATES).map(|frame| frame.state);
        if !is_exact
            && guide.open_brackets(from_top).next().is_some_and(|(_, closer)| closer == usize::from(token.0))
        {
            return false;
        }
        // Most tokens are decided by the few states on top, which are quicker to copy.
        let mut few: [u32; 8] = [0; 8];
        let top: &[Frame] = &frames[frames.len().saturating_sub(few.len())..];
        for (state, frame) in few.iter_mut().zip(top) {
            *state = frame.state;
        }
        let step = |stack: &[u32]| tables.advance(&mut Trial::on(stack), token.0.into(), |_| ());
        match step(&few[..top.len()]) {
            Step::Accepted => step(&visible_states(frames)) == Step::Rejected,
            decided => decided == Step::Rejected,
        }
    }

    /// The next reduction before an error that has code. Those without are made here.
    #[cold]
    pub fn default_reduction(&mut self, frames: &mut [Frame], token: TokenKind) -> Option<u32> {
        let Syntax { tables, defaults, forbidden, passing, is_exact, .. } = *self.syntax;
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
            let production: u32 = if is_exact {
                default?
            } else {
                tables.reduction_before_error(state, token.0.into(), default)?
            };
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
        let upcoming: Vec<Lexeme> = sound.take(VISIBLE_TOKENS).map(|(lexeme, _)| *lexeme).collect();
        let (plan, span): (Plan, Span) = self.recover(frames, &upcoming, shifts)?;
        queue.drain(..plan.skipped);
        for &kind in plan.inserted.iter().rev() {
            queue.push_front((Lexeme { kind, span }, Payload::Nothing));
        }
        Some(frames.len() - plan.dropped)
    }

    /// The part of `resume` that is the same for every type of value. The span is that of the inserted tokens.
    fn recover(&mut self, frames: &[Frame], upcoming: &[Lexeme], shifts: usize) -> Option<(Plan, Span)> {
        let (found, (stack, _)) = (upcoming[0], self.noticed.take()?);
        let Verdict { is_reported, discards, .. } = self.history.verdict(found, shifts);
        if is_reported {
            self.report(&stack, frames, found);
        }
        if !self.goes_on {
            return None;
        }
        let by_rule: Option<Plan> = self.syntax.error_token.and_then(|error| {
            let takes_error =
                |frame: &Frame| self.syntax.tables.action(frame.state as usize, error.0.into()) > 0;
            let dropped: usize = frames.iter().rev().position(takes_error)?;
            Some(Plan { dropped, skipped: usize::from(discards), inserted: vec![error] })
        });
        let is_end: bool = found.kind == TokenKind::END;
        // An `error` rule that is under way, or that can end the text, goes before a completion.
        let is_under_way: bool = discards && self.syntax.error_token.is_some();
        let completes: bool = is_end && !is_under_way && !self.ends_by_rule(frames, by_rule.as_ref());
        if let Some(plan) = if completes { self.complete(frames, upcoming, shifts) } else { None } {
            let span: Span = frames[frames.len() - 1 - plan.dropped].span.after();
            return Some((plan, span));
        }
        if self.syntax.error_token.is_none() {
            let plan: Plan = self.repair(frames, upcoming, shifts)?;
            return Some((plan, frames[frames.len() - 1].span.after()));
        }
        // With `error` rules, drop states until one takes `error`, which covers all that is dropped.
        let plan: Plan = by_rule.filter(|_| !(discards && is_end))?;
        let start: u32 = frames.get(frames.len() - plan.dropped).map_or(found.span, |first| first.span).start;
        let end: u32 = if discards { found.span.end } else { frames[frames.len() - 1].span.end };
        self.note(&plan, frames, upcoming, shifts);
        Some((plan, Span { start, end: end.max(start) }))
    }

    /// Whether the text can end right after the `error` of this plan.
    fn ends_by_rule(&self, frames: &[Frame], plan: Option<&Plan>) -> bool {
        let Some(Plan { dropped, inserted, .. }) = plan else { return false };
        let stack: Vec<u32> = visible_states(&frames[..frames.len() - dropped]);
        let mut trial = Trial::on(&stack);
        let mut takes = |token: &TokenKind| self.syntax.tables.advance(&mut trial, token.0.into(), |_| ());
        inserted.iter().chain([&TokenKind::END]).all(|token| takes(token) != Step::Rejected)
    }

    /// The plan for a text that stops short. There is only one, as an action might undo it again and again.
    fn complete(&mut self, frames: &[Frame], upcoming: &[Lexeme], shifts: usize) -> Option<Plan> {
        if std::mem::replace(&mut self.has_completed, true) {
            return None;
        }
        let plan: Plan = self.syntax.plan_ending(frames)?;
        self.note(&plan, frames, upcoming, shifts);
        Some(plan)
    }

    /// Whether an error at this token gets a message, after this many shifts.
    pub fn is_new(&self, found: Lexeme, shifts: usize) -> bool {
        self.history.verdict(found, shifts).is_reported
    }

    /// Records a syntax error. `stack` is the top of the stack as it was when the error was noticed.
    pub fn report(&mut self, stack: &[u32], frames: &[Frame], found: Lexeme) {
        let Syntax { tables, guide, tokens, rules, error_token, .. } = self.syntax;
        let is_typed = |&token: &usize| Some(TokenKind(token as u16)) != *error_token;
        let possible: Vec<usize> = tables.expected(stack).filter(is_typed).collect();
        let described =
            guide.summarise(tables, stack, &possible).into_iter().map(|expected| match expected {
                Expected::Token(token) => tokens[token].description,
                Expected::Rule(rule) => rules[rule],
            });
        let (text, token) = (self.input.0, &tokens[usize::from(found.kind.0)]);
        let position = self.lines.position(text, found.span.start());
        let mut diagnosis =
            Diagnosis::from(ParseError::unexpected_at(text, position, found, token, described.collect()));
        diagnosis.expected_tokens = possible.iter().map(|&token| TokenKind(token as u16)).collect();

        let frames: &[Frame] = &frames[frames.len().saturating_sub(VISIBLE_STATES)..];
        let states: Vec<u32> = visible_states(frames);
        let bracket: Option<(usize, usize)> = guide.open_brackets(states.iter().rev().copied()).next();
        diagnosis.open_bracket = bracket.map(|(depth, _)| frames[frames.len() - 1 - depth].span);
        if let Some((rule, first)) =
            guide.open_rule(tables, &states).filter(|&(rule, _)| rules[rule] != "$start")
        {
            diagnosis.construct = Some(Construct { name: rules[rule], span: covering(&frames[first..]) });
        }
        self.repaired = self.errors.len();
        self.errors.push(diagnosis);
    }

    /// How to go on with no `error` rules. At the end of the text there may be no way.
    pub fn repair(&mut self, frames: &[Frame], upcoming: &[Lexeme], shifts: usize) -> Option<Plan> {
        let mut repair: Option<Plan> = None;
        if !self.history.verdict(upcoming[0], shifts).is_again && self.budget >= BUDGET {
            let mut left: usize = BUDGET;
            repair = self.syntax.plan(self.input.0, frames, upcoming, &mut left);
            self.budget -= BUDGET - left;
        }
        if repair.is_none() && upcoming[0].kind == TokenKind::END {
            return None;
        }
        // A repair has been tried on the next tokens, so an error among them is one of its own.
        let is_tried: bool = repair.is_some();
        let plan: Plan = repair.unwrap_or(Plan { skipped: 1, ..Plan::default() });
        self.note(&plan, frames, upcoming, shifts);
        if is_tried {
            self.history.end_quiet();
        }
        Some(plan)
    }

    /// Notes that the parse goes on by a plan. One for an error with no message joins the repair before it.
    pub fn note(&mut self, plan: &Plan, frames: &[Frame], upcoming: &[Lexeme], shifts: usize) {
        self.history.recovered(upcoming[0], shifts + plan.inserted.len());
        let Some(Diagnosis { repair, .. }) = self.errors.get_mut(self.repaired) else { return };
        let extend = |whole: &mut Option<Span>, part: Span| {
            let Span { start, end } = whole.unwrap_or(part);
            *whole = Some(Span { start: start.min(part.start), end: end.max(part.end) });
        };
        if plan.dropped > 0 {
            extend(&mut repair.dropped, covering(&frames[frames.len() - plan.dropped..]));
        }
        if plan.skipped > 0 {
            extend(&mut repair.skipped, upcoming[0].span.to(upcoming[plan.skipped - 1].span));
        }
        repair.inserted.extend(plan.inserted.iter().filter(|&&token| Some(token) != self.syntax.error_token));
    }
}

/// `yy` in an action of a bison file that calls `yy.error`.
pub struct Reporter<'a, 'input> {
    input: Input<'input>,
    span: Span,
    recovery: RefCell<&'a mut Recovery<'input>>,
}

impl Reporter<'_, '_> {
    /// Records an error at the production. The parse goes on.
    pub fn error(&self, message: impl Display) {
        let message: String = message.to_string();
        self.recovery.borrow_mut().fail(self.span, &message);
    }
}

impl<'input> std::ops::Deref for Reporter<'_, 'input> {
    type Target = Input<'input>;

    fn deref(&self) -> &Input<'input> {
        &self.input
    }
}
