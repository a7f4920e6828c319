//! The rules of a bison file, as they are written:
//!
//! ```text
//! rule         NAME label? ":" alternative (";"* "|" alternative)* ";"*
//! alternative  (term label? | <type>? { … } label? | annotation)*
//! term         symbol, or with Rust actions any of the `notation`
//! ```

use super::declarations::Declaration;
use super::lexer::{Kind, Lexeme, SYMBOLS, is_name};
use super::symbols::{Class, EntryId};
use super::{Alternative, Reader, RulePart};
use crate::generator::actions::c_code::tokenize_in;
use crate::generator::model::bison::Annotations;
use crate::generator::read::Read;
use crate::source::{Diagnostic, Span, quoted};

impl Reader<'_> {
    /// Everything between the two `%%`.
    pub(super) fn rules(&mut self) -> Read<()> {
        const EXPECTED: &str = "a rule: a name and a `:`";
        while self.peek(0).kind != Kind::End || self.alternatives.is_empty() {
            match self.peek(0).kind {
                Kind::Directive => self.declaration_among_rules()?,
                Kind::Semicolon => self.refuse_stray(EXPECTED),
                Kind::Name if self.at_rule() => self.rule()?,
                _ => return Err(self.unexpected(EXPECTED)),
            }
        }
        Ok(())
    }

    fn declaration_among_rules(&mut self) -> Read<()> {
        let directive: Lexeme = self.peek(0);
        if self.symbol_declaration()? == Declaration::Other {
            self.directive()?;
            let message = format!("{} belongs before the first `%%`", quoted(self.spelled(directive)));
            self.refuse(Diagnostic::error(directive.span, message));
            self.eat(&[Kind::Semicolon]);
        } else if self.eat(&[Kind::Semicolon]).is_none() {
            let end = self.previous().after();
            self.refuse(Diagnostic::error(end, "among the rules, a declaration ends with `;`"));
        }
        Ok(())
    }

    fn rule(&mut self) -> Read<()> {
        let name: Lexeme = self.next();
        let id: EntryId = self.entry(name)?;
        let head = RulePart { label: self.label()?, ..RulePart::of(id, name.span) };
        self.define_rule(id, name.span);
        let alternatives: Vec<Alternative> = self.right_sides(&head)?;
        self.alternatives.extend(alternatives);
        Ok(())
    }

    pub(super) fn define_rule(&mut self, id: EntryId, name: Span) {
        if self.symbols.get(id).class != Class::Rule {
            self.set_class(id, Class::Rule, name, false);
            self.symbols.get_mut(id).span = name;
        }
    }

    /// The alternatives of a rule, from its `:` on.
    pub(super) fn right_sides(&mut self, head: &RulePart) -> Read<Vec<Alternative>> {
        let mut alternatives: Vec<Alternative> = Vec::new();
        loop {
            alternatives.push(self.alternative(head)?);
            if self.peek(0).kind == Kind::Close {
                return Err(Diagnostic::error(self.peek(0).span, "this `)` closes nothing")
                    .help("a character token goes in single quotes"));
            }
            while self.eat(&[Kind::Semicolon]).is_some() {}
            if self.peek(0).kind != Kind::Bar {
                return Ok(alternatives);
            }
        }
    }

    /// One alternative, with the `:`, `|` or `(` before it.
    pub(super) fn alternative(&mut self, head: &RulePart) -> Read<Alternative> {
        let opener = self.next().span;
        let mut alternative = Alternative { parts: vec![head.clone()], ..Alternative::default() };
        let mut span: Option<Span> = None;
        while let Some(place) = self.component(&mut alternative)? {
            // An action is a part of the span only if there is nothing else.
            if span.is_none() || !place.of(self.text).starts_with('{') {
                span = Some(span.unwrap_or(place).to(place));
            }
        }
        Ok(Alternative { span: span.unwrap_or(opener), ..alternative })
    }

    /// The `[name]` after a symbol or an action.
    fn label(&mut self) -> Read<Option<Span>> {
        let Some(bracketed) = self.eat(&[Kind::Bracketed]) else { return Ok(None) };
        let inside: Span = bracketed.inside();
        // Blanks and comments may stand around the name.
        let name: Option<Span> =
            tokenize_in(&[inside], self.text).iter().map(|token| token.span()).reduce(Span::to);
        if name.is_some_and(|name| is_name(name.of(self.text))) {
            return Ok(name);
        }
        let help = if self.has_rust {
            "an optional part is written `(…)?`"
        } else {
            "bison has no optional parts: write one alternative with this part, and one without"
        };
        Err(Diagnostic::error(bracketed.span, "square brackets hold one name, for the symbol before them")
            .help(help))
    }

    /// Adds the next symbol, action or directive to an alternative, and returns its place.
    /// `None` at the end of the alternative.
    fn component(&mut self, alternative: &mut Alternative) -> Read<Option<Span>> {
        const EXPECTED: &str = "a symbol, an action, `|` or `;`";
        let first: Lexeme = self.peek(0);
        let mut part = RulePart { span: first.span, ..RulePart::default() };
        match first.kind {
            Kind::Name if self.at_rule() => return Ok(None),
            Kind::Name | Kind::Character | Kind::String | Kind::Open => part = self.term()?,
            Kind::Predicate if self.has_rust => {
                let error = Diagnostic::error(first.span, "a grammar with Rust actions has no predicates");
                self.refuse(error.help("an action can end the parse with `?`, as in `Err(\"why\")?`"));
                self.at += 1;
            }
            Kind::Code | Kind::Predicate => self.at += 1,
            Kind::Tag => {
                part.tag = Some(self.next().inside());
                part.span = self.expect(&[Kind::Code], "the action that has this type")?.span;
            }
            Kind::Directive => return self.annotation(alternative),
            Kind::Equals => {
                self.refuse_stray(EXPECTED);
                return self.component(alternative);
            }
            Kind::Bar | Kind::Semicolon | Kind::Close | Kind::Separator | Kind::End => return Ok(None),
            _ => return Err(self.unexpected(EXPECTED)),
        }
        part.label = self.label()?;
        // An action that is followed by anything is one in the middle of the rule.
        if let Some(midrule) = alternative.action.take() {
            let expectations = std::mem::take(&mut alternative.annotations.expectations);
            alternative.parts.push(RulePart { expectations, ..midrule });
        }
        let span = part.span;
        match part.symbol {
            Some(_) => alternative.parts.push(part),
            None => alternative.action = Some(part),
        }
        Ok(Some(span))
    }

    /// Reads a directive that belongs to an alternative, such as `%prec`. `None` for any other.
    fn annotation(&mut self, alternative: &mut Alternative) -> Read<Option<Span>> {
        let directive: Lexeme = self.next();
        let (name, span) = (self.spelled(directive), directive.span);
        let Annotations { expectations, glr_choices, .. } = &mut alternative.annotations;
        let earlier: Option<Span> = match name {
            "%empty" => alternative.empty.replace(span),
            "%prec" => {
                let token: Lexeme = self.expect(&SYMBOLS, "a token after `%prec`")?;
                let id: EntryId = self.entry(token)?;
                self.set_class(id, Class::Token, token.span, false);
                alternative.precedence.replace((id, token.span)).map(|(_, first)| first)
            }
            "%name" if self.has_rust => {
                let word: Lexeme = self.expect(&[Kind::Name], "a name for this alternative")?;
                let first: Option<Span> = alternative.named.replace(word.span);
                alternative.annotations.name = Some(self.spelled(word).to_owned());
                first
            }
            "%dprec" => {
                let (level, place): (u32, Span) = self.number()?;
                if level == 0 {
                    self.refuse(Diagnostic::error(place, "`%dprec` takes a number above 0"));
                }
                glr_choices[0].replace(place)
            }
            "%merge" => glr_choices[1].replace(self.expect(&[Kind::Tag], "a `<function>`")?.inside()),
            "%expect" | "%expect-rr" | "%expect_rr" => {
                expectations[usize::from(name != "%expect")] = Some(self.expectation(span)?);
                None
            }
            _ => {
                self.at -= 1;
                return Ok(None);
            }
        };
        if let Some(first) = earlier {
            let error = Diagnostic::error(span, format!("an alternative has only one `{name}`"));
            self.refuse(error.related(first, "first here"));
        }
        if name != "%prec" {
            self.beyond_yacc(span, name);
        }
        Ok(Some(span.to(self.previous())))
    }
}
