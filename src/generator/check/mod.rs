//! Every finding about a scanner and a grammar.

mod code;
pub mod conflicts;
mod grammar;
mod habits;
mod layout;
pub mod link;
pub mod mismatches;
mod precedence;
mod probes;
pub mod scanner;
mod summary;

use self::code::Program;
pub use self::summary::Summary;
use super::load::{GrammarFile, Language, Scanner};
use super::lr::Machine;
use super::model::finding::{Category, Finding};
use super::model::grammar::{Dialect, Grammar};
use crate::source::{Diagnostic, File, Reported, Severity};

/// Tells the severity with which a command shows the findings of a category, if it shows them.
/// Those that are not shown are not looked for.
pub type Policy<'a> = &'a dyn Fn(Category) -> Option<Severity>;

/// For `gram check`: all but bison's matters of style. No finding rests on a guess, so those are left out too.
pub fn thorough(category: Category) -> Option<Severity> {
    use Category::{DanglingAlias, Deprecated, EmptyRule, Guess, MidruleValues, Yacc};
    match category {
        DanglingAlias | Deprecated | EmptyRule | Guess | MidruleValues | Yacc => None,
        _ if category.is_refusal() => Some(Severity::Error),
        _ => Some(Severity::Warning),
    }
}

/// For a command that puts the rules to work: only what could make its result differ from the real one.
pub fn while_working(category: Category) -> Option<Severity> {
    matches!(
        category,
        Category::Omission | Category::Invalid | Category::Fault | Category::Guess | Category::Pasted
    )
    .then_some(Severity::Warning)
}

/// The same, when the actions are run.
pub fn while_running(category: Category) -> Option<Severity> {
    while_working(category).filter(|_| category != Category::Guess)
}

/// Records findings with their file. `tool` is flex or bison.
pub fn record(file: &File, tool: &str, findings: impl IntoIterator<Item = Finding>, policy: Policy<'_>) {
    for Finding { category, mut diagnostic } in findings {
        if category.is_refusal() && category != Category::Invalid {
            diagnostic.notes.push(format!("{tool} refuses this file"));
        }
        diagnostic.rank = category.rank();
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

/// The code of a flex and a bison file, if advice is wanted.
fn program<'a>(
    scanner: &'a Scanner,
    rules: Option<&'a GrammarFile>,
    policy: Policy<'_>,
) -> Option<Program<'a>> {
    let is_built = rules.is_none_or(|it| it.grammar.dialect != Dialect::Textbook);
    (scanner.spec.dialect == Dialect::FlexBison && is_built && policy(Category::Advice).is_some())
        .then(|| Program::new(scanner, rules))
}

/// The reader's findings, with those that tell why a flex file does not do what it seems to.
pub fn scanner_faults(scanner: &Scanner) -> Vec<Finding> {
    let mut found: Vec<Finding> = scanner.findings.clone();
    if scanner.spec.has_c() {
        found.extend(Category::Fault.all(layout::mistakes(scanner)));
    }
    found
}

pub fn examine_scanner(scanner: &Scanner, rules: Option<&GrammarFile>, policy: Policy<'_>) -> Summary {
    let (grammar, program): (Option<&Grammar>, Option<Program<'_>>) =
        (rules.map(|it| &it.grammar), program(scanner, rules, policy));
    let mut found: Vec<Finding> = scanner_faults(scanner);
    // flex warns of these too, but a hidden rule is the cause of other mistakes, and must come before them.
    let hidden: Category = policy(Category::Mistake).map_or(Category::Other, |_| Category::Mistake);
    found.extend(search(hidden, policy, || scanner::hidden_patterns(scanner)));
    found.extend(search(Category::Advice, policy, || scanner::advice(scanner, grammar, program.as_ref())));
    if let Some(program) = &program {
        let in_c: Vec<Diagnostic> =
            if scanner.spec.has_c() { program.findings_in_scanner() } else { Vec::new() };
        let mistakes = [in_c, habits::habits(scanner), probes::probe(scanner, grammar)];
        found.extend(Category::Mistake.all(mistakes.concat()));
    }
    record(&scanner.file, "flex", found, policy);
    Summary::of_scanner(scanner)
}

pub fn examine_grammar(
    rules: &GrammarFile,
    machine: &Machine,
    scanner: Option<&Scanner>,
    policy: Policy<'_>,
) -> Result<Summary, Reported> {
    record(&rules.file, "bison", rules.findings.iter().cloned(), policy);
    let whole: Option<(Grammar, Machine)> = rules.with_all_starts()?;
    let (grammar, machine): (&Grammar, &Machine) =
        whole.as_ref().map_or((&rules.grammar, machine), |it| (&it.0, &it.1));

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
    if let Some(scanner) = scanner {
        found.extend(search(Category::Mistake, policy, || mismatches::missing_tokens(scanner, rules)));
        found.extend(
            Category::Mistake.all(
                program(scanner, Some(rules), policy)
                    .iter()
                    .filter(|_| scanner.spec.has_c())
                    .flat_map(Program::findings_in_grammar),
            ),
        );
    }
    record(&rules.file, "bison", found, policy);
    Ok(Summary::of_grammar(rules, grammar, &machine.table))
}

pub fn examine(language: &Language) -> Result<Summary, Reported> {
    let Language { scanner, rules, machine, .. } = language;
    if !language.has_scanner() {
        return examine_grammar(rules, machine, None, &thorough);
    }
    let summary: Summary = examine_scanner(scanner, Some(rules), &thorough);
    Ok(summary.and(examine_grammar(rules, machine, Some(scanner), &thorough)?))
}
