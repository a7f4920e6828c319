//! What the editor has said that it understands, and the form that each answer takes for it.
//!
//! A capability that is missing or malformed counts as absent, so such an editor gets the protocol's oldest forms.

use std::time::Duration;

use lsp_types::{
    CodeAction, CompletionItemKind, Diagnostic, DocumentChanges, DocumentSymbol, DocumentSymbolResponse,
    Location, MarkupKind, OneOf, OptionalVersionedTextDocumentIdentifier, SymbolInformation, SymbolKind,
    TextDocumentEdit, TextEdit, WorkspaceEdit,
};
use serde_json::{Value, json};

use super::document::{Document, Fix};
use crate::os::{child, host};
use crate::render::console::Status;

/// How often the server asks whether the editor is still there.
const WATCH_INTERVAL: Duration = Duration::from_secs(1);
/// The first version of the protocol had this many kinds of symbol, and as many of completion.
const FIRST_KINDS: u64 = 18;

/// Ends the server once a process has ended. The input may never end, if a child of the editor has inherited it.
pub fn end_with(process: u32) {
    _ = host::in_background(move || {
        loop {
            host::sleep(WATCH_INTERVAL);
            if child::has_ended(process) {
                host::exit(Status::BAD_INPUT.0);
            }
        }
    });
}

#[derive(Default)]
pub struct Client {
    /// The two parts of the capabilities that govern our answers.
    text_document: Value,
    workspace: Value,
}

impl Client {
    pub fn new(capabilities: &Value) -> Client {
        Client {
            text_document: capabilities["textDocument"].clone(),
            workspace: capabilities["workspace"].clone(),
        }
    }

    pub fn prepares_renames(&self) -> bool {
        self.text_document["rename"]["prepareSupport"] == true
    }

    pub fn takes_code_actions(&self) -> bool {
        self.text_document["codeAction"]["codeActionLiteralSupport"].is_object()
    }

    /// Whether a quick fix must be a command, for which the server then asks the editor to make the edit.
    pub fn fixes_by_command(&self) -> bool {
        !self.takes_code_actions() && self.workspace["applyEdit"] == true
    }

    /// The editor lists formats in the order in which it prefers them.
    pub fn hover_format(&self) -> MarkupKind {
        let mut formats = self.text_document["hover"]["contentFormat"].as_array().into_iter().flatten();
        match formats.find(|&format| format == "markdown" || format == "plaintext") {
            Some(format) if format == "markdown" => MarkupKind::Markdown,
            _ => MarkupKind::PlainText,
        }
    }

    /// Whether a name is in its `tokenTypes` or `tokenModifiers`. With no such list, it goes by our legend alone.
    pub fn has_colour(&self, list: &str, name: &str) -> bool {
        let names = self.text_document["semanticTokens"][list].as_array();
        names.is_none_or(|names| names.iter().any(|known| known == name))
    }

    /// The first of some kinds that the editor knows.
    pub fn completion_kind(&self, kinds: &[CompletionItemKind]) -> Option<CompletionItemKind> {
        let known: &Value = &self.text_document["completion"]["completionItemKind"];
        kinds.iter().copied().find(|kind| has_kind(known, &json!(kind)))
    }

    /// A flat list has no details, and only one range for each symbol.
    pub fn outline(&self, document: &Document, mut symbols: Vec<DocumentSymbol>) -> DocumentSymbolResponse {
        let abilities: &Value = &self.text_document["documentSymbol"];
        // Our other kinds are all among the first.
        if !has_kind(&abilities["symbolKind"], &json!(SymbolKind::ENUM_MEMBER)) {
            for symbol in symbols.iter_mut().filter(|symbol| symbol.kind == SymbolKind::ENUM_MEMBER) {
                symbol.kind = SymbolKind::CONSTANT;
            }
        }
        if abilities["hierarchicalDocumentSymbolSupport"] == true {
            return DocumentSymbolResponse::Nested(symbols);
        }
        #[allow(deprecated, reason = "the field must be given, though it is not to be used")]
        let flatten = |DocumentSymbol { name, kind, range, .. }| SymbolInformation {
            name,
            kind,
            location: Location::new(document.uri.clone(), range),
            tags: None,
            deprecated: None,
            container_name: None,
        };
        DocumentSymbolResponse::Flat(symbols.into_iter().map(flatten).collect())
    }

    /// Where the editor cannot show a finding's other places, they become lines of its message.
    pub fn finding(&self, mut finding: Diagnostic) -> Diagnostic {
        if self.text_document["publishDiagnostics"]["relatedInformation"] != true {
            for related in finding.related_information.take().unwrap_or_default() {
                finding.message +=
                    &format!("\nline {}: {}", related.location.range.start.line + 1, related.message);
            }
        }
        finding
    }

    pub fn code_action(&self, document: &Document, fix: &Fix) -> CodeAction {
        CodeAction {
            title: fix.title.clone(),
            // An editor that takes code actions promises to bear a kind that it does not know.
            kind: Some(lsp_types::CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![self.finding(fix.finding.clone())]),
            edit: Some(self.edit(vec![(document, fix.edits.clone())])),
            is_preferred: (self.text_document["codeAction"]["isPreferredSupport"] == true).then_some(true),
            ..Default::default()
        }
    }

    /// With versions, the editor can refuse edits that were meant for an older text.
    pub fn edit(&self, files: Vec<(&Document, Vec<TextEdit>)>) -> WorkspaceEdit {
        if self.workspace["workspaceEdit"]["documentChanges"] != true {
            return WorkspaceEdit::new(
                files.into_iter().map(|(document, edits)| (document.uri.clone(), edits)).collect(),
            );
        }
        let with_version = |(document, edits): (&Document, Vec<TextEdit>)| TextDocumentEdit {
            text_document: OptionalVersionedTextDocumentIdentifier {
                uri: document.uri.clone(),
                version: document.version,
            },
            edits: edits.into_iter().map(OneOf::Left).collect(),
        };
        let changes = DocumentChanges::Edits(files.into_iter().map(with_version).collect());
        WorkspaceEdit { document_changes: Some(changes), ..Default::default() }
    }
}

/// Whether a kind is in the editor's set, or with no set among the first kinds.
fn has_kind(known: &Value, kind: &Value) -> bool {
    match known["valueSet"].as_array() {
        Some(kinds) => kinds.contains(kind),
        None => kind.as_u64().is_some_and(|number| number <= FIRST_KINDS),
    }
}
