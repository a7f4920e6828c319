//! Opens the files of each command, and hands them to the code that carries it out.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use anyhow::{anyhow, bail};

use super::cli::Task;
use super::commands::*;
use super::files::{Files, is_textbook, split_off_input};
use super::running::Runner;
use crate::generator::load::Language;
use crate::os::STDIN;
use crate::render::console::{Status, Stop};
use crate::source::{File, Source};

const MISPLACED: &str = "this command must come first, before any option";

/// The status is not `FINE` after a difference or a failed test. `typed` is standard input, if that has been read.
pub(super) fn perform(
    task: &Task,
    files: &Files<'_>,
    typed: Option<&Source>,
    out: &mut dyn Write,
) -> Result<Status, Stop> {
    let format = files.console.format;
    match task {
        Task::Check { files: paths } => check::run(out, format, files.open_pair(paths)?)?,
        Task::Scan { scanner, input, all, running } => {
            let (scanner, input) = (files.scanner(scanner)?, files.open_input(input)?);
            scan::run(out, format, &scanner, &Runner::for_scanner(running, &scanner)?, &input, *all)?;
        }
        Task::Parse { files: paths, options, running, values, .. } => {
            let (language, input) = split_off_input(paths);
            let language: Language = files.language_of(language)?;
            let input: Rc<File> = match typed {
                Some(source) => files.add(source.clone()),
                None => files.open_input(input.unwrap_or(Path::new(STDIN)))?,
            };
            if *values {
                return values::run(out, format, &language, running, &input);
            }
            parse::run(out, format, &language, &Runner::for_language(running, &language)?, &input, *options)?;
        }
        Task::Sets { grammar, steps } => sets::run(out, format, &files.grammar(grammar)?, *steps)?,
        Task::Regex(options) => return regex::run(out, files, options),
        Task::Classify { grammar } => classify::run(out, format, &files.grammar(grammar)?)?,
        Task::Rewrite { grammar, order, steps } => {
            rewrite::run(out, format, &files.grammar(grammar)?, order, *steps)?;
        }
        Task::Show { grammar } => show::run(out, format, &files.grammar(grammar)?.grammar)?,
        Task::Table { grammar, method, precedence } => {
            table::run(out, format, &files.grammar(grammar)?, *method, *precedence)?;
        }
        Task::Automaton { file, method } => automaton::run(out, files, file, *method)?,
        Task::Cover { scanner, files: paths, running } => cover::run(out, files, scanner, paths, running)?,
        Task::Generate { files: paths, options } => {
            let texts: Vec<String> = generate::inputs(&files.language_of(paths)?, *options)?;
            match files.console.output_file() {
                Some(folder) if options.fills_folder(folder) => generate::save(out, folder, &texts)?,
                _ => generate::print(out, format, &texts)?,
            }
        }
        Task::Diff { files: paths, options } => return diff::run(out, files, paths, options),
        Task::Report(options) => report::run(out, files, options)?,
        Task::Shrink(options) => return shrink::run(out, files, options),
        Task::Test { folder, testing } => return Ok(test::run(out, files.console, folder, testing)?),
        Task::Grade(options) => return Ok(grade::run(out, files.console, options)?),
        Task::Build(options) => {
            refuse_textbooks(&options.files)?;
            build::run(out, files.open_pair(&options.files)?, options)?;
        }
        Task::Import { scanner, grammar, rust, force } => {
            refuse_textbooks([scanner, grammar])?;
            let language = files.language(scanner, grammar)?;
            let Some(folder) = files.console.output_file() else {
                return Err(anyhow!("import needs a folder to write to: add `-o DIR`").into());
            };
            import::run(out, &language, folder, *rust, *force)?;
        }
        Task::With(_) | Task::Lsp { .. } | Task::Flex | Task::Bison => return Err(anyhow!(MISPLACED).into()),
        Task::New { folder, flavour, force } => new::run(out, folder, *flavour, *force)?,
    }
    Ok(Status::FINE)
}

fn refuse_textbooks<'p>(paths: impl IntoIterator<Item = &'p PathBuf>) -> anyhow::Result<()> {
    if paths.into_iter().any(|path| is_textbook(path)) {
        bail!("a textbook grammar has no actions to make code from; `gram new NAME` makes files that have");
    }
    Ok(())
}
