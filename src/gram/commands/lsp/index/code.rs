//! What the C or Rust inside a scanner or a grammar names.
//!
//! The code is not parsed, so the tokens around a name tell what it is: `WORD` is returned in
//! `return WORD;`, and `NOTE` is a start condition in `BEGIN(NOTE)`.

use rustc_hash::FxHashSet;

use super::{Colour, Identifier, Index, Namespace, Role};
use crate::generator::actions::{c_code, rust_code};
use crate::generator::model::grammar::is_identifier;
use crate::generator::read::ends::line_end;
use crate::source::Span;

/// The macros and methods that take a start condition.
const SWITCHES: [&str; 4] = ["BEGIN", "yy_push_state", "begin", "push"];

#[derive(Clone, Copy)]
pub struct CodeToken<'t> {
    pub text: &'t str,
    pub span: Span,
}

/// Colours some code, and gives its tokens without blanks, comments and `#include` lines.
pub fn colour_code<'t>(text: &'t str, code: Span, is_rust: bool, index: &mut Index) -> Vec<CodeToken<'t>> {
    let first_token: fn(&str) -> &str = if is_rust { rust_code::first_token } else { c_code::first_token };
    let mut tokens: Vec<CodeToken<'t>> = Vec::new();
    let (mut at, mut include_end) = (code.start(), 0);
    while at < code.end() {
        let token: &str = first_token(&text[at..code.end()]);
        let span = Span::new(at, at + token.len());
        at = span.end();
        match token.as_bytes() {
            [b'/', b'/' | b'*', ..] => {
                index.paint(span, Colour::Comment);
                continue;
            }
            [b'"', ..] | [b'\'', .., b'\''] => index.paint(span, Colour::Text),
            [b'0'..=b'9', ..] => index.paint(span, Colour::Number),
            _ => {}
        }
        if span.start() < include_end || token.trim().is_empty() {
            continue;
        } else if token == "include" && tokens.last().is_some_and(|last| last.text == "#") {
            include_end = line_end(text, at);
        } else {
            tokens.push(CodeToken { text: token, span });
        }
    }
    tokens
}

/// Notes what may be a token or one of the start conditions among the tokens of some code.
pub fn note_identifiers(
    tokens: &[CodeToken<'_>],
    is_rust: bool,
    conditions: &FxHashSet<String>,
    index: &mut Index,
) {
    let mut is_after_return = false;
    for (at, &CodeToken { text: token, span }) in tokens.iter().enumerate() {
        let back = |steps: usize| at.checked_sub(steps).map_or("", |earlier| tokens[earlier].text);
        is_after_return = token == "return" || (is_after_return && token != ";");
        let ends_value = tokens.get(at + 1).is_none_or(|next| [";", ")", "}", ":", ","].contains(&next.text));
        let is_constructor =
            if is_rust { token.starts_with(char::is_uppercase) } else { token.starts_with("make_") };
        // A Rust action needs no `return`.
        let is_returned = (ends_value || is_constructor)
            && (is_after_return || is_rust)
            && !["==", "!="].contains(&back(1));
        let is_switch = SWITCHES.contains(&back(if back(1) == "(" { 2 } else { 1 }));
        let is_member = [".", "->"].contains(&back(1));
        if token.len() > 2 && token.starts_with('\'') && token.ends_with('\'') && is_returned {
            index.mention(token, Namespace::Token, Role::Returned, span);
        } else if !is_identifier(token) || ["$", "@"].contains(&back(1)) {
            continue;
        } else if is_member {
            if back(2) == "yylval" {
                index.identifiers.push(Identifier { span, is_returned: false, is_member });
            }
        } else if conditions.contains(token) && (is_switch || !is_returned) {
            index.mention(token, Namespace::Condition, Role::Use, span);
        } else if back(1) != "::" || (!is_rust && is_parser_scope(back(2))) {
            index.identifiers.push(Identifier { span, is_returned, is_member });
        }
    }
}

/// `parser::token::PLUS` is a token, and `Operator::PLUS` is the user's own.
fn is_parser_scope(scope: &str) -> bool {
    ["token", "parser", "yy"].iter().any(|word| scope.to_lowercase().contains(word))
}
