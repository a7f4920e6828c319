//! Places a tree: Reingold and Tilford, "Tidier Drawings of Trees" (1981). Subtrees are pushed
//! together until their contours touch, and a parent is centred over its children. Unlike in the paper,
//! nodes have any width and any number of children, and a contour is an array in place of threads.

use super::Diagram;
use super::canvas::{Canvas, Point, size};

/// Room between neighbours.
const GAP: f64 = 10.0;

/// The left and right ends of each level of a forest, the deepest first.
#[derive(Default)]
struct Contour {
    levels: Vec<[f64; 2]>,
    /// Added to every end, so that moving a contour takes no time.
    shift: f64,
}

impl Contour {
    /// Puts `left` as near to the left of this as it can go, and returns how far it moved.
    /// This takes time only for the levels that both have, which keeps the whole layout linear.
    fn join(&mut self, mut left: Contour) -> f64 {
        let pairs = self.levels.iter().rev().zip(left.levels.iter().rev());
        let room = pairs.map(|(ours, theirs)| ours[0] + self.shift - theirs[1] - left.shift - GAP);
        let moved = room.reduce(f64::min).unwrap_or(0.0);
        left.shift += moved;
        // The deeper contour is kept, and takes the left (0) or right (1) ends of the other.
        let mut side = 0;
        if left.levels.len() > self.levels.len() {
            std::mem::swap(self, &mut left);
            side = 1;
        }
        for (kept, other) in self.levels.iter_mut().rev().zip(left.levels.iter().rev()) {
            kept[side] = other[side] + left.shift - self.shift;
        }
        moved
    }
}

/// The middle of each node, with the left edge of the tree at 0. Nodes are in preorder, and so are
/// the edges, each from a parent to a child.
pub fn centres(widths: &[f64], edges: &[(usize, usize)]) -> Vec<f64> {
    // The first loop finds each node's offset from its last sibling, and the second makes it absolute.
    // `firsts` has the offset of each node's first child.
    let mut places = vec![0.0; widths.len()];
    let mut firsts = vec![0.0; widths.len()];
    let mut below: Vec<Contour> = widths.iter().map(|_| Contour::default()).collect();
    for &(parent, child) in edges.iter().rev() {
        let mut contour = std::mem::take(&mut below[child]);
        contour.shift -= firsts[child] / 2.0;
        contour.levels.push([-0.5, 0.5].map(|side| side * widths[child] - contour.shift));
        places[child] = below[parent].join(contour);
        firsts[parent] = places[child];
    }
    for &(parent, child) in edges {
        places[child] += places[parent] - firsts[parent] / 2.0;
    }
    let left = places.iter().zip(widths).map(|(place, width)| place - width / 2.0).fold(0.0, f64::min);
    places.into_iter().map(|place| place - left).collect()
}

/// A tree whose nodes are in preorder.
pub fn tree_svg(tree: &Diagram) -> String {
    const LEVEL: f64 = 62.0;
    let widths: Vec<f64> = tree.nodes.iter().map(|node| size(node).0).collect();
    let edges: Vec<(usize, usize)> = tree.edges.iter().map(|edge| (edge.from, edge.to)).collect();
    // The nodes of a level have their tops in line, so that no edge passes through one.
    let mut tops: Vec<Point> = centres(&widths, &edges).into_iter().map(|x| (x, 0.0)).collect();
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_nodes_of_a_level_keep_their_order_and_never_touch() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut path = vec![0];
        let mut depths = vec![0];
        let mut edges = Vec::new();
        for node in 1..500 {
            path.truncate(path.len().saturating_sub(rng.usize(..3)).max(1));
            edges.push((path[path.len() - 1], node));
            depths.push(path.len());
            path.push(node);
        }
        let widths: Vec<f64> = depths.iter().map(|_| f64::from(rng.u8(20..120))).collect();
        let mut ends = vec![-GAP; depths.len()];
        for ((centre, width), depth) in centres(&widths, &edges).into_iter().zip(widths).zip(depths) {
            assert!(centre - width / 2.0 >= ends[depth] + GAP - 0.001);
            ends[depth] = centre + width / 2.0;
        }
    }
}
