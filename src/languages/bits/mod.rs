//! The BITS toy language. docs/bits.md describes it.
//!
//! The tree becomes the course's own three-address code, whose constants keep their bases, and that
//! becomes the shared TAC.

mod check;
mod course_code;
mod hints;
mod listings;
mod lower;
mod table;
mod tree;

crate::frontend::driver::grammar!(Bits, "bits");

use self::course_code::CourseCode;
use self::tree::Tree;
use crate::frontend::driver::{FrontEnd, FunctionSink, Job, NoOptions, Stage};
use crate::generator::runtime::{Lexeme, Parsed, SyntaxError};
use crate::recovery::Nearby;
use crate::render::console::Stop;
use crate::source::{Diagnostic, Diagnostics};
use crate::tac::Program;

pub struct Bits;

pub struct Checked<'t> {
    code: CourseCode<'t>,
    program: Program,
}

impl FrontEnd for Bits {
    const NAME: &str = "bitsc";
    const ABOUT: &str =
        "The compiler for the BITS toy language. With no option, it prints the table of lexemes.";
    const EXAMPLES: &str = "  bitsc sum.bits                   the table of lexemes
  bitsc sum.bits --emit verdict    whether it parses
  bitsc sum.bits --emit tac        the course's three-address code
  bitsc sum.bits --emit values     run it, and show each variable with its base
  bitsc sum.bits --run             compile and run";

    const STAGES: &[Stage<Bits>] = &[
        Stage::new("tokens", "Lexemes", table::write),
        Stage::new("verdict", "Verdict", listings::verdict),
        Stage { write: listings::ast, ..Stage::AST },
        Stage::new("symbols", "Symbol table", listings::symbols),
        Stage { write: listings::tac, ..Stage::TAC },
        Stage { name: "quads", heading: "Shared three-address code", ..Stage::TAC },
        Stage::new("values", "Values", listings::values),
        Stage::CFG,
        Stage::ASM,
    ];
    const DEFAULT_STAGES: &[&str] = &["tokens"];
    const COMPILES: bool = true;
    const BAD_TOKEN: fn(&str, Lexeme) -> Diagnostic = hints::bad_token;
    const HINT: fn(&Nearby<'_>) -> Option<Diagnostic> = hints::syntax;

    type Options = NoOptions;
    type Tree<'t> = Tree<'t>;
    type Checked<'t> = Checked<'t>;

    fn parse<'t>(text: &'t str, _: &mut Diagnostics) -> Result<Parsed<Tree<'t>>, SyntaxError> {
        let mut tree = Tree::new(text);
        Ok(syntax::parse_measured(text, &mut tree)?.with(tree))
    }

    fn check<'t>(job: &Job<'t, Bits>, _: Option<&mut dyn FunctionSink>) -> Result<Checked<'t>, Stop> {
        let (tree, diagnostics) = (job.tree()?, &mut *job.diagnostics());
        let code = check::translate(job.source, tree, diagnostics);
        let mut program =
            if diagnostics.has_errors() { Program::default() } else { lower::lower(&code, false).0 };
        program.links_with_c = job.links_with_c();
        Ok(Checked { code, program })
    }

    fn program<'c>(checked: &'c Self::Checked<'_>) -> Option<&'c Program> {
        Some(&checked.program)
    }
}
