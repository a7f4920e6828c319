//! A function for each action, and the code after the second `%%`.

use super::copy::copy;
use super::{Code, Inputs, comment, file_name};
use crate::generator::model::grammar::{Production, ProductionId, RuleId, Symbol};
use crate::source::{Diagnostic, Diagnostics, Span};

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
        let ours: &str = self.value_type(production.rule);
        let action: &str = self.action_text(production);
        ours == self.value_type(inner) && (action == "$1" || (ours == "()" && matches!(action, "" | "()")))
    }

    /// The productions that need a function.
    pub(super) fn acting_productions(&self) -> impl Iterator<Item = (ProductionId, &Production)> {
        self.grammar
            .written_productions()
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
            let error: Diagnostic = Diagnostic::error(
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
            "fn {}{}(lexer_: &runtime::Input<'input>, span_: \
             runtime::Span{}{arguments}) -> {result} {{ // {}",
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
