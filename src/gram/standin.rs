//! What the stand-ins for flex and bison have in common: GNU-style flags, messages and outputs.

use std::ffi::OsString;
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
        let text = |value: OsString| {
            value.into_string().map_err(|_| anyhow!("the value of `--{name}` is not UTF-8"))
        };
        flags.push((name.to_owned(), value.map(text).transpose()?));
    }
    Ok((flags, files))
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
    let files: Vec<(&Path, &[u8])> =
        outputs.iter().map(|(path, contents)| (Path::new(path), contents.as_slice())).collect();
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
