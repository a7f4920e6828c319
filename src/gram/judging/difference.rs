//! How an output differs from the expected one.

use similar::{Algorithm, Change, ChangeTag};

use crate::source::characters::one_line;
use crate::source::{Decoding, Source};

const MAX_DIFF_LINES: usize = 30;
const CONTEXT_LINES: usize = 2;
/// From the first difference on, only this many lines are matched up.
const MAX_COMPARED: usize = 2000;
/// A line is cut to this many characters.
const MAX_SHOWN: usize = 200;

/// A description of how the two differ, if they do. Unless `is_exact`, white space and empty lines do not
/// count, as with `diff -Bw`.
pub fn difference(wanted: &[u8], got: &[u8], is_exact: bool) -> Option<String> {
    if wanted == got {
        return None;
    }
    if is_exact {
        // The escapes show what cannot be seen, such as a missing newline.
        let lines = [wanted, got].map(|bytes| bytes.split_inclusive(|&byte| byte == b'\n'));
        return describe(lines, <[u8]>::to_vec, |line| {
            format!("\"{}\"", line[..line.len().min(MAX_SHOWN)].escape_ascii())
        });
    }
    let texts = [wanted, got].map(|bytes| {
        Source::from_bytes(String::new(), bytes.to_vec(), Decoding::Clean)
            .map_or_else(|_| String::from_utf8_lossy(bytes).into_owned(), |source| source.text.to_string())
    });
    let lines = texts.each_ref().map(|text| text.lines().filter(|line| !line.trim().is_empty()));
    describe(
        lines,
        |line| line.split_whitespace().flat_map(str::bytes).collect(),
        |line| one_line(line, MAX_SHOWN),
    )
}

/// Lines are compared by their `key`.
fn describe<Line: Copy>(
    [wanted, got]: [impl Iterator<Item = Line> + Clone; 2],
    key: impl Fn(Line) -> Vec<u8>,
    show: impl Fn(Line) -> String,
) -> Option<String> {
    let same = wanted.clone().zip(got.clone()).take_while(|&(a, b)| key(a) == key(b)).count();
    let lines: [Vec<Line>; 2] = [wanted, got]
        .map(|lines| lines.skip(same.saturating_sub(CONTEXT_LINES)).take(MAX_COMPARED).collect());
    let [old, new]: [Vec<Vec<u8>>; 2] =
        lines.each_ref().map(|lines| lines.iter().map(|&line| key(line)).collect());
    if old == new {
        return None;
    }
    let groups =
        similar::group_diff_ops(similar::capture_diff_slices(Algorithm::Myers, &old, &new), CONTEXT_LINES);
    let spell = |change: Change<Vec<u8>>| {
        let line: Line = match change.tag() {
            ChangeTag::Insert => lines[1][change.new_index().unwrap_or(0)],
            _ => lines[0][change.old_index().unwrap_or(0)],
        };
        format!("\n  {} {}", change.tag(), show(line))
    };
    let mut shown = groups.iter().flatten().flat_map(|op| op.iter_changes(&old, &new)).map(spell);
    let text: String = shown.by_ref().take(MAX_DIFF_LINES).collect();
    let more = if shown.next().is_some() { "\n  ..." } else { "" };
    Some(format!("the output differs (- expected, + printed){text}{more}"))
}
