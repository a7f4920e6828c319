//! Holds the server, the VS Code extension and the other setups to the table of file endings in docs/editors.md.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::editor::Editor;
use crate::support::root;

fn read(path: &str) -> String {
    std::fs::read_to_string(root().join(path)).unwrap()
}

fn between<'a>(text: &'a str, start: &str, end: &str) -> &'a str {
    text.split_once(start).unwrap().1.split_once(end).unwrap().0
}

/// The words in quotes, without any `*.` or `.` before them.
fn quoted(text: &str, quote: char) -> BTreeSet<String> {
    text.split(quote).skip(1).step_by(2).map(|word| word.trim_start_matches(['*', '.']).to_owned()).collect()
}

/// Each ending, with its language and the program that checks it.
fn table() -> Vec<[String; 3]> {
    let mut table: Vec<[String; 3]> = Vec::new();
    for row in between(&read("docs/editors.md"), "## File endings", "\n## ")
        .lines()
        .filter(|row| row.starts_with("| `"))
    {
        let cells: Vec<&str> = row.split('|').collect();
        let (language, program) = (between(cells[2], "`", "`"), between(cells[3], "`", " "));
        table.extend(
            quoted(cells[1], '`').into_iter().map(|ending| [ending, language.into(), program.into()]),
        );
    }
    table
}

#[test]
fn every_list_of_endings_is_the_same() {
    let endings: BTreeSet<String> = table().into_iter().map(|[ending, ..]| ending).collect();
    let page: String = read("docs/editors.md");
    assert_eq!(quoted(between(&page, "pattern = {", "}"), '"'), endings, "Neovim");
    assert_eq!(quoted(between(&page, "file-types = [", "]"), '"'), endings, "Helix");

    let source: String = read("src/generator/read/dialects.rs") + &read("src/lib.rs");
    let lists = source
        .lines()
        .filter(|line| line.contains("has_extension(path, &[") || line.contains(" compiler::<"));
    let mut known: BTreeSet<String> = lists.flat_map(|line| quoted(between(line, "&[", "]"), '"')).collect();
    // Only its text makes such a file a grammar.
    known.remove("txt");
    assert_eq!(known, endings, "the server");

    let package: Value = serde_json::from_str(&read("editors/vscode/package.json")).unwrap();
    let mut offered: BTreeSet<(String, String)> = BTreeSet::new();
    for language in package["contributes"]["languages"].as_array().unwrap() {
        let id: &str = language["id"].as_str().unwrap();
        offered.extend(
            quoted(&language["extensions"].to_string(), '"').into_iter().map(|ending| (ending, id.into())),
        );
    }
    assert_eq!(
        offered,
        table().into_iter().map(|[ending, language, _]| (ending, language)).collect(),
        "VS Code"
    );
}

#[test]
fn the_ending_alone_tells_the_server_how_to_check_a_file() {
    let mut editor = Editor::start(&[]);
    for (number, [ending, _, program]) in table().iter().enumerate() {
        let found: Vec<Value> = editor.open(&format!("file{number}.{ending}"), "? ?\n");
        assert_eq!(
            found.first().map(|finding| &finding["source"]),
            Some(&Value::from(&**program)),
            "{ending}"
        );
    }
}
