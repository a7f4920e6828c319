//! Reads a `.l` file through lrlex, and warns of patterns that do not match what they seem to.

use cfgrammar::header::GrmtoolsSectionParser;
use lrlex::{
    DefaultLexerTypes, LRNonStreamingLexerDef, LexBuildError, LexFlags, LexerDef, StartStateOperation,
};
use regex_automata::meta::Regex;
use regex_syntax::hir::{Class, Dot, Hir, HirKind, Literal};

use super::blanks::Tidied;
use super::{FLEX_AND_BISON_HAVE_IT, check_header, ignored, library_error, our_span, token_name};
use crate::generator::model::conventions;
use crate::generator::model::scanner::{
    Condition, ConditionId, Effect, Output, Pattern, ScannerSpec, Switch,
};
use crate::source::{Diagnostic, Diagnostics, Source, Span, quoted};

/// A pattern is tried on at most this many of its texts.
const MAX_SAMPLES: usize = 64;

/// `None` after an error, which is in `diagnostics`.
pub fn read_scanner(source: &Source, diagnostics: &mut Diagnostics) -> Option<ScannerSpec> {
    diagnostics.unless_error(check_header(&source.text))?;
    let header = GrmtoolsSectionParser::new(&source.text, false).parse();
    // lrlex counts its offsets from the end of the `%grmtools` section.
    let (flags, offset): (Option<LexFlags>, usize) = match header {
        Ok((mut header, end)) => {
            LexFlags::try_from(&mut header).map_or((None, 0), |flags| (Some(flags), end))
        }
        Err(_) => (None, 0),
    };
    let tidied = Tidied::new(&source.text);
    let place = |span: cfgrammar::Span| -> Span { tidied.in_file(our_span(span, offset)) };
    let definition = LRNonStreamingLexerDef::<DefaultLexerTypes<u32>>::from_str(&tidied.text)
        .map_err(|errors| diagnostics.extend(errors.iter().map(|error| syntax_error(source, error, &place))))
        .ok()?;
    let mut spec = ScannerSpec::new(conventions::LRLEX);
    // lrlex tells neither whether a condition is exclusive nor where a pattern is, but their lines do.
    let line_of = |name: cfgrammar::Span| -> Span { source.line_span(source.line(place(name).start)) };
    for state in definition.iter_start_states().skip(1) {
        let declaration = line_of(state.name_span()).of(&source.text);
        let is_exclusive = declaration.trim_start().to_ascii_lowercase().starts_with("%x");
        let span: Span = place(state.name_span());
        spec.conditions.push(Condition { name: state.name().to_owned(), is_exclusive, span });
    }
    let errors_before: usize = diagnostics.errors();
    for rule in definition.iter_rules() {
        let span = without_last_word(line_of(rule.name_span()), &source.text);
        let Some(regex) = parse_regex(rule.re_str(), flags.as_ref()?, span, diagnostics) else { continue };
        diagnostics.extend(quoted_as_in_flex(span, &source.text));
        let effect = effect(rule);
        let conditions: Vec<ConditionId> =
            rule.start_states().iter().map(|&state| ConditionId::new(state)).collect();
        spec.patterns.push(Pattern { conditions, ..Pattern::plain(regex, span, effect) });
    }
    let instead = "a scanner always takes the longest match; say what a text may not contain";
    diagnostics.extend(ignored(&source.text, "swap_greed", instead));
    if flags?.allow_wholeline_comments == Some(true) {
        diagnostics.extend(rules_taken_for_comments(source));
    }
    (diagnostics.errors() == errors_before).then_some(spec)
}

/// lrlex's error, with advice.
fn syntax_error(
    source: &Source,
    error: &LexBuildError,
    place: &dyn Fn(cfgrammar::Span) -> Span,
) -> Diagnostic {
    let mut diagnostic = library_error(source, error, place);
    let line = source.line_span(source.line(diagnostic.span.start)).of(&source.text);
    // The lines before the cause show the pattern as lrlex has wrapped it.
    if let Some((_, cause)) = diagnostic.message.split_once("\nerror: ") {
        diagnostic.message = format!("invalid regular expression: {cause}");
    }
    let says = |words: &str| diagnostic.message.contains(words);
    if says("unknown declaration") && !line.starts_with('%') {
        let error = Diagnostic::error(diagnostic.span, "a grmtools scanner has no named definitions");
        error.help("write the pattern out in each rule").note(FLEX_AND_BISON_HAVE_IT)
    } else if let Some(name) = line.split_whitespace().last()
        && says("duplicate")
        && says("name")
    {
        let name = name.trim_matches(['"', '\'']);
        let error = Diagnostic::error(diagnostic.span, format!("an earlier rule has the token {name} too"));
        error.help(format!("join the two patterns with `|`, or call this one \"{name}#2\""))
    } else if says("repetition") || says("unclosed") || says("unopened") {
        diagnostic.help(r"to match a sign such as `{`, `(` or `*` itself, put a `\` before it")
    } else if says("verbatim") {
        diagnostic.help("a rule or a comment begins in the first column; to match a blank there, write `[ ]`")
    } else if says("invalid start state") && line.starts_with('<') {
        diagnostic.help(
            r"a `<` at the start of a rule begins a list of start conditions; for the character, write `\<`",
        )
    } else {
        diagnostic
    }
}

/// A warning for a pattern like `"if"` or `"+"`, and not for one that matches strings, like `"[^"]*"`.
fn quoted_as_in_flex(pattern: Span, text: &str) -> Option<Diagnostic> {
    let inside = pattern.of(text).strip_prefix('"')?.strip_suffix('"').filter(|inside| !inside.is_empty())?;
    let is_plain =
        inside.chars().all(char::is_alphanumeric) || inside.chars().all(|c| "+-*/=<>!&|%;,:".contains(c));
    is_plain.then(|| {
        Diagnostic::warning(pattern, "this pattern matches the quotes too, unlike in flex")
            .help(r#"leave them out, and put a `\` before each sign; if quotes are meant, write `\"`"#)
    })
}

/// A warning for each rule like `//.* ;`, which lrlex reads as a comment.
fn rules_taken_for_comments(source: &Source) -> impl Iterator<Item = Diagnostic> {
    let starts =
        source.text.match_indices("\n//").map(|(at, _)| source.line_span(source.line(at as u32 + 1)));
    let is_rule = |line: &str| line[2..].starts_with(['[', '.']) && line.trim_end().ends_with(';');
    starts.filter(move |line| is_rule(line.of(&source.text))).map(|line| {
        Diagnostic::warning(line, "this line is a comment, and no rule").help("begin the pattern with `[/]/`")
    })
}

/// A rule's line without the name of its token.
pub fn without_last_word(line: Span, text: &str) -> Span {
    let written = line.of(text).trim_end();
    let pattern = written.rsplit_once([' ', '\t']).map_or(written, |(pattern, _)| pattern.trim_end());
    Span::new(line.start(), line.start() + pattern.len())
}

fn effect(rule: &lrlex::Rule<u32>) -> Effect {
    let switch = rule.target_state().map(|(state, operation)| match operation {
        StartStateOperation::ReplaceStack => Switch::Reset(ConditionId::new(state)),
        StartStateOperation::Push => Switch::Push(ConditionId::new(state)),
        StartStateOperation::Pop => Switch::Pop,
    });
    let output =
        rule.name().map_or(Output::Nothing, |name| Output::Token(token_name(without_repeat_mark(name))));
    Effect { output, switches: switch.into_iter().collect(), ..Effect::default() }
}

/// lrlex allows a name once, so `NAME#2` stands for one more pattern of `NAME`.
pub fn without_repeat_mark(written: &str) -> &str {
    match written.rsplit_once('#') {
        Some((name, number)) if !name.is_empty() && number.parse::<u32>().is_ok() => name,
        _ => written,
    }
}

fn parse_regex(text: &str, flags: &LexFlags, span: Span, diagnostics: &mut Diagnostics) -> Option<Hir> {
    let parsed: Result<Hir, regex_syntax::Error> = regex_syntax::ParserBuilder::new()
        .octal(flags.octal.unwrap_or(true))
        .dot_matches_new_line(flags.dot_matches_new_line.unwrap_or(true))
        .case_insensitive(flags.case_insensitive.unwrap_or(false))
        .ignore_whitespace(flags.ignore_whitespace.unwrap_or(false))
        .unicode(flags.unicode.unwrap_or(true))
        .build()
        // lrlex tries a pattern only where a token starts, so a leading `^` always holds.
        .parse(text.strip_prefix('^').unwrap_or(text));
    let problem = match parsed {
        Err(error) => Diagnostic::error(span, error.to_string()),
        Ok(regex) if !regex.properties().look_set().is_empty() => {
            Diagnostic::error(span, "a pattern cannot look around its match with `^`, `$` or `\\b`").help(
                "escape the character to match it; \
                    the longest match already keeps a keyword apart from a longer name",
            )
        }
        Ok(regex) => {
            diagnostics.extend(misleading_pattern(&regex, span));
            return Some(regex);
        }
    };
    diagnostics.push(problem);
    None
}

/// A warning for a pattern that does not match what it seems to.
fn misleading_pattern(regex: &Hir, span: Span) -> Option<Diagnostic> {
    let warning = |message: &str| Diagnostic::warning(span, message);
    if has(regex, &|kind| matches!(kind, HirKind::Repetition(repetition) if !repetition.greedy)) {
        let help = r"say what the text may not contain, as in `/\*([^*]|\*+[^*/])*\*+/`";
        Some(warning("a lazy repetition still takes the longest match").help(help))
    } else if has(regex, &repeats_anything) {
        let message =
            "in a grmtools file `.` matches a newline too, so this can take all the rest of the input";
        Some(warning(message).help(r"write `[^\n]` for it"))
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
    test(regex.kind()) || regex.kind().subs().iter().any(|part| has(part, test))
}

fn repeats_anything(kind: &HirKind) -> bool {
    let HirKind::Repetition(repeated) = kind else { return false };
    repeated.max.is_none() && *repeated.sub == Hir::dot(Dot::AnyChar)
}

/// A text of the pattern, and the part of it at which the first alternative that matches would stop.
fn shorter_first_match(regex: &Hir) -> Option<(String, String)> {
    if !has(regex, &|kind| matches!(kind, HirKind::Alternation(_))) {
        return None;
    }
    let first_wins = Regex::builder().build_from_hir(regex).ok()?;
    samples(regex).into_iter().find_map(|text| {
        let end =
            first_wins.find(&text).filter(|found| found.start() == 0 && found.end() < text.len())?.end();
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
        HirKind::Literal(Literal(bytes)) => vec![String::from_utf8_lossy(bytes).into_owned()],
        HirKind::Class(Class::Unicode(set)) => {
            set.iter().take(1).map(|range| range.start().to_string()).collect()
        }
        HirKind::Repetition(repeated) if repeated.min as usize > MAX_SAMPLES => Vec::new(),
        HirKind::Repetition(repeated) => samples(&repeated.sub)
            .iter()
            .map(|text| text.repeat(repeated.min as usize))
            .filter(|text| text.len() < 1000)
            .collect(),
        HirKind::Alternation(parts) => parts.iter().flat_map(samples).take(MAX_SAMPLES).collect(),
        HirKind::Class(Class::Bytes(_)) => Vec::new(),
        kind => kind.subs().iter().fold(vec![String::new()], joined),
    }
}
