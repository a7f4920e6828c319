//! The working for a pattern, laid out as the book's tables.

use index_vec::IndexVec;

use super::solution::{Solution, Visit};
use crate::generator::read::flex::written::{Node, NodeId, SyntaxTree};
use crate::render::json::quote;
use crate::render::working::Section;
use crate::source::{count, list};
use crate::textbook::regex::alphabet::{SymbolId, show_character, show_set};
use crate::textbook::regex::dfa::{Dfa, START, State, StateId, Step};
use crate::textbook::regex::direct::Functions;
use crate::textbook::regex::equivalence::{Comparison, Pair};
use crate::textbook::regex::minimise::Split;
use crate::textbook::regex::subsets::edges_by_symbol;

/// As in `{0, 1, 2}`.
pub fn braced<T: ToString>(members: impl IntoIterator<Item = T>) -> String {
    let members: Vec<String> = members.into_iter().map(|member| member.to_string()).collect();
    if members.is_empty() { "∅".to_owned() } else { format!("{{{}}}", members.join(", ")) }
}

/// What stands at a node of the syntax tree.
pub fn sign(node: &Node) -> String {
    let sign: &str = match node {
        Node::Characters(set) if !set.ranges().is_empty() => return show_set(set),
        Node::Characters(_) => "#",
        Node::Empty => "ε",
        Node::Or(..) => "|",
        Node::Cat(..) => "∘",
        Node::Star(_) => "*",
        Node::Plus(_) => "+",
        Node::Optional(_) => "?",
    };
    sign.to_owned()
}

/// The part of the pattern below each node. A long one keeps only its end, which tells it from its neighbours.
fn subexpressions(tree: &SyntaxTree) -> IndexVec<NodeId, String> {
    const LONGEST: usize = 40;
    let mut texts: IndexVec<NodeId, String> = IndexVec::new();
    for node in tree {
        let operand = |id: NodeId| match (&tree[id], node) {
            (Node::Or(..), _) | (Node::Cat(..), Node::Star(_) | Node::Plus(_) | Node::Optional(_)) => {
                format!("({})", texts[id])
            }
            _ => texts[id].clone(),
        };
        let text: String = match *node {
            Node::Or(left, right) => format!("{}|{}", texts[left], texts[right]),
            Node::Cat(left, right) => operand(left) + &operand(right),
            Node::Star(inner) | Node::Plus(inner) | Node::Optional(inner) => operand(inner) + &sign(node),
            Node::Empty | Node::Characters(_) => sign(node),
        };
        let cut: Option<(usize, char)> = text.char_indices().nth_back(LONGEST);
        texts.push(
            cut.map_or(text.clone(), |(at, left_out)| format!("…{}", &text[at + left_out.len_utf8()..])),
        );
    }
    texts
}

fn summary(dfa: &Dfa) -> String {
    let accepting: Vec<String> =
        dfa.states.iter().filter(|state| state.is_accepting).map(|state| state.name.clone()).collect();
    let (states, start) = (count(dfa.states.len(), "state"), &dfa.states[START].name);
    format!("{states}. It starts in {start}, and accepts in {}.", list(&accepting, "and"))
}

impl Solution<'_> {
    pub fn sections(&self) -> Vec<Section> {
        let mut sections: Vec<Section> =
            if self.is_direct { vec![self.functions(), self.followpos()] } else { vec![self.thompson()] };
        sections.extend([self.construction(), self.rounds(), self.minimal_dfa("The minimal DFA")]);
        sections
    }

    /// Some titles, and then one for each input symbol.
    fn titles(&self, first: &[&str]) -> Vec<String> {
        let symbols = self.alphabet.0.iter().map(show_set);
        first.iter().map(|&title| title.to_owned()).chain(symbols).collect()
    }

    /// Figure 3.25.
    fn thompson(&self) -> Section {
        let mut table: Vec<Vec<String>> = vec![[self.titles(&["State"]), vec!["ε".to_owned()]].concat()];
        for (state, edges) in edges_by_symbol(&self.nfa, self.alphabet).into_iter().enumerate() {
            let mut row: Vec<String> = vec![String::new(); self.alphabet.0.len() + 2];
            row[0] = state.to_string();
            for (symbol, to) in edges {
                row[1 + symbol.index()] = braced([to]);
            }
            let on_epsilon = self.nfa.edges[state].iter().filter(|edge| edge.label.is_none());
            if on_epsilon.clone().next().is_some() {
                row[1 + self.alphabet.0.len()] = braced(on_epsilon.map(|edge| edge.to));
            }
            table.push(row);
        }
        let (states, accepting) = (self.nfa.edges.len(), self.nfa.accepting());
        let summary = format!("{states} states. It starts in 0, and accepts in {accepting}.");
        Section { table, graph: Some("nfa"), ..Section::new("Thompson's NFA", vec![summary]) }
    }

    fn functions(&self) -> Section {
        let texts: IndexVec<NodeId, String> = subexpressions(&self.positions.tree);
        let row = |(text, Functions { nullable, firstpos, lastpos }): (String, &Functions)| -> Vec<String> {
            vec![text, if *nullable { "yes" } else { "no" }.to_owned(), braced(firstpos), braced(lastpos)]
        };
        let rows: Vec<Vec<String>> = texts.into_iter().zip(&self.positions.functions).map(row).collect();
        let line = "The pattern gets the end marker #, and its symbols are numbered from 1.".to_owned();
        Section { graph: Some("tree"), ..Section::new("The syntax tree", vec![line]) }
            .with_table(&["Node", "nullable", "firstpos", "lastpos"], rows)
    }

    /// Figure 3.60.
    fn followpos(&self) -> Section {
        let mut rows: Vec<Vec<String>> = Vec::new();
        for (at, position) in self.positions.positions.iter().enumerate() {
            let symbol: String = sign(&Node::Characters(position.characters.clone()));
            rows.push(vec![(at + 1).to_string(), symbol, braced(&position.followpos)]);
        }
        Section::new("followpos", Vec::new()).with_table(&["Position", "Symbol", "followpos"], rows)
    }

    /// How each entry was found, and figure 3.35.
    fn construction(&self) -> Section {
        let dfa: &Dfa = self.dfa();
        let (title, members, start) = if self.is_direct {
            ("The DFA from followpos", "Positions", "firstpos(root)")
        } else {
            ("The subset construction", "NFA states", "ε-closure({0})")
        };
        let mut lines: Vec<String> = vec![format!("{start} = {} = A", braced(&dfa.states[START].members))];
        for &Step { from, symbol, ref through, to, is_new } in &self.construction.steps {
            let formula: String = if self.is_direct {
                through.iter().map(|at| format!("followpos({at})")).collect::<Vec<String>>().join(" ∪ ")
            } else {
                format!("ε-closure({})", braced(through))
            };
            let set = if is_new { format!(" = {}", braced(&dfa.states[to].members)) } else { String::new() };
            let (from, on, to) =
                (&dfa.states[from].name, self.alphabet.show(&[symbol]), &dfa.states[to].name);
            lines.push(format!("Dtran[{from}, {on}] = {formula}{set} = {to}"));
        }
        lines.push(summary(dfa));
        let table = self.transition_table(dfa, members, &|state| braced(&state.members));
        Section { table, graph: Some("dfa"), ..Section::new(title, lines) }
    }

    fn transition_table(
        &self,
        dfa: &Dfa,
        title: &str,
        members: &dyn Fn(&State) -> String,
    ) -> Vec<Vec<String>> {
        let mut table: Vec<Vec<String>> = vec![self.titles(&["State", title])];
        for state in &dfa.states {
            let mut row: Vec<String> = vec![state.name.clone(), members(state)];
            row.resize(2 + self.alphabet.0.len(), String::new());
            for &(symbol, to) in &state.transitions {
                row[2 + symbol.index()] = dfa.states[to].name.clone();
            }
            table.push(row);
        }
        table
    }

    fn group(&self, states: &[StateId]) -> String {
        braced(states.iter().map(|&state| &self.dfa().states[state].name))
    }

    fn rounds(&self) -> Section {
        let split = |Split { group, symbols }: &Split| -> String {
            let symbols: Vec<String> =
                symbols.iter().map(|&on: &SymbolId| self.alphabet.show(&[on])).collect();
            format!("{} splits on {}", self.group(group), list(&symbols, "and"))
        };
        let mut rows: Vec<Vec<String>> = Vec::new();
        for (number, round) in self.minimisation.rounds.iter().enumerate() {
            let groups: Vec<String> = round.partition.iter().map(|group| self.group(group)).collect();
            let reason: String = if number == 0 {
                "accepting or not".to_owned()
            } else if round.splits.is_empty() {
                "no group splits".to_owned()
            } else {
                round.splits.iter().map(split).collect::<Vec<String>>().join("; ")
            };
            rows.push(vec![number.to_string(), groups.join(" "), reason]);
        }
        Section::new("Minimisation", Vec::new()).with_table(&["Round", "Partition", "Why"], rows)
    }

    pub fn minimal_dfa(&self, title: &str) -> Section {
        let group =
            |state: &State| braced(state.members.iter().map(|&member| &self.dfa().states[member].name));
        let table: Vec<Vec<String>> = self.transition_table(self.minimal(), "Group", &group);
        Section { table, graph: Some("minimal"), ..Section::new(title, vec![summary(self.minimal())]) }
    }

    /// The states after each of the characters that are `shown`. `last` is the end of the whole run.
    pub fn run_section(&self, shown: &[Visit], last: &Visit, length: usize) -> Section {
        let row = |&Visit { character, state, minimal_state }: &Visit| -> Vec<String> {
            vec![
                character.map_or(String::new(), show_character),
                braced(state.iter().flat_map(|&state| &self.dfa().states[state].members)),
                self.dfa().name(state).to_owned(),
                self.minimal().name(minimal_state).to_owned(),
            ]
        };
        let end: &str = self.dfa().name(last.state);
        let mut lines: Vec<String> = vec![match last.state {
            None => format!("It does not match: there is no transition for character {length}."),
            Some(_) if self.dfa().accepts(last.state) => {
                format!("It matches: it ends in {end}, which accepts.")
            }
            Some(_) => format!("It does not match: it ends in {end}, which does not accept."),
        }];
        if length >= shown.len() {
            lines.push(format!("The table stops at the limit of {}.", count(shown.len() - 1, "character")));
        }
        let members = if self.is_direct { "Positions" } else { "NFA states" };
        Section::new("The input", lines)
            .with_table(&["Read", members, "DFA", "Minimal DFA"], shown.iter().map(row).collect())
    }
}

pub fn comparison_section(comparison: &Comparison, dfas: [&Dfa; 2]) -> Section {
    let row = |&Pair { states: [one, other], ref text }: &Pair| -> Vec<String> {
        let accepting: &str = match (dfas[0].accepts(one), dfas[1].accepts(other)) {
            (true, true) => "both",
            (true, false) => "only the first",
            (false, true) => "only the second",
            (false, false) => "neither",
        };
        let names = [dfas[0].name(one), dfas[1].name(other), accepting].map(str::to_owned);
        [&[quote(text)], &names[..]].concat()
    };
    let rows: Vec<Vec<String>> = comparison.pairs.iter().map(row).collect();
    let last: &[String] = &rows[rows.len() - 1];
    let verdict: String = if comparison.are_equivalent {
        "The patterns have one language: wherever a text leads, both accept or neither does.".to_owned()
    } else {
        format!("The patterns differ: {} matches {}.", last[3], last[0])
    };
    Section::new("Both DFAs on the same text", vec![verdict])
        .with_table(&["Text", "First", "Second", "Accepts"], rows)
}
