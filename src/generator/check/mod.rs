//! Every finding about a scanner and a grammar.

mod code;
mod conditions;
pub mod conflicts;
mod grammar;
mod layout;
pub mod link;
pub mod mismatches;
mod precedence;
mod probes;
mod regex_dialects;
pub mod scanner;
mod summary;

use self::code::UserProgram;
pub use self::summary::Summary;
use super::load::{GrammarFile, Language, Scanner};
use super::lr::LrTables;
use super::model::finding::{Category, Finding};
use super::model::grammar::{Dialect, Grammar};
use crate::source::{Diagnostic, File, Reported, Severity};

/// The severity with which a command shows the findings of a category, or `None` to hide them.
/// Most hidden findings are not even looked for.
pub type Policy<'a> = &'a dyn Fn(Category) -> Option<Severity>;

/// The policy of `gram check`. It hides bison's style warnings, and guesses, on which no finding depends.
pub fn while_checking(category: Category) -> Option<Severity> {
    use Category::{DanglingAlias, Deprecated, EmptyRule, Guess, MidruleValues, Yacc};
    match category {
        DanglingAlias | Deprecated | EmptyRule | Guess | MidruleValues | Yacc => None,
        _ if category.is_refusal() => Some(Severity::Error),
        _ => Some(Severity::Warning),
    }
}

/// The policy of a command that scans or parses with the rules: only what could make its result differ
/// from that of the compiled program.
pub fn while_working(category: Category) -> Option<Severity> {
    matches!(
        category,
        Category::Omission | Category::Invalid | Category::Fault | Category::Guess | Category::Pasted
    )
    .then_some(Severity::Warning)
}

/// As `while_working`, when the actions are compiled and run, so that nothing is guessed.
pub fn while_running(category: Category) -> Option<Severity> {
    while_working(category).filter(|_| category != Category::Guess)
}

/// Adds the findings that `policy` shows to the diagnostics of `file`. `tool` is "flex" or "bison".
pub fn record(file: &File, tool: &str, findings: impl IntoIterator<Item = Finding>, policy: Policy<'_>) {
    for Finding { category, mut diagnostic } in findings {
        if category.is_refusal() && category != Category::Invalid {
            diagnostic.notes.push(format!("{tool} refuses this file"));
        }
        diagnostic.rank = category.rank();
        file.diagnostics().extend(policy(category).map(|severity| diagnostic.severity(severity)));
    }
}

/// Runs `find` only if `policy` shows the category.
fn if_shown(
    category: Category,
    policy: Policy<'_>,
    find: impl FnOnce() -> Vec<Diagnostic>,
) -> impl Iterator<Item = Finding> {
    category.all(policy(category).map(|_| find()).unwrap_or_default())
}

/// The code of a flex and a bison file, if `policy` shows advice. A textbook grammar is never compiled.
fn user_program<'a>(
    scanner: &'a Scanner,
    rules: Option<&'a GrammarFile>,
    policy: Policy<'_>,
) -> Option<UserProgram<'a>> {
    let is_built = rules.is_none_or(|it| it.grammar.dialect != Dialect::Textbook);
    (scanner.spec.dialect == Dialect::FlexBison && is_built && policy(Category::Advice).is_some())
        .then(|| UserProgram::new(scanner, rules))
}

/// The reader's findings, and the layout mistakes that make flex misread a file.
pub fn scanner_faults(scanner: &Scanner) -> Vec<Finding> {
    let mut found = scanner.findings.clone();
    if scanner.spec.has_c() {
        found.extend(Category::Fault.all(layout::mistakes(scanner)));
    }
    found
}

/// The patterns of a flex file that match something other than was probably meant.
pub fn pattern_mistakes(scanner: &Scanner, grammar: Option<&Grammar>) -> Vec<Diagnostic> {
    [regex_dialects::mistakes(scanner), probes::mistakes(scanner, grammar), conditions::mistakes(scanner)]
        .concat()
}

/// Records every finding about a scanner in its file. `rules` is its grammar, if it has one.
pub fn examine_scanner(scanner: &Scanner, rules: Option<&GrammarFile>, policy: Policy<'_>) -> Summary {
    let grammar = rules.map(|it| &it.grammar);
    let program = user_program(scanner, rules, policy);
    let mut found: Vec<Finding> = scanner_faults(scanner);
    // flex warns of these too, but a hidden rule is the cause of other mistakes, and must come before them.
    let hidden = policy(Category::Mistake).map_or(Category::Other, |_| Category::Mistake);
    found.extend(if_shown(hidden, policy, || scanner::hidden_patterns(scanner)));
    found.extend(if_shown(Category::Advice, policy, || scanner::advice(scanner, grammar, program.as_ref())));
    if let Some(program) = &program {
        let in_c: Vec<Diagnostic> =
            if scanner.spec.has_c() { program.findings_in_scanner() } else { Vec::new() };
        found.extend(Category::Mistake.all([in_c, pattern_mistakes(scanner, grammar)].concat()));
    }
    record(&scanner.file, "flex", found, policy);
    Summary::of_scanner(scanner)
}

/// Records every finding about a grammar in its file. Fails if the tables for several start symbols
/// cannot be built.
pub fn examine_grammar(
    rules: &GrammarFile,
    lr: &LrTables,
    scanner: Option<&Scanner>,
    policy: Policy<'_>,
) -> Result<Summary, Reported> {
    record(&rules.file, "bison", rules.findings.iter().cloned(), policy);
    let whole: Option<(Grammar, LrTables)> = rules.with_all_starts()?;
    let (grammar, lr) = whole.as_ref().map_or((&rules.grammar, lr), |it| (&it.0, &it.1));

    let starts = rules.grammar.other_starts.iter().copied().chain([rules.grammar.start()]);
    rules.file.diagnostics().extend(starts.filter_map(|start| grammar.check_start(start).err()));
    rules.file.diagnostics().extend(conflicts::wrong_totals(grammar, &lr.table));
    rules.file.diagnostics().extend(conflicts::wrong_counts_in_productions(rules, &lr.table));
    let mut found: Vec<Finding> = conflicts::undeclared(grammar, lr, policy);
    found.extend(if_shown(Category::Other, policy, || grammar::useless_rules(grammar, lr)));
    found.extend(if_shown(Category::Precedence, policy, || precedence::useless(grammar, lr)));
    found.extend(if_shown(Category::Mistake, policy, || precedence::upside_down(grammar, lr)));
    found.extend(if_shown(Category::Advice, policy, || precedence::lost_sentences(grammar, lr)));
    if let Some(scanner) = scanner {
        found.extend(if_shown(Category::Mistake, policy, || mismatches::missing_tokens(scanner, rules)));
        if scanner.spec.has_c()
            && let Some(program) = user_program(scanner, Some(rules), policy)
        {
            found.extend(Category::Mistake.all(program.findings_in_grammar()));
        }
    }
    record(&rules.file, "bison", found, policy);
    Ok(Summary::of_grammar(rules, grammar, &lr.table))
}

/// Records all that `gram check` finds in a scanner and its grammar.
pub fn examine(language: &Language) -> Result<Summary, Reported> {
    let Language { scanner, rules, lr, .. } = language;
    if !language.has_scanner() {
        return examine_grammar(rules, lr, None, &while_checking);
    }
    let summary = examine_scanner(scanner, Some(rules), &while_checking);
    Ok(summary.and(examine_grammar(rules, lr, Some(scanner), &while_checking)?))
}
