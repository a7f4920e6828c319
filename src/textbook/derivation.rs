//! The leftmost and the rightmost derivation of a parse tree: section 4.2.3.
//!
//! A sentential form is a list of nodes, at first just the root. A step replaces the first or the last node that
//! is a rule by its children. In a rightmost derivation those children are the handle of the new form: what an LR
//! parser would reduce next (section 4.5.2).

use std::ops::Range;

use clap::ValueEnum;

use crate::render::outline::{Row, parents};

/// Of the symbols of all forms together, which grow as the square of an input's length.
pub const MAX_SYMBOLS: usize = 1_000_000;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Order {
    Leftmost,
    Rightmost,
}

pub struct Form<'a> {
    pub symbols: Vec<&'a str>,
    /// The rule that was replaced to get this form, and where its body is. The first form has none.
    pub step: Option<(&'a str, Range<usize>)>,
}

/// `None` if the forms would have more symbols than are left in `budget`.
pub fn derivation<'a>(tree: &[Row<'a>], order: Order, budget: &mut usize) -> Option<Vec<Form<'a>>> {
    let mut children: Vec<Vec<usize>> = vec![Vec::new(); tree.len()];
    for (node, parent) in parents(tree).into_iter().enumerate().skip(1) {
        children[parent].push(node);
    }
    let is_rule = |&node: &usize| tree[node].text.is_none();
    let mut nodes: Vec<usize> = vec![0];
    let mut forms: Vec<Form<'a>> = vec![Form { symbols: vec![tree[0].kind], step: None }];
    loop {
        let next: Option<usize> = match order {
            Order::Leftmost => nodes.iter().position(is_rule),
            Order::Rightmost => nodes.iter().rposition(is_rule),
        };
        let Some(at) = next else { return Some(forms) };
        let rule: usize = nodes[at];
        nodes.splice(at..=at, children[rule].iter().copied());
        *budget = budget.checked_sub(nodes.len())?;
        let symbols: Vec<&str> = nodes.iter().map(|&node| tree[node].kind).collect();
        forms.push(Form { symbols, step: Some((tree[rule].kind, at..at + children[rule].len())) });
    }
}
