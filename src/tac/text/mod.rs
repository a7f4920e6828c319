//! TAC as text, in both directions. docs/tac.md has the format.

mod listing;
mod names;
mod notation;
mod origins;
mod read;
mod syntax;

#[allow(clippy::pedantic)]
mod scanner {
    include!(concat!(env!("OUT_DIR"), "/tac_scanner.rs"));
}

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, clippy::pedantic, unused, unreachable_pub)]
    #[rustfmt::skip]
    grammar,
    "/tac.rs"
);

pub use listing::{Listing, block_lines, line_count};
pub use names::Names;
pub use notation::{Notation, string_literal};
pub use origins::{Origin, Origins};
pub use read::{looks_like_tac, read};
