//! What `gram check` or a compiler finds in a group of files, in the protocol's terms.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::MAIN_SEPARATOR;
use std::rc::Rc;

use lsp_types::{DiagnosticRelatedInformation, DiagnosticSeverity, TextEdit};

use super::document::{Document, DocumentKind, Fix};
use super::workspace::FileGroup;
use crate::generator::check::{examine, examine_grammar, examine_scanner, while_checking};
use crate::generator::load::{GrammarFile, Language, Reading, Scanner};
use crate::source::{Diagnostic, File, Reported, Severity, SourceEdit, Span};

/// The findings of each document of a group. Their quick fixes and facts are stored in the documents.
pub fn of(group: &FileGroup) -> Vec<Vec<lsp_types::Diagnostic>> {
    let files: Vec<Rc<File>> =
        group.documents().map(|document| File::new(document.source().clone(), false)).collect();
    let with_files = || group.documents().map(AsRef::as_ref).zip(&files);
    let find = |is_wanted: fn(&Document) -> bool| with_files().find(|&(document, _)| is_wanted(document));
    let checks = || match group.own.kind {
        DocumentKind::Program(compiler) => *files[0].diagnostics() = (compiler.diagnose)(group.own.source()),
        _ => _ = check(find(Document::is_scanner), find(Document::is_grammar)),
    };
    if catch_unwind(AssertUnwindSafe(checks)).is_err() {
        files[0].fail(Diagnostic::error(Span::default(), "gramkit failed on this text; this is a bug in it"));
    }
    with_files().map(|(document, file)| convert_all(document, file)).collect()
}

type Opened<'a> = Option<(&'a Document, &'a Rc<File>)>;

fn check(scanner: Opened<'_>, grammar: Opened<'_>) -> Result<(), Reported> {
    let reading = Reading::default();
    match (scanner, grammar) {
        (Some((patterns, scanner)), Some((rules, grammar))) => {
            match Language::load([scanner.clone(), grammar.clone()], &reading) {
                Ok(language) => {
                    patterns.cache.store_scanner(&language.scanner);
                    rules.cache.store_grammar(&language.rules);
                    examine(&language)?;
                }
                // A half-typed scanner does not make the grammar's conflicts go away.
                Err(_) if !grammar.diagnostics().has_errors() => check(None, Some((rules, grammar)))?,
                Err(reported) => return Err(reported),
            }
        }
        (Some((document, file)), None) => {
            let scanner = Scanner::load(file.clone(), &reading)?;
            document.cache.store_scanner(&scanner);
            examine_scanner(&scanner, None, &while_checking);
        }
        (None, Some((document, file))) => {
            let rules = GrammarFile::load(file.clone(), &reading)?;
            document.cache.store_grammar(&rules);
            examine_grammar(&rules, &rules.lr_tables()?, None, &while_checking)?;
        }
        (None, None) => {}
    }
    Ok(())
}

fn convert_all(document: &Document, file: &File) -> Vec<lsp_types::Diagnostic> {
    if document.is_binary() {
        return vec![convert(
            document,
            &Diagnostic::error(Span::default(), "this is a binary file, not text"),
        )];
    }
    let diagnostics = file.diagnostics();
    let found: Vec<&Diagnostic> = diagnostics.sorted();
    *document.fixes() = found.iter().filter_map(|finding| quick_fix(document, finding)).collect();
    found.iter().map(|finding| convert(document, finding)).collect()
}

fn convert(document: &Document, finding: &Diagnostic) -> lsp_types::Diagnostic {
    let mut lines = vec![finding.message.clone()];
    lines.extend(Some(finding.label.clone()).filter(|label| !label.is_empty()));
    lines.extend(finding.notes.iter().map(|note| format!("note: {note}")));
    lines.extend(finding.helps.iter().map(|help| format!("help: {help}")));
    let mut message = lines.join("\n");
    // A partner is in the same folder, so its name is enough.
    if let Some(folder) = document.path.parent().filter(|folder| folder.file_name().is_some()) {
        message = message.replace(&format!("{}{MAIN_SEPARATOR}", folder.display()), "");
    }
    let relate = |(span, label): &(Span, String)| DiagnosticRelatedInformation {
        location: document.location(*span),
        message: label.clone(),
    };
    lsp_types::Diagnostic {
        range: document.lines().range(finding.span),
        severity: Some(match finding.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning if finding.is_brief => DiagnosticSeverity::INFORMATION,
            Severity::Warning => DiagnosticSeverity::WARNING,
        }),
        source: Some(
            if let DocumentKind::Program(compiler) = document.kind { compiler.program } else { "gram" }
                .to_owned(),
        ),
        message,
        related_information: (!finding.related.is_empty())
            .then(|| finding.related.iter().map(relate).collect()),
        ..Default::default()
    }
}

fn quick_fix(document: &Document, finding: &Diagnostic) -> Option<Fix> {
    let fix = finding.fix.as_ref()?;
    let edits: Vec<TextEdit> =
        fix.edits.iter().map(|edit| text_edit(document, edit)).collect::<Option<_>>()?;
    Some(Fix { title: fix.title.clone(), finding: convert(document, finding), edits })
}

fn text_edit(document: &Document, edit: &SourceEdit) -> Option<TextEdit> {
    let source = document.source();
    let line_above = |at: usize, line: &str| {
        let start = document.lines().line_start(at);
        // Text before `at` may continue the previous line, so nothing may be put above it.
        let is_first = source.text[start..at].trim().is_empty();
        if is_first {
            (Span::new(start, start), format!("{line}\n"))
        } else {
            (Span::new(at, at), format!("\n{line}\n"))
        }
    };
    let (span, text) = match edit {
        SourceEdit::Replace(span, text) => (*span, text.clone()),
        SourceEdit::Declare(line) => line_above(document.index().separator?, line),
        SourceEdit::DeclareBefore(place, line) => {
            line_above(document.index().directive_before(place.start())?.start(), line)
        }
    };
    Some(TextEdit::new(document.lines().range(span), text.replace('\n', document.line_end())))
}
