//! Runs the six programs as a user would.
#![allow(dead_code)]

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use walkdir::WalkDir;

/// What a command did.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome {
    /// -1 if a signal ended it.
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    /// The first line of each diagnostic.
    pub fn headlines(&self) -> Vec<&str> {
        self.stderr.lines().filter(|line| line.starts_with("error") || line.starts_with("warning")).collect()
    }
}

#[track_caller]
pub fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no {part:?} in:\n{text}");
    }
}

/// Whether the compilers' executables can run here. `GRAMKIT_NO_NATIVE=1 make test` tries the other way.
pub fn runs_native_code() -> bool {
    cfg!(all(target_arch = "x86_64", target_os = "linux")) && std::env::var_os("GRAMKIT_NO_NATIVE").is_none()
}

/// A path as `sh` and a URI spell it.
pub fn with_slashes(path: &Path) -> String {
    path.display().to_string().replace(std::path::MAIN_SEPARATOR, "/")
}

/// The root of the checkout.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The files in and below a folder, in order, without what cargo built there.
pub fn files(folder: &Path) -> Vec<PathBuf> {
    let walk = WalkDir::new(folder).sort_by_file_name().into_iter();
    let entries = walk.filter_entry(|entry| entry.file_name() != "target").map(Result::unwrap);
    entries.filter(|entry| entry.file_type().is_file()).map(|entry| entry.into_path()).collect()
}

/// The README, and the pages in docs/.
pub fn pages() -> Vec<PathBuf> {
    let mut pages = files(&root().join("docs"));
    pages.retain(|path| path.extension() == Some("md".as_ref()));
    pages.push(root().join("README.md"));
    pages
}

/// The folder with the programs under test.
pub fn programs() -> PathBuf {
    Path::new(env!("CARGO_BIN_EXE_nanoc")).parent().unwrap().to_owned()
}

/// A command that finds the programs under test first.
pub fn command(program: impl AsRef<std::ffi::OsStr>, folder: &Path) -> Command {
    let others = std::env::var_os("PATH").unwrap_or_default();
    let mut path: Vec<PathBuf> = std::iter::once(programs()).chain(std::env::split_paths(&others)).collect();
    let mut command = Command::new(program);
    if cfg!(windows) {
        command.env("LC_ALL", "C.UTF-8");
        if !path.iter().any(|folder| folder.join("cc.exe").is_file()) {
            // The `cc` there is a script, which `sh` can run and `make` may not.
            path.push(root().join("tests/support/windows"));
            command.env("CC", "gcc");
        }
    }
    command.current_dir(folder).env("PATH", std::env::join_paths(path).unwrap()).env("NO_COLOR", "1");
    command.env("XDG_CACHE_HOME", env!("CARGO_TARGET_TMPDIR"));
    command
}

/// Runs a command to its end with this standard input.
pub fn finish(command: &mut Command, input: &[u8]) -> Outcome {
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        scope.spawn(move || stdin.write_all(input));
        child.wait_with_output().unwrap()
    });
    let text = |bytes: &[u8]| {
        let text = String::from_utf8_lossy(bytes);
        // There a C program ends its lines with CRLF.
        if cfg!(windows) { text.replace("\r\n", "\n") } else { text.into_owned() }
    };
    Outcome {
        status: output.status.code().unwrap_or(-1),
        stdout: text(&output.stdout),
        stderr: text(&output.stderr),
    }
}

/// Waits for a child's exit status. `None` if a signal ends it, or if it has to be killed at the limit.
pub fn status_within(mut child: Child, limit: Duration) -> Option<i32> {
    let start = Instant::now();
    while start.elapsed() < limit {
        if let Some(status) = child.try_wait().unwrap() {
            return status.code();
        }
        std::thread::sleep(Duration::from_millis(5));
    }
    _ = child.kill();
    _ = child.wait();
    None
}

/// Lets the next file be newer for `make`. That of macOS compares whole seconds.
pub fn let_files_age() {
    if cfg!(target_os = "macos") {
        std::thread::sleep(Duration::from_secs(1));
    }
}

/// Runs a line of `sh` in a folder.
pub fn shell(folder: &Path, line: &str, input: &str) -> Outcome {
    let mut sh = command("sh", folder);
    if cfg!(windows) {
        // Its `sh` would take backslashes out of an argument, and cut a long one short.
        sh.env("GRAMKIT_TEST_LINE", line).args(["-c", r#"eval "$GRAMKIT_TEST_LINE""#]);
    } else {
        sh.args(["-c", line]);
    }
    finish(&mut sh, input.as_bytes())
}

/// A temporary folder to work in.
pub struct Sandbox(tempfile::TempDir);

impl Sandbox {
    pub fn new() -> Sandbox {
        Sandbox(tempfile::tempdir().unwrap())
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Sandbox {
        let path = self.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, contents).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path().join(name)).unwrap()
    }

    pub fn run(&self, line: &str) -> Outcome {
        shell(self.path(), line, "")
    }

    pub fn run_with(&self, line: &str, input: &str) -> Outcome {
        shell(self.path(), line, input)
    }
}
