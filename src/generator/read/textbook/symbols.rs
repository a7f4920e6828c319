//! Turns the lexemes of a textbook grammar into its rules and tokens.

use rustc_hash::FxHashMap;

use super::lexer::Lexeme;
use super::names::{EMPTY, EMPTY_IF_ALONE, primed_name};
use super::rules::WrittenRule;
use crate::generator::model::conventions;
use crate::generator::model::grammar::{END, Grammar, Rule, RuleId, Symbol, Token, TokenId, unquoted};
use crate::source::Span;

pub(super) struct Reader<'t> {
    pub grammar: Grammar,
    /// Those that are written.
    pub rules: FxHashMap<&'t str, RuleId>,
    tokens: FxHashMap<&'t str, TokenId>,
    /// Every word of the file, and how many names have been made from it.
    primes: FxHashMap<&'t str, usize>,
    is_ebnf: bool,
}

impl<'t> Reader<'t> {
    /// The grammar has its rules, but no productions yet.
    pub fn new(written: &[WrittenRule<'t>], is_ebnf: bool) -> Reader<'t> {
        let mut grammar = Grammar::new(conventions::TEXTBOOK);
        let mut rules: FxHashMap<&'t str, RuleId> = FxHashMap::default();
        let mut primes: FxHashMap<&'t str, usize> = FxHashMap::default();
        for WrittenRule { name, body, .. } in written {
            let rule = || Rule { name: name.text.to_owned(), span: name.span, ..Rule::default() };
            rules.entry(name.text).or_insert_with(|| grammar.rules.push(rule()));
            primes.extend(body.iter().chain([name]).map(|word| (word.text, 0)));
        }
        Reader { grammar, rules, tokens: FxHashMap::default(), primes, is_ebnf }
    }

    /// Adds a rule that is not written, and names it after one that is.
    pub fn add_rule(&mut self, parent: &'t str, span: Span) -> RuleId {
        let stem: &'t str = parent.trim_end_matches('\'');
        loop {
            let primes: &mut usize = self.primes.entry(stem).or_default();
            *primes += 1;
            let name: String = primed_name(stem, *primes);
            if !self.primes.contains_key(name.as_str()) {
                return self.grammar.rules.push(Rule { name, span, ..Rule::default() });
            }
        }
    }

    /// `+` and `'+'` are one token. Outside EBNF, `a` and `'a'` are two, as in bison.
    fn key(&self, lexeme: Lexeme<'t>) -> &'t str {
        let bare: &str = unquoted(lexeme.text);
        if bare.contains(char::is_alphanumeric) && !self.is_ebnf { lexeme.text } else { bare }
    }

    pub fn has_token(&self, lexeme: Lexeme<'t>) -> bool {
        self.tokens.contains_key(self.key(lexeme))
    }

    /// `None` for the empty string. `is_alone` tells whether the lexeme is a whole alternative.
    pub fn symbol(&mut self, lexeme: Lexeme<'t>, is_alone: bool) -> Option<Symbol> {
        if let Some(&rule) = self.rules.get(lexeme.text) {
            return Some(Symbol::Rule(rule));
        }
        if EMPTY.contains(&lexeme.text) || (is_alone && EMPTY_IF_ALONE.contains(&lexeme.text)) {
            return None;
        }
        let key: &'t str = self.key(lexeme);
        let known: Option<TokenId> =
            if lexeme.text == "$end" { Some(END) } else { self.tokens.get(key).copied() };
        let token: TokenId = known.unwrap_or_else(|| self.add_token(lexeme));
        self.tokens.insert(key, token);
        Some(Symbol::Token(token))
    }

    fn add_token(&mut self, lexeme: Lexeme<'t>) -> TokenId {
        // In a table, a bare `$` is the end of the input.
        let name = if lexeme.text == "$" { "'$'" } else { lexeme.text };
        let token =
            self.grammar.tokens.push(Token { name: name.to_owned(), span: lexeme.span, ..Token::default() });
        if name == "error" {
            self.grammar.error_token = Some(token);
        }
        token
    }
}
