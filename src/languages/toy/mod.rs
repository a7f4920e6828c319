//! Toy, a small object-oriented language. The course gives it no meaning, so it is only scanned
//! and parsed. docs/toy.md describes it.

mod listings;
mod tree;
mod trie;

crate::frontend::driver::grammar!(Toy, "toy");

use self::tree::Tree;
use crate::frontend::driver::{FrontEnd, FunctionSink, Job, NoOptions, Stage, hint};
use crate::generator::runtime::{Parsed, SyntaxError};
use crate::recovery::Nearby;
use crate::render::console::Stop;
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

    fn check<'t>(job: &Job<'t, Toy>, _: Option<&mut dyn FunctionSink>) -> Result<(), Stop> {
        job.tree().map(drop)
    }
}

fn syntax_hint(nearby: &Nearby<'_>) -> Option<Diagnostic> {
    let here = nearby.span(0);
    let outside_function = || {
        hint(here, "a statement can only stand inside a function", "a class has only variables and functions")
    };
    let is_type = |offset: isize| matches!(nearby.text(offset), "int" | "double" | "boolean" | "string");
    match (nearby.text(-1), nearby.text(0)) {
        (_, "=")
            if nearby.is(-1, "id")
                && nearby.expects(";")
                && (is_type(-2) || nearby.is(-2, "id") || nearby.text(-2) == "]") =>
        {
            hint(
                here,
                "a declaration cannot have an initialiser",
                "declare the variable, and assign to it in a function",
            )
        }
        (_, "=")
            if nearby.is(-1, "id")
                && !nearby.expects(";")
                && matches!(nearby.text(-2), ";" | "{" | "}" | "") =>
        {
            outside_function()
        }
        (";" | "{" | "}" | "", "println" | "readln" | "if" | "while" | "for" | "return")
            if nearby.expects("void") && !nearby.follows_misplaced_brace() =>
        {
            outside_function()
        }
        (";" | "}", _) if is_type(0) && nearby.expects("while") && nearby.text(2) != "(" => {
            hint(here, "a declaration cannot follow a statement", "move it to the start of the block")
        }
        (";", ";") if nearby.expects("readln") && !nearby.expects("while") => {
            hint(here, "a `for` needs its test", "write `true` for a loop that does not end by itself")
        }
        (_, "<" | "<=" | ">" | ">=") if nearby.expects("+") => {
            hint(here, "comparisons cannot be chained", "join two comparisons with `&&`")
        }
        _ => None,
    }
}
