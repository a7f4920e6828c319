//! The lexemes after the first `%%` of a flex file: start conditions, scopes, patterns and actions.

use super::{BLANKS, Kind, Lexer, name_length};
use crate::generator::actions::c_code::{first_token, is_unclosed, tokenize};
use crate::generator::actions::rust_code;
use crate::generator::model::finding::Category;
use crate::generator::model::scanner::ConditionId;
use crate::generator::read::Read;
use crate::generator::read::ends::{is_in_name, line_end, skip};
use crate::generator::read::flex::pattern::{self, Environment, ParsedPattern};
use crate::source::{Diagnostic, MAX_ERRORS, Severity, SourceEdit, Span, characters, quoted};

const END_OF_FILE: &str = "<<EOF>>";

pub struct WrittenRule {
    pub conditions: Vec<ConditionId>,
    /// The pattern, with any list of conditions before it on its line.
    pub span: Span,
    pub pattern: Span,
    /// `None` for `<<EOF>>`, and in the editor.
    pub parsed: Option<ParsedPattern>,
    /// `None` for `|`, which shares the next rule's.
    pub action: Option<Span>,
    /// The offset after the action.
    pub end: usize,
}

/// A list like `<A,B>`, with its place.
pub(super) type ConditionList = (Span, Vec<ConditionId>);

impl Lexer<'_> {
    /// Reads to the end of the file. An error costs the reader only its rule.
    pub(super) fn rules(&mut self) {
        self.entry_code();
        let mut list: Option<ConditionList> = None;
        while !self.rest().is_empty() && self.errors.len() <= MAX_ERRORS {
            let start = self.at;
            if self.text[..start].ends_with('\n') && self.rest().starts_with("%%") {
                self.take_lexeme(Kind::Separator, 2);
                break;
            }
            let Err(error) = self.step(&mut list) else { continue };
            self.errors.push(error);
            // Go on at the next line that is not a part of the broken rule's action.
            (self.at, list) = (start, None);
            self.next_line();
            while self.scopes.is_empty() && !resumes(self.rest()) {
                self.next_line();
            }
        }
        if let Some((span, _)) = list {
            self.errors.push(Diagnostic::error(span, "these start conditions have no rule"));
        }
        for &(span, _) in &self.scopes {
            self.errors.push(Diagnostic::error(span, "this scope has no closing `}`"));
        }
        self.file.epilogue = self.take_to(self.text.len());
    }

    /// Until the first rule, what is indented is C, and so is all between a `%{` and a `%}` at the margin.
    fn entry_code(&mut self) {
        let mut open: Vec<Span> = Vec::new();
        while !self.rest().is_empty() {
            match self.line().as_bytes() {
                [b'%', b'{', ..] => open.push(self.here(2)),
                [b'%', b'}', ..] => _ = open.pop(),
                [b'\t' | b' ', ..] | [] => {}
                [b'/', b'/', ..] if self.spec.has_rust() => {}
                _ if open.is_empty() => break,
                _ => {}
            }
            self.at += if matches!(self.line().get(..2), Some("%{" | "%}")) { 2 } else { 0 };
            let line: Span = self.take_line();
            self.next_line();
            match self.file.entry.last_mut() {
                Some(last) if last.end + 1 == line.start => last.end = line.end,
                _ => self.file.entry.push(line),
            }
        }
        self.file.entry.retain(|code| !code.of(self.text).trim().is_empty());
        if let Some(&brace) = open.first() {
            self.warn_of_open_block(brace);
        }
    }

    fn warn_of_open_block(&mut self, brace: Span) {
        let warning = Diagnostic::warning(brace, "flex takes the rest of the file for C, rules and all");
        self.report(Category::Fault, warning.help("close this with a `%}` at the start of a line"));
    }

    /// Reads a rule, a list of conditions, a brace of a scope, or code. A list is kept in `list` for the
    /// rule or the scope after it.
    fn step(&mut self, list: &mut Option<ConditionList>) -> Read<()> {
        let (begins_line, start) = (self.text[..self.at].ends_with('\n'), self.at);
        self.skip_blanks();
        let (line, follows_blank) = (self.line(), self.at > start);

        // The line after a `|` action may not have only a brace or a list of conditions.
        if !begins_line
            && (line.is_empty() || follows_blank)
            && let Some(&WrittenRule { span, action: None, .. }) = self.rules.last()
            && self.file.between.last().is_none_or(|code| code.start < span.start)
        {
            let error = Diagnostic::error(span, "the action `|` needs a rule on the next line");
            self.report(Category::Refusal, error);
        }

        if line.is_empty() || (line.starts_with("//") && self.spec.has_rust()) {
            if line.starts_with("//.*") || line.starts_with("//[^") {
                let warning = Diagnostic::warning(self.here(2), "this line is a comment, and not a rule");
                self.report(Category::Mistake, warning.help("to match two slashes, write `\"//\"`"));
            }
            self.next_line();
        } else if line.starts_with("%{") && begins_line && !self.rest().contains("%}") {
            self.warn_of_open_block(self.here(2));
            self.take_lexeme(Kind::Dropped, self.rest().len());
        } else if line.starts_with("%{") && (begins_line || follows_blank) {
            let code: Span = self.percent_block()?;
            self.file.between.push(code);
            self.end_line();
        } else if follows_blank && (!begins_line || line.starts_with("/*")) {
            self.stray_code(list)?;
        } else if line.starts_with('<') && begins_line && !starts_with_end_of_file(line) {
            if list.is_some() {
                self.error(1, "this is a second list of start conditions")?;
            }
            *list = Some(self.condition_list()?);
        } else if line.starts_with('{') && self.opens_scope(line, list) {
            let brace: Span = self.take_to(self.at + 1);
            let (span, conditions): ConditionList = list.take().unwrap_or((brace, Vec::new()));
            self.scopes.push((span.to(brace), conditions));
        } else if line.starts_with('}') && list.is_none() && !self.scopes.is_empty() {
            self.scopes.pop();
            self.at += 1;
        } else if line.starts_with("/*") || line.starts_with("//") {
            let message =
                "flex reads this as a pattern: a comment among the rules must be `/* … */`, and indented";
            self.fail(self.likely_cause(Diagnostic::error(self.here(1), message)))?;
            let length =
                if line.starts_with("//") { line.len() } else { self.ends.comment(self.at).offset - self.at };
            self.take_lexeme(Kind::Dropped, length);
        } else {
            self.rule(list.take())?;
        }
        Ok(())
    }

    fn last_rule_lacks_action(&self) -> bool {
        self.rules.last().is_some_and(|rule| rule.action.is_some_and(Span::is_empty))
    }

    /// Whether the `{` that starts a line's rest is none of `{NAME}`, `{1}`, `{-}` and `{+}`, nor the
    /// action of the rule before, put on a line of its own.
    fn opens_scope(&self, line: &str, list: &Option<ConditionList>) -> bool {
        let (name, after) = line[1..].split_at(name_length(&line[1..]));
        let is_name = !name.is_empty() && (after.starts_with('}') || self.ends.is_editing);
        let is_action = list.is_none() && self.last_rule_lacks_action() && line.contains('}');
        let is_count = line[1..].starts_with(|c: char| c.is_ascii_digit());
        !is_name && !is_action && !is_count && !line.starts_with("{-}") && !line.starts_with("{+}")
    }

    /// `<A,B>` or `<*>`. A list may go on in the next line after a comma.
    fn condition_list(&mut self) -> Read<ConditionList> {
        let rest = self.rest();
        let mut length = skip(rest, 1, |c| is_in_name(c) || ",* \t\n".contains(c));
        let mut names: Vec<&str> = rest[1..length].split(',').collect();
        for name in &mut names[1..] {
            if let Some(next_line) = name.trim_start_matches(BLANKS).strip_prefix('\n') {
                *name = next_line.trim_start_matches(BLANKS);
            }
        }
        let is_name = |name: &&str| !name.is_empty() && name_length(name) == name.len();
        if !rest[length..].starts_with('>') || !(names == ["*"] || names.iter().all(is_name)) {
            let message = "`<` at the start of a rule begins a list of start conditions, \
                with no blank in it; for the character, write \"<\"";
            self.error(1, message)?;
            length = length.min(self.line().len());
        }
        let span = self.here(length + usize::from(rest[length..].starts_with('>')));
        self.take_lexeme(Kind::ConditionList, span.len());
        let mut conditions: Vec<ConditionId> = Vec::new();
        for name in names {
            if let Some(known) = self.spec.conditions.position(|condition| condition.name == name) {
                if conditions.contains(&known) || self.scopes.iter().any(|(_, outer)| outer.contains(&known))
                {
                    let message = format!("the start condition {name} is named twice for this rule");
                    self.report(Category::Other, Diagnostic::warning(span, message));
                }
                conditions.push(known);
            } else if name == "*" {
                conditions.extend(self.spec.conditions.indices());
            } else {
                let message =
                    format!("the start condition {} is not declared with `%s` or `%x`", quoted(name));
                let note = "flex goes on as if it were not named here";
                self.report(Category::Fault, Diagnostic::warning(span, message).note(note));
            }
        }
        Ok((span, conditions))
    }

    /// A pattern or `<<EOF>>`, and then `|`, `%{ … %}`, or code up to a line end outside all braces.
    fn rule(&mut self, list: Option<ConditionList>) -> Read<()> {
        let start = self.at;
        let (list, own): ConditionList = list.unwrap_or((self.here(0), Vec::new()));
        let conditions: Vec<ConditionId> =
            self.scopes.iter().flat_map(|(_, outer)| outer).copied().chain(own).collect();
        let mut parsed: Option<ParsedPattern> = None;
        if starts_with_end_of_file(self.rest()) && !self.ends.is_editing {
            self.at += END_OF_FILE.len();
            if !self.rest().starts_with([' ', '\t', '\n']) {
                let error = Diagnostic::error(self.here(0), "a blank must follow `<<EOF>>`");
                self.report(Category::Refusal, error);
            }
        } else if self.ends.is_editing {
            // A half typed pattern cannot be parsed. It ends at a blank that is in no string or class.
            let line = &self.text[..line_end(self.text, start)];
            while self.at < line.len() && !self.rest().starts_with(BLANKS) {
                self.at = piece_end(line, self.at);
            }
        } else {
            let environment = Environment {
                source: self.source,
                definitions: &self.definitions,
                options: &self.file.options,
                follows_bar: self.rules.last().is_some_and(|rule| rule.action.is_none()),
                is_unicode: !self.spec.conventions.matches_bytes,
            };
            let mut pattern = pattern::parse(environment, start).map_err(|error| self.likely_cause(error))?;
            self.findings.append(&mut pattern.findings);
            (self.at, parsed) = (pattern.end, Some(pattern));
        }
        let pattern = Span::new(start, self.at);
        let span = if self.text[list.end()..start].contains('\n') { pattern } else { list.to(pattern) };
        self.skip_blanks();
        let action: Option<Span> = match self.rest().as_bytes() {
            [b'|', ..] => None,
            [b'%', b'{', ..] => Some(self.percent_block()?),
            _ => Some(self.action()?),
        };
        let end = if action.is_some() { self.at } else { self.take_line().end() };
        self.rules.push(WrittenRule { conditions, span, pattern, parsed, action, end });
        self.end_line();
        Ok(())
    }

    /// A better error for a pattern that cannot be read, where the text is probably not meant as one.
    fn likely_cause(&self, error: Diagnostic) -> Diagnostic {
        if self.last_rule_lacks_action() && self.rest().starts_with('{') {
            return Diagnostic::error(self.here(1), "an action must begin on the line of its pattern")
                .help("move this `{` to the end of the line before");
        }
        let pasted: Option<usize> = self.line().find(characters::is_look_alike);
        pasted.map_or(error, |at| characters::unexpected(self.text, self.at + at))
    }

    /// What follows a blank where no pattern has come is code to flex, even after a list of conditions.
    fn stray_code(&mut self, list: &Option<ConditionList>) -> Read<()> {
        let code: Span = self.action()?;
        self.end_line();
        if let Some((list, _)) = list
            && !tokenize(code.of(self.text)).is_empty()
        {
            let message = "after a blank here, flex reads C and no pattern";
            let error = Diagnostic::error(Span::new(list.end(), code.start()), message);
            let error = error.help("delete the blank").replacement("");
            // If no rule follows for the list, this was meant as its rule, and is read again as one.
            let next = self.rest().trim_start();
            if next.is_empty() || next.starts_with(['<', '}']) || next.starts_with("%%") {
                self.at = code.start();
                self.report(Category::Refusal, error);
                return Ok(());
            }
            self.report(Category::Fault, error.severity(Severity::Warning));
        }
        self.file.between.push(code);
        Ok(())
    }

    fn percent_block(&mut self) -> Read<Span> {
        self.block(2, |block| Some(block[2..].find("%}")? + 4), "this `%{` has no `%}`")
    }

    /// Takes an action, or code that flex reads like one.
    fn action(&mut self) -> Read<Span> {
        const HELP: &str = "flex does not know `//` comments, so write this one as `/* … */`";
        let searched: &str = self.ends.searched(self.at);
        let found = if self.spec.has_rust() {
            // A Rust string that is not closed takes the rest of the file, which the editor must not lose.
            let length =
                rust_code::line_length(searched).filter(|&end| !self.ends.is_editing || end < searched.len());
            length.map_or(ActionEnd::Never, ActionEnd::At)
        } else {
            action_end(searched, false)
        };
        let length = match found {
            ActionEnd::At(end) => end,
            ActionEnd::InQuotes(quote, end) => {
                let span = Span::new(self.at + quote, self.at + quote + 1);
                let error = Diagnostic::error(span, "this quote is not closed on its line");
                let is_in_comment = searched[..quote].contains("//");
                self.report(Category::Refusal, if is_in_comment { error.help(HELP) } else { error });
                end
            }
            ActionEnd::Never => {
                let guess: usize = self.ends.give_up(self.at).offset - self.at;
                if !self.spec.has_rust()
                    && let ActionEnd::At(end) = action_end(searched, true)
                {
                    let error = Diagnostic::error(self.here(end), "flex finds no end to this action");
                    self.report(Category::Refusal, error.help(HELP));
                    end
                } else if searched.starts_with("/*") {
                    self.error(2, "unclosed comment")?;
                    self.line().len()
                } else {
                    self.error(1, "this action has no closing `}`")?;
                    guess
                }
            }
        };
        Ok(self.take_to(self.at + length))
    }

    /// Goes past the end of the line on which some code ends.
    fn end_line(&mut self) {
        if !self.rest().contains('\n') {
            let end = Span::new(self.text.len(), self.text.len());
            let message = "this file has no final newline, so flex itself would not read it";
            let warning = Diagnostic::warning(end, message).help("end the last line");
            let edit = SourceEdit::Replace(end, "\n".to_owned());
            self.report(Category::Saved, warning.fix("End the last line", vec![edit]));
        }
        self.next_line();
    }
}

/// How an action ends.
enum ActionEnd {
    /// At this offset: the first line end at which all its braces are closed.
    At(usize),
    /// At the second offset, inside a string or a character that begins at the first.
    InQuotes(usize, usize),
    Never,
}

/// Flex knows C's strings and `/* */`, but not `//`. With `knows_line_comments`, this gives the end that
/// the writer meant.
fn action_end(code: &str, knows_line_comments: bool) -> ActionEnd {
    let mut depth = 0;
    let mut at = 0;
    while at < code.len() {
        let token = match first_token(&code[at..]) {
            comment if comment.starts_with("//") && !knows_line_comments => "/",
            "\\\n" => "\\",
            token => token,
        };
        depth += isize::from(token == "{") - isize::from(token == "}");
        if token == "\n" && depth <= 0 {
            return ActionEnd::At(at);
        } else if is_unclosed(token) && token.starts_with('/') {
            return ActionEnd::Never;
        } else if is_unclosed(token) && depth <= 0 {
            return ActionEnd::InQuotes(at, at + token.len());
        }
        at += token.len();
    }
    if depth <= 0 { ActionEnd::At(at) } else { ActionEnd::Never }
}

/// Whether a line looks like the next rule, and not like more of an action.
pub(super) fn resumes(line: &str) -> bool {
    !line.starts_with([' ', '\t', '\n', '}'])
}

fn starts_with_end_of_file(text: &str) -> bool {
    text.get(..END_OF_FILE.len()).is_some_and(|start| start.eq_ignore_ascii_case(END_OF_FILE))
}

/// The place of the name in each `{NAME}` of a pattern.
pub fn definition_uses(text: &str, pattern: Span) -> Vec<Span> {
    let (text, mut at) = (&text[..pattern.end()], pattern.start());
    let mut names: Vec<Span> = Vec::new();
    while at < text.len() {
        if let Some(length @ 1..) = text[at..].strip_prefix('{').map(name_length) {
            names.push(Span::new(at + 1, at + 1 + length));
        }
        at = piece_end(text, at);
    }
    names
}

/// The end of the string, class, escape or character at an offset. One left open takes the rest.
fn piece_end(pattern: &str, start: usize) -> usize {
    let bytes = &pattern.as_bytes()[start..];
    let (close, mut at) = match bytes {
        [b'\\', ..] => return pattern.ceil_char_boundary(start + 2),
        [b'(', b'?', b'x', b':', ..] => (b')', 4),
        [b'"', ..] => (b'"', 1),
        [b'[', b'^', b']', ..] => (b']', 3),
        [b'[', b']', ..] => (b']', 2),
        [b'[', ..] => (b']', 1),
        _ => return pattern.ceil_char_boundary(start + 1),
    };
    while at < bytes.len() && bytes[at] != close {
        at += match bytes[at..] {
            [b'\\', ..] => 2,
            // The `]` of `[:alpha:]` does not close the class around it.
            [b'[', b':', ..] if close == b']' => {
                bytes[at..].windows(2).take(12).position(|pair| pair == b":]").map_or(1, |end| end + 2)
            }
            _ => 1,
        };
    }
    pattern.len().min(start + at + 1)
}
