//! Sets of bytes as ranges, for the code that tests them. A set is a sorted slice with no repeats.

/// A vector test takes a comparison for each range, so it is used for this many at most.
const MAX_VECTOR_RANGES: usize = 5;

/// The runs of consecutive bytes, each as its first and its last.
pub fn ranges(bytes: &[u8]) -> Vec<(u8, u8)> {
    bytes.chunk_by(|a, b| a + 1 == *b).map(|run| (run[0], run[run.len() - 1])).collect()
}

/// The ranges by which to test sixteen bytes at once: `true` and those of the set, or `false` and those of
/// its complement if they are fewer. `None` if both are too many.
pub fn vector_ranges(bytes: &[u8]) -> Option<(bool, Vec<(u8, u8)>)> {
    let others: Vec<u8> = (0..=255).filter(|byte| bytes.binary_search(byte).is_err()).collect();
    let (inside, outside) = (ranges(bytes), ranges(&others));
    let is_inside = inside.len() <= outside.len();
    let chosen = if is_inside { inside } else { outside };
    (chosen.len() <= MAX_VECTOR_RANGES).then_some((is_inside, chosen))
}

#[cfg(test)]
mod tests {
    use super::vector_ranges;

    #[test]
    fn a_set_is_tested_by_the_fewer_ranges() {
        assert_eq!(vector_ranges(b"012_"), Some((true, vec![(b'0', b'2'), (b'_', b'_')])));
        let all_but_newline: Vec<u8> = (0..=255).filter(|&byte| byte != b'\n').collect();
        assert_eq!(vector_ranges(&all_but_newline), Some((false, vec![(b'\n', b'\n')])));
        assert_eq!(vector_ranges(b"acegik"), None);
    }
}
