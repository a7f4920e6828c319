//! A scanner's automaton as code: a label for each state, and a jump for each transition.
//!
//! A NUL leads nowhere here, so no state has to look for the end of the buffer. Where one may have cut
//! a match short, and where a match must be taken back, the tables match again from the token's start.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use index_vec::IndexVec;
use rustc_hash::FxHashSet;

use super::Features;
use super::tables::rule_number;
use crate::generator::dfa::{DEAD, Dfa, DfaState};
use crate::generator::emit::c::text::{Lines, byte_literal, comment};
use crate::generator::load::Scanner;
use crate::generator::model::scanner::{INITIAL, PatternId};

/// More states than this take a C compiler too long. The largest parts are then left to the tables.
const MAX_STATES_AS_CODE: usize = 600;
/// With more targets than this, a state is a `switch`.
const MAX_TESTS: usize = 4;
/// A vector tests a set of up to this many ranges.
const MAX_VECTOR_RANGES: usize = 5;

/// The numbers of the rules that some state jumps to.
pub(super) type Exits = BTreeSet<usize>;

#[derive(Default)]
pub(super) struct DirectCode {
    pub sets: Lines,
    pub states: Lines,
    pub exits: Exits,
}

/// The bytes, in order and without NUL, that lead to each state.
type Edges = BTreeMap<DfaState, Vec<u8>>;

struct Writer<'a> {
    scanner: &'a Scanner,
    dfa: &'a Dfa,
    features: Features,
    is_code: IndexVec<DfaState, bool>,
    /// The states that have been jumped to, and those of them that are still to be written.
    reached: BTreeSet<DfaState>,
    pending: VecDeque<DfaState>,
    /// The sets of bytes that are tested by a bit in a table.
    sets: Vec<Vec<u8>>,
    code: DirectCode,
}

pub(super) fn write(scanner: &Scanner, features: Features) -> DirectCode {
    let dfa: &Dfa = &scanner.dfa;
    let (reached, pending, sets, code) = Default::default();
    let mut writer =
        Writer { scanner, dfa, features, is_code: choose_states(dfa), reached, pending, sets, code };
    writer.starts();
    while let Some(state) = writer.pending.pop_front() {
        writer.state(state);
    }
    for (table, sets) in writer.sets.chunks(8).enumerate() {
        let bits =
            |byte: u8| sets.iter().rev().fold(0, |bits: u8, set| bits << 1 | u8::from(set.contains(&byte)));
        writer.code.sets.line("/* For each byte, a bit for each of the sets that it is in. */");
        writer.code.sets.array(&format!("yy_sets_{table}"), (0..=255).map(bits));
    }
    writer.code
}

/// Takes what follows each first byte whole, the smallest parts first.
fn choose_states(dfa: &Dfa) -> IndexVec<DfaState, bool> {
    let firsts: BTreeSet<DfaState> =
        dfa.starts.iter().flatten().flat_map(|&start| dfa.row(start)).copied().collect();
    let part = |first: DfaState| {
        let (mut seen, mut pending): (FxHashSet<DfaState>, Vec<DfaState>) =
            (FxHashSet::from_iter([first]), vec![first]);
        while let Some(state) = pending.pop().filter(|_| seen.len() <= MAX_STATES_AS_CODE) {
            pending.extend(dfa.row(state).iter().filter(|&&target| seen.insert(target)));
        }
        seen
    };
    let mut parts: Vec<FxHashSet<DfaState>> = firsts.into_iter().map(part).collect();
    parts.sort_by_key(FxHashSet::len);
    let mut chosen: FxHashSet<DfaState> = FxHashSet::default();
    for part in parts {
        if chosen.len() + part.difference(&chosen).count() <= MAX_STATES_AS_CODE {
            chosen.extend(part);
        }
    }
    dfa.winners.indices().map(|state| chosen.contains(&state)).collect()
}

/// The runs of consecutive bytes, each as its first and its last.
fn ranges(bytes: &[u8]) -> Vec<(u8, u8)> {
    bytes.chunk_by(|a, b| a + 1 == *b).map(|run| (run[0], run[run.len() - 1])).collect()
}

/// A test of all the bytes in the vector `yy_v`, if it can be short.
fn vector_test(bytes: &[u8]) -> Option<String> {
    let others: Vec<u8> = (0..=255).filter(|byte| bytes.binary_search(byte).is_err()).collect();
    let test = |(low, high): (u8, u8)| match (byte_literal(low), byte_literal(high)) {
        (only, _) if low == high => format!("YY_EQUAL(yy_v, {only})"),
        (low, high) => format!("YY_WITHIN(yy_v, {low}, {high})"),
    };
    let (sign, ranges) =
        [("", ranges(bytes)), ("~", ranges(&others))].into_iter().min_by_key(|(_, ranges)| ranges.len())?;
    let tests: Vec<String> = ranges.into_iter().map(test).collect();
    (tests.len() <= MAX_VECTOR_RANGES).then(|| format!("{sign}({})", tests.join(" | ")))
}

impl Writer<'_> {
    fn line(&mut self, code: &str) {
        self.code.states.line(format!("        {code}"));
    }

    fn edges(&self, state: DfaState) -> Edges {
        let mut edges: Edges = self.dfa.edges(state);
        edges.retain(|_, bytes| {
            bytes.retain(|&byte| byte != 0);
            !bytes.is_empty()
        });
        edges
    }

    /// Whether `YY_BYTE` is one of these.
    fn test(&mut self, bytes: &[u8]) -> String {
        if let [_] | [_, _] = bytes {
            let tests: Vec<String> =
                bytes.iter().map(|&byte| format!("YY_BYTE == {}", byte_literal(byte))).collect();
            return tests.join(" || ");
        }
        let number: usize = self.sets.iter().position(|known| known == bytes).unwrap_or_else(|| {
            self.sets.push(bytes.to_vec());
            self.sets.len() - 1
        });
        format!("yy_sets_{}[YY_BYTE] & {}", number / 8, 1 << (number % 8))
    }

    fn exit(&mut self, rule: usize) -> String {
        self.code.exits.insert(rule);
        format!("goto yy_rule_{rule};")
    }

    fn jump(&mut self, state: DfaState) -> String {
        match self.dfa.winners[state] {
            Some(rule) if self.dfa.is_dead_end(state) => self.exit(rule_number(rule)),
            _ if !self.is_code[state] => "goto yy_by_table;".to_owned(),
            _ => {
                self.pending.extend(self.reached.insert(state).then_some(state));
                format!("goto yy_state_{};", state.index())
            }
        }
    }

    fn starts(&mut self) {
        let has_unseen: bool = self.scanner.spec.patterns.indices().any(|id| self.scanner.does_nothing(id));
        if self.features.has_shortcuts && has_unseen {
            self.code.states.line("#ifdef YY_SKIPS_UNSEEN\n    yy_scan:\n#endif");
        }
        let mut numbers: BTreeMap<DfaState, Vec<usize>> = BTreeMap::new();
        for (number, &start) in (1..).zip(self.dfa.starts.iter().flatten()) {
            numbers
                .entry(start)
                .or_default()
                .extend((self.features.has_anchors || number % 2 == 1).then_some(number));
        }
        let first: DfaState = self.dfa.starts[INITIAL][0];
        if numbers.len() > 1 {
            let key: &str = if self.features.has_anchors {
                "YY_G(yy_start) + (YY_CURRENT_BUFFER && YY_AT_BOL())"
            } else {
                "YY_G(yy_start)"
            };
            self.line(&format!("if ({key} != 1)\n            switch ({key}) {{"));
            for (start, numbers) in &numbers {
                let cases: String = numbers.iter().map(|number| format!("case {number}: ")).collect();
                self.line(&format!(
                    "    {cases}{}",
                    if *start == first {
                        "break;".to_owned()
                    } else {
                        format!("goto yy_start_{};", start.index())
                    }
                ));
            }
            self.line("    default: yy_bp = yy_cp; goto yy_by_table;\n            }");
        }
        self.start(first);
        for &start in numbers.keys().filter(|&&start| start != first) {
            self.code.states.line(format!("    yy_start_{}:", start.index()));
            self.start(start);
        }
    }

    fn start(&mut self, start: DfaState) {
        let edges: Edges = self.edges(start);
        self.skip_blanks(&edges);
        self.line("yy_bp = yy_cp;\n        switch ((unsigned char) *yy_cp++) {");
        let unmatched: Vec<u8> = (1..=255).filter(|&byte| self.dfa.next(start, byte) == DEAD).collect();
        let mut cases: Vec<(Vec<u8>, String)> =
            edges.into_iter().map(|(target, bytes)| (bytes, self.jump(target))).collect();
        cases.push((vec![0], "goto yy_by_table;".to_owned()));
        if !unmatched.is_empty() {
            cases.push((unmatched, self.exit(self.scanner.spec.patterns.len() + 1)));
        }
        self.cases(cases);
    }

    /// Most tokens follow a blank. Passing over those first saves a second trip through the `switch`.
    fn skip_blanks(&mut self, edges: &Edges) {
        let is_blank = |&(&state, bytes): &(&DfaState, &Vec<u8>)| {
            let stays = |(target, looping): (DfaState, Vec<u8>)| {
                target == state && looping.iter().all(|it| bytes.contains(it))
            };
            self.dfa.winners[state].is_some_and(|rule| self.scanner.does_nothing(rule))
                && self.dfa.edges(state).into_iter().all(stays)
        };
        let mut blanks: Vec<u8> =
            edges.iter().filter(is_blank).flat_map(|(_, bytes)| bytes).copied().collect();
        blanks.retain(|&byte| byte != b'\n' || !self.features.counts_lines);
        blanks.sort_unstable();
        if self.features.has_shortcuts && !self.features.has_anchors && !blanks.is_empty() {
            let (test, run): (String, String) = (self.test(&blanks), self.run(&blanks, 0));
            self.code.states.line(format!(
                "#ifdef YY_SKIPS_UNSEEN\n        if ({test}) {{\n            ++yy_cp;\n            if ({test})\n                {run}\n        }}\n#endif"
            ));
        }
    }

    /// Passes over a run of these bytes. A vector is slower for a short one, as a small set tends to give.
    fn run(&mut self, bytes: &[u8], small: usize) -> String {
        let test: String = self.test(bytes);
        match vector_test(bytes).filter(|_| bytes.len() > small) {
            Some(vector) => format!("YY_SKIP_RUN({test}, {vector})"),
            None => format!("while ({test}) ++yy_cp;"),
        }
    }

    /// The rest of a `switch` on a byte. The largest set is its default.
    fn cases(&mut self, mut cases: Vec<(Vec<u8>, String)>) {
        let largest: usize = (0..cases.len()).max_by_key(|&at| cases[at].0.len()).unwrap_or(0);
        let (_, default) = cases.remove(largest);
        for (bytes, code) in cases {
            let labels = bytes.iter().map(|&byte| format!("case {}:", byte_literal(byte)));
            self.code.states.wrapped("        ", labels.chain([code]));
        }
        self.line(&format!("default: {default}\n        }}"));
    }

    fn state(&mut self, state: DfaState) {
        let winner: Option<PatternId> = self.dfa.winners[state];
        let note: String =
            winner.map_or(String::new(), |rule| format!(" {}", comment(self.scanner.pattern_text(rule))));
        self.code.states.line(format!("    yy_state_{}:{note}", state.index()));
        let mut edges: Edges = self.edges(state);
        if let Some(bytes) = edges.remove(&state) {
            let run: String = self.run(&bytes, 16);
            self.line(&run);
        }
        let twin: Option<DfaState> = self.twin(state);
        if let Some(twin) = twin {
            edges.remove(&twin);
        }
        self.transitions(edges);
        match (twin, winner) {
            (Some(twin), _) => {
                let jump: String = self.jump(twin);
                self.line(&jump);
            }
            (None, Some(rule)) => {
                let exit: String = self.exit(rule_number(rule));
                self.line(&format!("if (YY_LIKELY(*yy_cp))\n            {exit}\n        goto yy_by_table;"));
            }
            (None, None) => self.line("goto yy_by_table;"),
        }
    }

    /// A state with a loop that does just what this one does, but for a few bytes. So the state for the
    /// start of a keyword only tests its next letter, and leaves the rest to that for a name.
    fn twin(&self, state: DfaState) -> Option<DfaState> {
        let twin: DfaState = self.dfa.commonest_target(state).filter(|&it| it != state)?;
        let agrees =
            |(&ours, &theirs): (&DfaState, &DfaState)| ours == theirs || (ours != DEAD && ours != twin);
        let has_loop: bool = self.dfa.commonest_target(twin) == Some(twin);
        (has_loop
            && self.dfa.winners[twin] == self.dfa.winners[state]
            && self.dfa.row(state).iter().zip(self.dfa.row(twin)).all(agrees))
        .then_some(twin)
    }

    /// Falls through on a byte that is on none of the edges.
    fn transitions(&mut self, edges: Edges) {
        let mut cases: Vec<(Vec<u8>, String)> = edges
            .into_iter()
            .map(|(target, bytes)| (bytes, format!("++yy_cp; {}", self.jump(target))))
            .collect();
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
