//! Misleading indentation: statements whose layout disagrees with how they parse.

use super::Mistakes;
use crate::frontend::control::If;
use crate::frontend::tree::{Arena, StmtId};
use crate::source::{Diagnostic, Span};

/// What this file must know of a language's statements.
pub trait Statement {
    fn form(&self) -> Form;
}

pub enum Form {
    /// A lone `;`.
    Empty,
    If(If),
    /// With its body.
    Loop(StmtId),
    Other,
}

/// A line is looked at only this far back, so that a file on one line takes linear time.
const MAX_COLUMN: usize = 300;

/// A distance from the left margin, with tabs of 4 and of 8. Only what holds for both counts.
#[derive(Clone, Copy)]
struct TextColumn([usize; 2]);

impl TextColumn {
    fn after(text: &str) -> TextColumn {
        let advance = |tab: usize, column: usize, byte: u8| {
            if byte == b'\t' { (column / tab + 1) * tab } else { column + 1 }
        };
        TextColumn([4, 8].map(|tab| text.bytes().fold(0, |column, byte| advance(tab, column, byte))))
    }

    fn is_left_of(self, other: TextColumn) -> bool {
        self.0[0] < other.0[0] && self.0[1] < other.0[1]
    }
}

/// The place of a token on its line.
#[derive(Clone, Copy)]
struct LinePosition {
    column: TextColumn,
    indentation: TextColumn,
    begins_line: bool,
}

impl LinePosition {
    fn of(text: &str, at: usize) -> Option<LinePosition> {
        let from: usize = text.ceil_char_boundary(at.saturating_sub(MAX_COLUMN));
        let start: usize =
            text[from..at].rfind('\n').map(|end| from + end + 1).or((from == 0).then_some(0))?;
        let before: &str = &text[start..at];
        let blanks: &str = &before[..before.len() - before.trim_start().len()];
        Some(LinePosition {
            column: TextColumn::after(before),
            indentation: TextColumn::after(blanks),
            begins_line: blanks == before,
        })
    }
}

/// Where the first token from `at` on starts.
fn next_token(text: &str, at: usize) -> usize {
    let mut rest: &str = text[at..].trim_start();
    while let Some(end) = [("//", "\n"), ("/*", "*/")].iter().find(|it| rest.starts_with(it.0)).map(|it| it.1)
    {
        rest = rest[2..].split_once(end).map_or("", |(_, after)| after).trim_start();
    }
    text.len() - rest.len()
}

impl Mistakes<'_> {
    /// Checks a loop, or an `if` with all its `else if`s.
    #[inline]
    pub fn layout<E, S: Statement>(&mut self, tree: &Arena<'_, E, S>, mut id: StmtId) {
        loop {
            let head: usize = tree.stmts[id].span.start();
            match tree.stmts[id].kind.form() {
                Form::Loop(body) => return self.body(tree, head, body, "loop"),
                Form::If(If { then, otherwise: None, .. }) => {
                    self.body(tree, head, then, "`if`");
                    return self.inner_ifs(tree, head, then);
                }
                Form::If(If { then, otherwise: Some(otherwise), .. }) => {
                    if let Form::Empty = tree.stmts[otherwise].kind.form() {
                        self.body(
                            tree,
                            next_token(self.text, tree.stmts[then].span.end()),
                            otherwise,
                            "`else`",
                        );
                    }
                    if !matches!(tree.stmts[otherwise].kind.form(), Form::If(_)) {
                        return;
                    }
                    id = otherwise;
                }
                Form::Empty | Form::Other => return,
            }
        }
    }

    #[inline]
    fn body<E, S: Statement>(&mut self, tree: &Arena<'_, E, S>, head: usize, body: StmtId, owner: &str) {
        let semicolon = tree.stmts[body].span;
        if let Form::Empty = tree.stmts[body].kind.form()
            && let Some(next) = intended_body(self.text, head, semicolon)
        {
            self.warn(
                Diagnostic::warning(semicolon, format!("this `;` is the whole body of the {owner}"))
                    .related(Span::new(next, next + 1), format!("so this is not a part of the {owner}"))
                    .help("delete the `;`; for an empty body, write `{ }`"),
            );
        }
    }

    /// The `if` at `head` has no `else`. Those of an `if` in its body must not be indented as if it had.
    fn inner_ifs<E, S: Statement>(&mut self, tree: &Arena<'_, E, S>, head: usize, mut id: StmtId) {
        while let Form::Loop(body) = tree.stmts[id].kind.form() {
            id = body;
        }
        let inner: usize = tree.stmts[id].span.start();
        while let Form::If(If { then, otherwise: Some(otherwise), .. }) = tree.stmts[id].kind.form() {
            let word: usize = next_token(self.text, tree.stmts[then].span.end());
            if let [Some(outer), Some(own), Some(it)] =
                [head, inner, word].map(|at| LinePosition::of(self.text, at))
                && it.begins_line
                && it.column.is_left_of(own.column)
                && !outer.column.is_left_of(it.column)
            {
                let owner: usize = tree.stmts[id].span.start();
                return self.warn(
                    Diagnostic::warning(
                        Span::new(word, word + 4),
                        "this `else` is indented under another `if` than its own",
                    )
                    .related(Span::new(owner, owner + 2), "it belongs to this one, the nearest")
                    .help("put braces around the body of the outer `if`"),
                );
            }
            id = otherwise;
        }
    }
}

/// The statement after a `;`, if it is laid out as the body of the loop or `if` at `head`.
fn intended_body(text: &str, head: usize, semicolon: Span) -> Option<usize> {
    let next: usize = next_token(text, semicolon.end());
    // A loop may do all its work in its head, but an `if` does not.
    let follows_if = text[head..].starts_with("if")
        && !text[semicolon.end()..next].contains('\n')
        && text[..semicolon.start()].ends_with(')');
    let [head, semicolon, position] = [head, semicolon.start(), next].map(|at| LinePosition::of(text, at));
    let (head, position): (LinePosition, LinePosition) = (head?, position?);
    let word: &str = text[next..].split(|c: char| !c.is_ascii_alphanumeric() && c != '_').next()?;
    // A `;` on a line of its own is there on purpose.
    if semicolon?.begins_line || word == "else" || text[next..].starts_with('}') || next == text.len() {
        return None;
    }
    let is_indented = position.begins_line && head.indentation.is_left_of(position.column);
    (is_indented || follows_if || text[next..].starts_with('{')).then_some(next)
}
