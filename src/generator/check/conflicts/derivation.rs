//! Derivations that pass through a conflict.

use crate::generator::model::grammar::{Grammar, ProductionId, Symbol, TokenId};

/// A parse tree whose leaves may be rules. The dot is the place of the conflict.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Derivation {
    BeforeDot(Symbol),
    AfterDot(Symbol),
    Node(ProductionId, Vec<Derivation>),
}

impl Derivation {
    pub(super) fn children(&self) -> &[Derivation] {
        if let Derivation::Node(_, children) = self { children } else { &[] }
    }

    /// The leaves before the dot and those after it.
    fn leaves(&self) -> [Vec<Symbol>; 2] {
        let mut sides: [Vec<Symbol>; 2] = Default::default();
        let mut pending: Vec<&Derivation> = vec![self];
        while let Some(derivation) = pending.pop() {
            match derivation {
                Derivation::BeforeDot(symbol) => sides[0].push(*symbol),
                Derivation::AfterDot(symbol) => sides[1].push(*symbol),
                Derivation::Node(_, children) => pending.extend(children.iter().rev()),
            }
        }
        sides
    }

    /// A shortest input with this derivation: the tokens before the dot and those after it.
    pub fn sentence(&self, grammar: &Grammar) -> [Vec<TokenId>; 2] {
        self.leaves().map(|side| grammar.shortest_sentence(&side))
    }

    /// That input as text, with the dot. Each side is cut to the tokens nearest the dot.
    pub fn example(&self, grammar: &Grammar) -> String {
        const MAX_TOKENS: usize = 40;
        let [mut before, mut after] = self.sentence(grammar).map(|side| super::spell(grammar, &side));
        if before.is_empty() && after.is_empty() {
            return "• (the empty input)".to_owned();
        }
        if before.len() > MAX_TOKENS {
            before.splice(..before.len() - MAX_TOKENS, ["…".to_owned()]);
        }
        if after.len() > MAX_TOKENS {
            after.splice(MAX_TOKENS.., ["…".to_owned()]);
        }
        [before, vec!["•".to_owned()], after].concat().join(" ")
    }

    /// The smallest subtrees outside of which two derivations of one input agree.
    pub fn smallest_difference<'a>(one: &'a Derivation, other: &'a Derivation) -> [&'a Derivation; 2] {
        if let (Derivation::Node(a, ours), Derivation::Node(b, theirs)) = (one, other)
            && a == b
            && let [(ours, theirs)] = ours.iter().zip(theirs).filter(|(x, y)| x != y).collect::<Vec<_>>()[..]
        {
            return Derivation::smallest_difference(ours, theirs);
        }
        [one, other]
    }

    /// The smallest subtree with a leaf on each side of the dot.
    pub fn around_dot(&self) -> &Derivation {
        let spans_dot = |child: &&Derivation| child.leaves().iter().all(|side| !side.is_empty());
        self.children().iter().find(spans_dot).map_or(self, Derivation::around_dot)
    }
}
