//! A text together with its diagnostics.

use std::cell::{RefCell, RefMut};
use std::rc::Rc;

use super::diagnostic::{Diagnostic, Diagnostics};
use super::text::Source;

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
