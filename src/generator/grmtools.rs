//! Reads grmtools files, through lrlex and cfgrammar, into the shared model.

use std::collections::HashMap;

use cfgrammar::Spanned;
use cfgrammar::header::GrmtoolsSectionParser;
use cfgrammar::yacc::ast::{
    ASTWithValidityInfo, GrammarAST, {self},
};
use cfgrammar::yacc::{AssocKind, YaccKind};
use lrlex::{DefaultLexerTypes, LRNonStreamingLexerDef, LexFlags, LexerDef, StartStateOperation};
use regex_syntax::hir::{Hir, HirKind};

use super::grammar::{
    Associativity, Dialect, Expectation, Grammar, Precedence, Production, Rule, RuleId, Symbol, Token,
    TokenId, character_token_name, is_identifier,
};
use super::scanner::{Condition, ConditionId, Effect, Output, Pattern, ScannerSpec, Switch};
use crate::source::{Diagnostic, Diagnostics, Source, Span, characters};

/// `gram import` names the rules that stand for mid-rule actions like this. Trees leave them out.
pub const MIDRULE_PREFIX: &str = "midrule_action_";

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

/// The model's name for a token that a grmtools file calls `written`.
fn token_name(written: &str) -> String {
    match written.as_bytes() {
        _ if is_identifier(written) => written.to_owned(),
        [byte] => character_token_name(*byte),
        _ => format!("'{written}'"),
    }
}

/// lrlex allows a name once, so `NAME#2` stands for one more pattern of `NAME`.
fn without_repeat_mark(written: &str) -> &str {
    match written.rsplit_once('#') {
        Some((name, number)) if !name.is_empty() && number.parse::<u32>().is_ok() => name,
        _ => written,
    }
}

fn span(span: cfgrammar::Span, offset: usize) -> Span {
    Span::new(span.start() + offset, span.end() + offset)
}

fn library_error(source: &Source, error: &(impl Spanned + ToString), offset: usize) -> Diagnostic {
    let places: Vec<Span> = error.spans().iter().map(|&place| span(place, offset)).collect();
    let last: Span = places.last().copied().unwrap_or_default();
    let rest: &str = source.text.get(last.start()..).unwrap_or("");
    if let Some(at) = rest.lines().next().and_then(|line| line.find(characters::is_look_alike)) {
        return characters::unexpected(&source.text, last.start() + at);
    }
    let mut message: String = error.to_string();
    message.get_mut(..1).map(str::make_ascii_lowercase);
    match places.as_slice() {
        [first, _, ..] => Diagnostic::error(last, message).related(*first, "first here"),
        _ => Diagnostic::error(last, message),
    }
}

fn has_header(text: &str) -> bool {
    text.trim_start().starts_with("%grmtools")
}

/// cfgrammar panics on a number in the `%grmtools` section that does not fit in 64 bits.
fn check_header(text: &str) -> Result<(), Diagnostic> {
    let end: usize = text.find("\n%%").unwrap_or(text.len());
    let header: &str = if has_header(text) { &text[..end] } else { "" };
    let is_too_large = |digits: &&str| !digits.is_empty() && digits.parse::<u64>().is_err();
    let Some(digits) = header.split(|c: char| !c.is_ascii_digit()).find(is_too_large) else { return Ok(()) };
    let at: usize = header.find(digits).unwrap_or(0);
    Err(Diagnostic::error(Span::new(at, at + digits.len()), "this number is too large"))
}

pub fn read_scanner(source: &Source, diagnostics: &mut Diagnostics) -> Option<ScannerSpec> {
    check_header(&source.text).map_err(|error| diagnostics.push(error)).ok()?;
    let header = GrmtoolsSectionParser::new(&source.text, false).parse();
    // lrlex counts its offsets from the end of the `%grmtools` section.
    let (flags, offset): (Option<LexFlags>, usize) = match header {
        Ok((mut header, end)) => {
            LexFlags::try_from(&mut header).map_or((None, 0), |flags| (Some(flags), end))
        }
        Err(_) => (None, 0),
    };
    let definition = LRNonStreamingLexerDef::<DefaultLexerTypes<u32>>::from_str(&source.text)
        .map_err(|errors| diagnostics.extend(errors.iter().map(|error| library_error(source, error, offset))))
        .ok()?;
    let mut spec: ScannerSpec = ScannerSpec::new(Dialect::Grmtools);
    for state in definition.iter_start_states().skip(1) {
        let declaration: Span = source.line_span(source.line(span(state.name_span(), offset).start));
        let is_exclusive: bool =
            declaration.of(&source.text).trim_start().to_ascii_lowercase().starts_with("%x");
        spec.conditions.push(Condition { name: state.name().to_owned(), is_exclusive });
    }
    let errors_before: usize = diagnostics.errors();
    for rule in definition.iter_rules() {
        let line: Span = source.line_span(source.line(span(rule.name_span(), offset).start));
        let written: &str = line.of(&source.text).trim_end();
        let pattern: &str =
            written.rsplit_once([' ', '\t']).map_or(written, |(pattern, _)| pattern.trim_end());
        let span: Span = Span::new(line.start(), line.start() + pattern.len());
        let Some(regex) = parse_regex(rule.re_str(), flags.as_ref()?, span, diagnostics) else { continue };
        let switch = rule.target_state().map(|(state, operation)| match operation {
            StartStateOperation::ReplaceStack => Switch::Reset(ConditionId::new(state)),
            StartStateOperation::Push => Switch::Push(ConditionId::new(state)),
            StartStateOperation::Pop => Switch::Pop,
        });
        let output =
            rule.name().map_or(Output::Nothing, |name| Output::Token(token_name(without_repeat_mark(name))));
        let effect: Effect = Effect { output, switches: switch.into_iter().collect(), ..Effect::default() };
        let conditions: Vec<ConditionId> =
            rule.start_states().iter().map(|&state| ConditionId::new(state)).collect();
        spec.patterns.push(Pattern {
            regex,
            trailing: None,
            needs_line_start: false,
            conditions,
            span,
            effect,
        });
    }
    (diagnostics.errors() == errors_before).then_some(spec)
}

fn parse_regex(text: &str, flags: &LexFlags, span: Span, diagnostics: &mut Diagnostics) -> Option<Hir> {
    let parsed = regex_syntax::ParserBuilder::new()
        .octal(flags.octal.unwrap_or(true))
        .dot_matches_new_line(flags.dot_matches_new_line.unwrap_or(true))
        .case_insensitive(flags.case_insensitive.unwrap_or(false))
        .ignore_whitespace(flags.ignore_whitespace.unwrap_or(false))
        .unicode(flags.unicode.unwrap_or(true))
        .build()
        // lrlex tries a pattern only where a token starts, so a leading `^` always holds.
        .parse(text.strip_prefix('^').unwrap_or(text));
    let problem: Diagnostic = match parsed {
        Err(error) => Diagnostic::error(span, error.to_string()),
        Ok(regex) if !regex.properties().look_set().is_empty() => {
            Diagnostic::error(span, "a pattern cannot look around its match with `^`, `$` or `\\b`")
                .help("escape the character to match it; the longest match already keeps a keyword apart from a longer name")
        }
        Ok(regex) => {
            if has_lazy_repetition(&regex) {
                diagnostics.push(
                    Diagnostic::warning(span, "a lazy repetition still takes the longest match")
                        .help(r"say what the text may not contain, as in `/\*([^*]|\*+[^*/])*\*+/`"),
                );
            }
            return Some(regex);
        }
    };
    diagnostics.push(problem);
    None
}

fn has_lazy_repetition(regex: &Hir) -> bool {
    matches!(regex.kind(), HirKind::Repetition(repetition) if !repetition.greedy)
        || regex.kind().subs().iter().any(has_lazy_repetition)
}

/// cfgrammar's reading of a file. Without a `%grmtools` section the kind is `Grmtools`.
pub fn parse_yacc(text: &str) -> Result<ASTWithValidityInfo, Vec<cfgrammar::yacc::YaccGrammarError>> {
    let read: ASTWithValidityInfo = match has_header(text) {
        true => text.parse()?,
        false => ASTWithValidityInfo::new(YaccKind::Grmtools, text),
    };
    // After a syntax error, cfgrammar also complains about the half that it read.
    if read.is_valid() { Ok(read) } else { Err(read.errors()[..1].to_vec()) }
}

pub fn read_grammar(source: &Source, diagnostics: &mut Diagnostics) -> Option<(Grammar, RustCode)> {
    check_header(&source.text).map_err(|error| diagnostics.push(error)).ok()?;
    let read: ASTWithValidityInfo = parse_yacc(&source.text)
        .map_err(|errors| diagnostics.extend(errors.iter().map(|error| library_error(source, error, 0))))
        .ok()?;
    let file: &GrammarAST = read.ast();
    let mut grammar: Grammar = Grammar::new(Dialect::Grmtools);
    let tokens: HashMap<&str, TokenId> = file
        .tokens
        .iter()
        .zip(&file.spans)
        .map(|(name, &at)| (name.as_str(), grammar.tokens.push(token(file, name, at))))
        .collect();
    let mut rules: HashMap<&str, RuleId> = HashMap::new();
    let mut owners: Vec<(usize, RuleId)> = Vec::new();
    for (name, rule) in &file.rules {
        let value_type: Option<String> = rule.actiont.as_ref().map(|written| written.trim().to_owned());
        let id: RuleId = grammar.rules.push(Rule {
            name: name.clone(),
            span: span(rule.name.1, 0),
            value_type,
            is_midrule: name.starts_with(MIDRULE_PREFIX),
            ..Rule::default()
        });
        rules.insert(name, id);
        owners.extend(rule.pidxs.iter().map(|&production| (production, id)));
    }
    owners.sort_unstable();
    for (index, rule) in owners {
        let written: &ast::Production = &file.prods[index];
        let symbols = written.symbols.iter().map(|symbol| match symbol {
            ast::Symbol::Rule(name, _) => Symbol::Rule(rules[name.as_str()]),
            ast::Symbol::Token(name, _) => Symbol::Token(tokens[name.as_str()]),
        });
        let whole: Span = span(written.prod_span, 0);
        let trimmed: Span = Span::new(whole.start(), whole.start() + whole.of(&source.text).trim_end().len());
        let production: &mut Production = grammar.add_production(rule, symbols.collect(), trimmed);
        production.precedence_token =
            written.precedence.as_ref().map(|name| tokens[name.as_str()]).or(production.precedence_token);
        // cfgrammar's span starts at the brace but has the length of the trimmed text.
        production.action = written.action.as_ref().map(|(code, at)| {
            let start: usize = source.text.len() - source.text[at.start()..].trim_start().len();
            Span::new(start, start + code.len())
        });
    }
    let expectation = |(count, at): (usize, cfgrammar::Span)| Expectation { count, span: span(at, 0) };
    grammar.expect_shift_reduce = file.expect.map(expectation);
    grammar.expect_reduce_reduce = file.expectrr.map(expectation);
    grammar.finish(rules[file.start.as_ref()?.0.as_str()]);
    let epilogue: Span =
        Span::new(source.text.len() - file.programs.as_ref().map_or(0, String::len), source.text.len());
    Some((
        grammar,
        RustCode { parameter: file.parse_param.clone(), generics: file.parse_generics.clone(), epilogue },
    ))
}

fn token(file: &GrammarAST, name: &str, at: cfgrammar::Span) -> Token {
    let precedence = file.precs.get(name).map(|(precedence, at)| Precedence {
        level: precedence.level as u32,
        associativity: match precedence.kind {
            AssocKind::Left => Associativity::Left,
            AssocKind::Right => Associativity::Right,
            AssocKind::Nonassoc => Associativity::NonAssociative,
        },
        span: span(*at, 0),
    });
    let alias: Option<String> = file.epp.get(name).map(|(_, (alias, _))| alias.clone());
    Token { name: token_name(name), alias, span: span(at, 0), precedence, ..Token::default() }
}

/// The model's token for one of cfgrammar's.
pub fn model_token(grammar: &Grammar, written: Option<&str>) -> Option<TokenId> {
    let name: String = written.map_or("$end".to_owned(), token_name);
    grammar.tokens.position(|token| token.name == name)
}
