//! `gram build --tree`.

use std::fmt::Write;

use fastrand::Rng;

use crate::support::{Sandbox, assert_has, files, root};
use crate::{RUSTC, succeed};

fn checked_in(path: &str) -> String {
    std::fs::read_to_string(root().join(path)).unwrap().replace("\r\n", "\n")
}

fn pair(stem: &str) -> [String; 2] {
    ["l", "y"].map(|extension| checked_in(&format!("{stem}.{extension}")))
}

/// A grammar with conflicts, empty productions and recursion of all kinds, over the letters.
fn random_pair(rng: &mut Rng) -> [String; 2] {
    let mut grammar = "%right 'a'\n%left 'b'\n%%\n".to_owned();
    for rule in 0..4 {
        _ = write!(grammar, "r{rule}: {}", if rule > 0 && rng.bool() { "%empty" } else { "'c'" });
        // Each has a token, so that no rule derives itself.
        for _ in 0..3 {
            let mut symbols: Vec<String> =
                (0..rng.usize(..4)).map(|_| format!("r{}", rng.usize(..4))).collect();
            let token: &str = ["'a'", "'b'", "'d'", "'(' r0 ')'", "'e' { act(); }"][rng.usize(..5)];
            symbols.insert(rng.usize(..=symbols.len().min(1)), token.to_owned());
            _ = write!(grammar, " | {}", symbols.join(" "));
        }
        grammar += " ;\n";
    }
    ["%%\n[a-e()] return *yytext;\n\"/*\"[^*]*\"*/\" ;\n[ \\n] ;\n".to_owned(), grammar]
}

const STEERED_IN_C: [&str; 2] = [
    "%x TEXT NOTE\n%option stack\n%%\n\\\" { BEGIN(TEXT); yymore(); }\n<TEXT>[^\"] yymore();\n\
     <TEXT>\\\" { BEGIN(INITIAL); return STRING; }\n<INITIAL,NOTE>\"{\" yy_push_state(NOTE);\n\
     <NOTE>\"}\" yy_pop_state();\n<NOTE>.|\\n ;\n[0-9]+\"..\" { yyless(yyleng - 2); return NUM; }\n\
     [0-9]+(\".\"[0-9]*)? return NUM;\n\"..\" return DOTS;\n[,;] return yytext[0];\n[ \\n] ;\n",
    "%token STRING NUM DOTS\n%%\nall: item ';' | item ',' all ;\nitem: STRING | NUM | NUM DOTS NUM ;\n",
];

#[test]
fn any_text_is_kept_and_a_valid_one_has_the_tree_of_gram_parse() {
    let deep: String = format!("1{};", ", \"é\" {a {b}}".repeat(60));
    let long: String =
        format!("fn f() {{ {} }} # {}\nlet s = \"{1}\";", "g(1, 2);".repeat(45), "x".repeat(260));
    let mut cases: Vec<([String; 2], Vec<String>)> = vec![
        (pair("examples/trees/tiny"), vec![checked_in("examples/trees/messy.tiny"), long]),
        (
            pair("grammars/nanoc"),
            vec!["int f() { /* a b */ if (a && b) x = \"\\n\"; else ; } // c".to_owned()],
        ),
        (pair("benches/json/twin"), vec![r#" {"a": [1.5e-3, true, "\u00e9"], "b": null} "#.to_owned()]),
        (pair("tests/generator/files/flex_bison"), vec!["IF 1 (* é\n *) 0x1f; else 2 - 3 * 4;".to_owned()]),
        (STEERED_IN_C.map(str::to_owned), vec!["\"a é\", {x {y} z} 1..2;".to_owned(), deep]),
    ];
    let rng: &mut Rng = &mut Rng::with_seed(1);
    cases.extend((0..3).map(|_| (random_pair(rng), Vec::new())));

    let sandbox = Sandbox::new();
    sandbox.write("checks.rs", checked_in("tests/generator/files/tree_checks.rs"));
    let (mut modules, mut calls, mut wanted): (String, String, String) = Default::default();
    for (n, ([scanner, grammar], texts)) in cases.iter_mut().enumerate() {
        sandbox.write(&format!("{n}.l"), scanner).write(&format!("{n}.y"), grammar);
        succeed(
            &sandbox,
            &format!("gram build --tree {n}.l {n}.y -o {n}.rs && gram generate {n}.l {n}.y -n 4 -o {n}"),
        );
        texts.extend(
            files(&sandbox.path().join(n.to_string()))
                .iter()
                .map(|path| std::fs::read_to_string(path).unwrap()),
        );
        _ = writeln!(modules, "mod m{n} {{ include!(\"{n}.rs\"); include!(\"checks.rs\"); }}");
        for text in texts {
            wanted += &succeed(sandbox.write("text", &text), &format!("gram parse {n}.l {n}.y text")).stdout;
            _ = writeln!(calls, "print!(\"{{}}\", m{n}::check_around({text:?}, {}));", text.len() < 400);
        }
    }
    sandbox.write("main.rs", format!("{modules}fn main() {{\n{calls}}}"));
    let printed: String = succeed(&sandbox, &format!("{RUSTC} && ./main")).stdout;
    for (number, (ours, theirs)) in printed.lines().zip(wanted.lines()).enumerate() {
        assert_eq!(ours, theirs, "line {number}");
    }
    assert_eq!(printed.len(), wanted.len());
}

/// What a `main` with this body prints, given the modules `m0`, `m1` and so on for some pairs.
fn printed(pairs: &[[&str; 2]], flags: &str, body: &str) -> String {
    let sandbox = Sandbox::new();
    let mut main = String::new();
    for (n, [scanner, grammar]) in pairs.iter().enumerate() {
        sandbox.write("s.l", scanner).write("p.y", grammar);
        succeed(&sandbox, &format!("gram build --tree {flags} s.l p.y -o m{n}.rs"));
        _ = writeln!(main, "mod m{n};");
    }
    sandbox.write("main.rs", format!("{main}fn main() {{ {body} }}"));
    succeed(&sandbox, &format!("{RUSTC} && ./main")).stdout
}

#[test]
fn errors_cost_little_and_the_typed_layer_finds_the_parts() {
    let [scanner, grammar] = pair("examples/trees/tiny");
    let body = r##"use m0::ast::*;
        for text in ["a; } b;", "if a { f(1 +", "let a = 1 let b = 2;", "let = ; c; @ d;", "f(\"ab", "if a { b c d e f g } h;"] {
            let tree = m0::parse_tree(text);
            let show = |node: m0::Node| match node.text() {
                _ if node.is_missing() => format!("<{}>", node.name()),
                text => if node.is_error() { format!("[{text}]") } else { text.to_owned() },
            };
            let leaves: String = tree.root().descendants().filter(|node| node.is_leaf()).map(show).collect();
            println!("{leaves} {}", tree.errors().len());
        }
        let text = "if a { f(1, 2 3); }";
        let tree = m0::parse_tree(text);
        let error = &tree.errors()[0];
        let construct = error.construct.unwrap();
        println!("{:?} {:?} {} {}", error.open_bracket.map(|span| span.start), error.repair.skipped.map(|span| span.of(text)), construct.name, construct.span.of(text));

        let tree = m0::parse_tree("a; # one\n# two\nif x < 1 { f(b, c); } else { return; }");
        let Some(Statement::If(choice)) = Program::cast(tree.root()).unwrap().statements().nth(1) else { panic!() };
        let Some(Expression::Binary(test)) = choice.condition() else { panic!() };
        let call = choice.then().unwrap().descendants().find_map(Call::cast).unwrap();
        println!("{} {} {:?}", test.operator().unwrap().text(), choice.otherwise().unwrap().text(), Vec::from_iter(call.arguments().map(|argument| argument.text())));
        println!("{:?} {:?}", Vec::from_iter(choice.comments_before().map(|node| node.text())), Vec::from_iter(tree.node_at(1).comments_after().map(|node| node.text())));

        // With recursion or with time that grew as the square, these would not end well.
        for text in ["(".repeat(30_000), "if a {".repeat(9000) + &")".repeat(300), "a;".repeat(30_000), "# c\n".repeat(30_000)] {
            let tree = m0::parse_tree(&text);
            let leaves = tree.root().descendants().filter(|node| node.is_leaf() && node.parent().is_some());
            assert_eq!(leaves.map(|node| node.span().len()).sum::<usize>(), text.len());
        }"##;
    assert_eq!(
        printed(&[[&scanner, &grammar]], "", body),
        "a; [}] b; 1\nif a { f(1 +<NAME><')'><';'><'}'> 1\nlet a = 1<';'> let b = 2; 1\n\
         let<NAME> =<NAME> ; c; [@] d; 3\nf(\"ab<')'><';'> 1\nif a { b<';'> [c] [d] [e] [f] [g] } h; 1\n\
         Some(8) Some(\"3\") an expression f(1, 2\n< { return; } [\"b\", \"c\"]\n[\"# two\"] [\"# one\"]\n"
    );
}

#[test]
fn a_scanner_runs_its_actions_with_only_the_code_that_it_needs() {
    let [scanner, grammar] = pair("examples/rust/indentation");
    let counting = [
        "%option emit=\"rust\"\n%%\n[0-9]+ { *count += 1; NUM(Small::of(yytext)?) }\n\
         x { yy.error(\"no x\"); }\n\"!\" { yy.less(0); }\n\" \" ;\n",
        "%language \"Rust\"\n%code { use crate::absent::Sum; }\n%param {count: &mut u32}\n%token <Small> NUM\n\
         %type <Sum> many\n%start many one\n%%\nmany: NUM+ { add($1) } ;\none: NUM ;\n%%\n\
         pub struct Small(u8);\nimpl Small { fn of(text: &str) -> Result<Small, &str> { text.parse().map(Small).or(Err(\"too large\")) } }\n\
         fn add(all: Vec<Small>) -> Sum { parse(all) }\n",
    ];
    let bytes = [
        "%option emit=\"rust\" bytes\n%%\n[^ ]+ { WORD }\n\" \" ;\n",
        "%language \"Rust\"\n%token WORD\n%%\nall: WORD* ;\n",
    ];
    let body = r#"let tree = m0::parse_tree("a:\n  b\nc\n");
        println!("{:?}", Vec::from_iter(tree.root().descendants().filter(|node| node.is_leaf()).map(|node| (node.name(), node.text()))));
        for text in ["1 999 x 2", "1 ! 2"] {
            let mut count = 0;
            let tree = m1::parse_tree(text, &mut count);
            assert_eq!(tree.root().text(), text);
            println!("{count} {:?}", Vec::from_iter(tree.errors().iter().map(|error| error.to_string())));
        }
        print!("{:?}{:?}", m1::parse_tree_one("", &mut 0), m2::parse_tree(b"a \xff").node_at(2).text());"#;
    assert_eq!(
        printed(&[[&scanner, &grammar], counting, bytes], "--no-std --forbid-unsafe", body),
        "[(\"NAME\", \"a\"), (\"':'\", \":\"), (\"NEWLINE\", \"\"), (\"INDENT\", \"\\n  \"), (\"NAME\", \"b\"), \
         (\"NEWLINE\", \"\"), (\"DEDENT\", \"\\n\"), (\"NAME\", \"c\"), (\"NEWLINE\", \"\\n\")]\n\
         3 [\"1:3: too large\", \"1:7: no x\"]\n1 [\"1:3: the scanner keeps matching here, and consumes nothing\"]\n\
         one\n  NUM missing\n[255]"
    );
}

#[test]
fn a_tree_needs_both_files() {
    let sandbox = Sandbox::new();
    let outcome = sandbox.write("p.y", "%%\nall: 'a' ;\n").run("gram build --tree p.y");
    assert_eq!(outcome.status, 1);
    assert_has(&outcome.stderr, &["a tree needs both a scanner and a grammar"]);
}
