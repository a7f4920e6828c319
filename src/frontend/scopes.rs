//! Nested scopes. One table holds the innermost meaning of each name, so a look-up costs the same
//! at any depth. A binding remembers the one that it hides, and closing its scope puts that one back.

use index_vec::{IndexVec, define_index_type};
use rustc_hash::FxHashMap;

use crate::source::{Diagnostic, Diagnostics, Span};

define_index_type! { struct NameId = u32; DISABLE_MAX_INDEX_CHECK = true; }
define_index_type! { struct BindingId = u32; DISABLE_MAX_INDEX_CHECK = true; }

/// Most names have at most this many bytes, and are hashed and compared as one number.
const SHORT: usize = size_of::<u64>();

/// A short name as a number. No name has a zero byte, so no two are equal.
fn as_number(name: &[u8]) -> u64 {
    name.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte))
}

pub struct Binding<'t, T> {
    name: &'t str,
    id: NameId,
    pub meaning: T,
    /// Empty for what is predeclared.
    pub span: Span,
    /// The binding that this one hides.
    hides: Option<BindingId>,
}

pub struct Scopes<'t, T> {
    text: &'t str,
    /// Each name that has ever been declared is in one of these two.
    short_names: FxHashMap<u64, NameId>,
    long_names: FxHashMap<&'t [u8], NameId>,
    innermost: IndexVec<NameId, Option<BindingId>>,
    bindings: IndexVec<BindingId, Binding<'t, T>>,
    /// Where the bindings of each open scope begin.
    starts: Vec<usize>,
}

impl<'t, T> Scopes<'t, T> {
    pub fn new(text: &'t str) -> Scopes<'t, T> {
        let (short_names, long_names, innermost, bindings, starts) = Default::default();
        Scopes { text, short_names, long_names, innermost, bindings, starts }
    }

    #[inline]
    pub fn open(&mut self) {
        self.starts.push(self.bindings.len());
    }

    #[inline]
    pub fn close(&mut self) {
        let start: usize = self.starts.pop().unwrap_or(0);
        for binding in &self.bindings.raw[start..] {
            self.innermost[binding.id] = binding.hides;
        }
        self.bindings.truncate(start);
    }

    /// Fails with the earlier binding if the innermost scope has the name already.
    pub fn declare(&mut self, name: &'t str, span: Span, meaning: T) -> Result<(), &Binding<'t, T>> {
        let add = || self.innermost.push(None);
        let id: NameId = match name.as_bytes() {
            short if short.len() <= SHORT => *self.short_names.entry(as_number(short)).or_insert_with(add),
            long => *self.long_names.entry(long).or_insert_with(add),
        };
        let hides: Option<BindingId> = self.innermost[id];
        if let Some(earlier) = hides.filter(|earlier| earlier.index() >= *self.starts.last().unwrap_or(&0)) {
            return Err(&self.bindings[earlier]);
        }
        self.innermost[id] = Some(self.bindings.push(Binding { name, id, meaning, span, hides }));
        Ok(())
    }

    /// The binding of the name at this place in the text.
    #[inline(always)]
    pub fn find(&self, name: Span) -> Option<&Binding<'t, T>> {
        // Loading a whole word and clearing its surplus takes no branch on the length.
        let id: NameId = match self.text.as_bytes()[name.start()..].first_chunk() {
            Some(&word) if (1..=SHORT).contains(&name.len()) => {
                *self.short_names.get(&(u64::from_le_bytes(word) & u64::MAX >> (8 * (SHORT - name.len()))))?
            }
            _ => self.id_of(name.of(self.text).as_bytes())?,
        };
        Some(&self.bindings[self.innermost[id]?])
    }

    #[inline(never)]
    fn id_of(&self, name: &[u8]) -> Option<NameId> {
        if name.len() <= SHORT { self.short_names.get(&as_number(name)) } else { self.long_names.get(name) }
            .copied()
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_that_begin_and_end_alike_are_told_apart() {
        let names = ["a", "aa", "aaa", "aaaa", "aaaaa", "aaaaaaaa", "aaaabaaaa", "aaaacaaaa", "ab", "ba"];
        let text = names.join("a");
        let mut scopes = Scopes::new(&text);
        for (number, name) in names.iter().enumerate() {
            assert!(scopes.declare(name, Span::default(), number).is_ok(), "{name}");
        }
        let mut start = 0;
        for (number, name) in names.iter().enumerate() {
            assert_eq!(scopes.find(Span::new(start, start + name.len())).unwrap().meaning, number);
            start += name.len() + 1;
        }
    }
}
