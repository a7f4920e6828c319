//! Joins a scanner to a grammar: what each token is called, and what it looks like.

use std::collections::BTreeMap;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use crate::generator::dfa::{DEAD, Dfa};
use crate::generator::model::bison::BisonFile;
use crate::generator::model::grammar::{Grammar, Token, character_token_name, unquoted};
use crate::generator::model::scanner::{INITIAL, Output, PatternId, ScannerSpec};

/// Every token that a scanner can return, with the patterns that return it.
pub fn returned_tokens(spec: &ScannerSpec, dfa: &Dfa) -> BTreeMap<String, Vec<PatternId>> {
    let mut returned: BTreeMap<String, Vec<PatternId>> = BTreeMap::new();
    for (id, pattern) in spec.patterns.iter_enumerated().filter(|(id, _)| dfa.can_match(*id)) {
        let names: Vec<String> = match &pattern.effect.output {
            Output::Token(name) => vec![name.clone()],
            Output::FirstCharacter => first_bytes(dfa, id).map(character_token_name).collect(),
            _ => Vec::new(),
        };
        for name in names {
            returned.entry(name).or_default().push(id);
        }
    }
    returned
}

/// The bytes with which a match of `pattern` can begin.
pub fn first_bytes(dfa: &Dfa, pattern: PatternId) -> impl Iterator<Item = u8> {
    // Spreads backwards from the states in which the pattern wins, until nothing changes.
    let mut leads_to_win: Vec<bool> = dfa.winners.iter().map(|&winner| winner == Some(pattern)).collect();
    let mut grew = true;
    while grew {
        grew = false;
        for (state, row) in dfa.targets.chunks(dfa.class_count).enumerate().rev() {
            if !leads_to_win[state] && row.iter().any(|target| leads_to_win[target.index()]) {
                leads_to_win[state] = true;
                grew = true;
            }
        }
    }
    (0..=255).filter(move |&byte| {
        dfa.starts.iter().flatten().any(|&start| leads_to_win[dfa.next(start, byte).index()])
    })
}

/// Renames the tokens that a scanner returns as a bison grammar names them. A number becomes the token
/// with that number, `api.token.prefix` is dropped, and the end token becomes `Output::Stop`.
pub fn adopt_names(spec: &mut ScannerSpec, grammar: &Grammar, file: &BisonFile) {
    let prefix = file.settings.get("api.token.prefix").unwrap_or("");
    let by_number: FxHashMap<u32, &Token> =
        grammar.tokens.iter().rev().map(|token| (token.number, token)).collect();
    let at_end = spec.at_end.iter_mut().map(|rule| &mut rule.effect);
    for effect in spec.patterns.iter_mut().map(|pattern| &mut pattern.effect).chain(at_end) {
        let Output::Token(name) = &effect.output else { continue };
        let bare = name.strip_prefix(prefix).unwrap_or(name);
        let with_number = |number: u32| by_number.get(&number);
        let name: &str = bare.parse().ok().and_then(with_number).map_or(bare, |token| &token.name);
        let is_end = bare == "YYEOF" || bare == file.end_name;
        effect.output = if is_end { Output::Stop } else { Output::Token(name.to_owned()) };
    }
}

/// Renames a textbook grammar's tokens as the scanner names them: `id` may become `ID`, and `+` may
/// become `'+'` or `PLUS`. Each of the scanner's names is given to one token at most.
pub fn name_as_scanned(grammar: &mut Grammar, spec: &ScannerSpec, dfa: &Dfa) {
    let mut free: BTreeMap<String, Vec<PatternId>> = returned_tokens(spec, dfa);
    let mut unknown: Vec<&mut Token> = Vec::new();
    for token in grammar.tokens.iter_mut().skip(1) {
        if free.remove(&token.name).is_none() {
            unknown.push(token);
        }
    }
    let mut by_letters: FxHashMap<String, Vec<String>> = FxHashMap::default();
    for name in free.keys() {
        by_letters.entry(name.to_ascii_lowercase()).or_default().push(name.clone());
    }
    for token in unknown {
        let text: &str = unquoted(&token.name);
        let alike = by_letters.get(&text.trim_matches(['<', '>']).to_ascii_lowercase());
        let same_letters = alike.into_iter().flatten().find(|&name| free.contains_key(name));
        let scanned = || {
            let pattern = &spec.patterns[dfa.winner(INITIAL, text.as_bytes())?];
            if let (Output::FirstCharacter, &[byte]) = (&pattern.effect.output, text.as_bytes()) {
                return Some(character_token_name(byte));
            }
            // The identifier pattern matches the text `num` too, but is not the token `num`.
            let is_identifier = text.starts_with(char::is_alphabetic) && pattern.spelling().is_none();
            if is_identifier { None } else { pattern.token().map(str::to_owned) }
        };
        let Some(name) = same_letters.cloned().or_else(scanned) else { continue };
        if free.remove(&name).is_some() {
            token.name = name;
        }
    }
}

/// For a token whose number is a character's code, the name of that character, such as `'+'`.
/// A scanner may return the token by either name.
pub fn as_character(token: &Token) -> Option<String> {
    let byte = u8::try_from(token.number).ok()?;
    if byte > 0 && token.name.is_ascii() { Some(character_token_name(byte)) } else { None }
}

/// Fills in each token's spelling and example.
pub fn describe_tokens(grammar: &mut Grammar, spec: &ScannerSpec, dfa: &Dfa) {
    let returned: BTreeMap<String, Vec<PatternId>> = returned_tokens(spec, dfa);
    let examples: IndexVec<PatternId, Option<Vec<u8>>> =
        dfa.examples(dfa.starts.first().map_or(DEAD, |starts| starts[1]));
    for token in &mut grammar.tokens {
        let Some(patterns) = returned.get(&token.name).or_else(|| returned.get(&as_character(token)?)) else {
            continue;
        };
        if let [only] = patterns.as_slice()
            && let Some(spelling) = spec.patterns[*only].spelling()
        {
            token.spelling = Some(spelling.to_owned());
        }
        let shortest = || String::from_utf8(patterns.iter().find_map(|&id| examples[id].clone())?).ok();
        token.example = token.spelling.clone().or_else(shortest);
    }
}
