//! `gram parse`: the tree of an input, all its trees, its derivation, or a trace of its parse.

mod beyond;
mod derivations;
mod trees;

use std::io::Write;

use anyhow::anyhow;
use clap::Args;
use serde_json::json;

use self::beyond::{all_trees, any_tree};
use self::trees::{Trees, write_tree};
use crate::generator::load::Language;
use crate::generator::lr::LrTables;
use crate::generator::model::grammar::Grammar;
use crate::gram::running::{ParsedInput, Runner};
use crate::recovery::InputToken;
use crate::render::console::Stop;
use crate::render::outline::Row;
use crate::render::sheet::{self, Sheet};
use crate::render::{Format, json};
use crate::simulate::record::Parse;
use crate::source::{Diagnostic, File, count};
use crate::textbook::derivation::Order;
use crate::textbook::ll1::{Prediction, predict};
use crate::textbook::methods::Method;
use crate::textbook::trace::{self, Line};
use crate::textbook::view::View;

#[derive(Args, Clone, Copy)]
pub struct ParseOptions {
    /// Print the stack, the input and the action for each step; --format then takes markdown, latex and csv
    #[arg(long)]
    pub trace: bool,
    /// Print the sentential forms; --format then takes markdown, latex and csv
    #[arg(long, value_enum, value_name = "ORDER", conflicts_with_all = ["trace", "values"])]
    pub derivation: Option<Order>,
    /// Print every tree, up to 100, and how many there are; precedence does not count
    #[arg(long, conflicts_with_all = ["trace", "values", "method", "precedence"])]
    pub all: bool,
    /// The tables to parse with
    #[arg(long, value_enum, default_value = "parser")]
    pub method: Method,
    /// Settle the conflicts of a textbook method by precedence
    #[arg(long)]
    pub precedence: bool,
}

impl ParseOptions {
    /// Those beyond text and JSON.
    pub fn formats(self) -> &'static [Format] {
        if self.trace || self.derivation.is_some() {
            sheet::FORMATS
        } else {
            &[Format::Sexp, Format::Dot, Format::Svg]
        }
    }

    /// The trace of a textbook's grammar goes with the table that `gram table` prints for it.
    fn for_grammar(self, grammar: &Grammar) -> ParseOptions {
        let is_plain_trace = self.trace && self.method == Method::Parser && grammar.conventions.is_bare;
        if is_plain_trace { ParseOptions { method: Method::Lalr, ..self } } else { self }
    }
}

pub fn run(
    out: &mut dyn Write,
    format: Format,
    language: &Language,
    runner: &Runner,
    input: &File,
    options: ParseOptions,
) -> Result<(), Stop> {
    let grammar = language.grammar();
    let options = options.for_grammar(grammar);
    let source = &input.source;
    let trace = |lr: &LrTables, parse: &Parse, words: &[InputToken]| -> Vec<Line> {
        if options.trace {
            trace::lr(&View::new(grammar, lr, options.method), parse, words)
        } else {
            Vec::new()
        }
    };
    let scan = || runner.scan(&language.scanner, source, &mut input.diagnostics());
    let words: Vec<InputToken>;
    if options.all {
        words = language.input_tokens(&scan()?, &source.text);
        let trees: Trees<'_> = all_trees(grammar, input, &words)?;
        return match options.derivation {
            Some(order) => derivations::write_all(out, format, &trees, order, input),
            None => Ok(trees.write(out, format, source)?),
        };
    }
    let (lines, tree): (Vec<Line>, Option<Vec<Row<'_>>>) = match options.method {
        Method::Parser if language.is_beyond_its_table() => {
            words = language.input_tokens(&scan()?, &source.text);
            (Vec::new(), any_tree(language, input, &words))
        }
        Method::Parser => {
            let ParsedInput { words, parse, .. } =
                runner.parse(language, source, &mut input.diagnostics())?;
            if input.diagnostics().has_errors() && grammar.expect_shift_reduce.is_none() {
                warn_of_conflicts(language, &language.lr);
            }
            (trace(&language.lr, &parse, &words), parse.tree(grammar, &source.text))
        }
        _ if runner.is_real() => {
            return Err(anyhow!("a built parser has its own tables, so leave out `--method`").into());
        }
        Method::Ll1 => {
            let words: Vec<InputToken> = language.input_tokens(&scan()?, &source.text);
            let Prediction { lines, tree } = predict(grammar, &source.text, &words, options.trace);
            (lines, input.diagnostics().unless_error(tree))
        }
        method => {
            let words: Vec<InputToken> = language.input_tokens(&scan()?, &source.text);
            let lr = method.lr_tables(&language.rules, options.precedence)?;
            let parse = language.parse(&lr, source, &words, &mut input.diagnostics());
            warn_of_conflicts(language, &lr);
            (trace(&lr, &parse, &words), parse.tree(grammar, &source.text))
        }
    };
    match (tree, options.derivation) {
        _ if options.trace => write_trace(out, format, lines)?,
        (Some(rows), None) => write_tree(out, format, &rows, source)?,
        // A tree that `error` rules have mended is not derived by the grammar.
        (Some(rows), Some(order))
            if !rows.iter().any(|row| row.kind == "error" && grammar.error_token.is_some()) =>
        {
            derivations::write_one(out, format, rows, order, input)?;
        }
        _ => {}
    }
    Ok(())
}

/// A conflict that was settled by default may be why an input is refused.
fn warn_of_conflicts(language: &Language, lr: &LrTables) {
    if let Some(first) = lr.table.conflicts.first() {
        let message = format!(
            "the table has {}, settled for the shift or the earlier production",
            count(lr.table.conflicts.len(), "conflict")
        );
        let warning = Diagnostic::warning(language.grammar().productions[first.reductions[0]].span, message);
        language.rules.file.diagnostics().push(warning.help("`gram check` and `gram table` show them"));
    }
}

fn write_trace(out: &mut dyn Write, format: Format, lines: Vec<Line>) -> std::io::Result<()> {
    if format == Format::Json {
        return json::write_array(
            out,
            lines
                .iter()
                .map(|[stack, input, action]| json!({ "stack": stack, "input": input, "action": action })),
        );
    }
    let titles = ["Stack", "Input", "Action"].map(str::to_owned);
    Sheet::of(std::iter::once(titles).chain(lines).map(Vec::from).collect()).write(out, format)
}
