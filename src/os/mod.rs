//! All that knows the operating system.

pub mod group;
pub mod mapped;
pub mod observe;
pub mod replace;
#[cfg(unix)]
mod signals;
