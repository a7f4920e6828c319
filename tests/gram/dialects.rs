//! What is read from flex, bison and grmtools files, as docs/reading.md lists it.

use crate::support::{Outcome, assert_has};
use crate::workbench;

fn scan(scanner: &str, input: &str) -> Outcome {
    workbench(&[("s.l", scanner)]).run_with("gram scan s.l", input)
}

/// Each token as `NAME:text`.
fn tokens(outcome: &Outcome) -> String {
    let token = |line: &str| line.split_once(' ').unwrap().1.replacen(' ', ":", 1).replace('"', "");
    outcome.stdout.lines().map(token).collect::<Vec<String>>().join(" ")
}

fn assert_scans(cases: &[(&str, &str, &str)]) {
    for (scanner, input, wanted) in cases {
        let outcome: Outcome = scan(scanner, input);
        assert_eq!((tokens(&outcome).as_str(), outcome.stderr.as_str()), (*wanted, ""), "{scanner}");
    }
}

#[test]
fn flex_patterns() {
    assert_scans(&[
        ("AB a|b\n%%\n{AB}c return X;\n", "acbc", "X:ac X:bc"),
        ("%option case-insensitive\n%e 1019\n%%\nif return IF;\n", "iF", "IF:iF"),
        ("%%\n(?i:a)b return X;\n\"*+\" return Y;\n", "Ab*+", "X:Ab Y:*+"),
        ("%%\n[[:alpha:]]{-}[aeiou] return C;\n[a]{+}[e] return V;\n", "be", "C:b V:e"),
        ("%%\na{2,3} return X;\n", "aaaaa", "X:aaa X:aa"),
        ("%%\n^a return FIRST;\na$ return LAST;\na return A;\n\\n ;\n", "aaa\n", "FIRST:a A:a LAST:a"),
        ("%%\n[a-z]+/\"(\" return CALL;\n. return *yytext;\n", "fg(", "CALL:fg '(':("),
        ("%%\na |\nb {\n  return X;\n}\n", "ab", "X:a X:b"),
    ]);
}

#[test]
fn flex_start_conditions() {
    assert_scans(&[
        (
            "%x S\n%%\nq BEGIN(S);\na return OUT;\n<S>a return IN;\n<*>z BEGIN 0;\n",
            "aqaza",
            "OUT:a IN:a OUT:a",
        ),
        ("%s S\n%%\nq BEGIN S;\n<S>b return B;\na return A;\n", "qab", "A:a B:b"),
        ("%x S\n%%\nq BEGIN S;\n<S>{\n  a return A;\n}\n", "qa", "A:a"),
        ("%x S\n%%\nq BEGIN S;\n<S>\n{\n  a return A;\n}\n", "qa", "A:a"),
        ("%x S\n%%\n<*>q yy_push_state(S);\n<S>p yy_pop_state();\n<S>a ;\na return A;\n", "qqpapa", "A:a"),
    ]);
}

#[test]
fn flex_actions() {
    assert_scans(&[
        ("%%\na return(A);\nb return '+';\nc return yy::parser::make_C(loc);\n", "abc", "A:a '+':b C:c"),
        ("%%\na { puts(\"return X;\"); /* return Y; */ }\nb return B;\n", "ab", "B:b"),
        ("%{\n#define GIVE(t) return t\n%}\n%%\na GIVE(A);\n", "a", "A:a"),
        ("%%\na return give(A);\n%%\nint give(int t) { return t; }\n", "a", "A:a"),
        ("%%\na { int t = A; return t; }\n", "a", "A:a"),
        ("%%\nab { yyless(1); return A; }\nb return B;\n", "ab", "A:a B:b"),
        ("%%\na yymore();\nb return B;\n", "aab", "B:aab"),
        ("%%\na return A;\nq yyterminate();\n", "aqa", "A:a"),
        ("%%\n\"/*\" { while (input() != '/'); }\na return A;\n", "a/* a */a", "A:a A:a"),
    ]);
}

#[test]
fn an_action_that_cannot_be_known_says_what_is_assumed() {
    let cases = [
        ("{ if (x) return A; else return B; }", "assuming B"),
        ("return find(yytext, NAME);", "assuming NAME"),
        ("{ REJECT; }", "`REJECT` is not followed"),
        ("{ yyless(n); }", "the whole match is kept"),
        ("{ input(); }", "assuming that it reads none"),
    ];
    for (action, assumed) in cases {
        assert_has(&scan(&format!("%%\na {action}\n"), "a").stderr, &["s.l:2:3", assumed]);
    }
}

#[test]
fn actions_are_never_run() {
    let folder = workbench(&[("s.l", "%%\na { system(\"touch ran\"); return A; }\n")]);
    assert_eq!(folder.run_with("gram scan s.l", "a").output(), "1:1 A \"a\"\n");
    assert!(!folder.path().join("ran").exists());
}

#[test]
fn bison_declarations_about_c_are_skipped() {
    let grammar = r#"%require "3.2"
%code requires { struct node { int n; }; }
%define api.token.prefix {T_}
%union { int n; }
%token <n> NUM 300 "number" LE "<="
%type <n> test
%destructor { free($$); } <*>
%start test
%%
side: "number"[value] { $$ = $value; /* } */ puts("}"); }
test: side[left] "<=" side sign
sign: %empty | '!'
%%
int main(void) {}
"#;
    let folder = workbench(&[("g.y", grammar), ("s.l", "%%\n[0-9] return T_NUM;\n\"<=\" return T_LE;\n")]);
    let tree: String = folder.run_with("gram parse s.l g.y --format sexp", "1<=2").output();
    assert_eq!(tree, "(test (side \"1\") \"<=\" (side \"2\") (sign))\n");
}

const GRMTOOLS: [(&str, &str); 2] = [
    ("g.l", "%%\n[0-9]+ \"NUM\"\n\\+ \"+\"\n\\* \"*\"\n\\( \"(\"\n\\) \")\"\n[ \\t\\n]+ ;\n"),
    (
        "g.y",
        "%start sum\n%%\nsum -> (): sum '+' term { } | term { };\nterm -> (): term '*' factor { } | factor { };\n\
         factor -> (): '(' sum ')' { } | 'NUM' { };\n",
    ),
];

#[test]
fn both_dialects_give_the_same_answers() {
    let folder = workbench(&GRMTOOLS);
    for command in ["parse @.l @.y --format sexp", "sets @.y", "show @.y", "table @.y --method slr"] {
        let [ours, theirs] = ["g", "calc"]
            .map(|name| folder.run_with(&format!("gram {}", command.replace('@', name)), "1*(2+3)").output());
        assert_eq!(ours, theirs, "{command}");
    }
}

#[test]
fn grmtools_files_work_with_the_other_commands() {
    let folder = workbench(&GRMTOOLS);
    assert_has(&folder.run("gram check g.l g.y --strict").output(), &["6 rules", "no conflicts"]);
    folder.run("gram generate g.l g.y --cover -o all && gram cover g.l g.y all --strict").output();
    assert_has(&folder.run("gram automaton g.l").output(), &["accept NUM"]);
    assert_has(&folder.run("gram diff g.l g.y calc.l flat.y").stdout, &["differ"]);
    assert_has(&folder.run("gram report g.l g.y").output(), &["<figcaption>factor</figcaption>"]);
}

#[test]
fn a_repair_that_inserts_an_avoided_token_comes_last() {
    let scanner = "%%\n[0-9]+ \"NUM\"\n[a-z]+ \"ID\"\n; \";\"\n= \"=\"\n\\s+ ;\n";
    let rules = "%%\nS -> (): V ';' {} | V '=' 'NUM' ';' {} ;\nV -> (): 'NUM' {} | 'ID' {} ;\n";
    for (declaration, input, advice) in [
        ("", ";", "insert NUM"),
        ("%avoid_insert 'NUM'\n", ";", "insert ID"),
        ("%avoid_insert 'NUM'\n  ", ";", "insert ID"),
        ("%avoid_insert 'ID'\n", ";", "insert NUM"),
        ("%avoid_insert 'NUM' 'ID'\n", ";", "insert NUM"),
        ("", "a = ;", "insert NUM"),
        ("%avoid_insert 'NUM'\n", "a = ;", "delete `=`"),
    ] {
        let folder = workbench(&[("s.l", scanner), ("g.y", &format!("{declaration}{rules}"))]);
        assert_has(&folder.run_with("gram parse s.l g.y", input).stderr, &[advice]);
    }
}

#[test]
fn a_grammar_too_large_for_lrpar_avoids_tokens_too() {
    let patterns: String = (0..1100).map(|n| format!("@{n}@ \"K{n}\"\n")).collect();
    let padding: String = (0..1100).map(|n| format!("| 'K{n}' 'K{n}' {{}} ")).collect();
    let scanner = format!("%%\n[0-9]+ \"NUM\"\n[a-z]+ \"ID\"\n; \";\"\n{patterns}");
    let rules = format!("%%\nS -> (): V ';' {{}} {padding};\nV -> (): 'NUM' {{}} | 'ID' {{}} ;\n");
    for (avoided, advice) in [("NUM", "insert ID"), ("ID", "insert NUM")] {
        let folder = workbench(&[("s.l", &scanner), ("g.y", &format!("%avoid_insert '{avoided}'\n{rules}"))]);
        assert_has(&folder.run_with("gram parse s.l g.y", ";").stderr, &[advice]);
    }
}

#[test]
fn blanks_that_cannot_be_seen_change_nothing_in_grmtools_files() {
    let scanner = "%grmtools{allow_wholeline_comments}\n%x A B\n%s C\n%%\n// digits\n[0-9]+ \"NUM\"\n\\+ \"+\"\n\\* \"*\"\n\
        \\( \"(\"\n\\) \")\"\n! <A>;\n<A,B>! <INITIAL>;\n<A>[^!] ;\n[\\t\\n\\x20]+ ;\n%%\n";
    let parse = |scanner: &str, grammar: &str| {
        let folder = workbench(&[("g.l", scanner), ("g.y", grammar)]);
        folder.run_with("gram parse g.l g.y --format sexp", "1 !2! * (2+3)").output()
    };
    let wanted: String = parse(scanner, GRMTOOLS[1].1);
    for (old, new) in [
        ("\n", " \t\n"),
        ("\n", "\n   \n"),
        ("\n", "\n\t\n\n \n"),
        ("\n", " \r\n \r\n"),
        (" ", " \t  "),
        ("%%", "  %%"),
    ] {
        let [scanner, grammar] = [scanner, GRMTOOLS[1].1].map(|text| text.replace(old, new) + "  ");
        assert_eq!(parse(&scanner, &grammar), wanted, "{new:?}");
    }
}

#[test]
fn an_error_among_such_blanks_keeps_its_place() {
    assert_has(&scan("%x   A \t B    A\n%%\na \"X\"\n", "").stderr, &["first here", "s.l:1:15"]);
    assert_has(&scan("%%\n \na \"X\"\n  \n  b \"Y\"\n", "").stderr, &["s.l:5:1", "first column"]);
}

#[test]
#[cfg(unix)]
fn a_class_in_junit_has_what_the_schema_requires() {
    let folder = workbench(&[("t/a.in", ""), ("t/a.expected", "1")]);
    for (name, script) in [("a", "echo 1"), ("b", "printf '\\357\\277\\277'"), ("c", "kill -SEGV $$")] {
        folder.write(&format!("class/{name}/run"), script);
    }
    folder.write("class/d/other", "");
    let xml: String =
        folder.run("gram grade t class/* --build 'test -e run' --format junit -- sh run").stdout;
    let parts = [
        r#"<testsuites tests="4" failures="3" errors="0">"#,
        r#"<testsuite name="class/a" tests="1" failures="0" errors="0" skipped="0">"#,
        r#"type="failed""#,
        r#"type="crashed""#,
        r#"type="not run""#,
    ];
    assert_has(&xml, &parts);
    assert!(!xml.contains('\u{ffff}'));
}
