//! Messages in and out. lsp-server's own reader stops at the first malformed one, and this one goes on.

use std::io::{BufRead, Read};

use lsp_server::{ErrorCode, Message, Notification};
use serde_json::{Value, json};

use crate::render::console::print;

const LENGTH_HEADER: &[u8] = b"content-length:";
/// The length header, with its number, fits in this many bytes.
const HEADER_BYTES: usize = 48;
/// What stands between two messages is read in pieces of at most this size.
const MAX_LINE: u64 = 1 << 20;

/// Something that is no message, and the id that it seems to have.
pub struct Malformed {
    id: Value,
    code: ErrorCode,
    reason: String,
}

pub struct MessageReader<R> {
    input: R,
    /// The end of a malformed body. If its length was wrong, the next header begins in here.
    unread: Vec<u8>,
}

impl<R: BufRead> MessageReader<R> {
    pub fn new(input: R) -> MessageReader<R> {
        MessageReader { input, unread: Vec::new() }
    }

    /// `None` at the end of the input.
    pub fn next_message(&mut self) -> Option<Result<Message, Malformed>> {
        let length = self.headers()?;
        let body: Vec<u8> = self.body(length)?;
        let text = String::from_utf8_lossy(&body);
        Some(match serde_json::from_str(&text).or_else(|_| serde_json::from_str(&paired_surrogates(&text))) {
            Ok(value) => message(value),
            Err(error) => {
                self.unread = tail(&body).to_vec();
                Err(Malformed { id: Value::Null, code: ErrorCode::ParseError, reason: error.to_string() })
            }
        })
    }

    /// Skips to the next body, and gives its length.
    fn headers(&mut self) -> Option<usize> {
        let mut length: Option<usize> = None;
        loop {
            let mut line = std::mem::take(&mut self.unread);
            if !line.ends_with(b"\n") {
                self.read_line(MAX_LINE, &mut line)?;
            }
            if line.trim_ascii().is_empty() && length.is_some() {
                return length;
            }
            length = announced_length(&line).or(length);
        }
    }

    /// Stops early at a line that ends in a length header. JSON has no such line, so `length` was too large.
    fn body(&mut self, length: usize) -> Option<Vec<u8>> {
        let mut body: Vec<u8> = Vec::new();
        while body.len() < length && announced_length(&body).is_none() {
            self.read_line((length - body.len()) as u64, &mut body)?;
        }
        Some(body)
    }

    fn read_line(&mut self, most: u64, line: &mut Vec<u8>) -> Option<usize> {
        self.input.by_ref().take(most).read_until(b'\n', line).ok().filter(|&read| read > 0)
    }
}

fn tail(bytes: &[u8]) -> &[u8] {
    &bytes[bytes.len().saturating_sub(HEADER_BYTES)..]
}

/// The number in the length header with which a line ends.
fn announced_length(line: &[u8]) -> Option<usize> {
    let end: &[u8] = tail(line.strip_suffix(b"\n")?);
    let at = end.windows(LENGTH_HEADER.len()).rposition(|bytes| bytes.eq_ignore_ascii_case(LENGTH_HEADER))?;
    str::from_utf8(&end[at + LENGTH_HEADER.len()..]).ok()?.trim().parse().ok()
}

/// JSON with U+FFFD for each half of a surrogate pair that stands alone. An editor's text may have
/// one, and to drop that edit would put every later one in the wrong place.
fn paired_surrogates(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut mended, mut rest) = (String::new(), json);
    while let Some(at) = rest.find('\\') {
        mended += &rest[..at];
        rest = &rest[at..];
        let (length, replacement) = match (unit(rest), rest.get(6..).and_then(unit)) {
            (Some(0xd800..0xdc00), Some(0xdc00..0xe000)) => (12, None),
            (Some(0xd800..0xe000), _) => (6, Some("\\ufffd")),
            _ => (rest.ceil_char_boundary(2), None),
        };
        mended += replacement.unwrap_or(&rest[..length]);
        rest = &rest[length..];
    }
    mended + rest
}

fn message(value: Value) -> Result<Message, Malformed> {
    let id: Value =
        value.get("id").filter(|id| id.is_number() || id.is_string()).cloned().unwrap_or_default();
    let is_object = value.is_object();
    match serde_json::from_value(value) {
        // A request with an id that the protocol does not allow would pass for a notification.
        Ok(message) if is_object && (id.is_null() || !matches!(message, Message::Notification(_))) => {
            Ok(message)
        }
        _ => Err(Malformed {
            id,
            code: ErrorCode::InvalidRequest,
            reason: "this is no request, response or notification".to_owned(),
        }),
    }
}

/// A failed write is ignored: if the editor has gone, the input ends too.
pub fn send(message: impl Into<Message>) {
    // One write for the whole, so that the messages of the two threads do not mix.
    let mut framed: Vec<u8> = Vec::new();
    _ = message.into().write(&mut framed);
    _ = print(&framed);
}

pub fn notify<N: lsp_types::notification::Notification>(params: N::Params) {
    send(Notification::new(N::METHOD.to_owned(), params));
}

/// Answers a malformed message. It is written by hand, since lsp-server allows no null id in a response.
pub fn refuse(Malformed { id, code, reason }: Malformed) {
    let body =
        json!({"jsonrpc": "2.0", "id": id, "error": {"code": code as i32, "message": reason}}).to_string();
    _ = print(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
}
