//! How a parser groups tokens, as in `[[1 - 2] - 3]`. A group is what one reduction covers, if that is two
//! tokens or more. So two grammars that differ only in the names of rules, or in unit productions, agree.

use std::collections::BTreeSet;

use crate::generator::load::Language;
use crate::generator::model::grammar::{END, ProductionId, TokenId};
use crate::generator::runtime::{Step, Trial};
use crate::simulate::scan::scan;
use crate::source::Diagnostics;

/// The position of a group's first token, and the position after its last.
type TokenGroup = (u32, u32);

/// A parser's stack, with the position at which each of its symbols begins.
#[derive(Clone)]
pub(super) struct Stack {
    pub(super) states: Vec<u32>,
    pub(super) starts: Vec<u32>,
    /// How many tokens have been shifted.
    pub(super) position: u32,
}

impl Stack {
    pub(super) fn new() -> Stack {
        Stack { states: vec![0], starts: Vec::new(), position: 0 }
    }

    /// The stack after some tokens, and the groups that they close. `None` if one is refused.
    pub(super) fn after(
        &self,
        language: &Language,
        tokens: &[TokenId],
    ) -> Option<(Stack, BTreeSet<TokenGroup>)> {
        let tables = language.lr.table.tables();
        let mut trial = Trial::on(&self.states);
        // `None` stands for a shift.
        let mut moves: Vec<Option<ProductionId>> = Vec::new();
        for token in tokens {
            let step =
                tables.advance(&mut trial, token.index(), |id| moves.push(Some(ProductionId::new(id))));
            if step == Step::Rejected {
                return None;
            }
            moves.push(None);
        }
        // Replay the moves on the starts. A reduced symbol begins where its first part does.
        let mut stack =
            Stack { states: [trial.kept, &trial.pushed].concat(), starts: self.starts.clone(), ..*self };
        let mut groups: BTreeSet<TokenGroup> = BTreeSet::new();
        for reduction in moves {
            let length = reduction.map_or(0, |id| language.grammar().productions[id].symbols.len());
            let start: u32 =
                stack.starts.drain(stack.starts.len() - length..).next().unwrap_or(stack.position);
            stack.starts.push(start);
            if stack.position - start > 1 {
                groups.insert((start, stack.position));
            }
            stack.position += u32::from(reduction.is_none());
        }
        Some((stack, groups))
    }
}

/// The groups of a valid text.
pub(super) fn groups(language: &Language, text: &str) -> Option<BTreeSet<TokenGroup>> {
    let tokens: Vec<TokenId> = language.tokens_of(text)?.into_iter().chain([END]).collect();
    Stack::new().after(language, &tokens).map(|(_, groups)| groups)
}

/// A valid text with brackets around its groups.
pub(super) fn bracketed(language: &Language, text: &str) -> Option<String> {
    let groups = groups(language, text)?;
    let matches = scan(&language.scanner, text, &mut Diagnostics::default());
    let mut shown: Vec<String> = Vec::new();
    for (at, found) in (0..).zip(matches.iter().filter(|found| found.token.is_some())) {
        let opened = groups.iter().filter(|&&(start, _)| start == at).count();
        let closed = groups.iter().filter(|&&(_, end)| end == at + 1).count();
        let lexeme = found.text(text).replace('\n', "\\n");
        let quote = if lexeme.contains(['[', ']']) { "'" } else { "" };
        shown.push(format!("{}{quote}{lexeme}{quote}{}", "[".repeat(opened), "]".repeat(closed)));
    }
    Some(shown.join(" "))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gram::commands::diff::test_language;

    #[test]
    fn left_recursion_groups_to_the_left() {
        let language = test_language("E -> E - T | T\nT -> n\n");
        assert_eq!(bracketed(&language, "n - n - n").as_deref(), Some("[[n - n] - n]"));
        assert_eq!(bracketed(&language, "n -"), None);
    }
}
