//! Rules that no sentence uses, and precedence that settles no conflict, is upside down, or removes sentences
//! from the language.

use rustc_hash::FxHashSet;

use super::conflicts::derivation::spell;
use super::conflicts::operators::{Operators, is_called};
use super::conflicts::paths::ShortestPaths;
use super::conflicts::search::{ConflictChoice, ExampleSearch};
use crate::generator::lr::{Action, LrTables, Resolution, Table};
use crate::generator::model::grammar::{
    END, Grammar, Production, ProductionId, Rule, Symbol, Token, TokenId,
};
use crate::generator::runtime::{Step, Trial};
use crate::source::{Diagnostic, Span, short_list};

/// At most this many decisions of precedence are tried on an example.
const MAX_TRIED: usize = 300;

/// The rules that no sentence uses, and the productions that the parser never reduces by.
pub fn useless_rules(grammar: &Grammar, lr: &LrTables) -> Vec<Diagnostic> {
    let mut found: Vec<Diagnostic> = Vec::new();
    for id in grammar.written_rules() {
        let Rule { name, span, shortest, is_midrule, may_be_unused, .. } = &grammar.rules[id];
        if *is_midrule || *may_be_unused || grammar.useful_productions(id).next().is_some() {
            continue;
        }
        found.push(if shortest.is_none() {
            let help = "add an alternative that ends the recursion; \
                        until then, every production that uses it is left out";
            Diagnostic::warning(*span, format!("the rule `{name}` is unproductive: it derives no sentence"))
                .label("each alternative needs a rule that never ends")
                .help(help)
        } else {
            let start = &grammar.rules[grammar.start()].name;
            let message = format!("the rule `{name}` is unreachable from the start rule `{start}`");
            Diagnostic::warning(*span, message)
                .help("use it in another rule, or name the right start rule with `%start`")
        });
    }
    for id in lr.never_reduced(grammar) {
        let message = format!("the parser never reduces by {}", grammar.show_production(id));
        let warning = Diagnostic::warning(grammar.productions[id].span, message);
        found.push(warning.label("the way that conflicts are settled makes it useless"));
    }
    found
}

/// One warning for all the tokens whose precedence settles no conflict. That is harmless, unless a `%prec` was
/// forgotten.
pub fn useless_precedence(grammar: &Grammar, lr: &LrTables) -> Vec<Diagnostic> {
    let mut deciding: FxHashSet<TokenId> = FxHashSet::default();
    for resolution in &lr.table.resolutions {
        deciding.insert(resolution.token);
        deciding.extend(grammar.productions[resolution.production].precedence_token);
    }
    let unused = grammar.tokens.iter_enumerated().filter(|(id, _)| !deciding.contains(id));
    let (names, spans): (Vec<String>, Vec<Span>) =
        unused.filter_map(|(_, token)| Some((token.name.clone(), token.precedence?.span))).unzip();
    let Some(&first) = spans.iter().min() else { return Vec::new() };
    if let Some((token, id)) = forgotten_prec(grammar, &deciding) {
        let (name, production) = (grammar.as_written(token), grammar.show_production(id));
        let span: Span = grammar.tokens[token].precedence.map_or(first, |precedence| precedence.span);
        let warning = Diagnostic::warning(span, format!("useless precedence for {name}"))
            .related(grammar.productions[id].span, "this has the precedence of the infix operator");
        return vec![warning.help(format!("end {production} with `%prec {name}`"))];
    }
    let warning = Diagnostic::warning(first, format!("useless precedence for {}", short_list(&names)));
    let help = "declare such a token with `%token`; an unused precedence can hide a later conflict";
    vec![warning.label("it settles no conflict").help(help).brief()]
}

/// A token such as `UMINUS` that decides nothing, and the prefix operator that it was declared for.
fn forgotten_prec(grammar: &Grammar, deciding: &FxHashSet<TokenId>) -> Option<(TokenId, ProductionId)> {
    let is_for_prefix = |(id, token): &(TokenId, &Token)| {
        let name: String = token.name.to_ascii_uppercase();
        let is_named = ["UMIN", "UNARY", "NEG"].iter().any(|part| name.contains(part));
        is_named && token.precedence.is_some() && !deciding.contains(id)
    };
    let (token, _) = grammar.tokens.iter_enumerated().find(is_for_prefix)?;
    if grammar.productions.iter().any(|production| production.precedence_token == Some(token)) {
        return None;
    }
    let operators = Operators::new(grammar);
    Some((token, grammar.productions.indices().find(|&id| operators.has_infix_precedence(id))?))
}

/// `%left '*'` above `%left '+'`, from the belief that the first line binds tightest.
pub fn inverted_precedence(grammar: &Grammar, lr: &LrTables) -> Vec<Diagnostic> {
    let declared = |names: &str| {
        let mut alike = grammar.tokens.iter_enumerated().filter(|(_, token)| is_called(token, names));
        alike.find_map(|(id, token)| Some((id, token.precedence?)))
    };
    let Some((times, above)) = declared("* TIMES MUL MULT") else { return Vec::new() };
    let Some((plus, below)) = declared("+ PLUS ADD") else { return Vec::new() };
    let decides = lr.table.resolutions.iter().any(|&Resolution { token, production, .. }| {
        let Production { rule, symbols, precedence_token, .. } = &grammar.productions[production];
        let product = [Symbol::Rule(*rule), Symbol::Token(times), Symbol::Rule(*rule)];
        token == plus && *symbols == product && *precedence_token == Some(times)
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
    if table.resolutions.is_empty() || grammar.expect_shift_reduce.is_some_and(|expect| expect.count == 0) {
        return Vec::new();
    }
    let paths = ShortestPaths::new(grammar, automaton);
    let mut search = ExampleSearch::new(&paths);
    let mut found: Vec<Diagnostic> = Vec::new();
    let mut reported: FxHashSet<ProductionId> = FxHashSet::default();
    // Between two operators of one rule, an input usually has both trees. Those are tried last.
    let is_between_operators = |resolution: &&Resolution| {
        let production = &grammar.productions[resolution.production];
        production.symbols.last() == Some(&Symbol::Rule(production.rule))
    };
    let is_choice =
        |resolution: &&Resolution| resolution.chosen != Action::Error && table.is_reachable[resolution.state];
    let choices = table.resolutions.iter().filter(is_choice);
    let others = choices.clone().filter(|resolution| !is_between_operators(resolution));
    let tried = others.chain(choices.filter(is_between_operators)).take(MAX_TRIED);
    for resolution @ &Resolution { state, token, production, chosen } in tried {
        // Find a sentence that needs the action that lost, and see whether the parser rejects it.
        let (verb, loser) = match chosen {
            Action::Reduce(_) => ("reduce", ConflictChoice::Shift),
            _ => ("shift", ConflictChoice::Reduce(production)),
        };
        let Some(example) = search.example(state, token, loser) else { continue };
        let [before, after]: [Vec<TokenId>; 2] = example.sentence(grammar);
        let sentence: Vec<TokenId> = [before.as_slice(), &after].concat();
        let can_be_typed = grammar.error_token.is_none_or(|error| !sentence.contains(&error));
        if !can_be_typed || reported.contains(&production) || !is_lost_at(table, resolution, &before, &after)
        {
            continue;
        }
        reported.insert(production);

        let Token { name, precedence, .. } = &grammar.tokens[token];
        let message = format!("precedence removes the sentence {}", spell(grammar, &sentence).join(" "));
        let mut warning = Diagnostic::warning(grammar.productions[production].span, message).label(format!(
            "with {name} next, the parser is told to {verb}, but this sentence needs the other choice"
        ));
        if let Some(precedence) = precedence {
            warning = warning.related(precedence.span, "declared here");
        }
        found.push(warning.help(
            "precedence only suits a choice between two trees of one input; here, rewrite the rules instead",
        ));
    }
    found
}

/// Whether the parser comes to this decision after `before`, and then rejects the sentence
/// for a reason other than `%nonassoc`.
fn is_lost_at(table: &Table, resolution: &Resolution, before: &[TokenId], after: &[TokenId]) -> bool {
    let tables = table.tables();
    let mut stack = Trial::on(&[0]);
    for token in before {
        if tables.advance(&mut stack, token.index(), |_| ()) != Step::Shifted {
            return false;
        }
    }
    // Reduce until the state of the decision is on top. The number of states bounds the loop, as reductions
    // can form a cycle.
    let mut steps_left: usize = table.is_reachable.len();
    while stack.top() != resolution.state.index() {
        steps_left -= 1;
        match table.action(stack.top().into(), resolution.token) {
            Action::Reduce(production) if steps_left > 0 => tables.reduce(&mut stack, production.index()),
            _ => return false,
        }
    }
    for &token in after.iter().chain([&END]) {
        if tables.advance(&mut stack, token.index(), |_| ()) == Step::Rejected {
            return !table.forbids(stack.top().into(), token);
        }
    }
    false
}
