//! The names of a scanner and its grammar together. Only the grammar knows which words of code are tokens.

use lsp_types::{
    Position, Range, SemanticToken, SemanticTokenModifier, SemanticTokenType, SemanticTokensLegend,
};
use rustc_hash::FxHashSet;

use super::client::Client;
use super::document::Document;
use super::index::{Colour, Identifier, Index, Mention, Namespace, Role};
use super::workspace::FileGroup;
use crate::source::Span;
use crate::source::sorting::sort_by_key;

/// A name at one place in one file.
pub struct Occurrence<'a> {
    pub document: &'a Document,
    pub name: &'a str,
    pub space: Namespace,
    pub role: Role,
    pub span: Span,
}

pub struct NameTable<'a> {
    own: &'a Document,
    /// Sorted by file, and then by offset.
    pub occurrences: Vec<Occurrence<'a>>,
}

impl<'a> NameTable<'a> {
    pub fn of(group: &'a FileGroup) -> NameTable<'a> {
        let grammar = group.grammar().unwrap_or(&group.own).index();
        let mut tokens: FxHashSet<&str> = grammar.names(Namespace::Token).collect();
        // `error` is no constant in C, but a common name for a function.
        tokens.remove("error");
        if let Some(scanner) = group.scanner() {
            let returned = scanner.index().identifiers.iter().filter(|word| word.is_returned);
            let names = returned.map(|word| grammar.without_prefix(word.span.of(scanner.text())));
            tokens.extend(names.filter(|name| !name.contains(char::is_lowercase)));
        }
        let mut occurrences: Vec<Occurrence<'a>> = Vec::new();
        for document in group.documents() {
            let (index, first) = (document.index(), occurrences.len());
            for &Mention { ref name, space, role, span } in &index.mentions {
                occurrences.push(Occurrence { document, name, space, role, span });
            }
            for identifier in &index.identifiers {
                occurrences.extend(token_in(document, identifier, grammar, &tokens));
            }
            sort_by_key(&mut occurrences[first..], |occurrence| occurrence.span);
        }
        NameTable { own: &group.own, occurrences }
    }

    /// Those in the file that the request is about.
    pub fn own(&self) -> impl Iterator<Item = &Occurrence<'a>> {
        self.occurrences.iter().filter(|occurrence| std::ptr::eq(occurrence.document, self.own))
    }

    /// The name under the cursor, or else the one that ends there, or else the one after the quote or
    /// sign there.
    pub fn at(&self, offset: usize) -> Option<&Occurrence<'a>> {
        let is_on_quote = self.own.text()[offset..].starts_with(['\'', '"', '<', '{', '$', '@']);
        (self.own().find(|name| (name.span.start()..name.span.end()).contains(&offset)))
            .or_else(|| self.own().find(|name| name.span.end() == offset))
            .or_else(|| self.own().find(|name| is_on_quote && name.span.start() == offset + 1))
    }

    /// Every occurrence of the same thing.
    pub fn same_as(&self, occurrence: &Occurrence<'_>) -> impl Iterator<Item = &Occurrence<'a>> {
        self.occurrences
            .iter()
            .filter(|other| other.space == occurrence.space && other.name == occurrence.name)
    }
}

/// The token that an identifier in code names, if it names one.
fn token_in<'a>(
    document: &'a Document,
    word: &Identifier,
    grammar: &Index,
    tokens: &FxHashSet<&str>,
) -> Option<Occurrence<'a>> {
    let written = word.span.of(document.text());
    let name: &str =
        [grammar.without_prefix(written), written].into_iter().find(|name| tokens.contains(name))?;
    let is_bare = name == written && !grammar.token_prefix.is_empty();
    let is_token = if word.is_member { grammar.names_members } else { !is_bare || word.is_returned };
    is_token.then(|| Occurrence {
        document,
        name,
        space: Namespace::Token,
        role: if word.is_returned { Role::Returned } else { Role::Use },
        span: Span::new(word.span.end() - name.len(), word.span.end()),
    })
}

/// Standard types only, so that every theme has a colour for each.
const TYPES: [(Colour, SemanticTokenType); 11] = [
    (Colour::Name(Namespace::Rule), SemanticTokenType::FUNCTION),
    (Colour::Name(Namespace::Token), SemanticTokenType::ENUM_MEMBER),
    (Colour::Name(Namespace::Definition), SemanticTokenType::MACRO),
    (Colour::Name(Namespace::Condition), SemanticTokenType::NAMESPACE),
    (Colour::Directive, SemanticTokenType::KEYWORD),
    (Colour::Comment, SemanticTokenType::COMMENT),
    (Colour::Text, SemanticTokenType::STRING),
    (Colour::Number, SemanticTokenType::NUMBER),
    (Colour::Pattern, SemanticTokenType::REGEXP),
    (Colour::Type, SemanticTokenType::TYPE),
    (Colour::Value, SemanticTokenType::VARIABLE),
];

/// Those of our types and modifiers that the editor has.
pub fn legend(client: &Client) -> SemanticTokensLegend {
    let types = TYPES.into_iter().map(|(_, name)| name);
    let modifiers = [SemanticTokenModifier::DECLARATION].into_iter();
    SemanticTokensLegend {
        token_types: types.filter(|name| client.has_colour("tokenTypes", name.as_str())).collect(),
        token_modifiers: modifiers
            .filter(|name| client.has_colour("tokenModifiers", name.as_str()))
            .collect(),
    }
}

/// Every editor takes tokens that are in order, apart, each on one line, and placed relative to the one before.
pub fn semantic_tokens(client: &Client, group: &FileGroup) -> Vec<SemanticToken> {
    let SemanticTokensLegend { token_types, token_modifiers } = legend(client);
    let numbers = TYPES.map(|(colour, name)| (colour, token_types.iter().position(|known| *known == name)));
    let (document, names) = (&group.own, NameTable::of(group));
    let named = names.own().map(|name| (name.span, Colour::Name(name.space), name.role == Role::Definition));
    let others = document.index().colours.iter().map(|&(span, colour)| (span, colour, false));
    let mut spans: Vec<(Span, Colour, bool)> = named.chain(others).collect();
    sort_by_key(&mut spans, |&(span, ..)| span.start);
    let (mut tokens, mut previous, mut covered) = (Vec::new(), Position::default(), 0);
    for (span, colour, is_declaration) in spans {
        let Some(&(_, Some(token_type))) = numbers.iter().find(|(known, _)| *known == colour) else {
            continue;
        };
        if span.start() < covered {
            continue;
        }
        covered = span.start();
        for line in span.of(document.text()).split_inclusive('\n') {
            let piece = Span::new(covered, covered + line.trim_end_matches('\n').len());
            covered += line.len();
            let Range { start, end } = document.lines().range(piece);
            if start != end {
                tokens.push(SemanticToken {
                    delta_line: start.line - previous.line,
                    delta_start: start.character
                        - if start.line == previous.line { previous.character } else { 0 },
                    length: end.character - start.character,
                    token_type: token_type as u32,
                    token_modifiers_bitset: (is_declaration && !token_modifiers.is_empty()).into(),
                });
                previous = start;
            }
        }
    }
    tokens
}
