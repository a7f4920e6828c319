//! Plain LR tables, and a parse on them that runs no actions.

/// The action that ends a successful parse.
pub const ACCEPT: i32 = i32::MIN;

/// In a group of `SparseTables`, stands for the shift that each token usually has.
pub const USUAL_SHIFT: i32 = 0;

/// LR tables. Those of a small grammar are dense, with a row for each state. `action` and `goto` read any.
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
    /// For a large grammar. `actions` and `gotos` are then empty.
    pub sparse: Option<SparseTables<'a>>,
}

/// Tables that grow with what is in them, and not with states × symbols.
///
/// Most transitions on a symbol lead to one state, its *usual* target, and most states act on one of a few
/// sets of tokens. So each state has three short lists of keys and values, and equal lists are stored once:
///
/// | List | Key | Value |
/// |---|---|---|
/// | Cells | A token | Its action |
/// | Groups | The list that is a set of tokens | Their action, or `USUAL_SHIFT` |
/// | Gotos | A rule | Its target, if that is not the usual one |
///
/// A set has a bit for each token, in words of 64. Its list has a key wherever a word differs from the one
/// before, and the value says which of `words` it has from there on.
#[derive(Clone, Copy, Debug)]
pub struct SparseTables<'a> {
    /// By token.
    pub usual_shifts: &'a [i32],
    /// By rule.
    pub usual_gotos: &'a [u32],
    /// The numbers of three lists for each state.
    pub states: &'a [u32],
    /// List `n` is the part `bounds[n]..bounds[n + 1]` of `keys` and `values`.
    pub bounds: &'a [u32],
    /// In order within each list, but for groups.
    pub keys: &'a [u32],
    /// One for each key.
    pub values: &'a [i32],
    /// The distinct words of all sets.
    pub words: &'a [u64],
}

impl SparseTables<'_> {
    /// As `Tables::action`.
    pub fn action(&self, state: usize, token: usize) -> i32 {
        if let Some(action) = self.find(self.states[3 * state], token) {
            return action;
        }
        let (sets, actions) = self.list(self.states[3 * state + 1]);
        match sets.iter().position(|&set| self.contains(set, token)) {
            Some(group) if actions[group] == USUAL_SHIFT => self.usual_shifts[token],
            Some(group) => actions[group],
            None => 0,
        }
    }

    /// As `Tables::goto`.
    pub fn goto(&self, state: usize, rule: usize) -> u32 {
        self.find(self.states[3 * state + 2], rule).map_or(self.usual_gotos[rule], |target| target as u32)
    }

    fn list(&self, list: u32) -> (&[u32], &[i32]) {
        let (start, end) = (self.bounds[list as usize] as usize, self.bounds[list as usize + 1] as usize);
        (&self.keys[start..end], &self.values[start..end])
    }

    fn find(&self, list: u32, key: usize) -> Option<i32> {
        let (keys, values) = self.list(list);
        Some(values[keys.binary_search(&(key as u32)).ok()?])
    }

    fn contains(&self, set: u32, token: usize) -> bool {
        let (starts, words) = self.list(set);
        let after: usize = starts.partition_point(|&start| start as usize <= token / 64);
        after > 0 && (self.words[words[after - 1] as usize] >> (token % 64)) & 1 == 1
    }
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
    /// What a state does on a token, written as in `actions`.
    #[inline]
    pub fn action(&self, state: usize, token: usize) -> i32 {
        match &self.sparse {
            Some(sparse) => sparse.action(state, token),
            None => self.actions[state * self.tokens + token],
        }
    }

    /// The state after a rule. `state` must have a transition on it.
    #[inline]
    pub fn goto(&self, state: usize, rule: usize) -> u32 {
        match &self.sparse {
            Some(sparse) => sparse.goto(state, rule),
            None => self.gotos[state * self.rules + rule],
        }
    }

    /// The number of states.
    pub fn states(&self) -> usize {
        match &self.sparse {
            Some(sparse) => sparse.states.len() / 3,
            None => self.actions.len() / self.tokens,
        }
    }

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
        let budget = (2 * self.states() + 1000) + trial.pushed.len();
        let mut idle = 0;
        while idle < budget {
            match self.action(trial.top(), token) {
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
        trial.pushed.push(self.goto(trial.top(), rule as usize));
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
