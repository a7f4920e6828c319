//! Scans a short text, to see which rules take it.

use crate::generator::dfa::{DEAD, DfaState};
use crate::generator::load::Scanner;
use crate::generator::model::scanner::{ConditionId, INITIAL, Keep, PatternId, Switch};

/// Matches that consume nothing must not go on for ever.
const MAX_MATCHES: usize = 100;

#[derive(Clone, Copy)]
pub struct Taken {
    /// `None` for a character that no rule matches.
    pub rule: Option<PatternId>,
    /// The offset after it.
    pub end: usize,
    /// The start condition after its action.
    pub condition: ConditionId,
}

/// The matches of a text that begins in the middle of a line.
pub fn matches(scanner: &Scanner, first: ConditionId, text: &str) -> impl Iterator<Item = Taken> {
    let (dfa, text) = (&scanner.dfa, text.as_bytes());
    let mut last = Taken { rule: None, end: 0, condition: first };
    let mut pushed: Vec<ConditionId> = Vec::new();
    let next = move || {
        let Taken { end: start, mut condition, .. } = last;
        if start == text.len() {
            return None;
        }
        let mut state: DfaState = dfa.starts[condition][usize::from(text[..start].ends_with(b"\n"))];
        let (mut rule, mut length): (Option<PatternId>, usize) = (None, 1);
        for (read, &byte) in (1..).zip(&text[start..]) {
            state = dfa.next(state, byte);
            if state == DEAD {
                break;
            } else if dfa.winners[state].is_some() {
                (rule, length) = (dfa.winners[state], read);
            }
        }
        if let Some(rule) = rule {
            let effect = &scanner.spec.patterns[rule].effect;
            length = scanner.consumed(rule, &text[start..start + length]);
            length = match effect.keep {
                Some(Keep::First(kept)) => length.min(kept),
                Some(Keep::AllBut(given_back)) => length.saturating_sub(given_back),
                None => length,
            };
            for &switch in &effect.switches {
                condition = match switch {
                    Switch::Begin(to) | Switch::Reset(to) => to,
                    Switch::Push(to) => {
                        pushed.push(condition);
                        to
                    }
                    Switch::Pop => pushed.pop().unwrap_or(INITIAL),
                };
            }
        }
        last = Taken { rule, end: start + length, condition };
        Some(last)
    };
    std::iter::from_fn(next).take(MAX_MATCHES)
}
