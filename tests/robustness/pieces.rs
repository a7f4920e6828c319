//! A large file is compiled in pieces at -O0. That must not show.

use crate::run;
use crate::support::Sandbox;

const FUNCTIONS: usize = 3000;

/// Many functions between two texts. Each calls the one before, so the last gives `x + FUNCTIONS`.
fn large(before: &str, after: &str) -> String {
    let functions: String = (1..=FUNCTIONS)
        .map(|n| format!("int f{n}(int x) {{\n    int y = x + 1;\n    return f{}(y);\n}}\n", n - 1))
        .collect();
    let source = format!("int f0(int x) {{ return x; }}\n{before}\n{functions}{after}\n");
    assert!(source.len() > 128 << 10);
    source
}

/// Asserts that native code does what the interpreter does, and returns the headlines of the messages.
#[track_caller]
fn assert_gives(source: &str, status: i32, stdout: &str) -> String {
    let native = run("nanoc", "--run", source);
    assert_eq!((native.status, native.stdout.as_str()), (status, stdout), "{}", native.stderr);
    assert_eq!(native, run("nanoc", "--interpret", source));
    native.headlines().join("\n")
}

#[test]
fn functions_and_globals_are_known_from_piece_to_piece() {
    let before = "int total = 4; char *word = \"ok\"; int late(); int early() { return late() + total; }";
    let after = "int late() { return f3000(1); } int main() { printInt(early()); printStr(word); return 3; }";
    assert_eq!(assert_gives(&large(before, after), 3, "3005ok"), "");
}

#[test]
fn a_warning_may_rest_on_a_function_in_an_earlier_piece() {
    let source =
        large("int get(int *p) { return *p; }", "int main() { int n; if (f1(0) == 0) get(&n); return 0; }");
    assert!(assert_gives(&source, 0, "").contains("`n` is read before it is set"));
    let sandbox = Sandbox::new();
    sandbox.write("large.nc", source);
    let interpreted = sandbox.run("GRAMKIT_NO_NATIVE=1 nanoc large.nc --run");
    assert_eq!((interpreted.status, interpreted.headlines().len()), (0, 1));
}

#[test]
fn errors_in_the_first_and_the_last_piece_are_all_reported() {
    let main = "int main() { return missing; }";
    let both = assert_gives(&large("int wrong() { return unknown; }", main), 1, "");
    assert_eq!(both, "error: `unknown` is not declared\nerror: `missing` is not declared");
    assert!(assert_gives(&large("", "int main() { return 0 }"), 1, "").contains("missing `;`"));
    assert!(assert_gives(&large("", ""), 1, "").contains("no function `main`"));
}

#[test]
fn a_late_definition_of_a_library_function_counts_from_the_start() {
    let after = "int printInt(int n) { return printStr(\"mine\"); } int main() { early(); return 0; }";
    assert_gives(&large("void early() { printInt(1); }", after), 0, "mine");
}

#[test]
fn the_limit_on_nesting_holds_in_any_piece() {
    for depth in [10_500, 200_000] {
        let deep = format!("int deep() {{ return {}1{}; }}", "(".repeat(depth), ")".repeat(depth));
        let headlines = assert_gives(&large(&deep, "int main() { return 0; }"), 1, "");
        assert!(headlines.contains("nested deeper than the limit"), "{headlines}");
    }
}
