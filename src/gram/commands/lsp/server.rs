//! The server's life from `initialize` to `exit`, and which function answers which request.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::Ordering;

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{self, Notification as _};
use lsp_types::request::{self, Request as _};
use lsp_types::{
    CompletionOptions, ExecuteCommandOptions, OneOf, PrepareRenameResponse, RenameOptions, SemanticTokens,
    SemanticTokensFullOptions, SemanticTokensOptions, ServerCapabilities, TextDocumentSyncKind,
    TextDocumentSyncOptions, Uri,
};
use serde_json::{Value, json};

use super::analyser::Analyser;
use super::client::{self, Client};
use super::document::{Compiler, Document, key};
use super::transport::{self, Malformed};
use super::workspace::{FileGroup, Workspace};
use super::{completion, fixes, hover, names, navigation};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Lifecycle {
    Starting,
    Serving,
    ShutDown,
}

pub struct Server {
    phase: Lifecycle,
    workspace: Workspace,
    analyser: Arc<Analyser>,
    compilers: &'static [Compiler],
    /// How many requests the server has made of the editor.
    requests: i32,
    /// Whether the editor wants findings only when a file is saved.
    waits_for_saves: bool,
}

type Answer = Result<Value, (ErrorCode, String)>;

impl Server {
    pub fn start(compilers: &'static [Compiler]) -> Server {
        Server {
            phase: Lifecycle::Starting,
            workspace: Workspace::default(),
            analyser: Analyser::start(),
            compilers,
            requests: 0,
            waits_for_saves: false,
        }
    }

    pub fn is_shut_down(&self) -> bool {
        self.phase == Lifecycle::ShutDown
    }

    /// Breaks on `exit`. A panic fails one request, and the server goes on.
    pub fn handle(&mut self, message: Result<Message, Malformed>) -> ControlFlow<()> {
        match message {
            Ok(Message::Request(Request { id, method, params })) => {
                let answer =
                    catch_unwind(AssertUnwindSafe(|| self.answer(&method, params))).unwrap_or_else(|_| {
                        Err((ErrorCode::InternalError, "this is a bug in gramkit".to_owned()))
                    });
                transport::send(match answer {
                    Ok(result) => Response { id, response_result: Ok(result) },
                    Err((code, reason)) => Response::new_err(id, code as i32, reason),
                });
            }
            Ok(Message::Notification(notice)) if notice.method == notification::Exit::METHOD => {
                return ControlFlow::Break(());
            }
            Ok(Message::Notification(notice)) if self.phase == Lifecycle::Serving => {
                _ = catch_unwind(AssertUnwindSafe(|| self.handle_notification(notice)));
            }
            Ok(_) => {}
            Err(malformed) => transport::refuse(malformed),
        }
        ControlFlow::Continue(())
    }

    fn answer(&mut self, method: &str, params: Value) -> Answer {
        match (self.phase, method) {
            (Lifecycle::Starting, request::Initialize::METHOD) => {
                self.phase = Lifecycle::Serving;
                self.set_trace(&params["trace"]);
                self.waits_for_saves = params["initializationOptions"]["findings"] == "onSave";
                self.workspace.client = Arc::new(Client::new(&params["capabilities"]));
                if let Some(process) = params["processId"].as_u64().and_then(|id| u32::try_from(id).ok()) {
                    client::end_with(process);
                }
                let about = json!({"name": "gram", "version": env!("CARGO_PKG_VERSION")});
                Ok(json!({"capabilities": capabilities(&self.workspace.client), "serverInfo": about}))
            }
            (Lifecycle::Starting, _) => {
                Err((ErrorCode::ServerNotInitialized, "`initialize` comes first".to_owned()))
            }
            (Lifecycle::ShutDown, _) | (_, request::Initialize::METHOD) => {
                Err((ErrorCode::InvalidRequest, format!("it is too late for `{method}`")))
            }
            (_, request::Shutdown::METHOD) => {
                self.phase = Lifecycle::ShutDown;
                Ok(Value::Null)
            }
            (_, request::ExecuteCommand::METHOD) => {
                self.requests += 1;
                let Some(request) = fixes::edit_request(&self.workspace, &params, self.requests) else {
                    return Err((
                        ErrorCode::InvalidParams,
                        "there is no such fix for the text as it is now".to_owned(),
                    ));
                };
                transport::send(request);
                Ok(Value::Null)
            }
            _ => self.answer_about_file(method, params),
        }
    }

    fn answer_about_file(&self, method: &str, params: Value) -> Answer {
        let client: &Client = &self.workspace.client;
        match method {
            request::HoverRequest::METHOD => self.reply::<request::HoverRequest>(params, |group, asked| {
                Ok(hover::hover(client.hover_format(), group, asked.text_document_position_params.position))
            }),
            request::GotoDefinition::METHOD => {
                self.reply::<request::GotoDefinition>(params, |group, asked| {
                    Ok(navigation::definition(group, asked.text_document_position_params.position)
                        .map(Into::into))
                })
            }
            request::References::METHOD => self.reply::<request::References>(params, |group, asked| {
                Ok(navigation::references(
                    group,
                    asked.text_document_position.position,
                    asked.context.include_declaration,
                ))
            }),
            request::DocumentHighlightRequest::METHOD => {
                self.reply::<request::DocumentHighlightRequest>(params, |group, asked| {
                    Ok(navigation::highlights(group, asked.text_document_position_params.position))
                })
            }
            request::PrepareRenameRequest::METHOD => {
                self.reply::<request::PrepareRenameRequest>(params, |group, asked| {
                    Ok(Some(PrepareRenameResponse::Range(navigation::prepare_rename(group, asked.position)?)))
                })
            }
            request::Rename::METHOD => self.reply::<request::Rename>(params, |group, asked| {
                navigation::rename(client, group, asked.text_document_position.position, &asked.new_name)
                    .map(Some)
            }),
            request::DocumentSymbolRequest::METHOD => self
                .reply::<request::DocumentSymbolRequest>(params, |group, _| {
                    Ok(Some(client.outline(&group.own, navigation::outline(&group.own))))
                }),
            request::Completion::METHOD => {
                self.reply::<request::Completion>(without_context(params), |group, asked| {
                    let has_names = group.own.is_scanner() || group.own.is_grammar();
                    Ok(has_names.then(|| {
                        completion::complete(client, group, asked.text_document_position.position).into()
                    }))
                })
            }
            request::SemanticTokensFullRequest::METHOD => {
                self.reply::<request::SemanticTokensFullRequest>(params, |group, _| {
                    Ok(Some(
                        SemanticTokens { result_id: None, data: names::semantic_tokens(client, group) }
                            .into(),
                    ))
                })
            }
            request::CodeActionRequest::METHOD => self
                .reply::<request::CodeActionRequest>(params, |group, asked| {
                    Ok(Some(fixes::offer(client, &group.own, &asked)))
                }),
            _ => Err((ErrorCode::MethodNotFound, format!("there is no method `{method}`"))),
        }
    }

    /// A request about a file that is not open has no result.
    fn reply<R: request::Request>(
        &self,
        params: Value,
        answer: impl FnOnce(&FileGroup, R::Params) -> Result<R::Result, String>,
    ) -> Answer {
        let uri: Option<Uri> = params["textDocument"]["uri"].as_str().and_then(|uri| uri.parse().ok());
        let params: R::Params =
            serde_json::from_value(params).map_err(|error| (ErrorCode::InvalidParams, error.to_string()))?;
        let Some(document) = uri.and_then(|uri| self.workspace.open.get(&key(&uri))) else {
            return Ok(Value::Null);
        };
        let result = answer(&self.workspace.group(document), params);
        result.map(|result| json!(result)).map_err(|reason| (ErrorCode::RequestFailed, reason))
    }

    fn set_trace(&self, level: &Value) {
        self.analyser.is_traced.store(level == "messages" || level == "verbose", Ordering::Relaxed);
    }

    /// `None` if the notification is malformed or changes nothing. The protocol allows no answer either way.
    fn handle_notification(&mut self, Notification { method, params }: Notification) -> Option<()> {
        let open = &mut self.workspace.open;
        match method.as_str() {
            notification::DidOpenTextDocument::METHOD => {
                let item = read::<notification::DidOpenTextDocument>(params)?.text_document;
                open.insert(key(&item.uri), Arc::new(Document::opened(item, self.compilers)));
            }
            notification::DidChangeTextDocument::METHOD => {
                let change = read::<notification::DidChangeTextDocument>(params)?;
                let document: &mut Arc<Document> = open.get_mut(&key(&change.text_document.uri))?;
                *document = Arc::new(document.edited(change.text_document.version, change.content_changes));
            }
            notification::DidCloseTextDocument::METHOD => {
                open.remove(&key(&read::<notification::DidCloseTextDocument>(params)?.text_document.uri))?;
            }
            // A partner that is not open may have changed on the disk.
            notification::DidSaveTextDocument::METHOD | notification::DidChangeWatchedFiles::METHOD => {}
            notification::SetTrace::METHOD => self.set_trace(&params["value"]),
            _ => return None,
        }
        if !self.waits_for_saves || method == notification::DidSaveTextDocument::METHOD {
            self.analyser.submit(self.workspace.clone());
        }
        Some(())
    }
}

/// The trigger of a completion is not used, so a malformed one must not fail the request.
fn without_context(mut params: Value) -> Value {
    params.as_object_mut().map(|fields| fields.remove("context"));
    params
}

fn read<N: notification::Notification>(params: Value) -> Option<N::Params> {
    serde_json::from_value(params).ok()
}

fn capabilities(client: &Client) -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        save: Some(true.into()),
        ..Default::default()
    };
    let colours = SemanticTokensOptions {
        legend: names::legend(client),
        full: Some(SemanticTokensFullOptions::Bool(true)),
        ..Default::default()
    };
    let rename =
        RenameOptions { prepare_provider: Some(true), work_done_progress_options: Default::default() };
    let commands = ExecuteCommandOptions { commands: vec![fixes::COMMAND.to_owned()], ..Default::default() };
    ServerCapabilities {
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        document_symbol_provider: Some(OneOf::Left(true)),
        rename_provider: Some(if client.prepares_renames() {
            OneOf::Right(rename)
        } else {
            OneOf::Left(true)
        }),
        code_action_provider: Some((client.takes_code_actions() || client.fixes_by_command()).into()),
        execute_command_provider: client.fixes_by_command().then_some(commands),
        completion_provider: Some(CompletionOptions {
            trigger_characters: Some(vec!["%".to_owned()]),
            ..Default::default()
        }),
        semantic_tokens_provider: Some(colours.into()),
        ..Default::default()
    }
}
