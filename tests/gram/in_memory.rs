//! Every command and compiler that needs no other program does in memory what it does on the disk.

use std::collections::BTreeMap;
use std::path::PathBuf;

use gramkit::programs::Memory;

use crate::support::{Sandbox, assert_has, files, root};
use crate::{memory, workbench};

fn contents(sandbox: &Sandbox) -> BTreeMap<PathBuf, Vec<u8>> {
    let entry =
        |path: &PathBuf| (path.strip_prefix(sandbox.path()).unwrap().into(), std::fs::read(path).unwrap());
    files(sandbox.path()).iter().map(entry).collect()
}

/// Each line must end with this status, and print and write the same in both places.
#[track_caller]
fn assert_alike(sandbox: &Sandbox, input: &str, lines: &[(&str, i32)]) {
    let mut in_memory = Memory { files: contents(sandbox), ..Memory::default() };
    for &(line, status) in lines {
        let mut outcomes = [memory::run(&mut in_memory, line, input), sandbox.run_with(line, input)];
        assert_eq!(outcomes[0].status, status, "{line}: {:?}", outcomes[0]);
        for outcome in &mut outcomes {
            // Windows has words of its own for why a file cannot be used.
            if cfg!(windows) && outcome.stderr.starts_with("error: cannot ") {
                outcome.stderr = outcome.stderr.rsplit_once(": ").unwrap().0.to_owned();
            }
        }
        assert_eq!(outcomes[0], outcomes[1], "{line}");
        assert!(in_memory.files == contents(sandbox), "{line} leaves other files");
    }
}

#[test]
fn the_commands_of_gram() {
    let words = "%option emit=\"rust\"\n%%\n[a-z]+ { Word }\n";
    let sandbox = workbench(&[("words.l", words), ("inputs/a.txt", "1+2"), ("inputs/more/b.txt", "(3)")]);
    let lines = [
        ("gram --help", 0),
        ("gram nothing", 2),
        ("gram check calc.l calc.y", 0),
        ("gram check broken.l broken.y --strict", 1),
        ("gram check absent.y", 2),
        ("gram scan calc.l", 0),
        ("gram parse calc.l calc.y ./inputs/../inputs/a.txt --trace", 0),
        ("gram parse calc.l calc.y inputs", 2),
        ("gram sets calc.y -o sets.txt", 0),
        ("gram sets calc.y -o calc.y", 2),
        ("gram sets calc.y -o absent/sets.txt", 2),
        ("gram table calc.y --format latex", 0),
        ("gram automaton calc.l --format svg", 0),
        ("gram show lists.bnf", 0),
        ("gram cover calc.l calc.y inputs", 0),
        ("gram generate calc.l calc.y -n 3 -o made/here", 0),
        ("gram diff calc.l student.l", 1),
        ("gram report calc.l calc.y inputs/a.txt -o report.html", 0),
        ("gram build words.l -o words.rs", 0),
        ("gram import calc.l calc.y -o imported", 0),
        ("gram import calc.l calc.y -o imported", 2),
        ("gram flex calc.l", 0),
        ("gram bison -dv calc.y", 0),
    ];
    assert_alike(&sandbox, "1 + 2", &lines);
}

#[test]
fn the_compilers() {
    let sandbox = Sandbox::new();
    for name in ["queens.nc", "factorial.tac", "gcd.cm", "sum.bits", "stack.toy", "area.poly"] {
        sandbox.write(name, std::fs::read(root().join("examples").join(name)).unwrap());
    }
    let lines = [
        ("nanoc queens.nc", 0),
        ("nanoc queens.nc -O2 -o queens", 0),
        ("nanoc -c queens.nc", 0),
        ("nanoc factorial.tac --run", 0),
        ("nanoc gcd.cm --check", 1),
        ("cminus gcd.cm --run", 0),
        ("bitsc sum.bits --interpret", 0),
        ("toyc stack.toy", 0),
        ("polyc area.poly", 0),
        ("polyc", 1),
    ];
    assert_alike(&sandbox, "6\n4\n", &lines);
}

#[test]
fn a_check_sees_the_headers_in_memory() {
    let mut memory = Memory::default();
    memory.files.insert("s.l".into(), "%{\n#include \"tokens.h\"\n%}\n%%\na return ALPHA;\n".into());
    memory.files.insert("g.y".into(), "%token ALPHA\n%%\ns: ALPHA;\n".into());
    memory.files.insert("include/tokens.h".into(), "#define ALPHA 300\n".into());
    assert_has(&memory::run(&mut memory, "gram check s.l g.y", "").stderr, &["numbers ALPHA as 300"]);
}

#[test]
fn a_new_project_is_made_and_builds() {
    let mut memory = Memory::default();
    memory::run(&mut memory, "gram new calc", "").output();
    assert_has(
        &memory::run(&mut memory, "gram build calc/calc.l calc/calc.y", "").output(),
        &["pub fn parse"],
    );
}

#[test]
fn the_language_server_answers() {
    let messages = [
        r#""id": 1, "method": "initialize", "params": {"capabilities": {}}"#,
        r#""method": "textDocument/didOpen", "params": {"textDocument":
            {"uri": "file:///g.y", "languageId": "", "version": 1, "text": "%token X\n%%\ne: e '+' e | X;"}}"#,
        r#""id": 2, "method": "shutdown""#,
    ];
    let bodies = messages.map(|message| format!(r#"{{"jsonrpc": "2.0", {message}}}"#));
    let input = bodies.map(|body| format!("Content-Length: {}\r\n\r\n{body}", body.len())).concat();
    let answers = memory::run(&mut Memory::default(), "gram lsp", input).output();
    assert_has(&answers, &["publishDiagnostics", "shift/reduce"]);
}

#[test]
fn a_command_that_needs_another_program_says_so() {
    let mut memory = Memory { files: contents(&workbench(&[])), ..Memory::default() };
    for line in [
        "gram test cases -- cat",
        "gram grade cases cases -- cat",
        "gram with -- true",
        "gram scan calc.l --run",
    ] {
        let outcome = memory::run(&mut memory, line, "");
        assert_eq!(outcome.status, 2, "{line}");
        assert_has(&outcome.stderr, &["out of reach of other programs"]);
    }
}
