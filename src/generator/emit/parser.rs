//! The parser: a loop over dense tables, with an arm for each production that has an action.
//!
//! Each type of value has a stack of its own, so no value needs a tag, and a production like
//! `a: b { $1 }` leaves the values as they are. Such reductions are never made one by one: for each
//! state, rule and look-ahead, a table says where the whole chain of them ends.

use rustc_hash::FxHashMap;

use super::tokens::Tokens;
use super::{Code, Inputs, comment};
use crate::generator::grammar::{Production, ProductionId, RuleId, Symbol, TokenId};
use crate::generator::lr::{Action, START, StateId};
use crate::generator::runtime::Tables;

pub fn functions(out: &mut Code, inputs: &Inputs<'_>, tokens: &Tokens) {
    let mut types: Vec<&str> = Vec::new();
    for (_, production) in inputs.acting_productions() {
        if !types.contains(&inputs.value_type(production.rule)) {
            types.push(inputs.value_type(production.rule));
        }
    }
    let stack_of = |rule: RuleId| -> String {
        format!("values_{}", types.iter().position(|&known| known == inputs.value_type(rule)).unwrap_or(0))
    };
    let (result, generics, parameter) =
        (inputs.value_type(inputs.grammar.start()), inputs.generics(), inputs.parameter());
    // The parameter gets a name of ours, so that it cannot clash with a variable of the parser.
    let (parameter, argument): (String, &str) = match &inputs.code.parameter {
        Some((_, kind)) if kind.starts_with('&') => (format!(", parameter: {kind}"), ", parameter"),
        Some((_, kind)) => (format!(", parameter: {kind}"), ", parameter.clone()"),
        None => (parameter, ""),
    };
    let columns: usize = tokens.len();
    out.line(format!(
        "/// Parses `text`, running the grammar's actions, and returns the value of the start rule.
#[allow(dead_code, private_interfaces, clippy::all)]
pub fn parse{generics}(text: &'input str{parameter}) -> ::std::result::Result<{result}, runtime::SyntaxError> {{
    parse_measured(text{argument}).map(|parsed| parsed.value)
}}

/// Like `parse`, and also counts the tokens and bounds the depth of nesting.
#[allow(dead_code, private_interfaces, unused_variables, clippy::all)]
#[rustfmt::skip]"
    ));
    out.open(format!(
        "pub fn parse_measured{generics}(text: &'input str{parameter}) -> ::std::result::Result<runtime::Parsed<{result}>, runtime::SyntaxError> {{"
    ));
    out.line(
        "runtime::SyntaxError::check_length(text)?;
let lexer = &runtime::Input(text);
let mut scanner = machine::Scanner::new(text);
let mut frames = vec![runtime::Frame::default(); 64];
let (mut top, mut state, mut tokens): (usize, u32, usize) = (0, 0, 0);",
    );
    for (number, kind) in types.iter().enumerate() {
        out.line(format!("let mut values_{number}: ::std::vec::Vec<{kind}> = ::std::vec::Vec::new();"));
    }
    out.open("loop {");
    out.line("let next = scanner.next_lexeme();\nlet column = next.kind.0 as usize;");
    out.open("loop {");
    out.line(format!(
        "if top + 1 >= frames.len() {{
    frames = runtime::grown(frames);
}}
let action = machine::ACTIONS[state as usize * {columns} + column];
if action > 0 {{
    (top, state, tokens) = (top + 1, action as u32, tokens + 1);
    frames[top] = runtime::Frame {{ state, span: next.span }};
    break;
}}"
    ));
    out.open("match action {");
    for (id, production) in inputs.acting_productions() {
        reduction(out, inputs, tokens, (id, production), argument, stack_of);
    }
    out.line(format!(
        "runtime::ACCEPT => return Ok(runtime::Parsed {{ value: runtime::pop(&mut {}), tokens, depth: frames.len() }}),
_ => return Err(machine::syntax_error(text)),",
        stack_of(inputs.grammar.start())
    ));
    ["}", "}", "}", "}\n"].into_iter().for_each(|line| out.close(line));
}

fn reduction(
    out: &mut Code,
    inputs: &Inputs<'_>,
    tokens: &Tokens,
    (id, production): (ProductionId, &Production),
    parameter: &str,
    stack_of: impl Fn(RuleId) -> String,
) {
    let length: usize = production.symbols.len();
    out.open(format!("-{} => {{ // {}", id.raw(), comment(&inputs.grammar.show_production(id))));
    out.line(format!("top -= {length};\nlet handle = &mut frames[top..top + {}];", length.max(1) + 1));
    out.line(match length {
        0 => "let span = handle[0].span.after();".to_owned(),
        _ => format!("let span = handle[1].span.to(handle[{length}].span);"),
    });
    for (number, &symbol) in (1..=length).rev().zip(production.symbols.iter().rev()) {
        out.line(match symbol {
            Symbol::Rule(rule) => format!("let arg{number} = runtime::pop(&mut {});", stack_of(rule)),
            Symbol::Token(_) => {
                let kind: String = tokens.constant(inputs.grammar.name(symbol));
                format!("let arg{number} = Ok(runtime::Lexeme {{ kind: machine::{kind}, span: handle[{number}].span }});")
            }
        });
    }
    let arguments: String = (1..=length).map(|number| format!(", arg{number}")).collect();
    out.line(format!(
        "{}.push({}(lexer, span{parameter}{arguments}));",
        stack_of(production.rule),
        inputs.action_name(id)
    ));
    out.line(format!("state = machine::landing(handle[0].state, {}, column);", production.rule.raw()));
    out.line("handle[1] = runtime::Frame { state, span };\ntop += 1;");
    out.close("}");
}

pub fn tables(out: &mut Code, inputs: &Inputs<'_>, tokens: &Tokens) {
    let plain: Tables<'_> = inputs.table.tables();
    let (columns, rules): (usize, usize) = (tokens.len(), plain.rules);
    let widened =
        |row: &[i32]| -> Vec<i32> { row.iter().copied().chain(std::iter::repeat(0)).take(columns).collect() };
    let actions: Vec<i32> = plain.actions.chunks(plain.tokens).flat_map(widened).collect();
    let productions: Vec<String> = plain.productions.iter().map(|pair| format!("{pair:?}")).collect();
    let names: Vec<String> = inputs.grammar.rules.iter().map(|rule| format!("{:?}", rule.name)).collect();
    let (rows, landings) = landings(inputs, columns);
    out.line(format!(
        "/// The plain LR tables, for following a parse step by step.
pub static TABLES: Tables<'static> = Tables {{ tokens: {columns}, rules: {rules}, actions: &ACTIONS, gotos: &GOTOS, productions: &PRODUCTIONS }};

/// The name of each rule, by its number in `TABLES`.
pub static RULES: [&str; {rules}] = [{}];

#[cold]
pub(super) fn syntax_error(text: &str) -> SyntaxError {{
    let mut scanner = Scanner::new(text);
    SyntaxError::find(text, TABLES, &TOKENS, || scanner.next_lexeme())
}}

/// The state after `rule`, and after every reduction without an action that follows from it.
#[inline(always)]
pub(super) fn landing(below: u32, rule: usize, column: usize) -> u32 {{
    LANDINGS[LANDING_ROWS[below as usize * {rules} + rule] as usize + column] as u32
}}
",
        names.join(", ")
    ));
    let narrowest = |values: &[u32]| -> &str {
        if values.iter().all(|&value| value <= u16::MAX.into()) { "u16" } else { "u32" }
    };
    out.array("ACTIONS", "i32", columns, &actions);
    out.array("GOTOS", "u32", rules, plain.gotos);
    out.array("PRODUCTIONS", "(u32, u32)", 12, &productions);
    out.array("LANDING_ROWS", narrowest(&rows), rules, &rows);
    out.array("LANDINGS", narrowest(&landings), columns, &landings);
}

/// For each state and rule, the offset of a row; and the rows, each of which has the landing state
/// for every look-ahead. Equal rows are stored once, which is what keeps the table small.
fn landings(inputs: &Inputs<'_>, columns: usize) -> (Vec<u32>, Vec<u32>) {
    let Inputs { grammar, table, .. } = inputs;
    let passes: Vec<bool> = grammar.productions.indices().map(|id| inputs.passes_through(id)).collect();
    let land = |below: StateId, rule: RuleId, column: usize| -> u32 {
        let token: TokenId = TokenId::new(column).min(table.unknown_token());
        let step = |&state: &StateId| match table.action(state, token) {
            Action::Reduce(id) if passes[id.index()] => Some(table.goto(below, grammar.productions[id].rule)),
            _ => None,
        };
        let chain = std::iter::successors(Some(table.goto(below, rule)), step);
        chain.take(grammar.rules.len()).last().map_or(0, StateId::raw)
    };
    let mut offset_of: FxHashMap<Vec<u32>, u32> = FxHashMap::default();
    let (mut offsets, mut rows): (Vec<u32>, Vec<u32>) = (Vec::new(), Vec::new());
    for below in table.is_reachable.indices() {
        for rule in grammar.rules.indices() {
            if table.goto(below, rule) == START {
                offsets.push(0);
                continue;
            }
            let row: Vec<u32> = (0..columns).map(|column| land(below, rule, column)).collect();
            offsets.push(*offset_of.entry(row).or_insert_with_key(|row| {
                rows.extend(row);
                (rows.len() - columns) as u32
            }));
        }
    }
    (offsets, rows)
}
