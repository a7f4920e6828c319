//! Nested scopes. One table holds the innermost meaning of each name, so a look-up costs the same
//! at any depth.

use rustc_hash::FxHashMap;

use crate::source::{Diagnostic, Diagnostics, Span};

pub struct Binding<'t, T> {
    name: &'t str,
    pub meaning: T,
    /// Empty for what is predeclared.
    pub span: Span,
    /// The binding that this one hides.
    hides: Option<usize>,
}

pub struct Scopes<'t, T> {
    innermost: FxHashMap<&'t str, usize>,
    bindings: Vec<Binding<'t, T>>,
    /// Where the bindings of each open scope begin.
    starts: Vec<usize>,
}

impl<'t, T> Scopes<'t, T> {
    pub fn new() -> Scopes<'t, T> {
        Scopes { innermost: FxHashMap::default(), bindings: Vec::new(), starts: Vec::new() }
    }

    pub fn open(&mut self) {
        self.starts.push(self.bindings.len());
    }

    pub fn close(&mut self) {
        for binding in self.bindings.drain(self.starts.pop().unwrap_or(0)..) {
            match binding.hides {
                Some(hidden) => self.innermost.insert(binding.name, hidden),
                None => self.innermost.remove(binding.name),
            };
        }
    }

    /// Fails with the earlier binding if the innermost scope has the name already.
    pub fn declare(&mut self, name: &'t str, span: Span, meaning: T) -> Result<(), &Binding<'t, T>> {
        let hides: Option<usize> = self.innermost.insert(name, self.bindings.len());
        if let Some(earlier) = hides.filter(|earlier| earlier >= self.starts.last().unwrap_or(&0)) {
            self.innermost.insert(name, earlier);
            return Err(&self.bindings[earlier]);
        }
        self.bindings.push(Binding { name, meaning, span, hides });
        Ok(())
    }

    #[inline]
    pub fn find(&self, name: &str) -> Option<&Binding<'t, T>> {
        self.innermost.get(name).map(|&at| &self.bindings[at])
    }

    /// Adds "did you mean" to the error about an unknown name, if a visible one is close to it.
    pub fn suggest(&self, unknown: &str, error: Diagnostic) -> Diagnostic {
        const MAX_COMPARED: usize = 50_000;
        let visible = self.bindings.iter().rev().take(MAX_COMPARED).map(|binding| binding.name);
        error.suggest(unknown, visible)
    }

    /// Reports an unknown name, and gives it the meaning `broken`, so that this scope reports it once.
    pub fn report_unknown(
        &mut self,
        name: &'t str,
        broken: T,
        error: Diagnostic,
        diagnostics: &mut Diagnostics,
    ) {
        if !diagnostics.is_full() {
            _ = self.declare(name, error.span, broken);
            diagnostics.push(self.suggest(name, error));
        }
    }
}
