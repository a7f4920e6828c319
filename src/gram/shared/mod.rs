//! What several commands need: their files, and the displays that `report` also puts on its page.

pub mod automata;
pub mod bnf;
pub mod files;
pub mod folders;
pub mod group;
pub mod judging;
pub mod running;
pub mod sets;
pub mod standin;
pub mod tables;
pub mod toolbox;
