//! The C of a scanner or a grammar, as the compiler will see it: with its headers, and with the names that
//! flex or bison adds.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use super::declarations::{self, Declaration, Directives, Entity, Origin, covers};
use super::recipes::{Run, base_name};
use crate::generator::actions::c_code::{tokenize, tokenize_in};
use crate::generator::actions::project::{self, Include, Included};
use crate::generator::actions::tokens::{CodeToken, TokenRun};
use crate::generator::model::finding::{Category, Finding};
use crate::source::sorting::sorted_set;
use crate::source::{Diagnostic, File, Source, Span, count};

/// The headers of C and POSIX that are often included. Those of C++ have no extension.
const STANDARD_HEADERS: &str = "assert ctype errno fcntl float getopt inttypes limits locale malloc math \
    memory setjmp signal stdarg stdbool stddef stdint stdio stdlib string strings time unistd wchar FlexLexer";

/// The words after which a name is used, and not declared.
const BEFORE_A_VALUE: [&str; 8] = ["return", "else", "case", "do", "sizeof", "goto", "delete", "throw"];

/// The parts of a generated file, in the order in which the compiler meets them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Part {
    /// `%top`, `%code top`, and the `%{ %}` before any `%union`.
    Prologue,
    /// `%code requires`, which is in the parser's header before its types.
    Requires,
    /// `%code provides`, which is in the header after them.
    Provides,
    /// `%code`, and the `%{ %}` after a `%union`.
    AfterHeader,
    Actions,
    Epilogue,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Side {
    Parser,
    Scanner,
}

impl std::fmt::Display for Side {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(if *self == Side::Parser { "parser" } else { "scanner" })
    }
}

pub struct Unit<'a> {
    pub file: &'a File,
    pub side: Side,
    pub run: Run,
    /// Whether it is compiled as C++, if that is known.
    pub is_cpp: Option<bool>,
    /// What stands for `yy` in the names that the tool renames.
    pub prefix: String,
    pub is_renamed: fn(&str) -> bool,
    /// All its tokens, in the order of the text.
    pub tokens: Vec<CodeToken<'a>>,
    /// Each with the `#include` line of the file that leads to it.
    pub includes: Vec<(Span, Include)>,
    /// By the names that the linker sees.
    pub declarations: BTreeMap<String, Vec<Declaration>>,
    pub findings: RefCell<Vec<Finding>>,
    /// The code outside the actions, in the order of the text.
    outer: Vec<(Span, Part)>,
    directives: Directives,
    /// Where each name is among the tokens.
    positions: FxHashMap<&'a str, Vec<usize>>,
    names_in_headers: FxHashSet<String>,
}

/// What a unit is made from.
pub struct Pieces<'a> {
    pub file: &'a File,
    pub side: Side,
    pub run: Run,
    pub prefix: String,
    pub is_renamed: fn(&str) -> bool,
    pub outer: Vec<(Span, Part)>,
    pub actions: Vec<Span>,
}

/// The declarations in another file of the user's, for a unit that has `span` to show for them.
pub fn declared_elsewhere(path: &Path, text: &str, tokens: &[CodeToken<'_>], span: Span) -> Vec<Declaration> {
    let source = Source::new(base_name(&path.to_string_lossy()), text);
    let mut found: Vec<Declaration> = Directives::read(tokens, text).declarations(tokens.iter());
    for declaration in &mut found {
        declaration.origin = Origin::Elsewhere(source.place(declaration.span));
        (declaration.span, declaration.body) = (span, Span::default());
    }
    found
}

fn merged(warnings: Vec<Diagnostic>) -> Option<Diagnostic> {
    const MAX_MARKED: usize = 3;
    let mut warnings = warnings.into_iter();
    let mut first: Diagnostic = warnings.next()?;
    // Rules that share an action have the same warning.
    let others: Vec<Span> = sorted_set(warnings.map(|other| other.span).filter(|&span| span != first.span));
    for &span in others.iter().take(MAX_MARKED) {
        first = first.related(span, "the same here");
    }
    if others.len() > MAX_MARKED {
        first = first.note(format!("it is the same in {}", count(others.len() - MAX_MARKED, "more place")));
    }
    Some(first)
}

impl<'a> Unit<'a> {
    /// `stem` is the name of the grammar's file without its extension.
    pub fn new(pieces: Pieces<'a>, stem: &str) -> Unit<'a> {
        let Pieces { file, side, run, prefix, is_renamed, outer, actions } = pieces;
        let (text, outer): (&'a str, Vec<(Span, Part)>) = (&file.source.text, sorted_set(outer));
        let outer_spans: Vec<Span> = outer.iter().map(|&(span, _)| span).collect();
        let tokens = tokenize_in(&sorted_set(actions.into_iter().chain(outer_spans.clone())), text);
        let mut positions: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
        for (at, token) in tokens.iter().enumerate().filter(|(_, token)| token.is_name()) {
            positions.entry(token.span().of(text)).or_default().push(at);
        }
        let directives = Directives::read(&tokens, text);
        let own = directives.declarations(tokens.iter().filter(|token| covers(&outer_spans, token.offset)));
        let mut unit = Unit {
            file,
            side,
            run,
            is_cpp: None,
            prefix,
            is_renamed,
            tokens,
            includes: Vec::new(),
            declarations: BTreeMap::new(),
            findings: RefCell::default(),
            outer,
            directives,
            positions,
            names_in_headers: FxHashSet::default(),
        };
        unit.declare(own);
        // Those of the parser's header are read on their own, as the scanner gets them too.
        let lines = unit.directives.lines.iter().copied().filter(|line| line.of(text).contains("include"));
        let (in_header, others): (Vec<Span>, Vec<Span>) = lines.partition(|&line| unit.is_in_header(line));
        unit.read_headers(&others, stem);
        unit.read_headers(&in_header, stem);
        unit
    }

    /// Reads what some `#include` lines bring in.
    fn read_headers(&mut self, lines: &[Span], stem: &str) {
        let Source { name, text, .. } = &self.file.source;
        let code: String = lines.iter().flat_map(|line| [line.of(text), "\n"]).collect();
        let mut line = Span::default();
        for include in project::includes(&code, project::folder_of(name), stem) {
            // One that no line of the file names comes from the header before it.
            let names = |own: &Span| own.of(text).split(['"', '<', '>']).nth(1) == Some(&include.name);
            line = lines.iter().copied().find(names).unwrap_or(line);
            if let Included::Written(path, header) = &include.file {
                let tokens = tokenize(header);
                for token in tokens.iter().filter(|token| token.is_name()) {
                    if !self.names_in_headers.contains(&*token.text) {
                        self.names_in_headers.insert(token.text.to_string());
                    }
                }
                let mut found: Vec<Declaration> = declared_elsewhere(path, header, &tokens, line);
                for declaration in &mut found {
                    declaration.is_conditional |= self.is_conditional(line);
                }
                self.declare(found);
            }
            self.includes.push((line, include));
        }
    }

    pub fn declare(&mut self, declarations: Vec<Declaration>) {
        for mut declaration in declarations {
            if declaration.is_linked() {
                declaration.name = self.linked(&declaration.name);
            }
            self.declarations.entry(declaration.name.clone()).or_default().push(declaration);
        }
    }

    /// Adds what the generated code has, given as C.
    pub fn declare_generated(&mut self, code: &str) {
        let mut found: Vec<Declaration> = declarations::read(&tokenize(code));
        for declaration in &mut found {
            declaration.origin = Origin::Generated;
            (declaration.span, declaration.body) = (Span::default(), Span::default());
        }
        self.declare(found);
    }

    pub fn text(&self) -> &'a str {
        &self.file.source.text
    }

    pub fn warn(&self, warning: Diagnostic) {
        self.findings.borrow_mut().push(Category::Mistake.of(warning));
    }

    pub fn warn_of(&self, warning: Option<Diagnostic>) {
        self.findings.borrow_mut().extend(Category::Mistake.all(warning));
    }

    /// Gives the first of some warnings of one kind, and marks the places of a few more in it.
    pub fn warn_once(&self, warnings: impl Iterator<Item = Diagnostic>) {
        self.warn_of(merged(warnings.collect()));
    }

    /// The name that the linker sees for one that is written here.
    pub fn linked(&self, name: &str) -> String {
        match name.strip_prefix("yy") {
            Some(rest) if (self.is_renamed)(name) => format!("{}{rest}", self.prefix),
            _ => name.to_owned(),
        }
    }

    pub fn declared(&self, name: &str) -> &[Declaration] {
        self.declarations.get(name).map_or(&[], Vec::as_slice)
    }

    pub fn all_declarations(&self) -> impl Iterator<Item = &Declaration> {
        self.declarations.values().flatten()
    }

    pub fn macro_named(&self, name: &str) -> Option<&Declaration> {
        self.declared(name).iter().find(|declaration| declaration.entity == Entity::Macro)
    }

    /// The function or the macro that a name, as it is written here, stands for.
    pub fn routine(&self, name: &str) -> Option<&Declaration> {
        let is_function = |known: &&Declaration| known.entity == Entity::Function && known.is_definition;
        self.macro_named(name).or_else(|| self.declared(&self.linked(name)).iter().find(is_function))
    }

    /// The functions that the file itself defines.
    pub fn functions(&self) -> impl Iterator<Item = &Declaration> {
        self.all_declarations().filter(|known| known.entity == Entity::Function && !known.body.is_empty())
    }

    /// Whether the file, or a header of the user's that it includes, has a name in its C.
    pub fn mentions(&self, name: &str) -> bool {
        self.positions.contains_key(name)
            || self.names_in_headers.contains(name)
            || self.macro_named(name).is_some()
    }

    /// Where a name is among the tokens.
    pub fn occurrences(&self, name: &str) -> &[usize] {
        self.positions.get(name).map_or(&[], Vec::as_slice)
    }

    /// Where the compiler is sure to meet a name of the whole program, apart from its declarations.
    pub fn uses(&self, name: &str) -> impl Iterator<Item = usize> {
        self.occurrences(name).iter().copied().filter(|&at| {
            let token: &CodeToken<'_> = &self.tokens[at];
            let is_other = matches!(self.tokens.text_before(at), "." | "->" | "::" | "$" | "@")
                || (at >= 2 && self.tokens.matches_at(at - 2, &["$", "<"]));
            let is_compiled =
                !covers(&self.directives.lines, token.offset) || self.is_in_used_macro(token.span());
            !is_other && is_compiled && !self.is_conditional(token.span()) && !self.declares_at(at)
        })
    }

    pub fn first_use(&self, name: &str) -> Option<Span> {
        self.uses(name).next().map(|at| self.tokens[at].span())
    }

    fn is_in_used_macro(&self, span: Span) -> bool {
        self.directives.macros.iter().any(|Declaration { name, body, .. }| {
            covers(&[*body], span.start()) && (name == "YY_USER_ACTION" || self.occurrences(name).len() > 1)
        })
    }

    pub fn is_conditional(&self, span: Span) -> bool {
        covers(&self.directives.conditionals, span.start())
    }

    pub fn is_directive(&self, span: Span) -> bool {
        covers(&self.directives.lines, span.start())
    }

    /// Whether a token looks like the name in a declaration, which may be that of a local or a parameter.
    pub fn declares_at(&self, at: usize) -> bool {
        // In `extern Table *names`, `Table` is the type.
        if self.tokens.text(at + 1) == "*" || self.tokens.get(at + 1).is_some_and(CodeToken::is_name) {
            return false;
        }
        let tokens: &[CodeToken<'_>] = &self.tokens[at.saturating_sub(200)..at];
        let is_in_directive: bool = self.is_directive(self.tokens[at].span());
        let is_boundary = |token: &CodeToken<'_>| {
            token.is_any(&[";", "{", "}", "(", ")"]) || self.is_directive(token.span()) != is_in_directive
        };
        let statement = &tokens[tokens.iter().rposition(is_boundary).map_or(0, |boundary| boundary + 1)..];
        let is_type = |token: &CodeToken<'_>| token.is_name() && !token.is_any(&BEFORE_A_VALUE);
        let is_on_line =
            |token: &CodeToken<'_>| !self.text()[token.offset..self.tokens[at].offset].contains('\n');
        let mut before = statement.iter().rev().skip_while(|token| token.is_any(&["*", "&"]));
        match before.next() {
            // A later name in `int a, *b` has the type of the first.
            Some(comma) if comma.text == "," => {
                is_type(&statement[0])
                    && statement.get(1).is_some_and(|next| next.is_name() || next.text == "*")
            }
            Some(angle) if angle.text == ">" => statement.has_any(&["<"]),
            // An action need not have braces, so the name before it may end another piece of code.
            Some(word) => {
                is_type(word)
                    && (is_on_line(word) || self.part(word.span()) != Part::Actions)
                    && !statement.has_any(&["=", "define"])
            }
            None => false,
        }
    }

    /// Whether the user declares a name, anywhere.
    pub fn has_own(&self, name: &str) -> bool {
        let mut outer = self.declared(&self.linked(name)).iter().chain(self.declared(name));
        outer.any(|known| known.origin != Origin::Generated) || self.has_local(name)
    }

    /// Whether a name is declared in some function, or as a parameter.
    pub fn has_local(&self, name: &str) -> bool {
        let outer: &[Declaration] = self.declared(&self.linked(name));
        let is_outer = |at: usize| outer.iter().any(|known| known.span == self.tokens[at].span());
        self.occurrences(name).iter().any(|&at| self.declares_at(at) && !is_outer(at))
    }

    /// The function that some code is in.
    pub fn function_around(&self, span: Span) -> Option<&Declaration> {
        self.functions().find(|function| covers(&[function.body], span.start()))
    }

    /// The `#include` that leads to one of the generated files.
    pub fn include_of(&self, file: &Included) -> Option<Span> {
        self.includes.iter().find(|(_, include)| include.file == *file).map(|&(line, _)| line)
    }

    /// Whether all that an included file declares is known.
    pub fn is_known(&self, include: &Include, stem: &str) -> bool {
        let name: &str = &include.name;
        match include.file {
            Included::Written(..) | Included::ScannerSource | Included::ParserSource => true,
            // A header of another name may be the user's own, in a folder that only the build knows.
            Included::ParserHeader => {
                name.contains(".tab.") || base_name(name).split('.').next() == Some(stem)
            }
            Included::System => match name.strip_suffix(".h") {
                Some(name) => {
                    name.starts_with("sys/") || STANDARD_HEADERS.split(' ').any(|known| known == name)
                }
                None => !name.contains(['.', '/']),
            },
            Included::ScannerHeader | Included::Missing => false,
        }
    }

    /// Whether the code is of a kind that only a C++ compiler takes, and where.
    pub fn sign_of_cpp(&self) -> Option<Span> {
        let is_cpp_header =
            |include: &Include| include.file == Included::System && !include.name.contains('.');
        let mut headers = self
            .includes
            .iter()
            .filter(|(line, include)| is_cpp_header(include) && line.of(self.text()).contains(&include.name));
        let header: Option<Span> =
            headers.find(|(line, _)| !self.is_conditional(*line)).map(|&(line, _)| line);
        header.or_else(|| {
            let mut signs = self.tokens.iter().filter(|token| token.text == "::" || token.text == "\"C\"");
            let is_sure = |token: &&CodeToken<'_>| {
                !self.is_conditional(token.span())
                    && (token.text == "::" || self.text()[..token.offset].trim_end().ends_with("extern"))
            };
            signs.find(is_sure).map(CodeToken::span)
        })
    }

    pub fn part(&self, span: Span) -> Part {
        let piece = self.outer.get(self.outer.partition_point(|(piece, _)| piece.end <= span.start));
        piece.filter(|(piece, _)| piece.start <= span.start).map_or(Part::Actions, |&(_, part)| part)
    }

    /// Whether bison copies some code into the parser's header.
    pub fn is_in_header(&self, span: Span) -> bool {
        matches!(self.part(span), Part::Requires | Part::Provides)
    }

    pub fn within(&self, span: Span) -> &[CodeToken<'a>] {
        let position = |offset: usize| self.tokens.partition_point(|token| token.offset < offset);
        &self.tokens[position(span.start())..position(span.end())]
    }

    /// Where a declaration is, for a message about another place.
    pub fn place(&self, declaration: &Declaration) -> String {
        match &declaration.origin {
            Origin::Own => format!("at {}", self.file.source.place(declaration.span)),
            Origin::Elsewhere(place) => format!("at {place}"),
            Origin::Generated => format!("in the generated {}", self.side),
        }
    }
}
