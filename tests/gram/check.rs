//! Each finding of `gram check`.

use crate::support::{Outcome, assert_has};
use crate::workbench;

fn grammar(text: &str) -> Outcome {
    workbench(&[("g.y", text)]).run("gram check g.y")
}

fn scanner(text: &str) -> Outcome {
    workbench(&[("s.l", text)]).run("gram check s.l")
}

#[test]
fn sound_files_get_only_their_sizes() {
    let outcome: Outcome = workbench(&[]).run("gram check calc.y calc.l");
    assert_eq!(outcome.stderr, "");
    assert_eq!(outcome.output(), "calc.l: 4 rules, 5 DFA states\ncalc.y: 6 rules, 13 states, no conflicts\n");
}

#[test]
fn the_summary_follows_the_findings() {
    let text: String = workbench(&[]).run("gram check broken.y 2>&1").output();
    assert!(text.starts_with("warning") && text.ends_with("reduce/reduce conflicts\n"), "{text}");
}

#[test]
fn json_has_the_counts_and_the_findings() {
    let report = workbench(&[]).run("gram check broken.l broken.y --format json").json();
    let keys = ["scanner_rules", "rules", "states", "shift_reduce", "reduce_reduce"];
    assert_eq!(keys.map(|key| report[key].clone()), [7, 6, 17, 2, 0]);
    assert_eq!(report["findings"][0]["line"], 11);
}

#[test]
fn a_hidden_rule_is_shown_with_the_rule_that_hides_it() {
    let outcome: Outcome = scanner("%%\n[a-z]+ return ID;\nif return IF;\n.|\\n ;\n");
    assert_eq!(outcome.headlines(), ["warning: the rule `if` can never match"]);
    assert_has(&outcome.stderr, &["s.l:3:1", "above `[a-z]+`"]);
}

#[test]
fn a_pattern_that_matches_the_empty_string() {
    let outcome: Outcome = scanner("%%\n[0-9]* return NUM;\n.|\\n ;\n");
    assert_eq!(
        outcome.headlines(),
        ["warning: s.l:2:1: the pattern `[0-9]*` matches the empty string, which a scanner never takes"]
    );
}

#[test]
fn unmatched_characters_are_listed_for_each_start_condition() {
    let outcome: Outcome = scanner("%x C\n%%\n# BEGIN C;\n<C>. ;\n[^#@] return 1;\n");
    assert_has(&outcome.stderr, &["start condition C", "never matched: `\\n`", "never matched: `@`"]);
}

#[test]
fn tokens_that_only_one_file_knows() {
    let scanner = "%{\n#include \"g.tab.h\"\n%}\n%%\na return A;\nc return C;\n.|\\n ;\n";
    let files = [("s.l", scanner), ("g.y", "%token A B\n%%\ns: A | B;\n")];
    assert_eq!(
        workbench(&files).run("gram check s.l g.y").headlines(),
        ["warning: the scanner never returns the token B", "warning: the grammar never uses the token C"]
    );
}

#[test]
fn an_undefined_rule_is_an_error_with_a_guess() {
    let outcome: Outcome = grammar("%%\ns: expresion;\nexpression: 'x';\n");
    assert_eq!(outcome.status, 1);
    assert_has(&outcome.stderr, &["`expresion` is undefined", "g.y:2:4", "did you mean `expression`?"]);
}

#[test]
fn useless_rules_are_reported_and_not_counted() {
    let outcome: Outcome = grammar("%%\ns: 'x' | endless;\nendless: endless 'x';\nlost: 'y';\n");
    assert_has(&outcome.stderr, &["`endless` is unproductive", "`lost` is unreachable"]);
    assert_has(&outcome.output(), &["1 rule,"]);
}

#[test]
fn precedence_that_settles_nothing() {
    let outcome: Outcome = grammar("%left '+' '-'\n%%\ne: e '+' e | 'x' | '-' 'x';\n");
    assert_eq!(outcome.stderr, "warning: g.y:1:11: useless precedence for '-'\n");
    let forgotten: Outcome = grammar("%left '-'\n%right UMINUS\n%%\ne: e '-' e | 'x' | '-' e;\n");
    assert_has(&forgotten.stderr, &["--> g.y:2:8", "end e → '-' e with `%prec UMINUS`"]);
}

#[test]
fn strict_explains_a_harmless_finding_in_full() {
    let outcome: Outcome = workbench(&[("g.y", "%left 'x'\n%%\ne: 'x';\n")]).run("gram check g.y --strict");
    assert_eq!(outcome.status, 1);
    assert_has(&outcome.stderr, &["--> g.y:1:7", "it settles no conflict"]);
}

#[test]
fn a_drawing_that_is_too_wide_is_cut_or_becomes_an_outline() {
    let check = |name: &str| {
        grammar(&"%%\ne: 'x' | '(' 'a' e 'b' e | '(' 'a' e 'b' e '?' e;\n".replace('e', name)).stderr
    };
    assert_has(&check("quite_a_long_name"), &["'(' … 'b' '(' … quite_a_long_name • '?'"]);
    let (name, outline) = ("n".repeat(32), check(&"n".repeat(32)));
    assert!(outline.contains(&format!("\n              {name} → '(' 'a'")), "{outline}");
    let mut notes = outline.lines().skip_while(|line| !line.contains("= note"));
    assert!(notes.all(|line| line.chars().count() <= 100), "{outline}");
}

#[test]
fn a_grmtools_scanner_is_asked_the_same_questions() {
    let check = |rules: &str| scanner(&format!("%grmtools{{}}\n%x VALUE\n%%\n{rules}\n")).stderr;
    assert_has(&check("<VALUE>x \"X\""), &["VALUE is never entered", "add `<VALUE>`"]);
    assert_has(&check(r"/\*([^*]|\*[^/])*\*/ ;"), &["runs on past", r"write `/\*([^*]|\*+[^*/])*\*+/`"]);
}

#[test]
fn precedence_that_is_upside_down() {
    let rules = "%%\ne: e '+' e | e TIMES e | 'x';\n";
    let outcome = grammar(&format!("%left TIMES\n%left '+'\n{rules}"));
    assert_eq!(outcome.headlines(), ["warning: '+' binds tighter than TIMES"]);
    assert_has(&outcome.stderr, &["g.y:2:", "is read as a TIMES (b '+' c)"]);
    for meant in ["%left '+'\n%left TIMES\n", "%left '+' TIMES\n"] {
        assert_eq!(grammar(&format!("{meant}{rules}")).stderr, "");
    }
    // Here the star is a prefix operator.
    assert_eq!(grammar("%right '*'\n%left '+'\n%%\ne: e '+' e | '*' e | 'x';\n").stderr, "");
}

#[test]
fn a_rust_action_that_uses_a_value_with_no_type() {
    let check =
        |rules: &str| grammar(&format!("%language \"Rust\"\n%token <i64> N\n%type <i64> sum\n%%\n{rules}\n"));
    let outcome = check("sum: term { $1 } | sum '+' term { $1 + $3 };\nterm: N { $1 };");
    assert_eq!(outcome.headlines(), ["warning: `term` has no type, so its value is `()`"]);
    assert_has(&outcome.stderr, &["g.y:5:13", "`%type <TYPE> term`"]);
    assert_has(&check("sum: N '+' N { $1 + $2 };").stderr, &["`'+'` has no type"]);
    assert_has(&check("sum: { 5 } N { $1 + $2 };").stderr, &["`<TYPE>{ … }`"]);
    assert_eq!(check("sum: gap N ','? { _ = (@1, $3); $2 };\ngap: blank { $1 };\nblank: ' ';").stderr, "");
}

#[test]
fn precedence_that_removes_a_sentence() {
    let outcome: Outcome = grammar("%left '+'\n%%\ns: a '+' 'x' | 'x' '+' '+';\na: 'x' %prec '+';\n");
    assert_has(&outcome.stderr, &["precedence removes the sentence", "never reduces by s → 'x' '+' '+'"]);
}

#[test]
fn an_ambiguity_has_its_items_an_example_and_both_trees() {
    let stderr: String = workbench(&[]).run("gram check broken.l broken.y").stderr;
    let shifted = "expr '-' expr • '-' expr\n                     └─── expr ────┘\n";
    let reduced = "expr '-' expr • '-' expr\n            └── expr ───┘\n";
    assert_has(&stderr, &["shift   expr → expr • '-' expr", "reduce  expr → expr '-' expr •", "a - a • - a"]);
    assert_has(&stderr, &[shifted, reduced, "is ambiguous", "%left '-'", "dangling else"]);
}

#[test]
fn conflicts_with_one_cause_are_shown_once() {
    let outcome: Outcome = grammar("%%\ne: e '+' e | e '*' e | 'x';\n");
    assert_eq!(outcome.headlines(), ["warning: 4 shift/reduce conflicts with one cause, on '+' and '*'"]);
}

#[test]
fn a_grammar_that_is_only_beyond_lalr_is_not_called_ambiguous() {
    let rules = "%%\ns: 'a' x 'd' | 'b' y 'd' | 'a' y 'e' | 'b' x 'e';\nx: 'c';\ny: 'c';\n";
    let stderr: String = grammar(rules).stderr;
    assert_has(&stderr, &["the grammar is LR(1)", "%define lr.type ielr"]);
    assert!(!stderr.contains("is ambiguous"));
    assert_eq!(grammar(&format!("%define lr.type ielr\n{rules}")).stderr, "");
}

#[test]
fn a_search_that_finds_no_ambiguity_claims_no_proof() {
    let stderr: String = grammar("%%\ns: 'a' s 'a' | 'b' s 'b' | %empty;\n").stderr;
    assert_has(&stderr, &["shifting is right for", "reducing by s → ε is right for", "does not prove"]);
}

#[test]
fn an_action_in_the_middle_is_blamed_for_its_conflict() {
    let outcome: Outcome = grammar("%%\ns: 'a' { f(); } '=' 'b' | 'a' '=' 'c';\n");
    assert_has(&outcome.stderr, &["shift/reduce conflict on '='", "move the action later"]);
}

#[test]
fn conflicts_fail_only_with_a_wrong_expect_or_strict() {
    let run = |expect: &str, flag: &str| {
        let text: String = format!("{expect}\n%%\ne: e '+' e | 'x';\n");
        let outcome: Outcome = workbench(&[("g.y", &text)]).run(&format!("gram check g.y {flag}"));
        (outcome.status, outcome.headlines().len())
    };
    assert_eq!(run("", ""), (0, 1));
    assert_eq!(run("", "--strict"), (1, 1));
    assert_eq!(run("%expect 1", "--strict"), (0, 0));
    assert_eq!(run("%expect 2", ""), (1, 2));
}

#[test]
fn a_sign_that_is_also_infix_is_told_to_take_its_own_level() {
    let said = grammar("%token N\n%%\ne: e '-' e | e '*' e | '-' e | N;\n").stderr;
    assert!(said.contains("`%prec UNARY`"), "{said}");
}

#[test]
fn the_example_of_a_dangling_else_is_the_shortest() {
    let said = grammar("%token I E X\n%%\ns: I s | I s E s | X;\n").stderr;
    assert!(said.contains("dot:  I I X • E X\n"), "{said}");
}

#[test]
fn a_huge_number_in_a_grmtools_section_is_an_error() {
    for outcome in [grammar, scanner].map(|check| check("%grmtools{a: 99999999999999999999}\n%%\n")) {
        assert_eq!(outcome.status, 1, "{}", outcome.stderr);
        assert!(outcome.stderr.contains("this number is too large"), "{}", outcome.stderr);
    }
}

/// The indented lines under "declare how the operators group".
fn declarations(outcome: &Outcome) -> Vec<&str> {
    let lines = outcome.stderr.lines().skip_while(|line| !line.contains("declare how")).skip(1);
    lines.take_while(|line| line.starts_with(&" ".repeat(12))).map(str::trim).collect()
}

#[test]
fn pasting_the_advice_for_operators_gives_the_usual_arithmetic() {
    let rules = "%token NUM\n%%\ne: e '^' e | e '*' e | e '/' e | e '+' e | e '-' e | e '<' e | NUM;\n";
    let mended = format!("{}\n{rules}", declarations(&grammar(rules)).join("\n"));
    let outcome =
        workbench(&[("g.y", &mended)]).run_with("gram parse plain.l g.y --format sexp", "1-2+3*4/5^6^7<8");
    assert_eq!(
        outcome.output().replace(['e', ' ', '"'], "").trim(),
        "((((1)-(2))+(((3)*(4))/((5)^((6)^(7)))))<(8))"
    );
}

#[test]
fn the_advice_for_operators_fits_the_grammar() {
    let cases: [(&str, &[&str]); 8] = [
        ("%token OR\n%%\ne: 'x' '=' e | e OR e | 'x';", &["%right '='", "%left OR"]),
        ("%%\ne: e '*' e | '-' e %prec UNARY_MINUS | 'x';", &["%left '*'", "%right UNARY_MINUS"]),
        ("%%\ne: e '+' e | e '^' e | e '&' e | 'x';", &["%left '^'", "%left '&'", "%left '+'"]),
        ("%token T_MUL T_PLUS\n%%\ne: e T_MUL e | e T_PLUS e | 'x';", &["%left T_PLUS", "%left T_MUL"]),
        ("%token AND\n%%\ne: e '=' e | e AND e | 'x';", &["%left AND", "%left '='"]),
        ("%token AND EQ\n%%\ne: e '=' e | e AND e | e EQ e | 'x';", &["%right '='", "%left AND", "%left EQ"]),
        ("%%\ne: e '@' e | e '#' e | 'x';", &["%left '@'", "%left '#'"]),
        (
            "%left '*'\n%%\ne: e '+' e | e '*' e | e '/' e | '-' e %prec UMINUS | 'x';",
            &[
                "%left '+'    (above the line with '*')",
                "add '/' to the line with '*'",
                "%right UMINUS    (below the line with '*')",
            ],
        ),
    ];
    for (text, advice) in cases {
        assert_eq!(declarations(&grammar(text)), advice, "{text}");
    }
}

#[test]
fn values_that_bison_refuses_are_named() {
    let cases: [(&str, &[&str]); 6] = [
        ("%union { int n; }\n%token <n> '\\x41'\n%%\ns: 'A' { f($1); };", &[]),
        ("%%\ns: 'a' 'b' { $$ = $3; };", &["there is no `$3`"]),
        ("%%\ns: 'a' { f($2); } 'b';", &["there is no `$2`"]),
        ("%union { int n; }\n%token N\n%%\ns: N { $$ = $1 + $1; };", &["`s` has no type", "`N` has no type"]),
        ("%union { int n; }\n%token A <n> B\n%%\ns: A B { f($1, $2); };", &["`A` has no type"]),
        (
            "%union { int n; }\n%token <n> N \"n\"\n%type <n> s\n%%\ns: \"n\" 'a' { $$ = $1 + $<n>2; puts(\"$9\"); /* $9 */ };",
            &[],
        ),
    ];
    for (text, causes) in cases {
        let outcome = grammar(text);
        assert_eq!(
            (outcome.status, outcome.headlines().len()),
            (i32::from(!causes.is_empty()), causes.len()),
            "{}",
            outcome.stderr
        );
        assert_has(&outcome.stderr, causes);
    }
}

#[test]
fn a_token_that_is_never_returned_gets_its_likely_cause() {
    for (rule, token, cause) in [
        ("\"<=\" puts(\"LE\");", "LE", "has no `return LE;`"),
        ("[0-9]+ return NUMBER;", "NUM", "it returns NUMBER"),
        ("[-+] return *yytext;", "\"+\"", "it returns '+'"),
        ("\"==\" return '==';", "'='", "single quotes hold one character"),
        ("x return ENUM;", "NUM", "add a rule for it"),
    ] {
        let (scanner, grammar) = (format!("%%\n{rule}\n"), format!("%token LE NUM\n%%\ns: {token};\n"));
        let outcome = workbench(&[("s.l", &scanner), ("g.y", &grammar)]).run("gram check s.l g.y");
        assert_has(&outcome.stderr, &["never returns", cause]);
    }
}

#[test]
fn a_start_condition_with_no_way_out_is_found() {
    let text = "%x C\n%%\n\"/*\" BEGIN(C);\n<C>\"*/\" END;\n<*>.|\\n ;\n";
    assert_eq!(
        scanner(&text.replace("END", "")).headlines(),
        ["warning: the start condition C is never left"]
    );
    assert_eq!(scanner(&text.replace("END", "BEGIN(0)")).stderr, "");
    assert_eq!(scanner(&text.replace("END;", ";\n<C><<EOF>> return TEXT;")).stderr, "");
}

#[test]
fn habits_from_other_tools_are_recognised() {
    let header = "%grmtools{allow_wholeline_comments}\n%%\n";
    for (text, advice) in [
        ("%%\nx\n  { return X; }\n".to_owned(), "on the line of its pattern"),
        (format!("{header}< \"LESS\"\n"), r"write `\<`"),
        (format!("{header}{{ \"OPEN\"\n"), r"put a `\` before it"),
        (format!("{header}|| \"OR\"\n"), r"put a `\` before it"),
        (format!("{header}\"if\" \"IF\"\n"), "matches the quotes too"),
        (format!("{header}x \"X\"\n//[^\\n]* ;\n"), "this line is a comment"),
    ] {
        assert_has(&scanner(&text).stderr, &[advice]);
    }
    assert_eq!(
        scanner(&format!("{header}\\\"if\\\" \"IF\"\n\"[^\"]*\" \"TEXT\"\n[/]/[^\\n]* ;\n")).stderr,
        ""
    );
}
