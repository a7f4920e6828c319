//! Folds each chain of rules with one child into a single node. A grammar with a rule for each level
//! of precedence has a dozen of those above every number.

use crate::console::outline::{Row, parents};

pub(super) struct Folded<'a> {
    /// A folded row has the name of its top, and for its text the name of its bottom.
    pub(super) rows: Vec<Row<'a>>,
    /// For each row of the whole tree, the one that stands for it.
    pub(super) places: Vec<usize>,
    /// For each row, the names of all that it stands for.
    pub(super) chains: Vec<Vec<&'a str>>,
}

pub(super) fn fold<'a>(rows: &[Row<'a>]) -> Folded<'a> {
    let parents: Vec<usize> = parents(rows);
    let mut children: Vec<usize> = vec![0; rows.len()];
    for &parent in parents.iter().skip(1) {
        children[parent] += 1;
    }
    let (mut folded, mut places): (Vec<Row<'a>>, Vec<usize>) = Default::default();
    for (at, (row, &parent)) in rows.iter().zip(&parents).enumerate() {
        if at > 0 && children[parent] == 1 && children[at] > 0 {
            let skipped = if folded[places[parent]].text.is_some() { "⋮" } else { "↓" };
            folded[places[parent]].text = Some(format!("{skipped} {}", row.kind).into());
            places.push(places[parent]);
        } else {
            let depth: u32 = if at == 0 { 0 } else { folded[places[parent]].depth + 1 };
            places.push(folded.len());
            folded.push(Row { depth, ..row.clone() });
        }
    }
    let mut chains: Vec<Vec<&str>> = vec![Vec::new(); folded.len()];
    for (row, &place) in rows.iter().zip(&places) {
        chains[place].push(row.kind);
    }
    Folded { rows: folded, places, chains }
}
