//! What a parser with a recorder needs for `gram parse --values`: the code that shows each kind of value, and
//! a table of the kinds that each action has.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::Inputs;
use super::actions::BlockKind;
use super::structs::{Field, Structs, Type};
use crate::generator::actions::project;
use crate::generator::emit::c::text::CLines;
use crate::generator::emit::template::Template;
use crate::generator::model::bison::{Block, Reference};
use crate::generator::model::grammar::{Production, ProductionId, RuleId, Symbol};
use crate::source::Span;

/// How many pointers in a row are followed. The links of a list do not count.
const MAX_POINTERS: usize = 2;
/// How deep structs are shown inside one another.
const MAX_NESTING: usize = 4;
const MAX_FIELDS: usize = 12;

/// A way to show a value. Symbols of one type and with one `%printer` share it.
#[derive(Clone, Copy)]
struct View<'a> {
    value_type: Option<&'a str>,
    printer: Option<&'a Block>,
}

struct Views<'a> {
    inputs: Inputs<'a>,
    structs: Structs,
    /// The table numbers them from 1, and has 0 for no value.
    views: Vec<View<'a>>,
    /// Whether any symbol has a `<type>`. Then one that has none has no value.
    is_typed: bool,
    /// The symbols whose value some action takes, or hands on by default.
    used: BTreeSet<Symbol>,
    /// The types that the actions name. These compile, even if their declaration was not understood.
    named_types: BTreeSet<&'a str>,
    /// For the rule of each mid-rule action, the symbols before it.
    before_midrule: FxHashMap<RuleId, &'a [Symbol]>,
}

pub(super) fn add(template: &mut Template, inputs: Inputs<'_>) {
    let mut views = Views::new(inputs);
    // The parser counts productions from 1, and has no action for that of `$accept`.
    let (mut starts, mut entries): (Vec<usize>, Vec<usize>) = (vec![0, 0], vec![0]);
    for &id in inputs.numbers.reducible() {
        let entry: Vec<usize> = views.entry(id);
        starts.push(if entry.is_empty() { 0 } else { entries.len() });
        entries.extend(entry);
    }
    let mut tables = CLines::default();
    tables.array("yyviews_at", starts);
    tables.array("yyviews", entries);
    template.set("view_tables", tables);
    template.set("views", views.cases());
    template.set("watched_arrays", views.watched_arrays());
}

impl<'a> Views<'a> {
    fn new(inputs: Inputs<'a>) -> Views<'a> {
        let Inputs { grammar, numbers, .. } = inputs;
        let mut views = Views {
            inputs,
            structs: visible_structs(inputs),
            views: Vec::new(),
            is_typed: numbers.symbols.iter().any(|&symbol| grammar.value_type(symbol).is_some())
                || !inputs.bison.unions.is_empty(),
            used: BTreeSet::new(),
            named_types: BTreeSet::new(),
            before_midrule: FxHashMap::default(),
        };
        for Production { symbols, .. } in &grammar.productions {
            for (at, rule) in symbols.iter().enumerate().filter_map(|(at, symbol)| Some((at, symbol.rule()?)))
            {
                if grammar.rules[rule].is_midrule {
                    views.before_midrule.insert(rule, &symbols[..at]);
                }
            }
        }
        for &id in numbers.reducible() {
            let symbols: &[Symbol] = views.visible_symbols(id);
            let Some(action) = &inputs.bison.annotations[id].action else {
                views.used.extend(symbols.first().filter(|_| symbols.len() == 1));
                continue;
            };
            for reference in action.references.iter().filter(|reference| !reference.is_location) {
                views.used.extend(reference.depth.and_then(|depth| symbols.iter().nth_back(depth)));
                views.named_types.extend(reference.value_type.as_deref());
            }
        }
        views
    }

    /// What `$1` to `$n` stand for.
    fn visible_symbols(&self, id: ProductionId) -> &'a [Symbol] {
        let production: &Production = &self.inputs.grammar.productions[id];
        self.before_midrule.get(&production.rule).copied().unwrap_or(&production.symbols)
    }

    /// A production's id, its `n`, and the views of `$$` and of `$1` to `$n`. Empty if there is nothing to show.
    fn entry(&mut self, id: ProductionId) -> Vec<usize> {
        let Inputs { grammar, bison, .. } = self.inputs;
        let (rule, symbols) = (Symbol::Rule(grammar.productions[id].rule), self.visible_symbols(id));
        let action: Option<&Block> = bison.annotations[id].action.as_ref();
        // A missing action is of interest where a value is lost by it, as in `e: '(' e ')'`.
        let passes_on = matches!(symbols, &[only] if grammar.value_type(only) == grammar.value_type(rule));
        if action.is_none() && (passes_on || !self.used.contains(&rule)) {
            return Vec::new();
        }
        let references: &[Reference] = action.map_or(&[], |action| &action.references);
        let reference = |depth: Option<usize>| {
            references.iter().find(|reference| !reference.is_location && reference.depth == depth)
        };
        let mut entry: Vec<usize> = vec![id.index(), symbols.len(), self.view(rule, reference(None))];
        for (at, &symbol) in symbols.iter().enumerate() {
            entry.push(self.view(symbol, reference(Some(symbols.len() - 1 - at))));
        }
        entry
    }

    /// The number of the view for a symbol, which the action may name by a `reference`.
    fn view(&mut self, symbol: Symbol, reference: Option<&'a Reference>) -> usize {
        let own: Option<&str> = self.inputs.grammar.value_type(symbol);
        // `$<type>1` reads the value as that type. A variant must hold what it is asked for.
        let named: Option<&str> = reference.and_then(|reference| reference.value_type.as_deref());
        let value_type: Option<&str> = if self.inputs.has_variants() { own } else { named.or(own) };
        // Where all values have one type, most tokens carry only what was left in `yylval`.
        let is_untyped_value = !self.is_typed
            && !self.inputs.has_variants()
            && (reference.is_some() || self.used.contains(&symbol));
        if value_type.is_none() && !is_untyped_value {
            return 0;
        }
        let printer: Option<&Block> = self.inputs.bison.printers.get(&symbol).filter(|_| value_type == own);
        let view = View { value_type, printer };
        let key = |view: &View<'a>| (view.value_type, view.printer.map(|block| block.span));
        if let Some(at) = self.views.iter().position(|known| key(known) == key(&view)) {
            return at + 1;
        }
        self.views.push(view);
        self.views.len()
    }

    /// The cases of a `switch` on a view.
    fn cases(&mut self) -> CLines {
        let mut out = CLines::default();
        for (number, View { value_type, printer }) in (1..).zip(self.views.clone()) {
            let Some(kind) = self.declared_type(value_type) else { continue };
            let whole = Reference {
                span: Span::default(),
                is_location: false,
                depth: None,
                value_type: value_type.map(str::to_owned),
            };
            let value: String = self.inputs.expression(BlockKind::Handler, &whole);
            out.line(format!("        case {number}:\n#ifndef YY_PLAIN_VALUES"));
            match printer {
                Some(block) => self.inputs.block(&mut out, BlockKind::Handler, block),
                None => self.show(&mut out, &value, &kind, MAX_POINTERS, 0),
            }
            out.line(format!("#else\n            YYSHOW({value});\n#endif\n            break;"));
        }
        out
    }

    /// For each global array, the code that records the elements that have changed. Quads are often kept in one.
    fn watched_arrays(&self) -> CLines {
        let mut out = CLines::default();
        for Field { name, kind } in &self.structs.globals {
            let is_text = kind.base == "char" && (kind.pointers, kind.dimensions) == (0, 1);
            if kind.dimensions == 0 || is_text || self.structs.macros.contains(name) {
                continue;
            }
            let element = Type { dimensions: kind.dimensions - 1, ..kind.clone() };
            out.line(format!("    {{\n        YYFOR_EACH_CHANGE({name}) {{"));
            self.show(&mut out, &format!("{name}[yyat]"), &element, 1, 0);
            out.line("        }\n    }");
        }
        out
    }

    /// `None` for a `<type>` that `YYSTYPE` may lack. That is no error while no action uses it.
    fn declared_type(&mut self, value_type: Option<&str>) -> Option<Type> {
        match value_type {
            None => Some(self.structs.type_of("YYSTYPE")),
            Some(written)
                if self.inputs.has_variants() || self.inputs.settings.is("api.value.type", "union") =>
            {
                Some(self.structs.type_of(written))
            }
            Some(member) => {
                self.structs.member(member).or(self.named_types.contains(member).then(Type::default))
            }
        }
    }

    /// Writes the statements that show `value`. `pointers` is how many more may be followed.
    fn show(&self, out: &mut CLines, value: &str, kind: &Type, pointers: usize, nesting: usize) {
        let kind: Type = self.structs.resolved(kind);
        let fields: Vec<&Field> = self.structs.fields(&kind);
        let indent: String = "    ".repeat(3 + nesting);
        let is_text = kind.base == "char" && kind.pointers == 0;
        if kind.dimensions == 1 && !is_text {
            return out.line(format!("{indent}YYSHOW_ARRAY({value});"));
        }
        if fields.is_empty()
            || kind.dimensions > 0
            || kind.pointers > pointers.min(1)
            || nesting >= MAX_NESTING
        {
            return out.line(format!("{indent}YYSHOW({value});"));
        }
        if kind.pointers == 0 {
            return self.show_fields(out, value, &fields, pointers, nesting);
        }

        // A struct with one pointer to its own kind is a link of a list. With more it is a node of a tree,
        // whose children have been shown by the actions that made them.
        let (links, others): (Vec<&Field>, Vec<&Field>) =
            fields.iter().partition(|field| self.structs.resolved(&field.kind) == kind);
        out.line(format!("{indent}if (YYSHOW_POINTER({value})) {{"));
        if let [link] = links[..] {
            let name = format!("yylink{nesting}");
            out.line(format!("{indent}    YYFOR_EACH_LINK({name}, {value}, {}) {{", link.name));
            self.show_fields(out, &format!("(*{name})"), &others, pointers - 1, nesting + 1);
            out.line(format!("{indent}    }}"));
        } else {
            let left: usize = if links.is_empty() { pointers - 1 } else { 0 };
            self.show_fields(out, &format!("(*{value})"), &fields, left, nesting + 1);
        }
        out.line(format!("{indent}}}"));
    }

    fn show_fields(&self, out: &mut CLines, value: &str, fields: &[&Field], pointers: usize, nesting: usize) {
        let indent: String = "    ".repeat(3 + nesting);
        out.line(format!("{indent}yyput(\"{{\");"));
        for (at, Field { name, kind }) in fields.iter().take(MAX_FIELDS).enumerate() {
            out.line(format!("{indent}yyput(\"{}{name}: \");", if at > 0 { ", " } else { "" }));
            self.show(out, &format!("{value}.{name}"), kind, pointers, nesting + 1);
        }
        out.line(format!("{indent}yyput(\"{}}}\");", if fields.len() > MAX_FIELDS { ", ..." } else { "" }));
    }
}

/// The structs that are defined before the actions, and `YYSTYPE`.
fn visible_structs(inputs: Inputs<'_>) -> Structs {
    let Inputs { grammar, bison, settings, copier, .. } = inputs;
    let joined =
        |spans: Vec<Span>| Vec::from_iter(spans.iter().map(|span| span.of(&copier.source.text))).join("\n");
    let mut structs = Structs::default();
    let code: String = joined(bison.outer_code().filter(|&span| span != bison.epilogue).collect());
    structs.read(&code, project::folder_of(&copier.source.name));
    if !bison.unions.is_empty() {
        let members: String = joined(bison.unions.clone());
        // A member that is under a condition counts only if an action names it.
        structs.define_value_type(&format!("union {{{}\n}}", members.split('#').next().unwrap_or("")));
    }
    if let Some(written) =
        settings.get("api.value.type").and_then(|code| code.strip_prefix('{')?.strip_suffix('}'))
    {
        structs.define_value_type(written);
    }
    if settings.has("%yacc") {
        structs.macros.extend(grammar.tokens.iter().map(|token| token.name.clone()));
    }
    structs
}
