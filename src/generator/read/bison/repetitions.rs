//! `X?`, `X*`, `X+` and `X+ % S`, each of which stands for a rule of that name.

use super::lexemes::{Kind, Lexeme};
use super::symbols::{Class, Entry, EntryId};
use super::{Alternative, Part, Reader};
use crate::generator::model::bison::{Annotations, Collecting};
use crate::generator::model::grammar::{ProductionId, Symbol};
use crate::generator::read::Read;
use crate::source::{Diagnostic, Span};

impl Reader<'_> {
    /// A symbol together with the sign of repetition after it, if one comes.
    pub(super) fn repeated(&mut self, item: Part) -> Read<Part> {
        let Some(sign) = self.eat(&[Kind::Repetition]) else { return Ok(item) };
        let mut separator: Option<Part> = None;
        if let Some(percent) = self.eat(&[Kind::SeparatedBy]) {
            if self.spelled(sign) == "?" {
                return Err(Diagnostic::error(percent.span, "only a list, with `*` or `+`, has a separator"));
            }
            let symbol: Lexeme =
                self.expect(&[Kind::Name, Kind::Character, Kind::String], "the separator")?;
            separator =
                Some(Part { symbol: Some(self.entry(symbol)?), span: symbol.span, ..Part::default() });
        }
        let span: Span = item.span.to(self.lexemes[self.at - 1].span);
        Ok(self.repetition(&item, self.spelled(sign), separator.as_ref(), span))
    }

    /// A list that may be empty is made of one that may not, as an empty rule before its first item would
    /// conflict with any other production that begins with that item.
    fn repetition(&mut self, item: &Part, sign: &str, separator: Option<&Part>, span: Span) -> Part {
        let name_of = |part: &Part| part.symbol.map_or("", |id| &self.symbols.get(id).name);
        let name = format!(
            "{}{sign}{}",
            name_of(item),
            separator.map_or(String::new(), |it| format!("%{}", name_of(it)))
        );
        if let Some(&known) = self.symbols.by_name.get(&name) {
            return Part { symbol: Some(known), span, ..Part::default() };
        }
        let id: EntryId = self.symbols.entries.push(Entry {
            name: name.clone(),
            span,
            class: Class::Rule,
            ..Entry::default()
        });
        self.symbols.by_name.insert(name, id);
        let whole = Part { symbol: Some(id), span, ..Part::default() };
        let productions: [(Vec<Part>, Option<Collecting>); 2] = match sign {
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
            let empty: Option<Span> = parts.is_empty().then_some(span);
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
