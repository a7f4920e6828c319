//! The rules of a flex file: their start conditions, and where each pattern begins and ends.

use super::pattern::{self, Environment, ParsedPattern};
use super::{BLANKS, PendingRule, Reader, name_length};
use crate::generator::actions::c_code::tokens;
use crate::generator::model::finding::Category;
use crate::generator::model::scanner::ConditionId;
use crate::generator::read::Read;
use crate::source::{Diagnostic, MAX_ERRORS, Severity, Span, characters, quoted};

const END_OF_FILE: &str = "<<EOF>>";

/// A list like `<A,B>`, with its place.
type ConditionList = (Span, Vec<ConditionId>);

impl<'a> Reader<'a> {
    /// Reads up to the end of the file, and returns the errors.
    pub(super) fn rules(&mut self) -> Vec<Diagnostic> {
        let mut errors: Vec<Diagnostic> = Vec::new();
        self.entry_code();
        let mut prefix: Option<ConditionList> = None;
        while !self.rest().is_empty() && !self.at_separator() && errors.len() <= MAX_ERRORS {
            let start = self.at;
            if let Err(error) = self.step(&mut prefix) {
                errors.push(error);
                prefix = None;
                self.skip_broken_rule(start);
            }
        }
        errors.extend(prefix.map(|(span, _)| Diagnostic::error(span, "these start conditions have no rule")));
        errors.extend(
            self.scopes.iter().map(|(span, _)| Diagnostic::error(*span, "this scope has no closing `}`")),
        );
        self.file.epilogue = Span::new(self.text.len().min(self.at + 2), self.text.len());
        errors
    }

    fn at_line_start(&self) -> bool {
        self.text[..self.at].ends_with('\n')
    }

    fn at_separator(&self) -> bool {
        self.at_line_start() && self.rest().starts_with("%%")
    }

    /// Goes on at the next line that is not indented, and so is not a part of the rule's action.
    fn skip_broken_rule(&mut self, start: usize) {
        self.at = start;
        self.next_line();
        while self.scopes.is_empty() && self.rest().starts_with([' ', '\t', '}', '\n']) {
            self.next_line();
        }
    }

    /// Reads a rule, a list of conditions, a brace of a scope, or code. A list is kept in `prefix`
    /// for the rule or the scope after it.
    fn step(&mut self, prefix: &mut Option<ConditionList>) -> Read<()> {
        let (begins_line, start) = (self.at_line_start(), self.at);
        self.skip_blanks();
        let (line, follows_blank) = (self.line(), self.at > start);
        if !begins_line && (line.is_empty() || follows_blank) {
            self.refuse_open_bar();
        }
        match line.as_bytes() {
            [b'%', b'{', ..] if begins_line && !self.rest().contains("%}") => {
                self.warn_of_open_block(self.here(2));
                self.at = self.text.len();
            }
            [] => _ = self.next_line(),
            [b'/', b'/', ..] if self.spec.has_rust => self.line_comment(),
            [b'%', b'{', ..] if begins_line || follows_blank => {
                let code: Span = self.percent_block()?;
                self.file.between.push(code);
            }
            _ if follows_blank && (!begins_line || line.starts_with("/*")) => self.stray_code(prefix)?,
            [b'<', ..] if begins_line && prefix.is_none() && !self.at_end_of_file_rule() => {
                *prefix = Some(self.conditions()?);
            }
            [b'<', ..] if begins_line && !self.at_end_of_file_rule() => {
                return self.error(1, "this is a second list of start conditions");
            }
            [b'{', ..] if opens_scope(line) && !self.follows_bare_pattern(prefix) => {
                let (span, conditions): ConditionList = prefix.take().unwrap_or((self.here(1), Vec::new()));
                self.scopes.push((span.to(self.here(1)), conditions));
                self.at += 1;
            }
            [b'}', ..] if prefix.is_none() && self.scopes.pop().is_some() => self.at += 1,
            _ => self.rule(prefix.take())?,
        }
        Ok(())
    }

    /// Skips a `//` comment, which may have been meant as a pattern for one.
    fn line_comment(&mut self) {
        if ["//.*", "//[^"].iter().any(|it| self.rest().starts_with(it)) {
            let warning = Diagnostic::warning(self.here(2), "this line is a comment, and not a rule");
            self.findings.push(Category::Mistake.of(warning.help("to match two slashes, write `\"//\"`")));
        }
        self.next_line();
    }

    /// Refuses a `|` action whose next line has only a brace or a list of conditions, and no rule.
    fn refuse_open_bar(&mut self) {
        let is_latest =
            |rule: &&PendingRule| self.file.between.last().is_none_or(|code| code.start < rule.span.start);
        if let Some(rule) = self.rules.last().filter(|rule| rule.action.is_none()).filter(is_latest) {
            self.refuse(Diagnostic::error(rule.span, "the action `|` needs a rule on the next line"));
        }
    }

    fn at_end_of_file_rule(&self) -> bool {
        self.rest().get(..END_OF_FILE.len()).is_some_and(|it| it.eq_ignore_ascii_case(END_OF_FILE))
    }

    /// Whether a `{` is the action of the rule before it, put on a line of its own, and not a scope.
    fn follows_bare_pattern(&self, prefix: &Option<ConditionList>) -> bool {
        let is_bare = self.rules.last().is_some_and(|rule| rule.action.is_some_and(Span::is_empty));
        prefix.is_none() && is_bare && self.line().contains('}')
    }

    /// What follows a blank where no pattern has come is code to flex, even after a list of conditions.
    fn stray_code(&mut self, prefix: &Option<ConditionList>) -> Read<()> {
        let start = self.at;
        let code: Span = self.action()?;
        if let Some((list, _)) = prefix.as_ref().filter(|_| !tokens(code.of(self.text)).is_empty()) {
            let blank = Span::new(list.end(), start);
            let error = Diagnostic::error(blank, "after a blank here, flex reads C and no pattern")
                .help("delete the blank")
                .replacement("");
            if self.rest().trim_start().starts_with(['<', '}'])
                || self.rest().trim_start().starts_with("%%")
                || self.rest().trim().is_empty()
            {
                self.at = start;
                self.refuse(error);
                return Ok(());
            }
            self.findings.push(Category::Fault.of(error.severity(Severity::Warning)));
        }
        self.file.between.push(code);
        Ok(())
    }

    fn rule(&mut self, prefix: Option<ConditionList>) -> Read<()> {
        let (list, own): ConditionList = prefix.unwrap_or((self.here(0), Vec::new()));
        let start = if self.text[list.end()..self.at].contains('\n') { self.at } else { list.start() };
        let conditions: Vec<ConditionId> =
            self.scopes.iter().flat_map(|(_, outer)| outer).copied().chain(own).collect();
        let pattern: Option<ParsedPattern> = if self.at_end_of_file_rule() {
            self.at += END_OF_FILE.len();
            if !self.rest().starts_with([' ', '\t', '\n']) {
                self.refuse(Diagnostic::error(self.here(0), "a blank must follow `<<EOF>>`"));
            }
            None
        } else {
            let follows_bar = self.rules.last().is_some_and(|rule| rule.action.is_none());
            let environment = Environment {
                source: self.source,
                definitions: &self.definitions,
                options: &self.file.options,
                follows_bar,
                is_unicode: self.spec.has_rust,
            };
            let mut pattern =
                pattern::parse(environment, self.at).map_err(|error| self.likely_cause(error))?;
            self.findings.append(&mut pattern.findings);
            self.at = pattern.end;
            Some(pattern)
        };
        let span = Span::new(start, self.at);
        self.skip_blanks();
        let action: Option<Span> = match self.rest().as_bytes() {
            [b'|', ..] => {
                self.end_line();
                None
            }
            [b'%', b'{', ..] => Some(self.percent_block()?),
            _ => Some(self.action()?),
        };
        self.rules.push(PendingRule { pattern, conditions, span, action });
        Ok(())
    }

    /// A better error for a pattern that cannot be read, where the text is probably not meant as one.
    fn likely_cause(&self, error: Diagnostic) -> Diagnostic {
        let lacks_action =
            self.rules.last().is_some_and(|rule| rule.action.is_some_and(|code| code.is_empty()));
        if lacks_action && self.line().starts_with('{') {
            return Diagnostic::error(
                Span::new(self.at, self.at + 1),
                "an action must begin on the line of its pattern",
            )
            .help("move this `{` to the end of the line before");
        }
        self.line()
            .find(characters::is_look_alike)
            .map_or(error, |at| characters::unexpected(self.text, self.at + at))
    }

    /// Reads `<A,B>` or `<*>`. A list may go on in the next line after a comma.
    fn conditions(&mut self) -> Read<ConditionList> {
        let names = |list: &'a str| {
            list.split(',').enumerate().map(|(at, name)| {
                match name.trim_start_matches(BLANKS).strip_prefix('\n') {
                    Some(next_line) if at > 0 => next_line.trim_start_matches(BLANKS),
                    _ => name,
                }
            })
        };
        let is_list = |list: &&'a str| {
            *list == "*" || names(list).all(|name| !name.is_empty() && name_length(name) == name.len())
        };
        let Some(list) = self.rest()[1..].split_once('>').map(|(list, _)| list).filter(is_list) else {
            return self.error(1, "`<` at the start of a rule begins a list of start conditions, with no blank in it; for the character, write \"<\"");
        };
        let span = self.here(list.len() + 2);
        let mut conditions: Vec<ConditionId> = Vec::new();
        for name in names(list) {
            match self.spec.conditions.position(|condition| condition.name == name) {
                Some(known) => conditions.push(known),
                None if name == "*" => conditions.extend(self.spec.conditions.indices()),
                None => {
                    let message =
                        format!("the start condition {} is not declared with `%s` or `%x`", quoted(name));
                    let warning =
                        Diagnostic::warning(span, message).note("flex goes on as if it were not named here");
                    self.findings.push(Category::Fault.of(warning));
                }
            }
        }
        self.at = span.end();
        Ok((span, conditions))
    }
}

/// Whether the `{` that starts a line's rest is none of `{NAME}`, `{1}`, `{-}` and `{+}`.
fn opens_scope(line: &str) -> bool {
    let inside = &line[1..];
    let is_name = name_length(inside) > 0 && inside[name_length(inside)..].starts_with('}');
    !is_name
        && !inside.starts_with(|c: char| c.is_ascii_digit())
        && !inside.starts_with("-}")
        && !inside.starts_with("+}")
}
