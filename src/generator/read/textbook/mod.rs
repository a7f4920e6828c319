//! Grammars as textbooks print them: `E -> E + T | T`. A symbol with no rule is a token, and the first
//! rule is the start. In an `.ebnf` file, brackets and `*`, `+` and `?` are notation, and not tokens.

mod ebnf;
mod lexer;
mod names;
mod rules;
mod symbols;
mod words;

use std::path::Path;

pub use self::lexer::{Kind, Lexeme, lexemes};
pub use self::names::{EMPTY, primed_name, with_clear_names, with_plain_rule_names};
pub use self::rules::without_number;
use self::rules::{WrittenRule, drop_end_marker, written_rules};
use self::symbols::Reader;
use crate::generator::model::finding::{Category, Finding};
use crate::generator::model::grammar::{Grammar, Symbol};
use crate::source::{Diagnostic, Source, Span};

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
    let is_ebnf = Path::new(&source.name).extension().is_some_and(|end| end.eq_ignore_ascii_case("ebnf"));
    let (mut written, errors) =
        if is_ebnf { ebnf::written_rules(&source.text) } else { written_rules(&source.text) };
    if !errors.is_empty() {
        return Err(errors);
    }
    if written.is_empty() {
        let error = Diagnostic::error(Span::default(), "this grammar has no rule");
        return Err(vec![error.help("a rule looks like `E -> E + T | T`")]);
    }
    drop_end_marker(&mut written);
    let mut reader = Reader::new(&written, is_ebnf);
    if is_ebnf {
        let errors: Vec<Diagnostic> =
            written.iter().filter_map(|rule| ebnf::add_productions(&mut reader, rule).err()).collect();
        if !errors.is_empty() {
            return Err(errors);
        }
    } else {
        let mut warnings: Vec<Diagnostic> = Vec::from_iter(ebnf::warn_of_ebnf(&written));
        for rule in &written {
            add_productions(&mut reader, rule, &mut warnings);
        }
        warnings.extend(words::joined_letters(&reader.grammar));
        findings.extend(Category::Fault.all(warnings));
    }
    let start = reader.rules[written[0].name.text];
    reader.grammar.finish(start);
    reader.grammar.check_start(start).map_err(|error| vec![error])?;
    Ok(reader.grammar)
}

fn add_productions<'t>(reader: &mut Reader<'t>, rule: &WrittenRule<'t>, warnings: &mut Vec<Diagnostic>) {
    let is_bar = |lexeme: &Lexeme<'_>| lexeme.kind == Kind::Bar;
    let openings = std::iter::once(rule.arrow).chain(rule.body.iter().copied().filter(is_bar));
    for (opening, written) in openings.zip(rule.body.split(is_bar)) {
        let span =
            written.first().map_or(opening.span, |first| first.span.to(written[written.len() - 1].span));
        let mut symbols: Vec<Symbol> = Vec::new();
        for &word in written {
            let has_rule = |name: &str| reader.rules.contains_key(name);
            let parts: Vec<Lexeme<'t>> = words::split(word, &has_rule);
            if !reader.has_token(word) {
                warnings.extend(words::doubt(word, &parts, &has_rule));
            }
            if parts.len() > 1 && parts.iter().any(|part| part.kind == Kind::Name && !has_rule(part.text)) {
                reader.grammar.conventions.joins_letters = true;
            }
            let is_alone: bool = written.len() == 1 && parts.len() == 1;
            symbols.extend(parts.into_iter().filter_map(|part| reader.symbol(part, is_alone)));
        }
        reader.grammar.add_production(reader.rules[rule.name.text], symbols, span);
    }
}
