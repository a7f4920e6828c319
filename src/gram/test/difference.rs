//! How an output differs from the expected one.

use similar::{Algorithm, ChangeTag, DiffOp};

use crate::source::characters::one_line;

const MAX_DIFF_LINES: usize = 30;

/// A line is cut to this many characters.
pub(super) const MAX_SHOWN: usize = 200;

/// As `diff -Bw`: white space and empty lines do not count.
pub(super) fn difference(wanted: &str, got: &str) -> Option<String> {
    const MAX_COMPARED: usize = 2000;
    let lines: [Vec<&str>; 2] =
        [wanted, got].map(|text| text.lines().filter(|line| !line.trim().is_empty()).collect());
    let [old, new] = lines
        .each_ref()
        .map(|lines| lines.iter().map(|line| line.split_whitespace().collect()).collect::<Vec<String>>());
    if old == new {
        return None;
    }
    let first: usize = old.iter().zip(&new).take_while(|(a, b)| a == b).count().saturating_sub(2);
    let window = |lines: &[String]| first..lines.len().min(first + MAX_COMPARED);
    let groups: Vec<Vec<DiffOp>> = similar::group_diff_ops(
        similar::capture_diff(Algorithm::Myers, &old, window(&old), &new, window(&new)),
        2,
    );
    let show = |change: similar::Change<String>| -> String {
        let line: &str = if change.tag() == ChangeTag::Insert {
            lines[1][change.new_index().unwrap_or(0)]
        } else {
            lines[0][change.old_index().unwrap_or(0)]
        };
        format!("\n  {} {}", change.tag(), one_line(line, MAX_SHOWN))
    };
    let mut shown = groups.iter().flatten().flat_map(|op| op.iter_changes(&old, &new)).map(show);
    let text: String = shown.by_ref().take(MAX_DIFF_LINES).collect();
    Some(format!(
        "the output differs (- expected, + printed){text}{}",
        if shown.next().is_some() { "\n  ..." } else { "" }
    ))
}
