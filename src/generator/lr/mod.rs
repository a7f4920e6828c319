//! LR automata and tables.
//!
//! `automaton` has the LR(0) states. `lalr`, `ielr`, `canonical` and `pager` each give an automaton with
//! look-aheads, and `table` turns any of those into actions. `encoding` gives those the form that a running
//! parser reads, and `guide` adds what its recovery needs.

mod automaton;
mod canonical;
mod encoding;
mod flows;
mod guide;
mod ielr;
mod lalr;
mod limits;
pub mod pager;
mod row;
mod table;

pub use self::automaton::{Automaton, Item, Numbering, START, State, StateId, closure};
pub use self::canonical::canonical;
pub use self::flows::item_lookaheads;
pub use self::guide::guide;
pub use self::ielr::ielr;
pub use self::lalr::lalr;
pub use self::row::Action;
pub use self::table::{Conflict, LrTables, Resolution, Table};
