//! Small scanners and grammars for the unit tests.

use super::load::{GrammarFile, Reading, Scanner};
use super::model::grammar::Grammar;
use super::model::sets::TokenSet;
use crate::source::{File, Source};

/// LR(1) but not LALR(1): example 4.58 of Aho, Lam, Sethi and Ullman, "Compilers" (2nd edition).
pub const NOT_LALR: &str = "S -> a A d | b B d | a B e | b A e\nA -> c\nB -> c";

/// A flex file that has only these rules.
pub fn scanner(rules: &str) -> Scanner {
    let file = File::new(Source::new("test.l", format!("%%\n{rules}\n")), false);
    Scanner::load(file, &Reading::default()).unwrap()
}

/// The grammar in a text of any dialect.
pub fn grammar(text: &str) -> Grammar {
    GrammarFile::load(File::new(Source::new("test", text), false), &Reading::default()).unwrap().grammar
}

/// The names of some tokens, sorted, with blanks between them.
pub fn names(grammar: &Grammar, set: &TokenSet) -> String {
    let mut names: Vec<&str> = set.iter().map(|token| grammar.tokens[token].name.as_str()).collect();
    names.sort_unstable();
    names.join(" ")
}
