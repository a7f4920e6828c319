//! `gram classify`: which methods of parsing can take a grammar, and whether it is ambiguous.

use std::io::Write;

use clap::ValueEnum;
use serde_json::{Value, json};

use crate::generator::load::GrammarFile;
use crate::generator::model::grammar::{Grammar, TokenId, unquoted};
use crate::render::Format;
use crate::render::console::Stop;
use crate::render::sheet::Sheet;
use crate::render::working::{self, Section};
use crate::textbook::classify::{Ambiguity, Classification, Verdict, classify};

pub fn run(out: &mut dyn Write, format: Format, rules: &GrammarFile) -> Result<(), Stop> {
    let grammar: &Grammar = &rules.grammar;
    let Classification { verdicts, ambiguity } = classify(grammar).map_err(|error| rules.file.fail(error))?;
    let (is_ambiguous, why): (Option<bool>, String) = match &ambiguity {
        Ambiguity::No => (Some(false), "as no LR(1) grammar is".to_owned()),
        Ambiguity::Yes(tokens) if tokens.is_empty() => (Some(true), "ε has two trees".to_owned()),
        Ambiguity::Yes(tokens) => (Some(true), format!("{} has two trees", sentence(grammar, tokens))),
        Ambiguity::Unknown => (None, "a bounded search found no sentence with two trees".to_owned()),
    };
    let row = |class: &str, answer: Option<bool>, reason: &str| -> Vec<String> {
        let answer: &str = answer.map_or("unknown", |is_so| if is_so { "yes" } else { "no" });
        vec![class.to_owned(), answer.to_owned(), reason.to_owned()]
    };
    let mut rows: Vec<Vec<String>> = Vec::new();
    let (mut answers, mut reasons): (Value, Value) = (json!({}), json!({}));
    for Verdict { method, is_in_class, reason } in verdicts {
        let key = method.to_possible_value().expect("each method has a name");
        (answers[key.get_name()], reasons[key.get_name()]) = (json!(is_in_class), json!(reason));
        rows.push(row(method.title(), Some(is_in_class), &reason));
    }
    rows.push(row("Ambiguous", is_ambiguous, &why));
    let mut notes: Vec<String> = Vec::new();
    if grammar.tokens.iter().any(|token| token.precedence.is_some()) {
        notes.push("The declarations of precedence do not count here.".to_owned());
    }
    let section =
        Section::new("The classes of the grammar", notes).with_table(&["Class", "Answer", "Why"], rows);
    if format != Format::Json {
        return Ok(Sheet { rows: section.table, notes: section.lines }.write(out, format)?);
    }
    (answers["ambiguous"], reasons["ambiguous"]) = (json!(is_ambiguous), json!(why));
    answers["input"] =
        if let Ambiguity::Yes(tokens) = &ambiguity { json!(sentence(grammar, tokens)) } else { Value::Null };
    answers["reasons"] = reasons;
    Ok(working::write_json(out, answers, &[section])?)
}

/// As `gram parse` reads it without a scanner.
fn sentence(grammar: &Grammar, tokens: &[TokenId]) -> String {
    tokens.iter().map(|&token| unquoted(&grammar.tokens[token].name)).collect::<Vec<&str>>().join(" ")
}
