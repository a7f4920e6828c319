//! `gram automaton`: a scanner's minimal DFA, or a grammar's item sets.

use std::io::Write;
use std::path::Path;

use anyhow::anyhow;

use crate::generator::load::GrammarFile;
use crate::gram::files::{Files, load_grammar};
use crate::gram::listings::automata::AutomatonListing;
use crate::gram::listings::{MAX_ENTRIES, past_limit, refuse};
use crate::render::Format;
use crate::render::console::Stop;
use crate::textbook::methods::Method;
use crate::textbook::view::View;

pub fn run(out: &mut dyn Write, files: &Files<'_>, path: &Path, method: Method) -> Result<(), Stop> {
    let [scanner, grammar] = files.open_pair(&[path])?;
    if let Some(scanner) = scanner {
        return Ok(AutomatonListing::Dfa(&files.load_scanner(scanner)?).write(out, files.console.format)?);
    }
    if method == Method::Ll1 {
        return Err(anyhow!("an LL(1) parser has a table but no automaton; use `gram table`").into());
    }
    let rules: GrammarFile = load_grammar(grammar.ok_or(Stop::Errors)?)?;
    let lr = method.lr_tables(&rules, false)?;
    let view = View::new(&rules.grammar, &lr, method);
    let listing = AutomatonListing::item_sets(&view);
    let is_drawn = matches!(files.console.format, Format::Dot | Format::Svg);
    if !is_drawn && !listing.fits(MAX_ENTRIES) {
        let help = "`--method lr0` leaves out the look-aheads, and `--format dot` all but the first items of a state";
        return Err(refuse(&rules, past_limit("the item sets", "symbols"), help).into());
    }
    Ok(listing.write(out, files.console.format)?)
}
