//! Large grammars: their modules stay small, they parse as small ones do, and past a limit they are refused.

use fastrand::Rng;

use crate::support::{Outcome, Sandbox, assert_has};
use crate::{RUSTC, succeed};

fn each(count: usize, text: impl Fn(usize) -> String) -> String {
    (0..count).map(text).collect()
}

/// A word for a keyword. Few of them begin alike, so that each adds several states to a DFA.
fn word(number: usize) -> String {
    let mut rng = Rng::with_seed(number as u64);
    (0..7).map(|_| rng.uppercase()).collect()
}

/// Has each thing that a reduction or a recovery can do. `PADDING` stands for rules that make it large.
const FLEX: &str = r#"%option emit="rust"
%x QUOTED
%%
[0-9]       { NUM(yytext.parse::<i64>()?) }
^x          { FIRST }
y/x         { FIRST }
[-+<;(),!#] { yytext.chars().next() }
\"          { yy.begin(QUOTED); }
<QUOTED>\"  { yy.begin(INITIAL); }
<QUOTED>[^"] ;
[ \nxy]     ;
PADDING
"#;

const BISON: &str = r#"%language "Rust"
%parse-param {log: &mut String}
%token <i64> NUM
%token FIRST TOKENS
%type <i64> sum term
%type <Vec<i64>> list
%type <bool> mark
%nonassoc '<'
%left '+'
%%
program: %empty | program line { *log += &format!("line {:?} ", @2); } ;
line: mark sum <i64>{ $2 += 1; 7 } ';' { *log += &format!("{} {} {} {:?} ", $1, $2, $3, @$); }
    | '!' list ';' { *log += &format!("{:?} {:?} ", $2, @1); }
    | '#' keyword ';'
    RECOVERY ;
mark: %empty { false } | FIRST { true } ;
list: sum+ % ',' ;
sum: term | sum '+' sum { $1 + $3 } | sum '<' sum { i64::from($1 < $3) } ;
term: NUM { *log += yy.span_str(@1); $1 }
    | '(' sum ')' { $2 }
    | '-' term { if $2 == 9 { Err("nine")? } -$2 } ;
keyword: PADDING ;
"#;

const LRLEX: &str =
    "%%\n[0-9] 'NUM'\n\\+ '+'\n\\< '<'\n; ';'\n\\( '('\n\\) ')'\n\\# '#'\n[-,!\"xy \\n] ;\nPADDING";

const GRMTOOLS: &str = r#"%grmtools{yacckind: Grmtools}
%parse-param log: &mut String
%nonassoc '<'
%left '+'
%%
program -> (): %empty { } | program line { *log += &format!("line {:?} ", $span); } ;
line -> (): sum ';' { *log += &format!("{} {:?} ", $1, $2); } | '#' keyword ';' { () } ;
sum -> &'input str: term { $1 } | sum '+' sum { $3 } | sum '<' sum { $lexer.span_str($span) } ;
term -> &'input str: 'NUM' { $lexer.span_str($1.unwrap().span()) } | '(' sum ')' { *log += ")"; $2 } ;
keyword -> (): PADDING ;
"#;

/// A few lines, of which some have a mistake.
fn input(rng: &mut Rng) -> String {
    let lines = ["1+2;", "\nx(3<4)+-5;", "!6,7+8;", " -9;", "\"a\"yx0 ;", "1<2<3;", "((1));", "4;"];
    let mut text: String = (0..rng.usize(..5)).map(|_| lines[rng.usize(..lines.len())]).collect();
    for _ in 0..rng.usize(..3) {
        let at: usize = rng.usize(..=text.len());
        let end: usize = text.len().min(at + rng.usize(..2));
        text.replace_range(at..end, ["", "1", "+", ";", "(", ")", "?", ","][rng.usize(..8)]);
    }
    text
}

/// Builds the files with 1 keyword and with 800, and checks that both parsers do the same.
fn assert_same_at_every_size(files: impl Fn(usize) -> [String; 2]) {
    let (sandbox, rng) = (Sandbox::new(), &mut Rng::with_seed(1));
    let inputs: Vec<String> = (0..400).map(|_| input(rng)).collect();
    let mut main = String::new();
    for (name, keywords) in [("small", 1), ("large", 800)] {
        let [scanner, grammar] = files(keywords);
        sandbox.write("g.l", scanner).write("g.y", grammar);
        succeed(&sandbox, &format!("gram build g.l g.y -o {name}.rs"));
        for sign in ["SparseTables { usual_shifts: &", "YyActions", "match_by_tables"] {
            assert_eq!(sandbox.read(&format!("{name}.rs")).contains(sign), name == "large", "{sign}");
        }
        main += &format!(
            r#"mod {name};
            fn {name}(text: &str) -> String {{
                let mut log = String::new();
                let plain = {name}::parse_measured(text, &mut log).map(|parsed| parsed.tokens);
                let recovered = {name}::parse_recovering(text, &mut log);
                format!("{{plain:?}} {{recovered:?}} {{log}}")
            }}"#
        );
    }
    main += &format!(
        r##"fn main() {{
            for text in {inputs:?} {{ assert_eq!(small(text), large(text), "{{text:?}}"); println!("{{}}", large(text)); }}
            assert!(large("#{};").starts_with("Ok(3)"));
        }}"##,
        word(799)
    );
    sandbox.write("main.rs", main);
    let printed: String = succeed(&sandbox, &format!("{RUSTC} && ./main")).stdout;
    let accepted: usize = printed.lines().filter(|line| line.starts_with("Ok")).count();
    assert!((40..360).contains(&accepted), "{accepted}");
}

fn flex_and_bison(keywords: usize, recovery: &str) -> [String; 2] {
    let patterns: String = each(keywords, |n| format!("{} {{ K{n} }}\n", word(n)));
    let alternatives: String = each(keywords, |n| format!("| K{n} "));
    let grammar: String = BISON.replace("TOKENS", &each(keywords, |n| format!("K{n} ")));
    let grammar: String = grammar.replace("RECOVERY", recovery).replace("PADDING", &alternatives[1..]);
    [FLEX.replace("PADDING", &patterns), grammar]
}

#[test]
fn a_large_bison_grammar_follows_error_rules_as_a_small_one_does() {
    let recovery = r#"| error ';' { yyerrok; *log += &format!("{:?} ", @1); } | error ')' { yyclearin; }"#;
    assert_same_at_every_size(|keywords| flex_and_bison(keywords, recovery));
}

#[test]
fn a_large_bison_grammar_repairs_as_a_small_one_does() {
    assert_same_at_every_size(|keywords| flex_and_bison(keywords, ""));
}

#[test]
fn a_large_grmtools_grammar_parses_as_a_small_one_does() {
    assert_same_at_every_size(|keywords| {
        let patterns: String = each(keywords, |n| format!("{} 'K{n}'\n", word(n)));
        let alternatives: String = each(keywords, |n| format!("| 'K{n}' {{ }} "));
        [LRLEX.replace("PADDING", &patterns), GRMTOOLS.replace("PADDING", &alternatives[1..])]
    });
}

/// A bison file with Rust actions, the tokens `K0` to `Kn`, and these rules.
fn grammar(tokens: usize, declarations: &str, rules: &str) -> String {
    format!("%language \"Rust\"\n%token{}\n{declarations}%%\n{rules}", each(tokens + 1, |n| format!(" K{n}")))
}

#[test]
fn three_times_the_rules_give_at_most_three_times_the_code() {
    let shapes: [fn(usize) -> String; 5] = [
        |size| {
            let statements = each(size, |n| format!("s: s{n}; s{n}: K{n} e ';' | K{n} '(' ')' ';';\n"));
            grammar(size, "", &format!("p: %empty | p s;\ne: '0' | e '+' '0';\n{statements}"))
        },
        |size| {
            let clauses = each(size, |n| format!("o{n}: %empty | K{n} '0';\n"));
            grammar(size, "", &format!("s:{};\n{clauses}", each(size, |n| format!(" o{n}"))))
        },
        |size| {
            let levels = each(size, |n| format!("e{n}: e{n} K{n} e{0} | e{0};\n", n + 1));
            grammar(size, "", &format!("{levels}e{size}: '0' | '(' e0 ')';"))
        },
        |size| {
            let operators = each(size, |n| format!(" | e K{n} e"));
            grammar(size, &each(size, |n| format!("%left K{n}\n")), &format!("e: '0'{operators};"))
        },
        |size| {
            grammar(
                0,
                "",
                &(each(5 * size, |n| format!("a{n}: a{};\n", n + 1)) + &format!("a{}: K0;", 5 * size)),
            )
        },
    ];
    let sandbox = Sandbox::new();
    for shape in shapes {
        let [bytes, more] = [150, 450].map(|size| {
            sandbox.write("g.y", shape(size));
            succeed(&sandbox, "gram build g.y").stdout.len()
        });
        assert!(more < 3 * bytes && more < 500_000, "{bytes} and {more} for\n{}", shape(2));
    }
}

#[test]
fn a_chain_of_30_000_rules_parses() {
    let sandbox = Sandbox::new();
    for header in ["%token X\n", "%grmtools{yacckind: Original(NoAction)}\n%token X\n"] {
        let chain: String = each(30_000, |n| format!("a{n}: a{};\n", n + 1));
        sandbox.write("g.y", format!("{header}%%\n{chain}a30000: X;")).write("wrong", "X X");
        let outcome: Outcome = sandbox.run("gram parse g.y wrong");
        assert_eq!(outcome.status, 1);
        assert_has(&outcome.stderr, &["unexpected `X`", "wrong:1:3"]);
    }
}

#[test]
fn past_a_limit_the_error_names_it_and_a_place() {
    // After each of 3,300 tokens, two rules want each of 3,300 look-aheads.
    let rivals = each(3300, |n| format!("a: K{n}; b: K{n}; t: K{n};\n"));
    for (text, parts) in [
        (grammar(3300, "", &format!("s: a t | b t '!';\n{rivals}")), ["10,000,000 conflicts", "g.y:5:"]),
        (grammar(66_000, "", "s: K0;"), ["65,535 kinds of token", "g.y:2:"]),
    ] {
        let sandbox = Sandbox::new();
        let outcome: Outcome = sandbox.write("g.y", text).run("gram build g.y");
        assert_eq!((outcome.status, outcome.stdout.as_str()), (1, ""));
        assert_has(&outcome.stderr, &parts);
    }
}
