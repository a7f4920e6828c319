//! Plain LR tables, and a parse on them that runs no actions.

/// The action that ends a successful parse.
pub const ACCEPT: i32 = i32::MIN;

/// Dense LR tables, a row for each state.
#[derive(Clone, Copy, Debug)]
pub struct Tables<'a> {
    /// The length of a row of `actions`.
    pub tokens: usize,
    /// The length of a row of `gotos`.
    pub rules: usize,
    /// 0 is an error, `n` shifts to state n, `-n` reduces by production n, or `ACCEPT`.
    pub actions: &'a [i32],
    /// The state after a rule.
    pub gotos: &'a [u32],
    /// The rule and the length of each production.
    pub productions: &'a [(u32, u32)],
}

/// What one more token does to a parse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// The parse goes on.
    Shifted,
    /// The text is complete.
    Accepted,
    /// The token cannot stand here.
    Rejected,
}

impl Tables<'_> {
    /// Gives a token to a stack of states, and reports each reduction that is tried on the way.
    /// A rejected token leaves the stack as it was.
    pub fn feed(&self, stack: &mut Vec<u32>, token: usize, reduced: impl FnMut(usize)) -> Step {
        let mut trial = Trial::on(stack);
        let step: Step = self.advance(&mut trial, token, reduced);
        if step == Step::Shifted {
            let (kept, pushed) = (trial.kept.len(), trial.pushed);
            stack.truncate(kept);
            stack.extend(pushed);
        }
        step
    }

    /// The tokens that the stack would not reject.
    pub fn expected<'s>(&'s self, stack: &'s [u32]) -> impl Iterator<Item = usize> + 's {
        (0..self.tokens)
            .filter(move |&token| self.advance(&mut Trial::on(stack), token, |_| ()) != Step::Rejected)
    }

    /// Like `feed`, but a rejected token may leave reductions behind.
    pub fn advance(&self, trial: &mut Trial<'_>, token: usize, mut reduced: impl FnMut(usize)) -> Step {
        // Settled conflicts can leave a table that reduces for ever. That counts as a rejection.
        let budget = (2 * self.actions.len() / self.tokens + 1000) + trial.pushed.len();
        let mut idle = 0;
        while idle < budget {
            match self.actions[trial.top() * self.tokens + token] {
                0 => break,
                ACCEPT => return Step::Accepted,
                state @ 1.. => {
                    trial.pushed.push(state as u32);
                    return Step::Shifted;
                }
                // The stack is only the top of a higher one, and the token has got through all of it.
                action if self.productions[action.unsigned_abs() as usize].1 as usize >= trial.height() => {
                    return Step::Accepted;
                }
                action => {
                    let before = trial.kept.len();
                    self.reduce(trial, action.unsigned_abs() as usize);
                    reduced(action.unsigned_abs() as usize);
                    idle = if trial.kept.len() < before { 0 } else { idle + 1 };
                }
            }
        }
        Step::Rejected
    }

    /// Replaces the symbols of a production by its rule.
    pub fn reduce(&self, trial: &mut Trial<'_>, production: usize) {
        let (rule, length) = self.productions[production];
        let from_kept: usize = (length as usize).saturating_sub(trial.pushed.len());
        trial.kept = &trial.kept[..trial.kept.len() - from_kept];
        trial.pushed.truncate(trial.pushed.len().saturating_sub(length as usize));
        trial.pushed.push(self.gotos[trial.top() * self.rules + rule as usize]);
    }
}

/// A stack of states that grows out of another without copying or changing it.
#[derive(Clone, Debug)]
pub struct Trial<'a> {
    /// What is left of the original.
    pub kept: &'a [u32],
    /// The states on top of that.
    pub pushed: Vec<u32>,
}

impl<'a> Trial<'a> {
    /// A trial that starts as `stack`.
    pub fn on(stack: &'a [u32]) -> Trial<'a> {
        Trial { kept: stack, pushed: Vec::new() }
    }

    /// The number of states.
    pub fn height(&self) -> usize {
        self.kept.len() + self.pushed.len()
    }

    /// The state on top.
    pub fn top(&self) -> usize {
        self.pushed.last().or(self.kept.last()).map_or(0, |&state| state as usize)
    }
}
