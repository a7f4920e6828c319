//! What the index holds.

use rustc_hash::FxHashSet;

use crate::generator::model::grammar::{Dialect, is_identifier};
use crate::source::Span;

/// The kinds of thing that have names. Things of different kinds may share a name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Namespace {
    Rule,
    Token,
    /// Of a flex file, as in `DIGIT [0-9]`.
    Definition,
    Condition,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// A rule's head, a `%token`, a flex definition or a `%x`.
    Definition,
    /// In `%left` or the like, which also declares a token.
    Precedence,
    /// Where a scanner gives the token.
    Returned,
    /// A token's string, which keeps its text when the token is renamed.
    Alias,
    Use,
}

pub struct Mention {
    /// The name in the generator's model, which may differ from the text at `span`.
    pub name: String,
    pub space: Namespace,
    pub role: Role,
    /// What a new name would replace.
    pub span: Span,
}

/// An identifier in code, which may turn out to be a token.
pub struct Identifier {
    pub span: Span,
    pub is_returned: bool,
    /// Whether it follows `yylval.`.
    pub is_member: bool,
}

/// A line of the outline.
pub struct OutlineEntry {
    /// `None` for a scanner's rule, whose name is its pattern.
    pub space: Option<Namespace>,
    pub name: Span,
    pub whole: Span,
    pub detail: Option<Span>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Colour {
    Name(Namespace),
    Directive,
    Comment,
    Text,
    Number,
    Pattern,
    Type,
    /// `$1` or `@$`.
    Value,
}

pub struct Index {
    pub dialect: Dialect,
    pub mentions: Vec<Mention>,
    pub identifiers: Vec<Identifier>,
    pub entries: Vec<OutlineEntry>,
    /// The colours of everything but the names, in no particular order.
    pub colours: Vec<(Span, Colour)>,
    /// The actions and other code.
    pub code: Vec<Span>,
    /// The offset of the first `%%`.
    pub separator: Option<usize>,
    /// Bison's `api.token.prefix`.
    pub token_prefix: String,
    /// Whether `yylval` has a member named after each token, by `%define api.value.type union`.
    pub names_members: bool,
}

impl Index {
    pub fn new(dialect: Dialect) -> Index {
        let (mentions, identifiers, entries, colours, code, token_prefix) = Default::default();
        Index {
            dialect,
            mentions,
            identifiers,
            entries,
            colours,
            code,
            separator: None,
            token_prefix,
            names_members: false,
        }
    }

    pub(super) fn mention(&mut self, name: &str, space: Namespace, role: Role, span: Span) {
        self.mentions.push(Mention { name: name.to_owned(), space, role, span });
    }

    /// A definition, with its line in the outline.
    pub(super) fn define(&mut self, name: &str, space: Namespace, span: Span) {
        self.mention(name, space, Role::Definition, span);
        self.entries.push(OutlineEntry { space: Some(space), name: span, whole: span, detail: None });
    }

    /// A token of a grmtools file, by the text between its quotes.
    pub(super) fn quoted_token(&mut self, text: &str, role: Role, span: Span) {
        let inside = span.of(text);
        let name = if is_identifier(inside) { inside.to_owned() } else { format!("'{inside}'") };
        self.mentions.push(Mention { name, space: Namespace::Token, role, span });
    }

    /// The start conditions in a part of a scanner, as in `<A,B>` or after `%x`.
    pub(super) fn conditions(&mut self, text: &str, list: Span, role: Role) {
        let mut at = list.start();
        for piece in list.of(text).split_inclusive(|it: char| !is_in_name(it)) {
            let name = piece.trim_end_matches(|it: char| !is_in_name(it));
            let span = Span::new(at, at + name.len());
            match role {
                _ if name.is_empty() || name == "-" => {}
                Role::Definition => self.define(name, Namespace::Condition, span),
                _ => self.mention(name, Namespace::Condition, role, span),
            }
            at += piece.len();
        }
    }

    /// A grammar's bare names are first taken for rules. Those that head none are tokens.
    pub(super) fn tell_tokens_from_rules(&mut self) {
        let heads =
            self.mentions.iter().filter(|it| it.space == Namespace::Rule && it.role == Role::Definition);
        let rules: FxHashSet<String> = heads.map(|it| it.name.clone()).collect();
        for mention in self.mentions.iter_mut().filter(|it| !rules.contains(&it.name)) {
            mention.space = Namespace::Token;
        }
    }

    /// The name of each mention in a namespace, with repeats.
    pub fn names(&self, space: Namespace) -> impl Iterator<Item = &str> {
        self.mentions.iter().filter(move |it| it.space == space).map(|it| it.name.as_str())
    }

    /// A word of C without what bison puts before the name of a token.
    pub fn without_prefix<'w>(&self, word: &'w str) -> &'w str {
        let prefixes = ["make_", "YYSYMBOL_", &self.token_prefix];
        prefixes.iter().find_map(|prefix| word.strip_prefix(prefix)).unwrap_or(word)
    }

    /// The last directive that begins at or before an offset.
    pub fn directive_before(&self, offset: usize) -> Option<Span> {
        let directives = self.colours.iter().filter(|it| it.1 == Colour::Directive).map(|it| it.0);
        directives.filter(|span| span.start() <= offset).max()
    }
}

pub(super) fn is_in_name(character: char) -> bool {
    character.is_ascii_alphanumeric() || "_-".contains(character)
}

/// The offset of the end of the line that has `at`.
pub(super) fn line_end(text: &str, at: usize) -> usize {
    text[at..].find('\n').map_or(text.len(), |length| at + length)
}

/// The offset after the characters from `at` on that pass a test.
pub(super) fn skip(text: &str, at: usize, test: impl Fn(char) -> bool) -> usize {
    text.len() - text[at..].trim_start_matches(test).len()
}
