//! Numbers for distinct values, so that a table stores each only once.

use std::hash::Hash;

use rustc_hash::FxHashMap;

/// Gives each distinct item a number, in the order in which they first come.
pub struct Interner<T> {
    items: Vec<T>,
    /// The position of each item in `items`.
    numbers: FxHashMap<T, usize>,
}

impl<T: Clone + Eq + Hash> Interner<T> {
    pub fn new() -> Interner<T> {
        Interner { items: Vec::new(), numbers: FxHashMap::default() }
    }

    /// The number of an item, which is added if it is new.
    pub fn number(&mut self, item: T) -> usize {
        *self.numbers.entry(item).or_insert_with_key(|item| {
            self.items.push(item.clone());
            self.items.len() - 1
        })
    }

    /// The items, by number.
    pub fn items(&self) -> &[T] {
        &self.items
    }
}
