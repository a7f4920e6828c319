//! The table for the scanner's batches: an automaton that runs on from each token into the next.
//!
//! Where the DFA would stop with a match, this one takes the first step of the next token instead. So it
//! never stops, and the states that it goes through show afterwards where the tokens are:
//!
//! ```text
//! byte     a               b               (blank)       +
//! group    FirstOfToken    LaterInToken    FirstOfGap    FirstOfToken
//! ```
//!
//! Whatever does not fit that scheme leads to `HAND_OVER`: a change of start condition, trailing context, an
//! invalid character, and the states of a large DFA that are furthest from its start.

use super::code::Code;
use super::scanner::{Lexicon, Outcome};
use crate::generator::dfa::{DEAD, DfaState};
use crate::generator::emit::interner::Interner;
use crate::generator::model::scanner::INITIAL;
use crate::generator::runtime::{BACK_UP, HAND_OVER};
use crate::source::sorting::sort;

/// States are numbered in this order, so that comparing numbers tells where tokens begin and end.
/// A gap is text that is skipped, or that has not matched yet.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Group {
    Start,
    LaterInGap,
    FirstOfGap,
    FirstOfToken,
    LaterInToken,
}

/// A DFA state can be here twice: after a token's first byte, and after a later one.
type BatchState = (Group, DfaState);

/// Writes `BATCH_DFA` and `BATCH_GROUPS`.
pub fn table(out: &mut Code, lexicon: &Lexicon<'_>) {
    let states: Vec<BatchState> = states(lexicon);
    let mut columns: Interner<Vec<u8>> = Interner::new();
    let mut classes: Vec<usize> = Vec::new();
    for byte in 0..=u8::MAX {
        let number = |&state: &BatchState| -> u8 {
            match next(lexicon, state, byte) {
                Ok(target) => states.binary_search(&target).map_or(HAND_OVER, |at| at as u8),
                Err(special) => special,
            }
        };
        let column: Vec<u8> = states.iter().map(number).collect();
        classes.push(columns.number(column));
    }
    let mut kinds: Vec<String> = Vec::new();
    for &(group, state) in &states {
        kinds.push(match lexicon.scanner.dfa.winners[state] {
            Some(pattern) if group != Group::Start => {
                format!("Some({})", lexicon.kind(pattern).as_deref().unwrap_or("token::END"))
            }
            _ => "None".to_owned(),
        });
    }
    let groups: [usize; 3] = [Group::FirstOfGap, Group::FirstOfToken, Group::LaterInToken]
        .map(|first| states.partition_point(|&(group, _)| group < first));

    out.line(format!("const BATCH_GROUPS: [u8; 3] = {groups:?};"));
    out.open("static BATCH_DFA: BatchDfa = BatchDfa::new(");
    out.line(format!("[{}],", kinds.join(", ")));
    out.line(format!("{classes:?},"));
    out.open("&[");
    for column in columns.items() {
        out.line(format!("{column:?},").replace(' ', ""));
    }
    out.close("],");
    out.close(");\n");
}

/// The states that fit in a byte, found breadth first. Those inside a character of several bytes are
/// many and seldom needed, so they get only the numbers that ASCII leaves over.
fn states(lexicon: &Lexicon<'_>) -> Vec<BatchState> {
    let mut states: Vec<BatchState> = vec![(Group::Start, lexicon.scanner.dfa.starts[INITIAL][0])];
    for bytes in [0..=0x7f, 0..=u8::MAX] {
        let mut visited = 0;
        while let Some(&state) = states.get(visited) {
            for target in bytes.clone().filter_map(|byte| next(lexicon, state, byte).ok()) {
                if states.len() < usize::from(BACK_UP) && !states.contains(&target) {
                    states.push(target);
                }
            }
            visited += 1;
        }
    }
    sort(&mut states);
    states
}

/// The next state, or else `BACK_UP` or `HAND_OVER`.
fn next(lexicon: &Lexicon<'_>, (group, state): BatchState, byte: u8) -> Result<BatchState, u8> {
    let dfa = &lexicon.scanner.dfa;
    let target: DfaState = dfa.next(state, byte);
    if target == DEAD {
        return match (group, dfa.winners[state]) {
            (Group::Start, _) => Err(HAND_OVER),
            (_, Some(_)) => next(lexicon, (Group::Start, dfa.starts[INITIAL][0]), byte),
            (_, None) => Err(BACK_UP),
        };
    }
    if dfa.winners[target].is_some_and(|pattern| !lexicon.is_simple(pattern)) {
        return Err(HAND_OVER);
    }
    let is_token = dfa.winners[target].is_some_and(|pattern| lexicon.outcomes[pattern] != Outcome::Skip);
    let group: Group = match (group == Group::Start, is_token) {
        (true, true) => Group::FirstOfToken,
        (true, false) => Group::FirstOfGap,
        (false, true) => Group::LaterInToken,
        (false, false) => Group::LaterInGap,
    };
    Ok((group, target))
}
