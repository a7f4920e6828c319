//! Builds a scanner and a grammar with Rust actions into a program with a recorder.

use std::path::{Path, PathBuf};

use anyhow::Context;

use super::program::{self, EXECUTABLE, Files};
use crate::generator;
use crate::generator::emit::rust::{Options, parameters};
use crate::generator::load::{GrammarFile, Scanner};
use crate::generator::lr::LrTables;
use crate::gram::folders::write_all;
use crate::os::child::{self, Command, Finished, Terms};
use crate::render::console::Stop;
use crate::source::{Diagnostic, File};

/// Makes the program in the folder. rustc's errors are recorded with the files that they are in.
pub(super) fn compile(folder: &Path, files: Files<'_>, advice: &str) -> Result<PathBuf, Stop> {
    let Files { scanner, rules, parses } = files;
    let lr: Option<LrTables> = rules.map(GrammarFile::lr_tables).transpose()?;
    let options = Options { records: true, ..Options::default() };
    let code: String = generator::module(Some(scanner), rules.zip(lr.as_ref()), &options, false)?;
    let sources =
        [("language.rs".to_owned(), code.clone()), ("main.rs".to_owned(), main(scanner, rules, parses))];
    write_all(folder, &sources, true)?;
    let mut rustc = Command::new("rustc");
    rustc
        .args(["--edition=2024", "-Awarnings", "--error-format=short", "main.rs", "-o", EXECUTABLE])
        .current_dir(folder);
    let output: Finished = child::run(rustc, Terms::default())
        .context("cannot run `rustc`, which `--run` needs and rustup.rs installs")?;
    if output.has_succeeded() {
        return Ok(folder.join(EXECUTABLE));
    }
    let messages = String::from_utf8_lossy(&output.stderr);
    Err(program::report(files, |file| placed_errors(file, &code, &messages, advice), &messages, advice))
}

/// The caller's own arguments cannot be known, so each is made by default.
fn main(scanner: &Scanner, rules: Option<&GrammarFile>, parses: bool) -> String {
    let types: Vec<String> = match rules {
        Some(rules) => parameters(rules)
            .into_iter()
            .filter(|parameter| parses || parameter.is_for_scanner)
            .map(|parameter| parameter.kind)
            .collect(),
        None => scanner.flex.options.get("extra-type").map(str::to_owned).into_iter().collect(),
    };
    let argument = |kind: &String| match kind.strip_prefix('&') {
        Some(referent) if referent.trim_end().ends_with(" str") || referent == "str" => ", \"\"",
        Some(_) => ", &mut Default::default()",
        None => ", Default::default()",
    };
    let reading: &str = if scanner.spec.takes_bytes() {
        "let mut text = Vec::new();\n    std::io::Read::read_to_end(&mut std::io::stdin(), &mut text).unwrap();"
    } else {
        "let text = std::io::read_to_string(std::io::stdin()).unwrap();"
    };
    format!(
        "mod language;\n\nfn main() {{\n    {reading}\n    std::mem::forget(language::{}(&text{}));\n}}\n",
        if parses { "parse_recovering" } else { "scan" },
        types.iter().map(argument).collect::<String>()
    )
}

/// Each line that comes from a file ends in a comment with its origin. Returns the errors in this one.
fn placed_errors(file: &File, code: &str, messages: &str, advice: &str) -> Vec<Diagnostic> {
    let (lines, name): (Vec<&str>, &str) =
        (code.lines().collect(), file.source.name.rsplit(['/', '\\']).next().unwrap_or(""));
    let placed = |report: &str| -> Option<Diagnostic> {
        let (place, message) = report.strip_prefix("language.rs:")?.split_once(": error")?;
        let line: &str = lines.get(place.split(':').next()?.parse::<usize>().ok()?.checked_sub(1)?)?;
        let origin: usize = line.rsplit_once("// ")?.1.strip_prefix(name)?.strip_prefix(':')?.parse().ok()?;
        let error =
            Diagnostic::error(file.source.line_span(origin), message.split_once(": ")?.1).label("says rustc");
        Some(if message.contains("unresolved") { error.help(advice) } else { error })
    };
    messages.lines().filter_map(placed).collect()
}
