//! Prints the derivation of one tree, or those of all.

use std::io::Write;

use serde_json::{Value, json};

use super::trees::Trees;
use crate::render::Format;
use crate::render::console::Stop;
use crate::render::outline::Row;
use crate::render::sheet::Sheet;
use crate::render::working::{self, Section};
use crate::source::{Diagnostic, File, Reported, Span};
use crate::textbook::derivation::{Form, MAX_SYMBOLS, Order, derivation};

pub fn write_one(
    out: &mut dyn Write,
    format: Format,
    tree: Vec<Row<'_>>,
    order: Order,
    input: &File,
) -> Result<(), Stop> {
    let forms: Vec<Form<'_>> = derive(&[tree], order, input)?.remove(0);
    let section: Section = section(title(order), &forms, order);
    if format == Format::Json {
        return Ok(working::write_json(out, to_json(&forms, order), &[section])?);
    }
    Ok(Sheet { rows: section.table, notes: section.lines }.write(out, format)?)
}

pub fn write_all(
    out: &mut dyn Write,
    format: Format,
    trees: &Trees<'_>,
    order: Order,
    input: &File,
) -> Result<(), Stop> {
    let derivations: Vec<Vec<Form<'_>>> = derive(&trees.listed, order, input)?;
    let mut sections: Vec<Section> =
        vec![Section::new("Derivations", vec![format!("One for each of {}.", trees.summary())])];
    for (at, forms) in derivations.iter().enumerate() {
        sections.push(section(&format!("{} {}", title(order), at + 1), forms, order));
    }
    if format != Format::Json {
        return Ok(working::write(out, format, &sections)?);
    }
    let derivations: Value = derivations.iter().map(|forms| to_json(forms, order)).collect();
    let whole =
        json!({ "count": trees.count_for_json(), "summary": trees.summary(), "derivations": derivations });
    Ok(working::write_json(out, whole, &sections)?)
}

fn derive<'a>(trees: &[Vec<Row<'a>>], order: Order, input: &File) -> Result<Vec<Vec<Form<'a>>>, Reported> {
    let mut budget: usize = MAX_SYMBOLS;
    let derivations: Option<_> = trees.iter().map(|tree| derivation(tree, order, &mut budget)).collect();
    derivations.ok_or_else(|| {
        let message = "the derivation grows past the limit of 1,000,000 symbols";
        input.fail(
            Diagnostic::error(Span::default(), message)
                .help("each form is written in full, so try a shorter input"),
        )
    })
}

fn title(order: Order) -> &'static str {
    if order == Order::Leftmost { "Leftmost derivation" } else { "Rightmost derivation" }
}

fn spelled(symbols: &[&str]) -> String {
    if symbols.is_empty() { "ε".to_owned() } else { symbols.join(" ") }
}

/// That of the step to this form.
fn production(form: &Form<'_>) -> Option<String> {
    let (rule, body) = form.step.clone()?;
    Some(format!("{rule} → {}", spelled(&form.symbols[body])))
}

fn section(title: &str, forms: &[Form<'_>], order: Order) -> Section {
    let mut rows: Vec<Vec<String>> = Vec::new();
    for (number, form) in forms.iter().enumerate() {
        let text: String = match form.step.clone() {
            Some((_, body)) if order == Order::Rightmost => {
                let handle = format!("[{}]", spelled(&form.symbols[body.clone()]));
                [&form.symbols[..body.start], &[&handle], &form.symbols[body.end..]].concat().join(" ")
            }
            _ => spelled(&form.symbols),
        };
        let arrow: &str = if number == 0 { "" } else { "⇒ " };
        rows.push(vec![number.to_string(), format!("{arrow}{text}"), production(form).unwrap_or_default()]);
    }
    let notes = Vec::from_iter((order == Order::Rightmost).then(|| "Each handle is marked [ ].".to_owned()));
    Section::new(title, notes).with_table(&["Step", "Form", "By"], rows)
}

fn to_json(forms: &[Form<'_>], order: Order) -> Value {
    let symbols: Value = forms.iter().map(|form| json!(form.symbols)).collect();
    let mut whole =
        json!({ "forms": symbols, "productions": Value::from_iter(forms.iter().filter_map(production)) });
    if order == Order::Rightmost {
        whole["handles"] = forms
            .iter()
            .map(|form| json!(form.step.as_ref().map(|(_, body)| [body.start, body.end])))
            .collect();
    }
    whole
}
