//! What a module from `gram build --tree` has in place of a parser with actions.
//!
//! Its parser is not generated: `generator::runtime::tree` runs on the plain tables. So there is little to write
//! but `parse_tree`, the data for that, and the typed layer.

mod c_actions;
mod matches;
mod needed;
mod typed;

pub use self::matches::{ADDED_KINDS, Kinds};
use super::code::{Code, comment};
use super::parser::{PLAIN_SCANNER, start_state};
use super::scanner::Lexicon;
use super::syntax::{Forwarded, Parameter, Syntax, forwarded, identifier};
use super::{filled, support_module};
use crate::generator::emit::template::{Part, Template, parts};
use crate::generator::load::Scanner;
use crate::generator::model::grammar::{ProductionId, RuleId};
use crate::source::{Diagnostic, with_lf};

/// A shape's number has 16 bits, and each token and production needs one.
const MAX_SHAPES: usize = 60_000;

/// The files of `generator::runtime::tree`.
const SUPPORT: &[Part] = parts![
    "../../../runtime/tree/building.rs",
    "../../../runtime/tree/c_actions.rs",
    "../../../runtime/tree/input.rs",
    "../../../runtime/tree/memo.rs",
    "../../../runtime/tree/mending.rs",
    "../../../runtime/tree/nodes.rs",
    "../../../runtime/tree/prefixes.rs",
    "../../../runtime/tree/steps.rs",
];

/// Writes `parse_tree`, the typed layer, and the grammar's code that the scanner needs.
pub fn functions(out: &mut Code, template: &mut Template, syntax: &Syntax<'_>, scanner: &Scanner) {
    let grammar = syntax.grammar;
    if let Some(production) = grammar.productions.get(MAX_SHAPES.saturating_sub(grammar.tokens.len())) {
        let error = Diagnostic::error(production.span, "a tree has a limit of 60,000 tokens and productions");
        syntax.rules.file.diagnostics().push(error.label("this production is past it"));
    }
    let mut parameters: Vec<Parameter> = syntax.parameters.clone();
    parameters.retain(|parameter| parameter.is_for_scanner && scanner.spec.has_rust());
    let Forwarded { parameters, arguments, .. } = forwarded(&parameters);
    template.set("parameters", parameters);
    template.set("arguments", arguments);

    let starts: Vec<RuleId> = syntax.starts();
    let mut entries: Vec<(usize, String)> = vec![(0, String::new())];
    if starts.len() > 1 {
        entries.extend(
            starts.iter().map(|&rule| format!("_{}", identifier(&grammar.rules[rule].name))).enumerate(),
        );
    }
    for (start, ending) in entries {
        let production: Option<ProductionId> = grammar.useful_productions(starts[start]).next();
        template.set("ending", ending);
        template.set("start_name", comment(&grammar.rules[starts[start]].name));
        template.set("state", start_state(syntax, start).raw().to_string());
        template.set("production", production.map_or(0, ProductionId::raw).to_string());
        out.text += &filled(template, "tree/entries.rs.in");
    }
    typed::module(out, template, syntax);
    if scanner.spec.has_rust() {
        needed::outer_code(out, syntax, scanner);
    } else {
        out.line(if scanner.spec.has_c() { c_actions::SCANNER } else { PLAIN_SCANNER });
    }
}

/// Writes `LANGUAGE`, and what the scanner reads in `machine`.
pub fn data(out: &mut Code, syntax: &Syntax<'_>, lexicon: &Lexicon<'_>, kinds: &Kinds<'_>) {
    let Syntax { grammar, .. } = syntax;
    let midrules =
        grammar.productions.indices().filter(|&id| grammar.rules[grammar.productions[id].rule].is_midrule);
    // They come through `machine::*`, so the user's own code may have these names too.
    out.line("pub use super::trees::{Event, Node, Tree, Walk};\n");
    out.open("pub(super) static LANGUAGE: super::trees::Language = super::trees::Language {");
    out.line(format!(
        "syntax: &SYNTAX,\nrules: &RULES,\nmidrules: &{:?},",
        Vec::from_iter(midrules.map(ProductionId::raw))
    ));
    out.line(format!("invalid: token::INVALID,\ncomment: TokenKind({}),", kinds.comment));
    out.line(format!("more_comment: TokenKind({}),", kinds.more_comment));
    kinds.write_prefixes(out);
    out.close("};\n");
    if lexicon.scanner.spec.has_c() {
        c_actions::table(out, lexicon, kinds);
    } else if lexicon.scanner.spec.has_rust() {
        kinds.write_skipped_kind(out, lexicon);
    }
}

/// Writes the module `trees`.
pub fn support(out: &mut Code, scanner: &Scanner) {
    let mut root: String = with_lf(include_str!("../../../runtime/tree/mod.rs")).into();
    root = root.replace("use super::*;", "use super::runtime::*;");
    if !scanner.spec.has_c() {
        root = root.split_inclusive('\n').filter(|line| !line.contains("c_actions")).collect();
    }
    support_module(out, "mod trees", root, SUPPORT, &str::to_owned);
}
