//! Reads a `.y` file through cfgrammar, with advice on what people bring to it from other generators.

use std::collections::HashMap;

use cfgrammar::yacc::ast::{self, ASTWithValidityInfo, GrammarAST};
use cfgrammar::yacc::{AssocKind, YaccGrammarError, YaccKind, YaccOriginalActionKind};

use super::{FLEX_AND_BISON_HAVE_IT, check_header, ignored, library_error, our_span, span_of, token_name};
use crate::generator::actions::c_code::first_token;
use crate::generator::model::conventions;
use crate::generator::model::grammar::{
    Associativity, Expectation, Grammar, Precedence, Rule, RuleId, Symbol, Token, TokenId,
};
use crate::generator::read::dialects::{first_rule, has_header};
use crate::source::sorting::sort;
use crate::source::{Diagnostic, Diagnostics, Source, Span};

/// `gram import` names the rules that stand for mid-rule actions like this. Trees leave them out.
pub const MIDRULE_PREFIX: &str = "midrule_action_";

const BRACES_HELP: &str =
    r"braces in an action must balance, even inside quotes: write a lone one as `\x7b` or `\x7d`";

/// The Rust in a grammar file, other than its actions.
#[derive(Clone, Debug, Default)]
pub struct RustCode {
    /// The name and type from `%parse-param`.
    pub parameter: Option<(String, String)>,
    /// From `%parse-generics`.
    pub generics: Option<String>,
    /// What follows the second `%%`.
    pub epilogue: Span,
}

/// `None` after an error, which is in `diagnostics`.
pub fn read_grammar(source: &Source, diagnostics: &mut Diagnostics) -> Option<(Grammar, RustCode)> {
    diagnostics.unless_error(check_header(&source.text))?;
    let read: ASTWithValidityInfo = parse_yacc(&source.text)
        .map_err(|errors| diagnostics.extend(errors.iter().map(|error| syntax_error(source, error))))
        .ok()?;
    let instead = "let the scanner skip such text, with `;` in place of a name";
    diagnostics.extend(ignored(&source.text, "%implicit_tokens", instead));
    let file: &GrammarAST = read.ast();
    let mut grammar = Grammar::new(conventions::GRMTOOLS);
    let tokens: HashMap<&str, TokenId> = file
        .tokens
        .iter()
        .zip(&file.spans)
        .map(|(name, &at)| (name.as_str(), grammar.tokens.push(token(file, name, at))))
        .collect();
    let rules: HashMap<&str, RuleId> =
        file.rules.iter().map(|(name, written)| (name.as_str(), grammar.rules.push(rule(written)))).collect();
    // Productions are numbered in the order of the file, also where a rule is written in several parts.
    let mut owners: Vec<(usize, RuleId)> = Vec::new();
    for (name, written) in &file.rules {
        owners.extend(written.pidxs.iter().map(|&production| (production, rules[name.as_str()])));
    }
    sort(&mut owners);
    for (index, rule) in owners {
        let written: &ast::Production = &file.prods[index];
        let symbols = written.symbols.iter().map(|symbol| match symbol {
            ast::Symbol::Rule(name, _) => Symbol::Rule(rules[name.as_str()]),
            ast::Symbol::Token(name, _) => Symbol::Token(tokens[name.as_str()]),
        });
        let whole = our_span(written.prod_span, 0);
        let trimmed = Span::new(whole.start(), whole.start() + whole.of(&source.text).trim_end().len());
        let production = grammar.add_production(rule, symbols.collect(), trimmed);
        if let Some(name) = &written.precedence {
            production.precedence_token = Some(tokens[name.as_str()]);
        }
        production.action = action(written, &source.text);
    }
    add_expectations(&mut grammar, file, &rules);
    let (start, _) = file.start.as_ref()?;
    grammar.finish(rules[start.as_str()]);
    let epilogue =
        Span::new(source.text.len() - file.programs.as_ref().map_or(0, String::len), source.text.len());
    let code =
        RustCode { parameter: file.parse_param.clone(), generics: file.parse_generics.clone(), epilogue };
    Some((grammar, code))
}

fn add_expectations(grammar: &mut Grammar, file: &GrammarAST, rules: &HashMap<&str, RuleId>) {
    let expectation = |(count, at): (usize, cfgrammar::Span)| Expectation { count, span: our_span(at, 0) };
    grammar.expect_shift_reduce = file.expect.map(expectation);
    grammar.expect_reduce_reduce = file.expectrr.map(expectation);
    for symbol in &file.expect_unused {
        if let ast::Symbol::Rule(name, _) = symbol
            && let Some(&rule) = rules.get(name.as_str())
        {
            grammar.rules[rule].may_be_unused = true;
        }
    }
}

/// cfgrammar's reading of a file. Without a `%grmtools` section, the first rule tells the kind.
pub fn parse_yacc(text: &str) -> Result<ASTWithValidityInfo, Vec<YaccGrammarError>> {
    let is_untyped = first_rule(text).is_some_and(|(_, sign)| sign == ":");
    let kind =
        if is_untyped { YaccKind::Original(YaccOriginalActionKind::UserAction) } else { YaccKind::Grmtools };
    let read = if has_header(text) { text.parse()? } else { ASTWithValidityInfo::new(kind, text) };
    // After a syntax error, cfgrammar also complains about the half that it read.
    if read.is_valid() { Ok(read) } else { Err(read.errors()[..1].to_vec()) }
}

/// cfgrammar's error, with advice. It counts the braces in an action's quotes too, so it can end one
/// too early, or never.
fn syntax_error(source: &Source, error: &YaccGrammarError) -> Diagnostic {
    let diagnostic = library_error(source, error, &|span| our_span(span, 0));
    let rest = source.text.get(diagnostic.span.start()..).unwrap_or("");
    let ended_early = rest.matches('}').count() > rest.matches('{').count();
    let message = error.to_string();
    if message == "Incomplete action" {
        diagnostic.help(BRACES_HELP)
    } else if let Some(better) = foreign_syntax(&source.text, diagnostic.span.start()) {
        better
    } else if message == "Production not terminated correctly" && ended_early {
        diagnostic.help(BRACES_HELP)
    } else if message.starts_with("Unknown reference to rule") {
        diagnostic.help("write a rule for it; or, if it is a token, put it in quotes")
    } else {
        diagnostic
    }
}

/// A better error than cfgrammar's for the text at `start`.
fn foreign_syntax(text: &str, start: usize) -> Option<Diagnostic> {
    let word = first_token(text.get(start..)?);
    let symbol = text[..start].split_whitespace().last().unwrap_or("x");
    let line: &str = text[..start].lines().last().unwrap_or("");
    let (message, help) = match word {
        _ if line.trim_start().starts_with("%start") && !text[..start].ends_with('\n') => (
            "a grmtools grammar has only one start rule".to_owned(),
            "add a rule with an alternative for each, and name that one".to_owned(),
        ),
        "*" | "+" | "?" => {
            let rule = match word {
                "*" => format!("many -> …: %empty {{ … }} | many {symbol} {{ … }} ;"),
                "+" => format!("many -> …: {symbol} {{ … }} | many {symbol} {{ … }} ;"),
                _ => format!("maybe -> …: %empty {{ None }} | {symbol} {{ Some($1) }} ;"),
            };
            (
                format!("a grmtools grammar has no repetition or option by `{word}`"),
                format!("write a rule for it: `{rule}`"),
            )
        }
        "(" | "[" => {
            ("a grmtools grammar has no groups".to_owned(), "give the group a rule of its own".to_owned())
        }
        "error" => (
            "a grmtools grammar has no `error` token".to_owned(),
            "leave it out: `parse_recovering` repairs errors by itself".to_owned(),
        ),
        "%" if ["type", "union", "define", "code", "precedence", "param", "{"]
            .contains(&first_token(&text[start + 1..])) =>
        {
            let name = first_token(&text[start + 1..]);
            (
                format!("a grmtools grammar has no `%{name}`"),
                "a rule's type follows its name, as in `sum -> i64:`, and Rust goes after a second `%%`"
                    .to_owned(),
            )
        }
        _ => return None,
    };
    Some(Diagnostic::error(span_of(start, word), message).help(help).note(FLEX_AND_BISON_HAVE_IT))
}

fn rule(written: &ast::Rule) -> Rule {
    let (name, at) = &written.name;
    Rule {
        name: name.clone(),
        span: our_span(*at, 0),
        value_type: written.actiont.as_ref().map(|text| text.trim().to_owned()),
        is_midrule: name.starts_with(MIDRULE_PREFIX),
        ..Rule::default()
    }
}

/// cfgrammar's span starts at the brace, but has the length of the trimmed text.
fn action(written: &ast::Production, text: &str) -> Option<Span> {
    let (code, at) = written.action.as_ref()?;
    let start = text.len() - text[at.start()..].trim_start().len();
    Some(Span::new(start, start + code.len()))
}

fn token(file: &GrammarAST, name: &str, at: cfgrammar::Span) -> Token {
    let precedence = file.precs.get(name).map(|(precedence, at)| Precedence {
        level: precedence.level as u32,
        associativity: match precedence.kind {
            AssocKind::Left => Associativity::Left,
            AssocKind::Right => Associativity::Right,
            AssocKind::Nonassoc => Associativity::NonAssociative,
        },
        span: our_span(*at, 0),
    });
    let alias = file.epp.get(name).map(|(_, (alias, _))| alias.clone());
    let is_avoided: bool = file.avoid_insert.as_ref().is_some_and(|avoided| avoided.contains_key(name));
    Token { name: token_name(name), alias, span: our_span(at, 0), precedence, is_avoided, ..Token::default() }
}

/// The model's token for a name of cfgrammar's, which gives the end of the input none.
pub fn model_token(grammar: &Grammar, written: Option<&str>) -> Option<TokenId> {
    let name = written.map_or("$end".to_owned(), token_name);
    grammar.tokens.position(|token| token.name == name)
}
