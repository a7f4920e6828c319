//! Definitions, references, renaming and the outline.

use lsp_types::{
    DocumentHighlight, DocumentSymbol, Location, Position, Range, SymbolKind, TextEdit, WorkspaceEdit,
};

use super::client::Client;
use super::document::Document;
use super::index::{Namespace, OutlineEntry, Role};
use super::names::{NameTable, Occurrence};
use super::workspace::FileGroup;
use crate::generator::model::grammar::is_identifier;
use crate::generator::read::Dialect;
use crate::source::quoted;

/// The names that flex and bison give a meaning themselves.
const BUILT_IN: [&str; 5] = ["error", "INITIAL", "YYEOF", "YYerror", "YYUNDEF"];

fn location(occurrence: &Occurrence<'_>) -> Location {
    occurrence.document.location(occurrence.span)
}

/// Where a name is defined. From a token's declaration, or for an undeclared token, it is the scanner's
/// rules that return it.
pub fn definition(group: &FileGroup, position: Position) -> Option<Vec<Location>> {
    let names = NameTable::of(group);
    let here: &Occurrence<'_> = names.at(group.own.lines().offset(position))?;
    let roles: [Role; 3] = match here.role {
        Role::Definition => [Role::Returned, Role::Definition, Role::Precedence],
        _ => [Role::Definition, Role::Returned, Role::Precedence],
    };
    for role in roles {
        let found: Vec<Location> =
            names.same_as(here).filter(|other| other.role == role).map(location).collect();
        if !found.is_empty() {
            return Some(found);
        }
    }
    None
}

pub fn references(group: &FileGroup, position: Position, with_definition: bool) -> Option<Vec<Location>> {
    let names = NameTable::of(group);
    let here: &Occurrence<'_> = names.at(group.own.lines().offset(position))?;
    let wanted = names.same_as(here).filter(|other| with_definition || other.role != Role::Definition);
    Some(wanted.map(location).collect())
}

pub fn highlights(group: &FileGroup, position: Position) -> Option<Vec<DocumentHighlight>> {
    let own = references(group, position, true)?.into_iter().filter(|place| place.uri == group.own.uri);
    Some(own.map(|place| DocumentHighlight { range: place.range, kind: None }).collect())
}

fn renamable<'n, 'a>(names: &'n NameTable<'a>, offset: usize) -> Result<&'n Occurrence<'a>, String> {
    let here: &Occurrence<'_> = names.at(offset).ok_or("there is no name here")?;
    let written = here.span.of(here.document.text());
    let is_sign = here.name.starts_with('\'') && here.document.index().dialect != Dialect::Grmtools;
    if is_sign || written.starts_with(['\'', '"']) {
        return Err(format!("{} is a literal, not a name", quoted(written)));
    }
    if BUILT_IN.contains(&here.name) && names.same_as(here).all(|other| other.role != Role::Definition) {
        return Err(format!("{} is built in", quoted(written)));
    }
    Ok(here)
}

pub fn prepare_rename(group: &FileGroup, position: Position) -> Result<Range, String> {
    Ok(location(renamable(&NameTable::of(group), group.own.lines().offset(position))?).range)
}

pub fn rename(
    client: &Client,
    group: &FileGroup,
    position: Position,
    new: &str,
) -> Result<WorkspaceEdit, String> {
    let names = NameTable::of(group);
    let here: &Occurrence<'_> = renamable(&names, group.own.lines().offset(position))?;
    if !is_valid(new, here.space, group.own.index().dialect) || BUILT_IN.contains(&new) {
        return Err(format!("{} cannot be a name here", quoted(new)));
    }
    // In C a start condition is a macro, which would clash with a token.
    let can_clash = |other: Namespace| match (here.space, other) {
        (Namespace::Rule, Namespace::Token) | (Namespace::Token, Namespace::Rule) => true,
        (Namespace::Condition, Namespace::Token) | (Namespace::Token, Namespace::Condition) => true,
        (ours, theirs) => ours == theirs,
    };
    for other in &names.occurrences {
        if can_clash(other.space) && other.name != here.name && other.span.of(other.document.text()) == new {
            return Err(format!("{} is already in use", quoted(new)));
        }
    }
    let mut files: Vec<(&Document, Vec<TextEdit>)> = Vec::new();
    for occurrence in names.same_as(here).filter(|other| other.role != Role::Alias) {
        let edit = TextEdit::new(location(occurrence).range, new.to_owned());
        match files.last_mut() {
            Some((document, edits)) if std::ptr::eq(*document, occurrence.document) => edits.push(edit),
            _ => files.push((occurrence.document, vec![edit])),
        }
    }
    Ok(client.edit(files))
}

fn is_valid(name: &str, space: Namespace, dialect: Dialect) -> bool {
    let without =
        |signs: &[char]| name.get(..1).is_some_and(is_identifier) && is_identifier(&name.replace(signs, "_"));
    match (dialect, space) {
        (Dialect::Textbook, _) => {
            name.starts_with(char::is_alphabetic)
                && name.chars().all(|c| c.is_alphanumeric() || "_-'′".contains(c))
        }
        (Dialect::FlexBison, Namespace::Rule) => without(&['.', '-']),
        (Dialect::FlexBison, Namespace::Definition) => without(&['-']),
        _ => is_identifier(name),
    }
}

pub fn outline(document: &Document) -> Vec<DocumentSymbol> {
    #[allow(deprecated, reason = "the field must be given, though it is not to be used")]
    let describe = |entry: &OutlineEntry| DocumentSymbol {
        name: entry.name.of(document.text()).to_owned(),
        detail: entry.detail.map(|detail| detail.of(document.text()).to_owned()),
        kind: match entry.space {
            Some(Namespace::Rule) => SymbolKind::FUNCTION,
            Some(Namespace::Token) => SymbolKind::ENUM_MEMBER,
            Some(Namespace::Definition) => SymbolKind::CONSTANT,
            Some(Namespace::Condition) => SymbolKind::NAMESPACE,
            None => SymbolKind::STRING,
        },
        range: document.lines().range(entry.whole),
        selection_range: document.lines().range(entry.name),
        tags: None,
        deprecated: None,
        children: None,
    };
    // VS Code refuses the whole outline if one name is blank.
    document.index().entries.iter().map(describe).filter(|symbol| !symbol.name.trim().is_empty()).collect()
}
