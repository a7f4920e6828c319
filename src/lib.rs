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
mod os;
mod source;

#[cfg(feature = "programs")]
mod frontend;
#[cfg(feature = "programs")]
mod gram;
#[cfg(feature = "programs")]
mod languages;
#[cfg(feature = "programs")]
mod recovery;
#[cfg(feature = "programs")]
mod render;
#[cfg(feature = "programs")]
mod simulate;
#[cfg(feature = "programs")]
mod tac;
#[cfg(feature = "programs")]
mod textbook;
#[cfg(feature = "programs")]
mod x86;

pub use generator::{BuildError, Builder, Diagnostic, Generated};

/// The whole of each file in src/bin. The allocator is chosen there, so that the library imposes none.
#[cfg(feature = "programs")]
#[doc(hidden)]
#[macro_export]
macro_rules! main {
    ($program:ident) => {
        #[global_allocator]
        static ALLOCATOR: $crate::programs::Allocator = $crate::programs::Allocator;

        fn main() -> $crate::programs::ExitCode {
            $crate::programs::main($crate::programs::$program)
        }
    };
}

/// What the six programs call. This is not part of the library's interface.
#[cfg(feature = "programs")]
#[doc(hidden)]
pub mod programs {
    use std::ffi::OsString;

    use crate::frontend::driver::{self, FrontEnd, diagnose};
    use crate::gram::Compiler;
    use crate::languages::*;
    use crate::os::child::serve_as_warden;
    use crate::os::host::with_large_stack;
    pub use crate::os::host::{Allocator, ExitCode, main};
    pub use crate::os::memory::Memory;
    use crate::source::{Decoding, Source};

    /// Runs a command line, such as `["gram", "check", "calc.y"]`, on files in memory, and gives its exit
    /// status. What it prints and writes is left in `memory`.
    pub fn run_in_memory(memory: &mut Memory, arguments: &[&str]) -> u8 {
        let program: fn(Vec<OsString>) -> u8 = match arguments.first().copied() {
            Some("nanoc") => nanoc,
            Some("cminus") => cminus,
            Some("bitsc") => bitsc,
            Some("toyc") => toyc,
            Some("polyc") => polyc,
            // Also under the names of flex and bison.
            _ => gram,
        };
        memory.run(|| with_large_stack(|| program(arguments.iter().map(OsString::from).collect())))
    }

    /// The text of a file, however it was saved, or why it has none.
    pub fn decode(name: String, bytes: Vec<u8>) -> Result<String, String> {
        match Source::from_bytes(name, bytes, Decoding::AsSaved) {
            Ok(source) => Ok(source.text.to_string()),
            Err(error) => Err(error.to_string()),
        }
    }

    const fn compiler<L: FrontEnd>(language: &'static str, extensions: &'static [&'static str]) -> Compiler {
        Compiler { program: L::NAME, language, extensions, diagnose: diagnose::<L> }
    }

    pub fn gram(arguments: Vec<OsString>) -> u8 {
        static COMPILERS: [Compiler; 5] = [
            compiler::<nanoc::NanoC>("nanoc", &["nc", "tac"]),
            compiler::<cminus::CMinus>("cminus", &["cm", "c-"]),
            compiler::<bits::Bits>("bits", &["bits"]),
            compiler::<toy::Toy>("toy", &["toy"]),
            compiler::<poly::Poly>("poly", &["poly"]),
        ];
        serve_as_warden(&arguments).unwrap_or_else(|| crate::gram::main(arguments, &COMPILERS).0)
    }

    pub fn nanoc(arguments: Vec<OsString>) -> u8 {
        driver::main::<nanoc::NanoC>(arguments).0
    }

    pub fn cminus(arguments: Vec<OsString>) -> u8 {
        driver::main::<cminus::CMinus>(arguments).0
    }

    pub fn bitsc(arguments: Vec<OsString>) -> u8 {
        driver::main::<bits::Bits>(arguments).0
    }

    pub fn toyc(arguments: Vec<OsString>) -> u8 {
        driver::main::<toy::Toy>(arguments).0
    }

    pub fn polyc(arguments: Vec<OsString>) -> u8 {
        driver::main::<poly::Poly>(arguments).0
    }
}
