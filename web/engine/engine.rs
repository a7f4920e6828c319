//! gramkit's programs as a WebAssembly module, for `web/src/engine/module.ts`.
//!
//! The host hands over byte strings one at a time: it asks for `room`, and fills it. Then it calls `run` or
//! `decode`, which take them all, and hand their results to the host's `receive`.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::PathBuf;

use gramkit::programs::{self, Memory};

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    safe fn receive(bytes: *const u8, length: usize);
}

thread_local! {
    static GIVEN: RefCell<Vec<Vec<u8>>> = const { RefCell::new(Vec::new()) };
}

fn send(bytes: &[u8]) {
    receive(bytes.as_ptr(), bytes.len());
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}

/// The address of a new byte string.
#[unsafe(no_mangle)]
pub extern "C" fn room(length: usize) -> *mut u8 {
    let mut bytes: Vec<u8> = vec![0; length];
    let address: *mut u8 = bytes.as_mut_ptr();
    GIVEN.with_borrow_mut(|given| given.push(bytes));
    address
}

/// Runs a command, and gives its exit status. It takes the `words` of the command line, standard input, and
/// each file's name and contents. It sends standard output, standard error, and the same of each file written.
#[unsafe(no_mangle)]
pub extern "C" fn run(words: usize) -> u8 {
    // A panic ends in a trap. What was sent last is then its message.
    std::panic::set_hook(Box::new(|panic| send(panic.to_string().as_bytes())));
    let mut given = GIVEN.take().into_iter();
    let words: Vec<String> = given.by_ref().take(words).map(|word| text(&word)).collect();
    let mut memory = Memory { stdin: given.next().unwrap_or_default(), ..Memory::default() };
    while let (Some(name), Some(contents)) = (given.next(), given.next()) {
        memory.files.insert(text(&name).into(), contents);
    }
    let before: BTreeMap<PathBuf, Vec<u8>> = memory.files.clone();
    let status: u8 = programs::run_in_memory(&mut memory, &Vec::from_iter(words.iter().map(String::as_str)));
    send(&memory.stdout);
    send(&memory.stderr);
    for (path, contents) in &memory.files {
        if before.get(path) != Some(contents) {
            send(path.to_string_lossy().as_bytes());
            send(contents);
        }
    }
    status
}

/// Takes a file's name and bytes. Sends its text and gives 0, or sends why it has none and gives 1.
#[unsafe(no_mangle)]
pub extern "C" fn decode() -> u8 {
    let mut given = GIVEN.take().into_iter();
    let name: String = text(&given.next().unwrap_or_default());
    let decoded: Result<String, String> = programs::decode(name, given.next().unwrap_or_default());
    let (Ok(reply) | Err(reply)) = &decoded;
    send(reply.as_bytes());
    decoded.is_err().into()
}
