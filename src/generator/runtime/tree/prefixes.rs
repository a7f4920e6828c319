//! For a text that stops in the middle of a token or a comment, what that could have become.

use super::TokenKind;

/// A scanner's DFA, with ranges of bytes on its edges.
pub struct Prefixes {
    /// The start state inside a line, and at the start of one.
    pub starts: [u32; 2],
    /// The edges of state `n` are the part `bounds[n]..bounds[n + 1]` of `edges`.
    pub bounds: &'static [u32],
    /// The lowest and the highest byte, and the target.
    pub edges: &'static [(u8, u8, u32)],
    /// By state, the kind of the match that ends there, or 0.
    pub kinds: &'static [u16],
}

impl Prefixes {
    fn edges_of(&self, state: u32) -> &[(u8, u8, u32)] {
        &self.edges[self.bounds[state as usize] as usize..self.bounds[state as usize + 1] as usize]
    }

    /// The kinds of the matches that begin with all the text from `start` on, the shortest first. Each byte that
    /// is read is taken out of `budget`.
    pub(super) fn kinds_after(
        &self,
        text: &[u8],
        start: usize,
        budget: &mut usize,
    ) -> Option<Vec<TokenKind>> {
        let mut state: u32 = self.starts[usize::from(start == 0 || text[start - 1] == b'\n')];
        for byte in &text[start..] {
            *budget = budget.checked_sub(1)?;
            (_, _, state) =
                *self.edges_of(state).iter().find(|&&(low, high, _)| (low..=high).contains(byte))?;
        }
        let (mut reached, mut is_reached): (Vec<u32>, Vec<bool>) =
            (vec![state], vec![false; self.kinds.len()]);
        let mut kinds: Vec<TokenKind> = Vec::new();
        while let Some(&state) = reached.get(kinds.len()) {
            kinds.push(TokenKind(self.kinds[state as usize]));
            for &(_, _, target) in self.edges_of(state) {
                if !std::mem::replace(&mut is_reached[target as usize], true) {
                    reached.push(target);
                }
            }
        }
        kinds.retain(|&kind| kind != TokenKind::END);
        Some(kinds)
    }
}
