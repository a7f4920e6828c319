//! Grammars as textbooks print them: `E -> E + T | T`. A symbol with no rule is a token, and the first
//! rule is the start.

mod lexer;

use rustc_hash::FxHashMap;

pub use self::lexer::{Kind, Lexeme, lexemes};
use crate::generator::model::conventions;
use crate::generator::model::finding::{Category, Finding};
use crate::generator::model::grammar::{END, Grammar, Rule, RuleId, Symbol, Token, TokenId, unquoted};
use crate::source::{Diagnostic, Source, Span, quoted};

/// The ways to write an empty alternative.
pub const EMPTY: [&str; 8] = ["ε", "ϵ", "𝜀", "𝜖", "epsilon", "%empty", "''", "\"\""];

pub fn has_a_rule(text: &str) -> bool {
    let (rules, _) = written_rules(text);
    !rules.is_empty()
}

/// Whether a text has a rule, and nothing but rules.
pub fn has_only_rules(text: &str) -> bool {
    let (rules, errors) = written_rules(text);
    !rules.is_empty() && errors.is_empty()
}

pub fn read_grammar(source: &Source, findings: &mut Vec<Finding>) -> Result<Grammar, Vec<Diagnostic>> {
    read(&source.text, findings)
}

pub fn read(text: &str, findings: &mut Vec<Finding>) -> Result<Grammar, Vec<Diagnostic>> {
    let (mut written, errors) = written_rules(text);
    if !errors.is_empty() {
        return Err(errors);
    }
    if written.is_empty() {
        let error = Diagnostic::error(Span::default(), "this grammar has no rule");
        return Err(vec![error.help("a rule looks like `E -> E + T | T`")]);
    }
    drop_end_marker(&mut written);
    let mut reader = Reader {
        grammar: Grammar::new(conventions::TEXTBOOK),
        rules: FxHashMap::default(),
        tokens: FxHashMap::default(),
        findings,
    };
    for WrittenRule { name, .. } in &written {
        let rule = || Rule { name: name.text.to_owned(), span: name.span, ..Rule::default() };
        reader.rules.entry(name.text).or_insert_with(|| reader.grammar.rules.push(rule()));
    }
    for rule in &written {
        reader.add_productions(rule);
    }
    let start: RuleId = reader.rules[written[0].name.text];
    reader.grammar.finish(start);
    reader.grammar.check_start(start).map_err(|error| vec![error])?;
    Ok(reader.grammar)
}

/// A rule as it is written.
struct WrittenRule<'t> {
    name: Lexeme<'t>,
    arrow: Lexeme<'t>,
    /// Symbols and bars.
    body: Vec<Lexeme<'t>>,
    /// That of its first line. A line that is indented further continues the rule.
    indent: usize,
}

/// The rules, and an error for each line that belongs to none.
fn written_rules(text: &str) -> (Vec<WrittenRule<'_>>, Vec<Diagnostic>) {
    let mut rules: Vec<WrittenRule<'_>> = Vec::new();
    let mut errors: Vec<Diagnostic> = Vec::new();
    let mut offset = 0;
    for written in text.split_inclusive('\n') {
        let line = lexemes(written, offset);
        offset += written.len();
        let indent = written.len() - written.trim_start().len();
        match (without_number(&line), rules.last_mut()) {
            ([], _) => {}
            (&[name, arrow, ref body @ ..], _) if name.kind == Kind::Name && arrow.kind == Kind::Arrow => {
                rules.push(WrittenRule { name, arrow, body: body.to_vec(), indent });
            }
            (&[arrow, ref body @ ..], Some(rule)) if arrow.kind == Kind::Arrow => {
                rule.body.push(Lexeme { kind: Kind::Bar, ..arrow });
                rule.body.extend(body);
            }
            (_, Some(rule)) if rule.is_continued_by(&line, indent) => rule.body.extend(line),
            // The alternatives of a line that was not understood need no error of their own.
            ([first, ..], None) if first.kind == Kind::Bar && !errors.is_empty() => {}
            (line, _) => errors.push(not_a_rule(line)),
        }
    }
    errors.extend(rules.iter().filter_map(WrittenRule::second_arrow));
    (rules, errors)
}

/// A line without the number that a book may give a production, as in `3.` or `(3)`.
pub fn without_number<'w, 't>(line: &'w [Lexeme<'t>]) -> &'w [Lexeme<'t>] {
    let is_numeral =
        |lexeme: &Lexeme<'_>| lexeme.text.chars().all(|c| c.is_ascii_digit() || "().:".contains(c));
    let rest: &[Lexeme<'_>] = &line[line.iter().take_while(|lexeme| is_numeral(lexeme)).count()..];
    if rest.get(1).is_some_and(|lexeme| lexeme.kind == Kind::Arrow) { rest } else { line }
}

impl WrittenRule<'_> {
    fn is_continued_by(&self, line: &[Lexeme<'_>], indent: usize) -> bool {
        let is_open = self.body.last().is_none_or(|last| last.kind == Kind::Bar);
        line[0].kind == Kind::Bar || is_open || indent > self.indent
    }

    fn second_arrow(&self) -> Option<Diagnostic> {
        let second: &Lexeme<'_> =
            self.body.iter().find(|lexeme| lexeme.kind == Kind::Arrow && lexeme.text == self.arrow.text)?;
        let error = Diagnostic::error(second.span, "this rule has a second arrow");
        let help = format!("give each rule a line of its own; if this is a token, write `'{}'`", second.text);
        Some(error.help(help))
    }
}

fn not_a_rule(line: &[Lexeme<'_>]) -> Diagnostic {
    const FORM: &str = "a rule looks like `E -> E + T | T`, with `->`, `→` or `::=`";
    let first = line[0];
    let error = match (first.kind, line.iter().position(|lexeme| lexeme.kind == Kind::Arrow)) {
        (Kind::Bar, _) => Diagnostic::error(first.span, "this alternative has no rule before it"),
        (Kind::Name, Some(arrow)) => Diagnostic::error(
            first.span.to(line[arrow - 1].span),
            "a rule has just one name before its arrow",
        ),
        (Kind::Name, None) => {
            let span = line.get(1).map_or(first.span.after(), |next| next.span);
            Diagnostic::error(span, format!("expected an arrow after {}", quoted(first.text)))
        }
        _ => Diagnostic::error(
            first.span,
            format!("expected the name of a rule, found {}", quoted(first.text)),
        ),
    };
    error.help(FORM)
}

/// Some books begin with `S -> E $`. Every table adds that `$` by itself.
fn drop_end_marker(written: &mut [WrittenRule<'_>]) {
    let start = written[0].name.text;
    let uses =
        |text: &str| written.iter().flat_map(|rule| &rule.body).filter(|lexeme| lexeme.text == text).count();
    if uses(start) == 0 && uses("$") == 1 {
        written[0].body.pop_if(|last| last.text == "$");
    }
}

struct Reader<'t, 'f> {
    grammar: Grammar,
    rules: FxHashMap<&'t str, RuleId>,
    tokens: FxHashMap<&'t str, TokenId>,
    findings: &'f mut Vec<Finding>,
}

impl<'t> Reader<'t, '_> {
    fn add_productions(&mut self, WrittenRule { name, arrow, body, .. }: &WrittenRule<'t>) {
        let bars = body.iter().filter(|lexeme| lexeme.kind == Kind::Bar);
        for (opening, written) in
            std::iter::once(arrow).chain(bars).zip(body.split(|lexeme| lexeme.kind == Kind::Bar))
        {
            let span =
                written.first().map_or(opening.span, |first| first.span.to(written[written.len() - 1].span));
            // Beside other symbols, `λ` is a token of the lambda calculus.
            let is_empty = |lexeme: &Lexeme<'_>| {
                (EMPTY.contains(&lexeme.text) || (lexeme.text == "λ" && written.len() == 1))
                    && !self.rules.contains_key(lexeme.text)
            };
            let parts: Vec<Lexeme<'t>> = written
                .iter()
                .filter(|lexeme| !is_empty(lexeme))
                .flat_map(|&lexeme| self.parts(lexeme))
                .collect();
            let symbols: Vec<Symbol> = parts.into_iter().map(|lexeme| self.symbol(lexeme)).collect();
            self.grammar.add_production(self.rules[name.text], symbols, span);
        }
    }

    /// `E-T` is three symbols if `E` and `T` have rules, and `E-T` has none.
    fn parts(&self, lexeme: Lexeme<'t>) -> Vec<Lexeme<'t>> {
        let has_rule = |name: &str| self.rules.contains_key(name);
        if lexeme.kind != Kind::Name || has_rule(lexeme.text) || !lexeme.text.split(['-', '.']).all(has_rule)
        {
            return vec![lexeme];
        }
        let pieces = lexeme
            .text
            .split_inclusive(['-', '.'])
            .flat_map(|piece| <[&str; 2]>::from(piece.split_at(piece.trim_end_matches(['-', '.']).len())));
        pieces.filter(|text| !text.is_empty()).map(|text| Lexeme { text, ..lexeme }).collect()
    }

    fn symbol(&mut self, lexeme: Lexeme<'t>) -> Symbol {
        if let Some(&rule) = self.rules.get(lexeme.text) {
            return Symbol::Rule(rule);
        }
        // `+` and `'+'` are one token, but bison tells `a` from `'a'`.
        let bare = unquoted(lexeme.text);
        let key = if bare.contains(char::is_alphanumeric) { lexeme.text } else { bare };
        let known: Option<TokenId> =
            if lexeme.text == "$end" { Some(END) } else { self.tokens.get(key).copied() };
        let token: TokenId = known.unwrap_or_else(|| self.add_token(lexeme));
        self.tokens.insert(key, token);
        Symbol::Token(token)
    }

    fn add_token(&mut self, lexeme: Lexeme<'t>) -> TokenId {
        // In a table, a bare `$` is the end of the input.
        let name = if lexeme.text == "$" { "'$'" } else { lexeme.text };
        let token =
            self.grammar.tokens.push(Token { name: name.to_owned(), span: lexeme.span, ..Token::default() });
        if name == "error" {
            self.grammar.error_token = Some(token);
        }
        if self.is_run_together(lexeme) {
            let message = format!("{} has no rule, so it is read as one token", quoted(lexeme.text));
            let warning = Diagnostic::warning(lexeme.span, message)
                .help("if it is several symbols, put blanks between them");
            self.findings.push(Category::Fault.of(warning));
        }
        token
    }

    /// Whether a name is like `aSb`, which books on automata write for three symbols.
    fn is_run_together(&self, lexeme: Lexeme<'_>) -> bool {
        let is_rule =
            |letter: &str| self.rules.contains_key(letter) || self.rules.contains_key(&*format!("{letter}'"));
        let mut capitals = lexeme.text.matches(char::is_uppercase).peekable();
        lexeme.kind == Kind::Name
            && lexeme.text.matches(char::is_alphanumeric).count() > 1
            && capitals.peek().is_some()
            && capitals.all(is_rule)
    }
}
