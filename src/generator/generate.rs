//! The generator from end to end: reading, automata, checks and Rust.

use std::rc::Rc;

use super::check::mismatches::missing_tokens;
use super::check::scanner::hidden_patterns;
use super::check::{conflicts, pattern_mistakes, record, while_checking};
use super::emit::rust::{self, Options, Rules};
use super::load::{GrammarFile, Language, Reading, Scanner};
use super::lr::LrTables;
use super::model::finding::Category;
use super::model::grammar::Grammar;
use super::read::{dialect_for_rust, first_with_c};
use crate::source::{Diagnostic, File, Reported, Severity, Span};

/// The Rust code for a scanner file, a grammar file or both, unless either has an error.
pub fn generate(files: [Option<Rc<File>>; 2], options: &Options) -> Result<String, Reported> {
    let mut reading = Reading { dialect: Some(dialect_for_rust(&files)?), ..Reading::default() };
    if options.builds_tree
        && let [Some(file), None] | [None, Some(file)] = &files
    {
        let error = Diagnostic::error(Span::default(), "a tree needs both a scanner and a grammar");
        return Err(file.fail(error.help("give a `.l` file and a `.y` file")));
    }
    // A tree needs none of the C, so then each file is read as `gram parse` reads it.
    if options.builds_tree && first_with_c(&files).is_some() {
        reading.dialect = None;
    }
    let options = &Options { records: options.records && !options.builds_tree, ..options.clone() };
    match files {
        [Some(scanner), Some(grammar)] => {
            let language = Language::load([scanner, grammar], &reading)?;
            let missing: Vec<Diagnostic> = missing_tokens(&language.scanner, &language.rules);
            // The tokens of actions are guessed from their text, so they give only a warning.
            let has_actions: bool = language.scanner.spec.conventions.actions.is_some();
            let severity = if has_actions { Severity::Warning } else { Severity::Error };
            language
                .rules
                .file
                .diagnostics()
                .extend(missing.into_iter().map(|error| error.severity(severity)));
            checked_module(Some(&language.scanner), Some((&language.rules, &language.lr)), options)
        }
        [Some(scanner), None] => checked_module(Some(&Scanner::load(scanner, &reading)?), None, options),
        [None, grammar] => {
            let rules = GrammarFile::load(grammar.ok_or(Reported)?, &reading)?;
            checked_module(None, Some((&rules, &rules.lr_tables()?)), options)
        }
    }
}

/// `module`, after reporting what the readers found, except advice.
fn checked_module(
    scanner: Option<&Scanner>,
    rules: Option<(&GrammarFile, &LrTables)>,
    options: &Options,
) -> Result<String, Reported> {
    let policy =
        |category: Category| if category == Category::Advice { None } else { while_checking(category) };
    if let Some(scanner) = scanner {
        record(&scanner.file, "flex", scanner.findings.clone(), &policy);
        if scanner.spec.has_rust() {
            scanner
                .file
                .diagnostics()
                .extend(pattern_mistakes(scanner, rules.map(|(rules, _)| &rules.grammar)));
        }
        scanner.file.diagnostics().extend(hidden_patterns(scanner));
    }
    if let Some((rules, _)) = rules {
        record(&rules.file, "bison", rules.findings.clone(), &policy);
    }
    module(scanner, rules, options, true)
}

/// The code for files that have been loaded, unless either has an error. `reports_conflicts` is for the
/// conflicts that the grammar does not declare.
pub fn module(
    scanner: Option<&Scanner>,
    rules: Option<(&GrammarFile, &LrTables)>,
    options: &Options,
    reports_conflicts: bool,
) -> Result<String, Reported> {
    let whole: Option<(Grammar, LrTables)> = rules.map_or(Ok(None), |(file, _)| file.with_all_starts())?;
    let rules: Option<Rules<'_>> = rules.map(|(file, lr)| match &whole {
        Some((grammar, lr)) => Rules { file, grammar, lr },
        None => Rules { file, grammar: &file.grammar, lr },
    });
    if let Some(rules) = rules {
        check_conflicts(rules, reports_conflicts);
    }
    let code: String = rust::module(scanner, rules, options);
    let mut files =
        scanner.map(|scanner| &scanner.file).into_iter().chain(rules.map(|rules| &rules.file.file));
    if files.any(|file| file.diagnostics().has_errors()) { Err(Reported) } else { Ok(code) }
}

fn check_conflicts(Rules { file: rules, grammar, lr }: Rules<'_>, reports_conflicts: bool) {
    let mut found = rules.file.diagnostics();
    found.extend(rules.grammar.starts().filter_map(|start| grammar.check_start(start).err()));
    if reports_conflicts {
        found.extend(conflicts::wrong_totals(grammar, &lr.table));
        let is_declared = grammar.expect_shift_reduce.or(grammar.expect_reduce_reduce).is_some();
        let is_allowed = is_declared || grammar.conventions.tolerates_conflicts;
        let severity = if is_allowed { Severity::Warning } else { Severity::Error };
        let undeclared = conflicts::undeclared(grammar, lr, &while_checking).into_iter();
        found.extend(undeclared.map(|found| found.diagnostic.severity(severity)));
    }
    let has_choices = !lr.table.conflicts.is_empty() || !lr.table.resolutions.is_empty();
    if has_choices && !found.has_errors() {
        found.extend(conflicts::cycles::endless_reduction(grammar));
    }
}
