//! Feeds mutants of the checkout's own files to each reader and to all that follows it.
//! A mutant may be accepted or refused, but must not cause a panic or a hang.
//!
//! `GRAMKIT_FUZZ_SECONDS=300 cargo test --test fuzz -- --nocapture` gives each reader that much
//! processor time in place of a hundred mutants, and `GRAMKIT_SEED` chooses other mutants.

#[path = "support/editor.rs"]
mod editor;
mod support;

use std::collections::BTreeSet;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, Once, PoisonError};
use std::time::{Duration, Instant};

use editor::Editor;
use fastrand::Rng;
use gramkit::programs::{Memory, run_in_memory};
use serde_json::{Value, json};

const QUICK_RUNS: usize = 100;
/// One mutant that takes this much processor time counts as a hang.
const HANG: Duration = Duration::from_secs(30);
const MAX_BYTES: usize = 16 << 10;
/// Accepted mutants are mutated further. This many are kept.
const MAX_OFFSPRING: usize = 200;

const CORPUS: [&str; 4] = ["examples", "tests/languages", "grammars", "benches"];
const NUMBERS: &str = "0 1 2 3 7 8 31 32 127 128 255 256 65536 268435456 1073741824 2147483647 2147483648 \
                       4294967295 4294967296 99999999999999999999 -1 -2147483648 00 0x";
const ODD_TEXT: [&str; 16] =
    ["\0", "\r", "\n", "\t", "\x1a", "\u{a0}", "\u{feff}", "é", "“", "𝑥", "\\", "\"", "'", "/*", "*/", "%%"];

macro_rules! readers {
    ($($name:ident: $extension:literal,)*) => {$(
        #[test]
        fn $name() {
            fuzz($extension);
        }
    )*};
}

readers! {
    nanoc: "nc",
    tac: "tac",
    cminus: "cm",
    bits: "bits",
    toy: "toy",
    poly: "poly",
    flex: "l",
    bison: "y",
    textbook: "bnf",
}

/// `exercise` works on threads of its own, so the clock and the panic hook have to be the whole
/// process's, and the tests take turns.
static TURN: Mutex<()> = Mutex::new(());

fn setting(name: &str) -> Option<u64> {
    std::env::var(name).ok().map(|value| value.parse().expect(name))
}

/// The server is a process of its own, so its seconds are those of the clock.
#[test]
fn language_server() {
    const QUESTIONS: &str =
        "hover definition references rename documentSymbol completion semanticTokens/full codeAction";
    const FILES: [(&str, &str); 7] = [
        ("a.l", "l"),
        ("a.y", "y"),
        ("b.l", "l"),
        ("c.y", "y"),
        ("d.bnf", "y"),
        ("e.nc", "nc"),
        ("f.poly", "poly"),
    ];
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    let (seconds, seed) = (setting("GRAMKIT_FUZZ_SECONDS"), setting("GRAMKIT_SEED").unwrap_or(1));
    let (mut editor, mut rng) = (Editor::start(&[]), Rng::with_seed(seed));
    let mut mutators = FILES.map(|(_, extension)| Mutator::new(extension, rng.u64(..)));
    let (start, mut runs, mut answers) = (Instant::now(), 0, 0);
    while seconds.map_or(runs < QUICK_RUNS / 2, |seconds| start.elapsed().as_secs() < seconds) {
        let (name, mutant) = (FILES[runs % FILES.len()].0, mutators[runs % FILES.len()].mutant());
        let mut text: String = String::from_utf8_lossy(&mutant).into_owned();
        if name.ends_with(".bnf") {
            text = text.replace("%%", "").replace(':', rng.choice([" ->", "→", " ::="]).unwrap());
        }
        if rng.bool() {
            text.truncate(text.floor_char_boundary(rng.usize(..=text.len())));
        }
        editor.open(name, &text);
        for question in QUESTIONS.split(' ').cycle().take(24) {
            let place = (rng.usize(..text.lines().count() + 2), rng.usize(..30));
            let (method, params) =
                (format!("textDocument/{question}"), editor.about(name, place, json!({"newName": "x"})));
            let message: String = json!({"id": 0, "method": method, "params": params}).to_string();
            editor.send(&edit_bytes(&mut rng, message.into_bytes()));
            answers += usize::from(editor.request(&method, params)["result"] != Value::Null);
        }
        editor.unread.clear();
        assert_eq!(editor.errors(), "", "in run {runs} from seed {seed}, on {name}:\n{text}");
        runs += 1;
    }
    println!("gram lsp: {runs} runs from seed {seed}, {answers} answers");
    assert!(answers > runs, "many requests should have had an answer");
}

fn fuzz(extension: &'static str) {
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    let (seconds, seed) = (setting("GRAMKIT_FUZZ_SECONDS"), setting("GRAMKIT_SEED").unwrap_or(1));
    let path = |what: &str| std::env::temp_dir().join(format!("gramkit-fuzz-{seed}-{what}.{extension}"));

    let mut mutator = Mutator::new(extension, seed);
    let mut panic_places: BTreeSet<String> = BTreeSet::new();
    let (start, mut runs, mut accepted) = (processor_time(), 0, 0);
    while seconds.map_or(runs < QUICK_RUNS, |seconds| (processor_time() - start).as_secs() < seconds) {
        let mutant: Vec<u8> = mutator.mutant();
        if seconds.is_some() {
            // A stack overflow ends the process, and leaves this file behind.
            fs::write(path("running"), &mutant).unwrap();
        }
        runs += 1;
        match run(extension, mutant.clone()) {
            Verdict::Accepted => {
                accepted += 1;
                mutator.keep(mutant);
            }
            Verdict::Panic(place) if panic_places.insert(place.clone()) => {
                save(&path(&format!("panic{}", panic_places.len())), &mutant, &format!("panic at {place}"));
            }
            Verdict::Refused | Verdict::Panic(_) => {}
            Verdict::Hang => {
                save(&path("hang"), &mutant, &format!("hang in run {runs}"));
                // Nothing else stops the thread, and its time would be charged to later mutants.
                std::process::exit(1);
            }
        }
    }
    if seconds.is_some() {
        _ = fs::remove_file(path("running"));
    }
    println!(".{extension}: {runs} runs from seed {seed}, {}% accepted", 100 * accepted / runs.max(1));
    assert!(panic_places.is_empty(), "panics at {panic_places:?}");
    assert!(0 < accepted && accepted < runs, "the mutants should include both good and bad files");
}

/// Writes past the test harness's capture, which would lose the line if the process ended.
fn save(path: &Path, input: &[u8], what: &str) {
    fs::write(path, input).unwrap();
    _ = writeln!(std::io::stderr(), "{what}: the input is in {}", path.display());
}

enum Verdict {
    Accepted,
    Refused,
    /// With its place in the source.
    Panic(String),
    Hang,
}

/// Takes any bytes, as a file with this extension, through all that would read one, but does not run it.
/// Returns whether they were accepted.
fn exercise(extension: &str, bytes: &[u8]) -> bool {
    let file = format!("fuzz.{extension}");
    let mut memory = Memory::default();
    // A file with Rust actions goes only with another.
    let text = String::from_utf8_lossy(bytes).to_lowercase();
    let (scanner, grammar) = if text.contains("\"rust\"") {
        ("%option emit=\"rust\"\n%%\n. { yytext.chars().next() }\n", "%language \"Rust\"\n%%\ns: s 'a' | ;")
    } else {
        ("%%\n. return *yytext;", "%%\ns: s 'a' | ;")
    };
    for (name, contents) in
        [("other.l", scanner.as_bytes()), ("other.y", grammar.as_bytes()), ("sum", b"(a+b)*c;a")]
    {
        memory.files.insert(name.into(), contents.to_vec());
    }
    memory.files.insert(file.clone().into(), bytes.to_vec());
    let mut run = |line: String| {
        let status = run_in_memory(&mut memory, &Vec::from_iter(line.split(' ')));
        (status, std::mem::take(&mut memory.stdout))
    };
    let (program, stages, pictures) = match extension {
        "nc" => ("nanoc", "tokens,reductions,ast,symbols,tac,cfg,asm", "ast cfg"),
        "tac" => ("nanoc", "tac,cfg,asm", "cfg"),
        "cm" => ("cminus", "tokens,ast,symbols,tac,cfg,asm", "ast cfg"),
        "bits" => ("bitsc", "tokens,verdict,ast,symbols,tac,quads,cfg,asm", "ast cfg"),
        "toy" => ("toyc", "tokens,trie,symbols,trace,ast", "ast"),
        "poly" => ("polyc", "tokens,ast,symbols,tasks", "ast"),
        _ => {
            let (pair, input) = if extension == "l" {
                ("fuzz.l other.y".into(), "fuzz.l")
            } else {
                (format!("other.l {file}"), "sum")
            };
            run(format!("gram check {pair}"));
            run(format!("gram build {pair}"));
            // A trace is printed for any input, once the two files have been read.
            return !run(format!("gram parse {pair} {input} --trace --precedence")).1.is_empty();
        }
    };
    let levels = if pictures.contains("cfg") { [" -Wall -O0", " -g -O1", " -g -O2"] } else { [""; 3] };
    let (status, _) = run(format!("{program} {file} --emit {stages}{}", levels[0]));
    assert_ne!(status, 2, "the command line is wrong");
    if status != 0 {
        return false;
    }
    run(format!("{program} {file} --emit {stages} --format json{}", levels[2]));
    for stage in pictures.split(' ') {
        run(format!("{program} {file} --emit {stage} --format svg{}", levels[1]));
    }
    for level in levels.iter().filter(|level| !level.is_empty()) {
        run(format!("{program} {file} -o out{level}"));
    }
    true
}

fn run(extension: &'static str, input: Vec<u8>) -> Verdict {
    static FIRST_PANIC: Mutex<Option<String>> = Mutex::new(None);
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| match panic.location() {
            Some(place) if place.file() != file!() => {
                FIRST_PANIC.lock().unwrap().get_or_insert(place.to_string());
            }
            _ => usual(panic),
        }));
    });

    FIRST_PANIC.lock().unwrap().take();
    let (start, (sender, receiver)) = (processor_time(), mpsc::channel());
    std::thread::spawn(move || sender.send(exercise(extension, &input)));
    while processor_time() - start < HANG {
        match receiver.recv_timeout(Duration::from_secs(1)) {
            Ok(true) => return Verdict::Accepted,
            Ok(false) => return Verdict::Refused,
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                return Verdict::Panic(FIRST_PANIC.lock().unwrap().take().unwrap_or_default());
            }
        }
    }
    Verdict::Hang
}

/// Unlike the time of day, this does not depend on how busy the machine is.
#[cfg(unix)]
fn processor_time() -> Duration {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the call only writes to `time`.
    assert_eq!(unsafe { libc::clock_gettime(libc::CLOCK_PROCESS_CPUTIME_ID, &mut time) }, 0);
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

/// Windows has no such call in libc, so there it is the time of day.
#[cfg(not(unix))]
fn processor_time() -> Duration {
    static START: std::sync::LazyLock<Instant> = std::sync::LazyLock::new(Instant::now);
    START.elapsed()
}

struct Mutator {
    rng: Rng,
    originals: Vec<Vec<u8>>,
    offspring: Vec<Vec<u8>>,
}

impl Mutator {
    fn new(extension: &str, seed: u64) -> Mutator {
        let root: &Path = Path::new(env!("CARGO_MANIFEST_DIR"));
        let mut paths: Vec<PathBuf> =
            CORPUS.iter().flat_map(|folder| support::files(&root.join(folder))).collect();
        paths.retain(|path| path.extension().is_some_and(|found| found == extension));
        paths.sort();
        let mut originals: Vec<Vec<u8>> = paths.iter().map(|path| fs::read(path).unwrap()).collect();
        originals.retain(|text| text.len() <= MAX_BYTES);
        assert!(!originals.is_empty(), "there is no .{extension} file to start from");
        Mutator { rng: Rng::with_seed(seed), originals, offspring: Vec::new() }
    }

    fn keep(&mut self, accepted: Vec<u8>) {
        if self.offspring.len() == MAX_OFFSPRING {
            self.offspring.swap_remove(self.rng.usize(..MAX_OFFSPRING));
        }
        self.offspring.push(accepted);
    }

    fn mutant(&mut self) -> Vec<u8> {
        let rng: &mut Rng = &mut self.rng;
        let parents = if self.offspring.is_empty() || rng.bool() { &self.originals } else { &self.offspring };
        let mut text: Vec<u8> = rng.choice(parents).unwrap().clone();
        for _ in 0..rng.choice([1, 1, 1, 1, 2, 2, 3, 8]).unwrap() {
            let donor: &[u8] = rng.choice(&self.originals).unwrap();
            text = match rng.u8(..10) {
                0 => edit_bytes(rng, text),
                1..=2 => rearrange(rng, tokens(&text), &tokens(donor)),
                3..=5 => rearrange(rng, lines(&text), &lines(donor)),
                _ => substitute(rng, tokens(&text)),
            };
            text.truncate(MAX_BYTES);
        }
        text
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    Word,
    Number,
    Operator,
    Blank,
    Other,
}

fn class(byte: u8) -> Class {
    match byte {
        b'a'..=b'z' | b'A'..=b'Z' | b'_' => Class::Word,
        b'0'..=b'9' => Class::Number,
        _ if b"+-*/%<>=!&|^?".contains(&byte) => Class::Operator,
        _ if byte.is_ascii_whitespace() => Class::Blank,
        _ => Class::Other,
    }
}

/// Near enough to the tokens of all eight formats.
fn tokens(text: &[u8]) -> Vec<&[u8]> {
    let belong_together = |&left: &u8, &right: &u8| match (class(left), class(right)) {
        (Class::Word, Class::Number) | (Class::Number, Class::Word) => true,
        (left, right) => left == right && left != Class::Other,
    };
    text.chunk_by(belong_together).collect()
}

fn lines(text: &[u8]) -> Vec<&[u8]> {
    text.split_inclusive(|&byte| byte == b'\n').collect()
}

fn edit_bytes(rng: &mut Rng, mut text: Vec<u8>) -> Vec<u8> {
    let at: usize = rng.usize(..=text.len());
    match rng.u8(..6) {
        0 => text.truncate(at),
        1 if at < text.len() => text[at] ^= 1 << rng.u8(..8),
        2 if at < text.len() => _ = text.remove(at),
        3 => text.insert(at, rng.u8(b' '..=b'~')),
        _ => _ = text.splice(at..at, rng.choice(ODD_TEXT).unwrap().bytes()),
    }
    text
}

/// Deletes, swaps, repeats or splices in a few pieces, which are tokens or lines.
fn rearrange<'a>(rng: &mut Rng, mut pieces: Vec<&'a [u8]>, donor: &[&'a [u8]]) -> Vec<u8> {
    if pieces.is_empty() || donor.is_empty() {
        return donor.concat();
    }
    let mut few = |count: usize| {
        let start: usize = rng.usize(..count);
        start..count.min(start + rng.choice([1, 1, 1, 2, 4, 8]).unwrap())
    };
    let (here, there, foreign) = (few(pieces.len()), few(pieces.len()), few(donor.len()));
    let inserted: Vec<&[u8]> = match rng.u8(..5) {
        0 => pieces[here.clone()].repeat(rng.choice([1, 1, 2, 30]).unwrap()),
        1 => pieces[there].to_vec(),
        2 => donor[foreign].to_vec(),
        3 => {
            pieces.swap(here.start, there.start);
            Vec::new()
        }
        _ => {
            pieces.drain(here.clone());
            Vec::new()
        }
    };
    pieces.splice(here.start..here.start, inserted);
    pieces.concat()
}

/// Replaces a token with another of its class. The text then often still parses, and so reaches the
/// checker and the back end.
fn substitute(rng: &mut Rng, mut tokens: Vec<&[u8]>) -> Vec<u8> {
    let wanted: Class = rng.choice([Class::Word, Class::Word, Class::Number, Class::Operator]).unwrap();
    let places: Vec<usize> = (0..tokens.len()).filter(|&at| class(tokens[at][0]) == wanted).collect();
    if let (Some(&at), Some(&other)) = (rng.choice(&places), rng.choice(&places)) {
        let numbers: Vec<&str> = NUMBERS.split(' ').collect();
        let is_number: bool = wanted == Class::Number || (wanted == Class::Word && rng.u8(..5) == 0);
        tokens[at] = if is_number { rng.choice(numbers).unwrap().as_bytes() } else { tokens[other] };
    }
    tokens.concat()
}
