//! Nested scopes. One table holds the innermost meaning of each name, so a look-up costs the same
//! at any depth. A binding remembers the one that it hides, and closing its scope puts that one back.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHashMap;

use crate::source::{Diagnostic, Diagnostics, Span};

/// A name as the table holds it. Most names are short, and are then hashed and compared as one number.
#[derive(Clone, Copy, Eq)]
struct Key<'t> {
    /// Together with the length, this tells all of a name of up to eight bytes.
    ends: u64,
    name: &'t str,
}

impl<'t> Key<'t> {
    #[inline]
    fn new(name: &'t str) -> Key<'t> {
        let bytes: &[u8] = name.as_bytes();
        let ends: [u32; 2] = match (bytes.first_chunk(), bytes.last_chunk()) {
            (Some(&first), Some(&last)) => [u32::from_le_bytes(first), u32::from_le_bytes(last)],
            _ => [bytes.iter().fold(0, |all, &byte| all << 8 | u32::from(byte)), 0],
        };
        Key { ends: u64::from(ends[0]) << 32 | u64::from(ends[1]), name }
    }

    #[inline]
    fn is_short(&self) -> bool {
        self.name.len() <= size_of::<u64>()
    }
}

impl PartialEq for Key<'_> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.ends == other.ends
            && self.name.len() == other.name.len()
            && (self.is_short() || self.name == other.name)
    }
}

impl Hash for Key<'_> {
    #[inline]
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        if self.is_short() { hasher.write_u64(self.ends) } else { hasher.write(self.name.as_bytes()) }
    }
}

pub struct Binding<'t, T> {
    name: &'t str,
    pub meaning: T,
    /// Empty for what is predeclared.
    pub span: Span,
    /// The binding that this one hides.
    hides: Option<usize>,
}

pub struct Scopes<'t, T> {
    innermost: FxHashMap<Key<'t>, usize>,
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
                Some(hidden) => self.innermost.insert(Key::new(binding.name), hidden),
                None => self.innermost.remove(&Key::new(binding.name)),
            };
        }
    }

    /// Fails with the earlier binding if the innermost scope has the name already.
    pub fn declare(&mut self, name: &'t str, span: Span, meaning: T) -> Result<(), &Binding<'t, T>> {
        let hides: Option<usize> = self.innermost.insert(Key::new(name), self.bindings.len());
        if let Some(earlier) = hides.filter(|earlier| earlier >= self.starts.last().unwrap_or(&0)) {
            self.innermost.insert(Key::new(name), earlier);
            return Err(&self.bindings[earlier]);
        }
        self.bindings.push(Binding { name, meaning, span, hides });
        Ok(())
    }

    #[inline]
    pub fn find(&self, name: &'t str) -> Option<&Binding<'t, T>> {
        self.innermost.get(&Key::new(name)).map(|&at| &self.bindings[at])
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
        let mut scopes = Scopes::new();
        for (number, name) in names.iter().enumerate() {
            assert!(scopes.declare(name, Span::default(), number).is_ok(), "{name}");
        }
        assert_eq!(names.map(|name| scopes.find(name).unwrap().meaning), [0, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
    }
}
