//! Each kind of mistake in many spellings and layouts, beside near twins that are correct.
//!
//! A case in the text files begins with `== ` and what must be said, with ` & ` between the parts. A part
//! after `not ` must not be said, and `silent` allows no finding. The rules of a scanner follow, and then
//! any of these:
//!
//! ```text
//! -- grammar           the lines below are a grammar
//! -- input TEXT * N    `parse` gets the text, N times; otherwise `check` runs
//! -- write OLD         with the pattern that the advice gives in place of OLD, the files are silent
//! -- mend OLD => NEW   the same for edits that the advice describes
//! ```

use gramkit::programs::Memory;

use crate::memory;

#[derive(Clone, Default)]
struct Case {
    scanner: String,
    grammar: String,
    input: Option<String>,
}

impl Case {
    /// What `gram` says. A scanner gets the usual head, and a last rule for all other characters.
    fn report(&self) -> String {
        let mut memory = Memory::default();
        let mut line = format!("gram {}", if self.input.is_some() { "parse" } else { "check" });
        let mut add = |name: &str, head: &str, text: &str, tail: &str| {
            let separator = if text.contains("%%\n") { "" } else { "%%\n" };
            memory.files.insert(name.into(), [head, separator, text, tail].concat().into());
            line += &format!(" {name}");
        };
        if !self.scanner.is_empty() {
            let has_last_rule = self.scanner.lines().last().is_some_and(|rule| rule.starts_with('.'));
            let head = "%option noyywrap stack\n%{\n#include \"p.tab.h\"\n%}\n";
            add("s.l", head, &self.scanner, if has_last_rule { "" } else { ".|\\n ;\n" });
        }
        if !self.grammar.is_empty() {
            add("p.y", "", &self.grammar, "");
        }
        memory::run(&mut memory, &line, self.input.as_deref().unwrap_or("")).stderr
    }

    fn replace(&mut self, old: &str, new: &str) {
        self.scanner = self.scanner.replace(old, new);
        self.grammar = self.grammar.replace(old, new);
    }
}

/// What is wrong with the answer to one case.
fn fault(text: &str) -> Option<String> {
    let (expected, body) = text.split_once('\n').unwrap();
    let mut case = Case::default();
    let (mut is_in_grammar, mut edits): (bool, Vec<&str>) = (false, Vec::new());
    for line in body.lines().filter(|line| !line.is_empty()) {
        if line == "-- grammar" {
            is_in_grammar = true;
        } else if let Some(input) = line.strip_prefix("-- input ") {
            let (text, times) = input.rsplit_once(" * ").unwrap();
            case.input = Some(text.replace("\\n", "\n").repeat(times.parse().unwrap()));
        } else if let Some(edit) = line.strip_prefix("-- ") {
            edits.push(edit);
        } else {
            *(if is_in_grammar { &mut case.grammar } else { &mut case.scanner }) += &format!("{line}\n");
        }
    }
    let report: String = case.report();
    let words: String = report.split_whitespace().collect::<Vec<&str>>().join(" ");
    let holds = |part: &str| match part.strip_prefix("not ") {
        Some(part) => !words.contains(part),
        None if part == "silent" => report.is_empty(),
        None => words.contains(part),
    };
    let is_wide = |line: &str| line.starts_with("    ") && !line.contains('|') && line.chars().count() > 100;
    if !expected.split(" & ").all(holds) || report.lines().any(is_wide) {
        return Some(report);
    }
    for edit in &edits {
        if let Some(old) = edit.strip_prefix("write ") {
            let advice = report.split_once("help: write `").and_then(|(_, rest)| rest.split_once('`'));
            case.replace(old, advice.map_or("no advice", |(pattern, _)| pattern));
        } else {
            let (old, new) = edit.strip_prefix("mend ").unwrap().split_once(" =>").unwrap();
            case.replace(old, &new.replace('¶', "\n"));
        }
    }
    let left: String = if edits.is_empty() { String::new() } else { case.report() };
    if left.is_empty() { None } else { Some(format!("{report}after following the advice:\n{left}")) }
}

#[track_caller]
fn assert_all(cases: &str) {
    let cases: Vec<&str> = cases.split("\n== ").skip(1).collect();
    let faults: Vec<String> =
        cases.iter().filter_map(|case| Some(format!("== {case}\n{}", fault(case)?))).collect();
    assert!(cases.len() >= 20);
    assert!(faults.is_empty(), "{} of {} cases fail:\n{}", faults.len(), cases.len(), faults.join("\n"));
}

#[test]
fn a_pattern_or_state_misses_its_end() {
    assert_all(include_str!("ends.txt"));
}

#[test]
fn a_class_or_pattern_is_not_what_it_seems() {
    assert_all(include_str!("patterns.txt"));
}

#[test]
fn the_built_parser_differs_from_its_grammar() {
    assert_all(include_str!("built.txt"));
}

#[test]
fn a_conflict_has_a_shape() {
    assert_all(include_str!("conflicts.txt"));
}
