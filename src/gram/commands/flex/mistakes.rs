//! The one line in a build's log that points to the likely mistakes that `gram check` would explain.

use std::path::{Path, PathBuf};

use crate::generator::actions::project::{files_in, folder_of};
use crate::generator::check::examine_scanner;
use crate::generator::load::{GrammarFile, Reading, Scanner};
use crate::generator::model::finding::Category;
use crate::generator::model::scanner::Pattern;
use crate::os::system;
use crate::source::characters::one_line;
use crate::source::{Decoding, Diagnostic, Diagnostics, File, Severity, count};

/// A larger grammar is not read, as that would slow the build down.
const MAX_GRAMMAR_BYTES: usize = 100_000;

/// The line, if there is a likely mistake beside the diagnostics that the scanner's file has had so far.
/// It is a note, as some builds fail on the word "warning".
pub fn note(scanner: &Scanner) -> Option<String> {
    let file: &File = &scanner.file;
    let reported: Diagnostics = std::mem::take(&mut file.diagnostics());
    let rules: Option<GrammarFile> = grammar_beside(scanner);
    examine_scanner(scanner, rules.as_ref(), &|category| match category {
        Category::Mistake | Category::Pasted => Some(Severity::Warning),
        _ => None,
    });
    let found: Diagnostics = std::mem::take(&mut file.diagnostics());
    let (reported, mut mistakes): (Vec<&Diagnostic>, Vec<&Diagnostic>) = (reported.sorted(), found.sorted());
    mistakes.retain(|mistake| {
        reported.iter().all(|old| (old.span, &old.message) != (mistake.span, &mistake.message))
    });
    // A filter leaves text to the default rule on purpose, newlines too.
    if !scanner.returns_tokens() {
        mistakes.retain(|mistake| mistake.span != scanner.flex.options.span("yylineno"));
    }

    let (first, others) = mistakes.split_first()?;
    let mut command = format!("gram check {}", file.source.name);
    if let Some(rules) = &rules {
        command += &format!(" {}", rules.file.source.name);
    }
    let (row, column) = file.source.position(first.span.start);
    let mut line =
        format!("{}:{row}:{column}: note: {}; `{command}` explains this", file.source.name, first.message);
    if !others.is_empty() {
        line += &format!(" and {}", count(others.len(), "more likely mistake"));
    }
    Some(one_line(&line, usize::MAX) + "\n")
}

/// The grammar that a scanner is for: the one of its name in its folder, or else the only one there. It must
/// have a token that the scanner returns.
fn grammar_beside(scanner: &Scanner) -> Option<GrammarFile> {
    let name: &str = &scanner.file.source.name;
    let mut paths: Vec<PathBuf> = files_in(folder_of(name), |name| {
        [".y", ".yy", ".ypp"].iter().any(|extension| name.ends_with(extension))
    });
    if paths.len() > 1 {
        paths.retain(|path| path.file_stem() == Path::new(name).file_stem());
    }
    let [path] = paths.as_slice() else { return None };
    if !system().is_file(path) {
        return None;
    }
    let source = system().read_source(path.strip_prefix(".").unwrap_or(path), Decoding::Clean).ok()?;
    if source.text.len() > MAX_GRAMMAR_BYTES {
        return None;
    }
    let rules =
        GrammarFile::load(File::new(source, false), &Reading::as_flex_or_bison(Default::default())).ok()?;
    let mut returned = scanner.spec.patterns.iter().filter_map(Pattern::token);
    if returned.any(|name| rules.grammar.tokens.iter().any(|token| token.name == name)) {
        Some(rules)
    } else {
        None
    }
}
