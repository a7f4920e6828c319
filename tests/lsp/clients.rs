//! The server answers each editor in the forms that it has asked for, and does not outlive it.

use std::process::Stdio;
use std::time::Duration;

use serde_json::{Value, json};

use crate::editor::{Editor, usual_capabilities};
use crate::support::{assert_has, command, root};
use crate::{GRAMMAR, SCANNER, applied, field, hover, number, rename};

const AMBIGUOUS: &str = "%token N\n%%\ne: e '+' e | N ;\n";

/// A server that has `list.y` open.
fn with(capabilities: Value) -> Editor {
    let mut editor = Editor::start_with(&[("list.l", SCANNER)], &[], json!({"capabilities": capabilities}));
    editor.open("list.y", GRAMMAR);
    editor
}

#[test]
fn hover_has_the_format_that_the_editor_prefers() {
    for (formats, kind, first) in [
        (json!(["markdown", "plaintext"]), "markdown", "FIRST: `'(' WORD`"),
        (json!(["html", "markdown"]), "markdown", "FIRST: `'(' WORD`"),
        (json!(["plaintext", "markdown"]), "plaintext", "FIRST: '(' WORD"),
        (json!(7), "plaintext", "FIRST: '(' WORD"),
    ] {
        let mut editor = with(json!({"textDocument": {"hover": {"contentFormat": formats}}}));
        assert_eq!(editor.ask("hover", "list.y", (2, 0))["contents"]["kind"], kind);
        editor.retype("list.y", &format!("{GRAMMAR}: :"));
        let text: String = hover(&mut editor, "list.y", (2, 0));
        assert_has(&text, &[first, "last be read"]);
        assert_eq!(text.contains(['`', '*']), kind == "markdown", "{text}");
    }
}

#[test]
fn a_fix_is_an_action_a_command_or_nothing() {
    let fixes = |capabilities: Value| {
        let mut editor = with(capabilities);
        editor.open("a.y", AMBIGUOUS);
        (editor.ask("codeAction", "a.y", (2, 3)), editor)
    };
    assert_eq!(fixes(usual_capabilities()).0[0]["isPreferred"], true);
    let (plain, _) = fixes(json!({"textDocument": {"codeAction": {"codeActionLiteralSupport": {}}}}));
    assert!(plain[0]["edit"].is_object() && plain[0].get("isPreferred").is_none());
    assert_eq!(fixes(json!({})).0, json!([]));

    let (commands, mut editor) = fixes(json!({"workspace": {"applyEdit": true}}));
    assert_eq!(editor.capabilities["executeCommandProvider"]["commands"][0], commands[0]["command"]);
    assert_eq!(editor.request("workspace/executeCommand", commands[0].clone())["error"], Value::Null);
    let request: Value = editor.receive(|message| message["method"] == "workspace/applyEdit");
    let fixed: String = applied(AMBIGUOUS, &request["params"]["edit"]["changes"][editor.uri("a.y")]);
    editor.send(
        json!({"jsonrpc": "2.0", "id": request["id"], "result": {"applied": true}}).to_string().as_bytes(),
    );
    assert_eq!(editor.retype("a.y", &fixed), [Value::Null; 0]);
    editor.retype("a.y", AMBIGUOUS);
    assert_eq!(editor.request("workspace/executeCommand", commands[0].clone())["error"]["code"], -32602);
}

#[test]
fn an_editor_with_no_capabilities_gets_the_oldest_forms() {
    let kinds = |items: &Value| items.as_array().unwrap().iter().map(|item| number(&item["kind"])).max();
    for (capabilities, is_new) in [(usual_capabilities(), true), (json!({}), false), (json!([]), false)] {
        let mut editor = with(capabilities);
        assert_eq!(editor.capabilities["renameProvider"].is_object(), is_new);
        let outline: Value = editor.ask("documentSymbol", "list.y", (0, 0));
        assert_eq!(field(&outline, "name"), ["WORD", "COMMA", "list", "item"]);
        assert_eq!([outline[0]["selectionRange"].is_object(), outline[0]["location"].is_null()], [is_new; 2]);
        assert_eq!(kinds(&outline) > Some(18), is_new);
        assert_eq!(kinds(&editor.ask("completion", "list.y", (5, 6))) > Some(18), is_new);
        // This waits for findings that have a version only if the editor takes one.
        let finding: Value = editor.open("a.nc", "int a;\nint a;\nint main() { return a; }\n").swap_remove(0);
        assert_eq!(finding["relatedInformation"].is_array(), is_new);
        assert_eq!(finding["message"].as_str().unwrap().contains("\nline 1: "), !is_new, "{finding}");
    }
}

#[test]
fn edits_name_the_version_that_they_are_for() {
    let mut editor = with(json!({"workspace": {"workspaceEdit": {"documentChanges": true}}}));
    let edit: Value = rename(&mut editor, "list.y", (0, 8), "NAME")["result"].take();
    let [open, saved] = [0, 1].map(|file| &edit["documentChanges"][file]);
    assert_eq!(open["textDocument"], json!({"uri": editor.uri("list.y"), "version": 2}));
    assert_eq!(saved["textDocument"], json!({"uri": editor.uri("list.l"), "version": null}));
    assert_eq!(applied(GRAMMAR, &open["edits"]), GRAMMAR.replace("WORD", "NAME"));
    assert_eq!(edit.get("changes"), None);
}

#[test]
fn only_the_editors_colours_are_used() {
    let colours = json!({"tokenTypes": ["keyword", "class", "function"], "tokenModifiers": []});
    let mut editor = with(json!({"textDocument": {"semanticTokens": colours}}));
    let legend = json!({"tokenTypes": ["function", "keyword"], "tokenModifiers": []});
    assert_eq!(editor.capabilities["semanticTokensProvider"]["legend"], legend);
    editor.retype("list.y", "%token A\n%%\ns: A s | ;\n");
    let data = json!([0, 0, 6, 1, 0, 1, 0, 2, 1, 0, 1, 0, 1, 0, 0, 0, 5, 1, 0, 0]);
    assert_eq!(editor.ask("semanticTokens/full", "list.y", (0, 0))["data"], data);
}

#[test]
fn the_server_ends_with_the_editors_process_and_not_before() {
    let mut process = command("gram", root()).arg("lsp").stdin(Stdio::piped()).spawn().unwrap();
    let mut editors = [
        Editor::start_with(&[], &[], json!({"processId": process.id()})),
        Editor::start_with(
            &[],
            &[&format!("--clientProcessId={}", process.id())],
            json!({"processId": null}),
        ),
    ];
    std::thread::sleep(Duration::from_millis(1200));
    assert_eq!(editors.each_mut().map(Editor::status), [None; 2]);
    // This closes its input, which ends it.
    process.wait().unwrap();
    for _ in 0..600 {
        if editors.each_mut().map(Editor::status) == [Some(1); 2] {
            return;
        }
        std::thread::sleep(Duration::from_millis(100));
    }
    panic!("a server has outlived its editor");
}
