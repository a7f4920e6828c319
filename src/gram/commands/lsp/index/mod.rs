//! Where each name of a file is defined and used.
//!
//! The generator's readers refuse a file with errors, and keep no place for most uses of a name. So the
//! index is made from their lexers, which accept any text, and navigation works in a half typed file.

mod code;
mod grammar;
mod scanner;

use std::path::Path;

use rustc_hash::FxHashSet;

use crate::generator::model::grammar::is_identifier;
use crate::generator::read::{Dialect, grammar_dialect, is_textbook, scanner_dialect};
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

pub fn of_scanner(text: &str) -> Index {
    if scanner_dialect(text) == Dialect::Grmtools {
        scanner::of_grmtools(text)
    } else {
        scanner::of_flex(text)
    }
}

pub fn of_grammar(path: &Path, text: &str) -> Index {
    let mut index = if is_textbook(path, text) {
        grammar::of_textbook(text)
    } else {
        grammar::of_yacc(text, grammar_dialect(text))
    };
    // Bare names were first taken for rules. Those that head none are tokens.
    let mut rules: FxHashSet<String> = FxHashSet::default();
    for mention in &index.mentions {
        if mention.space == Namespace::Rule && mention.role == Role::Definition {
            rules.insert(mention.name.clone());
        }
    }
    for mention in &mut index.mentions {
        if !rules.contains(&mention.name) {
            mention.space = Namespace::Token;
        }
    }
    index
}

impl Index {
    pub fn new(dialect: Dialect) -> Index {
        Index {
            dialect,
            mentions: Vec::new(),
            identifiers: Vec::new(),
            entries: Vec::new(),
            colours: Vec::new(),
            code: Vec::new(),
            separator: None,
            token_prefix: String::new(),
            names_members: false,
        }
    }

    fn paint(&mut self, span: Span, colour: Colour) {
        self.colours.push((span, colour));
    }

    fn note_separator(&mut self, span: Span) {
        self.separator.get_or_insert(span.start());
        self.paint(span, Colour::Directive);
    }

    fn mention(&mut self, name: &str, space: Namespace, role: Role, span: Span) {
        self.mentions.push(Mention { name: name.to_owned(), space, role, span });
    }

    /// A definition, with its line in the outline.
    fn define(&mut self, name: &str, space: Namespace, span: Span) {
        self.mention(name, space, Role::Definition, span);
        self.entries.push(OutlineEntry { space: Some(space), name: span, whole: span, detail: None });
    }

    /// A token of a grmtools file, by the text between its quotes.
    fn quoted_token(&mut self, text: &str, role: Role, span: Span) {
        let inside = span.of(text);
        let name = if is_identifier(inside) { inside.to_owned() } else { format!("'{inside}'") };
        self.mentions.push(Mention { name, space: Namespace::Token, role, span });
    }

    /// The name of each mention in a namespace, with repeats.
    pub fn names(&self, space: Namespace) -> impl Iterator<Item = &str> {
        self.mentions
            .iter()
            .filter(move |mention| mention.space == space)
            .map(|mention| mention.name.as_str())
    }

    /// A word of C without what bison puts before the name of a token.
    pub fn without_prefix<'w>(&self, word: &'w str) -> &'w str {
        let prefixes = ["make_", "YYSYMBOL_", &self.token_prefix];
        prefixes.iter().find_map(|prefix| word.strip_prefix(prefix)).unwrap_or(word)
    }

    /// The last directive that begins at or before an offset.
    pub fn directive_before(&self, offset: usize) -> Option<Span> {
        let is_before =
            |&&(span, colour): &&(Span, Colour)| colour == Colour::Directive && span.start() <= offset;
        self.colours.iter().filter(is_before).map(|&(span, _)| span).max()
    }
}
