//! Loops over arrays that may overlap: what `carry`, `predicate`, `stride` and the vectoriser rewrite.

use fastrand::Rng;

use crate::engines::{as_c, assert_all_give, run};
use crate::support::Sandbox;

const LOOPS: [&str; 8] = [
    "i = 0; i < n; i = i + 1",
    "i = 0; i < n; i = i + 1",
    "i = k; i <= n; i = i + 1",
    "i = 0; i != n; i = i + 1",
    "i = n; i >= 0; i = i - 1",
    "i = n - 1; k < i; i = i - 1",
    "i = -5; i + 3 < n; i = i + 1",
    "i = 0; i < 19; i = i + 1",
];
const ARRAYS: [&str; 9] = ["a", "a", "a", "b", "b", "first", "second", "text", "chars"];
const INDICES: [&str; 12] =
    ["i", "i", "i", "i", "i", "i + 1", "i - 1", "i - 2", "i + 8", "i + k", "i - k", "k"];
/// These are rare, as one of them keeps a whole loop out of vectors.
const STRIDED: [&str; 2] = ["i * 3", "i * r + 1"];
const VALUES: [&str; 7] = ["i", "k", "n", "7", "-300", "i * 5", "2147483647"];
const DIVISORS: [&str; 7] = ["2", "8", "3", "7", "-10", "641", "1000000007"];
const RELATIONS: [&str; 6] = ["<", "<=", ">", ">=", "==", "!="];

fn pick(rng: &mut Rng, choices: &[&'static str]) -> &'static str {
    choices[rng.usize(..choices.len())]
}

fn cell(rng: &mut Rng) -> String {
    let indices: &[&str] = if rng.usize(..25) == 0 { &STRIDED } else { &INDICES };
    match (pick(rng, &ARRAYS), pick(rng, indices)) {
        (global @ ("first" | "second" | "text"), index) => format!("{global}[{index} + 32]"),
        (pointer, index) => format!("{pointer}[{index}]"),
    }
}

fn value(rng: &mut Rng, depth: usize) -> String {
    let mut part = || if depth > 0 { value(rng, depth - 1) } else { String::new() };
    let (x, y) = (part(), part());
    match rng.usize(..if depth > 0 { 11 } else { 4 }) {
        0..3 => cell(rng),
        3 => pick(rng, &VALUES).to_owned(),
        4..7 => format!("({x} {} {y})", pick(rng, &["+", "-", "*", "- -"])),
        7 => format!("({x} {} {})", pick(rng, &["/", "%"]), pick(rng, &DIVISORS)),
        8 => format!("({}({x}, {y}))", pick(rng, &["min", "max"])),
        9 => format!("({x} {} {y} ? i : k)", pick(rng, &RELATIONS)),
        _ => format!("narrow({x})"),
    }
}

fn statement(rng: &mut Rng) -> String {
    let (target, other, x, relation) = (cell(rng), cell(rng), value(rng, 2), pick(rng, &RELATIONS));
    match rng.usize(..14) {
        0..5 => format!("{target} = {x};"),
        5 => format!("s = s {} {x};", pick(rng, &["+", "-", "* 3 +", "+ m +", "+ s +"])),
        6 => format!("if ({x} {relation} {other}) s = s + i;"),
        7 => format!("t = {x}; if (t {relation} m) m = t;"),
        8 => format!("t = {x}; if (t {relation} {target}) {target} = t;"),
        9 => format!("if ({target} {relation} {other}) {{ t = {target}; {target} = {other}; {other} = t; }}"),
        10 => format!("if (a[i] {relation} m) {{ t = a[i]; a[i] = a[j]; a[j] = t; j = j + 1; }}"),
        11 => format!("{target} = {}; j = j + 1;", pick(rng, &["j", "s", "m", "b[j]"])),
        12 => format!("total = total + {x};"),
        _ => format!("m = {}(m, {x});", pick(rng, &["min", "max"])),
    }
}

const PRELUDE: &str = "int first[200]; int second[200]; char text[200]; int total;
    int min(int a, int b) { return a < b ? a : b; }
    int max(int a, int b) { if (a < b) return b; return a; }
    char narrow(int a) { return a; }
    void report(int check) {
        int i;
        for (i = 0; i < 200; i = i + 1) {
            check = (check * 31 + first[i]) * 31 + second[i] + text[i] + total;
            first[i] = check; second[i] = check % 5; text[i] = check / 256;
        }
        printInt(check); printStr(\"\\n\");
    }\n";
const FUNCTIONS: usize = 40;

/// Each function runs for several lengths, and with its two pointers at several distances.
fn program(rng: &mut Rng) -> String {
    let (mut functions, mut calls) = (String::new(), String::new());
    for number in 0..FUNCTIONS {
        let body: String = (0..rng.usize(1..4)).map(|_| statement(rng)).collect();
        functions += &format!(
            "int f{number}(int *a, int *b, char *chars, int n, int k) {{
                int i; int t = 0; int j = 0; int s = k; int m = n; int r = k % 4;
                for ({}) {{ {body} }} return ((s * 7 + m) * 7 + i + j) * 7 + t; }}\n",
            pick(rng, &LOOPS)
        );
        let b = pick(rng, &["first", "first", "second"]);
        calls += &format!("report(f{number}(&first[32], &{b}[32 + d], &text[32 - d], n, (d + 9) % 11));\n");
    }
    format!(
        "{PRELUDE}{functions}int main() {{ int n = 0; int d;
            for (d = -9; d < 10; d = d + 1) {{ {calls} n = (n + 17) % 42; }} return 0; }}"
    )
}

#[test]
fn every_engine_agrees_with_cc_on_arrays() {
    for seed in crate::seeds().step_by(50) {
        let source = program(&mut Rng::with_seed(seed));
        let sandbox = Sandbox::new();
        let reference = as_c(&sandbox, &source);
        assert_eq!(
            (reference.status, reference.stdout.lines().count()),
            (0, 19 * FUNCTIONS),
            "{}",
            reference.stderr
        );
        println!("seed {seed}:\n{source}");
        assert_all_give("nanoc", &source, "", 0, &reference.stdout);
    }
}

#[test]
fn many_of_those_loops_run_in_vectors() {
    let sandbox = Sandbox::new();
    let vector_loops = |seed| {
        sandbox.write("all.nc", program(&mut Rng::with_seed(seed)));
        let assembly = run(&sandbox, "nanoc", &["all.nc", "-O2", "--emit", "asm"], "").stdout;
        assembly.matches("cmpl    rt.vector_threshold").count()
    };
    let count: usize = (0..4).map(vector_loops).sum();
    assert!(count >= 4 * FUNCTIONS / 8, "only {count}");
}
