//! `%option`: the names, and those that do not go together.

use crate::generator::actions::c_code::mentions;
use crate::generator::model::scanner::{Pattern, ScannerSpec};
use crate::generator::model::settings::Settings;
use crate::generator::read::ends::{is_in_name, skip};
use crate::source::{Diagnostic, Source, Span, quoted};

/// The options that are on or off. `no` before a name turns one off.
const SWITCHES: &str = "8bit align always-interactive array backup bison-bridge bison-locations bytes c++ caseless \
    debug default ecs fast full input interactive lex-compat line main meta-ecs never-interactive perf-report \
    posix-compat read reentrant reject stack stdinit stdout tables-verify unistd unput verbose warn yy_pop_state \
    yy_push_state yy_scan_buffer yy_scan_bytes yy_scan_string yy_top_state yyalloc yyfree yyget_column yyget_debug \
    yyget_extra yyget_in yyget_leng yyget_lineno yyget_lloc yyget_lval yyget_out yyget_text yylineno yymore \
    yyrealloc yyset_column yyset_debug yyset_extra yyset_in yyset_lineno yyset_lloc yyset_lval yyset_out yywrap";

/// Those that are written `name="value"`.
const VALUED: [&str; 8] =
    ["emit", "extra-type", "header-file", "outfile", "prefix", "tables-file", "token-type", "yyclass"];

/// Other names, each with the option that it stands for, and whether it means the same or the opposite.
const SYNONYMS: [(&str, &str, bool); 7] = [
    ("7bit", "8bit", false),
    ("batch", "interactive", false),
    ("case-insensitive", "caseless", true),
    ("case-sensitive", "caseless", false),
    ("caseful", "caseless", false),
    ("header", "header-file", true),
    ("pointer", "array", false),
];

/// The pairs that flex refuses.
const CLASHES: [(&str, &str); 15] = [
    ("c++", "reentrant"),
    ("c++", "bison-bridge"),
    ("c++", "bison-locations"),
    ("c++", "fast"),
    ("c++", "lex-compat"),
    ("lex-compat", "reentrant"),
    ("lex-compat", "bison-bridge"),
    ("lex-compat", "bison-locations"),
    ("lex-compat", "full"),
    ("lex-compat", "fast"),
    ("full", "fast"),
    ("full", "interactive"),
    ("fast", "interactive"),
    ("full", "meta-ecs"),
    ("fast", "meta-ecs"),
];

/// Those that change a scanner in Rust, or ask for what it does anyway. Any option may be turned off.
const FOR_RUST: &str = "8bit bytes caseless emit extra-type lex-compat never-interactive posix-compat reentrant stack \
    token-type warn yylineno yymore";

fn names() -> impl Iterator<Item = &'static str> {
    SWITCHES.split_whitespace().chain(VALUED).chain(SYNONYMS.map(|(name, ..)| name))
}

/// Each option's name, and the same after `no`.
pub fn option_spellings() -> Vec<String> {
    names().flat_map(|name| [name.to_owned(), format!("no{name}")]).collect()
}

/// The option that a word names, and whether the word turns it on.
pub fn option(word: &str) -> Option<(&'static str, bool)> {
    // Each `no` inverts the option, so `nonoyywrap` is `yywrap`.
    let plain = word.trim_start_matches("no");
    let negations = (word.len() - plain.len()) / "no".len();
    let is_on = negations.is_multiple_of(2);
    match SYNONYMS.iter().find(|(name, ..)| *name == plain) {
        Some(&(_, name, is_same)) => Some((name, is_on == is_same)),
        None => names().find(|&name| name == plain).map(|name| (name, is_on)),
    }
}

/// Reads the rest of an `%option` line: `name`, `noname` or `name="value"`, with blanks between them.
/// Returns what flex refuses in it.
pub(super) fn read_options(text: &str, line: Span, options: &mut Settings) -> Vec<Diagnostic> {
    let mut errors: Vec<Diagnostic> = Vec::new();
    // A `no` that stands alone applies to the next word.
    let mut negations = String::new();
    let mut rest: &str = line.of(text).trim_start_matches([' ', '\t']);
    while !rest.is_empty() {
        let length = skip(rest, 0, |c| is_in_name(c) || c == '+');
        let span = Span::new(line.end() - rest.len(), line.end() - rest.len() + length);
        let word = std::mem::take(&mut negations) + &rest[..length].to_lowercase();
        rest = &rest[length..];
        if length == 0 {
            let error = Diagnostic::error(span.to(line), format!("{} is no option", quoted(rest)));
            errors
                .push(error.help("only names stand on this line, with blanks between them, and no comment"));
            rest = rest.strip_prefix([',', ';']).unwrap_or("");
        } else if let Some((name, is_on)) = option(&word) {
            if !VALUED.contains(&name) {
                options.set(name, is_on, span);
            } else if let Some((value, after)) = split_value(rest) {
                options.set(name, value, span);
                rest = after;
            } else {
                errors.push(Diagnostic::error(span, format!("this option is written `{name}=\"…\"`")));
                break;
            }
        } else if word.trim_start_matches("no").is_empty() {
            negations = word;
        } else {
            let error = Diagnostic::error(span, format!("flex has no option {}", quoted(&word)));
            errors.push(error.suggest(&word, option_spellings().iter().map(String::as_str)));
        }
        rest = rest.trim_start_matches([' ', '\t']);
    }
    errors
}

/// The value in the `="value"` that starts a text, and what follows it.
fn split_value(text: &str) -> Option<(&str, &str)> {
    let after_sign = text.trim_start_matches([' ', '\t']).strip_prefix('=')?;
    after_sign.trim_start_matches([' ', '\t']).strip_prefix('"')?.split_once('"')
}

/// An error for each option that does not go with another, or with the rules.
pub(super) fn clashes(options: &Settings, spec: &ScannerSpec, source: &Source) -> Vec<Diagnostic> {
    let is_on = |name: &str| {
        options.is_on(name)
            || (name == "interactive" && !options.has(name) && options.is_on("always-interactive"))
    };
    let error =
        |name: &str, why: &str| Diagnostic::error(options.span(name), format!("the option `{name}` {why}"));
    let mut errors: Vec<Diagnostic> = Vec::new();
    for (one, other) in CLASHES {
        if is_on(one) && is_on(other) {
            errors.push(error(one, &format!("cannot go with `{other}`")));
        }
    }
    for name in ["bytes", "emit", "token-type"] {
        if options.has(name) && !spec.has_rust() {
            errors.push(error(name, "is only for `emit=\"rust\"`"));
        }
    }
    for name in options.0.keys().filter(|name| spec.has_rust() && options.is_on(name)) {
        if FOR_RUST.split_whitespace().all(|known| known != name) {
            errors.push(error(name, "has no effect in Rust").help("delete it"));
        }
    }
    if options.has("yyclass") && !is_on("c++") {
        errors.push(error("yyclass", "needs the option `c++`"));
    }
    if options.get("prefix").is_some_and(|prefix| prefix.contains(['[', ']'])) {
        errors.push(error("prefix", "cannot have `[` or `]`"));
    }
    let varies = spec.patterns.iter().any(Pattern::splits_after_longest_head);
    let rejects =
        !options.is_off("reject") && spec.effects().any(|effect| mentions(effect.text(source), "REJECT"));
    for tables in ["full", "fast"] {
        if is_on(tables) && (varies || rejects) {
            let why = "cannot go with `REJECT`, or with trailing context that varies on both sides";
            errors.push(error(tables, why));
        }
    }
    errors
}
