//! Code for a scanner and a parser.

mod byte_sets;
#[cfg(programs)]
pub mod c;
#[cfg(programs)]
pub mod numbers;
mod packing;
#[cfg(programs)]
pub mod report;
pub mod rust;
mod template;
mod transitions;
mod unit_chains;

use super::interner;
use super::model::scanner::{ConditionId, EndRule, ScannerSpec};
use crate::os::system;

/// The environment variable by which `gram with --record` asks for a recorder in every scanner and parser.
pub const RECORD: &str = "GRAMKIT_RECORD";

/// Whether `RECORD` asks for one.
pub fn records() -> bool {
    system().variable(RECORD).is_some_and(|value| value == "1")
}

/// The start conditions in which an `<<EOF>>` rule is the one that runs.
fn conditions_of(spec: &ScannerSpec, rule: &EndRule) -> impl Iterator<Item = ConditionId> {
    spec.conditions.indices().filter(|&id| spec.end_rule(id).is_some_and(|own| own.span == rule.span))
}
