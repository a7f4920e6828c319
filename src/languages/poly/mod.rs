//! The polynomial language. docs/poly.md describes it.

mod analysis;
mod tasks;
mod tree;

crate::frontend::driver::grammar!(Poly, "poly");

use self::analysis::Analysis;
use self::tree::Program;
use crate::frontend::driver::{FrontEnd, FunctionSink, Job, NoOptions, Stage, describe_bad_token, hint};
use crate::generator::runtime::{Lexeme, Parsed, SyntaxError};
use crate::recovery::Nearby;
use crate::render::console::Stop;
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
        Stage::new("tokens", "Tokens", tasks::tokens),
        Stage::AST,
        Stage::new("symbols", "Locations", tasks::symbols),
        Stage::new("tasks", "Tasks", tasks::write),
    ];
    const DEFAULT_STAGES: &[&str] = &["tasks"];
    const BAD_TOKEN: fn(&str, Lexeme) -> Diagnostic = bad_token;
    const HINT: fn(&Nearby<'_>) -> Option<Diagnostic> = syntax_hint;

    type Options = NoOptions;
    type Tree<'t> = Program<'t>;
    type Checked<'t> = Analysis<'t>;

    fn parse<'t>(text: &'t str, _: &mut Diagnostics) -> Result<Parsed<Program<'t>>, SyntaxError> {
        let mut tree = tree::Tree::new(text);
        let Parsed { value: (tasks, inputs), tokens, depth } = syntax::parse_measured(text, &mut tree)?;
        Ok(Parsed { value: Program { tree, tasks, inputs }, tokens, depth })
    }

    fn check<'t>(job: &Job<'t, Poly>, _: Option<&mut dyn FunctionSink>) -> Result<Analysis<'t>, Stop> {
        let (program, diagnostics) = (job.tree()?, &mut *job.diagnostics());
        let mut analysis = analysis::analyse(program, diagnostics);
        analysis::add_warnings(&program.tree, &mut analysis, diagnostics);
        Ok(analysis)
    }
}

fn syntax_hint(nearby: &Nearby<'_>) -> Option<Diagnostic> {
    let here = nearby.span(0);
    match (nearby.text(-1), nearby.text(0)) {
        ("0", _) if nearby.is(0, "NUM") && nearby.touches_next(-1) => {
            hint(here, "a number cannot begin with 0", "`07` reads as two numbers; leave the zero out")
        }
        (_, "-") if nearby.expects("NUM") => hint(
            here,
            "there are no negative numbers, and no unary minus",
            "in a polynomial, subtract from zero: `0 - x`",
        ),
        _ => None,
    }
}

pub fn bad_token(text: &str, lexeme: Lexeme) -> Diagnostic {
    let error = describe_bad_token::<Poly>(text, lexeme);
    match lexeme.span.of(text) {
        "*" => error.help("to multiply, write the factors side by side: `2 x y`"),
        _ => error,
    }
}
