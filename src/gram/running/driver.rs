//! The `main` that takes the place of the user's under `--run`.

use crate::generator::actions::c_code::{arguments, has_conditional_lines, tokens};
use crate::generator::actions::helpers::Helpers;
use crate::generator::load::{GrammarFile, Scanner};
use crate::generator::model::bison::Target;
use crate::generator::model::settings::Settings;

/// `gram diff` asks for the scanner's own `main` if that prints. The compiler has renamed it.
const OWN_MAIN: &str = r#"    if (getenv("GRAMKIT_OWN_MAIN")) {
        char *yy_words[] = {(char *) "a.out", getenv("GRAMKIT_INPUT"), 0};
        ((void (*)(int, char **)) yy_own_main)(2, yy_words);
        return 0;
    }
"#;

fn main(before: &str, body: &str) -> String {
    format!(
        "\n#line 1 \"the main of --run\"\n#undef main\n{before}\
         int main(void)\n{{\n    setvbuf(stdout, 0, _IONBF, 0);\n{body}    return 0;\n}}\n"
    )
}

fn prefix(options: &Settings) -> &str {
    options.get("prefix").unwrap_or("yy")
}

/// A variable for each parameter, and their names as arguments. The caller's own values cannot be
/// known: a pointer leads to zeros, and an object is made by default.
fn variables(declarations: &[&[String]], scanner: &Settings) -> (String, String) {
    let (mut code, mut names): (String, Vec<&str>) = Default::default();
    for words in declarations {
        let [kind @ .., name] = words else { continue };
        let Some(last) = kind.last() else { continue };
        let written = kind.join(" ");
        code += &match last.as_str() {
            _ if scanner.is_on("reentrant") && (written == "yyscan_t" || written == "void *") => {
                format!("    void *{name};\n    {}lex_init(&{name});\n", prefix(scanner))
            }
            "*" => format!("    {written} {name} = ({written}) calloc(1, 1 << 16);\n"),
            "&" => format!("    static {} {name};\n", kind[..kind.len() - 1].join(" ")),
            _ => format!("    static {written} {name};\n"),
        };
        names.push(name);
    }
    (code, names.join(", "))
}

/// A `main` that calls the scanner until the input ends.
pub(super) fn for_scanner(Scanner { file, flex, .. }: &Scanner, rules: Option<&GrammarFile>) -> String {
    let options = &flex.options;
    let helpers = Helpers::of(&file.source.text, flex.code());
    let own: Vec<String> = helpers.expand(tokens("YY_DECL"));
    let bridge = options.is_on("bison-bridge") || options.is_on("bison-locations");
    let usual = [
        ("YYSTYPE *yyvalue", bridge),
        ("YYLTYPE *yyplace", options.is_on("bison-locations")),
        ("yyscan_t yyscanner", options.is_on("reentrant")),
    ];
    let usual: Vec<&str> = usual.into_iter().filter(|it| it.1).map(|it| it.0).collect();
    let signature: Vec<String> =
        if own.len() > 1 { own } else { tokens(&format!("yylex({})", usual.join(", "))) };
    let open = signature.iter().position(|word| word == "(").unwrap_or(1).max(1);
    let (mut body, names): (String, String) =
        variables(&arguments(&signature[open..]).unwrap_or_default().0, options);
    let mut call = format!("{}({names})", signature[open - 1]);
    if options.is_on("c++") {
        body += &format!("    {} yylexer;\n", options.get("yyclass").unwrap_or("yyFlexLexer"));
        call.insert_str(0, "yylexer.");
    }
    if rules.is_some_and(|it| it.bison.settings.is_on("api.token.constructor")) {
        call += ".kind()";
    }
    // The parser's file would have defined these.
    let is_impure = |rules: &&GrammarFile| {
        !bridge && rules.bison.target == Target::C && !rules.bison.settings.is_on("api.pure")
    };
    let globals = rules.filter(is_impure).map_or(String::new(), |rules| {
        let settings = &rules.bison.settings;
        let name = settings.get("%name-prefix").or(settings.get("api.prefix")).unwrap_or("yy");
        let define = |variable: &str| format!("#undef {name}{variable}\n__attribute__((__weak__)) __typeof__({name}{variable}) {name}{variable};\n");
        define("lval") + &if settings.is_on("locations") { define("lloc") } else { String::new() }
    });
    let own_main = if helpers.functions.contains_key("main")
        && !has_conditional_lines(flex.epilogue.of(&file.source.text))
    {
        OWN_MAIN
    } else {
        ""
    };
    main(&globals, &format!("{own_main}{body}    while ({call} > 0)\n        ;\n"))
}

/// A `main` that calls the parser once.
pub(super) fn for_parser(scanner: &Scanner, GrammarFile { file, bison, .. }: &GrammarFile) -> String {
    let (options, settings) = (&scanner.flex.options, &bison.settings);
    let declarations: Vec<Vec<String>> =
        bison.parse_parameters.iter().map(|it| tokens(it.declaration.of(&file.source.text))).collect();
    let (body, names): (String, String) =
        variables(&declarations.iter().map(Vec::as_slice).collect::<Vec<_>>(), options);
    let mut before = String::new();
    if options.is_on("reentrant") {
        before += &format!("int {}lex_init(void **);\n", prefix(options));
    }
    if bison.target == Target::C {
        // An action may leave `yyparse` by `return`, unseen by the recorder.
        return main(&before, &format!("{body}    YYRECORD(\"finish\", yyparse({names}) != 0, 0);\n"));
    }
    let namespace = settings
        .get("api.namespace")
        .or(settings.get("%name-prefix"))
        .or(settings.get("api.prefix"))
        .unwrap_or("yy");
    let class = settings.get("api.parser.class").unwrap_or("parser");
    main(
        &before,
        &format!("    using namespace {namespace};\n{body}    {namespace}::{class}({names}).parse();\n"),
    )
}
