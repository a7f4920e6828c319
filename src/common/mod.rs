//! What the language programs and `gram` both use. It knows no language.

pub mod columns;
pub mod console;
pub mod json;
pub mod outline;
pub mod pictures;
pub mod recovery;

/// The known name that an unknown one is most likely a slip for.
pub fn nearest_name<'a>(unknown: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST: usize = 64;
    let allowed: usize = unknown.len().div_ceil(3).min(unknown.len().saturating_sub(1));
    let distance =
        |name: &str| if name.eq_ignore_ascii_case(unknown) { 0 } else { strsim::osa_distance(name, unknown) };
    let comparable = known.filter(|name| {
        unknown.len() <= LONGEST && *name != unknown && name.len().abs_diff(unknown.len()) <= allowed
    });
    comparable
        .map(|name| (distance(name), name))
        .min()
        .filter(|&(distance, _)| distance <= allowed)
        .map(|(_, name)| name)
}
