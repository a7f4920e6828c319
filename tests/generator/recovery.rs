//! `parse_recovering` and `parse_tokens`, in both dialects.

use crate::printed;
use crate::support::{Sandbox, assert_has};

const GRMTOOLS: [&str; 2] = [
    "%%\n[0-9]+ \"N\"\n\\( \"(\"\n\\) \")\"\n\\+ \"+\"\n; \";\"\n[ \\n]+ ;\n",
    "%%\nall -> u32: %empty { 0 } | all sum ';' { $1 + $2 };\nsum -> u32: term { $1 } | term '+' sum { $1 + $3 };\n\
     term -> u32: 'N' { $lexer.span_str($1.unwrap().span()).parse::<u8>().map_or(0, u32::from) } | '(' sum ')' { $2 };\n",
];
const BISON: [&str; 2] = [
    "%option emit=\"rust\"\n%%\n[0-9] { N(yytext.parse()?) }\n[()+;] { yytext.chars().next() }\n[ \\n]+ ;\n",
    "%language \"Rust\"\n%token <u32> N\n%type <u32> all sum term\n%%\nall: %empty { 0 } | all sum ';' { $1 + $2 };\n\
     sum: term | term '+' sum { $1 + $3 };\nterm: N | '(' sum ')' { $2 };\n",
];

#[test]
fn repairs_give_every_error_and_a_value() {
    let body = r#"for text in ["1 + 2;", "1 + + 2;\n(3;\n4 + ;\n5;", "1 ? + 2; 3", "((1"] {
        let (value, errors) = parse_recovering(text);
        println!("{value:?} {:?}", errors.iter().map(|error| (error.line, error.column, error.is_incomplete())).collect::<Vec<_>>());
        assert_eq!(parse(text).err().map(|error| error.span), errors.first().map(|error| error.span));
    }"#;
    for [scanner, grammar] in [GRMTOOLS, BISON] {
        assert_eq!(
            printed(scanner, grammar, body),
            "Some(3) []\nSome(15) [(1, 5, false), (2, 3, false), (3, 5, false)]\n\
             Some(6) [(1, 3, false), (1, 11, true)]\nSome(1) [(1, 4, true)]\n"
        );
    }
}

#[test]
fn an_error_that_no_edit_repairs_does_not_hide_the_next() {
    let scanner = "%option emit=\"rust\"\n%%\n[0-9] { N(1) }\nlet { LET }\n[x=;] { yytext.chars().next() }\n[ \\n]+ ;\n";
    let grammar =
        "%language \"Rust\"\n%token LET\n%token <u32> N\n%%\nall: %empty | all LET 'x' '=' N ';' ;\n";
    let body = r#"let errors = parse_recovering("let x = ;\nlet x = ;\nlet x = ;\nlet x = 1;").1;
        print!("{:?}", errors.iter().map(|error| (error.line, error.column)).collect::<Vec<_>>());"#;
    assert_eq!(printed(scanner, grammar, body), "[(1, 9), (2, 9), (3, 9)]");
}

#[test]
fn each_of_many_short_lines_gets_its_own_error() {
    let scanner = "%option emit=\"rust\"\n%%\n[0-9] { N(1) }\n[px=;] { yytext.chars().next() }\n[ \\n]+ ;\n";
    let grammar = "%language \"Rust\"\n%token <u32> N\n%type <u32> all\n%%\n\
                   all: %empty { 0 } | all 'p' N ';' { $1 + $3 } | all 'x' '=' N ';' { $1 };\n";
    let body = r#"for text in ["p 1\np 2\np 3\np 4;", "x = ;\nx = ;\nx = ;\np 1;"] {
        let (value, errors) = parse_recovering(text);
        println!("{value:?} {:?}", errors.iter().map(|error| error.line).collect::<Vec<_>>());
    }"#;
    assert_eq!(printed(scanner, grammar, body), "Some(4) [2, 3, 4]\nSome(1) [1, 2, 3]\n");
}

/// With time that grew as the square, these would take hours.
#[test]
fn any_text_is_got_through_in_linear_time() {
    let body = r#"let mut seed = 1u64;
        let mut random = |length| (0..length).map(|_| {
            seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1);
            ['1', '(', ')', '+', ';', '?', 'é', ' '][(seed >> 61) as usize]
        }).collect::<String>();
        let mut texts = vec!["1+".repeat(100_000) + &"1)1+".repeat(2000), "(".repeat(100_000) + &"1;".repeat(1000), random(5000)];
        texts.extend((0..300).map(|length| random(length % 12)));
        print!("{}", texts.iter().filter(|text| parse_recovering(text).1.is_empty() != parse(text).is_ok()).count());"#;
    let with_rule: String = BISON[1].replace("term: N", "term: error { yyerrok; 0 } | N");
    for [scanner, grammar] in [GRMTOOLS, BISON, [BISON[0], &with_rule]] {
        assert_eq!(printed(scanner, grammar, body), "0");
    }
}

#[test]
fn a_grmtools_parser_takes_the_callers_lexemes() {
    let body = r#"let lexemes = || Scanner::new("1+2+4;").filter(|lexeme| !(1..3).contains(&lexeme.span.start));
        let strange = lexemes().map(|lexeme| Lexeme { kind: TokenKind(999), ..lexeme });
        print!("{:?} {}", parse_tokens("1+2+4;", lexemes()), parse_tokens("1+2+4;", strange).unwrap_err());"#;
    assert_eq!(
        printed(GRMTOOLS[0], GRMTOOLS[1], body),
        "Ok(5) 1:1: unexpected `1`; expected end of input, N or `(`"
    );
}

#[test]
fn a_grmtools_file_keeps_a_function_of_its_own_by_a_newer_name() {
    let grammar: String =
        format!("{}%%\npub fn parse_tokens() -> u8 {{ 7 }}\npub struct ParseError;\n", GRMTOOLS[1]);
    assert_eq!(printed(GRMTOOLS[0], &grammar, r#"let _ = ParseError; print!("{}", parse_tokens())"#), "7");
}

#[test]
fn a_repair_prefers_a_token_that_is_not_avoided() {
    let scanner = "%%\na \"A\"\nb \"B\"\n; \";\"\n";
    let rules = "%%\nall -> char: 'A' ';' { 'a' } | 'B' ';' { 'b' };\n";
    let body = r#"print!("{:?}", parse_recovering(";").0);"#;
    for (avoided, wanted) in [("A", "Some('b')"), ("B", "Some('a')")] {
        assert_eq!(printed(scanner, &format!("%avoid_insert '{avoided}'\n{rules}"), body), wanted);
    }
}

const BLOCKS: [&str; 2] = [
    "%option emit=\"rust\"\n%%\n[0-9]+ { NUM(yytext.parse()?) }\n[0-9]+x { yy.error(\"a letter\"); NUM(0) }\n\
     do { DO }\nend { END }\n[(){}+*;] { yytext.chars().next() }\n\" \" ;\n",
    "%language \"Rust\"\n%token DO END\n%token <i64> NUM\n%nterm sum \"an expression\"\n\
     %type <Vec<i64>> all statement\n%type <i64> sum product factor\n%%\n\
     all: statement* { $1.concat() } ;\n\
     statement: sum ';' { if $1 == 13 { yy.error(\"unlucky\"); } vec![$1] } | '{' all '}' { $2 } | DO all END { $2 } ;\n\
     sum: product | sum '+' product { $1 + $3 } ;\nproduct: factor | product '*' factor { $1 * $3 } ;\n\
     factor: NUM | '(' sum ')' { $2 } ;\n",
];

#[test]
fn recovery_keeps_the_text_and_says_what_it_did() {
    let body = r#"for text in ["1; { 2; do (3", "1; { 2; 3 +", "1; } 2; end 3;", "2 ) * 3;", "1 + ;", "13; 2x; 4;"] {
        let (value, errors) = parse_recovering(text);
        println!("{value:?} {:?}", Vec::from_iter(errors.iter().map(|error| error.column)));
    }
    println!("{} {}", parse("1 + ;").unwrap_err(), parse("1; 13;").unwrap_err());
    let error = &parse_diagnosed("{ 2 * (3").1[0];
    let inserted = Vec::from_iter(error.repair.inserted.iter().map(|kind| TOKENS[kind.0 as usize].name));
    print!("{inserted:?} {:?} {}", error.open_bracket.map(|span| span.start), error.construct.unwrap().name);"#;
    let wanted = |stopped: &str, gap: i64| {
        format!(
            "Some([1, 2, 3]) [14]\n{stopped}\nSome([1, 2, 3]) [4, 9]\nSome([6]) [3]\nSome([{gap}]) [5]\n\
             Some([13, 0, 4]) [1, 5]\n1:5: unexpected `;`; expected an expression 1:4: unlucky\n\
             [\"')'\", \"';'\", \"'}}'\"] Some(6) factor"
        )
    };
    assert_eq!(printed(BLOCKS[0], BLOCKS[1], body), wanted("Some([1, 2, 3]) [12]", 1));
    let with_value: String = BLOCKS[1].replace("%%", "%missing { 10 } NUM\n%define parse.lac full\n%%");
    assert_eq!(printed(BLOCKS[0], &with_value, body), wanted("Some([1, 2, 13]) [9, 12]", 11));
}

#[test]
fn an_error_rule_gives_a_completion_its_value() {
    let grammar: String = BLOCKS[1].replace("factor: NUM", "factor: error { 100 } | NUM");
    let body =
        r#"let (value, errors) = parse_recovering("1; { 2 * (3 +"); print!("{value:?} {}", errors.len());"#;
    assert_eq!(printed(BLOCKS[0], &grammar, body), "Some([1, 206]) 1");
}

#[test]
fn the_workbench_names_rules_and_completes_a_text() {
    let sandbox = Sandbox::new();
    sandbox.write("s.l", BLOCKS[0]).write("p.y", BLOCKS[1]);
    assert_has(&sandbox.run_with("gram parse s.l p.y -", "1 + ;").stderr, &["expected an expression"]);
    assert_has(&sandbox.run_with("gram parse s.l p.y -", "{ (1").stderr, &["missing `)`, `;` and `}`"]);
}
