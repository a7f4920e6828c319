//! The source keeps to what docs/architecture.md says of it.

mod support;

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use support::{files, pages, root};

const BELOW_LANGUAGES: &str = "source generator common tac languages/shared";

/// Each folder in src/, and the others that it may use.
fn rules() -> Vec<(String, String)> {
    let mut rules = Vec::new();
    for (part, allowed) in [
        ("source", ""),
        ("generator", "source"),
        ("common", "source generator"),
        ("tac", "source"),
        ("x86", "tac"),
        ("workbench", "source generator common"),
        ("languages/shared", BELOW_LANGUAGES),
        ("languages/driver", &format!("{BELOW_LANGUAGES} x86")),
    ] {
        rules.push((part.to_owned(), allowed.to_owned()));
    }
    for entry in fs::read_dir(root().join("src/languages")).unwrap() {
        let part = format!("languages/{}", entry.unwrap().file_name().display());
        if !part.ends_with(".rs") && rules.iter().all(|(known, _)| *known != part) {
            rules.push((part, format!("{BELOW_LANGUAGES} languages/driver")));
        }
    }
    rules
}

/// Each Rust file below a folder of src/, by its path from src/, with its text.
fn sources(folder: &str) -> Vec<(String, String)> {
    let src = root().join("src");
    let mut paths = files(&src.join(folder));
    paths.retain(|path| path.extension() == Some("rs".as_ref()));
    let name = |path: &Path| path.strip_prefix(&src).unwrap().display().to_string();
    paths.iter().map(|path| (name(path), fs::read_to_string(path).unwrap())).collect()
}

/// The parts that a file names in paths that begin with `crate::` or `super::`.
fn parts_used(file: &str, text: &str) -> BTreeSet<String> {
    let module: Vec<&str> = file.trim_end_matches(".rs").trim_end_matches("/mod").split('/').collect();
    let outside_tests = text.split("\nmod tests {").next().unwrap();
    let code = outside_tests.lines().filter(|line| !line.trim_start().starts_with("//"));
    let paths = code.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && c != '_' && c != ':'));
    let mut parts = BTreeSet::new();
    for path in paths.filter(|path| path.starts_with("crate::") || path.starts_with("super::")) {
        let mut absolute = module.clone();
        for step in path.split("::") {
            match step {
                "crate" => absolute.clear(),
                "super" => _ = absolute.pop(),
                name => absolute.push(name),
            }
        }
        absolute.truncate(if absolute[0] == "languages" { 2 } else { 1 });
        parts.insert(absolute.join("/"));
    }
    parts
}

#[test]
fn each_part_uses_only_those_below_it() {
    for (part, allowed) in rules() {
        for (file, text) in sources(&part) {
            for used in parts_used(&file, &text) {
                // Each language calls the macro that includes its parser.
                let is_allowed =
                    allowed.split_whitespace().chain([&*part, "languages/grammar"]).any(|it| it == used);
                assert!(is_allowed, "src/{file} uses `{used}`");
            }
        }
    }
}

#[test]
fn a_use_is_seen_however_it_is_written() {
    let text = "use crate::tac::Op;\nuse super::super::toy::Toy;\n// crate::source\nlet a = crate::x86::f();";
    assert_eq!(Vec::from_iter(parts_used("languages/bits/tree.rs", text)), ["languages/toy", "tac", "x86"]);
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
