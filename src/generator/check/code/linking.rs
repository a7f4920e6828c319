//! What the linker refuses, or gets wrong: names that are defined twice or never, or declared differently
//! from their definitions, and C that is linked with C++.

use std::cmp::Reverse;

use super::c_types::{differ, points_to_constant};
use super::declarations::{Declaration, Entity, Origin};
use super::program::{Driver, Parser, Program};
use super::unit::{Side, Unit};
use crate::generator::actions::project::Included;
use crate::source::sorting::{sort_by_key, sorted_set};
use crate::source::{Diagnostic, list};

/// Only so many declarations of one name are compared.
const MAX_DECLARATIONS: usize = 20;

/// A declaration, with the unit that has it. That is `None` for the driver.
#[derive(Clone, Copy)]
struct Placed<'p, 'a> {
    unit: Option<&'p Unit<'a>>,
    declaration: &'p Declaration,
    is_cpp: Option<bool>,
}

impl Placed<'_, '_> {
    fn place(&self) -> String {
        match (self.unit, &self.declaration.origin) {
            (Some(unit), _) => unit.place(self.declaration),
            (None, Origin::Elsewhere(place)) => format!("at {place}"),
            (None, _) => String::new(),
        }
    }

    fn side(&self) -> Option<Side> {
        self.unit.map(|unit| unit.side)
    }

    /// How likely it is to be the one to change. A finding is put at the likelier of two.
    fn blame(&self) -> (bool, bool, bool, Option<Side>) {
        let Declaration { origin, is_definition, is_initialised, .. } = self.declaration;
        (*origin != Origin::Generated, !is_definition, !is_initialised, self.side())
    }

    /// Whether its unit refers to it. The parser calls `yylex` and `yyerror` itself.
    fn is_used(&self) -> bool {
        let name: &str = &self.declaration.name;
        self.unit.is_none_or(|unit| {
            let is_called =
                unit.side == Side::Parser && ["yylex", "yyerror"].iter().any(|own| unit.linked(own) == name);
            is_called || unit.first_use(name).is_some()
        })
    }

    /// One in the driver is shown with the grammar, as only the two files have diagnostics.
    fn warn(&self, program: &Program<'_>, mut warning: Diagnostic) {
        if self.declaration.origin != Origin::Own {
            warning.notes.insert(0, format!("this is about the declaration {}", self.place()));
        }
        match (self.unit, program.parser()) {
            (Some(unit), _) => unit.warn(warning),
            (None, Some(parser)) => parser.code.warn(warning),
            (None, None) => {}
        }
    }
}

/// The sure declarations of a function or a variable, in the order of their blame.
fn declarations_of<'p, 'a>(
    program: &'p Program<'a>,
    driver: Option<&'p Driver>,
    name: &str,
) -> Vec<Placed<'p, 'a>> {
    let mut all: Vec<Placed<'p, 'a>> = Vec::new();
    for unit in program.units() {
        all.extend(unit.declared(name).iter().map(|declaration| Placed {
            unit: Some(unit),
            declaration,
            is_cpp: unit.is_cpp,
        }));
    }
    if let Some(Driver { is_cpp, declarations }) = driver {
        let own = declarations.iter().filter(|declaration| declaration.name == name);
        all.extend(own.map(|declaration| Placed { unit: None, declaration, is_cpp: *is_cpp }));
    }
    if all.iter().any(|placed| placed.declaration.entity == Entity::Macro) {
        return Vec::new();
    }
    all.retain(|placed| placed.declaration.is_linked() && !placed.declaration.is_conditional);
    all.truncate(MAX_DECLARATIONS);
    sort_by_key(&mut all, |placed| Reverse(placed.blame()));
    all
}

/// Compares each declaration of a function or a variable with the definitions of its name. The names in
/// `settled` have had a finding already.
pub fn check_shared_names(program: &Program<'_>, settled: &[String]) {
    let (driver, is_one_unit): (Option<Driver>, bool) = (program.driver(), program.is_one_unit());
    let are_together =
        |one: &Placed<'_, '_>, other: &Placed<'_, '_>| is_one_unit || one.side() == other.side();
    let names: Vec<&String> = sorted_set(program.units().flat_map(|unit| unit.declarations.keys()));
    let mut twice: Vec<[Placed<'_, '_>; 2]> = Vec::new();
    for name in names.into_iter().filter(|name| !settled.contains(name)) {
        let all: Vec<Placed<'_, '_>> = declarations_of(program, driver.as_ref(), name);
        let (definitions, others): (Vec<Placed<'_, '_>>, Vec<Placed<'_, '_>>) =
            all.iter().partition(|placed| placed.declaration.is_definition);
        let clash = definitions.iter().enumerate().find_map(|(at, one)| {
            let other = definitions[at + 1..]
                .iter()
                .find(|other| is_defined_twice(program, one, other, are_together(one, other)))?;
            Some([*one, *other])
        });
        twice.extend(clash);
        for one in others.iter().filter(|one| clash.is_none() && one.declaration.origin != Origin::Generated)
        {
            // One definition that fits is enough.
            let faults: Option<Vec<Diagnostic>> = definitions
                .iter()
                .map(|other| disagreement(program, &all, one, other, are_together(one, other)))
                .collect();
            if let Some(warning) =
                faults.and_then(|faults| faults.into_iter().next().or_else(|| undefined(program, one)))
            {
                one.warn(program, warning);
                break;
            }
        }
    }
    if let [[one, other], more @ ..] = &twice[..] {
        let more: Vec<String> =
            more.iter().map(|[one, _]| format!("`{}` {}", one.declaration.name, one.place())).collect();
        let mut warning: Diagnostic = defined_twice(one, other);
        if !more.is_empty() {
            warning.notes.push(format!("the same goes for {}", list(&more, "and")));
        }
        one.warn(program, warning);
    }
}

/// A variable that both files take to be defined in the other, in a program that has no third.
fn undefined(program: &Program<'_>, one: &Placed<'_, '_>) -> Option<Diagnostic> {
    let Declaration { name, entity, span, .. } = one.declaration;
    let is_only_declared = |unit: &Unit<'_>| match unit.declared(name) {
        [known] => known.origin == Origin::Own && !known.is_definition,
        _ => false,
    };
    let is_pair = program.units().filter(|unit| is_only_declared(unit)).count() == 2;
    let is_library =
        name.starts_with("yy") || name.starts_with("opt") || ["errno", "environ"].contains(&&**name);
    if *entity != Entity::Variable || !is_pair || is_library || !one.is_used() {
        return None;
    }
    if !program.is_whole() || program.is_in_sources(name) || program.links_more("-L") {
        return None;
    }
    let warning =
        Diagnostic::warning(*span, format!("nothing defines `{name}`, as both files declare it `extern`"));
    Some(warning.help("remove one `extern`"))
}

fn is_defined_twice(
    program: &Program<'_>,
    one: &Placed<'_, '_>,
    other: &Placed<'_, '_>,
    are_together: bool,
) -> bool {
    let is_cpp = one.is_cpp == Some(true) || other.is_cpp == Some(true);
    let (one, other) = (one.declaration, other.declaration);
    let may_overload = (is_cpp || are_together) && one.entity == Entity::Function && one.name != "main";
    let is_overload =
        may_overload && (one.parameters != other.parameters || one.has_c_linkage != other.has_c_linkage);
    if is_overload || one.name.contains("::") || one.is_scoped || other.is_scoped {
        return false;
    }
    let have_values: bool = one.is_initialised && other.is_initialised;
    if are_together {
        return (is_cpp || have_values)
            && one.origin == Origin::Own
            && !matches!(other.origin, Origin::Elsewhere(_));
    }
    let has_flag = |flag: &str| program.recipes.text.contains(flag);
    let is_allowed =
        has_flag("multiple-definition") || has_flag("muldefs") || (has_flag("-fcommon") && !have_values);
    !one.is_private && !other.is_private && !is_allowed
}

fn defined_twice(one: &Placed<'_, '_>, other: &Placed<'_, '_>) -> Diagnostic {
    let Declaration { name, entity, origin, span, .. } = one.declaration;
    let is_in_header: bool = *origin == other.declaration.origin && *origin != Origin::Own;
    let is_generated: bool = other.declaration.origin == Origin::Generated;
    let help: String = match entity {
        Entity::Function if is_in_header => "make it `static`, or move its body to one source".to_owned(),
        Entity::Function if is_generated || name == "main" => "delete this one".to_owned(),
        Entity::Function => {
            format!("keep one definition, and write `{}` for the other", one.declaration.prototype())
        }
        _ if is_in_header => {
            format!("write `{}` in the header, and define it in one file only", one.declaration.prototype())
        }
        _ if is_generated => format!("only declare it: `{}`", other.declaration.prototype()),
        _ => format!(
            "to share it, write `{}` here; to have two, make them `static`",
            one.declaration.prototype()
        ),
    };
    let note: String = if is_in_header {
        "scanner and parser both include that definition".to_owned()
    } else {
        format!("it is also defined {}", other.place())
    };
    Diagnostic::warning(*span, format!("`{name}` is defined twice, so the program does not build"))
        .note(note)
        .help(help)
}

/// Why a declaration does not stand for a definition of its name. `all` are the declarations of that name.
fn disagreement(
    program: &Program<'_>,
    all: &[Placed<'_, '_>],
    one: &Placed<'_, '_>,
    other: &Placed<'_, '_>,
    are_together: bool,
) -> Option<Diagnostic> {
    let (declared, defined) = (one.declaration, other.declaration);
    let name: &str = &declared.name;
    let is_cpp = one.is_cpp == Some(true) && other.is_cpp == Some(true);
    let is_used: bool = one.is_used();
    if (!are_together && !is_used)
        || declared.entity != defined.entity
        || (declared.is_private && !are_together)
    {
        return None;
    }
    // In C++, a function with other parameters is another function, which another source may define.
    let may_be_elsewhere = || program.is_in_sources(name) && one.unit.is_some() && other.unit.is_some();
    if defined.is_private && !are_together {
        let warning = Diagnostic::warning(
            declared.span,
            format!("the `{name}` {} is `static`, so this cannot refer to it", other.place()),
        );
        return (!may_be_elsewhere() && program.is_whole() && defined.origin == Origin::Own)
            .then(|| warning.help("remove that `static`"));
    }
    let parameters_differ: bool = have_other_parameters(declared, defined, are_together || is_cpp);
    let types_differ =
        differ(&declared.c_type, &defined.c_type) && (are_together || declared.entity == Entity::Variable);
    let is_users = declared.origin == Origin::Own || name.starts_with("yy");
    if parameters_differ
        && one.is_cpp != Some(false)
        && (!is_users || (one.is_cpp == Some(true) && (may_be_elsewhere() || !is_used)))
    {
        return None;
    }
    if types_differ || parameters_differ {
        let warning = Diagnostic::warning(
            declared.span,
            format!("`{name}` is declared differently from its definition {}", other.place()),
        );
        let help = if defined.c_type == "union YYSTYPE" {
            "delete this line, as the parser's header declares it".to_owned()
        } else {
            format!("write `{}`", defined.prototype())
        };
        return Some(warning.help(help));
    }
    if are_together || declared.entity != Entity::Function {
        return None;
    }
    wrong_linkage(all, one, other)
}

/// Between two units of C only the number of the parameters matters, and elsewhere their types too.
fn have_other_parameters(one: &Declaration, other: &Declaration, do_types_matter: bool) -> bool {
    let (Some(ours), Some(theirs)) = (&one.parameters, &other.parameters) else { return false };
    let types_differ = |(ours, theirs): (&String, &String)| {
        let are_texts = ours.contains("char") && theirs.contains("char");
        differ(ours, theirs) || (are_texts && points_to_constant(ours) != points_to_constant(theirs))
    };
    let is_open = ours.iter().chain(theirs).any(|c_type| c_type == "...");
    !is_open && (ours.len() != theirs.len() || (do_types_matter && ours.iter().zip(theirs).any(types_differ)))
}

/// C++ encodes the parameters of a function in its name, unless some declaration says `extern "C"`.
fn wrong_linkage(all: &[Placed<'_, '_>], one: &Placed<'_, '_>, other: &Placed<'_, '_>) -> Option<Diagnostic> {
    let is_c = |side: &Placed<'_, '_>| {
        let mut own = all.iter().filter(|placed| placed.side() == side.side());
        // Such a line is often under `#ifdef __cplusplus`.
        let has_hidden = side.unit.is_some_and(|unit| {
            unit.declared(&side.declaration.name).iter().any(|known| known.has_c_linkage)
        });
        Some(!side.is_cpp? || has_hidden || own.any(|placed| placed.declaration.has_c_linkage))
    };
    let (name, span) = (&one.declaration.name, one.declaration.span);
    let (message, help): (String, String) = match (is_c(one)?, is_c(other)?) {
        (false, true) => (
            format!("this is a C++ name, but `{name}` is compiled as C {}", other.place()),
            format!("write `extern \"C\" {}`", other.declaration.prototype()),
        ),
        (true, false) if one.is_cpp? => (
            format!("this is a C name, but `{name}` is compiled as C++ {}", other.place()),
            format!("remove this `extern \"C\"`, or {}", as_c(other.declaration)),
        ),
        (true, false) => (
            format!("this is a C name, but `{name}` is compiled as C++ {}", other.place()),
            format!("compile both with `g++`, or {}", as_c(other.declaration)),
        ),
        _ => return None,
    };
    Some(
        Diagnostic::warning(span, message)
            .note(format!("the link fails with \"undefined reference to {name}\""))
            .help(help),
    )
}

/// How to give a function of C++ its name in C.
fn as_c(function: &Declaration) -> String {
    let head = format!("extern \"C\" {}", function.prototype().trim_end_matches(';'));
    if function.origin == Origin::Generated && function.name.ends_with("lex") {
        return format!("give the scanner `#define YY_DECL {head}`");
    }
    format!("declare it there as `{head};`")
}

/// What the build or the options do to C++ code.
pub fn check_languages(program: &Program<'_>) {
    for unit in program.units().filter(|unit| unit.is_cpp == Some(false)) {
        if let Some(span) = unit.sign_of_cpp() {
            let warning = Diagnostic::warning(
                span,
                format!("this is C++, but the build compiles the {} as C", unit.side),
            );
            unit.warn(warning.help("compile it with `g++`"));
        }
    }
    let Some(lexer) = program.lexer() else { return };
    if lexer.has("c++") && lexer.has("main") {
        let warning = Diagnostic::warning(
            lexer.option_span("main"),
            "the `main` of this option calls `yylex()`, which a scanner class does not have",
        );
        lexer.code.warn(
            warning.help("write `noyywrap` for it, and add `int main() { return yyFlexLexer().yylex(); }`"),
        );
    }
    // Whatever its language, the scanner calls `yywrap` by its C name.
    if let Some(Parser { code, .. }) = program.parser()
        && let Some(yywrap) = code.routine("yywrap").filter(|known| known.entity == Entity::Function)
        && code.is_cpp == Some(true)
        && !code.declared("yywrap").iter().any(|known| known.has_c_linkage)
        && !lexer.scanner.flex.options.is_off("yywrap")
        && !program.is_one_unit()
        && program.sees_all_of(code)
    {
        let warning = Diagnostic::warning(
            yywrap.span,
            "this is a C++ name, but the scanner calls `yywrap` by its C name",
        );
        code.warn(warning.help("put `extern \"C\"` before it"));
    }
}

/// The build compiles the scanner twice, as the parser includes it, or not at all.
pub fn check_compiled_once(program: &Program<'_>) {
    let (Some(lexer), Some(parser)) = (program.lexer(), program.parser()) else { return };
    let (scanner_source, parser_source) =
        (lexer.code.run.scanner_source(), parser.code.run.parser_source(&parser.code.file.source.name));
    let has_both = program.recipes.compiling(&parser_source).any(|words| words.contains(&scanner_source));
    for (unit, file, name) in [
        (parser.code, Included::ScannerSource, &scanner_source),
        (lexer.code, Included::ParserSource, &parser_source),
    ] {
        if let Some(line) = unit.include_of(&file).filter(|&line| has_both && !unit.is_conditional(line)) {
            let warning =
                Diagnostic::warning(line, format!("{name} is compiled twice: here, and by the build"));
            unit.warn(warning.help("leave it out of the compiler's command"));
        }
    }
    let links_alone = |words: &Vec<String>| {
        !words.iter().any(|word| {
            word == "-c"
                || word.contains(['$', '*'])
                || (word.contains('.') && !word.starts_with('-') && !word.ends_with(&parser_source))
        })
    };
    if program.recipes.compiling(&parser_source).any(links_alone)
        && !program.is_one_unit()
        && parser.code.routine("yylex").is_none()
    {
        let message =
            format!("the build links {parser_source} without this scanner, so `yylex` is undefined");
        lexer.code.warn(
            Diagnostic::warning(lexer.option_span(""), message)
                .help(format!("add {scanner_source} to the compiler's command")),
        );
    }
}
