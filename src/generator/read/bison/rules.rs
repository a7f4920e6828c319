//! The rules of a bison file, as they are written:
//!
//! ```text
//! rule         NAME label? ":" alternative (";"* "|" alternative)* ";"*
//! alternative  (symbol repetition? label? | <type>? { … } label? | annotation)*
//! repetition   "?" | ("*" | "+") ("%" symbol)?        only with Rust actions
//! ```

use super::declarations::Declaration;
use super::lexer::{Kind, Lexeme, SYMBOLS, is_name};
use super::symbols::{Class, EntryId, SymbolEntry};
use super::{Alternative, Reader, RulePart};
use crate::generator::actions::c_code::tokenize_in;
use crate::generator::model::bison::{Annotations, Collecting};
use crate::generator::model::grammar::Form;
use crate::generator::read::Read;
use crate::source::{Diagnostic, Span, quoted};

impl RulePart {
    fn of(symbol: EntryId, span: Span) -> RulePart {
        RulePart { symbol: Some(symbol), span, ..RulePart::default() }
    }
}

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
        if self.symbols.get(id).class != Class::Rule {
            self.set_class(id, Class::Rule, name.span, false);
            self.symbols.get_mut(id).span = name.span;
        }
        loop {
            let opener = self.next().span;
            let mut alternative = Alternative { parts: vec![head.clone()], ..Alternative::default() };
            let mut span: Option<Span> = None;
            while let Some(place) = self.component(&mut alternative)? {
                // An action is a part of the span only if there is nothing else.
                if span.is_none() || !place.of(self.text).starts_with('{') {
                    span = Some(span.unwrap_or(place).to(place));
                }
            }
            self.alternatives.push(Alternative { span: span.unwrap_or(opener), ..alternative });
            while self.eat(&[Kind::Semicolon]).is_some() {}
            if self.peek(0).kind != Kind::Bar {
                return Ok(());
            }
        }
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
        Err(Diagnostic::error(bracketed.span, "square brackets hold one name, for the symbol before them")
            .help("bison has no optional parts: write one alternative with this part, and one without"))
    }

    /// Adds the next symbol, action or directive to an alternative, and returns its place.
    /// `None` at the end of the alternative.
    fn component(&mut self, alternative: &mut Alternative) -> Read<Option<Span>> {
        const EXPECTED: &str = "a symbol, an action, `|` or `;`";
        let first: Lexeme = self.peek(0);
        let mut part = RulePart { span: first.span, ..RulePart::default() };
        match first.kind {
            Kind::Name if self.at_rule() => return Ok(None),
            Kind::Name | Kind::Character | Kind::String => {
                self.at += 1;
                part.symbol = Some(self.entry(first)?);
                part = self.repeated(part)?;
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
            Kind::Bar | Kind::Semicolon | Kind::End => return Ok(None),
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

    /// A symbol together with the sign of repetition after it, if one comes.
    fn repeated(&mut self, item: RulePart) -> Read<RulePart> {
        let Some(sign) = self.eat(&[Kind::Repetition]) else { return Ok(item) };
        let mut separator: Option<RulePart> = None;
        if let Some(percent) = self.eat(&[Kind::SeparatedBy]) {
            if self.spelled(sign) == "?" {
                return Err(Diagnostic::error(percent.span, "only a list, with `*` or `+`, has a separator"));
            }
            let symbol: Lexeme = self.expect(&SYMBOLS, "the separator")?;
            separator = Some(RulePart::of(self.entry(symbol)?, symbol.span));
        }
        let span = item.span.to(self.previous());
        Ok(self.repetition(&item, self.spelled(sign), separator.as_ref(), span))
    }

    /// The rule that a repetition stands for, which is made if it is new:
    ///
    /// ```text
    /// X?: %empty | X        X+: X | X+ X        X*: %empty | X+
    /// ```
    ///
    /// With `X*: %empty | X* X`, the empty reduction would conflict with any other production that begins
    /// with `X`.
    fn repetition(
        &mut self,
        item: &RulePart,
        sign: &str,
        separator: Option<&RulePart>,
        span: Span,
    ) -> RulePart {
        let name_of = |part: &RulePart| part.symbol.map_or("", |id| &self.symbols.get(id).name);
        let mut name = format!("{}{sign}", name_of(item));
        if let Some(separator) = separator {
            name = format!("{name}%{}", name_of(separator));
        }
        if let Some(&known) = self.symbols.by_name.get(&name) {
            return RulePart::of(known, span);
        }
        let form = if sign == "?" { Form::Optional } else { Form::List };
        let entry =
            SymbolEntry { name: name.clone(), span, class: Class::Rule, form, ..SymbolEntry::default() };
        let id: EntryId = self.symbols.entries.push(entry);
        self.symbols.by_name.insert(name, id);
        let whole = RulePart::of(id, span);
        let productions: [(Vec<RulePart>, Option<Collecting>); 2] = match sign {
            "?" => [(vec![], Some(Collecting::Absent)), (vec![item.clone()], Some(Collecting::Present))],
            "*" => {
                [(vec![], Some(Collecting::Empty)), (vec![self.repetition(item, "+", separator, span)], None)]
            }
            _ => {
                let longer = [Some(&whole), separator, Some(item)].into_iter().flatten().cloned();
                [(vec![item.clone()], Some(Collecting::First)), (longer.collect(), Some(Collecting::Further))]
            }
        };
        for (mut parts, collecting) in productions {
            let empty = parts.is_empty().then_some(span);
            parts.insert(0, whole.clone());
            let annotations = Annotations { collecting, ..Annotations::default() };
            self.repetitions.push(Alternative { parts, empty, annotations, span, ..Alternative::default() });
        }
        whole
    }
}
