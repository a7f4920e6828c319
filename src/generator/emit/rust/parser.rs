//! The parser: `yy_parse`, and the functions around it that users call, such as `parse`.
//!
//! `yy_parse` is a loop over dense tables, with an arm for each production that has code. The arm takes the
//! values off their stacks, calls the action's function, and finds the row of `MOVES` to go on with.
//! `large` has what differs for a large grammar.

use super::actions::{needs_places, reports, steers};
use super::code::{Code, comment, copy, place};
use super::filled;
use super::large::Reductions;
use super::scanner::Lexicon;
use super::syntax::{Forwarded, Parameter, Syntax, forwarded, identifier};
use super::tokens::Tokens;
use crate::generator::actions::rust_code::texts;
use crate::generator::emit::template::Template;
use crate::generator::lr::{Action, START, StateId};
use crate::generator::model::grammar::{ProductionId, RuleId, Symbol, TokenId};
use crate::source::Diagnostic;
use crate::source::sorting::sort_distinct;

/// Writes `yy_parse`. Only a large grammar has `Reductions`.
pub fn function(
    out: &mut Code,
    template: &mut Template,
    syntax: &Syntax<'_>,
    tokens: &Tokens,
    large: Option<&Reductions>,
) {
    let Forwarded { parameters, arguments, scanner_arguments, scanner_types } = forwarded(&syntax.parameters);
    template.set("generics", syntax.generics());
    template.set("parameters", parameters);
    template.set("arguments", arguments);
    template.set("scanner_arguments", scanner_arguments);
    template.set("scanner_types", scanner_types);
    let (mut result_types, mut results) = (String::new(), String::new());
    for at in result_stacks(syntax) {
        result_types += &format!("::std::vec::Vec<{}>,", syntax.stacks[at]);
        results += &format!("values_{at},");
    }
    template.set("result_types", result_types);
    template.set("results", results);

    let mut stacks = Code::indented(1);
    for (number, kind) in syntax.stacks.iter().enumerate() {
        stacks.line(format!("let mut values_{number}: ::std::vec::Vec<{kind}> = ::std::vec::Vec::new();"));
    }
    template.set("stacks", stacks.text);

    template.switch("has_values", tokens.has_values());
    template.set("shifted_values", shifted_values(syntax, tokens).text);
    let missing: Code = missing_values(syntax, tokens);
    template.switch("has_missing", !missing.text.is_empty());
    template.set("missing_values", missing.text);

    template.switch("is_large", large.is_some());
    if let Some(reductions) = large {
        let mut dropped = Code::indented(4);
        for number in 0..syntax.stacks.len() {
            dropped.line(format!("Some({number}) => _ = values_{number}.pop(),"));
        }
        template.set("reductions", reductions.arms.text.as_str());
        template.set("dropped_values", dropped.text);
    } else {
        let mut reductions = Code::indented(5);
        for (id, _) in syntax.acting_productions() {
            reduction(&mut reductions, syntax, tokens, id);
        }
        template.set("reductions", reductions.text);
        template.set("dropped_values", dropped_values(syntax).text);
    }
    out.text += &filled(template, "parser.rs.in");
}

/// The numbers of the stacks that hold the values of start symbols.
fn result_stacks(syntax: &Syntax<'_>) -> Vec<usize> {
    let types: Vec<&str> =
        syntax.starts().into_iter().map(|rule| syntax.value_type(Symbol::Rule(rule))).collect();
    (0..syntax.stacks.len()).filter(|&at| types.contains(&syntax.stacks[at])).collect()
}

/// The arms that put a token's value on its stack. Tokens of one type share an arm.
fn shifted_values(syntax: &Syntax<'_>, tokens: &Tokens) -> Code {
    let mut pushes: Vec<(String, String)> = Vec::new();
    for id in syntax.grammar.tokens.indices() {
        if let Some(stack) = syntax.stack_of(Symbol::Token(id)) {
            let (pattern, value): (String, String) = tokens.valued_pattern(id.index());
            pushes.push((format!("{stack}.push({value})"), pattern));
        }
    }
    sort_distinct(&mut pushes);
    let mut arms = Code::indented(5);
    for same in pushes.chunk_by(|(a, _), (b, _)| a == b) {
        let patterns: Vec<&str> = same.iter().map(|(_, pattern)| pattern.as_str()).collect();
        let (push, _) = &same[0];
        arms.line(format!("runtime::Payload::Token({}) => {push},", patterns.join(" | ")));
    }
    arms
}

/// An arm for each token of a `%missing`.
fn missing_values(syntax: &Syntax<'_>, tokens: &Tokens) -> Code {
    let mut arms = Code::indented(2);
    for (id, token) in syntax.grammar.tokens.iter_enumerated() {
        let Some(code) = token.missing else { continue };
        arms.open(format!("machine::{} => {{\nlet value =", tokens.constant(&token.name)));
        copy(&mut arms, syntax.source, code, |_, _| None);
        let (written, _) = tokens.valued_pattern(id.index());
        arms.line(format!("; {written} // {}", place(syntax.source, code)));
        arms.close("}");
    }
    arms
}

/// For each stack, an arm for the states that a symbol with such a value leads to.
fn dropped_values(syntax: &Syntax<'_>) -> Code {
    let mut entered: Vec<(Option<String>, StateId)> = Vec::new();
    for state in &syntax.lr.automaton.states {
        entered.extend(state.transitions.iter().map(|&(symbol, target)| (syntax.stack_of(symbol), target)));
    }
    sort_distinct(&mut entered);
    let mut arms = Code::indented(4);
    for same in entered.chunk_by(|(a, _), (b, _)| a == b) {
        if let (Some(stack), _) = &same[0] {
            let states: Vec<String> = same.iter().map(|(_, state)| state.raw().to_string()).collect();
            arms.line(format!("{} => _ = {stack}.pop(),", states.join(" | ")));
        }
    }
    arms
}

/// The arm that reduces by a production.
fn reduction(out: &mut Code, syntax: &Syntax<'_>, tokens: &Tokens, id: ProductionId) {
    let production = &syntax.grammar.productions[id];
    let length = production.symbols.len();
    out.open(format!("-{} => {{ // {}", id.raw(), comment(&syntax.grammar.show_production(id))));
    let shifted: Option<TokenId> = syntax.shifted_by[id];
    if shifted.is_some() || length == 0 {
        out.line("if top + 1 >= frames.len() { frames = runtime::grown(frames); }");
    }
    // This arm may also have to shift the last token.
    if let Some(token) = shifted {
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
    out.line(format!("top -= {length};\nlet handle = &frames[top..top + {}];", length + 1));
    out.line(match length {
        0 => "let span = handle[0].span.after();".to_owned(),
        _ if syntax.may_begin_empty(id) => "let span = runtime::covering(&handle[1..]);".to_owned(),
        _ => format!("let span = handle[1].span.to(handle[{length}].span);"),
    });
    out.line(format!("row = machine::row_after({}, handle[0].state);", production.rule.raw()));
    if !syntax.chooses_start(id) {
        call(out, syntax, tokens, id);
    }
    out.line("top += 1;\nframes[top].span = span;");
    if steers(syntax, id) {
        out.line("if steering[0] { recovery.end_quiet(); }");
        out.line("if steering[1] && column == machine::UNREAD { queue.pop_front(); } else if steering[1] { payload.take(); continue 'tokens; }");
    }
    out.line(if shifted.is_some() { "continue 'tokens;" } else { "continue 'moves;" });
    out.close("}");
}

/// Takes the values of an action's symbols, runs it, and leaves its own.
fn call(out: &mut Code, syntax: &Syntax<'_>, tokens: &Tokens, id: ProductionId) {
    let production = &syntax.grammar.productions[id];
    let symbols: &[Symbol] = syntax.visible_symbols(production);
    let is_midrule: bool = syntax.is_midrule(production);
    for (at, &symbol) in symbols.iter().enumerate().rev() {
        let value: String = match (syntax.stack_of(symbol), symbol) {
            (Some(stack), _) => format!("runtime::pop(&mut {stack})"),
            (None, Symbol::Token(_)) if !syntax.has_typed_tokens => {
                let kind: String = tokens.constant(syntax.grammar.name(symbol));
                format!("Ok(runtime::Lexeme {{ kind: machine::{kind}, span: handle[{}].span }})", at + 1)
            }
            (None, _) => "()".to_owned(),
        };
        out.line(format!("let mut arg{} = {value};", at + 1));
    }
    let lend: &str = if is_midrule { "&mut " } else { "" };
    let mut arguments: String = forwarded(&syntax.parameters).arguments;
    arguments.extend((1..=symbols.len()).map(|number| format!(", {lend}arg{number}")));
    if needs_places(syntax, id) {
        let before = format!(", &frames[top + 1 - {}..]", symbols.len());
        arguments += if is_midrule { &before } else { ", &handle[1..]" };
    }
    if steers(syntax, id) {
        out.line("let mut steering = [false; 2];");
        arguments += ", &mut steering";
    }
    let input: &str = if reports(syntax, id) { "&recovery.reporter(span)" } else { "lexer" };
    out.line(format!("let value = {}({input}, span{arguments});", syntax.action_name(id)));
    if syntax.can_fail(id) {
        out.line("let value = value.map_err(|failure| recovery.fail(span, &failure.0)).ok()?;");
    }
    // An action in the middle of a rule has only borrowed its arguments.
    for (at, &symbol) in symbols.iter().enumerate() {
        if is_midrule && let Some(stack) = syntax.stack_of(symbol) {
            out.line(format!("{stack}.push(arg{});", at + 1));
        }
    }
    if let Some(stack) = syntax.stack_of(Symbol::Rule(production.rule)) {
        out.line(format!("{stack}.push(value);"));
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Plain,
    Measured,
    Recovering,
    Diagnosed,
    Reader,
}

/// Each mode, with the ending of its functions' names.
const MODES: [(Mode, &str); 5] = [
    (Mode::Plain, ""),
    (Mode::Measured, "_measured"),
    (Mode::Recovering, "_recovering"),
    (Mode::Diagnosed, "_diagnosed"),
    (Mode::Reader, "_reader"),
];

/// A function that is written once for each `Mode`.
struct EntryPoint {
    /// Without the suffix of the mode.
    name: String,
    /// An index into `Syntax::starts`.
    start: usize,
    takes_tokens: bool,
}

/// Writes the entry points for each start symbol.
pub fn entry_points(
    out: &mut Code,
    template: &mut Template,
    syntax: &Syntax<'_>,
    lexicon: Option<&Lexicon<'_>>,
) {
    let for_scanner = syntax.parameters.iter().filter(|parameter| parameter.is_for_scanner);
    let unused: String = for_scanner.map(|parameter| format!(", _: {}", parameter.kind)).collect();
    template.set("unused_parameters", unused);
    let scanner_reports: bool = lexicon.is_some_and(|lexicon| lexicon.may_report);
    let grammar_reports: bool = syntax.grammar.productions.indices().any(|id| reports(syntax, id));
    let scanner_parameters: Vec<Parameter> =
        syntax.parameters.iter().filter(|parameter| parameter.is_for_scanner).cloned().collect();
    let Forwarded { parameters, arguments, .. } = forwarded(&scanner_parameters);
    template.set("passed_parameters", parameters);
    template.set("passed_arguments", arguments);
    let entries: Vec<EntryPoint> = entries(syntax, lexicon.is_some());
    for entry in &entries {
        template.set("is_lazy", is_lazy(syntax, lexicon, entry.takes_tokens).to_string());
        template.switch("scanner_reports", scanner_reports && !entry.takes_tokens);
        template.switch("reports", scanner_reports || grammar_reports);
        for (mode, ending) in MODES {
            let name: String = entry.name.clone() + ending;
            let is_taken: bool = is_defined(syntax, &name)
                || (mode == Mode::Diagnosed && entries.iter().any(|other| other.name == name));
            let is_offered: bool = match mode {
                Mode::Measured => entry.name == "parse",
                Mode::Reader => !entry.takes_tokens && lexicon.is_some_and(|lexicon| lexicon.streams),
                _ => true,
            };
            if is_offered && !is_taken {
                template.set("name", name);
                describe(template, syntax, entry, mode);
                out.text += &filled(template, "entries.rs.in");
            }
        }
    }
    if lexicon.is_some() && !syntax.has_typed_tokens {
        out.line(PLAIN_SCANNER);
    }
}

/// Whether the parser reads a token only once it needs it. Reading ahead is faster, and does no harm where no
/// code can tell.
pub fn is_lazy(syntax: &Syntax<'_>, lexicon: Option<&Lexicon<'_>>, takes_tokens: bool) -> bool {
    let clears = syntax.grammar.productions.indices().any(|id| syntax.mentions(id, "yyclearin"));
    let is_noticed = clears || takes_tokens || lexicon.is_some_and(|lexicon| lexicon.has_side_effects);
    syntax.has_typed_tokens && is_noticed
}

/// With no actions, the scanner of a grmtools file needs only this around it.
pub const PLAIN_SCANNER: &str = "\
#[allow(dead_code)]
fn yy_scanner(text: &str) -> impl FnMut(&mut runtime::Payload<()>) -> runtime::Lexeme + '_ {
    let mut scanner = machine::Scanner::new(text);
    #[inline(always)]
    move |_| scanner.next_lexeme()
}
";

fn error_type(syntax: &Syntax<'_>) -> &'static str {
    if syntax.has_typed_tokens { "ParseError" } else { "SyntaxError" }
}

fn entries(syntax: &Syntax<'_>, has_scanner: bool) -> Vec<EntryPoint> {
    let mut entries: Vec<EntryPoint> = Vec::new();
    let starts: Vec<RuleId> = syntax.starts();
    let mut endings: Vec<(usize, String)> = vec![(0, String::new())];
    if starts.len() > 1 {
        let ending = |&rule: &RuleId| format!("_{}", identifier(&syntax.grammar.rules[rule].name));
        endings.extend(starts.iter().map(ending).enumerate());
    }
    for (start, ending) in endings {
        if ["_tokens", "_measured", "_recovering"].contains(&ending.as_str()) {
            let message = format!("the module has a `parse{ending}` of its own");
            let error = Diagnostic::error(syntax.grammar.rules[starts[start]].span, message);
            syntax.rules.file.diagnostics().push(error.help("give this start symbol another name"));
        }
        if has_scanner {
            entries.push(EntryPoint { name: format!("parse{ending}"), start, takes_tokens: false });
        }
        entries.push(EntryPoint { name: format!("parse{ending}_tokens"), start, takes_tokens: true });
    }
    entries
}

/// Whether the user's code defines or imports this name, as a file written for grmtools may.
fn is_defined(syntax: &Syntax<'_>, name: &str) -> bool {
    let code: String = syntax.rules.outer_code() + syntax.rules.rust.epilogue.of(&syntax.source.text);
    let code: Vec<&str> = texts(&code);
    let is_imported = |item: &[&str]| item.contains(&"use") && item.contains(&name);
    !matches!(name, "parse" | "parse_measured")
        && (code.windows(2).any(|pair| pair == ["fn", name])
            || code.split(|&word| word == ";").any(is_imported))
}

/// Sets the holes of entries.rs.in for one function.
fn describe(template: &mut Template, syntax: &Syntax<'_>, entry: &EntryPoint, mode: Mode) {
    let rule: RuleId = syntax.starts()[entry.start];
    let value: &str = syntax.value_type(Symbol::Rule(rule));
    let error: &str = if mode == Mode::Diagnosed { "Diagnosis" } else { error_type(syntax) };
    let recovers: bool = matches!(mode, Mode::Recovering | Mode::Diagnosed);
    template.set("error", error);
    template.switch("recovers", recovers);
    template.switch("diagnoses", mode == Mode::Diagnosed);
    template.switch("measures", mode == Mode::Measured);
    template.switch("takes_reader", mode == Mode::Reader);
    template.switch("takes_tokens", entry.takes_tokens);
    template.set("goes_on", recovers.to_string());
    template.set("plain_name", entry.name.as_str());
    template.set("start_name", format!("`{}`", comment(&syntax.grammar.rules[rule].name)));
    let result: String = match mode {
        Mode::Plain | Mode::Reader => format!("::std::result::Result<{value}, runtime::{error}>"),
        Mode::Measured => format!("::std::result::Result<runtime::Parsed<{value}>, runtime::{error}>"),
        Mode::Recovering | Mode::Diagnosed => {
            format!("(::std::option::Option<{value}>, ::std::vec::Vec<runtime::{error}>)")
        }
    };
    template.set("result", result);
    let stack: Option<usize> = result_stacks(syntax).iter().position(|&at| syntax.stacks[at] == value);
    template.set("take", stack.map_or("()".to_owned(), |at| format!("runtime::pop(&mut stacks.{at})")));
    template.set("start", start_state(syntax, entry.start).raw().to_string());
}

/// With several start symbols, the parse begins as if a token had chosen one.
pub fn start_state(syntax: &Syntax<'_>, start: usize) -> StateId {
    let marker = TokenId::new(syntax.rules.grammar.tokens.len() + start).min(syntax.lr.table.unknown_token());
    if let Action::Shift(state) = syntax.lr.table.action(START, marker) { state } else { START }
}
