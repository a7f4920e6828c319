//! The files of one command, and what has been found in each.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use anyhow::{anyhow, bail};

use crate::generator::check::{Policy, record, record_faults, scanner_faults, while_running, while_working};
use crate::generator::load::{GrammarFile, Language, Reading, Scanner};
use crate::generator::read;
use crate::os::system;
use crate::render::console::{Console, Stop};
use crate::source::sorting::sort_by_key;
use crate::source::{Decoding, File, Source};

/// The files of one command. Their diagnostics are printed together at its end.
pub struct Files<'c> {
    pub console: &'c Console,
    opened: RefCell<Vec<Rc<File>>>,
    /// Which of the readers' findings are shown.
    policy: Policy<'static>,
}

/// A scanner file and a grammar file, either of which may be missing.
pub type FilePair = [Option<Rc<File>>; 2];

impl<'c> Files<'c> {
    pub fn new(console: &'c Console, runs_actions: bool) -> Files<'c> {
        Files {
            console,
            opened: RefCell::default(),
            policy: if runs_actions { &while_running } else { &while_working },
        }
    }

    /// Adds a file whose diagnostics `report` will print.
    pub fn add(&self, source: Source) -> Rc<File> {
        let file = File::new(source, self.console.strict);
        self.opened.borrow_mut().push(file.clone());
        file
    }

    /// Opens a text for a user's scanner.
    pub fn open_input(&self, path: &Path) -> anyhow::Result<Rc<File>> {
        Ok(self.add(self.console.read(path, Decoding::AsSaved)?))
    }

    /// Opens files that may be given in either order.
    pub fn open_pair(&self, paths: &[impl AsRef<Path>]) -> anyhow::Result<FilePair> {
        let mut found = [None, None];
        for path in paths.iter().map(AsRef::as_ref) {
            let file: Rc<File> = self.add(self.console.read(path, Decoding::Clean)?);
            let is_grammar = read::is_grammar(path, &file.source.text)
                || (paths.len() == 1 && read::is_textbook(path, &file.source.text));

            if found[usize::from(is_grammar)].replace(file.clone()).is_some() {
                if !file.source.text.contains("%%") {
                    bail!(
                        "{} has no `%%`, so it is no scanner and no grammar; give one of each",
                        path.display()
                    );
                }
                bail!(
                    "{} is a second {}; give one scanner and one grammar",
                    path.display(),
                    if is_grammar { "grammar" } else { "scanner" }
                );
            }
        }
        Ok(found)
    }

    pub fn scanner(&self, path: &Path) -> Result<Scanner, Stop> {
        let [file, _] = self.open_pair(&[path])?;
        self.load_scanner(
            file.ok_or_else(|| anyhow!("{} is a grammar, and a scanner is needed here", path.display()))?,
        )
    }

    pub fn load_scanner(&self, file: Rc<File>) -> Result<Scanner, Stop> {
        let scanner = Scanner::load(file, &Reading::default())?;
        record(&scanner.file, "flex", scanner_faults(&scanner), self.policy);
        record_faults(&scanner, None, self.policy);
        Ok(scanner)
    }

    pub fn grammar(&self, path: &Path) -> Result<GrammarFile, Stop> {
        let [_, file] = self.open_pair(&[path])?;
        load_grammar(
            file.ok_or_else(|| anyhow!("{} is a scanner, and a grammar is needed here", path.display()))?,
        )
    }

    /// The two files may be given in either order.
    pub fn language(&self, scanner: &Path, grammar: &Path) -> Result<Language, Stop> {
        let [Some(scanner), Some(grammar)] = self.open_pair(&[scanner, grammar])? else {
            return Err(Stop::Errors);
        };
        let language = Language::load([scanner, grammar], &Reading::default())?;
        record(&language.scanner.file, "flex", scanner_faults(&language.scanner), self.policy);
        record(&language.rules.file, "bison", language.rules.findings.clone(), self.policy);
        record_faults(&language.scanner, Some(&language.rules), self.policy);
        Ok(language)
    }

    /// A grammar with its scanner, or on its own.
    pub fn language_of(&self, paths: &[PathBuf]) -> Result<Language, Stop> {
        match paths {
            [one, other] => self.language(one, other),
            [grammar] => Ok(Language::without_scanner(self.grammar(grammar)?)?),
            _ => {
                Err(anyhow!("there are too many files; a language is one grammar, with or without a scanner")
                    .into())
            }
        }
    }

    pub fn has_errors(&self) -> bool {
        self.opened.borrow().iter().any(|file| file.diagnostics().has_errors())
    }

    /// Prints the diagnostics of each file.
    pub fn report(&self) {
        for file in self.opened.borrow().iter() {
            self.console.report(&file.source, &file.diagnostics());
        }
    }

    /// The same, with the files in the order of their worst findings.
    pub fn report_worst_first(&self) {
        sort_by_key(&mut self.opened.borrow_mut(), |file| {
            file.diagnostics().sorted().first().map(|worst| worst.rank)
        });
        self.report();
    }
}

/// Reads a grammar, and records its reader's findings with its file.
pub fn load_grammar(file: Rc<File>) -> Result<GrammarFile, Stop> {
    let rules = GrammarFile::load(file, &Reading::default())?;
    record(&rules.file, "bison", rules.findings.clone(), &while_working);
    Ok(rules)
}

/// The text of a plain file. A pipe can be read only once, so it is left alone.
fn peek(path: &Path) -> Option<String> {
    if !system().is_file(path) {
        return None;
    }
    Some(system().read_source(path, Decoding::Clean).ok()?.text.to_string())
}

/// Whether a path names a grammar, and not a scanner.
pub fn is_grammar(path: &Path) -> bool {
    read::is_grammar(path, &peek(path).unwrap_or_default()) || is_textbook(path)
}

pub fn is_textbook(path: &Path) -> bool {
    peek(path).is_some_and(|text| read::is_textbook(path, &text))
}

/// Whether a path names a grammar, and not an input. An input may look like one, so this is stricter.
pub fn is_surely_grammar(path: &Path) -> bool {
    let is_txt = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("txt"));
    read::has_grammar_extension(path)
        || read::has_textbook_extension(path)
        || (is_txt && peek(path).is_some_and(|text| read::textbook::has_only_rules(&text)))
}

/// Divides `[SCANNER] GRAMMAR [INPUT]` into the files of the language, and the input.
pub fn split_off_input(paths: &[PathBuf]) -> (&[PathBuf], Option<&Path>) {
    let is_input = |path: &Path| {
        let has_sections = peek(path).is_some_and(|text| text.lines().any(|line| line.starts_with("%%")));
        !has_sections && !read::has_scanner_extension(path) && !read::has_grammar_extension(path)
    };
    match paths {
        [grammar, input] if is_grammar(grammar) && is_input(input) => (&paths[..1], Some(input)),
        [_, _, input] => (&paths[..2], Some(input)),
        _ => (paths, None),
    }
}
