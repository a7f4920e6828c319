//! What the peers share.

/// All of standard input.
pub fn input() -> String {
    std::io::read_to_string(std::io::stdin()).expect("standard input is text")
}
