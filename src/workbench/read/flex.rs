//! The layout of a flex file: definitions, rules and user code.

use regex_syntax::hir::HirKind;
use rustc_hash::FxHashMap;

use super::c_code::{Helpers, braced_length, raw_tokens};
use super::pattern::{Flags, ParsedPattern};
use super::{Read, actions, pattern};
use crate::generator::grammar::Dialect;
use crate::generator::scanner::{Condition, ConditionId, Effect, EndRule, Pattern, ScannerSpec};
use crate::source::{Diagnostic, Diagnostics, Severity, Source, Span, characters, quoted};

/// A rule whose action has not been read yet, as that needs the code at the end of the file.
struct Written {
    /// `None` for `<<EOF>>`.
    pattern: Option<ParsedPattern>,
    conditions: Vec<ConditionId>,
    span: Span,
    /// `None` for `|`, which shares the next rule's.
    action: Option<Span>,
}

struct Reader<'a> {
    text: &'a str,
    at: usize,
    spec: ScannerSpec,
    definitions: FxHashMap<&'a str, &'a str>,
    flags: Flags,
    /// All C outside the actions.
    code: String,
    /// For each open `<A>{`: its place and its conditions.
    scopes: Vec<(Span, Vec<ConditionId>)>,
    rules: Vec<Written>,
}

pub fn read(source: &Source, diagnostics: &mut Diagnostics) -> Option<ScannerSpec> {
    let spec: ScannerSpec = ScannerSpec::new(Dialect::FlexBison);
    let (definitions, flags, code, scopes, rules) = Default::default();
    let mut reader: Reader<'_> =
        Reader { text: &source.text, at: 0, spec, definitions, flags, code, scopes, rules };
    diagnostics.unless_error(reader.definitions())?;
    let errors: Vec<Diagnostic> = reader.rules();
    if !errors.is_empty() {
        diagnostics.extend(errors);
        return None;
    }
    let mut helpers: Helpers = Helpers::default();
    helpers.learn(&reader.code);
    let (mut spec, mut effect): (ScannerSpec, Effect) = (reader.spec, Effect::default());
    for Written { pattern, conditions, span, action } in reader.rules.into_iter().rev() {
        if let Some(code) = action {
            let spelling = pattern.as_ref().and_then(|pattern| {
                if let HirKind::Literal(literal) = pattern.regex.kind() { Some(&*literal.0) } else { None }
            });
            let doubt: Option<Diagnostic>;
            (effect, doubt) = actions::read(source, code, spelling, &helpers, &spec);
            diagnostics.extend(doubt);
        }
        match pattern {
            Some(ParsedPattern { regex, trailing, needs_line_start, .. }) => {
                _ = spec.patterns.push(Pattern {
                    regex,
                    trailing,
                    needs_line_start,
                    conditions,
                    span,
                    effect: effect.clone(),
                })
            }
            None => spec.at_end.insert(0, EndRule { conditions, span, effect: effect.clone() }),
        }
    }
    spec.patterns.raw.reverse();
    diagnostics.extend(spec.patterns.iter().filter_map(|pattern| pasted_character(source, pattern)));
    Some(spec)
}

/// Flex takes a curly quote in a pattern as three bytes to match, which is rarely what was meant.
fn pasted_character(source: &Source, pattern: &Pattern) -> Option<Diagnostic> {
    let at: usize = pattern.span.of(&source.text).find(characters::is_look_alike)?;
    Some(
        characters::unexpected(&source.text, pattern.span.start() + at)
            .severity(Severity::Warning)
            .note("the pattern matches this very character"),
    )
}

fn is_name_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || matches!(character, '_' | '-')
}

impl<'a> Reader<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn line(&self) -> &'a str {
        self.rest().split('\n').next().unwrap_or("")
    }

    fn next_line(&mut self) {
        self.at = self.text.len().min(self.at + self.line().len() + 1);
    }

    fn skip_blanks(&mut self) {
        self.at = self.text.len() - self.rest().trim_start_matches([' ', '\t', '\x0c']).len();
    }

    fn error<T>(&self, length: usize, message: impl Into<String>) -> Read<T> {
        Err(Diagnostic::error(Span::new(self.at, self.at + length), message))
    }

    /// Takes `%{ … %}`, and returns the place of what is inside.
    fn code_block(&mut self, end: &str) -> Read<Span> {
        let Some(length) = self.rest().find(end) else {
            return self.error(2, "this `%{` has no `%}` at the start of a line");
        };
        let inside: Span = Span::new(self.at + 2, self.at + length.max(2));
        self.at += length + end.len();
        Ok(inside)
    }

    /// Takes `%{ … %}` and the rest of its line, and keeps the C.
    fn keep_code_block(&mut self, end: &str) -> Read<()> {
        let inside: Span = self.code_block(end)?;
        self.code.extend([inside.of(self.text), "\n"]);
        self.next_line();
        Ok(())
    }

    /// Takes a line of C, or a comment that begins on it.
    fn code_line(&mut self) -> Read<()> {
        let start: usize = self.at;
        self.skip_blanks();
        if self.rest().starts_with("/*") {
            self.at += self.rest()[2..]
                .find("*/")
                .map_or_else(|| self.error(2, "unclosed comment"), |at| Ok(at + 4))?;
        }
        self.next_line();
        self.code += &self.text[start..self.at];
        Ok(())
    }

    fn definitions(&mut self) -> Read<()> {
        while !self.rest().starts_with("%%") {
            let line: &'a str = self.line().trim_end();
            match line.as_bytes() {
                _ if self.rest().is_empty() => {
                    return self.error(0, "this file has no `%%` before its rules");
                }
                [b'%', b'{', ..] => self.keep_code_block("\n%}")?,
                [] | [b'/', b'*', ..] | [b' ' | b'\t' | b'\x0c' | b'#', ..] => self.code_line()?,
                [b'%', ..] => self.directive(line).map(|()| self.next_line())?,
                _ => self.definition(line).map(|()| self.next_line())?,
            }
        }
        self.next_line();
        Ok(())
    }

    fn directive(&mut self, line: &'a str) -> Read<()> {
        let word: &str = line[1..].split(|c: char| !c.is_ascii_alphabetic()).next().unwrap_or("");
        let rest: &str = line[1 + word.len()..].split("/*").next().unwrap_or("");
        match word.to_lowercase().as_str() {
            "top" => {
                self.at += self.rest().find('{').unwrap_or(0);
                let length: usize = braced_length(self.rest())
                    .filter(|&length| length > 1)
                    .map_or_else(|| self.error(1, "this `%top` has no closing `}`"), Ok)?;
                self.code.extend([&self.rest()[1..length - 1], "\n"]);
                self.at += length;
            }
            "option" => rest.split_whitespace().for_each(|option| match option.to_lowercase().as_str() {
                "case-insensitive" | "caseless" | "nocaseful" | "nocase-sensitive" => {
                    self.flags.ignores_case = true
                }
                "case-sensitive" | "caseful" | "nocaseless" | "nocase-insensitive" => {
                    self.flags.ignores_case = false
                }
                "posix" | "posix-compat" | "lex-compat" => self.flags.counts_series = true,
                _ => {}
            }),
            "pointer" | "array" | "a" | "c" | "e" | "k" | "n" | "o" | "p" | "r" => {}
            kind if kind.starts_with(['s', 'x']) => {
                let names = rest
                    .split(|c: char| !is_name_character(c))
                    .filter(|name| !name.is_empty() && *name != "INITIAL");
                self.spec.conditions.extend(
                    names
                        .map(|name| Condition { name: name.to_owned(), is_exclusive: kind.starts_with('x') }),
                );
            }
            _ => {
                return self.error(
                    1 + word.len(),
                    format!("flex has no directive {}", quoted(&line[..1 + word.len()])),
                );
            }
        }
        Ok(())
    }

    fn definition(&mut self, line: &'a str) -> Read<()> {
        let (name, body): (&str, &str) =
            line.split_at(line.find(|c: char| !is_name_character(c)).unwrap_or(line.len()));
        match (name, body.trim_start()) {
            ("", _) if line.starts_with("//") => {
                self.error(2, "flex has no `//` comments here; write `/* … */`")
            }
            ("", _) => Err(characters::unexpected(self.text, self.at)
                .note("before the first `%%`, a line is a definition, a `%` directive, or indented C")),
            (_, "") => self.error(name.len(), format!("the definition of {} has no pattern", quoted(name))),
            (_, body) if self.definitions.insert(name, body).is_some() => {
                self.error(name.len(), format!("{} is defined twice", quoted(name)))
            }
            _ => Ok(()),
        }
    }

    /// Reads up to the end of the file, and returns the errors.
    fn rules(&mut self) -> Vec<Diagnostic> {
        let (mut errors, mut has_begun): (Vec<Diagnostic>, bool) = (Vec::new(), false);
        while !self.rest().is_empty()
            && !self.rest().starts_with("%%")
            && errors.len() <= crate::source::MAX_ERRORS
        {
            let (line, start): (&str, usize) = (self.line().trim_start_matches([' ', '\t', '\x0c']), self.at);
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
        let pattern: Option<ParsedPattern> = match self.rest().starts_with("<<EOF>>") {
            true => None,
            false => Some(
                pattern::parse(self.text, self.at, &self.definitions, self.flags)
                    .map_err(|error| self.blame_look_alike(error))?,
            ),
        };
        self.at = pattern.as_ref().map_or(self.at + "<<EOF>>".len(), |pattern| pattern.end);
        let span: Span = Span::new(start, self.at);
        self.skip_blanks();
        let action: Option<Span> = self.action()?;
        self.rules.push(Written { pattern, conditions, span, action });
        self.next_line();
        Ok(())
    }

    fn blame_look_alike(&self, error: Diagnostic) -> Diagnostic {
        self.line()
            .find(characters::is_look_alike)
            .map_or(error, |at| characters::unexpected(self.text, self.at + at))
    }

    fn conditions(&mut self) -> Read<Vec<ConditionId>> {
        let is_list = |names: &&str| {
            !names.is_empty() && names.chars().all(|c| is_name_character(c) || ",*".contains(c))
        };
        let Some(names) = self.line()[1..].split_once('>').map(|(names, _)| names).filter(is_list) else {
            return self.error(1, "`<` at the start of a rule begins a list of start conditions; for the character, write \"<\"");
        };
        let find = |name: &str| {
            let known: Option<ConditionId> =
                self.spec.conditions.position(|condition| condition.name == name);
            known.map_or_else(
                || {
                    self.error(
                        names.len() + 2,
                        format!("the start condition {} is not declared with `%s` or `%x`", quoted(name)),
                    )
                },
                Ok,
            )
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
