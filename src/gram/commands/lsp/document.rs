//! One version of one file. It never changes, so both threads can use it.

use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock};

use lsp_types::{
    Diagnostic, Location, Range, TextDocumentContentChangeEvent, TextDocumentItem, TextEdit, Uri,
};

use super::facts::FactsCache;
use super::index::{self, Index};
use super::lines::{LineIndex, offset_in};
use super::lock;
use crate::generator::read::{Dialect, has_grammar_extension, has_scanner_extension, is_grammar};
use crate::os::system;
use crate::source::{Decoding, Diagnostics, Source, Span};

/// A file of this many bytes is so slow to analyse that more edits arrive meanwhile.
const LARGE: usize = 16 << 10;

/// The checks of one course language. `gram` knows none, so its caller hands them in.
pub struct Compiler {
    pub program: &'static str,
    /// What editors call the language.
    pub language: &'static str,
    pub extensions: &'static [&'static str],
    pub diagnose: fn(&Source) -> Diagnostics,
}

#[derive(Clone, Copy)]
pub enum DocumentKind {
    Scanner,
    Grammar,
    Program(&'static Compiler),
    Other,
}

impl DocumentKind {
    /// What a file is by its extension, if that is a scanner's or a grammar's.
    pub fn of_path(path: &Path) -> Option<DocumentKind> {
        let is_bnf = ["bnf", "ebnf"]
            .iter()
            .any(|known| path.extension().is_some_and(|ours| ours.eq_ignore_ascii_case(known)));
        let grammar = (is_bnf || has_grammar_extension(path)).then_some(DocumentKind::Grammar);
        grammar.or(has_scanner_extension(path).then_some(DocumentKind::Scanner))
    }

    /// By the extension, or else by what the editor calls the language, or else by the text.
    fn of(path: &Path, item: &TextDocumentItem, compilers: &'static [Compiler]) -> DocumentKind {
        let has_extension =
            |known: &&str| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(known));
        let by_extension = || compilers.iter().find(|compiler| compiler.extensions.iter().any(has_extension));
        let by_language = || match item.language_id.as_str() {
            "lex" | "flex" => Some(DocumentKind::Scanner),
            "yacc" | "bison" | "bnf" => Some(DocumentKind::Grammar),
            language => {
                compilers.iter().find(|compiler| compiler.language == language).map(DocumentKind::Program)
            }
        };
        let by_text = || match is_grammar(path, &item.text) {
            false if item.text.contains("%%") => DocumentKind::Scanner,
            false => DocumentKind::Other,
            true => DocumentKind::Grammar,
        };
        DocumentKind::of_path(path)
            .or_else(|| by_extension().map(DocumentKind::Program))
            .or_else(by_language)
            .unwrap_or_else(by_text)
    }
}

/// The edits that mend a finding.
pub struct Fix {
    pub title: String,
    pub finding: Diagnostic,
    pub edits: Vec<TextEdit>,
}

pub struct Document {
    pub uri: Uri,
    /// Its path, or the URI itself if it has none.
    pub path: PathBuf,
    pub kind: DocumentKind,
    /// `None` for a file that is not open, and was read from the disk.
    pub version: Option<i32>,
    /// Shared by all versions of a file.
    pub cache: Arc<FactsCache>,
    /// The text as the editor has it, before decoding.
    typed: String,
    /// The quick fixes, once this version has been analysed.
    fixes: Mutex<Vec<Fix>>,
    // Most versions are replaced before anything asks for these.
    lines: OnceLock<LineIndex>,
    index: OnceLock<Index>,
}

/// The key of a document: its path, since two URIs can escape one path differently.
pub fn key(uri: &Uri) -> PathBuf {
    to_path(uri).unwrap_or_else(|| uri.as_str().replace('/', "_").into())
}

impl Document {
    fn new(
        uri: Uri,
        kind: DocumentKind,
        version: Option<i32>,
        typed: String,
        cache: Arc<FactsCache>,
    ) -> Document {
        let (fixes, lines, index) = Default::default();
        Document { path: key(&uri), uri, kind, version, cache, typed, fixes, lines, index }
    }

    pub fn opened(item: TextDocumentItem, compilers: &'static [Compiler]) -> Document {
        let kind = DocumentKind::of(&key(&item.uri), &item, compilers);
        Document::new(item.uri, kind, Some(item.version), item.text, Arc::default())
    }

    /// A scanner or a grammar as it is on the disk.
    pub fn saved(path: &Path) -> Option<Document> {
        let kind = DocumentKind::of_path(path)?;
        if !system().is_file(path) {
            return None;
        }
        let source = system().read_source(path, Decoding::Clean).ok()?;
        let document = Document::new(from_path(path)?, kind, None, source.text.to_string(), Arc::default());
        document.lines.get_or_init(|| LineIndex::new(source, false));
        Some(document)
    }

    /// The next version.
    pub fn edited(&self, version: i32, changes: Vec<TextDocumentContentChangeEvent>) -> Document {
        let mut typed = self.typed.clone();
        for change in changes {
            match change.range {
                Some(Range { start, end }) => {
                    let (start, end) = (offset_in(&typed, start), offset_in(&typed, end));
                    typed.replace_range(start.min(end)..start.max(end), &change.text);
                }
                None => typed = change.text,
            }
        }
        Document::new(self.uri.clone(), self.kind, Some(version), typed, self.cache.clone())
    }

    /// The decoded text. That of a binary file is empty.
    pub fn lines(&self) -> &LineIndex {
        self.lines.get_or_init(|| {
            let name = self.path.display().to_string();
            let source = Source::from_bytes(name.clone(), self.typed.clone().into_bytes(), Decoding::Clean);
            LineIndex::new(
                source.unwrap_or_else(|_| Source::new(name, "")),
                self.typed.starts_with('\u{feff}'),
            )
        })
    }

    pub fn is_binary(&self) -> bool {
        self.text().is_empty() && !self.typed.trim_matches(['\u{feff}', '\x1a', '\r', '\n']).is_empty()
    }

    pub fn source(&self) -> &Source {
        &self.lines().source
    }

    pub fn text(&self) -> &str {
        &self.source().text
    }

    pub fn index(&self) -> &Index {
        self.index.get_or_init(|| match self.kind {
            DocumentKind::Scanner => index::of_scanner(self.text()),
            DocumentKind::Grammar => index::of_grammar(&self.path, self.text()),
            DocumentKind::Program(_) | DocumentKind::Other => Index::new(Dialect::FlexBison),
        })
    }

    pub fn fixes(&self) -> MutexGuard<'_, Vec<Fix>> {
        lock(&self.fixes)
    }

    pub fn location(&self, span: Span) -> Location {
        Location::new(self.uri.clone(), self.lines().range(span))
    }

    /// The line end that inserted text should have.
    pub fn line_end(&self) -> &'static str {
        if self.typed.contains("\r\n") { "\r\n" } else { "\n" }
    }

    pub fn is_large(&self) -> bool {
        self.typed.len() >= LARGE
    }

    pub fn is_scanner(&self) -> bool {
        matches!(self.kind, DocumentKind::Scanner)
    }

    pub fn is_grammar(&self) -> bool {
        matches!(self.kind, DocumentKind::Grammar)
    }
}

/// `None` for a text that is not on disk, such as a new tab's.
pub fn to_path(uri: &Uri) -> Option<PathBuf> {
    uri.scheme().filter(|scheme| scheme.as_str().eq_ignore_ascii_case("file"))?;
    let path = uri.path().as_estr().decode().into_string_lossy();
    // On Windows a URI has a slash before the drive, and may name another computer.
    let host: &str = uri.authority().map_or("", |authority| authority.as_str());
    if MAIN_SEPARATOR == '\\' && !matches!(host, "" | "localhost") {
        return Some(format!("//{host}{path}").into());
    }
    Some(
        path.strip_prefix('/')
            .map(Path::new)
            .filter(|rest| rest.is_absolute())
            .unwrap_or(Path::new(&*path))
            .into(),
    )
}

pub fn from_path(path: &Path) -> Option<Uri> {
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte);
    let escape =
        |byte: u8| if is_plain(byte) { char::from(byte).to_string() } else { format!("%{byte:02X}") };
    let escaped: String = path.to_str()?.replace(MAIN_SEPARATOR, "/").bytes().map(escape).collect();
    let host = if MAIN_SEPARATOR == '\\' && escaped.starts_with("//") { "" } else { "/" };
    format!("file://{host}{}", escaped.trim_start_matches('/')).parse().ok()
}
