//! `gram show`: the grammar without its actions.

use std::io::{self, Write};

use crate::generator::model::grammar::Grammar;
use crate::generator::read::textbook::with_clear_names;
use crate::gram::listings::bnf::bare_listing;
use crate::render::{Format, json};

/// The bare grammar in BNF.
pub fn run(out: &mut dyn Write, format: Format, grammar: &Grammar) -> io::Result<()> {
    if format == Format::Json {
        return json::write(out, &bare_listing(grammar).json());
    }
    out.write_all(bare_listing(&with_clear_names(grammar)).text().as_bytes())
}
