//! The index of a bison or grmtools grammar.

use rustc_hash::{FxHashMap, FxHashSet};

use super::code::EmbeddedCode;
use super::lexemes::{Kind, split};
use super::model::{Colour, Index, Namespace, Role, is_in_name, skip};
use crate::generator::model::grammar::{Dialect, is_identifier};
use crate::generator::read::declares_rust;
use crate::source::Span;

struct GrammarIndexer<'t> {
    text: &'t str,
    code: EmbeddedCode<'t>,
    index: Index,
    /// The directive that the next words belong to. Empty in a rule.
    directive: &'t str,
    /// The head of the rule that is being read, until its `;`.
    head: Option<&'t str>,
    /// The symbols of this alternative that `$name` can stand for.
    visible: FxHashSet<&'t str>,
    /// The token for each string.
    aliases: FxHashMap<&'t str, &'t str>,
}

pub fn index(text: &str, dialect: Dialect) -> Index {
    let mut code = EmbeddedCode::new(text, dialect == Dialect::Grmtools || declares_rust(text));
    let (comments, lexemes): (Vec<_>, Vec<_>) =
        split(text, &mut code).into_iter().partition(|it| it.0 == Kind::Comment);
    let colours = comments.into_iter().map(|it| (it.1, Colour::Comment)).collect();
    let index = Index { colours, ..Index::new(dialect) };
    let (visible, aliases) = Default::default();
    let mut indexer = GrammarIndexer { text, code, index, directive: "", head: None, visible, aliases };
    for at in 0..lexemes.len() {
        indexer.step(&lexemes[..at], lexemes[at], &lexemes[at + 1..]);
    }
    for mention in &mut indexer.index.mentions {
        if let Some(token) = indexer.aliases.get(mention.name.as_str()) {
            (mention.name, mention.role) = ((*token).to_owned(), Role::Alias);
        }
    }
    indexer.index
}

impl<'t> GrammarIndexer<'t> {
    fn step(&mut self, before: &[(Kind, Span)], (kind, span): (Kind, Span), after: &[(Kind, Span)]) {
        let (text, written) = (self.text, span.of(self.text));
        let has_label = after.first().is_some_and(|it| it.0 == Kind::Label);
        let is_head = || {
            after.get(usize::from(has_label)).is_some_and(|it| it.0 == Kind::Arrow || it.1.of(text) == ":")
        };
        let previous = before.last().map_or("", |it| it.1.of(text));
        match kind {
            Kind::Name if is_head() => self.begin_rule(span, has_label),
            Kind::Name if self.directive == "%define" => self.setting(written, after),
            Kind::Name if written != "_" => self.name(span, has_label),
            Kind::Quoted => self.quoted(span, previous),
            Kind::Directive | Kind::Separator => self.begin_directive(kind, span),
            Kind::Code => self.action(span),
            Kind::Number => self.index.colours.push((span, Colour::Number)),
            Kind::Type | Kind::Arrow => self.index.colours.push((span, Colour::Type)),
            Kind::Label => self.index.colours.push((span, Colour::Value)),
            Kind::Sign if written == "|" => self.visible.retain(|&name| Some(name) == self.head),
            _ => {}
        }
        if let Some(entry) = self.head.and(self.index.entries.last_mut()) {
            entry.whole = entry.name.to(span);
        }
        if written == ";" {
            (self.directive, self.head) = ("", None);
        }
    }

    fn begin_rule(&mut self, span: Span, has_label: bool) {
        let name = span.of(self.text);
        (self.directive, self.head) = ("", Some(name));
        self.visible = (!has_label).then_some(name).into_iter().collect();
        self.index.define(name, Namespace::Rule, span);
    }

    fn begin_directive(&mut self, kind: Kind, span: Span) {
        let written = span.of(self.text);
        self.index.colours.push((span, Colour::Directive));
        if kind == Kind::Separator {
            self.index.separator.get_or_insert(span.start());
            (self.directive, self.head) = ("", None);
        } else if self.head.is_none()
            || !["%prec", "%empty", "%dprec", "%merge", "%expect", "%expect-rr"].contains(&written)
        {
            (self.directive, self.head) = (written, None);
        }
    }

    /// The role of a symbol here, if one can stand here.
    fn role(&self) -> Option<Role> {
        match self.directive {
            "%token" | "%term" => Some(Role::Definition),
            "%left" | "%right" | "%nonassoc" | "%precedence" | "%binary" => Some(Role::Precedence),
            "" | "%type" | "%nterm" | "%start" | "%destructor" | "%printer" | "%prec" | "%empty" | "%epp"
            | "%avoid_insert" | "%expect-unused" | "%implicit_tokens" => Some(Role::Use),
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
        self.visible.extend((self.head.is_some() && !has_label).then_some(name));
    }

    fn quoted(&mut self, span: Span, previous: &str) {
        let written = span.of(self.text);
        let is_description = self.directive == "%epp" && previous != "%epp";
        let Some(role) = self.role().filter(|_| !is_description && span.len() > 2) else {
            return self.index.colours.push((span, Colour::Text));
        };
        if self.index.dialect == Dialect::Grmtools {
            return self.index.quoted_token(self.text, role, Span::new(span.start() + 1, span.end() - 1));
        }
        let is_alias =
            role == Role::Definition && written.starts_with('"') && !previous.starts_with(['%', '<', '"']);
        if let Some(token) = self.index.mentions.last().filter(|_| is_alias) {
            self.aliases.insert(written, token.span.of(self.text));
        }
        self.index.mention(written, Namespace::Token, role, span);
    }

    /// The two variables that change what tokens are called in C.
    fn setting(&mut self, variable: &str, after: &[(Kind, Span)]) {
        let value = after.first().map_or("", |it| it.1.of(self.text));
        match variable {
            "api.token.prefix" => {
                value.trim_matches(['{', '}', '"', ' ']).clone_into(&mut self.index.token_prefix);
            }
            "api.value.type" => self.index.names_members = value == "union",
            _ => {}
        }
    }

    fn action(&mut self, span: Span) {
        let tokens: Vec<(Span, &str)> = self.code.read(span, &mut self.index);
        for &(sign, _) in tokens.iter().filter(|it| it.1 == "$" || it.1 == "@") {
            self.value(sign, span.end());
        }
        // Rust actions cannot name a token.
        if !self.code.is_rust && self.directive != "%union" && self.directive != "%define" {
            let known = self.index.mentions.len();
            self.code.note_identifiers(&tokens, |_| false, &mut self.index);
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
            Span::new(start + 1, skip(text, start + 1, |it| is_in_name(it) || it == '.'))
        } else {
            Span::new(start, skip(text, start, |it| it.is_ascii_alphanumeric() || it == '_'))
        };
        let is_named = self.index.dialect == Dialect::FlexBison && self.head.is_some();
        if is_named && self.visible.contains(name.of(text)) {
            self.index.mention(name.of(text), Namespace::Rule, Role::Use, name);
        } else {
            let is_word = name.start() == sign.end() || is_identifier(name.of(text));
            self.index.colours.push((if is_word { sign.to(name) } else { sign }, Colour::Value));
        }
    }
}
