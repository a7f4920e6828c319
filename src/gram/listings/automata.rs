//! A scanner's DFA or a grammar's item sets, as text, JSON or a picture.

use std::io::{self, Write};

use serde_json::{Value, json};

use crate::generator::dfa::DfaState;
use crate::generator::load::Scanner;
use crate::generator::lr::{self, Item, StateId};
use crate::generator::model::grammar::{ACCEPT_PRODUCTION, Grammar, Symbol};
use crate::generator::model::scanner::{Output, PatternId};
use crate::generator::model::sets::TokenSet;
use crate::render::pictures::{Diagram, Direction, Shape, graph_svg};
use crate::render::{Format, json};
use crate::source::bytes::show_bytes;
use crate::source::sorting::sort_by_key;
use crate::textbook::methods::Method;
use crate::textbook::name;
use crate::textbook::view::View;

/// In a picture, a state shows at most this many items.
const MAX_DRAWN_ITEMS: usize = 14;

pub struct ListedState {
    /// Its items; or for a DFA, where it is the start and what it accepts.
    lines: Vec<String>,
    /// The label and the target of each.
    transitions: Vec<(String, usize)>,
    shape: Shape,
}

/// An automaton, ready to print or draw. Its states are in the order of their numbers.
pub struct AutomatonListing(pub Vec<ListedState>);

impl AutomatonListing {
    /// The dead state is left out, so each state has a number that is one less than in the `Dfa`.
    pub fn dfa(scanner: &Scanner) -> AutomatonListing {
        let Scanner { spec, dfa, .. } = scanner;
        let accepts = |pattern: PatternId| match &spec.patterns[pattern].effect.output {
            Output::Token(name) => format!("accept {name}"),
            Output::FirstCharacter => "accept yytext[0]".to_owned(),
            _ => format!("accept {}", scanner.rule_name(pattern)),
        };
        let describe = |state: DfaState| -> ListedState {
            let starts =
                dfa.starts.iter().zip(&spec.conditions).filter(|(starts, _)| starts.contains(&state));
            let mut lines: Vec<String> = starts
                .map(|(starts, condition)| {
                    format!("start {}{}", condition.name, if starts[0] == state { "" } else { " at ^" })
                })
                .collect();
            lines.extend(dfa.winners[state].map(accepts));
            let transitions: Vec<(String, usize)> =
                dfa.edges(state).iter().map(|(to, bytes)| (show_bytes(bytes), to.index() - 1)).collect();
            ListedState {
                lines,
                transitions,
                shape: if dfa.winners[state].is_some() { Shape::Leaf } else { Shape::Round },
            }
        };
        AutomatonListing(dfa.winners.indices().skip(1).map(describe).collect())
    }

    pub fn item_sets(view: &View<'_>) -> AutomatonListing {
        let grammar = view.grammar;
        let automaton = &view.lr.automaton;
        let lookaheads = matches!(view.method, Method::Lalr | Method::Lr1)
            .then(|| lr::item_lookaheads(grammar, automaton));
        let describe = |&state: &StateId| -> ListedState {
            let lines: Vec<String> = match &lookaheads {
                Some(items) => items[state]
                    .iter()
                    .map(|(item, set)| {
                        format!("{}, {}", show_item(view, *item), show_lookaheads(grammar, *item, set))
                    })
                    .collect(),
                None => lr::closure(grammar, &automaton.states[state].kernel)
                    .into_iter()
                    .map(|item| show_item(view, item))
                    .collect(),
            };
            let mut transitions: Vec<(String, usize)> =
                view.transitions(state).map(|(symbol, to)| (name(grammar, symbol).to_owned(), to)).collect();
            sort_by_key(&mut transitions, |&(_, to)| to);
            ListedState {
                lines,
                transitions,
                shape: if view.conflicts_in(state).is_empty() { Shape::Listing } else { Shape::Alert },
            }
        };
        AutomatonListing(view.states.iter().map(describe).collect())
    }

    pub fn diagram(&self) -> Diagram {
        // Item sets are wide, so they take less room one below another.
        let has_items = self.0.iter().any(|state| matches!(state.shape, Shape::Listing | Shape::Alert));
        let mut diagram = Diagram::new(if has_items { Direction::Down } else { Direction::Right });
        for (number, ListedState { lines, transitions, shape }) in self.0.iter().enumerate() {
            let title = format!("{}{number}", if has_items { "I" } else { "" });
            let more = (lines.len() > MAX_DRAWN_ITEMS)
                .then(|| format!("and {} more", lines.len() - MAX_DRAWN_ITEMS));
            diagram.add_node(
                std::iter::once(title)
                    .chain(lines.iter().take(MAX_DRAWN_ITEMS).cloned())
                    .chain(more)
                    .collect(),
                *shape,
            );
            for (label, to) in transitions {
                diagram.add_edge(number, *to, label);
            }
        }
        diagram
    }

    pub fn to_json(&self) -> Value {
        let describe = |ListedState { lines, transitions, shape }: &ListedState| -> Value {
            json!({ "items": lines, "conflict": *shape == Shape::Alert, "transitions": transitions })
        };
        self.0.iter().map(describe).collect()
    }

    pub fn write(&self, out: &mut dyn Write, format: Format) -> io::Result<()> {
        match format {
            Format::Json => json::write(out, &json!({ "states": self.0.len(), "automaton": self.to_json() })),
            Format::Dot => self.diagram().write_dot(out),
            Format::Svg => out.write_all(graph_svg(&self.diagram()).as_bytes()),
            _ => self.write_text(out),
        }
    }

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        for (number, state) in self.0.iter().enumerate() {
            writeln!(
                out,
                "{}State {number}{}",
                if number == 0 { "" } else { "\n" },
                if state.shape == Shape::Alert { " (conflict)" } else { "" }
            )?;
            for line in &state.lines {
                writeln!(out, "  {line}")?;
            }
            for (label, to) in &state.transitions {
                writeln!(out, "    on {label} go to {to}")?;
            }
        }
        Ok(())
    }
}

/// A textbook's added production is `S' → S`, with no `$`.
fn show_item(view: &View<'_>, item: Item) -> String {
    let start = &view.grammar.rules[view.grammar.start()].name;
    match item.dot {
        _ if item.production != ACCEPT_PRODUCTION || view.shows_final_state() => item.show(view.grammar),
        0 => format!("{} → • {start}", view.grammar.added_name()),
        _ => format!("{} → {start} •", view.grammar.added_name()),
    }
}

fn show_lookaheads(grammar: &Grammar, item: Item, set: &TokenSet) -> String {
    let names: Vec<&str> = set.iter().map(|token| name(grammar, Symbol::Token(token))).collect();
    if item.production == ACCEPT_PRODUCTION { "$".to_owned() } else { names.join("/") }
}
