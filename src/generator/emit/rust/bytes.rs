//! Sets of bytes as Rust: a pattern that matches one, and a statement that skips a run.

use crate::generator::emit::byte_sets::{ranges, vector_ranges};

/// A statement that moves `at` past a run of these bytes.
pub(super) fn skip_run(bytes: &[u8]) -> String {
    let Some((is_inside, chosen)) = vector_ranges(bytes) else {
        return format!("while let Some({}) = text.get(at) {{ at += 1; }}", byte_pattern(bytes));
    };
    let pairs: Vec<String> =
        chosen.iter().map(|&(low, high)| format!("({}, {})", literal(low), literal(high))).collect();
    format!("at = run_end(text, at, {is_inside}, [{}]);", pairs.join(", "))
}

pub(super) fn byte_pattern(bytes: &[u8]) -> String {
    let range = |(low, high): (u8, u8)| {
        if low == high { literal(low) } else { format!("{}..={}", literal(low), literal(high)) }
    };
    ranges(bytes).into_iter().map(range).collect::<Vec<String>>().join(" | ")
}

fn literal(byte: u8) -> String {
    format!("b'{}'", byte.escape_ascii())
}
