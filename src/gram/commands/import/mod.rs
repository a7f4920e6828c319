//! `gram import`: turns flex and bison files into grmtools files whose actions build a generic tree, or
//! replaces their C with Rust stubs.

mod grammar;
mod regex_text;
mod scanner;
mod stubs;

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::anyhow;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::generator::load::Language;
use crate::generator::lr::LrTables;
use crate::generator::model::grammar::{END, Grammar, TokenId};
use crate::gram::folders::write_all;
use crate::os::system;
use crate::render::console::Stop;
use crate::source::characters::one_line;
use crate::source::sorting::sorted_set;
use crate::source::{Diagnostic, Diagnostics, File, Source, Span};

/// The most states × symbols, and the most conflicts, settled or not, of a grammar that is given to lrtable.
/// Its time grows with the cube of a grammar's size.
const MAX_CELLS: usize = 200_000;
const MAX_CONFLICTS: usize = 10_000;
/// The most patterns that are given to lrlex, which compares each with all before it.
const MAX_PATTERNS: usize = 1000;

/// For each token that the grammar uses, by its name: how the new files write it, without quotes.
pub type Spellings = FxHashMap<String, String>;

/// A token's name in quotes that it does not contain.
pub fn quote(name: &str) -> String {
    if name.contains('\'') { format!("\"{name}\"") } else { format!("'{name}'") }
}

/// Each line of `text` as a `//` comment.
pub fn as_comment(text: &str, indent: &str) -> String {
    text.trim()
        .lines()
        .map(|line| format!("{indent}// {}\n", one_line(line.trim_end(), usize::MAX)))
        .collect()
}

pub fn run(
    out: &mut dyn Write,
    language: &Language,
    folder: &Path,
    as_stubs: bool,
    force: bool,
) -> Result<(), Stop> {
    let grammar = language.grammar();
    let original = &language.rules.file;
    if grammar.conventions.uses_lrtable || language.scanner.spec.conventions.actions.is_none() {
        return Err(anyhow!("import takes a flex file and a bison file; grmtools files need none").into());
    }
    if language.scanner.spec.has_rust() {
        return Err(anyhow!("import takes files with C actions; these have Rust, and need none").into());
    }
    let [scanner_text, grammar_text] =
        if as_stubs { stubs::convert(language) } else { as_grmtools(language)? };
    let inputs = [&language.scanner.file, original];
    let made =
        [Source::new(file_name(inputs[0]), scanner_text), Source::new(file_name(inputs[1]), grammar_text)];
    let is_tried = as_stubs || !is_large(language);
    if is_tried {
        original.diagnostics().extend(trial_build(&made));
    }
    let paths: [PathBuf; 2] = made.each_ref().map(|file| folder.join(&file.name));
    if inputs
        .iter()
        .zip(&paths)
        .any(|(input, path)| system().is_same_file(Path::new(&input.source.name), path))
    {
        let folder = folder.display().to_string();
        return Err(
            anyhow!("importing into {folder} would overwrite the originals; choose another folder").into()
        );
    }
    if inputs.iter().any(|file| file.diagnostics().has_errors()) {
        return Err(Stop::Errors);
    }
    write_all(folder, &made.map(|file| (file.name, file.text.to_string())), force)?;
    writeln!(out, "wrote {} and {}", paths[0].display(), paths[1].display())?;
    if !is_tried {
        writeln!(
            out,
            "they are too large for a trial build, and any `%expect` counts the conflicts of LALR(1)"
        )?;
    }
    Ok(())
}

/// Whether the grmtools libraries would take too long over a language.
fn is_large(language: &Language) -> bool {
    let (grammar, LrTables { automaton, table }) = (language.grammar(), &language.lr);
    automaton.states.len().saturating_mul(grammar.tokens.len() + grammar.rules.len()) > MAX_CELLS
        || table.conflicts.len() + table.resolutions.len() > MAX_CONFLICTS
        || language.scanner.spec.patterns.len() > MAX_PATTERNS
}

fn as_grmtools(language: &Language) -> Result<[String; 2], Stop> {
    let (grammar, original) = (language.grammar(), &language.rules.file);
    let kept: Grammar = grammar.restricted(|_| true);
    if kept.rules[kept.start()].shortest.is_none() {
        return Err(original
            .fail(Diagnostic::error(
                grammar.rules[grammar.start()].span,
                "every sentence needs `error`, for which grmtools has no counterpart",
            ))
            .into());
    }
    let names: Spellings = spell_tokens(&kept);
    let (patterns, returned): (String, FxHashSet<String>) = scanner::convert(&language.scanner, &names);
    let scanner_text = format!(
        "%grmtools{{allow_wholeline_comments}}\n{}",
        patterns.replacen("%%\n", &format!("%%\n{}", placeholders(language, &kept, &names, &returned)), 1)
    );
    Ok([scanner_text, grammar::convert(language, &kept, &names)])
}

fn file_name(file: &File) -> String {
    Path::new(&file.source.name).file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// A warning, if the new files would not build as they are.
fn trial_build(made: &[Source; 2]) -> Option<Diagnostic> {
    let files = made.each_ref().map(|source| File::new(source.clone(), false));
    crate::generator::generate(files.clone().map(Some), &Default::default()).err()?;
    let found: [Diagnostics; 2] = files.map(|file| std::mem::take(&mut *file.diagnostics()));
    let problems = found.iter().flat_map(Diagnostics::sorted).take(5);
    let warning = Diagnostic::warning(Span::default(), "the imported files need changes before they build");
    Some(Diagnostic { notes: problems.map(|problem| problem.message.clone()).collect(), ..warning })
}

fn used_tokens(kept: &Grammar) -> impl Iterator<Item = TokenId> {
    kept.productions
        .iter()
        .filter(|production| production.is_useful)
        .flat_map(|production| production.tokens().chain(production.precedence_token))
        .filter(|&token| token != END)
}

/// Gives each token a distinct name that grmtools can read.
fn spell_tokens(kept: &Grammar) -> Spellings {
    let mut names = Spellings::default();
    let mut taken: FxHashSet<String> = FxHashSet::default();
    for token in used_tokens(kept).map(|token| &kept.tokens[token].name) {
        let inside = token.strip_prefix(['\'', '"']).map_or(token.as_str(), |rest| &rest[..rest.len() - 1]);
        let mut name = match inside {
            "\\'" | "\\\\" => inside[1..].to_owned(),
            "\"" => inside.to_owned(),
            _ => inside.replace(' ', "SPACE").replace('"', "QUOTE"),
        };
        while !names.contains_key(token) && (name.is_empty() || !taken.insert(name.clone())) {
            name.push('_');
        }
        names.entry(token.clone()).or_insert(name);
    }
    names
}

/// A token that only C code could produce gets a pattern to stand in, so that the grammar stays whole.
fn placeholders(
    language: &Language,
    kept: &Grammar,
    names: &Spellings,
    returned: &FxHashSet<String>,
) -> String {
    let in_rules = kept
        .productions
        .iter()
        .filter(|production| production.is_useful)
        .flat_map(|production| production.tokens());
    let missing: Vec<TokenId> = sorted_set(
        in_rules.filter(|&token| token != END && !returned.contains(&names[&kept.tokens[token].name])),
    );
    let stand_in = |&token: &TokenId| -> String {
        let name = &names[&kept.tokens[token].name];
        let text = format!("@{name}@");
        let warning = Diagnostic::warning(
            kept.tokens[token].span,
            format!("no pattern returns {}, so the text `{text}` stands in for it", kept.tokens[token].name),
        );
        language.rules.file.diagnostics().push(warning);
        format!(
            "// A stand-in: no pattern returned this token.\n{} {}\n",
            text.chars().map(regex_text::character).collect::<String>(),
            quote(name)
        )
    };
    missing.iter().map(stand_in).collect()
}
