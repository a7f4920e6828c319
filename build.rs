//! For each `.l` and `.y` pair in grammars/, generates a scanner and a parser, and the tables with which lrpar
//! repairs a syntax error. For each `.lalrpop` file there, generates a reader.

#[cfg(feature = "programs")]
#[allow(dead_code, unused_imports)]
#[path = "src/generator/mod.rs"]
mod generator;
#[cfg(feature = "programs")]
#[allow(dead_code, unused_imports)]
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

#[cfg(not(feature = "programs"))]
fn main() {}

#[cfg(feature = "programs")]
fn main() -> Result<(), Box<dyn std::error::Error>> {
    use std::fs;
    use std::path::PathBuf;

    use generator::load::{GrammarFile, Reading};
    use source::{Decoding, File};

    println!("cargo::rerun-if-changed=grammars");
    // What only the six programs need stands under this, so this script is compiled without it.
    println!("cargo::rustc-cfg=programs");
    // At a fixed address the programs start without applying some 23,000 relocations.
    let target = |key: &str| std::env::var(format!("CARGO_CFG_TARGET_{key}")).unwrap_or_default();
    if ["ARCH", "OS", "ENV"].map(target) == ["x86_64", "linux", "gnu"]
        && !target("FEATURE").contains("crt-static")
    {
        println!("cargo::rustc-link-arg-bins=-no-pie");
    }
    let out_dir: PathBuf = std::env::var_os("OUT_DIR").ok_or("Cargo sets OUT_DIR")?.into();
    let generator_version = format!("{:?}", fs::metadata(std::env::current_exe()?)?.modified()?);
    for entry in fs::read_dir("grammars")? {
        let grammar: PathBuf = entry?.path();
        let name = grammar.file_name().unwrap_or_default();
        // Editors leave hidden lock and backup files beside the real ones.
        if grammar.extension() != Some("y".as_ref()) || name.to_string_lossy().starts_with('.') {
            continue;
        }
        let scanner: PathBuf = grammar.with_extension("l");
        let output: PathBuf = out_dir.join(name).with_extension("rs");
        // Only a pair that has changed is generated again.
        let scanner_bytes: Vec<u8> = fs::read(&scanner).unwrap_or_default();
        let inputs: Vec<u8> = [generator_version.as_bytes(), &scanner_bytes, &fs::read(&grammar)?].concat();
        if fs::read(output.with_extension("inputs")).is_ok_and(|earlier| earlier == inputs) {
            continue;
        }
        generator::Builder::new(scanner, &grammar)
            .shared_runtime("crate::generator::runtime")
            .build(&output)?;
        let file = File::new(os::system().read_source(&grammar, Decoding::Clean)?, false);
        let rules = GrammarFile::load(file, &Reading::default()).expect("the builder has read this file");
        let lr = rules.lr_tables().expect("the builder has made these tables");
        fs::write(
            output.with_extension("lrpar"),
            wincode::serialize(&recovery::LrparTables::build(&rules, &lr))?,
        )?;
        fs::write(output.with_extension("inputs"), inputs)?;
    }
    lalrpop::Configuration::new().set_in_dir("grammars").set_out_dir(&out_dir).process()
}
