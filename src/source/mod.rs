//! Texts: decoding them as people save them, pointing into them, and saying what is wrong in them. Nothing
//! here reads or writes a file.

pub mod bytes;
pub mod characters;
mod decode;
mod diagnostic;
pub mod escapes;
mod prose;
mod render;
pub mod sorting;
mod span;
mod text;

pub use self::decode::{Decoding, Original, Saved, with_lf};
pub use self::diagnostic::{Diagnostic, Diagnostics, File, Fix, MAX_ERRORS, Reported, Severity, SourceEdit};
pub use self::prose::{count, did_you_mean, list, quoted, short_list, shortened, wrapped};
pub use self::render::{render, render_for_make, render_unplaced};
pub use self::span::Span;
pub use self::text::{MAX_SOURCE_BYTES, ReadError, Source};
