//! What comes before the first `%%` of a flex file.

use super::{BLANKS, Reader, name_length};
use crate::generator::actions::c_code::{first_token, is_unclosed};
use crate::generator::model::finding::Category;
use crate::generator::model::scanner::Condition;
use crate::generator::read::Read;
use crate::source::{Diagnostic, Span, characters, quoted};

fn is_line_directive(line: &str) -> bool {
    line[1..].trim_start_matches(BLANKS).strip_prefix("line").is_some_and(|it| it.starts_with(BLANKS))
}

impl<'a> Reader<'a> {
    /// Everything up to the first `%%`.
    pub(super) fn definitions(&mut self) -> Read<()> {
        while !self.rest().starts_with("%%") {
            let line = self.line();
            match line.as_bytes() {
                _ if self.rest().is_empty() => {
                    return self.error(0, "this file has no `%%` before its rules");
                }
                [] => {}
                [b'/', b'/', ..] if self.spec.has_rust => {}
                [b'%', b'{', ..] => self.code_block()?,
                [b'/', b'*', ..] => self.comment()?,
                [b' ' | b'\t', ..] => self.indented_code(),
                [b'#', ..] if is_line_directive(line) => {}
                [b'#', ..] => {
                    let error = Diagnostic::error(self.here(1), "flex takes no C at the margin here");
                    self.refuse(error.help("put it between `%{` and `%}`"));
                    self.file.prologue.push(self.here(line.len()));
                }
                [b'\x0c', ..] => self.omit_rest("a form feed"),
                [b'%', ..] => self.directive(line)?,
                _ => self.definition(line)?,
            }
            self.next_line();
        }
        self.next_line();
        Ok(())
    }

    /// Refuses whatever is left on this line, and goes on without it.
    fn omit_rest(&mut self, what: &str) {
        self.skip_blanks();
        if !self.line().is_empty() {
            let error = Diagnostic::error(self.here(self.line().len()), format!("flex does not take {what}"));
            self.findings.push(Category::Omission.of(error.help("delete it, or give it a line of its own")));
        }
    }

    fn code_block(&mut self) -> Read<()> {
        let Some(end) = self.rest().find("\n%}") else {
            return self.error(2, "this `%{` has no `%}` at the start of a line");
        };
        self.file.prologue.push(Span::new(self.at + 2, self.at + end + 1));
        self.at += end + 1;
        Ok(())
    }

    fn comment(&mut self) -> Read<()> {
        let comment: &str = first_token(self.rest());
        if is_unclosed(comment) {
            return self.error(2, "unclosed comment");
        }
        self.file.prologue.push(self.here(comment.len()));
        self.at += comment.len();
        self.omit_rest("anything after a comment here");
        Ok(())
    }

    /// Flex copies just the one indented line, even if a comment that begins on it goes on in the next.
    fn indented_code(&mut self) {
        let start = self.at;
        self.skip_blanks();
        let comment = Some(first_token(self.rest()))
            .filter(|it| it.starts_with("/*") && !is_unclosed(it))
            .unwrap_or("");
        let at_margin = |&(at, _): &(usize, &str)| !comment[at + 1..].starts_with([' ', '\t', '\n']);
        let is_refused = |&(at, _): &(usize, &str)| {
            let line = self.rest()[at + 1..].lines().next().unwrap_or("");
            !line.starts_with(['%', '/'])
                && (name_length(line) == 0 || line[name_length(line)..].trim().is_empty())
        };
        if let Some((at, _)) = comment.match_indices('\n').find(at_margin).filter(is_refused) {
            let error = Diagnostic::error(
                Span::new(self.at + at + 1, self.at + at + 2),
                "flex takes this line for a definition",
            );
            self.refuse(
                error
                    .related(self.here(2), "as this comment is indented")
                    .help("indent all of the comment, or none of it"),
            );
            self.at += comment.len();
        }
        self.file.prologue.push(Span::new(start, self.at + self.line().len()));
    }

    fn directive(&mut self, line: &'a str) -> Read<()> {
        let lower = line.to_ascii_lowercase();
        let is_size = |rest: &str| {
            rest.starts_with(BLANKS) || rest.trim_end().bytes().all(|byte| byte.is_ascii_digit())
        };
        match lower.as_bytes() {
            _ if lower.starts_with("%top") => self.top_block()?,
            _ if lower.starts_with("%option") => {
                self.at += "%option".len();
                self.options();
            }
            _ if lower.starts_with("%array") => self.file.options.set("array", true, self.here(6)),
            _ if lower.starts_with("%pointer") => self.file.options.set("array", false, self.here(8)),
            [_, kind @ (b's' | b'x'), ..] => {
                self.at += 2 + name_length(&line[2..]);
                self.declare_conditions(*kind == b'x');
            }
            // The sizes of lex's tables.
            [_, letter, ..] if b"aceknopr".contains(letter) && is_size(&line[2..]) => {}
            _ => {
                let length = 1 + name_length(&line[1..]);
                return self.error(length, format!("flex has no directive {}", quoted(&line[..length])));
            }
        }
        Ok(())
    }

    /// Flex counts every brace in it, also inside strings and comments.
    fn top_block(&mut self) -> Read<()> {
        let Some(brace) = self.line().find('{') else {
            return self.error(4, "`%top` needs a `{` on its line");
        };
        if self.line()[4..].trim_matches(BLANKS) != "{" {
            self.refuse(Diagnostic::error(self.here(brace + 1), "`%top{` stands alone on its line"));
        }
        self.at += brace;
        let mut depth = 0;
        let close = self.rest().bytes().position(|byte| {
            depth += isize::from(byte == b'{') - isize::from(byte == b'}');
            depth == 0
        });
        let Some(close) = close else { return self.error(1, "this `%top` has no closing `}`") };
        self.file.top.push(Span::new(self.at + 1, self.at + close));
        self.at += close + 1;
        self.omit_rest("anything after the `}` of `%top`");
        Ok(())
    }

    fn declare_conditions(&mut self, is_exclusive: bool) {
        self.skip_blanks();
        if self.line().is_empty() {
            self.refuse(Diagnostic::error(self.here(0), "the name of a start condition is missing here"));
        }
        while !self.line().is_empty() {
            let span = self.here(name_length(self.line()));
            let name = span.of(self.text);
            if name.is_empty() {
                let error = characters::unexpected(self.text, self.at);
                self.refuse(
                    error.help("only names stand on this line, with blanks between them, and no comment"),
                );
                self.at += if self.line().starts_with('/') {
                    self.line().len()
                } else {
                    first_token(self.line()).len()
                };
            } else if self.spec.conditions.iter().any(|known| known.name == name) {
                self.warn(span, format!("the start condition {name} is declared twice"));
            } else {
                self.spec.conditions.push(Condition { name: name.to_owned(), is_exclusive, span });
            }
            self.at += name.len();
            self.skip_blanks();
        }
    }

    fn definition(&mut self, line: &'a str) -> Read<()> {
        let (name, rest) = line.split_at(name_length(line));
        let end = self.at + line.trim_end_matches(BLANKS).len();
        let pattern = Span::new(end - rest.trim_matches(BLANKS).len(), end);
        match name {
            "" if line.starts_with("//") => self.error(2, "flex has no `//` comments here; write `/* … */`"),
            "" => Err(characters::unexpected(self.text, self.at)
                .note("before the first `%%`, a line is a definition, a `%` directive, or indented C")),
            _ if pattern.is_empty() => {
                self.error(name.len(), format!("the definition of {} has no pattern", quoted(name)))
            }
            _ if self.definitions.insert(name, pattern).is_some() => {
                self.error(name.len(), format!("{} is defined twice", quoted(name)))
            }
            _ => {
                self.file.definitions.push((self.here(name.len()), pattern));
                Ok(())
            }
        }
    }
}
