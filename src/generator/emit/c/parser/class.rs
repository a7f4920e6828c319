//! What only a parser in C++ has: a namespace, members, variants, and the files for locations.

use std::collections::BTreeMap;

use super::{Inputs, arguments_of, file_name, without_first_comma};
use crate::generator::emit::c::text::{CLines, comment};
use crate::generator::emit::template::Template;
use crate::generator::model::bison::{BisonFile, Parameter};
use crate::generator::model::grammar::Symbol;
use crate::generator::read::bison::version;
use crate::source::sorting::sorted_set;

/// Returns the extra files to write beside the parser and its header, each with the name of its fixed part.
pub(super) fn add(template: &mut Template, inputs: Inputs<'_>) -> Vec<(String, &'static str)> {
    let Inputs { settings, paths, .. } = inputs;
    let namespace = settings.get("api.namespace").unwrap_or(inputs.name_prefix());
    let levels: Vec<&str> = namespace.split("::").map(str::trim).filter(|it| !it.is_empty()).collect();
    template.set(
        "namespace_open",
        levels.iter().map(|it| format!("namespace {it} {{")).collect::<Vec<String>>().join(" "),
    );
    template.set(
        "namespace_close",
        format!("{} {}", "}".repeat(levels.len()), comment(&format!("namespace {namespace}"))),
    );
    template.set("class", settings.get("api.parser.class").unwrap_or("parser"));
    template
        .set("name_type", if settings.is("parse.error", "verbose") { "std::string" } else { "const char *" });
    template.set("header_include", format!("\"{}\"", file_name(paths.header.as_deref().unwrap_or(""))));
    template.set(
        "renames",
        if inputs.name_prefix() == "yy" {
            String::new()
        } else {
            format!("#define yylex {}lex\n", inputs.name_prefix())
        },
    );
    template.switch("variant", inputs.has_variants());
    template.switch("asserts", settings.is_on("parse.assert"));
    add_signatures(template, inputs);
    add_variants(template, inputs);
    add_token_constructors(template, inputs);
    add_locations(template, inputs)
}

fn add_signatures(template: &mut Template, inputs: Inputs<'_>) {
    let BisonFile { parse_parameters, lex_parameters, settings, .. } = inputs.bison;
    let located = |text: &'static str| if inputs.has_locations() { text } else { "" };
    let constructs_tokens = settings.is_on("api.token.constructor");
    let token = if constructs_tokens {
        String::new()
    } else {
        format!(", &yyla.value{}", located(", &yyla.location"))
    };
    let declaration =
        |it: &Parameter| without_first_comma(&inputs.declarations(std::slice::from_ref(it)), "").to_owned();
    // A default value belongs only to the constructor's declaration.
    let bare = |it: &Parameter| declaration(it).split('=').next().unwrap_or("").trim_end().to_owned();
    let renamed = |it: &Parameter| {
        bare(it)
            .rsplit_once(&it.name)
            .map_or(bare(it), |(c_type, rest)| format!("{c_type}{}_yyarg{rest}", it.name))
    };
    template.switch("constructs_tokens", constructs_tokens);
    template.set("lex_arguments", without_first_comma(&(token + &arguments_of(lex_parameters)), ""));
    template.set("parse_parameters", without_first_comma(&inputs.declarations(parse_parameters), ""));
    template
        .set("renamed_parameters", parse_parameters.iter().map(renamed).collect::<Vec<String>>().join(", "));
    template.set(
        "initializers",
        parse_parameters.iter().map(|it| format!(", {0}({0}_yyarg)", it.name)).collect::<String>(),
    );
    template.set(
        "parameter_members",
        parse_parameters.iter().map(|it| format!("    {};\n", bare(it))).collect::<String>(),
    );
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
        cases.wrapped(
            "        ",
            symbols.iter().map(|&symbol| format!("case symbol_kind::{}:", inputs.kind_id(symbol))),
        );
        cases.line(format!("            return yyaction.template run< {c_type} >();"));
    }
    template.set("sizes", sizes);
    template.set("typed_cases", cases);
}

/// With variants, a constructor of `symbol_type` for each type of value, and a `make_NAME` for each token.
fn add_token_constructors(template: &mut Template, inputs: Inputs<'_>) {
    let grammar = inputs.grammar;
    let (mut constructors, mut makers) = (CLines::default(), CLines::default());
    let (location, at) = if inputs.has_locations() { (", location_type yyat", ", yyat") } else { ("", "") };
    let parameters = |c_type: Option<&str>| {
        c_type.map_or(String::new(), |c_type| format!(", {c_type} yyvalue")) + location
    };
    let types: Vec<Option<&str>> = sorted_set(grammar.tokens.iter().map(|token| token.value_type.as_deref()));
    for c_type in types.into_iter().filter(|_| inputs.has_variants()) {
        let body =
            c_type.map_or(String::new(), |c_type| format!(" value.emplace< {c_type} >(YY_MOVE(yyvalue)); "));
        constructors.line(format!(
            "        symbol_type(int yycode{}) : super_type(yycode{at}) {{{body}}}",
            parameters(c_type)
        ));
    }
    let prefix = inputs.token_prefix();
    for (token, id) in grammar
        .tokens
        .indices()
        .filter(|_| inputs.has_variants())
        .filter_map(|it| Some((it, inputs.token_id(it)?)))
    {
        let c_type: Option<&str> = grammar.tokens[token].value_type.as_deref();
        let value = if c_type.is_some() { ", YY_MOVE(yyvalue)" } else { "" };
        let head = format!(
            "static symbol_type make_{}({})",
            &id[prefix.len()..],
            without_first_comma(&parameters(c_type), "")
        );
        makers.line(format!("    {head} {{ return symbol_type(token::{id}{value}{at}); }}"));
    }
    template.set("constructors", constructors);
    template.set("makers", makers);
}

fn add_locations(template: &mut Template, inputs: Inputs<'_>) -> Vec<(String, &'static str)> {
    let Inputs { settings, paths, .. } = inputs;
    let folder = &paths.parser[..paths.parser.len() - file_name(&paths.parser).len()];
    let is_ours = inputs.has_locations() && !settings.has("api.location.type");
    let name: Option<&str> = settings
        .get("api.location.file")
        .or(paths.header.is_some().then_some("location.hh"))
        .filter(|&it| is_ours && it != "none");
    let path: Option<String> =
        name.map(|name| if name.starts_with('/') { name.to_owned() } else { format!("{folder}{name}") });
    template.switch("location_file", name.is_some());
    template.switch("inline_locations", is_ours && name.is_none());
    template.set(
        "location_include",
        settings.get("api.location.include").map_or(format!("\"{}\"", name.unwrap_or("")), str::to_owned),
    );
    template.set("location_guard", inputs.guard(path.as_deref().unwrap_or("")));
    template.set("filename_type", settings.get("api.filename.type").unwrap_or("const std::string"));
    let mut files: Vec<(String, &str)> = path.into_iter().map(|path| (path, "location_header.hh")).collect();
    // A grammar that does not require bison 3.2 also gets the headers that older versions wrote.
    if paths.header.is_some() && settings.get("%require").and_then(version) < Some([3, 2, 0]) {
        let names = (name.is_some() && !settings.has("api.location.file"))
            .then_some("position.hh")
            .into_iter()
            .chain(["stack.hh"]);
        files.extend(names.map(|name| (format!("{folder}{name}"), "old_header.hh")));
    }
    files
}
