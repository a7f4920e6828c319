//! Extended BNF. Each bracket or sign becomes a new rule, named with primes after the rule that has it:
//!
//! ```text
//! { x | y }   ( x | y )*      A' → x A' | y A' | ε
//! [ x | y ]   ( x | y )?      A' → x | y | ε
//! ( x | y )                   A' → x | y
//! x+                          x A',  with  A' → x A' | ε
//! ```
//!
//! A repetition recurses on the right, so a grammar that suits recursive descent stays LL(1). The forms of Wirth
//! and of ISO 14977 are read too: `=` for the arrow, `;` or `.` after each rule, commas, and `(* comments *)`.

use super::lexer::{self, Kind, Lexeme};
use super::rules::{WrittenRule, not_a_rule, without_number};
use super::symbols::Reader;
use crate::generator::model::grammar::{RuleId, Symbol, unquoted};
use crate::source::{Diagnostic, Span, quoted};

const MAX_NESTING: usize = 250;
const BRACKETS: [(&str, &str); 3] = [("(", ")"), ("[", "]"), ("{", "}")];
const REPEATS: [&str; 3] = ["*", "+", "?"];

/// The kind and the length of the lexeme that starts `text`. Unlike in plain BNF, a sign is one character.
fn first(text: &str, next: char) -> (Kind, usize) {
    // The lexer takes a line, and would read a run of signs to its end for each of them.
    const REACH: usize = 1000;
    let near: &str = text[..text.floor_char_boundary(REACH)].lines().next().unwrap_or("");
    match lexer::first(if lexer::is_letter(next) { text } else { near }, true) {
        (Kind::Sign, _) if text.starts_with(":=") => (Kind::Arrow, 2),
        (Kind::Sign, _) if next == '=' || next == ':' => (Kind::Arrow, 1),
        (Kind::Sign, _) => (Kind::Sign, next.len_utf8()),
        other => other,
    }
}

/// The lexemes of each line.
fn lines(text: &str) -> Result<Vec<Vec<Lexeme<'_>>>, Diagnostic> {
    let mut lines: Vec<Vec<Lexeme<'_>>> = vec![Vec::new()];
    let mut at: usize = 0;
    while let Some(next) = text[at..].chars().next() {
        let rest: &str = &text[at..];
        let comment = [("(*", "*)"), ("/*", "*/")].into_iter().find(|(opening, _)| rest.starts_with(opening));
        if let Some((_, closing)) = comment {
            let unclosed = || Diagnostic::error(Span::new(at, at + 2), "this comment is never closed");
            at += rest[2..].find(closing).ok_or_else(unclosed)? + 4;
        } else if rest.starts_with("//") || next == '#' {
            at += rest.find('\n').unwrap_or(rest.len());
        } else if next.is_whitespace() {
            lines.extend((next == '\n').then(Vec::new));
            at += next.len_utf8();
        } else {
            let (kind, length): (Kind, usize) = first(rest, next);
            let last: usize = lines.len() - 1;
            lines[last].push(Lexeme { kind, text: &rest[..length], span: Span::new(at, at + length) });
            at += length;
        }
    }
    Ok(lines)
}

/// A rule begins with a name and an arrow, at the start of a line or after a `;` or `.`.
pub(super) fn written_rules(text: &str) -> (Vec<WrittenRule<'_>>, Vec<Diagnostic>) {
    let lines: Vec<Vec<Lexeme<'_>>> = match lines(text) {
        Ok(lines) => lines,
        Err(error) => return (Vec::new(), vec![error]),
    };
    let is_end = |lexeme: &Lexeme<'_>| matches!(lexeme.text, ";" | ".");
    let mut pieces = lines.iter().flat_map(|line| without_number(line).split_inclusive(is_end)).peekable();
    let mut rules: Vec<WrittenRule<'_>> = Vec::new();
    while let Some(piece) = pieces.next() {
        // The name may have a line of its own.
        let with_arrow = pieces.next_if(|next| piece.len() == 1 && next[0].kind == Kind::Arrow);
        let piece: Vec<Lexeme<'_>> = [piece, with_arrow.unwrap_or_default()].concat();
        match (&piece[..], rules.last_mut()) {
            (&[name, arrow, ref body @ ..], _) if name.kind == Kind::Name && arrow.kind == Kind::Arrow => {
                rules.push(WrittenRule { name, arrow, body: body.to_vec(), indent: 0 });
            }
            (_, Some(rule)) => rule.body.extend(piece),
            (_, None) => return (rules, vec![not_a_rule(&piece)]),
        }
    }
    // Where only some rules end in a `;`, it may be meant as a token.
    if rules.iter().all(|rule| rule.body.last().is_some_and(is_end)) {
        for rule in &mut rules {
            rule.body.pop();
        }
    }
    (rules, Vec::new())
}

type Alternatives = Vec<(Vec<Symbol>, Span)>;

/// A rule that stands for a bracket or a sign.
struct Helper {
    rule: RuleId,
    /// `*`, `?`, or nothing for a group.
    sign: &'static str,
    alternatives: Alternatives,
}

struct RuleParser<'a, 't> {
    reader: &'a mut Reader<'t>,
    written: &'a WrittenRule<'t>,
    at: usize,
    depth: usize,
    helpers: Vec<Helper>,
}

pub(super) fn add_productions<'t>(
    reader: &mut Reader<'t>,
    written: &WrittenRule<'t>,
) -> Result<(), Diagnostic> {
    let mut parser = RuleParser { reader, written, at: 0, depth: 0, helpers: Vec::new() };
    let alternatives: Alternatives = parser.alternatives()?;
    if let Some(closing) = parser.peek() {
        return Err(misplaced(closing, "closes nothing"));
    }
    let helpers: Vec<Helper> = parser.helpers;
    for (symbols, span) in alternatives {
        reader.grammar.add_production(reader.rules[written.name.text], symbols, span);
    }
    for Helper { rule, sign, mut alternatives } in helpers {
        if !sign.is_empty() {
            alternatives.retain(|(symbols, _)| !symbols.is_empty());
            for (symbols, _) in &mut alternatives {
                symbols.extend((sign == "*").then_some(Symbol::Rule(rule)));
            }
            alternatives.push((Vec::new(), reader.grammar.rules[rule].span));
        }
        for (symbols, span) in alternatives {
            reader.grammar.add_production(rule, symbols, span);
        }
    }
    Ok(())
}

fn misplaced(sign: Lexeme<'_>, problem: &str) -> Diagnostic {
    let error = Diagnostic::error(sign.span, format!("this {} {problem}", quoted(sign.text)));
    let help = format!("if it is a token, write `\"{}\"`", sign.text);
    match sign.text {
        "\"" | "'" => Diagnostic::error(sign.span, "this quote is never closed"),
        ";" | "." => error.help(help + "; if it ends a rule, end every rule with it"),
        _ => error.help(help),
    }
}

fn is_closing(lexeme: Lexeme<'_>) -> bool {
    BRACKETS.iter().any(|&(_, closing)| closing == lexeme.text)
}

impl<'t> RuleParser<'_, 't> {
    fn peek(&self) -> Option<Lexeme<'t>> {
        self.written.body.get(self.at).copied()
    }

    /// The place of the lexemes from `first` to the last that was read, or of the one before if there is none.
    fn span_from(&self, first: usize) -> Span {
        let last: Span = self.written.body[..self.at].last().unwrap_or(&self.written.arrow).span;
        if first < self.at { self.written.body[first].span.to(last) } else { last }
    }

    fn ends_alternative(&self, at: usize) -> bool {
        self.written.body.get(at).is_none_or(|&next| next.kind == Kind::Bar || is_closing(next))
    }

    fn alternatives(&mut self) -> Result<Alternatives, Diagnostic> {
        let mut alternatives: Alternatives = Vec::new();
        loop {
            let (first, mut symbols): (usize, Vec<Symbol>) = (self.at, Vec::new());
            while !self.ends_alternative(self.at) {
                // ISO 14977 has `=` for the arrow, and a comma between two items.
                let is_between = self.at > first && !self.ends_alternative(self.at + 1);
                if self.written.body[self.at].text == "," && self.written.arrow.text == "=" && is_between {
                    self.at += 1;
                }
                symbols.extend(self.item(self.at == first)?);
            }
            alternatives.push((symbols, self.span_from(first)));
            if self.peek().is_none_or(is_closing) {
                return Ok(alternatives);
            }
            self.at += 1;
        }
    }

    /// A symbol or a bracket, with the signs after it. `is_first` tells whether it begins its alternative.
    fn item(&mut self, is_first: bool) -> Result<Vec<Symbol>, Diagnostic> {
        let (first, lexeme): (usize, Lexeme<'t>) = (self.at, self.written.body[self.at]);
        self.at += 1;
        let mut alternatives: Alternatives = match BRACKETS
            .iter()
            .find(|(opening, _)| *opening == lexeme.text)
        {
            Some(&(_, closing)) => self.bracketed(lexeme, closing)?,
            None if REPEATS.contains(&lexeme.text) => return Err(misplaced(lexeme, "has nothing to repeat")),
            None if matches!(lexeme.kind, Kind::Name | Kind::Quoted) || matches!(lexeme.text, "∈" | "∊") =>
            {
                let is_alone: bool = is_first && self.ends_alternative(self.at);
                vec![(Vec::from_iter(self.reader.symbol(lexeme, is_alone)), lexeme.span)]
            }
            None => return Err(misplaced(lexeme, "has no meaning here in EBNF")),
        };
        let mut signs: Vec<&str> = match lexeme.text {
            "{" => vec!["*"],
            "[" => vec!["?"],
            _ => Vec::new(),
        };
        while let Some(sign) = self.peek().filter(|next| REPEATS.contains(&next.text)) {
            signs.push(sign.text);
            self.at += 1;
        }
        // Two different signs in a row, such as `x+?`, together mean `*`.
        signs.dedup();
        let span: Span = self.span_from(first);
        Ok(match signs[..] {
            [] if alternatives.len() == 1 => alternatives.remove(0).0,
            [] => vec![self.helper("", alternatives, span)],
            ["?"] => vec![self.helper("?", alternatives, span)],
            ["+"] => {
                let once: Vec<Symbol> = match &alternatives[..] {
                    [(only, _)] => only.clone(),
                    _ => vec![self.helper("", alternatives, span)],
                };
                [once.clone(), vec![self.helper("*", vec![(once, span)], span)]].concat()
            }
            _ => vec![self.helper("*", alternatives, span)],
        })
    }

    fn bracketed(&mut self, opening: Lexeme<'t>, closing: &str) -> Result<Alternatives, Diagnostic> {
        if self.depth >= MAX_NESTING {
            return Err(Diagnostic::error(
                opening.span,
                "this bracket is nested deeper than the limit of 250",
            ));
        }
        self.depth += 1;
        let alternatives: Alternatives = self.alternatives()?;
        self.depth -= 1;
        if self.peek().is_none_or(|next| next.text != closing) {
            return Err(misplaced(opening, &format!("has no `{closing}`")));
        }
        self.at += 1;
        Ok(alternatives)
    }

    /// Equal brackets in one rule share their helper, since an LR parser could not choose between two.
    fn helper(&mut self, sign: &'static str, alternatives: Alternatives, span: Span) -> Symbol {
        let is_same = |helper: &&Helper| {
            let theirs = helper.alternatives.iter().map(|(symbols, _)| symbols);
            helper.sign == sign && theirs.eq(alternatives.iter().map(|(symbols, _)| symbols))
        };
        if let Some(same) = self.helpers.iter().find(is_same) {
            return Symbol::Rule(same.rule);
        }
        let rule: RuleId = self.reader.add_rule(self.written.name.text, span);
        self.helpers.push(Helper { rule, sign, alternatives });
        Symbol::Rule(rule)
    }
}

/// A warning at the first sign of plain BNF that was probably meant as EBNF.
pub(super) fn warn_of_ebnf(rules: &[WrittenRule<'_>]) -> Option<Diagnostic> {
    // One who quotes a sign that needs no quotes means something else by those that are bare.
    let needs_no_quotes = |lexeme: &Lexeme<'_>| {
        lexeme.kind == Kind::Quoted && unquoted(lexeme.text).chars().all(|c| "+-*/=<,;:.!()[]{}".contains(c))
    };
    let quotes_tokens: bool = rules.iter().flat_map(|rule| &rule.body).any(needs_no_quotes);
    let sign: Lexeme<'_> = rules.iter().find_map(|rule| {
        (0..rule.body.len()).find(|&at| looks_like_ebnf(rule, at, quotes_tokens)).map(|at| rule.body[at])
    })?;
    let message = format!("this looks like EBNF, but here {} is a token", quoted(sign.text));
    let help = "for EBNF, give the file the extension `.ebnf`; for a token, put it in quotes";
    Some(Diagnostic::warning(sign.span, message).help(help))
}

fn looks_like_ebnf(rule: &WrittenRule<'_>, at: usize, quotes_tokens: bool) -> bool {
    let (before, sign, after) = (&rule.body[..at], rule.body[at], &rule.body[at + 1..]);
    if REPEATS.contains(&sign.text) {
        // `item*` and `( a b )*`, but not `E*F`, or the postfix operators of `S -> SS* | (S)*`.
        let Some(operand) = before.last().filter(|operand| operand.span.end == sign.span.start) else {
            return false;
        };
        let is_apart =
            after.first().is_none_or(|next| next.kind == Kind::Bar || next.span.start > sign.span.end);
        let is_word = operand.text.matches(char::is_lowercase).count() > 1 && operand.text != rule.name.text;
        let is_group = operand.text == ")" && before.iter().rev().take(3).all(|inside| inside.text != "(");
        return is_apart && (quotes_tokens || is_word || is_group);
    }
    let Some(&(_, closing)) = BRACKETS.iter().find(|(opening, _)| *opening == sign.text) else {
        return false;
    };
    // Only so far is a closing bracket sought.
    const REACH: usize = 100;
    let Some(length) = after.iter().take(REACH).position(|next| next.text == closing) else { return false };
    let inside: &[Lexeme<'_>] = &after[..length];
    let (Some(first), Some(last)) = (inside.first(), inside.last()) else { return false };
    if first.kind == Kind::Bar || last.kind == Kind::Bar || inside.iter().any(|next| next.text == sign.text) {
        return false;
    }
    // `( a | b )`, `{ , item }`, and `term { op term }`.
    let has_bar = inside.iter().any(|next| next.kind == Kind::Bar);
    let begins_with_sign = first.kind == Kind::Sign && !"([{".contains(first.text);
    let repeats = sign.text == "{" && length > 1 && before.last().is_some_and(|item| item.text == last.text);
    let has_quotes = quotes_tokens || first.kind == Kind::Quoted;
    has_bar || (sign.text != "(" && (has_quotes || begins_with_sign || repeats))
}
