//! `gram automaton`: a scanner's minimal DFA, or a grammar's item sets.

use std::io::Write;
use std::path::Path;

use anyhow::anyhow;

use crate::generator::load::GrammarFile;
use crate::gram::files::{Files, load_grammar};
use crate::gram::listings::automata::AutomatonListing;
use crate::render::console::Stop;
use crate::textbook::methods::Method;
use crate::textbook::view::View;

pub fn run(out: &mut dyn Write, files: &Files<'_>, path: &Path, method: Method) -> Result<(), Stop> {
    let [scanner, grammar] = files.open_pair(&[path])?;
    if let Some(scanner) = scanner {
        return Ok(AutomatonListing::dfa(&files.load_scanner(scanner)?).write(out, files.console.format)?);
    }
    if method == Method::Ll1 {
        return Err(anyhow!("an LL(1) parser has a table but no automaton; use `gram table`").into());
    }
    let rules: GrammarFile = load_grammar(grammar.ok_or(Stop::Errors)?)?;
    let listing =
        AutomatonListing::item_sets(&View::new(&rules.grammar, &method.lr_tables(&rules, false)?, method));
    Ok(listing.write(out, files.console.format)?)
}
