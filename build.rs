//! Generates a scanner and a parser for each `.l` and `.y` pair in grammars/, and a reader for each
//! `.lalrpop` file there.

#[cfg(feature = "programs")]
#[allow(dead_code, unused_imports)]
#[path = "src/generator/mod.rs"]
mod generator;
#[cfg(feature = "programs")]
#[allow(dead_code, unused_imports)]
#[path = "src/source/mod.rs"]
mod source;

#[cfg(feature = "programs")]
#[allow(dead_code, unused_imports)]
#[path = "src/os/mod.rs"]
mod os;

#[cfg(not(feature = "programs"))]
fn main() {}

#[cfg(feature = "programs")]
fn main() -> Result<(), Box<dyn std::error::Error>> {
    use std::fs;
    use std::path::{Path, PathBuf};

    println!("cargo::rerun-if-changed=grammars");
    println!("cargo::rustc-cfg=in_library");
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
        // Editors leave hidden lock and backup files beside the real ones.
        let is_grammar =
            |name: &&Path| name.extension() == Some("y".as_ref()) && !name.to_string_lossy().starts_with('.');
        let Some(name) = grammar.file_name().map(Path::new).filter(is_grammar) else { continue };
        let (scanner, output): (PathBuf, PathBuf) =
            (grammar.with_extension("l"), out_dir.join(name).with_extension("rs"));
        // Only a pair that has changed is generated again.
        let inputs: Vec<u8> = [
            generator_version.clone().into_bytes(),
            fs::read(&scanner).unwrap_or_default(),
            fs::read(&grammar)?,
        ]
        .concat();
        if fs::read(output.with_extension("inputs")).ok().as_ref() != Some(&inputs) {
            generator::Builder::new(scanner, &grammar)
                .shared_runtime("crate::generator::runtime")
                .build(&output)?;
            fs::write(output.with_extension("inputs"), inputs)?;
        }
    }
    lalrpop::Configuration::new().set_in_dir("grammars").set_out_dir(&out_dir).process()
}
