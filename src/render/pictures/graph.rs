//! Draws a graph, once `layers` has placed it.

use super::canvas::{Canvas, Point, label_size, size};
use super::layers::{Extent, LayeredGraph, Vertex, lay_out};
use super::{Diagram, Direction, Edge, Node};

/// How far a loop from a node to itself stands out.
const LOOP: f64 = 26.0;
/// A state with more edges than this is a hub.
const MAX_PLAIN_DEGREE: usize = 5;

/// Any directed graph as SVG.
pub fn graph_svg(graph: &Diagram) -> String {
    let direction = graph.direction;
    let (loops, edges): (Vec<&Edge>, Vec<&Edge>) = graph.edges.iter().partition(|edge| edge.from == edge.to);
    let mut sizes: Vec<Extent> = graph.nodes.iter().map(|node| direction.extent(size(node))).collect();
    let mut with_loops = sizes.clone();
    for edge in &loops {
        let label = direction.extent(label_size(&edge.label));
        let node: Extent = sizes[edge.from];
        with_loops[edge.from] =
            Extent { along: node.along.max(label.along), across: node.across + 2.0 * (LOOP + label.across) };
    }
    let links: Vec<(usize, usize, Extent)> =
        edges.iter().map(|edge| (edge.from, edge.to, direction.extent(label_size(&edge.label)))).collect();
    let hubs = hubs(graph);
    let LayeredGraph { vertices, routes } = lay_out(&with_loops, &links, &hubs);
    for node in (0..sizes.len()).filter(|&node| hubs[node]) {
        sizes[node].across += vertices[node].size.across - with_loops[node].across;
    }

    let mut painter = Painter {
        canvas: Canvas::default(),
        direction,
        nodes: &graph.nodes,
        vertices: &vertices,
        sizes,
        hubs,
    };
    for (edge, waypoints) in edges.iter().zip(routes) {
        painter.edge(edge, &waypoints);
    }
    for edge in loops {
        painter.self_loop(edge);
    }
    for ((node, vertex), &size) in graph.nodes.iter().zip(&vertices).zip(&painter.sizes) {
        painter.canvas.node(node, direction.point(vertex.centre), direction.point(size));
    }
    painter.canvas.finish()
}

/// For each node, whether it is a hub: a state of an automaton with so many edges that they would merge at
/// a node of the usual size.
fn hubs(graph: &Diagram) -> Vec<bool> {
    let mut degrees: Vec<usize> = vec![0; graph.nodes.len()];
    for edge in graph.edges.iter().filter(|edge| edge.from != edge.to) {
        degrees[edge.from] += 1;
        degrees[edge.to] += 1;
    }
    let can_stretch = |node: &Node| graph.direction == Direction::Right && !node.shape.is_circle();
    graph
        .nodes
        .iter()
        .zip(degrees)
        .map(|(node, degree)| can_stretch(node) && degree > MAX_PLAIN_DEGREE)
        .collect()
}

impl Direction {
    fn extent(self, (x, y): Point) -> Extent {
        match self {
            Direction::Down => Extent { along: y, across: x },
            Direction::Right => Extent { along: x, across: y },
        }
    }

    fn point(self, Extent { along, across }: Extent) -> Point {
        match self {
            Direction::Down => (across, along),
            Direction::Right => (along, across),
        }
    }
}

struct Painter<'a> {
    canvas: Canvas,
    direction: Direction,
    nodes: &'a [Node],
    vertices: &'a [Vertex],
    /// The sizes of the nodes as they are drawn. Their vertices also have room for loops.
    sizes: Vec<Extent>,
    hubs: Vec<bool>,
}

impl Painter<'_> {
    /// A point in the syntax of an SVG path.
    fn at(&self, along: f64, across: f64) -> String {
        let (x, y) = self.direction.point(Extent { along, across });
        format!("{x:.0} {y:.0}")
    }

    /// Where an edge meets the front (`side` 1) or the back (-1) of a node: a little towards the waypoint next
    /// to it, or at a hub in line with it.
    fn port(&self, node: usize, waypoint: usize, side: f64) -> Extent {
        let centre: Extent = self.vertices[node].centre;
        let offset = self.vertices[waypoint].centre.across - centre.across;
        let across = self.sizes[node].across;
        let (lean, reach) =
            if self.hubs[node] { (offset, across / 2.0 - 8.0) } else { (offset / 4.0, across * 0.35) };
        let lean = lean.clamp(-reach, reach);
        let half: f64 = self.sizes[node].along / 2.0;
        let depth: f64 =
            if self.nodes[node].shape.is_circle() { (half * half - lean * lean).sqrt() } else { half };
        Extent { along: centre.along + side * depth, across: centre.across + lean }
    }

    /// Where the layer of a vertex ends on that side.
    fn border(&self, vertex: usize, side: f64) -> f64 {
        self.vertices[vertex].centre.along + side * self.vertices[vertex].size.along / 2.0
    }

    /// Inside a layer an edge runs straight. It bends only between layers.
    fn edge(&mut self, edge: &Edge, waypoints: &[usize]) {
        let flow = (self.vertices[edge.to].centre.along - self.vertices[edge.from].centre.along).signum();
        let start: Extent = self.port(edge.from, waypoints[0], flow);
        let end: Extent = self.port(edge.to, waypoints[waypoints.len() - 1], -flow);
        // Each straight stretch: where it begins and ends along the flow, and where it lies across it.
        let mut stretches: Vec<(f64, f64, f64)> = waypoints
            .iter()
            .map(|&vertex| {
                (self.border(vertex, -flow), self.border(vertex, flow), self.vertices[vertex].centre.across)
            })
            .collect();
        stretches.push((self.border(edge.to, -flow), end.along, end.across));

        let mut last = Extent { along: self.border(edge.from, flow), ..start };
        let mut path =
            format!("M{}L{}", self.at(start.along, start.across), self.at(last.along, last.across));
        for (from, to, across) in stretches {
            let middle = (last.along + from) / 2.0;
            path += &format!(
                "C{} {} {}",
                self.at(middle, last.across),
                self.at(middle, across),
                self.at(from, across)
            );
            if (to - from).abs() >= 2.0 {
                path += &format!("L{}", self.at(to, across));
            }
            last = Extent { along: to, across };
            self.canvas.include(self.direction.point(Extent { along: (from + to) / 2.0, across }));
        }
        self.canvas.path(&path, true);
        self.canvas.label(self.direction.point(self.vertices[waypoints[0]].centre), &edge.label);
    }

    fn self_loop(&mut self, edge: &Edge) {
        let Extent { along, across } = self.vertices[edge.from].centre;
        let side = across - self.sizes[edge.from].across / 2.0;
        let far = side - LOOP;
        let [start, out, back, end] = [(-6.0, side), (-18.0, far), (18.0, far), (6.0, side)]
            .map(|(shift, across)| self.at(along + shift, across));
        self.canvas.path(&format!("M{start}C{out} {back} {end}"), true);
        let label = self.direction.extent(label_size(&edge.label));
        self.canvas.label(
            self.direction.point(Extent { along, across: far + 4.0 - label.across / 2.0 }),
            &edge.label,
        );
    }
}
