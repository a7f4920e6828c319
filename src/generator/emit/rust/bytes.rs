//! Sets of bytes as Rust: a pattern that matches one, and a statement that skips a run.

/// A run is tested sixteen bytes at a time if its bytes, or all others, form this few ranges.
const MAX_VECTOR_RANGES: usize = 5;

/// A statement that moves `at` past a run of these bytes.
pub(super) fn skip_run(bytes: &[u8]) -> String {
    let others: Vec<u8> = (0..=255).filter(|byte| !bytes.contains(byte)).collect();
    let [inside, outside]: [Vec<(u8, u8)>; 2] = [ranges(bytes), ranges(&others)];
    let is_inside: bool = inside.len() <= outside.len();
    let chosen: Vec<(u8, u8)> = if is_inside { inside } else { outside };
    if chosen.len() > MAX_VECTOR_RANGES {
        return format!("while let Some({}) = text.get(at) {{ at += 1; }}", byte_pattern(bytes));
    }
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

/// Sorted bytes as inclusive ranges.
fn ranges(bytes: &[u8]) -> Vec<(u8, u8)> {
    bytes.chunk_by(|a, b| a + 1 == *b).map(|run| (run[0], run[run.len() - 1])).collect()
}

fn literal(byte: u8) -> String {
    format!("b'{}'", byte.escape_ascii())
}
