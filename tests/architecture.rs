//! The source keeps to what docs/architecture.md says of it.

#[path = "support/imports.rs"]
mod imports;
mod support;

use std::fs;
use std::path::Path;

use imports::{imports, in_cycles, is_inside};
use support::{files, pages, root, with_slashes};

/// Each Rust file below a folder of src/, by its path from src/, with its text.
fn sources(folder: &str) -> Vec<(String, String)> {
    let src = root().join("src");
    let mut paths = files(&src.join(folder));
    paths.retain(|path| path.extension() == Some("rs".as_ref()));
    let name = |path: &Path| with_slashes(path.strip_prefix(&src).unwrap());
    paths.iter().map(|path| (name(path), fs::read_to_string(path).unwrap())).collect()
}

/// Each part of src/, and the others that it may use.
const LAYERS: [(&str, &str); 13] = [
    ("source", ""),
    ("os", "source"),
    ("generator", "source os"),
    ("render", "source os"),
    ("recovery", "source generator"),
    ("simulate", "source generator recovery render"),
    ("textbook/dataflow", "source render tac"),
    ("textbook", "source generator recovery simulate render"),
    ("tac", "source generator/runtime"),
    ("x86", "tac"),
    ("frontend", "source os generator recovery render textbook/dataflow tac x86"),
    ("languages", "source generator recovery render tac frontend"),
    ("gram", "source os generator recovery simulate textbook render"),
];

/// Each pair of a module and one that it imports.
fn uses() -> Vec<(String, String)> {
    let pairs =
        |(from, used): (String, _)| Vec::from_iter(used).into_iter().map(move |to| (from.clone(), to));
    imports(&sources("")).into_iter().flat_map(pairs).collect()
}

/// The file or folder directly in `folder` that holds a module.
fn member<'a>(module: &'a str, folder: &str) -> Option<&'a str> {
    module.strip_prefix(folder)?.strip_prefix('/')?.split('/').next()
}

#[test]
fn each_part_uses_only_those_below_it() {
    for (from, to) in uses().iter().filter(|(from, _)| from != "lib") {
        let (part, allowed) = LAYERS.iter().find(|(part, _)| is_inside(from, part)).unwrap();
        assert!(allowed.split(' ').chain([*part]).any(|part| is_inside(to, part)), "{from} uses {to}");
    }
}

#[test]
fn no_language_knows_another() {
    for (from, to) in uses() {
        let Some(ours) = member(&from, "languages") else { continue };
        assert!(member(&to, "languages").is_none_or(|theirs| theirs == ours), "{from} uses {to}");
    }
}

#[test]
fn a_command_imports_no_other_command() {
    for (from, to) in uses() {
        let Some(theirs) = member(&to, "gram/commands") else { continue };
        let is_above = ["lib", "gram", "gram/cli", "gram/dispatch"].contains(&from.as_str());
        assert!(is_above || member(&from, "gram/commands") == Some(theirs), "{from} uses {to}");
    }
}

/// The lines of each file that are no comment and no test, and that are not generated code.
fn code_lines() -> Vec<(String, String)> {
    let mut lines = Vec::new();
    for (file, text) in sources("").into_iter().filter(|(file, _)| !file.ends_with("/tests.rs")) {
        let code = text.split("\nmod tests {").next().unwrap().lines();
        lines.extend(
            code.filter(|line| !line.trim().starts_with("//")).map(|line| (file.clone(), line.to_owned())),
        );
    }
    lines
}

#[test]
fn only_os_knows_the_system() {
    let signs = "libc:: rustix windows_sys tempfile walkdir std::fs std::os std::process env::var env::args env::current \
        io::stdin io::stdout io::stderr print!( eprintln!( Instant SystemTime thread::sleep .spawn() .output() .status() \
        .exists() .is_dir() .is_file() .canonicalize() .metadata() .read_dir() target_os target_family (unix) (windows)";
    for (file, line) in code_lines().iter().filter(|(file, _)| !file.starts_with("os/")) {
        // What stands in quotes is for the user, or for generated code.
        let code: String = line.split('"').step_by(2).collect();
        assert_eq!(signs.split_whitespace().find(|sign| code.contains(sign)), None, "{file}: {line}");
    }
}

#[test]
fn only_the_readers_and_the_editor_tell_dialects_apart() {
    for (file, line) in code_lines().iter().filter(|(_, line)| line.contains("Dialect::")) {
        let places = ["generator/read/", "generator/load.rs", "gram/commands/lsp/"];
        assert!(places.iter().any(|place| file.starts_with(place)), "{file}: {line}");
    }
}

#[test]
fn a_parameter_says_what_it_is() {
    for (file, line) in code_lines() {
        assert!(
            !["|it|", "|&it|", "|it:", "|it,", " it|", "|mut it"].iter().any(|sign| line.contains(sign)),
            "{file}: {line}"
        );
    }
}

#[test]
fn no_folder_is_a_grab_bag() {
    for (file, _) in sources("") {
        assert!(!file.split('/').any(|name| ["shared", "common", "util", "utils"].contains(&name)), "{file}");
    }
    let languages =
        sources("languages").into_iter().filter_map(|(file, _)| Some(member(&file, "languages")?.to_owned()));
    let wanted = ["bits", "cminus", "mod.rs", "nanoc", "poly", "toy"];
    assert_eq!(Vec::from_iter(std::collections::BTreeSet::from_iter(languages)), wanted);
}

#[test]
fn there_is_one_way_from_files_to_tables() {
    let steps =
        ["flex::read(", "bison::read(", "read_scanner(", "read_grammar(", "Dfa::build(", "pager(", "ielr("];
    for (file, text) in sources("") {
        let calls = text.split("\nmod tests {").next().unwrap().lines().filter(|line| !line.contains("fn "));
        for line in calls.filter(|line| steps.iter().any(|step| line.contains(step))) {
            let is_fallback = file == "generator/lr/pager.rs" && line.contains("ielr(");
            assert!(file == "generator/load.rs" || is_fallback, "{file}: {line}");
        }
    }
}

#[test]
fn no_two_files_import_each_other() {
    assert_eq!(in_cycles(&imports(&sources(""))), [""; 0]);
}

#[test]
fn an_import_is_seen_however_it_is_written() {
    let files = [
        ("a/mod.rs", "pub use self::one::One;"),
        ("a/one.rs", "use super::{two::{self, Two}};\n// crate::b"),
        ("a/two.rs", "fn f() { crate::b::g(); }"),
        ("b.rs", "use crate::a::{\n    One,\n};"),
    ];
    let found = imports(&files.map(|(file, text)| (file.to_owned(), text.to_owned())));
    assert_eq!(in_cycles(&found), ["a/one", "a/two", "b"]);
}

#[test]
fn each_file_opens_with_its_job() {
    for (file, text) in sources("") {
        assert!(text.starts_with("//! "), "src/{file} should open with a comment that says what it is for");
    }
}

#[test]
fn the_page_lists_every_unsafe_block() {
    let page = fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    let section = page.split("\n## ").find(|section| section.starts_with("Unsafe code")).unwrap();
    for (file, text) in sources("") {
        assert_eq!(
            section.matches(&format!("| `{file}`")).count(),
            text.matches("unsafe {").count(),
            "{file}"
        );
    }
}

#[test]
fn the_source_files_that_the_docs_name_exist() {
    let paths: Vec<_> = ["src", "tests", "examples", "grammars", "build.rs"]
        .iter()
        .flat_map(|name| files(&root().join(name)))
        .collect();
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let prose = text.split("```").step_by(2);
        let quoted = prose.flat_map(|prose| prose.split('`').skip(1).step_by(2));
        // On other pages, a file outside src/ and tests/ can be one that the reader makes.
        let is_ours = |name: &str| {
            name.starts_with("src/")
                || name.starts_with("tests/")
                || (page.ends_with("architecture.md") && name.ends_with(".rs"))
        };
        for name in
            quoted.filter(|name| is_ours(name) && !name.contains(['*', ' ']) && !name.contains("NAME"))
        {
            let exists = root().join(name).exists() || paths.iter().any(|path| path.ends_with(name));
            assert!(exists, "{} names {name}", page.display());
        }
    }
}
