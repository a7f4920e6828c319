//! How a checker records an error and goes on.

pub use crate::source::Reported;
use crate::source::{Diagnostic, Diagnostics, Span};

pub trait Reports {
    fn diagnostics(&mut self) -> &mut Diagnostics;

    /// Records an error or a warning that does not stop the check.
    fn report(&mut self, diagnostic: Diagnostic) {
        self.diagnostics().push(diagnostic);
    }

    /// Records an error that leaves an expression without a value.
    fn fail<T>(&mut self, error: Diagnostic) -> Result<T, Reported> {
        self.report(error);
        Err(Reported)
    }

    /// `fail`, for an error that is only a message.
    fn error<T>(&mut self, span: Span, message: impl Into<String>) -> Result<T, Reported> {
        self.fail(Diagnostic::error(span, message))
    }
}
