//! Texts: decoding them as people save them, pointing into them, and saying what is wrong in them. Nothing
//! here reads or writes a file.

pub mod bytes;
pub mod characters;
mod decode;
mod diagnostic;
pub mod escapes;
mod file;
mod prose;
mod render;
pub mod sorting;
mod span;
mod spelling;
mod text;

pub use self::decode::{Decoding, Original, Saved};
pub use self::diagnostic::{Diagnostic, Diagnostics, Fix, MAX_ERRORS, Severity, SourceEdit};
pub use self::file::{File, Reported};
pub use self::prose::{count, list, quoted, shortened};
pub use self::render::{render, render_for_make, render_unplaced};
pub use self::span::Span;
pub use self::spelling::did_you_mean;
pub use self::text::{MAX_SOURCE_BYTES, ReadError, Source};
