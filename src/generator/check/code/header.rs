//! The parser's header: whether the build makes it, whether its types are known where it is read, and whether
//! both files take `YYSTYPE` for the same type.
//!
//! Bison copies `%{ %}` only into the parser. So a type from there is missing in the scanner, if a `%union`,
//! a `%parse-param` or a `%define` brings it into the header.

use super::declarations::{self, Declaration, Entity, Origin, TAG_WORDS};
use super::program::{Lexer, Parser, Program};
use super::recipes::base_name;
use super::unit::{Part, Unit};
use crate::generator::actions::c_code::tokenize_in;
use crate::generator::actions::project::{Include, Included};
use crate::generator::actions::tokens::TokenRun;
use crate::source::{Diagnostic, Span};

/// The types of the C++ library that have a header of their name.
const LIBRARY_TYPES: [&str; 8] =
    ["string", "vector", "list", "map", "set", "stack", "deque", "unordered_map"];
/// The headers of that library that bring in none of those but `string`.
const SMALL_HEADERS: [&str; 8] =
    ["string", "iostream", "fstream", "sstream", "cstdio", "cstdlib", "cstring", "cassert"];

/// A name that stands for a type in the header.
struct Needed<'a> {
    name: &'a str,
    span: Span,
    /// What brings it there.
    directive: &'static str,
    /// Whether it comes after `struct` or the like, and is held by value.
    is_tagged: bool,
    /// Whether it comes after `std::`.
    is_qualified: bool,
}

/// What a unit has met when it reads the header's types.
struct View<'p, 'a> {
    unit: &'p Unit<'a>,
    /// The line of a scanner that includes the header. `None` for the parser.
    line: Option<Span>,
}

impl View<'_, '_> {
    fn has_met(&self, span: Span) -> bool {
        self.line.map_or(self.unit.part(span) <= Part::Requires, |line| span.start <= line.start)
    }

    fn includes(&self) -> impl Iterator<Item = &Include> {
        self.unit.includes.iter().filter(|(line, _)| self.has_met(*line)).map(|(_, include)| include)
    }

    fn is_complete(&self, program: &Program<'_>) -> bool {
        self.includes().all(|include| self.unit.is_known(include, program.stem()))
    }

    fn find(&self, name: &str) -> Option<&Declaration> {
        self.unit.declared(name).iter().find(|known| !known.is_linked() && self.has_met(known.span))
    }

    fn lacks(&self, program: &Program<'_>, parser: Parser<'_, '_>, needed: &Needed<'_>) -> bool {
        let Needed { name, is_tagged, is_qualified, .. } = *needed;
        let is_enough = |known: &Declaration| self.has_met(known.span) && (known.is_definition || !is_tagged);
        if self.unit.declared(name).iter().any(is_enough) {
            return false;
        }
        let mut headers =
            self.includes().filter(|include| include.file == Included::System).map(|include| &*include.name);
        let is_users = program.units().any(|unit| unit.declared(name).iter().any(|known| !known.is_linked()));
        match name {
            "yyscan_t" => self.line.is_none(),
            "bool" => {
                // Only a parser that needs a definition of it is surely C.
                let is_c =
                    is_users || parser.code.includes.iter().any(|(_, include)| include.name == "stdbool.h");
                is_c && program.units().all(|unit| unit.is_cpp != Some(true))
                    && !headers.any(|header| header == "stdbool.h")
            }
            _ if LIBRARY_TYPES.contains(&name)
                && (is_qualified || (!is_users && parser.code.is_cpp == Some(true))) =>
            {
                let may_have_it = |header: &str| {
                    !header.contains('.') && (name == "string" || !SMALL_HEADERS.contains(&header))
                };
                let is_given = parser.is_class() && matches!(name, "string" | "vector");
                let is_included = is_given || headers.any(may_have_it) || self.unit.run.settings.is_on("c++");
                !is_included || (!is_qualified && self.find("std").is_none())
            }
            // A standard header has no other type that begins with a capital.
            _ => {
                is_users
                    || (!is_qualified
                        && name.starts_with(char::is_uppercase)
                        && name.contains(char::is_lowercase))
            }
        }
    }
}

/// The names of types in some declarations, or in a type.
fn add_needed<'a>(code: Span, text: &'a str, directive: &'static str, needed: &mut Vec<Needed<'a>>) {
    let tokens = tokenize_in(&[code], text);
    let is_declaration = matches!(directive, "%union" | "%parse-param");
    for (at, token) in tokens.iter().enumerate().filter(|(_, token)| token.is_name()) {
        let (before, after) = (tokens.text_before(at), tokens.text(at + 1));
        let is_tagged: bool = TAG_WORDS.contains(&before);
        let is_qualified: bool = at >= 2 && tokens.matches_at(at - 2, &["std", "::"]);
        let is_member = is_declaration && matches!(after, ";" | "," | "[" | "]" | ")" | ":" | "");
        // A pointer to a `struct` needs no definition of it.
        let is_free = (is_tagged && matches!(after, "*" | "{" | "&")) || (before == "::" && !is_qualified);
        if !is_member && !is_free && token.text != "std" && !token.text.starts_with("YY") {
            needed.push(Needed {
                name: token.span().of(text),
                span: token.span(),
                directive,
                is_tagged,
                is_qualified,
            });
        }
    }
}

fn needed_types<'a>(Parser { rules, code }: Parser<'_, 'a>) -> Vec<Needed<'a>> {
    let (bison, text) = (&rules.bison, code.text());
    let mut needed: Vec<Needed<'a>> = Vec::new();
    for &members in &bison.unions {
        add_needed(members, text, "%union", &mut needed);
    }
    for variable in ["api.value.type", "api.location.type"] {
        let line: Span = bison.settings.span(variable);
        if let Some(brace) = line.of(text).find('{') {
            add_needed(Span::new(line.start() + brace, line.end()), text, "%define", &mut needed);
        }
    }
    if matches!(bison.settings.get("api.value.type"), Some("union" | "variant")) {
        for &tag in &bison.tags {
            add_needed(tag, text, "%type", &mut needed);
        }
    }
    for parameter in &bison.parse_parameters {
        add_needed(parameter.declaration, text, "%parse-param", &mut needed);
    }
    // In the header's own code, only the user's types can be told from other names.
    let is_outside = |name: &str| {
        let known: &[Declaration] = code.declared(name);
        !known.is_empty()
            && known.iter().all(|known| {
                matches!(known.entity, Entity::Type | Entity::Tag) && !code.is_in_header(known.span)
            })
    };
    let mut provided: Vec<Needed<'a>> = Vec::new();
    for &(_, block) in bison.code.iter().filter(|&&(_, block)| code.is_in_header(block)) {
        add_needed(block, text, "%code", &mut provided);
    }
    needed.extend(
        provided
            .into_iter()
            .filter(|provided| is_outside(provided.name) && !code.is_directive(provided.span)),
    );
    needed
}

/// The line on which the scanner includes the header, if it is compiled on its own.
fn scanners_view<'p, 'a>(program: &'p Program<'a>) -> Option<View<'p, 'a>> {
    let unit: &Unit<'_> = program.lexer()?.code;
    let line: Span = unit.include_of(&Included::ParserHeader)?;
    let view = View { unit, line: Some(line) };
    if view.is_complete(program) && !program.is_one_unit() { Some(view) } else { None }
}

pub fn check_types(program: &Program<'_>) {
    let Some(parser) = program.parser() else { return };
    let needed: Vec<Needed<'_>> = needed_types(parser);
    let own = View { unit: parser.code, line: None };
    let is_included =
        program.lexer().is_some_and(|lexer| lexer.code.include_of(&Included::ParserSource).is_some());
    // A grammar with no code may only be there to be studied.
    let own: Option<View<'_, '_>> =
        Some(own).filter(|own| own.is_complete(program) && !is_included && !parser.code.tokens.is_empty());
    for view in scanners_view(program).into_iter().chain(own) {
        let mut lacking = needed.iter().filter(|needed| view.lacks(program, parser, needed));
        let Some(Needed { name, span, directive, .. }) = lacking.next() else { continue };
        let message =
            format!("the parser's header lacks the type `{name}`, so the {} does not build", view.unit.side);
        let help: String = match *name {
            "yyscan_t" => "add `%code requires { typedef void *yyscan_t; }`".to_owned(),
            "bool" => "add `%code requires { #include <stdbool.h> }`".to_owned(),
            _ if LIBRARY_TYPES.contains(name) && parser.code.declared(name).is_empty() => {
                format!("add `%code requires {{ #include <{name}> }}`, and write `std::{name}`")
            }
            _ => "move its definition, or its `#include`, into `%code requires { … }`".to_owned(),
        };
        let note = format!("what this `{directive}` names goes into the header, and `%{{ %}}` does not");
        let mut warning = Diagnostic::warning(*span, message).note(note).help(help);
        let mut named: Vec<&str> = vec![name];
        for other in lacking {
            if !named.contains(&other.name) && named.len() < 4 {
                named.push(other.name);
                warning = warning.related(other.span, "and this one");
            }
        }
        parser.code.warn(warning);
        break;
    }
    parser.code.warn_of(class_in_union(parser));
}

/// A `union` cannot hold an object that has a constructor.
fn class_in_union(Parser { rules, code }: Parser<'_, '_>) -> Option<Diagnostic> {
    let members: Vec<Declaration> = declarations::read(&tokenize_in(&rules.bison.unions, code.text()));
    let member: &Declaration = members.iter().find(|member| {
        let (name, is_qualified) =
            (member.c_type.trim_start_matches("std::"), member.c_type.starts_with("std::"));
        LIBRARY_TYPES.contains(&name)
            && (is_qualified || (code.is_cpp == Some(true) && code.declared(name).is_empty()))
    })?;
    let message = format!("a `%union` cannot hold a `{}`, which has a constructor", member.c_type);
    let help = "hold a pointer to one; or write a C++ parser with `%define api.value.type variant`";
    Some(Diagnostic::warning(member.span, message).help(help))
}

/// Checks a `YYSTYPE` that the user defines, and tells whether the two files agree on it.
pub fn check_value_type(program: &Program<'_>) -> bool {
    let Some(parser) = program.parser() else { return true };
    let own = overruled_value_type(parser).map(|warning| (parser.code, warning));
    let Some((unit, warning)) = own.or_else(|| unshared_value_type(program, parser)) else { return true };
    unit.warn(warning);
    false
}

/// The user's `YYSTYPE` as a unit meets it before the header.
fn own_value_type<'v>(view: &'v View<'_, '_>, name: &str) -> Option<&'v Declaration> {
    view.find(name).filter(|known| {
        !known.is_conditional && known.entity != Entity::Tag && !known.c_type.contains("STYPE")
    })
}

/// A definition in the grammar that does not go with bison's own.
fn overruled_value_type(parser: Parser<'_, '_>) -> Option<Diagnostic> {
    let (name, view) = (parser.type_name("YYSTYPE"), View { unit: parser.code, line: None });
    let own: &Declaration = own_value_type(&view, &name).filter(|own| own.origin == Origin::Own)?;
    if own.entity == Entity::Macro {
        let warning = Diagnostic::warning(own.span, format!("this {name} takes the place of the `%union`"));
        return (!parser.rules.bison.unions.is_empty())
            .then(|| warning.help("delete it, and make its type a member there"));
    }
    let is_announced =
        parser.code.macro_named(&name).is_some() || parser.code.mentions(&format!("{name}_IS_DECLARED"));
    if is_announced || own.c_type == "int" || parser.is_class() {
        return None;
    }
    let warning =
        Diagnostic::warning(own.span, format!("bison does not see a `typedef`, and defines {name} again"));
    Some(
        warning.help("give the type another name, and write `%define api.value.type {NAME}` outside `%{ %}`"),
    )
}

/// A definition that only one of the two files sees.
fn unshared_value_type<'p, 'a>(
    program: &'p Program<'a>,
    parser: Parser<'p, 'a>,
) -> Option<(&'p Unit<'a>, Diagnostic)> {
    let (bison, name) = (&parser.rules.bison, parser.type_name("YYSTYPE"));
    let (in_parser, in_scanner) = (View { unit: parser.code, line: None }, scanners_view(program)?);
    let (lexer, scanner): (Lexer<'_, '_>, &Unit<'a>) = (program.lexer()?, in_scanner.unit);
    if lexer.is_bridged()
        && name != "YYSTYPE"
        && scanner.declared("YYSTYPE").is_empty()
        && program.sees_all_of(scanner)
    {
        let message = format!("flex needs the name YYSTYPE, but the parser's prefix makes that {name}");
        let warning = Diagnostic::warning(lexer.option_span("bison-bridge"), message);
        return Some((
            scanner,
            warning.help(format!(
                "add `#define YYSTYPE {name}` after the parser's header, and the same for any YYLTYPE"
            )),
        ));
    }
    let is_used = scanner.mentions("yylval") || scanner.mentions(&parser.code.linked("yylval"));
    let is_shared = bison.settings.has("api.value.type")
        || !bison.unions.is_empty()
        || program.recipes.text.contains(&name);
    if !is_used || is_shared {
        return None;
    }
    let squeezed = |known: &Declaration| known.c_type.replace("struct ", "").replace(' ', "");
    let (ours, theirs) = (own_value_type(&in_parser, &name), own_value_type(&in_scanner, &name));
    let (unit, known, message): (&Unit<'a>, &Declaration, String) = match (ours, theirs) {
        (Some(ours), None) if ours.c_type != "int" && in_scanner.find(&name).is_none() => {
            let why: &str = if scanner.macro_named(&name).is_some() {
                "defines it only after the header"
            } else {
                "does not see this"
            };
            (parser.code, ours, format!("the scanner {why}, and takes `yylval` for an `int`"))
        }
        (None, Some(theirs))
            if theirs.c_type != "int" && in_parser.is_complete(program) && !parser.code.has_own(&name) =>
        {
            (
                scanner,
                theirs,
                format!("the parser does not see this {name}, and takes each value for an `int`"),
            )
        }
        (Some(ours), Some(theirs)) if ours.entity == theirs.entity && squeezed(ours) != squeezed(theirs) => (
            scanner,
            theirs,
            format!("{name} is `{}` here, and `{}` in the parser", theirs.c_type, ours.c_type),
        ),
        _ => return None,
    };
    let help = format!(
        "delete each definition of {name}, and write `%define api.value.type {{{}}}` outside `%{{ %}}`",
        ours.unwrap_or(known).c_type
    );
    Some((unit, Diagnostic::warning(known.span, message).help(help)))
}

/// A `struct` that a unit meets twice, as `%code requires` brings it too.
pub fn check_repeated_types(program: &Program<'_>) {
    let is_body = |known: &&Declaration| {
        known.entity == Entity::Tag && known.is_initialised && !known.is_conditional && !known.is_scoped
    };
    for unit in program.units() {
        for declarations in unit.declarations.values().filter(|declarations| declarations.len() > 1) {
            let [first, second, ..] = Vec::from_iter(declarations.iter().filter(is_body))[..] else {
                continue;
            };
            let help: String = match (&first.origin, &second.origin) {
                (Origin::Own, _) | (_, Origin::Own) => "keep only one, in `%code requires`".to_owned(),
                (Origin::Elsewhere(place), same) if *same == first.origin && first.span != second.span => {
                    let file: &str = place.rsplit_once(':').map_or(place, |(file, _)| file);
                    let is_guarded = |(_, include): &(Span, Include)| {
                        let Included::Written(_, text) = &include.file else { return false };
                        base_name(&include.name) == file
                            && ["ifndef", "pragma", "defined"].iter().any(|word| text.contains(word))
                    };
                    if unit.includes.iter().any(is_guarded) {
                        continue;
                    }
                    format!("give {file} a guard: begin it with `#pragma once`")
                }
                _ => continue,
            };
            let message =
                format!("the {} meets two definitions of `{}`, so it does not build", unit.side, first.name);
            let warning =
                Diagnostic::warning(first.span, message).note(format!("the other is {}", unit.place(second)));
            return unit.warn(warning.help(help));
        }
    }
}

/// The scanner includes a header that the build does not make.
pub fn check_name(program: &Program<'_>) -> Option<()> {
    let (lexer, Parser { code, .. }) = (program.lexer()?.code, program.parser()?);
    let is_header =
        |include: &Include| include.file == Included::ParserHeader && include.name.contains(".tab.");
    let (line, include) = lexer.includes.iter().find(|(_, include)| is_header(include))?;
    let (wanted, made) = (base_name(&include.name), code.run.parser_header(&code.file.source.name));
    if !code.run.is_known || lexer.is_conditional(*line) {
        return None;
    }
    if !code.run.settings.has("%header") {
        let warning = Diagnostic::warning(*line, format!("the build does not make `{wanted}`"));
        lexer.warn(warning.help("give bison the flag `-d`"));
    } else if wanted != made && !program.recipes.renames(&made) {
        let warning = Diagnostic::warning(*line, format!("the build makes `{made}`, and no `{wanted}`"));
        lexer.warn(warning.help(format!("include `{made}`")));
    }
    Some(())
}
