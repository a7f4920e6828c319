//! Errors and warnings as data. `render` turns them into text.

use std::cell::{RefCell, RefMut};
use std::rc::Rc;

use super::Span;
use super::sorting::sort_by_key;
use super::text::Source;

/// One run reports at most this many errors, and as many warnings.
pub const MAX_ERRORS: usize = 50;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Warning,
    Error,
}

/// A finding at a place in one file.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    pub span: Span,
    /// Shown beside the marker.
    pub label: String,
    /// Other places in the same file, each with its label.
    pub related: Vec<(Span, String)>,
    pub notes: Vec<String>,
    pub helps: Vec<String>,
    /// Findings of a lower rank are worse, and are shown first.
    pub rank: u8,
    /// Whether, as a warning, it takes one line: its place and its message.
    pub is_brief: bool,
    pub fix: Option<Box<Fix>>,
}

/// Advice that is exact, so that an editor can apply it.
#[derive(Clone, Debug)]
pub struct Fix {
    pub title: String,
    pub edits: Vec<SourceEdit>,
}

/// A change to the file that has the finding.
#[derive(Clone, Debug)]
pub enum SourceEdit {
    Replace(Span, String),
    /// A new line above the first `%%`.
    Declare(String),
    /// A new line above the declaration that has this span.
    DeclareBefore(Span, String),
}

impl Diagnostic {
    pub fn error(span: Span, message: impl Into<String>) -> Diagnostic {
        let (label, related, notes, helps) = Default::default();
        Diagnostic {
            severity: Severity::Error,
            message: message.into(),
            span,
            label,
            related,
            notes,
            helps,
            rank: 0,
            is_brief: false,
            fix: None,
        }
    }

    pub fn warning(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(span, message).severity(Severity::Warning)
    }

    pub fn severity(mut self, severity: Severity) -> Diagnostic {
        self.severity = severity;
        self
    }

    /// For what is harmless. Its message must say all that there is to say.
    pub fn brief(mut self) -> Diagnostic {
        self.is_brief = true;
        self
    }

    pub fn label(mut self, label: impl Into<String>) -> Diagnostic {
        self.label = label.into();
        self
    }

    pub fn related(mut self, span: Span, label: impl Into<String>) -> Diagnostic {
        self.related.push((span, label.into()));
        self
    }

    pub fn note(mut self, note: impl Into<String>) -> Diagnostic {
        self.notes.push(note.into());
        self
    }

    pub fn help(mut self, help: impl Into<String>) -> Diagnostic {
        self.helps.push(help.into());
        self
    }

    pub fn fix(mut self, title: impl Into<String>, edits: Vec<SourceEdit>) -> Diagnostic {
        self.fix = Some(Box::new(Fix { title: title.into(), edits }));
        self
    }

    /// The fix is to write this for the marked text.
    pub fn replacement(self, text: &str) -> Diagnostic {
        let title = if text.is_empty() { "Delete it".to_owned() } else { format!("Write `{text}`") };
        let edit = SourceEdit::Replace(self.span, text.to_owned());
        self.fix(title, vec![edit])
    }

    /// The fix is to add this declaration.
    pub fn declaration(self, line: &str) -> Diagnostic {
        self.fix(format!("Add `{line}`"), vec![SourceEdit::Declare(line.to_owned())])
    }
}

/// The findings about one file. Past `MAX_ERRORS` of a severity they are only counted.
#[derive(Debug, Default)]
pub struct Diagnostics {
    kept: Vec<Diagnostic>,
    errors: usize,
    warnings: usize,
    strict: bool,
}

impl Diagnostics {
    /// With `strict`, every warning is recorded as an error.
    pub fn new(strict: bool) -> Diagnostics {
        Diagnostics { strict, ..Diagnostics::default() }
    }

    /// Records a finding, unless an equal one is there already.
    #[cold]
    pub fn push(&mut self, mut diagnostic: Diagnostic) {
        if self.strict {
            diagnostic.severity = Severity::Error;
        }
        self.push_keeping_severity(diagnostic);
    }

    /// Like `push`, but a warning stays one under `strict`.
    pub fn push_keeping_severity(&mut self, diagnostic: Diagnostic) {
        // Two stages may come upon the same mistake.
        let is_new = |kept: &Diagnostic| kept.span != diagnostic.span || kept.message != diagnostic.message;
        if !self.has_unshown() && !self.kept.iter().all(is_new) {
            return;
        }
        let count: &mut usize = match diagnostic.severity {
            Severity::Error => &mut self.errors,
            Severity::Warning => &mut self.warnings,
        };
        *count += 1;
        if *count <= MAX_ERRORS {
            self.kept.push(diagnostic);
        }
    }

    /// The value of a step that went well. The error of one that did not is recorded.
    pub fn unless_error<T>(&mut self, result: Result<T, Diagnostic>) -> Option<T> {
        result.map_err(|error| self.push(error)).ok()
    }

    pub fn errors(&self) -> usize {
        self.errors
    }

    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// Whether a further error would go unshown, so that looking for more is pointless.
    pub fn is_full(&self) -> bool {
        self.errors > MAX_ERRORS
    }

    /// Whether some findings were only counted.
    pub fn has_unshown(&self) -> bool {
        self.errors + self.warnings > self.kept.len()
    }

    /// By rank, and then in the order of the file.
    pub fn sorted(&self) -> Vec<&Diagnostic> {
        let mut sorted: Vec<&Diagnostic> = self.kept.iter().collect();
        sort_by_key(&mut sorted, |diagnostic| (diagnostic.rank, diagnostic.span.start));
        sorted
    }
}

impl Extend<Diagnostic> for Diagnostics {
    fn extend<I: IntoIterator<Item = Diagnostic>>(&mut self, diagnostics: I) {
        for diagnostic in diagnostics {
            self.push(diagnostic);
        }
    }
}

/// Something had an error, which has been recorded. Its caller says nothing more.
#[derive(Clone, Copy, Debug)]
pub struct Reported;

/// It is shared through `Rc` by all that read the text, so that each can report in it.
pub struct File {
    pub source: Source,
    diagnostics: RefCell<Diagnostics>,
}

impl File {
    pub fn new(source: Source, strict: bool) -> Rc<File> {
        Rc::new(File { source, diagnostics: RefCell::new(Diagnostics::new(strict)) })
    }

    pub fn diagnostics(&self) -> RefMut<'_, Diagnostics> {
        self.diagnostics.borrow_mut()
    }

    /// Records an error that ends the work on this file.
    pub fn fail(&self, error: Diagnostic) -> Reported {
        self.diagnostics().push(error);
        Reported
    }
}
