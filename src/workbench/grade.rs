//! `gram test`: runs a command on each input that has a `.expected` file beside it, as graders do.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io::{IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc;
use std::sync::mpsc::Receiver;
use std::time::Duration;

use anyhow::{Context, bail};
use serde_json::{Value, json};
use similar::{Algorithm, ChangeTag};

use crate::common::console::{Format, complain};
use crate::common::json;
use crate::source::Source;
use crate::source::characters::printable;

const MAX_OUTPUT: u64 = 64 << 20;
const MAX_DIFF_LINES: usize = 30;
const MAX_STDERR: u64 = 4096;
const MAX_STDERR_LINES: usize = 3;

/// Returns whether every case passed.
pub fn run(
    out: &mut dyn Write,
    format: Format,
    folder: &Path,
    command: &[OsString],
    limit: Duration,
) -> anyhow::Result<bool> {
    let mut cases: Vec<(PathBuf, PathBuf)> = Vec::new();
    find_cases(folder, &mut cases).with_context(|| format!("cannot read the folder {}", folder.display()))?;
    if cases.is_empty() {
        bail!("{} has no pair of files NAME and NAME.expected", folder.display());
    }
    // For each folder, how many passed and failed.
    let (mut counts, mut results): (BTreeMap<&Path, [usize; 2]>, Vec<Value>) = Default::default();
    let progress = |text: &str| std::io::stderr().is_terminal().then(|| complain(&format!("\r\x1b[K{text}")));
    for (number, (input, expected)) in (1..).zip(&cases) {
        let name: String = input.strip_prefix(".").unwrap_or(input).display().to_string();
        progress(&format!("[{number}/{}] {name}", cases.len()));
        let failure: Option<String> =
            judge(input, expected, command, limit).inspect_err(|_| _ = progress(""))?;
        progress("");
        counts.entry(input.parent().unwrap_or(folder)).or_default()[usize::from(failure.is_some())] += 1;
        if let Some(failure) = failure.as_ref().filter(|_| format == Format::Text) {
            writeln!(out, "FAIL {name}: {failure}")?;
            out.flush()?;
        }
        results.push(json!({ "name": name, "passed": failure.is_none(), "failure": failure }));
    }
    let [passed, failed] = [0, 1].map(|column| counts.values().map(|counts| counts[column]).sum::<usize>());
    if format == Format::Json {
        let folders: Value = counts
            .iter()
            .map(|(folder, [passed, failed])| {
                (folder.display().to_string(), json!({ "passed": passed, "failed": failed }))
            })
            .collect();
        json::write(
            out,
            &json!({ "passed": passed, "failed": failed, "folders": folders, "cases": results }),
        )?;
    } else {
        counts.iter().try_for_each(|(folder, [passed, failed])| {
            writeln!(out, "{}: {passed} passed, {failed} failed", folder.display())
        })?;
        (counts.len() > 1).then(|| writeln!(out, "in all: {passed} passed, {failed} failed")).transpose()?;
    }
    Ok(failed == 0)
}

/// `a.txt.expected` goes with `a.txt`. Failing that, `a.expected` goes with `a.txt` too.
fn find_cases(folder: &Path, cases: &mut Vec<(PathBuf, PathBuf)>) -> std::io::Result<()> {
    let mut paths: Vec<PathBuf> =
        std::fs::read_dir(folder)?.map(|entry| entry.map(|entry| entry.path())).collect::<Result<_, _>>()?;
    paths.sort();
    for path in &paths {
        if path.is_dir() && !path.is_symlink() {
            find_cases(path, cases)?;
        } else if path.extension() == Some("expected".as_ref()) {
            let plain: PathBuf = path.with_extension("");
            let sibling = paths.iter().find(|other| {
                !plain.is_file() && *other != path && other.with_extension("") == plain && other.is_file()
            });
            cases.push((sibling.cloned().unwrap_or(plain), path.clone()));
        }
    }
    Ok(())
}

/// Why a case fails, if it does. As with the graders' scripts, the exit status does not count.
fn judge(
    input: &Path,
    expected: &Path,
    command: &[OsString],
    limit: Duration,
) -> anyhow::Result<Option<String>> {
    let (stdin, wanted) = match (std::fs::File::open(input), Source::read(expected)) {
        (Ok(stdin), Ok(wanted)) => (stdin, wanted.text),
        (Err(error), _) => return Ok(Some(format!("cannot read it: {error}"))),
        (_, Err(error)) => return Ok(Some(error.to_string())),
    };
    let mut child: Child = group::spawn(
        Command::new(&command[0])
            .args(&command[1..])
            .stdin(stdin)
            .stdout(Stdio::piped())
            .stderr(Stdio::piped()),
    )
    .with_context(|| format!("cannot run {}", command[0].display()))?;
    let (stdout, stderr) =
        (collect(child.stdout.take(), MAX_OUTPUT), collect(child.stderr.take(), MAX_STDERR));
    let printed: Option<Vec<u8>> = stdout.recv_timeout(limit).ok();
    let signal: Option<String> = group::end(&mut child);
    let failure: Option<String> = match printed {
        None => Some(format!("it ran past the time limit of {} s", limit.as_secs_f64())),
        Some(bytes) if bytes.len() as u64 == MAX_OUTPUT => {
            return Ok(Some("it printed more than the limit of 64 MiB".to_owned()));
        }
        Some(bytes) => difference(
            &wanted,
            &Source::from_bytes(String::new(), bytes)
                .map_or("(binary output)".to_owned(), |source| source.text),
        ),
    };
    // A crash, or what the program said, often tells why the output is wrong.
    Ok(failure.map(|mut failure| {
        failure.extend(signal.map(|signal| format!("\n  it was ended by a signal: {signal}")));
        let said: Vec<u8> = stderr.recv_timeout(Duration::from_secs(1)).unwrap_or_default();
        let said = String::from_utf8_lossy(&said);
        let lines = said.lines().filter(|line| !line.trim().is_empty()).take(MAX_STDERR_LINES);
        failure.extend(lines.map(|line| format!("\n  stderr: {}", shown(line))));
        failure
    }))
}

/// Reads a stream in the background, until it ends or has given `limit` bytes.
fn collect(stream: Option<impl Read + Send + 'static>, limit: u64) -> Receiver<Vec<u8>> {
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        let mut bytes: Vec<u8> = Vec::new();
        let mut stream = stream?;
        _ = stream.by_ref().take(limit).read_to_end(&mut bytes);
        _ = sender.send(bytes);
        // The rest is thrown away, so that the program does not wait for a reader.
        std::io::copy(&mut stream, &mut std::io::sink()).ok()
    });
    receiver
}

fn shown(line: &str) -> String {
    line.replace('\t', " ").chars().take(200).map(printable).collect()
}

/// As `diff -Bw`: white space and empty lines do not count.
fn difference(wanted: &str, got: &str) -> Option<String> {
    const MAX_COMPARED: usize = 2000;
    let lines: [Vec<&str>; 2] =
        [wanted, got].map(|text| text.lines().filter(|line| !line.trim().is_empty()).collect());
    let [old, new] = lines
        .each_ref()
        .map(|lines| lines.iter().map(|line| line.split_whitespace().collect()).collect::<Vec<String>>());
    let first: usize =
        (old != new).then(|| old.iter().zip(&new).take_while(|(a, b)| a == b).count().saturating_sub(2))?;
    let window = |lines: &[String]| first..lines.len().min(first + MAX_COMPARED);
    let groups = similar::group_diff_ops(
        similar::capture_diff(Algorithm::Myers, &old, window(&old), &new, window(&new)),
        2,
    );
    let show = |change: similar::Change<String>| -> String {
        let line: &str = if change.tag() == ChangeTag::Insert {
            lines[1][change.new_index().unwrap_or(0)]
        } else {
            lines[0][change.old_index().unwrap_or(0)]
        };
        format!("\n  {} {}", change.tag(), shown(line))
    };
    let mut shown = groups.iter().flatten().flat_map(|op| op.iter_changes(&old, &new)).map(show);
    let text: String = shown.by_ref().take(MAX_DIFF_LINES).collect();
    Some(format!(
        "the output differs (- expected, + printed){text}{}",
        if shown.next().is_some() { "\n  ..." } else { "" }
    ))
}

/// A case runs in a process group of its own, so that whatever it starts ends with it.
mod group {
    use std::process::{Child, Command, ExitStatus};

    pub fn spawn(command: &mut Command) -> std::io::Result<Child> {
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(command, 0);
        // Outside the terminal's group it gets no Ctrl-C, so it is tied to this process instead.
        // SAFETY: `prctl` is a plain system call, which is allowed between fork and exec.
        #[cfg(target_os = "linux")]
        unsafe {
            std::os::unix::process::CommandExt::pre_exec(command, || {
                libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
                Ok(())
            });
        }
        command.spawn()
    }

    /// Returns the signal that had ended it already, if one had.
    pub fn end(child: &mut Child) -> Option<String> {
        // SAFETY: the child has not been waited for, so its id still names its own group.
        #[cfg(unix)]
        unsafe {
            libc::kill(-(child.id() as libc::pid_t), libc::SIGKILL);
        }
        _ = child.kill();
        child.wait().ok().and_then(crash)
    }

    #[cfg(unix)]
    fn crash(status: ExitStatus) -> Option<String> {
        match std::os::unix::process::ExitStatusExt::signal(&status)? {
            libc::SIGKILL => None,
            libc::SIGSEGV => Some("segmentation fault".to_owned()),
            libc::SIGABRT => Some("abort".to_owned()),
            libc::SIGFPE => Some("arithmetic error".to_owned()),
            other => Some(format!("number {other}")),
        }
    }

    #[cfg(not(unix))]
    fn crash(_: ExitStatus) -> Option<String> {
        None
    }
}
