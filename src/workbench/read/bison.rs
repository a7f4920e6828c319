//! From a bison file to the shared model. Declarations that are only about C are skipped.

use rustc_hash::FxHashMap;

use super::Read;
use super::bison_tokens::{Kind, Word, tokenise};
use crate::common::did_you_mean;
use crate::generator::grammar::{
    Associativity, Dialect, END, Expectation, Grammar, Precedence, Rule, RuleId, Symbol, Token, TokenId,
    character_token_name,
};
use crate::source::escapes::c_character;
use crate::source::{Diagnostic, Diagnostics, MAX_ERRORS, Source, Span, quoted};

const SKIPPED: &str = "code debug default-prec defines destructor error-verbose file-prefix fixed-output-files header \
    initial-action language lex-param locations name-prefix no-lines nondeterministic-parser nterm output param parse-param \
    printer pure-parser require skeleton token-table type union verbose yacc";

/// What the file says beyond its grammar.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// `%define api.token.prefix`: what the scanner puts before each token's name.
    pub token_prefix: String,
    /// `%define lr.type`.
    pub table_type: String,
    /// The names that the file gives to the end of the input.
    pub end_names: Vec<String>,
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

    fn declaration(&mut self) -> Read<()> {
        let directive: Word = self.next();
        match self.spelled(directive)[1..].replace('_', "-").as_str() {
            "token" | "term" => self.token_list(None)?,
            "left" => self.token_list(Some(Associativity::Left))?,
            "right" => self.token_list(Some(Associativity::Right))?,
            "nonassoc" | "binary" => self.token_list(Some(Associativity::NonAssociative))?,
            "precedence" => self.token_list(Some(Associativity::Undeclared))?,
            "start" => {
                self.start = Some(
                    self.eat(&[Kind::Name]).map_or_else(|| self.unexpected("the name of a rule"), Ok)?.span,
                )
            }
            "expect" => self.grammar.expect_shift_reduce = Some(self.expectation(directive)?),
            "expect-rr" => self.grammar.expect_reduce_reduce = Some(self.expectation(directive)?),
            "glr-parser" => self.is_glr = true,
            "no-default-prec" => self.has_default_precedence = false,
            "define" => {
                let [name, value] = [(); 2].map(|()| {
                    self.eat(&[Kind::Name, Kind::String, Kind::Code, Kind::Number])
                        .map_or("", |word| self.spelled(word))
                });
                match (name, value.trim_matches(['{', '}', '"', ' '])) {
                    ("api.token.prefix", prefix) => self.settings.token_prefix = prefix.to_owned(),
                    ("lr.type", kind) => self.settings.table_type = kind.to_owned(),
                    _ => {}
                }
            }
            name if SKIPPED.split(' ').any(|known| known == name) => {
                while self
                    .eat(&[Kind::Name, Kind::Character, Kind::String, Kind::Number, Kind::Tag, Kind::Code])
                    .is_some()
                {}
            }
            _ => {
                return Err(Diagnostic::error(
                    directive.span,
                    format!("bison has no declaration {}", quoted(self.spelled(directive))),
                ));
            }
        }
        Ok(())
    }

    fn expectation(&mut self, directive: Word) -> Read<Expectation> {
        let count: Option<usize> = self.spelled(self.peek(0)).parse().ok();
        count
            .map_or_else(|| self.unexpected("a number"), Ok)
            .map(|count| Expectation { count, span: directive.span.to(self.next().span) })
    }

    /// The token for a name, a character or a string, which is declared if it is new.
    fn token(&mut self, word: Word) -> Read<TokenId> {
        let written: &str = self.spelled(word);
        let (mut token, inside): (Token, &[u8]) = (
            Token { name: written.to_owned(), span: word.span, ..Token::default() },
            &written.as_bytes()[1..],
        );
        if word.kind == Kind::Character {
            let (byte, length): (u8, usize) = c_character(inside);
            if length + 1 != inside.len() {
                return Err(Diagnostic::error(word.span, "a character token has exactly one character")
                    .help("declare a longer one with `%token`, and return it from the scanner"));
            }
            (token.name, token.spelling) = (character_token_name(byte), Some(char::from(byte).to_string()));
        }
        Ok(*self.tokens.entry(token.name.clone()).or_insert_with(|| self.grammar.tokens.push(token)))
    }

    fn token_list(&mut self, associativity: Option<Associativity>) -> Read<()> {
        let level: u32 = self.at as u32;
        while let Some(word) = self.eat(&[Kind::Name, Kind::Character, Kind::String, Kind::Tag]) {
            if word.kind == Kind::Tag {
                continue;
            }
            if self.eat(&[Kind::Number]).is_some_and(|number| self.spelled(number) == "0") {
                self.settings.end_names.push(self.spelled(word).to_owned());
                self.tokens.insert(self.spelled(word).to_owned(), END);
            }
            let token: Option<TokenId> = (word.kind != Kind::String).then(|| self.token(word)).transpose()?;
            match (associativity, token) {
                (Some(associativity), _) => {
                    self.precedences.push((word, Precedence { level, associativity, span: word.span }))
                }
                (None, Some(token)) if let Some(alias) = self.eat(&[Kind::String]) => {
                    self.grammar.tokens[token].alias = Some(self.spelled(alias).trim_matches('"').to_owned());
                    self.tokens.insert(self.spelled(alias).to_owned(), token);
                }
                _ => {}
            }
        }
        Ok(())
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
                        alternative.action = Some(word.span)
                    } else {
                        alternative.items.push(word)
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

    /// Gives every name its meaning, and returns the errors.
    fn build(&mut self) -> Vec<Diagnostic> {
        let mut errors: Vec<Diagnostic> = Vec::new();
        for (word, precedence) in std::mem::take(&mut self.precedences) {
            if let Some(earlier) = self
                .token(word)
                .ok()
                .and_then(|token| self.grammar.tokens[token].precedence.replace(precedence))
            {
                errors.push(
                    Diagnostic::error(
                        word.span,
                        format!("{} gets a precedence twice", quoted(self.spelled(word))),
                    )
                    .related(earlier.span, "first here"),
                );
            }
        }
        let alternatives: Vec<Alternative> = std::mem::take(&mut self.alternatives);
        // `%prec` declares its token, wherever it stands.
        errors
            .extend(alternatives.iter().filter_map(|alternative| self.token(alternative.precedence?).err()));
        let mut rules: FxHashMap<&str, RuleId> = FxHashMap::default();
        for &Alternative { name: span, .. } in &alternatives {
            let name: &str = span.of(self.text);
            rules.entry(name).or_insert_with(|| {
                errors.extend(self.tokens.contains_key(name).then(|| {
                    Diagnostic::error(span, format!("{} is a token, so it cannot have a rule", quoted(name)))
                }));
                self.grammar.rules.push(Rule { name: name.to_owned(), span, ..Rule::default() })
            });
        }
        alternatives.iter().for_each(|alternative| self.add_production(alternative, &rules, &mut errors));
        let start: Span = self.start.unwrap_or(alternatives[0].name);
        match rules.get(start.of(self.text)) {
            Some(&rule) => self.grammar.finish(rule),
            None => errors.push(Diagnostic::error(
                start,
                format!("the start rule {} is not defined", quoted(start.of(self.text))),
            )),
        }
        // Bison heeds `%expect-rr` only in a GLR parser.
        self.grammar.expect_reduce_reduce.take_if(|_| !self.is_glr);
        errors
    }

    fn add_production(
        &mut self,
        alternative: &Alternative,
        rules: &FxHashMap<&str, RuleId>,
        errors: &mut Vec<Diagnostic>,
    ) {
        let mut symbols: Vec<Symbol> = Vec::new();
        for &word in &alternative.items {
            let name: &str = self.spelled(word);
            match (word.kind, rules.get(name)) {
                (Kind::Code, _) => {
                    let name: String = format!("$@{}", self.grammar.rules.len() - rules.len());
                    let rule: RuleId = self.grammar.rules.push(Rule {
                        name,
                        span: word.span,
                        is_midrule: true,
                        ..Rule::default()
                    });
                    self.grammar.add_production(rule, Vec::new(), word.span).action = Some(word.span);
                    symbols.push(Symbol::Rule(rule));
                }
                (_, Some(&rule)) => symbols.push(Symbol::Rule(rule)),
                (Kind::Name, None) if !self.tokens.contains_key(name) && name != "YYUNDEF" => {
                    errors.extend((errors.len() <= MAX_ERRORS).then(|| self.undefined(word, rules)));
                    // It is reported once.
                    _ = self.token(word);
                }
                _ => match self.token(word) {
                    Ok(token) => symbols.push(Symbol::Token(token)),
                    Err(error) => errors.push(error),
                },
            }
        }
        let chosen: Option<TokenId> = alternative.precedence.and_then(|word| self.token(word).ok());
        let production = self.grammar.add_production(
            rules[alternative.name.of(self.text)],
            symbols,
            alternative.span.unwrap_or(alternative.name),
        );
        production.precedence_token =
            chosen.or(production.precedence_token.filter(|_| self.has_default_precedence));
        production.action = alternative.action;
    }

    fn undefined(&self, word: Word, rules: &FxHashMap<&str, RuleId>) -> Diagnostic {
        let name: &str = self.spelled(word);
        let known = rules.keys().copied().chain(self.tokens.keys().map(String::as_str));
        let help: String = did_you_mean(name, known)
            .unwrap_or_else(|| format!("write a rule for it, or declare it with `%token {name}`"));
        Diagnostic::error(
            word.span,
            format!("{} is undefined: it is neither a token nor a rule", quoted(name)),
        )
        .help(help)
    }
}
