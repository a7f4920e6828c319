//! The ways to run one source file.

use crate::support::{Outcome, Sandbox, command, finish, programs};

/// Runs one of our programs without a shell, which would double the cost.
pub fn run(sandbox: &Sandbox, program: &str, arguments: &[&str], input: &str) -> Outcome {
    finish(command(programs().join(program), sandbox.path()).args(arguments), input.as_bytes())
}

/// What the interpreter, each level, and the optimised TAC read back make of a file. The
/// interpreter comes first.
pub fn ours(sandbox: &Sandbox, program: &str, file: &str, input: &str) -> Vec<(&'static str, Outcome)> {
    let engines = ["--interpret", "-O0 --run", "-O1 --run", "-O2 --run"];
    let run_with = |options: &str| {
        run(sandbox, program, &options.split(' ').chain([file]).collect::<Vec<&str>>(), input)
    };
    let mut outcomes = Vec::from(engines.map(|options| (options, run_with(options))));
    if program == "nanoc" {
        let written: Outcome = run_with("-O2 --emit tac -o back.tac");
        let read_back = || run(sandbox, program, &["back.tac", "--run"], input);
        outcomes.push(("-O2 --emit tac, read back", if written.status == 0 { read_back() } else { written }));
    }
    outcomes
}

/// Our assembly, as `cc` assembles it. `None` on a host that cannot run it.
pub fn through_cc(sandbox: &Sandbox, program: &str, file: &str, level: u64, input: &str) -> Option<Outcome> {
    let line: String =
        format!("{program} {file} -O{level} --emit asm -o ours.s && cc ours.s -o ours && ./ours");
    cfg!(all(target_arch = "x86_64", target_os = "linux")).then(|| sandbox.run_with(&line, input))
}

/// A nanoC source, compiled as C with nanoC's arithmetic.
pub fn as_c(sandbox: &Sandbox, source: &str) -> Outcome {
    as_c_with(sandbox, source, "-fwrapv -fsigned-char")
}

pub fn as_c_with(sandbox: &Sandbox, source: &str, options: &str) -> Outcome {
    const PRELUDE: &str = "int printf(const char *, ...);\n\
        void printInt(int n) { printf(\"%d\", n); }\n\
        void printStr(char *s) { printf(\"%s\", s); }\n";
    sandbox.write("theirs.c", format!("{PRELUDE}{source}"));
    sandbox.run(&format!("cc -w {options} theirs.c -o theirs && ./theirs"))
}

/// How an outcome departs from the wanted status and output, if it does.
pub fn difference(got: &Outcome, status: i32, stdout: &str) -> Option<String> {
    let same: usize =
        got.stdout.lines().zip(stdout.lines()).take_while(|(got, wanted)| got == wanted).count();
    let [line, wanted] = [&got.stdout, stdout].map(|text| text.lines().nth(same).unwrap_or("<the end>"));
    let error: &str =
        got.stderr.lines().rfind(|line| line.contains("error") || line.contains("panic")).unwrap_or("");
    (got.status != status || got.stdout != stdout).then(|| {
        format!("status {} for {status}; line {} is {line} for {wanted}; {error}", got.status, same + 1)
    })
}

/// Asserts that every engine gives this status and output.
#[track_caller]
pub fn assert_all_give(program: &str, source: &str, input: &str, status: i32, stdout: &str) {
    assert_file_gives(program, "source", source, input, status, stdout);
}

/// The same for a file whose name matters.
#[track_caller]
pub fn assert_file_gives(program: &str, file: &str, source: &str, input: &str, status: i32, stdout: &str) {
    let sandbox = Sandbox::new();
    sandbox.write(file, source);
    let mut outcomes = ours(&sandbox, program, file, input);
    outcomes.extend(through_cc(&sandbox, program, file, 2, input).map(|outcome| ("-O2 through cc", outcome)));
    for (engine, outcome) in outcomes {
        assert_eq!(difference(&outcome, status, stdout), None, "{program} {engine}\n{}", outcome.stderr);
    }
}
