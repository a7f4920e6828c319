//! Guessing which name was meant.

use super::quoted;

/// No guess is made for a longer name.
const LONGEST: usize = 64;

/// Advice that names the known name that an unknown one is most likely a slip for.
pub fn did_you_mean<'a>(unknown: &str, known: impl Iterator<Item = &'a str>) -> Option<String> {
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
    (least <= allowed).then(|| format!("did you mean {}?", quoted(nearest)))
}
