//! `gram table`: an LR or LL(1) table, with its conflicts.

use std::io::Write;

use crate::generator::load::GrammarFile;
use crate::gram::listings::tables::Grid;
use crate::gram::listings::{MAX_ENTRIES, past_limit, refuse};
use crate::render::Format;
use crate::render::console::Stop;
use crate::textbook::methods::Method;
use crate::textbook::view::View;

pub fn run(
    out: &mut dyn Write,
    format: Format,
    rules: &GrammarFile,
    method: Method,
    precedence: bool,
) -> Result<(), Stop> {
    let grid: Grid = match method {
        Method::Ll1 => Grid::ll1(&rules.grammar, usize::MAX),
        _ => Grid::lr(&View::new(&rules.grammar, &method.lr_tables(rules, precedence)?, method), usize::MAX),
    };
    if grid.size(format) > MAX_ENTRIES {
        let help = "`gram check` shows the conflicts, and `--format json` leaves out the empty cells";
        return Err(refuse(rules, past_limit("the table", "cells"), help).into());
    }
    Ok(grid.write(out, format, &rules.grammar)?)
}
