//! `gram lsp`, through the protocol. tests/editor.rs drives it from a real editor.

#[path = "lsp/clients.rs"]
mod clients;
#[path = "support/editor.rs"]
mod editor;
#[path = "lsp/endings.rs"]
mod endings;
mod support;

use editor::Editor;
use serde_json::{Value, json};
use support::{assert_has, root};

const SCANNER: &str = r#"%option noyywrap
%x NOTE
LETTER [a-z]
%{
#include "list.tab.h"
%}
%%
{LETTER}+   { /* WORD */ return WORD; }
","         return COMMA;
"("         return '(';
")"         return ')';
"!"         BEGIN(NOTE);
<NOTE>{
  \n        BEGIN INITIAL;
  .         ;
}
.|\n        ;
"#;

const GRAMMAR: &str = r#"%token WORD COMMA ","
%%
list: item { $$ = $item; }
    | list "," item[last] { $$ = $last + WORD; }
    ;
item: WORD | '(' list ')' ;
"#;

fn pair() -> Editor {
    let mut editor = Editor::start(&[("list.l", SCANNER), ("list.y", GRAMMAR)]);
    assert_eq!(editor.open("list.y", GRAMMAR), [Value::Null; 0]);
    assert_eq!(editor.open("list.l", SCANNER), [Value::Null; 0]);
    editor
}

fn number(value: &Value) -> usize {
    value.as_u64().unwrap() as usize
}

fn start(item: &Value) -> (usize, usize) {
    (number(&item["range"]["start"]["line"]), number(&item["range"]["start"]["character"]))
}

/// The line and UTF-16 column of the first `part` of a text.
fn place(text: &str, part: &str) -> (usize, usize) {
    let before: &str = &text[..text.find(part).unwrap()];
    (before.matches('\n').count(), before.rsplit('\n').next().unwrap().encode_utf16().count())
}

/// As `FILE LINE:COLUMN`, sorted.
fn locations(found: &Value) -> Vec<String> {
    let show = |it: &Value| {
        format!("{} {}:{}", it["uri"].as_str().unwrap().rsplit('/').next().unwrap(), start(it).0, start(it).1)
    };
    let mut shown: Vec<String> = found.as_array().unwrap().iter().map(show).collect();
    shown.sort();
    shown
}

fn field<'a>(items: &'a Value, name: &str) -> Vec<&'a str> {
    items.as_array().unwrap().iter().map(|it| it[name].as_str().unwrap()).collect()
}

fn messages(findings: Vec<Value>) -> String {
    field(&findings.into(), "message").join("\n")
}

fn applied(text: &str, edits: &Value) -> String {
    let offset = |position: &Value| {
        let line: usize = text.split_inclusive('\n').take(number(&position["line"])).map(str::len).sum();
        let units: Vec<u16> = text[line..].encode_utf16().take(number(&position["character"])).collect();
        line + String::from_utf16(&units).unwrap().len()
    };
    let mut edits: Vec<Value> = edits.as_array().cloned().unwrap_or_default();
    edits.sort_by_key(start);
    let mut result: String = text.to_owned();
    for edit in edits.iter().rev() {
        let range = offset(&edit["range"]["start"])..offset(&edit["range"]["end"]);
        result.replace_range(range, edit["newText"].as_str().unwrap());
    }
    result
}

fn rename(editor: &mut Editor, name: &str, at: (usize, usize), new: &str) -> Value {
    editor.request("textDocument/rename", editor.about(name, at, json!({"newName": new})))
}

/// The texts of some files after a rename in the first.
fn renamed<const N: usize>(files: [(&str, &str); N], at: &str, new: &str) -> [String; N] {
    let mut editor = Editor::start(&files);
    editor.open(files[0].0, files[0].1);
    let response = rename(&mut editor, files[0].0, place(files[0].1, at), new);
    assert_eq!(response["error"], Value::Null);
    files.map(|(name, text)| applied(text, &response["result"]["changes"][editor.uri(name)]))
}

fn hover(editor: &mut Editor, name: &str, at: (usize, usize)) -> String {
    editor.ask("hover", name, at)["contents"]["value"].as_str().unwrap().to_owned()
}

#[test]
fn the_findings_are_those_of_check() {
    let read = |name: &str| std::fs::read_to_string(root().join("examples/grammars").join(name)).unwrap();
    let (scanner, grammar) = (read("broken.l"), read("broken.y"));
    let mut editor = Editor::start(&[("broken.l", &scanner), ("broken.y", &grammar)]);
    let ours: Vec<Value> = [editor.open("broken.l", &scanner), editor.findings("broken.y", None)].concat();
    let report: Value =
        serde_json::from_str(&editor.folder.run("gram check broken.l broken.y --format json").stdout)
            .unwrap();
    let theirs: &Vec<Value> = report["findings"].as_array().unwrap();
    assert!(theirs.len() > 2 && theirs.len() == ours.len());
    for (ours, theirs) in ours.iter().zip(theirs) {
        assert_eq!(start(ours), (number(&theirs["line"]) - 1, number(&theirs["column"]) - 1));
        assert!(ours["message"].as_str().unwrap().starts_with(theirs["message"].as_str().unwrap()));
    }
}

#[test]
fn an_unsaved_scanner_changes_the_findings_of_its_grammar_until_it_is_closed() {
    let mut editor = pair();
    editor.retype("list.l", &SCANNER.replace("return COMMA", ""));
    assert_has(&messages(editor.findings("list.y", Some(2))), &["COMMA"]);
    editor.notify("textDocument/didClose", json!({"textDocument": {"uri": editor.uri("list.l")}}));
    assert_eq!(messages(editor.findings("list.y", Some(2))), "");
}

#[test]
fn a_conflict_stays_while_the_scanner_is_half_typed() {
    let mut editor = Editor::start(&[("list.l", "%%\n[a-z return WORD;\n")]);
    let found = messages(editor.open("list.y", "%token WORD\n%%\nlist: WORD | list list ;\n"));
    assert_has(&found, &["shift/reduce", "ambiguous"]);
    assert_eq!(editor.findings("list.l", None)[0]["severity"], 1);
}

#[test]
fn partners_are_found_by_header_and_by_being_alone() {
    let lone: &str = "%%\n[a-z]+ return WORD;\n";
    let cases: [(&[(&str, &str)], usize); 4] = [
        (&[("words.l", SCANNER), ("other.l", lone), ("other.y", GRAMMAR)], 4),
        (&[("my words.l", lone)], 4),
        (&[("one.l", lone), ("two.l", lone)], 3),
        (&[], 3),
    ];
    for (files, count) in cases {
        let mut editor = Editor::start(files);
        editor.open("list.y", GRAMMAR);
        assert_eq!(locations(&editor.ask("references", "list.y", (0, 8))).len(), count, "{files:?}");
    }
}

#[test]
fn definitions_lead_across_the_pair() {
    let mut editor = pair();
    for (name, text, part, expected) in [
        ("list.y", GRAMMAR, "item {", "list.y 5:0"),
        ("list.y", GRAMMAR, "WORD |", "list.y 0:7"),
        ("list.y", GRAMMAR, "WORD COMMA", "list.l 7:32"),
        ("list.y", GRAMMAR, "\",\" item", "list.y 0:12"),
        ("list.y", GRAMMAR, "'('", "list.l 9:19"),
        ("list.l", SCANNER, "COMMA", "list.y 0:12"),
        ("list.l", SCANNER, "LETTER}", "list.l 2:0"),
        ("list.l", SCANNER, "NOTE)", "list.l 1:3"),
    ] {
        assert_eq!(locations(&editor.ask("definition", name, place(text, part))), [expected], "{part}");
    }
}

#[test]
fn renaming_reaches_code_but_no_comment_or_alias() {
    let files = [("list.y", GRAMMAR), ("list.l", SCANNER)];
    let [grammar, scanner] = renamed(files, "WORD", "NAME");
    assert_eq!([grammar, scanner], [GRAMMAR.replace("WORD", "NAME"), SCANNER.replace("WORD;", "NAME;")]);
    assert_eq!(renamed(files, "COMMA", "AND"), [GRAMMAR, SCANNER].map(|it| it.replace("COMMA", "AND")));
    assert_eq!(renamed(files, "item", "part"), [GRAMMAR.replace("item", "part"), SCANNER.to_owned()]);
    for name in ["NOTE", "LETTER"] {
        assert_eq!(renamed([("list.l", SCANNER)], name, "X"), [SCANNER.replace(name, "X")]);
    }
}

#[test]
fn renaming_knows_every_dialect() {
    let cases: [[(&str, &str); 2]; 4] = [
        [
            (
                "a.y",
                "%start s\n%epp OLD \"a\"\n%%\ns -> std::vec::Vec<u8>: 'OLD' { f('}') } | s \"OLD\" { $1 } ;\n",
            ),
            ("a.l", "%x IN\n%%\na \"OLD\"\n<IN>b <-IN>\"OLD#2\"\n"),
        ],
        [
            (
                "a.y",
                "%language \"Rust\"\n%token <&'input str> OLD\n%%\ns: OLD+ % ',' { g::<'_>(\"{\") } | OLD? ;\n",
            ),
            (
                "a.l",
                "%option emit=\"rust\"\n%%\na { let x: &'static str = \"}\"; OLD(x) }\nb { yy.emit(OLD(yytext)); }\n",
            ),
        ],
        [
            (
                "a.y",
                "%define api.token.prefix {T_}\n%define api.value.type union\n%token <int> OLD\n%%\ns: OLD ;\n",
            ),
            ("a.l", "%%\na { yylval.T_OLD = 1; return (T_OLD); }\nb return yy::parser::make_OLD(1);\n"),
        ],
        [("a.bnf", "1. S -> (OLD) | ε\nOLD → OLD+x\n    | y OLD\n<t> ::= OLD\n"), ("unrelated", "")],
    ];
    for files in cases {
        assert_eq!(renamed(files, "OLD", "NEW"), files.map(|it| it.1.replace("OLD", "NEW")));
    }
}

#[test]
fn a_rename_that_would_break_the_files_is_refused() {
    let mut editor = pair();
    for (part, new, why) in
        [("item", "WORD", "in use"), ("item", "2 x", "cannot be"), ("'('", "OPEN", "literal")]
    {
        let response = rename(&mut editor, "list.y", place(GRAMMAR, part), new);
        assert_has(response["error"]["message"].as_str().unwrap(), &[why]);
    }
}

#[test]
fn navigation_and_hover_work_while_a_file_has_errors() {
    let mut editor = pair();
    for damage in ["{ if (x) {", "'", "/* ", "<", "\"", "%", ") ] }"] {
        let text: String = GRAMMAR.replace("{ $$ = $item; }", damage);
        assert_eq!(editor.retype("list.y", &text)[0]["severity"], 1);
        assert_eq!(
            locations(&editor.ask("definition", "list.y", place(&text, "item[")))[0],
            "list.y 5:0",
            "{damage}"
        );
        assert_has(&hover(&mut editor, "list.y", (5, 0)), &["FIRST: `'(' WORD`", "could last be read"]);
    }
    editor.retype("list.l", &SCANNER.replace("WORD; }", "WORD;"));
    assert_eq!(locations(&editor.ask("definition", "list.y", place(GRAMMAR, "COMMA"))), ["list.l 8:19"]);
}

#[test]
fn hover_tells_of_rules_tokens_and_patterns() {
    let mut editor = pair();
    let rule: String = hover(&mut editor, "list.y", (2, 0));
    assert_has(&rule, &["FIRST: `'(' WORD`", "FOLLOW: `')' COMMA $`", "Shortest example: `WORD`, as in `a`"]);
    assert_has(&hover(&mut editor, "list.y", (0, 8)), &["`{LETTER}+`, as in `a`"]);
    assert_has(&hover(&mut editor, "list.l", (7, 2)), &["LETTER [a-z]", "Token: `WORD`", "Sample: `a`"]);
    assert_has(&hover(&mut editor, "list.l", (13, 2)), &["No token", "Sample: `\\n`"]);
    editor.change("list.y", json!([{"text": GRAMMAR.replace("item: WORD", "item: %empty")}]));
    assert_has(&hover(&mut editor, "list.y", (5, 0)), &["FIRST: `'(' ε`", "the empty text"]);
}

#[test]
fn the_outline_lists_what_a_file_defines() {
    let mut editor = pair();
    let outline: Value = editor.ask("documentSymbol", "list.y", (0, 0));
    assert_eq!(field(&outline, "name"), ["WORD", "COMMA", "list", "item"]);
    assert_eq!(outline[2]["range"]["end"], json!({"line": 4, "character": 5}));
    let outline: Value = editor.ask("documentSymbol", "list.l", (0, 0));
    assert_eq!(field(&outline, "name")[..4], ["NOTE", "LETTER", "{LETTER}+", "\",\""]);
    assert_eq!((field(&outline, "name").len(), &outline[2]["detail"]), (10, &json!("WORD")));
}

#[test]
fn rules_are_found_however_flex_lets_them_be_laid_out() {
    let mut editor = Editor::start(&[]);
    editor
        .open("a.l", "%x IN\n%%\n  int n;\n(?x: a b ) ;\n  c ;\n<IN>\n{\n  [ ]\" \" {\n  }\n}\n%%\nint m;\n");
    assert_eq!(
        field(&editor.ask("documentSymbol", "a.l", (0, 0)), "name"),
        ["IN", "(?x: a b )", "c", "[ ]\" \""]
    );
}

#[test]
fn a_textbook_grammar_has_findings_hover_and_navigation() {
    for name in ["book.bnf", "book.txt"] {
        let mut editor = Editor::start(&[]);
        let found: String =
            messages(editor.open(name, "E → E + E | <the atom>  // sums\n<the atom> ::= id | (E)\n"));
        assert_has(&found, &["shift/reduce", "ambiguous"]);
        assert_has(&hover(&mut editor, name, (1, 3)), &["FIRST: `( id`", "FOLLOW: `) + $`"]);
        assert_eq!(locations(&editor.ask("definition", name, (0, 12))), [format!("{name} 1:1")]);
        assert_eq!(editor.ask("codeAction", name, (0, 4)), json!([]));
    }
}

#[test]
fn completion_offers_what_can_stand_there() {
    let mut editor = pair();
    for (name, text, typed, wanted, unwanted) in [
        ("list.y", format!("{GRAMMAR}more: it"), "more: ", "item", "%left"),
        ("list.y", format!("%le\n{GRAMMAR}"), "", "%left", "item"),
        ("list.y", format!("%define api.p\n{GRAMMAR}"), "%define ", "api.pure", "item"),
        ("list.l", format!("%option noi\n{SCANNER}"), "%option ", "noinput", "WORD"),
        ("list.l", format!("{SCANNER}x return CO"), "x return ", "COMMA", "LETTER"),
        ("list.l", format!("{SCANNER}x{{"), "x{", "LETTER", "WORD"),
        ("list.l", format!("{SCANNER}<N"), "<", "NOTE", "WORD"),
    ] {
        editor.retype(name, &text);
        let line: usize = if text.ends_with('\n') { 0 } else { text.lines().count() - 1 };
        let items: Value = editor.ask("completion", name, (line, 99));
        let labels: Vec<&str> = field(&items, "label");
        assert!(labels.contains(&wanted) && !labels.contains(&unwanted), "{wanted}: {labels:?}");
        assert_eq!(start(&items[0]["textEdit"]), (line, typed.len()));
    }
}

#[test]
fn colours_cover_the_right_text() {
    let text: &str = "/* 😀\r\n é */ %token A\r\n%%\r\ns: /* 𝑥 */ s A { $1; } | ;\r\n";
    let mut editor = Editor::start(&[]);
    editor.open("a.y", text);
    let data: Vec<usize> = editor.ask("semanticTokens/full", "a.y", (0, 0))["data"]
        .as_array()
        .unwrap()
        .iter()
        .map(number)
        .collect();
    let (mut line, mut column, mut shown) = (0, 0, Vec::new());
    for token in data.chunks(5) {
        (line, column) = (line + token[0], token[1] + if token[0] == 0 { column } else { 0 });
        let units: Vec<u16> = text.lines().nth(line).unwrap().encode_utf16().collect();
        let kind = &editor.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"][token[3]];
        shown.push(format!(
            "{}={}",
            String::from_utf16(&units[column..column + token[2]]).unwrap(),
            kind.as_str().unwrap()
        ));
    }
    let expected: &str = "/* 😀=comment, é */=comment,%token=keyword,A=enumMember,%%=keyword,s=function,\
                          /* 𝑥 */=comment,s=function,A=enumMember,$1=variable";
    assert_eq!(shown.join(","), expected);
}

#[test]
fn positions_count_utf16_units_whatever_the_line_ends() {
    for (mark, end) in [("", "\n"), ("", "\r\n"), ("", "\r"), ("\u{feff}", "\r\n")] {
        let mut editor = Editor::start(&[]);
        let text: String = format!("{mark}%token A\n%%\ns: /* 😀\u{a0}é */ A t ;\n").replace('\n', end);
        let found: Vec<Value> = editor.open("a.y", &text);
        assert!(found.iter().any(|it| start(it) == (2, 16) && it["severity"] == 1), "{found:?}");
        let at = |line: usize, column: usize| json!({"line": line, "character": column});
        let version = editor.change(
            "a.y",
            json!([
                {"range": {"start": at(2, 16), "end": at(2, 17)}, "text": "/*𝑥*/ u"},
                {"range": {"start": at(2, 99), "end": at(2, 99)}, "text": format!("{end}u: ;")},
            ]),
        );
        assert!(editor.findings("a.y", version).iter().all(|it| it["severity"] != 1));
        let first: String = format!("a.y 0:{}", 7 + mark.chars().count());
        assert_eq!(locations(&editor.ask("references", "a.y", (2, 14))), [first, "a.y 2:14".to_owned()]);
        assert_eq!(locations(&editor.ask("definition", "a.y", (2, 23))), ["a.y 3:0"]);
    }
}

/// A file with one mistake, and a part of it once that is fixed.
const FIXED: [(&str, &str, &str); 19] = [
    ("a.y", "%token N\n%%\ne: e '*' e | e '+' e | N ;\n", "%left '+'\n%left '*'\n%%"),
    ("a.y", "%token N\r\n%left '*'\r\n%%\r\ne: e '*' e | e '+' e | N ;\r\n", "N\r\n%left '+'\r\n%left '*'"),
    ("a.y", "%token N\n%left '+'\n%%\ne: e '-' e | e '+' e | N ;\n", "%left '+' '-'"),
    ("a.y", "%start e\n%%\ne -> (): e '+' e {} | 'N' {} ;\n", "%left '+'\n%%"),
    ("a.y", "%token IF ELSE X\n%%\ns: IF s { f(); } | IF s ELSE s | X ;\n", "IF s %prec SHORT {"),
    ("a.y", "%expect 12\n%%\ns: s s | 'a' ;\n", "%expect 1\n"),
    ("a.y", "%%\nlist: itme ;\nitem: 'a' ;\n", "list: item"),
    ("a.y", "%%\ns: NUMBER ;\n", "%token NUMBER\n%%"),
    ("a.y", "%tokn A\n%%\ns: A ;\n", "%token A"),
    ("a.y", "%token A, B\n%%\ns: A B ;\n", "A B\n"),
    ("a.l", "%option noyywarp\n%%\n.|\\n ;\n", "noyywrap"),
    (
        "a.l",
        "%%\n[a-z]+ return 1;\nif {\n  return 2; }\ndo return 3;\n.|\\n ;\n",
        "%%\nif {\n  return 2; }\ndo return 3;\n[a",
    ),
    ("a.l", "%%\n[a-z]+ \"ID\"\nif \"IF\"\n[^a-z] ;\n", "%%\nif \"IF\"\n[a"),
    ("a.l", "DIGIT [0-9]\n%%\nDIGIT+ return 1;\n.|\\n ;\n", "{DIGIT}+"),
    ("a.l", "%%\n.|\\n ;\n%%\nint main() { return yylex(); }\n", "%option noyywrap\n%%"),
    ("a.l", "%%\n\"/*\".*\"*/\" ;\n.|\\n ;\n", "[^*]"),
    ("a.l", "%%\n.|\\n ;", ";\n"),
    ("a.nc", "int main() {\n    int count = 1\n    return count;\n}\n", "= 1;\n"),
    ("a.nc", "int count;\nint main() {\n    return coutn;\n}\n", "return count;"),
];

#[test]
fn each_quick_fix_removes_its_finding() {
    let mut wrong: Vec<String> = Vec::new();
    for (name, text, expected) in FIXED {
        let mut editor = Editor::start(&[]);
        let before: Vec<Value> = editor.open(name, text);
        let actions: Value = editor.ask("codeAction", name, before.first().map_or((0, 0), start));
        let fixed: String = applied(text, &actions[0]["edit"]["changes"][editor.uri(name)]);
        let after: String = messages(editor.retype(name, &fixed));
        if !fixed.contains(expected) || !after.is_empty() {
            wrong.push(format!("{}\n{fixed}{after}", messages(before)));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n\n"));
}

#[test]
fn each_language_has_its_compilers_diagnostics() {
    let mut editor = Editor::start(&[]);
    for (name, program) in [
        ("hanoi.nc", "nanoc"),
        ("gcd.cm", "cminus"),
        ("sum.bits", "bitsc"),
        ("stack.toy", "toyc"),
        ("area.poly", "polyc"),
    ] {
        let text: String = std::fs::read_to_string(root().join("examples").join(name)).unwrap();
        assert!(editor.open(name, &text).iter().all(|it| it["severity"] != 1), "{name}");
        let cut: &str = &text[..text.len() * 2 / 3];
        let printed: String = editor.folder.write(name, cut).run(&format!("{program} --check {name}")).stderr;
        let found: Value = editor.retype(name, cut).swap_remove(0);
        assert_has(&printed, &[found["message"].as_str().unwrap().lines().next().unwrap()]);
        assert_eq!(found["source"], program);
    }
}

#[test]
fn a_burst_of_edits_to_a_large_grammar_is_analysed_once_and_hover_does_not_wait() {
    let rules: String = (0..1500).map(|n| format!("r{n}: 'a' | 'b' r{} ;\n", n + 1)).collect();
    let mut editor = Editor::start(&[]);
    editor.open("large.y", &format!("%%\n{rules}r1500: 'c' ;\n"));
    editor.notify("$/setTrace", json!({"value": "messages"}));
    let end = json!({"line": 9999, "character": 0});
    let edit = json!([{"range": {"start": end, "end": end}, "text": "\n"}]);
    let last: Option<i32> = (0..20).filter_map(|_| editor.change("large.y", edit.clone())).max();
    assert_has(&hover(&mut editor, "large.y", (1, 0)), &["FIRST: `'a' 'b'`", "could last be read"]);
    editor.findings("large.y", last);
    assert_eq!(field(&Vec::from(editor.unread.clone()).into(), "method"), ["$/logTrace"]);
}

#[test]
fn a_malformed_message_is_answered_and_the_next_is_served() {
    let mut editor = pair();
    let cases: [(&[u8], Option<i32>); 10] = [
        (b"Content-Length: 5\r\n\r\n{oops", Some(-32700)),
        (b"Content-Length: 2\r\n\r\n[]", Some(-32600)),
        (b"Content-Length: 2\r\n\r\n\xff\xfe", Some(-32700)),
        (b"Content-Length: 3\r\n\r\n{\"too\": \"long\"}", Some(-32700)),
        (b"Content-Length: 9\r\n\r\n{}", Some(-32700)),
        (b"Content-Length: 99999999999\r\n\r\n{}", Some(-32700)),
        (b"Content-Length: 23\r\n\r\n{\"id\":1.5,\"method\":\"x\"}", Some(-32600)),
        (b"Content-Length: 21\r\n\r\n{\"id\":7,\"method\":\"x\"}", Some(-32601)),
        (b"Content-Length: many\r\n\r\n{}", None),
        (b"no header\r\n\r\n", None),
    ];
    for (bytes, code) in cases {
        editor.write(bytes);
        assert_has(&hover(&mut editor, "list.y", (2, 0)), &["FIRST"]);
        assert_eq!(editor.unread.pop_back().map(|it| it["error"]["code"].clone()), code.map(Value::from));
    }
    assert_eq!(editor.request("textDocument/hover", json!({"position": 3}))["error"]["code"], -32602);
    assert_eq!(editor.ask("hover", "closed.y", (0, 0)), Value::Null);
    let item =
        json!({"uri": editor.uri("half.y"), "languageId": "", "version": 1, "text": "%%\n/*HALF*/ s: t ;\n"});
    let message = json!({"method": "textDocument/didOpen", "params": {"textDocument": item}});
    editor.send(message.to_string().replace("HALF", "\\ud83d").as_bytes());
    assert_eq!(start(&editor.findings("half.y", Some(1))[0]), (1, 9));
    assert_eq!(editor.errors(), "");
}

#[test]
fn the_exit_status_tells_whether_shutdown_came_first() {
    let mut editor = Editor::start(&[]);
    assert_eq!(editor.request("shutdown", Value::Null).get("result"), Some(&Value::Null));
    assert_eq!(editor.request("textDocument/hover", json!({}))["error"]["code"], -32600);
    assert_eq!([editor.exit(), Editor::start(&[]).exit()], [Some(0), Some(1)]);
}
