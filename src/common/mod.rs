//! What the language programs and `gram` both use. It knows no language.

pub mod columns;
pub mod console;
pub mod json;
pub mod outline;
pub mod pictures;
pub mod recovery;
mod spelling;

pub use spelling::did_you_mean;
