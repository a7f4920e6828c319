//! The names, parameters and arguments of the functions of a parser in C.

use super::{Inputs, arguments_of, file_name, without_first_comma};
use crate::generator::emit::c::text::CLines;
use crate::generator::emit::template::Template;
use crate::generator::model::bison::BisonFile;

pub(super) fn add(template: &mut Template, inputs: Inputs<'_>) {
    let Inputs { settings, paths, .. } = inputs;
    // The value of `YYPURE`.
    let purity: u8 = if settings.is("api.pure", "full") { 2 } else { settings.is_on("api.pure").into() };
    let (pushes, pulls) = (inputs.pushes(), !settings.is("api.push-pull", "push"));
    for (name, is_on) in [
        ("pure", purity > 0),
        ("push", pushes),
        ("pull", pulls),
        ("yacc", settings.has("%yacc")),
        ("posix", settings.is_on("posix")),
    ] {
        template.switch(name, is_on);
    }
    for (name, value) in [("purity", purity), ("pushes", pushes.into()), ("pulls", pulls.into())] {
        template.set(name, value.to_string());
    }
    // Automake renames y.tab.h afterwards, so the parser cannot count on that name.
    let usual: Option<String> =
        paths.header.as_deref().map(file_name).filter(|&it| it != "y.tab.h").map(|it| format!("\"{it}\""));
    let include: Option<&str> = settings
        .get("api.header.include")
        .or(usual.as_deref())
        .filter(|it| !it.is_empty() && paths.header.is_some());
    template.switch("includes_header", include.is_some());
    template.set("header_include", include.unwrap_or(""));
    template.set("renames", renames(inputs, purity > 0));
    add_signatures(template, inputs, purity);
}

/// The `#define`s that give the `yy` names the user's prefix.
fn renames(inputs: Inputs<'_>, is_pure: bool) -> CLines {
    let mut out = CLines::default();
    let types = [("STYPE", true), ("LTYPE", inputs.has_locations())];
    for (name, _) in types.iter().filter(|it| it.1 && !inputs.api_prefix().eq_ignore_ascii_case("yy")) {
        out.line(format!("#define YY{name} {}{name}", inputs.macro_prefix()));
    }
    let groups = [
        ("parse lex error debug nerrs", true),
        ("lval char", !is_pure),
        ("lloc", !is_pure && inputs.has_locations()),
        ("push_parse pull_parse pstate pstate_new pstate_clear pstate_delete", inputs.pushes()),
    ];
    for name in groups.iter().filter(|it| it.1 && inputs.name_prefix() != "yy").flat_map(|it| it.0.split(' '))
    {
        out.line(format!("#define yy{name} {}{name}", inputs.name_prefix()));
    }
    out
}

fn add_signatures(template: &mut Template, inputs: Inputs<'_>, purity: u8) {
    let BisonFile { parse_parameters, lex_parameters, .. } = inputs.bison;
    let (more_parameters, more_arguments) =
        (inputs.declarations(parse_parameters), arguments_of(parse_parameters));
    let upper: String = inputs.macro_prefix();
    let located = |text: &str| {
        if inputs.has_locations() { text.replace("YYLTYPE", &format!("{upper}LTYPE")) } else { String::new() }
    };
    let pure = |value: &str, location: &str| {
        if purity > 0 {
            value.replace("YYSTYPE", &format!("{upper}STYPE")) + &located(location)
        } else {
            String::new()
        }
    };
    // With the older `%define api.pure`, yyerror gets the location only if it has other parameters too.
    let is_error_located = purity == 2 || (purity == 1 && !parse_parameters.is_empty());
    let for_error = |location: &str, more: &str| {
        let all: String = if is_error_located { located(location) } else { String::new() } + more;
        if all.is_empty() { all } else { format!("{}, ", without_first_comma(&all, "")) }
    };
    let all_lex_parameters = pure(", YYSTYPE *", ", YYLTYPE *") + &inputs.declarations(lex_parameters);
    let all_lex_arguments = pure(", &yylval", ", &yylloc") + &arguments_of(lex_parameters);
    let uses: String = parse_parameters.iter().flat_map(|it| [", (void) ", &it.name]).collect();
    for (name, value) in [
        ("parse_parameters", without_first_comma(&more_parameters, "void").to_owned()),
        ("lex_parameters", without_first_comma(&all_lex_parameters, "void").to_owned()),
        ("lex_arguments", without_first_comma(&all_lex_arguments, "").to_owned()),
        ("error_parameters", for_error(", const YYLTYPE *", &more_parameters)),
        ("error_arguments", for_error(", &yylloc", &more_arguments)),
        (
            "pushed_parameters",
            pure(", int yypushed_char, YYSTYPE const *yypushed_val", ", YYLTYPE *yypushed_loc"),
        ),
        ("pushed_arguments", pure(", yychar, &yylval", ", &yylloc")),
        ("location_parameter", located(", YYLTYPE *yylocationp")),
        ("const_location_parameter", located(", YYLTYPE const *yylocationp")),
        ("lookahead_location", located(", &yylloc")),
        ("top_location", located(", yylsp")),
        ("use_all", format!("(void) yyvaluep{}{uses}", located(", (void) yylocationp"))),
        ("use_parameters", without_first_comma(&uses, "(void) 0").to_owned()),
        ("lloc_is_ours", (if inputs.has_locations() { "defined YYLLOC_IS_OURS" } else { "1" }).to_owned()),
        ("more_parameters", more_parameters),
        ("more_arguments", more_arguments),
    ] {
        template.set(name, value);
    }
}
