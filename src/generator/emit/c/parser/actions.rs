//! The user's actions, destructors and printers, with C in place of each `$` and `@`.

use std::collections::BTreeMap;

use super::Inputs;
use super::tables::{Gotos, production_number};
use crate::generator::emit::c::text::{Lines, comment};
use crate::generator::emit::template::Template;
use crate::generator::model::bison::{Block, Reference};
use crate::generator::model::grammar::{Production, Symbol};
use crate::source::Span;

/// Where a block of code stands, which decides what `$$` and `@$` are.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Context {
    Action,
    Handler,
    Initial,
}

impl Inputs<'_> {
    /// The value and the location of the symbol that a reference means.
    fn slots(&self, context: Context, depth: Option<usize>) -> [String; 2] {
        let own = |value: &str, location: &str| [value.to_owned(), location.to_owned()];
        match (self.is_class(), depth, context) {
            (false, Some(depth), _) => {
                ["yyvsp", "yylsp"].map(|stack| format!("{stack}[{}]", -(depth as i64)))
            }
            (true, Some(depth), _) => {
                ["value", "location"].map(|member| format!("yystack_[{depth}].{member}"))
            }
            (false, None, Context::Action) => own("yyval", "yyloc"),
            (false, None, Context::Handler) => own("(*yyvaluep)", "(*yylocationp)"),
            (false, None, Context::Initial) => own("yylval", "yylloc"),
            (true, None, Context::Action) => own("yylhs.value", "yylhs.location"),
            (true, None, Context::Handler) => own("yysym.value", "yysym.location"),
            (true, None, Context::Initial) => own("yyla.value", "yyla.location"),
        }
    }

    fn expression(
        &self,
        context: Context,
        Reference { is_location, depth, value_type, .. }: &Reference,
    ) -> String {
        let [value, location]: [String; 2] = self.slots(context, *depth);
        let owner = |kind: &str| {
            self.numbers.symbols.iter().find(|&&symbol| self.grammar.value_type(symbol) == Some(kind))
        };
        let plain: String = match value_type {
            _ if *is_location => return format!("({location})"),
            None => format!("({value})"),
            Some(kind) if self.has_variants() => format!(
                "{value}.{}as< {kind} >()",
                if context == Context::Handler { "template " } else { "" }
            ),
            Some(kind) if self.settings.is("api.value.type", "union") => owner(kind).map_or_else(
                || format!("(*({kind} *) &{value})"),
                |&symbol| format!("({value}.{})", self.member(symbol)),
            ),
            Some(member) => format!("({value}.{member})"),
        };
        if depth.is_some() && self.settings.is_on("api.value.automove") {
            format!("YY_MOVE({plain})")
        } else {
            plain
        }
    }

    fn block(&self, out: &mut Lines, context: Context, Block { span, references }: &Block) {
        let mut code: Vec<u8> = Vec::new();
        let mut start: u32 = span.start;
        for reference in references {
            code.extend(self.copier.source.saved_bytes(Span { start, end: reference.span.start }));
            code.extend(self.expression(context, reference).bytes());
            start = reference.span.end;
        }
        code.extend(self.copier.source.saved_bytes(Span { start, end: span.end }));
        self.copier.place(out, *span, &code);
    }

    /// The cases of a `switch` on a symbol. Symbols share one if their code is the same.
    fn handlers(&self, blocks: &BTreeMap<Symbol, Block>) -> Lines {
        let mut groups: BTreeMap<(Span, Option<&str>), Vec<Symbol>> = BTreeMap::new();
        for symbol in &self.numbers.symbols {
            if let Some(block) = blocks.get(symbol) {
                groups.entry((block.span, self.grammar.value_type(*symbol))).or_default().push(*symbol);
            }
        }
        let mut out = Lines::default();
        for symbols in groups.into_values() {
            for &symbol in &symbols {
                out.line(format!(
                    "    case {}: {}",
                    self.numbers.symbol(symbol),
                    comment(self.grammar.name(symbol))
                ));
            }
            self.block(&mut out, Context::Handler, &blocks[&symbols[0]]);
            out.line("        break;");
        }
        out
    }

    /// A variant is made afresh for each rule, so `$$ = $1` has to be spelled out.
    fn default_action(&self, production: &Production) -> Option<String> {
        let kind: &str =
            self.grammar.rules[production.rule].value_type.as_deref().filter(|_| self.has_variants())?;
        let first: &Symbol =
            production.symbols.first().filter(|&&first| self.grammar.value_type(first) == Some(kind))?;
        let reference = |depth: Option<usize>| Reference {
            span: Span::default(),
            is_location: false,
            depth,
            value_type: self.grammar.value_type(*first).map(str::to_owned),
        };
        let [to, from]: [String; 2] = [None, Some(production.symbols.len() - 1)]
            .map(|depth| self.expression(Context::Action, &reference(depth)));
        Some(format!("        {to} = {from};"))
    }
}

pub(super) fn add(template: &mut Template, inputs: Inputs<'_>, gotos: &Gotos) {
    let Inputs { numbers, grammar, bison, .. } = inputs;
    let mut out = Lines::default();
    for &id in numbers.reducible() {
        let production: &Production = &grammar.productions[id];
        let mut code = Lines::default();
        match (&bison.annotations[id].action, inputs.default_action(production)) {
            (Some(block), _) => inputs.block(&mut code, Context::Action, block),
            (None, Some(default)) => code.line(default),
            (None, None) => continue,
        }
        let (number, length): (usize, usize) = (production_number(numbers, id), production.symbols.len());
        let (head, tail): (String, String) = if inputs.is_class() {
            (format!("case {number}:"), "    break;".to_owned())
        } else {
            (
                format!("YYRULE({number}, {length})"),
                format!("YYEND({length}, {})", gotos.starts[production.rule]),
            )
        };
        out.line(format!(
            "    {head} {}",
            comment(&grammar.show_production(id).replace(" →", ":").replace('ε', "%empty"))
        ));
        out.0.extend(code.0);
        out.line(format!("    {tail}\n"));
    }
    template.set("actions", out);
    template.set("destructors", inputs.handlers(&bison.destructors));
    template.set("printers", inputs.handlers(&bison.printers));
    let mut initial = Lines::default();
    for block in &bison.initial_actions {
        inputs.block(&mut initial, Context::Initial, block);
    }
    template.set("initial_actions", initial);
    template.switch(
        "sets_first_value",
        bison.initial_actions.iter().flat_map(|it| &it.references).any(|it| !it.is_location),
    );
}
