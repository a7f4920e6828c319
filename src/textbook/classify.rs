//! Which methods of parsing can take a grammar, and whether it is ambiguous.
//!
//! A grammar is in a class if that method's table has no conflict, with no help from precedence. One that is in any
//! class is not ambiguous. For the others that cannot be decided in general, so the search of `gram check` looks for
//! a sentence with two trees, starting from each kind of conflict.

use rustc_hash::FxHashSet;

use super::ll1::Ll1;
use super::methods::Method;
use super::view::View;
use super::{columns, name};
use crate::generator::MAX_STATES;
use crate::generator::check::conflicts::paths::ShortestPaths;
use crate::generator::check::conflicts::search::{ConflictChoice, Counterexample, ExampleSearch};
use crate::generator::lr::{Conflict, LrTables};
use crate::generator::model::grammar::{Grammar, ProductionId, Symbol, TokenId};
use crate::source::{Diagnostic, count};

/// The first searches share this many configurations, and the later ones get a few each.
const SEARCH_BUDGET: usize = 10_000;
const MAX_SEARCHES: usize = 50;
/// Beyond the first conflict of each kind, this many more are tried.
const MORE_CONFLICTS: usize = 8;
/// Where the verdict is known, canonical LR(1) is built only up to this many states, for the sake of its reason.
const STATES_FOR_A_REASON: usize = 2000;

pub struct Verdict {
    pub method: Method,
    pub is_in_class: bool,
    /// The first conflict, or else why there is none.
    pub reason: String,
}

pub enum Ambiguity {
    No,
    /// This sentence has two trees.
    Yes(Vec<TokenId>),
    Unknown,
}

pub struct Classification {
    /// For LL(1), LR(0), SLR(1), LALR(1) and LR(1).
    pub verdicts: [Verdict; 5],
    pub ambiguity: Ambiguity,
}

/// It fails if an automaton is past its limit.
pub fn classify(grammar: &Grammar) -> Result<Classification, Diagnostic> {
    let tables = |method: Method| -> Result<LrTables, Diagnostic> {
        let automaton = method.automaton(grammar, MAX_STATES)?.expect("past `MAX_STATES` it is an error");
        Ok(LrTables::new(grammar, automaton, false))
    };
    let lr0: Verdict = lr_verdict(grammar, &tables(Method::Lr0)?, Method::Lr0);
    let slr: Verdict = lr_verdict(grammar, &tables(Method::Slr)?, Method::Slr);
    let merged: LrTables = tables(Method::Lalr)?;
    let lalr: Verdict = lr_verdict(grammar, &merged, Method::Lalr);

    // Merging states can add a reduce/reduce conflict, but never a shift/reduce one.
    let lr1: Verdict = if lalr.is_in_class {
        Verdict { method: Method::Lr1, is_in_class: true, reason: "as every LALR(1) grammar is".to_owned() }
    } else if merged.table.conflicts.iter().all(|conflict| !conflict.can_shift) {
        lr_verdict(grammar, &tables(Method::Lr1)?, Method::Lr1)
    } else if let Some(automaton) = Method::Lr1.automaton(grammar, STATES_FOR_A_REASON)? {
        lr_verdict(grammar, &LrTables::new(grammar, automaton, false), Method::Lr1)
    } else {
        let reason = "it has each shift/reduce conflict of LALR(1)".to_owned();
        Verdict { method: Method::Lr1, is_in_class: false, reason }
    };
    let ambiguity: Ambiguity = if lr1.is_in_class { Ambiguity::No } else { find_ambiguity(grammar, &merged) };
    Ok(Classification { verdicts: [ll1_verdict(grammar), lr0, slr, lalr, lr1], ambiguity })
}

fn ll1_verdict(grammar: &Grammar) -> Verdict {
    let (table, tokens) = (Ll1::new(grammar), columns(grammar));
    for rule in grammar.written_rules() {
        let mut cells = table.row(grammar, rule);
        cells.retain(|_, entries| entries.len() > 1);
        if !cells.is_empty()
            && let Some(&token) = tokens.iter().find(|token| cells.contains_key(token))
        {
            let (rule, on) = (&grammar.rules[rule].name, name(grammar, Symbol::Token(token)));
            let reason = format!("{rule}, on {on}: {}", table.cause(grammar, token, &cells[&token]));
            return Verdict { method: Method::Ll1, is_in_class: false, reason };
        }
    }
    Verdict { method: Method::Ll1, is_in_class: true, reason: "no conflict".to_owned() }
}

fn lr_verdict(grammar: &Grammar, lr: &LrTables, method: Method) -> Verdict {
    let view = View::new(grammar, lr, method);
    let reason: String = match lr.table.conflicts.first() {
        Some(conflict) => view.explain(conflict),
        None => format!("no conflict in {}", count(view.states.len(), "state")),
    };
    Verdict { method, is_in_class: lr.table.conflicts.is_empty(), reason }
}

/// Two trees of one sentence part ways at a conflict.
fn find_ambiguity(grammar: &Grammar, lr: &LrTables) -> Ambiguity {
    let paths = ShortestPaths::new(grammar, &lr.automaton);
    let mut search = ExampleSearch::new(&paths).with_budget(SEARCH_BUDGET);
    // The same actions often compete in many cells. The first cell of each kind goes before all the others.
    let mut kinds: FxHashSet<(bool, &[ProductionId])> = FxHashSet::default();
    let (firsts, others): (Vec<&Conflict>, Vec<&Conflict>) = lr
        .table
        .conflicts
        .iter()
        .partition(|conflict| kinds.insert((conflict.can_shift, &conflict.reductions)));
    let mut trials =
        firsts.into_iter().chain(others.into_iter().take(MORE_CONFLICTS)).flat_map(rivals).take(MAX_SEARCHES);
    let sentence: Option<Vec<TokenId>> = trials.find_map(|(conflict, choices)| {
        let Counterexample { derivations, is_ambiguity } =
            search.compare(conflict.state, conflict.token, choices)?;
        is_ambiguity.then(|| derivations[0].sentence(grammar).concat())
    });
    sentence.map_or(Ambiguity::Unknown, Ambiguity::Yes)
}

/// Each pair of the first few actions that compete in a conflict.
fn rivals(conflict: &Conflict) -> Vec<(&Conflict, [ConflictChoice; 2])> {
    let reductions = conflict.reductions.iter().map(|&production| ConflictChoice::Reduce(production));
    let actions: Vec<ConflictChoice> =
        conflict.can_shift.then_some(ConflictChoice::Shift).into_iter().chain(reductions).take(4).collect();
    let mut pairs: Vec<(&Conflict, [ConflictChoice; 2])> = Vec::new();
    for (at, &second) in actions.iter().enumerate() {
        pairs.extend(actions[..at].iter().map(|&first| (conflict, [first, second])));
    }
    pairs
}
