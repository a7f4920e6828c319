//! The parser: a loop over dense tables, with an arm for each production that has code.

use super::actions::{needs_places, steers};
use super::code::{Code, comment};
use super::filled;
use super::syntax::{Syntax, renamed, scanner_types};
use super::tokens::Tokens;
use crate::generator::emit::template::Template;
use crate::generator::lr::StateId;
use crate::generator::model::grammar::{Production, ProductionId, Symbol, TokenId};
use crate::source::sorting::sort_distinct;

pub fn function(out: &mut Code, template: &mut Template, syntax: &Syntax<'_>, tokens: &Tokens) {
    let (parameters, scanner_arguments): (String, String) =
        renamed(&syntax.parameters, |it| it.is_for_scanner);
    template.set("generics", syntax.generics());
    template.set("parameters", parameters);
    template.set("scanner_arguments", scanner_arguments);
    template.set("scanner_types", scanner_types(&syntax.parameters));
    let kept = || result_stacks(syntax).into_iter();
    template.set(
        "result_types",
        kept().map(|at| format!("::std::vec::Vec<{}>,", syntax.stacks[at])).collect::<String>(),
    );
    template.set("results", kept().map(|at| format!("values_{at},")).collect::<String>());

    let mut stacks = Code::indented(1);
    for (number, kind) in syntax.stacks.iter().enumerate() {
        stacks.line(format!("let mut values_{number}: ::std::vec::Vec<{kind}> = ::std::vec::Vec::new();"));
    }
    template.set("stacks", stacks.text);

    let mut shifted = Code::indented(5);
    for id in syntax.grammar.tokens.indices() {
        if let Some(stack) = syntax.stack_of(Symbol::Token(id)) {
            let (pattern, value): (String, String) = tokens.valued_pattern(id.index());
            shifted.line(format!("runtime::Payload::Token({pattern}) => {stack}.push({value}),"));
        }
    }
    template.switch("has_values", tokens.has_values());
    template.set("shifted_values", shifted.text);

    let mut reductions = Code::indented(5);
    for (id, production) in syntax.acting_productions() {
        reduction(&mut reductions, syntax, tokens, id, production);
    }
    template.set("reductions", reductions.text);
    template.set("dropped_values", dropped_values(syntax).text);
    out.text += &filled(template, "parser.rs.in");
}

/// The numbers of the stacks that hold the values of start symbols.
pub fn result_stacks(syntax: &Syntax<'_>) -> Vec<usize> {
    let types: Vec<&str> =
        syntax.starts().into_iter().map(|rule| syntax.value_type(Symbol::Rule(rule))).collect();
    (0..syntax.stacks.len()).filter(|&at| types.contains(&syntax.stacks[at])).collect()
}

/// For each stack, an arm for the states that a symbol with such a value leads to.
fn dropped_values(syntax: &Syntax<'_>) -> Code {
    let mut entered: Vec<(Option<String>, StateId)> = Vec::new();
    for state in &syntax.lr.automaton.states {
        entered.extend(state.transitions.iter().map(|&(symbol, target)| (syntax.stack_of(symbol), target)));
    }
    sort_distinct(&mut entered);
    let mut arms = Code::indented(4);
    for same in entered.chunk_by(|a, b| a.0 == b.0) {
        if let Some(stack) = &same[0].0 {
            let states: Vec<String> = same.iter().map(|(_, state)| state.raw().to_string()).collect();
            arms.line(format!("{} => _ = {stack}.pop(),", states.join(" | ")));
        }
    }
    arms
}

fn reduction(
    out: &mut Code,
    syntax: &Syntax<'_>,
    tokens: &Tokens,
    id: ProductionId,
    production: &Production,
) {
    let length = production.symbols.len();
    let may_be_empty = |symbol: &Symbol| {
        symbol.rule().is_some_and(|it| matches!(syntax.grammar.rules[it].shortest, Some((0, _))))
    };
    out.open(format!("-{} => {{ // {}", id.raw(), comment(&syntax.grammar.show_production(id))));
    let shifted: Option<TokenId> = syntax.shifted_by[id];
    if shifted.is_some() || length == 0 {
        out.line("if top + 1 >= frames.len() { frames = runtime::grown(frames); }");
    }
    if let Some(token) = shifted {
        shift(out, syntax, tokens, token);
    }
    out.line(format!("top -= {length};\nlet handle = &frames[top..top + {}];", length + 1));
    out.line(match production.symbols.first() {
        None => "let span = handle[0].span.after();".to_owned(),
        Some(first) if syntax.is_bison && may_be_empty(first) => {
            "let span = runtime::covering(&handle[1..]);".to_owned()
        }
        Some(_) => format!("let span = handle[1].span.to(handle[{length}].span);"),
    });
    out.line(format!("row = machine::row_after({}, handle[0].state);", production.rule.raw()));
    if !syntax.is_way_in(id) {
        call(out, syntax, tokens, id, production);
    }
    out.line("top += 1;\nframes[top].span = span;");
    if steers(syntax, id) {
        out.line("if steering[0] { recovery.end_quiet(); }");
        out.line("if steering[1] && column == machine::UNREAD { queue.pop_front(); } else if steering[1] { payload.take(); continue 'tokens; }");
    }
    out.line(if shifted.is_some() { "continue 'tokens;" } else { "continue 'moves;" });
    out.close("}");
}

/// Shifts the last token of a production, in the arm that reduces by it.
fn shift(out: &mut Code, syntax: &Syntax<'_>, tokens: &Tokens, token: TokenId) {
    out.line("(top, shifts, column) = (top + 1, shifts + 1, machine::UNREAD);");
    out.line("frames[top].span = next.span;");
    if let Some(stack) = syntax.stack_of(Symbol::Token(token)) {
        let (pattern, value) = tokens.valued_pattern(token.index());
        out.line(format!(
            "if let runtime::Payload::Token({pattern}) = payload.take() {{ {stack}.push({value}); }}"
        ));
    } else if tokens.has_values() {
        out.line("payload.take();");
    }
}

/// Takes the values of an action's symbols, runs it, and leaves its own.
fn call(out: &mut Code, syntax: &Syntax<'_>, tokens: &Tokens, id: ProductionId, production: &Production) {
    let symbols: &[Symbol] = syntax.visible_symbols(production);
    let is_midrule: bool = syntax.is_midrule(production);
    for (at, &symbol) in symbols.iter().enumerate().rev() {
        let value: String = match (syntax.stack_of(symbol), symbol) {
            (Some(stack), _) => format!("runtime::pop(&mut {stack})"),
            (None, Symbol::Token(_)) if !syntax.is_bison => {
                let kind: String = tokens.constant(syntax.grammar.name(symbol));
                format!("Ok(runtime::Lexeme {{ kind: machine::{kind}, span: handle[{}].span }})", at + 1)
            }
            (None, _) => "()".to_owned(),
        };
        out.line(format!("let mut arg{} = {value};", at + 1));
    }
    let lend: &str = if is_midrule { "&mut " } else { "" };
    let mut arguments: String = renamed(&syntax.parameters, |_| true).1;
    arguments.extend((1..=symbols.len()).map(|number| format!(", {lend}arg{number}")));
    if needs_places(syntax, id) {
        arguments += &if is_midrule {
            format!(", &frames[top + 1 - {}..]", symbols.len())
        } else {
            ", &handle[1..]".to_owned()
        };
    }
    if steers(syntax, id) {
        out.line("let mut steering = [false; 2];");
        arguments += ", &mut steering";
    }
    out.line(format!("let value = {}(lexer, span{arguments});", syntax.action_name(id)));
    if syntax.can_fail(id) {
        out.line("let value = value.map_err(|failure| recovery.fail(span, &failure.0)).ok()?;");
    }
    let lent =
        (1..).zip(symbols).filter(|_| is_midrule).map(|(number, &symbol)| (symbol, format!("arg{number}")));
    for (symbol, variable) in lent.chain([(Symbol::Rule(production.rule), "value".to_owned())]) {
        if let Some(stack) = syntax.stack_of(symbol) {
            out.line(format!("{stack}.push({variable});"));
        }
    }
}
