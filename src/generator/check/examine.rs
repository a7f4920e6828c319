//! All the findings about a scanner and a grammar together, in order, and the sizes of the two.

use super::code::{UserProgram, overwriting, record_for_grammar};
use super::{
    Policy, built, conflicts, grammar, layout, mismatches, pattern_mistakes, record, scanner, while_checking,
};
use crate::generator::load::{GrammarFile, Language, Scanner};
use crate::generator::lr::LrTables;
use crate::generator::model::finding::{Category, Finding};
use crate::generator::model::grammar::Grammar;
use crate::source::{Diagnostic, Reported, count};

/// Runs `find` only if `policy` shows the category.
fn if_shown(category: Category, policy: Policy<'_>, find: &dyn Fn() -> Vec<Diagnostic>) -> Vec<Finding> {
    if policy(category).is_some() { category.all(find()).collect() } else { Vec::new() }
}

/// The code of a flex and a bison file, if `policy` shows advice or mistakes. A textbook grammar is never compiled.
fn user_program<'a>(
    scanner: &'a Scanner,
    rules: Option<&'a GrammarFile>,
    policy: Policy<'_>,
) -> Option<UserProgram<'a>> {
    let is_built = rules.is_none_or(|rules| !rules.grammar.conventions.is_bare);
    let is_shown = policy(Category::Advice).is_some() || policy(Category::Mistake).is_some();
    let is_wanted = scanner.spec.conventions.actions.is_some() && is_shown;
    if is_built && is_wanted { Some(UserProgram::new(scanner, rules)) } else { None }
}

/// The reader's findings, and the layout mistakes that make flex misread a file.
pub fn scanner_faults(scanner: &Scanner) -> Vec<Finding> {
    let mut found = scanner.findings.clone();
    if scanner.spec.has_c() {
        found.extend(layout::mistakes(scanner));
    }
    found
}

/// The sizes of a scanner and a grammar.
#[derive(Default)]
pub struct Summary {
    /// Each size under its name in JSON.
    pub counts: Vec<(&'static str, usize)>,
    /// The same sizes as text, a line for each file.
    pub lines: Vec<String>,
    /// Whether flex or bison refuses a file, so that they have no counts for it.
    pub is_refused: bool,
}

/// Records every finding about a scanner in its file. `rules` is its grammar, if it has one.
pub fn examine_scanner(scanner: &Scanner, rules: Option<&GrammarFile>, policy: Policy<'_>) -> Summary {
    let grammar = rules.map(|rules| &rules.grammar);
    let program = user_program(scanner, rules, policy);
    let mentions = program.as_ref().map(|program| |name: &str| program.mentions(name));
    let is_mentioned = mentions.as_ref().map(|mentions| mentions as &dyn Fn(&str) -> bool);
    let mut found: Vec<Finding> = scanner_faults(scanner);
    // flex warns of most hidden rules too, but one is the cause of other mistakes, and must come before them.
    if policy(Category::Mistake).is_some() {
        found.extend(Category::Mistake.all(scanner::hidden_patterns(scanner)));
    } else {
        found.extend(if_shown(Category::Other, policy, &|| scanner::hidden_as_flex_sees(scanner)));
    }
    found.extend(if_shown(Category::Other, policy, &|| scanner::flex_warnings(scanner)));
    found.extend(if_shown(Category::Advice, policy, &|| scanner::advice(scanner, grammar, is_mentioned)));
    if let Some(program) = &program {
        program.record(policy);
    }
    if policy(Category::Mistake).is_some() {
        let mut mistakes: Vec<Diagnostic> = pattern_mistakes(scanner, grammar);
        if rules.is_some_and(|rules| rules.grammar.conventions.has_typed_tokens) {
            mistakes.extend(built::negative_tokens(scanner));
        }
        for mistake in mistakes {
            found.push(if mistake.is_brief { Category::Minor } else { Category::Mistake }.of(mistake));
        }
    }
    record(&scanner.file, "flex", found, policy);

    let (patterns, states) = (scanner.spec.patterns.len(), scanner.dfa.winners.len() - 1);
    let name: &str = &scanner.file.source.name;
    Summary {
        counts: vec![("scanner_rules", patterns), ("dfa_states", states)],
        lines: vec![format!("{name}: {}, {}", count(patterns, "rule"), count(states, "DFA state"))],
        is_refused: scanner.findings.iter().any(|finding| finding.category.is_refusal()),
    }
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
    let (grammar, lr) = whole.as_ref().map_or((&rules.grammar, lr), |(grammar, lr)| (grammar, lr));

    let starts = rules.grammar.other_starts.iter().copied().chain([rules.grammar.start()]);
    rules.file.diagnostics().extend(starts.filter_map(|start| grammar.check_start(start).err()));
    rules.file.diagnostics().extend(conflicts::wrong_totals(grammar, &lr.table));
    rules.file.diagnostics().extend(conflicts::wrong_counts_in_productions(&rules.bison, &lr.table));
    let mut found: Vec<Finding> = conflicts::undeclared(grammar, lr, policy);
    found.extend(if_shown(Category::Other, policy, &|| grammar::useless_rules(grammar, lr)));
    found.extend(if_shown(Category::Precedence, policy, &|| grammar::useless_precedence(grammar, lr)));
    found.extend(if_shown(Category::Mistake, policy, &|| grammar::inverted_precedence(grammar, lr)));
    found.extend(if_shown(Category::Advice, policy, &|| grammar::lost_sentences(grammar, lr)));
    found.extend(if_shown(Category::Minor, policy, &|| Vec::from_iter(built::deep_list(rules))));
    found.extend(if_shown(Category::Mistake, policy, &|| {
        Vec::from_iter(overwriting::endangered_file(&rules.file.source))
    }));
    if let Some(scanner) = scanner {
        found.extend(if_shown(Category::Mistake, policy, &|| mismatches::missing_tokens(scanner, rules)));
    } else {
        record_for_grammar(rules, policy);
    }
    record(&rules.file, "bison", found, policy);

    // For several start symbols, `with_all_starts` adds a production and two states that bison lacks.
    let surplus = usize::from(!grammar.other_starts.is_empty());
    let useful = grammar.written_productions().filter(|(_, written)| written.is_useful).count() - surplus;
    let states = lr.table.is_reachable.iter().filter(|&&is_reachable| is_reachable).count() - 2 * surplus;
    let (shift_reduce, reduce_reduce) = lr.table.conflict_counts();
    let conflicts = match shift_reduce + reduce_reduce {
        0 => "no conflicts".to_owned(),
        _ => format!("{shift_reduce} shift/reduce and {reduce_reduce} reduce/reduce conflicts"),
    };
    let name: &str = &rules.file.source.name;
    Ok(Summary {
        counts: vec![
            ("rules", useful),
            ("states", states),
            ("shift_reduce", shift_reduce),
            ("reduce_reduce", reduce_reduce),
        ],
        lines: vec![format!("{name}: {}, {}, {conflicts}", count(useful, "rule"), count(states, "state"))],
        is_refused: rules.findings.iter().any(|finding| finding.category.is_refusal()),
    })
}

/// Records all that `gram check` finds in a scanner and its grammar.
pub fn examine(language: &Language) -> Result<Summary, Reported> {
    let Language { scanner, rules, lr, .. } = language;
    if !language.has_scanner() {
        return examine_grammar(rules, lr, None, &while_checking);
    }
    let mut summary = examine_scanner(scanner, Some(rules), &while_checking);
    let of_grammar = examine_grammar(rules, lr, Some(scanner), &while_checking)?;
    summary.counts.extend(of_grammar.counts);
    summary.lines.extend(of_grammar.lines);
    summary.is_refused |= of_grammar.is_refused;
    Ok(summary)
}
