//! Chooses among repairs, by trying each on the real tables.

use super::repair::{self, Edit, Repair};
use super::{HORIZON, LEAST_PROGRESS, LOOK_BACK, Recovery, braces};
use crate::generator::model::grammar::TokenId;
use crate::generator::runtime::Trial;
use crate::source::sorting::sort_by_key;

impl Recovery<'_> {
    /// The repair that gets furthest, and of those the likeliest.
    pub(super) fn best_repair(&mut self, stack: &[u32], at: usize) -> Option<Repair> {
        let candidates = self.candidates(stack, at);
        let next_line = self.line_of(at).end;
        // One stack moves forward through the text, and each candidate is tried on top of it.
        let mut base = self.stack.clone();
        let mut position = self.position;
        let mut best: Option<(_, Repair)> = None;
        for repair in candidates {
            while position < repair.start {
                self.tables.feed(&mut base, self.token(position), |_| ());
                position += 1;
            }
            let (tokens, after): (Vec<TokenId>, usize) = repair.replacement(self.words);
            let mut trial = Trial::on(&base);
            if !self.search.takes(&mut trial, tokens.iter().map(|token| token.index())) {
                continue;
            }
            // The position that the parse must reach for the repair to count.
            let needed = match after.max(at) {
                _ if self.ends_statement(&repair, at) => at + 1,
                end if end < next_line && self.follows_statement(next_line) => {
                    next_line.min(end + LEAST_PROGRESS)
                }
                end => end + LEAST_PROGRESS,
            };
            let reach = self.search.reach(trial, after..at + HORIZON);
            let rank =
                (std::cmp::Reverse(reach), repair.rank(self.parser.grammar, self.source, self.words, at));
            if reach >= needed && best.as_ref().is_none_or(|(known, _)| rank < *known) {
                best = Some((rank, repair));
            }
        }
        best.filter(|_| self.search.budget > 0).map(|(_, repair)| repair)
    }

    /// Every repair that is worth a try for the error at `at`, in the order of their starts.
    fn candidates(&mut self, stack: &[u32], at: usize) -> Vec<Repair> {
        let grammar = self.parser.grammar;
        let mut candidates = self.repairer.repairs(stack, &self.words[at..], at);
        // A repair must not delete tokens on a later line, as that could hide a separate mistake.
        let next_line = self.line_of(at).end;
        candidates
            .retain(|repair| self.first_part(repair.clone(), at).replacement(self.words).1 <= next_line);
        candidates.extend(braces::suspects(grammar, self.source, self.words, self.position..at + 1));
        for start in at.saturating_sub(LOOK_BACK).max(self.position)..=at {
            candidates.extend(repair::single_edits(grammar, self.words, start));
        }
        sort_by_key(&mut candidates, |repair| repair.start);
        candidates
    }

    /// lrpar mends errors that lie close together in one repair. This is the part for the first,
    /// so that the others are reported too.
    pub(super) fn first_part(&self, repair: Repair, at: usize) -> Repair {
        let part = |length: usize| Repair { edits: repair.edits[..length].to_vec(), ..repair };
        let is_complete = |&length: &usize| {
            let kept = repair.edits[length..].iter().take_while(|edit| **edit == Edit::Keep).count();
            let resumes = part(length).replacement(self.words).1 + kept;
            kept > 0 && (resumes >= self.line_of(at).end || self.ends_statement(&part(length), at))
        };
        part((1..repair.edits.len()).find(is_complete).unwrap_or(repair.edits.len()))
    }

    /// Whether a repair only inserts a `;` that is missing at the end of a line or before a `}`.
    pub(super) fn ends_statement(&self, repair: &Repair, at: usize) -> bool {
        let is_semicolon =
            |token: TokenId| self.parser.grammar.tokens[token].spelling.as_deref() == Some(";");
        matches!(repair.edits[..], [Edit::Insert(token)] if repair.start == at && is_semicolon(token))
            && (self.line_of(at).start == at || self.spelling(at) == "}")
    }
}
