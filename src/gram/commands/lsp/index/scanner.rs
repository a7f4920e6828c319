//! The index of a scanner, which is a flex file or a grmtools one.

use rustc_hash::FxHashSet;

use super::code::{colour_code, note_identifiers};
use super::{Colour, Index, Namespace, OutlineEntry, Role};
use crate::generator::model::settings::Settings;
use crate::generator::read::Dialect;
use crate::generator::read::ends::{Purpose, is_in_name, line_end, skip};
use crate::generator::read::flex::lexer::{Kind, Lexer, WrittenRule, definition_uses, lex};
use crate::generator::read::grmtools::{without_last_word, without_repeat_mark};
use crate::source::sorting::sorted_set;
use crate::source::{Source, Span};

pub fn of_flex(text: &str) -> Index {
    let source = Source::new("", text);
    let Lexer { spec, mut file, rules, lexemes, .. } = lex(&source, &Settings::default(), Purpose::Editing);
    let mut index = Index::new(Dialect::FlexBison);
    for (kind, span) in lexemes {
        match kind {
            Kind::Separator => index.note_separator(span),
            Kind::Directive => index.paint(span, Colour::Directive),
            Kind::Condition => note_conditions(text, span, Role::Definition, &mut index),
            Kind::ConditionList => note_conditions(text, span, Role::Use, &mut index),
            Kind::Definition => {
                let body =
                    Span::new(skip(text, span.end(), |c| c == ' ' || c == '\t'), line_end(text, span.end()));
                index.mention(span.of(text), Namespace::Definition, Role::Definition, span);
                let (space, detail) = (Some(Namespace::Definition), Some(body));
                index.entries.push(OutlineEntry { space, name: span, whole: span.to(body), detail });
                note_pattern(text, body, &mut index);
            }
            Kind::Dropped => file.between.push(span),
        }
    }
    let conditions: FxHashSet<String> =
        index.names(Namespace::Condition).chain(["INITIAL"]).map(str::to_owned).collect();

    // The empty lines before the first rule are where a rule is typed, so they do not count as code.
    for code in &mut file.entry {
        *code = Span::new(code.start(), code.start() + code.of(text).trim_end_matches('\n').len());
    }
    // Each indented line is a piece of code, but a comment may run through several.
    index.code = sorted_set(file.code().filter(|code| !code.is_empty()));
    let is_adjacent = |one: &Span, next: &Span| text[one.end()..next.start()].trim().is_empty();
    for run in index.code.clone().chunk_by(is_adjacent) {
        let tokens = colour_code(text, run[0].to(run[run.len() - 1]), spec.has_rust(), &mut index);
        note_identifiers(&tokens, spec.has_rust(), &conditions, &mut index);
    }

    for WrittenRule { span, pattern, end, .. } in rules {
        note_pattern(text, pattern, &mut index);
        let (action, known) = (Span::new(pattern.end(), end), index.identifiers.len());
        index.code.push(action);
        let tokens = colour_code(text, action, spec.has_rust(), &mut index);
        note_identifiers(&tokens, spec.has_rust(), &conditions, &mut index);
        let detail = index.identifiers[known..].iter().find(|name| name.is_returned).map(|name| name.span);
        index.entries.push(OutlineEntry { space: None, name: pattern, whole: span.to(action), detail });
    }
    index
}

/// Colours a flex pattern, and notes its `{NAME}`s.
fn note_pattern(text: &str, pattern: Span, index: &mut Index) {
    let mut coloured = pattern.start();
    for name in definition_uses(text, pattern) {
        index.mention(name.of(text), Namespace::Definition, Role::Use, name);
        index.paint(Span::new(coloured, name.start()), Colour::Pattern);
        coloured = name.end();
    }
    index.paint(Span::new(coloured, pattern.end()), Colour::Pattern);
}

/// Notes the start conditions in a part of a scanner, as in `<A,B>` or after `%x`.
fn note_conditions(text: &str, list: Span, role: Role, index: &mut Index) {
    let mut at = list.start();
    for piece in list.of(text).split_inclusive(|c: char| !is_in_name(c)) {
        let name = piece.trim_end_matches(|c: char| !is_in_name(c));
        let span = Span::new(at, at + name.len());
        at += piece.len();
        if name.is_empty() || name == "-" {
            continue;
        } else if role == Role::Definition {
            index.define(name, Namespace::Condition, span);
        } else {
            index.mention(name, Namespace::Condition, role, span);
        }
    }
}

/// The reader leaves a grmtools scanner to lrlex, which gives nothing for a file with an error. Such a
/// scanner has no code, and each of its lines stands alone.
pub fn of_grmtools(text: &str) -> Index {
    let mut index = Index::new(Dialect::Grmtools);
    let mut at = 0;
    for whole in text.split_inclusive('\n') {
        let line = Span::new(at, at + whole.trim_end().len());
        if whole.starts_with("//") {
            index.paint(line, Colour::Comment);
        } else if whole.starts_with("%%") && index.separator.is_none() {
            index.note_separator(line);
        } else if index.separator.is_some() && !line.is_empty() {
            grmtools_rule(text, line, &mut index);
        } else if let Some(directive) = whole.strip_prefix('%') {
            let name = Span::new(at, skip(text, at + 1, is_in_name));
            index.paint(name, Colour::Directive);
            if directive.starts_with(['s', 'S', 'x', 'X']) {
                note_conditions(text, Span::new(name.end(), line.end()), Role::Definition, &mut index);
            }
        }
        at += whole.len();
    }
    index
}

/// `<CONDITIONS>pattern <SWITCH>"name"`
fn grmtools_rule(text: &str, line: Span, index: &mut Index) {
    let list_length =
        |part: &str| if part.starts_with('<') { part.find('>').map_or(0, |at| at + 1) } else { 0 };
    let pattern: Span = without_last_word(line, text);
    let name = Span::new(line.start() + list_length(pattern.of(text)), pattern.end());
    note_conditions(text, Span::new(line.start(), name.start()), Role::Use, index);
    index.paint(name, Colour::Pattern);

    let last = text[pattern.end()..line.end()].trim_start();
    let (start, token) = (line.end() - last.len(), &last[list_length(last)..]);
    if token.len() < last.len() {
        let sign = usize::from(last[1..].starts_with(['+', '-']));
        note_conditions(text, Span::new(start + 1 + sign, line.end() - token.len()), Role::Use, index);
    }
    let mut detail: Option<Span> = None;
    if let Some(rest) = token.strip_prefix(['"', '\'']) {
        let inside = without_repeat_mark(rest.strip_suffix(&token[..1]).unwrap_or(rest));
        let span = Span::new(line.end() - rest.len(), line.end() - rest.len() + inside.len());
        if !span.is_empty() {
            index.quoted_token(text, Role::Returned, span);
        }
        detail = Some(span);
    }
    index.entries.push(OutlineEntry { space: None, name, whole: line, detail });
}
