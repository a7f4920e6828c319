//! Packs sparse rows into one array by shifting each until it fits between the others, the fullest first:
//! Tarjan and Yao, "Storing a Sparse Table" (1979). Here a cell is checked by its column and not by its
//! row, so that equal rows can share their cells.
//!
//! ```text
//! row 0, start 0     a . b
//! row 1, start 1       c . d
//! values             a c b d
//! columns            0 0 2 2
//! ```
//!
//! Row 0 has nothing in column 1, and a look-up finds that out because `columns[0 + 1]` is not 1.
//!
//! To search from the beginning for each row takes quadratic time. So once the search has used up its steps,
//! a row is only tried after the one before it.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::source::sorting::sort_by_key;

/// The cells that may be tried in vain: so many for any table, and so many more for each row.
const BASIC_STEPS: usize = 4_000_000;
const STEPS_PER_ROW: usize = 100;

/// The cells of a row that are not empty, each as its column and its value, in the order of the columns.
pub type SparseRow = Vec<(usize, usize)>;

/// Row `r` has `values[i]` in column `c` if `columns[i] == c`, where `i = starts[r] + c`.
/// That index is within the arrays for every column. An unused cell has the column `width` and the value 0.
pub struct Packed {
    pub starts: Vec<usize>,
    pub columns: Vec<usize>,
    pub values: Vec<usize>,
}

/// Packs rows of `width` columns. Different rows get different starts, or one would find the other's cells.
pub fn pack(rows: &[SparseRow], width: usize) -> Packed {
    let mut order: Vec<usize> = (0..rows.len()).collect();
    sort_by_key(&mut order, |&row| Reverse(rows[row].len()));
    let mut packed = Packed { starts: vec![0; rows.len()], columns: Vec::new(), values: Vec::new() };
    let mut start_of: FxHashMap<&SparseRow, usize> = FxHashMap::default();
    let mut taken_starts: FxHashSet<usize> = FxHashSet::default();
    // A row with the same columns as an earlier one fits nowhere before that.
    let mut tried_up_to: FxHashMap<Vec<usize>, usize> = FxHashMap::default();
    let (mut first_free, mut previous_start) = (0, 0);
    let mut steps_left: usize = BASIC_STEPS + STEPS_PER_ROW * rows.len();
    for row in order {
        let cells: &SparseRow = &rows[row];
        if let Some(&start) = start_of.get(cells) {
            packed.starts[row] = start;
            continue;
        }
        // Find the first start at which every cell is free.
        let is_free = |at: usize| packed.columns.get(at).is_none_or(|&column| column == width);
        first_free = (first_free..).find(|&at| is_free(at)).unwrap_or(0);
        let columns: Vec<usize> = cells.iter().map(|&(column, _)| column).collect();
        let mut start: usize = columns.first().map_or(0, |&first| first_free.saturating_sub(first));
        start = start.max(tried_up_to.get(&columns).copied().unwrap_or(0));
        if steps_left == 0 {
            start = start.max(previous_start);
        }
        loop {
            let free: usize = columns.iter().take_while(|&column| is_free(start + column)).count();
            if free == columns.len() && !taken_starts.contains(&start) {
                break;
            }
            (start, steps_left) = (start + 1, steps_left.saturating_sub(free + 1));
        }
        previous_start = start;
        tried_up_to.insert(columns, start);
        taken_starts.insert(start);
        start_of.insert(cells, start);

        packed.starts[row] = start;
        let length = packed.columns.len().max(start + width);
        packed.columns.resize(length, width);
        packed.values.resize(length, 0);
        for &(column, value) in cells {
            (packed.columns[start + column], packed.values[start + column]) = (column, value);
        }
    }
    packed
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_cell_is_found_again_and_no_other() {
        let rng = &mut fastrand::Rng::with_seed(1);
        let rows: Vec<super::SparseRow> = (0..200)
            .map(|_| (0..9).map(|column| (column, rng.usize(1..9))).filter(|&(_, value)| value < 3).collect())
            .collect();
        let packed = super::pack(&rows, 9);
        for (row, &start) in rows.iter().zip(&packed.starts) {
            let columns = (0..9).filter(|&column| packed.columns[start + column] == column);
            let found = columns.map(|column| (column, packed.values[start + column]));
            assert_eq!(&found.collect::<Vec<_>>(), row);
        }
        assert!(packed.values.len() < 600);
    }
}
