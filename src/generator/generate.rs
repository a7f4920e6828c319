//! The generator from end to end: reading, automata, checks and Rust.

use std::rc::Rc;

use super::check::mismatches::missing_tokens;
use super::check::scanner::hidden_patterns;
use super::check::{conflicts, pattern_mistakes, record, while_checking};
use super::emit::rust::{self, Options};
use super::load::{GrammarFile, Language, Reading, Scanner};
use super::lr::LrTables;
use super::model::finding::Category;
use super::model::grammar::{Dialect, Grammar};
use super::read::{declares_rust, grammar_dialect, scanner_dialect};
use crate::source::{Diagnostic, File, Reported, Severity, Span};

/// The Rust code for a scanner file, a grammar file or both, unless either has an error.
pub fn generate(files: [Option<Rc<File>>; 2], options: &Options) -> Result<String, Reported> {
    let reading = Reading::of(dialect(&files)?);
    match files {
        [Some(scanner), Some(grammar)] => {
            let language = Language::load([scanner, grammar], &reading)?;
            let missing: Vec<Diagnostic> = missing_tokens(&language.scanner, &language.rules);
            // The tokens of Rust actions are guessed from their text, so they give only a warning.
            let severity = if language.scanner.spec.has_rust { Severity::Warning } else { Severity::Error };
            language.rules.file.diagnostics().extend(missing.into_iter().map(|it| it.severity(severity)));
            checked_module(Some(&language.scanner), Some((&language.rules, &language.lr)), options)
        }
        [Some(scanner), None] => checked_module(Some(&Scanner::load(scanner, &reading)?), None, options),
        [None, grammar] => {
            let rules = GrammarFile::load(grammar.ok_or(Reported)?, &reading)?;
            checked_module(None, Some((&rules, &rules.lr_tables()?)), options)
        }
    }
}

/// Both files must declare Rust actions, or else neither, and then they are read as grmtools files.
fn dialect(files: &[Option<Rc<File>>; 2]) -> Result<Dialect, Reported> {
    let has_rust = files.iter().flatten().any(|file| declares_rust(&file.source.text));
    let declarations = ["%option emit=\"rust\"", "%language \"Rust\""];
    for ((file, declaration), dialect_of) in
        files.iter().zip(declarations).zip([scanner_dialect, grammar_dialect])
    {
        let Some(file) = file.as_ref().filter(|file| has_rust && !declares_rust(&file.source.text)) else {
            continue;
        };
        let error =
            Diagnostic::error(Span::default(), "the other file has Rust actions, and this one does not");
        return Err(file.fail(match dialect_of(&file.source.text) {
            Dialect::FlexBison | Dialect::Textbook => error.help(format!("begin it with `{declaration}`")),
            Dialect::Grmtools => error.note("a grmtools file goes only with another"),
        }));
    }
    Ok(if has_rust { Dialect::FlexBison } else { Dialect::Grmtools })
}

/// `module`, after reporting what the readers found, except advice.
fn checked_module(
    scanner: Option<&Scanner>,
    rules: Option<(&GrammarFile, &LrTables)>,
    options: &Options,
) -> Result<String, Reported> {
    let policy = |category: Category| while_checking(category).filter(|_| category != Category::Advice);
    if let Some(scanner) = scanner {
        record(&scanner.file, "flex", scanner.findings.clone(), &policy);
        if scanner.spec.has_rust {
            scanner.file.diagnostics().extend(pattern_mistakes(scanner, rules.map(|it| &it.0.grammar)));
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
    let whole: Option<(Grammar, LrTables)> = rules.map(|it| it.0.with_all_starts()).transpose()?.flatten();
    let rules: Option<rust::Rules<'_>> =
        rules.map(|(file, lr)| whole.as_ref().map_or((file, &file.grammar, lr), |it| (file, &it.0, &it.1)));
    if let Some((file, grammar, lr)) = rules {
        check_conflicts(file, grammar, lr, reports_conflicts);
    }
    let code: String = rust::module(scanner, rules, options);
    let mut files = scanner.map(|it| &it.file).into_iter().chain(rules.map(|it| &it.0.file));
    if files.any(|file| file.diagnostics().has_errors()) { Err(Reported) } else { Ok(code) }
}

fn check_conflicts(rules: &GrammarFile, grammar: &Grammar, lr: &LrTables, reports_conflicts: bool) {
    let mut found = rules.file.diagnostics();
    found.extend(rules.grammar.starts().filter_map(|start| grammar.check_start(start).err()));
    if reports_conflicts {
        found.extend(conflicts::wrong_totals(grammar, &lr.table));
        let is_declared = grammar.expect_shift_reduce.or(grammar.expect_reduce_reduce).is_some();
        // Bison files often leave a conflict to the default rules, so there it is only a warning.
        let is_allowed = is_declared || grammar.dialect == Dialect::FlexBison;
        let severity = if is_allowed { Severity::Warning } else { Severity::Error };
        let undeclared = conflicts::undeclared(grammar, lr, &while_checking).into_iter();
        found.extend(undeclared.map(|it| it.diagnostic.severity(severity)));
    }
    let has_choices = !lr.table.conflicts.is_empty() || !lr.table.resolutions.is_empty();
    if has_choices && !found.has_errors() {
        found.extend(conflicts::cycles::endless_reduction(grammar));
    }
}
