//! Reads a bison file into the model, and refuses what bison 3.8.2 refuses.
//!
//! It takes three passes. The `lexer` splits the file. `declarations` and `rules` then record it as it is
//! written, with an entry in `symbols` for each name. Only at the end of the file is it known what each
//! name is, so `productions` makes the model last, and has `actions` resolve each `$` and `@`.
//!
//! A file with Rust actions has more `notation`, which stands for rules that are made as it is read. Only
//! `inlining` works on the finished model.

mod actions;
mod declarations;
mod inlining;
pub mod lexer;
mod notation;
mod productions;
mod rules;
mod rust;
mod symbols;
mod variables;

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

pub use self::declarations::{DIRECTIVES, RUST_DIRECTIVES, needs_later_bison, version};
pub use self::lexer::unescape;
use self::lexer::{Kind, Lexeme, number};
pub use self::notation::IN_RULES;
use self::notation::Notation;
use self::symbols::{EntryId, SymbolTable};
pub use self::variables::variable_names;
use super::{Read, declares_rust, dialects};
use crate::generator::model::bison::{Annotations, BisonFile};
use crate::generator::model::conventions;
use crate::generator::model::finding::{Category, Finding, adapt_to_rust};
use crate::generator::model::grammar::{Expectation, Grammar};
use crate::generator::model::settings::Settings;
use crate::source::{Diagnostic, Source, Span, quoted};

/// One alternative of a rule, as it is written.
#[derive(Clone, Default)]
struct Alternative {
    /// The rule's name, and then its symbols and mid-rule actions.
    parts: Vec<RulePart>,
    action: Option<RulePart>,
    /// The token after `%prec`.
    precedence: Option<(EntryId, Span)>,
    /// The place of `%empty`.
    empty: Option<Span>,
    /// The place of the word after `%name`.
    named: Option<Span>,
    annotations: Annotations,
    span: Span,
}

/// A symbol of an alternative, or an action.
#[derive(Clone, Default)]
struct RulePart {
    /// `None` for an action.
    symbol: Option<EntryId>,
    span: Span,
    /// Its `[name]`.
    label: Option<Span>,
    /// The `<type>` of an action.
    tag: Option<Span>,
    /// That type in a rule with parameters, for its arguments.
    bound_type: Option<String>,
    /// The `%expect` and `%expect-rr` of a mid-rule action, which stand before it.
    expectations: [Option<Expectation>; 2],
}

impl RulePart {
    fn of(symbol: EntryId, span: Span) -> RulePart {
        RulePart { symbol: Some(symbol), span, ..RulePart::default() }
    }
}

struct Reader<'a> {
    source: &'a Source,
    text: &'a str,
    has_rust: bool,
    lexemes: Vec<Lexeme>,
    /// The position of the next lexeme. Past the last, `End` is read again.
    at: usize,
    symbols: SymbolTable,
    alternatives: Vec<Alternative>,
    notation: Notation<'a>,
    starts: Vec<(EntryId, Span)>,
    /// The symbols after each `%type`.
    typed: Vec<(EntryId, Span)>,
    /// For `%destructor` and for `%printer`: by the inside of a `<type>`, `<*>` or `<>`, the code and the
    /// place of that tag.
    handlers_by_tag: [BTreeMap<&'a str, (Span, Span)>; 2],
    grammar: Grammar,
    file: BisonFile,
    findings: &'a mut Vec<Finding>,
    /// The errors after which no grammar can be made.
    errors: Vec<Diagnostic>,
}

/// `flags` are the settings from the command line. Fails only if no grammar can be made;
/// all else goes into `findings`.
pub fn read(
    source: &Source,
    flags: &Settings,
    findings: &mut Vec<Finding>,
) -> Result<(Grammar, BisonFile), Vec<Diagnostic>> {
    let has_rust = declares_rust(&source.text);
    let (lexemes, epilogue) = lexer::split(&source.text, has_rust, findings).map_err(|error| vec![error])?;
    // Whether an offset is inside a lexeme, the epilogue or a comment.
    let is_inside = |at: u32| {
        let last: Option<&Lexeme> =
            lexemes[..lexemes.partition_point(|lexeme| lexeme.span.start <= at)].last();
        let gap = &source.text[last.map_or(0, |last| last.span.end.min(at) as usize)..at as usize];
        last.is_some_and(|last| at < last.span.end || last.kind == Kind::End) || gap.contains('/')
    };
    findings.extend(dialects::findings(source, "bison", is_inside));
    let tags: Vec<Span> =
        lexemes.iter().filter(|tag| tag.kind == Kind::Tag).map(|tag| tag.inside()).collect();

    let mut reader = Reader {
        source,
        text: &source.text,
        has_rust,
        lexemes,
        at: 0,
        symbols: SymbolTable::new(),
        alternatives: Vec::new(),
        notation: Notation::default(),
        starts: Vec::new(),
        typed: Vec::new(),
        handlers_by_tag: Default::default(),
        grammar: Grammar::new(conventions::BISON),
        file: BisonFile { epilogue, tags, ..BisonFile::default() },
        findings,
        errors: Vec::new(),
    };
    reader.take_flags(flags);
    match reader.declarations().and_then(|()| reader.rules()).and_then(|()| reader.expand_notation()) {
        Ok(()) => reader.build(),
        Err(error) => reader.errors.push(error),
    }
    if has_rust {
        adapt_to_rust(reader.findings);
        // A rule with parameters is read once for each list of arguments.
        let mut seen: FxHashSet<(Span, String)> = FxHashSet::default();
        reader
            .findings
            .retain(|found| seen.insert((found.diagnostic.span, found.diagnostic.message.clone())));
    }
    if reader.errors.is_empty() { Ok((reader.grammar, reader.file)) } else { Err(reader.errors) }
}

impl<'a> Reader<'a> {
    fn peek(&self, ahead: usize) -> Lexeme {
        self.lexemes[(self.at + ahead).min(self.lexemes.len() - 1)]
    }

    fn next(&mut self) -> Lexeme {
        self.at += 1;
        self.lexemes[(self.at - 1).min(self.lexemes.len() - 1)]
    }

    /// The place of the last lexeme that was taken.
    fn previous(&self) -> Span {
        self.lexemes[self.at - 1].span
    }

    /// Takes the next lexeme if it is of one of these kinds, and does not begin a rule.
    fn eat(&mut self, kinds: &[Kind]) -> Option<Lexeme> {
        if kinds.contains(&self.peek(0).kind) && !self.at_rule() { Some(self.next()) } else { None }
    }

    fn expect(&mut self, kinds: &[Kind], expected: &str) -> Read<Lexeme> {
        self.eat(kinds).ok_or_else(|| self.unexpected(expected))
    }

    /// Whether `name:` or `name[label]:` comes next. A rule needs no `;`, so this can end the one before.
    fn at_rule(&self) -> bool {
        let colon = if self.peek(1).kind == Kind::Bracketed { 2 } else { 1 };
        self.peek(0).kind == Kind::Name && self.peek(colon).kind == Kind::Colon
    }

    fn spelled(&self, lexeme: Lexeme) -> &'a str {
        lexeme.span.of(self.text)
    }

    fn unexpected(&self, expected: &str) -> Diagnostic {
        let Lexeme { kind, span, .. } = self.peek(0);
        let found = if kind == Kind::End { "end of the grammar".into() } else { quoted(span.of(self.text)) };
        Diagnostic::error(span, format!("unexpected {found}")).label(format!("expected {expected}"))
    }

    fn number(&mut self) -> Read<(u32, Span)> {
        let digits: Lexeme = self.expect(&[Kind::Number], "a number")?;
        let message =
            || format!("{} is no name, and no number that fits in an `int`", quoted(self.spelled(digits)));
        let value = number(self.spelled(digits)).ok_or_else(|| Diagnostic::error(digits.span, message()))?;
        if self.spelled(digits).contains(['x', 'X']) {
            self.beyond_yacc(digits.span, "hexadecimal numbers");
        }
        Ok((value, digits.span))
    }

    /// Records something that bison refuses, but that does not stop the reading.
    fn refuse(&mut self, error: Diagnostic) {
        self.findings.push(Category::Refusal.of(error));
    }

    /// Steps over a sign that has no place here, and no other meaning.
    fn refuse_stray(&mut self, expected: &str) {
        self.refuse(self.unexpected(expected).help("delete it").replacement(""));
        self.at += 1;
    }

    fn warn(&mut self, category: Category, span: Span, message: impl Into<String>) {
        self.findings.push(category.of(Diagnostic::warning(span, message)));
    }

    /// Records the use of something that POSIX yacc lacks.
    fn beyond_yacc(&mut self, span: Span, what: &str) {
        self.warn(Category::Yacc, span, format!("POSIX yacc does not have {what}"));
    }
}
