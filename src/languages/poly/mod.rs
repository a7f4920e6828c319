//! The polynomial language. docs/poly.md describes it.

mod analysis;
mod hints;
mod listings;
mod tasks;
mod tree;
mod warnings;

crate::frontend::driver::grammar!(Poly, "poly");

use self::analysis::Analysis;
use self::tree::Program;
use crate::frontend::driver::{FrontEnd, Job, NoOptions, Stage};
use crate::generator::runtime::{Lexeme, Parsed, SyntaxError};
use crate::recovery::Nearby;
use crate::source::{Diagnostic, Diagnostics};

pub struct Poly;

impl FrontEnd for Poly {
    const NAME: &str = "polyc";
    const ABOUT: &str =
        "The polynomial language. With no option, it carries out the tasks that the program lists.";
    const EXAMPLES: &str =
        "  polyc < area.poly                 the tasks, as the course's grader expects them
  polyc area.poly --emit symbols    the location of each variable
  polyc area.poly --emit ast        the syntax tree";

    const STAGES: &[Stage<Poly>] = &[
        Stage::new("tokens", "Tokens", listings::tokens),
        Stage::AST,
        Stage::new("symbols", "Locations", listings::symbols),
        Stage::new("tasks", "Tasks", tasks::write),
    ];
    const DEFAULT_STAGES: &[&str] = &["tasks"];
    const BAD_TOKEN: fn(&str, Lexeme) -> Diagnostic = hints::bad_token;
    const HINT: fn(&Nearby<'_>) -> Option<Diagnostic> = syntax_hint;

    type Options = NoOptions;
    type Tree<'t> = Program<'t>;
    type Checked<'t> = Analysis<'t>;

    fn parse<'t>(text: &'t str, _: &mut Diagnostics) -> Result<Parsed<Program<'t>>, SyntaxError> {
        let mut tree = tree::Tree::new(text);
        let Parsed { value: (tasks, inputs), tokens, depth } = syntax::parse_measured(text, &mut tree)?;
        Ok(Parsed { value: Program { tree, tasks, inputs }, tokens, depth })
    }

    fn check<'t>(_: &Job<'t, Poly>, program: &Program<'t>, diagnostics: &mut Diagnostics) -> Analysis<'t> {
        let mut analysis = analysis::analyse(program, diagnostics);
        warnings::add_warnings(&program.tree, &mut analysis, diagnostics);
        analysis
    }
}
