//! `gram report`: everything about a language, or about a scanner, on one page that needs nothing else.
//!
//! The findings go on the page, and do not fail the command. The views that show the page's data are in
//! web/views.

mod findings;
mod page;
mod railroads;
mod stepper;
mod tables;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use anyhow::anyhow;
use clap::{Args, ValueEnum};
use serde_json::{Value, json};

use self::page::{Content, Page, Part};
use self::railroads::railroads;
use self::stepper::stepper;
use crate::generator::check::{examine, examine_scanner, while_checking};
use crate::generator::load::{Language, Scanner};
use crate::generator::lr::LrTables;
use crate::generator::read::has_scanner_extension;
use crate::gram::files::{Files, is_grammar, is_surely_grammar, split_off_input};
use crate::gram::listings::automata::AutomatonListing;
use crate::gram::running::{ParsedInput, RunOptions, Runner};
use crate::render::Format;
use crate::render::console::Stop;
use crate::render::pictures::escape;
use crate::simulate::scan::Match;
use crate::simulate::sentences::{Example, Sentences};
use crate::source::{Decoding, Diagnostics, Source, render};
use crate::textbook::methods::Method;
use crate::textbook::view::View;

const MAX_PRODUCTIONS_FOR_SAMPLES: usize = 400;

#[derive(Args)]
pub struct ReportOptions {
    /// X.l, X.y or both, and any INPUT; with no scanner, INPUT has the names of tokens; `-` is standard input
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// Put only these parts on the page
    #[arg(long, value_enum, value_name = "PART", value_delimiter = ',')]
    only: Vec<Part>,
    /// The LR table to step with, and whose states to show
    #[arg(long, value_enum, default_value = "parser", conflicts_with_all = ["run", "program"])]
    method: Method,
    #[command(flatten)]
    pub running: RunOptions,
}

impl ReportOptions {
    fn shows(&self, part: Part) -> bool {
        self.only.is_empty() || self.only.contains(&part)
    }

    /// The parts that are asked for, of those for which `content` has something.
    fn sections(
        &self,
        content: &mut dyn FnMut(Part) -> Result<Option<Content>, Stop>,
    ) -> Result<Vec<(Part, Content)>, Stop> {
        let mut sections: Vec<(Part, Content)> = Vec::new();
        for &part in Part::value_variants().iter().filter(|&&part| self.shows(part)) {
            sections.extend(content(part)?.map(|content| (part, content)));
        }
        if sections.is_empty() {
            let needs = "`parse` needs a grammar and an INPUT, `tokens` a scanner and an INPUT, and `scanner` a scanner";
            return Err(anyhow!("these files give none of the parts that `--only` names\n{needs}").into());
        }
        Ok(sections)
    }
}

pub fn run(out: &mut dyn Write, files: &Files<'_>, options: &ReportOptions) -> Result<(), Stop> {
    let read =
        |input: Option<&Path>| input.map(|path| files.console.read(path, Decoding::AsSaved)).transpose();
    let page: Page = match options.files.as_slice() {
        [scanner] if !is_grammar(scanner) => of_scanner(&files.scanner(scanner)?, None, options)?,
        [scanner, input] if !is_grammar(scanner) && is_input(input) => {
            of_scanner(&files.scanner(scanner)?, read(Some(input))?, options)?
        }
        paths => {
            let (language, input) = split_off_input(paths);
            of_language(&files.language_of(language)?, read(input)?, options)?
        }
    };
    Ok(if files.console.format == Format::Json { page.write_json(out) } else { page.write_html(out) }?)
}

/// Whether the file after a scanner is a text for it, and not its grammar. A `.txt` file may be either.
fn is_input(path: &Path) -> bool {
    let is_text = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("txt"));
    !has_scanner_extension(path) && !is_surely_grammar(path) && (is_text || !is_grammar(path))
}

fn of_scanner(scanner: &Scanner, input: Option<Source>, options: &ReportOptions) -> Result<Page, Stop> {
    let runner = Runner::for_scanner(&options.running, scanner)?;
    let summary: Vec<String> = examine_scanner(scanner, None, &while_checking).lines;
    let findings: String = findings::of_scanner(scanner);
    let sections = options.sections(&mut |part| {
        Ok(match (part, &input) {
            (Part::Tokens, Some(input)) => Some(tokens(scanner, &runner, input)?),
            (Part::Findings, _) => Some(Content::html(findings.clone())),
            (Part::Rules, _) => Some(Content::html(patterns(scanner))),
            (Part::Scanner, _) => Some(tables::automaton(&AutomatonListing::Dfa(scanner))),
            _ => None,
        })
    })?;
    Ok(Page { title: scanner.file.source.name.clone(), summary, sections })
}

fn of_language(language: &Language, input: Option<Source>, options: &ReportOptions) -> Result<Page, Stop> {
    let (grammar, method) = (language.grammar(), options.method);
    if method == Method::Ll1 {
        return Err(anyhow!("a report steps with an LR table; use `gram parse --trace --method ll1`").into());
    }
    let runner = Runner::with_values(&options.running, language)?;
    let textbook: LrTables = if method == Method::Parser {
        Method::Lalr.lr_tables(&language.rules, true)?
    } else {
        method.lr_tables(&language.rules, false)?
    };
    // The parser's states have the numbers that `gram automaton` gives them, unless it has other states.
    let own = View::new(grammar, &language.lr, Method::Parser);
    let renumbered: Option<View<'_>> = own.numbered_like(&View::new(grammar, &textbook, Method::Lalr));
    let is_default = method == Method::Parser && renumbered.is_some();
    let own: View<'_> = renumbered.unwrap_or(own);
    let chosen = View::new(grammar, &textbook, method);
    let view: &View<'_> = if method == Method::Parser { &own } else { &chosen };

    let (mut summary, mut findings): (Vec<String>, String) = Default::default();
    if options.shows(Part::Findings) {
        summary = examine(language)?.lines;
        findings = findings::of_language(language, &own);
    }
    let sections = options.sections(&mut |part| {
        Ok(Some(match (part, &input) {
            (Part::Parse, Some(input)) => parse(language, &runner, view, input)?,
            // Beside a parse, the tokens are only shown on request.
            (Part::Tokens, Some(input)) if !options.only.is_empty() => {
                tokens(&language.scanner, &runner, input)?
            }
            (Part::Findings, _) => Content::html(findings.clone()),
            (Part::Rules, _) => Content::html(railroads(grammar)),
            (Part::Samples, _) => Content::html(samples(language)),
            (Part::Sets, _) => tables::sets(grammar),
            (Part::Tables, _) => tables::all_tables(view),
            (Part::States, _) => item_sets(view, is_default),
            (Part::Scanner, _) if language.has_scanner() => {
                tables::automaton(&AutomatonListing::Dfa(&language.scanner))
            }
            _ => return Ok(None),
        }))
    })?;
    Ok(Page { title: language.rules.file.source.name.clone(), summary, sections })
}

fn parse(language: &Language, runner: &Runner, view: &View<'_>, input: &Source) -> Result<Content, Stop> {
    let mut diagnostics = Diagnostics::default();
    let mut parsed: ParsedInput<'_> = runner.parse(language, input, &mut diagnostics)?;
    if view.method != Method::Parser {
        // Another table takes other steps, and may find other errors.
        diagnostics = Diagnostics::default();
        runner.scan(&language.scanner, input, &mut diagnostics)?;
        parsed.parse = language.parse(view.lr, input, &parsed.words, &mut diagnostics);
    }
    Ok(stepper(&language.rules.file.source, view, input, &parsed, &render(input, &diagnostics, false)))
}

fn item_sets(view: &View<'_>, is_default: bool) -> Content {
    let flags =
        if is_default { String::new() } else { format!(" --method {:?}", view.method).to_lowercase() };
    let Content { html, data } = tables::automaton(&AutomatonListing::item_sets(view));
    let findings = if view.method == Method::Parser { ", the findings" } else { "" };
    let remark = format!(
        "<p class=\"remark\">States are numbered as by <code>gram automaton{flags}</code>, \
         here and in the parse{findings} and the first table.</p>"
    );
    Content { html: remark + &html, data }
}

/// As from `gram scan`: if there are no tokens, the matches are listed under their rules.
fn tokens(scanner: &Scanner, runner: &Runner, input: &Source) -> Result<Content, Stop> {
    let mut diagnostics = Diagnostics::default();
    let matches: Vec<Match<'_>> = runner.scan(scanner, input, &mut diagnostics)?;
    let shows_all = !scanner.returns_tokens() && matches.iter().all(|found| found.token.is_none());
    let describe = |found: &Match<'_>| -> Option<Value> {
        let kind: String = match &found.token {
            Some(name) => name.to_string(),
            None if shows_all => scanner.rule_name(found.pattern?),
            None => return None,
        };
        let (line, column) = input.position(found.span.start);
        Some(json!({ "kind": kind, "text": found.text(&input.text), "line": line, "column": column }))
    };
    let messages: String = escape(render(input, &diagnostics, false).trim_end());
    Ok(Content {
        html: if messages.is_empty() {
            messages
        } else {
            format!("<pre class=\"messages\">{messages}</pre>")
        },
        data: matches.iter().filter_map(describe).collect::<Value>().to_string(),
    })
}

/// A scanner's rules, as a table.
fn patterns(scanner: &Scanner) -> String {
    let mut rows = String::new();
    for (id, pattern) in scanner.spec.patterns.iter_enumerated() {
        let line: usize = scanner.file.source.line(pattern.span.start);
        let action: &str = pattern.effect.text(&scanner.file.source).trim();
        let action: &str = if action.is_empty() { pattern.token().unwrap_or_default() } else { action };
        rows += &format!(
            "<tr><td>{line}</td><td>{}</td><td>{}</td></tr>",
            escape(scanner.pattern_text(id)),
            escape(action)
        );
    }
    let titles = "<thead><tr><th>Line</th><th>Pattern</th><th>Action</th></tr></thead>";
    format!("<div class=\"panel flush\" tabindex=\"0\"><table class=\"prose\">{titles}{rows}</table></div>")
}

/// A few short inputs that use every production between them.
fn samples(language: &Language) -> String {
    if language.grammar().productions.len() > MAX_PRODUCTIONS_FOR_SAMPLES {
        return "<p>For a grammar of this size, run <code>gram generate --cover</code>.</p>".to_owned();
    }
    let examples: Vec<Rc<Example>> = Sentences::new(language).covering();
    let shown = |text: &str| {
        if text.trim().is_empty() { "(the empty input)".to_owned() } else { escape(text.trim_end()) }
    };
    let boxes: String =
        examples.iter().map(|example| format!("<pre>{}</pre>", shown(&example.text))).collect();
    format!("<div class=\"samples\">{boxes}</div>")
}
