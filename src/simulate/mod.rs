//! Runs a scanner and a grammar from their tables, with no compile step: scanning, parsing, replaying
//! what a built program has recorded, and generating sentences.

mod causes;
pub mod earley;
mod parser;
pub mod record;
pub mod replay;
pub mod scan;
pub mod sentences;
pub mod shrinking;
pub mod speller;
pub mod values;

/// Small grammars and scanners for the unit tests.
#[cfg(test)]
pub mod fixtures {
    use crate::generator::load::{GrammarFile, Language, Reading, Scanner};
    use crate::source::{File, Source};

    pub fn textbook(rules: &str) -> Language {
        let file = File::new(Source::new("test.bnf", rules), false);
        GrammarFile::load(file, &Reading::default()).and_then(Language::without_scanner).unwrap()
    }

    pub fn flex(rules: &str) -> Scanner {
        let file = File::new(Source::new("test.l", format!("%%\n{rules}\n")), false);
        Scanner::load(file, &Reading::as_flex_or_bison(Default::default())).unwrap()
    }
}
