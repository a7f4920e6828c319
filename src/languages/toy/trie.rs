//! The symbol table: the course's trie in three arrays.
//!
//! `switch` leads from a name's first letter into `symbol`, where its other letters follow, and
//! then `*`. Where a name parts from an earlier one, `next` leads to the rest of it.

use std::io::{self, Write};

const END_MARKER: u8 = b'*';
const COLUMNS: usize = 20;

/// A name, by the cell of its end marker. Equal names have equal symbols.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Symbol(pub usize);

pub struct Trie {
    pub switch: [Option<usize>; 52],
    pub symbol: Vec<u8>,
    pub next: Vec<Option<usize>>,
}

fn letters() -> impl Iterator<Item = char> {
    ('A'..='Z').chain('a'..='z')
}

impl Trie {
    pub fn new() -> Trie {
        Trie { switch: [None; 52], symbol: Vec::new(), next: Vec::new() }
    }

    /// Finds a name, or enters it. It must begin with a letter.
    pub fn intern(&mut self, name: &str) -> Symbol {
        let (first, mut rest): (u8, &[u8]) = (name.as_bytes()[0], &name.as_bytes()[1..]);
        let entry: usize =
            if first.is_ascii_uppercase() { first - b'A' } else { first.wrapping_sub(b'a') + 26 }.into();
        let mut cell: usize = *self.switch[entry].get_or_insert(self.symbol.len());
        while let Some(&stored) = self.symbol.get(cell) {
            match rest.split_first() {
                None if stored == END_MARKER => return Symbol(cell),
                Some((&letter, after)) if stored == letter => (cell, rest) = (cell + 1, after),
                _ => cell = *self.next[cell].get_or_insert(self.symbol.len()),
            }
        }
        self.symbol.extend(rest.iter().chain([&END_MARKER]));
        self.next.resize(self.symbol.len(), None);
        Symbol(self.symbol.len() - 1)
    }

    /// In blocks of 20 columns, which widen when the indices do.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let width: usize = self.symbol.len().saturating_sub(1).to_string().len().max(3) + 1;
        let row = |title: &str, cells: &mut dyn Iterator<Item = String>| -> String {
            cells
                .fold(format!("{title:8}"), |line, cell| line + &format!("{cell:>width$}"))
                .trim_end()
                .to_owned()
        };
        for (block, entries) in self.switch.chunks(COLUMNS).enumerate() {
            writeln!(
                out,
                "{}{}",
                if block == 0 { "" } else { "\n" },
                row("", &mut letters().skip(block * COLUMNS).take(COLUMNS).map(String::from))
            )?;
            writeln!(
                out,
                "{}",
                row(
                    "switch:",
                    &mut entries.iter().map(|entry| entry.map_or("-1".to_owned(), |cell| cell.to_string()))
                )
            )?;
        }
        for (block, (symbols, nexts)) in
            self.symbol.chunks(COLUMNS).zip(self.next.chunks(COLUMNS)).enumerate()
        {
            writeln!(
                out,
                "\n{}",
                row("", &mut (block * COLUMNS..).take(symbols.len()).map(|cell| cell.to_string()))
            )?;
            writeln!(
                out,
                "{}",
                row("symbol:", &mut symbols.iter().map(|&byte| char::from(byte).to_string()))
            )?;
            writeln!(
                out,
                "{}",
                row(
                    "next:",
                    &mut nexts.iter().map(|next| next.map_or(String::new(), |cell| cell.to_string()))
                )
            )?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::Trie;

    proptest! {
        #![proptest_config(crate::testing::seeded(200))]

        #[test]
        fn names_have_the_same_symbol_exactly_when_they_are_equal(names in prop::collection::vec("[aZ][ab_1]{0,3}", 0..30)) {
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
