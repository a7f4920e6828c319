//! Reads the C and the Rust inside scanners and grammars. Nothing here runs or compiles that code.
//!
//! `c_code` and `rust_code` cut it into `tokens`. The other files look for known shapes among those.

pub mod c_code;
pub mod constants;
pub mod helpers;
pub mod parser_in_c;
pub mod project;
pub mod rust_code;
pub mod scanner_in_c;
pub mod scanner_in_rust;
pub mod tokens;
