//! Where the code among the rules of a flex file ends.

use super::Reader;
use crate::generator::actions::c_code::{first_token, is_unclosed};
use crate::generator::actions::rust_code;
use crate::generator::model::finding::Category;
use crate::generator::read::Read;
use crate::source::{Diagnostic, SourceEdit, Span};

/// How an action ends.
enum ActionEnd {
    /// At this offset: the first line end at which all its braces are closed.
    At(usize),
    /// At the second offset, inside a string or a character that begins at the first.
    InQuotes(usize, usize),
    Never,
}

/// Where an action ends. Flex knows C's strings and `/* */`, but not `//`. With `knows_line_comments`,
/// this gives the end that the writer meant.
fn action_end(code: &str, knows_line_comments: bool) -> ActionEnd {
    let mut depth = 0;
    let mut at = 0;
    while at < code.len() {
        let token = match first_token(&code[at..]) {
            comment if comment.starts_with("//") && !knows_line_comments => "/",
            "\\\n" => "\\",
            token => token,
        };
        match token {
            "{" => depth += 1,
            "}" => depth -= 1,
            "\n" if depth <= 0 => return ActionEnd::At(at),
            _ if is_unclosed(token) && token.starts_with('/') => return ActionEnd::Never,
            _ if is_unclosed(token) && depth <= 0 => return ActionEnd::InQuotes(at, at + token.len()),
            _ => {}
        }
        at += token.len();
    }
    if depth <= 0 { ActionEnd::At(at) } else { ActionEnd::Never }
}

impl Reader<'_> {
    /// Until the first rule, what is indented is C, and so is all between a `%{` and a `%}` at the margin.
    pub(super) fn entry_code(&mut self) {
        let mut open: Vec<Span> = Vec::new();
        while !self.rest().is_empty() {
            let start = self.at;
            match self.line().as_bytes() {
                [b'%', b'{', ..] => open.push(self.here(2)),
                [b'%', b'}', ..] => _ = open.pop(),
                [b'\t' | b' ', ..] | [] => {}
                [b'/', b'/', ..] if self.spec.has_rust => {}
                _ if open.is_empty() => break,
                _ => {}
            }
            self.at += if matches!(self.line().get(..2), Some("%{" | "%}")) { 2 } else { 0 };
            let line: Span = self.next_line();
            match self.file.entry.last_mut() {
                Some(last) if last.end() + 1 == start && line.start() == start => last.end = line.end,
                _ => self.file.entry.push(line),
            }
        }
        self.file.entry.retain(|code| !code.of(self.text).trim().is_empty());
        if let Some(&brace) = open.first() {
            self.warn_of_open_block(brace);
        }
    }

    pub(super) fn warn_of_open_block(&mut self, brace: Span) {
        let warning = Diagnostic::warning(brace, "flex takes the rest of the file for C, rules and all");
        self.findings.push(Category::Fault.of(warning.help("close this with a `%}` at the start of a line")));
    }

    /// Takes `%{ … %}` and the rest of its line, and returns the place of what is inside.
    pub(super) fn percent_block(&mut self) -> Read<Span> {
        let Some(length) = self.rest()[2..].find("%}") else { return self.error(2, "this `%{` has no `%}`") };
        let inside = Span::new(self.at + 2, self.at + 2 + length);
        self.at = inside.end();
        self.end_line();
        Ok(inside)
    }

    /// Takes an action, or code that flex reads like one.
    pub(super) fn action(&mut self) -> Read<Span> {
        const HELP: &str = "flex does not know `//` comments, so write this one as `/* … */`";
        let found = if self.spec.has_rust {
            rust_code::line_length(self.rest()).map_or(ActionEnd::Never, ActionEnd::At)
        } else {
            action_end(self.rest(), false)
        };
        let length = match found {
            ActionEnd::At(end) => end,
            ActionEnd::InQuotes(quote, end) => {
                let error = Diagnostic::error(
                    Span::new(self.at + quote, self.at + quote + 1),
                    "this quote is not closed on its line",
                );
                self.refuse(if self.rest()[..quote].contains("//") { error.help(HELP) } else { error });
                end
            }
            ActionEnd::Never
                if !self.spec.has_rust
                    && let ActionEnd::At(end) = action_end(self.rest(), true) =>
            {
                self.refuse(Diagnostic::error(self.here(end), "flex finds no end to this action").help(HELP));
                end
            }
            _ if self.rest().starts_with("/*") => return self.error(2, "unclosed comment"),
            _ => return self.error(1, "this action has no closing `}`"),
        };
        let code = self.here(length);
        self.at += length;
        self.end_line();
        Ok(code)
    }

    /// Goes past the end of the line on which some code ends.
    pub(super) fn end_line(&mut self) {
        let end = self.next_line().after();
        if end.start() == self.text.len() {
            let message = "this file has no final newline, so flex itself would not read it";
            let warning = Diagnostic::warning(end, message).help("end the last line");
            let edit = SourceEdit::Replace(end, "\n".to_owned());
            self.findings.push(Category::Saved.of(warning.fix("End the last line", vec![edit])));
        }
    }
}
