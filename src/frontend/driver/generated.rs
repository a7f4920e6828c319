//! What build.rs generates for a language, and how the language takes it in.

use crate::generator::runtime::{Guide, Lexeme, Tables, TokenInfo};

/// What comes from a language's two files in `grammars/`. The macro `grammar!` implements it.
pub trait Generated {
    /// By `TokenKind`. Those that the grammar knows come first.
    const TOKENS: &[TokenInfo];
    const TABLES: &Tables<'static>;
    const GUIDE: &Guide;
    /// What lrpar needs to propose repairs, serialised.
    const LRPAR_TABLES: &[u8];

    fn scan(text: &str) -> impl Iterator<Item = Lexeme>;

    /// `scan`, for callers that collect the tokens. rustc compiles all instances of `Vec`'s code as one large
    /// unit, and the box keeps the scanner's type out of it, so that an edit of the grammar does not rebuild it.
    fn scan_boxed<'t>(text: &'t str) -> Box<dyn Iterator<Item = Lexeme> + 't>
    where
        Self: 't,
    {
        Box::new(Self::scan(text))
    }

    /// Whether the grammar knows this token. Any other is always an error.
    fn knows(lexeme: Lexeme) -> bool {
        Self::TOKENS[lexeme.kind.0 as usize].in_grammar
    }
}

/// Declares the module `syntax` with what build.rs generated from `grammars/NAME.l` and `.y`, and
/// gives that scanner to a language.
macro_rules! grammar {
    ($language:ty, $name:literal) => {
        #[allow(clippy::pedantic)]
        mod syntax {
            include!(concat!(env!("OUT_DIR"), "/", $name, ".rs"));
        }

        impl crate::frontend::driver::Generated for $language {
            const TOKENS: &[crate::generator::runtime::TokenInfo] = &syntax::TOKENS;
            const TABLES: &crate::generator::runtime::Tables<'static> = &syntax::TABLES;
            const GUIDE: &crate::generator::runtime::Guide = &syntax::GUIDE;
            const LRPAR_TABLES: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/", $name, ".lrpar"));

            fn scan(text: &str) -> impl Iterator<Item = crate::generator::runtime::Lexeme> {
                syntax::Scanner::new(text)
            }
        }
    };
}
pub(crate) use grammar;
