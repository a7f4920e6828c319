//! What a unit gets from the generated code: the names of flex's own, and those from the other file that an
//! `#include` brings. They are written as C, and read like the user's declarations.

use super::declarations::{Declaration, Entity, Origin};
use super::recipes::base_name;
use super::unit::Unit;
use crate::generator::actions::project::Included;
use crate::source::Span;

/// The variables of a scanner that is neither reentrant nor a class.
const SCANNER_VARIABLES: &str = "FILE *yyin = 0, *yyout = 0; int yyleng, yylineno = 1, yy_flex_debug = 0;";
/// The functions of a scanner in C, each with its result and its parameters. `BUFFER` is `YY_BUFFER_STATE`.
const SCANNER_FUNCTIONS: [(&str, &str, &str); 14] = [
    ("yyrestart", "void", "FILE *"),
    ("yyset_in", "void", "FILE *"),
    ("yyget_lineno", "int", ""),
    ("yyget_text", "char *", ""),
    ("yylex_destroy", "int", ""),
    ("yy_scan_string", "BUFFER", "const char *"),
    ("yy_scan_bytes", "BUFFER", "const char *, int"),
    ("yy_scan_buffer", "BUFFER", "char *, size_t"),
    ("yy_create_buffer", "BUFFER", "FILE *, int"),
    ("yy_delete_buffer", "void", "BUFFER"),
    ("yy_flush_buffer", "void", "BUFFER"),
    ("yy_switch_to_buffer", "void", "BUFFER"),
    ("yypush_buffer_state", "void", "BUFFER"),
    ("yypop_buffer_state", "void", ""),
];
/// The names that a scanner's prefix changes, beside those of these functions.
const OTHER_SCANNER_NAMES: [&str; 9] =
    ["yylex", "yywrap", "yytext", "yyin", "yyout", "yyleng", "yylineno", "yy_flex_debug", "yylex_init"];
/// The names that a parser's prefix changes.
pub const PARSER_NAMES: [&str; 8] =
    ["yyparse", "yylex", "yyerror", "yylval", "yylloc", "yychar", "yynerrs", "yydebug"];

/// Whether a scanner's prefix changes a name.
pub fn is_scanner_name(name: &str) -> bool {
    OTHER_SCANNER_NAMES.contains(&name) || SCANNER_FUNCTIONS.iter().any(|&(known, ..)| known == name)
}

/// Lets each unit see what its `#include` lines bring of the other.
pub fn join(lexer: &mut Unit<'_>, parser: &mut Unit<'_>) {
    // The scanner's source may have any name that the build gives it.
    let own_name: String =
        std::path::Path::new(&lexer.file.source.name).with_extension("c").to_string_lossy().into_owned();
    for (_, include) in parser.includes.iter_mut().filter(|(_, include)| include.file == Included::Missing) {
        if [base_name(&own_name), &lexer.run.scanner_source()].contains(&base_name(&include.name)) {
            include.file = Included::ScannerSource;
        }
    }
    if parser.include_of(&Included::ScannerSource).is_some() {
        share_macros(parser, lexer);
    } else if lexer.include_of(&Included::ParserSource).is_some() {
        share_macros(lexer, parser);
    }
}

/// Gives an included unit the macros of the one that includes it, and the headers that may have more.
fn share_macros(outer: &Unit<'_>, inner: &mut Unit<'_>) {
    let macros = outer.all_declarations().filter(|known| known.entity == Entity::Macro);
    let copy = |known: &Declaration| {
        let origin = Origin::Elsewhere(outer.file.source.place(known.span));
        Declaration { span: Span::default(), body: Span::default(), origin, ..known.clone() }
    };
    inner.declare(macros.map(copy).collect());
    let missing = outer.includes.iter().filter(|(_, include)| include.file == Included::Missing);
    inner.includes.extend(missing.map(|(_, include)| (Span::default(), include.clone())));
}

/// Gives the scanner what the parser's header has, as if that were declared on the line that includes it.
pub fn include_header(lexer: &mut Unit<'_>, parser: &Unit<'_>, line: Span) {
    let mut found: Vec<Declaration> = Vec::new();
    for declaration in parser.all_declarations() {
        let mut copy = Declaration { span: line, body: Span::default(), ..declaration.clone() };
        match declaration.origin {
            Origin::Generated
                if declaration.name.ends_with("char") || declaration.name.ends_with("nerrs") =>
            {
                continue;
            }
            Origin::Generated => (copy.is_definition, copy.is_initialised) = (false, false),
            _ if !parser.is_in_header(declaration.span) => continue,
            Origin::Own => copy.origin = Origin::Elsewhere(parser.file.source.place(declaration.span)),
            Origin::Elsewhere(_) => {}
        }
        found.push(copy);
    }
    lexer.declare(found);
    let includes = parser.includes.iter().filter(|(line, _)| parser.is_in_header(*line));
    lexer.includes.extend(includes.map(|(_, include)| (line, include.clone())));
}

/// What a scanner with these options defines, as C.
pub fn by_flex(lexer: &Unit<'_>) -> String {
    let options = &lexer.run.settings;
    let mut code = String::new();
    let mut parameters: Vec<&str> = Vec::new();
    if options.is_on("bison-bridge") || options.is_on("bison-locations") {
        parameters.push("YYSTYPE *");
    }
    parameters.extend(options.is_on("bison-locations").then_some("YYLTYPE *"));
    let handle: Option<&str> = options.is_on("reentrant").then_some("void *");
    parameters.extend(handle);
    let list =
        |parameters: &[&str]| if parameters.is_empty() { "void".to_owned() } else { parameters.join(", ") };
    match lexer.macro_named("YY_DECL") {
        Some(head) => code += &format!("{} {{}}", head.c_type),
        None if options.is_on("c++") => {}
        None => code += &format!("int yylex({}) {{}}", list(&parameters)),
    }
    if options.is_on("main") {
        code += "int main(void) {}";
    }
    if options.is_on("c++") {
        return code;
    }
    for (name, result, own) in SCANNER_FUNCTIONS {
        let parameters: Vec<&str> = [own].into_iter().filter(|own| !own.is_empty()).chain(handle).collect();
        if !options.is_off(name) {
            code += &format!("{result} {name}({}) {{}}", list(&parameters));
        }
    }
    if handle.is_some() {
        code += "int yylex_init(void * *) {}";
    } else {
        code += SCANNER_VARIABLES;
        code += if options.is_on("array") || options.is_on("lex-compat") {
            "char yytext[];"
        } else {
            "char *yytext;"
        };
    }
    code.replace("BUFFER", "struct yy_buffer_state *")
}
