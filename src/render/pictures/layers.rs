//! Places a graph in layers: Sugiyama, Tagawa and Toda, "Methods for Visual Understanding of
//! Hierarchical System Structures" (1981). Nodes are ranked by the longest path, a long edge gets a
//! waypoint (a dummy vertex) in each layer that it crosses, and barycentre sweeps order the layers. The
//! same sweeps also place the vertices, where the paper has a separate step.
//!
//! Sizes and places are given along the flow of the edges and across it.

use std::ops::Range;

use crate::source::sorting::sort_by;

/// Room between neighbours in a layer, and between layers.
const GAP_ACROSS: f64 = 14.0;
const GAP_ALONG: f64 = 22.0;
/// Edges that must move far across get more room along, so that they do not run together.
const SLANT: f64 = 0.3;
const MAX_GAP_ALONG: f64 = 260.0;
/// About this many sweeps may reorder the layers, and as many again only move vertices.
const SWEEPS: usize = 8;
/// Once this many waypoints are placed, a long edge runs straight, whatever is in its way.
const MAX_WAYPOINTS: usize = 60_000;

#[derive(Clone, Copy, Debug, Default)]
pub struct Extent {
    pub along: f64,
    pub across: f64,
}

/// A node, or a waypoint of an edge.
#[derive(Clone, Default)]
pub struct Vertex {
    pub size: Extent,
    pub centre: Extent,
    layer: usize,
    /// Its neighbours in earlier layers, and in later ones.
    neighbours: [Vec<usize>; 2],
}

pub struct LayeredGraph {
    /// The nodes come first, in their order.
    pub vertices: Vec<Vertex>,
    /// For each edge, the waypoints from its source to its target. The first has its label.
    pub routes: Vec<Vec<usize>>,
}

/// An edge is a source, a different target, and the size of its label. `hubs` says which nodes may be stretched.
pub fn lay_out(nodes: &[Extent], edges: &[(usize, usize, Extent)], hubs: &[bool]) -> LayeredGraph {
    let ranks = rank(nodes.len(), edges);
    // Nodes take the even layers, which leaves the odd ones for labels.
    let vertices =
        nodes.iter().zip(&ranks).map(|(&size, rank)| Vertex { size, layer: 2 * rank, ..Vertex::default() });
    let mut layout = LayeredGraph { vertices: vertices.collect(), routes: Vec::new() };
    for &(from, to, label) in edges {
        layout.route(from, to, label);
    }
    let mut layers: Vec<Vec<usize>> = vec![Vec::new(); 2 * ranks.iter().max().unwrap_or(&0) + 1];
    for (number, vertex) in layout.vertices.iter().enumerate() {
        layers[vertex.layer].push(number);
    }
    for sweep in 0..=2 * SWEEPS {
        let side = sweep % 2;
        let may_reorder = sweep <= SWEEPS;
        for step in 0..layers.len() {
            let layer = if side == 0 { step } else { layers.len() - 1 - step };
            layout.place_layer(
                &mut layers[layer],
                if may_reorder { side..side + 1 } else { 0..2 },
                may_reorder,
            );
        }
    }
    // Last, each label goes in line with the node after it, so that the eye can follow from one to the other.
    for layer in layers.iter_mut().skip(1).step_by(2) {
        layout.place_layer(layer, 1..2, false);
    }
    layout.stretch_hubs(&layers, hubs);
    layout.stack_layers(&layers);
    layout
}

/// Each node's distance from a source by the longest path, leaving out edges that close a cycle.
fn rank(count: usize, edges: &[(usize, usize, Extent)]) -> Vec<usize> {
    let mut targets: Vec<Vec<usize>> = vec![Vec::new(); count];
    for &(from, to, _) in edges {
        targets[from].push(to);
    }
    let mut is_seen = vec![false; count];
    let mut postorder: Vec<usize> = Vec::new();
    let mut path: Vec<(usize, usize)> = Vec::new();
    for root in 0..count {
        if !is_seen[root] {
            is_seen[root] = true;
            path.push((root, 0));
        }
        while let Some((node, next)) = path.pop() {
            let Some(&target) = targets[node].get(next) else {
                postorder.push(node);
                continue;
            };
            path.push((node, next + 1));
            if !is_seen[target] {
                is_seen[target] = true;
                path.push((target, 0));
            }
        }
    }
    let mut ranks: Vec<usize> = vec![0; count];
    let mut is_ranked = vec![false; count];
    for &node in postorder.iter().rev() {
        is_ranked[node] = true;
        for &target in targets[node].iter().filter(|&&target| !is_ranked[target]) {
            ranks[target] = ranks[target].max(ranks[node] + 1);
        }
    }
    ranks
}

impl LayeredGraph {
    /// Stretches each hub across its edges, as far as there is room, so that each leaves it at its own place.
    fn stretch_hubs(&mut self, layers: &[Vec<usize>], hubs: &[bool]) {
        for layer in layers {
            for (at, &hub) in layer.iter().enumerate().filter(|&(_, &vertex)| hubs.get(vertex) == Some(&true))
            {
                let end = |vertex: usize, side: f64| {
                    self.vertices[vertex].centre.across + side * self.vertices[vertex].size.across / 2.0
                };
                let places = || {
                    self.vertices[hub]
                        .neighbours
                        .iter()
                        .flatten()
                        .map(|&neighbour| self.vertices[neighbour].centre.across)
                };
                let floor = at.checked_sub(1).map_or(f64::MIN, |before| end(layer[before], 1.0) + GAP_ACROSS);
                let ceiling = layer.get(at + 1).map_or(f64::MAX, |&after| end(after, -1.0) - GAP_ACROSS);
                let low = (places().fold(f64::MAX, f64::min) - GAP_ACROSS).max(floor).min(end(hub, -1.0));
                let high = (places().fold(f64::MIN, f64::max) + GAP_ACROSS).min(ceiling).max(end(hub, 1.0));
                (self.vertices[hub].centre.across, self.vertices[hub].size.across) =
                    ((low + high) / 2.0, high - low);
            }
        }
    }

    /// How far the edges from a layer to the next must move across, at most.
    fn drift(&self, layer: &[usize]) -> f64 {
        let apart = |a: &Vertex, b: &Vertex| {
            (a.centre.across - b.centre.across).abs() - (a.size.across + b.size.across) / 2.0
        };
        let vertices = layer.iter().map(|&vertex| &self.vertices[vertex]);
        vertices
            .flat_map(|from| from.neighbours[1].iter().map(move |&to| apart(from, &self.vertices[to])))
            .fold(0.0, f64::max)
    }

    /// Puts the layers one after another, and shifts the whole graph so that it begins at 0.
    fn stack_layers(&mut self, layers: &[Vec<usize>]) {
        let least = self
            .vertices
            .iter()
            .map(|vertex| vertex.centre.across - vertex.size.across / 2.0)
            .fold(f64::MAX, f64::min);
        let mut along = 0.0;
        for layer in layers {
            let gap = (self.drift(layer) * SLANT).clamp(GAP_ALONG, MAX_GAP_ALONG);
            let depth = layer.iter().map(|&vertex| self.vertices[vertex].size.along).fold(0.0, f64::max);
            for &number in layer {
                let vertex = &mut self.vertices[number];
                vertex.centre = Extent { along: along + depth / 2.0, across: vertex.centre.across - least };
                // A vertex spans its layer, so that its edges pass the nodes beside it.
                vertex.size.along = depth;
            }
            along += depth + gap;
        }
    }

    /// Adds the waypoints of an edge.
    fn route(&mut self, from: usize, to: usize, label: Extent) {
        let (upper, lower) =
            if self.vertices[from].layer < self.vertices[to].layer { (from, to) } else { (to, from) };
        let between = self.vertices[upper].layer + 1..self.vertices[lower].layer;
        // The label goes next to the source.
        let labelled = if upper == from { between.start } else { between.end - 1 };
        let layers = if self.vertices.len() + between.len() < MAX_WAYPOINTS {
            between
        } else {
            labelled..labelled + 1
        };
        let mut waypoints: Vec<usize> = (self.vertices.len()..self.vertices.len() + layers.len()).collect();
        self.vertices.extend(layers.map(|layer| Vertex {
            size: if layer == labelled { label } else { Extent::default() },
            layer,
            ..Vertex::default()
        }));
        for pair in [&[upper], &waypoints[..], &[lower]].concat().windows(2) {
            self.vertices[pair[0]].neighbours[1].push(pair[1]);
            self.vertices[pair[1]].neighbours[0].push(pair[0]);
        }
        if upper != from {
            waypoints.reverse();
        }
        self.routes.push(waypoints);
    }

    /// Moves each vertex of a layer as near to the barycentre of its neighbours as the others allow. `sides`
    /// chooses the earlier neighbours (0), the later ones (1) or both.
    fn place_layer(&mut self, layer: &mut [usize], sides: Range<usize>, may_reorder: bool) {
        let barycentre = |&number: &usize| -> (f64, usize) {
            let places = self.vertices[number].neighbours[sides.clone()]
                .iter()
                .flatten()
                .map(|&other| self.vertices[other].centre.across);
            let (sum, count) = places.fold((0.0, 0.0), |(sum, count), place| (sum + place, count + 1.0));
            (if count > 0.0 { sum / count } else { self.vertices[number].centre.across }, number)
        };
        let mut barycentres: Vec<(f64, usize)> = layer.iter().map(barycentre).collect();
        if may_reorder {
            sort_by(&mut barycentres, |a, b| a.0.total_cmp(&b.0));
        }
        // Vertices that would overlap form a group, which moves by the mean of its members' shifts.
        // Each group is the sum of those shifts, and their number.
        let mut groups: Vec<(f64, usize)> = Vec::new();
        let mut packed = 0.0;
        for (slot, &(barycentre, number)) in layer.iter_mut().zip(&barycentres) {
            let vertex = &mut self.vertices[number];
            *slot = number;
            vertex.centre.across = packed + vertex.size.across / 2.0;
            packed += vertex.size.across + GAP_ACROSS;
            let mut group: (f64, usize) = (barycentre - vertex.centre.across, 1);
            while let Some(before) =
                groups.pop_if(|before| before.0 / before.1 as f64 > group.0 / group.1 as f64)
            {
                group = (group.0 + before.0, group.1 + before.1);
            }
            groups.push(group);
        }
        let shifts = groups.iter().flat_map(|&(sum, count)| std::iter::repeat_n(sum / count as f64, count));
        for (&number, shift) in layer.iter().zip(shifts) {
            self.vertices[number].centre.across += shift;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn unlabelled(edges: &[(usize, usize)]) -> Vec<(usize, usize, Extent)> {
        edges.iter().map(|&(from, to)| (from, to, Extent::default())).collect()
    }

    #[test]
    fn a_rank_is_the_longest_path_without_back_edges() {
        assert_eq!(rank(4, &unlabelled(&[(0, 3), (0, 1), (1, 2), (2, 3), (3, 0)])), [0, 1, 2, 3]);
    }

    #[test]
    fn a_crossing_is_removed() {
        let nodes = [Extent { along: 10.0, across: 10.0 }; 4];
        let graph = lay_out(&nodes, &unlabelled(&[(0, 3), (1, 2)]), &[false; 4]);
        let across = |node: usize| graph.vertices[node].centre.across;
        assert_eq!(across(0) < across(1), across(3) < across(2));
    }
}
