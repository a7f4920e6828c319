//! Completion of symbols, directives and options.

use lsp_types::{CompletionItem, CompletionItemKind, CompletionTextEdit, Position, TextEdit};
use rustc_hash::FxHashMap;

use super::document::Document;
use super::index::{Colour, Namespace, Role};
use super::names::{NameTable, Occurrence};
use super::workspace::FileGroup;
use crate::generator::model::grammar::{Dialect, is_identifier};
use crate::generator::read::{bison, flex};
use crate::source::Span;
use crate::source::sorting::sort_by;

const IN_BISON_RULES: &str = "%empty %prec %dprec %merge";
const FLEX: &str = "%array %option %pointer %s %top %x";
const GRMTOOLS_GRAMMAR: &str = "%actiontype %avoid_insert %empty %epp %expect %expect-rr %expect-unused %grmtools \
    %left %nonassoc %parse-generics %parse-param %prec %right %start %token";
const GRMTOOLS_SCANNER: &str = "%grmtools %s %x";

/// What to type, and what it is.
type Suggestion = (String, CompletionItemKind);

/// All that can stand at a position. The editor picks out those that fit what has been typed.
pub fn complete(group: &FileGroup, position: Position) -> Vec<CompletionItem> {
    let document: &Document = &group.own;
    let offset = document.lines().offset(position);
    let line = &document.text()[document.lines().line_start(offset)..offset];
    let is_inside = |span: Span| span.start() < offset && offset <= span.end();
    if document.index().colours.iter().any(|&(span, colour)| colour == Colour::Comment && is_inside(span)) {
        return Vec::new();
    }
    let is_in_code = document.index().code.iter().any(|&span| is_inside(span));
    let (typed, suggestions): (usize, Vec<Suggestion>) = keywords(document, line)
        .filter(|_| !is_in_code)
        .unwrap_or_else(|| names(group, line, offset, is_in_code));
    let range = document.lines().range(Span::new(offset - typed, offset));
    let item = |(label, kind): Suggestion| CompletionItem {
        text_edit: Some(CompletionTextEdit::Edit(TextEdit::new(range, label.clone()))),
        label,
        kind: Some(kind),
        ..Default::default()
    };
    suggestions.into_iter().map(item).collect()
}

/// A line without the word at its end. Besides letters and digits, a word may have `_` and `signs`.
fn before_word<'a>(line: &'a str, signs: &str) -> &'a str {
    line.trim_end_matches(|it: char| it.is_alphanumeric() || it == '_' || signs.contains(it))
}

/// The directives after a `%`, or the settings after `%option` and `%define`, with the length of what
/// is typed.
fn keywords(document: &Document, line: &str) -> Option<(usize, Vec<Suggestion>)> {
    let before = before_word(line, "-.");
    let split = |list: &str| list.split(' ').map(str::to_owned).collect::<Vec<String>>();
    let is_directive = if document.is_scanner() { before == "%" } else { before.ends_with('%') };
    let words: Vec<String> = match (document.index().dialect, document.is_scanner()) {
        (Dialect::FlexBison, true) if is_directive => split(FLEX),
        (Dialect::FlexBison, false) if is_directive => {
            [split(bison::DIRECTIVES), split(IN_BISON_RULES)].concat()
        }
        (Dialect::Grmtools, true) if is_directive => split(GRMTOOLS_SCANNER),
        (Dialect::Grmtools, false) if is_directive => split(GRMTOOLS_GRAMMAR),
        (Dialect::Textbook, _) if is_directive => split("%empty"),
        (Dialect::FlexBison, true) if before.starts_with("%option") => flex::option_spellings(),
        (Dialect::FlexBison, false) if before.trim() == "%define" => {
            bison::variable_names().map(str::to_owned).collect()
        }
        _ => return None,
    };
    let suggestions = words.into_iter().map(|word| (word, CompletionItemKind::KEYWORD));
    Some((line.len() - before.len() + usize::from(is_directive), suggestions.collect()))
}

/// The names that can stand after `line`, with the length of what is typed.
fn names(group: &FileGroup, line: &str, offset: usize, is_in_code: bool) -> (usize, Vec<Suggestion>) {
    let (document, names) = (&group.own, NameTable::of(group));
    let (dialect, mut before) = (document.index().dialect, before_word(line, ""));
    let is_in_list = before.trim_start().starts_with('<') && !before.contains('>');
    let spaces: &[Namespace] = match (document.is_scanner(), dialect) {
        (false, _) if is_in_code => &[Namespace::Token],
        (false, _) => &[Namespace::Rule, Namespace::Token],
        _ if is_in_code => &[Namespace::Token, Namespace::Condition],
        _ if is_in_list || before.ends_with(['<', '+']) => &[Namespace::Condition],
        (true, Dialect::Grmtools) => &[Namespace::Token],
        _ if before.ends_with('{') => &[Namespace::Definition],
        _ => &[Namespace::Definition, Namespace::Token, Namespace::Condition],
    };
    // The label has the quote or bracket that has been typed.
    let is_opened = !is_in_code && document.is_grammar() && before.ends_with(['\'', '"', '<']);
    if is_opened && before[..before.len() - 1].ends_with(char::is_whitespace) {
        before = &before[..before.len() - 1];
    }
    let is_being_typed = |occurrence: &Occurrence<'_>| {
        std::ptr::eq(occurrence.document, &**document)
            && (occurrence.span.start()..=occurrence.span.end()).contains(&offset)
    };
    let known = names
        .occurrences
        .iter()
        .filter(|it| spaces.contains(&it.space) && !is_being_typed(it) && it.role != Role::Alias);
    let kinds: FxHashMap<String, CompletionItemKind> =
        known.map(|it| (label(group, it, is_in_code, before), kind(it.space))).collect();
    let mut suggestions = Vec::from_iter(kinds);
    sort_by(&mut suggestions, |a, b| a.0.cmp(&b.0));
    (line.len() - before.len(), suggestions)
}

/// A name as this file must write it.
fn label(group: &FileGroup, occurrence: &Occurrence<'_>, is_in_code: bool, before: &str) -> String {
    let name = occurrence.name;
    match (occurrence.space, group.own.index().dialect) {
        (Namespace::Token, Dialect::Grmtools) if group.own.is_scanner() => {
            let bare = name.strip_prefix('\'').and_then(|it| it.strip_suffix('\'')).unwrap_or(name);
            if before.ends_with(['"', '\'']) { bare.to_owned() } else { format!("\"{bare}\"") }
        }
        (Namespace::Token, Dialect::Grmtools) if is_identifier(name) => format!("'{name}'"),
        (Namespace::Token, _) if is_in_code && is_identifier(name) => {
            format!("{}{name}", group.grammar().map_or("", |it| &it.index().token_prefix))
        }
        _ => name.to_owned(),
    }
}

fn kind(space: Namespace) -> CompletionItemKind {
    match space {
        Namespace::Rule => CompletionItemKind::FUNCTION,
        Namespace::Token => CompletionItemKind::ENUM_MEMBER,
        Namespace::Definition => CompletionItemKind::CONSTANT,
        Namespace::Condition => CompletionItemKind::MODULE,
    }
}
