//! Turns tokens back into text, by walking the scanner's DFA. A whole sentence is scanned again to check it.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

use fastrand::Rng;
use rustc_hash::{FxHashMap, FxHashSet};

use super::scan::{Conditions, token_name};
use crate::generator::dfa::{DfaState, readable_bytes};
use crate::generator::load::{Language, Scanner};
use crate::generator::model::grammar::TokenId;
use crate::generator::model::scanner::{Comment, ConditionId, Effect, INITIAL, Output, Pattern, PatternId};

/// The stack of start conditions is explored to this depth.
const MAX_DEPTH: usize = 3;
const UNREACHABLE: u32 = u32::MAX;

/// A pattern that returns a token, and the bytes that its match may begin with.
type Producer = (PatternId, Vec<u8>);

pub struct Speller<'a> {
    scanner: &'a Scanner,
    /// By the name of the token.
    producers: FxHashMap<String, Vec<Producer>>,
    /// For each state of the DFA, those with a transition to it.
    predecessors: Vec<Vec<DfaState>>,
    /// For each pattern, how many bytes each state is from a match of it.
    distances: RefCell<FxHashMap<PatternId, Rc<[u32]>>>,
}

impl<'a> Speller<'a> {
    pub fn new(scanner: &'a Scanner) -> Speller<'a> {
        let dfa = &scanner.dfa;
        let mut predecessors: Vec<Vec<DfaState>> = vec![Vec::new(); dfa.winners.len()];
        for (at, target) in dfa.targets.iter().enumerate() {
            predecessors[target.index()].push(DfaState::new(at / dfa.class_count));
        }
        let mut producers: FxHashMap<String, Vec<Producer>> = FxHashMap::default();
        for (id, pattern) in scanner.spec.patterns.iter_enumerated().filter(|&(id, _)| dfa.can_match(id)) {
            let groups: Vec<Vec<u8>> = match pattern.effect.output {
                Output::FirstCharacter => (0..=255).map(|byte| vec![byte]).collect(),
                _ => vec![readable_bytes().collect()],
            };
            for bytes in groups {
                if let Some(name) = token_name(&pattern.effect, bytes[0]) {
                    producers.entry(name.into_owned()).or_default().push((id, bytes));
                }
            }
        }
        if scanner.spec.conventions.is_implied {
            // A token can be typed in several ways, but is always written in the first.
            for producers in producers.values_mut() {
                producers.truncate(1);
            }
        }
        Speller { scanner, producers, predecessors, distances: RefCell::default() }
    }

    /// A breadth-first search backwards from the states in which `pattern` wins. The result is cached.
    fn distances(&self, pattern: PatternId) -> Rc<[u32]> {
        if let Some(known) = self.distances.borrow().get(&pattern) {
            return known.clone();
        }
        let winners = &self.scanner.dfa.winners;
        let mut distances: Vec<u32> =
            winners.iter().map(|&winner| if winner == Some(pattern) { 0 } else { UNREACHABLE }).collect();
        let mut queue: VecDeque<usize> =
            (0..distances.len()).filter(|&state| distances[state] == 0).collect();
        while let Some(state) = queue.pop_front() {
            for from in self.predecessors[state].iter().map(|from| from.index()) {
                if distances[from] == UNREACHABLE {
                    distances[from] = distances[state] + 1;
                    queue.push_back(from);
                }
            }
        }
        self.distances.borrow_mut().entry(pattern).or_insert(distances.into()).clone()
    }

    /// A text that `pattern` wins, with its trailing context: the shortest, or with `rng` a short one.
    fn sample(
        &self,
        pattern: PatternId,
        first_bytes: &[u8],
        condition: ConditionId,
        mut rng: Option<&mut Rng>,
    ) -> Option<Vec<u8>> {
        let dfa = &self.scanner.dfa;
        let distances = self.distances(pattern);
        let all: Vec<u8> = readable_bytes().collect();
        let mut state =
            dfa.starts[condition][usize::from(self.scanner.spec.patterns[pattern].needs_line_start)];
        let mut text: Vec<u8> = Vec::new();
        let random_bytes = rng.as_mut().map_or(0, |rng| rng.usize(1..5));
        loop {
            let distance = |byte: &u8| distances[dfa.next(state, *byte).index()];
            let allowed: &[u8] = if text.is_empty() { first_bytes } else { &all };
            let possible = allowed.iter().copied().filter(|byte| distance(byte) != UNREACHABLE);
            // A few letters and digits are drawn at random, and then the shortest way leads to a match.
            let mut drawn: Option<u8> = None;
            if text.len() < random_bytes
                && let Some(rng) = &mut rng
            {
                let readable = possible.clone().filter(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9'));
                drawn = rng.choice(readable.collect::<Vec<u8>>());
            }
            if drawn.is_none() && distances[state.index()] == 0 && !text.is_empty() {
                return Some(text);
            }
            let byte: u8 = drawn.or_else(|| possible.min_by_key(distance))?;
            text.push(byte);
            state = dfa.next(state, byte);
        }
    }

    /// The shortest text that brings the scanner from `conditions` to where `goal` gives something,
    /// through the matches that `may_pass` allows; and the conditions there.
    fn route<T>(
        &self,
        conditions: &Conditions,
        may_pass: fn(&Effect) -> bool,
        mut goal: impl FnMut(ConditionId) -> Option<T>,
    ) -> Option<(Vec<u8>, Conditions, T)> {
        let mut queue = VecDeque::from([(Vec::new(), conditions.clone())]);
        let mut seen: FxHashSet<Conditions> = FxHashSet::default();
        while let Some((text, conditions)) = queue.pop_front() {
            if let Some(found) = goal(conditions.current()) {
                return Some((text, conditions, found));
            }
            let all: Vec<u8> = readable_bytes().collect();
            for (id, Pattern { effect, .. }) in self.scanner.spec.patterns.iter_enumerated() {
                if effect.switches.is_empty() || !may_pass(effect) {
                    continue;
                }
                let next = conditions.clone().after(&effect.switches);
                let Some(more) = self.sample(id, &all, conditions.current(), None) else { continue };
                if next.depth() <= MAX_DEPTH && seen.insert(next.clone()) {
                    queue.push_back(([text.as_slice(), &more].concat(), next));
                }
            }
        }
        None
    }

    /// A text that ends in a match of `pattern`, after whatever leads to its start condition.
    pub fn exercise(&self, pattern: PatternId) -> Option<String> {
        let all: Vec<u8> = readable_bytes().collect();
        let goal = |condition| self.sample(pattern, &all, condition, None);
        let (mut text, _, last) = self.route(&Conditions::initial(), |_| true, goal)?;
        text.extend(last);
        match self.scanner.spec.patterns[pattern].effect.skips {
            Some(Comment::Block) => text.extend(b" */"),
            Some(Comment::Line) => text.push(b'\n'),
            None => {}
        }
        Some(String::from_utf8_lossy(&text).into_owned())
    }

    /// A text for the token `name`, after whatever must switch the start condition first. Updates `conditions`.
    pub fn lexeme(
        &self,
        name: &str,
        conditions: &mut Conditions,
        mut rng: Option<&mut Rng>,
    ) -> Option<String> {
        let producers: &[Producer] = self.producers.get(name)?;
        let first = rng.as_mut().map_or(0, |rng| rng.usize(..producers.len()));
        let goal = |condition| {
            let mut rotated = producers[first..].iter().chain(&producers[..first]);
            rotated
                .find_map(|(id, bytes)| Some((*id, self.sample(*id, bytes, condition, rng.as_deref_mut())?)))
        };
        let (mut text, reached, (pattern, last)) = self.route(conditions, Effect::is_silent, goal)?;
        text.extend(&last[..self.scanner.consumed(pattern, &last)]);
        *conditions = reached.after(&self.scanner.spec.patterns[pattern].effect.switches);
        String::from_utf8(text).ok()
    }

    /// Whether the scanner simply skips this byte.
    fn skips(&self, byte: u8, condition: ConditionId) -> bool {
        let dfa = &self.scanner.dfa;
        let effect = dfa.winners[dfa.next(dfa.starts[condition][0], byte)]
            .map(|winner| &self.scanner.spec.patterns[winner].effect);
        effect.is_some_and(|effect| effect.is_silent() && effect.switches.is_empty() && !effect.joins_next)
    }

    /// A text that scans as exactly these tokens.
    pub fn spell(
        &self,
        language: &Language,
        sentence: &[TokenId],
        mut rng: Option<&mut Rng>,
    ) -> Option<String> {
        let mut conditions = Conditions::initial();
        // Each token's text, and the start condition after it.
        let mut lexemes: Vec<(String, ConditionId)> = Vec::new();
        for &token in sentence {
            let name = &language.grammar().tokens.get(token)?.name;
            lexemes.push((self.lexeme(name, &mut conditions, rng.as_deref_mut())?, conditions.current()));
        }
        if !language.has_scanner() {
            let texts: Vec<&str> = lexemes.iter().map(|(text, _)| text.as_str()).collect();
            return Some(texts.join(" ") + "\n");
        }
        // A layout gives the separators to try after a lexeme. The usual one is first, and the others are for
        // scanners with anchors or trailing context.
        let layouts: [fn(&str) -> &'static [u8]; 4] = [
            |last| if matches!(last, ";" | "{" | "}") { b"\n \t" } else { b" \t\n" },
            |_| b"",
            |_| b"\n",
            |last| if last.ends_with(char::is_alphanumeric) { b"" } else { b" " },
        ];
        let scans_right = |text: &str| language.tokens_of(text).is_some_and(|scanned| scanned == sentence);
        for layout in layouts {
            let mut text = String::new();
            for (position, (lexeme, condition)) in lexemes.iter().enumerate() {
                text += lexeme;
                let separator = layout(lexeme).iter().find(|&&byte| self.skips(byte, *condition));
                if position + 1 < lexemes.len()
                    && let Some(&byte) = separator
                {
                    text.push(byte.into());
                }
            }
            if self.skips(b'\n', INITIAL) && scans_right(&format!("{text}\n")) {
                return Some(text + "\n");
            }
            if scans_right(&text) {
                return Some(text);
            }
        }
        None
    }
}
