//! `gram lsp`: a language server on standard input and output.
//!
//! This thread reads messages and answers each request from the `index` of a file, even one with errors.
//! The `analyser` runs `check` or a compiler on a second thread, so no request waits for findings.
//! Each answer takes a form that the `client` has said it understands.

mod analyser;
mod client;
mod completion;
mod document;
mod facts;
mod findings;
mod fixes;
mod hover;
mod index;
mod lines;
mod names;
mod navigation;
mod server;
mod transport;
mod workspace;

use std::ops::ControlFlow;
use std::sync::{Mutex, MutexGuard, PoisonError};

pub use self::document::Compiler;
use self::server::Server;
use self::transport::MessageReader;
use crate::os::system;
use crate::render::console::Status;

/// Serves until the editor says `exit`, or goes away.
pub fn run(compilers: &'static [Compiler], client_process: Option<u32>) -> Status {
    if let Some(process) = client_process {
        client::end_with(process);
    }
    let mut server = Server::start(compilers);
    let mut reader = MessageReader::new(system().stdin());
    while let Some(message) = reader.next_message() {
        if server.handle(message) == ControlFlow::Break(()) {
            break;
        }
    }
    // The protocol asks for status 1 if no `shutdown` came first.
    Status::of(!server.is_shut_down())
}

/// The server goes on after a panic, so a poisoned lock is still used.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
