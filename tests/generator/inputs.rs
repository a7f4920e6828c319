//! What generated Rust can read, and where it can run: streams, bytes, and no `std`.

use gramkit::Builder;

use crate::support::{Sandbox, root};
use crate::{RUSTC, printed, sandbox_with, succeed};

#[test]
fn a_stream_cut_anywhere_gives_the_result_of_the_whole() {
    let sandbox: Sandbox = sandbox_with("stream");
    sandbox.write("main.rs", std::fs::read(root().join("tests/generator/files/stream.rs")).unwrap());
    assert_eq!(
        succeed(&sandbox, &format!("gram build stream.l stream.y -o parser.rs && {RUSTC} && ./main")).stdout,
        "2:4: the input is not UTF-8 here\n1:3: the input ends inside a character\n\
         2:2: cannot read the input: unplugged\n`)`\n"
    );
}

#[test]
fn a_line_of_a_stream_is_answered_before_the_next_is_read() {
    let scanner = "%option emit=\"rust\"\n%%\n[0-9]+ { NUM(yytext.parse()?) }\n\\n { '\\n' }\n\" \" ;\n";
    let grammar =
        "%language \"Rust\"\n%token <i64> NUM\n%%\nall: line*;\nline: NUM '\\n' { print!(\"{} \", $1) };";
    let body = r#"struct Typed(Vec<String>);
        impl std::io::Read for Typed {
            fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
                print!("> ");
                self.0.pop().unwrap_or_default().as_bytes().read(buffer)
            }
        }
        let lines = [" ".repeat(50_000), " ".repeat(50_000), "2\n".into(), "1\n".into()];
        let error = parse_reader(Typed([&["x".to_owned()], &lines[..]].concat())).unwrap_err();
        print!("{}:{} {}", error.line, error.column, error.found)"#;
    assert_eq!(printed(scanner, grammar, body), "> 1 > 2 > > > 3:100001 `x`");
}

#[test]
fn there_is_a_parse_reader_only_where_nothing_can_borrow_from_the_text() {
    for (variables, action, grammar, streams) in [
        ("", "A", "%%\ns: A { yy.line_col(@1); };", true),
        (" let mut levels = vec![0];", "levels.push(yytext.len()); A", "%%\ns: A;", true),
        (" let mut seen: Vec<String> = Vec::new();", "seen.push(yytext.into()); A", "%%\ns: A;", true),
        (" let mut seen = Vec::new();", "seen.push(yytext); A", "%%\ns: A;", false),
        (" let mut last = \"\";", "last = yytext; A", "%%\ns: A;", false),
        ("", "A", "%%\ns: A { yy.span_str(@1); };", false),
        ("", "A", "%token <&'input str> B\n%%\ns: A | B;", false),
        ("", "A", "%%\ns: A;\n%%\nfn parse_reader() {}", false),
    ] {
        let builder = Builder::new("s.l", "p.y")
            .scanner_text(format!("%option emit=\"rust\"\n%%\n{variables}\na+ {{ {action} }}\n"))
            .grammar_text(format!("%language \"Rust\"\n%token A\n{grammar}\n"));
        assert_eq!(
            builder.generate().unwrap().contains("pub fn parse_reader"),
            streams,
            "{variables} {grammar}"
        );
    }
}

#[test]
fn with_bytes_any_input_can_be_matched_and_named_in_an_error() {
    let scanner = "%option emit=\"rust\" bytes\n%%\n[a-z\\x80-\\xfd]+ { WORD(yytext.to_vec()) }\n[(\\xff] { yytext[0] }\n\
                   \\0. { yy.less(1); b')' }\n\\n ;\n";
    let grammar = "%language \"Rust\"\n%token <Vec<u8>> WORD\n%type <Vec<Vec<u8>>> all\n%%\nall: '(' WORD+ % '\\xff' ')' WORD { $2 };";
    let body = r#"for text in [&b"(\xe9\xffb\0c"[..], b"(\n\x80\x80\xfe", b"(a\n\xe9\xc3\xa9"] {
            assert_eq!(parse_reader(text), parse(text));
            println!("{:?}", parse(text).map_err(|error| (error.line, error.column, error.found)));
        }"#;
    assert_eq!(
        printed(scanner, grammar, body),
        "Ok([[233], [98]])\nErr((2, 3, \"`\\\\xfe`\"))\nErr((2, 1, \"`\\\\xe9é`\"))\n"
    );
}

#[test]
fn without_std_the_module_builds_and_gives_the_same_results() {
    let sandbox: Sandbox = sandbox_with("stream");
    sandbox.write("bare.rs", "#![no_std]\npub mod parser;\n");
    sandbox.write(
        "main.rs",
        r#"fn main() {
            let text = "(1 größe)\n".repeat(500) + "( €";
            let (value, errors) = bare::parser::parse_recovering(&text);
            print!("{} {}:{}", value.is_some(), errors[0].line, errors[0].column);
        }"#,
    );
    let library = "rustc --edition 2021 -D warnings --crate-type lib bare.rs";
    let line = format!(
        "gram build --no-std stream.l stream.y -o parser.rs && {library} && {RUSTC} --extern bare=libbare.rlib"
    );
    assert_eq!(succeed(&sandbox, &format!("{line} && ./main")).stdout, "true 501:3");
}

/// Each `a` starts a search to the end of its run, so with no memory of that the last text would take hours.
#[test]
fn long_matches_that_keep_failing_take_linear_time() {
    let scanner = "%option emit=\"rust\"\n%%\na { ONE }\n(aaa)*b { MANY }\nc ;\n";
    let body = r#"let runs: String = (0..300).map(|length| "a".repeat(length) + ["b", "c"][length % 2]).collect();
        let ones: usize = (0..300).map(|length| if length % 2 == 0 { length % 3 } else { length }).sum();
        for (text, wanted) in [(runs, ones), ("a".repeat(200_000), 200_000)] {
            print!("{} ", scan(&text).unwrap().iter().filter(|(token, _)| *token == Token::ONE).count() == wanted);
        }"#;
    assert_eq!(printed(scanner, "", body), "true true ");
}
