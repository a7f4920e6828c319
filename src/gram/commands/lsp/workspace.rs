//! The open files, and which scanner goes with which grammar.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use rustc_hash::FxHashSet;

use super::client::Client;
use super::document::{Document, DocumentKind};
use super::index::Namespace;
use super::lock;
use crate::generator::actions::project::include_lines;
use crate::generator::read::has_grammar_extension;
use crate::os::system;

type Documents = BTreeMap<PathBuf, Arc<Document>>;

/// The editor and its open files. A copy is cheap, and the analyser works on one.
#[derive(Clone, Default)]
pub struct Workspace {
    pub client: Arc<Client>,
    pub open: Documents,
    /// The partners that are not open. One that has not changed stays the same `Arc`.
    saved: Arc<Mutex<Documents>>,
}

/// A file, and the other of its pair if it has one.
#[derive(Clone)]
pub struct FileGroup {
    /// The file that a request is about.
    pub own: Arc<Document>,
    pub partner: Option<Arc<Document>>,
}

impl FileGroup {
    pub fn documents(&self) -> impl Iterator<Item = &Arc<Document>> {
        std::iter::once(&self.own).chain(&self.partner)
    }

    pub fn scanner(&self) -> Option<&Document> {
        self.documents().find(|document| document.is_scanner()).map(Arc::as_ref)
    }

    pub fn grammar(&self) -> Option<&Document> {
        self.documents().find(|document| document.is_grammar()).map(Arc::as_ref)
    }

    /// Whether both have the same versions of the same files.
    pub fn is_same(&self, other: &FileGroup) -> bool {
        self.documents().count() == other.documents().count()
            && self.documents().all(|ours| other.documents().any(|theirs| Arc::ptr_eq(ours, theirs)))
    }
}

/// The scanners and grammars of one folder.
#[derive(Default)]
struct Folder {
    scanners: BTreeSet<PathBuf>,
    grammars: BTreeSet<PathBuf>,
}

impl Workspace {
    pub fn group(&self, own: &Arc<Document>) -> FileGroup {
        FileGroup { own: own.clone(), partner: self.partner(own) }
    }

    /// Each open file is in one of these. Partners that none of them has are dropped from the cache.
    pub fn groups(&self) -> Vec<FileGroup> {
        let mut groups: Vec<FileGroup> = Vec::new();
        for document in self.open.values() {
            if !groups.iter().flat_map(FileGroup::documents).any(|known| known.path == document.path) {
                groups.push(self.group(document));
            }
        }
        let is_used = |saved: &Arc<Document>| {
            groups.iter().flat_map(FileGroup::documents).any(|known| Arc::ptr_eq(known, saved))
        };
        lock(&self.saved).retain(|_, saved| is_used(saved));
        groups
    }

    /// The editor's text if the file is open, and else the disk's.
    fn document(&self, path: &Path) -> Option<Arc<Document>> {
        if let Some(open) = self.open.get(path) {
            return Some(open.clone());
        }
        let read = Document::saved(path)?;
        let mut saved = lock(&self.saved);
        if saved.get(path).is_none_or(|known| known.text() != read.text()) {
            saved.insert(path.to_owned(), Arc::new(read));
        }
        saved.get(path).cloned()
    }

    fn folder(&self, path: &Path) -> Folder {
        let entries = system().list(path).unwrap_or_default().into_iter();
        let saved = entries.filter_map(|file| Some((DocumentKind::of_path(&file)?, file)));
        let open = self.open.values().filter(|document| document.path.parent() == Some(path));
        let mut folder = Folder::default();
        for (kind, file) in saved.chain(open.map(|document| (document.kind, document.path.clone()))) {
            match kind {
                DocumentKind::Scanner => _ = folder.scanners.insert(file),
                DocumentKind::Grammar => _ = folder.grammars.insert(file),
                DocumentKind::Program(_) | DocumentKind::Other => {}
            }
        }
        folder
    }

    /// Two files are a pair only if each chooses the other, so a file's findings have one origin.
    fn partner(&self, own: &Document) -> Option<Arc<Document>> {
        if !own.path.has_root() || !(own.is_scanner() || own.is_grammar()) {
            return None;
        }
        let folder = self.folder(own.path.parent()?);
        if own.is_grammar() {
            return self.document(self.scanner_for(&own.path, &folder)?);
        }
        let grammar: &Path = self.grammar_for(&own.path, &folder)?;
        self.document(grammar).filter(|_| self.scanner_for(grammar, &folder) == Some(&own.path))
    }

    fn scanner_for<'f>(&self, grammar: &Path, folder: &'f Folder) -> Option<&'f Path> {
        let namesakes = folder.scanners.iter().filter(|path| path.file_stem() == grammar.file_stem());
        let mut scanners = namesakes.chain(&folder.scanners).map(PathBuf::as_path);
        scanners.find(|scanner| self.grammar_for(scanner, folder) == Some(grammar))
    }

    /// The grammar with the scanner's name, or whose header it includes, or the only one around.
    fn grammar_for<'f>(&self, scanner: &Path, folder: &'f Folder) -> Option<&'f Path> {
        let grammars = || folder.grammars.iter().map(PathBuf::as_path);
        let namesakes = grammars().filter(|path| path.file_stem() == scanner.file_stem());
        // A `.bnf` file beside a `.y` file is its copy for handing in.
        if let Some(namesake) = namesakes.min_by_key(|path| !has_grammar_extension(path)) {
            return Some(namesake);
        }
        let grammars: Vec<&Path> = grammars().filter(|path| has_grammar_extension(path)).collect();
        let scanner: Arc<Document> = grammars.first().and_then(|_| self.document(scanner))?;
        let includes = include_lines(scanner.text());
        let is_included = |grammar: &&Path| {
            let mut stems = includes
                .iter()
                .filter(|line| line.is_quoted)
                .filter_map(|line| Path::new(line.name).file_prefix());
            stems.any(|stem| Some(stem) == grammar.file_stem())
        };
        grammars.iter().copied().find(is_included).or_else(|| match grammars[..] {
            [only] if folder.scanners.len() == 1 && share_a_token(&scanner, &*self.document(only)?) => {
                Some(only)
            }
            _ => None,
        })
    }
}

/// Two unrelated exercises may lie in one folder. A shared token suggests a real pair.
fn share_a_token(scanner: &Document, grammar: &Document) -> bool {
    let tokens: FxHashSet<&str> = grammar.index().names(Namespace::Token).collect();
    let words = scanner.index().identifiers.iter().map(|word| word.span.of(scanner.text()));
    let words = words.map(|word| grammar.index().without_prefix(word));
    scanner.index().names(Namespace::Token).chain(words).any(|name| tokens.contains(name))
}
