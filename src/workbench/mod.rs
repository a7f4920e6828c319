//! `gram`, the generator and workbench. docs/gram.md has an example of each command.

mod check;
mod cli;
mod diff;
mod examples;
mod files;
mod grade;
mod make;
mod read;
mod report;
mod run;
mod teach;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::rc::Rc;
use std::time::{Duration, SystemTime};

use anyhow::anyhow;
use clap::{CommandFactory, FromArgMatches};

use self::cli::{Cli, Task};
use self::examples::{cover, generate};
use self::files::{File, Files, GrammarFile, Language, Scanner, Stop};
use self::teach::automata::Shown;
use self::teach::methods::{Method, View};
use self::teach::sets;
use self::teach::tables::Grid;
use crate::common::console;
use crate::common::console::{Console, Format, Output, Status};
use crate::source::Source;

/// The `gram` program.
pub fn main() -> ExitCode {
    console::main(Cli::command, |matches| {
        let Cli { task, console } = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
        match &task {
            Task::Parse { scanner, grammar, input, watch: true, .. } => {
                console.conclude(watch(&task, &console, [scanner, grammar, input]))
            }
            _ => console.conclude(run(&task, &console, None)),
        }
    })
}

/// `typed` stands in for standard input, which can be read only once.
fn run(task: &Task, console: &Console, typed: Option<&str>) -> anyhow::Result<Status> {
    console.format.require(task.formats(), "this command")?;
    if matches!(task, Task::New { .. }) && console.output_file().is_some() {
        anyhow::bail!("`new` takes no -o; its NAME is the folder to make");
    }
    let files: Files<'_> = Files::new(console);
    let mut out: Output =
        if task.writes_folder(console) { Console::default().open() } else { console.open() };
    let result: Result<bool, Stop> = perform(task, &files, typed, &mut out);
    // The summary of `check` is best read after its findings, and other output before its errors.
    let is_summary: bool = matches!(task, Task::Check { .. });
    is_summary.then(|| files.report());
    let finished: anyhow::Result<()> = out.finish(result.is_ok() && !files.has_errors());
    (!is_summary).then(|| files.report());
    match result {
        Err(Stop::Failure(error)) => Err(error),
        _ => finished.map(|()| Status::of(!matches!(result, Ok(true)) || files.has_errors())),
    }
}

/// Returns `false` for a difference or a failed test.
fn perform(task: &Task, files: &Files<'_>, typed: Option<&str>, out: &mut dyn Write) -> Result<bool, Stop> {
    let format: Format = files.console.format;
    match task {
        Task::Check { files: paths } => check::run(out, format, files.open_pair(paths)?)?,
        Task::Scan { scanner, input, all } => {
            run::commands::scan(out, format, &files.scanner(scanner)?, &*files.open(input)?, *all)?
        }
        Task::Parse { scanner, grammar, input, options, .. } => {
            let language: Language = files.language(scanner, grammar)?;
            let input: Rc<File> = typed
                .map_or_else(|| files.open(input), |text| Ok(files.add(Source::new("<stdin>", text))))?;
            run::commands::parse(out, format, &language, &input, *options)?;
        }
        Task::Sets { grammar } => sets::write_sets(out, format, &files.grammar(grammar)?.grammar)?,
        Task::Show { grammar } => sets::write_bnf(out, format, &files.grammar(grammar)?.grammar)?,
        Task::Table { grammar, method, precedence } => {
            table(out, format, &files.grammar(grammar)?, *method, *precedence)?
        }
        Task::Automaton { file, method } => automaton(files, file, *method)?.write(out, format)?,
        Task::Cover { scanner, files: paths } => coverage(out, files, scanner, paths)?,
        Task::Generate { scanner, grammar, options } => {
            let texts: Vec<String> = generate::inputs(&files.language(scanner, grammar)?, *options)?;
            match files.console.output_file().filter(|_| task.writes_folder(files.console)) {
                Some(folder) => generate::save(out, folder, &texts)?,
                None => generate::print(out, format, &texts)?,
            }
        }
        Task::Diff { files: paths } => return compare(out, files, paths),
        Task::Report { scanner, grammar, input } => report::write(
            out,
            &files.language(scanner, grammar)?,
            input.as_deref().map(|input| files.console.read(input)).transpose()?,
        )?,
        Task::Test { folder, timeout, command } => {
            return Ok(grade::run(out, format, folder, command, *timeout)?);
        }
        Task::Build { scanner, grammar } => make::build(out, files.open_pair(&[scanner, grammar])?)?,
        Task::Import { scanner, grammar, force } => {
            let folder: &Path = files
                .console
                .output_file()
                .ok_or_else(|| anyhow!("import needs a folder to write to: add `-o DIR`"))?;
            make::import::run(out, &files.language(scanner, grammar)?, folder, *force)?;
        }
        Task::New { folder, force } => make::new_project(out, folder, *force)?,
    }
    Ok(true)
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
        [Some(scanner), _] => Ok(Shown::dfa(&Scanner::load(scanner)?)),
        _ if method == Method::Ll1 => {
            Err(anyhow!("an LL(1) parser has a table but no automaton; use `gram table`").into())
        }
        [_, grammar] => {
            let rules: GrammarFile = GrammarFile::load(grammar.ok_or(Stop::Errors)?)?;
            Ok(Shown::item_sets(&View::new(&rules.grammar, &method.machine(&rules, false)?, method)))
        }
    }
}

/// `paths` are a grammar, if there is one, and then inputs or folders of them.
fn coverage(out: &mut dyn Write, files: &Files<'_>, scanner: &Path, paths: &[PathBuf]) -> Result<(), Stop> {
    let Console { format, strict, .. } = *files.console;
    let (grammar, paths): (Option<&PathBuf>, &[PathBuf]) = match paths {
        [first, rest @ ..] if read::has_grammar_extension(first) => (Some(first), rest),
        _ => (None, paths),
    };
    let inputs = || -> anyhow::Result<Vec<Rc<File>>> {
        cover::input_files(paths)?.iter().map(|path| files.open(path)).collect()
    };
    match grammar.map(|grammar| files.language(scanner, grammar)).transpose()? {
        Some(language) => cover::run(out, format, strict, &language.scanner, Some(&language), &inputs()?)?,
        None => cover::run(out, format, strict, &files.scanner(scanner)?, None, &inputs()?)?,
    }
    Ok(())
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

/// Runs the task again whenever one of the files is saved, until it is interrupted.
fn watch(task: &Task, console: &Console, paths: [&PathBuf; 3]) -> anyhow::Result<Status> {
    let typed: Option<Source> = (paths[2] == Path::new("-")).then(|| Source::read(paths[2])).transpose()?;
    let stamps = || -> [Option<(SystemTime, u64)>; 3] {
        paths.map(|path| path.metadata().and_then(|file| Ok((file.modified()?, file.len()))).ok())
    };
    loop {
        let seen = stamps();
        match run(task, console, typed.as_ref().map(|source| source.text.as_str())) {
            Err(error) if error.chain().count() == 1 && error.is::<std::io::Error>() => return Err(error),
            result => console.conclude(result),
        };
        console::complain("watching for changes; Ctrl-C ends\n");
        while stamps() == seen {
            std::thread::sleep(Duration::from_millis(100));
        }
        // An editor may save in several steps.
        std::thread::sleep(Duration::from_millis(50));
    }
}

/// Reads a scanner and a grammar, checks them, and parses an input with them. Returns whether they
/// could be read. This is what the fuzzers drive.
pub fn exercise(scanner: Source, grammar: Source, input: Source) -> bool {
    let pair: [Rc<File>; 2] = [File::new(scanner, false), File::new(grammar, false)];
    let (input, sink): (Rc<File>, &mut dyn Write) = (File::new(input, false), &mut std::io::sink());
    let language: Option<Language> = Language::load(pair[0].clone(), pair[1].clone()).ok();
    if let Some(language) = &language {
        check::examine(Some(&language.scanner), Some((&language.rules, &language.machine)));
        _ = run::commands::parse(
            sink,
            Format::Text,
            language,
            &input,
            run::commands::ParseOptions { trace: true, method: Method::Parser, precedence: true },
        );
    }
    pair.iter()
        .chain([&input])
        .for_each(|file| _ = crate::source::render(&file.source, &file.diagnostics(), false));
    language.is_some()
}
