//! Puts a table into the forms that a parser reads at run time. `runtime/tables.rs` describes both.

use index_vec::{IndexVec, index_vec};

use super::automaton::StateId;
use super::row::{Action, Row};
use crate::generator::interner::Interner;
use crate::generator::model::grammar::{RuleId, TokenId};
use crate::generator::model::sets::TokenSet;
use crate::generator::runtime::{ACCEPT, SparseTables, USUAL_SHIFT};
use crate::source::sorting::sort;

/// An action on more tokens than this gets a set of them. Up to here, each token gets a cell.
const MAX_LISTED: usize = 2;

/// The rows of a table, with a column for each token and one for each rule.
#[derive(Clone, Copy)]
pub(super) struct Rows<'a> {
    pub columns: usize,
    pub rules: usize,
    pub rows: &'a IndexVec<StateId, Row>,
    pub final_state: StateId,
}

impl Rows<'_> {
    fn shift_to(self, target: StateId) -> i32 {
        encoded(Action::shift(target, self.final_state))
    }
}

/// A cell for each state and symbol.
#[derive(Clone, Debug)]
pub(super) struct Dense {
    pub actions: Vec<i32>,
    pub gotos: Vec<u32>,
}

impl Dense {
    pub fn new(table: Rows<'_>) -> Dense {
        let Rows { columns, rules, rows, .. } = table;
        let mut dense = Dense { actions: vec![0; rows.len() * columns], gotos: vec![0; rows.len() * rules] };
        for (state, row) in rows.iter_enumerated() {
            let cells: &mut [i32] = &mut dense.actions[state.index() * columns..];
            for &(token, target) in &row.shifts {
                cells[token.index()] = table.shift_to(target);
            }
            for (production, tokens) in &row.reductions {
                for token in tokens.iter() {
                    cells[token.index()] = encoded(Action::Reduce(*production));
                }
            }
            for &(rule, target) in &row.gotos {
                dense.gotos[state.index() * rules + rule.index()] = target.raw();
            }
        }
        dense
    }
}

/// The arrays of a `SparseTables`.
#[derive(Clone, Debug, Default)]
pub(super) struct Sparse {
    usual_shifts: Vec<i32>,
    usual_gotos: Vec<u32>,
    states: Vec<u32>,
    bounds: Vec<u32>,
    keys: Vec<u32>,
    values: Vec<i32>,
    words: Vec<u64>,
}

impl Sparse {
    pub fn new(table: Rows<'_>) -> Sparse {
        let mut shifts: IndexVec<TokenId, Election> = index_vec![Election::default(); table.columns];
        let mut gotos: IndexVec<RuleId, Election> = index_vec![Election::default(); table.rules];
        let mut votes: IndexVec<StateId, usize> = index_vec![0; table.rows.len()];
        for row in table.rows {
            for &(token, target) in &row.shifts {
                shifts[token].vote(target, &mut votes);
            }
            for &(rule, target) in &row.gotos {
                gotos[rule].vote(target, &mut votes);
            }
        }
        let mut sparse = Sparse {
            usual_shifts: shifts.iter().map(|usual| table.shift_to(usual.leader.into())).collect(),
            usual_gotos: gotos.iter().map(|usual| usual.leader as u32).collect(),
            bounds: vec![0],
            ..Sparse::default()
        };

        let mut lists = Lists { pairs: Interner::new(), words: Interner::new() };
        // The commonest list gets the shortest number.
        lists.pairs.number(Vec::new());
        for row in table.rows {
            for list in sparse.lists_of(table, row, &mut lists) {
                sparse.states.push(lists.pairs.number(list) as u32);
            }
        }
        for list in lists.pairs.items() {
            for &(key, value) in list {
                sparse.keys.push(key);
                sparse.values.push(value);
            }
            sparse.bounds.push(sparse.keys.len() as u32);
        }
        sparse.words = lists.words.items().to_vec();
        sparse
    }

    /// A state's cells, groups and gotos.
    fn lists_of(&self, table: Rows<'_>, row: &Row, lists: &mut Lists) -> [List; 3] {
        let (mut cells, mut groups, mut gotos): (List, List, List) = Default::default();
        let mut usual: Vec<TokenId> = Vec::new();
        for &(token, target) in &row.shifts {
            let action: i32 = table.shift_to(target);
            if action == self.usual_shifts[token.index()] && row.shifts.len() > MAX_LISTED {
                usual.push(token);
            } else {
                cells.push((token.raw(), action));
            }
        }
        if !usual.is_empty() {
            groups.push((lists.number_of_set(&TokenSet::of_sorted(usual)), USUAL_SHIFT));
        }
        for (production, tokens) in &row.reductions {
            let action: i32 = encoded(Action::Reduce(*production));
            if tokens.len() > MAX_LISTED {
                groups.push((lists.number_of_set(tokens), action));
            } else {
                cells.extend(tokens.iter().map(|token| (token.raw(), action)));
            }
        }
        sort(&mut cells);
        for &(rule, target) in &row.gotos {
            if target.raw() != self.usual_gotos[rule.index()] {
                gotos.push((rule.raw(), target.raw() as i32));
            }
        }
        [cells, groups, gotos]
    }

    pub fn borrowed(&self) -> SparseTables<'_> {
        let Sparse { usual_shifts, usual_gotos, states, bounds, keys, values, words } = self;
        SparseTables { usual_shifts, usual_gotos, states, bounds, keys, values, words }
    }
}

/// Finds the state that a symbol most often leads to.
#[derive(Clone, Copy, Default)]
struct Election {
    leader: usize,
}

impl Election {
    /// Only one symbol leads to a state, so all elections can share one count of `votes`.
    fn vote(&mut self, target: StateId, votes: &mut IndexVec<StateId, usize>) {
        votes[target] += 1;
        if votes[target] > votes[self.leader] {
            self.leader = target.index();
        }
    }
}

/// Pairs of a key and a value.
type List = Vec<(u32, i32)>;

/// The distinct lists, and the distinct words of the sets among them.
struct Lists {
    pairs: Interner<List>,
    words: Interner<u64>,
}

impl Lists {
    fn number_of_set(&mut self, tokens: &TokenSet) -> u32 {
        let runs = tokens.runs().iter().map(|run| (run.start, self.words.number(run.word) as i32));
        self.pairs.number(runs.collect()) as u32
    }
}

fn encoded(action: Action) -> i32 {
    match action {
        Action::Error => 0,
        Action::Shift(target) => target.raw() as i32,
        Action::Reduce(production) => -(production.raw() as i32),
        Action::Accept => ACCEPT,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generator::fixtures::grammar;
    use crate::generator::lr::{Numbering, Table, lalr};

    /// The grammars are random, so they have conflicts and precedence of every kind.
    #[test]
    fn sparse_tables_have_the_actions_and_gotos_of_the_rows() {
        let rng = &mut fastrand::Rng::with_seed(1);
        for _ in 0..10 {
            let tokens: String = (0..150).map(|number| format!(" T{number}")).collect();
            let mut text = format!("%token{tokens}\n%left T1 T70\n%nonassoc T2 T140\n%right T3\n%%\n");
            for rule in 0..6 {
                text += &format!("r{rule}: T{rule} | r{rule} T2 r{rule}");
                for _ in 0..8 {
                    let [first, last] = [rng.usize(..6), rng.usize(..6)];
                    text += &format!(" | r{first} T{0} | T{0} r{last}", rng.usize(..150));
                }
                text += ";\n";
            }
            let grammar = grammar(&text);
            let table = Table::new(&grammar, &lalr(&grammar, Numbering::Bison).unwrap(), true);
            let rows = table.to_encode();
            let sparse = Sparse::new(rows);
            for (state, row) in rows.rows.iter_enumerated() {
                for token in 0..rows.columns {
                    let wanted: i32 = encoded(table.action(state, TokenId::new(token)));
                    assert_eq!(sparse.borrowed().action(state.index(), token), wanted);
                }
                for &(rule, target) in &row.gotos {
                    assert_eq!(sparse.borrowed().goto(state.index(), rule.index()), target.raw());
                }
            }
        }
    }
}
