//! One run on one file. Each step is taken when something first needs it, and only once.

use std::cell::{Cell, OnceCell, RefCell, RefMut};

use super::options::{Options, StopAfter};
use super::{FrontEnd, Stage, syntax_errors};
use crate::frontend::nesting::{MAX_NESTING, check_nesting};
use crate::generator::runtime::{Lexeme, Parsed, SyntaxError};
use crate::render::console::Stop;
use crate::source::{Diagnostic, Diagnostics, Severity, Source, Span};
use crate::tac::passes::{self, Graphs};
use crate::tac::{self, Program};

pub struct Job<'t, L: FrontEnd> {
    pub source: &'t Source,
    pub own_options: &'t L::Options,
    pub(super) options: &'t Options,
    stage_names: Vec<&'static str>,
    diagnostics: RefCell<Diagnostics>,
    is_scanned: Cell<bool>,
    is_reported: Cell<bool>,
    parsed: OnceCell<Option<Parsed<L::Tree<'t>>>>,
    checked: OnceCell<Option<L::Checked<'t>>>,
    read_tac: OnceCell<Program>,
    graphs: OnceCell<Graphs>,
}

impl<'t, L: FrontEnd> Job<'t, L> {
    pub(super) fn new(
        source: &'t Source,
        options: &'t Options,
        own_options: &'t L::Options,
        stages: &[&Stage<L>],
    ) -> Job<'t, L> {
        Job {
            source,
            own_options,
            options,
            stage_names: stages.iter().map(|stage| stage.name).collect(),
            diagnostics: RefCell::new(Diagnostics::new(options.console.strict)),
            is_scanned: Cell::new(false),
            is_reported: Cell::new(false),
            parsed: OnceCell::new(),
            checked: OnceCell::new(),
            read_tac: OnceCell::new(),
            graphs: OnceCell::new(),
        }
    }

    pub fn text(&self) -> &'t str {
        &self.source.text
    }

    /// Whether this stage will be printed.
    pub fn prints(&self, stage: &str) -> bool {
        self.stage_names.contains(&stage)
    }

    /// Whether the program is to be run, or written as an executable.
    pub fn needs_main(&self) -> bool {
        self.options.wants_executable::<L>()
    }

    /// Whether other files will be linked with this one, and may define what it only declares.
    pub fn links_with_c(&self) -> bool {
        self.options.links_with_c
    }

    /// `-Wall`.
    pub fn warns_of_all(&self) -> bool {
        self.options.warns_of_all
    }

    pub fn diagnostics(&self) -> RefMut<'_, Diagnostics> {
        self.diagnostics.borrow_mut()
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics().has_errors()
    }

    /// Prints the diagnostics, unless that was done before the program ran. Returns whether there is an error.
    pub fn report(&self) -> bool {
        if !self.is_reported.replace(true) {
            self.options.console.report(self.source, &self.diagnostics());
        }
        self.has_errors()
    }

    /// The tokens that the grammar knows. The others are reported.
    pub fn tokens(&self) -> impl Iterator<Item = Lexeme> + use<'t, L> {
        self.report_bad_tokens();
        L::scan_boxed(self.text()).filter(|lexeme| L::knows(*lexeme))
    }

    /// The number of `tokens`, in one fast scan if none is bad.
    pub(super) fn count_tokens(&self) -> usize {
        let known = L::TOKENS.iter().filter(|token| token.in_grammar).count() as u16;
        let (all, bad) = L::scan(self.text())
            .fold((0, 0), |(all, bad), lexeme| (all + 1, bad + usize::from(lexeme.kind.0 >= known)));
        if bad > 0 {
            self.report_bad_tokens();
        }
        all - bad
    }

    fn report_bad_tokens(&self) {
        let only_scans = self.stage_names == ["tokens"] || self.options.stop_after == Some(StopAfter::Scan);
        let severity: Severity =
            if L::SCANS_LENIENTLY && only_scans { Severity::Warning } else { Severity::Error };
        if !self.is_scanned.replace(true) {
            let errors: Vec<Diagnostic> = syntax_errors::bad_tokens::<L>(self.text());
            self.diagnostics().extend(errors.into_iter().map(|error| error.severity(severity)));
        }
    }

    pub(super) fn parsed(&self) -> Result<&Parsed<L::Tree<'t>>, Stop> {
        self.parsed.get_or_init(|| self.parse()).as_ref().ok_or(Stop::Errors)
    }

    /// `None` after syntax errors, or if the tree is too deep for the later steps.
    fn parse(&self) -> Option<Parsed<L::Tree<'t>>> {
        let result: Result<Parsed<L::Tree<'t>>, SyntaxError> = L::parse(self.text(), &mut self.diagnostics());
        let parsed: Parsed<L::Tree<'t>> =
            result.map_err(|error| self.report_syntax_errors(error.span)).ok()?;
        if parsed.depth > MAX_NESTING
            && let Some(error) = check_nesting(&parsed.value)
        {
            self.diagnostics().push(error);
            return None;
        }
        Some(parsed)
    }

    fn report_syntax_errors(&self, first: Span) {
        self.report_bad_tokens();
        syntax_errors::report::<L>(self.source, &mut self.diagnostics());
        if !self.has_errors() {
            self.diagnostics().push(Diagnostic::error(first, "an action of the grammar refuses this"));
        }
    }

    pub fn tree(&self) -> Result<&L::Tree<'t>, Stop> {
        Ok(&self.parsed()?.value)
    }

    /// Whether no step has made the tree, or has had anything to say.
    pub fn is_fresh(&self) -> bool {
        self.parsed.get().is_none() && self.diagnostics().sorted().is_empty()
    }

    /// For a step whose findings may be thrown away.
    pub fn new_diagnostics(&self) -> Diagnostics {
        Diagnostics::new(self.options.console.strict)
    }

    /// The result of the semantic checks, even if they found errors.
    pub fn analysed(&self) -> Result<&L::Checked<'t>, Stop> {
        self.checked.get_or_init(|| L::check(self, None).ok()).as_ref().ok_or(Stop::Errors)
    }

    /// The result of the semantic checks, if there has been no error.
    pub fn checked(&self) -> Result<&L::Checked<'t>, Stop> {
        self.unless_errors(self.analysed()?)
    }

    fn unless_errors<T>(&self, value: T) -> Result<T, Stop> {
        if self.has_errors() { Err(Stop::Errors) } else { Ok(value) }
    }

    /// `--check`.
    pub(super) fn check(&self) -> Result<(), Stop> {
        if L::COMPILES { self.program().map(drop) } else { self.checked().map(drop) }
    }

    /// TAC is known by its extension, or by how it begins if it is on standard input or is to be run.
    pub(super) fn is_tac(&self) -> bool {
        let may_be = L::READS_TAC
            && (self.needs_main() || self.links_with_c() || self.options.file.as_os_str() == "-");
        self.options.is_tac_file::<L>() || (may_be && tac::text::looks_like_tac(self.text()))
    }

    /// The TAC as the front end wrote it.
    pub fn program(&self) -> Result<&Program, Stop> {
        if !L::READS_TAC || !self.is_tac() {
            return L::program(self.checked()?).ok_or(Stop::Errors);
        }
        self.unless_errors(self.read_tac.get_or_init(|| {
            let mut program: Program = tac::text::read(self.source, &mut self.diagnostics());
            program.links_with_c = self.links_with_c();
            if program.main.is_none() && self.needs_main() && !self.has_errors() {
                self.diagnostics()
                    .push(Diagnostic::error(Span::default(), "the program has no function `main`"));
            }
            program
        }))
    }

    /// The TAC, and what the optimiser has made of it.
    pub fn optimised(&self) -> Result<(&Program, &Graphs), Stop> {
        let program: &Program = self.program()?;
        Ok((
            program,
            self.graphs.get_or_init(|| {
                passes::optimise(program, self.options.level(), self.options.print_after.as_deref())
            }),
        ))
    }
}
