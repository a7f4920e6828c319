//! The parser of a large grammar. Its code and tables grow only with what is in the grammar.
//!
//! It is the same `yy_parse`, but it runs on the plain tables, and has one arm for all reductions. rustc's time
//! grows faster than the length of a function. So that arm calls one of many small functions, each of which
//! runs the actions of a group of productions. A production with no action and no values has no code at all.

use std::collections::BTreeSet;

use super::actions::{self, needs_places, reports, steers};
use super::code::{Code, place};
use super::filled;
use super::syntax::{Forwarded, Syntax, forwarded, sole_reduction};
use super::tokens::Tokens;
use crate::generator::actions::rust_code::body_texts;
use crate::generator::emit::template::Template;
use crate::generator::model::grammar::{ProductionId, Symbol};

/// A group is this many productions in a row.
const GROUP: usize = 64;

/// The code for the reductions.
pub struct Reductions {
    /// For `yy_parse`: an arm for each group that has code.
    pub arms: Code,
    groups: Code,
    actions: Code,
}

impl Reductions {
    pub fn new(syntax: &Syntax<'_>, tokens: &Tokens) -> Reductions {
        let mut code =
            Reductions { arms: Code::indented(7), groups: Code::default(), actions: Code::default() };
        let acting = syntax.acting_productions().map(|(id, _)| id);
        let coded: Vec<ProductionId> = acting.filter(|&id| has_code(syntax, id)).collect();
        for group in coded.chunk_by(|a, b| a.index() / GROUP == b.index() / GROUP) {
            code.add_group(syntax, tokens, group);
        }
        code
    }

    /// Adds the function for a group. It gets only the stacks that it uses.
    fn add_group(&mut self, syntax: &Syntax<'_>, tokens: &Tokens, group: &[ProductionId]) {
        let Forwarded { mut parameters, mut arguments, .. } = forwarded(&syntax.parameters);
        let mut stacks: BTreeSet<usize> = BTreeSet::new();
        for production in group.iter().map(|&id| &syntax.grammar.productions[id]) {
            let symbols = syntax.visible_symbols(production).iter().copied();
            let symbols = symbols.chain([Symbol::Rule(production.rule)]);
            stacks.extend(symbols.filter_map(|symbol| syntax.stack_number(symbol)));
        }
        for stack in stacks {
            parameters += &format!(", values_{stack}: &mut ::std::vec::Vec<{}>", syntax.stacks[stack]);
            arguments += &format!(", &mut values_{stack}");
        }
        if group.iter().any(|&id| reports(syntax, id)) {
            parameters += ", recovery: &mut runtime::Recovery<'input>";
            arguments += ", recovery";
        }
        let (number, generics) = (group[0].index() / GROUP, syntax.generics());
        self.arms.line(format!(
            "{number} => YyActions::group_{number}(production, lexer, span, &frames[..=top], &mut steering{arguments}),"
        ));
        self.groups.line("#[inline(never)]");
        self.groups.open(format!(
            "fn group_{number}{generics}(production: usize, lexer: &runtime::Input<'input>, span: runtime::Span, \
            frames: &[runtime::Frame], steering: &mut [bool; 2]{parameters}) -> ::std::result::Result<(), runtime::Failure> {{"
        ));
        self.groups.open("match production {");
        for &id in group {
            self.add_production(syntax, tokens, id);
        }
        self.groups.line("_ => {}");
        self.groups.close("}");
        self.groups.line("::std::result::Result::Ok(())");
        self.groups.close("}\n");
    }

    /// Adds an action's function, which takes only what its code names, and the arm that calls it.
    fn add_production(&mut self, syntax: &Syntax<'_>, tokens: &Tokens, id: ProductionId) {
        let production = &syntax.grammar.productions[id];
        let mut body = Code::indented(1);
        actions::body(&mut body, syntax, id);
        let is_named = |variable: &str| body.text.contains(variable);
        let signature: String = actions::signature(syntax, id, &is_named);
        self.actions.line(format!("{signature} {{ // {}", place(syntax.source, production.span)));
        self.actions.text += &body.text;
        self.actions.line("}");

        let mut arguments = String::new();
        if is_named(actions::input_name(syntax)) {
            arguments += if reports(syntax, id) { ", &recovery.reporter(span)" } else { ", lexer" };
        }
        arguments += if is_named("span_") { ", span" } else { "" };
        arguments += &forwarded(&syntax.parameters).arguments;
        // An action in the middle of a rule only borrows its arguments, so they are put back.
        let (symbols, is_midrule) = (syntax.visible_symbols(production), syntax.is_midrule(production));
        let (mut taken, mut put_back): (Vec<String>, String) = Default::default();
        for (at, &symbol) in symbols.iter().enumerate() {
            let mut value = format!("arg{}", at + 1);
            if let Some(stack) = syntax.stack_of(symbol) {
                taken.push(format!(
                    "let {}{value} = Self::pop({stack}); ",
                    if is_midrule { "mut " } else { "" }
                ));
                if is_midrule {
                    put_back += &format!("Self::push({stack}, {value}); ");
                }
            } else if !is_named(&value) {
                continue;
            } else if symbol.token().is_some() && !syntax.has_typed_tokens {
                let kind: String = tokens.constant(syntax.grammar.name(symbol));
                value = format!("Self::matched(machine::{kind}, frames, {})", symbols.len() - at);
            } else {
                value = "()".to_owned();
            }
            arguments += &format!(", {}{value}", if is_midrule { "&mut " } else { "" });
        }
        if needs_places(syntax, id) {
            arguments += &format!(", &frames[frames.len() - {}..]", symbols.len());
        }
        arguments += if steers(syntax, id) { ", steering" } else { "" };

        taken.reverse();
        let (name, arguments) = (syntax.action_name(id), arguments.trim_start_matches(", "));
        let call = format!("Self::{name}({arguments}){}", if syntax.can_fail(id) { "?" } else { "" });
        let rest: String = match syntax.stack_of(Symbol::Rule(production.rule)) {
            Some(stack) if is_midrule => {
                format!("let value = {call}; {put_back}Self::push({stack}, value); ")
            }
            Some(stack) => format!("Self::push({stack}, {call}); "),
            None => format!("{call}; {put_back}"),
        };
        self.groups.line(format!("{} => {{ {}{rest}}}", id.raw(), taken.concat()));
    }

    /// Writes `YyActions`, which has the functions.
    pub fn write(self, out: &mut Code, template: &mut Template) {
        template.set("group_functions", self.groups.text);
        template.set("action_functions", self.actions.text);
        template.set("allowed_in_actions", actions::ALLOWED);
        out.text += &filled(template, "large_actions.rs.in");
    }
}

/// Whether a reduction must run an action, or move a value.
fn has_code(syntax: &Syntax<'_>, id: ProductionId) -> bool {
    let production = &syntax.grammar.productions[id];
    let mut symbols = production.symbols.iter().copied().chain([Symbol::Rule(production.rule)]);
    let moves_value = symbols.any(|symbol| syntax.stack_number(symbol).is_some());
    let is_idle =
        syntax.action_texts(id).into_iter().all(|action| matches!(body_texts(action)[..], [] | ["(", ")"]));
    !syntax.chooses_start(id) && (moves_value || !is_idle)
}

/// Writes what `yy_parse` reads in place of `MOVES`.
pub fn tables(out: &mut Code, template: &mut Template, syntax: &Syntax<'_>) {
    let Syntax { grammar, lr, .. } = *syntax;
    let states = lr.automaton.states.indices();
    template.set("group", GROUP.to_string());
    out.line(filled(template, "large_moves.rs.in"));
    let sole = |state| sole_reduction(grammar, lr, state).map_or(0, ProductionId::index);
    out.numbers("SOLE_REDUCTIONS", &states.clone().map(sole).collect::<Vec<usize>>());
    let mut stacks: Vec<usize> = vec![0];
    for state in states.skip(1) {
        stacks.push(syntax.stack_number(lr.automaton.symbol_before(grammar, state)).map_or(0, |at| at + 1));
    }
    out.numbers("STACKS", &stacks);
    let mut flags: Vec<usize> = Vec::new();
    for id in grammar.productions.indices() {
        flags
            .push(usize::from(syntax.shifted_by[id].is_some()) + 2 * usize::from(syntax.may_begin_empty(id)));
    }
    out.numbers("FLAGS", &flags);
}
