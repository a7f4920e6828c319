//! Pipes, full disks and paths that cannot be written.

use std::fs;

use crate::support::{Outcome, Sandbox, runs_native_code};
use crate::{assert_refused, samples};

const ENDLESS: &str = "int main() { for (;;) printInt(7); }";

fn files(sandbox: &Sandbox) -> Vec<String> {
    let entries = fs::read_dir(sandbox.path()).unwrap();
    let mut names: Vec<String> =
        entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

/// Asserts that a file is an executable, and where it can run, that it returns 9.
#[track_caller]
fn assert_returns_nine(sandbox: &Sandbox, path: &str) {
    assert!(fs::read(sandbox.path().join(path)).unwrap().starts_with(b"\x7fELF"));
    if runs_native_code() {
        assert_eq!(sandbox.run(path).status, 9);
    }
}

#[test]
fn a_closed_pipe_is_silent() {
    let sandbox = Sandbox::new();
    for (program, _) in samples() {
        let long: String = "x + ".repeat(50_000);
        let outcome: Outcome = sandbox.run_with(&format!("{program} --emit tokens | head -c 1"), &long);
        assert_eq!((outcome.stdout.len(), outcome.stderr.as_str()), (1, ""), "{program}");
    }
    for engine in ["--run", "--interpret"] {
        let outcome: Outcome = sandbox.run_with(&format!("nanoc {engine} | head -c 3"), ENDLESS);
        assert_eq!((outcome.stdout.as_str(), outcome.stderr.as_str()), ("777", ""), "{engine}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_status_2() {
    let sandbox = Sandbox::new();
    for (program, text) in samples() {
        assert_refused(&sandbox.run_with(&format!("{program} > /dev/full"), &text), 2, "cannot write");
        assert_refused(&sandbox.run(&format!("{program} --help > /dev/full")), 2, "cannot write");
    }
    for engine in ["--run", "--interpret"] {
        assert_refused(&sandbox.run_with(&format!("nanoc {engine} > /dev/full"), ENDLESS), 2, "cannot write");
    }
}

#[test]
fn a_path_that_cannot_be_used_is_named() {
    let sandbox = Sandbox::new();
    sandbox.write("folder/file", "");
    for (program, text) in samples() {
        for path in ["missing/out", "folder", "folder/file/out"] {
            assert_refused(&sandbox.run(&format!("{program} {path}")), 2, &format!("cannot read {path}"));
            let outcome: Outcome = sandbox.run_with(&format!("{program} --emit ast -o {path}"), &text);
            assert_refused(&outcome, 2, &format!("cannot write {path}"));
        }
    }
    assert_eq!(files(&sandbox), ["folder"]);
}

#[test]
#[cfg(unix)]
fn a_failure_leaves_the_old_output_and_nothing_else() {
    for (program, text) in samples() {
        let sandbox = Sandbox::new();
        sandbox.write("out", "old");
        let line: String = format!("{program} --emit tokens,ast -o out");
        assert_refused(&sandbox.run_with(&format!("ulimit -f 1; {line}"), &text), 2, "cannot write out");
        assert_eq!(sandbox.run_with(&format!("{program} --emit ast -o out"), &format!("{text} )")).status, 1);
        assert_eq!(sandbox.read("out"), "old", "{program}");
        assert_eq!(files(&sandbox), ["out"], "{program}");
    }
}

#[test]
fn an_output_is_replaced_whole_and_not_rewritten_in_place() {
    let sandbox = Sandbox::new();
    sandbox.write("out", "old");
    let outcome: Outcome = sandbox.run_with("ln out before && nanoc -o out", "int main() { return 9; }");
    assert_eq!((outcome.status, sandbox.read("before").as_str()), (0, "old"));
    assert_returns_nine(&sandbox, "./out");
    assert_eq!(files(&sandbox), ["before", "out"]);
}

#[test]
#[cfg(unix)]
fn a_link_to_nowhere_gets_its_target() {
    let sandbox = Sandbox::new();
    let line: &str = "mkdir d; ln -s new d/out; nanoc -o d/out";
    assert_eq!(sandbox.run_with(line, "int main() { return 9; }").status, 0);
    assert_returns_nine(&sandbox, "d/new");
}

#[test]
#[cfg(unix)]
fn the_source_is_never_overwritten() {
    for (program, text) in samples() {
        let sandbox = Sandbox::new();
        sandbox.write("source", &text).run("ln -s source soft; ln source hard");
        for files in [
            "source -o source",
            "source -o ./source",
            "source -o soft",
            "source -o hard",
            "-o source < source",
        ] {
            assert_refused(&sandbox.run(&format!("{program} --emit ast {files}")), 2, "overwrite the input");
        }
        assert_eq!(sandbox.read("source"), text);
    }
}

#[test]
fn without_native_code_run_uses_the_interpreter() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "a.nc",
        "int main() {\nint a[2]; int n; readInt(&n); printInt(n);\na[n] = 4;\nreturn a[n];\n}\n",
    );
    let run = |input: &str| sandbox.run_with("GRAMKIT_NO_NATIVE=1 nanoc a.nc -O2 --run", input);
    assert_eq!(run("1"), Outcome { status: 4, stdout: "1".to_owned(), stderr: String::new() });
    // Only the interpreter checks an index.
    assert_refused(&run("2"), 70, "a.nc:3:");
}
