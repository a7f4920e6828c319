//! Live variables (section 9.2.5). A variable is live at a point if some path from there reads it before it is set.
//!
//! ```text
//! use[B] = the variables that B may read before it sets them
//! def[B] = those that B surely sets before it reads them
//! OUT[B] = ∪ IN[S], over the successors S of B
//! IN[B]  = use[B] ∪ (OUT[B] − def[B])
//! ```

use super::flow::Flow;
use super::iterate::{Direction, Meet, Problem};

pub fn problem(flow: &Flow<'_>) -> Problem {
    let (mut used, mut defined) = (flow.empty_sets(flow.names.len()), flow.empty_sets(flow.names.len()));
    for (block, statements) in flow.blocks.iter_enumerated() {
        for statement in statements {
            for read in statement.reads.iter().chain(&statement.may_read) {
                if !defined[block].contains(read.index()) {
                    used[block].insert(read.index());
                }
            }
            if let Some(written) = statement.writes
                && !used[block].contains(written.index())
            {
                defined[block].insert(written.index());
            }
        }
    }
    Problem { direction: Direction::Backward, meet: Meet::Union, generated: used, killed: defined }
}
