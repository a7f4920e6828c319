//! Draws a tree.

use super::canvas::{Canvas, Point, size};
use super::{Diagram, tidy};

/// A tree whose nodes are in preorder.
pub fn tree_svg(tree: &Diagram) -> String {
    const LEVEL: f64 = 62.0;
    let widths: Vec<f64> = tree.nodes.iter().map(|node| size(node).0).collect();
    let edges: Vec<(usize, usize)> = tree.edges.iter().map(|edge| (edge.from, edge.to)).collect();
    // The nodes of a level have their tops in line, so that no edge passes through one.
    let mut tops: Vec<Point> = tidy::centres(&widths, &edges).into_iter().map(|x| (x, 0.0)).collect();
    let mut canvas = Canvas::default();
    for (parent, child) in edges {
        tops[child].1 = tops[parent].1 + LEVEL;
        let from = tops[parent].0;
        let top = tops[parent].1 + size(&tree.nodes[parent]).1;
        let (to, bottom) = tops[child];
        let middle = bottom - 11.0;
        canvas.path(
            &format!("M{from:.0} {top:.0}C{from:.0} {middle:.0} {to:.0} {middle:.0} {to:.0} {bottom:.0}"),
            false,
        );
    }
    for (node, (x, y)) in tree.nodes.iter().zip(tops) {
        canvas.node(node, (x, y + size(node).1 / 2.0), size(node));
    }
    canvas.finish()
}
