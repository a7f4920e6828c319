//! Writes SVG. The font is monospaced, so the size of a text is known without measuring it.

use std::fmt::Write;

use super::{Node, Shape};

const CHARACTER_WIDTH: f64 = 7.3;
const LINE_HEIGHT: f64 = 15.0;
const PADDING: f64 = 8.0;
const MARGIN: f64 = 12.0;
/// That of a state with a name of up to two characters.
const DIAMETER: f64 = 34.0;

/// Its colours are CSS variables, so a page that embeds a picture can change them.
const STYLE: &str = include_str!("style.css");

/// Escapes a text for XML and HTML.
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

pub(super) type Point = (f64, f64);

fn text_width(text: &str) -> f64 {
    text.chars().count() as f64 * CHARACTER_WIDTH
}

/// The width and the height that a node's text needs.
pub(super) fn size(node: &Node) -> Point {
    let width: f64 = node.lines.iter().map(|line| text_width(line)).fold(12.0, f64::max) + 2.0 * PADDING;
    if node.shape.is_circle() {
        return (width.max(DIAMETER), width.max(DIAMETER));
    }
    (width, node.lines.len() as f64 * LINE_HEIGHT + PADDING + 2.0)
}

pub(super) fn label_size(text: &str) -> Point {
    if text.is_empty() { (0.0, 0.0) } else { (text_width(text) + 4.0, LINE_HEIGHT) }
}

#[derive(Default)]
pub(super) struct Canvas {
    /// Edges lie under everything else.
    below: String,
    above: String,
    /// The bottom right of all that is drawn.
    corner: Point,
}

impl Canvas {
    /// Makes the picture large enough for this point.
    pub(super) fn include(&mut self, (x, y): Point) {
        self.corner = (self.corner.0.max(x), self.corner.1.max(y));
    }

    fn rectangle(&mut self, (x, y): Point, (width, height): Point, class: &str, radius: u8) {
        self.include((x + width / 2.0, y + height / 2.0));
        let left = x - width / 2.0;
        let top = y - height / 2.0;
        _ = write!(
            self.above,
            r#"<rect class="{class}" x="{left:.0}" y="{top:.0}" width="{width:.0}" height="{height:.0}" rx="{radius}"/>"#
        );
    }

    fn circle(&mut self, (x, y): Point, radius: f64, class: &str) {
        self.include((x + radius, y + radius));
        _ = write!(self.above, r#"<circle class="{class}" cx="{x:.0}" cy="{y:.0}" r="{radius:.0}"/>"#);
    }

    fn text(&mut self, (x, y): Point, class: &str, text: &str) {
        _ = writeln!(
            self.above,
            r#"<text class="{class}" x="{x:.0}" y="{:.0}">{}</text>"#,
            y + 4.0,
            escape(text)
        );
    }

    pub(super) fn node(&mut self, node: &Node, (x, y): Point, (width, height): Point) {
        let is_listing = matches!(node.shape, Shape::Listing | Shape::Alert);
        let class = match node.shape {
            Shape::Leaf | Shape::DoubleCircle => "n leaf",
            Shape::Alert => "n alert",
            _ => "n",
        };
        self.above += r#"<g class="node">"#;
        match node.shape {
            Shape::Caption => self.include((x + width / 2.0, y + height / 2.0)),
            Shape::Circle | Shape::DoubleCircle => self.circle((x, y), width / 2.0, class),
            _ => self.rectangle((x, y), (width, height), class, if is_listing { 3 } else { 11 }),
        }
        if node.shape == Shape::DoubleCircle {
            self.circle((x, y), width / 2.0 - 3.0, class);
        }
        // A node that has been stretched has its text at the top, where a reader begins.
        let middle = if height > 4.0 * size(node).1 { y - height / 2.0 + size(node).1 } else { y };
        for (number, line) in node.lines.iter().enumerate() {
            let y = middle + (number as f64 - (node.lines.len() - 1) as f64 / 2.0) * LINE_HEIGHT;
            if is_listing {
                self.text((x - width / 2.0 + PADDING, y), if number == 0 { "t" } else { "" }, line);
            } else {
                self.text((x, y), "c", line);
            }
        }
        self.above += "</g>";
    }

    pub(super) fn label(&mut self, centre: Point, text: &str) {
        if !text.is_empty() {
            self.rectangle(centre, label_size(text), "paper", 3);
            self.text(centre, "c", text);
        }
    }

    /// An edge, from the data of an SVG path, with or without an arrowhead.
    pub(super) fn path(&mut self, data: &str, has_head: bool) {
        _ = writeln!(
            self.below,
            r#"<path class="e" d="{data}"{}/>"#,
            if has_head { r#" marker-end="url(#head)""# } else { "" }
        );
    }

    pub(super) fn finish(self) -> String {
        let style: String = STYLE.lines().collect();
        let width = self.corner.0 + 2.0 * MARGIN;
        let height = self.corner.1 + 2.0 * MARGIN;
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" class="gk" width="{width:.0}" height="{height:.0}" viewBox="0 0 {width:.0} {height:.0}">
<style>{style}</style>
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
