//! A scanner's automaton as code: a label for each state, and a jump for each transition. The state inside
//! a match of `[0-9]+` becomes, in outline:
//!
//! ```text
//! yy_state_5: while (the byte is a digit) ++yy_cp;
//!             if (*yy_cp) goto yy_rule_1;
//!             goto yy_by_table;
//! ```
//!
//! The buffer ends in a NUL, on which no state has a transition here, so none has to test for the end. If a
//! NUL may have cut a match short, or the scanner must back up, the tables match again from the token's start.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use index_vec::IndexVec;
use rustc_hash::FxHashSet;

use super::{Features, default_rule_number, rule_number};
use crate::generator::dfa::{DEAD, Dfa, DfaState};
use crate::generator::emit::byte_sets::{VectorTest, vector_test};
use crate::generator::emit::c::text::{CLines, byte_literal, comment};
use crate::generator::emit::interner::Interner;
use crate::generator::load::Scanner;
use crate::generator::model::scanner::{INITIAL, PatternId};
use crate::source::sorting::{sort, sort_by_key, sorted_set};

/// More states than this take a C compiler too long. The largest parts are then left to the tables.
const MAX_STATES_AS_CODE: usize = 600;
/// With more targets than this, a state is a `switch`.
const MAX_TESTS: usize = 4;
/// A set of this many bytes or fewer tends to give short runs, for which a vector is slower.
const SMALL_SET: usize = 16;

/// The numbers of the rules that some state jumps to.
pub(super) type Exits = BTreeSet<usize>;

#[derive(Default)]
pub(super) struct DirectCode {
    /// The tables `yy_sets_N`, which the states use to test a byte.
    pub sets: CLines,
    pub states: CLines,
    pub exits: Exits,
}

/// The bytes, in order and without NUL, that lead to each state.
type Edges = BTreeMap<DfaState, Vec<u8>>;

struct StateWriter<'a> {
    scanner: &'a Scanner,
    dfa: &'a Dfa,
    features: Features,
    /// Whether a state is written as code. A jump to any other goes to the tables.
    is_code: IndexVec<DfaState, bool>,
    /// The states that have been jumped to, and those of them that are still to be written.
    reached: BTreeSet<DfaState>,
    pending: VecDeque<DfaState>,
    /// The sets of bytes that are tested by a bit in a table.
    sets: Interner<Vec<u8>>,
    code: DirectCode,
}

pub(super) fn write(scanner: &Scanner, features: Features) -> DirectCode {
    let dfa = &scanner.dfa;
    let (is_code, sets) = (choose_states(dfa), Interner::new());
    let (reached, pending, code) = Default::default();
    let mut writer = StateWriter { scanner, dfa, features, is_code, reached, pending, sets, code };
    writer.starts();
    while let Some(state) = writer.pending.pop_front() {
        writer.state(state);
    }
    for (table, sets) in writer.sets.items().chunks(8).enumerate() {
        let bits =
            |byte: u8| sets.iter().rev().fold(0, |bits: u8, set| bits << 1 | u8::from(set.contains(&byte)));
        writer.code.sets.line("/* For each byte, a bit for each of the sets that it is in. */");
        writer.code.sets.array(&format!("yy_sets_{table}"), (0..=255).map(bits));
    }
    writer.code
}

/// Chooses the states to write as code. The states that can follow one first byte are a part, and whole
/// parts are chosen, the smallest first, up to `MAX_STATES_AS_CODE`.
fn choose_states(dfa: &Dfa) -> IndexVec<DfaState, bool> {
    let firsts: Vec<DfaState> =
        sorted_set(dfa.starts.iter().flatten().flat_map(|&start| dfa.row(start)).copied());
    let mut parts: Vec<FxHashSet<DfaState>> = Vec::new();
    for first in firsts {
        let (mut seen, mut pending) = (FxHashSet::from_iter([first]), vec![first]);
        while seen.len() <= MAX_STATES_AS_CODE
            && let Some(state) = pending.pop()
        {
            for &target in dfa.row(state) {
                if seen.insert(target) {
                    pending.push(target);
                }
            }
        }
        parts.push(seen);
    }
    sort_by_key(&mut parts, FxHashSet::len);
    let mut chosen: FxHashSet<DfaState> = FxHashSet::default();
    for part in parts {
        if chosen.len() + part.difference(&chosen).count() <= MAX_STATES_AS_CODE {
            chosen.extend(part);
        }
    }
    dfa.winners.indices().map(|state| chosen.contains(&state)).collect()
}

/// An expression that tests each byte of the vector `yy_v` for membership, if a short one exists.
fn vector_expression(bytes: &[u8]) -> Option<String> {
    let test = |(low, high): (u8, u8)| match (byte_literal(low), byte_literal(high)) {
        (only, _) if low == high => format!("YY_EQUAL(yy_v, {only})"),
        (low, high) => format!("YY_WITHIN(yy_v, {low}, {high})"),
    };
    let VectorTest { is_inside, ranges } = vector_test(bytes)?;
    let tests: Vec<String> = ranges.into_iter().map(test).collect();
    Some(format!("{}({})", if is_inside { "" } else { "~" }, tests.join(" | ")))
}

impl StateWriter<'_> {
    fn line(&mut self, code: &str) {
        self.code.states.line(format!("        {code}"));
    }

    fn edges(&self, state: DfaState) -> Edges {
        let mut edges = self.dfa.edges(state);
        for bytes in edges.values_mut() {
            bytes.retain(|&byte| byte != 0);
        }
        edges.retain(|_, bytes| !bytes.is_empty());
        edges
    }

    /// A C expression for whether `YY_BYTE` is one of these.
    fn test(&mut self, bytes: &[u8]) -> String {
        if let [_] | [_, _] = bytes {
            let tests: Vec<String> =
                bytes.iter().map(|&byte| format!("YY_BYTE == {}", byte_literal(byte))).collect();
            return tests.join(" || ");
        }
        let number = self.sets.number(bytes.to_vec());
        format!("yy_sets_{}[YY_BYTE] & {}", number / 8, 1 << (number % 8))
    }

    /// The jump to a rule's action.
    fn exit(&mut self, rule: usize) -> String {
        self.code.exits.insert(rule);
        format!("goto yy_rule_{rule};")
    }

    /// The jump to a state, which is queued to be written if it is new.
    fn jump(&mut self, state: DfaState) -> String {
        if let Some(rule) = self.dfa.winners[state]
            && self.dfa.is_dead_end(state)
        {
            return self.exit(rule_number(rule));
        }
        if !self.is_code[state] {
            return "goto yy_by_table;".to_owned();
        }
        if self.reached.insert(state) {
            self.pending.push_back(state);
        }
        format!("goto yy_state_{};", state.index())
    }

    /// The choice of a start state by the start condition, and then the code of each start state.
    fn starts(&mut self) {
        let has_empty_action = self.scanner.spec.patterns.indices().any(|id| self.scanner.does_nothing(id));
        if self.features.skips_empty_actions && has_empty_action {
            self.code.states.line("#ifdef YY_SKIPS_UNSEEN\n    yy_scan:\n#endif");
        }
        // The cases of `yy_start` for each start state. An even value means the start of a line.
        let mut cases: BTreeMap<DfaState, String> = BTreeMap::new();
        for (number, &start) in (1..).zip(self.dfa.starts.iter().flatten()) {
            let labels: &mut String = cases.entry(start).or_default();
            if self.features.has_anchors || number % 2 == 1 {
                *labels += &format!("case {number}: ");
            }
        }
        let first: DfaState = self.dfa.starts[INITIAL][0];
        if cases.len() > 1 {
            let anchor = if self.features.has_anchors { " + (YY_CURRENT_BUFFER && YY_AT_BOL())" } else { "" };
            let key = format!("YY_G(yy_start){anchor}");
            self.line(&format!("if ({key} != 1)\n            switch ({key}) {{"));
            for (&start, labels) in &cases {
                let jump =
                    if start == first { "break;" } else { &format!("goto yy_start_{};", start.index()) };
                self.line(&format!("    {labels}{jump}"));
            }
            self.line("    default: yy_bp = yy_cp; goto yy_by_table;\n            }");
        }
        self.start(first);
        for &start in cases.keys().filter(|&&start| start != first) {
            self.code.states.line(format!("    yy_start_{}:", start.index()));
            self.start(start);
        }
    }

    fn start(&mut self, start: DfaState) {
        let edges = self.edges(start);
        self.skip_blanks(&edges);
        self.line("yy_bp = yy_cp;\n        switch ((unsigned char) *yy_cp++) {");
        let unmatched: Vec<u8> = (1..=255).filter(|&byte| self.dfa.next(start, byte) == DEAD).collect();
        let mut cases: Vec<(Vec<u8>, String)> =
            edges.into_iter().map(|(target, bytes)| (bytes, self.jump(target))).collect();
        cases.push((vec![0], "goto yy_by_table;".to_owned()));
        if !unmatched.is_empty() {
            cases.push((unmatched, self.exit(default_rule_number(&self.scanner.spec))));
        }
        self.cases(cases);
    }

    /// Most tokens follow a blank. Skipping blanks first saves a second trip through the `switch`.
    fn skip_blanks(&mut self, edges: &Edges) {
        if !self.features.skips_empty_actions || self.features.has_anchors {
            return;
        }
        // A blank leads to a state whose rule does nothing, and which can only go on over such bytes.
        let mut blanks: Vec<u8> = Vec::new();
        for (&state, bytes) in edges {
            let stays = |(target, looping): (DfaState, Vec<u8>)| {
                target == state && looping.iter().all(|byte| bytes.contains(byte))
            };
            let is_skipped = self.dfa.winners[state].is_some_and(|rule| self.scanner.does_nothing(rule));
            if is_skipped && self.dfa.edges(state).into_iter().all(stays) {
                blanks.extend(bytes);
            }
        }
        blanks.retain(|&byte| byte != b'\n' || !self.features.counts_lines);
        sort(&mut blanks);
        if !blanks.is_empty() {
            let (test, run) = (self.test(&blanks), self.skip_run(&blanks, 0));
            self.code.states.line(format!(
                "#ifdef YY_SKIPS_UNSEEN\n        if ({test}) {{\n            ++yy_cp;\n            if ({test})\n                {run}\n        }}\n#endif"
            ));
        }
    }

    /// A statement that skips a run of these bytes. It uses vectors only for a set larger than `max_scalar`.
    fn skip_run(&mut self, bytes: &[u8], max_scalar: usize) -> String {
        let test: String = self.test(bytes);
        match vector_expression(bytes) {
            Some(vector) if bytes.len() > max_scalar => format!("YY_SKIP_RUN({test}, {vector})"),
            _ => format!("while ({test}) ++yy_cp;"),
        }
    }

    /// The rest of a `switch` on a byte. The largest set is its default.
    fn cases(&mut self, mut cases: Vec<(Vec<u8>, String)>) {
        let largest = cases.iter().enumerate().max_by_key(|(_, (bytes, _))| bytes.len());
        let (_, default) = cases.remove(largest.map_or(0, |(at, _)| at));
        for (bytes, code) in cases {
            let labels = bytes.iter().map(|&byte| format!("case {}:", byte_literal(byte)));
            self.code.states.wrapped("        ", labels.chain([code]));
        }
        self.line(&format!("default: {default}\n        }}"));
    }

    fn state(&mut self, state: DfaState) {
        let winner: Option<PatternId> = self.dfa.winners[state];
        let note =
            winner.map_or(String::new(), |rule| format!(" {}", comment(self.scanner.pattern_text(rule))));
        self.code.states.line(format!("    yy_state_{}:{note}", state.index()));
        let mut edges = self.edges(state);
        if let Some(bytes) = edges.remove(&state) {
            let run: String = self.skip_run(&bytes, SMALL_SET);
            self.line(&run);
        }
        let fallback: Option<DfaState> = self.fallback(state);
        if let Some(fallback) = fallback {
            edges.remove(&fallback);
        }
        self.transitions(edges);
        let last: String = match (fallback, winner) {
            (Some(fallback), _) => self.jump(fallback),
            (None, Some(rule)) => {
                let exit: String = self.exit(rule_number(rule));
                format!("if (YY_LIKELY(*yy_cp))\n            {exit}\n        goto yy_by_table;")
            }
            (None, None) => "goto yy_by_table;".to_owned(),
        };
        self.line(&last);
    }

    /// A looping state that behaves like this one except on a few bytes. A state inside a keyword can then
    /// test only its next letter, and jump to the identifier state for all else.
    fn fallback(&self, state: DfaState) -> Option<DfaState> {
        let dfa = self.dfa;
        let fallback: DfaState = dfa.commonest_target(state)?;
        let has_loop = dfa.commonest_target(fallback) == Some(fallback);
        if fallback == state || !has_loop || dfa.winners[fallback] != dfa.winners[state] {
            return None;
        }
        // A byte that this state does not test for itself must lead where it does from the fallback.
        let mut targets = dfa.row(state).iter().zip(dfa.row(fallback));
        let agrees = targets.all(|(&ours, &theirs)| ours == theirs || (ours != DEAD && ours != fallback));
        if agrees { Some(fallback) } else { None }
    }

    /// Falls through on a byte that is on none of the edges.
    fn transitions(&mut self, edges: Edges) {
        let mut cases: Vec<(Vec<u8>, String)> = Vec::new();
        for (target, bytes) in edges {
            cases.push((bytes, format!("++yy_cp; {}", self.jump(target))));
        }
        if cases.len() <= MAX_TESTS {
            for (bytes, code) in cases {
                let test: String = self.test(&bytes);
                self.line(&format!("if ({test}) {{ {code} }}"));
            }
            return;
        }
        let others: Vec<u8> =
            (0..=255).filter(|byte| cases.iter().all(|(bytes, _)| !bytes.contains(byte))).collect();
        cases.push((others, "break;".to_owned()));
        self.line("switch (YY_BYTE) {");
        self.cases(cases);
    }
}
