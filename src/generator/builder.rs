//! The library's interface: two files in, one file of Rust out.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::emit::rust::Options;
use super::emit::{RECORD, records};
use super::generate;
use crate::os::replace::{self, FileKind};
use crate::source::{Decoding, File, Reported, Source, render, render_unplaced};

/// Generates a scanner and a parser from flex and bison files with Rust actions, or from
/// grmtools files, as `gram build` does.
///
/// In a build script, write the result into `OUT_DIR`, and `include!` it in a module:
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # std::env::set_current_dir(&folder)?;
/// # let out_dir = folder.path();
/// std::fs::write("sum.l", "%%\n[0-9]+ 'INT'\n\\+ '+'\n")?;
/// std::fs::write("sum.y", "%%\nTerms -> u32: Terms '+' 'INT' { $1 + 1 } | 'INT' { 1 } ;")?;
///
/// gramkit::Builder::new("sum.l", "sum.y").build(out_dir.join("sum.rs"))?;
///
/// assert!(std::fs::read_to_string(out_dir.join("sum.rs"))?.contains("pub fn parse"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Builder {
    /// The scanner and the grammar.
    paths: [Option<PathBuf>; 2],
    options: Options,
}

/// Why nothing was generated. It displays as diagnostics in rustc's manner, also through `Debug`,
/// so that a build script can simply return it from `main`.
///
/// ```
/// let error = gramkit::Builder::new("absent.l", "absent.y").generate().unwrap_err();
/// assert!(error.to_string().contains("cannot read absent.l"));
/// ```
pub struct BuildError(String);

impl std::fmt::Display for BuildError {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(self.0.trim_end())
    }
}

impl std::fmt::Debug for BuildError {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "no parser was generated\n\n{self}")
    }
}

impl std::error::Error for BuildError {}

impl Builder {
    /// A builder for a `.l` file and a `.y` file.
    pub fn new(scanner: impl Into<PathBuf>, grammar: impl Into<PathBuf>) -> Builder {
        Builder { paths: [Some(scanner.into()), Some(grammar.into())], options: Options::default() }
    }

    /// A builder for a scanner with no grammar.
    pub fn scanner(scanner: impl Into<PathBuf>) -> Builder {
        Builder { paths: [Some(scanner.into()), None], options: Options::default() }
    }

    /// A builder for a grammar with no scanner, whose module has only `parse_tokens` and its kin.
    pub fn grammar(grammar: impl Into<PathBuf>) -> Builder {
        Builder { paths: [None, Some(grammar.into())], options: Options::default() }
    }

    /// Leaves out the vector instructions, so that the code builds under `#![forbid(unsafe_code)]`.
    pub fn forbid_unsafe(mut self) -> Builder {
        self.options.forbids_unsafe_code = true;
        self
    }

    /// Uses the module at this Rust path in place of a copy of the support code, so that several
    /// parsers share one `Span` type. Give the `runtime` module of another generated file.
    ///
    /// ```
    /// let second = gramkit::Builder::new("b.l", "b.y").shared_runtime("crate::a::runtime");
    /// ```
    pub fn shared_runtime(mut self, path: impl Into<String>) -> Builder {
        self.options.shared_runtime = Some(path.into());
        self
    }

    /// The Rust code. The same two files always give the same text.
    pub fn generate(&self) -> Result<String, BuildError> {
        self.run().map(|(code, _)| code)
    }

    /// Writes the Rust code to `output`, tells Cargo to run the build script again when either
    /// file changes, and passes warnings on to Cargo. After an error nothing is written.
    pub fn build(&self, output: impl AsRef<Path>) -> Result<(), BuildError> {
        let output = output.as_ref();
        let cannot_write = |reason: String| {
            BuildError(render_unplaced(&format!("cannot write {}: {reason}", output.display()), false))
        };
        for input in self.paths.iter().flatten() {
            println!("cargo::rerun-if-changed={}", input.display());
            if replace::is_same_file(input, output) {
                return Err(cannot_write("it is an input".to_owned()));
            }
        }
        println!("cargo::rerun-if-env-changed={RECORD}");
        let (code, warnings) = self.run()?;
        for line in warnings.lines() {
            println!("cargo::warning={line}");
        }
        replace::replace(output, code.as_bytes(), FileKind::Text)
            .map_err(|error| cannot_write(error.to_string()))
    }

    /// The code and the warnings.
    fn run(&self) -> Result<(String, String), BuildError> {
        let read = |path: &Path| {
            Source::read(path, Decoding::Clean)
                .map_err(|error| BuildError(render_unplaced(&error.to_string(), false)))
        };
        let open =
            |path: &Option<PathBuf>| path.as_deref().map(|it| Ok(File::new(read(it)?, false))).transpose();
        let files: [Option<Rc<File>>; 2] = [open(&self.paths[0])?, open(&self.paths[1])?];
        let code: Result<String, Reported> =
            generate(files.clone(), &Options { records: records(), ..self.options.clone() });
        let messages: String =
            files.iter().flatten().map(|file| render(&file.source, &file.diagnostics(), false)).collect();
        match code {
            Ok(code) => Ok((code, messages)),
            Err(Reported) => Err(BuildError(messages)),
        }
    }
}
