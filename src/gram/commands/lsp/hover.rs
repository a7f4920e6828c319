//! Hover: a rule's sets and a shortest example, and a pattern's token and a sample.

use std::sync::Arc;

use lsp_types::{Hover, HoverContents, MarkupContent, MarkupKind, Position};

use super::document::Document;
use super::facts::{HoverFacts, PatternFacts};
use super::index::{Namespace, OutlineEntry, Role};
use super::names::{NameTable, Occurrence};
use super::workspace::FileGroup;
use crate::generator::model::grammar::{Form, Grammar, Rule, RuleId, Symbol, TokenId};
use crate::generator::model::scanner::Output;
use crate::generator::model::sets::TokenSet;
use crate::source::characters::one_line;
use crate::source::sorting::sort_by_key;
use crate::textbook;

/// A list is cut after this many items.
const MAX_LISTED: usize = 60;

pub fn hover(format: MarkupKind, group: &FileGroup, position: Position) -> Option<Hover> {
    let markup = &Markup(format);
    let (own, names) = (&group.own, NameTable::of(group));
    let offset = own.lines().offset(position);
    let pattern = own
        .index()
        .entries
        .iter()
        .find(|entry| entry.space.is_none() && (entry.name.start()..=entry.name.end()).contains(&offset));
    let (span, paragraphs) = match (names.at(offset), pattern) {
        (Some(occurrence), None) => (occurrence.span, of_name(markup, group, &names, occurrence)),
        (occurrence, Some(pattern)) => {
            let name: Vec<String> =
                occurrence.map(|name| of_name(markup, group, &names, name)).unwrap_or_default();
            (pattern.name, [name, of_pattern(markup, own, pattern).unwrap_or_default()].concat())
        }
        (None, None) => return None,
    };
    if paragraphs.is_empty() {
        return None;
    }
    let text = MarkupContent { kind: markup.0.clone(), value: paragraphs.join("\n\n") };
    Some(Hover { contents: HoverContents::Markup(text), range: Some(own.lines().range(span)) })
}

/// A small file is read at once if it has changed. A large one keeps its facts until the analyser has
/// new ones.
fn facts(document: &Document) -> Option<Arc<HoverFacts>> {
    match document.cache.latest() {
        Some(known) if document.is_large() || known.text == document.text() => Some(known),
        known => document.cache.refresh(document.source(), document.is_scanner()).or(known),
    }
}

/// A scanner's automaton can be slow to build, so a hover in the grammar uses cached facts even if they
/// are old.
fn scanner_facts(group: &FileGroup) -> Option<Arc<HoverFacts>> {
    let scanner: &Document = group.scanner()?;
    if group.own.is_scanner() { facts(scanner) } else { scanner.cache.latest().or_else(|| facts(scanner)) }
}

/// A remark for facts that are older than the text.
fn caveat(markup: &Markup, document: &Document, facts: &HoverFacts) -> Option<String> {
    (facts.text != document.text()).then(|| markup.emphasis("As the file was when it could last be read."))
}

fn of_name(
    markup: &Markup,
    group: &FileGroup,
    names: &NameTable<'_>,
    occurrence: &Occurrence<'_>,
) -> Vec<String> {
    let (kind, details) = match occurrence.space {
        Namespace::Rule => ("rule", of_rule(markup, group, occurrence.name).unwrap_or_default()),
        Namespace::Token => ("token", of_token(markup, group, occurrence.name)),
        Namespace::Definition => ("definition", Vec::new()),
        Namespace::Condition => ("start condition", Vec::new()),
    };
    let mut paragraphs: Vec<String> = vec![format!("{kind} {}", markup.code(occurrence.name))];
    // A rule that has parameters or is `%inline` is not in the model, so it is shown as it is declared.
    let is_shown = |other: &&Occurrence<'_>| {
        let before: &str = other.document.text()[..other.span.start()].trim_end();
        other.space != Namespace::Rule || before.ends_with("%rule") || before.ends_with("%inline")
    };
    let declares = |other: &&Occurrence<'_>| matches!(other.role, Role::Definition | Role::Precedence);
    for declaration in names.same_as(occurrence).filter(declares).filter(is_shown).take(2) {
        let source = declaration.document.source();
        paragraphs
            .push(markup.code(source.line_span(source.line(declaration.span.start)).of(&source.text).trim()));
    }
    [paragraphs, details].concat()
}

fn of_rule(markup: &Markup, group: &FileGroup, name: &str) -> Option<Vec<String>> {
    let document: &Document = group.grammar()?;
    let facts = facts(document)?;
    let (grammar, sets) = (facts.grammar.as_ref()?, facts.sets()?);
    let bare = |name: &str| name.trim_matches(['<', '>']).to_owned();
    let is_instance = |rule: &&Rule| rule.form == Form::Instance && rule.name.split('(').next() == Some(name);
    let instances: Vec<&str> =
        grammar.rules.iter().filter(is_instance).map(|rule| rule.name.as_str()).collect();
    if !instances.is_empty() {
        return Some(vec![format!("Used as: {}", markup.joined(&instances))]);
    }
    let rule: RuleId = (grammar.rules.position(|rule| rule.name == name))
        .or_else(|| grammar.rules.position(|rule| bare(&rule.name) == bare(name)))?;
    let show = |set: &TokenSet, has_empty: bool| {
        let mut names: Vec<&str> =
            set.iter().map(|token| textbook::name(grammar, Symbol::Token(token))).collect();
        sort_by_key(&mut names, |&name| (name == "$", name));
        if has_empty {
            names.push("ε");
        }
        if names.is_empty() { "nothing".to_owned() } else { markup.joined(&names) }
    };
    let mut paragraphs = vec![
        format!("FIRST: {}", show(&sets.first.0[rule], grammar.is_nullable(Symbol::Rule(rule)))),
        format!("FOLLOW: {}", show(&sets.follow[rule], false)),
        example(markup, grammar, rule, scanner_facts(group).as_deref()),
    ];
    paragraphs.extend(caveat(markup, document, &facts));
    Some(paragraphs)
}

fn example(markup: &Markup, grammar: &Grammar, rule: RuleId, scanner: Option<&HoverFacts>) -> String {
    let tokens: Vec<TokenId> = match grammar.rules[rule].shortest {
        None => return "It derives no sentence.".to_owned(),
        Some((0, _)) => return "Shortest example: the empty text".to_owned(),
        Some(_) => grammar.shortest_sentence(&[Symbol::Rule(rule)]),
    };
    let names: Vec<&str> =
        tokens.iter().take(MAX_LISTED + 1).map(|&token| grammar.name(Symbol::Token(token))).collect();
    let spell = |(&token, &name): (&TokenId, &&str)| {
        let sample = || {
            scanner?.returning(name).find(|pattern| pattern.output != Output::FirstCharacter)?.sample.clone()
        };
        let character = || Some(name.strip_prefix('\'')?.strip_suffix('\'')?.to_owned());
        grammar.tokens[token].example.clone().or_else(sample).or_else(character)
    };
    let mut example = format!("Shortest example: {}", markup.joined(&names));
    if scanner.is_some()
        && let Some(texts) = tokens.iter().zip(&names).map(spell).collect::<Option<Vec<String>>>()
    {
        example +=
            &format!(", as in {}", markup.joined(&texts.iter().map(String::as_str).collect::<Vec<&str>>()));
    }
    example
}

fn of_token(markup: &Markup, group: &FileGroup, name: &str) -> Vec<String> {
    let Some(facts) = scanner_facts(group) else { return Vec::new() };
    let prefixed = format!("{}{name}", group.grammar().map_or("", |grammar| &grammar.index().token_prefix));
    let describe = |pattern: &PatternFacts| match &pattern.sample {
        Some(sample) if pattern.output != Output::FirstCharacter => {
            format!("From {}, as in {}", markup.code(&pattern.written), markup.code(sample))
        }
        _ => format!("From {}", markup.code(&pattern.written)),
    };
    let mut patterns: Vec<&PatternFacts> = facts.returning(name).collect();
    if prefixed != name {
        patterns.extend(facts.returning(&prefixed));
    }
    patterns.into_iter().take(5).map(describe).collect()
}

fn of_pattern(markup: &Markup, document: &Document, entry: &OutlineEntry) -> Option<Vec<String>> {
    let (facts, written) = (facts(document)?, entry.name.of(document.text()));
    // The facts may be older than the text, so a pattern is known by how it is written.
    let alike = facts.patterns.iter().filter(|pattern| {
        let list: Option<&str> = pattern.written.strip_suffix(written);
        list.is_some_and(|list| list.is_empty() || (list.starts_with('<') && list.ends_with('>')))
    });
    let pattern: &PatternFacts = alike.min_by_key(|pattern| pattern.end.abs_diff(entry.name.end()))?;
    let tokens: Vec<&str> = pattern.tokens.iter().map(String::as_str).collect();
    let result = match (&pattern.output, tokens.len()) {
        (Output::FirstCharacter, count) if count == 0 || count > MAX_LISTED => {
            "Token: its first character".to_owned()
        }
        (_, 1..) => format!("Token: {}", markup.joined(&tokens)),
        (Output::Token(name), _) => format!("Token: {}", markup.code(name)),
        (Output::Stop, _) => "Ends the input".to_owned(),
        _ => "No token: scanning goes on".to_owned(),
    };
    let doubt = if pattern.is_guessed { " (assumed, as the action is not run)" } else { "" };
    let sample: Option<String> =
        pattern.sample.as_ref().map(|sample| format!("Sample: {}", markup.code(sample)));
    let mut paragraphs = vec![result + doubt, sample.unwrap_or("It can never match.".to_owned())];
    paragraphs.extend(caveat(markup, document, &facts));
    Some(paragraphs)
}

/// Writes the parts of a hover that differ between Markdown and plain text.
struct Markup(MarkupKind);

impl Markup {
    fn joined(&self, words: &[&str]) -> String {
        self.code(&words[..words.len().min(MAX_LISTED)].join(" "))
            + if words.len() > MAX_LISTED { " …" } else { "" }
    }

    /// Markdown's inline code is fenced by more backticks than the text has. Plain text needs quotes only to
    /// show a blank at either end.
    fn code(&self, text: &str) -> String {
        let text = one_line(&text.replace('\n', "\\n").replace('\t', "\\t"), 2000);
        if self.0 == MarkupKind::PlainText {
            return if text.trim() == text { text } else { format!("\"{text}\"") };
        }
        let fence = "`".repeat(text.matches('`').count() + 1);
        let margin = if text.contains('`') { " " } else { "" };
        format!("{fence}{margin}{text}{margin}{fence}")
    }

    fn emphasis(&self, text: &str) -> String {
        if self.0 == MarkupKind::PlainText { text.to_owned() } else { format!("*{text}*") }
    }
}
