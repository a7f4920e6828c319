//! Every finding about a scanner and a grammar.

pub mod conflicts;
mod grammar;
pub mod link;
mod precedence;
mod scanner;
mod summary;

pub use self::summary::Summary;
use super::load::{GrammarFile, Language, Scanner};
use super::lr::Machine;
use super::model::finding::{Category, Finding};
use super::model::grammar::Grammar;
use crate::source::{Diagnostic, File, Reported, Severity};

/// Tells the severity with which a command shows the findings of a category, if it shows them.
/// Those that are not shown are not looked for.
pub type Policy<'a> = &'a dyn Fn(Category) -> Option<Severity>;

/// For `gram check`: all but bison's matters of style.
pub fn thorough(category: Category) -> Option<Severity> {
    use Category::{DanglingAlias, Deprecated, EmptyRule, MidruleValues, Yacc};
    match category {
        DanglingAlias | Deprecated | EmptyRule | MidruleValues | Yacc => None,
        _ if category.is_refusal() => Some(Severity::Error),
        _ => Some(Severity::Warning),
    }
}

/// For a command that puts the rules to work: only what could make its result differ from the real one.
pub fn while_working(category: Category) -> Option<Severity> {
    matches!(category, Category::Omission | Category::Fault | Category::Guess | Category::Pasted)
        .then_some(Severity::Warning)
}

/// The same, when the actions are run.
pub fn while_running(category: Category) -> Option<Severity> {
    while_working(category).filter(|_| category != Category::Guess)
}

/// Records findings with their file. `tool` is flex or bison.
pub fn record(file: &File, tool: &str, findings: impl IntoIterator<Item = Finding>, policy: Policy<'_>) {
    for Finding { category, mut diagnostic } in findings {
        if category.is_refusal() {
            diagnostic.notes.push(format!("{tool} refuses this file"));
        }
        file.diagnostics().extend(policy(category).map(|severity| diagnostic.severity(severity)));
    }
}

fn search(
    category: Category,
    policy: Policy<'_>,
    find: impl FnOnce() -> Vec<Diagnostic>,
) -> impl Iterator<Item = Finding> {
    category.all(policy(category).map(|_| find()).unwrap_or_default())
}

pub fn examine_scanner(scanner: &Scanner, grammar: Option<&Grammar>, policy: Policy<'_>) -> Summary {
    let Scanner { file, spec, dfa, findings, .. } = scanner;
    let hidden = search(Category::Other, policy, || link::hidden_patterns(spec, dfa, &file.source));
    let advice = search(Category::Advice, policy, || scanner::advice(scanner, grammar));
    record(file, "flex", findings.iter().cloned().chain(hidden).chain(advice), policy);
    Summary::of_scanner(scanner)
}

pub fn examine_grammar(
    rules: &GrammarFile,
    machine: &Machine,
    scanner: Option<&Scanner>,
    policy: Policy<'_>,
) -> Result<Summary, Reported> {
    record(&rules.file, "bison", rules.findings.iter().cloned(), policy);
    let whole: Option<Grammar> =
        (!rules.grammar.other_starts.is_empty()).then(|| rules.grammar.with_all_starts());
    let whole_machine: Option<Machine> =
        whole.as_ref().map(|grammar| rules.machine_for(grammar)).transpose()?;
    let (grammar, machine): (&Grammar, &Machine) =
        (whole.as_ref().unwrap_or(&rules.grammar), whole_machine.as_ref().unwrap_or(machine));

    let barren = rules
        .grammar
        .other_starts
        .iter()
        .chain([&rules.grammar.start()])
        .filter_map(|&start| grammar.check_start(start).err())
        .collect::<Vec<_>>();
    rules.file.diagnostics().extend(barren);
    rules.file.diagnostics().extend(conflicts::wrong_totals(grammar, &machine.table));
    rules.file.diagnostics().extend(grammar::wrong_expectations(rules, &machine.table));
    let mut found: Vec<Finding> = conflicts::undeclared(grammar, machine, policy);
    found.extend(search(Category::Other, policy, || grammar::useless_rules(grammar, machine)));
    found.extend(search(Category::Precedence, policy, || precedence::useless(grammar, machine)));
    found.extend(search(Category::Advice, policy, || precedence::lost_sentences(grammar, machine)));
    if let Some(Scanner { spec, dfa, file, .. }) = scanner {
        found.extend(search(Category::Advice, policy, || {
            link::missing_tokens(&rules.grammar, spec, dfa, &file.source)
        }));
    }
    record(&rules.file, "bison", found, policy);
    Ok(Summary::of_grammar(rules, grammar, &machine.table))
}

pub fn examine(Language { scanner, rules, machine, .. }: &Language) -> Result<Summary, Reported> {
    let summary: Summary = examine_scanner(scanner, Some(&rules.grammar), &thorough);
    Ok(summary.and(examine_grammar(rules, machine, Some(scanner), &thorough)?))
}
