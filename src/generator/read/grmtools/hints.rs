//! What people bring to grmtools files from other generators, and what to write instead.

use regex_automata::meta::Regex;
use regex_syntax::hir::{Class, Hir, HirKind};

use crate::generator::actions::c_code::first_token;
use crate::source::{Diagnostic, Span, quoted};

const FLEX_AND_BISON_HAVE_IT: &str = "a flex and bison pair with Rust actions has this; see docs/rust.md";
/// A pattern is tried on at most this many of its texts.
const MAX_SAMPLES: usize = 64;

fn span_of(start: usize, word: &str) -> Span {
    Span::new(start, start + word.len())
}

/// A better error than cfgrammar's for the text at `start`.
pub(super) fn in_grammar(text: &str, start: usize) -> Option<Diagnostic> {
    let word = first_token(text.get(start..)?);
    let symbol = text[..start].split_whitespace().last().unwrap_or("x");
    let (message, help) = match word {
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

/// A better error than lrlex's, which says `message` of this line.
pub(super) fn in_scanner(message: &str, span: Span, line: &str) -> Option<Diagnostic> {
    if message.contains("unknown declaration") && !line.starts_with('%') {
        let error = Diagnostic::error(span, "a grmtools scanner has no named definitions");
        Some(error.help("write the pattern out in each rule").note(FLEX_AND_BISON_HAVE_IT))
    } else if message.contains("duplicate") && message.contains("name") {
        let name = line.split_whitespace().last()?.trim_matches(['"', '\'']);
        let error = Diagnostic::error(span, format!("an earlier rule has the token {name} too"));
        Some(error.help(format!("join the two patterns with `|`, or call this one \"{name}#2\"")))
    } else {
        None
    }
}

/// A warning for a setting that grmtools obeys and gramkit ignores.
pub(super) fn ignored(text: &str, word: &str, instead: &str) -> Option<Diagnostic> {
    let start = text[..text.find("\n%%")?].find(word).filter(|&it| !text[..it].ends_with('!'))?;
    let is_comment = text[..start].rsplit('\n').next().is_some_and(|it| it.contains("//"));
    (!is_comment)
        .then(|| Diagnostic::warning(span_of(start, word), format!("gramkit ignores `{word}`")).help(instead))
}

/// A warning for a pattern that does not match what it seems to.
pub(super) fn in_pattern(regex: &Hir, span: Span) -> Option<Diagnostic> {
    let warning = |message: &str| Diagnostic::warning(span, message);
    if has(regex, &|it| matches!(it, HirKind::Repetition(repetition) if !repetition.greedy)) {
        let help = r"say what the text may not contain, as in `/\*([^*]|\*+[^*/])*\*+/`";
        Some(warning("a lazy repetition still takes the longest match").help(help))
    } else if has(regex, &repeats_anything) {
        Some(
            warning(
                "in a grmtools file `.` matches a newline too, so this can take all the rest of the input",
            )
            .help(r"write `[^\n]` for it"),
        )
    } else {
        let (whole, part): (String, String) = shorter_first_match(regex)?;
        let message = format!(
            "grmtools would match only {} of {}, where gramkit takes it all",
            quoted(&part),
            quoted(&whole)
        );
        Some(warning(&message).help("put the longer alternative first, and the two agree"))
    }
}

fn has(regex: &Hir, test: &dyn Fn(&HirKind) -> bool) -> bool {
    test(regex.kind()) || regex.kind().subs().iter().any(|it| has(it, test))
}

fn repeats_anything(kind: &HirKind) -> bool {
    matches!(kind, HirKind::Repetition(it) if it.max.is_none() && *it.sub == Hir::dot(regex_syntax::hir::Dot::AnyChar))
}

/// A text of the pattern, and the part of it at which the first alternative that matches would stop.
fn shorter_first_match(regex: &Hir) -> Option<(String, String)> {
    if !has(regex, &|it| matches!(it, HirKind::Alternation(_))) {
        return None;
    }
    let first_wins = Regex::builder().build_from_hir(regex).ok()?;
    samples(regex).into_iter().find_map(|text| {
        let end = first_wins.find(&text).filter(|it| it.start() == 0 && it.end() < text.len())?.end();
        Some((text.clone(), text.get(..end)?.to_owned()))
    })
}

/// A short text through each alternative.
fn samples(regex: &Hir) -> Vec<String> {
    let joined = |starts: Vec<String>, part: &Hir| -> Vec<String> {
        let ends: Vec<String> = samples(part);
        starts
            .iter()
            .flat_map(|start| ends.iter().map(move |end| format!("{start}{end}")))
            .take(MAX_SAMPLES)
            .collect()
    };
    match regex.kind() {
        HirKind::Literal(literal) => vec![String::from_utf8_lossy(&literal.0).into_owned()],
        HirKind::Class(Class::Unicode(set)) => set.iter().take(1).map(|it| it.start().to_string()).collect(),
        HirKind::Repetition(it) if it.min as usize > MAX_SAMPLES => Vec::new(),
        HirKind::Repetition(it) => samples(&it.sub)
            .iter()
            .map(|text| text.repeat(it.min as usize))
            .filter(|it| it.len() < 1000)
            .collect(),
        HirKind::Alternation(parts) => parts.iter().flat_map(samples).take(MAX_SAMPLES).collect(),
        HirKind::Class(Class::Bytes(_)) => Vec::new(),
        kind => kind.subs().iter().fold(vec![String::new()], joined),
    }
}
