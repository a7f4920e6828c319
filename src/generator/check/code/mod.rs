//! Mistakes in the user's C, which flex and bison copy without checking.
//!
//! A check reports nothing if a file that it cannot read might make the code correct.

mod names;
mod options;
mod types;
mod values;

use rustc_hash::FxHashSet;

use crate::generator::actions::c_code::{is_blank, raw_tokens};
use crate::generator::actions::helpers::Helpers;
use crate::generator::actions::project::{self, Include, Included};
use crate::generator::load::{GrammarFile, Scanner};
use crate::source::sorting::sorted_set;
use crate::source::{Diagnostic, Source, Span};

/// The C of one file.
pub struct FileCode<'a> {
    source: &'a Source,
    /// All its words, those of the actions too, in order.
    words: Vec<(Span, &'a str)>,
    /// Those words as a set, with the words of the user's files that it includes.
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

/// The C tokens in a part of `text`, each with its place. Blanks and comments are left out.
pub fn spanned_tokens(part: Span, text: &str) -> impl Iterator<Item = (Span, &str)> {
    let words = raw_tokens(part.of(text)).filter(|(_, word)| !is_blank(word));
    words.map(move |(at, word)| (Span::new(part.start() + at, part.start() + at + word.len()), word))
}

fn vocabulary<'t>(texts: impl IntoIterator<Item = &'t str>) -> FxHashSet<String> {
    texts.into_iter().flat_map(raw_tokens).map(|(_, word)| word.to_owned()).collect()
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
        let text: String = outer.iter().flat_map(|it| [it.of(&source.text), "\n"]).collect();
        let includes = project::includes(&text, project::folder_of(&source.name), stem);
        let pieces: Vec<Span> = sorted_set(actions.chain(outer.iter().copied()));
        FileCode {
            source,
            words: pieces.iter().flat_map(|&piece| spanned_tokens(piece, &source.text)).collect(),
            vocabulary: vocabulary(
                pieces.iter().map(|it| it.of(&source.text)).chain(project::written(&includes)),
            ),
            includes,
            helpers: Helpers::of(&source.text, outer.into_iter()),
        }
    }

    fn mentions(&self, word: &str) -> bool {
        self.vocabulary.contains(word)
    }

    fn includes(&self, file: &Included) -> bool {
        self.includes.iter().any(|it| it.file == *file)
    }

    /// The place of the first run of these words.
    fn find(&self, run: &[&str]) -> Option<Span> {
        let found =
            self.words.windows(run.len()).find(|it| it.iter().map(|word| word.1).eq(run.iter().copied()))?;
        Some(found[0].0.to(found[run.len() - 1].0))
    }

    fn within(&self, span: Span) -> &[(Span, &'a str)] {
        let position = |offset: u32| self.words.partition_point(|word| word.0.start < offset);
        &self.words[position(span.start)..position(span.end)]
    }
}

impl<'a> UserProgram<'a> {
    pub fn new(scanner: &'a Scanner, rules: Option<&'a GrammarFile>) -> UserProgram<'a> {
        let (source, stem) = (&scanner.file.source, rules.map_or("", GrammarFile::stem));
        let of_grammar = |rules: &'a GrammarFile| {
            let actions = rules.grammar.productions.iter().filter_map(|it| it.action);
            FileCode::new(&rules.file.source, rules.bison.outer_code().collect(), actions, stem)
        };
        UserProgram {
            scanner,
            rules,
            in_scanner: FileCode::new(
                source,
                scanner.flex.code().collect(),
                scanner.spec.effects().filter_map(|it| it.code),
                stem,
            ),
            in_grammar: rules.map(of_grammar),
            neighbours: project::neighbours(project::folder_of(&source.name)),
        }
    }

    fn codes(&self) -> impl Iterator<Item = &FileCode<'a>> {
        [&self.in_scanner].into_iter().chain(&self.in_grammar)
    }

    /// Whether either file, or one that it includes, has this word in its C.
    pub fn mentions(&self, word: &str) -> bool {
        self.codes().any(|code| code.mentions(word))
    }

    /// Whether scanner and parser are one translation unit, so that each sees what the other declares.
    fn is_one_unit(&self) -> bool {
        let includes_scanner = |line: &str| {
            line.trim_start().starts_with('#') && line.contains("include") && line.contains("lex.yy.c")
        };
        self.codes().any(|it| it.includes(&Included::ScannerSource) || it.includes(&Included::ParserSource))
            || self.neighbours.lines().any(includes_scanner)
    }

    pub fn findings_in_scanner(&self) -> Vec<Diagnostic> {
        [options::in_scanner(self), names::in_scanner(self), values::in_scanner(self)].concat()
    }

    pub fn findings_in_grammar(&self) -> Vec<Diagnostic> {
        let Some((rules, code)) = self.rules.zip(self.in_grammar.as_ref()) else { return Vec::new() };
        [
            options::in_grammar(self, code),
            names::in_grammar(self, rules),
            types::unseen_by_scanner(self, rules, code),
            values::in_grammar(code),
        ]
        .concat()
    }
}
