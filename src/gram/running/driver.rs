//! The `main` that `--run` supplies where the project has none that it can use.

use crate::generator::actions::c_code::tokenize;
use crate::generator::actions::helpers::Helpers;
use crate::generator::actions::tokens::{CodeToken, TokenRun};
use crate::generator::load::{GrammarFile, Scanner};
use crate::generator::model::bison::Target;
use crate::generator::model::settings::Settings;

fn main(before: &str, body: &str) -> String {
    format!(
        "\n#line 1 \"the main of --run\"\n#undef main\n{before}\
         int main(void)\n{{\n{body}    return 0;\n}}\n"
    )
}

fn prefix(options: &Settings) -> &str {
    options.get("prefix").unwrap_or("yy")
}

/// What a call of `yylex` or `yyparse` needs.
struct CallVariables {
    /// The statements that make a variable for each parameter.
    code: String,
    /// Their names, with commas between them.
    names: String,
}

/// The caller's own values cannot be known: a pointer leads to zeros, and an object is made by default.
fn variables(declarations: &[&[CodeToken<'_>]], scanner: &Settings) -> CallVariables {
    let (mut code, mut names): (String, Vec<&str>) = Default::default();
    for declaration in declarations {
        let texts: Vec<&str> = declaration.texts();
        let [ref base @ .., last, name] = texts[..] else { continue };
        let written = texts[..texts.len() - 1].join(" ");
        code += &if scanner.is_on("reentrant") && (written == "yyscan_t" || written == "void *") {
            format!("    void *{name};\n    {}lex_init(&{name});\n", prefix(scanner))
        } else if last == "*" {
            format!("    {written} {name} = ({written}) calloc(1, 1 << 16);\n")
        } else {
            format!("    static {} {name};\n", if last == "&" { base.join(" ") } else { written })
        };
        names.push(name);
    }
    CallVariables { code, names: names.join(", ") }
}

/// A `main` that calls the scanner until the input ends.
pub(super) fn for_scanner(Scanner { file, flex, .. }: &Scanner, rules: Option<&GrammarFile>) -> String {
    let options = &flex.options;
    let helpers = Helpers::of(&file.source.text, flex.code());

    // The user's `YY_DECL` declares the scanner's function. Without one, the options give its parameters;
    // `variables` passes over the empty ones.
    let is_bridged = options.is_on("bison-bridge") || options.is_on("bison-locations");
    let usual = format!(
        "yylex({}, {}, {})",
        if is_bridged { "YYSTYPE *yyvalue" } else { "" },
        if options.is_on("bison-locations") { "YYLTYPE *yyplace" } else { "" },
        if options.is_on("reentrant") { "yyscan_t yyscanner" } else { "" },
    );
    let own = helpers.expand_macros(tokenize("YY_DECL"));
    let signature = if own.len() > 1 { own } else { tokenize(&usual) };
    let open = signature.find(&["("]).unwrap_or(1).max(1);
    let parameters = signature.arguments(open).map_or(Vec::new(), |parameters| parameters.list);
    let CallVariables { mut code, names } = variables(&parameters, options);
    let mut call = format!("{}({names})", signature.text_before(open));
    if options.is_on("c++") {
        code += &format!("    {} yylexer;\n", options.get("yyclass").unwrap_or("yyFlexLexer"));
        call.insert_str(0, "yylexer.");
    }
    if rules.is_some_and(|rules| rules.bison.settings.is_on("api.token.constructor")) {
        call += ".kind()";
    }

    // The file of a parser that is not pure would have defined these.
    let mut globals = String::new();
    if let Some(GrammarFile { bison, .. }) = rules
        && !is_bridged
        && bison.target == Target::C
        && !bison.settings.is_on("api.pure")
    {
        let name = bison.settings.get("%name-prefix").or(bison.settings.get("api.prefix")).unwrap_or("yy");
        let define = |global: String| {
            format!("#undef {global}\n__attribute__((__weak__)) __typeof__({global}) {global};\n")
        };
        globals += &define(format!("{name}lval"));
        if bison.settings.is_on("locations") {
            globals += &define(format!("{name}lloc"));
        }
    }
    main(&globals, &format!("{code}    while ({call} > 0)\n        ;\n"))
}

/// A `main` that calls the parser once.
pub(super) fn for_parser(scanner: &Scanner, GrammarFile { file, bison, .. }: &GrammarFile) -> String {
    let (options, settings) = (&scanner.flex.options, &bison.settings);
    let declarations = bison.parse_parameters.iter().map(|parameter| parameter.declaration);
    let tokens: Vec<_> = declarations.map(|span| tokenize(span.of(&file.source.text))).collect();
    let parameters: Vec<&[CodeToken<'_>]> = tokens.iter().map(Vec::as_slice).collect();
    let CallVariables { code, names } = variables(&parameters, options);
    let mut before = String::new();
    if options.is_on("reentrant") {
        before += &format!("int {}lex_init(void **);\n", prefix(options));
    }
    if bison.target == Target::C {
        // An action may leave `yyparse` by `return`, unseen by the recorder.
        return main(&before, &format!("{code}    YYRECORD(\"finish\", yyparse({names}) != 0, 0);\n"));
    }
    let namespace = settings
        .get("api.namespace")
        .or(settings.get("%name-prefix"))
        .or(settings.get("api.prefix"))
        .unwrap_or("yy");
    let class = settings.get("api.parser.class").unwrap_or("parser");
    let body =
        format!("    using namespace {namespace};\n{code}    {namespace}::{class}({names}).parse();\n");
    main(&before, &body)
}
