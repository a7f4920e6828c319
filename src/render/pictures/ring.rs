//! Undirected graphs, with their nodes on a circle. No straight edge between two points of a circle meets a third.

use std::f64::consts::TAU;
use std::io::{self, Write};

use super::canvas::{Canvas, Point, size};
use super::{Node, Shape, label_line};
use crate::render::json::quote;

/// The space between two neighbours on the circle, and between two graphs.
const GAP: f64 = 36.0;

pub struct Ring {
    pub title: String,
    pub nodes: Vec<String>,
    pub edges: Vec<(usize, usize)>,
}

fn node(text: &str, shape: Shape) -> Node {
    Node { lines: vec![label_line(text)], shape }
}

/// The graphs, one below the other.
pub fn svg(rings: &[Ring]) -> String {
    let mut canvas = Canvas::default();
    let mut top: f64 = 0.0;
    for ring in rings {
        let title: Node = node(&ring.title, Shape::Leaf);
        let (title_width, height) = size(&title);
        canvas.node(&title, (title_width / 2.0, top + height / 2.0), (title_width, height));
        let nodes: Vec<Node> = ring.nodes.iter().map(|text| node(text, Shape::Round)).collect();
        let widest: f64 = nodes.iter().map(|node| size(node).0).fold(0.0, f64::max);
        let angle: f64 = TAU / nodes.len().max(2) as f64;
        let radius: f64 = if nodes.len() > 1 { (widest + GAP) / 2.0 / (angle / 2.0).sin() } else { 0.0 };
        let middle: f64 = top + height + GAP + radius;
        let centre = |at: usize| -> Point {
            let (sine, cosine) = (angle * at as f64).sin_cos();
            (widest / 2.0 + radius * (1.0 + sine), middle - radius * cosine)
        };
        for &(one, other) in &ring.edges {
            let ((x1, y1), (x2, y2)) = (centre(one), centre(other));
            canvas.path(&format!("M{x1:.0} {y1:.0}L{x2:.0} {y2:.0}"), false);
        }
        for (at, node) in nodes.iter().enumerate() {
            canvas.node(node, centre(at), size(node));
        }
        top = middle + radius + GAP;
    }
    canvas.finish()
}

pub fn write_dot(out: &mut dyn Write, rings: &[Ring]) -> io::Result<()> {
    writeln!(out, "graph {{\n  fontname=monospace;\n  node [shape=box, style=rounded, fontname=monospace];")?;
    for (number, ring) in rings.iter().enumerate() {
        writeln!(out, "  subgraph cluster{number} {{\n    label={};", quote(&ring.title))?;
        for (at, text) in ring.nodes.iter().enumerate() {
            writeln!(out, "    n{number}_{at} [label={}];", quote(text))?;
        }
        for (one, other) in &ring.edges {
            writeln!(out, "    n{number}_{one} -- n{number}_{other};")?;
        }
        writeln!(out, "  }}")?;
    }
    writeln!(out, "}}")
}
