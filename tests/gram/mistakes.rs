//! The mistakes in a pair's C, in many spellings. Each is named, and nothing is said once it is mended.
//!
//! The cases are in `mistakes/`, with an empty line between them. A case changes the first pair of `sound.txt`:
//!
//! ```text
//! # `yyin` is defined twice | `extern FILE *yyin;`    what the report must have; a case in brackets is correct
//! like = A pure parser                                the changes of that case of `sound.txt`
//! y-head = «¦extern »FILE *yyin;                      the text for ‹y-head›, as «wrong¦mended»
//! both.h + #endif                                     one more line of a part or a file
//! ```
//!
//! `input` is a text on which the program goes wrong, if it builds.

use std::collections::BTreeMap;

use gramkit::programs::Memory;

use crate::memory;
use crate::support::assert_has;

const SOUND: &str = include_str!("mistakes/sound.txt");

type Parts<'a> = BTreeMap<&'a str, String>;

fn apply<'a>(case: &'a str, parts: &mut Parts<'a>) {
    for line in case.lines().skip(1) {
        let (name, change) = line.split_once(' ').unwrap();
        let text: &str = change.get(2..).unwrap_or("");
        if name == "like" {
            apply(SOUND.split("\n\n").find(|sound| sound[2..].starts_with(text)).unwrap(), parts);
        } else if change.starts_with('+') {
            *parts.entry(name).or_default() += &format!("\n{text}");
        } else {
            parts.insert(name, text.to_owned());
        }
    }
}

/// Replaces each text between two marks.
fn replace(text: &str, [open, close]: [char; 2], by: &dyn Fn(&str) -> String) -> String {
    let mut pieces = text.split(open);
    let mut result: String = pieces.next().unwrap().to_owned();
    for (inside, after) in pieces.map(|piece| piece.split_once(close).unwrap()) {
        result += &(by(inside) + after);
    }
    result
}

fn filled(text: &str, parts: &Parts<'_>) -> String {
    replace(text, ['‹', '›'], &|name| filled(&parts[name], parts))
}

/// What the command of a case writes to standard error.
fn report(case: &str, is_mended: bool) -> String {
    let mut parts = Parts::new();
    apply(SOUND.split("\n\n").next().unwrap(), &mut parts);
    apply(case, &mut parts);
    let mut memory = Memory::default();
    for (name, text) in
        parts.iter().filter(|(name, _)| name.contains('.') || ["Makefile", "input"].contains(name))
    {
        let choose = |both: &str| both.split('¦').nth(usize::from(is_mended)).unwrap().to_owned();
        memory.files.insert(name.into(), (replace(&filled(text, &parts), ['«', '»'], &choose) + "\n").into());
    }
    memory::run(&mut memory, &parts["command"], "").stderr
}

fn check_all(cases: &str) {
    for case in cases.split("\n\n") {
        assert_eq!(report(case, true), "", "{case}");
        if case.contains('«') {
            let wanted: Vec<&str> = case.lines().next().unwrap()[2..].split(" | ").collect();
            assert_has(&report(case, false), &wanted);
        }
    }
}

#[test]
fn sound_pairs_get_no_finding() {
    check_all(SOUND);
}

#[test]
fn the_files_their_header_and_the_build_disagree() {
    check_all(include_str!("mistakes/build.txt"));
}

#[test]
fn values() {
    check_all(include_str!("mistakes/values.txt"));
}

#[test]
fn text_of_another_version() {
    check_all(include_str!("mistakes/versions.txt"));
}

#[test]
fn it_never_ends() {
    check_all(include_str!("mistakes/endless.txt"));
}

#[test]
fn the_input_is_changed_with_no_restart() {
    check_all(include_str!("mistakes/restarts.txt"));
}
