//! The scanner as code: the DFA's state is the place in the program, not a value in a table.
//! It can match any token, and is used for those that a batch hands over.
//!
//! A state with one way in is written where it is entered, as a nested `match`. So is a state with no
//! way out. Any other state is written once, as an arm of a loop, which keeps the code linear in the size
//! of the DFA. Patterns 0 and 1, `<` and `<=`, become in outline:
//!
//! ```text
//! Some(b'<') => { at += 1; match text.get(at) {
//!     Some(b'=') => { at += 1; break 'scan 1 }
//!     _ => break 'scan 0,
//! } }
//! ```
//!
//! For a large DFA that would be more code than rustc can take, so it gets tables and a loop.

use std::collections::{BTreeMap, BTreeSet};

use index_vec::{IndexVec, index_vec};

use super::code::{Code, comment, place};
use super::filled;
use super::scanner::{Lexicon, Outcome};
use crate::generator::dfa::{DEAD, Dfa, DfaState};
use crate::generator::emit::byte_sets::{VectorTest, ranges, vector_test};
use crate::generator::emit::template::Template;
use crate::generator::emit::transitions::Transitions;
use crate::generator::load::Scanner;
use crate::generator::model::scanner::{ConditionId, INITIAL, PatternId, Split, Switch};

/// States are nested no deeper than this.
const MAX_NESTING: usize = 12;
/// A DFA with more states or more patterns than this is written as tables.
const MAX_CODED_STATES: usize = 1500;
const MAX_CODED_PATTERNS: usize = 500;

/// The type `Scanner`. It is public if its lexemes are tokens as they come, with no action to run.
pub fn scanner_type(out: &mut Code, template: &mut Template, lexicon: &Lexicon<'_>) {
    let mut body = Code::indented(2);
    let is_tabular: bool =
        lexicon.scanner.dfa.winners.len() > MAX_CODED_STATES || lexicon.outcomes.len() > MAX_CODED_PATTERNS;
    let backs_up_far: bool = backs_up_far(&lexicon.scanner.dfa);
    body.line("let mut at: usize = self.at;");
    body.open("loop {");
    if is_tabular {
        begin_search(&mut body, backs_up_far);
        body.line("(last, at) = match_by_tables(text, start, self.condition, |_, _| false);");
    } else {
        MatcherWriter::new(&mut body, lexicon).longest_match(backs_up_far);
    }
    end_search(&mut body, lexicon, backs_up_far);
    effects(&mut body, lexicon, is_tabular);
    body.line("self.at = at;\nreturn Lexeme { kind, span: Span::new(start, at) };");
    body.close("}");
    let is_whole =
        lexicon.outcomes.iter().all(|outcome| matches!(outcome, Outcome::Skip | Outcome::Token(_)));
    template.set("visibility", if is_whole { "pub" } else { "pub(super)" });
    // A batch cannot tell where a line starts, so no pattern of `INITIAL` may have `^`.
    let [inside_line, at_line_start] = lexicon.scanner.dfa.starts[INITIAL];
    template.set("has_batches", (inside_line == at_line_start).to_string());
    template.switch("steers", lexicon.steers());
    template.switch("is_tabular", is_tabular);
    template.switch("backs_up_far", backs_up_far);
    template.switch("streams", lexicon.streams);
    template.switch("keeps_places", lexicon.keeps_places);
    template.switch("takes_bytes", lexicon.scanner.spec.takes_bytes());
    template.set("longest_match", body.text);
    out.line(filled(template, "matcher.rs.in"));
    if is_tabular {
        let kind = |id: PatternId| lexicon.kind(id).map_or("None".to_owned(), |kind| format!("Some({kind})"));
        let kinds: Vec<String> = lexicon.outcomes.indices().map(kind).collect();
        out.array("PATTERN_KINDS", "Option<TokenKind>", 8, &kinds);
    }
    if is_tabular || backs_up_far {
        tables(out, &lexicon.scanner.dfa);
    }
    for (id, head) in &lexicon.scanner.heads.0 {
        let targets: Vec<u32> = head.targets.iter().map(|state| state.raw()).collect();
        let accepts: Vec<bool> = head.winners.iter().map(Option::is_some).collect();
        out.open(format!("fn head_{}(text: &[u8]) -> usize {{", id.raw()));
        let (start, classes) = (head.starts[INITIAL][0].raw(), &head.class_of);
        out.line(format!("longest_head(text, {start}, &{classes:?}, &{targets:?}, &{accepts:?})"));
        out.close("}\n");
    }
}

/// Opens the block `'scan`, whose value is the winning pattern, and inside it the block `'stuck`.
fn begin_search(out: &mut Code, backs_up_far: bool) {
    out.line("let start: usize = at;");
    out.line("// The pattern and the end of the longest match so far, for backing up to.");
    out.line("let mut last: (u32, usize) = (u32::MAX, at);");
    out.open("let pattern: u32 = 'scan: {");
    out.open("'stuck: {");
    if backs_up_far {
        out.line("if start < self.dead_ends.until { (last, at) = self.dead_ends.search(text, start, self.condition); break 'stuck; }");
    }
}

/// Closes those blocks, with `at` at the end of the match. A match that a stream has yet to decide is an `END`.
fn end_search(out: &mut Code, lexicon: &Lexicon<'_>, backs_up_far: bool) {
    const WAIT: &str =
        "{ self.at = start; return Lexeme { kind: token::END, span: Span::new(start, start) }; }";
    out.close("}");
    if lexicon.streams {
        out.line(format!("if at == self.open_end && at > last.1 {WAIT}"));
    }
    if backs_up_far {
        out.line("if at > last.1 + DeadEnds::STRIDE { self.dead_ends.extend(start, at); }");
    }
    out.line("at = last.1;\nlast.0");
    out.close("};");
    if lexicon.streams {
        let closed: String = closed_patterns(&lexicon.scanner.dfa);
        out.line(format!("if at == self.open_end && !matches!(pattern, {closed}) {WAIT}"));
    }
}

/// Whether a search can go on for any length with no match, as there is a circle of states that have none.
fn backs_up_far(dfa: &Dfa) -> bool {
    let is_open = |state: &DfaState| *state != DEAD && dfa.winners[*state].is_none();
    let mut ways_in: IndexVec<DfaState, usize> = index_vec![0; dfa.winners.len()];
    for state in dfa.winners.indices().filter(is_open) {
        for target in dfa.row(state).iter().copied().filter(is_open) {
            ways_in[target] += 1;
        }
    }
    // States with no way in are taken away, until only circles and what follows them are left.
    let mut free: Vec<DfaState> =
        dfa.winners.indices().filter(|state| is_open(state) && ways_in[*state] == 0).collect();
    while let Some(state) = free.pop() {
        for target in dfa.row(state).iter().copied().filter(is_open) {
            ways_in[target] -= 1;
            if ways_in[target] == 0 {
                free.push(target);
            }
        }
    }
    ways_in.iter().any(|&count| count > 0)
}

/// A Rust pattern for the patterns whose matches no further byte can change.
fn closed_patterns(dfa: &Dfa) -> String {
    let mut is_closed: IndexVec<PatternId, bool> = index_vec![true; dfa.winners_over.len()];
    for (state, &winner) in dfa.winners.iter_enumerated() {
        if let Some(pattern) = winner {
            is_closed[pattern] &= dfa.is_dead_end(state);
        }
    }
    // No pattern has the first number, but the list must not be empty.
    let closed = is_closed.indices().filter(|&pattern| is_closed[pattern]);
    [is_closed.next_idx()]
        .into_iter()
        .chain(closed)
        .map(|id| id.raw().to_string())
        .collect::<Vec<String>>()
        .join(" | ")
}

/// What `match_by_tables` reads.
fn tables(out: &mut Code, dfa: &Dfa) {
    let Transitions { full, models, differences } = Transitions::new(dfa);
    let starts: Vec<usize> = dfa.starts.iter().flatten().map(|state| state.index()).collect();
    let winners: Vec<usize> =
        dfa.winners.iter().map(|winner| winner.map_or(0, |id| id.index() + 1)).collect();
    out.numbers("DFA_CLASSES", &dfa.class_of.map(usize::from));
    out.numbers("DFA_STARTS", &starts);
    out.numbers("DFA_WINNERS", &winners);
    out.numbers("DFA_FULL", &full);
    out.numbers("DFA_MODELS", &models);
    out.numbers("DFA_ROWS", &differences.starts);
    out.numbers("DFA_CHECKS", &differences.columns);
    out.numbers("DFA_TARGETS", &differences.values);
}

struct MatcherWriter<'a> {
    out: &'a mut Code,
    lexicon: &'a Lexicon<'a>,
    dfa: &'a Dfa,
    /// The bytes that lead from each state to each other one.
    edges: IndexVec<DfaState, BTreeMap<DfaState, Vec<u8>>>,
    ways_in: IndexVec<DfaState, usize>,
    /// The states that need an arm in the loop.
    shared: BTreeSet<DfaState>,
}

impl<'a> MatcherWriter<'a> {
    fn new(out: &'a mut Code, lexicon: &'a Lexicon<'a>) -> MatcherWriter<'a> {
        let dfa = &lexicon.scanner.dfa;
        let edges: IndexVec<DfaState, BTreeMap<DfaState, Vec<u8>>> =
            dfa.winners.indices().map(|state| dfa.edges(state)).collect();
        let mut ways_in: IndexVec<DfaState, usize> = index_vec![0; edges.len()];
        for (state, exits) in edges.iter_enumerated() {
            for &target in exits.keys().filter(|&&target| target != state) {
                ways_in[target] += 1;
            }
        }
        for &[inside_line, at_line_start] in &dfa.starts {
            ways_in[inside_line] += 1;
            ways_in[at_line_start] += usize::from(at_line_start != inside_line);
        }
        MatcherWriter { out, lexicon, dfa, edges, ways_in, shared: BTreeSet::new() }
    }

    /// Code that sets `start`, and runs the DFA from there.
    fn longest_match(&mut self, backs_up_far: bool) {
        self.skip_blanks();
        begin_search(self.out, backs_up_far);
        self.out.open("let mut state: u32 = match self.condition {");
        for (condition, &[inside_line, at_line_start]) in self.dfa.starts.iter_enumerated().rev() {
            let arm = if condition == INITIAL { "_".to_owned() } else { condition.raw().to_string() };
            let name: String = comment(&self.lexicon.scanner.spec.conditions[condition].name);
            if at_line_start != inside_line {
                self.out.open(format!("{arm} if at == 0 || text[at - 1] == b'\\n' => {{ // {name}, for `^`"));
                self.state(at_line_start, 0);
                self.out.close("}");
            }
            self.out.open(format!("{arm} => {{ // {name}"));
            self.state(inside_line, 0);
            self.out.close("}");
        }
        self.out.close("};");
        self.shared_states();
    }

    /// Where blanks are simply skipped, they are skipped before every token, even if there are
    /// none: that is cheaper than a branch on whether there are.
    fn skip_blanks(&mut self) {
        let blanks_in = |condition: ConditionId| -> Option<&Vec<u8>> {
            let [start, at_line_start] = self.dfa.starts[condition];
            let state: DfaState = self.dfa.next(start, b' ');
            let pattern: PatternId = self.dfa.winners[state]?;
            let bytes: &Vec<u8> = &self.edges[start][&state];
            let only_loops =
                self.edges[state].iter().all(|(&target, looping)| target == state && looping == bytes);
            let is_skipped =
                self.lexicon.outcomes[pattern] == Outcome::Skip && self.lexicon.is_simple(pattern);
            if start == at_line_start && only_loops && is_skipped { Some(bytes) } else { None }
        };
        let Some(blanks) = blanks_in(INITIAL) else { return };
        if self.dfa.starts.indices().all(|condition| blanks_in(condition) == Some(blanks)) {
            self.out.line(skip_run(blanks));
        } else {
            self.out.line(format!("if self.condition == 0 {{ {} }}", skip_run(blanks)));
        }
    }

    fn shared_states(&mut self) {
        self.out.open("loop {");
        self.out.open("state = match state {");
        let mut written: BTreeSet<DfaState> = BTreeSet::new();
        while let Some(state) = self.shared.pop_first() {
            if written.insert(state) {
                self.out.open(format!("{} => {{", state.raw()));
                self.state(state, 0);
                self.out.close("}");
            }
        }
        self.out.line("_ => break 'stuck,");
        self.out.close("};");
        self.out.close("}");
    }

    /// Code that leaves `'scan` with the winning pattern, leaves `'stuck`, or is the next shared state.
    fn state(&mut self, state: DfaState, nesting: usize) {
        let mut exits: BTreeMap<DfaState, Vec<u8>> = self.edges[state].clone();
        if let Some(looping) = exits.remove(&state) {
            self.out.line(skip_run(&looping));
        }
        let winner: Option<PatternId> = self.dfa.winners[state];
        let stop: String =
            winner.map_or("break 'stuck".to_owned(), |pattern| format!("break 'scan {}", pattern.raw()));
        if exits.is_empty() {
            self.out.line(stop);
            return;
        }
        self.out.open("match text.get(at) {");
        for (target, bytes) in exits {
            let mut steps: String = "at += 1;".to_owned();
            if let (Some(pattern), None) = (winner, self.dfa.winners[target]) {
                steps = format!("last = ({}, at); {steps}", pattern.raw());
            }
            let arm = format!("Some({}) => {{", byte_pattern(&bytes));
            if let Some(pattern) = self.dfa.winners[target]
                && self.edges[target].is_empty()
            {
                self.out.line(format!("{arm} {steps} break 'scan {} }}", pattern.raw()));
            } else if self.ways_in[target] == 1 && nesting < MAX_NESTING {
                self.out.open(arm);
                self.out.line(steps);
                self.state(target, nesting + 1);
                self.out.close("}");
            } else {
                self.shared.insert(target);
                self.out.line(format!("{arm} {steps} {} }}", target.raw()));
            }
        }
        self.out.line(format!("_ => {stop},"));
        self.out.close("}");
    }
}

/// The `match` that turns the winning pattern into a kind of token. With tables, only a pattern that does more
/// than that has an arm.
fn effects(out: &mut Code, lexicon: &Lexicon<'_>, is_tabular: bool) {
    let Scanner { file, spec, .. } = lexicon.scanner;
    out.open("let kind: TokenKind = match pattern {");
    for (id, pattern) in spec.patterns.iter_enumerated() {
        let result: String = lexicon.kind(id).unwrap_or("continue".to_owned());
        let first: Option<String> = match pattern.trailing.as_ref().map(|trailing| trailing.split) {
            Some(Split::FixedHead(length)) => Some(format!("at = start + {length};")),
            Some(Split::FixedTail(length)) => Some(format!("at -= {length};")),
            Some(Split::LongestHead) => Some(format!("at = start + head_{}(&text[start..at]);", id.raw())),
            None if spec.has_rust() => None,
            None => pattern.effect.switches.first().copied().map(switch_code),
        };
        if is_tabular && first.is_none() {
            continue;
        }
        let arm: String = first.map_or(format!("{result},"), |first| format!("{{ {first} {result} }}"));
        let origin: String = place(&file.source, pattern.span);
        let written: String = comment(pattern.span.of(&file.source.text));
        out.line(format!("{} => {arm} // {origin}  {written}", id.raw()));
    }
    if is_tabular {
        out.line("_ if pattern != u32::MAX => match PATTERN_KINDS[pattern as usize] { Some(kind) => kind, None => continue },");
    }
    out.line("_ if start == text.len() => token::END,");
    let end: &str = if spec.takes_bytes() { "start + 1" } else { "character_end(text, start)" };
    out.line(format!("_ => {{ at = {end}; token::INVALID }}"));
    out.close("};");
}

fn switch_code(switch: Switch) -> String {
    match switch {
        Switch::Begin(to) => format!("self.condition = {};", to.raw()),
        Switch::Reset(to) => format!("self.outer_conditions.clear(); self.condition = {};", to.raw()),
        Switch::Push(to) => {
            format!("self.outer_conditions.push(self.condition); self.condition = {};", to.raw())
        }
        Switch::Pop => "self.condition = self.outer_conditions.pop().unwrap_or(0);".to_owned(),
    }
}

/// A statement that moves `at` past a run of these bytes.
fn skip_run(bytes: &[u8]) -> String {
    let Some(VectorTest { is_inside, ranges }) = vector_test(bytes) else {
        return format!("while let Some({}) = text.get(at) {{ at += 1; }}", byte_pattern(bytes));
    };
    let pairs: Vec<String> =
        ranges.iter().map(|&(low, high)| format!("({}, {})", literal(low), literal(high))).collect();
    format!("at = run_end(text, at, {is_inside}, [{}]);", pairs.join(", "))
}

fn byte_pattern(bytes: &[u8]) -> String {
    let range = |(low, high): (u8, u8)| {
        if low == high { literal(low) } else { format!("{}..={}", literal(low), literal(high)) }
    };
    ranges(bytes).into_iter().map(range).collect::<Vec<String>>().join(" | ")
}

fn literal(byte: u8) -> String {
    format!("b'{}'", byte.escape_ascii())
}
