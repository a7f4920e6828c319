//! A grammar as the emitter sees it: the types of its values, its parameters, and the productions that need code.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::Rules;
use crate::generator::actions::rust_code::{body_texts, texts};
use crate::generator::load::GrammarFile;
use crate::generator::lr::{LrTables, StateId};
use crate::generator::model::bison::Annotations;
use crate::generator::model::grammar::{Grammar, Production, ProductionId, RuleId, Symbol, TokenId};
use crate::source::Source;
use crate::source::sorting::sort_by_key;

/// An argument of `parse` after the text.
#[derive(Clone)]
pub struct Parameter {
    pub name: String,
    /// Its Rust type.
    pub kind: String,
    pub is_for_scanner: bool,
}

pub struct Syntax<'a> {
    pub rules: &'a GrammarFile,
    pub source: &'a Source,
    pub grammar: &'a Grammar,
    pub lr: &'a LrTables,
    pub has_typed_tokens: bool,
    /// Whether each action records its values, for `gram parse --values`.
    pub records: bool,
    pub parameters: Vec<Parameter>,
    /// Whether a production only hands on the value of another rule, so that no code need run.
    pub passes_through: IndexVec<ProductionId, bool>,
    /// The last token of a production, if the production is reduced only in states that need no look-ahead.
    /// The parser then shifts that token and reduces in one move, and never enters those states.
    pub shifted_by: IndexVec<ProductionId, Option<TokenId>>,
    /// Each type of value has a stack of its own, so that no value needs a tag. `()` needs none.
    pub stacks: Vec<&'a str>,
    /// The position of each type in `stacks`.
    stack_numbers: FxHashMap<&'a str, usize>,
    /// For the rule of each action in the middle of a production, the symbols before it.
    before_midrule: FxHashMap<RuleId, &'a [Symbol]>,
}

/// The parameters that a grammar declares, in the order of the file.
pub fn parameters(GrammarFile { file, bison, rust, .. }: &GrammarFile) -> Vec<Parameter> {
    let mut declared: Vec<_> = bison.parse_parameters.iter().chain(&bison.lex_parameters).collect();
    sort_by_key(&mut declared, |parameter| parameter.declaration);
    let mut all: Vec<Parameter> = Vec::new();
    if let Some((name, kind)) = rust.parameter.clone() {
        all.push(Parameter { name, kind, is_for_scanner: false });
    }
    for one in declared {
        let (_, kind) = one.declaration.of(&file.source.text).split_once(':').unwrap_or(("", "()"));
        if all.iter().all(|known| known.name != one.name) {
            let is_for_scanner = bison.lex_parameters.iter().any(|other| other.name == one.name);
            all.push(Parameter { name: one.name.clone(), kind: kind.trim().to_owned(), is_for_scanner });
        }
    }
    all
}

/// `, name: Type` for each parameter, with the names that the actions use.
pub fn declared(parameters: &[Parameter]) -> String {
    parameters
        .iter()
        .map(|parameter| format!(", #[allow(unused)] {}: {}", parameter.name, parameter.kind))
        .collect()
}

/// The text for handing parameters on, under generated names that clash with no variable.
#[derive(Default)]
pub struct Forwarded {
    /// `, name: Type` for each.
    pub parameters: String,
    /// `, name` for each, in a call.
    pub arguments: String,
    /// `, name` and `, Type` for each that the scanner gets.
    pub scanner_arguments: String,
    pub scanner_types: String,
}

pub fn forwarded(parameters: &[Parameter]) -> Forwarded {
    let mut text = Forwarded::default();
    for (at, Parameter { kind, is_for_scanner, .. }) in parameters.iter().enumerate() {
        let name = if at == 0 { "parameter".to_owned() } else { format!("parameter{}", at + 1) };
        let argument = format!(", {name}{}", if kind.starts_with('&') { "" } else { ".clone()" });
        text.parameters += &format!(", {name}: {kind}");
        text.arguments += &argument;
        if *is_for_scanner {
            text.scanner_arguments += &argument;
            text.scanner_types += &format!(", {kind}");
        }
    }
    text
}

/// The reduction that a state makes whatever comes next.
pub fn sole_reduction(grammar: &Grammar, lr: &LrTables, state: StateId) -> Option<ProductionId> {
    let default: ProductionId = lr.default_reduction(grammar, state)?;
    if lr.needs_lookahead(grammar, state) { None } else { Some(default) }
}

/// `Syntax::shifted_by`.
fn shifted_by(grammar: &Grammar, lr: &LrTables) -> IndexVec<ProductionId, Option<TokenId>> {
    let mut tokens: IndexVec<ProductionId, Option<TokenId>> =
        grammar.productions.iter().map(|production| production.symbols.last()?.token()).collect();
    for state in lr.automaton.states.indices() {
        let sole: Option<ProductionId> = sole_reduction(grammar, lr, state);
        for &(id, _) in lr.table.reductions_in(state) {
            if sole != Some(id) {
                tokens[id] = None;
            }
        }
    }
    tokens
}

impl<'a> Syntax<'a> {
    pub fn new(Rules { file: rules, grammar, lr }: Rules<'a>) -> Syntax<'a> {
        let mut syntax = Syntax {
            rules,
            source: &rules.file.source,
            grammar,
            lr,
            has_typed_tokens: grammar.conventions.has_typed_tokens,
            records: false,
            parameters: parameters(rules),
            passes_through: IndexVec::new(),
            shifted_by: shifted_by(grammar, lr),
            stacks: Vec::new(),
            stack_numbers: FxHashMap::default(),
            before_midrule: FxHashMap::default(),
        };
        syntax.passes_through = grammar.productions.indices().map(|id| syntax.only_passes(id)).collect();
        let useful = grammar.productions.iter().filter(|production| production.is_useful);
        for &symbol in useful.flat_map(|production| &production.symbols) {
            let kind: &str = syntax.value_type(symbol);
            if kind != "()" && !syntax.stack_numbers.contains_key(kind) {
                syntax.stack_numbers.insert(kind, syntax.stacks.len());
                syntax.stacks.push(kind);
            }
        }
        for Production { symbols, .. } in &grammar.productions {
            for (at, symbol) in symbols.iter().enumerate() {
                if let Some(rule) = symbol.rule()
                    && grammar.rules[rule].is_midrule
                {
                    // With `%inline`, one action can follow different symbols. It then uses none of them.
                    let before: &mut &[Symbol] = syntax.before_midrule.entry(rule).or_insert(&symbols[..at]);
                    if **before != symbols[..at] {
                        *before = &[];
                    }
                }
            }
        }
        syntax
    }

    pub fn value_type(&self, symbol: Symbol) -> &'a str {
        self.grammar.value_type(symbol).unwrap_or("()")
    }

    /// The number of the stack that holds a symbol's values, if they need one.
    pub fn stack_number(&self, symbol: Symbol) -> Option<usize> {
        self.stack_numbers.get(self.value_type(symbol)).copied()
    }

    /// The variable of that stack.
    pub fn stack_of(&self, symbol: Symbol) -> Option<String> {
        self.stack_number(symbol).map(|number| format!("values_{number}"))
    }

    /// Whether a production's span must pass over empty symbols at its start, as in a bison file.
    pub fn may_begin_empty(&self, id: ProductionId) -> bool {
        let first: Option<&Symbol> = self.grammar.productions[id].symbols.first();
        self.has_typed_tokens && first.is_some_and(|&symbol| self.grammar.is_nullable(symbol))
    }

    pub fn action_text(&self, id: ProductionId) -> &'a str {
        self.grammar.productions[id].action.map_or("", |span| span.of(&self.source.text))
    }

    /// That of the production, and those of the `%inline` rules in it.
    pub fn action_texts(&self, id: ProductionId) -> Vec<&'a str> {
        let inlined = self.annotations(id).into_iter().flat_map(Annotations::inlined_actions);
        inlined.map(|action| action.span.of(&self.source.text)).chain([self.action_text(id)]).collect()
    }

    pub fn annotations(&self, id: ProductionId) -> Option<&'a Annotations> {
        self.rules.bison.annotations.get(id)
    }

    fn only_passes(&self, id: ProductionId) -> bool {
        let production: &Production = &self.grammar.productions[id];
        let [inner @ Symbol::Rule(_)] = production.symbols[..] else { return false };
        let ours: &str = self.value_type(Symbol::Rule(production.rule));
        let is_idle = match body_texts(self.action_text(id))[..] {
            ["$", "1"] | ["$", "$", "=", "$", "1", ";"] => true,
            [] => ours == "()" || (self.has_typed_tokens && production.action.is_none()),
            ["(", ")"] => ours == "()",
            _ => false,
        };
        let has_more =
            |annotations: &Annotations| annotations.collecting.is_some() || !annotations.inlined.is_empty();
        is_idle && !self.annotations(id).is_some_and(has_more) && ours == self.value_type(inner)
    }

    /// The productions that the parser has an arm for.
    pub fn acting_productions(&self) -> impl Iterator<Item = (ProductionId, &'a Production)> {
        let written = self.grammar.written_productions();
        written.filter(|(id, production)| production.is_useful && !self.passes_through[*id])
    }

    /// Whether a production only chooses among several start symbols.
    pub fn chooses_start(&self, id: ProductionId) -> bool {
        id.index() >= self.rules.grammar.productions.len()
    }

    /// Whether this stands for an action in the middle of a rule. In a grmtools file that has been imported
    /// from bison, such a production is an ordinary one.
    pub fn is_midrule(&self, production: &Production) -> bool {
        self.has_typed_tokens && self.grammar.rules[production.rule].is_midrule
    }

    /// The symbols that an action can see: its production's, or in the middle of one, those before it.
    pub fn visible_symbols(&self, production: &'a Production) -> &'a [Symbol] {
        match self.before_midrule.get(&production.rule) {
            Some(before) if self.is_midrule(production) => before,
            _ => &production.symbols,
        }
    }

    /// Whether the action of a bison file has this word.
    pub fn mentions(&self, id: ProductionId, word: &str) -> bool {
        self.has_typed_tokens && self.action_texts(id).into_iter().any(|action| texts(action).contains(&word))
    }

    /// Whether an action can end the parse, and so gives a `Result`.
    pub fn can_fail(&self, id: ProductionId) -> bool {
        self.has_typed_tokens && self.action_texts(id).into_iter().any(can_fail)
    }

    pub fn starts(&self) -> Vec<RuleId> {
        self.rules.grammar.starts().collect()
    }

    pub fn action_name(&self, id: ProductionId) -> String {
        let rule: RuleId = self.grammar.productions[id].rule;
        let name: String = self.grammar.rules[rule].name.to_ascii_lowercase();
        let words = name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
        format!("reduce_{}{}", words.take(6).flat_map(|word| [word, "_"]).collect::<String>(), id.raw())
    }

    /// The generic parameters of `parse` and of every action.
    pub fn generics(&self) -> String {
        self.rules.rust.generics.as_ref().map_or("<'input>".to_owned(), |more| format!("<'input, {more}>"))
    }
}

/// Whether the text of an action can end the parse.
pub fn can_fail(action: &str) -> bool {
    let words: Vec<&str> = texts(action);
    words.contains(&"?") || words.windows(2).any(|two| two == ["return", "Err"])
}

/// A name with `_` for each character that Rust does not allow in one.
pub fn identifier(name: &str) -> String {
    name.replace(|c: char| !c.is_ascii_alphanumeric(), "_")
}
