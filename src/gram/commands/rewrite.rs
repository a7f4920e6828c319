//! `gram rewrite`: another grammar for the same language, and the changes that lead to it.

use std::io::Write;

use clap::{Arg, ArgAction, ArgGroup, ArgMatches, Args, Command, FromArgMatches, ValueEnum};
use serde_json::{Value, json};

use crate::generator::load::GrammarFile;
use crate::generator::model::grammar::{Grammar, RuleId, Symbol};
use crate::generator::read::textbook::{with_clear_names, with_plain_rule_names};
use crate::gram::listings::bnf::{Listing, bare_listing};
use crate::render::Format;
use crate::render::console::Stop;
use crate::render::working::{self, Section};
use crate::source::Diagnostic;
use crate::source::sorting::sort_by_key;
use crate::textbook::rewrite::{Change, Rewriting, Step, TooLarge};

/// A flag for each `Step`. Their order counts, which a derived parser would not keep.
pub struct Steps(Vec<Step>);

/// Each step, with the name of its flag.
fn flags() -> impl Iterator<Item = (Step, &'static str)> {
    let names = ["left-recursion", "left-factor", "empty", "unit", "useless", "chomsky"];
    Step::value_variants().iter().copied().zip(names)
}

impl Args for Steps {
    fn augment_args(mut command: Command) -> Command {
        for (step, name) in flags() {
            let help =
                step.to_possible_value().and_then(|value| value.get_help().cloned()).unwrap_or_default();
            let flag = Arg::new(name).long(name).help(help).group("step");
            command = command.arg(flag.action(ArgAction::Append).num_args(0).default_missing_value(name));
        }
        command.group(ArgGroup::new("step").required(true).multiple(true))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Steps::augment_args(command)
    }
}

impl FromArgMatches for Steps {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Steps, clap::Error> {
        let mut given: Vec<(usize, Step)> = Vec::new();
        for (step, name) in flags() {
            given.extend(matches.indices_of(name).into_iter().flatten().map(|position| (position, step)));
        }
        sort_by_key(&mut given, |&(position, _)| position);
        Ok(Steps(given.into_iter().map(|(_, step)| step).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Steps::from_arg_matches(matches)?;
        Ok(())
    }
}

pub fn run(
    out: &mut dyn Write,
    format: Format,
    rules: &GrammarFile,
    Steps(steps): &Steps,
    shows_changes: bool,
) -> Result<(), Stop> {
    rules.grammar.check_start(rules.grammar.start()).map_err(|error| rules.file.fail(error))?;
    let grammar: Grammar = with_plain_rule_names(&rules.grammar);
    let mut rewriting = Rewriting::new(&grammar, bare_listing(&grammar).rules);
    let mut sections: Vec<Section> = Vec::new();
    for &step in steps {
        let changes: Vec<Change> = step.apply(&mut rewriting).map_err(|TooLarge(rule)| {
            let message = "the rewritten grammar grows past the limit of 100,000 symbols";
            let culprit = rewriting.symbols.rules.get(rule).unwrap_or(&grammar.rules[grammar.start()]);
            let error = Diagnostic::error(culprit.span, message);
            rules.file.fail(error.label(format!("while {}", step.title().to_lowercase())))
        })?;
        if shows_changes {
            sections.push(changes_section(&rewriting.symbols, step, &changes));
        }
    }
    let names: Grammar = with_clear_names(&rewriting.grammar());
    let result = Listing {
        names: &names,
        rules: rewriting.rules().map(|(rule, bodies)| (rule, bodies.to_vec())).collect(),
    };
    if format == Format::Text && !shows_changes {
        return Ok(out.write_all(result.text().as_bytes())?);
    }
    let title = "The new grammar";
    sections.push(match format {
        Format::Text | Format::Json => {
            Section::new(title, result.text().lines().map(str::to_owned).collect())
        }
        _ => Section::new(title, Vec::new()).with_table(&["Rule", "Alternatives"], result.rows()),
    });
    if format != Format::Json {
        return Ok(working::write(out, format, &sections)?);
    }
    let mut whole: Value = result.json();
    whole["text"] = json!(result.text());
    Ok(working::write_json(out, whole, &sections)?)
}

/// A change takes a row for each production that it removes or adds.
fn changes_section(names: &Grammar, step: Step, changes: &[Change]) -> Section {
    if changes.is_empty() {
        return Section::new(step.title(), vec!["Nothing needs to change.".to_owned()]);
    }
    let show = |production: Option<&(RuleId, Vec<Symbol>)>| -> String {
        let Some((rule, body)) = production else { return String::new() };
        format!("{} → {}", names.rules[*rule].name, names.show_symbols(body))
    };
    let mut rows: Vec<Vec<String>> = Vec::new();
    for Change { reason, removed, added } in changes {
        for at in 0..removed.len().max(added.len()) {
            let reason: String = if at == 0 { reason.clone() } else { String::new() };
            rows.push(vec![reason, show(removed.get(at)), show(added.get(at))]);
        }
    }
    Section::new(step.title(), Vec::new()).with_table(&["Why", "Removed", "Added"], rows)
}
