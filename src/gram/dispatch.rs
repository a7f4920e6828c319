//! Opens the files of each command, and hands them to the code that carries it out.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use anyhow::anyhow;

use super::cli::Task;
use super::shared::automata::Shown;
use super::shared::files::{Files, Stop, load_grammar};
use super::shared::running::{RunOptions, Runner};
use super::shared::tables::Grid;
use super::shared::{bnf, sets};
use super::{build, check, cover, diff, generate, import, new, parse, report, scan, test};
use crate::console::{Console, Format};
use crate::engine::textbook::methods::Method;
use crate::engine::textbook::view::View;
use crate::generator::load::{GrammarFile, Language, Scanner};
use crate::generator::read;
use crate::source::{Decoding, File, Source};

/// Returns `false` for a difference or a failed test.
pub(super) fn perform(
    task: &Task,
    files: &Files<'_>,
    typed: Option<&Source>,
    out: &mut dyn Write,
) -> Result<bool, Stop> {
    let format: Format = files.console.format;
    match task {
        Task::Check { files: paths } => check::run(out, format, files.open_pair(paths)?)?,
        Task::Scan { scanner, input, all, running } => {
            let (scanner, input): (Scanner, Rc<File>) = (files.scanner(scanner)?, files.open_input(input)?);
            scan::run(out, format, &scanner, &Runner::for_scanner(running, &scanner)?, &input, *all)?;
        }
        Task::Parse { scanner, grammar, input, options, running, .. } => {
            let language: Language = files.language(scanner, grammar)?;
            let input: Rc<File> = match typed {
                Some(source) => files.add(source.clone()),
                None => files.open_input(input)?,
            };
            parse::run(out, format, &language, &Runner::for_language(running, &language)?, &input, *options)?;
        }
        Task::Sets { grammar } => sets::write_sets(out, format, &files.grammar(grammar)?.grammar)?,
        Task::Show { grammar } => bnf::write_bnf(out, format, &files.grammar(grammar)?.grammar)?,
        Task::Table { grammar, method, precedence } => {
            table(out, format, &files.grammar(grammar)?, *method, *precedence)?;
        }
        Task::Automaton { file, method } => automaton(files, file, *method)?.write(out, format)?,
        Task::Cover { scanner, files: paths, running } => coverage(out, files, scanner, paths, running)?,
        Task::Generate { scanner, grammar, options } => {
            let texts: Vec<String> = generate::inputs(&files.language(scanner, grammar)?, *options)?;
            deliver(out, task, files.console, &texts)?;
        }
        Task::Diff { files: paths } => return compare(out, files, paths),
        Task::Report { scanner, grammar, input, running } => {
            let language: Language = files.language(scanner, grammar)?;
            let input: Option<Source> =
                input.as_deref().map(|it| files.console.read(it, Decoding::AsSaved)).transpose()?;
            report::write(out, &language, &Runner::for_language(running, &language)?, input)?;
        }
        Task::Test { folder, layout, timeout, command } => {
            return Ok(test::run(out, format, folder, layout, command, *timeout)?);
        }
        Task::Build { files: paths, forbid_unsafe } => {
            build::run(out, files.open_pair(paths)?, *forbid_unsafe)?
        }
        Task::Import { scanner, grammar, rust, force } => {
            let folder: &Path = files
                .console
                .output_file()
                .ok_or_else(|| anyhow!("import needs a folder to write to: add `-o DIR`"))?;
            import::run(out, &files.language(scanner, grammar)?, folder, *rust, *force)?;
        }
        Task::With(_) | Task::Lsp { .. } | Task::Flex | Task::Bison => {
            return Err(anyhow!("this command must come first, before any option").into());
        }
        Task::New { folder, flavour, force } => new::run(out, folder, *flavour, *force)?,
    }
    Ok(true)
}

fn deliver(out: &mut dyn Write, task: &Task, console: &Console, texts: &[String]) -> Result<(), Stop> {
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
    let grid: Grid = match method {
        Method::Ll1 => Grid::ll1(&rules.grammar),
        _ => Grid::lr(&View::new(&rules.grammar, &method.machine(rules, precedence)?, method)),
    };
    Ok(grid.write(out, format, &rules.grammar)?)
}

fn automaton(files: &Files<'_>, path: &Path, method: Method) -> Result<Shown, Stop> {
    match files.open_pair(&[path])? {
        [Some(scanner), _] => Ok(Shown::dfa(&files.load_scanner(scanner)?)),
        _ if method == Method::Ll1 => {
            Err(anyhow!("an LL(1) parser has a table but no automaton; use `gram table`").into())
        }
        [_, grammar] => {
            let rules: GrammarFile = load_grammar(grammar.ok_or(Stop::Errors)?)?;
            Ok(Shown::item_sets(&View::new(&rules.grammar, &method.machine(&rules, false)?, method)))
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
    let (grammar, paths): (Option<&PathBuf>, &[PathBuf]) = match paths {
        [first, rest @ ..] if read::has_grammar_extension(first) => (Some(first), rest),
        _ => (None, paths),
    };
    let inputs = || -> anyhow::Result<Vec<Rc<File>>> {
        cover::input_files(paths)?.iter().map(|path| files.open_input(path)).collect()
    };
    match grammar.map(|grammar| files.language(scanner, grammar)).transpose()? {
        Some(language) => {
            let runner: Runner = Runner::for_language(running, &language)?;
            cover::run(out, format, strict, &language.scanner, Some(&language), &runner, &inputs()?)
        }
        None => {
            let scanner: Scanner = files.scanner(scanner)?;
            cover::run(
                out,
                format,
                strict,
                &scanner,
                None,
                &Runner::for_scanner(running, &scanner)?,
                &inputs()?,
            )
        }
    }
}

fn compare(out: &mut dyn Write, files: &Files<'_>, paths: &[PathBuf]) -> Result<bool, Stop> {
    let (verdict, names): (diff::Verdict, [&PathBuf; 2]) = match paths {
        [a, b] if !read::has_grammar_extension(a) => {
            (diff::of_scanners([&files.scanner(a)?, &files.scanner(b)?]), [a, b])
        }
        [a_l, a_y, b_l, b_y] => (
            diff::of_languages([&files.language(a_l, a_y)?, &files.language(b_l, b_y)?]),
            if a_y == b_y { [a_l, b_l] } else { [a_y, b_y] },
        ),
        _ => {
            return Err(
                anyhow!("diff takes two scanners, `A.l B.l`, or two languages, `A.l A.y B.l B.y`").into()
            );
        }
    };
    verdict.write(out, files.console.format, names.map(|name| name.to_str().unwrap_or("?")))?;
    Ok(!verdict.differs())
}
