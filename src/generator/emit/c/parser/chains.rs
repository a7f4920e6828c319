//! Chains of idle reductions, in tables that stay small for any grammar. `chains.c` shows how they are read.
//!
//! A reduction by `sum: product` only replaces the state on top of the stack, and the state below says by
//! which. So each goto begins a fixed run of states, linked by default reductions that do nothing. The
//! look-ahead only says where the run stops: at the first link that has an action of its own for it.
//!
//! ```text
//! link    state                     stops here for
//! 0       product: factor •         nothing, so it needs no look-ahead
//! 1       product • '*' factor      '*'
//! 2       sum • '+' product         all else, as it is the last
//! ```
//!
//! A chain's row has the link for each token that stops it early. That names no state, so the chains of
//! one rule mostly share a row, whatever lies below them.

use std::collections::BTreeMap;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::perhaps_unused;
use crate::generator::emit::c::packing::{Packed, SparseRow, pack};
use crate::generator::emit::c::text::{CLines, integer_type};
use crate::generator::emit::interner::Interner;
use crate::generator::emit::numbers::Numbers;
use crate::generator::emit::template::Template;
use crate::generator::lr::StateId;
use crate::generator::model::grammar::{ProductionId, RuleId};

/// A chain ends early at these sizes, and the parser then takes one plain step. The first also ends a cycle.
const MAX_LINKS: usize = 24;
const MAX_STOPS: usize = 100;

pub(super) struct Chains<'a> {
    numbers: &'a Numbers<'a>,
    /// By a state's number: its actions other than the default.
    actions: &'a [SparseRow],
    /// By a state's number: the rule that its default reduction makes, if that is idle.
    idle_defaults: Vec<Option<RuleId>>,
    /// Where each chain is in `cells`, by the numbers of its states.
    places: FxHashMap<Vec<usize>, usize>,
    /// `yychains`, with the number of each row in place of its start.
    cells: Vec<usize>,
    rows: Interner<SparseRow>,
}

impl<'a> Chains<'a> {
    pub fn new(
        numbers: &'a Numbers<'a>,
        actions: &'a [SparseRow],
        is_idle: &IndexVec<ProductionId, bool>,
    ) -> Chains<'a> {
        let idle_default = |&state: &StateId| {
            let id: ProductionId = numbers.lr.default_reduction(numbers.grammar, state)?;
            is_idle[id].then(|| numbers.grammar.productions[id].rule)
        };
        let idle_defaults = numbers.states.iter().map(idle_default).collect();
        let (places, cells) = Default::default();
        Chains { numbers, actions, idle_defaults, places, cells, rows: Interner::new() }
    }

    /// What `yygoto` has for `rule` above the state `below`: a state's number, or a higher one for a chain.
    pub fn target(&mut self, below: StateId, rule: RuleId) -> usize {
        let links: Vec<usize> = self.links(below, rule);
        if let [only] = links[..] {
            return only;
        }
        let place: usize = self.places.get(&links).copied().unwrap_or_else(|| self.add(links));
        self.numbers.states.len() + place
    }

    fn links(&self, below: StateId, rule: RuleId) -> Vec<usize> {
        let after = |rule: RuleId| self.numbers.state(self.numbers.lr.table.goto(below, rule));
        let (mut last, mut stops): (usize, usize) = (after(rule), 0);
        let mut links: Vec<usize> = vec![last];
        while let Some(next) = self.idle_defaults[last] {
            stops += self.actions[last].len();
            if links.len() == MAX_LINKS || stops > MAX_STOPS {
                break;
            }
            last = after(next);
            links.push(last);
        }
        links
    }

    /// Returns the chain's place in `cells`.
    fn add(&mut self, links: Vec<usize>) -> usize {
        let (place, last) = (self.cells.len(), links.len() - 1);
        let mut stops: BTreeMap<usize, usize> = BTreeMap::new();
        for (link, &state) in links[..last].iter().enumerate() {
            for &(token, _) in &self.actions[state] {
                stops.entry(token).or_insert(link);
            }
        }
        let reading_link: usize = stops.values().copied().min().unwrap_or(last);
        self.cells.extend([self.rows.number(stops.into_iter().collect()), reading_link, last]);
        self.cells.extend(&links);
        self.places.insert(links, place);
        place
    }

    pub fn add_to(mut self, template: &mut Template) {
        let Packed { starts, columns, values } = pack(self.rows.items(), self.numbers.grammar.tokens.len());
        for &place in self.places.values() {
            self.cells[place] = starts[self.cells[place]];
        }
        // With no chain at all, a compiler must still find a whole one to read.
        self.cells.resize(self.cells.len().max(4), 0);
        template.set("chain_type", integer_type(&[self.cells.iter().copied().max().unwrap_or(0) as i64]));
        let mut out = CLines::default();
        out.array("yychains", self.cells);
        out.array("yystop", values);
        out.array("yystop_check", columns);
        template.set("chains", perhaps_unused(&out));
    }
}
