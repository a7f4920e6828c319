//! The variables of `%define`: their names, their values, and the parsers that have them.

use self::Values::{Any, Code, Switch, Words};
use super::Reader;
use super::lexer::{Kind, Lexeme};
use crate::generator::model::bison::Target::{self, C, Cpp, D, GlrC, GlrCpp, Java};
use crate::generator::model::bison::{BisonFile, Block};
use crate::generator::model::finding::Category;
use crate::generator::model::grammar::{DefaultReductions, TableType, Tuning};
use crate::generator::model::settings::{Setting, Settings};
use crate::generator::read::Read;
use crate::source::{Diagnostic, Severity, Span, did_you_mean, list, quoted};

/// The values that a variable takes.
#[derive(Clone, Copy)]
enum Values {
    Switch,
    Words(&'static [&'static str]),
    Code,
    Any,
}

const EVERY: &[Target] = &[C, Cpp, GlrC, GlrCpp, Java, D];
const ANY_CPP: &[Target] = &[Cpp, GlrCpp];

/// Each with its values, and the kinds of parser that have it.
const VARIABLES: &[(&str, Values, &[Target])] = &[
    ("api.filename.type", Code, ANY_CPP),
    ("api.header.include", Any, &[C, GlrC]),
    ("api.location.file", Any, ANY_CPP),
    ("api.location.include", Any, ANY_CPP),
    ("api.location.type", Code, EVERY),
    ("api.namespace", Code, ANY_CPP),
    ("api.package", Any, &[Java]),
    ("api.parser.abstract", Switch, &[Java, D]),
    ("api.parser.annotations", Any, &[Java, D]),
    ("api.parser.class", Code, &[Cpp, GlrCpp, Java, D]),
    ("api.parser.extends", Any, &[Java, D]),
    ("api.parser.final", Switch, &[Java, D]),
    ("api.parser.implements", Any, &[Java, D]),
    ("api.parser.public", Switch, &[Java, D]),
    ("api.parser.strictfp", Switch, &[Java]),
    ("api.position.type", Code, &[Java, D]),
    ("api.prefix", Code, EVERY),
    ("api.pure", Words(&["", "true", "false", "full"]), &[C, GlrC]),
    ("api.push-pull", Words(&["pull", "push", "both"]), &[C, Java, D]),
    ("api.symbol.prefix", Any, EVERY),
    ("api.token.constructor", Switch, &[Cpp, GlrCpp, D]),
    ("api.token.prefix", Code, EVERY),
    ("api.token.raw", Switch, EVERY),
    ("api.value.automove", Switch, ANY_CPP),
    ("api.value.type", Any, EVERY),
    ("api.value.union.name", Any, &[C, GlrC]),
    ("init_throws", Any, &[Java]),
    ("lex_throws", Any, &[Java]),
    ("locations", Switch, EVERY),
    ("lr.default-reduction", Words(&["most", "consistent", "accepting"]), EVERY),
    ("lr.keep-unreachable-state", Switch, EVERY),
    ("lr.type", Words(&["lalr", "ielr", "canonical-lr"]), EVERY),
    ("parse.assert", Switch, EVERY),
    ("parse.error", Words(&["simple", "verbose", "detailed", "custom"]), EVERY),
    ("parse.lac", Words(&["none", "full"]), &[C, Cpp, Java, D]),
    ("parse.lac.es-capacity-initial", Any, &[C]),
    ("parse.lac.memory-trace", Words(&["failures", "full"]), &[C]),
    ("parse.trace", Switch, EVERY),
    ("posix", Switch, EVERY),
    ("throws", Any, &[Java]),
];

/// The name that replaces a deprecated one. Any other stays as it is.
fn modern_name(name: &str) -> String {
    match name {
        "abstract" | "annotations" | "extends" | "final" | "implements" | "public" | "strictfp" => {
            return format!("api.parser.{name}");
        }
        "api.push_pull" => "api.push-pull",
        "api.tokens.prefix" => "api.token.prefix",
        "filename_type" => "api.filename.type",
        "lex_symbol" => "api.token.constructor",
        "location_type" => "api.location.type",
        "lr.default-reductions" => "lr.default-reduction",
        "lr.keep-unreachable-states" | "lr.keep_unreachable_states" => "lr.keep-unreachable-state",
        "namespace" => "api.namespace",
        "package" => "api.package",
        "parser_class_name" => "api.parser.class",
        "stype" | "variant" => "api.value.type",
        _ => name,
    }
    .to_owned()
}

impl Reader<'_> {
    /// Copies the settings of the command line, under their modern names.
    pub(super) fn take_flags(&mut self, flags: &Settings) {
        for (name, setting) in &flags.0 {
            let value =
                if name.starts_with('%') { setting.value.clone() } else { plain_value(name, &setting.value) };
            self.file.settings.0.insert(modern_name(name), Setting { value, ..*setting });
        }
    }

    /// What follows `%define`: `variable`, and then perhaps `word`, `"string"` or `{code}`.
    pub(super) fn definition(&mut self, directive: Span) -> Read<()> {
        let variable: Lexeme = self.expect(&[Kind::Name], "the name of a variable")?;
        let value: Option<Lexeme> = self.eat(&[Kind::Name, Kind::String, Kind::Code]);
        let span = directive.to(value.unwrap_or(variable).span);
        let name = modern_name(self.spelled(variable));
        let written = match (self.spelled(variable), value.map_or("", |value| self.spelled(value))) {
            ("variant", "" | "true") => "variant",
            (_, written) => written,
        };
        let plain: String = plain_value(&name, written);
        let needs_string = name == "api.location.file" && !written.starts_with('"') && written != "none";
        if needs_string || (name == "api.value.union.name" && plain != written) {
            let form = if needs_string { "a string, or `none`" } else { "a bare name" };
            self.refuse(Diagnostic::error(span, format!("the value of `{name}` is {form}")));
        }
        let modern: Option<String> = match look_up(&name) {
            Some((Code, _)) if !written.starts_with('{') => Some(format!("{{{plain}}}")),
            Some((Words(_), _)) if plain != written => Some(plain.clone()),
            _ if name == "api.value.type" && written.starts_with('"') => Some(plain.clone()),
            _ => (name != self.spelled(variable)).then(|| written.to_owned()),
        };
        if let Some(value) = modern {
            self.deprecated(span, format!("%define {name} {value}").trim_end());
        }
        self.define(&name, &plain, span);
        Ok(())
    }

    /// Sets a variable. Setting it again is a warning for the same value, and refused for another.
    pub(super) fn define(&mut self, name: &str, value: &str, span: Span) {
        let settings = &self.file.settings;
        if !settings.is_forced(name)
            && let Some(known) = settings.get(name)
        {
            let (is_same, first) = (known == value, settings.span(name));
            let error = Diagnostic::error(span, format!("`{name}` is defined twice"));
            let error = if first.is_empty() {
                error.note("the command line defines it too")
            } else {
                error.related(first, "first here")
            };
            self.findings.push(if is_same {
                Category::Other.of(error.severity(Severity::Warning))
            } else {
                Category::Refusal.of(error)
            });
        }
        self.file.settings.set(name, value, span);
    }

    /// For a directive that stands for a switch, which may be on already.
    pub(super) fn define_once(&mut self, name: &str, span: Span) {
        if !matches!(self.file.settings.get(name), Some("" | "true")) {
            self.define(name, "", span);
        }
    }

    pub(super) fn tuning(&self) -> Tuning {
        let settings = &self.file.settings;
        let table_type = match settings.get("lr.type") {
            Some("ielr") => TableType::Ielr,
            Some("canonical-lr") => TableType::Canonical,
            _ => TableType::Lalr,
        };
        let default_reductions = match (settings.get("lr.default-reduction"), table_type) {
            (Some("accepting"), _) | (None, TableType::Canonical) => DefaultReductions::Accepting,
            (Some("consistent"), _) => DefaultReductions::Consistent,
            _ => DefaultReductions::Most,
        };
        let keeps_unreachable_states = settings.is_on("lr.keep-unreachable-state");
        let uses_lac = settings.is("parse.lac", "full");
        Tuning { table_type, default_reductions, keeps_unreachable_states, uses_lac }
    }

    /// Refuses what the chosen kind of parser has no use for.
    pub(super) fn check_settings(&mut self) {
        let BisonFile { target, settings, code, .. } = &self.file;
        if *target == Target::Custom {
            return;
        }
        let mut errors: Vec<Diagnostic> = Vec::new();
        for (name, setting) in settings.0.iter().filter(|(name, _)| !name.starts_with('%')) {
            errors.extend(faulty_variable(name, setting, *target));
        }
        errors.extend(clashes(&self.file));
        let qualifiers: &[&str] = match target {
            Java | D => &["", "epilogue", "imports", "init", "lexer", "top"],
            C | GlrC => &["", "provides", "requires", "top", "epilogue", "pre-printer", "post-printer"],
            _ => &["", "provides", "requires", "top"],
        };
        for &(qualifier, _) in code.iter().filter(|(name, _)| !qualifiers.contains(&name.of(self.text))) {
            let message = format!("`%code` has no place called {}", quoted(qualifier.of(self.text)));
            errors.push(Diagnostic::error(qualifier, message).help(one_of(&qualifiers[1..])));
        }
        let mut actions = self.file.annotations.iter().flat_map(|annotations| &annotations.action);
        let uses_symbol =
            |action: &Block| action.references.iter().any(|reference| reference.depth.is_some());
        if settings.has("api.value.automove") && ANY_CPP.contains(target) && !actions.any(uses_symbol) {
            let span = settings.span("api.value.automove");
            errors.push(Diagnostic::error(span, "no action has a value to move"));
        }
        self.findings.extend(Category::Refusal.all(errors));
    }
}

/// A value without its quotes or braces. `api.value.type` keeps its braces, which tell a type from a keyword.
fn plain_value(name: &str, written: &str) -> String {
    let inside = |open: char, close: char| written.strip_prefix(open)?.strip_suffix(close);
    match inside('{', '}') {
        Some(code) if modern_name(name) == "api.value.type" => format!("{{{}}}", code.trim()),
        Some(code) => code.trim().to_owned(),
        None => inside('"', '"').unwrap_or(written).to_owned(),
    }
}

fn one_of(words: &[&str]) -> String {
    let words: Vec<String> =
        words.iter().filter(|word| !word.is_empty()).map(|word| format!("`{word}`")).collect();
    format!("write {}", list(&words, "or"))
}

/// The variables that `%define` knows.
pub fn variable_names() -> impl Iterator<Item = &'static str> {
    VARIABLES.iter().map(|&(name, ..)| name)
}

fn look_up(name: &str) -> Option<(Values, &'static [Target])> {
    VARIABLES.iter().find(|&&(known, ..)| known == name).map(|&(_, values, targets)| (values, targets))
}

pub(super) fn faulty_variable(
    name: &str,
    Setting { value, span, .. }: &Setting,
    target: Target,
) -> Option<Diagnostic> {
    let Some((values, targets)) = look_up(name) else {
        let helps: Vec<String> = did_you_mean(name, variable_names()).into_iter().collect();
        let error = Diagnostic::error(*span, format!("bison has no variable {}", quoted(name)));
        return Some(Diagnostic { helps, ..error });
    };
    if !targets.contains(&target) {
        let error = Diagnostic::error(*span, format!("this kind of parser has no `{name}`"));
        let help = "a C++ parser has: add `%language \"c++\"`";
        return Some(if targets.contains(&Cpp) { error.help(help) } else { error });
    }
    let allowed: &[&str] = match values {
        Switch => &["", "true", "false"],
        Words(words) => words,
        Any if name == "api.value.type" && !value.starts_with('{') && target != Java => {
            &["union", "union-directive", "variant", "{TYPE}"]
        }
        Any | Code => return None,
    };
    if allowed.contains(&value.as_str()) {
        return None;
    }
    Some(Diagnostic::error(*span, format!("`{name}` cannot be {}", quoted(value))).help(one_of(allowed)))
}

/// An error for each setting that another one rules out, or that needs another.
fn clashes(BisonFile { target, settings, unions, .. }: &BisonFile) -> Vec<Diagnostic> {
    let is_variant = settings.is("api.value.type", "variant");
    let is_cpp = ANY_CPP.contains(target);
    let has_locations = settings.is_on("locations") || matches!(target, Java | D);
    let has_own_locations = has_locations && !settings.has("api.location.type");
    let has_union =
        !unions.is_empty() || settings.get("api.value.type").is_some_and(|name| name.starts_with("union"));
    let is_namespace =
        |name: &str| name.strip_prefix("::").unwrap_or(name).split("::").all(|part| !part.trim().is_empty());
    let mut errors: Vec<Diagnostic> = Vec::new();
    let mut refuse_if = |name: &str, clashes: bool, why: &str| {
        if clashes && settings.has(name) {
            errors.push(Diagnostic::error(settings.span(name), format!("`{name}` {why}")));
        }
    };
    refuse_if("api.value.type", !unions.is_empty(), "cannot go with `%union`");
    refuse_if("api.value.type", is_variant && !is_cpp, "can be `variant` only in a C++ parser");
    let is_union_for_yacc = settings.has("%yacc") && settings.is("api.value.type", "union");
    refuse_if("api.value.type", is_union_for_yacc, "cannot be `union` for POSIX yacc");
    let lacks_variant = is_cpp && !is_variant && settings.is_on("api.token.constructor");
    refuse_if("api.token.constructor", lacks_variant, "needs `%define api.value.type variant`");
    refuse_if("api.value.union.name", !has_union, "needs a `%union`");
    refuse_if("api.prefix", settings.has("%name-prefix"), "cannot go with `%name-prefix` or `-p`");
    let is_pure_glr = *target == GlrC && settings.is("api.pure", "full");
    refuse_if("api.pure", is_pure_glr, "cannot be `full` in a GLR parser");
    refuse_if("api.namespace", !settings.get("api.namespace").is_none_or(is_namespace), "has an empty part");
    refuse_if("api.location.type", !has_locations, "needs `%locations`");
    for name in ["api.filename.type", "api.location.file", "api.location.include"] {
        refuse_if(name, is_cpp && !has_own_locations, "needs `%locations`, and no `api.location.type`");
    }
    for name in ["parse.lac.memory-trace", "parse.lac.es-capacity-initial"] {
        refuse_if(name, !settings.is("parse.lac", "full"), "needs `%define parse.lac full`");
    }
    let has_own_names = matches!(settings.get("parse.error"), Some("custom" | "detailed"));
    refuse_if("%token-table", has_own_names, "cannot go with this `parse.error`");
    refuse_if("%header", matches!(target, Java | D), "has no meaning in this language");
    errors
}
