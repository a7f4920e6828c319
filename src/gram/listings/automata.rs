//! A scanner's DFA or a grammar's item sets, as text, JSON or a picture.

use std::cell::OnceCell;
use std::io::{self, Write};

use index_vec::IndexVec;
use serde_json::{Value, json};

use crate::generator::dfa::DfaState;
use crate::generator::load::Scanner;
use crate::generator::lr::{self, Item, StateId};
use crate::generator::model::grammar::{ACCEPT_PRODUCTION, Symbol};
use crate::generator::model::scanner::{Output, PatternId};
use crate::generator::model::sets::TokenSet;
use crate::render::Format;
use crate::render::json::{self, Member};
use crate::render::pictures::{Diagram, Direction, MAX_LINE, Shape, graph_svg};
use crate::source::bytes::show_bytes;
use crate::source::sorting::sort_by_key;
use crate::textbook::methods::Method;
use crate::textbook::name;
use crate::textbook::view::View;

/// In a picture, a state shows at most this many items.
const MAX_DRAWN_ITEMS: usize = 14;

struct ListedState {
    /// Its items; or for a DFA, where it is the start and what it accepts.
    lines: Vec<String>,
    /// The label and the target of each.
    transitions: Vec<(String, usize)>,
    shape: Shape,
}

/// An automaton to print or draw. Each state is spelled out only when its turn comes.
pub enum AutomatonListing<'a> {
    Dfa(&'a Scanner),
    ItemSets(ItemSets<'a>),
}

pub struct ItemSets<'a> {
    view: &'a View<'a>,
    lookaheads: OnceCell<IndexVec<StateId, Vec<(Item, TokenSet)>>>,
}

impl ItemSets<'_> {
    /// A state's items, each with its look-aheads if the method has them.
    fn items(&self, state: StateId) -> Vec<(Item, Option<&TokenSet>)> {
        let (grammar, automaton) = (self.view.grammar, &self.view.lr.automaton);
        if !matches!(self.view.method, Method::Lalr | Method::Lr1) {
            return lr::closure(grammar, &automaton.states[state].kernel)
                .into_iter()
                .map(|item| (item, None))
                .collect();
        }
        let lookaheads = self.lookaheads.get_or_init(|| lr::item_lookaheads(grammar, automaton));
        lookaheads[state].iter().map(|(item, set)| (*item, Some(set))).collect()
    }

    /// How many symbols the lines of a state have.
    fn size(&self, state: StateId) -> usize {
        let size = |(item, set): (Item, Option<&TokenSet>)| {
            1 + self.view.grammar.productions[item.production].symbols.len() + set.map_or(0, TokenSet::len)
        };
        self.items(state).into_iter().map(size).sum()
    }

    fn state(&self, state: StateId, is_drawn: bool) -> ListedState {
        let (view, grammar) = (self.view, self.view.grammar);
        // What a picture would cut off is not spelled out.
        let (most_items, most_tokens) =
            if is_drawn { (MAX_DRAWN_ITEMS, MAX_LINE) } else { (usize::MAX, usize::MAX) };
        let items: Vec<(Item, Option<&TokenSet>)> = self.items(state);
        let mut lines: Vec<String> = Vec::new();
        for &(item, lookaheads) in items.iter().take(most_items) {
            let shown: String = show_item(view, item);
            lines.push(match lookaheads {
                None => shown,
                Some(_) if item.production == ACCEPT_PRODUCTION => shown + ", $",
                Some(set) => {
                    let names = set.iter().take(most_tokens).map(|token| name(grammar, Symbol::Token(token)));
                    shown + ", " + &names.collect::<Vec<&str>>().join("/")
                }
            });
        }
        lines.resize(items.len(), String::new());
        let mut transitions: Vec<(String, usize)> =
            view.transitions(state).map(|(symbol, to)| (name(grammar, symbol).to_owned(), to)).collect();
        sort_by_key(&mut transitions, |&(_, to)| to);
        let shape = if view.conflicts_in(state).is_empty() { Shape::Listing } else { Shape::Alert };
        ListedState { lines, transitions, shape }
    }
}

/// The dead state is left out, so each state has a number that is one less than in the `Dfa`.
fn dfa_state(scanner: &Scanner, number: usize) -> ListedState {
    let Scanner { spec, dfa, .. } = scanner;
    let state = DfaState::new(number + 1);
    let accepts = |pattern: PatternId| match &spec.patterns[pattern].effect.output {
        Output::Token(name) => format!("accept {name}"),
        Output::FirstCharacter => "accept yytext[0]".to_owned(),
        _ => format!("accept {}", scanner.rule_name(pattern)),
    };
    let mut lines: Vec<String> = Vec::new();
    for (starts, condition) in dfa.starts.iter().zip(&spec.conditions) {
        if starts.contains(&state) {
            lines.push(format!("start {}{}", condition.name, if starts[0] == state { "" } else { " at ^" }));
        }
    }
    lines.extend(dfa.winners[state].map(accepts));
    let transitions: Vec<(String, usize)> =
        dfa.edges(state).iter().map(|(to, bytes)| (show_bytes(bytes), to.index() - 1)).collect();
    ListedState {
        lines,
        transitions,
        shape: if dfa.winners[state].is_some() { Shape::Leaf } else { Shape::Round },
    }
}

impl<'a> AutomatonListing<'a> {
    pub fn item_sets(view: &'a View<'a>) -> AutomatonListing<'a> {
        AutomatonListing::ItemSets(ItemSets { view, lookaheads: OnceCell::new() })
    }

    pub fn state_count(&self) -> usize {
        match self {
            AutomatonListing::Dfa(scanner) => scanner.dfa.winners.len() - 1,
            AutomatonListing::ItemSets(sets) => sets.view.states.len(),
        }
    }

    /// Whether its items have at most this many symbols, with their look-aheads.
    pub fn fits(&self, limit: usize) -> bool {
        let AutomatonListing::ItemSets(sets) = self else { return true };
        super::fits(sets.view.states.iter().map(|&state| sets.size(state)), limit)
    }

    /// In the order of their numbers.
    fn states(&self, is_drawn: bool) -> impl Iterator<Item = ListedState> {
        (0..self.state_count()).map(move |number| match self {
            AutomatonListing::Dfa(scanner) => dfa_state(scanner, number),
            AutomatonListing::ItemSets(sets) => sets.state(sets.view.states[number], is_drawn),
        })
    }

    pub fn diagram(&self) -> Diagram {
        // Item sets are wide, so they take less room one below another.
        let has_items = matches!(self, AutomatonListing::ItemSets(_));
        let mut diagram = Diagram::new(if has_items { Direction::Down } else { Direction::Right });
        for (number, ListedState { mut lines, transitions, shape }) in self.states(true).enumerate() {
            if lines.len() > MAX_DRAWN_ITEMS {
                let more = format!("and {} more", lines.len() - MAX_DRAWN_ITEMS);
                lines.splice(MAX_DRAWN_ITEMS.., [more]);
            }
            lines.insert(0, format!("{}{number}", if has_items { "I" } else { "" }));
            diagram.add_node(lines, shape);
            for (label, to) in transitions {
                diagram.add_edge(number, to, &label);
            }
        }
        diagram
    }

    pub fn states_as_json(&self) -> impl Iterator<Item = Value> {
        self.states(false).map(|ListedState { lines, transitions, shape }| {
            json!({ "items": lines, "conflict": shape == Shape::Alert, "transitions": transitions })
        })
    }

    pub fn write(&self, out: &mut dyn Write, format: Format) -> io::Result<()> {
        match format {
            Format::Json => {
                let count = Member::Whole(self.state_count().into());
                json::write_object(
                    out,
                    vec![("states", count), ("automaton", Member::Array(&mut self.states_as_json()))],
                )
            }
            Format::Dot => self.diagram().write_dot(out),
            Format::Svg => out.write_all(graph_svg(&self.diagram()).as_bytes()),
            _ => self.write_text(out),
        }
    }

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        for (number, state) in self.states(false).enumerate() {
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
