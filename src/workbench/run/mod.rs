//! Running a scanner and a grammar on an input, with no compile step.

pub mod commands;
pub mod parse;
pub mod scan;
pub mod trace;
