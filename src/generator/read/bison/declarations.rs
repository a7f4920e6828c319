//! The declarations of a bison file.
//!
//! Those about symbols and code, such as `%token`, may also stand among the rules. The others, called
//! directives here, say what kind of parser to write, and stand only before the first `%%`.

use super::Reader;
use super::lexer::{Kind, Lexeme, SYMBOLS};
use super::symbols::{Class, DESTRUCTOR, EntryId, HANDLERS, PRINTER};
use crate::generator::model::bison::{Block, Parameter, Target};
use crate::generator::model::finding::Category;
use crate::generator::model::grammar::{Associativity, Expectation, Precedence, is_identifier};
use crate::generator::model::settings::Settings;
use crate::generator::read::Read;
use crate::source::{Diagnostic, Span, quoted};

/// The version of bison that gramkit is compatible with.
const VERSION: [u32; 3] = [3, 8, 2];

/// The declarations of bison, with a blank between each two.
pub const DIRECTIVES: &str = "%code %debug %default-prec %define %defines %destructor %error-verbose %expect %expect-rr \
    %file-prefix %glr-parser %header %initial-action %language %left %lex-param %locations %name-prefix \
    %no-default-prec %no-lines %nonassoc %nterm %output %param %parse-param %precedence %printer %pure-parser \
    %require %right %skeleton %start %token %token-table %type %union %verbose %yacc";

/// What a file with Rust actions has besides.
pub const RUST_DIRECTIVES: &str = "%inline %missing %name %rule";

/// Those that may still be written with `_` for `-`.
const OLD_SPELLINGS: &str =
    "%error-verbose %expect-rr %fixed-output-files %name-prefix %no-lines %pure-parser %token-table";

/// The directives that only turn on the setting of their name.
const SWITCHES: [&str; 6] =
    ["%glr-parser", "%no-lines", "%nondeterministic-parser", "%token-table", "%verbose", "%yacc"];

/// The numbers of a version like `3.2` or `3.8.2`.
pub fn version(text: &str) -> Option<[u32; 3]> {
    let mut parts = text.splitn(3, '.');
    let (major, minor): (u32, u32) = (parts.next()?.parse().ok()?, parts.next()?.parse().ok()?);
    let micro = parts.next().unwrap_or("0");
    Some([major, minor, micro.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()?])
}

/// Whether `%require` asks for more than `VERSION`.
pub fn needs_later_bison(settings: &Settings) -> bool {
    settings.get("%require").and_then(version).is_some_and(|wanted| wanted > VERSION)
}

/// The declarations that `-Wyacc` lets pass: those of POSIX yacc, and five more.
const FINE_FOR_YACC: &str =
    "%token %type %left %right %nonassoc %start %union %debug %locations %param %lex-param %parse-param";

/// Whether `symbol_declaration` found one.
#[derive(PartialEq, Eq)]
pub(super) enum Declaration {
    AboutSymbols,
    /// A directive, which has not been read.
    Other,
}

/// What a list of symbols declares them to be.
#[derive(Clone, Copy, PartialEq, Eq)]
enum List {
    Tokens,
    Rules,
    Types,
    Level(Associativity),
}

impl Reader<'_> {
    /// Everything up to the first `%%`.
    pub(super) fn declarations(&mut self) -> Read<()> {
        while self.eat(&[Kind::Separator]).is_none() {
            match self.peek(0).kind {
                Kind::Semicolon => self.at += 1,
                Kind::Equals => self.refuse_stray("a declaration"),
                Kind::Prologue => {
                    let code: Span = self.next().inside();
                    self.file.prologues[usize::from(!self.file.unions.is_empty())].push(code);
                }
                Kind::Directive => {
                    let first = self.peek(0).span;
                    if self.symbol_declaration()? == Declaration::Other {
                        self.directive()?;
                    }
                    self.file.declarations.push(first.to(self.previous()));
                }
                _ => return Err(self.unexpected("a declaration, or `%%` before the rules")),
            }
        }
        Ok(())
    }

    /// Reads a declaration about symbols or code, if one comes next.
    pub(super) fn symbol_declaration(&mut self) -> Read<Declaration> {
        let directive: Lexeme = self.next();
        let name = self.spelled(directive).replace('_', "-");
        match name.as_str() {
            "%token" | "%term" => self.symbol_list(List::Tokens)?,
            "%nterm" => self.symbol_list(List::Rules)?,
            "%type" => self.symbol_list(List::Types)?,
            "%left" => self.symbol_list(List::Level(Associativity::Left))?,
            "%right" => self.symbol_list(List::Level(Associativity::Right))?,
            "%nonassoc" | "%binary" => self.symbol_list(List::Level(Associativity::NonAssociative))?,
            "%precedence" => self.symbol_list(List::Level(Associativity::Undeclared))?,
            "%start" => self.start_symbols()?,
            "%rule" if self.has_rust => self.rule_declaration()?,
            "%missing" if self.has_rust => self.missing_values()?,
            "%destructor" => self.handler(DESTRUCTOR)?,
            "%printer" => self.handler(PRINTER)?,
            "%default-prec" => self.file.settings.set("%default-prec", true, directive.span),
            "%no-default-prec" => self.file.settings.set("%default-prec", false, directive.span),
            "%code" | "%union" => {
                let qualifier: Option<Lexeme> = self.eat(&[Kind::Name]);
                let code: Span = self.expect(&[Kind::Code], "code in braces")?.inside();
                if name == "%code" {
                    self.file.code.push((qualifier.map_or(Span::default(), |place| place.span), code));
                } else {
                    self.file.unions.push(code);
                    if let Some(tag) = qualifier {
                        self.define("api.value.union.name", self.spelled(tag), tag.span);
                    }
                }
            }
            _ => {
                self.at -= 1;
                return Ok(Declaration::Other);
            }
        }
        self.check_for_yacc(directive.span, &name);
        Ok(Declaration::AboutSymbols)
    }

    fn check_for_yacc(&mut self, span: Span, directive: &str) {
        if FINE_FOR_YACC.split(' ').all(|fine| fine != directive) {
            self.beyond_yacc(span, directive);
        }
    }

    /// `(<type>? symbol+)+`. A type holds for all the symbols after it.
    fn symbol_list(&mut self, list: List) -> Read<()> {
        // A later declaration binds tighter, so its position serves as its level.
        let level = self.at as u32;
        let kinds: &[Kind] =
            if matches!(list, List::Tokens | List::Rules) { &SYMBOLS[..2] } else { &SYMBOLS };
        let mut tag: Option<Span> = None;
        let mut needs_symbol = true;
        loop {
            if let Some(symbol) = self.eat(kinds) {
                self.declare(symbol, list, level, tag)?;
                needs_symbol = false;
            } else if self.peek(0).kind == Kind::Tag {
                if needs_symbol && tag.is_some() {
                    self.refuse(self.unexpected("a symbol"));
                }
                (tag, needs_symbol) = (Some(self.next().inside()), true);
            } else {
                break;
            }
        }
        if needs_symbol {
            self.refuse(self.unexpected("a symbol"));
        }
        Ok(())
    }

    /// One symbol of a list, and the number and the alias that a token may have: `LE 300 "<="`.
    fn declare(&mut self, symbol: Lexeme, list: List, level: u32, tag: Option<Span>) -> Read<()> {
        let (id, span) = (self.entry(symbol)?, symbol.span);
        match list {
            List::Tokens => self.set_class(id, Class::Token, span, true),
            List::Rules => self.set_class(id, Class::Rule, span, true),
            List::Types => self.typed.push((id, span)),
            List::Level(associativity) => {
                self.set_class(id, Class::Token, span, false);
                self.set_precedence(id, Precedence { level, associativity, span });
            }
        }
        if let Some(tag) = tag {
            self.set_tag(id, tag, span);
        }
        if list == List::Rules
            && self.has_rust
            && let Some(description) = self.eat(&[Kind::String])
        {
            self.symbols.get_mut(id).alias = Some(description);
        }
        if matches!(list, List::Types | List::Rules) || symbol.kind == Kind::String {
            return Ok(());
        }
        if self.peek(0).kind == Kind::Equals {
            self.refuse_stray("a token's number, with no sign before it");
        }
        if self.peek(0).kind == Kind::Number {
            let (number, place): (u32, Span) = self.number()?;
            self.set_number(id, number, place);
        }
        if list == List::Tokens
            && let Some(alias) = self.eat(&[Kind::String, Kind::Translatable])
        {
            self.set_alias(id, alias)?;
        }
        Ok(())
    }

    /// `%start symbol+`
    fn start_symbols(&mut self) -> Read<()> {
        let mut symbol: Option<Lexeme> = Some(self.expect(&SYMBOLS, "the name of a rule")?);
        while let Some(lexeme) = symbol {
            let id: EntryId = self.entry(lexeme)?;
            if self.starts.iter().any(|&(known, _)| known == id) {
                self.warn(Category::Other, lexeme.span, "this is a start symbol already");
            } else {
                self.starts.push((id, lexeme.span));
            }
            symbol = self.eat(&SYMBOLS);
        }
        Ok(())
    }

    /// What follows `%missing`: `{ … } symbol+`
    fn missing_values(&mut self) -> Read<()> {
        let code: Span = self.expect(&[Kind::Code], "a value in braces")?.span;
        let mut symbol: Option<Lexeme> = Some(self.expect(&SYMBOLS, "the tokens that get this value")?);
        while let Some(lexeme) = symbol {
            let id: EntryId = self.entry(lexeme)?;
            if let Some((_, first)) = self.symbols.get_mut(id).missing.replace((code, lexeme.span)) {
                let message = format!("{} gets a `%missing` twice", quoted(self.spelled(lexeme)));
                self.refuse(Diagnostic::error(lexeme.span, message).related(first, "first here"));
            }
            symbol = self.eat(&SYMBOLS);
        }
        Ok(())
    }

    /// What follows `%destructor` or `%printer`: `{ … } (symbol | <type> | <*> | <>)+`
    fn handler(&mut self, kind: usize) -> Read<()> {
        const TARGETS: [Kind; 5] = [Kind::Name, Kind::Character, Kind::String, Kind::Tag, Kind::DefaultTag];
        let code = self.expect(&[Kind::Code], "code in braces")?.span;
        if !TARGETS.contains(&self.peek(0).kind) || self.at_rule() {
            self.refuse(self.unexpected("the symbols or `<type>`s that this code is for"));
        }
        while let Some(target) = self.eat(&TARGETS) {
            if SYMBOLS.contains(&target.kind) {
                let id: EntryId = self.entry(target)?;
                self.set_handler(id, kind, code);
            } else if let Some((_, first)) =
                self.handlers_by_tag[kind].insert(target.inside().of(self.text), (code, target.span))
            {
                let message = format!("{} gets a {} twice", quoted(self.spelled(target)), HANDLERS[kind]);
                self.refuse(Diagnostic::error(target.span, message).related(first, "first here"));
            }
        }
        Ok(())
    }

    /// Reads a directive and its arguments.
    pub(super) fn directive(&mut self) -> Read<()> {
        let directive: Lexeme = self.next();
        let (name, span) = (self.modern_spelling(directive), directive.span);
        match name.as_str() {
            "%define" => self.definition(span)?,
            "%debug" => self.define_once("parse.trace", span),
            "%locations" => self.define_once("locations", span),
            "%pure-parser" => {
                self.deprecated(span, "%define api.pure");
                self.define_once("api.pure", span);
            }
            "%error-verbose" => {
                self.deprecated(span, "%define parse.error verbose");
                self.define("parse.error", "verbose", span);
            }
            "%fixed-output-files" => {
                self.deprecated(span, "%output \"y.tab.c\"");
                self.file.settings.set("%output", "y.tab.c", span);
            }
            "%expect" => self.grammar.expect_shift_reduce = Some(self.expectation(span)?),
            "%expect-rr" => self.grammar.expect_reduce_reduce = Some(self.expectation(span)?),
            switch if SWITCHES.contains(&switch) => self.file.settings.set(switch, true, span),
            "%defines" | "%header" if self.peek(0).kind == Kind::String => {
                self.string_directive("%header", span)?;
            }
            "%defines" | "%header" if self.file.settings.has("%header") => {}
            "%defines" | "%header" => self.file.settings.set("%header", "", span),
            "%file-prefix" | "%language" | "%name-prefix" | "%output" | "%require" | "%skeleton" => {
                self.string_directive(&name, span)?;
            }
            "%initial-action" => {
                let span = self.expect(&[Kind::Code], "code in braces")?.span;
                self.file.initial_actions.push(Block { span, references: Vec::new() });
            }
            "%param" | "%parse-param" | "%lex-param" => self.parameters(&name)?,
            _ => return Err(unknown_directive(&name, span)),
        }
        self.check_for_yacc(span, &name);
        Ok(())
    }

    fn modern_spelling(&mut self, directive: Lexeme) -> String {
        let written = self.spelled(directive);
        let modern = written.replace('_', "-");
        if modern != written && OLD_SPELLINGS.split(' ').any(|old| old == modern) {
            self.deprecated(directive.span, &modern);
        } else if modern != written && DIRECTIVES.split(' ').any(|known| known == modern) {
            self.refuse(unknown_directive(written, directive.span));
        }
        modern
    }

    pub(super) fn deprecated(&mut self, span: Span, modern: &str) {
        let warning = Diagnostic::warning(span, format!("{} is deprecated", quoted(span.of(self.text))));
        self.findings.push(Category::Deprecated.of(warning.help(format!("write `{modern}`"))));
    }

    /// The number after `%expect` or `%expect-rr`.
    pub(super) fn expectation(&mut self, directive: Span) -> Read<Expectation> {
        if self.peek(0).kind == Kind::Equals {
            self.refuse_stray("a number");
        }
        let (count, span): (u32, Span) = self.number()?;
        Ok(Expectation { count: count as usize, span: directive.to(span) })
    }

    /// The string after a directive such as `%output`. Old files put a `=` before it.
    fn string_directive(&mut self, name: &str, directive: Span) -> Read<()> {
        if ["%file-prefix", "%name-prefix", "%output"].contains(&name)
            && let Some(sign) = self.eat(&[Kind::Equals])
            && name != "%name-prefix"
        {
            self.deprecated(directive.to(sign.span), name);
        }
        let string: Lexeme = self.expect(&[Kind::String], "a string")?;
        let value = String::from_utf8_lossy(&self.literal(string)).into_owned();
        let span = directive.to(string.span);
        let settings = &self.file.settings;
        match name {
            "%language" | "%skeleton" if !settings.span(name).is_empty() => {
                let error = Diagnostic::error(span, format!("a grammar has only one `{name}`"));
                self.refuse(error.related(settings.span(name), "first here"));
            }
            "%require" if version(&value).is_none() => {
                self.refuse(Diagnostic::error(span, "a version is written like \"3.2\" or \"3.8.2\""));
            }
            "%require" if settings.get(name).and_then(version) > version(&value) => {}
            _ => self.file.settings.set(name, &value, span),
        }
        if name == "%name-prefix" {
            self.deprecated(span, &format!("%define api.prefix {{{value}}}"));
        }
        Ok(())
    }

    /// `{ declaration }+`, after `%param`, `%parse-param` or `%lex-param`.
    fn parameters(&mut self, directive: &str) -> Read<()> {
        let mut code: Option<Lexeme> = Some(self.expect(&[Kind::Code], "a declaration in braces")?);
        while let Some(declaration) = code.map(Lexeme::inside) {
            // Bison takes the last word for the name. In Rust the type comes after it.
            let written = declaration.of(self.text);
            let named = if self.has_rust { written.split(':').next().unwrap_or(written) } else { written };
            let mut words = named.rsplit(|c: char| !c.is_ascii_alphanumeric() && c != '_');
            let name = words.find(|word| is_identifier(word)).unwrap_or("").to_owned();
            if name.is_empty() {
                self.refuse(Diagnostic::error(declaration, "this parameter has no name"));
            }
            let parameter = Parameter { declaration, name };
            if directive != "%parse-param" {
                self.file.lex_parameters.push(parameter.clone());
            }
            if directive != "%lex-param" {
                self.file.parse_parameters.push(parameter);
            }
            code = self.eat(&[Kind::Code]);
        }
        Ok(())
    }

    /// Works out the kind of parser from `%skeleton`, `%language` and `%glr-parser`.
    pub(super) fn choose_target(&mut self) {
        let settings = &self.file.settings;
        let language = settings.get("%language").unwrap_or("c").to_lowercase();
        let skeleton: Option<&str> = settings.get("%skeleton");
        let target = match (skeleton, language.as_str(), settings.has("%glr-parser")) {
            (Some("yacc.c"), ..) | (None, "c", false) => Target::C,
            (Some("lalr1.cc"), ..) | (None, "c++", false) => Target::Cpp,
            (Some("glr.c"), ..) | (None, "c", true) => Target::GlrC,
            (Some("glr.cc" | "glr2.cc"), ..) | (None, "c++", true) => Target::GlrCpp,
            (Some("lalr1.java"), ..) | (None, "java", _) => Target::Java,
            (Some("lalr1.d"), ..) | (None, "d", _) => Target::D,
            _ => Target::Custom,
        };
        self.file.target = if self.has_rust { Target::Rust } else { target };
        let [language_span, require_span] = ["%language", "%require"].map(|name| settings.span(name));
        if needs_later_bison(settings) {
            self.refuse(Diagnostic::error(require_span, "this asks for a later bison than 3.8.2"));
        }
        if !self.has_rust && !["c", "c++", "d", "java"].contains(&language.as_str()) {
            self.refuse(Diagnostic::error(language_span, "bison writes only C, C++, D and Java"));
        }
    }
}

fn unknown_directive(name: &str, span: Span) -> Diagnostic {
    let error = Diagnostic::error(span, format!("bison has no declaration {}", quoted(name)));
    match name {
        "%prec" | "%empty" | "%dprec" | "%merge" => error.help("this belongs inside a rule"),
        "%inline" => error.help("with `%language \"Rust\"`, write `%rule %inline NAME: … ;`"),
        "%rule" | "%missing" => error.help("a grammar with `%language \"Rust\"` has it"),
        _ => error.suggest(name, DIRECTIVES.split(' ')),
    }
}
