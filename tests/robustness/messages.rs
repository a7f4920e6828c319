//! Diagnostics stay few, short and printable, whatever the input.

use crate::support::{Outcome, root, shell};
use crate::{error_lines, run, samples};

/// The text with something put after its last `;`.
fn with(text: &str, extra: &str) -> String {
    let (before, after) = text.split_at(text.rfind(';').unwrap() + 1);
    format!("{before}{extra}{after}")
}

#[test]
fn a_flood_of_bad_characters_stops_at_fifty() {
    for (program, text) in samples() {
        let outcome: Outcome = run(program, "--check", with(&text, &"\n$".repeat(5000)));
        assert_eq!((outcome.status, error_lines(&outcome).len()), (1, 50), "{program}");
    }
}

#[test]
fn a_flood_of_syntax_errors_is_capped_and_the_same_on_every_run() {
    for (program, text) in samples() {
        let source: String = with(&text, &"\nx = x + ;".repeat(2000));
        let outcome: Outcome = run(program, "--check", &source);
        assert_eq!(outcome.status, 1, "{program}");
        assert!((1..=50).contains(&error_lines(&outcome).len()), "{program}: {}", outcome.stderr);
        assert_eq!(run(program, "--check", &source), outcome, "{program}");
    }
}

#[test]
fn a_flood_of_unknown_names_reports_the_first_fifty() {
    let uses: String = (0..5000).map(|n| format!("name{n} = 1;\n")).collect();
    let outcome: Outcome = run("nanoc", "--check", format!("int main() {{\n{uses}}}\n"));
    assert_eq!(error_lines(&outcome), Vec::from_iter(2..52));
}

#[test]
fn a_text_that_no_repair_can_save_is_still_an_error() {
    for (program, _) in samples() {
        for source in ["", "x", "(", ") (", "TASKS (", "; = ; = ) ) ( x x x"] {
            let outcome: Outcome = run(program, "--check", source);
            assert!(
                outcome.status == 1 && outcome.stderr.starts_with("error"),
                "{program} {source}: {outcome:?}"
            );
        }
    }
}

#[test]
fn an_empty_file_is_called_empty() {
    for (program, _) in samples() {
        let Outcome { stderr, .. } = run(program, "--emit ast", "\n");
        assert!(stderr.contains("the file is empty") && !stderr.contains("help"), "{program}: {stderr}");
    }
}

#[test]
fn a_long_line_is_cut_around_its_marker() {
    for (program, text) in samples() {
        let blanks: String = " ".repeat(200_000);
        let Outcome { stderr, .. } = run(program, "--check", with(&text, &format!("\n{blanks}${blanks}")));
        assert!(stderr.len() < 1000 && stderr.contains(":200001\n"), "{program}: {stderr:.2000}");
        let lines: Vec<&str> = stderr.lines().collect();
        let marker: usize = lines.iter().position(|line| line.contains('^')).unwrap();
        assert_eq!(lines[marker - 1].find('$'), lines[marker].find('^'), "{program}: {stderr}");
    }
}

#[test]
fn a_long_name_is_cut_in_a_message() {
    let name: String = "n".repeat(200_000);
    for (program, source) in [
        ("nanoc", format!("int main() {{ return {name}; }}")),
        ("cminus", format!("void main(void) {{ {name} = 1; }}")),
        ("nanoc", format!("int main() {{ {name}++; }}")),
        ("nanoc", format!("int {name}(int a);\nchar {name}();")),
        ("nanoc", format!("function int main()\nreturn {name}\nend")),
        ("cminus", format!("void {name};\nint {name};")),
        ("cminus", format!("int {name}(void) {{ }}\nvoid main(void) {{ {name}(1); }}")),
        ("bitsc", format!("begin program: begin VarDecl: end VarDecl scan({name}); end program")),
        ("bitsc", format!("begin program: begin VarDecl: end VarDecl {name} := (1, 2); end program")),
        ("toyc", format!("int x {name} {name} = ;")),
        ("polyc", format!("TASKS 1 POLY F = {name}; EXECUTE INPUT x; INPUTS 1")),
    ] {
        let Outcome { status, stderr, .. } = run(program, "--check", source);
        assert!(status == 1 && stderr.len() < 2000, "{program}: {} bytes: {stderr:.300}", stderr.len());
    }
}

#[test]
fn a_long_name_is_cut_in_a_fault() {
    let name = "n".repeat(200_000);
    for body in
        [format!("int {name}; return {name};"), format!("int {name}[2]; int i = 2; return {name}[i];")]
    {
        let Outcome { status, stderr, .. } = run("nanoc", "--interpret", format!("int main() {{ {body} }}"));
        assert!(status == 70 && stderr.contains("`nnn") && stderr.len() < 2000, "{status}: {stderr:.300}");
    }
}

#[test]
fn control_characters_never_reach_the_terminal() {
    for (program, text) in samples() {
        let Outcome { status, stderr, .. } =
            run(program, "--check", with(&text, " \x1b[2J \x07 \x08 \u{9b} \u{202e}"));
        assert!(status == 1 && stderr.contains("\\u{1b}"), "{program}: {stderr:?}");
        assert!(
            !stderr.contains(|c: char| c != '\n' && c.is_control() || c == '\u{202e}'),
            "{program}: {stderr:?}"
        );
    }
}

/// Each command gives exactly these diagnostics for its input.
fn assert_headlines(cases: &[(&str, &str, &[&str])]) {
    for (command, input, causes) in cases {
        let outcome = shell(root(), command, input);
        let headlines = outcome.headlines();
        let is_right = headlines.len() == causes.len()
            && headlines.iter().zip(*causes).all(|(line, cause)| line.contains(cause));
        assert!(is_right, "{command} on {input:?}: wanted {causes:?}, got {headlines:?}");
    }
}

#[test]
fn one_mistake_neither_hides_nor_invents_another() {
    let bits =
        |body: &str| format!("begin program: begin VarDecl: (n, int); end VarDecl\n{body}\nend program");
    let cases: &[(&str, &str, &[&str])] = &[
        ("nanoc --check", "int p[3] = {2, 3, 5};\nint **h;", &["brace initialisers", "pointers to pointers"]),
        ("nanoc --check", "int f(int a) {\na = a\nreturn a\n}", &["missing `;`", "missing `;`"]),
        ("nanoc --check", "int main() { int i; ++i; return 0; }", &["`++`"]),
        ("nanoc --interpret", "global void hole", &["cannot be `void`"]),
        ("cminus --check", "// a remark\nint limit = 1;", &["`//`", "initialiser"]),
        ("cminus --check", "int e(int n);\nint f() { return 0; }", &["prototypes", "must say `void`"]),
        ("bitsc --check", &bits("n := 5;\nn = n;\nscan(n);"), &["bare number", "compares", "needs a format"]),
        ("bitsc --check", &bits("if n print(\"bare\");"), &["must be a block"]),
        ("bitsc --check", &bits("if n\nprint(\"bare\");\nn := n;"), &["must be a block"]),
        (
            "bitsc --check",
            &bits("n := (9, 8);\nn = n;\nscan(n);"),
            &["invalid integer", "compares", "format"],
        ),
        (
            "bitsc --check",
            "begin program: begin VarDecl:\n(n, int)\n(if, int);\n(7, int);\nend VarDecl end program",
            &["missing `;`", "keyword", "invalid identifier"],
        ),
        (
            "polyc --check",
            "TASKS 1 POLY F = x; EXECUTE\nOUTPUT v\nINPUTS 1 extra",
            &["missing `;`", "`extra`"],
        ),
        ("nanoc --check", "function int f()\nlocal void v\nv = 1\nreturn v\nend", &["cannot be `void`"]),
        ("nanoc --check", "global int none[0]", &["at least 1"]),
        ("nanoc --check", "int f(int n) {\nn + 1 = 2;\nif (n + 1 = n) ;\n}", &["l-value", "l-value"]),
        ("nanoc --check", "main() { return 0; }", &["no return type"]),
        ("cminus --check", "int f(int a) { return a && a; }", &["`&&`"]),
        (
            "cminus --check",
            "void f(int a) {\n  while (a)\n    a = 1;\n    a = 2;\n  }\n  a = 3;\n}",
            &["missing `{`"],
        ),
        ("toyc --check", "println(\"a\");", &["inside a function"]),
    ];
    assert_headlines(cases);
}

#[test]
fn a_classic_slip_is_named_where_the_shortest_repair_would_mislead() {
    assert_headlines(&[
        ("nanoc --check", "int f(int a) {\nif (a)\na = 1;\na = 2;\nelse\na = 3;\n}", &["belongs to no `if`"]),
        ("cminus --check", "void f(int a) {\nif (a); {\na = 1;\n} else a = 3;\n}", &["belongs to no `if`"]),
        ("nanoc --check", "void f(int a) { if (a) a = 1 else a = 3; }", &["missing `;`"]),
        ("nanoc --check", "void f(int i) { for (i = 0, i < 3, i = i + 1) f(i); }", &["`,` inside `for"]),
        ("nanoc --check", "int f(int a) { return a > 0 and a < 3; }", &["no `and` operator"]),
        ("nanoc --check", "void f(int a) { if (a =< 3) a = 1; }", &["no `=<` operator"]),
        ("nanoc --check", "void f(int a) { if (a) a = 1; elif (a) { a = 2; } }", &["no `elif`"]),
        (
            "nanoc --check",
            "int main() { int a = 9; if (0 < a < 3) a = 1; }",
            &["used as a value", "do not chain"],
        ),
        ("cminus --check", "int f(int a) { return a or a; }", &["no logical operators"]),
        ("nanoc --check", "void f(int or) {\nor = 1\nor = 2;\n}", &["missing `;`"]),
    ]);
}

#[test]
fn a_beginners_slip_in_nanoc_is_named() {
    for (text, headline) in [
        ("void f(int a) { if (a) a = 1; else (a > 2) { a = 2; } }", "`else` takes no condition"),
        ("int f() { retrun 1; }", "`retrun` is not a keyword"),
        ("void f() { Int a = 2; }", "`Int` is not a keyword"),
        ("viod f() { }", "`viod` is not a keyword"),
        ("void f(int a) { If (a) { a = 1; } }", "`If` is not a keyword"),
        ("void f(int cnt) { cnt cnt; }", "missing `;`"),
        ("void f() { string s = \"a\"; }", "no `string` type"),
        ("int f(char *string) { printStr(string) return 0; }", "missing `;`"),
        ("void f(int *m) { f(m[1, 2); }", "missing `]`"),
        ("void f(char *s) { printStr(s s); }", "unexpected `s`"),
        ("int f(int a, b) { return a; }", "the parameter `b` has no type"),
        ("void f(int &a) { }", "no references"),
        ("void f(int *m) { m[1, 2] = 1; }", "two dimensions"),
        ("void f() { printStr(Hello world); }", "read as names"),
        ("int f(int x);\n{\n    return x;\n}", "cuts the function off"),
    ] {
        assert_headlines(&[("nanoc --check", text, &[headline])]);
    }
}

#[test]
fn a_loop_is_checked_at_a_distance_from_its_counter() {
    let cases: [(&str, &[&str]); 5] = [
        ("i = 0; i < 5; i = i + 1) a[i] = a[i + 1]", &["index 5 is out of bounds for `a`"]),
        ("i = 0; i < 5; i = i + 1) s[i - 1] = s[i]", &["index -1 is out of bounds for `s`"]),
        ("i = 0; i < 4; i = i + 1) a[i] = a[i + 1]", &[]),
        ("i = 1; i <= 5; i = i + 1) a[i - 1] = i + 9", &[]),
        ("i = 0; i < 5; i = i + 1) if (i < 4) a[i] = a[i + 1]", &[]),
    ];
    for (rest, headlines) in cases {
        assert_headlines(&[(
            "nanoc --check",
            &format!("int a[5]; char s[5]; int main() {{ int i; for ({rest}; return 0; }}"),
            headlines,
        )]);
    }
}
