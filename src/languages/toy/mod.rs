//! Toy, a small object-oriented language. The course gives it no meaning, so it is only scanned
//! and parsed. docs/toy.md describes it.

mod hints;
mod listings;
mod tree;
mod trie;

crate::frontend::driver::grammar!(Toy, "toy");

use self::tree::Tree;
use crate::frontend::driver::{FrontEnd, Job, NoOptions, Stage};
use crate::generator::runtime::{Parsed, SyntaxError};
use crate::recovery::Nearby;
use crate::source::{Diagnostic, Diagnostics};

pub struct Toy;

impl FrontEnd for Toy {
    const NAME: &str = "toyc";
    const ABOUT: &str = "The scanner and parser for Toy. With no option, it prints the tokens and the trie.";
    const EXAMPLES: &str = "  toyc shapes.toy                 the tokens and the trie
  toyc shapes.toy --emit trace    every shift and reduction
  toyc shapes.toy --emit ast      the syntax tree";

    const STAGES: &[Stage<Toy>] = &[
        Stage::new("tokens", "Tokens", listings::tokens),
        Stage::new("trie", "Trie", listings::trie),
        Stage::new("symbols", "Symbols", listings::symbols),
        Stage::new("trace", "Trace", listings::trace),
        Stage::AST,
    ];
    const DEFAULT_STAGES: &[&str] = &["tokens", "trie"];
    const HINT: fn(&Nearby<'_>) -> Option<Diagnostic> = syntax_hint;

    type Options = NoOptions;
    type Tree<'t> = Tree<'t>;
    type Checked<'t> = ();

    fn parse<'t>(text: &'t str, _: &mut Diagnostics) -> Result<Parsed<Tree<'t>>, SyntaxError> {
        let mut tree = Tree::new(text);
        Ok(syntax::parse_measured(text, &mut tree)?.with(tree))
    }

    fn check<'t>(_: &Job<'t, Toy>, _: &Tree<'t>, _: &mut Diagnostics) {}
}
