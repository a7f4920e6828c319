//! The directives that say what kind of parser to write. They stand only before the first `%%`.

use super::Reader;
use super::lexemes::{Kind, Lexeme};
use crate::generator::model::bison::{Block, Parameter, Target};
use crate::generator::model::finding::Category;
use crate::generator::model::grammar::{Expectation, is_identifier};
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

/// Those that may still be written with `_` for `-`.
const OLD_SPELLINGS: [&str; 7] = [
    "%error-verbose",
    "%expect-rr",
    "%fixed-output-files",
    "%name-prefix",
    "%no-lines",
    "%pure-parser",
    "%token-table",
];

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

impl Reader<'_> {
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
            "%glr-parser"
            | "%no-lines"
            | "%nondeterministic-parser"
            | "%token-table"
            | "%verbose"
            | "%yacc" => {
                self.file.settings.set(&name, true, span);
            }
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
        self.beyond_yacc(span, &name);
        Ok(())
    }

    fn modern_spelling(&mut self, directive: Lexeme) -> String {
        let written = self.spelled(directive);
        let modern = written.replace('_', "-");
        if modern != written && OLD_SPELLINGS.contains(&modern.as_str()) {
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

    pub(super) fn expectation(&mut self, directive: Span) -> Read<Expectation> {
        if self.peek(0).kind == Kind::Equals {
            self.refuse_stray("a number");
        }
        let (count, span): (u32, Span) = self.number()?;
        Ok(Expectation { count: count as usize, span: directive.to(span) })
    }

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

    fn parameters(&mut self, directive: &str) -> Read<()> {
        let mut code: Option<Lexeme> = Some(self.expect(&[Kind::Code], "a declaration in braces")?);
        while let Some(declaration) = code.map(Lexeme::inside) {
            // Bison takes the last word for the name. In Rust the type comes after it.
            let written = declaration.of(self.text);
            let named = written.split_once(':').filter(|_| self.has_rust).map_or(written, |it| it.0);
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
        self.file.target = match (skeleton, language.as_str(), settings.has("%glr-parser")) {
            _ if self.has_rust => Target::Rust,
            (Some("yacc.c"), ..) | (None, "c", false) => Target::C,
            (Some("lalr1.cc"), ..) | (None, "c++", false) => Target::Cpp,
            (Some("glr.c"), ..) | (None, "c", true) => Target::GlrC,
            (Some("glr.cc" | "glr2.cc"), ..) | (None, "c++", true) => Target::GlrCpp,
            (Some("lalr1.java"), ..) | (None, "java", _) => Target::Java,
            (Some("lalr1.d"), ..) | (None, "d", _) => Target::D,
            _ => Target::Custom,
        };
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
        _ => error.suggest(name, DIRECTIVES.split(' ')),
    }
}
