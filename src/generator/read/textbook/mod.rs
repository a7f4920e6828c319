//! Grammars as textbooks print them: `E -> E + T | T`. A symbol with no rule is a token, and the first
//! rule is the start.

mod lexemes;
mod lines;

use rustc_hash::FxHashMap;

pub use self::lexemes::{Kind, Lexeme, lexemes};
use self::lines::WrittenRule;
pub use self::lines::without_number;
use crate::generator::model::finding::{Category, Finding};
use crate::generator::model::grammar::{
    Dialect, END, Grammar, Rule, RuleId, Symbol, Token, TokenId, unquoted,
};
use crate::source::{Diagnostic, Span, quoted};

/// The ways to write an empty alternative.
pub const EMPTY: [&str; 8] = ["ε", "ϵ", "𝜀", "𝜖", "epsilon", "%empty", "''", "\"\""];

pub fn has_a_rule(text: &str) -> bool {
    !lines::rules(text).0.is_empty()
}

/// Whether a text has a rule, and nothing but rules.
pub fn has_only_rules(text: &str) -> bool {
    let (rules, errors) = lines::rules(text);
    !rules.is_empty() && errors.is_empty()
}

pub fn read(text: &str, findings: &mut Vec<Finding>) -> Result<Grammar, Vec<Diagnostic>> {
    let (mut written, errors) = lines::rules(text);
    if !errors.is_empty() {
        return Err(errors);
    }
    if written.is_empty() {
        let error = Diagnostic::error(Span::default(), "this grammar has no rule");
        return Err(vec![error.help("a rule looks like `E -> E + T | T`")]);
    }
    drop_end_marker(&mut written);
    let mut reader = Reader {
        grammar: Grammar::new(Dialect::Textbook),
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

/// Some books begin with `S -> E $`. Every table adds that `$` by itself.
fn drop_end_marker(written: &mut [WrittenRule<'_>]) {
    let start = written[0].name.text;
    let uses = |text: &str| written.iter().flat_map(|rule| &rule.body).filter(|it| it.text == text).count();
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
        let bars = body.iter().filter(|it| it.kind == Kind::Bar);
        for (opening, words) in std::iter::once(arrow).chain(bars).zip(body.split(|it| it.kind == Kind::Bar))
        {
            let span = words.first().map_or(opening.span, |first| first.span.to(words[words.len() - 1].span));
            // Beside other symbols, `λ` is a token of the lambda calculus.
            let is_empty = |word: &Lexeme<'_>| {
                (EMPTY.contains(&word.text) || (word.text == "λ" && words.len() == 1))
                    && !self.rules.contains_key(word.text)
            };
            let parts: Vec<Lexeme<'t>> =
                words.iter().filter(|word| !is_empty(word)).flat_map(|&word| self.parts(word)).collect();
            let symbols: Vec<Symbol> = parts.into_iter().map(|word| self.symbol(word)).collect();
            self.grammar.add_production(self.rules[name.text], symbols, span);
        }
    }

    /// `E-T` is three symbols if `E` and `T` have rules, and `E-T` has none.
    fn parts(&self, word: Lexeme<'t>) -> Vec<Lexeme<'t>> {
        let has_rule = |name: &str| self.rules.contains_key(name);
        if word.kind != Kind::Name || has_rule(word.text) || !word.text.split(['-', '.']).all(has_rule) {
            return vec![word];
        }
        let pieces = word
            .text
            .split_inclusive(['-', '.'])
            .flat_map(|piece| <[&str; 2]>::from(piece.split_at(piece.trim_end_matches(['-', '.']).len())));
        pieces.filter(|text| !text.is_empty()).map(|text| Lexeme { text, ..word }).collect()
    }

    fn symbol(&mut self, word: Lexeme<'t>) -> Symbol {
        if let Some(&rule) = self.rules.get(word.text) {
            return Symbol::Rule(rule);
        }
        // `+` and `'+'` are one token, but bison tells `a` from `'a'`.
        let bare = unquoted(word.text);
        let key = if bare.contains(char::is_alphanumeric) { word.text } else { bare };
        let token: TokenId = match self.tokens.get(key) {
            _ if word.text == "$end" => END,
            Some(&known) => known,
            None => self.add_token(word),
        };
        self.tokens.insert(key, token);
        Symbol::Token(token)
    }

    fn add_token(&mut self, word: Lexeme<'t>) -> TokenId {
        // In a table, a bare `$` is the end of the input.
        let name = if word.text == "$" { "'$'" } else { word.text };
        let token =
            self.grammar.tokens.push(Token { name: name.to_owned(), span: word.span, ..Token::default() });
        if name == "error" {
            self.grammar.error_token = Some(token);
        }
        self.findings.extend(Category::Fault.all(self.run_together(word)));
        token
    }

    /// A warning for a word like `aSb`, which books on automata write for three symbols.
    fn run_together(&self, word: Lexeme<'_>) -> Option<Diagnostic> {
        let is_rule =
            |letter: &str| self.rules.contains_key(letter) || self.rules.contains_key(&*format!("{letter}'"));
        let mut capitals = word.text.matches(char::is_uppercase).peekable();
        let is_suspect = word.kind == Kind::Name
            && word.text.matches(char::is_alphanumeric).count() > 1
            && capitals.peek().is_some()
            && capitals.all(is_rule);
        let message = format!("{} has no rule, so it is read as one token", quoted(word.text));
        is_suspect.then(|| {
            Diagnostic::warning(word.span, message).help("if it is several symbols, put blanks between them")
        })
    }
}
