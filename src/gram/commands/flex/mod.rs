//! `gram flex`, `lex` and `flex++`.

mod flags;
mod mistakes;

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use self::flags::FlexOptions;
use crate::generator::check::examine_scanner;
use crate::generator::dfa::{DEAD, Dfa, DfaState};
use crate::generator::emit;
use crate::generator::emit::c::scanner::ScannerCode;
use crate::generator::load::{Reading, Scanner};
use crate::generator::model::finding::Category;
use crate::generator::model::settings::Settings;
use crate::gram::standin;
use crate::os::system;
use crate::render::console::{Console, Status, complain, print};
use crate::source::bytes::show_bytes;
use crate::source::sorting::sorted_set;
use crate::source::{Decoding, Diagnostic, File, Severity, Source, Span, count, with_lf};

/// `name` is the name by which it was called: `flex`, `lex` or `flex++`.
pub fn main(name: &str, arguments: &[OsString]) -> Status {
    standin::conclude(run(name, arguments))
}

fn run(name: &str, arguments: &[OsString]) -> anyhow::Result<Status> {
    let FlexOptions { mut options, macros, files } = flags::parse(arguments)?;
    if options.has("help") {
        return print(with_lf(include_str!("help.txt")).as_bytes());
    } else if options.has("version") {
        // Builds parse this, so it is all that flex prints. Its `lex` calls itself flex.
        return print(if name.ends_with('+') { b"flex++ 2.6.4\n" } else { b"flex 2.6.4\n" });
    }
    for (option, is_implied) in
        [("c++", name.ends_with('+')), ("posix-compat", system().variable("POSIXLY_CORRECT").is_some())]
    {
        if is_implied {
            options.set(option, true, Span::default());
        }
    }
    let file = File::new(read_all(&files)?, false);
    let loaded = Scanner::load(file.clone(), &Reading::as_flex_or_bison(options));
    if let Ok(scanner) = &loaded {
        let is_quiet = scanner.flex.options.is_off("warn");
        examine_scanner(scanner, None, &|category| match category {
            _ if category.is_refusal() => Some(Severity::Error),
            Category::Saved | Category::Fault | Category::Other if !is_quiet => Some(Severity::Warning),
            _ => None,
        });
        file.diagnostics().extend(unsupported(&scanner.flex.options));
        file.diagnostics()
            .extend(scanner.spec.has_rust().then(|| standin::for_rust(scanner.flex.options.span("emit"))));
    }
    match (standin::report(&file, &Console::default()), loaded) {
        (true, Ok(scanner)) => {
            if !scanner.flex.options.is_off("warn") {
                complain(&mistakes::note(&scanner).unwrap_or_default());
            }
            write(&scanner, &macros, &files)
        }
        _ => Ok(Status::BAD_INPUT),
    }
}

/// Several files are read as one, under the name of the first.
fn read_all(files: &[PathBuf]) -> anyhow::Result<Source> {
    let mut source =
        system().read_source(files.first().map_or(Path::new("-"), PathBuf::as_path), Decoding::Clean)?;
    for path in files.iter().skip(1) {
        let whole = |source: &Source| source.saved_bytes(Span::new(0, source.text.len()));
        let bytes = [whole(&source), whole(&system().read_source(path, Decoding::Clean)?)].concat();
        source = Source::from_bytes(source.name, bytes, Decoding::Clean)?;
    }
    Ok(source)
}

fn unsupported(options: &Settings) -> impl Iterator<Item = Diagnostic> {
    let features = [
        ("tables-file", "serialised tables"),
        ("tables-verify", "serialised tables"),
        ("skel", "a skeleton of your own"),
    ];
    let used = features.into_iter().filter(|(name, _)| options.is_on(name));
    used.map(|(name, feature)| {
        Diagnostic::error(options.span(name), format!("gramkit does not support {feature}"))
    })
}

fn write(scanner: &Scanner, macros: &[(String, String)], inputs: &[PathBuf]) -> anyhow::Result<Status> {
    let options = &scanner.flex.options;
    let code = ScannerCode::new(scanner, macros, emit::records());
    let usual = format!(
        "lex.{}.{}",
        options.get("prefix").unwrap_or("yy"),
        if options.is_on("c++") { "cc" } else { "c" }
    );
    let mut outputs: Vec<(String, Vec<u8>)> = Vec::new();
    if !options.is_on("stdout") {
        let path = options.get("outfile").unwrap_or(&usual);
        outputs.push((path.to_owned(), code.source(path)));
    }
    outputs.extend(options.get("header-file").map(|path| (path.to_owned(), code.header(path))));
    if options.is_on("backup") || options.has("backup-file") {
        outputs.push((
            options.get("backup-file").unwrap_or("lex.backup").to_owned(),
            backing_up(&scanner.dfa).into_bytes(),
        ));
    }
    standin::write_outputs(&outputs, inputs)?;
    if options.is_on("verbose") {
        complain(&format!("{}\n", examine_scanner(scanner, None, &|_| None).lines.concat()));
    }
    if options.is_on("stdout") {
        print(&code.source(options.get("outfile").unwrap_or("<stdout>")))
    } else {
        Ok(Status::FINE)
    }
}

/// The text of `lex.backup`: the states past a token's first byte in which no rule has matched.
/// Build scripts count its lines, so it has just one if there is no such state.
fn backing_up(dfa: &Dfa) -> String {
    let inner =
        dfa.winners.indices().filter(|state| !dfa.starts.iter().flatten().any(|start| start == state));
    let targets = inner.flat_map(|state| dfa.row(state)).copied();
    let open: Vec<DfaState> =
        sorted_set(targets.filter(|&state| state != DEAD && dfa.winners[state].is_none()));
    let describe = |&state: &DfaState| {
        let bytes: Vec<u8> = (0..=255).filter(|&byte| dfa.next(state, byte) != DEAD).collect();
        format!(
            "State {} of `gram automaton` has no match, and backs up unless {} comes.\n",
            state.index() - 1,
            show_bytes(&bytes)
        )
    };
    if open.is_empty() {
        "No backing up.\n".to_owned()
    } else {
        open.iter().map(describe).collect::<String>() + &format!("{} back up.\n", count(open.len(), "state"))
    }
}
