//! Tokens that one of a scanner and a grammar has, and the other lacks.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::link::{as_character, returned_tokens};
use crate::generator::actions::c_code::{mentions, tokenize};
use crate::generator::actions::helpers::Helpers;
use crate::generator::actions::project;
use crate::generator::load::{GrammarFile, Scanner};
use crate::generator::model::grammar::{END, Grammar, Production, Token, TokenId, is_identifier, unquoted};
use crate::generator::model::scanner::{Effect, Output, Pattern, PatternId};
use crate::source::{Diagnostic, Span, did_you_mean, list};

/// A token with one of these in its name is meant to be a syntax error.
const ERROR_WORDS: [&str; 9] =
    ["ERR", "UNDEF", "UNKNOWN", "INVALID", "ILLEGAL", "UNCLOSED", "UNTERM", "MALFORMED", "BAD"];
/// A reason is sought for at most this many missing tokens, as each search reads all the patterns.
const MAX_EXPLAINED: usize = 200;

/// The tokens that a useful production needs and the scanner never returns.
pub fn missing_tokens(scanner: &Scanner, rules: &GrammarFile) -> Vec<Diagnostic> {
    let Scanner { spec, dfa, .. } = scanner;
    let grammar = &rules.grammar;
    let has_own_lexer =
        Helpers::of(&rules.file.source.text, rules.bison.outer_code()).functions.contains_key("yylex");
    if has_own_lexer || spec.effects().any(|effect| effect.is_opaque) {
        return Vec::new();
    }
    let returned: BTreeMap<String, Vec<PatternId>> = returned_tokens(spec, dfa);
    let named: FxHashSet<String> = names_in_live_code(scanner);
    let prefix = rules.bison.settings.get("api.token.prefix").unwrap_or("");
    let returns_characters = spec.effects().any(|effect| effect.output == Output::FirstCharacter);
    let is_returned = |name: &str| {
        returned.contains_key(name)
            || (!name.is_ascii() && returns_characters)
            || spec.at_end.iter().any(|rule| rule.effect.output == Output::Token(name.to_owned()))
            || ["", prefix, "make_"].iter().any(|before| named.contains(&format!("{before}{name}")))
    };
    let mut first_use: BTreeMap<TokenId, Span> = BTreeMap::new();
    for production in grammar.productions.iter().rev().filter(|production| production.is_useful) {
        first_use.extend(production.tokens().map(|token| (token, production.span)));
    }
    first_use.retain(|&token, _| token != END && Some(token) != grammar.error_token);
    let used: FxHashSet<&str> = first_use.keys().map(|&token| grammar.tokens[token].name.as_str()).collect();
    let unused: Vec<&str> = returned.keys().map(String::as_str).filter(|name| !used.contains(name)).collect();
    let mut found: Vec<Diagnostic> = Vec::new();
    let mut unexplained: Vec<(&str, Span)> = Vec::new();
    for (token, span) in first_use.into_iter().map(|(id, span)| (&grammar.tokens[id], span)) {
        if !is_returned(&token.name) && !as_character(token).is_some_and(|name| is_returned(&name)) {
            let is_sought = found.len() + unexplained.len() < MAX_EXPLAINED;
            match if is_sought { why_missing(token, &unused, scanner) } else { None } {
                Some(help) => found.push(never_returned(&token.name, span).help(help)),
                None => unexplained.push((&token.name, span)),
            }
        }
    }
    if let [(name, span), others @ ..] = &unexplained[..] {
        let others: Vec<String> = others.iter().map(|&(other, _)| other.to_owned()).collect();
        let (warning, file) = (never_returned(name, *span), &scanner.file.source.name);
        found.push(if others.is_empty() {
            warning.help(format!("add a rule for it to {file}"))
        } else {
            let warning = warning.note(format!("nor does it return {}", list(&others, "or")));
            warning.help(format!("add a rule for each to {file}"))
        });
    }
    found
}

fn never_returned(name: &str, span: Span) -> Diagnostic {
    Diagnostic::warning(span, format!("the scanner never returns the token {name}"))
        .label("so this can never be parsed")
}

/// The names in all the scanner's C, except the actions of rules that can never match.
/// A token that is named there might be returned, so it is not reported as missing.
fn names_in_live_code(scanner: &Scanner) -> FxHashSet<String> {
    let Scanner { file, spec, flex, dfa, .. } = scanner;
    let source = &file.source;
    let helpers = Helpers::of(&source.text, flex.code());
    let mut tokens = Vec::new();
    let mut effects: Vec<&Effect> = spec.at_end.iter().map(|rule| &rule.effect).collect();
    for (id, pattern) in spec.patterns.iter_enumerated() {
        if dfa.can_match(id) || spec.can_reject {
            effects.push(&pattern.effect);
            // Flex ignores the rest of a line after `|`, which has a finding of its own.
            let line: &str = source.text[pattern.span.end()..].lines().next().unwrap_or("");
            tokens.extend(tokenize(line.trim_start().strip_prefix('|').unwrap_or("")));
        }
    }
    for effect in effects {
        // A Rust action that ends in `;` gives no token, whatever it names.
        let gives_none = effect.output == Output::Nothing && !effect.is_guessed && effect.emitted.is_empty();
        if !(spec.has_rust() && gives_none) {
            let action = tokenize(effect.text(source));
            tokens.extend(helpers.expand_macros(action.clone()));
            tokens.extend(action);
        }
    }
    let outer: String = scanner.outer_code();
    let includes = project::includes(&outer, project::folder_of(&source.name), "");
    tokens.extend(project::written(&includes).chain([&*outer]).flat_map(tokenize));
    tokens.into_iter().map(|token| token.text.into_owned()).collect()
}

/// A rule that returns nothing, though its pattern spells `token` or its action names it.
pub fn forgotten_return(Scanner { file, spec, .. }: &Scanner, token: &Token) -> Option<PatternId> {
    let bare = token.name.trim_matches(['\'', '"']);
    spec.patterns.position(|pattern| {
        let mut words = pattern.effect.text(&file.source).split(|c: char| !c.is_alphanumeric() && c != '_');
        let is_spelt = |text: &str| text.eq_ignore_ascii_case(bare) || token.alias.as_deref() == Some(text);
        spec.conventions.actions.is_some()
            && pattern.effect.is_silent()
            && pattern.effect.switches.is_empty()
            && (pattern.spelling().is_some_and(is_spelt)
                || (bare.len() > 1 && words.any(|word| word.eq_ignore_ascii_case(bare))))
    })
}

/// The likeliest reason that no pattern returns a token. `unused` are the tokens that the scanner
/// returns and the grammar does not use.
fn why_missing(token: &Token, unused: &[&str], scanner: &Scanner) -> Option<String> {
    let (name, patterns) = (token.name.as_str(), &scanner.spec.patterns);
    let place = |pattern: &Pattern| scanner.file.source.place(pattern.span);
    if let Some(hidden) = patterns.iter().find(|pattern| pattern.token() == Some(name)) {
        return Some(format!("its rule at {} can never match", place(hidden)));
    }
    if let Some(silent) = forgotten_return(scanner, token) {
        let lacks: &str = scanner.spec.conventions.lacks_return;
        let (rule, ending) = (place(&patterns[silent]), scanner.spec.returning(name));
        return Some(format!("the rule at {rule} names it, but {lacks} `{ending}`"));
    }
    let sets_value = |pattern: &&Pattern| {
        let effect: &Effect = &pattern.effect;
        effect.is_silent()
            && effect.switches.is_empty()
            && pattern.conditions.is_empty()
            && effect.text(&scanner.file.source).contains("lval")
    };
    if let Some(silent) = patterns.iter().find(sets_value).filter(|_| is_identifier(name)) {
        let (lacks, ending) = (scanner.spec.conventions.lacks_return, scanner.spec.returning(name));
        return Some(format!("the rule at {} sets a value, but {lacks} `{ending}`", place(silent)));
    }
    let spelt = patterns.iter().find(|rule| name.starts_with('"') && rule.spelling() == Some(unquoted(name)));
    if let Some(other) = spelt.and_then(Pattern::token).filter(|other| unused.contains(other)) {
        return Some(format!(
            "for that text it returns {other}; write {other} here, or declare `%token {other} {name}`"
        ));
    }
    let bare = |name: &str| name.trim_matches(['\'', '"']).to_ascii_uppercase();
    let is_alike = |other: &&&str| {
        let [ours, theirs]: [String; 2] = [name, other].map(bare);
        ours == theirs
            || (ours.len().min(theirs.len()) > 1 && (ours.starts_with(&theirs) || theirs.starts_with(&ours)))
    };
    let other: &str = unused.iter().find(is_alike)?;
    Some(format!("it returns {other}; if that is meant, write it the same way in both files"))
}

/// One warning for all the tokens that the scanner returns and the grammar does not use.
pub fn surplus_tokens(scanner: &Scanner, grammar: &Grammar) -> Option<Diagnostic> {
    let Scanner { spec, dfa, .. } = scanner;
    let mut known: FxHashSet<String> = FxHashSet::default();
    for id in grammar.productions.iter().flat_map(Production::tokens) {
        known.insert(grammar.tokens[id].name.clone());
        known.extend(as_character(&grammar.tokens[id]));
    }
    let mut surplus: Vec<(Span, &str)> = Vec::new();
    for (id, pattern) in spec.patterns.iter_enumerated() {
        let Some(name) = pattern.token() else { continue };
        let is_meant = dfa.can_match(id) && !pattern.effect.is_guessed && !scanner.is_catch_all(id);
        let is_for_errors = ERROR_WORDS.iter().any(|word| name.to_ascii_uppercase().contains(word));
        // A name in small letters that a macro returns may be an argument, and no token.
        let is_doubtful = spec.has_c()
            && name.starts_with(char::is_lowercase)
            && !pattern.effect.text(&scanner.file.source).contains("return");
        if is_meant && !is_for_errors && !is_doubtful && known.insert(name.to_owned()) {
            surplus.push((pattern.span, name));
        }
    }
    // The user's own code may stand between the scanner and the parser, and take a token out.
    if !surplus.is_empty() && spec.has_c() {
        let sources = project::sources(project::folder_of(&scanner.file.source.name));
        let filters = || sources.iter().map(|(_, text)| text).filter(|text| text.contains("yylex"));
        surplus.retain(|(_, name)| !is_identifier(name) || !filters().any(|text| mentions(text, name)));
    }
    let &(span, name) = surplus.first()?;
    let mut warning = Diagnostic::warning(span, format!("the grammar never uses the token {name}"));
    if spec.has_rust() && is_identifier(name) && grammar.tokens.iter().all(|token| token.name != name) {
        let help = format!("add `%token {name}`");
        warning = warning.label("nor does it declare it, so rustc will not know the name").help(help);
    } else if spec.has_c() && is_identifier(name) && grammar.tokens.iter().all(|token| token.name != name) {
        let declared = grammar.tokens.iter().map(|token| token.name.as_str());
        let help: String =
            did_you_mean(name, declared).unwrap_or(format!("add `%token {name}`, and a rule that uses it"));
        warning = warning.label("nor does it declare it").help(help);
    } else {
        warning = warning.label("so this text is always a syntax error");
    }
    let others: Vec<String> = surplus[1..].iter().map(|&(_, other)| other.to_owned()).collect();
    if !others.is_empty() {
        warning.notes.push(format!("nor does it use {}", list(&others, "or")));
    }
    let is_long_character = |name: &str| name.starts_with('\'') && name.len() > 3 && !name.contains('\\');
    if spec.conventions.actions.is_some() && surplus.iter().any(|(_, name)| is_long_character(name)) {
        warning = warning.help(
            "single quotes hold one character: give a longer token a name, and declare it with `%token`",
        );
    }
    Some(warning)
}
