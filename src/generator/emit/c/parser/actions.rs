//! The user's actions, destructors and printers, with C in place of each `$` and `@`.

use std::collections::BTreeMap;

use super::Inputs;
use super::tables::{PackedGotos, production_number};
use crate::generator::actions::c_code::tokenize;
use crate::generator::emit::c::text::{CLines, comment};
use crate::generator::emit::template::Template;
use crate::generator::model::bison::{Block, Reference};
use crate::generator::model::grammar::{Production, ProductionId, Symbol};
use crate::source::Span;

/// Where a block of code stands, which decides what `$$` and `@$` are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum BlockKind {
    Action,
    /// A `%destructor` or a `%printer`.
    Handler,
    /// An `%initial-action`.
    Initial,
}

impl Inputs<'_> {
    /// The C for one `$` or `@` reference.
    pub(super) fn expression(&self, block_kind: BlockKind, reference: &Reference) -> String {
        let own = |value: &str, location: &str| [value.to_owned(), location.to_owned()];
        // `$$` and `@$` have no depth in the stack.
        let [value, location]: [String; 2] = match (self.is_class(), reference.depth, block_kind) {
            (false, Some(depth), _) => ["yyvsp", "yylsp"].map(|top| format!("{top}[{}]", -(depth as i64))),
            (true, Some(depth), _) => ["value", "location"].map(|part| format!("yystack_[{depth}].{part}")),
            (false, None, BlockKind::Action) => own("yyval", "yyloc"),
            (false, None, BlockKind::Handler) => own("(*yyvaluep)", "(*yylocationp)"),
            (false, None, BlockKind::Initial) => own("yylval", "yylloc"),
            (true, None, BlockKind::Action) => own("yylhs.value", "yylhs.location"),
            (true, None, BlockKind::Handler) => own("yysym.value", "yysym.location"),
            (true, None, BlockKind::Initial) => own("yyla.value", "yyla.location"),
        };
        if reference.is_location {
            return format!("({location})");
        }
        let plain: String = match &reference.value_type {
            None => format!("({value})"),
            Some(c_type) if self.has_variants() => {
                let keyword = if block_kind == BlockKind::Handler { "template " } else { "" };
                format!("{value}.{keyword}as< {c_type} >()")
            }
            Some(c_type) if self.settings.is("api.value.type", "union") => {
                let has_type = |&symbol: &Symbol| self.grammar.value_type(symbol) == Some(c_type);
                match self.numbers.symbols.iter().copied().find(has_type) {
                    Some(symbol) => format!("({value}.{})", self.member(symbol)),
                    None => format!("(*({c_type} *) &{value})"),
                }
            }
            Some(member) => format!("({value}.{member})"),
        };
        let is_moved = reference.depth.is_some() && self.settings.is_on("api.value.automove");
        if is_moved { format!("YY_MOVE({plain})") } else { plain }
    }

    /// Copies a block of code, with C in place of each reference.
    pub(super) fn block(&self, out: &mut CLines, block_kind: BlockKind, Block { span, references }: &Block) {
        let mut code: Vec<u8> = Vec::new();
        let mut start = span.start;
        for reference in references {
            code.extend(self.copier.source.saved_bytes(Span { start, end: reference.span.start }));
            code.extend(self.expression(block_kind, reference).bytes());
            start = reference.span.end;
        }
        code.extend(self.copier.source.saved_bytes(Span { start, end: span.end }));
        self.copier.place(out, *span, &code);
    }

    /// The cases of a `switch` on a symbol. Symbols share one if their code is the same.
    fn handlers(&self, blocks: &BTreeMap<Symbol, Block>) -> CLines {
        let mut groups: BTreeMap<(Span, Option<&str>), Vec<Symbol>> = BTreeMap::new();
        for symbol in &self.numbers.symbols {
            if let Some(block) = blocks.get(symbol) {
                groups.entry((block.span, self.grammar.value_type(*symbol))).or_default().push(*symbol);
            }
        }
        let mut out = CLines::default();
        for symbols in groups.into_values() {
            for &symbol in &symbols {
                let name: String = comment(self.grammar.name(symbol));
                out.line(format!("    case {}: {name}", self.numbers.symbol(symbol)));
            }
            self.block(&mut out, BlockKind::Handler, &blocks[&symbols[0]]);
            out.line("        break;");
        }
        out
    }

    /// Whether a production has one symbol and only hands its value on, so that a parser may pass over it.
    pub(super) fn is_idle(&self, id: ProductionId) -> bool {
        let Production { rule, symbols, .. } = &self.grammar.productions[id];
        let &[symbol] = symbols.as_slice() else { return false };
        let both: [Symbol; 2] = [Symbol::Rule(*rule), symbol];
        // A variant is destroyed after each reduction, and its `%destructor` runs.
        if self.has_variants()
            && (self.grammar.value_type(both[0]) != self.grammar.value_type(symbol)
                || both.iter().any(|symbol| self.bison.destructors.contains_key(symbol)))
        {
            return false;
        }
        let Some(Block { span, references }) = &self.bison.annotations[id].action else { return true };
        let has_only = |start: u32, end: u32, signs: &str| {
            let tokens = tokenize(Span { start, end }.of(&self.copier.source.text));
            tokens.iter().map(|token| &*token.text).collect::<String>() == signs
        };
        match references.as_slice() {
            [] => !self.has_variants() && has_only(span.start, span.end, "{}"),
            [to, from] => {
                (to.depth, from.depth, to.is_location, from.is_location) == (None, Some(0), false, false)
                    && to.value_type == from.value_type
                    && has_only(span.start, to.span.start, "{")
                    && has_only(to.span.end, from.span.start, "=")
                    && has_only(from.span.end, span.end, ";}")
            }
            _ => false,
        }
    }

    /// `$$ = $1` for a variant, which starts empty in each reduction. Other values are copied by the
    /// parser itself.
    fn default_action(&self, production: &Production) -> Option<String> {
        let c_type: &str = self.grammar.rules[production.rule].value_type.as_deref()?;
        if !self.has_variants() || self.grammar.value_type(*production.symbols.first()?) != Some(c_type) {
            return None;
        }
        let reference = |depth: Option<usize>| Reference {
            span: Span::default(),
            is_location: false,
            depth,
            value_type: Some(c_type.to_owned()),
        };
        let [to, from]: [String; 2] = [None, Some(production.symbols.len() - 1)]
            .map(|depth| self.expression(BlockKind::Action, &reference(depth)));
        Some(format!("        {to} = {from};"))
    }
}

pub(super) fn add(template: &mut Template, inputs: Inputs<'_>, gotos: &PackedGotos) {
    let Inputs { numbers, grammar, bison, .. } = inputs;
    let mut out = CLines::default();
    for &id in numbers.reducible() {
        let production = &grammar.productions[id];
        let mut code = CLines::default();
        match (&bison.annotations[id].action, inputs.default_action(production)) {
            (Some(block), _) => inputs.block(&mut code, BlockKind::Action, block),
            (None, Some(default)) => code.line(default),
            (None, None) => continue,
        }
        let (number, length) = (production_number(numbers, id), production.symbols.len());
        let shown: String = comment(&grammar.show_production(id).replace(" →", ":").replace('ε', "%empty"));
        if inputs.is_class() {
            out.line(format!("    case {number}: {shown}"));
            out.0.extend(code.0);
            out.line("        break;\n");
        } else {
            out.line(format!("    YYRULE({number}, {length}) {shown}"));
            out.0.extend(code.0);
            out.line(format!("    YYEND({length}, {})\n", gotos.starts[production.rule]));
        }
    }
    template.set("actions", out);
    template.set("destructors", inputs.handlers(&bison.destructors));
    template.set("printers", inputs.handlers(&bison.printers));
    let mut initial = CLines::default();
    for block in &bison.initial_actions {
        inputs.block(&mut initial, BlockKind::Initial, block);
    }
    template.set("initial_actions", initial);
    let mut references = bison.initial_actions.iter().flat_map(|block| &block.references);
    template.switch("sets_first_value", references.any(|reference| !reference.is_location));
}
