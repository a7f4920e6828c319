//! C and Rust inside a scanner or a grammar: where it ends, and what it names.

use super::model::{Colour, Identifier, Index, Namespace, Role, line_end};
use crate::generator::actions::{c_code, rust_code};
use crate::generator::model::grammar::is_identifier;
use crate::source::Span;

/// Only this many unclosed braces are followed to the end of the file. After them, every action ends
/// before the next line that looks like a rule, so that indexing takes linear time.
const MAX_UNCLOSED: usize = 8;
/// The macros and methods that take a start condition.
const SWITCHES: [&str; 4] = ["BEGIN", "yy_push_state", "begin", "push"];

pub struct EmbeddedCode<'t> {
    text: &'t str,
    pub is_rust: bool,
    /// How many actions so far have had no end.
    unclosed: usize,
    /// The last result of `resumption`.
    resumption: Option<usize>,
    /// No comment that begins after this offset is closed.
    last_comment_end: usize,
}

impl<'t> EmbeddedCode<'t> {
    pub fn new(text: &'t str, is_rust: bool) -> EmbeddedCode<'t> {
        let last_comment_end = text.rfind("*/").unwrap_or(0);
        EmbeddedCode { text, is_rust, unclosed: 0, resumption: None, last_comment_end }
    }

    fn tokens(&self, span: Span) -> impl Iterator<Item = (Span, &'t str)> + use<'t> {
        let first: fn(&str) -> &str = if self.is_rust { rust_code::first_token } else { c_code::first_token };
        let (text, mut at) = (&self.text[..span.end()], span.start());
        std::iter::from_fn(move || {
            let token: &str = Some(first(&text[at..])).filter(|it| !it.is_empty())?;
            at += token.len();
            Some((Span::new(at - token.len(), at), token))
        })
    }

    /// The end of the comment at `at`. One that is not closed ends with its line.
    pub fn comment_end(&self, at: usize) -> usize {
        let is_closed = self.text[at..].starts_with("/*") && self.last_comment_end >= at + 2;
        let close = if is_closed { self.text[at + 2..].find("*/") } else { None };
        close.map_or_else(|| line_end(self.text, at), |length| at + length + 4)
    }

    /// The end of `%{ … %}`. If it is not closed, that is before the next line with a directive.
    pub fn block_end(&self, at: usize) -> usize {
        let mut percents = self.text[at + 2..].match_indices('%').map(|(found, _)| at + 2 + found);
        let mut directive: Option<usize> = None;
        let end = percents.find(|&it| {
            let begins_line = self.text[..it].ends_with('\n');
            directive = directive.or(begins_line.then_some(it));
            let rest = &self.text[it..];
            rest.starts_with("%}")
                || (begins_line && rest.starts_with("%%"))
                || (directive.is_some() && rest.starts_with("%{"))
        });
        end.filter(|&it| self.text[it..].starts_with("%}"))
            .map(|it| it + 2)
            .or(directive)
            .unwrap_or(self.text.len())
    }

    /// The end of the first `last` token outside all braces. If a brace is not closed, the code ends before
    /// the first line for which `resumes` is true.
    pub fn action_end(&mut self, at: usize, last: &str, resumes: fn(&str) -> bool) -> usize {
        let limit = if self.unclosed < MAX_UNCLOSED { self.text.len() } else { self.resumption(at, resumes) };
        let mut depth: isize = 0;
        let close = self.tokens(Span::new(at, limit)).find(|&(_, token)| {
            depth += isize::from(token == "{") - isize::from(token == "}");
            depth <= 0 && token == last
        });
        close.map(|(span, _)| span.end()).unwrap_or_else(|| {
            self.unclosed += 1;
            self.resumption(at, resumes)
        })
    }

    /// The first line end from `at` on that is followed by a line that `resumes`, or else the end of
    /// the text. `at` never decreases, so each part of the text is searched once.
    fn resumption(&mut self, at: usize, resumes: fn(&str) -> bool) -> usize {
        let end = self.resumption.filter(|&known| at <= known).unwrap_or_else(|| {
            let mut ends = self.text[at..].match_indices('\n').map(|(found, _)| at + found);
            ends.find(|&end| resumes(&self.text[end + 1..])).unwrap_or(self.text.len())
        });
        *self.resumption.insert(end)
    }

    /// Colours some code, and gives its tokens without blanks, comments and `#include` lines.
    pub fn read(&self, span: Span, index: &mut Index) -> Vec<(Span, &'t str)> {
        let (mut tokens, mut skipped): (Vec<(Span, &str)>, usize) = (Vec::new(), 0);
        index.code.push(span);
        for (span, token) in self.tokens(span) {
            let colour = match token.as_bytes() {
                [b'/', b'/' | b'*', ..] => Some(Colour::Comment),
                [b'"', ..] | [b'\'', .., b'\''] => Some(Colour::Text),
                [b'0'..=b'9', ..] => Some(Colour::Number),
                _ => None,
            };
            index.colours.extend(colour.map(|colour| (span, colour)));
            if token == "include" && tokens.last().is_some_and(|it| it.1 == "#") && span.start() >= skipped {
                skipped = line_end(self.text, span.end());
            }
            if span.start() >= skipped && colour != Some(Colour::Comment) && !token.trim().is_empty() {
                tokens.push((span, token));
            }
        }
        tokens
    }

    /// Notes what may be a token or a start condition among the tokens of some code.
    pub fn note_identifiers(
        &self,
        tokens: &[(Span, &str)],
        is_condition: impl Fn(&str) -> bool,
        index: &mut Index,
    ) {
        let mut is_after_return = false;
        for (at, &(span, token)) in tokens.iter().enumerate() {
            let back = |steps: usize| at.checked_sub(steps).map_or("", |it| tokens[it].1);
            is_after_return = token == "return" || (is_after_return && token != ";");
            let ends_value = tokens.get(at + 1).is_none_or(|it| [";", ")", "}", ":", ","].contains(&it.1));
            let is_value = if self.is_rust {
                ends_value || token.starts_with(char::is_uppercase)
            } else {
                ends_value || token.starts_with("make_")
            };
            let is_returned =
                is_value && (is_after_return || self.is_rust) && !["==", "!="].contains(&back(1));
            let is_switch = SWITCHES.contains(&back(if back(1) == "(" { 2 } else { 1 }));
            let is_member = [".", "->"].contains(&back(1));
            if token.len() > 2 && token.starts_with('\'') && token.ends_with('\'') && is_returned {
                index.mention(token, Namespace::Token, Role::Returned, span);
            } else if !is_identifier(token) || ["$", "@"].contains(&back(1)) {
                continue;
            } else if is_condition(token) && !is_member && (is_switch || !is_returned) {
                index.mention(token, Namespace::Condition, Role::Use, span);
            } else if (is_member && back(2) == "yylval")
                || (!is_member && self.may_be_token(back(2), back(1)))
            {
                index.identifiers.push(Identifier {
                    span,
                    is_returned: is_returned && !is_member,
                    is_member,
                });
            }
        }
    }

    /// `parser::token::PLUS` is a token, and `Operator::PLUS` is the user's own.
    fn may_be_token(&self, scope: &str, sign: &str) -> bool {
        let is_parser =
            || !self.is_rust && ["token", "parser", "yy"].iter().any(|it| scope.to_lowercase().contains(it));
        sign != "::" || is_parser()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The action at each `{` that is in no earlier action. A line that begins with `|` resumes.
    fn actions(text: &str) -> Vec<&str> {
        let (mut code, mut at) = (EmbeddedCode::new(text, false), 0);
        std::iter::from_fn(|| {
            let start = at + text[at..].find('{')?;
            at = code.action_end(start, "}", |line| line.starts_with('|'));
            Some(&text[start..at])
        })
        .collect()
    }

    #[test]
    fn a_long_action_after_an_unclosed_one_is_whole() {
        let long = format!("{{ {}\n| 1; }}", "f(); ".repeat(1000));
        assert_eq!(actions(&format!("{{ a\n| {long}")), ["{ a", &long]);
    }

    #[test]
    fn after_many_unclosed_braces_no_search_passes_the_next_rule() {
        let text = "| {\n".repeat(15_000) + "| { a } { b\n| c }";
        assert_eq!(actions(&text), [vec!["{"; 15_000], vec!["{ a }", "{ b"]].concat());
    }
}
