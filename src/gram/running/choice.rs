//! Which program is run for an input.
//!
//! `--program` names it. For `--run` there are two. The project's own is the better one, since its `main` may
//! set things up. It is compiled from the sources that can be found, or else by the project's Makefile. But
//! nothing tells how that `main` wants its input, so it is started in the usual ways until its record shows that
//! it has read ours. If it never does, or does not get to the end, a `main` of ours gets its turn. Each program
//! is built when it is first needed, and the run that gets furthest counts.

use std::cell::{OnceCell, RefCell};
use std::path::{Component, Path, PathBuf};
use std::time::Duration;

use anyhow::anyhow;

use super::build_file::text_of;
use super::compile::{Build, Built, placed_errors};
use super::program::{self, Files, Launch, OwnProgram, Purpose, Recording, Workspace};
use super::project::{Main, Project, entries_under};
use super::{make, rust};
use crate::generator::actions::c_code::tokenize;
use crate::generator::actions::tokens::{ANY, TokenRun};
use crate::os::child::ProcessEnd;
use crate::os::{Entry, FileKind, system};
use crate::render::console::{Stop, complain};
use crate::simulate::replay::{self, Event};
use crate::simulate::scan::SavedBytes;
use crate::source::{Diagnostic, File, Source};

/// The arguments that a `main` may want, the likeliest first. `{}` is the input's file.
const ARGUMENTS: [&[&str]; 6] = [
    &["{}"],
    &[],
    &["{}", "first.out"],
    &["{}", "first.out", "second.out"],
    &["{}", "-o", "first.out"],
    &["-i", "{}", "-o", "first.out"],
];
/// The limits on one file and on all, in the copy of the current folder.
const MAX_COPIED: [u64; 2] = [1 << 20, 32 << 20];

pub(super) struct Programs {
    workspace: Workspace,
    source: Origin,
}

enum Origin {
    Shell(String),
    Rust(PathBuf),
    C(Box<Candidates>),
}

struct Candidates {
    project: Project,
    build: RefCell<Build>,
    parses: bool,
    /// Of the grammar, or of a scanner that runs alone.
    fingerprint: String,
    /// The code of the two files and of `main`.
    code: String,
    own: OnceCell<Option<OwnProgram>>,
    supplied: OnceCell<Built>,
    /// The program that the Makefile has made, from the Makefile's folder.
    made: OnceCell<PathBuf>,
}

/// How far a run has got. A later one is better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Progress {
    Failed,
    /// With the exit status 0, before the end.
    Stopped,
    Done,
}

/// What to say if a run has gone wrong, and the fault may lie with `--run`.
#[derive(Default)]
pub(super) struct Caveat {
    /// How the run differs from the user's own.
    difference: Option<&'static str>,
    advice: String,
}

impl Caveat {
    pub fn added_to(&self, finding: Diagnostic) -> Diagnostic {
        let Some(difference) = self.difference else { return finding };
        finding.note(format!("the cause may be that {difference}")).help(&self.advice)
    }

    pub fn mention(&self) {
        if self.difference == Some(WITHOUT_MAIN) {
            complain(&format!("note: {WITHOUT_MAIN}; {}\n", self.advice));
        }
    }
}

const WITHOUT_MAIN: &str = "`--run` could not use your `main`, so nothing that it sets up was there";
const IN_A_COPY: &str = "`--run` started your `main` in a copy of the folder, and guessed its arguments";

impl Programs {
    /// Builds a program, unless the user gives one. The compiler's errors are recorded with their files.
    pub fn new(
        shell_line: Option<String>,
        limit: Duration,
        files: Files<'_>,
        purpose: Purpose,
    ) -> Result<Programs, Stop> {
        let workspace = Workspace::new(limit, purpose)?;
        let source: Origin = match shell_line {
            Some(line) => Origin::Shell(line),
            None if files.scanner.spec.has_rust() => Origin::Rust(rust::compile(
                workspace.folder(),
                files,
                &advice(&Project::of_rust(files.scanner), None, true),
            )?),
            None => Origin::C(Box::new(Candidates::new(&workspace, files)?)),
        };
        Ok(Programs { workspace, source })
    }

    pub fn purpose(&self) -> Purpose {
        self.workspace.purpose
    }

    /// The run that gets furthest.
    pub fn run(&self, input: &Source) -> anyhow::Result<(Recording, Caveat)> {
        let launch: Launch<'_> = match &self.source {
            Origin::Shell(line) => Launch::Shell(line),
            Origin::Rust(executable) => Launch::Supplied(executable),
            Origin::C(candidates) => return candidates.run(&self.workspace, input),
        };
        Ok((self.workspace.run(launch, input)?, Caveat::default()))
    }

    /// One run, by the project's own `main` if that is wanted and can be built.
    pub fn run_one(&self, input: &Source, uses_main: bool) -> anyhow::Result<Recording> {
        let Origin::C(candidates) = &self.source else { return Ok(self.run(input)?.0) };
        let own: Option<&OwnProgram> = if uses_main { candidates.own(&self.workspace)? } else { None };
        match (own, candidates.supplied()?) {
            (Some(program), _) => self.workspace.run(Launch::Own { program, arguments: ARGUMENTS[0] }, input),
            (None, Ok(executable)) => self.workspace.run(Launch::Supplied(executable), input),
            (None, Err(_)) => Ok(self.run(input)?.0),
        }
    }
}

impl Candidates {
    fn new(workspace: &Workspace, files: Files<'_>) -> Result<Candidates, Stop> {
        let Files { scanner, rules, parses } = files;
        let project = Project::of_c(scanner, rules, parses);
        let build = Build::new(workspace.folder(), files, &project, workspace.purpose.needs_values())?;
        let mut code: String = files.both().map(|file| &*file.source.text).collect();
        if let Some(Main::Source(path)) = &project.main {
            code += &text_of(path);
        }
        let first: &File = rules.filter(|_| parses).map_or(&scanner.file, |rules| &rules.file);
        let (own, supplied, made) = Default::default();
        let (build, fingerprint) = (RefCell::new(build), first.source.fingerprint());
        let candidates = Candidates { project, build, parses, fingerprint, code, own, supplied, made };
        let prefers_own = candidates.prefers_own() && workspace.purpose != Purpose::Comparison;
        if prefers_own && candidates.own(workspace)?.is_some() {
            return Ok(candidates);
        }
        let Err(messages) = candidates.supplied()? else { return Ok(candidates) };
        if candidates.own(workspace)?.is_some() {
            return Ok(candidates);
        }
        let advice: String = candidates.advice();
        let errors_in = |file: &File| {
            let mut errors: Vec<Diagnostic> = placed_errors(file, messages);
            let may_lack_flags = |error: &Diagnostic| {
                error.message.starts_with("`--run`") || candidates.project.build_file.is_some()
            };
            if errors.first().is_some_and(may_lack_flags) {
                errors[0] = errors[0].clone().help(format!("if your own build gets past this, {advice}"));
            }
            errors
        };
        Err(program::report(files, errors_in, messages, &advice))
    }

    /// Whether `argv` is there beyond its declaration.
    fn uses_arguments(&self) -> bool {
        self.code.matches("argv").count() > 1
    }

    fn prefers_own(&self) -> bool {
        self.project.main.is_some() || (self.parses && self.project.build_file.is_some())
    }

    fn supplied(&self) -> anyhow::Result<&Built> {
        if let Some(built) = self.supplied.get() {
            return Ok(built);
        }
        let built: Built = self.build.borrow_mut().program(&self.project, false)?;
        Ok(self.supplied.get_or_init(|| built))
    }

    fn own(&self, workspace: &Workspace) -> anyhow::Result<Option<&OwnProgram>> {
        if let Some(own) = self.own.get() {
            return Ok(own.as_ref());
        }
        // It lies deep enough for a `..` to stay in the temporary folder.
        let copies: PathBuf = workspace.folder().join("copies/of");
        let makefile = self.project.build_file.as_ref().filter(|file| !file.is_for_cmake);
        let by_make = || -> Option<(PathBuf, PathBuf)> {
            let copy: PathBuf = copies.join("the/project");
            let program: PathBuf = make::build(makefile?, &copy, &self.fingerprint)?;
            Some((copy.join(self.made.get_or_init(|| program)), copy))
        };
        // Where a scanner runs alone, the Makefile's program would run the parser too.
        let is_make_first = makefile.is_some_and(|file| file.has_own_flags()) && self.parses;
        let mut found: Option<(PathBuf, PathBuf)> = if is_make_first { by_make() } else { None };
        if found.is_none()
            && self.project.main.is_some()
            && let Ok(executable) = self.build.borrow_mut().program(&self.project, true)?
        {
            let copy: PathBuf = copies.join("current");
            copy_small_files(Path::new("."), &copy)?;
            found = Some((executable, copy));
        }
        if found.is_none() && !is_make_first {
            found = by_make();
        }
        let own = found.map(|(executable, folder)| {
            let fixed_input: Option<PathBuf> = fixed_input(&self.code).map(|name| folder.join(name));
            let has_place =
                |path: &PathBuf| path.parent().is_some_and(|parent| system().make_folder(parent).is_ok());
            OwnProgram { executable, fixed_input: fixed_input.filter(has_place), folder }
        });
        Ok(self.own.get_or_init(|| own).as_ref())
    }

    fn run(&self, workspace: &Workspace, input: &Source) -> anyhow::Result<(Recording, Caveat)> {
        let mut best: Option<(Progress, Recording, bool)> = None;
        for is_own in [self.prefers_own(), !self.prefers_own()] {
            let run =
                if is_own { self.run_own(workspace, input)? } else { self.run_supplied(workspace, input)? };
            let Some((progress, recording)) = run else { continue };
            // Another program would only hang for as long again.
            let is_last = recording.finished.exceeded_limit().is_some();
            if best.as_ref().is_none_or(|(known, ..)| progress > *known) {
                best = Some((progress, recording, is_own));
            }
            if is_last || progress == Progress::Done || (progress == Progress::Stopped && !is_own) {
                break;
            }
        }
        let Some((progress, recording, is_own)) = best else {
            return Err(anyhow!("`--run` cannot tell how your `main` wants its input\n{}", self.advice()));
        };
        let has_main = self.project.main.is_some() || self.own.get().is_some_and(Option::is_some);
        let opens_files =
            self.uses_arguments() || self.code.contains("fopen") || self.code.contains("fstream");
        let difference: Option<&str> = match is_own {
            true if progress == Progress::Failed && opens_files => Some(IN_A_COPY),
            false if has_main || !self.parses && self.code.contains("yyparse") => Some(WITHOUT_MAIN),
            _ => None,
        };
        Ok((recording, Caveat { difference, advice: self.advice() }))
    }

    fn run_own(
        &self,
        workspace: &Workspace,
        input: &Source,
    ) -> anyhow::Result<Option<(Progress, Recording)>> {
        let Some(program) = self.own(workspace)? else { return Ok(None) };
        let mut failed: Option<(Progress, Recording)> = None;
        for arguments in ARGUMENTS {
            let recording: Recording = workspace.run(Launch::Own { program, arguments }, input)?;
            let events: Vec<Event<'_>> = replay::events(&recording.log);
            let has_hung: bool = recording.finished.exceeded_limit().is_some();
            if has_read(&events, input) && events.iter().any(|event| event.file == self.fingerprint) {
                // A crash may be for want of a file to write to.
                match self.progress(&recording) {
                    Progress::Failed if !has_hung => _ = failed.get_or_insert((Progress::Failed, recording)),
                    progress => return Ok(Some((progress, recording))),
                }
            }
            if has_hung || (arguments.is_empty() && !self.code.contains("argv")) {
                break;
            }
        }
        Ok(failed)
    }

    fn run_supplied(
        &self,
        workspace: &Workspace,
        input: &Source,
    ) -> anyhow::Result<Option<(Progress, Recording)>> {
        let Ok(executable) = self.supplied()? else { return Ok(None) };
        let recording: Recording = workspace.run(Launch::Supplied(executable), input)?;
        Ok(Some((self.progress(&recording), recording)))
    }

    fn progress(&self, Recording { log, finished }: &Recording) -> Progress {
        let events: Vec<Event<'_>> = replay::events(log);
        let has = |name: &str| events.iter().any(|event| event.name == name);
        let is_done = if self.parses { has("finish") } else { has_scanned_all(&events) };
        match finished.end {
            _ if is_done => Progress::Done,
            // `yyerror` often exits.
            ProcessEnd::Exit(_) if self.parses && has("error") => Progress::Done,
            ProcessEnd::Exit(0) => Progress::Stopped,
            _ => Progress::Failed,
        }
    }

    fn advice(&self) -> String {
        advice(&self.project, self.made.get().map(PathBuf::as_path), self.uses_arguments())
    }
}

pub(super) fn has_scanned_all(events: &[Event<'_>]) -> bool {
    events.iter().any(|event| {
        matches!(event.name, "end" | "fail") || (event.name == "return" && event.numbers[0] <= 0)
    })
}

/// Whether the scanner has begun on this input, and not on a file of the program's own choice.
fn has_read(events: &[Event<'_>], input: &Source) -> bool {
    const ENOUGH: usize = 4;
    let bytes = SavedBytes::of(input).bytes;
    let mut matches = events.iter().filter(|event| event.name == "match").take(ENOUGH).peekable();
    let is_in_input = |event: &Event<'_>| memchr::memmem::find(&bytes, event.text).is_some();
    match matches.peek() {
        Some(first) => {
            bytes.starts_with(first.text) && matches.filter(|event| !is_in_input(event)).count() < ENOUGH - 1
        }
        None => bytes.is_empty(),
    }
}

/// The name in `yyin = fopen("input.txt", "r")` or in `freopen("input.txt", "r", stdin)`.
fn fixed_input(code: &str) -> Option<PathBuf> {
    let tokens = tokenize(code);
    let opened: usize = tokens
        .find(&[ANY, "=", "fopen", "(", ANY, ",", "\"r\""])
        .map(|at| at + 4)
        .or(tokens.find(&["freopen", "(", ANY, ",", ANY, ",", "stdin"]).map(|at| at + 2))?;
    let name = PathBuf::from(tokens.text(opened).strip_prefix('"')?.strip_suffix('"')?);
    let variable: &str = tokens.text(opened.saturating_sub(4));
    let is_input = tokens.text(opened - 2) == "freopen"
        || variable == "yyin"
        || tokens.find(&["yyin", "=", variable]).is_some();
    let stays_inside = name.components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir));
    (is_input && stays_inside).then_some(name)
}

/// Copies what a program may want to read, and makes the folders that it may want to write in.
fn copy_small_files(folder: &Path, copy: &Path) -> anyhow::Result<()> {
    system().make_folder(copy)?;
    let mut total: u64 = 0;
    for path in entries_under(folder) {
        let target: PathBuf = copy.join(path.strip_prefix(folder)?);
        match system().entry(&path) {
            Some(Entry::Folder) => system().make_folder(&target)?,
            Some(Entry::File { bytes, .. }) if bytes <= MAX_COPIED[0] && total <= MAX_COPIED[1] => {
                total += bytes;
                // One that cannot be read is of no use to the program either.
                _ = system()
                    .read_all(&path)
                    .and_then(|contents| system().write_file(&target, &contents, FileKind::Text));
            }
            _ => {}
        }
    }
    Ok(())
}

/// The commands for `--program`. `made` is the program that the build file is known to make.
fn advice(project: &Project, made: Option<&Path>, takes_file: bool) -> String {
    let argument: &str = if takes_file { " {}" } else { "" };
    let Some(file) = &project.build_file else {
        return format!(
            "build the project with `gram with --record --` before each of its commands, and then give \
             `--program './a.out{argument}'` in place of `--run`, with your program's name and options"
        );
    };
    let here: PathBuf = system().real_path(Path::new(".")).unwrap_or_default();
    let relative: &Path = file.folder.strip_prefix(&here).unwrap_or(&file.folder);
    let folder: String =
        Path::new(".").join(relative).display().to_string().trim_end_matches(['/', '\\']).replace(' ', "\\ ");
    let (build, place): (String, String) = match (file.is_for_cmake, folder.as_str()) {
        (true, _) => (
            format!("sh -c 'cmake -S {folder} -B {folder}/recorded && cmake --build {folder}/recorded'"),
            format!("{folder}/recorded"),
        ),
        (false, ".") => ("make -B".to_owned(), folder.clone()),
        (false, _) => (format!("make -B -C {folder}"), folder.clone()),
    };
    let program: Option<String> = made.map(|path| path.display().to_string()).or(file.program());
    format!(
        "run `gram with --record -- {build}`, and then give `--program '{place}/{}{argument}'` in place of `--run`{}",
        program.as_deref().unwrap_or("PROGRAM"),
        if takes_file { ", with any options that the program needs" } else { "" }
    )
}
