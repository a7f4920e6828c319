//! Folds each chain of rules with one child into a single node. A grammar with a rule for each level
//! of precedence has a dozen of those above every number.

use crate::render::outline::{Row, parents};

pub(super) struct Folded<'a> {
    /// A folded row has the name of its chain's first rule, and as its text the name of the last.
    pub(super) rows: Vec<Row<'a>>,
    /// For each row of the whole tree, the index of the row that stands for it.
    pub(super) places: Vec<usize>,
    /// For each folded row, the names of all the rows that it stands for.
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_chain_of_rules_is_one_row_and_its_token_another() {
        let tree = [(0, "sum"), (1, "term"), (2, "factor"), (3, "NUMBER"), (1, "'+'")];
        let folded = fold(&tree.map(|(depth, kind)| Row { depth, kind, text: None, at: None }));
        let rows: Vec<_> = folded.rows.iter().map(|row| (row.depth, row.kind, row.text.as_deref())).collect();
        assert_eq!(
            rows,
            [(0, "sum", None), (1, "term", Some("↓ factor")), (2, "NUMBER", None), (1, "'+'", None)]
        );
        assert_eq!(folded.places, [0, 1, 1, 2, 3]);
    }
}
