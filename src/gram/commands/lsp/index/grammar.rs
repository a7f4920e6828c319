//! The index of a grammar, which is a bison or grmtools file, or in a textbook's notation.

use rustc_hash::{FxHashMap, FxHashSet};

use super::code::{CodeToken, colour_code, note_identifiers};
use super::{Colour, Index, Namespace, Role};
use crate::generator::model::grammar::is_identifier;
use crate::generator::read::bison::IN_RULES;
use crate::generator::read::bison::lexer::{Kind, Lexeme, Lexer};
use crate::generator::read::ends::{Purpose, is_in_name, skip};
use crate::generator::read::{Dialect, declares_rust, textbook};
use crate::source::Span;

struct GrammarIndexer<'t> {
    text: &'t str,
    has_rust: bool,
    index: Index,
    /// The directive that the next lexemes belong to. Empty in a rule.
    directive: &'t str,
    /// The head of the rule that is being read, until its `;`.
    head: Option<&'t str>,
    /// The symbols of this alternative that `$name` can stand for.
    visible: FxHashSet<&'t str>,
    /// The parameters of that rule, which are no symbols of the grammar.
    parameters: Vec<&'t str>,
    /// How many brackets are open in it.
    nesting: usize,
    /// The token for each string.
    aliases: FxHashMap<&'t str, &'t str>,
}

pub fn of_yacc(text: &str, dialect: Dialect) -> Index {
    let has_rust = dialect == Dialect::Grmtools || declares_rust(text);
    let mut index = Index::new(dialect);
    let mut lexemes: Vec<Lexeme> = Vec::new();
    for lexeme in Lexer::new(text, has_rust, Purpose::Editing) {
        match lexeme.kind {
            Kind::Comment => index.paint(lexeme.span, Colour::Comment),
            Kind::Code | Kind::Predicate | Kind::Prologue => lexemes.push(lexeme),
            _ => lexemes
                .push(Lexeme { kind: if lexeme.is_closed { lexeme.kind } else { Kind::Stray }, ..lexeme }),
        }
    }
    let (visible, parameters, aliases) = Default::default();
    let mut indexer = GrammarIndexer {
        text,
        has_rust,
        index,
        directive: "",
        head: None,
        visible,
        parameters,
        nesting: 0,
        aliases,
    };
    let mut previous = "";
    for (at, &lexeme) in lexemes.iter().enumerate() {
        indexer.step(previous, lexeme, &lexemes[at + 1..]);
        previous = lexeme.span.of(text);
    }
    for mention in &mut indexer.index.mentions {
        if let Some(token) = indexer.aliases.get(mention.name.as_str()) {
            (mention.name, mention.role) = ((*token).to_owned(), Role::Alias);
        }
    }
    indexer.index
}

impl<'t> GrammarIndexer<'t> {
    fn step(&mut self, previous: &str, Lexeme { kind, span, .. }: Lexeme, after: &[Lexeme]) {
        let written = span.of(self.text);
        let has_label = after.first().is_some_and(|next| next.kind == Kind::Bracketed);
        let sign: Option<Kind> = after.get(usize::from(has_label)).map(|next| next.kind);
        match kind {
            Kind::Name if matches!(previous, "%rule" | "%inline") => {
                self.begin_rule(span, has_label);
                self.directive = "%rule";
            }
            Kind::Name if self.directive == "%rule" => {
                self.parameters.push(written);
                self.index.paint(span, Colour::Type);
            }
            Kind::Colon if self.directive == "%rule" => self.directive = "",
            Kind::Name if matches!(sign, Some(Kind::Colon | Kind::Arrow)) => self.begin_rule(span, has_label),
            Kind::Name if previous == "%name" => self.index.paint(span, Colour::Value),
            Kind::Name if self.head.is_some() && self.parameters.contains(&written) => {
                self.index.paint(span, Colour::Type);
            }
            Kind::Name if self.directive == "%define" => self.setting(written, after),
            Kind::Name if written != "_" => self.name(span, has_label),
            Kind::Character | Kind::String | Kind::Translatable => self.quoted(span, previous),
            Kind::Directive => {
                self.index.paint(span, Colour::Directive);
                if self.head.is_none() || !IN_RULES.contains(&written) {
                    (self.directive, self.head) = (written, None);
                }
            }
            Kind::Separator => {
                self.index.note_separator(span);
                (self.directive, self.head) = ("", None);
            }
            Kind::Code | Kind::Predicate | Kind::Prologue | Kind::Epilogue => self.code(span),
            Kind::Number => self.index.paint(span, Colour::Number),
            Kind::Tag | Kind::DefaultTag | Kind::Arrow => self.index.paint(span, Colour::Type),
            Kind::Bracketed => self.index.paint(span, Colour::Value),
            Kind::Open => self.nesting += 1,
            Kind::Close => self.nesting = self.nesting.saturating_sub(1),
            Kind::Bar if self.nesting == 0 => self.visible.retain(|&name| Some(name) == self.head),
            _ => {}
        }
        if let Some(entry) = self.head.and(self.index.entries.last_mut()) {
            entry.whole = entry.name.to(span);
        }
        if kind == Kind::Semicolon {
            (self.directive, self.head) = ("", None);
        }
    }

    fn begin_rule(&mut self, head: Span, has_label: bool) {
        let name: &str = head.of(self.text);
        (self.directive, self.head, self.nesting) = ("", Some(name), 0);
        self.parameters.clear();
        self.visible = if has_label { FxHashSet::default() } else { FxHashSet::from_iter([name]) };
        self.index.define(name, Namespace::Rule, head);
    }

    /// The role of a symbol here, if one can stand here.
    fn role(&self) -> Option<Role> {
        match self.directive {
            "%token" | "%term" => Some(Role::Definition),
            "%left" | "%right" | "%nonassoc" | "%precedence" | "%binary" => Some(Role::Precedence),
            "" | "%type" | "%nterm" | "%start" | "%destructor" | "%printer" | "%prec" | "%empty" | "%epp"
            | "%avoid_insert" | "%missing" | "%expect-unused" | "%implicit_tokens" => Some(Role::Use),
            _ => None,
        }
    }

    fn name(&mut self, span: Span, has_label: bool) {
        let name = span.of(self.text);
        match self.role() {
            Some(Role::Definition) => self.index.define(name, Namespace::Token, span),
            Some(role) => self.index.mention(name, Namespace::Rule, role, span),
            None => {}
        }
        if self.head.is_some() && !has_label && self.nesting == 0 {
            self.visible.insert(name);
        }
    }

    fn quoted(&mut self, span: Span, previous: &str) {
        let written = span.of(self.text);
        let is_description = self.directive == "%nterm" || (self.directive == "%epp" && previous != "%epp");
        let role: Option<Role> = if is_description || span.len() <= 2 { None } else { self.role() };
        let Some(role) = role else { return self.index.paint(span, Colour::Text) };
        if self.index.dialect == Dialect::Grmtools {
            return self.index.quoted_token(self.text, role, Span::new(span.start() + 1, span.end() - 1));
        }
        let is_alias =
            role == Role::Definition && written.starts_with('"') && !previous.starts_with(['%', '<', '"']);
        if is_alias && let Some(token) = self.index.mentions.last() {
            self.aliases.insert(written, token.span.of(self.text));
        }
        self.index.mention(written, Namespace::Token, role, span);
    }

    /// The two variables that change what tokens are called in C.
    fn setting(&mut self, variable: &str, after: &[Lexeme]) {
        let value = after.first().map_or("", |next| next.span.of(self.text));
        match variable {
            "api.token.prefix" => {
                value.trim_matches(['{', '}', '"', ' ']).clone_into(&mut self.index.token_prefix);
            }
            "api.value.type" => self.index.names_members = value == "union",
            _ => {}
        }
    }

    fn code(&mut self, span: Span) {
        self.index.code.push(span);
        let tokens: Vec<CodeToken<'_>> = colour_code(self.text, span, self.has_rust, &mut self.index);
        for sign in tokens.iter().filter(|token| matches!(token.text, "$" | "@")) {
            self.value(sign.span, span.end());
        }
        // Rust actions cannot name a token.
        if !self.has_rust && self.directive != "%union" && self.directive != "%define" {
            let known = self.index.mentions.len();
            note_identifiers(&tokens, false, &FxHashSet::default(), &mut self.index);
            // A character that the grammar's own code returns is not a token.
            self.index.mentions.truncate(known);
        }
    }

    /// `$1`, `$$`, or `$name`, which follows its symbol when that is renamed.
    fn value(&mut self, sign: Span, limit: usize) {
        let text = &self.text[..limit];
        let (mut start, rest) = (sign.end(), &text[sign.end()..]);
        if rest.starts_with('<') {
            start = text.ceil_char_boundary(skip(text, start + 1, is_in_name) + 1);
        }
        let name = if text[start..].starts_with('[') {
            Span::new(start + 1, skip(text, start + 1, |c| is_in_name(c) || c == '.'))
        } else {
            Span::new(start, skip(text, start, |c| c.is_ascii_alphanumeric() || c == '_'))
        };
        let is_named = self.index.dialect == Dialect::FlexBison && self.head.is_some();
        if is_named && self.visible.contains(name.of(text)) {
            self.index.mention(name.of(text), Namespace::Rule, Role::Use, name);
        } else {
            let is_word = name.start() == sign.end() || is_identifier(name.of(text));
            self.index.paint(if is_word { sign.to(name) } else { sign }, Colour::Value);
        }
    }
}

/// Rules such as `E -> E + T | T`.
pub fn of_textbook(text: &str) -> Index {
    let mut index = Index::new(Dialect::Textbook);
    let mut at = 0;
    for line in text.split_inclusive('\n') {
        let lexemes: Vec<textbook::Lexeme<'_>> = textbook::lexemes(line, at);
        let (rest, end) = (lexemes.last().map_or(at, |last| last.span.end()), at + line.trim_end().len());
        if rest < end {
            index.paint(Span::new(skip(text, rest, char::is_whitespace), end), Colour::Comment);
        }
        note_textbook_line(textbook::without_number(&lexemes), &mut index);
        at += line.len();
    }
    index
}

fn note_textbook_line(lexemes: &[textbook::Lexeme<'_>], index: &mut Index) {
    use textbook::Kind::{Arrow, Bar, Name, Quoted, Sign};
    for (position, &textbook::Lexeme { kind, text, span }) in lexemes.iter().enumerate() {
        let is_head = position == 0 && lexemes.get(1).is_some_and(|next| next.kind == Arrow);
        let is_bracketed = text.starts_with('<') && text.ends_with('>');
        let name = if is_bracketed { Span::new(span.start() + 1, span.end() - 1) } else { span };
        match kind {
            Name if is_head => index.define(text, Namespace::Rule, name),
            Name | Quoted if textbook::EMPTY.contains(&text) => index.paint(span, Colour::Directive),
            Arrow | Bar => index.paint(span, Colour::Directive),
            Name => index.mention(text, Namespace::Rule, Role::Use, name),
            Quoted => index.mention(text, Namespace::Token, Role::Use, span),
            // A scanner returns `+` as `'+'`.
            Sign => index.mention(&format!("'{text}'"), Namespace::Token, Role::Use, span),
        }
    }
    if let (Some(entry), Some(last)) = (index.entries.last_mut(), lexemes.last()) {
        entry.whole = entry.name.to(last.span);
    }
}
