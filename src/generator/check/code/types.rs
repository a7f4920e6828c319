//! Types that the parser has and its header lacks: bison copies `%{ %}` only into the parser.

use rustc_hash::FxHashSet;

use super::{FileCode, UserProgram, spanned_tokens, vocabulary};
use crate::generator::actions::project::{self, Include, Included};
use crate::generator::load::GrammarFile;
use crate::generator::model::grammar::is_identifier;
use crate::source::{Diagnostic, Span};

/// Words in a type that need none of the user's headers.
const STANDARD: &str = "bool char const double enum float int long short signed struct union unsigned void volatile \
                        class FILE std string vector list map set pair";

pub(super) fn unseen_by_scanner(
    program: &UserProgram<'_>,
    rules: &GrammarFile,
    code: &FileCode<'_>,
) -> Vec<Diagnostic> {
    let Some(seen) = before_header(program, rules) else { return Vec::new() };
    let text = &rules.file.source.text;
    let prologues: Vec<&str> = rules.bison.prologues[0].iter().map(|it| it.of(text)).collect();
    let in_parser: FxHashSet<String> =
        vocabulary(prologues.into_iter().chain(project::written(&code.includes)));
    let is_lacking = |name: &str| {
        in_parser.contains(name)
            && !seen.contains(name)
            && !name.ends_with("_t")
            && STANDARD.split_whitespace().all(|it| it != name)
    };
    let in_union = rules
        .bison
        .unions
        .iter()
        .find_map(|&members| type_names(members, text).into_iter().find(|it| is_lacking(it.of(text))));
    let union_type = in_union.map(|span| {
        Diagnostic::warning(
            span,
            format!("the parser's header lacks the type `{}`, so the scanner does not build", span.of(text)),
        )
        .note("the `%union` goes into the header, and what is between `%{` and `%}` does not")
        .help("move its definition, or its `#include`, into `%code requires { … }`")
    });
    let is_used = program.in_scanner.mentions("yylval") && !seen.contains("YYSTYPE");
    let value_type = code.helpers.place("YYSTYPE").filter(|_| is_used).and_then(|span| {
        let wanted = span.of(text).split_once("YYSTYPE")?.1.trim();
        (wanted != "int").then(|| {
            Diagnostic::warning(span, "the scanner does not see this, and takes `yylval` for an `int`")
                .help(format!("replace it with `%define api.value.type {{{wanted}}}`, outside `%{{ %}}`"))
        })
    });
    union_type.into_iter().chain(value_type).collect()
}

/// The words that the scanner has seen when it reads the `%union`. `None` if they cannot all be known.
fn before_header(program: &UserProgram<'_>, rules: &GrammarFile) -> Option<FxHashSet<String>> {
    let text = &rules.file.source.text;
    let includes = &program.in_scanner.includes;
    let header = includes
        .iter()
        .position(|it| it.file == Included::ParserHeader)
        .filter(|_| !program.is_one_unit())?;
    // A header of another name may be the user's own, in a folder that only the build knows.
    let name: &str = includes[header].name.rsplit('/').next()?;
    if !name.contains(".tab.") && !name.starts_with(&format!("{}.", rules.stem())) {
        return None;
    }
    let requires = rules.bison.code.iter().filter(|it| it.0.of(text) == "requires");
    let required: String = requires.flat_map(|it| [it.1.of(text), "\n"]).collect();
    let mut earlier: Vec<Include> =
        project::includes(&required, project::folder_of(&rules.file.source.name), rules.stem());
    earlier.extend_from_slice(&includes[..header]);
    let outer: String = program.scanner.outer_code();
    let above = &outer[..outer.find(&includes[header].name).unwrap_or(outer.len())];
    let is_unknown = |it: &Include| !matches!(it.file, Included::Written(..) | Included::System);
    (!earlier.iter().any(is_unknown))
        .then(|| vocabulary(project::written(&earlier).chain([above, &required])))
}

/// The names in a `%union` that stand for a type. After `struct`, a pointer needs no definition.
fn type_names(members: Span, text: &str) -> Vec<Span> {
    let words: Vec<(Span, &str)> = spanned_tokens(members, text).collect();
    let is_type = |at: &usize| {
        let (before, after) = (at.checked_sub(1).map_or(";", |it| words[it].1), words[at + 1].1);
        let is_tagged = ["struct", "union", "enum", "class"].contains(&before);
        is_identifier(words[*at].1) && (is_identifier(after) || (!is_tagged && matches!(after, "*" | ">")))
    };
    (0..words.len().saturating_sub(1)).filter(is_type).map(|at| words[at].0).collect()
}
