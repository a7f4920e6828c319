//! What several commands need: their files, running other programs, and the output that `report` reuses.

pub mod automata;
pub mod bnf;
pub mod files;
pub mod folders;
pub mod group;
pub mod judging;
pub mod observe;
pub mod running;
pub mod sets;
pub mod standin;
pub mod tables;
pub mod toolbox;
