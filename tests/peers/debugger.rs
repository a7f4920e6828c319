//! Steps through our programs in gdb, reads them with binutils, links them with C++, and runs them in qemu.

use crate::output_of;
use crate::support::{Sandbox, assert_has};

const PROGRAM: &str = "int seen[3];
char *name = \"sum\";
int sum(int n, char step) {
    int rest;
    if (n == 0)
        return printStr(name);
    rest = sum(n - 1, step);
    seen[n] = rest;
    return rest * step + printInt(n);
}
int main() {
    int total = 0;
    total = sum(2, 'a');
    return total - total;
}
";

/// Each way from `p.nc` to the executable `p`.
const BUILDS: [&str; 3] = ["p.nc -o p", "-c p.nc && cc p.o -o p", "-S p.nc && cc p.s -o p"];

fn gdb(sandbox: &Sandbox, commands: &str) -> String {
    sandbox.write("script", commands.replace("; ", "\n"));
    output_of(sandbox, "gdb -nx -q -batch -x script ./p", "")
}

/// The numbers of the source lines that gdb showed.
fn lines(transcript: &str) -> Vec<usize> {
    transcript.lines().filter_map(|line| line.split_once('\t')?.0.parse().ok()).collect()
}

#[test]
fn gdb_steps_by_lines_and_prints_variables() {
    for build in BUILDS {
        let sandbox = Sandbox::new();
        output_of(sandbox.write("p.nc", PROGRAM), &format!("nanoc -g {build}"), "");
        let transcript: String = gdb(
            &sandbox,
            "break main; run; next; step; next; next; next; info locals; print seen; print name; bt",
        );
        assert_eq!(lines(&transcript), [12, 13, 5, 7, 8, 9], "{build}\n{transcript}");
        let parts = [
            "sum (n=2, step=97 'a') at p.nc:5",
            "rest = 292",
            "{0, 3, 292}",
            "\"sum\"",
            "main () at p.nc:13",
        ];
        assert_has(&transcript, &parts);
    }
}

#[test]
fn gdb_sees_the_variable_that_each_line_means() {
    let program = "int t = 1;
int main() {
    { int t = 2;
      { char t = 3;
        printInt(t); }
      printInt(t); }
    printInt(t);
    { int u; }
    { int t = 4;
      return t - 4; }
}
";
    for build in BUILDS {
        let sandbox = Sandbox::new();
        output_of(sandbox.write("p.nc", program), &format!("nanoc -g {build} 2> warnings"), "");
        let transcript = gdb(&sandbox, "b 5; b 6; b 7; b 10; run; p/d t; c; p t; c; p t; c; p t");
        assert_has(&transcript, &["$1 = 3\n", "$2 = 2\n", "$3 = 1\n", "$4 = 4\n"]);
    }
}

#[test]
fn gdb_unwinds_optimised_frames() {
    for build in BUILDS {
        let sandbox = Sandbox::new();
        output_of(sandbox.write("p.nc", PROGRAM), &format!("nanoc -g -O1 {build}"), "");
        let transcript: String = gdb(&sandbox, "break 6; run; bt");
        let frames = transcript.lines().filter(|line| line.starts_with('#'));
        let places: Vec<&str> = frames.filter_map(|frame| frame.rsplit(' ').next()).collect();
        assert_eq!(places, ["p.nc:6", "p.nc:7", "p.nc:7", "p.nc:13"], "{build}\n{transcript}");
    }
}

#[test]
fn gdb_stops_at_a_fault_in_c_minus() {
    let sandbox = Sandbox::new();
    sandbox.write("p.cm", "int zero;\nvoid main(void) {\n    output(1);\n    output(1 / zero);\n}\n");
    output_of(&sandbox, "cminus -g p.cm -o p", "");
    assert_has(&gdb(&sandbox, "run"), &["SIGFPE", "main () at p.cm:4"]);
}

#[test]
fn binutils_read_every_file_without_complaint() {
    let sandbox = Sandbox::new();
    sandbox.write("p.nc", PROGRAM);
    for options in ["", "-g", "-c", "-c -g -O2"] {
        let outcome = sandbox.run(&format!(
            "nanoc p.nc {options} -o p 2>log && readelf -a -w p >/dev/null && nm p && objdump -d p"
        ));
        assert_eq!((outcome.status, outcome.stderr.as_str()), (0, ""), "{options}");
        assert_has(&outcome.stdout, &[" T sum\n", " B seen\n", " D name\n", "<main>:", "imul"]);
    }
    assert_eq!(output_of(&sandbox, "nanoc p.nc -o p && strip p && ./p", ""), "sum12");
}

#[test]
fn gdb_finds_main_from_every_instruction_without_debug_information() {
    for level in ["-O0", "-O1", "-O2"] {
        for build in &BUILDS[1..] {
            let sandbox = Sandbox::new();
            output_of(sandbox.write("p.nc", PROGRAM), &format!("nanoc {level} {build}"), "");
            // Steps over what is in libc, and stops when `main` has returned.
            let script = "set backtrace past-main; break *main; run; set $top = $sp; while $sp <= $top; bt; \
                echo walked\\n; if (long)$pc - (long)&main > 0x100000; finish; else; stepi; end; end";
            let transcript: String = gdb(&sandbox, script);
            let walks: Vec<&str> =
                transcript.split_inclusive("walked\n").filter(|walk| walk.ends_with("walked\n")).collect();
            assert!(walks.len() > 20, "{level} {build}\n{transcript}");
            for walk in walks {
                assert_has(walk, &[" in main ()", " in _start ()"]);
            }
        }
    }
}

#[test]
fn an_exception_passes_through_and_the_catcher_keeps_its_values() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "p.nc",
        "int back(int n); int middle(int n) { int a = back(n); int b = back(a); int c = back(b); int d = back(c);
            return back(d) * a * b * c * d * n; }",
    );
    sandbox.write(
        "t.cc",
        r#"#include <cstdio>
        extern "C" int middle(int);
        extern "C" int back(int n) { if (n == 5) throw n; return n + 1; }
        volatile int one = 1;
        int main() { int a = one * 11, b = one * 12, c = one * 13, d = one * 14, e = one * 15, f = one * 16;
            try { middle(1); } catch (int n) { printf("%d %d %d %d %d %d %d", n, a, b, c, d, e, f); } }"#,
    );
    output_of(&sandbox, "g++ -O2 -c t.cc", "");
    for level in ["-O0", "-O1", "-O2", "-O2 -g"] {
        for (option, file) in [("-c", "p.o"), ("-S", "p.s")] {
            let line = format!("nanoc {level} {option} p.nc && g++ t.o {file} && ./a.out");
            assert_eq!(output_of(&sandbox, &line, ""), "5 11 12 13 14 15 16", "{line}");
        }
    }
}

#[test]
fn vectors_are_used_only_where_the_processor_and_the_system_have_them() {
    let sandbox = Sandbox::new();
    let program = "int a[99]; int main() { int i; for (i = 0; i < 99; i = i + 1) a[i] = i * 3; printInt(a[50]); return 0; }";
    output_of(sandbox.write("p.nc", program), "nanoc -O2 p.nc -o p", "");
    // qemu logs each piece of code that it runs, and a loop in vectors runs far fewer.
    let mut pieces: Vec<usize> = Vec::new();
    for processor in [
        "Haswell",
        "qemu64",
        "SandyBridge",
        "SandyBridge,level=4",
        "Haswell,level=6",
        "Haswell,-xsave",
        "Haswell,-avx",
    ] {
        assert_eq!(
            output_of(
                &sandbox,
                &format!("qemu-x86_64 -cpu {processor} -d exec,nochain -D log ./p 2>warnings"),
                ""
            ),
            "150"
        );
        pieces.push(sandbox.read("log").lines().count());
    }
    assert!(pieces[1..].iter().all(|&scalar| scalar > pieces[0] + 50), "{pieces:?}");
}
