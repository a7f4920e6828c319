//! Talks to `gram lsp` as an editor does.
#![allow(dead_code)]

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};

use crate::support::{Sandbox, command, with_slashes};

const TIMEOUT: Duration = Duration::from_secs(120);

pub struct Editor {
    pub folder: Sandbox,
    pub capabilities: Value,
    /// The messages that have come, and that nothing has asked for yet.
    pub unread: VecDeque<Value>,
    server: Child,
    messages: Receiver<Value>,
    /// For ids and versions.
    counter: i32,
}

fn read_message(input: &mut BufReader<ChildStdout>) -> Option<Value> {
    let mut header = String::new();
    input.read_line(&mut header).and_then(|_| input.read_line(&mut header)).ok()?;
    let mut body = vec![0; header.strip_prefix("Content-Length:")?.trim().parse().ok()?];
    input.read_exact(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}

/// What an editor of today says that it can do.
pub fn usual_capabilities() -> Value {
    json!({"textDocument": {
        "hover": {"contentFormat": ["markdown", "plaintext"]},
        "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix"]}}, "isPreferredSupport": true},
        "documentSymbol": {"hierarchicalDocumentSymbolSupport": true, "symbolKind": {"valueSet": Vec::from_iter(1..=26)}},
        "completion": {"completionItemKind": {"valueSet": Vec::from_iter(1..=25)}},
        "rename": {"prepareSupport": true},
        "publishDiagnostics": {"relatedInformation": true, "versionSupport": true},
    }})
}

impl Editor {
    /// An initialised server, in a folder with these files.
    pub fn start(files: &[(&str, &str)]) -> Editor {
        Editor::start_with(files, &[], json!({"capabilities": usual_capabilities()}))
    }

    /// The same, with these options for `gram lsp` and these parameters of `initialize`.
    pub fn start_with(files: &[(&str, &str)], options: &[&str], params: Value) -> Editor {
        let folder = Sandbox::new();
        for (name, text) in files {
            folder.write(name, text);
        }
        let errors = std::fs::File::create(folder.path().join("errors")).unwrap();
        let mut gram = command("gram", folder.path());
        let mut server = gram
            .arg("lsp")
            .args(options)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(errors)
            .spawn()
            .unwrap();
        let (mut output, (sender, messages)) = (BufReader::new(server.stdout.take().unwrap()), channel());
        std::thread::spawn(move || {
            std::iter::from_fn(|| read_message(&mut output)).try_for_each(|it| sender.send(it))
        });
        let mut editor = Editor {
            folder,
            capabilities: Value::Null,
            unread: VecDeque::new(),
            server,
            messages,
            counter: 0,
        };
        editor.capabilities = editor.request("initialize", params)["result"]["capabilities"].take();
        editor.notify("initialized", json!({}));
        editor
    }

    pub fn uri(&self, name: &str) -> String {
        let escape = |byte: u8| {
            let is_plain = byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte);
            if is_plain { char::from(byte).to_string() } else { format!("%{byte:02X}") }
        };
        let path: String = with_slashes(&self.folder.path().join(name)).bytes().map(escape).collect();
        format!("file:///{}", path.trim_start_matches('/'))
    }

    pub fn write(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn send(&mut self, body: &[u8]) {
        self.write(&[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string().as_bytes());
    }

    pub fn receive(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(at) = self.unread.iter().position(&is_wanted) {
                return self.unread.remove(at).unwrap();
            }
            let next = self.messages.recv_timeout(TIMEOUT);
            self.unread.push_back(next.unwrap_or_else(|why| panic!("{why}: {}", self.folder.read("errors"))));
        }
    }

    /// The whole response.
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.counter += 1;
        let id = format!("request {}", self.counter);
        self.send(
            json!({"jsonrpc": "2.0", "id": id, "method": method, "params": params}).to_string().as_bytes(),
        );
        self.receive(|it| it["id"] == id)
    }

    /// The parameters for any request about a place, counted from 0. `more` is merged in.
    pub fn about(&self, name: &str, (line, column): (usize, usize), more: Value) -> Value {
        let position = json!({"line": line, "character": column});
        let mut params = json!({
            "textDocument": {"uri": self.uri(name)},
            "position": position,
            "range": {"start": position, "end": position},
            "context": {"includeDeclaration": true, "diagnostics": [], "triggerKind": 1},
        });
        params.as_object_mut().unwrap().extend(more.as_object().cloned().unwrap_or_default());
        params
    }

    pub fn ask(&mut self, question: &str, name: &str, place: (usize, usize)) -> Value {
        let mut response =
            self.request(&format!("textDocument/{question}"), self.about(name, place, Value::Null));
        assert_eq!(response["error"], Value::Null);
        response["result"].take()
    }

    /// Opens a file, and waits for its findings.
    pub fn open(&mut self, name: &str, text: &str) -> Vec<Value> {
        self.counter += 1;
        let item = json!({"uri": self.uri(name), "languageId": "", "version": self.counter, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": item}));
        self.findings(name, Some(self.counter))
    }

    /// Gives the new version.
    pub fn change(&mut self, name: &str, changes: Value) -> Option<i32> {
        self.counter += 1;
        let document = json!({"uri": self.uri(name), "version": self.counter});
        self.notify("textDocument/didChange", json!({"textDocument": document, "contentChanges": changes}));
        Some(self.counter)
    }

    pub fn retype(&mut self, name: &str, text: &str) -> Vec<Value> {
        let version = self.change(name, json!([{"text": text}]));
        self.findings(name, version)
    }

    pub fn findings(&mut self, name: &str, version: Option<i32>) -> Vec<Value> {
        let uri = self.uri(name);
        let message =
            self.receive(|it| it["params"]["uri"] == uri && it["params"]["version"] == json!(version));
        message["params"]["diagnostics"].as_array().unwrap().clone()
    }

    /// What the server has written on standard error, where a panic would be.
    pub fn errors(&self) -> String {
        self.folder.read("errors")
    }

    /// The exit status, if the server has ended.
    pub fn status(&mut self) -> Option<i32> {
        self.server.try_wait().unwrap()?.code()
    }

    pub fn exit(mut self) -> Option<i32> {
        self.notify("exit", Value::Null);
        self.server.wait().unwrap().code()
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        _ = self.server.kill();
        _ = self.server.wait();
    }
}
