//! Derivations that pass through a conflict, and how they are shown: as an input, and as a drawing.

use crate::generator::model::grammar::{ACCEPT_PRODUCTION, END, Grammar, ProductionId, Symbol, TokenId};
use crate::source::wrapped;

/// A drawing has at most this many columns, so that it fits 100 behind the margin of a note.
const WIDTH: usize = 85;

/// A parse tree whose leaves may be rules. The dot is the place of the conflict.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Derivation {
    BeforeDot(Symbol),
    AfterDot(Symbol),
    Node(ProductionId, Vec<Derivation>),
}

impl Derivation {
    fn children(&self) -> &[Derivation] {
        if let Derivation::Node(_, children) = self { children } else { &[] }
    }

    /// The leaves before the dot and those after it.
    pub(super) fn leaves(&self) -> [Vec<Symbol>; 2] {
        let (mut before, mut after) = (Vec::new(), Vec::new());
        let mut pending: Vec<&Derivation> = vec![self];
        while let Some(derivation) = pending.pop() {
            match derivation {
                Derivation::BeforeDot(symbol) => before.push(*symbol),
                Derivation::AfterDot(symbol) => after.push(*symbol),
                Derivation::Node(_, children) => pending.extend(children.iter().rev()),
            }
        }
        [before, after]
    }

    /// A shortest input with this derivation: the tokens before the dot and those after it.
    pub fn sentence(&self, grammar: &Grammar) -> [Vec<TokenId>; 2] {
        self.leaves().map(|side| grammar.shortest_sentence(&side))
    }

    /// That input as text, with the dot. Each side is cut to the tokens nearest the dot.
    pub fn example(&self, grammar: &Grammar) -> String {
        const MAX_TOKENS: usize = 40;
        let [mut before, mut after] = self.sentence(grammar).map(|side| spell(grammar, &side));
        if before.is_empty() && after.is_empty() {
            return "• (the empty input)".to_owned();
        }
        if before.len() > MAX_TOKENS {
            before.splice(..before.len() - MAX_TOKENS, ["…".to_owned()]);
        }
        if after.len() > MAX_TOKENS {
            after.splice(MAX_TOKENS.., ["…".to_owned()]);
        }
        [before, vec!["•".to_owned()], after].concat().join(" ")
    }

    /// The smallest subtrees outside of which two derivations of one input agree. `None` if they are equal.
    pub fn smallest_difference<'a>(
        one: &'a Derivation,
        other: &'a Derivation,
    ) -> Option<[&'a Derivation; 2]> {
        let (ours, theirs) = match (one, other) {
            (Derivation::Node(a, ours), Derivation::Node(b, theirs)) if a == b => (ours, theirs),
            _ if one == other => return None,
            _ => return Some([one, other]),
        };
        let mut differences =
            ours.iter().zip(theirs).filter_map(|(x, y)| Derivation::smallest_difference(x, y));
        let first = differences.next()?;
        Some(if differences.next().is_none() { first } else { [one, other] })
    }

    /// The smallest subtree with a leaf on each side of the dot, or else the whole.
    pub fn around_dot(&self) -> &Derivation {
        let mut smallest: Option<&Derivation> = None;
        self.sides(&mut smallest);
        smallest.unwrap_or(self)
    }

    /// Whether it has a leaf before the dot, and one after it. `smallest` gets the first subtree with both.
    fn sides<'a>(&'a self, smallest: &mut Option<&'a Derivation>) -> (bool, bool) {
        let mut has_before = matches!(self, Derivation::BeforeDot(_));
        let mut has_after = matches!(self, Derivation::AfterDot(_));
        for child in self.children() {
            let (before, after) = child.sides(smallest);
            has_before |= before;
            has_after |= after;
        }
        if has_before && has_after {
            smallest.get_or_insert(self);
        }
        (has_before, has_after)
    }

    /// Two trees in the same style, the fullest in which both fit.
    pub fn draw_both(both: [&Derivation; 2], grammar: &Grammar) -> [String; 2] {
        for is_cut in [false, true] {
            let drawings: [String; 2] = both.map(|tree| tree.draw(grammar, is_cut));
            if drawings.iter().flat_map(|drawing| drawing.lines()).all(|line| line.chars().count() <= WIDTH) {
                return drawings;
            }
        }
        both.map(|tree| {
            let mut lines: Vec<String> = Vec::new();
            tree.outline(grammar, 1, true, &mut lines);
            wrapped(&lines.join("\n"))
        })
    }

    /// A line for each production, indented under the one that uses it. That of the dot shows it.
    fn outline(&self, grammar: &Grammar, depth: usize, has_dot: bool, lines: &mut Vec<String>) {
        const MAX_DEPTH: usize = 10;
        let Derivation::Node(id, children) = self else { return };
        let production = &grammar.productions[*id];
        let sides: Vec<(bool, bool)> = children.iter().map(|child| child.sides(&mut None)).collect();
        let first_after: usize = sides.iter().position(|&(_, after)| after).unwrap_or(sides.len());
        let is_dot_deeper = sides.get(first_after).is_some_and(|&(before, _)| before);
        let mut names: Vec<&str> = production.symbols.iter().map(|&symbol| grammar.name(symbol)).collect();
        if has_dot && !is_dot_deeper {
            names.insert(first_after, "•");
        }
        let body: String = if names.is_empty() { "ε".to_owned() } else { names.join(" ") };
        lines.push(format!(
            "{}{} → {body}",
            "  ".repeat(depth.min(MAX_DEPTH)),
            grammar.rules[production.rule].name
        ));
        for (at, child) in children.iter().enumerate() {
            child.outline(grammar, depth + 1, has_dot && is_dot_deeper && at == first_after, lines);
        }
    }

    /// The leaves in a row, and under them a bracket for each rule:
    ///
    /// ```text
    /// e '+' e • '+' e
    /// └─ e ─┘
    /// └───── e ─────┘
    /// ```
    fn draw(&self, grammar: &Grammar, is_cut: bool) -> String {
        let mut drawing = Drawing { grammar, rows: vec![Vec::new()], has_dot: false, is_cut };
        drawing.add(self);
        drawing.add_dot();
        let lines = drawing.rows.iter().map(|row| format!("  {}", row.iter().collect::<String>().trim_end()));
        lines.collect::<Vec<String>>().join("\n")
    }
}

/// Where a subtree has been drawn.
struct Extent {
    first_column: usize,
    lowest_row: usize,
}

struct Drawing<'a> {
    grammar: &'a Grammar,
    /// Row 0 holds the leaves, each followed by a space. The later rows hold the brackets.
    rows: Vec<Vec<char>>,
    has_dot: bool,
    /// Whether only the first and the last are drawn of many leaves in a row before the dot.
    is_cut: bool,
}

impl Drawing<'_> {
    fn add_leaf(&mut self, text: &str) -> Extent {
        let first_column = self.rows[0].len();
        self.rows[0].extend(text.chars().chain([' ']));
        Extent { first_column, lowest_row: 0 }
    }

    fn add_dot(&mut self) {
        if !self.has_dot {
            self.has_dot = true;
            self.add_leaf("•");
        }
    }

    /// Draws a subtree at the right edge.
    fn add(&mut self, derivation: &Derivation) -> Extent {
        let (production, mut children): (ProductionId, &[Derivation]) = match derivation {
            Derivation::BeforeDot(symbol) => return self.add_leaf(self.grammar.name(*symbol)),
            Derivation::AfterDot(Symbol::Token(END)) => {
                return Extent { first_column: self.rows[0].len(), lowest_row: 0 };
            }
            Derivation::AfterDot(symbol) => {
                self.add_dot();
                return self.add_leaf(self.grammar.name(*symbol));
            }
            Derivation::Node(production, children) => (*production, children),
        };
        // Of a long chain of rules with one child each, only the first and the last are drawn.
        while let [only] = children
            && let [Derivation::Node(..)] = only.children()
            && production != ACCEPT_PRODUCTION
        {
            children = only.children();
        }
        let mut drawn: Vec<Extent> = Vec::new();
        for run in
            children.chunk_by(|a, b| matches!([a, b], [Derivation::BeforeDot(_), Derivation::BeforeDot(_)]))
        {
            match run {
                [first, _, _, .., last] if self.is_cut => {
                    drawn.extend([self.add(first), self.add_leaf("…"), self.add(last)]);
                }
                _ => drawn.extend(run.iter().map(|child| self.add(child))),
            }
        }
        let start = if drawn.is_empty() { self.add_leaf("ε").first_column } else { drawn[0].first_column };
        let lowest = drawn.iter().map(|child| child.lowest_row).max().unwrap_or(0);
        if production == ACCEPT_PRODUCTION {
            return Extent { first_column: start, lowest_row: lowest };
        }
        // The bracket spans the children, and the row of leaves is padded if the name needs more room.
        let name = format!(" {} ", self.grammar.rules[self.grammar.productions[production].rule].name);
        let width = self.rows[0].len().saturating_sub(start + 1).max(name.chars().count() + 2);
        self.rows[0].resize(start + width + 1, ' ');
        self.rows.resize(self.rows.len().max(lowest + 2), Vec::new());
        self.rows[lowest + 1].resize(start, ' ');
        self.rows[lowest + 1].extend(format!("└{name:─^inner$}┘", inner = width - 2).chars());
        Extent { first_column: start, lowest_row: lowest + 1 }
    }
}

/// Each token as a user would type it, or its name if no such text is known. `$end` is left out.
pub fn spell(grammar: &Grammar, tokens: &[TokenId]) -> Vec<String> {
    let text = |&token: &TokenId| match &grammar.tokens[token].example {
        Some(text) if !text.trim().is_empty() && !text.contains('\n') => text.clone(),
        _ => grammar.tokens[token].name.clone(),
    };
    tokens.iter().filter(|&&token| token != END).map(text).collect()
}
