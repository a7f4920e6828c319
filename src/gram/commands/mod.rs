//! A file or folder for each command of `gram`. None imports another.

pub mod automaton;
pub mod bison;
pub mod build;
pub mod check;
pub mod classify;
pub mod cover;
pub mod diff;
pub mod flex;
pub mod generate;
pub mod grade;
pub mod import;
pub mod lsp;
pub mod new;
pub mod parse;
pub mod regex;
pub mod report;
pub mod rewrite;
pub mod scan;
pub mod sets;
pub mod show;
pub mod shrink;
pub mod table;
pub mod test;
pub mod values;
pub mod with;
