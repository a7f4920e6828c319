//! Places a graph in layers: Sugiyama, Tagawa and Toda, "Methods for Visual Understanding of
//! Hierarchical System Structures" (1981). Sizes and places are given along the flow of the
//! edges and across it.

use std::ops::Range;

/// Room between neighbours in a layer, and between layers.
const GAP_ACROSS: f64 = 14.0;
const GAP_ALONG: f64 = 22.0;
/// Edges that must move far across get more room along, so that they do not run together.
const SLANT: f64 = 0.3;
const MAX_GAP_ALONG: f64 = 260.0;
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
pub struct Spot {
    pub size: Extent,
    pub centre: Extent,
    layer: usize,
    /// Its neighbours in earlier layers, and in later ones.
    neighbours: [Vec<usize>; 2],
}

pub struct Layout {
    /// The nodes come first, in their order.
    pub spots: Vec<Spot>,
    /// For each edge, the waypoints from its source to its target. The first has its label.
    pub routes: Vec<Vec<usize>>,
}

/// An edge is a source, a different target, and the size of its label. `hubs` may be stretched.
pub fn lay_out(nodes: &[Extent], edges: &[(usize, usize, Extent)], hubs: &[bool]) -> Layout {
    let ranks = rank(nodes.len(), edges);
    // Nodes take the even layers, which leaves the odd ones for labels.
    let spots =
        nodes.iter().zip(&ranks).map(|(&size, rank)| Spot { size, layer: 2 * rank, ..Spot::default() });
    let mut layout = Layout { spots: spots.collect(), routes: Vec::new() };
    for &(from, to, label) in edges {
        layout.route(from, to, label);
    }
    let mut layers: Vec<Vec<usize>> = vec![Vec::new(); 2 * ranks.iter().max().unwrap_or(&0) + 1];
    for (number, spot) in layout.spots.iter().enumerate() {
        layers[spot.layer].push(number);
    }
    for sweep in 0..=2 * SWEEPS {
        let side = sweep % 2;
        let may_reorder = sweep <= SWEEPS;
        for step in 0..layers.len() {
            let layer = if side == 0 { step } else { layers.len() - 1 - step };
            layout.settle(&mut layers[layer], if may_reorder { side..side + 1 } else { 0..2 }, may_reorder);
        }
    }
    // Last, each label goes in line with the node after it, so that the eye can follow from one to the other.
    for layer in layers.iter_mut().skip(1).step_by(2) {
        layout.settle(layer, 1..2, false);
    }
    layout.stretch_hubs(&layers, hubs);
    layout.stack(&layers);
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

impl Layout {
    /// Stretches each hub across its edges, as far as there is room, so that each leaves it at its own place.
    fn stretch_hubs(&mut self, layers: &[Vec<usize>], hubs: &[bool]) {
        for layer in layers {
            for (at, &hub) in layer.iter().enumerate().filter(|&(_, &spot)| hubs.get(spot) == Some(&true)) {
                let end = |spot: usize, side: f64| {
                    self.spots[spot].centre.across + side * self.spots[spot].size.across / 2.0
                };
                let places =
                    || self.spots[hub].neighbours.iter().flatten().map(|&it| self.spots[it].centre.across);
                let floor = at.checked_sub(1).map_or(f64::MIN, |before| end(layer[before], 1.0) + GAP_ACROSS);
                let ceiling = layer.get(at + 1).map_or(f64::MAX, |&after| end(after, -1.0) - GAP_ACROSS);
                let low = (places().fold(f64::MAX, f64::min) - GAP_ACROSS).max(floor).min(end(hub, -1.0));
                let high = (places().fold(f64::MIN, f64::max) + GAP_ACROSS).min(ceiling).max(end(hub, 1.0));
                (self.spots[hub].centre.across, self.spots[hub].size.across) =
                    ((low + high) / 2.0, high - low);
            }
        }
    }

    /// How far the edges from a layer to the next must move across, at most.
    fn drift(&self, layer: &[usize]) -> f64 {
        let apart = |a: &Spot, b: &Spot| {
            (a.centre.across - b.centre.across).abs() - (a.size.across + b.size.across) / 2.0
        };
        let spots = layer.iter().map(|&spot| &self.spots[spot]);
        spots
            .flat_map(|from| from.neighbours[1].iter().map(move |&to| apart(from, &self.spots[to])))
            .fold(0.0, f64::max)
    }

    /// Puts the layers one after another, and moves everything up to the edge.
    fn stack(&mut self, layers: &[Vec<usize>]) {
        let least = self
            .spots
            .iter()
            .map(|spot| spot.centre.across - spot.size.across / 2.0)
            .fold(f64::MAX, f64::min);
        let mut along = 0.0;
        for layer in layers {
            let gap = (self.drift(layer) * SLANT).clamp(GAP_ALONG, MAX_GAP_ALONG);
            let depth = layer.iter().map(|&spot| self.spots[spot].size.along).fold(0.0, f64::max);
            for &number in layer {
                let spot = &mut self.spots[number];
                spot.centre = Extent { along: along + depth / 2.0, across: spot.centre.across - least };
                // A spot spans its layer, so that its edges pass the nodes beside it.
                spot.size.along = depth;
            }
            along += depth + gap;
        }
    }

    fn route(&mut self, from: usize, to: usize, label: Extent) {
        let (upper, lower) =
            if self.spots[from].layer < self.spots[to].layer { (from, to) } else { (to, from) };
        let between = self.spots[upper].layer + 1..self.spots[lower].layer;
        // The label goes next to the source.
        let labelled = if upper == from { between.start } else { between.end - 1 };
        let layers =
            if self.spots.len() + between.len() < MAX_WAYPOINTS { between } else { labelled..labelled + 1 };
        let mut waypoints: Vec<usize> = (self.spots.len()..self.spots.len() + layers.len()).collect();
        self.spots.extend(layers.map(|layer| Spot {
            size: if layer == labelled { label } else { Extent::default() },
            layer,
            ..Spot::default()
        }));
        for pair in [&[upper], &waypoints[..], &[lower]].concat().windows(2) {
            self.spots[pair[0]].neighbours[1].push(pair[1]);
            self.spots[pair[1]].neighbours[0].push(pair[0]);
        }
        if upper != from {
            waypoints.reverse();
        }
        self.routes.push(waypoints);
    }

    /// Moves each spot of a layer as near to the middle of its neighbours as the others allow.
    fn settle(&mut self, layer: &mut [usize], sides: std::ops::Range<usize>, may_reorder: bool) {
        let wish = |&number: &usize| -> (f64, usize) {
            let places = self.spots[number].neighbours[sides.clone()]
                .iter()
                .flatten()
                .map(|&other| self.spots[other].centre.across);
            let (sum, count) = places.fold((0.0, 0.0), |(sum, count), place| (sum + place, count + 1.0));
            (if count > 0.0 { sum / count } else { self.spots[number].centre.across }, number)
        };
        let mut wishes: Vec<(f64, usize)> = layer.iter().map(wish).collect();
        if may_reorder {
            wishes.sort_by(|a, b| a.0.total_cmp(&b.0));
        }
        // Spots that would overlap form a group, which moves by the mean of what its members want.
        let mut groups: Vec<(f64, usize)> = Vec::new();
        let mut packed = 0.0;
        for (slot, &(wish, number)) in layer.iter_mut().zip(&wishes) {
            let spot = &mut self.spots[number];
            *slot = number;
            spot.centre.across = packed + spot.size.across / 2.0;
            packed += spot.size.across + GAP_ACROSS;
            let mut group: (f64, usize) = (wish - spot.centre.across, 1);
            while let Some(before) =
                groups.pop_if(|before| before.0 / before.1 as f64 > group.0 / group.1 as f64)
            {
                group = (group.0 + before.0, group.1 + before.1);
            }
            groups.push(group);
        }
        let shifts = groups.iter().flat_map(|&(sum, count)| std::iter::repeat_n(sum / count as f64, count));
        for (&number, shift) in layer.iter().zip(shifts) {
            self.spots[number].centre.across += shift;
        }
    }
}
