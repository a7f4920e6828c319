//! Groups, rules with parameters and `%inline`.

use gramkit::{Builder, Diagnostic};
use serde_json::{Value, json};

use crate::printed;
use crate::support::{Sandbox, assert_has};

const SCANNER: &str = "%option emit=\"rust\"\n%%\n[0-9]+ { NUM(yytext.parse()?) }\n[a-z]+ { ID(yytext) }\n\
                       [ \\n] ;\n. { yytext.chars().next() }\n";

/// What follows begins on line 4.
fn grammar(rest: &str) -> String {
    format!("%language \"Rust\"\n%token <i64> NUM\n%token <&'input str> ID\n{rest}\n")
}

fn findings(rest: &str) -> Vec<Diagnostic> {
    match Builder::grammar("p.y").grammar_text(grammar(rest)).generate_with_warnings() {
        Ok(generated) => generated.warnings,
        Err(error) => error.diagnostics().to_vec(),
    }
}

#[test]
fn the_notations_nest_in_each_other_and_give_their_values() {
    let rules = r#"%expect 0
%start groups calls sum places
%left '+' '-'
%left '*'
%precedence NEGATION
%param {log: &mut String}
%rule pair(A, B) <(A, B)>: '<' A ',' B '>' { ($A, $4) } ;
%rule reversed(X) <Vec<X>>: %empty { Vec::new() } | X reversed(X) { $2.push($1); $2 } ;
%rule checked(X) <X>: X <Option<X>>{ None } '!' { $2.unwrap_or($1) } ;
%rule %inline sign <i64>: '+' { 1 } | '-' { log.push('-'); return -1; } ;
%rule %inline either(X, Y) <X>: X | Y ;
%rule %inline negative <i64>: '-' sum %prec NEGATION { -$2 } ;
%rule %inline nonzero <i64>: '/' NUM { if $2 == 0 { Err("zero")? } $2 } ;
%rule %inline here <usize>: %empty { @$.start() } ;
%rule %inline wide <usize>: ID here ID { @$.len() * 100 + $here * 10 + @3.start() } ;
%type <String> groups calls places
%type <i64> sum
%%
groups: (NUM (',' | ';'))+ ('=' ID[name] NUM?)? ('[' (ID | '_' ID)+ % ('.' | ':') ']')[path] { format!("{:?}", ($1, $2, $path)) } ;
calls: pair(checked(ID), pair(NUM*, (ID NUM))) reversed(either(NUM, ('#' NUM))) { format!("{:?}", ($1, $2)) } ;
sum: NUM | negative | sum sign sum { log.push('s'); $1 + $sign * $3 } | sum '*' sum { $1 * $3 } | '(' sum nonzero ')' { return $2 / $3; } ;
places: here '(' wide* ')' here { format!("{:?}", ($1, $3, $5, @3.len(), @4.start())) } ;"#;
    let body = r#"let log = &mut String::new();
        println!("{}", parse_groups("1, 2; = x [a._b:c]", log).unwrap());
        println!("{}", parse_calls("<a!, <1 2, b 3>> 4 #5 6", log).unwrap());
        println!("{:?} {log}", parse_sum("9 - 2 - -3 * 2 + (8 / 4)", log));
        println!("{}", parse_sum("1 + (1 / 0)", log).unwrap_err());
        println!("{}", parse_places("(ab  cd)", log).unwrap());"#;
    let expected = r#"([1, 2], Some(("x", None)), ["a", "b", "c"])
(("a", ([1, 2], ("b", 3))), [6, 5, 4])
Ok(15) -s-ss
1:5: zero
(0, [635], 8, 6, 7)
"#;
    assert_eq!(printed(SCANNER, &grammar(rules), body), expected);
}

#[test]
fn a_large_grammar_runs_an_inlined_action_that_has_no_value() {
    let filler: String =
        (0..710).map(|number| format!(" | '{}' ';'", char::from_u32(0x4e00 + number).unwrap())).collect();
    let rules = format!(
        "%rule %inline noisy: '!' {{ print!(\"{{}}\", @1.start()); }} ;\n%%\ns: '(' noisy noisy {filler};"
    );
    assert_eq!(printed(SCANNER, &grammar(&rules), r#"parse("(! !").unwrap()"#), "13");
}

#[test]
fn each_mistake_has_its_place_and_cause() {
    let deep = format!("%%\ns: {}NUM{};", "(".repeat(5000), ")".repeat(5000));
    let many = format!("%rule %inline b: '0' | '1';\n%%\ns: {};", "b ".repeat(40));
    for (rest, position, cause) in [
        ("%%\ns: (NUM ID;", (5, 11), "unexpected `;`"),
        ("%%\ns: NUM ID);", (5, 10), "closes nothing"),
        ("%%\ns: (NUM { 1 });", (5, 9), "a group has no actions"),
        ("%%\ns: NUM(ID);", (5, 4), "`NUM` is no rule with parameters"),
        ("%type <i64> s\n%%\ns: (NUM | ID) { $1 + 1 };", (6, 17), "`(NUM | ID)` has no type"),
        ("%rule f(X): X;\n%%\ns: f(NUM, ID);", (6, 4), "`f` takes 1 argument"),
        ("%rule f(X): X;\n%%\ns: f (NUM) f(ID);", (6, 4), "`f` takes 1 argument"),
        ("%rule f(X): X;\n%%\ns: f(NUN);", (6, 6), "`NUN` is undefined"),
        ("%rule f(X, X): X;\n%%\ns: ID;", (4, 12), "a parameter of this name"),
        ("%rule f(X): X;\n%rule f(Y): Y;\n%%\ns: ID;", (5, 7), "declared twice"),
        ("%rule f(X): X;\n%%\ns: ID;", (4, 7), "`f` is never used"),
        ("%rule f(X): X { $2 };\n%%\ns: f(ID) f(NUM);", (4, 17), "there is no `$2`"),
        ("%rule f(X): X | f((X X));\n%%\ns: f(ID);", (4, 17), "grow past a limit"),
        ("%rule %inline f: ID;\n%%\ns: NUM;", (4, 15), "`f` is never used"),
        ("%rule %inline f: ID g;\n%rule %inline g: f;\n%%\ns: f;", (5, 18), "uses itself"),
        ("%rule %inline f: ID;\n%start f\n%%\ns: f;", (5, 8), "is `%inline`"),
        ("%rule %inline f: ID;\n%%\ns: f { @1; } ID;", (6, 8), "cannot use its symbols"),
        (&deep, (5, 104), "the limit of 100"),
        (&many, (6, 4), "grow past a limit"),
    ] {
        let found: Vec<Diagnostic> = findings(rest);
        assert!(found.len() == 1 && found[0].position == Some(position), "{rest:.80}\n{found:#?}");
        assert_has(&found[0].message, &[cause]);
    }
}

#[test]
fn the_commands_name_them_as_they_are_written() {
    let rules =
        "%rule pair(X): X ',' X;\n%rule %inline sign: '+' | '-';\n%%\ns: ID s (';' s)? | sign pair(NUM);";
    let sandbox = Sandbox::new();
    sandbox.write("s.l", SCANNER).write("p.y", grammar(rules));
    assert_has(&sandbox.run("gram check s.l p.y").stderr, &["conflict", "(';' s)?"]);
    assert_has(&sandbox.run("gram sets p.y").stdout, &["(';' s)?", "pair(NUM)"]);
    let tree: String = sandbox.run_with("gram parse s.l p.y", "a - 1, 2").stdout;
    assert!(tree.contains("pair(NUM)") && !tree.contains("sign"), "{tree}");
}

/// The answer of the language server to a request about the file `name`, at the start of `word`.
fn editors_answer(name: &str, text: &str, method: &str, word: &str) -> Value {
    let before: &str = &text[..text.find(word).unwrap()];
    let position =
        json!({"line": before.matches('\n').count(), "character": before.rsplit('\n').next().unwrap().len()});
    let document =
        json!({"uri": format!("file:///nowhere/{name}"), "languageId": "", "version": 1, "text": text});
    let asked =
        json!({"textDocument": document, "position": position, "context": {"includeDeclaration": true}});
    let messages = [
        json!({"jsonrpc": "2.0", "id": 1, "method": "initialize", "params": {"capabilities": {}}}),
        json!({"jsonrpc": "2.0", "method": "textDocument/didOpen", "params": {"textDocument": document}}),
        json!({"jsonrpc": "2.0", "id": 2, "method": format!("textDocument/{method}"), "params": asked}),
    ];
    let framed =
        messages.map(|message| format!("Content-Length: {}\r\n\r\n{message}", message.to_string().len()));
    let output: String = Sandbox::new().run_with("gram lsp", &framed.concat()).stdout;
    let bodies = output.split("Content-Length: ").filter_map(|part| Some(part.split_once("\r\n\r\n")?.1));
    let mut answers = bodies.map(|body| serde_json::from_str::<Value>(body).unwrap());
    answers.find(|answer| answer["id"] == 2).unwrap()["result"].take()
}

#[test]
fn the_editor_knows_rules_with_parameters_and_tells_those_from_symbols() {
    let text: &str = &grammar(
        "%rule pair(ID) <(ID, ID)>: ID ',' ID { ($1, $3) };\n%rule %inline word: (ID | '_');\n%%\ns: pair(word) %name ID;",
    );
    let lines = |word: &str| -> Vec<u64> {
        let places: Value = editors_answer("p.y", text, "references", word);
        places
            .as_array()
            .unwrap()
            .iter()
            .map(|place| place["range"]["start"]["line"].as_u64().unwrap() + 1)
            .collect()
    };
    assert_eq!([lines("pair(word)"), lines("word)"), lines("ID |")], [[4, 7], [5, 7], [3, 5]]);
    let hover: String = editors_answer("p.y", text, "hover", "pair(word)").to_string();
    assert_has(&hover, &["%rule pair(ID) <(ID, ID)>", "Used as: pair(word)"]);
}

#[test]
fn the_editor_keeps_a_pattern_that_is_stuck_to_the_end_of_file() {
    let places: Value =
        editors_answer("s.l", "D [0-9]\n%%\n<<EOF>>{D}+ { return 1; }\n", "references", "D [");
    assert_eq!(places.as_array().unwrap().len(), 2);
}
