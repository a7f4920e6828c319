//! `gram build`.

use std::io::Write;

use super::shared::files::{Pair, Stop};
use crate::generator::model::grammar::Dialect;
use crate::generator::runtime::Span;
use crate::generator::{self, read};
use crate::source::Diagnostic;

pub fn run(out: &mut dyn Write, pair: Pair) -> Result<(), Stop> {
    let [Some(scanner), Some(grammar)] = pair else { return Err(Stop::Errors) };
    for (file, dialect) in [
        (&scanner, read::scanner_dialect(&scanner.source.text)),
        (&grammar, read::grammar_dialect(&grammar.source.text)),
    ] {
        if dialect == Dialect::FlexBison && file.source.text.contains("%%") {
            let error: Diagnostic = Diagnostic::error(
                Span::default(),
                "`gram build` needs grmtools files, with Rust actions, and this is a flex or bison file",
            );
            return Err(file.fail(error.help("`gram import X.l X.y -o DIR` converts the pair")).into());
        }
    }
    Ok(out.write_all(generator::generate([scanner, grammar], None)?.as_bytes())?)
}
