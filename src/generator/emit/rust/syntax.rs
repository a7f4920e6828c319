//! A grammar as the emitter sees it: the types of its values, its parameters, and the productions that need code.

use index_vec::IndexVec;

use super::Rules;
use crate::generator::actions::rust_code::{body, words};
use crate::generator::load::GrammarFile;
use crate::generator::lr::{Action, LrTables, StateId};
use crate::generator::model::bison::Annotations;
use crate::generator::model::grammar::{Dialect, Grammar, Production, ProductionId, RuleId, Symbol, TokenId};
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
    pub is_bison: bool,
    pub parameters: Vec<Parameter>,
    /// Whether a production only hands on the value of another rule, so that no code need run.
    pub passes_through: IndexVec<ProductionId, bool>,
    /// The last token of a production, if the production is reduced only in states that need no look-ahead.
    /// The parser then shifts that token and reduces in one move, and never enters those states.
    pub shifted_by: IndexVec<ProductionId, Option<TokenId>>,
    /// Each type of value has a stack of its own, so that no value needs a tag. `()` needs none.
    pub stacks: Vec<&'a str>,
}

/// The parameters that a grammar declares, in the order of the file.
pub fn parameters(GrammarFile { file, bison, rust, .. }: &GrammarFile) -> Vec<Parameter> {
    let mut declared: Vec<_> = bison.parse_parameters.iter().chain(&bison.lex_parameters).collect();
    sort_by_key(&mut declared, |it| it.declaration);
    let mut all: Vec<Parameter> = rust
        .parameter
        .iter()
        .map(|(name, kind)| Parameter { name: name.clone(), kind: kind.clone(), is_for_scanner: false })
        .collect();
    for one in declared {
        let kind: &str = one.declaration.of(&file.source.text).split_once(':').map_or("()", |it| it.1.trim());
        if all.iter().all(|known| known.name != one.name) {
            let is_for_scanner = bison.lex_parameters.iter().any(|it| it.name == one.name);
            all.push(Parameter { name: one.name.clone(), kind: kind.to_owned(), is_for_scanner });
        }
    }
    all
}

/// `, name: Type` for each parameter, with the names that the actions use.
pub fn declared(parameters: &[Parameter]) -> String {
    parameters.iter().map(|it| format!(", {}: {}", it.name, it.kind)).collect()
}

/// Like `declared`, with generated names that clash with no variable. The second text has `, name` for each
/// that is `wanted`, to pass it on in a call.
pub fn renamed(parameters: &[Parameter], wanted: fn(&Parameter) -> bool) -> (String, String) {
    let name = |at: usize| if at == 0 { "parameter".to_owned() } else { format!("parameter{}", at + 1) };
    let numbered = || parameters.iter().enumerate();
    let passed = |(at, it): (usize, &Parameter)| {
        format!(", {}{}", name(at), if it.kind.starts_with('&') { "" } else { ".clone()" })
    };
    (
        numbered().map(|(at, it)| format!(", {}: {}", name(at), it.kind)).collect(),
        numbered().filter(|(_, it)| wanted(it)).map(passed).collect(),
    )
}

/// `, Type` for each parameter that the scanner gets.
pub fn scanner_types(parameters: &[Parameter]) -> String {
    parameters.iter().filter(|it| it.is_for_scanner).map(|it| format!(", {}", it.kind)).collect()
}

/// The reduction that a state makes whatever comes next.
pub fn sole_reduction(grammar: &Grammar, lr: &LrTables, state: StateId) -> Option<ProductionId> {
    lr.default_reduction(grammar, state).filter(|_| !lr.needs_lookahead(grammar, state))
}

/// `Syntax::shifted_by`.
fn shifted_by(grammar: &Grammar, lr: &LrTables) -> IndexVec<ProductionId, Option<TokenId>> {
    let mut tokens: IndexVec<ProductionId, Option<TokenId>> =
        grammar.productions.iter().map(|production| production.symbols.last()?.token()).collect();
    for state in lr.automaton.states.indices() {
        let sole: Option<ProductionId> = sole_reduction(grammar, lr, state);
        for token in grammar.tokens.indices() {
            match lr.table.action(state, token) {
                Action::Reduce(id) if sole != Some(id) => tokens[id] = None,
                _ => {}
            }
        }
    }
    tokens
}

impl<'a> Syntax<'a> {
    pub fn new((rules, grammar, lr): Rules<'a>) -> Syntax<'a> {
        let (source, is_bison): (&Source, bool) = (&rules.file.source, grammar.dialect == Dialect::FlexBison);
        let (passes_through, stacks) = Default::default();
        let mut syntax = Syntax {
            rules,
            source,
            grammar,
            lr,
            is_bison,
            parameters: parameters(rules),
            passes_through,
            shifted_by: shifted_by(grammar, lr),
            stacks,
        };
        syntax.passes_through = grammar.productions.indices().map(|id| syntax.only_passes(id)).collect();
        let useful = grammar.productions.iter().filter(|it| it.is_useful);
        for kind in useful.flat_map(|it| &it.symbols).filter_map(|&symbol| grammar.value_type(symbol)) {
            if kind != "()" && !syntax.stacks.contains(&kind) {
                syntax.stacks.push(kind);
            }
        }
        syntax
    }

    pub fn value_type(&self, symbol: Symbol) -> &'a str {
        self.grammar.value_type(symbol).unwrap_or("()")
    }

    /// The variable of the stack that holds a symbol's values, if they need one.
    pub fn stack_of(&self, symbol: Symbol) -> Option<String> {
        self.stacks.iter().position(|&kind| kind == self.value_type(symbol)).map(|at| format!("values_{at}"))
    }

    pub fn action_text(&self, id: ProductionId) -> &'a str {
        self.grammar.productions[id].action.map_or("", |span| span.of(&self.source.text))
    }

    pub fn annotations(&self, id: ProductionId) -> Option<&'a Annotations> {
        self.rules.bison.annotations.get(id)
    }

    fn only_passes(&self, id: ProductionId) -> bool {
        let production: &Production = &self.grammar.productions[id];
        let [inner @ Symbol::Rule(_)] = production.symbols[..] else { return false };
        let ours: &str = self.value_type(Symbol::Rule(production.rule));
        let is_idle = match body(self.action_text(id))[..] {
            ["$", "1"] | ["$", "$", "=", "$", "1", ";"] => true,
            [] => ours == "()" || (self.is_bison && production.action.is_none()),
            ["(", ")"] => ours == "()",
            _ => false,
        };
        is_idle
            && ours == self.value_type(inner)
            && self.annotations(id).is_none_or(|it| it.collecting.is_none())
    }

    /// The productions that the parser has an arm for.
    pub fn acting_productions(&self) -> impl Iterator<Item = (ProductionId, &'a Production)> {
        self.grammar.written_productions().filter(|(id, it)| it.is_useful && !self.passes_through[*id])
    }

    /// Whether a production only chooses among several start symbols.
    pub fn is_way_in(&self, id: ProductionId) -> bool {
        id.index() >= self.rules.grammar.productions.len()
    }

    /// Whether this stands for an action in the middle of a rule. In a grmtools file that has been imported
    /// from bison, such a production is an ordinary one.
    pub fn is_midrule(&self, production: &Production) -> bool {
        self.is_bison && self.grammar.rules[production.rule].is_midrule
    }

    /// The symbols that an action can see: its production's, or in the middle of one, those before it.
    pub fn visible_symbols(&self, production: &'a Production) -> &'a [Symbol] {
        let own = Symbol::Rule(production.rule);
        let before =
            |outer: &'a Production| Some(&outer.symbols[..outer.symbols.iter().position(|&it| it == own)?]);
        self.is_midrule(production)
            .then(|| self.grammar.productions.iter().find_map(before))
            .flatten()
            .unwrap_or(&production.symbols)
    }

    /// Whether the action of a bison file has this word.
    pub fn mentions(&self, id: ProductionId, word: &str) -> bool {
        self.is_bison && words(self.action_text(id)).contains(&word)
    }

    /// Whether an action can end the parse, and so gives a `Result`.
    pub fn can_fail(&self, id: ProductionId) -> bool {
        self.mentions(id, "?")
            || (self.is_bison && words(self.action_text(id)).windows(2).any(|it| it == ["return", "Err"]))
    }

    pub fn starts(&self) -> Vec<RuleId> {
        self.rules.grammar.starts().collect()
    }

    pub fn action_name(&self, id: ProductionId) -> String {
        format!(
            "reduce_{}_{}",
            identifier(&self.grammar.rules[self.grammar.productions[id].rule].name),
            id.raw()
        )
    }

    /// The generic parameters of `parse` and of every action.
    pub fn generics(&self) -> String {
        self.rules.rust.generics.as_ref().map_or("<'input>".to_owned(), |more| format!("<'input, {more}>"))
    }
}

/// A name with `_` for each character that Rust does not allow in one.
pub fn identifier(name: &str) -> String {
    name.replace(|c: char| !c.is_ascii_alphanumeric(), "_")
}
