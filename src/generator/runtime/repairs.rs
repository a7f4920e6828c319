//! The search for a way to go on after a syntax error: small edits, or else skipping. Each is tried on the
//! tables and judged by how far the parse then gets, as in Burke and Fisher, "A practical method for LR and
//! LL syntactic error diagnosis and recovery" (1987). A token is its number here.

use std::ops::Range;

use super::{Step, Tables, Trial};

/// A repair counts if the parse gets this many tokens past it.
pub const LEAST_PROGRESS: usize = 3;
/// To get going again, at most this many states are dropped.
pub const MAX_DROPPED: usize = 40;
/// Once a recovery point is found, a better one is looked for among this many more tokens.
const MORE_STARTS: usize = 8;

/// One step of a repair, with tokens of the type `T`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Edit<T> {
    /// Puts a token before the next.
    Insert(T),
    /// Leaves out the next token.
    Delete,
    /// Takes the next token as it is.
    Keep,
    /// Exchanges the next two tokens.
    Swap,
}

/// Every way to delete, insert, replace or swap at a place that has `left` tokens before the end.
pub fn single_edits<T: Copy>(insertable: &[T], left: usize) -> Vec<Vec<Edit<T>>> {
    let mut edits: Vec<Vec<Edit<T>>> = if left >= 1 { vec![vec![Edit::Delete]] } else { Vec::new() };
    edits.extend(insertable.iter().map(|&token| vec![Edit::Insert(token)]));
    if left >= 1 {
        edits.extend(insertable.iter().map(|&token| vec![Edit::Insert(token), Edit::Delete]));
    }
    if left >= 2 {
        edits.push(vec![Edit::Swap]);
    }
    edits
}

/// The tokens that stand in for those from `start` up to the returned position.
pub fn replacement<T: Copy>(
    edits: &[Edit<T>],
    start: usize,
    token_at: impl Fn(usize) -> T,
) -> (Vec<T>, usize) {
    let (mut tokens, mut position): (Vec<T>, usize) = (Vec::new(), start);
    for edit in edits {
        match *edit {
            Edit::Insert(token) => tokens.push(token),
            Edit::Keep => tokens.push(token_at(position)),
            Edit::Swap => tokens.extend([token_at(position + 1), token_at(position)]),
            Edit::Delete => {}
        }
        position += match edit {
            Edit::Insert(_) => 0,
            Edit::Swap => 2,
            _ => 1,
        };
    }
    (tokens, position)
}

/// A way to go on with no repair: from the token at `position`, with the lowest `height` states.
#[derive(Clone, Copy, Debug)]
pub struct RecoveryPoint {
    /// The first token that is not skipped.
    pub position: usize,
    /// How many states are kept.
    pub height: usize,
    /// The position of the next error from there.
    pub reach: usize,
}

/// A way to go on: from the token at `position`, with one of some stacks.
#[derive(Clone, Copy, Debug)]
pub struct Resumption {
    /// The first token that is not skipped.
    pub position: usize,
    /// Which of the stacks it is.
    pub trial: usize,
    /// The position of the next error from there.
    pub reach: usize,
}

/// Trial parses of the tokens that `token_at` gives by position.
pub struct Search<'a, F> {
    /// The grammar's tables.
    pub tables: Tables<'a>,
    /// The token at a position in the text.
    pub token_at: F,
    /// No trial goes past this position.
    pub end: usize,
    /// The steps that all trials may still take. After that, every token is rejected.
    pub budget: usize,
}

impl<F: Fn(usize) -> usize> Search<'_, F> {
    /// Whether some tokens that are not in the text can come next.
    pub fn takes(&mut self, trial: &mut Trial<'_>, tokens: impl IntoIterator<Item = usize>) -> bool {
        tokens.into_iter().all(|token| self.step(trial, token) == Step::Shifted)
    }

    /// The position of the first error among some tokens, or else their end. Accepting goes further than anything.
    pub fn reach(&mut self, mut trial: Trial<'_>, tokens: Range<usize>) -> usize {
        let end: usize = tokens.end.min(self.end);
        for position in tokens.start..end {
            match self.step(&mut trial, (self.token_at)(position)) {
                Step::Shifted => {}
                Step::Accepted => return usize::MAX,
                Step::Rejected => return position,
            }
        }
        end
    }

    /// Skips to one of `starts` and drops states, so that the parse goes on for at least `needed` tokens.
    /// Each choice is judged by up to `horizon` tokens.
    pub fn recovery_point(
        &mut self,
        stack: &[u32],
        starts: Range<usize>,
        needed: usize,
        horizon: usize,
    ) -> Option<RecoveryPoint> {
        let heights = (stack.len().saturating_sub(MAX_DROPPED).max(1)..=stack.len()).rev();
        let trials: Vec<Trial<'_>> = heights.map(|height| Trial::on(&stack[..height])).collect();
        let Resumption { position, trial, reach } = self.resumption(&trials, starts, needed, horizon)?;
        Some(RecoveryPoint { position, height: trials[trial].height(), reach })
    }

    /// The same with any stacks. Of those that get equally far, the first is taken.
    pub fn resumption(
        &mut self,
        trials: &[Trial<'_>],
        starts: Range<usize>,
        needed: usize,
        horizon: usize,
    ) -> Option<Resumption> {
        let mut best: Option<Resumption> = None;
        for position in starts {
            for (trial, stack) in trials.iter().enumerate() {
                let reach: usize = self.reach(stack.clone(), position..position + horizon);
                if reach >= position + needed && best.is_none_or(|best| reach > best.reach) {
                    best = Some(Resumption { position, trial, reach });
                }
            }
            if best.is_some_and(|best| position >= best.position + MORE_STARTS || best.reach == self.end) {
                break;
            }
        }
        if self.budget == 0 { None } else { best }
    }

    fn step(&mut self, trial: &mut Trial<'_>, token: usize) -> Step {
        let Some(mut budget) = self.budget.checked_sub(1) else { return Step::Rejected };
        let step: Step = self.tables.advance(trial, token, |_| budget = budget.saturating_sub(1));
        self.budget = budget;
        step
    }
}
