//! The typed layer: the module `ast`, whose fixed part is typed.rs.in.
//!
//! Each rule gets a struct around a node, or an enum of such structs if it names its alternatives. A struct has a
//! method for each *part* of its productions, which is found through `X?`, `X*`, `X+` and groups.

use index_vec::IndexVec;
use rustc_hash::FxHashSet;

use crate::generator::emit::rust::code::{Code, comment};
use crate::generator::emit::rust::filled;
use crate::generator::emit::rust::syntax::Syntax;
use crate::generator::emit::rust::tokens::variant_name;
use crate::generator::emit::template::Template;
use crate::generator::model::grammar::{Form, Grammar, ProductionId, RuleId, Symbol, is_identifier};
use crate::source::sorting::sort_by_key;

/// Names that the module needs, or that would hide one of the prelude's.
const TAKEN_TYPES: &str = "Self Node Event Leaf Visitor YyPlaces Option Some None Result Ok Err Box Vec String Sized FnMut Iterator";
const TAKEN_METHODS: [&str; 5] = ["cast", "node", "self", "super", "crate"];
const DERIVES: &str = "#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]";

/// What one method gives.
struct Part {
    name: String,
    /// Whether the name is a label, and not the symbol's own.
    is_label: bool,
    /// The rule whose type it has. `None` for a token or a group, and where productions differ.
    rule: Option<RuleId>,
    is_many: bool,
    /// The entries of its `YyPlaces`.
    places: Vec<String>,
}

struct Writer<'a> {
    syntax: &'a Syntax<'a>,
    grammar: &'a Grammar,
    /// The type of each rule that has one.
    types: IndexVec<RuleId, Option<String>>,
    taken: FxHashSet<String>,
    out: Code,
}

pub fn module(out: &mut Code, template: &mut Template, syntax: &Syntax<'_>) {
    let grammar: &Grammar = syntax.grammar;
    let taken: FxHashSet<String> = TAKEN_TYPES.split(' ').map(str::to_owned).collect();
    let mut writer = Writer { syntax, grammar, types: IndexVec::new(), taken, out: Code::indented(1) };
    for (id, rule) in grammar.rules.iter_enumerated() {
        let is_written: bool =
            matches!(rule.form, Form::Plain | Form::Instance) && !rule.name.starts_with('$');
        let has_type: bool =
            is_written && !rule.is_midrule && grammar.useful_productions(id).next().is_some();
        let name: Option<String> =
            if has_type { Some(writer.new_type(&camel_case(&rule.name), "")) } else { None };
        writer.types.push(name);
    }
    let (mut methods, mut arms) = (Code::indented(2), Code::indented(4));
    for (rule, name) in writer.types.clone().into_iter_enumerated() {
        let Some(name) = name else { continue };
        writer.rule(rule, &name);
        let method: String = snake_case(&name);
        methods.line(format!(
            "/// Before the children of a [`{name}`].\nfn visit_{method}(&mut self, node: {name}<'t>) {{}}"
        ));
        methods.line(format!("/// After them.\nfn leave_{method}(&mut self, node: {name}<'t>) {{}}"));
        let calls =
            format!("if enters {{ visitor.visit_{method}(node) }} else {{ visitor.leave_{method}(node) }}");
        arms.line(format!("Some({}) => if let Some(node) = {name}::cast(node) {{ {calls} }},", rule.raw()));
    }
    // Rule 0 is never a node, and keeps the pattern from being empty.
    let repetitions = grammar.rules.indices().filter(|&rule| rule == 0 || is_repetition(grammar, rule));
    template.set("repetitions", alternatives(repetitions.map(RuleId::raw)));
    template.set("types", writer.out.text);
    template.set("visitor_methods", methods.text);
    template.set("visitor_arms", arms.text);
    out.text += &filled(template, "tree/typed.rs.in");
}

impl Writer<'_> {
    /// A name that no other type has. `prefix` is tried first to make it so.
    fn new_type(&mut self, name: &str, prefix: &str) -> String {
        let plain = [name.to_owned(), format!("{prefix}{name}"), format!("{name}Node")].into_iter();
        let mut names = plain.chain((2..).map(|number| format!("{name}{number}")));
        names.find(|name| self.taken.insert(name.clone())).unwrap_or_default()
    }

    fn rule(&mut self, rule: RuleId, name: &str) {
        // Alternatives of one name share a variant, and so do all with none.
        let mut variants: Vec<(Option<String>, Vec<ProductionId>)> = Vec::new();
        for id in self.grammar.useful_productions(rule) {
            let own: Option<String> =
                self.syntax.annotations(id).and_then(|notes| notes.name.as_deref()).map(camel_case);
            match variants.iter_mut().find(|(variant, _)| *variant == own) {
                Some((_, productions)) => productions.push(id),
                None => variants.push((own, vec![id])),
            }
        }
        if let [(None, productions)] = &variants[..] {
            return self.structure(name, productions);
        }
        let mut members: Vec<String> = Vec::new();
        let mut declared = Code::default();
        for (own, productions) in &variants {
            let mut variant: String = own.clone().unwrap_or("Other".to_owned());
            let is_other_taken =
                own.is_none() && variants.iter().any(|(own, _)| own.as_deref() == Some("Other"));
            variant += if variant == "Self" || is_other_taken { "_" } else { "" };
            let inner: String = self.new_type(&own.clone().unwrap_or(format!("{name}Other")), name);
            self.structure(&inner, productions);
            declared.line(format!("/// See [`{inner}`].\n{variant}({inner}<'t>),"));
            members.push(format!("{variant}({inner})"));
        }
        self.out.line(format!(
            "/// `{}`, by its alternatives.\n{DERIVES}",
            comment(&self.grammar.rules[rule].name)
        ));
        self.out.open(format!("pub enum {name}<'t> {{"));
        self.out.line(declared.text.trim_end());
        self.out.close("}");
        self.out.line(format!("node_type!({name}: {});\n", members.join(", ")));
    }

    fn structure(&mut self, name: &str, productions: &[ProductionId]) {
        for &id in productions {
            self.out.line(format!("/// - `` {} ``", comment(&self.grammar.show_production(id))));
        }
        self.out.line(format!("{DERIVES}\npub struct {name}<'t>(Node<'t>);"));
        self.out
            .line(format!("node_type!({name}, {});", alternatives(productions.iter().map(|id| id.raw()))));
        self.out.open(format!("impl<'t> {name}<'t> {{"));
        let mut taken: FxHashSet<String> = TAKEN_METHODS.into_iter().map(str::to_owned).collect();
        let mut parts: Vec<Part> = self.parts(productions);
        sort_by_key(&mut parts, |part| !part.is_label);
        for Part { name, is_label, rule, is_many, places } in parts {
            let mut method: String = if is_many && !is_label { plural(&name) } else { name.clone() };
            while !taken.insert(method.clone()) {
                method.push('_');
            }
            let own: Option<&str> = rule.and_then(|rule| self.types[rule].as_deref());
            let (kind, cast) = own.map_or(("Node", "Some".to_owned()), |own| (own, format!("{own}::cast")));
            let (result, call): (String, String) = if is_many {
                (format!("::std::vec::IntoIter<{kind}<'t>>"), format!("all(self.0, {cast})"))
            } else {
                (format!("Option<{kind}<'t>>"), format!("one(self.0).and_then({cast})"))
            };
            self.out.line(format!("/// {} `{name}`.", if is_many { "Each" } else { "Its" }));
            let (method, places) = (variant_name(&method), places.join(", "));
            self.out.line(format!("pub fn {method}(self) -> {result} {{ YyPlaces(&[{places}]).{call} }}"));
        }
        self.out.close("}\n");
    }

    /// The parts of some alternatives.
    fn parts(&self, productions: &[ProductionId]) -> Vec<Part> {
        let mut all: Vec<Part> = Vec::new();
        for &id in productions {
            let mut own: Vec<Part> = Vec::new();
            for position in 0..self.grammar.productions[id].symbols.len() {
                for part in self.parts_at(id, position) {
                    merge(&mut own, part, true);
                }
            }
            for part in own {
                merge(&mut all, part, false);
            }
        }
        all
    }

    /// The part that one symbol is, and for a group those inside it.
    fn parts_at(&self, id: ProductionId, position: usize) -> Vec<Part> {
        let grammar: &Grammar = self.grammar;
        let (mut symbol, mut is_many): (Symbol, bool) = (grammar.productions[id].symbols[position], false);
        while let Some(rule) = symbol.rule().filter(|&rule| is_repetition(grammar, rule)) {
            is_many |= grammar.rules[rule].form == Form::List;
            let mut items = grammar.rules[rule]
                .productions
                .iter()
                .filter_map(|&id| grammar.productions[id].symbols.last());
            let Some(&item) = items.next_back() else { break };
            symbol = item;
        }
        let place =
            |inner: &[String]| vec![format!("({}, {position}, YyPlaces(&[{}]))", id.raw(), inner.join(", "))];
        let label: Option<&String> =
            self.syntax.annotations(id).and_then(|notes| notes.labels.get(position)?.as_ref());
        // The name of an instance, such as `pair(NUM)`, begins with that of its rule.
        let own: &str = grammar.name(symbol).split('(').next().unwrap_or("");
        let is_named: bool = is_identifier(&own.replace(['-', '.'], "_"))
            && symbol.token().is_none_or(|token| Some(token) != grammar.error_token);
        let is_midrule: bool = symbol.rule().is_some_and(|rule| grammar.rules[rule].is_midrule);
        let mut parts: Vec<Part> = Vec::new();
        if !is_midrule && (label.is_some() || is_named) {
            let name: String = snake_case(label.map_or(own, String::as_str));
            parts.push(Part {
                name,
                is_label: label.is_some(),
                rule: symbol.rule(),
                is_many,
                places: place(&[]),
            });
        }
        if let Some(group) = symbol.rule().filter(|&rule| grammar.rules[rule].form == Form::Group) {
            for inner in self.parts(&grammar.rules[group].productions) {
                parts.push(Part { is_many: is_many || inner.is_many, places: place(&inner.places), ..inner });
            }
        }
        parts
    }
}

/// Adds a part, or joins it to the one of its name. `is_beside` says that a node can have both.
fn merge(parts: &mut Vec<Part>, part: Part, is_beside: bool) {
    let Some(same) = parts.iter_mut().find(|same| same.name == part.name) else { return parts.push(part) };
    same.is_label |= part.is_label;
    same.is_many |= part.is_many || is_beside;
    same.rule = same.rule.filter(|&rule| Some(rule) == part.rule);
    same.places.extend(part.places);
}

fn is_repetition(grammar: &Grammar, rule: RuleId) -> bool {
    matches!(grammar.rules[rule].form, Form::Optional | Form::List)
}

/// As in `1 | 2 | 3`.
fn alternatives(numbers: impl Iterator<Item = u32>) -> String {
    numbers.map(|number| number.to_string()).collect::<Vec<String>>().join(" | ")
}

/// `if_statement` for `ifStatement`, `IF_STATEMENT` and `if-statement`.
fn snake_case(name: &str) -> String {
    let (mut spaced, mut previous): (String, char) = (String::new(), ' ');
    for character in name.chars() {
        if character.is_ascii_uppercase() && previous.is_ascii_lowercase() {
            spaced.push(' ');
        }
        spaced.push(if character.is_ascii_alphanumeric() { character.to_ascii_lowercase() } else { ' ' });
        previous = character;
    }
    let joined: String = spaced.split_whitespace().collect::<Vec<&str>>().join("_");
    if is_identifier(&joined) { joined } else { format!("rule{joined}") }
}

fn camel_case(name: &str) -> String {
    snake_case(name).split('_').map(|word| word[..1].to_ascii_uppercase() + &word[1..]).collect()
}

fn plural(name: &str) -> String {
    match name.strip_suffix('y') {
        Some(stem) if !stem.is_empty() && !stem.ends_with(['a', 'e', 'o', 'u', '_']) => format!("{stem}ies"),
        _ if name.ends_with(['s', 'x']) || name.ends_with("ch") || name.ends_with("sh") => {
            format!("{name}es")
        }
        _ => format!("{name}s"),
    }
}
