//! `gram import`.

use crate::support::{Outcome, Sandbox, assert_has};
use crate::{RUSTC, compile, sandbox_with, succeed, value};

const IMPORT: &str = "gram import flex_bison.l flex_bison.y";

/// Prints the generic tree with brackets around each rule that has several children.
const PRINT_TREE: &str = r#"
mod parser;
use parser::Node;

fn show(node: &Node, text: &str) -> String {
    match node {
        Node::Token(span) => span.of(text).to_owned(),
        Node::Rule(_, children) if children.len() == 1 => show(&children[0], text),
        Node::Rule(_, children) => {
            format!("({})", children.iter().map(|child| show(child, text)).collect::<Vec<_>>().join(" "))
        }
    }
}

fn main() {
    let text = std::io::read_to_string(std::io::stdin()).unwrap();
    print!("{}", show(&parser::parse(&text).unwrap(), &text));
}
"#;

#[test]
fn imported_files_build_and_mean_the_same() {
    let sandbox = sandbox_with("flex_bison");
    sandbox.write("main.rs", PRINT_TREE);
    succeed(&sandbox, &format!("{IMPORT} -o new"));
    succeed(&sandbox, &format!("gram build new/flex_bison.l new/flex_bison.y -o parser.rs && {RUSTC}"));
    assert_eq!(value(&sandbox, "1 - 0xF * 3 (* if\n *) - 4;"), "(((1 - (0xF * 3)) - 4) ;)");
    assert_eq!(value(&sandbox, "IF 1 if 2 3; Else 4;"), "(IF 1 (if 2 (3 ;) Else (4 ;)))");
}

#[test]
fn actions_stay_as_comments_and_conflicts_are_declared() {
    let sandbox = sandbox_with("flex_bison");
    succeed(&sandbox, &format!("{IMPORT} -o new"));
    let comments: String = succeed(&sandbox, "grep -h '^ *//' new/*").stdout;
    assert_has(&comments, &["atoi(yytext)", "$$ = $1 * $3;", "enter_else();", r#"printf("%d }\n", $1);"#]);
    assert_has(&sandbox.read("new/flex_bison.y"), &["%expect 1\n"]);
}

#[test]
fn what_has_no_counterpart_is_listed_and_the_rest_builds() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "a.l",
        "%%\na/b return A;\n^b return B;\ncc { yyless(1); return A; }\nd yymore();\n<<EOF>> return 0;\n",
    );
    sandbox.write("a.y", "%token A B C\n%%\ns: A B | C\n | error B { yyerrok; } ;\n");
    assert_has(
        &succeed(&sandbox, "gram import a.l a.y -o new").stderr,
        &["trailing context", "`^`", "`yyless`", "`yymore`", "`<<EOF>>`", "`error` rules", "a.y:4:", "`@C@`"],
    );
    assert_has(&sandbox.read("new/a.y"), &["yyerrok;"]);
    compile(&sandbox, "new/a");
    assert!(value(&sandbox, "ab").starts_with("Rule(\"s\""));

    assert_eq!(sandbox.run("gram import a.l a.y -o strict --strict").status, 1);
    assert!(!sandbox.path().join("strict").exists());
}

#[test]
fn files_are_replaced_only_on_request_and_the_originals_never() {
    let sandbox = sandbox_with("flex_bison");
    sandbox.write("new/flex_bison.y", "mine");
    let refused: Outcome = sandbox.run(&format!("{IMPORT} -o new"));
    assert_eq!(refused.status, 2);
    assert_has(&refused.stderr, &["--force"]);
    assert_eq!(sandbox.run("ls -A new; cat new/*").stdout, "flex_bison.y\nmine");

    succeed(&sandbox, &format!("{IMPORT} -o new --force"));
    assert!(sandbox.read("new/flex_bison.y").starts_with("%grmtools"));

    let original: String = sandbox.read("flex_bison.y");
    assert_eq!(sandbox.run(&format!("{IMPORT} -o . --force")).status, 2);
    assert_eq!(sandbox.read("flex_bison.y"), original);
}
