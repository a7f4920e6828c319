//! A generated module among the tools of a Cargo project: rustc's lints, clippy and rustfmt.

use gramkit::Builder;

use crate::support::{Outcome, Sandbox, assert_has, root, with_slashes};
use crate::{sandbox_with, succeed};

const CHECK: &str = "--edition 2024 --crate-type lib --emit metadata lib.rs";

/// Clippy and rustfmt are no part of the smallest Rust toolchain, so each runs only where it is installed.
#[test]
fn modules_of_every_kind_pass_clippy_and_rustfmt() {
    let sandbox: Sandbox = sandbox_with("stream");
    let folder: String = with_slashes(root());
    succeed(
        &sandbox,
        &format!("cp '{folder}'/examples/rust/*.[ly] '{folder}'/tests/generator/files/nested.* ."),
    );
    let mut library = String::new();
    for (name, files) in [
        ("bare", "--no-std --forbid-unsafe stream.l stream.y"),
        ("grammar", "stream.y"),
        ("indentation", "indentation.l indentation.y"),
        ("nested", "nested.l nested.y"),
        ("stream", "stream.l stream.y"),
        ("tokens", "tokens.l"),
        ("tree", "--tree --no-std typedefs.l typedefs.y"),
    ] {
        succeed(&sandbox, &format!("gram build {files} -o {name}.rs"));
        library += &format!("pub mod {name};\n");
    }
    sandbox.write("lib.rs", library);
    let compiler = if sandbox.run("clippy-driver --version").status == 0 { "clippy-driver" } else { "rustc" };
    succeed(&sandbox, &format!("{compiler} -D warnings {CHECK}"));
    succeed(&sandbox, "! rustfmt --version || rustfmt --check --edition 2024 lib.rs");
}

#[test]
fn rustc_finds_the_mistakes_in_the_users_code_and_names_their_lines() {
    let scanner = "%option emit=\"rust\"\n%%\n[0-9]+ { let mut value = yytext.parse()?; NUM(value) }\nx { let Unused = 1; }\n";
    let grammar = "%language \"Rust\"\n%token <i64> NUM\n%type <i64> sum\n%%\n\
                   sum: NUM { return $1; 0 }\n | sum NUM { let total = ($1); $2 };\n";
    let sandbox = Sandbox::new();
    sandbox.write("s.l", scanner).write("p.y", grammar).write("lib.rs", "pub mod p;\n");
    let line = format!("gram build s.l p.y -o p.rs && rustc {CHECK}");
    let warned: Outcome = succeed(&sandbox, &line);
    let causes =
        ["does not need to be mutable", "`Unused` should have a snake case", "unreachable expression"];
    assert_has(&warned.stderr, &causes);
    assert_has(
        &warned.stderr,
        &["unused variable: `total`", "unnecessary parentheses", "6 warnings", "s.l:3", "p.y:6"],
    );

    sandbox.write("p.y", grammar.replace("<i64> sum", "<Intt> sum"));
    assert_has(
        sandbox.run(&line).stderr.split("\n\n").find(|part| part.starts_with("error")).unwrap(),
        &["Intt", "p.y:3"],
    );
}

#[test]
fn what_would_have_no_effect_is_refused_and_what_holds_anyway_is_not() {
    let refusals = |options: &str, declarations: &str, rule: &str| -> Vec<usize> {
        let builder = Builder::new("s.l", "p.y")
            .scanner_text(format!("%option emit=\"rust\"\n%option {options}\n%%\na {{ A }}\n"))
            .grammar_text(format!("%language \"Rust\"\n%token A\n{declarations}\n%%\ns: A {rule};\n"));
        let Err(error) = builder.generate() else { return Vec::new() };
        error
            .diagnostics()
            .iter()
            .filter(|found| found.is_error)
            .map(|found| found.position.unwrap().0)
            .collect()
    };
    for option in
        ["yywrap", "main", "debug", "full", "c++", "default", "prefix=\"x\"", "outfile=\"x\"", "bison-bridge"]
    {
        assert_eq!(refusals(option, "", ""), [2], "{option}");
    }
    let declarations = "%initial-action {};%output \"x\";%name-prefix \"x\";%defines;%verbose;%yacc;%debug;%glr-parser;\
                        %define parse.error custom;%define lr.type lr2;%define lr.colour;%missing { 0 } A";
    for declaration in declarations.split(';') {
        assert_eq!(refusals("", declaration, ""), [3], "{declaration}");
    }
    for rule in ["%?{ false } A", "%dprec 1", "%merge <f>"] {
        assert_eq!(refusals("", "", rule), [5], "{rule}");
    }
    let true_anyway = "%locations %require \"3.2\" %define parse.error verbose %define parse.lac full";
    assert_eq!(
        refusals("noyywrap nodefault yylineno stack reentrant nounput noinput", true_anyway, ""),
        [0; 0]
    );

    // The commands that only work with the rules still open such a file.
    let sandbox = Sandbox::new();
    sandbox.write("s.l", "%option emit=\"rust\" main\n%%\na { A }\n");
    let scanned: Outcome = sandbox.run_with("gram scan s.l", "a");
    assert_eq!(
        (scanned.status, scanned.headlines()),
        (0, vec!["warning: the option `main` has no effect in Rust"])
    );
}
