//! Each likely mistake is named, and the correct code that resembles it is left in peace.

use fastrand::Rng;

use crate::support::{Outcome, Sandbox};

const DECLARATIONS: &str = "int g; int t[4]; int any() { return g; }
int get(int *p) { return *p; }
void put(int *p) { *p = 1; }
";

/// The body of `int f(int a, int b)`, and a part of its only warning.
const MISTAKES: &[(&str, &str)] = &[
    ("int x; return x;", "`x` is read before"),
    ("int x = x + 1; return x;", "`x` is read before"),
    ("int x; if (a > 0) x = 1; return x;", "`x` may be read"),
    ("int x; if (a > 0) x = 1; if (a > -1) return x; return 0;", "`x` may be read"),
    ("int x; if (a) x = 1; a = any(); if (a) return x; return 0;", "`x` may be read"),
    ("int x; for (; a < b; a = a + 1) x = a; return x;", "`x` may be read"),
    ("for (a = 0; a < 2; a = a + 1) { int x; if (a == 0) x = 1; g = x; } return 0;", "`x` may be read"),
    ("int *p; *p = 1; return 0;", "`p` is read before"),
    ("int *p; put(p); return 0;", "`p` is read before"),
    ("int x; return get(&x);", "`x` is read before"),
    ("int x; int *p = &x; return *p;", "`x` is read before"),
    ("int v[9]; for (a = 0; a < 9; a = a + 1) v[a] = v[a] + 1; return 0;", "`v` is read before"),
    ("int v[2]; v[0] = 1; return v[1];", "element 1 of `v`"),
    ("char s[9]; return printStr(&s[0]);", "`s` is read before"),
    ("for (; a = b; ) g = 1; return 0;", "assignment is used as a condition"),
    ("a == 1; return a;", "no effect"),
    ("for (a = 0; a < b; a + 1) g = 1; return 0;", "no effect"),
    ("any() + 1; return 0;", "no effect"),
    ("if (a);\n    g = 1;\nreturn 0;", "whole body of the `if`"),
    ("if (a); g = 1;\nreturn 0;", "whole body of the `if`"),
    ("if (a) g = 2;\nelse; // no\n    g = 1;\nreturn 0;", "whole body of the `else`"),
    ("for (; any(); );\n{ g = 1; }\nreturn 0;", "whole body of the loop"),
    ("if (a)\n\tif (b)\n\t\tg = 1;\nelse\n\tg = 2;\nreturn 0;", "`else` is indented"),
    ("if (a)\n  for (;;)\n    if (b) return 1;\nelse return 2;\nreturn 0;", "`else` is indented"),
    ("return a % (2 - 2);", "division by zero"),
    ("return 65536 * 32768;", "overflow"),
    ("return -(-2147483647 - 1);", "overflow"),
    ("char c = 300; return 0;", "does not fit"),
    ("return t[4];", "index 4 is out"),
    ("t[1 - 2] = 0; return 0;", "index -1 is out"),
    ("a = 4; return t[a];", "index 4 is out"),
    ("for (a = 0; a <= 4; a = a + 1) t[a] = 0; return 0;", "index 4 is out"),
    ("for (a = 4; a >= 0; a = a - 1) g = t[a]; return 0;", "index 4 is out"),
    ("char *s = \"y\"; if (s == \"y\") return 1; return 0;", "string constant"),
    ("if (a) g = 1; return f(a - 1, b);", "always calls itself"),
    ("t[a] = readInt(&t[a]); return 0;", "`readInt`"),
    ("int e; a = readInt(&e); if (e) return 0; return a * 2;", "`readInt`"),
    ("int e; printInt(readInt(&e)); return 0;", "`readInt`"),
    ("int e; int *p = &e; a = readInt(p); printInt(a); return 0;", "`readInt`"),
    ("a = readInt(&g); if (g == 0) printInt(a); return 0;", "`readInt`"),
];

const CORRECT: &[&str] = &[
    "int x; if (a) x = 1; else return 0; return x;",
    "int x; if (a > 0 && b > 0) x = 1; g = any(); if (b > 0 && a > 0) return x; return 0;",
    "int x; if (a < b) x = 1; else if (a > b) x = 2; else if (a == b) x = 3; return x;",
    "int x; if (a % 2 == 0) x = 1; if (a % 2 == 1) x = 2; return x;",
    "int x; for (a = 0; a < 1000; a = a + 1) x = a; return x;",
    "int x; if (b < 1) return 0; for (a = 0; a < b; a = a + 1) x = a; return x;",
    "int x; for (a = 0; a < b; a = a + 1) { if (a > 0) g = x; x = a; } return 0;",
    "int x; int found = 0; for (; a < b; a = a + 1) if (any()) { x = a; found = 1; } return found ? x : 0;",
    "int x; int n; readInt(&n); if (n > 0) x = 1; printInt(n); if (n > 0) return x; return 0;",
    "int x; for (;;) if (any()) { x = 1; return x; }",
    "int x; put(&x); return x;",
    "int x; int *p = &x; *p = 1; return x;",
    "int v[9]; for (a = 0; a < b; a = a + 1) v[a] = a; return v[0];",
    "if ((a = b)) return 1; return 0;",
    "a && any(); a ? any() : any(); return 0;",
    "for (; any(); );\nreturn 0;",
    "for (; any(); )\n    ;\n    return 0;",
    "if (a)\n  if (b) g = 1;\n  else g = 2;\nreturn 0;",
    "if (a)\nif (b) g = 1;\nelse g = 2;\nreturn 0;",
    "return -2147483647 - 1;",
    "return get(&t[3]) + (&t[4] == &t[a] ? 1 : 0);",
    "for (a = 3; a >= 0; a = a - 1) t[a] = 0; return 0;",
    "for (a = 0; a < 9; a = a + 1) if (a < 4) t[a] = 0; return 0;",
    "if (a == 0) return 1; return f(a - 1, b);",
    "for (;;) if (any()) f(a, b);",
    "int n; a = readInt(&n); printInt(a); return n;",
    "int n; int *p = &n; printInt(readInt(p)); printInt(n); return 0;",
    "return readInt(&g);",
    "int n; for (; readInt(&n) == 1; ) a = a + 1; return a;",
];

/// The warnings, but for those about leaving nanoC proper.
fn warnings(sandbox: &Sandbox, source: &str) -> Vec<String> {
    let outcome: Outcome = sandbox.write("p.nc", format!("{DECLARATIONS}{source}\n")).run("nanoc -c p.nc");
    assert_eq!(outcome.status, 0, "{source}\n{}", outcome.stderr);
    outcome.headlines().into_iter().filter(|line| !line.contains("are mixed")).map(str::to_owned).collect()
}

#[test]
fn each_mistake_gets_one_warning() {
    let sandbox = Sandbox::new();
    for (body, part) in MISTAKES {
        let found: Vec<String> = warnings(&sandbox, &format!("int f(int a, int b) {{\n{body} }}"));
        assert!(matches!(&found[..], [only] if only.contains(part)), "{body}\n{found:?}");
    }
}

#[test]
fn correct_code_gets_none() {
    let sandbox = Sandbox::new();
    for body in CORRECT {
        assert_eq!(warnings(&sandbox, &format!("int f(int a, int b) {{\n{body} }}")), [""; 0], "{body}");
    }
}

#[test]
fn only_the_address_of_a_local_may_not_be_returned() {
    let sandbox = Sandbox::new();
    for (body, count) in [
        ("return &v[a];", 1),
        ("return a ? &a : &g;", 1),
        ("int *q = &a; if (a) g = 1; return q;", 1),
        ("return &p[a];", 0),
        ("p = &a; g = *p; p = &g; return p;", 0),
        ("if (a) { p = &a; g = *p; return &g; } return p;", 0),
    ] {
        assert_eq!(
            warnings(&sandbox, &format!("int *f(int a, int *p) {{ int v[2]; {body} }}")).len(),
            count,
            "{body}"
        );
    }
}

fn random_statement(random: &mut Rng, tests: &[String], depth: usize) -> String {
    let test: &String = &tests[random.usize(..tests.len())];
    let mut inner = || random_statement(&mut random.fork(), tests, depth.saturating_sub(1));
    let (first, second) = if depth > 0 { (inner(), inner()) } else { Default::default() };
    match random.usize(if depth > 0 { 0..9 } else { 4..9 }) {
        0 | 1 => format!("if ({test}) {{ {first} {second} }}"),
        2 => format!("if ({test}) {{ {first} }} else {{ {second} }}"),
        3 => format!("{{ int i; for (i = 0; i < a; i = i + 1) {{ {first} }} }}"),
        4..=6 => "x = b;".to_owned(),
        7 => "k = 1;".to_owned(),
        _ => format!("if ({test}) g = x;"),
    }
}

/// The interpreter tries every input that the tests can tell apart, so it knows the truth.
#[test]
fn unset_reads_are_those_that_the_interpreter_finds() {
    const MAIN: &str = "int main() { int a; int b;
        for (a = -2; a < 5; a = a + 1) for (b = -2; b < 5; b = b + 1) f(a, b); return 0; }";
    let (sandbox, mut random) = (Sandbox::new(), Rng::with_seed(1));
    let mut faults: usize = 0;
    for _ in 0..80 {
        let mut pick = |words: &[&'static str]| words[random.usize(..words.len())];
        let tests = [(); 2].map(|()| {
            format!("{} {} {}", pick(&["a", "b", "k"]), pick(&["<", "==", ">="]), pick(&["0", "1"]))
        });
        let body: String = (0..4).map(|_| random_statement(&mut random, &tests, 2)).collect();
        sandbox.write("p.nc", format!("int g; void f(int a, int b) {{ int x; int k = 0; {body} }}\n{MAIN}"));
        let outcome: Outcome = sandbox.run("nanoc p.nc --interpret");
        assert_eq!(
            outcome.headlines().len(),
            usize::from(outcome.status == 70),
            "{body}\n{}",
            outcome.stderr
        );
        faults += usize::from(outcome.status == 70);
    }
    assert!((8..72).contains(&faults), "{faults}");
}

#[test]
fn a_function_beyond_the_budget_gets_only_the_certain_warnings() {
    let block = |n: usize| format!("int x{n}; if (g > {n}) x{n} = 1; if (g > {n}) t[0] = x{n};\n");
    let body: String = (0..2000).map(block).collect();
    let found: Vec<String> = warnings(&Sandbox::new(), &format!("int f() {{ {body} int y; return y; }}"));
    assert_eq!(found, ["warning: `y` is read before it is set"]);
}
