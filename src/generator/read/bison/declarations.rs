//! The declarations of a bison file. Those that are only about C are skipped.

use super::Reader;
use super::tokens::{Kind, Word};
use crate::generator::model::grammar::{Associativity, END, Expectation, Precedence, TokenId};
use crate::generator::read::Read;
use crate::source::{Diagnostic, quoted};

/// The declarations that say nothing about the grammar.
const SKIPPED: &str = "\
    code debug default-prec defines destructor error-verbose file-prefix fixed-output-files header \
    initial-action language lex-param locations name-prefix no-lines nondeterministic-parser \
    output param parse-param printer pure-parser require skeleton token-table verbose yacc";

impl<'a> Reader<'a> {
    pub(super) fn declaration(&mut self) -> Read<()> {
        let directive: Word = self.next();
        match self.spelled(directive)[1..].replace('_', "-").as_str() {
            "token" | "term" => self.token_list(None)?,
            "left" => self.token_list(Some(Associativity::Left))?,
            "right" => self.token_list(Some(Associativity::Right))?,
            "nonassoc" | "binary" => self.token_list(Some(Associativity::NonAssociative))?,
            "precedence" => self.token_list(Some(Associativity::Undeclared))?,
            "start" => match self.eat(&[Kind::Name]) {
                Some(name) => self.start = Some(name.span),
                None => return self.unexpected("the name of a rule"),
            },
            "expect" => self.grammar.expect_shift_reduce = Some(self.expectation(directive)?),
            "expect-rr" => self.grammar.expect_reduce_reduce = Some(self.expectation(directive)?),
            "glr-parser" => self.is_glr = true,
            "no-default-prec" => self.has_default_precedence = false,
            "define" => self.definition(),
            "type" | "nterm" => self.type_list(),
            "union" => {
                self.types.are_needed = true;
                self.skip_arguments();
            }
            name if SKIPPED.split(' ').any(|known| known == name) => self.skip_arguments(),
            _ => {
                return Err(Diagnostic::error(
                    directive.span,
                    format!("bison has no declaration {}", quoted(self.spelled(directive))),
                ));
            }
        }
        Ok(())
    }

    fn skip_arguments(&mut self) {
        while self
            .eat(&[Kind::Name, Kind::Character, Kind::String, Kind::Number, Kind::Tag, Kind::Code])
            .is_some()
        {}
    }

    /// The next symbol of a declaration. A `<type>` holds for all those after it.
    fn next_symbol(&mut self, is_typed: &mut bool) -> Option<Word> {
        while self.eat(&[Kind::Tag]).is_some() {
            *is_typed = true;
            self.types.are_needed = true;
        }
        let word: Word = self.eat(&[Kind::Name, Kind::Character, Kind::String])?;
        if *is_typed {
            self.types.typed.push(word.span);
        }
        Some(word)
    }

    fn type_list(&mut self) {
        let mut is_typed: bool = false;
        while self.next_symbol(&mut is_typed).is_some() {}
        self.skip_arguments();
    }

    /// What follows `%define`.
    fn definition(&mut self) {
        let kinds: [Kind; 4] = [Kind::Name, Kind::String, Kind::Code, Kind::Number];
        let name: &str = self.eat(&kinds).map_or("", |word| self.spelled(word));
        let value: &str = self.eat(&kinds).map_or("", |word| self.spelled(word));
        match (name, value.trim_matches(['{', '}', '"', ' '])) {
            ("api.token.prefix", prefix) => self.settings.token_prefix = prefix.to_owned(),
            ("lr.type", kind) => self.settings.table_type = kind.to_owned(),
            _ => {}
        }
    }

    fn expectation(&mut self, directive: Word) -> Read<Expectation> {
        let Ok(count) = self.spelled(self.peek(0)).parse::<usize>() else {
            return self.unexpected("a number");
        };
        Ok(Expectation { count, span: directive.span.to(self.next().span) })
    }

    fn token_list(&mut self, associativity: Option<Associativity>) -> Read<()> {
        let level: u32 = self.at as u32;
        let mut is_typed: bool = false;
        while let Some(word) = self.next_symbol(&mut is_typed) {
            if self.eat(&[Kind::Number]).is_some_and(|number| self.spelled(number) == "0") {
                self.settings.end_names.push(self.spelled(word).to_owned());
                self.tokens.insert(self.spelled(word).to_owned(), END);
            }
            let token: Option<TokenId> = (word.kind != Kind::String).then(|| self.token(word)).transpose()?;
            match (associativity, token) {
                (Some(associativity), _) => {
                    self.precedences.push((word, Precedence { level, associativity, span: word.span }));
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
}
