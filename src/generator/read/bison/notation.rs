//! What a grammar with Rust actions may write in place of a symbol, and the rules that are made for it:
//!
//! ```text
//! term       primary ("?" | ("*" | "+") ("%" primary)?)?
//! primary    symbol | NAME "(" term ("," term)* ")" | "(" alternative ("|" alternative)* ")"
//! template   "%rule" "%inline"? NAME ("(" NAME ("," NAME)* ")")? <type>? ":" alternative ("|" alternative)* ";"
//! ```
//!
//! A rule that is made has that notation for its name, so every command shows it as it was written, and all
//! that are written alike are one rule. The lexemes of a rule with parameters are read once for each list of
//! arguments, with each parameter standing for its argument.

use std::collections::BTreeMap;

use super::lexer::{Kind, Lexeme, SYMBOLS};
use super::symbols::{Class, EntryId, SymbolEntry};
use super::{Alternative, Reader, RulePart};
use crate::generator::actions::rust_code::lex;
use crate::generator::model::bison::{Annotations, Collecting};
use crate::generator::model::finding::Category;
use crate::generator::model::grammar::Form;
use crate::generator::read::Read;
use crate::source::{Diagnostic, Span, count, quoted};

/// Of brackets.
const MAX_NESTING: usize = 100;
/// A rule with parameters may use itself with ever larger arguments. That ends at one of these limits.
const MAX_INSTANCES: usize = 10_000;
const MAX_NAME_OR_TYPE: usize = 10_000;

/// The directives that can stand in an alternative. Any other ends the rule.
pub const IN_RULES: [&str; 7] = ["%prec", "%empty", "%name", "%dprec", "%merge", "%expect", "%expect-rr"];

/// A rule with parameters.
#[derive(Clone)]
struct Template<'a> {
    name: Span,
    parameters: Vec<&'a str>,
    tag: Option<Span>,
    is_inline: bool,
    /// The position of its `:` among the lexemes.
    body: usize,
    is_used: bool,
}

#[derive(Default)]
pub(super) struct Notation<'a> {
    /// The alternatives of the rules that have been made, and of those after `%rule`.
    pub alternatives: Vec<Alternative>,
    templates: BTreeMap<&'a str, Template<'a>>,
    /// The parameters of the rule that is being read, each with its argument.
    pub bindings: Vec<(&'a str, EntryId)>,
    /// How many brackets are open.
    nesting: usize,
}

impl<'a> Reader<'a> {
    pub(super) fn term(&mut self) -> Read<RulePart> {
        let item: RulePart = self.primary("a symbol")?;
        let Some(sign) = self.eat(&[Kind::Repetition]) else { return Ok(item) };
        let mut separator: Option<RulePart> = None;
        if let Some(percent) = self.eat(&[Kind::SeparatedBy]) {
            if self.spelled(sign) == "?" {
                return Err(Diagnostic::error(percent.span, "only a list, with `*` or `+`, has a separator"));
            }
            separator = Some(self.primary("the separator")?);
        }
        let span = item.span.to(self.previous());
        Ok(self.repetition(&item, self.spelled(sign), separator.as_ref(), span))
    }

    fn primary(&mut self, expected: &str) -> Read<RulePart> {
        let (first, second): (Lexeme, Lexeme) = (self.peek(0), self.peek(1));
        let is_call =
            first.kind == Kind::Name && second.kind == Kind::Open && first.span.end == second.span.start;
        if first.kind != Kind::Open && !is_call {
            let symbol: Lexeme = self.expect(&SYMBOLS, expected)?;
            return Ok(RulePart::of(self.entry(symbol)?, symbol.span));
        }
        if self.notation.nesting == MAX_NESTING {
            return Err(Diagnostic::error(first.span, "brackets are nested deeper than the limit of 100"));
        }
        self.notation.nesting += 1;
        let part: RulePart = if is_call { self.call()? } else { self.group()? };
        self.notation.nesting -= 1;
        Ok(part)
    }

    fn name_of(&self, part: &RulePart) -> &str {
        part.symbol.map_or("", |id| &self.symbols.get(id).name)
    }

    /// Adds the entry for a rule that is made, unless it is there. `members` are what its type comes from.
    fn make(&mut self, name: &str, form: Form, members: Vec<Vec<EntryId>>, span: Span) -> Option<EntryId> {
        if self.symbols.by_name.contains_key(name) {
            return None;
        }
        let entry = SymbolEntry {
            name: name.to_owned(),
            span,
            class: Class::Rule,
            form,
            members,
            ..SymbolEntry::default()
        };
        let id: EntryId = self.symbols.entries.push(entry);
        self.symbols.by_name.insert(name.to_owned(), id);
        Some(id)
    }

    /// The rule that a repetition stands for:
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
        let mut name = format!("{}{sign}", self.name_of(item));
        if let Some(separator) = separator {
            name = format!("{name}%{}", self.name_of(separator));
        }
        let form = if sign == "?" { Form::Optional } else { Form::List };
        let Some(id) = self.make(&name, form, vec![Vec::from_iter(item.symbol)], span) else {
            return RulePart::of(self.symbols.by_name[&name], span);
        };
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
            self.notation.alternatives.push(Alternative {
                parts,
                empty,
                annotations,
                span,
                ..Alternative::default()
            });
        }
        whole
    }

    /// `( … | … )`
    fn group(&mut self) -> Read<RulePart> {
        let open: Span = self.peek(0).span;
        let mut alternatives: Vec<Alternative> = Vec::new();
        while alternatives.is_empty() || self.peek(0).kind == Kind::Bar {
            let alternative: Alternative = self.alternative(&RulePart::default())?;
            let midrule: Option<&RulePart> = alternative.parts[1..].iter().find(|part| part.symbol.is_none());
            if let Some(action) = midrule.or(alternative.action.as_ref()) {
                return Err(Diagnostic::error(action.span, "a group has no actions")
                    .help("give it a rule of its own, which `%rule %inline` expands in place"));
            }
            alternatives.push(alternative);
        }
        let span: Span = self.close(open, "`|` or `)`")?;
        let written: Vec<String> = alternatives.iter().map(|alternative| self.show(alternative)).collect();
        let name = format!("({})", written.join(" | "));
        let symbols =
            |alternative: &Alternative| alternative.parts.iter().filter_map(|part| part.symbol).collect();
        if let Some(id) = self.make(&name, Form::Group, alternatives.iter().map(symbols).collect(), span) {
            for mut alternative in alternatives {
                (alternative.parts[0], alternative.annotations.is_group) = (RulePart::of(id, span), true);
                self.notation.alternatives.push(alternative);
            }
        }
        Ok(RulePart::of(self.symbols.by_name[&name], span))
    }

    /// Takes a `)`, and returns the span from `open` through that.
    fn close(&mut self, open: Span, expected: &str) -> Read<Span> {
        let close = self
            .expect(&[Kind::Close], expected)
            .map_err(|error| error.related(open, "this is still open"))?;
        Ok(open.to(close.span))
    }

    /// An alternative of a group, with all that can tell it from another.
    fn show(&self, Alternative { parts, precedence, annotations, .. }: &Alternative) -> String {
        let labelled = |part: &RulePart| match part.label {
            Some(label) => format!("{}[{}]", self.name_of(part), label.of(self.text)),
            None => self.name_of(part).to_owned(),
        };
        let mut words: Vec<String> = parts[1..].iter().map(labelled).collect();
        if words.is_empty() {
            words.push("%empty".to_owned());
        }
        words.extend(precedence.map(|(id, _)| format!("%prec {}", self.symbols.get(id).name)));
        words.extend(annotations.name.as_ref().map(|name| format!("%name {name}")));
        words.join(" ")
    }

    /// `pair(NUM)`. Its alternatives are read later, as the rule may not have been declared yet.
    fn call(&mut self) -> Read<RulePart> {
        let (callee, open): (Span, Span) = (self.next().span, self.next().span);
        let mut arguments: Vec<RulePart> = vec![self.term()?];
        while self.eat(&[Kind::Comma]).is_some() {
            arguments.push(self.term()?);
        }
        let help = format!("for a group after {}, put a blank before the `(`", quoted(callee.of(self.text)));
        let span: Span = callee.to(self.close(open, "`,` or `)`").map_err(|error| error.help(help))?);
        let names: Vec<&str> = arguments.iter().map(|argument| self.name_of(argument)).collect();
        let name = format!("{}({})", callee.of(self.text), names.join(", "));
        self.make(
            &name,
            Form::Instance,
            vec![arguments.iter().filter_map(|part| part.symbol).collect()],
            span,
        );
        Ok(RulePart::of(self.symbols.by_name[&name], span))
    }

    /// What follows `%rule`.
    pub(super) fn rule_declaration(&mut self) -> Read<()> {
        let is_inline: bool = self.spelled(self.peek(0)) == "%inline";
        self.at += usize::from(is_inline);
        if self.peek(0).kind != Kind::Name {
            return Err(self.unexpected("the name of the rule"));
        }
        let name: Lexeme = self.next();
        let parameters: Vec<&'a str> = self.rule_parameters()?;
        let tag: Option<Span> = self.eat(&[Kind::Tag]).map(Lexeme::inside);
        if self.peek(0).kind != Kind::Colon {
            return Err(self.unexpected("`:` and the alternatives of the rule"));
        }
        if parameters.is_empty() {
            let id: EntryId = self.entry(name)?;
            self.define_rule(id, name.span);
            self.symbols.get_mut(id).is_inline |= is_inline;
            if let Some(tag) = tag {
                self.set_tag(id, tag, name.span);
            }
            let alternatives: Vec<Alternative> = self.right_sides(&RulePart::of(id, name.span))?;
            self.notation.alternatives.extend(alternatives);
        } else {
            let template =
                Template { name: name.span, parameters, tag, is_inline, body: self.at, is_used: false };
            if let Some(first) = self.notation.templates.insert(self.spelled(name), template) {
                let message = format!("{} is declared twice", quoted(self.spelled(name)));
                return Err(Diagnostic::error(name.span, message).related(first.name, "first here"));
            }
            self.skip_alternatives();
        }
        // The caller takes the `;`, as after any other declaration.
        self.at -= usize::from(self.previous().of(self.text) == ";");
        Ok(())
    }

    /// `(X, Y)`, if that comes next.
    fn rule_parameters(&mut self) -> Read<Vec<&'a str>> {
        let mut parameters: Vec<&'a str> = Vec::new();
        let Some(open) = self.eat(&[Kind::Open]) else { return Ok(parameters) };
        while parameters.is_empty() || self.eat(&[Kind::Comma]).is_some() {
            let parameter: Lexeme = self.expect(&[Kind::Name], "the name of a parameter")?;
            if parameters.contains(&self.spelled(parameter)) {
                return Err(Diagnostic::error(
                    parameter.span,
                    "the rule has a parameter of this name already",
                ));
            }
            parameters.push(self.spelled(parameter));
        }
        self.close(open.span, "`,` or `)`")?;
        Ok(parameters)
    }

    fn skip_alternatives(&mut self) {
        loop {
            let next: Lexeme = self.peek(0);
            match next.kind {
                Kind::Semicolon if self.peek(1).kind != Kind::Bar => return,
                Kind::Separator | Kind::Prologue | Kind::End => return,
                Kind::Directive if !IN_RULES.contains(&self.spelled(next)) => return,
                Kind::Name if self.at_rule() => return,
                _ => self.at += 1,
            }
        }
    }

    /// Once the file has been read, gives each rule its type, and each use of a rule with parameters its alternatives.
    ///
    /// Those add more entries as it goes. What an entry is made of comes before it, and so has its type by then.
    pub(super) fn expand_notation(&mut self) -> Read<()> {
        for entry in &mut self.symbols.entries {
            entry.value_type = entry.tag.map(|tag| tag.of(self.text).to_owned());
        }
        let (mut id, mut instances) = (EntryId::new(0), 0);
        while let Some(&SymbolEntry { form, .. }) = self.symbols.entries.get(id) {
            if form == Form::Instance {
                instances += 1;
                self.instantiate(id, instances)?;
            } else if form != Form::Plain {
                self.symbols.entries[id].value_type = self.made_type(&self.symbols.entries[id]);
            }
            id += 1;
        }
        for Template { name, is_used, .. } in self.notation.templates.clone().into_values() {
            if !is_used {
                self.warn(
                    Category::Other,
                    name,
                    format!("the rule {} is never used", quoted(name.of(self.text))),
                );
            }
        }
        Ok(())
    }

    /// Reads the alternatives of a rule with parameters for these arguments. It is the `number`th such reading.
    fn instantiate(&mut self, id: EntryId, number: usize) -> Read<()> {
        let SymbolEntry { name, span, members, .. } = self.symbols.entries[id].clone();
        let callee: &str = name.split('(').next().unwrap_or("");
        let Some(template) = self.notation.templates.get_mut(callee) else {
            let error = Diagnostic::error(span, format!("{} is no rule with parameters", quoted(callee)))
                .suggest(callee, self.notation.templates.keys().copied());
            return Err(error.help("declare one with `%rule`; for a group, put a blank before the `(`"));
        };
        template.is_used = true;
        let Template { name: head, parameters, tag, is_inline, body, .. } = template.clone();
        if parameters.len() != members[0].len() {
            let message = format!("{} takes {}", quoted(callee), count(parameters.len(), "argument"));
            let error = Diagnostic::error(span, message).label(format!("it has {} here", members[0].len()));
            return Err(error.related(head, "declared here"));
        }
        self.notation.bindings = parameters.into_iter().zip(members[0].iter().copied()).collect();
        let value_type: Option<String> = tag.map(|tag| self.bound_type(tag, &self.notation.bindings));
        let longest: usize = name.len().max(value_type.as_ref().map_or(0, String::len));
        if number > MAX_INSTANCES || longest > MAX_NAME_OR_TYPE {
            let message = format!("the uses of {} grow past a limit", quoted(callee));
            return Err(Diagnostic::error(span, message)
                .note("there may be 10,000 lists of arguments, and a name or a type may have 10,000 bytes")
                .help("a rule that uses itself must pass its parameters on as they are"));
        }
        let entry: &mut SymbolEntry = &mut self.symbols.entries[id];
        (entry.tag, entry.value_type, entry.is_inline) = (tag, value_type, is_inline);
        self.at = body;
        let alternatives: Vec<Alternative> = self.right_sides(&RulePart::of(id, head))?;
        let bindings: Vec<(&'a str, EntryId)> = std::mem::take(&mut self.notation.bindings);
        for mut alternative in alternatives {
            for part in &mut alternative.parts {
                part.bound_type = part.tag.map(|tag| self.bound_type(tag, &bindings));
            }
            self.notation.alternatives.push(alternative);
        }
        Ok(())
    }

    /// A type in a rule with parameters, with the type of its argument in place of each.
    fn bound_type(&self, tag: Span, bindings: &[(&str, EntryId)]) -> String {
        let (mut bound, mut previous) = (String::new(), String::new());
        for token in lex(tag.of(self.text), 0) {
            let argument =
                bindings.iter().find(|(parameter, _)| token.text == *parameter && previous != "::");
            bound += argument
                .map_or(&token.text, |&(_, id)| self.symbols.get(id).value_type.as_deref().unwrap_or("()"));
            previous = token.text.to_string();
        }
        bound
    }

    /// The type of a repetition or a group. A group has none if its alternatives differ in theirs.
    fn made_type(&self, SymbolEntry { form, members, .. }: &SymbolEntry) -> Option<String> {
        let type_of = |symbols: &Vec<EntryId>| -> String {
            let types = symbols.iter().filter_map(|&id| self.symbols.get(id).value_type.as_deref());
            match types.filter(|&kind| kind != "()").collect::<Vec<&str>>()[..] {
                [only] => only.to_owned(),
                ref several => format!("({})", several.join(", ")),
            }
        };
        let first: String = type_of(&members[0]);
        let is_same = |other: &Vec<EntryId>| type_of(other).replace(' ', "") == first.replace(' ', "");
        match form {
            Form::Optional => Some(format!("Option<{first}>")),
            Form::List => Some(format!("Vec<{first}>")),
            _ if first != "()" && members.iter().all(is_same) => Some(first),
            _ => None,
        }
    }

    /// The error for a rule with parameters that is used with no arguments, if this is the name of one.
    pub(super) fn lacks_arguments(&self, name: &str, span: Span) -> Option<Diagnostic> {
        let parameters: &[&str] = &self.notation.templates.get(name)?.parameters;
        let error = Diagnostic::error(
            span,
            format!("{} takes {}", quoted(name), count(parameters.len(), "argument")),
        );
        Some(error.help(format!("write `{name}({})`, with no blank before the `(`", parameters.join(", "))))
    }
}
