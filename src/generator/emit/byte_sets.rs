//! Sets of bytes as ranges, for the code that tests them. A set is a sorted slice with no repeats.

/// A vector test takes a comparison for each range, so it is used for this many at most.
const MAX_VECTOR_RANGES: usize = 5;

/// The runs of consecutive bytes, each as its first and its last.
pub fn ranges(bytes: &[u8]) -> Vec<(u8, u8)> {
    bytes.chunk_by(|a, b| a + 1 == *b).map(|run| (run[0], run[run.len() - 1])).collect()
}

/// How to test sixteen bytes at once for being in a set.
#[derive(Debug, PartialEq)]
pub struct VectorTest {
    /// Whether `ranges` are those of the set, and not those of its complement.
    pub is_inside: bool,
    pub ranges: Vec<(u8, u8)>,
}

/// The test with the fewer ranges, unless even those are too many.
pub fn vector_test(bytes: &[u8]) -> Option<VectorTest> {
    let others: Vec<u8> = (0..=255).filter(|byte| bytes.binary_search(byte).is_err()).collect();
    let (inside, outside) = (ranges(bytes), ranges(&others));
    let is_inside = inside.len() <= outside.len();
    let ranges = if is_inside { inside } else { outside };
    if ranges.len() <= MAX_VECTOR_RANGES { Some(VectorTest { is_inside, ranges }) } else { None }
}

#[cfg(test)]
mod tests {
    use super::{VectorTest, vector_test};

    #[test]
    fn a_set_is_tested_by_the_fewer_ranges() {
        let test = |is_inside, ranges| Some(VectorTest { is_inside, ranges });
        assert_eq!(vector_test(b"012_"), test(true, vec![(b'0', b'2'), (b'_', b'_')]));
        let all_but_newline: Vec<u8> = (0..=255).filter(|&byte| byte != b'\n').collect();
        assert_eq!(vector_test(&all_but_newline), test(false, vec![(b'\n', b'\n')]));
        assert_eq!(vector_test(b"acegik"), None);
    }
}
