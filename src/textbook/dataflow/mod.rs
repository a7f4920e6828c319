//! Data-flow analysis as in chapter 9 of Aho, Lam, Sethi and Ullman, over the blocks of one function.
//!
//! `flow` says what each statement reads and writes, and `iterate` solves any system of gen and kill sets.
//! Each analysis sets up its sets, and `answers` words the results as tables.

pub mod answers;
mod available;
mod dominators;
pub mod flow;
mod interference;
mod iterate;
mod liveness;
mod reaching;
