//! `gram diff` on scanners that print, and with `--trees`.

use serde_json::{Value, json};

use crate::support::{Outcome, assert_has};
use crate::workbench;

/// Each scanner is a whole file if it has a `%%`, and otherwise just its rules.
fn diff(one: &str, other: &str, flags: &str) -> Outcome {
    let [one, other] =
        [one, other].map(|it| if it.contains("%%\n") { it.to_owned() } else { format!("%%\n{it}\n") });
    workbench(&[("a.l", &one), ("b.l", &other)]).run(&format!("gram diff a.l b.l --format json {flags}"))
}

#[test]
fn the_same_output_is_proved_the_same_however_it_is_made() {
    let helpers =
        "%{\n#define SAY(x) puts(#x)\nvoid tag(char *t) { printf(\"%s \", t); puts(yytext); }\n%}\n%%\n";
    let pairs = [
        ("do|od printf(\"%s\\n\", yytext);", format!("{helpers}do SAY(do);\nod SAY(od);\n")),
        ("[0-9]+ printf(\"n %s\\n\", yytext);", format!("{helpers}[0-9]+ {{ count++; tag(\"n\"); }}\n")),
        ("[a-z]+ ECHO;", "[a-m] putchar(*yytext);".to_owned()),
        ("a puts(\"A\");", "a std::cout << \"A\" << std::endl;".to_owned()),
        ("a ;", "a+ fprintf(stderr, \"oops\");".to_owned()),
        ("a exit(1);\nab ECHO;", "a { exit(2); puts(\"never\"); }\nab printf(\"ab\");".to_owned()),
        ("[a-z]*> printf(\"(%s)\", yytext);", "[a-z]*> { putchar('('); ECHO; putchar(')'); }".to_owned()),
    ];
    for (one, other) in pairs {
        let outcome: Outcome = diff(one, &other, "");
        assert_eq!((outcome.status, &outcome.json()["exact"]), (0, &json!(true)), "{one}: {outcome:?}");
    }
}

#[test]
fn a_different_output_is_found() {
    let cases = [
        ("a puts(\"A\");\nb puts(\"B\");", "a puts(\"B\");\nb puts(\"A\");", "a"),
        ("a+ puts(\"A\");", "a puts(\"A\");", "aa"),
        ("[ab] ECHO;", "[ab] printf(\"a\");", "b"),
        ("a+ printf(\"%d\", yyleng);", "a+ printf(\"1\");", "aa"),
        ("a { puts(\"A\"); return A; }", "a { puts(\"B\"); return A; }", "a"),
        ("a yyterminate();", "a ;", "ab"),
        ("<<EOF>> { puts(\"end\"); return 0; }\na ;", "a ;", ""),
        ("%%\na ;\n%%\nint main() { puts(\"hi\"); yylex(); }\n", "a ;", ""),
        ("%option yylineno\n%%\na printf(\"%d\", yylineno);\n", "a printf(\"%d\", yylineno);", "\na"),
    ];
    for (one, other, input) in cases {
        let outcome: Outcome = diff(one, other, "");
        assert_eq!((outcome.status, &outcome.json()["input"]), (1, &json!(input)), "{one}");
    }
}

/// What a scanner of literal rules prints. `@` in an output stands for the match.
fn printed(rules: &[(String, &str)], mut input: &str) -> String {
    let mut output = String::new();
    while !input.is_empty() {
        let rule =
            rules.iter().rev().filter(|rule| input.starts_with(&rule.0)).max_by_key(|rule| rule.0.len());
        let (matched, rest) = input.split_at(rule.map_or(1, |rule| rule.0.len()));
        output += &rule.map_or("@", |rule| rule.1).replace('@', matched);
        input = rest;
    }
    output
}

#[test]
fn the_answer_is_that_of_trying_every_short_input() {
    let mut rng = fastrand::Rng::with_seed(2);
    let word = |code: u32| -> String { format!("{code:b}")[1..].replace('0', "a").replace('1', "b") };
    let mut equal: usize = 0;
    for _ in 0..60 {
        let mut rule = || (word(rng.u32(2..12)), ["@", "@", "@", "a", "ab", "", "@@"][rng.usize(..7)]);
        let pair: [Vec<(String, &str)>; 2] = [vec![rule(), rule()], vec![rule(), rule()]];
        let [one, other] = pair.each_ref().map(|rules| -> String {
            rules
                .iter()
                .map(|(text, says)| {
                    format!("{text} printf(\"{}\", yytext, yytext);\n", says.replace('@', "%s"))
                })
                .collect()
        });
        let differ_on = |input: &str| printed(&pair[0], input) != printed(&pair[1], input);
        let shortest: Option<usize> = (1..256).map(word).find(|it| differ_on(it)).map(|it| it.len());
        let report: Value = diff(&one, &other, "").json();
        assert_eq!(
            report["input"].as_str().map(|it| (it.len(), differ_on(it))),
            shortest.map(|it| (it, true)),
            "{one}{other}"
        );
        equal += usize::from(shortest.is_none());
    }
    assert!(equal > 0);
}

#[test]
fn running_decides_what_reading_cannot() {
    let plain = "if puts(\"K\");\n[a-z]+ puts(\"N\");";
    let table = |word: &str| format!("[a-z]+ puts(strcmp(yytext, \"{word}\") ? \"N\" : \"K\");");
    let outcome: Outcome = diff(plain, &table("if"), "");
    assert_eq!(outcome.status, 2);
    assert_has(&outcome.stderr, &["b.l:2:8", "`--run` decides"]);
    assert_eq!(diff(plain, &table("if"), "--run").status, 0);
    assert_eq!(diff(plain, &table("of"), "--run").json()["input"], "if");
}

#[test]
fn a_total_that_main_prints_counts() {
    let counter = |class: &str| {
        format!("  int n;\n%%\n{class} n++;\n.|\\n ;\n%%\nint main() {{ yylex(); printf(\"%d\", n); }}\n")
    };
    assert_eq!(diff(&counter("[a-c]"), &counter("[ab]"), "").status, 2);
    assert_eq!(
        diff(&counter("[a-c]"), &counter("[ab]"), "--run").json()["results"],
        json!(["prints \"1\"", "prints \"0\""])
    );
}

#[test]
fn running_compares_the_tokens_that_are_really_returned() {
    let scanner = |rules: &str| format!("  enum {{ SHORT = 300, LONG }};\n%%\n{rules}\n");
    let guessed: String = scanner("a+ return yyleng > 1 ? LONG : SHORT;");
    assert_eq!(diff(&scanner("a return SHORT;\naa+ return LONG;"), &guessed, "--run").status, 0);
    assert_eq!(
        diff(&scanner("aa? return SHORT;\naaa+ return LONG;"), &guessed, "--run").json()["input"],
        "aa"
    );
}

#[test]
fn trees_differ_by_precedence_and_associativity_alone() {
    let grammar =
        |levels: &str| format!("%token NUM\n{levels}\n%%\ne: e '+' e | e '*' e | '(' e ')' | NUM;\n");
    let cases = [
        ("%left '+'\n%left '*'", Value::Null),
        ("%left '+' '*'", json!(["groups it as [NUM + [NUM * NUM]]", "groups it as [[NUM + NUM] * NUM]"])),
        (
            "%left '+'\n%right '*'",
            json!(["groups it as [[NUM * NUM] * NUM]", "groups it as [NUM * [NUM * NUM]]"]),
        ),
    ];
    for (levels, results) in cases {
        let folder = workbench(&[("g.y", &grammar(levels))]);
        assert_eq!(folder.run("gram diff calc.y g.y --trees --format json").json()["results"], results);
    }
}

fn differences(outcome: &Outcome) -> Value {
    let report: Value = outcome.json();
    report["differences"].as_array().unwrap().iter().map(|one| json!([one["input"], one["lines"]])).collect()
}

#[test]
fn every_difference_is_given_once_for_its_pair_of_rules_whether_read_or_run() {
    let scanner =
        |rules: &str| format!("  enum {{ IS = 300, EQ, ID, NUM }};\n%%\n= return IS;\n{rules}\n[ ] ;\n");
    let mine: String = scanner("[a-z]+ return ID;\n[0-9]+ return NUM;");
    let theirs: String = scanner("[a-z][a-z0-9]* return ID;\n[0-9]+ return NUM;\n== return EQ;\n#.* ;");
    let expected = json!([["#", [null, 7]], ["a1", [4, 4]], ["==", [3, 6]]]);
    for flags in ["--all", "--all --run"] {
        assert_eq!(differences(&diff(&mine, &theirs, flags)), expected, "{flags}");
    }
    assert_eq!(differences(&diff(&mine, &mine, "--all")), json!([]));
    let printed = diff("a puts(\"A\");\nb puts(\"B\");\nc ECHO;", "[ab] puts(\"X\");", "--all");
    assert_eq!(differences(&printed), json!([["a", [2, 2]], ["b", [3, 2]]]));
}

#[test]
fn running_names_the_tokens_as_reading_does() {
    let returning = "  enum { WORD = 300 };\n%%\n[a-z]+ return WORD;\n[ ] ;\n";
    for (other, status) in [("[a-z]+ puts(yytext);\n[ ] ;", 0), ("[a-z]+ puts(yytext);\n[ !] ;", 1)] {
        let [read, run] = ["", "--run"].map(|flag| diff(returning, other, flag));
        assert_eq!((read.status, run.status), (status, status), "{other}");
        assert_eq!(read.json()["results"], run.json()["results"]);
    }
}

#[test]
fn a_token_for_a_mistake_counts_only_where_the_other_scanner_accepts_the_text() {
    for name in ["nanoc", "bits", "toy"] {
        let ours: String = std::fs::read_to_string(crate::root().join(format!("grammars/{name}.l"))).unwrap();
        let (proper, _) = ours.split_once("// Mistakes").unwrap();
        assert_eq!(diff(&ours, proper, "").json()["input"], Value::Null, "{name}");
    }
    let strict = "'[a-z]' return CHARACTER;\n'[a-z]*'? return MALFORMED_CHARACTER;";
    assert_eq!(diff(strict, "'[a-z]' return CHAR;\n'[a-z]* return ERROR;", "").status, 0);
    assert_eq!(diff(strict, "'[a-z]?' return CHAR;", "").json()["input"], "''");
}
