//! `X?`, `X*`, `X+` and `X+ % S`, each of which stands for a rule of that name.

use super::lexemes::{Kind, Lexeme, SYMBOLS};
use super::symbols::{Class, SymbolEntry};
use super::{Alternative, Reader, RulePart};
use crate::generator::model::bison::{Annotations, Collecting};
use crate::generator::model::grammar::{ProductionId, Symbol};
use crate::generator::read::Read;
use crate::source::{Diagnostic, Span};

impl Reader<'_> {
    /// A symbol together with the sign of repetition after it, if one comes.
    pub(super) fn repeated(&mut self, item: RulePart) -> Read<RulePart> {
        let Some(sign) = self.eat(&[Kind::Repetition]) else { return Ok(item) };
        let mut separator: Option<RulePart> = None;
        if let Some(percent) = self.eat(&[Kind::SeparatedBy]) {
            if self.spelled(sign) == "?" {
                return Err(Diagnostic::error(percent.span, "only a list, with `*` or `+`, has a separator"));
            }
            let symbol: Lexeme = self.expect(&SYMBOLS, "the separator")?;
            separator = Some(RulePart {
                symbol: Some(self.entry(symbol)?),
                span: symbol.span,
                ..RulePart::default()
            });
        }
        let span = item.span.to(self.lexemes[self.at - 1].span);
        Ok(self.repetition(&item, self.spelled(sign), separator.as_ref(), span))
    }

    /// The rule for a repetition, which is made if it is new. `X*` is `%empty | X+`, since with
    /// `%empty | X* X` the empty reduction would conflict with any other production that begins with `X`.
    fn repetition(
        &mut self,
        item: &RulePart,
        sign: &str,
        separator: Option<&RulePart>,
        span: Span,
    ) -> RulePart {
        let name_of = |part: &RulePart| part.symbol.map_or("", |id| &self.symbols.get(id).name);
        let name = format!(
            "{}{sign}{}",
            name_of(item),
            separator.map_or(String::new(), |it| format!("%{}", name_of(it)))
        );
        if let Some(&known) = self.symbols.by_name.get(&name) {
            return RulePart { symbol: Some(known), span, ..RulePart::default() };
        }
        let id = self.symbols.entries.push(SymbolEntry {
            name: name.clone(),
            span,
            class: Class::Rule,
            ..SymbolEntry::default()
        });
        self.symbols.by_name.insert(name, id);
        let whole = RulePart { symbol: Some(id), span, ..RulePart::default() };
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

    /// Gives the rules for repetitions their types. They are the last `count` productions.
    pub(super) fn type_repetitions(&mut self, count: usize) {
        let total = self.grammar.productions.len();
        for id in (total - count..total).map(ProductionId::new) {
            let production = &self.grammar.productions[id];
            let inner = |symbol: &Symbol| self.grammar.value_type(*symbol).unwrap_or("()");
            let kind: String =
                match (self.file.annotations[id].collecting, production.symbols.last().map(inner)) {
                    (Some(Collecting::Present), Some(item)) => format!("Option<{item}>"),
                    (Some(Collecting::First), Some(item)) => format!("Vec<{item}>"),
                    (None, Some(list)) => list.to_owned(),
                    _ => continue,
                };
            self.grammar.rules[production.rule].value_type = Some(kind);
        }
    }
}
