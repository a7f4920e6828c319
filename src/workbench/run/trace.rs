//! A parse step by step: the stack, the input and the action, as a textbook lays them out.

use super::parse::{Parse, Step};
use super::scan::text_at;
use crate::common::outline::Row;
use crate::common::recovery::Word;
use crate::generator::grammar::{END, Grammar, ProductionId, Symbol, TokenId};
use crate::source::{Diagnostic, list, quoted};
use crate::workbench::teach::ll1::Ll1;
use crate::workbench::teach::methods::View;
use crate::workbench::teach::name;

/// Of a longer stack or input, only this many symbols near the action are shown.
const MAX_SHOWN: usize = 30;

pub type Line = [String; 3];

fn show_stack<T>(stack: &[T], show: impl Fn(&T) -> String) -> String {
    let shown = stack[stack.len().saturating_sub(MAX_SHOWN)..].iter().map(show);
    (stack.len() > MAX_SHOWN)
        .then(|| "…".to_owned())
        .into_iter()
        .chain(shown)
        .collect::<Vec<String>>()
        .join(" ")
}

fn show_input(grammar: &Grammar, rest: &[Word]) -> String {
    let shown = rest.iter().take(MAX_SHOWN).map(|word| {
        if word.token < grammar.tokens.next_idx() { name(grammar, Symbol::Token(word.token)) } else { "?" }
    });
    shown.chain((rest.len() > MAX_SHOWN).then_some("…")).collect::<Vec<&str>>().join(" ")
}

/// What a step does, in words.
pub fn describe(view: &View<'_>, step: Step) -> String {
    match step {
        Step::Shift(state, _) => format!("shift {}", view.number(state)),
        Step::Reduce(production, ..) => format!("reduce {}", view.grammar.show_production(production)),
        Step::Accept => "accept".to_owned(),
        Step::Error => "error".to_owned(),
        Step::Pop => "pop a state".to_owned(),
        Step::ShiftError(state, _) => format!("shift error, go to {}", view.number(state)),
        Step::Discard => "discard a token".to_owned(),
    }
}

impl Step {
    /// How many symbols it takes off the stack, and how many tokens off the input.
    pub fn consumes(self, grammar: &Grammar) -> (usize, usize) {
        match self {
            Step::Reduce(production, ..) => (grammar.productions[production].symbols.len(), 0),
            Step::Pop => (1, 0),
            Step::Shift(..) | Step::Discard => (0, 1),
            Step::Accept | Step::Error | Step::ShiftError(..) => (0, 0),
        }
    }

    /// The symbol and the state that it then pushes.
    pub fn pushes(self, view: &View<'_>, parse: &Parse) -> Option<(String, usize)> {
        let (Step::Shift(state, node) | Step::Reduce(_, state, node) | Step::ShiftError(state, node)) = self
        else {
            return None;
        };
        Some((name(view.grammar, parse.nodes[node].symbol).to_owned(), view.number(state)))
    }
}

pub fn lr(view: &View<'_>, parse: &Parse, words: &[Word]) -> Vec<Line> {
    let (mut stack, mut position): (Vec<String>, usize) = (vec!["0".to_owned()], 0);
    let line = |&step: &Step| -> Line {
        let line: Line = [
            show_stack(&stack, String::clone),
            show_input(view.grammar, &words[position.min(words.len() - 1)..]),
            describe(view, step),
        ];
        let (popped, read): (usize, usize) = step.consumes(view.grammar);
        stack.truncate(stack.len() - popped);
        stack.extend(step.pushes(view, parse).map(|(symbol, state)| format!("{symbol} {state}")));
        position += read;
        line
    };
    parse.steps.iter().map(line).collect()
}

/// A predictive parse: its steps if they are wanted, its tree, and the error that ends it.
pub fn ll1<'a>(
    grammar: &'a Grammar,
    text: &'a str,
    words: &[Word],
    wants_steps: bool,
) -> (Vec<Line>, Vec<Row<'a>>, Option<Diagnostic>) {
    let table: Ll1 = Ll1::new(grammar);
    let mut stack: Vec<(Symbol, u32)> = vec![(Symbol::Token(END), 0), (Symbol::Rule(grammar.start()), 0)];
    let (mut lines, mut rows, mut position): (Vec<Line>, Vec<Row<'a>>, usize) = Default::default();
    loop {
        let (Word { token, span }, (top, depth)) = (words[position], stack[stack.len() - 1]);
        let mut record = |action: &dyn Fn() -> String| {
            lines.extend(wants_steps.then(|| {
                [
                    show_stack(&stack, |&(symbol, _)| name(grammar, symbol).to_owned()),
                    show_input(grammar, &words[position..]),
                    action(),
                ]
            }));
        };
        let choice: Option<ProductionId> = top.rule().and_then(|rule| table.choose(grammar, rule, token));
        match (top, choice) {
            (Symbol::Token(END), _) if token == END => {
                record(&|| "accept".to_owned());
                return (lines, rows, None);
            }
            (Symbol::Token(wanted), _) if wanted == token => {
                record(&|| format!("match {}", grammar.name(top)));
                rows.push(Row {
                    depth,
                    kind: grammar.name(top),
                    text: Some(text_at(text, span)),
                    at: Some(span.start),
                });
                stack.pop();
                position += 1;
            }
            (Symbol::Rule(rule), Some(production)) if !table.is_left_recursive[rule] => {
                record(&|| grammar.show_production(production));
                rows.extend((!grammar.rules[rule].is_midrule).then(|| Row {
                    depth,
                    kind: grammar.name(top),
                    text: None,
                    at: None,
                }));
                stack.pop();
                stack.extend(
                    grammar.productions[production].symbols.iter().rev().map(|&symbol| (symbol, depth + 1)),
                );
            }
            _ => {
                record(&|| "error".to_owned());
                let expected: Vec<TokenId> = top.rule().map_or_else(
                    || top.token().into_iter().collect(),
                    |rule| table.cells[rule].keys().copied().collect(),
                );
                let expected: Vec<String> =
                    expected.iter().map(|&token| grammar.tokens[token].description()).collect();
                let found: String =
                    if token == END { "end of input".to_owned() } else { quoted(&text_at(text, span)) };
                let error: Diagnostic = match choice {
                    Some(_) => Diagnostic::error(
                        span,
                        format!(
                            "`{}` has left recursion, so an LL(1) parser would expand it for ever",
                            grammar.name(top)
                        ),
                    ),
                    None => Diagnostic::error(span, format!("unexpected {found}"))
                        .label(format!("expected {}", list(&expected, "or"))),
                };
                let mut cells = table.cells.iter().flat_map(|row| row.values());
                let error: Diagnostic = match cells.any(|entries| entries.len() > 1) {
                    true => error.help(
                        "the grammar is not LL(1), so the input may be valid: see `gram table --method ll1`",
                    ),
                    false => error,
                };
                return (lines, rows, Some(error));
            }
        }
    }
}
