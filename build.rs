//! Generates a scanner and a parser for each `.l` and `.y` pair in grammars/, and the reader of TAC.
//! It also assembles the run-time library of compiled programs.

#[cfg(feature = "programs")]
#[allow(dead_code, unused_imports)]
#[path = "src/generator/mod.rs"]
mod generator;
#[cfg(feature = "programs")]
#[allow(dead_code)]
#[path = "src/os/mod.rs"]
mod os;
#[cfg(feature = "programs")]
#[allow(dead_code)]
#[path = "src/recovery/grammar.rs"]
mod recovery;
#[cfg(feature = "programs")]
#[allow(dead_code, unused_imports)]
#[path = "src/source/mod.rs"]
mod source;
// Of these two, only what the assembler needs.
#[cfg(feature = "programs")]
#[allow(dead_code)]
#[path = "src/tac"]
mod tac {
    mod builtin;
    mod operators;
    mod program;
    mod quad;
    mod types;
    pub use self::{builtin::*, operators::*, program::*, quad::*, types::*};
    pub mod text {
        mod origins;
        pub use origins::Origin;
    }
}
#[cfg(feature = "programs")]
#[allow(dead_code)]
#[path = "src/x86"]
mod x86 {
    mod assemble;
    mod avx;
    mod encode;
    mod instruction;
    pub mod library;
    mod syntax;
}

#[cfg(feature = "programs")]
use std::{fs, path::Path, path::PathBuf};

#[cfg(not(feature = "programs"))]
fn main() {}

#[cfg(feature = "programs")]
fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=grammars");
    // What only the six programs need stands under this, so this script is compiled without it.
    println!("cargo::rustc-cfg=programs");
    // At a fixed address the programs start without applying thousands of relocations.
    let target = |key: &str| std::env::var(format!("CARGO_CFG_TARGET_{key}")).unwrap_or_default();
    if ["ARCH", "OS", "ENV"].map(target) == ["x86_64", "linux", "gnu"]
        && !target("FEATURE").contains("crt-static")
    {
        println!("cargo::rustc-link-arg-bins=-no-pie");
    }
    let out_dir: PathBuf = std::env::var_os("OUT_DIR").ok_or("Cargo sets OUT_DIR")?.into();
    for (name, text) in [
        ("runtime.s.rs", include_str!("src/x86/runtime.s")),
        ("hosted.s.rs", include_str!("src/x86/hosted.s")),
    ] {
        fs::write(out_dir.join(name), x86::library::assembled(text))?;
    }
    // Nothing else can be compiled until this script ends, so each grammar gets a thread.
    std::thread::scope(|scope| {
        let mut languages = Vec::new();
        for entry in fs::read_dir("grammars")? {
            let (grammar, out_dir): (PathBuf, &Path) = (entry?.path(), &out_dir);
            // Editors leave hidden lock and backup files beside the real ones.
            let is_hidden = grammar.file_name().is_some_and(|name| name.to_string_lossy().starts_with('.'));
            if grammar.extension() == Some("y".as_ref()) && !is_hidden {
                languages.push(scope.spawn(move || generate(&grammar, out_dir)));
            }
        }
        generator::Builder::scanner("grammars/tac.l")
            .shared_runtime(RUNTIME)
            .build(out_dir.join("tac_scanner.rs"))?;
        lalrpop::Configuration::new().set_in_dir("grammars").set_out_dir(&out_dir).process()?;
        for language in languages {
            language
                .join()
                .expect("the generator does not panic")
                .map_err(|error| error as Box<dyn std::error::Error>)?;
        }
        Ok(())
    })
}

#[cfg(feature = "programs")]
const RUNTIME: &str = "crate::generator::runtime";

/// Writes the Rust for a grammar and its scanner, and the tables with which lrpar repairs a syntax error.
#[cfg(feature = "programs")]
fn generate(grammar: &Path, out_dir: &Path) -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
    use generator::load::{GrammarFile, Reading};

    let scanner: PathBuf = grammar.with_extension("l");
    let output: PathBuf = out_dir.join(grammar.file_name().unwrap_or_default()).with_extension("rs");
    // Only a pair that has changed is generated again.
    let generator_version = format!("{:?}", fs::metadata(std::env::current_exe()?)?.modified()?);
    let inputs: Vec<u8> =
        [generator_version.into_bytes(), fs::read(&scanner).unwrap_or_default(), fs::read(grammar)?].concat();
    if fs::read(output.with_extension("inputs")).is_ok_and(|earlier| earlier == inputs) {
        return Ok(());
    }
    generator::Builder::new(scanner, grammar).shared_runtime(RUNTIME).build(&output)?;
    let file = source::File::new(os::system().read_source(grammar, source::Decoding::Clean)?, false);
    let rules = GrammarFile::load(file, &Reading::default()).expect("the builder has read this file");
    let lr = rules.lr_tables().expect("the builder has made these tables");
    fs::write(
        output.with_extension("lrpar"),
        wincode::serialize(&recovery::LrparTables::build(&rules, &lr))?,
    )?;
    Ok(fs::write(output.with_extension("inputs"), inputs)?)
}
