//! Quick fixes: as code actions, or as commands for an editor that has none.

use lsp_server::Request;
use lsp_types::request::{ApplyWorkspaceEdit, Request as _};
use lsp_types::{ApplyWorkspaceEditParams, CodeActionOrCommand, CodeActionParams, Command, Uri};
use serde_json::{Value, json};

use super::client::Client;
use super::document::{Document, key};
use super::workspace::Workspace;

/// Its arguments are a document's URI, its version, and the number of one of its fixes.
pub const COMMAND: &str = "gram.fix";

/// The fixes for the findings on some lines.
pub fn offer(
    client: &Client,
    document: &Document,
    CodeActionParams { range, context, .. }: &CodeActionParams,
) -> Vec<CodeActionOrCommand> {
    let mut offers: Vec<CodeActionOrCommand> = Vec::new();
    if context
        .only
        .as_ref()
        .is_some_and(|kinds| !kinds.iter().any(|kind| matches!(kind.as_str(), "" | "quickfix")))
    {
        return offers;
    }
    for (number, fix) in document.fixes().iter().enumerate() {
        if fix.finding.range.end.line < range.start.line || range.end.line < fix.finding.range.start.line {
            continue;
        }
        if client.takes_code_actions() {
            offers.push(client.code_action(document, fix).into());
        } else if client.fixes_by_command() {
            let arguments: Vec<Value> = vec![json!(document.uri), json!(document.version), json!(number)];
            offers.push(Command::new(fix.title.clone(), COMMAND.to_owned(), Some(arguments)).into());
        }
    }
    offers
}

/// The request that has the editor carry out a command. `None` if it is none of ours, or the text has changed since.
pub fn edit_request(workspace: &Workspace, command: &Value, id: i32) -> Option<Request> {
    if command["command"] != COMMAND || !workspace.client.fixes_by_command() {
        return None;
    }
    let [uri, version, number] = command["arguments"].as_array()?.as_slice() else { return None };
    let uri: Uri = uri.as_str()?.parse().ok()?;
    let document: &Document =
        workspace.open.get(&key(&uri)).filter(|open| json!(open.version) == *version)?;
    let fixes = document.fixes();
    let fix = fixes.get(number.as_u64()? as usize)?;
    let edit = workspace.client.edit(vec![(document, fix.edits.clone())]);
    let params = ApplyWorkspaceEditParams { label: Some(fix.title.clone()), edit };
    Some(Request::new(id.into(), ApplyWorkspaceEdit::METHOD.to_owned(), params))
}
