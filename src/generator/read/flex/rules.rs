//! The rules of a flex file: where each pattern and each action begins and ends.

use super::pattern::{self, ParsedPattern};
use super::{Reader, Written, is_name_character};
use crate::generator::model::scanner::ConditionId;
use crate::generator::read::Read;
use crate::generator::read::c_code::raw_tokens;
use crate::source::{Diagnostic, Span, characters, quoted};

impl<'a> Reader<'a> {
    /// Reads up to the end of the file, and returns the errors.
    pub(super) fn rules(&mut self) -> Vec<Diagnostic> {
        let mut errors: Vec<Diagnostic> = Vec::new();
        let mut has_begun: bool = false;
        while !self.rest().is_empty()
            && !self.rest().starts_with("%%")
            && errors.len() <= crate::source::MAX_ERRORS
        {
            let line: &str = self.line().trim_start_matches([' ', '\t', '\x0c']);
            let start: usize = self.at;
            let is_indented: bool = line.len() < self.line().len();
            let result: Read<()> = match line.as_bytes() {
                [] => self.code_line(),
                [b'%', b'{', ..] => {
                    self.skip_blanks();
                    self.keep_code_block("%}")
                }
                [b'/', b'*', ..] if is_indented => self.code_line(),
                // Until the first rule, what is indented is C.
                _ if is_indented && !has_begun => self.code_line(),
                [b'}', ..] if self.scopes.pop().is_some() => {
                    self.next_line();
                    Ok(())
                }
                _ => {
                    has_begun = true;
                    self.rule()
                }
            };
            if let Err(error) = result {
                errors.push(error);
                self.skip_broken_rule(start);
            }
        }
        errors.extend(
            self.scopes.iter().map(|(span, _)| Diagnostic::error(*span, "this scope has no closing `}`")),
        );
        self.next_line();
        self.code += self.rest();
        errors
    }

    /// Goes on at the next line that is not indented, and so is not a part of the rule's action.
    fn skip_broken_rule(&mut self, start: usize) {
        self.at = start;
        self.next_line();
        while self.scopes.is_empty() && self.rest().starts_with([' ', '\t', '}', '\n']) {
            self.next_line();
        }
    }

    fn rule(&mut self) -> Read<()> {
        self.skip_blanks();
        let start: usize = self.at;
        let own: Vec<ConditionId> = if self.rest().starts_with('<') && !self.rest().starts_with("<<EOF>>") {
            self.conditions()?
        } else {
            Vec::new()
        };
        // The `{` of a scope may stand on a later line.
        let next: &'a str = self.rest().trim_start();
        let after_brace: Option<&str> = next.lines().next().and_then(|line| line.strip_prefix('{'));
        if !own.is_empty()
            && after_brace.is_some_and(|after| {
                after.trim().is_empty() || (self.rest().starts_with('{') && after.starts_with([' ', '\t']))
            })
        {
            self.scopes.push((Span::new(start, self.at + 1), own));
            self.at = self.text.len() - next.len() + 1;
            return self.code_line();
        }
        let conditions: Vec<ConditionId> =
            self.scopes.iter().flat_map(|(_, outer)| outer).copied().chain(own).collect();
        let pattern: Option<ParsedPattern> = if self.rest().starts_with("<<EOF>>") {
            None
        } else {
            Some(
                pattern::parse(self.text, self.at, &self.definitions, self.flags)
                    .map_err(|error| self.likely_cause(error))?,
            )
        };
        self.at = pattern.as_ref().map_or(self.at + "<<EOF>>".len(), |pattern| pattern.end);
        let span: Span = Span::new(start, self.at);
        self.skip_blanks();
        let action: Option<Span> = self.action()?;
        self.rules.push(Written { pattern, conditions, span, action });
        self.next_line();
        Ok(())
    }

    /// A better error for a pattern that cannot be read, where it is likely no pattern at all.
    fn likely_cause(&self, error: Diagnostic) -> Diagnostic {
        let lacks_action: bool =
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

    fn conditions(&mut self) -> Read<Vec<ConditionId>> {
        let is_list = |names: &&str| {
            !names.is_empty() && names.chars().all(|c| is_name_character(c) || ",*".contains(c))
        };
        let Some(names) = self.line()[1..].split_once('>').map(|(names, _)| names).filter(is_list) else {
            return self.error(
                1,
                "`<` at the start of a rule begins a list of start conditions; \
                 for the character, write \"<\"",
            );
        };
        let find = |name: &str| match self.spec.conditions.position(|condition| condition.name == name) {
            Some(known) => Ok(known),
            None => self.error(
                names.len() + 2,
                format!("the start condition {} is not declared with `%s` or `%x`", quoted(name)),
            ),
        };
        let conditions: Vec<ConditionId> = if names == "*" {
            self.spec.conditions.indices().collect()
        } else {
            names.split(',').map(find).collect::<Read<_>>()?
        };
        self.at += names.len() + 2;
        Ok(conditions)
    }

    /// An action ends with the first line at whose end all its braces are closed.
    fn action(&mut self) -> Read<Option<Span>> {
        if self.rest().starts_with('|') {
            return Ok(None);
        }
        if self.rest().starts_with("%{") {
            return self.code_block("%}").map(Some);
        }
        let mut depth: isize = 0;
        let end = raw_tokens(self.rest()).find(|&(_, token)| {
            depth += isize::from(token == "{") - isize::from(token == "}");
            token == "\n" && depth <= 0
        });
        if depth > 0 {
            return self.error(1, "this action has no closing `}`");
        }
        let start: usize = self.at;
        self.at += end.map_or(self.rest().len(), |(at, _)| at);
        Ok(Some(Span::new(start, self.at)))
    }
}
