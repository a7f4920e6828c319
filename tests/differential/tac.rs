//! TAC as anyone's compiler may write it: any jumps, reused temporaries, bit operators, bare quads and `#line`.

use fastrand::Rng;
use gramkit::programs::Memory;

use crate::engines::{assert_file_gives, run};
use crate::support::{Outcome, Sandbox, assert_has};
use crate::{memory, seeds};

const VARIABLES: [&str; 8] = ["a", "b", "c", "end", "x", "t1", "t2", "t3"];
const NUMBERS: [&str; 9] = ["0", "1", "-1", "3", "31", "32", "45", "2147483647", "-2147483648"];
const OPERATORS: [&str; 10] = ["+", "-", "*", "&", "|", "^", "<<", ">>", "<", "=="];

fn pick(random: &mut Rng, choices: &[&'static str]) -> &'static str {
    choices[random.usize(..choices.len())]
}

fn operand(random: &mut Rng) -> &'static str {
    if random.u8(..4) == 0 { pick(random, &NUMBERS) } else { pick(random, &VARIABLES) }
}

fn computation(random: &mut Rng) -> String {
    let (to, left, right) = (pick(random, &VARIABLES), operand(random), operand(random));
    match random.u8(..8) {
        0 => format!("{to} = {} {left}\n", pick(random, &["~", "-", ""])),
        1 => format!("{to} = a + b\n"),
        _ => format!("{to} = {left} {} {right}\n", pick(random, &OPERATORS)),
    }
}

fn statement(random: &mut Rng) -> String {
    let variable: &str = pick(random, &VARIABLES);
    match random.u8(..16) {
        0 => format!("p = &{}\n", pick(random, &["x", "g"])),
        1 => format!("*p = {variable}\n"),
        2 => format!("{variable} = *p\n"),
        3 => format!("g = {variable}\n"),
        4 => format!("{variable} = g + x\n"),
        5 => format!("param p\n{variable} = call touch, 1\n"),
        6 => format!("param {variable}\ncall printInt, 1\n"),
        _ => computation(random),
    }
}

/// `main` comes first, and jumps about until `n` runs out. Each line is one quad, or one label.
pub fn program(seed: u64) -> String {
    let random = &mut Rng::with_seed(seed);
    let mut text =
        "function int main()\nlocal int a, b, c, end, x, n\nlocal int* p\np = &x\ng = 1\nn = 40\n".to_owned();
    for variable in VARIABLES {
        text += &format!("{variable} = {}\n", random.i32(..));
    }
    let blocks: usize = random.usize(2..9);
    for block in 0..blocks {
        text += &format!("L{block}:\n");
        text.extend((0..random.usize(1..5)).map(|_| statement(random)));
        text += "n = n - 1\nif n < 0 goto done\n";
        text += &format!("if {} < {} goto L{}\n", operand(random), operand(random), random.usize(..blocks));
    }
    text += "goto L0\ndone:\n";
    for variable in VARIABLES.iter().filter(|_| random.bool()) {
        text += &format!("param {variable}\ncall printInt, 1\n");
    }
    text + "return 0\nend\nglobal int g\nfunction int touch(int* q)\nlocal int r\nr = *q\nr = r ^ g\n*q = 5\ng = r\nreturn r\nend\n"
}

/// Compiles `a.tac` in memory.
pub fn nanoc(text: &str, options: &str) -> Outcome {
    let mut memory = Memory::default();
    memory.files.insert("a.tac".into(), text.into());
    memory::run(&mut memory, &format!("nanoc a.tac {options}"), "7")
}

/// One program that calls the `main` of each.
fn together(programs: &[String]) -> String {
    let (mut text, mut calls) = (String::new(), String::new());
    for (number, program) in programs.iter().enumerate() {
        let renamed: String = program.replace("main", &format!("main{number}"));
        text += if number == 0 { &renamed } else { renamed.split("global").next().unwrap() };
        calls += &format!("call main{number}, 0\nparam 10\ncall printChar, 1\n");
    }
    format!("{text}function int main()\n{calls}end\n")
}

#[track_caller]
fn assert_engines_agree(text: &str) {
    let wanted: Outcome = nanoc(text, "--interpret");
    assert_eq!((wanted.status, wanted.stderr.as_str()), (0, ""), "{text}");
    assert_file_gives("nanoc", "a.tac", text, "", 0, &wanted.stdout);
}

#[test]
fn every_engine_agrees_on_any_jumps() {
    for batch in seeds().collect::<Vec<u64>>().chunks(200) {
        assert_engines_agree(&together(&batch.iter().map(|&seed| program(seed)).collect::<Vec<String>>()));
    }
}

/// A loop that computes `w[i]` from `v[i]` and `w[i]`, and one that prints a sum of the results.
fn loop_over_arrays(seed: u64) -> String {
    let random = &mut Rng::with_seed(seed);
    let mut body = String::new();
    for to in ["c", "end", "x", "t1"] {
        let right: &str = if random.bool() { pick(random, &["a", "b"]) } else { pick(random, &NUMBERS) };
        body += &format!("{to} = a {} {right}\na = b ^ {to}\n", pick(random, &OPERATORS[3..8]));
    }
    format!(
        "function int main()\nlocal int a, b, c, end, x, i\ni = 0\n\
        1: t4 = i << 2\na = v[t4]\nb = w[t4]\n{body}w[t4] = a\ni = i + 1\nif i < 45 goto 1\ni = 0\nx = 0\n\
        2: t4 = i << 2\na = w[t4]\nx = x * 31\nx = x + a\nx = x + i\nv[t4] = x\ni = i + 1\nif i < 45 goto 2\n\
        param x\ncall printInt, 1\nend\nglobal int v[45]\nglobal int w[45]\n"
    )
}

#[test]
fn bit_operators_run_in_vectors() {
    let text: String = together(&seeds().step_by(5).map(loop_over_arrays).collect::<Vec<String>>());
    assert_engines_agree(&text);
    assert_has(&nanoc(&text, "-O2 --emit asm").stdout, &["vpor", "vpxor", "vpsllvd", "vpsravd"]);
}

#[test]
fn bit_operators_have_their_values_with_constants_and_with_variables() {
    let cases: [(i32, &str, i32, i32); 8] = [
        (12, "|", 10, 14),
        (12, "^", -1, -13),
        (5, "<<", 3, 40),
        (5, "<<", 33, 10),
        (1, "<<", -1, i32::MIN),
        (-64, ">>", 35, -8),
        (-64, ">>", 32, -64),
        (64, ">>", -31, 32),
    ];
    let (mut text, mut input, mut wanted) = (String::new(), String::new(), String::new());
    for (left, operator, right, result) in cases {
        text += "param &a\ncall readInt, 1\nparam &b\ncall readInt, 1\n";
        input += &format!("{left} {right} ");
        for (left, right) in [("a", "b"), ("a", &right.to_string()), (&left.to_string(), "b")] {
            text += &format!("x = {left} {operator} {right}\nx = ~x\nparam x\ncall printInt, 1\n");
            wanted += &(!result).to_string();
        }
    }
    assert_file_gives(
        "nanoc",
        "a.tac",
        &format!("function int main()\nlocal int a, b, x\n{text}end\n"),
        &input,
        0,
        &wanted,
    );
}

#[test]
fn bare_quads_are_the_body_of_main() {
    let text = "// squares\n(1) s := 0\nglobal int v[5]\n2) if := 1\n3: t1 = if * 4\n(4) t2 = v + t1\n*t2 = if\n\
        t3 = *t2\n(5): s = s + t3\nif = if + 1\n(6) if if <= 4 goto (3)\nparam s\n(7) call printInt, 1\n\
        (8) if s goto (10)\n(9) return 1\n";
    assert_file_gives("nanoc", "a.tac", text, "", 0, "10");
    assert_eq!(memory::run(&mut Memory::default(), "nanoc --interpret", text).stdout, "10");
    let listing: String = nanoc(text, "--emit tac").stdout;
    assert_has(&listing, &["local int* t2", "t3 = *t2"]);
    assert_eq!(nanoc(&listing, "--interpret").stdout, "10");
}

#[test]
fn what_is_not_declared_or_placed_is_still_an_error() {
    for (text, message) in [
        ("function int main()\nx = 1\nend", "`x` is not declared"),
        ("goto", "expected a name, a number or `(`"),
        ("x = a[4]", "local int a[10]"),
        ("(1) goto (3)", "no quad or label `3`"),
        ("x = 1\nparam x", "a `param` that no `call` takes"),
        ("x = 1\n#line 7 \"p.pl0\"\nx = x +", "this comes from p.pl0:7"),
        ("t1 = 1\n#line 7 \"p.pl0\"\n#line 9\nt1 = &t1", "this comes from p.pl0:9"),
    ] {
        let refused: Outcome = nanoc(text, "--check");
        assert_eq!(refused.status, 1, "{text}");
        assert_has(&refused.stderr, &[message]);
    }
}

#[test]
fn a_temporary_that_has_held_a_wrapped_product_can_be_an_index() {
    let text = "local int a[2]\nx = 1073741825\nt1 = x * 4\nt1 = 4\na[t1] = 3\nx = a[4]\nreturn x";
    assert_eq!(nanoc(text, "--interpret").status, 3);
}

const DIVIDING: &str = "#line 3 \"lib.pl0\"\nfunction int half(int n)\n#line 4\nt1 = 8 / n\nreturn t1\nend\n\
    #line 20 \"main.pl0\"\nfunction int main()\nlocal int a[2]\n#line 21\na[1] = 0\nparam 2\nt1 = call half, 1\n\
    #line 22\nparam 0\ncall half, 1\nend\n";

#[test]
fn a_trace_has_places_values_warnings_and_the_fault() {
    let traced: Outcome = nanoc(DIVIDING, "--interpret --trace");
    let lines: Vec<String> =
        traced.stderr.lines().map(|line| Vec::from_iter(line.split_whitespace()).join(" ")).collect();
    let wanted = [
        "main.pl0:21: warning: an `int` at `a[1]` is off its alignment; an index counts bytes, so multiply it by 4 (at a.tac:11)",
        "main.pl0:21: 102: a[1] = 0 → a[1] = 0",
        "main.pl0:21: 103: param 2",
        "main.pl0:21: 104: t1 = call half, 1",
        "lib.pl0:4: 100: t1 = 8 / n n = 2 → t1 = 4",
        "lib.pl0:4: 101: return t1 t1 = 4 → t1 = 4",
        "main.pl0:22: 105: param 0",
        "main.pl0:22: 106: t2 = call half, 1",
        "lib.pl0:4: 100: t1 = 8 / n n = 0",
        "lib.pl0:4: runtime error: division by zero (at a.tac:4)",
    ];
    assert_eq!((traced.status, lines), (70, wanted.map(String::from).to_vec()));
}

#[test]
fn the_limit_on_steps_is_exact() {
    let status = |steps: u32| {
        nanoc("1: x = 2\n2: x = x + 1\n3: return x", &format!("--interpret --max-steps {steps}")).status
    };
    assert_eq!([0, 2, 3].map(status), [70, 70, 3]);
    assert_eq!(nanoc("return", "--run --max-steps 9").status, 2);
}

#[test]
fn debug_lines_are_those_of_the_directives() {
    for level in ["-O0", "-O1"] {
        let assembly: String = nanoc(DIVIDING, &format!("{level} -g --emit asm")).stdout;
        assert_has(&assembly, &[".file 2 \"lib.pl0\"", ".file 3 \"main.pl0\"", ".loc 2 4", ".loc 3 22"]);
    }
    // binutils reads our own table, where it is installed.
    let sandbox = Sandbox::new();
    assert_eq!(run(sandbox.write("a.tac", DIVIDING), "nanoc", &["a.tac", "-g", "-o", "a"], "").status, 0);
    let table: Outcome = sandbox.run("readelf --debug-dump=decodedline a | tr -s ' '");
    if !table.stdout.is_empty() {
        assert_has(&table.stdout, &["lib.pl0 4 ", "main.pl0 21 ", "main.pl0 22 "]);
    }
}
