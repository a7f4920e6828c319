//! A parse step by step: the stack, the input and the action, as a textbook lays them out.

use super::name;
use super::view::View;
use crate::generator::model::grammar::{Grammar, Symbol};
use crate::recovery::InputToken;
use crate::simulate::record::{Move, Parse};

/// Of a longer stack or input, only this many symbols near the action are shown.
const MAX_SHOWN: usize = 30;

/// The stack, the rest of the input, and the action.
pub type Line = [String; 3];

pub(super) fn show_stack<T>(stack: &[T], show: impl Fn(&T) -> String) -> String {
    let mut shown: Vec<String> = stack[stack.len().saturating_sub(MAX_SHOWN)..].iter().map(show).collect();
    if stack.len() > MAX_SHOWN {
        shown.insert(0, "…".to_owned());
    }
    shown.join(" ")
}

pub(super) fn show_input(grammar: &Grammar, rest: &[InputToken]) -> String {
    let mut shown: Vec<&str> = Vec::new();
    for &InputToken { token, .. } in rest.iter().take(MAX_SHOWN) {
        shown.push(if token < grammar.tokens.next_idx() { name(grammar, Symbol::Token(token)) } else { "?" });
    }
    shown.join(" ") + if rest.len() > MAX_SHOWN { " …" } else { "" }
}

/// What a step does, in words.
pub fn describe(view: &View<'_>, step: Move) -> String {
    match step {
        Move::Shift(state, _) => format!("shift {}", view.number(state)),
        Move::Reduce(production, ..) => format!("reduce {}", view.grammar.show_production(production)),
        Move::Accept => "accept".to_owned(),
        Move::Error => "error".to_owned(),
        Move::Pop => "pop a state".to_owned(),
        Move::ShiftError(state, _) => format!("shift error, go to {}", view.number(state)),
        Move::Discard => "discard a token".to_owned(),
    }
}

impl Move {
    /// How many symbols it takes off the stack, and how many tokens off the input.
    pub fn consumes(self, grammar: &Grammar) -> (usize, usize) {
        match self {
            Move::Reduce(production, ..) => (grammar.productions[production].symbols.len(), 0),
            Move::Pop => (1, 0),
            Move::Shift(..) | Move::Discard => (0, 1),
            Move::Accept | Move::Error | Move::ShiftError(..) => (0, 0),
        }
    }

    /// The symbol and the state that it then pushes.
    pub fn pushes(self, view: &View<'_>, parse: &Parse) -> Option<(String, usize)> {
        let (Move::Shift(state, node) | Move::Reduce(_, state, node) | Move::ShiftError(state, node)) = self
        else {
            return None;
        };
        Some((name(view.grammar, parse.nodes[node].symbol).to_owned(), view.number(state)))
    }
}

/// A line for each step of an LR parse of `tokens`.
pub fn lr(view: &View<'_>, parse: &Parse, tokens: &[InputToken]) -> Vec<Line> {
    let mut stack = vec!["0".to_owned()];
    let mut position = 0;
    let mut lines: Vec<Line> = Vec::new();
    for &step in &parse.steps {
        let input: String = show_input(view.grammar, &tokens[position.min(tokens.len() - 1)..]);
        lines.push([show_stack(&stack, String::clone), input, describe(view, step)]);
        let (popped, read) = step.consumes(view.grammar);
        stack.truncate(stack.len() - popped);
        stack.extend(step.pushes(view, parse).map(|(symbol, state)| format!("{symbol} {state}")));
        position += read;
    }
    lines
}
