//! How a program calls a parser, and how the parser calls back: the names, parameters and arguments of its
//! functions in C, and the namespace, members, variants and files of its class in C++.
//!
//! In a list of parameters or arguments here, each item follows a comma, so that lists can be joined.

use std::collections::BTreeMap;

use super::{Inputs, file_name};
use crate::generator::actions::c_code::lex;
use crate::generator::actions::tokens::Kind;
use crate::generator::emit::c::text::{CLines, comment};
use crate::generator::emit::template::Template;
use crate::generator::model::bison::{BisonFile, Parameter};
use crate::generator::model::grammar::Symbol;
use crate::generator::read::bison::version;
use crate::source::sorting::sorted_set;

/// A parameter's declaration, with blanks in place of comments and line ends.
fn declaration(inputs: Inputs<'_>, parameter: &Parameter) -> String {
    let tokens = lex(parameter.declaration.of(&inputs.copier.source.text), 0);
    tokens
        .map(|token| if token.kind == Kind::Blank { " ".into() } else { token.text })
        .collect::<String>()
        .trim()
        .to_owned()
}

fn declarations(inputs: Inputs<'_>, parameters: &[Parameter]) -> String {
    parameters.iter().map(|parameter| format!(", {}", declaration(inputs, parameter))).collect()
}

fn arguments_of(parameters: &[Parameter]) -> String {
    parameters.iter().map(|parameter| format!(", {}", parameter.name)).collect()
}

/// An empty list gives `if_empty`.
fn without_first_comma<'a>(list: &'a str, if_empty: &'a str) -> &'a str {
    list.strip_prefix(", ").unwrap_or(if_empty)
}

/// Whether `#include` can name this file. It has no escapes.
fn can_include(name: &str) -> bool {
    !name.contains(['"', '\n', '\r'])
}

/// For a parser in C.
pub(super) fn add_functions(template: &mut Template, inputs: Inputs<'_>) {
    let Inputs { settings, paths, .. } = inputs;
    // The value of `YYPURE`.
    let purity: u8 = if settings.is("api.pure", "full") { 2 } else { settings.is_on("api.pure").into() };
    let (pushes, pulls) = (inputs.pushes(), !settings.is("api.push-pull", "push"));
    template.switch("pure", purity > 0);
    template.switch("push", pushes);
    template.switch("pull", pulls);
    template.switch("yacc", settings.has("%yacc"));
    template.switch("posix", settings.is_on("posix"));
    for (name, value) in [("purity", purity), ("pushes", pushes.into()), ("pulls", pulls.into())] {
        template.set(name, value.to_string());
    }
    let include: String = match (paths.header.as_deref().map(file_name), settings.get("api.header.include")) {
        (Some(_), Some(chosen)) => chosen.to_owned(),
        // Automake renames y.tab.h afterwards, so the parser cannot count on that name.
        (None | Some("y.tab.h"), _) => String::new(),
        (Some(name), None) if !can_include(name) => String::new(),
        (Some(name), None) => format!("\"{name}\""),
    };
    template.switch("includes_header", !include.is_empty());
    template.set("header_include", include);
    template.set("renames", renames(inputs, purity > 0));
    add_signatures(template, inputs, purity);
}

/// The `#define`s that give the `yy` names the user's prefix.
fn renames(inputs: Inputs<'_>, is_pure: bool) -> CLines {
    let mut out = CLines::default();
    if !inputs.api_prefix().eq_ignore_ascii_case("yy") {
        out.line(format!("#define YYSTYPE {}STYPE", inputs.macro_prefix()));
        if inputs.has_locations() {
            out.line(format!("#define YYLTYPE {}LTYPE", inputs.macro_prefix()));
        }
    }
    if inputs.name_prefix() != "yy" {
        let mut names: Vec<&str> = vec!["parse", "lex", "error", "debug", "nerrs"];
        if !is_pure {
            names.extend(["lval", "char"]);
        }
        if !is_pure && inputs.has_locations() {
            names.push("lloc");
        }
        if inputs.pushes() {
            names.extend("push_parse pull_parse pstate pstate_new pstate_clear pstate_delete".split(' '));
        }
        for name in names {
            out.line(format!("#define yy{name} {}{name}", inputs.name_prefix()));
        }
    }
    out
}

fn add_signatures(template: &mut Template, inputs: Inputs<'_>, purity: u8) {
    let BisonFile { parse_parameters, lex_parameters, .. } = inputs.bison;
    let more_parameters: String = declarations(inputs, parse_parameters);
    let more_arguments: String = arguments_of(parse_parameters);
    // `located` keeps its text only if the parser has locations, and `pure` only if it is pure.
    let [value_type, location_type] = ["STYPE", "LTYPE"].map(|name| inputs.macro_prefix() + name);
    let located = |text: &str| {
        if inputs.has_locations() { text.replace("YYLTYPE", &location_type) } else { String::new() }
    };
    let pure = |value: &str, location: &str| {
        if purity > 0 { value.replace("YYSTYPE", &value_type) + &located(location) } else { String::new() }
    };
    // With the older `%define api.pure`, yyerror gets the location only if it has other parameters too.
    let is_error_located = purity == 2 || (purity == 1 && !parse_parameters.is_empty());
    let for_error = |location: &str, more: &str| {
        let all: String = if is_error_located { located(location) } else { String::new() } + more;
        if all.is_empty() { all } else { format!("{}, ", without_first_comma(&all, "")) }
    };
    let all_lex_parameters = pure(", YYSTYPE *", ", YYLTYPE *") + &declarations(inputs, lex_parameters);
    let all_lex_arguments = pure(", &yylval", ", &yylloc") + &arguments_of(lex_parameters);
    let pushed = pure(", int yypushed_char, YYSTYPE const *yypushed_val", ", YYLTYPE *yypushed_loc");
    let uses: String = more_arguments.replace(", ", ", (void) ");
    template.set("parse_parameters", without_first_comma(&more_parameters, "void"));
    template.set("lex_parameters", without_first_comma(&all_lex_parameters, "void"));
    template.set("lex_arguments", without_first_comma(&all_lex_arguments, ""));
    template.set("error_parameters", for_error(", const YYLTYPE *", &more_parameters));
    template.set("error_arguments", for_error(", &yylloc", &more_arguments));
    template.set("pushed_parameters", pushed);
    template.set("pushed_arguments", pure(", yychar, &yylval", ", &yylloc"));
    template.set("location_parameter", located(", YYLTYPE *yylocationp"));
    template.set("const_location_parameter", located(", YYLTYPE const *yylocationp"));
    template.set("lookahead_location", located(", &yylloc"));
    template.set("top_location", located(", yylsp"));
    template.set("use_all", format!("(void) yyvaluep{}{uses}", located(", (void) yylocationp")));
    template.set("use_parameters", without_first_comma(&uses, "(void) 0"));
    template.set("more_parameters", more_parameters);
    template.set("more_arguments", more_arguments);
}

/// For a parser in C++.
pub(super) fn add_class(template: &mut Template, inputs: Inputs<'_>) {
    let Inputs { settings, paths, .. } = inputs;
    let prefix: &str = inputs.name_prefix();
    let namespace = settings.get("api.namespace").unwrap_or(prefix);
    let levels = namespace.split("::").map(str::trim).filter(|level| !level.is_empty());
    let openings: Vec<String> = levels.map(|level| format!("namespace {level} {{")).collect();
    let closings: String = "}".repeat(openings.len());
    template.set("namespace_open", openings.join(" "));
    template.set("namespace_close", format!("{closings} {}", comment(&format!("namespace {namespace}"))));
    template.set("class", settings.get("api.parser.class").unwrap_or("parser"));
    let is_verbose = settings.is("parse.error", "verbose");
    template.set("name_type", if is_verbose { "std::string" } else { "const char *" });
    let header: Option<&str> = paths.header.as_deref().map(file_name).filter(|name| can_include(name));
    template.switch("includes_header", header.is_some());
    template.set("header_include", format!("\"{}\"", header.unwrap_or("")));
    let renames = if prefix == "yy" { String::new() } else { format!("#define yylex {prefix}lex\n") };
    template.set("renames", renames);
    template.switch("variant", inputs.has_variants());
    template.switch("asserts", settings.is_on("parse.assert"));
    add_members(template, inputs);
    add_variants(template, inputs);
    add_token_constructors(template, inputs);
}

/// Each `%parse-param` is a member of the class, which the constructor sets.
fn add_members(template: &mut Template, inputs: Inputs<'_>) {
    let BisonFile { parse_parameters, lex_parameters, settings, .. } = inputs.bison;
    let (mut members, mut renamed, mut initializers) = (CLines::default(), Vec::new(), String::new());
    for parameter @ Parameter { name, .. } in parse_parameters {
        // A default value belongs only to the constructor's declaration.
        let whole: String = declaration(inputs, parameter);
        let bare: &str = whole.split('=').next().unwrap_or("").trim_end();
        members.line(format!("    {bare};"));
        renamed.push(match bare.rsplit_once(name) {
            Some((c_type, rest)) => format!("{c_type}{name}_yyarg{rest}"),
            None => bare.to_owned(),
        });
        initializers += &format!(", {name}({name}_yyarg)");
    }
    template.set("parse_parameters", without_first_comma(&declarations(inputs, parse_parameters), ""));
    template.set("renamed_parameters", renamed.join(", "));
    template.set("initializers", initializers);
    template.set("parameter_members", members);

    let located = |text: &'static str| if inputs.has_locations() { text } else { "" };
    let constructs_tokens = settings.is_on("api.token.constructor");
    let token = if constructs_tokens { ["", ""] } else { [", &yyla.value", located(", &yyla.location")] };
    template.switch("constructs_tokens", constructs_tokens);
    template.set("lex_arguments", without_first_comma(&(token.concat() + &arguments_of(lex_parameters)), ""));
    template.set("error_location", located("const location_type &yyat, "));
    template.set("thrown_location", located("yyerror_.location, "));
    template.set("lookahead_location", located("yyla.location, "));
}

/// The room that a variant needs, and the cases that find a symbol's type.
fn add_variants(template: &mut Template, inputs: Inputs<'_>) {
    let Inputs { numbers, grammar, .. } = inputs;
    let mut by_type: BTreeMap<&str, Vec<Symbol>> = BTreeMap::new();
    for &symbol in &numbers.symbols {
        if let Some(c_type) = grammar.value_type(symbol) {
            by_type.entry(c_type).or_default().push(symbol);
        }
    }
    let (mut sizes, mut cases) = (CLines::default(), CLines::default());
    // `char` keeps the union from being empty.
    for (at, c_type) in by_type.keys().copied().chain(["char"]).enumerate() {
        sizes.line(format!("            char yysize_{at}[sizeof({c_type})];"));
    }
    for (c_type, symbols) in &by_type {
        let labels = symbols.iter().map(|&symbol| format!("case symbol_kind::{}:", inputs.kind_id(symbol)));
        cases.wrapped("        ", labels);
        cases.line(format!("            return yyaction.template run< {c_type} >();"));
    }
    template.set("sizes", sizes);
    template.set("typed_cases", cases);
}

/// With variants, a constructor of `symbol_type` for each type of value, and a `make_NAME` for each token.
fn add_token_constructors(template: &mut Template, inputs: Inputs<'_>) {
    let tokens = &inputs.grammar.tokens;
    let (mut constructors, mut makers) = (CLines::default(), CLines::default());
    let (location, at) = if inputs.has_locations() { (", location_type yyat", ", yyat") } else { ("", "") };
    let parameters = |c_type: Option<&str>| match c_type {
        Some(c_type) => format!(", {c_type} yyvalue{location}"),
        None => location.to_owned(),
    };
    if inputs.has_variants() {
        for c_type in sorted_set(tokens.iter().map(|token| token.value_type.as_deref())) {
            let head = format!("symbol_type(int yycode{}) : super_type(yycode{at})", parameters(c_type));
            let body = c_type.map(|c_type| format!(" value.emplace< {c_type} >(YY_MOVE(yyvalue)); "));
            constructors.line(format!("        {head} {{{}}}", body.unwrap_or_default()));
        }
        for token in tokens.indices() {
            let Some(id) = inputs.token_id(token) else { continue };
            let c_type: Option<&str> = tokens[token].value_type.as_deref();
            let value = if c_type.is_some() { ", YY_MOVE(yyvalue)" } else { "" };
            let (name, parameters) = (&id[inputs.token_prefix().len()..], parameters(c_type));
            let head = format!("static symbol_type make_{name}({})", without_first_comma(&parameters, ""));
            makers.line(format!("    {head} {{ return symbol_type(token::{id}{value}{at}); }}"));
        }
    }
    template.set("constructors", constructors);
    template.set("makers", makers);
}

/// Returns the extra files to write beside a class and its header, each with the name of its fixed part.
pub(super) fn add_location_files(template: &mut Template, inputs: Inputs<'_>) -> Vec<(String, &'static str)> {
    let Inputs { settings, paths, .. } = inputs;
    let folder = &paths.parser[..paths.parser.len() - file_name(&paths.parser).len()];
    let is_ours = inputs.has_locations() && !settings.has("api.location.type");
    let usual = if paths.header.is_some() { "location.hh" } else { "none" };
    let wanted: &str = settings.get("api.location.file").unwrap_or(usual);
    let has_file = is_ours && wanted != "none";
    let mut files: Vec<(String, &str)> = Vec::new();
    if has_file {
        let path = if std::path::Path::new(wanted).has_root() {
            wanted.to_owned()
        } else {
            format!("{folder}{wanted}")
        };
        files.push((path, "location_header.hh"));
    }
    let include = format!("\"{}\"", if has_file { wanted } else { "" });
    template.switch("location_file", has_file);
    template.switch("inline_locations", is_ours && !has_file);
    template.set("location_include", settings.get("api.location.include").unwrap_or(&include));
    template.set("location_guard", inputs.guard(files.first().map_or("", |(path, _)| path)));
    template.set("filename_type", settings.get("api.filename.type").unwrap_or("const std::string"));
    // A grammar that does not require bison 3.2 also gets the headers that older versions wrote.
    if paths.header.is_some() && settings.get("%require").and_then(version) < Some([3, 2, 0]) {
        if has_file {
            files.push((format!("{folder}position.hh"), "old_header.hh"));
        }
        files.push((format!("{folder}stack.hh"), "old_header.hh"));
    }
    files
}
