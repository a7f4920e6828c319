//! Precedence that settles no conflict, is upside down, or removes sentences from the language.

use rustc_hash::FxHashSet;

use super::conflicts::operators::is_called;
use super::conflicts::paths::ShortestPaths;
use super::conflicts::search::{ConflictChoice, ExampleSearch};
use super::conflicts::spell;
use crate::generator::lr::{Action, LrTables, Resolution, Table};
use crate::generator::model::grammar::{
    END, Grammar, Production, ProductionId, Symbol, Token, TokenId, is_identifier,
};
use crate::generator::runtime::{Step, Trial};
use crate::source::{Diagnostic, Span, list};

/// At most this many decisions are tried on an example.
const MAX_TRIED: usize = 300;

/// One warning for all the tokens whose precedence settles no conflict.
pub fn useless(grammar: &Grammar, lr: &LrTables) -> Vec<Diagnostic> {
    let resolutions = &lr.table.resolutions;
    let deciding: FxHashSet<TokenId> = resolutions
        .iter()
        .flat_map(|it| grammar.productions[it.production].precedence_token.into_iter().chain([it.token]))
        .collect();
    let unused = grammar.tokens.iter_enumerated().filter(|(id, _)| !deciding.contains(id));
    let (names, spans): (Vec<String>, Vec<Span>) =
        unused.filter_map(|(_, it)| Some((it.name.clone(), it.precedence?.span))).unzip();
    let is_in_no_rule = |&(id, token): &(TokenId, &Token)| {
        let has_it =
            |it: &Production| it.precedence_token == Some(id) || it.tokens().any(|other| other == id);
        token.precedence.is_some() && is_identifier(&token.name) && !grammar.productions.iter().any(has_it)
    };
    let help = || match grammar.tokens.iter_enumerated().find(is_in_no_rule) {
        Some((_, Token { name, .. })) => {
            format!("no production has {name}: put it in one, end one with `%prec {name}`, or delete it")
        }
        None => {
            "declare such a token with `%token`; an unused precedence can hide a later conflict".to_owned()
        }
    };
    let describe = |&span: &Span| {
        Diagnostic::warning(span, format!("useless precedence for {}", list(&names, "and")))
            .label("it settles no conflict")
            .help(help())
    };
    spans.iter().min().map(describe).into_iter().collect()
}

/// `%left '*'` above `%left '+'`, from the belief that the first line binds tightest.
pub fn upside_down(grammar: &Grammar, lr: &LrTables) -> Vec<Diagnostic> {
    let first_like = |names: &str| {
        let mut declared = grammar.tokens.iter_enumerated().filter_map(|(id, it)| Some((id, it.precedence?)));
        declared.find(|&(id, _)| is_called(&grammar.tokens[id], names))
    };
    let (Some((times, above)), Some((plus, below))) =
        (first_like("* TIMES MUL MULT"), first_like("+ PLUS ADD"))
    else {
        return Vec::new();
    };
    let decides = lr.table.resolutions.iter().any(|it| {
        let Production { rule, symbols, precedence_token, .. } = &grammar.productions[it.production];
        let product = [Symbol::Rule(*rule), Symbol::Token(times), Symbol::Rule(*rule)];
        it.token == plus && *symbols == product && *precedence_token == Some(times)
    });
    if above.level >= below.level || !decides {
        return Vec::new();
    }
    let [times, plus]: [String; 2] = [times, plus].map(|token| grammar.as_written(token));
    let warning = Diagnostic::warning(below.span, format!("{plus} binds tighter than {times}"))
        .label("a later line binds tighter")
        .related(above.span, "this line comes first")
        .note(format!("a {times} b {plus} c is read as a {times} (b {plus} c)"));
    vec![warning.help("list the operators from the loosest to the tightest")]
}

/// Precedence is meant to choose between two trees of one input. Where the losing action was the only
/// way to parse a sentence, it removes that sentence instead. That is reported unless `%nonassoc` did it.
pub fn lost_sentences(grammar: &Grammar, LrTables { automaton, table }: &LrTables) -> Vec<Diagnostic> {
    // `%expect 0` is taken to mean that the author has checked these decisions.
    if table.resolutions.is_empty() || grammar.expect_shift_reduce.is_some_and(|it| it.count == 0) {
        return Vec::new();
    }
    let paths = ShortestPaths::new(grammar, automaton);
    let mut search = ExampleSearch::new(&paths);
    let mut found: Vec<Diagnostic> = Vec::new();
    let mut reported: FxHashSet<ProductionId> = FxHashSet::default();
    // Between two operators of one rule, an input usually has both trees. Those are tried last.
    let is_operator = |it: &&Resolution| {
        let production = &grammar.productions[it.production];
        production.symbols.last() == Some(&Symbol::Rule(production.rule))
    };
    let (operators, others): (Vec<&Resolution>, Vec<&Resolution>) = table
        .resolutions
        .iter()
        .filter(|it| it.chosen != Action::Error && table.is_reachable[it.state])
        .partition(is_operator);
    for resolution in others.into_iter().chain(operators).take(MAX_TRIED) {
        if let Some(sentence) = lost_sentence(grammar, table, resolution, &mut search)
            && reported.insert(resolution.production)
        {
            found.push(describe_loss(grammar, resolution, &sentence));
        }
    }
    found
}

/// A sentence that needs the action that lost, and that the parser then rejects.
fn lost_sentence(
    grammar: &Grammar,
    table: &Table,
    resolution: &Resolution,
    search: &mut ExampleSearch<'_>,
) -> Option<Vec<TokenId>> {
    let Resolution { state, token, production, chosen } = *resolution;
    let loser = if chosen == Action::Reduce(production) {
        ConflictChoice::Shift
    } else {
        ConflictChoice::Reduce(production)
    };
    let [before, after]: [Vec<TokenId>; 2] = search.example(state, token, loser)?.sentence(grammar);
    let sentence: Vec<TokenId> = [before.as_slice(), &after].concat();
    let can_be_typed = grammar.error_token.is_none_or(|error| !sentence.contains(&error));
    (can_be_typed && is_lost_at(table, resolution, &before, &after)).then_some(sentence)
}

fn describe_loss(grammar: &Grammar, resolution: &Resolution, sentence: &[TokenId]) -> Diagnostic {
    let token = &grammar.tokens[resolution.token];
    let verb = if matches!(resolution.chosen, Action::Reduce(_)) { "reduce" } else { "shift" };
    let message = format!("precedence removes the sentence {}", spell(grammar, sentence).join(" "));
    let label = format!(
        "with {} next, the parser is told to {verb}, but this sentence needs the other choice",
        token.name
    );
    let mut warning =
        Diagnostic::warning(grammar.productions[resolution.production].span, message).label(label);
    if let Some(precedence) = token.precedence {
        warning = warning.related(precedence.span, "declared here");
    }
    warning.help(
        "precedence only suits a choice between two trees of one input; here, rewrite the rules instead",
    )
}

/// Whether the parser comes to this decision after `before`, and then rejects the sentence
/// for a reason other than `%nonassoc`.
fn is_lost_at(table: &Table, resolution: &Resolution, before: &[TokenId], after: &[TokenId]) -> bool {
    let tables = table.tables();
    let mut stack = Trial::on(&[0]);
    if !before.iter().all(|token| tables.advance(&mut stack, token.index(), |_| ()) == Step::Shifted) {
        return false;
    }
    // The number of states bounds the loop, as reductions can form a cycle.
    for _ in 0..table.is_reachable.len() {
        match table.action(stack.top().into(), resolution.token) {
            _ if stack.top() == resolution.state.index() => {
                let rejected: Option<&TokenId> = after
                    .iter()
                    .chain([&END])
                    .find(|token| tables.advance(&mut stack, token.index(), |_| ()) == Step::Rejected);
                return rejected.is_some_and(|&token| !table.forbids(stack.top().into(), token));
            }
            Action::Reduce(production) => tables.reduce(&mut stack, production.index()),
            _ => break,
        }
    }
    false
}
