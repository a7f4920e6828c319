//! Numbers, lists and source text, as messages show them.

use super::Diagnostic;
use super::characters::printable;

/// `n` things, as in "1 error" and "2 errors".
pub fn count(n: usize, thing: &str) -> String {
    format!("{n} {thing}{}", if n == 1 { "" } else { "s" })
}

/// Joins items as prose does: "a, b or c". A long list is cut, and says by how much.
pub fn list(items: &[String], conjunction: &str) -> String {
    const MOST: usize = 30;
    match items {
        [] => "nothing".to_owned(),
        [only] => only.clone(),
        _ if items.len() > MOST => {
            format!("{} {conjunction} {} more", items[..MOST - 1].join(", "), items.len() - MOST + 1)
        }
        [rest @ .., last] => format!("{} {conjunction} {last}", rest.join(", ")),
    }
}

/// A note or a help with its long lines broken, so that it fits 100 columns behind its heading. What is in
/// backticks stays together if it can.
pub fn wrapped(text: &str) -> String {
    const WIDTH: usize = 85;
    let mut lines: Vec<String> = Vec::new();
    for line in text.lines() {
        let indent: String = " ".repeat(if line.starts_with(' ') { 10 } else { 0 });
        let mut rest: String = line.to_owned();
        while let Some((limit, _)) = rest.char_indices().nth(WIDTH) {
            let blanks =
                || rest[..limit].rmatch_indices(' ').map(|(at, _)| at).filter(|&at| at > indent.len());
            let is_paired = |text: &str| text.matches('`').count().is_multiple_of(2);
            let outside_code = blanks().find(|&at| is_paired(&rest[..at]) && is_paired(&rest[at..]));
            let Some(at) = outside_code.or(blanks().next()) else { break };
            lines.push(rest[..at].trim_end().to_owned());
            rest = indent.clone() + &rest[at + 1..];
        }
        lines.push(rest);
    }
    lines.join("\n")
}

/// The first few of some names, as `list` joins them.
pub fn short_list(items: &[String]) -> String {
    const MOST: usize = 6;
    if items.len() <= MOST {
        return list(items, "and");
    }
    format!("{} and {} more", items[..MOST - 1].join(", "), items.len() - MOST + 1)
}

/// Source text in backticks for a message: on one line, and cut if it is long.
pub fn quoted(text: &str) -> String {
    const MOST: usize = 48;
    let mut shown: String = text.chars().take(MOST).map(printable).collect();
    if text.chars().nth(MOST).is_some() {
        shown.push('…');
    }
    format!("`{shown}`")
}

/// A name for a message that has its own kind of quotes around it: cut if it is long.
pub fn shortened(name: &str) -> String {
    quoted(name).trim_matches('`').to_owned()
}

/// No guess is made for a longer name.
const LONGEST: usize = 64;

/// "did you mean `x`?", if a known name is close to the unknown one.
pub fn did_you_mean<'a>(unknown: &str, known: impl Iterator<Item = &'a str>) -> Option<String> {
    nearest(unknown, known).map(|name| format!("did you mean {}?", quoted(name)))
}

impl Diagnostic {
    /// Adds "did you mean", if a known name is close. That is also the fix if just the name is marked.
    pub fn suggest<'a>(mut self, unknown: &str, known: impl Iterator<Item = &'a str>) -> Diagnostic {
        let Some(meant) = nearest(unknown, known) else { return self };
        self.helps.extend(did_you_mean(unknown, std::iter::once(meant)));
        if self.span.len() == unknown.len() { self.replacement(meant) } else { self }
    }
}

/// The known name with the least edit distance, which may be up to a third of the length.
fn nearest<'a>(unknown: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    if unknown.len() > LONGEST {
        return None;
    }
    let allowed: usize = unknown.len().div_ceil(3).min(unknown.len().saturating_sub(1));
    let distance =
        |name: &str| if name.eq_ignore_ascii_case(unknown) { 0 } else { strsim::osa_distance(name, unknown) };
    let (least, nearest): (usize, &str) = known
        .filter(|&name| name != unknown && name.len().abs_diff(unknown.len()) <= allowed)
        .map(|name| (distance(name), name))
        .min()?;
    (least <= allowed).then_some(nearest)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_close_name_is_suggested() {
        let guess = |unknown: &str| nearest(unknown, ["count", "printInt", "x"].into_iter());
        assert_eq!(
            ["cuont", "PRINTINT", "total", "y"].map(guess),
            [Some("count"), Some("printInt"), None, None]
        );
    }
}
