//! Precedence that does nothing, and precedence that does too much.

use rustc_hash::FxHashSet;

use crate::generator::explain::paths::Paths;
use crate::generator::explain::search::{Choice, Search};
use crate::generator::explain::spell;
use crate::generator::grammar::{END, Grammar, ProductionId, Symbol, TokenId};
use crate::generator::lr::{Action, Resolution, Table};
use crate::generator::runtime::{Step, Trial};
use crate::source::Diagnostic;
use crate::workbench::files::Machine;

/// At most this many decisions are tried on an example.
const MAX_TRIED: usize = 300;

pub fn findings(grammar: &Grammar, machine: &Machine) -> Vec<Diagnostic> {
    let resolutions: &[Resolution] = &machine.table.resolutions;
    let deciding: FxHashSet<TokenId> = resolutions
        .iter()
        .flat_map(|it| grammar.productions[it.production].precedence_token.into_iter().chain([it.token]))
        .collect();
    let unused = grammar
        .tokens
        .iter_enumerated()
        .filter(|(id, _)| !deciding.contains(id))
        .filter_map(|(_, token)| Some((&token.name, token.precedence?.span)));
    let mut found: Vec<Diagnostic> = unused
        .map(|(name, span)| {
            Diagnostic::warning(span, format!("useless precedence for {name}"))
                .label("it settles no conflict")
                .help("declare it with `%token`; an unused precedence can hide a later conflict")
        })
        .collect();
    if !resolutions.is_empty() {
        found.extend(lost_sentences(grammar, machine));
    }
    found
}

/// Precedence is meant to choose between two trees of one input. Where the losing action was the
/// only way to parse something, it removes that sentence instead. `%nonassoc` is meant to.
fn lost_sentences(grammar: &Grammar, Machine { automaton, table }: &Machine) -> Vec<Diagnostic> {
    let paths: Paths<'_> = Paths::new(grammar, automaton);
    let mut search: Search<'_> = Search::new(&paths);
    let (mut found, mut reported): (Vec<Diagnostic>, FxHashSet<ProductionId>) = Default::default();
    // Between two operators of one rule, an input usually has both trees. Those are tried last.
    let is_operator = |it: &&Resolution| {
        grammar.productions[it.production].symbols.last()
            == Some(&Symbol::Rule(grammar.productions[it.production].rule))
    };
    let (usual, unusual): (Vec<&Resolution>, Vec<&Resolution>) = table
        .resolutions
        .iter()
        .filter(|it| it.chosen != Action::Error && table.is_reachable[it.state])
        .partition(is_operator);
    for resolution in unusual.into_iter().chain(usual).take(MAX_TRIED) {
        let Resolution { state, token, production, chosen } = *resolution;
        let (loser, verb) = if chosen == Action::Reduce(production) {
            (Choice::Shift, "reduce")
        } else {
            (Choice::Reduce(production), "shift")
        };
        let Some([before, after]) =
            search.example(state, token, loser).map(|derivation| derivation.sentence(grammar))
        else {
            continue;
        };
        let sentence: Vec<TokenId> = [before.as_slice(), &after].concat();
        if !sentence.iter().any(|&token| Some(token) == grammar.error_token)
            && is_lost_at(table, resolution, &before, &after)
            && reported.insert(production)
        {
            let message: String =
                format!("precedence removes the sentence {}", spell(grammar, &sentence).join(" "));
            let label: String = format!(
                "with {} next, the parser is told to {verb}, but this sentence needs the other choice",
                grammar.tokens[token].name
            );
            let warning: Diagnostic =
                Diagnostic::warning(grammar.productions[production].span, message).label(label);
            let warning: Diagnostic = grammar.tokens[token]
                .precedence
                .iter()
                .fold(warning, |warning, precedence| warning.related(precedence.span, "declared here"));
            found.push(warning.help("precedence only suits a choice between two trees of one input; here, rewrite the rules instead"));
        }
    }
    found
}

/// Whether the parser comes to this very decision after `before`, and then rejects the sentence
/// for another reason than `%nonassoc`.
fn is_lost_at(table: &Table, resolution: &Resolution, before: &[TokenId], after: &[TokenId]) -> bool {
    let (tables, mut stack) = (table.tables(), Trial::on(&[0]));
    if !before.iter().all(|token| tables.advance(&mut stack, token.index(), |_| ()) == Step::Shifted) {
        return false;
    }
    for _ in 0..table.is_reachable.len() {
        match table.action(stack.top().into(), resolution.token) {
            _ if stack.top() == resolution.state.index() => {
                let rejected = after
                    .iter()
                    .chain([&END])
                    .find(|token| tables.advance(&mut stack, token.index(), |_| ()) == Step::Rejected);
                return rejected.is_some_and(|&token| {
                    !table.resolutions.iter().any(|it| {
                        (it.state.index(), it.token, it.chosen) == (stack.top(), token, Action::Error)
                    })
                });
            }
            Action::Reduce(production) => tables.reduce(&mut stack, production.index()),
            _ => break,
        }
    }
    false
}
