//! The input symbols of some patterns.
//!
//! A table has a column for each input symbol, and `[a-z]` should not need 26. So a symbol is a set of
//! characters that the patterns treat alike: `[a-z]*if` has the three symbols `f`, `i` and `[a-eghj-z]`.

use index_vec::{IndexVec, define_index_type};
use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use crate::generator::dfa::readable_bytes;
use crate::generator::read::flex::written::{Node, SyntaxTree};
use crate::source::sorting::sort_by_key;

define_index_type! { pub struct SymbolId = u32; }

/// The symbols have no character in common, and are in the order of their first characters.
pub struct Alphabet(pub IndexVec<SymbolId, ClassUnicode>);

impl Alphabet {
    pub fn of(trees: &[SyntaxTree]) -> Alphabet {
        let mut symbols: Vec<ClassUnicode> = Vec::new();
        for node in trees.iter().flatten() {
            let Node::Characters(set) = node else { continue };
            // Each symbol so far is cut in two by this set, and what is left of the set is a new symbol.
            let mut rest: ClassUnicode = set.clone();
            for at in 0..symbols.len() {
                let mut inside: ClassUnicode = symbols[at].clone();
                inside.intersect(set);
                if !inside.ranges().is_empty() {
                    symbols[at].difference(set);
                    rest.difference(&inside);
                    symbols.push(inside);
                }
            }
            symbols.push(rest);
            symbols.retain(|symbol| !symbol.ranges().is_empty());
        }
        sort_by_key(&mut symbols, first_character);
        Alphabet(symbols.into())
    }

    /// The symbols that make up a set of one of the patterns.
    pub fn symbols_in(&self, set: &ClassUnicode) -> Vec<SymbolId> {
        self.0.indices().filter(|&symbol| contains(set, first_character(&self.0[symbol]))).collect()
    }

    pub fn symbol_of(&self, character: char) -> Option<SymbolId> {
        self.0.position(|symbol| contains(symbol, character))
    }

    /// A character of a symbol: one that is easy to read, if it has any.
    pub fn example(&self, symbol: SymbolId) -> char {
        let set: &ClassUnicode = &self.0[symbol];
        let mut readable = readable_bytes().filter(u8::is_ascii).map(char::from);
        readable.find(|&character| contains(set, character)).unwrap_or(first_character(set))
    }

    /// Some symbols together, as a pattern would write them.
    pub fn show(&self, symbols: &[SymbolId]) -> String {
        show_set(&ClassUnicode::new(symbols.iter().flat_map(|&symbol| self.0[symbol].iter().copied())))
    }
}

fn first_character(set: &ClassUnicode) -> char {
    set.ranges()[0].start()
}

fn contains(set: &ClassUnicode, character: char) -> bool {
    let at: usize = set.ranges().partition_point(|range| range.end() < character);
    set.ranges().get(at).is_some_and(|range| range.start() <= character)
}

/// A character is in quotes if it could be taken for an operator, the end marker or the empty string.
pub fn show_character(character: char) -> String {
    if " |*+?.#ε∘".contains(character) { format!("\"{character}\"") } else { escaped(character) }
}

fn escaped(character: char) -> String {
    match character {
        '"' | '\'' => character.to_string(),
        '\t' | '\n' | '\r' => character.escape_debug().to_string(),
        _ if character.is_ascii_control() => format!("\\x{:02x}", character as u32),
        _ => character.escape_debug().to_string(),
    }
}

/// As in `a`, `[0-9]` or `[^\n]`. A set of very many ranges, such as `\p{L}`, is cut.
pub fn show_set(set: &ClassUnicode) -> String {
    const MOST_RANGES: usize = 30;
    if let [only] = set.ranges()
        && only.start() == only.end()
    {
        return show_character(only.start());
    }
    let (is_negated, mut listed) = (contains(set, char::MAX), set.clone());
    if is_negated {
        listed.negate();
    }
    if listed.ranges().is_empty() {
        return "any".to_owned();
    }
    let member = |c: char| if "-]^".contains(c) { format!("\\{c}") } else { escaped(c) };
    let range = |range: &ClassUnicodeRange| -> String {
        if range.len() <= 3 {
            return (range.start()..=range.end()).map(member).collect();
        }
        format!("{}-{}", member(range.start()), member(range.end()))
    };
    let ranges: String = listed.iter().take(MOST_RANGES).map(range).collect();
    let more = if listed.ranges().len() > MOST_RANGES { "…" } else { "" };
    format!("[{}{ranges}{more}]", if is_negated { "^" } else { "" })
}
