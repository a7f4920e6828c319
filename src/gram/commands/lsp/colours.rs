//! Semantic tokens: the colour of each name, directive, comment and pattern.

use lsp_types::{
    Position, Range, SemanticToken, SemanticTokenModifier, SemanticTokenType, SemanticTokensLegend,
};

use super::index::{Colour, Namespace, Role};
use super::names::NameTable;
use super::workspace::FileGroup;
use crate::source::Span;
use crate::source::sorting::sort_by_key;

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

pub fn legend() -> SemanticTokensLegend {
    SemanticTokensLegend {
        token_types: TYPES.into_iter().map(|(_, name)| name).collect(),
        token_modifiers: vec![SemanticTokenModifier::DECLARATION],
    }
}

/// The protocol wants tokens in order, apart, each on one line, and placed relative to the one before.
pub fn semantic_tokens(group: &FileGroup) -> Vec<SemanticToken> {
    let (document, names) = (&group.own, NameTable::of(group));
    let named = names.own().map(|name| (name.span, Colour::Name(name.space), name.role == Role::Definition));
    let others = document.index().colours.iter().map(|&(span, colour)| (span, colour, false));
    let mut spans: Vec<(Span, Colour, bool)> = named.chain(others).collect();
    sort_by_key(&mut spans, |&(span, ..)| span.start);
    let (mut tokens, mut previous, mut covered) = (Vec::new(), Position::default(), 0);
    for (span, colour, is_declaration) in spans {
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
                    token_type: TYPES.iter().position(|&(known, _)| known == colour).unwrap_or(0) as u32,
                    token_modifiers_bitset: is_declaration.into(),
                });
                previous = start;
            }
        }
    }
    tokens
}
