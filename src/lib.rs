//! A lexer and parser generator in the style of flex and bison.
//!
//! [`Builder`] turns a pair of [grmtools](https://softdevteam.github.io/grmtools/) files into one
//! file of Rust that needs no crate: a direct-coded scanner, and an LR(1) parser that runs the
//! grammar's actions. Use it from a build script, without the default feature, which is the
//! `gram` workbench and five course compilers:
//!
//! ```toml
//! [build-dependencies]
//! gramkit = { version = "0.1", default-features = false }
//! ```
#![warn(missing_docs)]
// The generator's analyses also serve `gram`, which such a build leaves out.
#![cfg_attr(not(feature = "programs"), allow(dead_code, unused_imports))]

mod generator;
mod source;

#[cfg(feature = "programs")]
mod common;
#[cfg(feature = "programs")]
mod languages;
#[cfg(feature = "programs")]
mod tac;
#[cfg(feature = "programs")]
mod x86;

pub use generator::{BuildError, Builder};

/// The whole of each file in src/bin. The allocator is chosen there, so that the library imposes none.
#[cfg(feature = "programs")]
#[doc(hidden)]
#[macro_export]
macro_rules! main {
    ($program:ident) => {
        #[global_allocator]
        static ALLOCATOR: $crate::programs::Allocator = $crate::programs::Allocator;

        fn main() -> std::process::ExitCode {
            $crate::programs::$program()
        }
    };
}

/// What the six programs call. This is not part of the library's interface.
#[cfg(feature = "programs")]
#[doc(hidden)]
pub mod programs {
    use std::process::ExitCode;

    use crate::languages::driver::main;
    use crate::languages::*;

    pub use mimalloc::MiMalloc as Allocator;

    pub fn nanoc() -> ExitCode {
        main::<nanoc::NanoC>()
    }

    pub fn cminus() -> ExitCode {
        main::<cminus::CMinus>()
    }

    pub fn bitsc() -> ExitCode {
        main::<bits::Bits>()
    }

    pub fn toyc() -> ExitCode {
        main::<toy::Toy>()
    }

    pub fn polyc() -> ExitCode {
        main::<poly::Poly>()
    }
}
