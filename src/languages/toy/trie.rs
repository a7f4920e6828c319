//! The symbol table: the course's trie in three arrays.
//!
//! `switch` leads from a name's first letter into `symbol`, where its other letters follow, and
//! then `*`. Where a name parts from an earlier one, `next` leads to the rest of it.
//! After `do`, `double` and `dot`:
//!
//! ```text
//! switch: d → 0
//! cell:   0 1 2 3 4 5 6 7 8
//! symbol: o * u b l e * t *
//! next:     2 7
//! ```

use std::fmt::Display;
use std::io::{self, Write};

const END_MARKER: u8 = b'*';
const COLUMNS: usize = 20;

/// A name, as the cell of its end marker. Equal names get the same cell, and a new name gets a higher one
/// than all before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NameId(pub usize);

pub struct Trie {
    pub switch: [Option<usize>; 52],
    pub symbol: Vec<u8>,
    pub next: Vec<Option<usize>>,
}

impl Trie {
    pub fn new() -> Trie {
        Trie { switch: [None; 52], symbol: Vec::new(), next: Vec::new() }
    }

    /// Finds a name, or enters it. It must begin with a letter.
    pub fn intern(&mut self, name: &str) -> NameId {
        let first = name.as_bytes()[0];
        let mut rest = &name.as_bytes()[1..];
        let entry: usize =
            if first.is_ascii_uppercase() { first - b'A' } else { first.wrapping_sub(b'a') + 26 }.into();
        let mut cell = *self.switch[entry].get_or_insert(self.symbol.len());
        while let Some(&stored) = self.symbol.get(cell) {
            match rest.split_first() {
                None if stored == END_MARKER => return NameId(cell),
                Some((&letter, after)) if stored == letter => {
                    cell += 1;
                    rest = after;
                }
                _ => cell = *self.next[cell].get_or_insert(self.symbol.len()),
            }
        }
        self.symbol.extend(rest.iter().chain([&END_MARKER]));
        self.next.resize(self.symbol.len(), None);
        NameId(self.symbol.len() - 1)
    }

    /// Prints the three arrays in blocks of 20 columns, which widen when the indices do.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let letters: Vec<char> = ('A'..='Z').chain('a'..='z').collect();
        let width = self.symbol.len().saturating_sub(1).to_string().len().max(3) + 1;
        for (block, entries) in self.switch.chunks(COLUMNS).enumerate() {
            if block > 0 {
                writeln!(out)?;
            }
            write_row(out, "", width, letters[block * COLUMNS..].iter().take(COLUMNS))?;
            let cells = entries.iter().map(|entry| entry.map_or(-1, |cell| cell as isize));
            write_row(out, "switch:", width, cells)?;
        }
        for (block, (symbols, nexts)) in
            self.symbol.chunks(COLUMNS).zip(self.next.chunks(COLUMNS)).enumerate()
        {
            writeln!(out)?;
            write_row(out, "", width, (block * COLUMNS..).take(symbols.len()))?;
            write_row(out, "symbol:", width, symbols.iter().map(|&byte| char::from(byte)))?;
            let cells = nexts.iter().map(|next| next.map_or(String::new(), |cell| cell.to_string()));
            write_row(out, "next:", width, cells)?;
        }
        Ok(())
    }
}

fn write_row(
    out: &mut dyn Write,
    title: &str,
    width: usize,
    cells: impl Iterator<Item = impl Display>,
) -> io::Result<()> {
    let cells: String = cells.map(|cell| format!("{cell:>width$}")).collect();
    writeln!(out, "{}", format!("{title:8}{cells}").trim_end())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::Trie;

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 200,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn only_equal_names_share_a_symbol(names in prop::collection::vec("[aZ][ab_1]{0,3}", 0..30)) {
            let mut trie = Trie::new();
            let symbols: Vec<_> = names.iter().map(|name| trie.intern(name)).collect();
            for (a, first) in names.iter().zip(&symbols) {
                for (b, second) in names.iter().zip(&symbols) {
                    prop_assert_eq!(a == b, first == second);
                }
            }
        }
    }
}
