//! Trees and graphs as DOT, and as SVG with no Graphviz.

mod canvas;
mod graph;
mod layers;
pub mod ring;
mod tidy;

use std::io::{self, Write};

pub use self::canvas::escape;
pub use self::graph::graph_svg;
pub use self::tidy::tree_svg;
use crate::source::characters::printable;

/// A line of a label is cut to this many characters.
pub const MAX_LINE: usize = 90;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Down,
    Right,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    /// Centred text.
    Round,
    /// A token, or a state that accepts.
    Leaf,
    /// A title, and lines that are aligned on the left.
    Listing,
    /// A listing that needs attention.
    Alert,
    /// A state as a textbook draws it, and one that accepts.
    Circle,
    DoubleCircle,
    /// Text with no outline.
    Caption,
}

impl Shape {
    fn is_circle(self) -> bool {
        matches!(self, Shape::Circle | Shape::DoubleCircle)
    }
}

pub struct Node {
    lines: Vec<String>,
    shape: Shape,
}

pub struct Edge {
    from: usize,
    to: usize,
    label: String,
}

pub struct Diagram {
    direction: Direction,
    nodes: Vec<Node>,
    edges: Vec<Edge>,
}

/// A line of a label, cut to length and with its control characters made visible.
fn label_line(text: &str) -> String {
    let is_cut = text.chars().nth(MAX_LINE).is_some();
    text.chars().take(MAX_LINE).map(printable).chain(is_cut.then_some('…')).collect()
}

impl Diagram {
    pub fn new(direction: Direction) -> Diagram {
        Diagram { direction, nodes: Vec::new(), edges: Vec::new() }
    }

    /// Nodes are numbered from 0 as they are added.
    pub fn add_node(&mut self, mut lines: Vec<String>, shape: Shape) -> usize {
        // The token `'+'` need not say that its text is `+`.
        lines.dedup_by(|text, name| shape == Shape::Leaf && *name == format!("'{text}'"));
        self.nodes.push(Node { lines: lines.iter().map(|line| label_line(line)).collect(), shape });
        self.nodes.len() - 1
    }

    pub fn add_edge(&mut self, from: usize, to: usize, label: &str) {
        self.edges.push(Edge { from, to, label: label_line(label) });
    }

    pub fn write_dot(&self, out: &mut dyn Write) -> io::Result<()> {
        // Graphviz reads HTML's entities in plain labels too.
        let escaped = |text: &String| text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
        writeln!(
            out,
            "digraph {{\n  {};",
            if self.direction == Direction::Down { "ordering=out" } else { "rankdir=LR" }
        )?;
        writeln!(out, "  node [shape=box, fontname=monospace];\n  edge [fontname=monospace];")?;
        for (number, Node { lines, shape }) in self.nodes.iter().enumerate() {
            let lines: Vec<String> = lines.iter().map(escaped).collect();
            let (label, style) = match shape {
                Shape::Round => (lines.join("\\n"), ", style=rounded"),
                Shape::Leaf => (lines.join("\\n"), ", style=rounded, peripheries=2"),
                Shape::Listing => (lines.join("\\l") + "\\l", ""),
                Shape::Alert => (lines.join("\\l") + "\\l", ", color=red"),
                Shape::Circle => (lines.join("\\n"), ", shape=circle"),
                Shape::DoubleCircle => (lines.join("\\n"), ", shape=doublecircle"),
                Shape::Caption => (lines.join("\\n"), ", shape=plaintext"),
            };
            writeln!(out, "  n{number} [label=\"{label}\"{style}];")?;
        }
        for Edge { from, to, label } in &self.edges {
            let label =
                if label.is_empty() { String::new() } else { format!(" [label=\"{}\"]", escaped(label)) };
            writeln!(out, "  n{from} -> n{to}{label};")?;
        }
        writeln!(out, "}}")
    }
}
