//! Rewritings of a grammar that keep its language. Each is a file here, and changes a `Rewriting`.

mod chomsky;
mod empty;
mod left_factor;
mod left_recursion;
mod rewriting;
mod unit;
mod useless;

use clap::ValueEnum;

pub use self::rewriting::{Change, Rewriting, TooLarge};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Step {
    /// Remove left recursion: direct, indirect and hidden
    LeftRecursion,
    /// Factor out the common prefixes of alternatives
    LeftFactor,
    /// Remove empty productions, except one for the empty sentence
    Empty,
    /// Remove productions such as A → B
    Unit,
    /// Remove the rules that derive no sentence or cannot be reached
    Useless,
    /// Convert to Chomsky normal form
    Chomsky,
}

impl Step {
    pub fn title(self) -> &'static str {
        match self {
            Step::LeftRecursion => "Removing left recursion",
            Step::LeftFactor => "Left factoring",
            Step::Empty => "Removing empty productions",
            Step::Unit => "Removing unit productions",
            Step::Useless => "Removing useless symbols",
            Step::Chomsky => "Converting to Chomsky normal form",
        }
    }

    /// Returns each change that it has made.
    pub fn apply(self, rewriting: &mut Rewriting) -> Result<Vec<Change>, TooLarge> {
        match self {
            Step::LeftRecursion => left_recursion::remove_left_recursion(rewriting)?,
            Step::LeftFactor => left_factor::left_factor(rewriting)?,
            Step::Empty => empty::remove_empty_productions(rewriting)?,
            Step::Unit => unit::remove_unit_productions(rewriting)?,
            Step::Useless => useless::remove_useless_symbols(rewriting)?,
            Step::Chomsky => chomsky::chomsky_normal_form(rewriting)?,
        }
        rewriting.drop_undefined_rules()?;
        Ok(std::mem::take(&mut rewriting.changes))
    }
}
