//! What people type because cc takes it: it works, or the message says what to type.

use crate::support::{Outcome, Sandbox, assert_has};

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("src/p.nc", "int two(); int main() { return two() * 3; }");
    sandbox.write("q.nc", "int two() { int n = 1; return n + n; }");
    sandbox.write("whole.nc", "int main() { int n = 1; return n + n; }");
    sandbox
}

#[test]
fn a_bare_level_is_the_first() {
    let sandbox: Sandbox = sandbox();
    let [bare, last, first, none] = ["-O whole.nc", "whole.nc -O", "-O 1 whole.nc", "whole.nc"]
        .map(|arguments| sandbox.run(&format!("nanoc --emit tac {arguments}")));
    assert_eq!((&bare, &last), (&first, &first));
    assert_ne!(first, none);
}

#[test]
fn a_file_that_calls_c_can_be_checked_and_shown() {
    let outcome: Outcome =
        sandbox().run("nanoc -c src/p.nc --check && nanoc -c src/p.nc --emit tac && ! test -e p.o");
    assert_eq!((outcome.status, outcome.stderr.as_str()), (0, ""));
    assert_has(&outcome.stdout, &["call two, 0"]);
    assert_eq!(sandbox().run("nanoc -c src/p.nc --run").status, 2);
}

#[test]
fn other_options_say_what_to_type() {
    for (arguments, advice) in [
        ("-O3", "`-O2`"),
        ("-Werror", "`--strict -Wall`"),
        ("-std=c99", "leave that out"),
        ("-lm", "nanoc -c"),
        ("prog", "`-o prog`"),
        ("-c -o -", "-o prog.o"),
    ] {
        let outcome: Outcome = sandbox().run(&format!("nanoc whole.nc {arguments}"));
        assert_eq!(outcome.status, 2, "{arguments}");
        assert_has(&outcome.stderr, &[advice]);
    }
    // On Windows no file for Linux counts as executable.
    let test: &str = if cfg!(unix) { "test -x" } else { "test -f" };
    let outcome: Outcome = sandbox().run(&format!("nanoc whole.nc -o whole.o --strict && {test} whole.o"));
    assert_eq!(outcome.status, 0);
    assert_has(&outcome.stderr, &["warning", "`-c`"]);
}

#[test]
#[cfg(all(target_arch = "x86_64", target_os = "linux"))]
fn the_advice_for_a_second_file_builds_the_program() {
    let sandbox: Sandbox = sandbox();
    let refusal: Outcome = sandbox.run("nanoc src/p.nc q.nc -o both");
    assert_eq!(refusal.status, 2);
    assert_eq!(sandbox.run(&format!("{} && ./both", refusal.stderr.split('`').nth(1).unwrap())).status, 6);
}

#[test]
fn a_failed_compile_leaves_the_old_output() {
    let sandbox = Sandbox::new();
    sandbox.write("p.nc", "int main() { return n; }").write("p.s", "old").write("p.o", "old");
    for (line, status) in [("-S p.nc", 1), ("-c p.nc", 1), ("-S p.s", 2)] {
        assert_eq!(sandbox.run(&format!("nanoc {line}")).status, status, "{line}");
        assert_eq!([sandbox.read("p.s"), sandbox.read("p.o")], ["old"; 2]);
    }
}

#[test]
fn advice_about_pointers_compiles_when_it_is_followed() {
    let sandbox = Sandbox::new();
    for (wrong, advice, right) in [
        ("p = n", "write `&` before it", "p = &n"),
        ("p = f()", "store this value in one first", "n = f(); p = &n"),
        ("p = n + 1", "store this value in one first", "n = n + 1; p = &n"),
        ("p = *p", "leave out the `*`", "p = p"),
        ("n = p", "write `*` before it", "n = *p"),
        ("n = &n", "leave out the `&`", "n = n"),
        ("n = n ? p : p", "write `*( )` around it", "n = *(n ? p : p)"),
    ] {
        let check = |statement: &str| {
            let source =
                format!("int n; int *p; int f() {{ return 1; }} int main() {{ {statement}; return 0; }}");
            sandbox.run_with("nanoc --check --strict", &source)
        };
        assert_has(&check(wrong).stderr, &[advice]);
        assert_eq!(check(right).stderr, "");
    }
}

#[test]
fn a_no_break_space_is_kept_only_in_a_string() {
    let sandbox = Sandbox::new();
    sandbox.write("utf8.nc", "int\u{a0}main() { printStr(\"é \u{a0}|\"); return 0; }");
    sandbox.write("ansi.nc", b"int\xa0main() { printStr(\"\xe9 \xa0|\"); return 0; }");
    sandbox.write(
        "p.bits",
        "begin program: begin VarDecl: (n, int); end VarDecl print(\"a\u{a0}b\"); end program",
    );
    assert_eq!(sandbox.run("bitsc p.bits --run").stdout, "a\u{a0}b\n");
    for file in ["utf8.nc", "ansi.nc"] {
        assert_eq!(sandbox.run(&format!("nanoc {file} --run")).stdout, "é \u{a0}|");
    }
}
