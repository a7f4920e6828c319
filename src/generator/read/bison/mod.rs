//! Reads a bison file into the shared model.

mod declarations;
mod meaning;
mod tokens;
mod values;

use rustc_hash::FxHashMap;

use self::tokens::{Kind, Word, tokenise};
use self::values::Types;
use super::Read;
use crate::generator::model::grammar::{
    Dialect, END, Grammar, Precedence, Token, TokenId, character_token_name,
};
use crate::source::escapes::c_character;
use crate::source::{Diagnostic, Diagnostics, Source, Span, quoted};

/// What the file says beyond its grammar.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// `%define api.token.prefix`: what the scanner puts before each token's name.
    pub token_prefix: String,
    /// `%define lr.type`.
    pub table_type: String,
    /// The names that the file gives to the end of the input.
    pub end_names: Vec<String>,
    /// What bison would refuse in the actions. Only `check` says so.
    pub value_mistakes: Vec<Diagnostic>,
}

#[derive(Default)]
struct Alternative {
    name: Span,
    /// Symbols, and actions in the middle.
    items: Vec<Word>,
    action: Option<Span>,
    precedence: Option<Word>,
    span: Option<Span>,
}

struct Reader<'a> {
    text: &'a str,
    words: Vec<Word>,
    at: usize,
    grammar: Grammar,
    settings: Settings,
    /// By name, and by alias in its quotes.
    tokens: FxHashMap<String, TokenId>,
    /// Applied at the end, when every alias is known.
    precedences: Vec<(Word, Precedence)>,
    start: Option<Span>,
    is_glr: bool,
    has_default_precedence: bool,
    types: Types,
    alternatives: Vec<Alternative>,
}

pub fn read(source: &Source, diagnostics: &mut Diagnostics) -> Option<(Grammar, Settings)> {
    let mut reader: Reader<'_> = Reader {
        text: &source.text,
        words: diagnostics.unless_error(tokenise(&source.text))?,
        at: 0,
        grammar: Grammar::new(Dialect::FlexBison),
        settings: Settings::default(),
        tokens: FxHashMap::from_iter([("YYEOF".to_owned(), END)]),
        precedences: Vec::new(),
        start: None,
        is_glr: false,
        has_default_precedence: true,
        types: Types::default(),
        alternatives: Vec::new(),
    };
    let error: TokenId = reader.grammar.tokens.push(Token { name: "error".to_owned(), ..Token::default() });
    reader.tokens.extend(["error", "YYerror"].map(|name| (name.to_owned(), error)));
    reader.grammar.error_token = Some(error);
    diagnostics.unless_error(reader.file())?;
    let errors: Vec<Diagnostic> = reader.build();
    let is_sound: bool = errors.is_empty();
    diagnostics.extend(errors);
    is_sound.then_some((reader.grammar, reader.settings))
}

impl<'a> Reader<'a> {
    fn peek(&self, ahead: usize) -> Word {
        self.words[(self.at + ahead).min(self.words.len() - 1)]
    }

    fn next(&mut self) -> Word {
        let word: Word = self.peek(0);
        self.at += 1;
        word
    }

    fn eat(&mut self, kinds: &[Kind]) -> Option<Word> {
        (kinds.contains(&self.peek(0).kind) && !self.at_rule()).then(|| self.next())
    }

    fn at_rule(&self) -> bool {
        self.peek(0).kind == Kind::Name && self.peek(1).kind == Kind::Colon
    }

    fn spelled(&self, word: Word) -> &'a str {
        word.span.of(self.text)
    }

    fn unexpected<T>(&self, expected: &str) -> Read<T> {
        let word: Word = self.peek(0);
        let found: String =
            if word.kind == Kind::End { "end of the grammar".to_owned() } else { quoted(self.spelled(word)) };
        Err(Diagnostic::error(word.span, format!("unexpected {found}")).label(format!("expected {expected}")))
    }

    fn file(&mut self) -> Read<()> {
        while self.eat(&[Kind::Separator]).is_none() {
            match self.peek(0).kind {
                Kind::Prologue | Kind::Semicolon => self.at += 1,
                Kind::Directive => self.declaration()?,
                _ => return self.unexpected("a declaration, or `%%` before the rules"),
            }
        }
        while self.peek(0).kind != Kind::End || self.alternatives.is_empty() {
            match self.peek(0).kind {
                Kind::Directive => self.declaration()?,
                Kind::Semicolon => self.at += 1,
                _ if self.at_rule() => self.rule()?,
                _ => return self.unexpected("a rule: a name and a `:`"),
            }
        }
        Ok(())
    }

    /// The token for a name, a character or a string, which is declared if it is new.
    fn token(&mut self, word: Word) -> Read<TokenId> {
        let written: &str = self.spelled(word);
        let mut token: Token = Token { name: written.to_owned(), span: word.span, ..Token::default() };
        let inside: &[u8] = &written.as_bytes()[1..];
        if word.kind == Kind::Character {
            let (byte, length): (u8, usize) = c_character(inside);
            if length + 1 != inside.len() {
                return Err(Diagnostic::error(word.span, "a character token has exactly one character")
                    .help("declare a longer one with `%token`, and return it from the scanner"));
            }
            token.name = character_token_name(byte);
            token.spelling = Some(char::from(byte).to_string());
        }
        Ok(*self.tokens.entry(token.name.clone()).or_insert_with(|| self.grammar.tokens.push(token)))
    }

    fn rule(&mut self) -> Read<()> {
        let name: Span = self.next().span;
        loop {
            let opener: Word = self.next();
            let mut alternative: Alternative = Alternative { name, ..Alternative::default() };
            self.alternative(&mut alternative)?;
            alternative.span.get_or_insert(opener.span);
            self.alternatives.push(alternative);
            while self.eat(&[Kind::Semicolon]).is_some() {}
            if self.peek(0).kind != Kind::Bar {
                return Ok(());
            }
        }
    }

    fn alternative(&mut self, alternative: &mut Alternative) -> Read<()> {
        loop {
            let word: Word = self.peek(0);
            match (word.kind, self.spelled(word)) {
                (Kind::Name | Kind::Character | Kind::String | Kind::Code, _) if !self.at_rule() => {
                    alternative
                        .items
                        .extend(alternative.action.take().map(|span| Word { kind: Kind::Code, span }));
                    if word.kind == Kind::Code {
                        alternative.action = Some(word.span);
                    } else {
                        alternative.items.push(word);
                    }
                }
                (Kind::Tag, _) | (Kind::Directive, "%empty") => {}
                (Kind::Directive, "%dprec" | "%merge" | "%expect" | "%expect-rr") => self.at += 1,
                (Kind::Directive, "%prec") => {
                    self.at += 1;
                    if !matches!(self.peek(0).kind, Kind::Name | Kind::Character | Kind::String) {
                        return self.unexpected("a token after `%prec`");
                    }
                    alternative.precedence = Some(self.peek(0));
                }
                (Kind::Colon | Kind::Number | Kind::Prologue, _) => {
                    return self.unexpected("a symbol, an action, `|` or `;`");
                }
                _ => return Ok(()),
            }
            let last: Span = self.next().span;
            if word.kind != Kind::Code || alternative.span.is_none() {
                alternative.span = Some(alternative.span.unwrap_or(word.span).to(last));
            }
        }
    }
}
