//! The scanner of a grammar that has none: it reads the names of tokens. As in a textbook's rules, only
//! words need blanks between them, so `id+id` is three tokens.

use regex_syntax::hir::Hir;
use rustc_hash::FxHashSet;

use super::conventions::IMPLIED;
use super::grammar::{END, Grammar, Token, UNDEFINED, unquoted};
use super::scanner::{Effect, Output, Pattern, ScannerSpec};
use crate::source::Span;

/// What that scanner returns for a word that is no token of the grammar.
pub const UNKNOWN_TOKEN: &str = "$unknown";

/// The ways to write a token, the usual one first: `+` and `'+'`, or `LE` and its alias `<=`.
fn spellings(token: &Token) -> Vec<&str> {
    let bare = match unquoted(&token.name) {
        r"\\" => r"\",
        r"\'" => "'",
        escape if escape.len() > 1 && escape.starts_with('\\') => &token.name,
        bare => bare,
    };
    let unbracketed = bare.strip_prefix('<').and_then(|rest| rest.strip_suffix('>'));
    let alias = token.alias.as_deref().map(unquoted);
    let is_word = |text: &&str| !text.is_empty() && !text.contains(char::is_whitespace);
    let mut spellings: Vec<&str> = Vec::from_iter(Some(bare).filter(is_word));
    spellings.push(&token.name);
    spellings.extend(unbracketed.into_iter().chain(alias).filter(is_word));
    spellings
}

/// A scanner with a pattern for each way to write each token. Also sets the tokens' spellings and examples.
pub fn scanner_for(grammar: &mut Grammar) -> ScannerSpec {
    let mut spec = ScannerSpec::new(IMPLIED);
    let mut add = |regex: Hir, output: Output, span: Span| {
        spec.patterns.push(Pattern::plain(regex, span, Effect { output, ..Effect::default() }));
    };
    let names: FxHashSet<String> = grammar.tokens.iter().map(|token| token.name.clone()).collect();
    let mut taken: FxHashSet<String> = FxHashSet::default();
    for (id, token) in grammar.tokens.iter_mut_enumerated() {
        let is_undefined = id == UNDEFINED && grammar.conventions.has_defines;
        if id == END || Some(id) == grammar.error_token || is_undefined {
            continue;
        }
        let mut usual: Option<String> = None;
        for spelling in spellings(token) {
            // A token's own name is never another's spelling.
            if (spelling == token.name || !names.contains(spelling)) && !taken.contains(spelling) {
                taken.insert(spelling.to_owned());
                add(Hir::literal(spelling.as_bytes()), Output::Token(token.name.clone()), token.span);
                usual.get_or_insert_with(|| spelling.to_owned());
            }
        }
        (token.spelling, token.example) = (usual.clone(), usual);
    }
    let regex = |text: &str| regex_syntax::parse(text).expect("this regex is well formed");
    add(regex(r"[ \t\r\n\f\xA0]+"), Output::Nothing, Span::default());
    // A word that is no token is unknown as a whole, unless each of its letters may be a token.
    let are_letters = taken.iter().all(|spelling| spelling.matches(char::is_alphanumeric).count() <= 1);
    let splits_words = grammar.conventions.joins_letters || (are_letters && grammar.conventions.is_bare);
    let unknown = if splits_words { "." } else { r"[0-9A-Za-z_\xC0-\xD6\xD8-\xF6\xF8-\u07FF]+|." };
    add(regex(unknown), Output::Token(UNKNOWN_TOKEN.to_owned()), Span::default());
    spec
}
