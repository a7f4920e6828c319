//! The parser as functions, with its values in typed locals: left-corner parsing.
//!
//! A table-driven parser keeps its states and values on stacks, and looks up every move. These functions make
//! the same moves in the same order, but a state is a place in the code and a value is a local variable.
//!
//! A rule's *left corners* are the rules that it can begin with. The function for a rule reads its first token,
//! reduces to the innermost corner, and climbs from one corner to the next, as an LR parser does. For
//! `sum: sum '+' product | product` and `product: NUM`, it is in outline:
//!
//! ```text
//! fn parse_sum() {
//!     let mut left = 'sum: { shift NUM; break 'sum reduce_product(…) };
//!     loop {
//!         if at '+' { shift; let right = parse_product(); left = reduce_sum(left, right); continue }
//!         return left;
//!     }
//! }
//! ```
//!
//! They do not deal with errors. On a token that they have no move for, or when they have used their share of the
//! machine's stack, they *stop*: each puts its locals aside and returns. `yy_parse` then builds its stacks from
//! those, and its table loop goes on from the very same point. So the functions may leave out any move that they
//! cannot express, and errors, recovery and deep nesting have one implementation.
//!
//! A parse that recovers must not reduce on a stray closing bracket, so the functions keep track of the one that is open.
//!
//! `calls` finds where one function can call another, `plan` turns the LR states into steps, `corners` orders the
//! corners of a state, and `write` gives the steps as Rust.

mod calls;
mod corners;
mod plan;
mod write;

use self::plan::Plan;
use super::code::Code;
use super::scanner::Lexicon;
use super::syntax::{Parameter, Syntax, forwarded};
use super::tables::Recovery;
use super::tokens::Tokens;
use super::{Options, filled, parser};
use crate::generator::emit::template::{Part, Template, parts};

const PARTS: &[Part] = parts!["functions.rs.in", "start.rs.in"];

/// Writes the functions, and returns the lines with which `yy_parse` calls them. Both are empty for a grammar
/// that is left to the table loop.
pub fn functions(
    out: &mut Code,
    syntax: &Syntax<'_>,
    tokens: &Tokens,
    recovery: &Recovery,
    lexicon: Option<&Lexicon<'_>>,
    options: &Options,
) -> String {
    // Only the table loop keeps a log, checks each token against the whole stack, and can name generic types.
    if options.records || syntax.grammar.tuning.uses_lac || syntax.rules.rust.generics.is_some() {
        return String::new();
    }
    let is_lazy: bool = parser::is_lazy(syntax, lexicon, lexicon.is_none());
    let brackets: &[i32] = if recovery.doubted.is_empty() { &[] } else { &recovery.guide.brackets };
    let Some(plan) = Plan::new(syntax, is_lazy, brackets) else { return String::new() };

    let mut template = Template::new(PARTS);
    template.switch("is_lazy", is_lazy);
    template.switch("doubts", !recovery.doubted.is_empty());
    template.switch("has_rust", tokens.is_enum);
    template.set("is_lazy", is_lazy.to_string());
    template.set("Token", tokens.type_name.as_str());
    set_parameters(&mut template, &syntax.parameters);
    set_stacks(&mut template, syntax);
    write::functions(&mut template, &plan, syntax, tokens, &recovery.doubted);
    out.text += &filled(&template, "functions.rs.in");
    filled(&template, "start.rs.in")
}

fn set_parameters(template: &mut Template, parameters: &[Parameter]) {
    let all = forwarded(parameters);
    template.set("scanner_list", all.scanner_arguments.trim_start_matches(", "));
    template.set("scanner_types", all.scanner_types);
    let for_scanner: Vec<Parameter> = parameters.iter().filter(|one| one.is_for_scanner).cloned().collect();
    let own = forwarded(&for_scanner);
    template.set("read_parameters", own.parameters);
    template.set("read_list", own.arguments.trim_start_matches(", "));
    template.set("read_arguments", own.arguments);
}

/// The stacks of `yy_parse` are lent to the functions, which put their values there when they stop.
fn set_stacks(template: &mut Template, syntax: &Syntax<'_>) {
    let (mut fields, mut returned) = (Code::indented(1), Code::indented(2));
    let mut lent = String::new();
    for (number, kind) in syntax.stacks.iter().enumerate() {
        fields.line(format!("values_{number}: ::std::vec::Vec<{kind}>,"));
        lent += &format!(", values_{number}");
        returned.line(format!("values_{number} = descent.values_{number};\nvalues_{number}.reverse();"));
    }
    template.set("stack_fields", fields.text);
    template.set("lent_stacks", lent);
    template.set("returned_stacks", returned.text);
}
