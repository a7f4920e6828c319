//! Completion of symbols, directives and options.

use lsp_types::{CompletionItem, CompletionItemKind, CompletionTextEdit, Position, TextEdit};
use rustc_hash::FxHashMap;

use super::client::Client;
use super::document::Document;
use super::index::{Colour, Namespace, Role};
use super::names::{NameTable, Occurrence};
use super::workspace::FileGroup;
use crate::generator::model::grammar::is_identifier;
use crate::generator::read::{Dialect, bison, declares_rust, flex};
use crate::source::Span;
use crate::source::sorting::sort_by;

const IN_BISON_RULES: &str = "%empty %prec %dprec %merge";
const FLEX: &str = "%array %option %pointer %s %top %x";
const GRMTOOLS_GRAMMAR: &str = "%actiontype %avoid_insert %empty %epp %expect %expect-rr %expect-unused %grmtools \
    %left %nonassoc %parse-generics %parse-param %prec %right %start %token";
const GRMTOOLS_SCANNER: &str = "%grmtools %s %x";

/// What to type, and the kind of name that it is, unless it is a keyword.
type Suggestion = (String, Option<Namespace>);

struct Suggestions {
    /// How many bytes before the cursor a suggestion replaces.
    typed: usize,
    list: Vec<Suggestion>,
}

/// All that can stand at a position. The editor picks out those that fit what has been typed.
pub fn complete(client: &Client, group: &FileGroup, position: Position) -> Vec<CompletionItem> {
    let document: &Document = &group.own;
    let offset = document.lines().offset(position);
    let line = &document.text()[document.lines().line_start(offset)..offset];
    let is_inside = |span: Span| span.start() < offset && offset <= span.end();
    if document.index().colours.iter().any(|&(span, colour)| colour == Colour::Comment && is_inside(span)) {
        return Vec::new();
    }
    let is_in_code = document.index().code.iter().any(|&span| is_inside(span));
    let keywords: Option<Suggestions> = if is_in_code { None } else { keywords(document, line) };
    let Suggestions { typed, list } = keywords.unwrap_or_else(|| names(group, line, offset, is_in_code));
    let range = document.lines().range(Span::new(offset - typed, offset));
    let item = |(label, space): Suggestion| CompletionItem {
        text_edit: Some(CompletionTextEdit::Edit(TextEdit::new(range, label.clone()))),
        label,
        kind: client.completion_kind(kinds(space)),
        ..Default::default()
    };
    list.into_iter().map(item).collect()
}

/// A line without the word at its end. Besides letters and digits, a word may have `_` and `signs`.
fn before_word<'a>(line: &'a str, signs: &str) -> &'a str {
    line.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_' || signs.contains(c))
}

/// The directives after a `%`, or the settings after `%option` and `%define`.
fn keywords(document: &Document, line: &str) -> Option<Suggestions> {
    let before = before_word(line, "-.");
    let split = |list: &str| list.split(' ').map(str::to_owned).collect::<Vec<String>>();
    let is_directive = if document.is_scanner() { before == "%" } else { before.ends_with('%') };
    let words: Vec<String> = match (document.index().dialect, document.is_scanner()) {
        (Dialect::FlexBison, true) if is_directive => split(FLEX),
        (Dialect::FlexBison, false) if is_directive && declares_rust(document.text()) => {
            [split(bison::DIRECTIVES), split(IN_BISON_RULES), split(bison::RUST_DIRECTIVES)].concat()
        }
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
    let list: Vec<Suggestion> = words.into_iter().map(|word| (word, None)).collect();
    Some(Suggestions { typed: line.len() - before.len() + usize::from(is_directive), list })
}

/// The names that can stand after `line`.
fn names(group: &FileGroup, line: &str, offset: usize, is_in_code: bool) -> Suggestions {
    let (document, names) = (&group.own, NameTable::of(group));
    let (dialect, mut before) = (document.index().dialect, before_word(line, ""));
    let is_in_list = before.trim_start().starts_with('<') && !before.contains('>');
    let spaces: &[Namespace] = if !document.is_scanner() {
        if is_in_code { &[Namespace::Token] } else { &[Namespace::Rule, Namespace::Token] }
    } else if is_in_code {
        &[Namespace::Token, Namespace::Condition]
    } else if is_in_list || before.ends_with(['<', '+']) {
        &[Namespace::Condition]
    } else if dialect == Dialect::Grmtools {
        &[Namespace::Token]
    } else if before.ends_with('{') {
        &[Namespace::Definition]
    } else {
        &[Namespace::Definition, Namespace::Token, Namespace::Condition]
    };
    // The label has the quote or bracket that has been typed.
    let is_opened = !is_in_code && document.is_grammar() && before.ends_with(['\'', '"', '<']);
    if is_opened && before[..before.len() - 1].ends_with(char::is_whitespace) {
        before = &before[..before.len() - 1];
    }
    let mut labels: FxHashMap<String, Option<Namespace>> = FxHashMap::default();
    for known in &names.occurrences {
        let is_being_typed = std::ptr::eq(known.document, &**document)
            && (known.span.start()..=known.span.end()).contains(&offset);
        if spaces.contains(&known.space) && !is_being_typed && known.role != Role::Alias {
            labels.insert(label(group, known, is_in_code, before), Some(known.space));
        }
    }
    let mut list = Vec::from_iter(labels);
    sort_by(&mut list, |(one, _), (other, _)| one.cmp(other));
    Suggestions { typed: line.len() - before.len(), list }
}

/// A name as this file must write it.
fn label(group: &FileGroup, occurrence: &Occurrence<'_>, is_in_code: bool, before: &str) -> String {
    let name = occurrence.name;
    match (occurrence.space, group.own.index().dialect) {
        (Namespace::Token, Dialect::Grmtools) if group.own.is_scanner() => {
            let bare = name.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')).unwrap_or(name);
            if before.ends_with(['"', '\'']) { bare.to_owned() } else { format!("\"{bare}\"") }
        }
        (Namespace::Token, Dialect::Grmtools) if is_identifier(name) => format!("'{name}'"),
        (Namespace::Token, _) if is_in_code && is_identifier(name) => {
            format!("{}{name}", group.grammar().map_or("", |grammar| &grammar.index().token_prefix))
        }
        _ => name.to_owned(),
    }
}

/// The best kind first, and then one for an editor that lacks it.
fn kinds(space: Option<Namespace>) -> &'static [CompletionItemKind] {
    match space {
        None => &[CompletionItemKind::KEYWORD],
        Some(Namespace::Rule) => &[CompletionItemKind::FUNCTION],
        Some(Namespace::Token) => &[CompletionItemKind::ENUM_MEMBER, CompletionItemKind::VALUE],
        Some(Namespace::Definition) => &[CompletionItemKind::CONSTANT, CompletionItemKind::VARIABLE],
        Some(Namespace::Condition) => &[CompletionItemKind::MODULE],
    }
}
