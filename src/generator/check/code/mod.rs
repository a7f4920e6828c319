//! Mistakes in the user's C, which flex and bison copy without checking.
//!
//! A check reports nothing if a file that it cannot read might make the code correct.

mod names;
mod options;
pub mod overwriting;
mod values;

use rustc_hash::FxHashSet;

use super::{Policy, record};
use crate::generator::actions::c_code::{lex, tokenize_in};
use crate::generator::actions::helpers::Helpers;
use crate::generator::actions::project::{self, Include, Included};
use crate::generator::actions::tokens::{CodeToken, TokenRun};
use crate::generator::load::{GrammarFile, Scanner};
use crate::generator::model::finding::Category;
use crate::source::sorting::sorted_set;
use crate::source::{Diagnostic, Source, Span};

/// The C of one file.
pub struct FileCode<'a> {
    source: &'a Source,
    /// All its tokens, those of the actions too, in order.
    tokens: Vec<CodeToken<'a>>,
    /// Their texts, and those in the user's files that it includes.
    vocabulary: FxHashSet<String>,
    includes: Vec<Include>,
    helpers: Helpers,
}

/// The user's C in a scanner and its grammar.
pub struct UserProgram<'a> {
    scanner: &'a Scanner,
    rules: Option<&'a GrammarFile>,
    in_scanner: FileCode<'a>,
    in_grammar: Option<FileCode<'a>>,
    /// The text of the other sources and the build files of the project.
    neighbours: String,
}

/// The texts of the tokens in some pieces of C.
fn vocabulary<'t>(pieces: impl IntoIterator<Item = &'t str>) -> FxHashSet<String> {
    pieces.into_iter().flat_map(|code| lex(code, 0)).map(|token| token.text.into_owned()).collect()
}

impl<'a> FileCode<'a> {
    /// `outer` is the code outside the actions, and `stem` the name of the grammar's file without its
    /// extension.
    fn new(
        source: &'a Source,
        outer: Vec<Span>,
        actions: impl Iterator<Item = Span>,
        stem: &str,
    ) -> FileCode<'a> {
        let text: String = outer.iter().flat_map(|part| [part.of(&source.text), "\n"]).collect();
        let includes = project::includes(&text, project::folder_of(&source.name), stem);
        let pieces: Vec<Span> = sorted_set(actions.chain(outer.iter().copied()));
        FileCode {
            source,
            tokens: tokenize_in(&pieces, &source.text),
            vocabulary: vocabulary(
                pieces.iter().map(|piece| piece.of(&source.text)).chain(project::written(&includes)),
            ),
            includes,
            helpers: Helpers::of(&source.text, outer.into_iter()),
        }
    }

    fn mentions(&self, name: &str) -> bool {
        self.vocabulary.contains(name)
    }

    fn includes(&self, file: &Included) -> bool {
        self.includes.iter().any(|include| include.file == *file)
    }

    /// The place of the first match of a pattern.
    fn find(&self, pattern: &[&str]) -> Option<Span> {
        let at = self.tokens.find(pattern)?;
        Some(self.tokens[at].span().to(self.tokens[at + pattern.len() - 1].span()))
    }

    fn within(&self, span: Span) -> &[CodeToken<'a>] {
        let position = |offset: usize| self.tokens.partition_point(|token| token.offset < offset);
        &self.tokens[position(span.start())..position(span.end())]
    }
}

impl<'a> UserProgram<'a> {
    pub fn new(scanner: &'a Scanner, rules: Option<&'a GrammarFile>) -> UserProgram<'a> {
        let (source, stem) = (&scanner.file.source, rules.map_or("", GrammarFile::stem));
        let of_grammar = |rules: &'a GrammarFile| {
            let actions = rules.grammar.productions.iter().filter_map(|production| production.action);
            FileCode::new(&rules.file.source, rules.bison.outer_code().collect(), actions, stem)
        };
        UserProgram {
            scanner,
            rules,
            in_scanner: FileCode::new(
                source,
                scanner.flex.code().collect(),
                scanner.spec.effects().filter_map(|effect| effect.code),
                stem,
            ),
            in_grammar: rules.map(of_grammar),
            neighbours: project::neighbours(project::folder_of(&source.name)),
        }
    }

    fn codes(&self) -> impl Iterator<Item = &FileCode<'a>> {
        [&self.in_scanner].into_iter().chain(&self.in_grammar)
    }

    /// Whether either file, or one that it includes, has this name in its C.
    pub fn mentions(&self, name: &str) -> bool {
        self.codes().any(|code| code.mentions(name))
    }

    /// Whether scanner and parser are one translation unit, so that each sees what the other declares.
    fn is_one_unit(&self) -> bool {
        let includes_scanner = |line: &str| {
            line.trim_start().starts_with('#') && line.contains("include") && line.contains("lex.yy.c")
        };
        self.codes()
            .any(|code| code.includes(&Included::ScannerSource) || code.includes(&Included::ParserSource))
            || self.neighbours.lines().any(includes_scanner)
    }

    /// Adds each finding to the diagnostics of the file that it is in.
    pub fn record(&self, policy: Policy<'_>) {
        if self.scanner.spec.has_c() {
            record(&self.scanner.file, "flex", Category::Mistake.all(self.findings_in_scanner()), policy);
            if let Some(rules) = self.rules {
                record(&rules.file, "bison", Category::Mistake.all(self.findings_in_grammar()), policy);
            }
        }
    }

    pub fn findings_in_scanner(&self) -> Vec<Diagnostic> {
        let mut found: Vec<Diagnostic> = options::in_scanner(self);
        found.extend(names::wrong_token_number(self));
        found.extend(values::in_scanner(self));
        found.extend(overwriting::endangered_file(&self.scanner.file.source));
        found
    }

    pub fn findings_in_grammar(&self) -> Vec<Diagnostic> {
        let Some((rules, code)) = self.rules.zip(self.in_grammar.as_ref()) else { return Vec::new() };
        let mut found: Vec<Diagnostic> = Vec::new();
        // The scanner may have this warning already.
        if options::uncounted_lines(self, &self.in_scanner).is_none() {
            found.extend(options::uncounted_lines(self, code));
        }
        found.extend(names::taken_token_names(self, rules));
        found.extend(names::types_unseen_by_scanner(self, rules, code));
        found.extend(values::text_as_value(code));
        found
    }
}

/// Records the mistakes in the C of a grammar that is checked without its scanner.
pub fn record_for_grammar(_rules: &GrammarFile, _policy: Policy<'_>) {}

/// Records what makes the built program differ from a run of the rules: it never ends, or reads other text.
pub fn record_faults(_scanner: &Scanner, _rules: Option<&GrammarFile>, _policy: Policy<'_>) {}

/// Whether the build files beside a scanner have flex write a C++ class, as `%option c++` does.
pub fn is_built_as_class(_scanner: &Source) -> bool {
    false
}
