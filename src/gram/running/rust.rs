//! Builds a scanner and a grammar with Rust actions into a program with a recorder.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Context;

use super::failure;
use crate::generator;
use crate::generator::emit::rust::{Options, parameters};
use crate::generator::load::{GrammarFile, Scanner};
use crate::generator::lr::LrTables;
use crate::render::console::Stop;
use crate::source::{Diagnostic, File};

const ADVICE: &str =
    "if the actions need other files, run `gram with --record -- make -B`, and then use `--program CMD`";

/// Returns the path of the program. rustc's errors are recorded with the files that they are in.
pub(super) fn compile(
    folder: &Path,
    scanner: &Scanner,
    rules: Option<&GrammarFile>,
    parses: bool,
) -> Result<PathBuf, Stop> {
    let lr: Option<LrTables> = rules.map(GrammarFile::lr_tables).transpose()?;
    let options = Options { records: true, ..Options::default() };
    let code: String = generator::module(Some(scanner), rules.zip(lr.as_ref()), &options, false)?;
    fs::write(folder.join("language.rs"), &code)
        .and(fs::write(folder.join("main.rs"), main(scanner, rules, parses)))
        .context("cannot write a temporary file")?;
    let arguments = ["--edition=2024", "-Awarnings", "--error-format=short", "main.rs", "-o", "program"];
    let output = Command::new("rustc")
        .args(arguments)
        .current_dir(folder)
        .output()
        .context("cannot run `rustc`, which `--run` needs")?;
    if output.status.success() {
        return Ok(folder.join("program"));
    }
    let messages = String::from_utf8_lossy(&output.stderr);
    let files = [&*scanner.file].into_iter().chain(rules.map(|it| &*it.file));
    Err(failure::report(files, |file| placed_errors(file, &code, &messages), &messages, ADVICE))
}

/// The caller's own arguments cannot be known, so each is made by default.
fn main(scanner: &Scanner, rules: Option<&GrammarFile>, parses: bool) -> String {
    let types: Vec<String> = match rules {
        Some(rules) => {
            parameters(rules).into_iter().filter(|it| parses || it.is_for_scanner).map(|it| it.kind).collect()
        }
        None => scanner.flex.options.get("extra-type").map(str::to_owned).into_iter().collect(),
    };
    let argument = |kind: &String| match kind.strip_prefix('&') {
        Some(referent) if referent.trim_end().ends_with(" str") || referent == "str" => ", \"\"",
        Some(_) => ", &mut Default::default()",
        None => ", Default::default()",
    };
    format!(
        "mod language;\n\nfn main() {{\n    let text = std::io::read_to_string(std::io::stdin()).unwrap();\n    \
         std::mem::forget(language::{}(&text{}));\n}}\n",
        if parses { "parse_recovering" } else { "scan" },
        types.iter().map(argument).collect::<String>()
    )
}

/// Each line that comes from a file ends in a comment with its origin. Returns the errors in this one.
fn placed_errors(file: &File, code: &str, messages: &str) -> Vec<Diagnostic> {
    let (lines, name): (Vec<&str>, &str) =
        (code.lines().collect(), file.source.name.rsplit('/').next().unwrap_or(""));
    let placed = |report: &str| -> Option<Diagnostic> {
        let (place, message) = report.strip_prefix("language.rs:")?.split_once(": error")?;
        let line: &str = lines.get(place.split(':').next()?.parse::<usize>().ok()?.checked_sub(1)?)?;
        let origin: usize = line.rsplit_once("// ")?.1.strip_prefix(name)?.strip_prefix(':')?.parse().ok()?;
        let error =
            Diagnostic::error(file.source.line_span(origin), message.split_once(": ")?.1).label("says rustc");
        Some(if message.contains("unresolved") { error.help(ADVICE) } else { error })
    };
    messages.lines().filter_map(placed).collect()
}
