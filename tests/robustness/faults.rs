//! Running programs: what a fault is called, a terminal, and a limit on memory.
#![cfg(all(target_arch = "x86_64", target_os = "linux"))]

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::os::fd::{FromRawFd, OwnedFd};
use std::ptr::{null, null_mut};
use std::time::Duration;

use crate::support::{Outcome, Sandbox, assert_has, command, programs};

#[test]
fn each_native_fault_has_its_own_name() {
    let sandbox = Sandbox::new();
    for (body, name) in [
        ("int a[2]; for (i = 0; i > -1; i = i + 1) a[i] = 7; return a[1];", "an index is out of bounds"),
        ("for (i = 0; i > -1; i = i + 1) t[i] = 7; return 0;", "an index is out of bounds"),
        ("int k; for (k = 0; k < 1; k = k - 1) t[k] = k; return 0;", "out of bounds"),
        ("int a[2]; for (i = 0; i < 8; i = i + 1) a[i] = 7; return a[1];", "a return address"),
        ("char *s = \"text\"; s[1] = 'a'; return 0;", "a string constant cannot be changed"),
        ("return *p;", "null"),
        ("return f() / 3;", "stack overflow"),
        ("int a[90000000]; a[i] = 1; return a[i / 2];", "stack overflow"),
    ] {
        sandbox.write(
            "p.nc",
            format!("int i; int *p; int t[2]; int f() {{ {body} }} int main() {{ int room[99]; room[i] = f(); return room[0]; }}"),
        );
        for build in ["-o p", "-O1 -o p", "--emit asm -o p.s && cc p.s -o p"] {
            sandbox.run(&format!("rm -f p; nanoc p.nc {build}"));
            let outcome: Outcome = sandbox.run("./p");
            assert_eq!((outcome.status, outcome.stderr.lines().count()), (70, 1), "{body} {build}");
            assert_has(&outcome.stderr, &[name, "--interpret"]);
        }
    }
}

#[test]
fn a_memory_limit_leaves_the_stack_and_its_overflow_as_they_are() {
    let sandbox = Sandbox::new();
    let source = |depth: u32| {
        format!(
            "int f(int n) {{ int a[1000]; a[0] = n; return n ? f(n - 1) + a[0] - n : 9; }} int main() {{ return f({depth}); }}"
        )
    };
    sandbox.write("deep.nc", source(60_000)).write("endless.nc", source(1 << 30));
    assert_eq!(sandbox.run("ulimit -v 1048576; nanoc deep.nc --run").status, 9);
    for line in ["1048576; nanoc endless.nc --run", "800000; nanoc endless.nc --interpret"] {
        let outcome: Outcome = sandbox.run(&format!("ulimit -v {line}"));
        assert_eq!(outcome.status, 70, "{line}: {}", outcome.stderr);
        assert_has(&outcome.stderr, &["stack overflow"]);
    }
}

/// The reading end of a new terminal, and the end for a program.
fn terminal() -> (File, OwnedFd) {
    let (mut reader, mut writer) = (0, 0);
    // SAFETY: the two pointers are to live integers, and the new descriptors have no other owner.
    unsafe {
        assert_eq!(libc::openpty(&mut reader, &mut writer, null_mut(), null(), null()), 0);
        (File::from_raw_fd(reader), OwnedFd::from_raw_fd(writer))
    }
}

#[test]
fn a_terminal_shows_a_line_while_the_program_runs() {
    let sandbox = Sandbox::new();
    sandbox.write("nanoc", "int main() { printStr(\"7\\n\"); for (;;) { } }");
    sandbox.write("cminus", "void main(void) { output(7); while (1) { } }");
    for (compiler, engine) in [("nanoc", "--run"), ("cminus", "--run"), ("nanoc", "--interpret")] {
        let (reader, writer) = terminal();
        let mut child = command(programs().join(compiler), sandbox.path())
            .args([compiler, engine])
            .stdout(writer)
            .spawn()
            .unwrap();
        let (sender, receiver) = std::sync::mpsc::channel();
        std::thread::spawn(move || sender.send(BufReader::new(reader).lines().next().and_then(Result::ok)));
        let line = receiver.recv_timeout(Duration::from_secs(20));
        child.kill().and_then(|()| child.wait()).unwrap();
        assert_eq!(line, Ok(Some("7".to_owned())), "{compiler} {engine}");
    }
}
