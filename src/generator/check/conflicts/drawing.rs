//! Draws a derivation.

use super::derivation::Derivation;
use crate::generator::model::grammar::{ACCEPT_PRODUCTION, END, Grammar, ProductionId, Symbol};

impl Derivation {
    /// The leaves in a row, and under them a bracket for each rule:
    ///
    /// ```text
    /// e '+' e • '+' e
    /// └─ e ─┘
    /// └───── e ─────┘
    /// ```
    pub fn draw(&self, grammar: &Grammar) -> String {
        let mut drawing = Drawing { grammar, rows: vec![Vec::new()], has_dot: false };
        drawing.add(self);
        drawing.add_dot();
        let lines = drawing.rows.iter().map(|row| format!("  {}", row.iter().collect::<String>().trim_end()));
        lines.collect::<Vec<String>>().join("\n")
    }
}

struct Drawing<'a> {
    grammar: &'a Grammar,
    /// Row 0 holds the leaves, each followed by a space. The later rows hold the brackets.
    rows: Vec<Vec<char>>,
    has_dot: bool,
}

impl Drawing<'_> {
    /// Returns its first column and its row, as `add` does.
    fn add_leaf(&mut self, text: &str) -> (usize, usize) {
        let start = self.rows[0].len();
        self.rows[0].extend(text.chars().chain([' ']));
        (start, 0)
    }

    fn add_dot(&mut self) {
        if !self.has_dot {
            self.has_dot = true;
            self.add_leaf("•");
        }
    }

    /// Draws a subtree at the right edge, and returns its first column and its lowest row.
    fn add(&mut self, derivation: &Derivation) -> (usize, usize) {
        let (production, mut children): (ProductionId, &[Derivation]) = match derivation {
            Derivation::BeforeDot(symbol) => return self.add_leaf(self.grammar.name(*symbol)),
            Derivation::AfterDot(Symbol::Token(END)) => return (self.rows[0].len(), 0),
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
        let drawn: Vec<(usize, usize)> = children.iter().map(|child| self.add(child)).collect();
        let start = drawn.first().map_or_else(|| self.add_leaf("ε").0, |&(start, _)| start);
        let lowest = drawn.iter().map(|&(_, row)| row).max().unwrap_or(0);
        if production == ACCEPT_PRODUCTION {
            return (start, lowest);
        }
        let name = format!(" {} ", self.grammar.rules[self.grammar.productions[production].rule].name);
        let width = self.rows[0].len().saturating_sub(start + 1).max(name.chars().count() + 2);
        self.rows[0].resize(start + width + 1, ' ');
        self.rows.resize(self.rows.len().max(lowest + 2), Vec::new());
        self.rows[lowest + 1].resize(start, ' ');
        self.rows[lowest + 1].extend(format!("└{name:─^inner$}┘", inner = width - 2).chars());
        (start, lowest + 1)
    }
}
