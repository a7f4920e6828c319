//! The library's interface: two files in, one file of Rust out.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::emit::rust::Options;
use super::emit::{RECORD, records};
use super::generate;
use crate::os::{FileKind, system};
use crate::source::{Decoding, File, Reported, Severity, Source, render, render_unplaced};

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
    /// What stands in for the contents of each.
    texts: [Option<String>; 2],
    options: Options,
}

/// Why nothing was generated. It displays as diagnostics in rustc's manner, also through `Debug`,
/// so that a build script can simply return it from `main`.
///
/// ```
/// let error = gramkit::Builder::new("absent.l", "absent.y").generate().unwrap_err();
/// assert!(error.to_string().contains("cannot read absent.l"));
/// ```
pub struct BuildError {
    rendered: String,
    diagnostics: Vec<Diagnostic>,
}

/// An error or a warning about one of the two files.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// False for a warning.
    pub is_error: bool,
    /// The cause, in one line.
    pub message: String,
    /// The file, as the builder was given it.
    pub file: PathBuf,
    /// The line and the column, both from 1. `None` if the file could not be read or written.
    pub position: Option<(usize, usize)>,
    /// Facts that explain it.
    pub notes: Vec<String>,
    /// What to do about it.
    pub helps: Vec<String>,
}

/// The result of [`Builder::generate_with_warnings`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Generated {
    /// The Rust code.
    pub code: String,
    /// Those of the scanner come first.
    pub warnings: Vec<Diagnostic>,
    rendered: String,
}

impl BuildError {
    /// The errors, and the warnings that came with them.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    fn about_file(file: &Path, message: String) -> BuildError {
        let rendered: String = render_unplaced(&message, false);
        let (file, notes, helps) = (file.to_owned(), Vec::new(), Vec::new());
        BuildError {
            rendered,
            diagnostics: vec![Diagnostic { is_error: true, message, file, position: None, notes, helps }],
        }
    }
}

impl std::fmt::Display for BuildError {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(self.rendered.trim_end())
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
        Builder::of([Some(scanner.into()), Some(grammar.into())])
    }

    /// A builder for a scanner with no grammar.
    pub fn scanner(scanner: impl Into<PathBuf>) -> Builder {
        Builder::of([Some(scanner.into()), None])
    }

    /// A builder for a grammar with no scanner, whose module has only `parse_tokens` and its kin.
    pub fn grammar(grammar: impl Into<PathBuf>) -> Builder {
        Builder::of([None, Some(grammar.into())])
    }

    fn of(paths: [Option<PathBuf>; 2]) -> Builder {
        Builder { paths, texts: [None, None], options: Options::default() }
    }

    /// Takes this text for the scanner. Its path is then not read, and only names it in messages.
    ///
    /// ```
    /// let builder = gramkit::Builder::scanner("words.l").scanner_text("%%\n[a-z+ 'WORD'\n");
    /// let error = builder.generate().unwrap_err();
    /// assert_eq!(error.diagnostics()[0].position, Some((2, 1)));
    /// ```
    pub fn scanner_text(mut self, text: impl Into<String>) -> Builder {
        self.paths[0].get_or_insert("scanner.l".into());
        self.texts[0] = Some(text.into());
        self
    }

    /// Takes this text for the grammar. Its path is then not read, and only names it in messages.
    pub fn grammar_text(mut self, text: impl Into<String>) -> Builder {
        self.paths[1].get_or_insert("grammar.y".into());
        self.texts[1] = Some(text.into());
        self
    }

    /// Leaves out the vector instructions, so that the code builds under `#![forbid(unsafe_code)]`.
    pub fn forbid_unsafe(mut self) -> Builder {
        self.options.forbids_unsafe_code = true;
        self
    }

    /// Leaves out the grammar's actions, and gives `parse_tree`, whose tree keeps every byte of the text.
    /// The files may then have actions in C.
    pub fn tree(mut self) -> Builder {
        self.options.builds_tree = true;
        self
    }

    /// Makes code that needs only `core` and `alloc`.
    pub fn no_std(mut self) -> Builder {
        self.options.is_no_std = true;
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
        Ok(self.generate_with_warnings()?.code)
    }

    /// The Rust code, and the warnings about the files.
    pub fn generate_with_warnings(&self) -> Result<Generated, BuildError> {
        let files: [Option<Rc<File>>; 2] = [self.open(0)?, self.open(1)?];
        let code: Result<String, Reported> =
            generate(files.clone(), &Options { records: records(), ..self.options.clone() });
        let (mut rendered, mut diagnostics) = (String::new(), Vec::new());
        for file in files.iter().flatten() {
            rendered += &render(&file.source, &file.diagnostics(), false);
            diagnostics.extend(file.diagnostics().sorted().into_iter().map(|found| Diagnostic {
                is_error: found.severity == Severity::Error,
                message: found.message.clone(),
                file: file.source.name.clone().into(),
                position: Some(file.source.position(found.span.start)),
                notes: found.notes.clone(),
                helps: found.helps.clone(),
            }));
        }
        match code {
            Ok(code) => Ok(Generated { code, warnings: diagnostics, rendered }),
            Err(Reported) => Err(BuildError { rendered, diagnostics }),
        }
    }

    /// Writes the Rust code to `output`, tells Cargo to run the build script again when either
    /// file changes, and passes warnings on to Cargo. After an error nothing is written.
    pub fn build(&self, output: impl AsRef<Path>) -> Result<(), BuildError> {
        let output = output.as_ref();
        let cannot_write = |reason: String| {
            BuildError::about_file(output, format!("cannot write {}: {reason}", output.display()))
        };
        for (path, text) in self.paths.iter().zip(&self.texts) {
            let (Some(input), None) = (path, text) else { continue };
            println!("cargo::rerun-if-changed={}", input.display());
            if system().is_same_file(input, output) {
                return Err(cannot_write("it is an input".to_owned()));
            }
        }
        println!("cargo::rerun-if-env-changed={RECORD}");
        let Generated { code, rendered, .. } = self.generate_with_warnings()?;
        for line in rendered.lines() {
            println!("cargo::warning={line}");
        }
        system()
            .write_file(output, code.as_bytes(), FileKind::Text)
            .map_err(|error| cannot_write(error.to_string()))
    }

    /// The scanner for 0, and the grammar for 1.
    fn open(&self, which: usize) -> Result<Option<Rc<File>>, BuildError> {
        let Some(path) = &self.paths[which] else { return Ok(None) };
        let source = match &self.texts[which] {
            Some(text) => {
                Source::from_bytes(path.display().to_string(), text.clone().into_bytes(), Decoding::Clean)
            }
            None => system().read_source(path, Decoding::Clean),
        };
        let source: Source = source.map_err(|error| BuildError::about_file(path, error.to_string()))?;
        Ok(Some(File::new(source, false)))
    }
}
