//! Files: reading them as people save them, pointing into them, and writing them safely.

pub mod characters;
mod decode;
mod diagnostic;
pub mod escapes;
mod file;
#[cfg(unix)]
mod interrupts;
pub mod output;
mod prose;
mod render;
mod span;

pub use diagnostic::{Diagnostic, Diagnostics, MAX_ERRORS, Severity};
pub use file::{ReadError, Source};
pub use prose::{count, list, quoted, shortened};
pub use render::{render, render_unplaced};
pub use span::Span;
