//! From the alternatives as they are written to the productions of the model.

use rustc_hash::FxHashMap;

use super::tokens::{Kind, Word};
use super::{Alternative, Reader};
use crate::generator::model::grammar::{Production, Rule, RuleId, Symbol, TokenId};
use crate::source::{Diagnostic, MAX_ERRORS, Span, did_you_mean, quoted};

impl<'a> Reader<'a> {
    /// Gives every name its meaning, and returns the errors.
    pub(super) fn build(&mut self) -> Vec<Diagnostic> {
        let mut errors: Vec<Diagnostic> = Vec::new();
        self.apply_precedences(&mut errors);
        let alternatives: Vec<Alternative> = std::mem::take(&mut self.alternatives);
        // `%prec` declares its token, wherever it stands.
        errors
            .extend(alternatives.iter().filter_map(|alternative| self.token(alternative.precedence?).err()));
        let mut rules: FxHashMap<&str, RuleId> = FxHashMap::default();
        for &Alternative { name: span, .. } in &alternatives {
            let name: &str = span.of(self.text);
            rules.entry(name).or_insert_with(|| {
                if self.tokens.contains_key(name) {
                    errors.push(Diagnostic::error(
                        span,
                        format!("{} is a token, so it cannot have a rule", quoted(name)),
                    ));
                }
                self.grammar.rules.push(Rule { name: name.to_owned(), span, ..Rule::default() })
            });
        }
        for alternative in &alternatives {
            self.add_production(alternative, &rules, &mut errors);
        }
        self.settings.value_mistakes = self.value_mistakes(&alternatives);
        let start: Span = self.start.unwrap_or(alternatives[0].name);
        match rules.get(start.of(self.text)) {
            Some(&rule) => self.grammar.finish(rule),
            None => errors.push(Diagnostic::error(
                start,
                format!("the start rule {} is not defined", quoted(start.of(self.text))),
            )),
        }
        // Bison heeds `%expect-rr` only in a GLR parser.
        self.grammar.expect_reduce_reduce.take_if(|_| !self.is_glr);
        errors
    }

    fn apply_precedences(&mut self, errors: &mut Vec<Diagnostic>) {
        for (word, precedence) in std::mem::take(&mut self.precedences) {
            if let Ok(token) = self.token(word)
                && let Some(earlier) = self.grammar.tokens[token].precedence.replace(precedence)
            {
                let message: String = format!("{} gets a precedence twice", quoted(self.spelled(word)));
                errors.push(Diagnostic::error(word.span, message).related(earlier.span, "first here"));
            }
        }
    }

    fn add_production(
        &mut self,
        alternative: &Alternative,
        rules: &FxHashMap<&str, RuleId>,
        errors: &mut Vec<Diagnostic>,
    ) {
        let mut symbols: Vec<Symbol> = Vec::new();
        for &word in &alternative.items {
            let name: &str = self.spelled(word);
            match (word.kind, rules.get(name)) {
                (Kind::Code, _) => {
                    let name: String = format!("$@{}", self.grammar.rules.len() - rules.len());
                    let rule: RuleId = self.grammar.rules.push(Rule {
                        name,
                        span: word.span,
                        is_midrule: true,
                        ..Rule::default()
                    });
                    self.grammar.add_production(rule, Vec::new(), word.span).action = Some(word.span);
                    symbols.push(Symbol::Rule(rule));
                }
                (_, Some(&rule)) => symbols.push(Symbol::Rule(rule)),
                (Kind::Name, None) if !self.tokens.contains_key(name) && name != "YYUNDEF" => {
                    if errors.len() <= MAX_ERRORS {
                        errors.push(self.undefined(word, rules));
                    }
                    // It is reported once.
                    _ = self.token(word);
                }
                _ => match self.token(word) {
                    Ok(token) => symbols.push(Symbol::Token(token)),
                    Err(error) => errors.push(error),
                },
            }
        }
        let chosen: Option<TokenId> = alternative.precedence.and_then(|word| self.token(word).ok());
        let production: &mut Production = self.grammar.add_production(
            rules[alternative.name.of(self.text)],
            symbols,
            alternative.span.unwrap_or(alternative.name),
        );
        production.precedence_token =
            chosen.or(production.precedence_token.filter(|_| self.has_default_precedence));
        production.action = alternative.action;
    }

    fn undefined(&self, word: Word, rules: &FxHashMap<&str, RuleId>) -> Diagnostic {
        let name: &str = self.spelled(word);
        let known = rules.keys().copied().chain(self.tokens.keys().map(String::as_str));
        let help: String = did_you_mean(name, known)
            .unwrap_or_else(|| format!("write a rule for it, or declare it with `%token {name}`"));
        Diagnostic::error(
            word.span,
            format!("{} is undefined: it is neither a token nor a rule", quoted(name)),
        )
        .help(help)
    }
}
