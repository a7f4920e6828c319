//! flex and bison files with Rust actions.

use crate::support::{Outcome, Sandbox, assert_has, root, with_slashes};
use crate::{RUSTC, printed, succeed};

const SCANNER: &str = "%option emit=\"rust\"\n%%\n[0-9]+ { NUM(yytext.parse()?) }\n[a-z]+ { ID(yytext) }\n\
                       [ \\n] ;\n. { yytext.chars().next() }\n";

fn grammar(rest: &str) -> String {
    format!("%language \"Rust\"\n%token <i64> NUM\n%token <&'input str> ID\n{rest}\n")
}

fn sandbox(scanner: &str, rest: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("s.l", scanner).write("p.y", grammar(rest));
    sandbox
}

#[test]
fn repetitions_give_options_and_vectors_of_values_that_only_move() {
    let rules = "%type <Vec<Own>> all\n%type <Own> one\n%%\nall: '[' one+ % ',' ','? ']' { $2 };\n\
                 one: '→'? ID NUM* { Own($1.is_some(), $3, yy.line_col(@$).0) };\n%%\n\
                 #[derive(Debug)] pub struct Own(pub bool, pub Vec<i64>, pub (usize, usize));";
    let body = r#"for Own(a, b, c) in parse("[→a 1 2,\n  b,]").unwrap() { print!("{a} {b:?} {c:?};") }"#;
    assert_eq!(printed(SCANNER, &grammar(rules), body), "true [1, 2] (1, 2);false [] (2, 3);");
}

#[test]
fn an_action_in_the_middle_borrows_the_values_before_it() {
    let rules = "%type <String> s word\n%%\nword: ID { $1.to_owned() };\n%start s;\n\
                 s: word NUM word <usize>{ $1.push('!'); $3.len() + @2.start() }[sum] NUM { format!(\"{}{}{}\", $1, $sum, $2 + $5) };";
    assert_eq!(printed(SCANNER, &grammar(rules), r#"print!("{}", parse("a 1 bcd 2").unwrap())"#), "a!53");
}

#[test]
fn a_grammar_alone_takes_the_callers_tokens_only_as_it_needs_them() {
    let rules = "%parse-param {log: &std::cell::RefCell<String>}\n%%\ns: line*;\nline: NUM ';' { log.borrow_mut().push('R') };";
    let body = r#"let log = std::cell::RefCell::new(String::new());
        let tokens = [Token::NUM(1), ';'.into(), Token::NUM(2), Token::ID("x")].into_iter().inspect(|_| log.borrow_mut().push('T'));
        let error = parse_tokens("é", tokens.zip((0..).map(|at| Span::new(at, at + 1))), &log).unwrap_err();
        print!("{} {error}", log.borrow())"#;
    assert_eq!(printed("", &grammar(rules), body), "TTRTT 1:2: unexpected ID; expected `;`");
}

#[test]
fn a_scanner_alone_gives_tokens_of_its_own_type_or_by_their_names() {
    let own = "%option emit=\"rust\" extra-type=\"&mut u32\"\n%%\n[a-z]+ { *yyextra += 1; Token::Word(yytext) }\n\" \" ;\n%%\n\
               #[derive(Debug)] pub enum Token<'a> { Word(&'a str) }\n";
    let body = r#"let mut n = 0; for (Token::Word(w), at) in scan("ab c", &mut n).unwrap() { print!("{w}{} ", at.start) } print!("{n}")"#;
    assert_eq!(printed(own, "", body), "ab0 c3 2");
    let named = "%option emit=\"rust\"\n%x STRING\n%%\n[a-z]+ { if yytext == \"if\" { IF } else { ID } }\n\\\" { yy.begin(STRING); }\n\
                 <STRING>\\\" { yy.begin(INITIAL); STRING }\n\\+ '+'\n! { panic!() }\n";
    let body = r#"print!("{:?}", scan("if+x\"\"").unwrap().into_iter().map(|it| it.0).collect::<Vec<_>>())"#;
    assert_eq!(printed(named, "", body), "[IF, Char('+'), ID, STRING]");
}

#[test]
fn no_text_makes_a_scanner_panic_or_loop() {
    let scanner = "%option emit=\"rust\"\n%%\néé { yy.less(3); print!(\"<{}>\", yy.span().len()); }\né ;\nü+/ä*x { print!(\"{yytext}\"); }\n\
                   [äx] ;\nloop { yy.less(0); }\nb*/c ;\n";
    let body = r#"for text in ["ééüüäx", "loop", "c", "\u{1b}"] { println!("{:?}", scan(text).map_err(|it| it.to_string()).err()) }"#;
    let stuck = "Some(\"1:1: the scanner keeps matching here, and consumes nothing\")\n";
    assert_eq!(
        printed(scanner, "", body),
        format!("<2>üüNone\n{stuck}{stuck}Some(\"1:1: unexpected `\\\\u{{1b}}`\")\n")
    );
}

#[test]
fn the_module_builds_with_no_unsafe_and_in_an_older_edition() {
    let sandbox = sandbox(SCANNER, "%type <usize> s\n%%\ns: ID+ { $1.len() };");
    let main = "#![forbid(unsafe_code)]\nmod parser;\nfn main() { print!(\"{:?}\", parser::parse(&\"ab \".repeat(9000))) }";
    sandbox.write("main.rs", main);
    let line = "gram build --forbid-unsafe s.l p.y -o parser.rs && rustc --edition 2021 -D warnings main.rs && ./main";
    assert_eq!(succeed(&sandbox, line).stdout, "Ok(9000)");
}

#[test]
fn rustc_names_the_line_of_an_action_in_either_file() {
    let sandbox =
        sandbox(&SCANNER.replace("ID(yytext)", "ID(1)"), "%type <i64> s\n%%\ns: NUM\n | ID { $1 };");
    sandbox.write("main.rs", "mod parser;\nfn main() {}");
    assert_has(
        &sandbox.run(&format!("gram build s.l p.y -o parser.rs && {RUSTC}")).stderr,
        &["// s.l:4", "// p.y:7"],
    );
    assert_has(
        &sandbox.run_with("gram parse --run s.l p.y", "1").stderr,
        &["s.l:4:1", "p.y:7:1", "mismatched types"],
    );
}

#[test]
fn a_run_shows_the_whole_of_a_token_that_was_joined() {
    let sandbox = Sandbox::new();
    sandbox.write("s.l", "%option emit=\"rust\"\n%%\n\" \" ;\na { yy.more(); }\nb { WORD }\n");
    assert_eq!(sandbox.run_with("gram scan s.l --run", "b aab").stdout, "1:1 WORD \"b\"\n1:3 WORD \"aab\"\n");
}

#[test]
fn habits_from_c_are_named_with_what_to_write() {
    for (old, new, rules, parts) in [
        ("{ ID(yytext) }", "{ return ID(yytext); }", "%%\ns: ID;", ["s.l:4:", "leave out `return`"]),
        ("{ ID(yytext) }", "{ BEGIN(0); }", "%%\ns: ID;", ["s.l:4:", "yy.begin"]),
        ("%option emit=\"rust\"", "", "%%\ns: ID;", ["s.l:1:", "%option emit=\"rust\""]),
        ("", "", "%union { int n; }\n%%\ns: ID;", ["p.y:4:", "%type <i64>"]),
        ("", "", "%param {int *n}\n%%\ns: ID;", ["p.y:4:", "{name: Type}"]),
        ("", "", "%type <i64> s\n%%\ns: '+';", ["p.y:6:", "gives a `i64`"]),
        ("", "", "%%\ns: (ID NUM {})*;", ["p.y:5:", "a rule of its own"]),
        ("", "", "%%\ns: ID { $0 };", ["p.y:5:", "no `$0`"]),
    ] {
        let refused: Outcome =
            sandbox(&SCANNER.replacen(old, new, 1), rules).run("gram build s.l p.y -o out.rs || ls");
        assert_eq!(refused.stdout, "p.y\ns.l\n");
        assert_has(&refused.stderr, &parts);
    }
}

#[test]
fn the_workbench_says_what_it_assumes_and_run_assumes_nothing() {
    let sandbox = Sandbox::new();
    succeed(&sandbox, &format!("cp '{}'/examples/rust/*.[ly] .", with_slashes(root())));
    for name in ["typedefs", "indentation", "prompt", "tokens"] {
        assert_eq!(succeed(&sandbox, &format!("gram check {name}.*")).stderr, "");
    }
    let line = "gram parse indentation.l indentation.y --format sexp";
    assert_has(&sandbox.run_with(line, "a:\n b\n").stderr, &["`yy.emit` is not followed", "--run"]);
    let tree: String = sandbox.run_with(&format!("{line} --run"), "a:\n b\n").stdout;
    assert_has(&tree, &["(line \"a\" \":\"", "(line \"b\""]);
    let failed: Outcome = sandbox.run_with("gram parse prompt.l prompt.y --run", "2 + 1 / 0");
    assert_eq!((failed.status, failed.headlines()), (1, vec!["error: division by zero"]));
    assert_has(
        &sandbox.run_with("gram scan prompt.l", "max(1").stdout,
        &["1:1 MAX", "1:4 '('", "1:5 NUMBER"],
    );
}

#[test]
fn imported_files_build_and_accept_the_same_texts() {
    let sandbox = Sandbox::new();
    sandbox.write("main.rs", "mod parser;\nfn main() { print!(\"{:?}\", [\"x = -(1.5);\", \"x = ;\"].map(|it| parser::parse(it).is_ok())) }");
    let line = "gram new calc --c >&2 && gram import --rust calc/calc.l calc/calc.y -o . >&2 && gram build calc.l calc.y -o parser.rs";
    assert_eq!(succeed(&sandbox, &format!("{line} && {RUSTC} && ./main")).stdout, "[true, false]");
    assert_has(
        &sandbox.read("calc.y"),
        &["%type <f64> expression", "/* $$ = $1 + $3; */", "{ $2 }", "// void yyerror"],
    );
}
