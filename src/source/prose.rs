//! Numbers, lists and source text, as messages show them.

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
