//! The scanner as code: the DFA's state is the place in the program, not a value in a table.
//! It can match any token, and is used for those that the fast lane of `sprint` hands over.
//!
//! A state with one way in is written where it is entered, as a nested `match`. So is a state
//! with no way out but a loop on itself, which is short. Any other state is written once, as an arm
//! of a loop, which keeps the code linear in the size of the DFA.

use std::collections::{BTreeMap, BTreeSet};

use index_vec::{IndexVec, index_vec};

use super::bytes::{byte_pattern, skip_run};
use super::tokens::Tokens;
use super::{Code, Inputs, comment, file_name};
use crate::generator::dfa::{Dfa, DfaState};
use crate::generator::model::scanner::{ConditionId, INITIAL, Pattern, PatternId, Switch};
use crate::source::Source;

/// States are nested no deeper than this.
const MAX_NESTING: usize = 12;

/// The part of a scanner that is the same for all, around the body of `longest_match`.
const TEMPLATE: &str = include_str!("scanner_type.rs.in");

pub fn scanner(out: &mut Code, inputs: &Inputs<'_>, tokens: &Tokens) {
    let (before, after) = TEMPLATE.split_once("LONGEST_MATCH").expect("the template has this word");
    out.line(before.trim_end());
    out.depth += 2;
    Writer::new(out, inputs).body(tokens);
    out.depth -= 2;
    out.line(after.trim_start_matches(['\r', '\n']));
}

struct Writer<'a> {
    out: &'a mut Code,
    inputs: &'a Inputs<'a>,
    dfa: &'a Dfa,
    /// The bytes that lead from each state to each other one.
    edges: IndexVec<DfaState, BTreeMap<DfaState, Vec<u8>>>,
    ways_in: IndexVec<DfaState, usize>,
    /// The states that need an arm in the loop.
    shared: BTreeSet<DfaState>,
}

impl<'a> Writer<'a> {
    fn new(out: &'a mut Code, inputs: &'a Inputs<'a>) -> Writer<'a> {
        let dfa: &Dfa = inputs.dfa;
        let edges: IndexVec<DfaState, BTreeMap<DfaState, Vec<u8>>> =
            dfa.winners.indices().map(|state| dfa.edges(state)).collect();
        let mut ways_in: IndexVec<DfaState, usize> = index_vec![0; edges.len()];
        for (state, exits) in edges.iter_enumerated() {
            for &target in exits.keys().filter(|&&target| target != state) {
                ways_in[target] += 1;
            }
        }
        for starts in &dfa.starts {
            ways_in[starts[0]] += 1;
        }
        Writer { out, inputs, dfa, edges, ways_in, shared: BTreeSet::new() }
    }

    fn body(&mut self, tokens: &Tokens) {
        self.out.line("let text: &[u8] = self.text;\nlet mut at: usize = self.at;");
        self.out.open("loop {");
        self.skip_blanks();
        self.out.line("let start: usize = at;");
        self.out.line("// The pattern and the end of the longest match so far, for backing up to.");
        self.out.line("let mut last: (u32, usize) = (u32::MAX, at);");
        self.out.open("let pattern: u32 = 'scan: {");
        self.out.open("'stuck: {");
        self.out.open("let mut state: u32 = match self.condition {");
        for (condition, starts) in self.dfa.starts.iter_enumerated().rev() {
            let arm: String = if condition == INITIAL { "_".to_owned() } else { condition.raw().to_string() };
            self.out.open(format!("{arm} => {{ // {}", self.inputs.spec.conditions[condition].name));
            self.state(starts[0], 0);
            self.out.close("}");
        }
        self.out.close("};");
        self.shared_states();
        self.out.close("}");
        self.out.line("at = last.1;\nlast.0");
        self.out.close("};");
        self.effects(tokens);
        self.out.line("self.at = at;\nreturn Lexeme { kind, span: Span::new(start, at) };");
        self.out.close("}");
    }

    /// Where blanks are simply skipped, they are skipped before every token, even if there are
    /// none: that is cheaper than a branch on whether there are.
    fn skip_blanks(&mut self) {
        let blanks_in = |condition: ConditionId| -> Option<&Vec<u8>> {
            let start: DfaState = self.dfa.starts[condition][0];
            let state: DfaState = self.dfa.next(start, b' ');
            let pattern: &Pattern = &self.inputs.spec.patterns[self.dfa.winners[state]?];
            let bytes: &Vec<u8> = &self.edges[start][&state];
            let only_loops: bool =
                self.edges[state].iter().all(|(&target, looping)| target == state && looping == bytes);
            (only_loops && pattern.token().is_none() && pattern.effect.switches.is_empty()).then_some(bytes)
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
            let is_final: bool = self.edges[target].keys().all(|&next| next == target);
            let arm: String = format!("Some({}) => {{", byte_pattern(&bytes));
            if let Some(pattern) = self.dfa.winners[target]
                && self.edges[target].is_empty()
            {
                self.out.line(format!("{arm} {steps} break 'scan {} }}", pattern.raw()));
            } else if is_final || (self.ways_in[target] == 1 && nesting < MAX_NESTING) {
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

    fn effects(&mut self, tokens: &Tokens) {
        let source: &Source = self.inputs.scanner_source;
        self.out.open("let kind: TokenKind = match pattern {");
        for (id, pattern) in self.inputs.spec.patterns.iter_enumerated() {
            let result: String = pattern.token().map_or("continue".to_owned(), |name| tokens.constant(name));
            let arm: String = match pattern.effect.switches.first() {
                Some(&switch) => format!("{{ {} {result} }}", switch_code(switch)),
                None => result + ",",
            };
            let place: String = format!("{}:{}", file_name(source), source.line(pattern.span.start));
            self.out.line(format!(
                "{} => {arm} // {place}  {}",
                id.raw(),
                comment(pattern.span.of(&source.text))
            ));
        }
        self.out.line("_ if start == text.len() => token::END,");
        self.out.line("_ => { at = character_end(text, start); token::INVALID }");
        self.out.close("};");
    }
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
