//! The five course languages. Each is a grammar pair, a folder here, and a `main` of one line.
//! None knows another; what they have in common is in `driver` and `shared`.

pub mod bits;
pub mod cminus;
pub mod driver;
pub mod nanoc;
pub mod poly;
mod shared;
pub mod toy;

/// Declares the module `syntax` with what build.rs generated from `grammars/NAME.l` and `.y`.
macro_rules! grammar {
    ($name:literal) => {
        mod syntax {
            include!(concat!(env!("OUT_DIR"), "/", $name, ".rs"));

            pub static FILES: crate::languages::driver::GrammarFiles =
                crate::languages::driver::GrammarFiles {
                    grammar: include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/grammars/", $name, ".y")),
                    tokens: &TOKENS,
                };
        }
    };
}
use grammar;
