//! Opens the files of each command, and hands them to the code that carries it out.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use anyhow::{anyhow, bail};

use super::cli::Task;
use super::commands::{build, check, cover, diff, generate, grade, import, new, parse, report, scan, test};
use super::files::{Files, is_surely_grammar, is_textbook, load_grammar, split_off_input};
use super::listings::automata::AutomatonListing;
use super::listings::tables::Grid;
use super::listings::{bnf, sets};
use super::running::{RunOptions, Runner};
use crate::generator::load::{GrammarFile, Language};
use crate::render::Format;
use crate::render::console::{Console, Stop};
use crate::source::{Decoding, File, Source};
use crate::textbook::methods::Method;
use crate::textbook::view::View;

const MISPLACED: &str = "this command must come first, before any option";

/// Returns `false` for a difference or a failed test. `typed` is standard input, if that has been read.
pub(super) fn perform(
    task: &Task,
    files: &Files<'_>,
    typed: Option<&Source>,
    out: &mut dyn Write,
) -> Result<bool, Stop> {
    let format = files.console.format;
    match task {
        Task::Check { files: paths } => check::run(out, format, files.open_pair(paths)?)?,
        Task::Scan { scanner, input, all, running } => {
            let (scanner, input) = (files.scanner(scanner)?, files.open_input(input)?);
            scan::run(out, format, &scanner, &Runner::for_scanner(running, &scanner)?, &input, *all)?;
        }
        Task::Parse { files: paths, options, running, .. } => {
            let (language, input) = language_and_input(files, paths)?;
            let open = || files.open_input(input.unwrap_or(Path::new("-")));
            let input: Rc<File> = typed.map_or_else(open, |source| Ok(files.add(source.clone())))?;
            parse::run(out, format, &language, &Runner::for_language(running, &language)?, &input, *options)?;
        }
        Task::Sets { grammar } => sets::write_sets(out, format, &files.grammar(grammar)?.grammar)?,
        Task::Show { grammar } => bnf::write_bnf(out, format, &files.grammar(grammar)?.grammar)?,
        Task::Table { grammar, method, precedence } => {
            table(out, format, &files.grammar(grammar)?, *method, *precedence)?;
        }
        Task::Automaton { file, method } => automaton(files, file, *method)?.write(out, format)?,
        Task::Cover { scanner, files: paths, running } => coverage(out, files, scanner, paths, running)?,
        Task::Generate { files: paths, options } => {
            save_or_print(
                out,
                task,
                files.console,
                &generate::inputs(&files.language_of(paths)?, *options)?,
            )?;
        }
        Task::Diff { files: paths, options } => return diff::run(out, files, paths, options),
        Task::Report { files: paths, running } => page(out, files, paths, running)?,
        Task::Test { folder, testing } => return Ok(test::run(out, files.console, folder, testing)?),
        Task::Grade(options) => return Ok(grade::run(out, files.console, options)?),
        Task::Build { files: paths, forbid_unsafe } => {
            refuse_textbooks(paths)?;
            build::run(out, files.open_pair(paths)?, *forbid_unsafe)?;
        }
        Task::Import { scanner, grammar, rust, force } => {
            refuse_textbooks([scanner, grammar])?;
            let language = files.language(scanner, grammar)?;
            import::run(out, &language, import_folder(files.console)?, *rust, *force)?;
        }
        Task::With(_) | Task::Lsp { .. } | Task::Flex | Task::Bison => return Err(anyhow!(MISPLACED).into()),
        Task::New { folder, flavour, force } => new::run(out, folder, *flavour, *force)?,
    }
    Ok(true)
}

fn language_and_input<'p>(
    files: &Files<'_>,
    paths: &'p [PathBuf],
) -> Result<(Language, Option<&'p Path>), Stop> {
    let (language, input) = split_off_input(paths);
    Ok((files.language_of(language)?, input))
}

fn page(out: &mut dyn Write, files: &Files<'_>, paths: &[PathBuf], running: &RunOptions) -> Result<(), Stop> {
    let (language, input) = language_and_input(files, paths)?;
    let input = input.map(|it| files.console.read(it, Decoding::AsSaved)).transpose()?;
    report::write(out, &language, &Runner::for_language(running, &language)?, input)
}

fn refuse_textbooks<'p>(paths: impl IntoIterator<Item = &'p PathBuf>) -> anyhow::Result<()> {
    if paths.into_iter().any(|path| is_textbook(path)) {
        bail!("a textbook grammar has no actions to make code from; `gram new NAME` makes files that have");
    }
    Ok(())
}

fn import_folder(console: &Console) -> anyhow::Result<&Path> {
    console.output_file().ok_or_else(|| anyhow!("import needs a folder to write to: add `-o DIR`"))
}

/// Saves generated inputs in the folder that `-o` names, or else prints them.
fn save_or_print(out: &mut dyn Write, task: &Task, console: &Console, texts: &[String]) -> Result<(), Stop> {
    match console.output_file().filter(|_| task.writes_folder(console)) {
        Some(folder) => Ok(generate::save(out, folder, texts)?),
        None => Ok(generate::print(out, console.format, texts)?),
    }
}

fn table(
    out: &mut dyn Write,
    format: Format,
    rules: &GrammarFile,
    method: Method,
    precedence: bool,
) -> Result<(), Stop> {
    let grid = match method {
        Method::Ll1 => Grid::ll1(&rules.grammar),
        _ => Grid::lr(&View::new(&rules.grammar, &method.lr_tables(rules, precedence)?, method)),
    };
    Ok(grid.write(out, format, &rules.grammar)?)
}

fn automaton(files: &Files<'_>, path: &Path, method: Method) -> Result<AutomatonListing, Stop> {
    match files.open_pair(&[path])? {
        [Some(scanner), _] => Ok(AutomatonListing::dfa(&files.load_scanner(scanner)?)),
        _ if method == Method::Ll1 => {
            Err(anyhow!("an LL(1) parser has a table but no automaton; use `gram table`").into())
        }
        [_, grammar] => {
            let rules = load_grammar(grammar.ok_or(Stop::Errors)?)?;
            Ok(AutomatonListing::item_sets(&View::new(
                &rules.grammar,
                &method.lr_tables(&rules, false)?,
                method,
            )))
        }
    }
}

/// `paths` are a grammar, if there is one, and then inputs or folders of them.
fn coverage(
    out: &mut dyn Write,
    files: &Files<'_>,
    scanner: &Path,
    paths: &[PathBuf],
    running: &RunOptions,
) -> Result<(), Stop> {
    let Console { format, strict, .. } = *files.console;
    let (language, paths) = match paths {
        [first, rest @ ..] if is_surely_grammar(first) => (Some(files.language(scanner, first)?), rest),
        _ if is_surely_grammar(scanner) => (Some(files.language_of(&[scanner.to_owned()])?), paths),
        _ => (None, paths),
    };
    let inputs = || -> anyhow::Result<Vec<Rc<File>>> {
        cover::input_files(paths)?.iter().map(|path| files.open_input(path)).collect()
    };
    match language {
        Some(language) => {
            let runner = Runner::for_language(running, &language)?;
            cover::run(out, format, strict, &language.scanner, Some(&language), &runner, &inputs()?)
        }
        None => {
            let scanner = files.scanner(scanner)?;
            let runner = Runner::for_scanner(running, &scanner)?;
            cover::run(out, format, strict, &scanner, None, &runner, &inputs()?)
        }
    }
}
