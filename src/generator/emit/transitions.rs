//! A DFA's transitions, compressed.
//!
//! A state's row is stored as its differences from the full row of a *model*: the dead state, or the state that
//! it most often leads to. A state inside a keyword differs from the identifier state in one cell.

use rustc_hash::FxHashMap;

use super::packing::{Packed, SparseRow, pack};
use crate::generator::dfa::{DEAD, Dfa, DfaState};

/// A state whose row differs from every full one in more cells than this gets a full row of its own.
const MAX_DIFFERENCES: usize = 12;

pub struct Transitions {
    /// The rows of the models, one after another.
    pub full: Vec<usize>,
    /// For each state, where its model's row begins in `full`.
    pub models: Vec<usize>,
    /// A row for each state, with a column for each class of bytes.
    pub differences: Packed,
}

impl Transitions {
    pub fn new(dfa: &Dfa) -> Transitions {
        let differences = |state: DfaState, model: DfaState| -> SparseRow {
            let (ours, theirs) = (dfa.row(state), dfa.row(model));
            let classes = (0..ours.len()).filter(|&class| ours[class] != theirs[class]);
            classes.map(|class| (class, ours[class].index())).collect()
        };
        let mut full: Vec<usize> = vec![DEAD.index(); dfa.class_count];
        let mut offset_of = FxHashMap::from_iter([(DEAD, 0)]);
        let (mut models, mut rows): (Vec<usize>, Vec<SparseRow>) = Default::default();
        for state in dfa.winners.indices() {
            let (mut model, mut row) = (DEAD, differences(state, DEAD));
            if let Some(target) = dfa.commonest_target(state) {
                let other: SparseRow = differences(state, target);
                if other.len() < row.len() {
                    (model, row) = (target, other);
                }
            }
            if row.len() > MAX_DIFFERENCES {
                (model, row) = (state, SparseRow::new());
            }
            models.push(*offset_of.entry(model).or_insert_with(|| {
                full.extend(dfa.row(model).iter().map(|target| target.index()));
                full.len() - dfa.class_count
            }));
            rows.push(row);
        }
        Transitions { full, models, differences: pack(&rows, dfa.class_count) }
    }
}
