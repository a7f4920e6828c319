//! The declarations about symbols and code, which may also stand among the rules.

use super::Reader;
use super::lexemes::{Kind, Lexeme, SYMBOLS};
use super::symbols::{Class, DESTRUCTOR, EntryId, HANDLERS, PRINTER};
use crate::generator::model::finding::Category;
use crate::generator::model::grammar::{Associativity, Precedence};
use crate::generator::read::Read;
use crate::source::{Diagnostic, Span, quoted};

/// The declarations that POSIX yacc has too.
const IN_YACC: [&str; 9] =
    ["%token", "%term", "%type", "%left", "%right", "%nonassoc", "%binary", "%start", "%union"];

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
                    if !self.symbol_declaration()? {
                        self.directive()?;
                    }
                    self.file.declarations.push(first.to(self.lexemes[self.at - 1].span));
                }
                _ => return self.unexpected("a declaration, or `%%` before the rules"),
            }
        }
        Ok(())
    }

    /// Reads a declaration about symbols or code. For any other directive, reads nothing and returns false.
    pub(super) fn symbol_declaration(&mut self) -> Read<bool> {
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
            "%destructor" => self.handler(DESTRUCTOR)?,
            "%printer" => self.handler(PRINTER)?,
            "%default-prec" => self.file.settings.set("%default-prec", true, directive.span),
            "%no-default-prec" => self.file.settings.set("%default-prec", false, directive.span),
            "%code" | "%union" => {
                let qualifier: Option<Lexeme> = self.eat(&[Kind::Name]);
                let code: Span = self.expect(&[Kind::Code], "code in braces")?.inside();
                if name == "%code" {
                    self.file.code.push((qualifier.map_or(Span::default(), |it| it.span), code));
                } else {
                    self.file.unions.push(code);
                }
                if let Some(tag) = qualifier.filter(|_| name == "%union") {
                    self.define("api.value.union.name", self.spelled(tag), tag.span);
                }
            }
            _ => {
                self.at -= 1;
                return Ok(false);
            }
        }
        if !IN_YACC.contains(&name.as_str()) {
            self.beyond_yacc(directive.span, &name);
        }
        Ok(true)
    }

    /// A `<type>` holds for all the symbols after it.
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
                    self.refuse(self.unexpected_error("a symbol"));
                }
                (tag, needs_symbol) = (Some(self.next().inside()), true);
            } else {
                break;
            }
        }
        if needs_symbol {
            self.refuse(self.unexpected_error("a symbol"));
        }
        Ok(())
    }

    fn declare(&mut self, symbol: Lexeme, list: List, level: u32, tag: Option<Span>) -> Read<()> {
        let (id, span) = (self.entry(symbol)?, symbol.span);
        match list {
            List::Tokens => self.set_class(id, Class::Token, span, true),
            List::Rules => self.set_class(id, Class::Rule, span, true),
            List::Types => {}
            List::Level(associativity) => {
                self.set_class(id, Class::Token, span, false);
                self.set_precedence(id, Precedence { level, associativity, span });
            }
        }
        if let Some(tag) = tag {
            self.set_tag(id, tag, span);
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

    /// What follows `%destructor` or `%printer`.
    fn handler(&mut self, kind: usize) -> Read<()> {
        const TARGETS: [Kind; 5] = [Kind::Name, Kind::Character, Kind::String, Kind::Tag, Kind::DefaultTag];
        let code = self.expect(&[Kind::Code], "code in braces")?.span;
        if !TARGETS.contains(&self.peek(0).kind) || self.at_rule() {
            self.refuse(self.unexpected_error("the symbols or `<type>`s that this code is for"));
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
}
