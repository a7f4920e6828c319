//! The grammar's Rust: a function for each action, and the code after the second `%%`.
//!
//! Every copied line ends in a comment with its file and line, so that rustc's message about it
//! shows where to look.

use super::{Code, Inputs, comment, file_name};
use crate::generator::grammar::{Production, ProductionId, RuleId, Symbol};
use crate::source::{Diagnostic, Diagnostics, Source, Span, count};

impl Inputs<'_> {
    pub(super) fn value_type(&self, rule: RuleId) -> &str {
        self.grammar.rules[rule].value_type.as_deref().unwrap_or("()")
    }

    fn action_text(&self, production: &Production) -> &str {
        production.action.map_or("", |span| span.of(&self.grammar_source.text))
    }

    /// Whether a production only hands on the value of another rule, so that no code need run.
    pub(super) fn passes_through(&self, id: ProductionId) -> bool {
        let production: &Production = &self.grammar.productions[id];
        let [Symbol::Rule(inner)] = production.symbols[..] else { return false };
        let (ours, action): (&str, &str) = (self.value_type(production.rule), self.action_text(production));
        ours == self.value_type(inner) && (action == "$1" || (ours == "()" && matches!(action, "" | "()")))
    }

    /// The productions that need a function.
    pub(super) fn acting_productions(&self) -> impl Iterator<Item = (ProductionId, &Production)> {
        self.grammar
            .productions
            .iter_enumerated()
            .skip(1)
            .filter(|(id, production)| production.is_useful && !self.passes_through(*id))
    }

    pub(super) fn action_name(&self, id: ProductionId) -> String {
        let rule: &str = &self.grammar.rules[self.grammar.productions[id].rule].name;
        format!("reduce_{}_{}", rule.replace(|c: char| !c.is_ascii_alphanumeric(), "_"), id.raw())
    }

    /// The generic parameters of `parse` and of every action.
    pub(super) fn generics(&self) -> String {
        self.code.generics.as_ref().map_or("<'input>".to_owned(), |more| format!("<'input, {more}>"))
    }

    /// `%parse-param`, ready to follow another parameter.
    pub(super) fn parameter(&self) -> String {
        self.code.parameter.as_ref().map_or(String::new(), |(name, kind)| format!(", {name}: {kind}"))
    }

    pub(super) fn place(&self, span: Span) -> String {
        format!("{}:{}", file_name(self.grammar_source), self.grammar_source.line(span.start))
    }
}

pub fn functions(out: &mut Code, inputs: &Inputs<'_>, diagnostics: &mut Diagnostics) {
    for (id, production) in inputs.acting_productions() {
        let result: &str = inputs.value_type(production.rule);
        if inputs.action_text(production).is_empty() && result != "()" {
            let error = Diagnostic::error(
                production.span,
                format!("this production needs an action that gives a `{result}`"),
            );
            diagnostics.push(error.help("add one in braces, such as `{ $1 }`"));
        }
        let argument = |(at, symbol): (usize, &Symbol)| -> String {
            format!(
                ", mut arg{}: {}",
                at + 1,
                symbol.rule().map_or("runtime::Matched", |rule| inputs.value_type(rule))
            )
        };
        let arguments: String = production.symbols.iter().enumerate().map(argument).collect();
        out.line(format!("// {}", comment(&inputs.grammar.show_production(id))));
        out.line("#[inline(always)]\n#[allow(unused_variables, unused_mut, non_snake_case, clippy::all)]");
        out.line(format!(
            "fn {}{}(lexer_: &runtime::Input<'input>, span_: runtime::Span{}{arguments}) -> {result} {{ // {}",
            inputs.action_name(id),
            inputs.generics(),
            inputs.parameter(),
            inputs.place(production.span),
        ));
        if let Some(action) = production.action.filter(|action| !action.is_empty()) {
            out.text += "    ";
            copy(out, inputs.grammar_source, action, Some(production.symbols.len()), diagnostics);
        }
        out.line("}\n");
    }
    if !inputs.code.epilogue.is_empty() {
        copy(out, inputs.grammar_source, inputs.code.epilogue, None, diagnostics);
        out.line("");
    }
}

/// Copies Rust code. In the action of a production with `symbols` symbols, `$` names are replaced.
fn copy(out: &mut Code, source: &Source, span: Span, symbols: Option<usize>, diagnostics: &mut Diagnostics) {
    let code: &str = span.of(&source.text).trim_end();
    let mut at: usize = 0;
    let mark = |out: &mut Code, at: usize| {
        let is_blank: bool = out.text.ends_with('\n');
        let place: String = format!(" // {}:{}", file_name(source), source.line((span.start() + at) as u32));
        out.text += if is_blank { "" } else { &place };
        out.text.push('\n');
    };
    while let Some(character) = code[at..].chars().next() {
        let rest: &str = &code[at..];
        let mut length: usize = opaque_length(rest).unwrap_or(character.len_utf8());
        match (character, symbols) {
            ('\n', _) => mark(out, at),
            ('$', Some(symbols)) => {
                let name: &str = rest[1..].split(|c: char| !c.is_ascii_alphanumeric()).next().unwrap_or("");
                length += name.len();
                match (name, name.parse::<usize>()) {
                    ("span" | "lexer", _) => out.text += &format!("{name}_"),
                    (_, Ok(number)) if (1..=symbols).contains(&number) => out.text += &format!("arg{number}"),
                    _ => diagnostics.push(
                        Diagnostic::error(Span::new(span.start() + at, span.start() + at + length), format!("`${name}` means nothing here"))
                            .label(format!("this production has {}", count(symbols, "symbol")))
                            .help("an action can use `$1`, `$2` and so on, `$span` and `$lexer`; its value is its last expression"),
                    ),
                }
            }
            _ => out.text += &rest[..length],
        }
        at += length;
    }
    mark(out, at);
}

/// The length of the string, character or comment that starts `code`, if one does.
fn opaque_length(code: &str) -> Option<usize> {
    let through = |from: usize, end: &str| -> usize {
        code[from..].find(end).map_or(code.len(), |at| from + at + end.len())
    };
    let hashes: usize = code.bytes().skip(1).take_while(|&byte| byte == b'#').count();
    match code.as_bytes() {
        [b'/', b'/', ..] => Some(code.find('\n').unwrap_or(code.len())),
        [b'/', b'*', ..] => Some(through(2, "*/")),
        [b'r', ..] if code[1 + hashes..].starts_with('"') => {
            Some(through(hashes + 2, &format!("\"{}", "#".repeat(hashes))))
        }
        [b'\'', b'\\', 0..=127, ..] => Some(through(3, "'")),
        [b'\'', _, b'\'', ..] => Some(3),
        [b'"', ..] => {
            let mut at: usize = 1;
            while let Some(byte) = code.as_bytes().get(at).filter(|&&byte| byte != b'"') {
                at += if *byte == b'\\' { 2 } else { 1 };
            }
            Some(code.len().min(at + 1))
        }
        _ => None,
    }
}
