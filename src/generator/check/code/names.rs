//! Names that the scanner's C does not see as the parser does: tokens that are undeclared, numbered
//! differently or already taken, and types that the parser's header lacks.

use rustc_hash::FxHashSet;

use super::{FileCode, UserProgram, vocabulary};
use crate::generator::actions::c_code::tokenize_in;
use crate::generator::actions::constants::constants;
use crate::generator::actions::project::{self, Include, Included};
use crate::generator::actions::tokens::TokenRun;
use crate::generator::load::GrammarFile;
use crate::generator::model::bison::Target;
use crate::generator::model::grammar::is_identifier;
use crate::source::{Diagnostic, Span};

/// Names that a scanner already has: a description, whether they are macros, and the names.
const TAKEN: [(&str, bool, &str); 4] = [
    ("a macro of flex's", true, "BEGIN ECHO REJECT INITIAL unput yymore yyless yyterminate"),
    (
        "a macro of the C library",
        true,
        "EOF NULL BUFSIZ EDOM ERANGE EINVAL EXIT_FAILURE EXIT_SUCCESS errno stdin stdout stderr",
    ),
    (
        "declared by the C library or by flex",
        false,
        "FILE abs div exit free getchar index input link malloc printf putchar puts rand read remove scanf system write",
    ),
    (
        "a keyword of C",
        false,
        "auto break case char const continue default do double else enum extern float for goto if int long register \
         return short signed sizeof static struct switch typedef union unsigned void volatile while",
    ),
];

/// The names in a type that need none of the user's headers.
const STANDARD: &str = "bool char const double enum float int long short signed struct union unsigned void volatile \
                        class FILE std string vector list map set pair";

/// The first token that the scanner numbers differently from the parser, or else the first undeclared one.
pub(super) fn wrong_token_number(program: &UserProgram<'_>) -> Option<Diagnostic> {
    let (UserProgram { scanner, in_scanner, .. }, rules) = (program, program.rules?);
    let outer: String = scanner.outer_code();
    let own: Vec<(String, i64)> =
        project::written(&in_scanner.includes).chain([&*outer]).flat_map(constants).collect();
    let may_see_header = in_scanner.includes(&Included::ParserHeader)
        || in_scanner.includes(&Included::Missing)
        || program.is_one_unit();
    let mut undeclared: Option<Diagnostic> = None;
    for pattern in &scanner.spec.patterns {
        let (Some(action), Some(name)) = (pattern.effect.code, pattern.token()) else { continue };
        let Some(token) = rules.grammar.tokens.iter().find(|token| token.name == name) else { continue };
        if !is_identifier(name) || !in_scanner.mentions(name) {
            continue;
        }
        if let Some(&(_, number)) = own.iter().find(|(constant, _)| constant == name) {
            if number != i64::from(token.number) {
                let message =
                    format!("the scanner numbers {name} as {number}, and the parser as {}", token.number);
                let warning = Diagnostic::warning(in_scanner.find(&[name]).unwrap_or(action), message);
                return Some(
                    warning.help(format!("delete the scanner's own numbers, and {}", header_advice(rules))),
                );
            }
        } else if !may_see_header && undeclared.is_none() {
            let message =
                format!("{name} is undeclared here, as the scanner does not include the parser's header");
            undeclared = Some(Diagnostic::warning(action, message).help(header_advice(rules)));
        }
    }
    undeclared
}

fn header_advice(rules: &GrammarFile) -> String {
    format!(
        "put `#include \"{}.tab.h\"` between `%{{` and `%}}` at the top, and run `bison -d`\n(`yacc -d` calls it y.tab.h)",
        rules.stem()
    )
}

/// The tokens whose names already mean something in the scanner.
pub(super) fn taken_token_names(program: &UserProgram<'_>, rules: &GrammarFile) -> Vec<Diagnostic> {
    let UserProgram { scanner, in_scanner, .. } = program;
    if rules.bison.settings.has("api.token.prefix") || rules.bison.settings.is_on("api.token.constructor") {
        return Vec::new();
    }
    // In C++ the tokens are members of the parser's class, so only a macro can clash.
    let is_scoped = rules.bison.target == Target::Cpp;
    let mut found: Vec<Diagnostic> = Vec::new();
    for token in &rules.grammar.tokens {
        let name = token.name.as_str();
        let is_condition = scanner.spec.conditions.iter().any(|condition| condition.name == name)
            && scanner.spec.patterns.iter().any(|pattern| pattern.token() == Some(name));
        let taken = TAKEN.iter().find(|(_, is_macro, names)| {
            (*is_macro || !is_scoped) && names.split(' ').any(|taken| taken == name)
        });
        let what: &str = match taken {
            Some((what, ..)) => what,
            None if is_condition => "a start condition, and so a macro in the scanner",
            None => continue,
        };
        if in_scanner.find(&["#", "undef", name]).is_none() {
            let message = format!("the name of the token {name} is already {what}");
            let warning = Diagnostic::warning(token.span, message)
                .label("so the scanner does not build, or returns the wrong number")
                .help(format!("rename the token in both files, as to T_{}", name.to_ascii_uppercase()));
            found.push(warning);
        }
    }
    found
}

/// Bison copies `%{ %}` only into the parser, so a type that is defined there is not in its header.
pub(super) fn types_unseen_by_scanner(
    program: &UserProgram<'_>,
    rules: &GrammarFile,
    code: &FileCode<'_>,
) -> Vec<Diagnostic> {
    let Some(seen) = before_header(program, rules) else { return Vec::new() };
    let text = &rules.file.source.text;
    let prologues = rules.bison.prologues[0].iter().map(|prologue| prologue.of(text));
    let in_parser: FxHashSet<String> = vocabulary(prologues.chain(project::written(&code.includes)));
    let is_lacking = |name: &str| {
        in_parser.contains(name)
            && !seen.contains(name)
            && !name.ends_with("_t")
            && STANDARD.split_whitespace().all(|standard| standard != name)
    };
    let mut found: Vec<Diagnostic> = Vec::new();
    let mut types = rules.bison.unions.iter().flat_map(|&members| type_names(members, text));
    if let Some(span) = types.find(|name| is_lacking(name.of(text))) {
        let message =
            format!("the parser's header lacks the type `{}`, so the scanner does not build", span.of(text));
        let warning = Diagnostic::warning(span, message)
            .note("the `%union` goes into the header, and what is between `%{` and `%}` does not")
            .help("move its definition, or its `#include`, into `%code requires { … }`");
        found.push(warning);
    }
    if program.in_scanner.mentions("yylval")
        && !seen.contains("YYSTYPE")
        && let Some(span) = code.helpers.place("YYSTYPE")
        && let Some(wanted) = span.of(text).split_once("YYSTYPE").map(|(_, rest)| rest.trim())
        && wanted != "int"
    {
        let warning =
            Diagnostic::warning(span, "the scanner does not see this, and takes `yylval` for an `int`")
                .help(format!("replace it with `%define api.value.type {{{wanted}}}`, outside `%{{ %}}`"));
        found.push(warning);
    }
    found
}

/// The names that the scanner has seen when it reads the `%union`. `None` if they cannot all be known.
fn before_header(program: &UserProgram<'_>, rules: &GrammarFile) -> Option<FxHashSet<String>> {
    let text = &rules.file.source.text;
    let includes = &program.in_scanner.includes;
    let header = includes.iter().position(|include| include.file == Included::ParserHeader)?;
    // A header of another name may be the user's own, in a folder that only the build knows.
    let name: &str = includes[header].name.rsplit('/').next()?;
    if program.is_one_unit() || !(name.contains(".tab.") || name.starts_with(&format!("{}.", rules.stem()))) {
        return None;
    }
    let requires = rules.bison.code.iter().filter(|(qualifier, _)| qualifier.of(text) == "requires");
    let required: String = requires.flat_map(|(_, code)| [code.of(text), "\n"]).collect();
    let mut earlier: Vec<Include> =
        project::includes(&required, project::folder_of(&rules.file.source.name), rules.stem());
    earlier.extend_from_slice(&includes[..header]);
    let outer: String = program.scanner.outer_code();
    let above = &outer[..outer.find(&includes[header].name).unwrap_or(outer.len())];
    let is_known = |include: &Include| matches!(include.file, Included::Written(..) | Included::System);
    earlier.iter().all(is_known).then(|| vocabulary(project::written(&earlier).chain([above, &required])))
}

/// The names in a `%union` that stand for a type. After `struct`, a pointer needs no definition.
fn type_names(members: Span, text: &str) -> Vec<Span> {
    let tokens = tokenize_in(&[members], text);
    let is_type = |&at: &usize| {
        let is_tagged = matches!(tokens.text_before(at), "struct" | "union" | "enum" | "class");
        let next = &tokens[at + 1];
        tokens[at].is_name() && (next.is_name() || (!is_tagged && next.is_any(&["*", ">"])))
    };
    (0..tokens.len().saturating_sub(1)).filter(is_type).map(|at| tokens[at].span()).collect()
}
