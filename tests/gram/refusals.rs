//! `gram` says what flex and bison would, and does not guess in silence.

#[path = "bison_hooks.rs"]
mod bison_hooks;

use crate::support::assert_has;
use crate::workbench;

#[test]
fn a_refusal_that_leaves_the_rules_clear_stops_only_check() {
    let cases = [
        ("%option yylinno\n%%\n[a-z] return ID;\n", "1:9", "did you mean `yylineno`"),
        ("%option c++ reentrant\n%%\n[a-z] return ID;\n", "1:9", "cannot go with"),
        ("#include <stdio.h>\n%%\n[a-z] return ID;\n", "1:1", "between `%{` and `%}`"),
        ("%%\n[a-z] return ID; // don't\n", "2:24", "does not know `//`"),
        ("%%\n[a-z0-9-_] return ID;\n", "2:1", "minus sign"),
        ("%x S\n%%\n<S> b ;\n<INITIAL>[a-z] return ID;\n", "3:4", "delete the blank"),
    ];
    for (text, place, message) in cases {
        let folder = workbench(&[("s.l", text)]);
        let outcome = folder.run("gram check s.l");
        assert_eq!((outcome.status, outcome.stdout.as_str()), (1, ""), "{text}");
        assert_has(&outcome.stderr, &[&format!("s.l:{place}"), message, "flex refuses this file"]);
        assert_eq!(folder.run_with("gram scan s.l --strict", "x").output(), "1:1 ID \"x\"\n");
    }
}

#[test]
fn text_that_is_left_out_is_shown() {
    let outcome = workbench(&[("s.l", "/* c */ D a\n%%\nx return X;\n")]).run_with("gram scan s.l", "x");
    assert_eq!(outcome.headlines(), ["warning: flex does not take anything after a comment here"]);
}

#[test]
fn grammars_that_bison_refuses() {
    let cases = [
        ("%%\ns: 'a' [ ',' 'a' ];", "2:8", "no optional parts"),
        ("%define api.pur\n%%\ns: 'a';", "1:1", "did you mean `api.pure`"),
        ("%define api.namespace {n}\n%%\ns: 'a';", "1:1", "a C++ parser has"),
        ("%token A 97\n%%\ns: A 'a';", "3:6", "both have the number 97"),
        ("%%\ns: s 'a' { f($s); } | ;", "2:14", "several symbols"),
        ("%union { int n; }\n%%\ns: { $$ = 1; } 'a';", "3:6", "`$<member>$`"),
        ("%%\ns: 'a';\n%%\n#if 0\nit's\n#endif\n", "5:3", "not closed on its line"),
    ];
    for (text, place, message) in cases {
        let outcome = workbench(&[("g.y", text)]).run("gram check g.y");
        assert_eq!(outcome.status, 1, "{text}");
        assert_has(&outcome.stderr, &[&format!("g.y:{place}"), message]);
    }
}

#[test]
fn an_undeclared_start_condition_is_only_a_warning_as_in_flex() {
    let outcome = workbench(&[("s.l", "%%\n<S>x return X;\n")]).run_with("gram scan s.l", "x");
    assert_has(&outcome.stderr, &["warning", "`S` is not declared"]);
    assert_eq!(outcome.output(), "1:1 X \"x\"\n");
}

#[test]
fn a_comment_does_not_choose_the_dialect() {
    let scanner = "%%\n    /* was:\n    a \"A\"\n    b \"B\"\n    */\na return A; // \"A\"\n";
    let folder = workbench(&[("s.l", scanner), ("g.y", "%token A\n%%\n/*\ns -> A\n*/\ns: A;\n")]);
    assert_eq!(folder.run_with("gram parse s.l g.y --format sexp", "a").output(), "(s \"a\")\n");
}

#[test]
fn ielr_splits_a_state_only_where_merging_changes_the_parser() {
    let rules = "%left 'x'\n%%\ns: 'p' m 'x' | 'q' m 'q';\nm: 'x' | 'x' 'x';\n";
    for (kind, states, status) in [("lalr", 10, 1), ("ielr", 12, 0), ("canonical-lr", 12, 0)] {
        let text = format!("%define lr.type {kind}\n{rules}");
        let folder = workbench(&[("g.y", &text), ("s.l", "%%\n. return *yytext;\n")]);
        assert_eq!(folder.run("gram check g.y --format json").json()["states"], states, "{kind}");
        assert_eq!(folder.run_with("gram parse s.l g.y", "qxxq").status, status, "{kind}");
    }
}

#[test]
fn ielr_splits_a_state_for_a_tie_that_precedence_leaves_open() {
    let text = "%define lr.type ielr\n%precedence 'a'\n%%\ns: 'a' s t | 'a';\nt: u;\nu: 'a';\n";
    assert_eq!(workbench(&[("g.y", text)]).run("gram check g.y --format json").json()["states"], 9);
}

#[test]
fn input_reaches_the_scanner_as_it_was_saved() {
    let folder = workbench(&[("s.l", "%%\n\\xe9 return LATIN;\n\\r return CR;\n[a-z\\n] ;\n")]);
    folder.write("in", b"a\xe9b\r\n\xe9");
    assert_eq!(folder.run("gram scan s.l in").output(), "1:2 LATIN \"é\"\n1:4 CR \"\\r\"\n2:1 LATIN \"é\"\n");
    folder.write("in", "\u{feff}1\r\n");
    assert_has(
        &folder.run("gram parse plain.l calc.y in").stderr,
        &["byte-order mark", "in:1:2", "CRLF", "`\\r ;`"],
    );
}

#[test]
fn a_pattern_has_the_bytes_of_its_file() {
    let folder = workbench(&[]);
    folder.write("s.l", b"E [\xe9]\n%%\n{E}\xe8 return TWO;\n").write("in", b"\xe9\xe8");
    assert_eq!(folder.run("gram scan s.l in").output(), "1:1 TWO \"éè\"\n");
}

#[test]
fn every_guess_is_told() {
    let scanners = [
        "%%\na { if (n) yymore(); return A; }\n",
        "%%\na { if (n) continue; return A; }\n",
        "%%\na { if (n) return A; BEGIN(INITIAL); return A; }\n",
        "%%\na RETURN_TOKEN(A);\n",
        "%%\na { yy_scan_string(\"b\"); return A; }\n",
        "%%\na {\n#ifdef OLD\nreturn B;\n#endif\nreturn A; }\n",
        "%{\nint kind;\n%}\n%%\na return kind;\n",
        "%{\n#define YY_USER_ACTION if (n) return B;\n%}\n%%\na return A;\n",
        "%x S\n%%\na return A;\n%%\nvoid enter(void) { BEGIN(S); }\n",
    ];
    for text in scanners {
        assert_has(
            &workbench(&[("s.l", text)]).run_with("gram scan s.l", "a").stderr,
            &["assuming", "--run"],
        );
    }
    let folder = workbench(&[(
        "g.y",
        "%token NUM ID\n%%\ns: NUM | ID { stop(); };\n%%\nvoid stop(void) { exit(1); }\n",
    )]);
    assert_has(&folder.run_with("gram parse plain.l g.y", "x").stderr, &["g.y:3:13", "`exit`", "--run"]);
    assert_eq!(folder.run_with("gram parse plain.l g.y", "1").stderr, "");
}
