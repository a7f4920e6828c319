//! Formats the program on standard input, and keeps its comments.

mod tiny;

use tiny::ast::{Call, Function, Statement};
use tiny::{Event, Node};

/// What separates a leaf from the one before it. Where several are asked for, the largest wins.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Gap {
    Nothing,
    Blank,
    Line,
    EmptyLine,
}

struct Printer {
    out: String,
    depth: usize,
    /// The gap that the last leaf wants after it, and the line breaks that the source has there.
    gap: Gap,
    breaks: usize,
}

impl Printer {
    fn write(&mut self, text: &str, gap_after: Gap) {
        if self.gap == Gap::Line && self.breaks > 1 {
            self.gap = Gap::EmptyLine;
        }
        match self.gap {
            _ if self.out.is_empty() => {}
            Gap::Nothing => {}
            Gap::Blank => self.out += " ",
            Gap::Line => self.out += &format!("\n{}", "    ".repeat(self.depth)),
            Gap::EmptyLine => self.out += &format!("\n\n{}", "    ".repeat(self.depth)),
        }
        self.out += text;
        (self.gap, self.breaks) = (gap_after, 0);
    }

    /// A comment keeps to the end of its line, or to a line of its own.
    fn comment(&mut self, comment: Node) {
        self.gap = if self.breaks == 0 { Gap::Blank } else { Gap::Line };
        self.write(comment.text().trim_end(), Gap::Line);
    }

    fn token(&mut self, token: Node) {
        let has_list = |parent: Node| Call::cast(parent).is_some() || Function::cast(parent).is_some();
        let opens_list: bool = token.text() == "(" && token.parent().is_some_and(has_list);
        let is_tight: bool = opens_list || matches!(token.text(), ")" | "," | ";");
        if is_tight && self.gap == Gap::Blank {
            self.gap = Gap::Nothing;
        }
        if token.text() == "}" {
            (self.depth, self.gap, self.breaks) = (self.depth - 1, Gap::Line, 0);
        }
        self.write(token.text(), if token.text() == "(" { Gap::Nothing } else { Gap::Blank });
        if token.text() == "{" {
            self.depth += 1;
        }
    }
}

fn main() {
    let text: String = std::io::read_to_string(std::io::stdin()).expect("standard input is text");
    let tree = tiny::parse_tree(&text);
    for error in tree.errors() {
        eprintln!("error: {error}");
    }
    if !tree.errors().is_empty() {
        std::process::exit(1);
    }

    let mut printer = Printer { out: String::new(), depth: 0, gap: Gap::Nothing, breaks: 0 };
    for event in tree.root().walk() {
        match event {
            Event::Enter(node) if node.is_comment() => printer.comment(node),
            Event::Enter(node) if node.is_trivia() => printer.breaks += node.text().matches('\n').count(),
            Event::Enter(node) if node.is_leaf() => printer.token(node),
            Event::Enter(node) if Statement::cast(node).is_some() => printer.gap = Gap::Line,
            _ => {}
        }
    }
    println!("{}", printer.out);
}
