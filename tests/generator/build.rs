//! What `gram build` writes, and when it refuses to.

#[path = "large.rs"]
mod large;

use crate::support::{Outcome, Sandbox, assert_has};
use crate::{PRINT_VALUE, RUSTC, compile, sandbox_with, succeed, value};

const SCANNER: &str = "%%\n[0-9] 'N'\n- '-'\n";
const AMBIGUOUS: &str = "%%\ne -> i32: e '-' e { $1 - $3 } | 'N' { 1 } ;\n";

fn sandbox_of(scanner: &str, grammar: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("a.l", scanner).write("a.y", format!("%grmtools{{yacckind: Grmtools}}\n{grammar}"));
    sandbox
}

#[test]
fn the_same_files_give_the_same_bytes_from_any_folder() {
    let sandbox = sandbox_with("nested");
    succeed(&sandbox, "gram build nested.l nested.y -o first.rs");
    let second: Outcome =
        succeed(&sandbox, "mkdir in && cd in && gram build ../nested.l \"$PWD/../nested.y\"");
    assert_eq!((sandbox.read("first.rs"), ""), (second.stdout, second.stderr.as_str()));
}

#[test]
fn the_output_is_free_of_warnings_however_it_is_included() {
    let sandbox = sandbox_with("json");
    sandbox.write("used.rs", "pub mod parser;").write("unused.rs", "mod a { include!(\"parser.rs\"); }");
    succeed(&sandbox, "gram build json.l json.y -o parser.rs");
    for (edition, file) in [(2021, "parser.rs"), (2024, "used.rs"), (2024, "unused.rs")] {
        let options: &str = "-D warnings --crate-type lib --emit metadata";
        succeed(&sandbox, &format!("rustc --edition {edition} {options} {file}"));
    }
}

#[test]
#[cfg(unix)]
fn control_characters_in_a_files_name_stay_in_their_comments() {
    for stem in ["json", "flex"] {
        let sandbox = sandbox_with("json");
        sandbox.write("flex.l", "%option emit=\"rust\"\n%%\na { A }\nb { _ = yytext; }\n");
        sandbox.write("flex.y", "%language \"Rust\"\n%token A \"one\\ntwo\\r\"\n%%\ns: A { _ = @1; };\n");
        let name = r"n=$(printf 'a\nb\rc\033\342\200\256')";
        let build =
            format!("cp {stem}.l \"$n.l\" && cp {stem}.y \"$n.y\" && gram build \"$n.l\" \"$n.y\" -o p.rs");
        succeed(
            &sandbox,
            &format!("{name}; {build} && rustc --edition 2024 --crate-type lib --emit metadata p.rs"),
        );
        assert_has(&sandbox.read("p.rs"), &["from a␊b␍c␛\u{fffd}.l and"]);
    }
}

#[test]
fn a_type_error_in_an_action_shows_its_line_in_the_grammar() {
    let sandbox = sandbox_of(SCANNER, "%%\ne -> i32: '-' 'N' {\n    let n: i32 = \"one\";\n    n\n} ;\n");
    sandbox.write("main.rs", PRINT_VALUE);
    succeed(&sandbox, "gram build a.l a.y -o parser.rs");
    assert_has(&sandbox.run(RUSTC).stderr, &["mismatched types", "\"one\"; // a.y:4"]);
}

#[test]
fn a_mistake_is_explained_and_nothing_is_written() {
    let valid: &str = "%%\ne -> (): 'N' '-' { } ;";
    for (scanner, grammar, parts) in [
        ("%%\n[0-9 'N'\n- '-'\n", valid, ["a.l:2:", "regular expression"]),
        ("%%\n[0-9] 'N'\n", valid, ["a.y:3:", "never returns"]),
        (SCANNER, "%%\ne -> (): 'N' '-' rest { } ;", ["a.y:3:", "rest"]),
        (SCANNER, "%%\ne -> i32: 'N' '-' { $3 } ;", ["a.y:3:", "`$3`"]),
        (SCANNER, "%%\ne -> i32: 'N' '-' ;", ["a.y:3:", "needs an action"]),
        (SCANNER, "%%\ne -> char: 'N' '-' { '{' } ;", ["a.y:3:", r"`\x7b`"]),
        (SCANNER, "%%\ne -> char: 'N' '-' {\n    '}'\n} ;", ["a.y:4:", r"`\x7d`"]),
        (SCANNER, "%%\ne -> i32: 'N' '-' { $$ = 1; } ;", ["`$$` means nothing", "last expression"]),
        (SCANNER, "%%\ne -> (): N '-' { } ;", ["a.y:3:", "put it in quotes"]),
        (SCANNER, AMBIGUOUS, ["shift/reduce", "%left"]),
        (SCANNER, &format!("%expect 2\n{AMBIGUOUS}"), ["a.y:2:", "%expect"]),
        (SCANNER, "%%\ne -> (): a { } | 'N' '-' { } ;\na -> (): 'N' '-' { } ;", ["a.y:", "reduce/reduce"]),
    ] {
        let sandbox = sandbox_of(scanner, grammar);
        sandbox.write("old.rs", "as it was");
        for output in ["old.rs", "new.rs"] {
            let outcome: Outcome = sandbox.run(&format!("gram build a.l a.y -o {output}"));
            assert_eq!(outcome.status, 1, "{grammar}\n{}", outcome.stderr);
            assert_has(&outcome.stderr, &parts);
        }
        assert_eq!(sandbox.run("ls -A; cat old.rs").stdout, "a.l\na.y\nold.rs\nas it was");
    }
}

#[test]
fn a_declared_conflict_shifts_and_precedence_decides_otherwise() {
    for (declaration, wanted) in [("%expect 1", "1"), ("%left '-'", "-1")] {
        let sandbox = sandbox_of(SCANNER, &format!("{declaration}\n{AMBIGUOUS}"));
        compile(&sandbox, "a");
        assert_eq!(value(&sandbox, "1-1-1"), wanted);
    }
}

#[test]
fn an_input_is_never_the_output() {
    let sandbox = sandbox_with("json");
    let before: String = sandbox.read("json.y");
    assert_eq!(sandbox.run("gram build json.l json.y -o ./json.y").status, 2);
    assert_eq!(sandbox.read("json.y"), before);
}

#[test]
fn flex_and_bison_files_are_sent_to_import() {
    let outcome: Outcome = sandbox_with("flex_bison").run("gram build flex_bison.l flex_bison.y");
    assert_eq!((outcome.status, outcome.stdout.as_str()), (1, ""));
    assert_has(&outcome.stderr, &["gram import"]);
}
