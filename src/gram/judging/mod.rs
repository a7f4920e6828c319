//! What `test` and `grade` share: the cases, and the verdict on a program's output.

mod cases;
mod difference;
mod reference;

use std::ffi::OsString;
use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, bail};
use clap::Args;
use rustc_hash::FxHashSet;

use self::cases::{CaseFiles, CaseLayout};
pub use self::difference::difference;
pub use self::reference::Reference;
use crate::os::child::{self, Command, Finished, ProcessEnd, Sandbox, Terms};
use crate::os::{Stream, system};
use crate::render::console::{complain, seconds};
use crate::source::{count, list};

#[derive(Args)]
pub struct TestOptions {
    #[command(flatten)]
    layout: CaseLayout,
    /// Take each file for an input, and what this shell command prints for it as the expected output
    #[arg(long, value_name = "CMD", conflicts_with = "answers")]
    reference: Option<String>,
    /// Compare byte for byte, so that white space counts
    #[arg(long)]
    exact: bool,
    /// The time limit for a case
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    timeout: Duration,
    /// The limit on the memory that a case uses; for `grade`, 2048 if it is not given
    #[arg(long, value_name = "MIB", value_parser = clap::value_parser!(u32).range(1..))]
    memory: Option<u32>,
    /// The program to test, and its arguments
    #[arg(last = true, required = true)]
    command: Vec<OsString>,
}

impl TestOptions {
    pub fn judge(&self, is_strict: bool) -> Judge<'_> {
        Judge {
            command: &self.command,
            limit: self.timeout,
            memory_limit: self.memory.map(|mebibytes| u64::from(mebibytes) << 20),
            is_exact: self.exact,
            is_strict,
        }
    }

    /// The files of the cases, by their real paths. A folder stands for them if it has nothing else.
    pub fn files_to_hide(&self, folder: &Path, cases: &[Case]) -> Vec<PathBuf> {
        let files = cases.iter().flat_map(|case| [&case.input, &case.expected_file]);
        let mut hidden: FxHashSet<PathBuf> = files.filter_map(|file| system().real_path(file)).collect();
        for folder in [folder].into_iter().chain(self.layout.answers.as_deref()) {
            gather(&system().real_path(folder).unwrap_or_default(), &mut hidden);
        }
        hidden.into_iter().collect()
    }

    /// Fails if there is no case. Inputs with no expected output get a note.
    pub fn cases_in(&self, folder: &Path) -> anyhow::Result<Vec<Case>> {
        if let Some(line) = &self.reference {
            return self.cases_by_reference(folder, &Reference::new(line)?);
        }
        let (pairs, unpaired) = cases::find(folder, &self.layout)?;
        if pairs.is_empty() {
            if let Some(answers) = &self.layout.answers {
                bail!("no file in {} is named like one in {}", answers.display(), folder.display());
            }
            bail!(
                "{} has no pair of files NAME and NAME.{}; for another layout, use --extension, --answers or --reference",
                folder.display(),
                self.layout.extension()
            );
        }
        if !unpaired.is_empty() {
            let names: Vec<String> =
                unpaired.iter().map(|file| file.display().to_string().replace(MAIN_SEPARATOR, "/")).collect();
            complain(&format!("note: not run, for lack of an expected output: {}\n", list(&names, "and")));
        }
        Ok(pairs.into_iter().map(Case::read).collect())
    }

    /// The reference runs once for each input, under the same limits as the program to test.
    fn cases_by_reference(&self, folder: &Path, reference: &Reference<'_>) -> anyhow::Result<Vec<Case>> {
        let inputs: Vec<PathBuf> = cases::inputs(folder, &self.layout)?;
        if inputs.is_empty() {
            bail!("{} has no file to give to the reference", folder.display());
        }
        let judge: Judge<'_> = self.judge(false);
        let mut cases: Vec<Case> = Vec::new();
        let (mut failures, mut refusals): (Vec<String>, Vec<String>) = Default::default();
        for (number, path) in (1..).zip(&inputs) {
            let mut case =
                Case { input: path.clone(), expected_file: path.clone(), contents: Err(String::new()) };
            case.contents = match system().read_all(path) {
                Ok(input) => {
                    show_progress(&format!("[{number}/{}] the reference, on {}", inputs.len(), case.name()));
                    let ran = reference.run(path, judge.terms(&input));
                    show_progress("");
                    let (finished, _) = ran?;
                    let ending = format!("{}{}", finished.end, finished.complaints());
                    if !matches!(finished.end, ProcessEnd::Exit(_)) {
                        failures.push(case.name());
                        Err(format!("there is no expected output, as the reference {ending}"))
                    } else {
                        if !finished.has_succeeded() && finished.stdout.is_empty() {
                            refusals.push(format!("for {} it {ending}", case.name()));
                        }
                        Ok((input, finished.stdout))
                    }
                }
                Err(error) => Err(format!("cannot read it: {error}")),
            };
            cases.push(case);
        }
        if !failures.is_empty() {
            complain(&format!(
                "note: the reference gives no result for {}, which no program can pass\n",
                list(&failures, "and")
            ));
        }
        if let Some(first) = refusals.first() {
            complain(&format!(
                "note: the reference fails and prints nothing on {}; {first}\n",
                count(refusals.len(), "input")
            ));
        }
        Ok(cases)
    }
}

/// Replaces the last line of a terminal.
pub fn show_progress(text: &str) {
    if system().is_terminal(Stream::Stderr) {
        complain(&format!("\r\x1b[K{text}"));
    }
}

/// Puts a folder in place of all that it has, if that is all among `paths`, and so for the folders in it.
pub fn gather(folder: &Path, paths: &mut FxHashSet<PathBuf>) {
    let entries: Vec<PathBuf> = system().list(folder).unwrap_or_default();
    for entry in &entries {
        if !paths.contains(entry)
            && system().is_folder(entry)
            && paths.iter().any(|path| path.starts_with(entry))
        {
            gather(entry, paths);
        }
    }
    if !entries.is_empty() && entries.iter().all(|entry| paths.contains(entry)) {
        paths.retain(|path| !path.starts_with(folder));
        paths.insert(folder.to_owned());
    }
}

/// Both files are read before any program runs, so none can change them for another.
pub struct Case {
    pub input: PathBuf,
    expected_file: PathBuf,
    /// The input and the expected output, or why one cannot be read.
    contents: Result<(Vec<u8>, Vec<u8>), String>,
}

impl Case {
    fn read(CaseFiles { input, expected }: CaseFiles) -> Case {
        let contents = match (system().read_all(&input), system().read_all(&expected)) {
            (Ok(input), Ok(expected)) => Ok((input, expected)),
            (Err(error), _) => Err(format!("cannot read it: {error}")),
            (_, Err(error)) => Err(format!("cannot read {}: {error}", expected.display())),
        };
        Case { input, expected_file: expected, contents }
    }

    pub fn name(&self) -> String {
        // It is the same on every host, so that reports can be compared.
        self.input.strip_prefix(".").unwrap_or(&self.input).display().to_string().replace(MAIN_SEPARATOR, "/")
    }
}

#[derive(Clone, Default)]
pub struct Verdict {
    /// Why the case failed. `None` if it passed.
    pub failure: Option<String>,
    /// The signal that ended the program, whether or not its output was right.
    pub crash: Option<String>,
}

impl Verdict {
    pub fn failed(reason: String) -> Verdict {
        Verdict { failure: Some(reason), crash: None }
    }

    pub fn to_json(&self, case: &Case) -> serde_json::Value {
        serde_json::json!({
            "name": case.name(),
            "passed": self.failure.is_none(),
            "failure": self.failure,
            "crashed": self.crash.is_some(),
            "signal": self.crash,
        })
    }
}

pub struct Judge<'a> {
    pub(super) command: &'a [OsString],
    pub(super) limit: Duration,
    /// In bytes.
    pub memory_limit: Option<u64>,
    pub(super) is_exact: bool,
    /// Whether a crash fails a case whose output is right.
    pub(super) is_strict: bool,
}

impl Judge<'_> {
    /// Runs the command on a case, in a submission's folder and sandbox if there are any. As in graders'
    /// scripts, its exit status does not count.
    pub fn try_case(&self, case: &Case, copy: Option<(&Path, &mut Sandbox)>) -> anyhow::Result<Verdict> {
        let (input, expected) = match &case.contents {
            Ok(contents) => contents,
            Err(error) => return Ok(Verdict::failed(error.clone())),
        };
        let terms: Terms<'_> = self.terms(input);
        let finished = match copy {
            Some((folder, sandbox)) => sandbox.run(child::command_in(folder, self.command), terms),
            None => {
                let mut command = Command::new(&self.command[0]);
                command.args(&self.command[1..]);
                child::run(command, terms)
            }
        };
        Ok(self.verdict(
            &finished.with_context(|| format!("cannot run {}", self.command[0].display()))?,
            expected,
        ))
    }

    fn terms<'i>(&self, input: &'i [u8]) -> Terms<'i> {
        Terms { input, time_limit: Some(self.limit), memory_limit: self.memory_limit, ..Terms::default() }
    }

    fn verdict(&self, finished: &Finished, expected: &[u8]) -> Verdict {
        let crash = if let ProcessEnd::Crash(signal) = &finished.end { Some(signal.clone()) } else { None };
        let mut failure: Option<String> = finished
            .exceeded_limit()
            .or_else(|| difference(expected, &finished.stdout, self.is_exact))
            .or_else(|| {
                (self.is_strict && crash.is_some()).then(|| "it crashed after the right output".to_owned())
            });
        // A crash, or what the program said, often tells why the output is wrong.
        if let Some(text) = &mut failure {
            text.extend(crash.iter().map(|signal| format!("\n  it was ended by a signal: {signal}")));
            *text += &finished.complaints();
        }
        Verdict { failure, crash }
    }
}
