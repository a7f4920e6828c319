//! LR automata and tables.

mod automaton;
mod canonical;
mod ielr;
mod lalr;
mod machine;
pub mod pager;
mod table;

pub use self::ielr::ielr;
pub use self::machine::Machine;
pub use automaton::{Automaton, Item, Numbering, START, State, StateId, closure};
pub use canonical::{canonical, item_lookaheads};
pub use lalr::lalr;
pub use table::{Action, Conflict, Resolution, Table};
