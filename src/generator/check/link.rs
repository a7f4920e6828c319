//! Joins a scanner to a grammar: what each token looks like, and what one lacks for the other.

use std::collections::{BTreeMap, BTreeSet};

use index_vec::IndexVec;

use crate::generator::dfa::{DEAD, Dfa};
use crate::generator::model::bison::BisonFile;
use crate::generator::model::grammar::{END, Grammar, Symbol, Token, TokenId, character_token_name};
use crate::generator::model::scanner::{Output, Pattern, PatternId, ScannerSpec};
use crate::source::{Diagnostic, Source, Span, quoted};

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
    let mut leads_to_win: Vec<bool> = dfa.winners.iter().map(|&winner| winner == Some(pattern)).collect();
    let mut grew: bool = true;
    while std::mem::take(&mut grew) {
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

/// Gives a scanner's tokens the names that they have in a bison grammar, which goes by their numbers.
pub fn adopt_names(spec: &mut ScannerSpec, grammar: &Grammar, file: &BisonFile) {
    let prefix: &str = file.settings.get("api.token.prefix").unwrap_or("");
    let effects = spec
        .patterns
        .iter_mut()
        .map(|it| &mut it.effect)
        .chain(spec.at_end.iter_mut().map(|it| &mut it.effect));
    for effect in effects {
        let Output::Token(name) = &effect.output else { continue };
        let bare: &str = name.strip_prefix(prefix).unwrap_or(name);
        let numbered =
            bare.parse().ok().and_then(|number: u32| grammar.tokens.iter().find(|it| it.number == number));
        effect.output = match numbered {
            _ if bare == "YYEOF" || bare == file.end_name => Output::Stop,
            Some(token) => Output::Token(token.name.clone()),
            None => Output::Token(bare.to_owned()),
        };
    }
}

/// The name by which a scanner can also return a token that has the number of a character.
pub fn as_character(token: &Token) -> Option<String> {
    u8::try_from(token.number).ok().filter(|&byte| byte > 0).map(character_token_name)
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

/// A warning for each token that a useful production needs and the scanner never returns.
pub fn missing_tokens(grammar: &Grammar, spec: &ScannerSpec, dfa: &Dfa, scanner: &Source) -> Vec<Diagnostic> {
    let returned: BTreeMap<String, Vec<PatternId>> = returned_tokens(spec, dfa);
    let at_end =
        |name: &str| spec.at_end.iter().any(|rule| rule.effect.output == Output::Token(name.to_owned()));
    let mut first_use: BTreeMap<TokenId, Span> = BTreeMap::new();
    for production in grammar.productions.iter().rev().filter(|production| production.is_useful) {
        first_use.extend(production.tokens().map(|token| (token, production.span)));
    }
    first_use.retain(|&token, _| token != END && Some(token) != grammar.error_token);
    let used: BTreeSet<&str> = first_use.keys().map(|&token| grammar.name(Symbol::Token(token))).collect();
    let unused: Vec<&str> = returned.keys().map(String::as_str).filter(|name| !used.contains(name)).collect();
    let mut warnings: Vec<Diagnostic> = Vec::new();
    for (token, span) in first_use {
        let name: &str = grammar.name(Symbol::Token(token));
        if returned.contains_key(name)
            || at_end(name)
            || as_character(&grammar.tokens[token]).is_some_and(|it| returned.contains_key(&it))
        {
            continue;
        }
        let help: String = why_missing(name, &unused, spec, scanner);
        let message: String = format!("the scanner never returns the token {name}");
        warnings.push(Diagnostic::warning(span, message).label("so this can never be parsed").help(help));
    }
    warnings
}

/// The likeliest reason that no pattern returns the token `name`. The grammar has no use for `unused`.
fn why_missing(name: &str, unused: &[&str], spec: &ScannerSpec, scanner: &Source) -> String {
    let place = |pattern: &Pattern| format!("{}:{}", scanner.name, scanner.line(pattern.span.start));
    if let Some(hidden) = spec.patterns.iter().find(|pattern| pattern.token() == Some(name)) {
        return format!("its rule at {} can never match", place(hidden));
    }
    let only_prints_it = |pattern: &&Pattern| {
        let mut words = pattern.effect.text(scanner).split(|c: char| !c.is_alphanumeric() && c != '_');
        pattern.effect.output == Output::Printed
            && pattern.effect.switches.is_empty()
            && words.any(|word| word == name)
    };
    if let Some(silent) = spec.patterns.iter().find(only_prints_it) {
        return format!("the rule at {} names it, but has no `return {name};`", place(silent));
    }
    let bare = |name: &str| name.trim_matches(['\'', '"']).to_ascii_uppercase();
    let is_alike = |other: &&&str| {
        let [ours, theirs]: [String; 2] = [name, other].map(bare);
        ours == theirs
            || (ours.len().min(theirs.len()) > 1 && (ours.starts_with(&theirs) || theirs.starts_with(&ours)))
    };
    match unused.iter().find(is_alike) {
        Some(other) => format!("it returns {other}; if that is meant, write it the same way in both files"),
        None => format!("add a rule for it to {}", scanner.name),
    }
}

/// A warning for each pattern that earlier ones hide completely.
pub fn hidden_patterns(spec: &ScannerSpec, dfa: &Dfa, source: &Source) -> Vec<Diagnostic> {
    let hidden = spec.patterns.iter_enumerated().filter(|(id, _)| !dfa.can_match(*id) && !spec.can_reject);
    let explain = |(id, pattern): (PatternId, &Pattern)| -> Diagnostic {
        let message: String = format!("the rule {} can never match", quoted(pattern.span.of(&source.text)));
        let warning: Diagnostic = Diagnostic::warning(pattern.span, message);
        let Some(first) = dfa.winners_over[id].first().map(|&winner| &spec.patterns[winner]) else {
            return warning
                .label("it matches no text of one character or more")
                .help("to match a sign such as `^` or `|` itself, put a `\\` before it");
        };
        let hiders = dfa.winners_over[id].iter().take(4).map(|&winner| spec.patterns[winner].span);
        hiders.fold(warning, |warning, span| warning.related(span, "this earlier rule takes its text")).help(
            format!(
                "of two equally long matches the first rule wins: move this one above {}, or delete it",
                quoted(first.span.of(&source.text))
            ),
        )
    };
    hidden.map(explain).collect()
}

pub fn forgotten_return(_: &crate::generator::load::Scanner, _: &Token) -> Option<PatternId> {
    None
}
