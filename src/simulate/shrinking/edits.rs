//! The ways to make a text smaller that its parse tree suggests. A range counts tokens.

use std::cmp::Reverse;
use std::ops::Range;
use std::rc::Rc;

use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, define_index_type};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Word;
use crate::generator::load::Language;
use crate::generator::model::grammar::{END, Grammar, ProductionId, RuleId, Symbol, TokenId};
use crate::generator::runtime::{Step, Trial};
use crate::source::sorting::sort_by_key;

/// How many inner nodes are tried in place of an outer one.
const MAX_INNER: usize = 4;
/// Runs of up to this many tokens are dropped at the end, wherever they are.
const MAX_RUN: usize = 2;

/// Tokens with their texts, to put in place of others.
pub(super) type Filler = Rc<[(TokenId, String)]>;

pub(super) enum Edit {
    /// If what is left does not parse, a separator beside the range goes too.
    Drop(Range<usize>),
    Hoist {
        outer: Range<usize>,
        inner: Range<usize>,
    },
    Fill(Range<usize>, Filler),
    /// Drops a parameter, and its argument in each call.
    DropAll(Vec<Range<usize>>),
    /// Gives another text to all the words that are spelt like this one.
    Rename(usize, Filler),
}

impl Edit {
    /// How many tokens it saves, and where it begins.
    fn worth(&self) -> (usize, usize) {
        match self {
            Edit::Drop(range) => (range.len(), range.start),
            Edit::Hoist { outer, inner } => (outer.len() - inner.len(), outer.start),
            Edit::Fill(range, filler) => (range.len() - filler.len(), range.start),
            Edit::DropAll(ranges) => (ranges.iter().map(Range::len).sum(), ranges[0].start),
            Edit::Rename(..) => (0, 0),
        }
    }

    /// What is the same for this edit after others have been made inside or around it.
    pub fn key(&self, words: &[Word]) -> [usize; 5] {
        let ends = |range: &Range<usize>| [words[range.start].id, words[range.end - 1].id];
        let of_filler = |filler: &Filler| [filler.len(), filler[0].1.bytes().map(usize::from).sum()];
        let (kind, [first, last], [third, fourth]) = match self {
            Edit::Drop(range) => (0, ends(range), [0, 0]),
            Edit::Hoist { outer, inner } => (1, ends(outer), ends(inner)),
            Edit::Fill(range, filler) => (2, ends(range), of_filler(filler)),
            Edit::DropAll(ranges) => (4, ends(&ranges[0]), [0, 0]),
            Edit::Rename(at, _) => (3, [words[*at].id; 2], [0, 0]),
        };
        [kind, first, last, third, fourth]
    }

    /// The ways to carry it out, each as replacements in the order of the text.
    pub fn readings(&self, words: &[Word]) -> Vec<Vec<(Range<usize>, Filler)>> {
        let dropping = |ranges: &[Range<usize>]| -> Vec<(Range<usize>, Filler)> {
            ranges
                .iter()
                .filter(|range| !range.is_empty())
                .map(|range| (range.clone(), Filler::default()))
                .collect()
        };
        match self {
            &Edit::Drop(Range { start, end }) => {
                let ranges =
                    [start..end, start..(end + 1).min(words.len() - 1), start.saturating_sub(1)..end];
                ranges.chunks(1).map(dropping).collect()
            }
            Edit::Hoist { outer, inner } => vec![dropping(&[outer.start..inner.start, inner.end..outer.end])],
            Edit::Fill(range, filler) => vec![vec![(range.clone(), filler.clone())]],
            Edit::DropAll(ranges) => vec![dropping(ranges)],
            Edit::Rename(first, filler) => {
                let alike = (0..words.len()).filter(|&at| words[at].text == words[*first].text);
                vec![alike.map(|at| (at..at + 1, filler.clone())).collect()]
            }
        }
    }
}

define_index_type! { struct NodeId = u32; }

/// A chain of productions with one symbol is one node.
struct Node {
    range: Range<usize>,
    /// The symbols at the top and at the bottom of that chain.
    outer: Symbol,
    inner: Symbol,
    /// Without the empty ones.
    children: Vec<NodeId>,
    /// If its production is recursive at one end, the child that holds the rest of the list.
    rest: Option<NodeId>,
}

pub(super) struct Editor<'a> {
    language: &'a Language,
    /// For each rule, those that it derives through productions with one symbol, and itself.
    chains: IndexVec<RuleId, FixedBitSet>,
    /// `1` and `0`, where they are tokens.
    numbers: [Option<Filler>; 2],
}

impl<'a> Editor<'a> {
    pub fn new(language: &'a Language) -> Editor<'a> {
        let grammar: &Grammar = language.grammar();
        let chain = |rule: RuleId| {
            let (mut reached, mut pending) = (FixedBitSet::with_capacity(grammar.rules.len()), vec![rule]);
            while let Some(rule) = pending.pop() {
                if !reached.put(rule.index()) {
                    let productions = grammar.useful_productions(rule).map(|id| &grammar.productions[id]);
                    pending
                        .extend(productions.filter(|one| one.symbols.len() == 1).flat_map(|one| one.rules()));
                }
            }
            reached
        };
        let number = |text: &str| match language.tokens_of(text)?[..] {
            [token] => Some(Filler::from([(token, text.to_owned())])),
            _ => None,
        };
        Editor {
            language,
            chains: grammar.rules.indices().map(chain).collect(),
            numbers: ["1", "0"].map(number),
        }
    }

    /// Those that save the most come first, and of equals the last in the text, as a use follows its declaration.
    pub fn edits(&self, words: &[Word], is_last: bool) -> Vec<Edit> {
        let (nodes, mut pending): (IndexVec<NodeId, Node>, Vec<NodeId>) = self.tree(words);
        let mut edits: Vec<Edit> = Vec::new();
        while let Some(id) = pending.pop() {
            let node: &Node = &nodes[id];
            if node.range.is_empty() {
                continue;
            }
            let (items, parts) = items(&nodes, id);
            if items.len() > 1 {
                add_halves(&mut edits, &items, words);
            }
            // This is for an `else` and its statement, and the like.
            if let [_, _, .., keyword, last] = node.children[..] {
                edits.push(Edit::Drop(nodes[keyword].range.start..nodes[last].range.end));
            }
            for inner in self.inner_nodes(&nodes, id, &parts) {
                edits.push(Edit::Hoist { outer: node.range.clone(), inner: nodes[inner].range.clone() });
            }
            let fillers = self
                .fillers(node.outer, is_last)
                .into_iter()
                .filter(|filler| filler.len() <= node.range.len());
            edits.extend(fillers.map(|filler| Edit::Fill(node.range.clone(), filler)));
            if node.children.len() > 1 && items.len() <= 1 {
                edits.push(Edit::Drop(node.range.clone()));
            }
            pending.extend(parts);
        }
        add_parameters(&mut edits, words);
        if is_last {
            self.add_last_edits(&mut edits, words);
        }
        sort_by_key(&mut edits, |edit| Reverse(edit.worth()));
        edits
    }

    fn add_last_edits(&self, edits: &mut Vec<Edit>, words: &[Word]) {
        let count: usize = words.len() - 1;
        let texts: FxHashSet<&[u8]> = words.iter().map(|word| &word.text[..]).collect();
        let letter: Option<u8> = (b'a'..=b'z').find(|&letter| !texts.contains(&[letter][..]));
        let mut seen: FxHashSet<&[u8]> = FxHashSet::default();
        for (at, Word { token, text, .. }) in words[..count].iter().enumerate() {
            edits.extend((at + 1..=count.min(at + MAX_RUN)).map(|end| Edit::Drop(at..end)));
            let Some(shortest) = self.spelled(&[*token]).filter(|_| seen.insert(text)) else { continue };
            // Two names must not become one.
            let is_name = shortest[0].1.starts_with(|c: char| c.is_ascii_lowercase());
            let new: Option<String> = if is_name {
                letter.map(|letter| char::from(letter).into())
            } else {
                Some(shortest[0].1.clone())
            };
            edits.extend(
                new.filter(|new| new.len() < text.len()).map(|new| Edit::Rename(at, [(*token, new)].into())),
            );
        }
    }

    /// The nodes, and the roots among them.
    fn tree(&self, words: &[Word]) -> (IndexVec<NodeId, Node>, Vec<NodeId>) {
        let (grammar, tables) = (self.language.grammar(), self.language.lr.table.tables());
        let (mut nodes, mut stack): (IndexVec<NodeId, Node>, Vec<NodeId>) = Default::default();
        let mut states = Trial::on(&[0]);
        for (at, word) in words.iter().enumerate() {
            let reduce = |id: usize| {
                let production = &grammar.productions[ProductionId::new(id)];
                let symbol = Symbol::Rule(production.rule);
                let mut children: Vec<NodeId> = stack.split_off(stack.len() - production.symbols.len());
                children.retain(|&child| !nodes[child].range.is_empty());
                if let [only] = children[..] {
                    nodes[only].outer = symbol;
                    return stack.push(only);
                }
                let ends = [children.first(), children.last()].into_iter().flatten().copied();
                let rest =
                    ends.filter(|&end| nodes[end].outer == symbol).max_by_key(|&end| nodes[end].range.len());
                let range: Range<usize> = children.first().map_or(at, |&first| nodes[first].range.start)..at;
                stack.push(nodes.push(Node { range, outer: symbol, inner: symbol, children, rest }));
            };
            if tables.advance(&mut states, word.token.index(), reduce) != Step::Shifted || word.token == END {
                break;
            }
            let symbol = Symbol::Token(word.token);
            stack.push(nodes.push(Node {
                range: at..at + 1,
                outer: symbol,
                inner: symbol,
                children: Vec::new(),
                rest: None,
            }));
        }
        (nodes, stack)
    }

    /// The largest nodes that may stand in place of this one: its own parts, and deeper ones that the grammar allows.
    fn inner_nodes(&self, nodes: &IndexVec<NodeId, Node>, outer: NodeId, parts: &[NodeId]) -> Vec<NodeId> {
        let Symbol::Rule(place) = nodes[outer].outer else { return Vec::new() };
        let fits = |node: &Node| {
            let mut rules = [node.outer, node.inner].into_iter().filter_map(Symbol::rule);
            rules.any(|rule| self.chains[place].contains(rule.index()))
        };
        let mut found: Vec<NodeId> = Vec::new();
        let mut pending: Vec<NodeId> = if parts.len() <= 4 * MAX_INNER { parts.to_vec() } else { Vec::new() };
        while let Some(id) = pending.pop() {
            let node: &Node = &nodes[id];
            if fits(node)
                || (parts.contains(&id) && node.outer.rule().is_some() && nodes[outer].rest.is_none())
            {
                found.push(id);
            }
            // One item of a list is seldom enough, and halving the list finds it sooner.
            if !fits(node) && node.rest.is_none_or(|rest| nodes[rest].rest.is_none()) {
                pending.extend(&node.children);
            }
        }
        sort_by_key(&mut found, |&id| Reverse(nodes[id].range.len()));
        found.truncate(MAX_INNER);
        found
    }

    /// At first only what needs no declaration: a number, or a shortest sentence of keywords and signs.
    fn fillers(&self, symbol: Symbol, is_last: bool) -> Vec<Filler> {
        let grammar: &Grammar = self.language.grammar();
        let shortest: Vec<TokenId> = grammar.shortest_sentence(&[symbol]);
        let is_fixed = shortest.iter().all(|&token| grammar.tokens[token].spelling.is_some());
        let mut fillers: Vec<Filler> = Vec::new();
        if shortest.len() == 1 && !(is_fixed && symbol.token().is_some()) {
            fillers.extend(self.numbers[..1 + usize::from(is_last)].iter().flatten().cloned());
        }
        if !shortest.is_empty() && (is_fixed || (is_last && shortest.len() > 1)) {
            fillers.extend(self.spelled(&shortest));
        }
        fillers
    }

    fn spelled(&self, tokens: &[TokenId]) -> Option<Filler> {
        let with_text = |&id: &TokenId| {
            let token = self.language.grammar().tokens.get(id)?;
            Some((id, token.spelling.clone().or(token.example.clone())?))
        };
        tokens.iter().map(with_text).collect()
    }
}

/// The items of the list that a node is, each with its separator, and the nodes that make them up. For any
/// other node these are one item, and its children.
fn items(nodes: &IndexVec<NodeId, Node>, list: NodeId) -> (Vec<Range<usize>>, Vec<NodeId>) {
    let (mut items, mut parts): (Vec<Range<usize>>, Vec<NodeId>) = Default::default();
    let mut id: NodeId = list;
    while let Some(rest) = nodes[id].rest.filter(|_| nodes[id].inner == nodes[list].inner) {
        let (whole, inner) = (&nodes[id].range, &nodes[rest].range);
        items.push(if whole.start == inner.start { inner.end..whole.end } else { whole.start..inner.start });
        parts.extend(nodes[id].children.iter().filter(|&&child| child != rest));
        id = rest;
    }
    items.push(nodes[id].range.clone());
    parts.extend(if id == list { nodes[id].children.clone() } else { vec![id] });
    sort_by_key(&mut items, |item| item.start);
    (items, parts)
}

/// Adds the edits that drop all these items, each half of them, and so on. A half ends where the ids of the words
/// have their highest differing bit, and so stays the same half while other items go.
fn add_halves(edits: &mut Vec<Edit>, items: &[Range<usize>], words: &[Word]) {
    let (first, last) = (&items[0], &items[items.len() - 1]);
    edits.push(Edit::Drop(first.start..last.end));
    if items.len() > 1 {
        let bit: u32 = (words[first.start].id ^ words[last.start].id).max(1).ilog2();
        let is_low = |item: &Range<usize>| words[item.start].id >> bit & 1 == 0;
        let (low, high) = items.split_at(items.partition_point(is_low).clamp(1, items.len() - 1));
        add_halves(edits, low, words);
        add_halves(edits, high, words);
    }
}

/// A function and its calls must lose an argument together. They are known by one word before their `(`.
fn add_parameters(edits: &mut Vec<Edit>, words: &[Word]) {
    // Each list is the positions of its `(`, its commas and its `)`.
    let mut open: Vec<Vec<usize>> = Vec::new();
    let mut lists: FxHashMap<&[u8], Vec<Vec<usize>>> = FxHashMap::default();
    for (at, word) in words.iter().enumerate() {
        match (&word.text[..], open.last_mut()) {
            (b"(", _) => open.push(vec![at]),
            (b",", Some(list)) => list.push(at),
            (b")", Some(list)) => {
                let list: Vec<usize> = [&list[..], &[at]].concat();
                open.pop();
                let name: &[u8] = list[0].checked_sub(1).map_or(&[], |before| &words[before].text);
                if name.first().is_some_and(u8::is_ascii_alphabetic) && at > list[0] + 1 {
                    lists.entry(name).or_default().push(list);
                }
            }
            _ => {}
        }
    }
    for calls in lists
        .values()
        .filter(|calls| calls.len() > 1 && calls.iter().all(|call| call.len() == calls[0].len()))
    {
        for number in 0..calls[0].len() - 1 {
            // The first goes with the comma after it, and any other with the one before it.
            let argument = |call: &Vec<usize>| match number {
                0 => call[0] + 1..call[1] + usize::from(call.len() > 2),
                _ => call[number]..call[number + 1],
            };
            let mut ranges: Vec<Range<usize>> =
                calls.iter().map(argument).filter(|range| !range.is_empty()).collect();
            sort_by_key(&mut ranges, |range| range.start);
            // A call may be inside the argument of another.
            ranges.dedup_by(|inner, outer| inner.start < outer.end);
            edits.extend((!ranges.is_empty()).then_some(Edit::DropAll(ranges)));
        }
    }
}
