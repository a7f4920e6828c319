//! Draws diagrams. The font is monospaced, so the size of a text is known without measuring it.

use std::fmt::Write;

use super::layers::{Extent, Layout, Spot, lay_out};
use super::{Diagram, Direction, Node, Shape, tidy};

const CHARACTER: f64 = 7.3;
const LINE: f64 = 15.0;
const PADDING: f64 = 8.0;
const MARGIN: f64 = 12.0;
/// How far a loop from a node to itself stands out.
const LOOP: f64 = 26.0;

/// A page that embeds a picture can set these variables to recolour it.
const STYLE: &str = ".gk text{font:12px 'DejaVu Sans Mono',Menlo,Consolas,monospace;fill:var(--ink,#1d2430);white-space:pre}\
.gk .c{text-anchor:middle}.gk .t{font-weight:bold}.gk .paper{fill:var(--panel,#fff)}\
.gk .n{fill:var(--rule-fill,#eef3fc);stroke:var(--accent,#3461c1)}.gk .n.leaf{fill:var(--token-fill,#e9f7ee);stroke:var(--token,#1c7a45)}\
.gk .n.alert{fill:var(--bad-fill,#fdecea);stroke:var(--bad,#c0362c)}\
.gk .e{fill:none;stroke:var(--muted,#667085)}.gk .h{fill:var(--muted,#667085)}";

/// Text that stays text in XML and in HTML.
pub fn escape(text: &str) -> String {
    let legal = |c: char| if matches!(c, '\u{fffe}' | '\u{ffff}') { '\u{fffd}' } else { c };
    text.chars()
        .map(legal)
        .collect::<String>()
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

type Point = (f64, f64);

fn text_width(text: &str) -> f64 {
    text.chars().count() as f64 * CHARACTER
}

fn size(node: &Node) -> Point {
    (
        node.lines.iter().map(|line| text_width(line)).fold(12.0, f64::max) + 2.0 * PADDING,
        node.lines.len() as f64 * LINE + PADDING + 2.0,
    )
}

#[derive(Default)]
struct Canvas {
    /// Edges lie under everything else.
    below: String,
    above: String,
    corner: Point,
}

impl Canvas {
    fn rectangle(&mut self, (x, y): Point, (width, height): Point, class: &str, radius: u8) {
        self.corner = (self.corner.0.max(x + width / 2.0), self.corner.1.max(y + height / 2.0));
        let (left, top) = (x - width / 2.0, y - height / 2.0);
        _ = write!(
            self.above,
            r#"<rect class="{class}" x="{left:.0}" y="{top:.0}" width="{width:.0}" height="{height:.0}" rx="{radius}"/>"#
        );
    }

    fn text(&mut self, (x, y): Point, class: &str, text: &str) {
        _ = writeln!(
            self.above,
            r#"<text class="{class}" x="{x:.0}" y="{:.0}">{}</text>"#,
            y + 4.0,
            escape(text)
        );
    }

    fn node(&mut self, node: &Node, (x, y): Point) {
        let (width, height) = size(node);
        let is_listing: bool = matches!(node.shape, Shape::Listing | Shape::Alert);
        let class: &str = match node.shape {
            Shape::Leaf => "n leaf",
            Shape::Alert => "n alert",
            _ => "n",
        };
        self.above += r#"<g class="node">"#;
        self.rectangle((x, y), (width, height), class, if is_listing { 3 } else { 11 });
        for (number, line) in node.lines.iter().enumerate() {
            let y: f64 = y + (number as f64 - (node.lines.len() - 1) as f64 / 2.0) * LINE;
            match is_listing {
                true => self.text((x - width / 2.0 + PADDING, y), if number == 0 { "t" } else { "" }, line),
                false => self.text((x, y), "c", line),
            }
        }
        self.above += "</g>";
    }

    fn label(&mut self, centre: Point, text: &str) {
        if !text.is_empty() {
            self.rectangle(centre, (text_width(text) + 4.0, LINE), "paper", 3);
            self.text(centre, "c", text);
        }
    }

    fn path(&mut self, data: &str, has_head: bool) {
        _ = writeln!(
            self.below,
            r#"<path class="e" d="{data}"{}/>"#,
            if has_head { r#" marker-end="url(#head)""# } else { "" }
        );
    }

    fn finish(self) -> String {
        let (width, height) = (self.corner.0 + 2.0 * MARGIN, self.corner.1 + 2.0 * MARGIN);
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" class="gk" width="{width:.0}" height="{height:.0}" viewBox="0 0 {width:.0} {height:.0}">
<style>{STYLE}</style>
<marker id="head" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="7" markerHeight="7" orient="auto"><path class="h" d="M0 0L8 4L0 8z"/></marker>
<rect class="paper" width="100%" height="100%"/>
<g transform="translate({MARGIN} {MARGIN})">
{}{}</g>
</svg>
"#,
            self.below, self.above
        )
    }
}

/// A tree whose nodes are in preorder.
pub fn tree_svg(tree: &Diagram) -> String {
    const LEVEL: f64 = 62.0;
    let widths: Vec<f64> = tree.nodes.iter().map(|node| size(node).0).collect();
    let edges: Vec<(usize, usize)> = tree.edges.iter().map(|edge| (edge.from, edge.to)).collect();
    // The nodes of a level have their tops in line, so that no edge passes through one.
    let mut tops: Vec<Point> = tidy::centres(&widths, &edges).into_iter().map(|x| (x, 0.0)).collect();
    let mut canvas: Canvas = Canvas::default();
    for (parent, child) in edges {
        tops[child].1 = tops[parent].1 + LEVEL;
        let (from, top) = (tops[parent].0, tops[parent].1 + size(&tree.nodes[parent]).1);
        let (to, bottom) = tops[child];
        let middle: f64 = bottom - 11.0;
        canvas.path(
            &format!("M{from:.0} {top:.0}C{from:.0} {middle:.0} {to:.0} {middle:.0} {to:.0} {bottom:.0}"),
            false,
        );
    }
    tree.nodes.iter().zip(tops).for_each(|(node, (x, y))| canvas.node(node, (x, y + size(node).1 / 2.0)));
    canvas.finish()
}

pub fn graph_svg(graph: &Diagram) -> String {
    let is_down: bool = graph.direction == Direction::Down;
    let extent =
        |(x, y): Point| if is_down { Extent { along: y, across: x } } else { Extent { along: x, across: y } };
    let point =
        |along: f64, across: f64| -> Point { if is_down { (across, along) } else { (along, across) } };
    let at = |along: f64, across: f64| -> String {
        format!("{:.0} {:.0}", point(along, across).0, point(along, across).1)
    };
    let label_extent = |label: &str| {
        if label.is_empty() { Extent::default() } else { extent((text_width(label) + 4.0, LINE)) }
    };

    let (loops, edges): (Vec<_>, Vec<_>) = graph.edges.iter().partition(|edge| edge.from == edge.to);
    let bare: Vec<Extent> = graph.nodes.iter().map(|node| extent(size(node))).collect();
    let mut padded: Vec<Extent> = bare.clone();
    for edge in &loops {
        let label: Extent = label_extent(&edge.label);
        padded[edge.from] = Extent {
            along: bare[edge.from].along.max(label.along),
            across: bare[edge.from].across + 2.0 * (LOOP + label.across),
        };
    }
    let Layout { spots, routes } = lay_out(
        &padded,
        &edges.iter().map(|edge| (edge.from, edge.to, label_extent(&edge.label))).collect::<Vec<_>>(),
    );

    let mut canvas: Canvas = Canvas::default();
    for (edge, (waypoints, labelled)) in edges.iter().zip(routes) {
        let flow: f64 = (spots[edge.to].centre.along - spots[edge.from].centre.along).signum();
        // An edge meets a node a little towards the side where it is going.
        let port = |node: usize, toward: &Spot, side: f64| -> (f64, f64) {
            let (centre, reach) = (spots[node].centre, bare[node].across * 0.35);
            (
                centre.along + side * bare[node].along / 2.0,
                centre.across + ((toward.centre.across - centre.across) / 4.0).clamp(-reach, reach),
            )
        };
        // Inside a layer an edge runs straight. It bends only between layers.
        let border = |node: usize, side: f64| spots[node].centre.along + side * spots[node].size.along / 2.0;
        let start: (f64, f64) = port(edge.from, &spots[waypoints[0]], flow);
        let mut last: (f64, f64) = (border(edge.from, flow), start.1);
        let mut data: String = format!("M{}L{}", at(start.0, start.1), at(last.0, last.1));
        let through = waypoints.iter().map(|&spot| {
            (spots[spot].centre.along, spots[spot].centre.across, flow * spots[spot].size.along / 2.0)
        });
        let end: (f64, f64) = port(edge.to, &spots[waypoints[waypoints.len() - 1]], -flow);
        let entry: f64 = border(edge.to, -flow);
        for (along, across, half) in through.chain([((entry + end.0) / 2.0, end.1, (end.0 - entry) / 2.0)]) {
            let middle: f64 = (last.0 + along - half) / 2.0;
            _ = write!(data, "C{} {} {}", at(middle, last.1), at(middle, across), at(along - half, across));
            data += &if half.abs() < 1.0 { String::new() } else { format!("L{}", at(along + half, across)) };
            last = (along + half, across);
            canvas.corner =
                (canvas.corner.0.max(point(along, across).0), canvas.corner.1.max(point(along, across).1));
        }
        canvas.path(&data, true);
        canvas.label(point(spots[labelled].centre.along, spots[labelled].centre.across), &edge.label);
    }
    for edge in loops {
        let Extent { along, across } = spots[edge.from].centre;
        let (side, far) =
            (across - bare[edge.from].across / 2.0, across - bare[edge.from].across / 2.0 - LOOP);
        canvas.path(
            &format!(
                "M{}C{} {} {}",
                at(along - 6.0, side),
                at(along - 18.0, far),
                at(along + 18.0, far),
                at(along + 6.0, side)
            ),
            true,
        );
        canvas.label(point(along, far + 4.0 - label_extent(&edge.label).across / 2.0), &edge.label);
    }
    graph
        .nodes
        .iter()
        .zip(&spots)
        .for_each(|(node, spot)| canvas.node(node, point(spot.centre.along, spot.centre.across)));
    canvas.finish()
}
