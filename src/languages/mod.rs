//! The five course languages. Each is a grammar pair, a folder here, and a `main` of one line.
//! None knows another; what they have in common is in `driver` and `shared`.

pub mod bits;
pub mod cminus;
pub mod driver;
pub mod nanoc;
pub mod poly;
mod shared;
pub mod toy;

/// Declares the module `syntax` with what build.rs generated from `grammars/NAME.l` and `.y`, and
/// gives that scanner to a language.
macro_rules! grammar {
    ($language:ty, $name:literal) => {
        #[allow(clippy::pedantic)]
        mod syntax {
            include!(concat!(env!("OUT_DIR"), "/", $name, ".rs"));
        }

        impl crate::languages::driver::Generated for $language {
            const GRAMMAR: &str =
                include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/grammars/", $name, ".y"));
            const TOKENS: &[crate::generator::runtime::TokenInfo] = &syntax::TOKENS;

            fn scan(text: &str) -> impl Iterator<Item = crate::generator::runtime::Lexeme> {
                syntax::Scanner::new(text)
            }
        }
    };
}
use grammar;
