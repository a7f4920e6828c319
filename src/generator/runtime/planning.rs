//! Chooses how a generated parser goes on after an error, if its grammar has no `error` rules.
//!
//! The first of these that works is taken:
//!
//! 1. At the end of the text, the shortest completion.
//! 2. The single edit that gets furthest.
//! 3. For a closing bracket that nothing has opened, to leave it out.
//! 4. To skip tokens, and to go on further out: what is open is completed up to there, as in Röhrich, "Methods
//!    for the automatic construction of error correcting parsers" (1980), or else its states are dropped.
//!    Before a tree skips anything, it tries a few insertions in a row.

use std::ops::Range;

use super::{
    Edit, Frame, Guide, LEAST_PROGRESS, Lexeme, MAX_DROPPED, Resumption, Search, Span, Step, Tables,
};
use super::{Text, TokenInfo, TokenKind, Trial, bytes_of, replacement, single_edits};

/// A repair sees this many states.
pub const VISIBLE_STATES: usize = 64;
/// A repair is judged by this many tokens.
pub const VISIBLE_TOKENS: usize = 12;
/// The steps that the search may take for one error.
pub const BUDGET: usize = 50_000;
/// A parse that goes on where a statement seems to begin need get only this many tokens further.
const PROGRESS_AT_STATEMENT: usize = 2;
/// Inside a text, a completion has at most this many tokens.
const MAX_SUPPLIED: usize = 16;
/// So many single tokens may be supplied close together.
const MAX_INSERTIONS: usize = 3;
/// The start of a line is looked for this far back, as a gap may hold any number of skipped tokens.
const MAX_LINE: usize = 250;

/// What recovery must know of a grammar.
pub struct Syntax {
    /// Its plain tables.
    pub tables: Tables<'static>,
    /// Its items and brackets.
    pub guide: &'static Guide,
    /// Its tokens.
    pub tokens: &'static [TokenInfo],
    /// What messages call each rule.
    pub rules: &'static [&'static str],
    /// `error`, if a rule has it.
    pub error_token: Option<TokenKind>,
    /// The tokens that a repair can make up.
    pub insertable: &'static [usize],
    /// Whether a repair may give up what has been parsed.
    pub may_drop: bool,
    /// Whether nothing is reduced on a token that cannot then be shifted: `%define parse.lac full`.
    pub is_exact: bool,
    /// For each state, the production by which bison reduces on an unexpected token, or 0.
    pub defaults: &'static [u32],
    /// The states and tokens for which `%nonassoc` overrules that, in order.
    pub forbidden: &'static [(u32, u16)],
    /// The productions that only pass a value on, and so have no code, in order.
    pub passing: &'static [u32],
}

/// How to go on: without the top `dropped` states, and with `inserted` in place of the first `skipped` tokens.
#[derive(Clone, Debug, Default)]
pub struct Plan {
    /// A number of states.
    pub dropped: usize,
    /// A number of tokens.
    pub skipped: usize,
    /// They come before the tokens that are left.
    pub inserted: Vec<TokenKind>,
}

/// The states of the top frames.
pub fn visible_states(frames: &[Frame]) -> Vec<u32> {
    frames[frames.len().saturating_sub(VISIBLE_STATES)..].iter().map(|frame| frame.state).collect()
}

impl Syntax {
    /// Completes a text that stops short. Where that would need a value, the fewest states are dropped first.
    pub(super) fn plan_ending(&self, frames: &[Frame]) -> Option<Plan> {
        let states: Vec<u32> = frames.iter().map(|frame| frame.state).collect();
        let most: usize = if self.error_token.is_some() { 1 } else { MAX_DROPPED.min(states.len()) };
        (0..most).find_map(|dropped| {
            let inserted = self.guide.missing_tokens(&self.tables, &states[..states.len() - dropped])?;
            Some(Plan { dropped, skipped: 0, inserted })
        })
    }

    /// A plan for an error at the first of `upcoming`. It takes steps out of `budget`.
    pub(super) fn plan(
        &self,
        text: &Text,
        frames: &[Frame],
        upcoming: &[Lexeme],
        budget: &mut usize,
    ) -> Option<Plan> {
        let token_at = |position: usize| usize::from(upcoming[position].kind.0);
        let search = Search { tables: self.tables, token_at, end: upcoming.len(), budget: *budget };
        let (stack, latest) = (&visible_states(frames), frames[frames.len() - 1].span);
        let mut planner = Planner { syntax: self, text: bytes_of(text), stack, latest, upcoming, search };
        let is_stray: bool = self.guide.closers.contains(&upcoming[0].kind.0.into())
            && self.guide.open_brackets(stack.iter().rev().copied()).all(|(_, closer)| closer != token_at(0));
        let plan: Option<Plan> = match planner.single_edit(is_stray) {
            None if is_stray => Some(Plan { skipped: 1, ..Plan::default() }),
            None => match planner.further_out() {
                plan if self.may_drop || plan.as_ref().is_some_and(|plan| plan.skipped == 0) => plan,
                plan => planner.several_insertions().or(plan),
            },
            plan => plan,
        };
        *budget = planner.search.budget;
        plan
    }
}

struct Planner<'a, F> {
    syntax: &'a Syntax,
    text: &'a [u8],
    stack: &'a [u32],
    /// The last symbol before the error.
    latest: Span,
    upcoming: &'a [Lexeme],
    search: Search<'a, F>,
}

impl<F: Fn(usize) -> usize> Planner<'_, F> {
    /// The edit that gets furthest. None opens a bracket for the sake of a closing one that `is_stray`.
    fn single_edit(&mut self, is_stray: bool) -> Option<Plan> {
        let is_end =
            |position: usize| self.upcoming.get(position).is_some_and(|next| next.kind == TokenKind::END);
        let mut best: Option<(usize, Plan)> = None;
        for edits in single_edits(self.syntax.insertable, usize::from(!is_end(0))) {
            let (tokens, skipped): (Vec<usize>, usize) = replacement(&edits, 0, &self.search.token_at);
            let mut trial = Trial::on(self.stack);
            if !self.search.takes(&mut trial, tokens.iter().copied()) {
                continue;
            }
            if is_stray && edits != [Edit::Delete] && self.syntax.guide.brackets[trial.top()] > 0 {
                continue;
            }
            let reach: usize = self.search.reach(trial, skipped..VISIBLE_TOKENS);
            let needed: usize = if skipped == 0 { self.needed(0) } else { skipped + LEAST_PROGRESS };
            // That the text also stops short is an error of its own.
            let is_enough: bool = reach >= needed || (reach > skipped && is_end(reach));
            if is_enough && best.as_ref().is_none_or(|(furthest, _)| reach > *furthest) {
                let inserted: Vec<TokenKind> = tokens.iter().map(|&token| TokenKind(token as u16)).collect();
                best = Some((reach, Plan { dropped: 0, skipped, inserted }));
            }
        }
        best.map(|(_, plan)| plan)
    }

    /// The first of a few insertions after which the parse goes on, as for the two gaps in `let = ;`.
    fn several_insertions(&mut self) -> Option<Plan> {
        let Syntax { tables, guide, insertable, .. } = self.syntax;
        let (mut trial, mut inserted): (Trial<'_>, Vec<usize>) = (Trial::on(self.stack), Vec::new());
        let mut progress: usize = 0;
        for lexeme in self.upcoming.iter().take_while(|lexeme| lexeme.kind != TokenKind::END) {
            let next = usize::from(lexeme.kind.0);
            if progress == LEAST_PROGRESS {
                break;
            }
            if tables.advance(&mut trial.clone(), next, |_| ()) == Step::Rejected {
                let fits = |&&token: &&usize| {
                    let mut own: Trial<'_> = trial.clone();
                    self.search.takes(&mut own, [token])
                        && guide.brackets[own.top()] <= 0
                        && self.search.takes(&mut own, [next])
                };
                let &token = insertable.iter().find(fits).filter(|_| inserted.len() < MAX_INSERTIONS)?;
                self.search.takes(&mut trial, [token]);
                inserted.push(token);
                progress = 0;
            }
            self.search.takes(&mut trial, [next]);
            progress += 1;
        }
        Some(Plan { inserted: vec![TokenKind(*inserted.first()? as u16)], ..Plan::default() })
    }

    /// Skips as few tokens as it can, and goes on in a construct that is further out.
    fn further_out(&mut self) -> Option<Plan> {
        let (stack, Syntax { tables, guide, may_drop, .. }) = (self.stack, self.syntax);
        let mut plans: Vec<Plan> = vec![Plan::default()];
        let mut trials: Vec<Trial<'_>> = vec![Trial::on(stack)];
        let missing: Vec<TokenKind> = guide.missing_tokens(tables, stack).unwrap_or_default();
        for (at, token) in missing.iter().enumerate().take(MAX_SUPPLIED) {
            let mut trial: Trial<'_> = trials[at].clone();
            self.search.takes(&mut trial, [token.0.into()]);
            plans.push(Plan { inserted: missing[..=at].to_vec(), ..Plan::default() });
            trials.push(trial);
        }
        // A text that is whole so far is worth more than what may follow it.
        if *may_drop && tables.advance(&mut Trial::on(stack), 0, |_| ()) == Step::Rejected {
            for dropped in 1..stack.len().min(MAX_DROPPED + 1) {
                plans.push(Plan { dropped, ..Plan::default() });
                trials.push(Trial::on(&stack[..stack.len() - dropped]));
            }
        }
        let first: Resumption = (0..self.upcoming.len()).find_map(|start| {
            self.search.resumption(&trials, start..start + 1, self.needed(start), VISIBLE_TOKENS)
        })?;
        // A point that begins past the next error would get further, but hide that error.
        let starts: Range<usize> = first.position..first.reach.min(self.upcoming.len());
        let best = self.search.resumption(&trials, starts, LEAST_PROGRESS, VISIBLE_TOKENS).unwrap_or(first);
        Some(Plan { skipped: best.position, ..plans.swap_remove(best.trial) })
    }

    /// How many tokens a parse must get through if it goes on at this one.
    fn needed(&self, position: usize) -> usize {
        let before: Span =
            position.checked_sub(1).map_or(self.latest, |previous| self.upcoming[previous].span);
        match self.begins_statement(before.end()..self.upcoming[position].span.start()) {
            Some(true) => PROGRESS_AT_STATEMENT,
            _ => LEAST_PROGRESS,
        }
    }

    /// Whether a gap between two tokens begins a line that is indented no deeper than the faulty one.
    fn begins_statement(&self, gap: Range<usize>) -> Option<bool> {
        let gap: &[u8] = self.text.get(gap)?;
        let indent: usize = gap.iter().rev().take(MAX_LINE).position(|&byte| byte == b'\n')?;
        let before: &[u8] = self.text.get(self.latest.end().saturating_sub(MAX_LINE)..self.latest.end())?;
        let line: &[u8] = before.rsplit(|&byte| byte == b'\n').next()?;
        Some(indent <= line.len() - line.trim_ascii_start().len())
    }
}
