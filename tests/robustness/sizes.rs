//! Long chains and deep nests. They are far past what a recursive walk of the tree would survive on
//! an ordinary stack, yet small enough for a debug build.

use crate::support::{Outcome, Sandbox};
use crate::{assert_refused, run, samples};

const LONG: usize = 50_000;
/// Just inside the limit of 10,000, with room for the function around it.
const DEEP: usize = 9_990;

/// A program that sets `x` to 1, runs these statements, and prints `x`.
fn around(program: &str, body: &str) -> String {
    match program {
        "nanoc" => format!("int x = 1;\nint main() {{\n{body}\nprintInt(x);\n}}\n"),
        "cminus" => format!("int x;\nvoid main(void) {{\nx = 1;\n{body}\noutput(x);\n}}\n"),
        "toyc" => format!("int x;\nvoid main() {{\nx = 1;\n{body}\nprintln(x);\n}}\n"),
        _ => format!(
            "begin program:\nbegin VarDecl:\n(x, int);\nend VarDecl\nx := (1, 2);\n{body}\nprint(\"@\", x);\nend program\n"
        ),
    }
}

/// A program that prints the value of an expression when `x` is 1.
fn evaluating(program: &str, expression: &str) -> String {
    match program {
        "polyc" => format!("TASKS 1 2\nPOLY\nF = {expression};\nEXECUTE\ny = F(1);\nOUTPUT y;\nINPUTS 1\n"),
        "bitsc" => around(program, &format!("x := {expression};")),
        _ => around(program, &format!("x = {expression};")),
    }
}

/// Asserts that the tree can be printed, and that each engine that the language has prints `wanted`.
#[track_caller]
fn assert_prints(program: &str, source: &str, wanted: impl ToString) {
    let tree: Outcome = run(program, "--emit ast --format json", source);
    assert_eq!(tree.status, 0, "{program}: {:.500}", tree.stderr);
    let (engines, wanted): (&[&str], String) = match program {
        "toyc" => return,
        "polyc" => (&[""], wanted.to_string()),
        "nanoc" => (&["--interpret", "--run", "-O2 --run"], wanted.to_string()),
        _ => (&["--run"], wanted.to_string()),
    };
    for engine in engines {
        let Outcome { status, stdout, stderr } = run(program, engine, source);
        assert!(
            status == 0 && stdout.trim() == wanted,
            "{program} {engine}: {status} {stdout:.80} {stderr:.500}"
        );
    }
}

#[test]
fn a_long_sum() {
    for (program, _) in samples() {
        assert_prints(program, &evaluating(program, &format!("x{}", " + x".repeat(LONG))), LONG + 1);
    }
}

#[test]
fn a_long_else_if_chain() {
    let arms: String = (1..=20_000).rev().map(|n| format!("if (x == {n}) x = {n} + 6;\nelse ")).collect();
    for program in ["nanoc", "cminus", "toyc"] {
        assert_prints(program, &around(program, &format!("{arms}x = 0;")), 7);
    }
}

#[test]
fn long_chains_of_assignments_conditions_and_choices() {
    for program in ["nanoc", "cminus", "toyc"] {
        assert_prints(program, &evaluating(program, &format!("{}7", "x = ".repeat(20_000))), 7);
    }
    let tests: String = (2..20_000).map(|n| format!("x != {n} && ")).collect();
    assert_prints("nanoc", &evaluating("nanoc", &format!("{tests}x ? 7 : 0")), 7);
    let choices: String = (2..20_000).map(|n| format!("x == {n} ? {n} : ")).collect();
    assert_prints("nanoc", &evaluating("nanoc", &format!("{choices}7")), 7);
}

#[test]
fn twenty_thousand_locals() {
    let declarations: String = (0..20_000).map(|n| format!("int v{n} = x + {n};\n")).collect();
    let uses: String = (0..20_000).map(|n| format!("x = x + v{n};\n")).collect();
    assert_prints("nanoc", &around("nanoc", &(declarations + &uses)), 1 + 20_000 * 20_001 / 2);
}

#[test]
fn a_string_of_five_megabytes() {
    let text: String = "words".repeat(1_000_000);
    assert_prints("nanoc", &around("nanoc", &format!("printStr(\"{text}\");")), format!("{text}1"));
    assert_prints("bitsc", &around("bitsc", &format!("print(\"{text}\");")), format!("{text}\n1"));
    assert_prints("toyc", &around("toyc", &format!("println(\"{text}\");")), "");
}

fn brackets(depth: usize) -> String {
    format!("{}x{}", "(x + ".repeat(depth), ")".repeat(depth))
}

fn statements(program: &str, depth: usize) -> String {
    around(program, &format!("{}x = 7;", "if (x)\n".repeat(depth)))
}

#[test]
fn nesting_up_to_the_limit() {
    for (program, _) in samples() {
        assert_prints(program, &evaluating(program, &brackets(DEEP)), DEEP + 1);
    }
    for program in ["nanoc", "cminus", "toyc"] {
        assert_prints(program, &statements(program, DEEP), 7);
    }
}

#[test]
fn nesting_past_the_limit_names_it() {
    let blocks: String = format!("{}x := x;{}", "begin\n".repeat(10_001), "end;\n".repeat(10_001));
    let mut sources =
        Vec::from(samples().map(|(program, _)| (program, evaluating(program, &brackets(10_001)))));
    sources.extend(["nanoc", "cminus", "toyc"].map(|program| (program, statements(program, 10_001))));
    sources.push(("bitsc", around("bitsc", &blocks)));
    for (program, source) in sources {
        let Outcome { status, stderr, .. } = run(program, "--check", source);
        assert!(status == 1 && stderr.contains("10,000") && stderr.len() < 1000, "{program}: {stderr:.500}");
    }
}

#[test]
fn an_oversized_source_is_refused_in_one_line() {
    let sandbox = Sandbox::new();
    std::fs::File::create(sandbox.path().join("big")).unwrap().set_len((256 << 20) + 1).unwrap();
    for (program, _) in samples() {
        assert_refused(&sandbox.run(&format!("{program} big")), 1, "256 MiB");
    }
    assert_refused(&sandbox.run("yes 2> /dev/null | nanoc"), 1, "256 MiB");
}

#[test]
fn thousands_of_locals_live_across_thousands_of_branches() {
    let declarations: String = (0..20_000).map(|n| format!("int v{n} = x + {n};\n")).collect();
    let uses: String = (0..20_000).map(|n| format!("if (x > {n}) x = x + v{n};\n")).collect();
    assert_prints("nanoc", &around("nanoc", &(declarations + &uses)), 1 + 20_000 * 20_001 / 2);
}
