//! Reads a flex file into the model, and refuses what flex 2.6.4 refuses.

mod code;
mod definitions;
mod effects;
mod options;
mod pattern;
mod rules;

use rustc_hash::FxHashMap;

pub use self::options::{option, option_spellings};
use self::pattern::ParsedPattern;
use super::{Read, declares_rust, saved};
use crate::generator::model::finding::{Category, Finding, adapt_to_rust};
use crate::generator::model::flex::FlexFile;
use crate::generator::model::grammar::Dialect;
use crate::generator::model::scanner::{ConditionId, ScannerSpec};
use crate::generator::model::settings::Settings;
use crate::source::{Diagnostic, Source, Span};

const BLANKS: [char; 2] = [' ', '\t'];

/// A rule whose action has not been read yet, as that needs the code at the end of the file.
struct PendingRule {
    /// `None` for `<<EOF>>`.
    pattern: Option<ParsedPattern>,
    conditions: Vec<ConditionId>,
    span: Span,
    /// `None` for `|`, which shares the next rule's.
    action: Option<Span>,
}

struct Reader<'a> {
    source: &'a Source,
    text: &'a str,
    /// The offset of the next byte to read.
    at: usize,
    spec: ScannerSpec,
    file: FlexFile,
    definitions: FxHashMap<&'a str, Span>,
    /// For each open `<A>{`: its place and its conditions.
    scopes: Vec<(Span, Vec<ConditionId>)>,
    rules: Vec<PendingRule>,
    findings: &'a mut Vec<Finding>,
}

/// `flags` are the options from the command line. Fails only if no scanner can be made;
/// all else goes into `findings`.
pub fn read(
    source: &Source,
    flags: &Settings,
    findings: &mut Vec<Finding>,
) -> Result<(ScannerSpec, FlexFile), Vec<Diagnostic>> {
    let spec = ScannerSpec { has_rust: declares_rust(&source.text), ..ScannerSpec::new(Dialect::FlexBison) };
    let file = FlexFile { options: flags.clone(), ..FlexFile::default() };

    let mut reader = Reader {
        source,
        text: &source.text,
        at: 0,
        spec,
        file,
        definitions: FxHashMap::default(),
        scopes: Vec::new(),
        rules: Vec::new(),
        findings,
    };
    reader.definitions().map_err(|error| vec![error])?;
    let errors: Vec<Diagnostic> = reader.rules();
    if !errors.is_empty() {
        return Err(errors);
    }
    reader.check_saved_form();
    reader.add_rules();
    reader.check_options();
    if reader.spec.has_rust {
        adapt_to_rust(reader.findings);
    }
    Ok((reader.spec, reader.file))
}

/// The length of the name that starts `text`.
fn name_length(text: &str) -> usize {
    let is_inside = |byte: &u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-');
    if text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') {
        text.bytes().take_while(is_inside).count()
    } else {
        0
    }
}

impl<'a> Reader<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// The rest of the current line.
    fn line(&self) -> &'a str {
        self.rest().split('\n').next().unwrap_or("")
    }

    /// Takes the rest of the line, and returns its place without the line end.
    fn next_line(&mut self) -> Span {
        let line = Span::new(self.at, self.at + self.line().len());
        self.at = self.text.len().min(line.end() + 1);
        line
    }

    fn skip_blanks(&mut self) {
        self.at = self.text.len() - self.rest().trim_start_matches(BLANKS).len();
    }

    /// The place of the next `length` bytes.
    fn here(&self, length: usize) -> Span {
        Span::new(self.at, self.at + length)
    }

    fn error<T>(&self, length: usize, message: impl Into<String>) -> Read<T> {
        Err(Diagnostic::error(self.here(length), message))
    }

    /// Records something that flex refuses, but that does not stop the reading.
    fn refuse(&mut self, error: Diagnostic) {
        self.findings.push(Category::Refusal.of(error));
    }

    fn warn(&mut self, span: Span, message: impl Into<String>) {
        self.findings.push(Category::Other.of(Diagnostic::warning(span, message)));
    }

    /// Warns of an encoding, a line end or a no-break space that flex would not read.
    fn check_saved_form(&mut self) {
        let actions = self.rules.iter().flat_map(|rule| [Some(rule.span), rule.action]).flatten();
        let patterns = self.file.definitions.iter().map(|&(_, pattern)| pattern);
        let kept: Vec<Span> = self.file.code().chain(actions).chain(patterns).collect();
        let is_kept = |at: u32| kept.iter().any(|span| (span.start..span.end).contains(&at));
        self.findings.extend(saved::findings(self.source, "flex", is_kept));
    }
}
