//! Turns tokens back into text, by walking the scanner's DFA. A whole sentence is scanned again to check it.

use std::cell::OnceCell;
use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use fastrand::Rng;
use index_vec::{IndexVec, index_vec};
use rustc_hash::{FxHashMap, FxHashSet};

use super::scan::{Conditions, token_name};
use crate::generator::dfa::{DEAD, DfaState, readable_bytes};
use crate::generator::load::{Language, Scanner};
use crate::generator::model::grammar::TokenId;
use crate::generator::model::scanner::{Comment, ConditionId, Effect, INITIAL, Output, PatternId};

/// The stack of start conditions is explored to this depth.
const MAX_DEPTH: usize = 3;

/// A pattern that returns a token, and the byte that its match must begin with, if there is one.
type Producer = (PatternId, Option<u8>);
/// How many bytes a state is from a match of one pattern. It lacks the states that lead to none.
type Distances = FxHashMap<DfaState, u32>;

pub struct Speller<'a> {
    scanner: &'a Scanner,
    /// By the name of the token.
    producers: FxHashMap<String, Vec<Producer>>,
    /// The patterns that change the start condition.
    switchers: Vec<PatternId>,
    /// A byte of each class, the most readable first.
    alphabet: Vec<u8>,
    /// For each state of the DFA but `DEAD`, those with a transition to it.
    predecessors: IndexVec<DfaState, Vec<DfaState>>,
    /// For each pattern, the states in which it wins.
    wins: IndexVec<PatternId, Vec<DfaState>>,
    distances: IndexVec<PatternId, OnceCell<Distances>>,
}

impl<'a> Speller<'a> {
    pub fn new(scanner: &'a Scanner) -> Speller<'a> {
        let Scanner { spec, dfa, .. } = scanner;
        let mut classes: FxHashSet<u8> = FxHashSet::default();
        let mut alphabet: Vec<u8> = readable_bytes().collect();
        alphabet.retain(|&byte| classes.insert(dfa.class_of[usize::from(byte)]));
        let mut predecessors: IndexVec<DfaState, Vec<DfaState>> = index_vec![Vec::new(); dfa.winners.len()];
        let mut wins: IndexVec<PatternId, Vec<DfaState>> = index_vec![Vec::new(); spec.patterns.len()];
        for (state, &winner) in dfa.winners.iter_enumerated() {
            for target in alphabet.iter().map(|&byte| dfa.next(state, byte)) {
                if target != DEAD && predecessors[target].last() != Some(&state) {
                    predecessors[target].push(state);
                }
            }
            if let Some(pattern) = winner {
                wins[pattern].push(state);
            }
        }
        let mut producers: FxHashMap<String, Vec<Producer>> = FxHashMap::default();
        for (id, pattern) in spec.patterns.iter_enumerated().filter(|&(id, _)| dfa.can_match(id)) {
            let first_bytes: Vec<Option<u8>> = match pattern.effect.output {
                Output::FirstCharacter => (0..=255).map(Some).collect(),
                _ => vec![None],
            };
            for first_byte in first_bytes {
                if let Some(name) = token_name(&pattern.effect, first_byte.unwrap_or(0)) {
                    producers.entry(name.into_owned()).or_default().push((id, first_byte));
                }
            }
        }
        if spec.conventions.is_implied {
            // A token can be typed in several ways, but is always written in the first.
            for producers in producers.values_mut() {
                producers.truncate(1);
            }
        }
        let switchers =
            spec.patterns.indices().filter(|&id| !spec.patterns[id].effect.switches.is_empty()).collect();
        let distances = index_vec![OnceCell::new(); spec.patterns.len()];
        Speller { scanner, producers, switchers, alphabet, predecessors, wins, distances }
    }

    /// A breadth-first search backwards from the states in which `pattern` wins.
    fn find_distances(&self, pattern: PatternId) -> Distances {
        let mut distances: Distances = self.wins[pattern].iter().map(|&state| (state, 0)).collect();
        let mut queue: VecDeque<DfaState> = self.wins[pattern].iter().copied().collect();
        while let Some(state) = queue.pop_front() {
            let further: u32 = distances[&state] + 1;
            for &from in &self.predecessors[state] {
                if let Entry::Vacant(unknown) = distances.entry(from) {
                    unknown.insert(further);
                    queue.push_back(from);
                }
            }
        }
        distances
    }

    /// A text that `pattern` wins, with its trailing context: the shortest, or with `rng` a short one.
    fn sample(
        &self,
        (pattern, first_byte): Producer,
        condition: ConditionId,
        mut rng: Option<&mut Rng>,
    ) -> Option<Vec<u8>> {
        const DRAWN_FROM: &[u8] = b"abcdefghijklmnopqrstuvwxyz1234567890";
        let dfa = &self.scanner.dfa;
        let distances: &Distances = self.distances[pattern].get_or_init(|| self.find_distances(pattern));
        let mut state =
            dfa.starts[condition][usize::from(self.scanner.spec.patterns[pattern].needs_line_start)];
        let mut text: Vec<u8> = Vec::new();
        let random_bytes = rng.as_mut().map_or(0, |rng| rng.usize(1..5));
        loop {
            let distance = |byte: &u8| distances.get(&dfa.next(state, *byte));
            let forced: Option<u8> = if text.is_empty() { first_byte } else { None };
            let is_possible = |byte: &u8| forced.is_none_or(|only| only == *byte) && distance(byte).is_some();
            // A few letters and digits are drawn at random, and then the shortest way leads to a match.
            let mut drawn: Option<u8> = None;
            if text.len() < random_bytes
                && let Some(rng) = &mut rng
            {
                drawn = rng.choice(DRAWN_FROM.iter().copied().filter(is_possible).collect::<Vec<u8>>());
            }
            if drawn.is_none() && dfa.winners[state] == Some(pattern) && !text.is_empty() {
                return Some(text);
            }
            let possible = self.alphabet.iter().copied().chain(forced).filter(is_possible);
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
            for &id in &self.switchers {
                let effect: &Effect = &self.scanner.spec.patterns[id].effect;
                if !may_pass(effect) {
                    continue;
                }
                let next = conditions.clone().after(&effect.switches);
                let Some(more) = self.sample((id, None), conditions.current(), None) else { continue };
                if next.depth() <= MAX_DEPTH && seen.insert(next.clone()) {
                    queue.push_back(([text.as_slice(), &more].concat(), next));
                }
            }
        }
        None
    }

    /// A text that ends in a match of `pattern`, after whatever leads to its start condition.
    pub fn exercise(&self, pattern: PatternId) -> Option<String> {
        let goal = |condition| self.sample((pattern, None), condition, None);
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
                .find_map(|&(id, byte)| Some((id, self.sample((id, byte), condition, rng.as_deref_mut())?)))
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
