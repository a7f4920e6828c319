//! Running a scanner and a grammar on an input, with no compile step.

pub mod commands;
pub mod conditions;
mod parser;
mod predictive;
pub mod record;
pub mod scan;
mod texts;
pub mod trace;
pub mod trailing;
