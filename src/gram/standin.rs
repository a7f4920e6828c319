//! What the stand-ins for flex and bison have in common: GNU-style flags, messages and outputs.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use anyhow::{anyhow, bail};

use crate::os::{FileKind, system};
use crate::render::console::{Console, Status, complain};
use crate::source::{Diagnostic, File, Span, did_you_mean, list, render_for_make};

/// The error for a file that declares Rust actions.
pub fn for_rust(declaration: Span) -> Diagnostic {
    Diagnostic::error(declaration, "this file has Rust actions")
        .help("build it with `gram build X.l X.y -o OUT.rs`")
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Argument {
    None,
    Required,
    /// Only if it is attached, as in `-Wall` or `--header=x.h`.
    Optional,
}

/// A flag's letter, if it has one, its long name, and what follows it.
pub type Flag<'a> = (Option<char>, &'a str, Argument);

/// The flags of a command line under their long names, in order, and then its files.
pub type CommandLine = (Vec<(String, Option<String>)>, Vec<PathBuf>);

pub fn parse(arguments: &[OsString], known: &[Flag<'_>]) -> anyhow::Result<CommandLine> {
    let mut parser = lexopt::Parser::from_args(arguments);
    parser.set_short_equals(false);
    let (mut flags, mut files): CommandLine = Default::default();
    while let Some(argument) = parser.next()? {
        let &(_, name, takes) = match argument {
            lexopt::Arg::Short(letter) => known
                .iter()
                .find(|&&(known, ..)| known == Some(letter))
                .ok_or_else(|| anyhow!("there is no flag `-{letter}`"))?,
            lexopt::Arg::Long(start) => long_flag(start, known)?,
            lexopt::Arg::Value(file) => {
                files.push(file.into());
                continue;
            }
        };
        let value: Option<OsString> = match takes {
            Argument::None => None,
            Argument::Required => Some(parser.value()?),
            Argument::Optional => parser.optional_value(),
        };
        // The name of a file goes into the code, but its folders may be named in any encoding.
        let last_part: Option<&OsStr> = value.as_ref().and_then(|value| Path::new(value).file_name());
        if last_part.is_some_and(|part| part.to_str().is_none()) {
            bail!("the value of `--{}` is not UTF-8", name.trim_start());
        }
        flags.push((name.to_owned(), value.as_deref().map(as_text)));
    }
    Ok((flags, files))
}

/// Any name as text. A byte that is not UTF-8 becomes U+FFFD and its number, so different names stay apart.
fn as_text(name: &OsStr) -> String {
    let mut text = String::new();
    for chunk in name.as_encoded_bytes().utf8_chunks() {
        text += chunk.valid();
        text.extend(chunk.invalid().iter().map(|byte| format!("\u{fffd}{byte:02X}")));
    }
    text
}

/// Undoes `as_text` for the path of an output, by looking each such folder up in the one above it.
fn as_path(text: &str) -> PathBuf {
    if !text.contains('\u{fffd}') {
        return PathBuf::from(text);
    }
    let mut path = PathBuf::from(".");
    for part in Path::new(text) {
        let entries: Vec<PathBuf> = system().list(&path).unwrap_or_default();
        let mut names = entries.iter().filter_map(|entry| entry.file_name());
        path.push(names.find(|name| part == as_text(name).as_str()).unwrap_or(part));
    }
    path
}

/// A long name may be cut to any unambiguous prefix.
fn long_flag<'k, 'a>(start: &str, known: &'k [Flag<'a>]) -> anyhow::Result<&'k Flag<'a>> {
    // bison also takes `--output-file` for `--output`.
    let start = if start == "output-file" { "output" } else { start };
    let candidates: Vec<&Flag<'_>> = known.iter().filter(|(_, name, _)| name.starts_with(start)).collect();
    match (candidates.iter().find(|(_, name, _)| *name == start), candidates.as_slice()) {
        (Some(flag), _) => Ok(flag),
        (None, [first @ (_, only, _), rest @ ..]) if rest.iter().all(|(_, name, _)| name == only) => {
            Ok(first)
        }
        (None, []) => {
            let advice = did_you_mean(start, known.iter().map(|&(_, name, _)| name))
                .map_or(String::new(), |guess| format!("; {guess}"));
            bail!("there is no flag `--{start}`{advice}")
        }
        _ => bail!(
            "`--{start}` could be {}",
            list(&candidates.iter().map(|(_, name, _)| format!("`--{name}`")).collect::<Vec<_>>(), "or")
        ),
    }
}

/// Prints a tool's failure, if it has failed. As in flex and bison, every failure has the status 1.
pub fn conclude(result: anyhow::Result<Status>) -> Status {
    match Console::default().conclude(result) {
        Status::TROUBLE => Status::BAD_INPUT,
        status => status,
    }
}

/// Prints what has been found in a file, and tells whether that allows the outputs to be written.
pub fn report(file: &File, console: &Console) -> bool {
    complain(&render_for_make(&file.source, &file.diagnostics(), console.uses_color()));
    !file.diagnostics().has_errors()
}

/// Writes all the outputs, or none.
pub fn write_outputs(outputs: &[(String, Vec<u8>)], inputs: &[PathBuf]) -> anyhow::Result<Status> {
    let paths: Vec<PathBuf> = outputs.iter().map(|(path, _)| as_path(path)).collect();
    let files: Vec<(&Path, &[u8])> = paths
        .iter()
        .zip(outputs)
        .map(|(path, (_, contents))| (path.as_path(), contents.as_slice()))
        .collect();
    if let Some((path, _)) =
        files.iter().find(|(path, _)| inputs.iter().any(|input| system().is_same_file(input, path)))
    {
        bail!("writing {} would overwrite the input", path.display());
    }
    system()
        .write(&files, FileKind::Text)
        .map_err(|(path, error)| anyhow!(error).context(format!("cannot write {}", path.display())))?;
    Ok(Status::FINE)
}

/// The one of `known` that `word` is, or is an unambiguous prefix of. The error names `flag`.
pub fn choice<'k>(word: &str, known: &[&'k str], flag: &str) -> anyhow::Result<&'k str> {
    let mut longer = known.iter().copied().filter(|name| name.starts_with(word));
    let only: Option<&str> = longer.next().filter(|_| longer.next().is_none());
    let names = || known.iter().map(|name| format!("`{name}`")).collect::<Vec<String>>();
    known
        .iter()
        .copied()
        .find(|&name| name == word)
        .or(only)
        .ok_or_else(|| anyhow!("`{flag}` takes {}, and not `{word}`", list(&names(), "or")))
}
