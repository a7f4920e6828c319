//! Tells scanners from grammars, and the dialects apart, before a file is read.

use std::path::Path;
use std::rc::Rc;

use super::textbook;
use crate::generator::actions::c_code::{first_token, is_blank, is_unclosed, lex};
use crate::generator::model::finding::{Category, Finding};
use crate::generator::model::grammar::is_identifier;
use crate::source::{Diagnostic, File, Original, Reported, Saved, Source, Span};

/// Which reader a file is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Grmtools,
    FlexBison,
    /// `E -> E + T | T`.
    Textbook,
}

/// The dialect of a scanner and a grammar from which Rust is to be made. Both must declare Rust actions, or
/// else neither, and then they are read as grmtools files.
pub fn dialect_for_rust(files: &[Option<Rc<File>>; 2]) -> Result<Dialect, Reported> {
    if !files.iter().flatten().any(|file| declares_rust(&file.source.text)) {
        return Ok(Dialect::Grmtools);
    }
    let declarations = ["%option emit=\"rust\"", "%language \"Rust\""];
    for ((file, declaration), dialect_of) in
        files.iter().zip(declarations).zip([scanner_dialect, grammar_dialect])
    {
        let Some(file) = file.as_ref().filter(|file| !declares_rust(&file.source.text)) else { continue };
        let error =
            Diagnostic::error(Span::default(), "the other file has Rust actions, and this one does not");
        return Err(file.fail(match dialect_of(&file.source.text) {
            Dialect::FlexBison | Dialect::Textbook => error.help(format!("begin it with `{declaration}`")),
            Dialect::Grmtools => error.note("a grmtools file goes only with another"),
        }));
    }
    Ok(Dialect::FlexBison)
}

/// The first of a scanner and a grammar that is a flex or bison file, unless either declares Rust actions.
pub fn first_with_c(files: &[Option<Rc<File>>; 2]) -> Option<&File> {
    if files.iter().flatten().any(|file| declares_rust(&file.source.text)) {
        return None;
    }
    files.iter().zip([scanner_dialect, grammar_dialect]).find_map(|(file, dialect_of)| {
        file.as_deref().filter(|file| {
            file.source.text.contains("%%") && dialect_of(&file.source.text) == Dialect::FlexBison
        })
    })
}

/// Whether a file begins with a `%grmtools` section.
pub fn has_header(text: &str) -> bool {
    text.trim_start().starts_with("%grmtools")
}

/// The lines between the first `%%` and the second, without empty ones and `//` comments.
fn rule_lines(text: &str) -> impl Iterator<Item = &str> {
    let lines = text.lines().map(str::trim).skip_while(|line| !line.starts_with("%%")).skip(1);
    lines
        .take_while(|line| !line.starts_with("%%"))
        .filter(|line| !line.is_empty() && !line.starts_with("//"))
}

/// In a grmtools scanner, a rule ends in a quoted name where flex has C.
pub fn scanner_dialect(text: &str) -> Dialect {
    let plain: String = without_comments(text);
    let last_words = rule_lines(&plain)
        .map(|line| line.rsplit_once([' ', '\t']).map_or("", |(_, last)| last))
        .filter(|last| !last.ends_with(">;") && *last != ";");
    let is_name =
        |last: &str| last.len() > 2 && last.ends_with(['"', '\'']) && last.starts_with(['"', '\'', '<']);
    let (names, others): (Vec<&str>, Vec<&str>) = last_words.partition(|last| is_name(last));
    let is_grmtools = !declares_rust(text) && (has_header(text) || names.len() > others.len());
    if is_grmtools { Dialect::Grmtools } else { Dialect::FlexBison }
}

/// Whether a flex or bison file says that its code is Rust. That must be known before any of it is read.
pub fn declares_rust(text: &str) -> bool {
    let declarations = text.split("\n%%").next().unwrap_or("");
    let says_so = |line: &str| {
        let squeezed = line.split_whitespace().collect::<String>().to_lowercase();
        squeezed.starts_with("%language\"rust\"")
            || (squeezed.starts_with("%option") && squeezed.contains("emit=\"rust\""))
    };
    let mut is_in_comment = false;
    for line in declarations.lines() {
        if !is_in_comment && says_so(line) {
            return !text.starts_with("%%");
        }
        is_in_comment = (is_in_comment || line.trim_start().starts_with("/*")) && !line.contains("*/");
    }
    false
}

/// A scanner file without the comments that follow a blank, which are no part of a pattern.
fn without_comments(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    let mut rest = text;
    // Once one comment has no end, no later one has, and to look again would take quadratic time.
    let mut can_close = true;
    while let Some(at) = rest.find('/') {
        plain += &rest[..at];
        let may_be_comment = plain.ends_with([' ', '\t']) && (can_close || rest[at..].starts_with("//"));
        let token = if may_be_comment { first_token(&rest[at..]) } else { "/" };
        can_close &= !is_unclosed(token);
        let is_comment = is_blank(token) && !is_unclosed(token);
        plain += if is_comment { " " } else { "/" };
        rest = &rest[at + if is_comment { token.len() } else { 1 }..];
    }
    plain + rest
}

/// The first rule's name and the token after it, in a grammar.
pub fn first_rule(text: &str) -> Option<(&str, &str)> {
    let after_separator = lex(text, 0).skip_while(|token| !text[token.offset..].starts_with("%%")).skip(2);
    let mut tokens = after_separator.map(|token| token.span().of(text)).filter(|token| !is_blank(token));
    let name: &str = tokens.next().filter(|name| is_identifier(name))?;
    Some((name, tokens.next()?))
}

/// In a grmtools grammar, a rule's name is followed by `->`. Some declarations are only grmtools' too.
pub fn grammar_dialect(text: &str) -> Dialect {
    const DECLARATIONS: [&str; 5] =
        ["%avoid_insert", "%epp", "%expect-unused", "%actiontype", "%implicit_tokens"];
    let declares = lex(text, 0)
        .map(|token| &text[token.offset..])
        .take_while(|rest| !rest.starts_with("%%") && !rest.starts_with("%{"))
        .any(|rest| DECLARATIONS.iter().any(|name| rest.starts_with(name)));
    let is_grmtools = has_header(text) || declares || matches!(first_rule(text), Some((_, "->")));
    if is_grmtools { Dialect::Grmtools } else { Dialect::FlexBison }
}

fn has_extension(path: &Path, known: &[&str]) -> bool {
    path.extension().is_some_and(|extension| known.iter().any(|known| extension.eq_ignore_ascii_case(known)))
}

pub fn has_grammar_extension(path: &Path) -> bool {
    has_extension(path, &["y", "yy", "ypp", "yxx", "y++", "yacc", "bison"])
}

pub fn has_scanner_extension(path: &Path) -> bool {
    has_extension(path, &["l", "ll", "lpp", "lxx", "l++", "lex", "flex"])
}

pub fn has_textbook_extension(path: &Path) -> bool {
    has_extension(path, &["bnf", "ebnf"])
}

/// A `.bnf` or `.ebnf` file always is one. Any other must have no `%%` and no extension of flex or bison, and
/// must be a `.txt` file or hold nothing but textbook rules.
pub fn is_textbook(path: &Path, text: &str) -> bool {
    let may_be_one = || {
        !has_grammar_extension(path)
            && !has_scanner_extension(path)
            && !text.lines().any(|line| line.trim_start().starts_with("%%"))
    };
    has_textbook_extension(path)
        || (may_be_one() && (has_extension(path, &["txt"]) || textbook::has_only_rules(text)))
}

/// By the extension, or else by whether the first rule has a colon after its name.
pub fn is_grammar(path: &Path, text: &str) -> bool {
    let looks_like_one =
        text.contains("\n%token") || first_rule(text).is_some_and(|(_, sign)| matches!(sign, ":" | "->"));
    // A `.txt` file may as well be an input.
    let has_rules = || has_textbook_extension(path) || textbook::has_a_rule(text);
    has_grammar_extension(path)
        || (looks_like_one && !has_scanner_extension(path))
        || (is_textbook(path, text) && has_rules())
}

/// A warning for each way in which the file is saved that `tool` cannot read. `is_kept` tells the offsets
/// at which a no-break space does no harm, as the tool would copy or match it.
pub fn findings(source: &Source, tool: &str, is_kept: impl Fn(u32) -> bool) -> Vec<Finding> {
    let Saved { has_mark, is_utf16, has_bare_returns, replaced } = &source.saved;
    let is_space = |original: Original| matches!(original, Original::NoBreakSpace | Original::Byte(0xa0));
    let mut findings: Vec<Finding> = Vec::new();
    let mut warn = |at: u32, cause: &str, help: &str| {
        let message = format!("this file {cause}, so {tool} itself would not read it");
        findings
            .push(Category::Saved.of(Diagnostic::warning(Span { start: at, end: at }, message).help(help)));
    };
    if *is_utf16 {
        warn(0, "is saved as UTF-16", "save it as UTF-8");
    } else if *has_mark {
        warn(0, "begins with a byte-order mark", "save it as UTF-8 without one");
    }
    if *has_bare_returns {
        warn(0, "has lines that end in a bare CR", "save it with LF line ends");
    }
    if let Some(&(at, _)) = replaced.iter().find(|&&(at, original)| is_space(original) && !is_kept(at)) {
        warn(at, "has a no-break space", "type a plain space instead");
    }
    findings
}
