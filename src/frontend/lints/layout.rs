//! Misleading indentation: statements whose layout disagrees with how they parse. There are two kinds:
//!
//! ```text
//! if (a);              if (a)
//!     x = 1;               if (b) x = 1;
//!                      else x = 2;
//! ```
//!
//! On the left the `;` is the whole body, and on the right the `else` belongs to `if (b)`. The tree says
//! where each statement starts and ends, and the text there says how it is indented.

use super::Lints;
use crate::frontend::control::{Form, If, Statement};
use crate::frontend::tree::{Arena, StmtId};
use crate::source::{Diagnostic, Span};

/// A line is looked at only this far back, so that a file on one line takes linear time.
const MAX_COLUMN: usize = 300;

/// A distance from the left margin, with tabs of 4 and of 8. Only what holds for both counts.
#[derive(Clone, Copy)]
struct TextColumn {
    narrow: usize,
    wide: usize,
}

impl TextColumn {
    fn after(text: &str) -> TextColumn {
        let advance = |tab: usize, column: usize, byte: u8| {
            if byte == b'\t' { (column / tab + 1) * tab } else { column + 1 }
        };
        let [narrow, wide] =
            [4, 8].map(|tab| text.bytes().fold(0, |column, byte| advance(tab, column, byte)));
        TextColumn { narrow, wide }
    }

    fn is_left_of(self, other: TextColumn) -> bool {
        self.narrow < other.narrow && self.wide < other.wide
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
        let start: usize = match text[from..at].rfind('\n') {
            Some(end) => from + end + 1,
            None if from == 0 => 0,
            None => return None,
        };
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
    while rest.starts_with("//") || rest.starts_with("/*") {
        let end: &str = if rest.starts_with("//") { "\n" } else { "*/" };
        rest = rest[2..].split_once(end).map_or("", |(_, after)| after).trim_start();
    }
    text.len() - rest.len()
}

impl Lints<'_> {
    /// Checks a loop, or an `if` with all its `else if`s.
    #[inline]
    pub fn layout<E, S: Statement>(&mut self, tree: &Arena<'_, E, S>, mut id: StmtId) {
        loop {
            let head: usize = tree.stmts[id].span.start();
            match tree.stmts[id].kind.form() {
                Form::Loop(body) => return self.empty_body(tree, head, body, "loop"),
                Form::If(If { then, otherwise: None, .. }) => {
                    self.empty_body(tree, head, then, "`if`");
                    return self.dangling_else(tree, head, then);
                }
                Form::If(If { then, otherwise: Some(otherwise), .. }) => {
                    if let Form::Empty = tree.stmts[otherwise].kind.form() {
                        let keyword: usize = next_token(self.text, tree.stmts[then].span.end());
                        self.empty_body(tree, keyword, otherwise, "`else`");
                    }
                    id = otherwise;
                }
                Form::Empty | Form::Other => return,
            }
        }
    }

    #[inline]
    fn empty_body<E, S: Statement>(
        &mut self,
        tree: &Arena<'_, E, S>,
        head: usize,
        body: StmtId,
        owner: &str,
    ) {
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
    fn dangling_else<E, S: Statement>(&mut self, tree: &Arena<'_, E, S>, head: usize, mut id: StmtId) {
        while let Form::Loop(body) = tree.stmts[id].kind.form() {
            id = body;
        }
        let inner: usize = tree.stmts[id].span.start();
        while let Form::If(If { then, otherwise: Some(otherwise), .. }) = tree.stmts[id].kind.form() {
            let keyword: usize = next_token(self.text, tree.stmts[then].span.end());
            if let [Some(outer_if), Some(own_if), Some(the_else)] =
                [head, inner, keyword].map(|at| LinePosition::of(self.text, at))
                && the_else.begins_line
                && the_else.column.is_left_of(own_if.column)
                && !outer_if.column.is_left_of(the_else.column)
            {
                let owner: usize = tree.stmts[id].span.start();
                let message = "this `else` is indented under another `if` than its own";
                let warning = Diagnostic::warning(Span::new(keyword, keyword + 4), message)
                    .related(Span::new(owner, owner + 2), "it belongs to this one, the nearest");
                return self.warn(warning.help("put braces around the body of the outer `if`"));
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
    if is_indented || follows_if || text[next..].starts_with('{') { Some(next) } else { None }
}
