//! A set of bytes as a pattern would write it.

/// As in `[0-9]` or `[^\n]`. The bytes must be sorted.
pub fn show_bytes(bytes: &[u8]) -> String {
    let others: Vec<u8> = (0..=255).filter(|byte| bytes.binary_search(byte).is_err()).collect();
    let character = |byte: u8| match byte {
        b'"' | b'\'' => char::from(byte).to_string(),
        b'-' | b']' | b'^' if bytes.len() > 1 => format!("\\{}", char::from(byte)),
        _ => byte.escape_ascii().to_string(),
    };
    let ranges = |bytes: &[u8]| -> String {
        // A range of punctuation is hard to read, so a short one is written out.
        let part = |part: &[u8]| -> String {
            if part.len() > if part[0].is_ascii_alphanumeric() { 3 } else { 8 } {
                format!("{}-{}", character(part[0]), character(part[part.len() - 1]))
            } else {
                part.iter().map(|&byte| character(byte)).collect()
            }
        };
        let run = |run: &[u8]| -> String {
            let is_alike =
                |a: &u8, b: &u8| run.len() > 40 || a.is_ascii_alphanumeric() == b.is_ascii_alphanumeric();
            run.chunk_by(is_alike).map(part).collect()
        };
        bytes.chunk_by(|a, b| a + 1 == *b).map(run).collect()
    };
    match (bytes, others.len()) {
        ([only], _) if *only != b' ' => character(*only),
        (_, 0) => "any".to_owned(),
        _ if ranges(&others).len() < ranges(bytes).len() && others.len() < 128 => {
            format!("[^{}]", ranges(&others))
        }
        _ => format!("[{}]", ranges(bytes)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_set_is_shown_in_its_shorter_form() {
        let all_but_newline: Vec<u8> = (0..=255).filter(|&byte| byte != b'\n').collect();
        assert_eq!(show_bytes(&all_but_newline), "[^\\n]");
        assert_eq!(show_bytes(b"0123456789_"), "[0-9_]");
        assert_eq!(show_bytes(b"*+,-"), "[*+,\\-]");
        assert_eq!(show_bytes(b"a"), "a");
    }
}
