//! A scanner in C or C++, from a flex file. This file turns its options into switches, names and
//! signatures; `tables` and `states` write its automaton, and `actions` its rules.

mod actions;
mod states;
mod tables;

use self::states::DirectCode;
use super::text::{CLines, Copier, comment_text, number_lines};
use crate::generator::actions::c_code::{has_conditional_lines, mentions, tokenize};
use crate::generator::actions::helpers::Helpers;
use crate::generator::actions::tokens::{ANY, TokenRun};
use crate::generator::emit::template::{Part, Template, parts};
use crate::generator::load::Scanner;
use crate::generator::model::scanner::{Effect, PatternId, ScannerSpec};
use crate::generator::model::settings::Settings;
use crate::source::Span;

const PARTS: &[Part] = parts![
    "../recorder.h",
    "buffers.c",
    "class.cc",
    "conditions.c",
    "defaults.c",
    "extra_type.h",
    "header.h",
    "interface.h",
    "late_interface.h",
    "lifetime.c",
    "macros.c",
    "matching.c",
    "reading.c",
    "recording.c",
    "scanner.c",
    "state.c",
    "trace.c",
    "variables.c",
    "vectors.c",
    "yylex.c",
];

/// Names that `%option prefix` changes in a scanner in C, each without its `yy`.
const RENAMED_IN_C: &str = "lex restart wrap _create_buffer _delete_buffer _flush_buffer _switch_to_buffer \
    push_buffer_state pop_buffer_state _scan_buffer _scan_bytes _scan_string lex_init lex_init_extra lex_destroy";

/// The number of a pattern in C.
fn rule_number(pattern: PatternId) -> usize {
    pattern.index() + 1
}

/// The number of the rule for a byte that no pattern matches.
fn default_rule_number(spec: &ScannerSpec) -> usize {
    spec.patterns.len() + 1
}

/// What a scanner needs, judged by its options and its code. The output has code only for these.
#[derive(Clone, Copy)]
struct Features {
    /// Whether it is a C++ class.
    is_class: bool,
    is_reentrant: bool,
    /// Whether `yylex` takes a pointer to `yylval`, and one to `yylloc`.
    has_bridge: bool,
    has_locations: bool,
    counts_lines: bool,
    /// Whether some rule begins with `^`.
    has_anchors: bool,
    has_yymore: bool,
    /// Whether `yytext` is an array, with a copy of the token.
    has_array: bool,
    /// Whether the automaton is written as code too, and not only as tables.
    is_direct: bool,
    /// Whether it always reads the byte after a match, as with `flex -B`. At a terminal that waits for
    /// another line.
    always_reads_ahead: bool,
    /// Whether a match with an empty action may be skipped without setting `yytext`.
    skips_empty_actions: bool,
    /// Whether it logs its matches, for `--run` and `--program`.
    records: bool,
}

impl Features {
    fn new(Scanner { file, spec, flex, .. }: &Scanner, records: bool) -> Features {
        let (options, text) = (&flex.options, &file.source.text);
        let mut all_code = spec.effects().filter_map(|effect| effect.code).chain(flex.code());
        let has_yymore = options.is_on("yymore") || all_code.any(|code| mentions(code.of(text), "yymore"));
        // The preprocessor could remove the labels that the states jump to.
        let hides_rules = flex.between.iter().any(|code| has_conditional_lines(code.of(text)));
        let is_direct = !spec.can_reject && !options.is_on("debug") && !hides_rules && !records;
        // defaults.c tests for the hooks, and cannot see those that are defined among the rules.
        let mut late_code = flex.entry.iter().chain(&flex.between).map(|code| code.of(text));
        let has_late_hooks =
            late_code.any(|code| code.contains("YY_USER_ACTION") || code.contains("YY_BREAK"));
        Features {
            is_class: options.is_on("c++"),
            is_reentrant: options.is_on("reentrant"),
            has_bridge: options.is_on("bison-bridge") || options.is_on("bison-locations"),
            has_locations: options.is_on("bison-locations"),
            counts_lines: options.is_on("yylineno") || options.is_on("lex-compat"),
            has_anchors: spec.patterns.iter().any(|pattern| pattern.needs_line_start),
            has_yymore,
            has_array: !options.is_on("c++") && (options.is_on("array") || options.is_on("lex-compat")),
            is_direct,
            always_reads_ahead: options.is_off("interactive")
                || ["never-interactive", "full", "fast"].iter().any(|name| options.is_on(name)),
            skips_empty_actions: is_direct && !has_yymore && !has_late_hooks,
            records,
        }
    }
}

/// A scanner that is ready to be written.
pub struct ScannerCode {
    source: Template,
    header: Template,
}

impl ScannerCode {
    /// `macros` are the `-D` flags, each a name and a value. With `records`, the scanner logs its matches.
    pub fn new(scanner: &Scanner, macros: &[(String, String)], records: bool) -> ScannerCode {
        let Scanner { file, spec, flex, .. } = scanner;
        let features = Features::new(scanner, records);
        let name: Option<&str> = if flex.options.is_off("line") { None } else { Some(&file.source.name) };
        let copier = Copier { source: &file.source, name };
        // The header must leave no macro for a prefix behind, so it spells each name out.
        let mut header: Template = interface(scanner, features, copier, prefix(&flex.options));
        let renames_lex = Helpers::of(&file.source.text, flex.top.iter().copied()).place("yylex").is_some();
        let lex_prefix = if features.is_reentrant && renames_lex { "yy" } else { prefix(&flex.options) };
        header.set("header_lex", format!("{lex_prefix}lex"));

        let mut template: Template = interface(scanner, features, copier, "yy");
        template.switch("moves_text", !features.has_array && moves_text(scanner));
        if records {
            set_recording(&mut template, scanner);
        }
        tables::add(&mut template, scanner, features);
        let code = if features.is_direct { states::write(scanner, features) } else { DirectCode::default() };
        template.set("actions", actions::write(scanner, features, &code.exits, copier));
        template.set("sets", code.sets);
        template.set("states", code.states);

        template.set("renames", renames(&flex.options, features, macros));
        template.set("prologue", copier.all(flex.prologue.iter().copied()));
        template.set("entry", copier.all(flex.entry.iter().copied()));
        template.set("epilogue", copier.all([flex.epilogue]));
        template.set("condition_count", spec.conditions.len().to_string());
        template.set("default_rule", default_rule_number(spec).to_string());
        ScannerCode { source: template, header }
    }

    /// The scanner's file, which will be at `path`.
    pub fn source(&self, path: &str) -> Vec<u8> {
        number_lines(&self.source.fill("scanner.c"), path)
    }

    /// The scanner's header, which will be at `path`.
    pub fn header(&self, path: &str) -> Vec<u8> {
        number_lines(&self.header.fill("header.h"), path)
    }
}

fn prefix(options: &Settings) -> &str {
    options.get("prefix").unwrap_or("yy")
}

/// A template with all that the scanner's file and its header share. The declared names begin with `yy`.
fn interface(scanner: &Scanner, features: Features, copier: Copier<'_>, yy: &str) -> Template {
    let Scanner { file, spec, flex, .. } = scanner;
    let mut template = Template::new(PARTS);
    set_switches(&mut template, scanner, features);
    set_signatures(&mut template, &flex.options, features);
    set_accessors(&mut template, &flex.options, features, yy);
    template.set("yy", yy);
    // A build that asks for no `#line` wants the same bytes from any folder.
    let base_name: &str = file.source.name.rsplit(std::path::is_separator).next().unwrap_or("");
    template.set("source", comment_text(copier.name.unwrap_or(base_name)));
    template.set("top", copier.all(flex.top.iter().copied()));
    let mut conditions = CLines::default();
    for (id, condition) in spec.conditions.iter_enumerated() {
        conditions.line(format!("#define {} {}", condition.name, id.index()));
    }
    template.set("conditions", conditions);
    template
}

/// Whether the user's code changes the pointer `yytext`, as `yytext++` does to drop a quote.
fn moves_text(Scanner { file, spec, flex, .. }: &Scanner) -> bool {
    let moves = |code: Span| {
        let tokens = tokenize(code.of(&file.source.text));
        tokens.find(&["+", "+", "yytext", ";"]).is_some()
            || tokens.find_all(&["yytext", ANY, ANY]).into_iter().any(|at| {
                let is_assigned = tokens.text(at + 1) == "=" && tokens.text_before(at) != "*";
                is_assigned || matches!([1, 2].map(|ahead| tokens.text(at + ahead)), ["+", "+" | "="])
            })
    };
    let all_code = spec.effects().filter_map(|effect| effect.code).chain(flex.code());
    all_code.filter(|code| code.of(&file.source.text).contains("yytext")).any(moves)
}

fn set_switches(template: &mut Template, scanner: &Scanner, features: Features) {
    let Features { is_class, is_reentrant, .. } = features;
    let options = &scanner.flex.options;
    let has_main = options.is_on("main");
    let has_stack = is_class || options.is_on("stack");
    let is_interactive = options.is_on("always-interactive") || (is_class && options.is_on("interactive"));
    let has_full_tables = options.is_on("full") || options.is_on("fast");
    for (name, is_on) in [
        ("class", is_class),
        ("subclass", options.has("yyclass")),
        ("reentrant", is_reentrant),
        ("globals", !is_class && !is_reentrant),
        ("array", features.has_array),
        ("bridge", features.has_bridge),
        ("locations", features.has_locations),
        ("lineno", features.counts_lines),
        ("anchors", features.has_anchors),
        // In the buffer, `yymore` keeps the token's start. In an array, it keeps the copy.
        ("yymore", features.has_yymore && !features.has_array),
        ("array_yymore", features.has_yymore && features.has_array),
        ("direct", features.is_direct),
        ("batch", features.always_reads_ahead),
        ("shortcuts", features.skips_empty_actions),
        ("reject", scanner.spec.can_reject),
        ("stack", has_stack),
        ("prefix", prefix(options) != "yy"),
        ("has_extra_type", options.has("extra-type")),
        ("lex_compat", options.is_on("lex-compat")),
        ("stdinit", options.is_on("stdinit")),
        ("debug", options.is_on("debug")),
        ("record", features.records),
        ("main", has_main),
        ("yywrap", !options.is_off("yywrap") && !has_main),
        ("read", options.is_on("read") || (!options.has("read") && has_full_tables)),
        ("asks_terminal", !is_interactive && !options.is_on("never-interactive")),
        ("scan_buffer", !is_class && !options.is_off("yy_scan_buffer")),
        ("scan_bytes", !is_class && !options.is_off("yy_scan_bytes")),
        ("scan_string", !is_class && !options.is_off("yy_scan_string")),
    ] {
        template.switch(name, is_on);
    }
    for name in ["input", "unput", "yyalloc", "yyrealloc", "yyfree"] {
        template.switch(name, !options.is_off(name));
    }
    for name in ["yy_push_state", "yy_pop_state", "yy_top_state"] {
        template.switch(name, has_stack && !options.is_off(name));
    }
    template.set("is_interactive", u8::from(is_interactive).to_string());
    template.set("debug", u8::from(options.is_on("debug")).to_string());
    template.set("unistd", u8::from(!options.is_off("unistd")).to_string());
}

/// The recorder learns what `yylex` returns by defining `return` as a macro, which works only if every
/// `return` there gives an `int`.
fn set_recording(template: &mut Template, Scanner { file, spec, flex, .. }: &Scanner) {
    let helpers = Helpers::of(&file.source.text, flex.code());
    let has_other_returns = |effect: &Effect| {
        let code = helpers.expand_macros(tokenize(effect.text(&file.source)));
        let lambdas = ["[", "&", "="].map(|capture| code.find(&[capture, "]", "("]));
        code.find(&["return", ";"]).is_some() || lambdas.iter().any(Option::is_some)
    };
    let declaration = helpers.expand_macros(tokenize("YY_DECL"));
    let declares_int = declaration[..declaration.find(&["("]).unwrap_or(declaration.len())].has_any(&["int"]);
    template.switch("sees_returns", !spec.effects().any(has_other_returns));
    template.set("declares_int", u8::from(declares_int).to_string());
    template.set("fingerprint", file.source.fingerprint());
}

fn set_signatures(template: &mut Template, options: &Settings, features: Features) {
    let Features { is_reentrant, has_bridge, has_locations, .. } = features;
    let mut parameters: Vec<&str> = Vec::new();
    if has_bridge {
        parameters.push("YYSTYPE *yylval_param");
    }
    if has_locations {
        parameters.push("YYLTYPE *yylloc_param");
    }
    if is_reentrant {
        parameters.push("yyscan_t yyscanner");
    }
    let parameters: String = parameters.join(", ");
    template.set("lex_parameters", if parameters.is_empty() { "void" } else { &parameters });
    let choose = |reentrant: &'static str, other: &'static str| if is_reentrant { reentrant } else { other };
    // These are written out, and are no macros of C, as the function that is called may be a macro itself.
    template.set("only_parameter", choose("yyscan_t yyscanner", "void"));
    template.set("last_parameter", choose(", yyscan_t yyscanner", ""));
    template.set("only_argument", choose("yyscanner", ""));
    template.set("last_argument", choose(", yyscanner", ""));
    template.set("file_type", if features.is_class { "std::istream &" } else { "FILE *" });
    template.set("storage", choose("    ", "static "));
    template.set("prefix", prefix(options));
    template.set("subclass", options.get("yyclass").unwrap_or(""));
    template.set("extra_type", options.get("extra-type").unwrap_or(""));
}

/// The `#define`s for the `-D` flags and for `%option prefix`.
fn renames(options: &Settings, features: Features, macros: &[(String, String)]) -> CLines {
    let mut out = CLines::default();
    for (name, value) in macros {
        out.line(format!("#define {name} {value}"));
    }
    if let Some(prefix) = options.get("prefix").filter(|&prefix| prefix != "yy") {
        let mut names = String::from("alloc realloc free");
        if !features.is_class {
            names += &format!(" {RENAMED_IN_C}");
        }
        if !features.is_class && !features.is_reentrant {
            names += " in out text leng lineno _flex_debug";
        }
        for (name, ..) in accessed_variables(features) {
            names += &format!(" get_{name} set_{name}");
        }
        out.line("\n/* The names that the linker sees. */");
        for name in names.split_whitespace() {
            // As in flex, a name that `%top` defines wins over the prefix only in a reentrant scanner.
            if features.is_reentrant {
                out.line(format!("#ifndef yy{name}\n#define yy{name} {prefix}{name}\n#endif"));
            } else {
                out.line(format!("#undef yy{name}\n#define yy{name} {prefix}{name}"));
            }
        }
    }
    out
}

/// The variables that have accessors, each as its name after `yyget_`, its own name, and its type.
fn accessed_variables(features: Features) -> Vec<(&'static str, &'static str, &'static str)> {
    if features.is_class {
        return Vec::new();
    }
    let mut variables = vec![
        ("in", "yyin", "FILE *"),
        ("out", "yyout", "FILE *"),
        ("text", "yytext", "char *"),
        ("leng", "yyleng", "int "),
        ("lineno", "yylineno", "int "),
        ("debug", "yy_flex_debug", "int "),
    ];
    if features.is_reentrant {
        variables.extend([("column", "yycolumn", "int "), ("extra", "yyextra", "YY_EXTRA_TYPE ")]);
        if features.has_bridge {
            variables.push(("lval", "yylval", "YYSTYPE *"));
        }
        if features.has_locations {
            variables.push(("lloc", "yylloc", "YYLTYPE *"));
        }
    }
    variables
}

/// The functions like `yyget_text` and `yyset_in`.
fn set_accessors(template: &mut Template, options: &Settings, features: Features, prefix: &str) {
    let (only, last) =
        if features.is_reentrant { ("yyscan_t yyscanner", ", yyscan_t yyscanner") } else { ("void", "") };
    let (mut declarations, mut definitions): (CLines, CLines) = Default::default();
    for (name, variable, c_type) in accessed_variables(features) {
        // In a reentrant scanner, these two belong to the current buffer.
        let needs_buffer = features.is_reentrant && matches!(name, "lineno" | "column");
        if !options.is_off(&format!("yyget_{name}")) {
            let value = if needs_buffer { &format!("YY_CURRENT_BUFFER ? {variable} : 0") } else { variable };
            declarations.line(format!("{c_type}{prefix}get_{name}({only});"));
            definitions.line(format!("{c_type}yyget_{name}({only}) {{ YY_SCANNER return {value}; }}"));
        }
        if !options.is_off(&format!("yyset_{name}")) && !matches!(name, "text" | "leng") {
            let before = if needs_buffer { "YY_NEED_BUFFER; " } else { "" };
            declarations.line(format!("void {prefix}set_{name}({}{last});", c_type.trim_end()));
            let body = format!("YY_SCANNER {before}{variable} = yy_value;");
            definitions.line(format!("void yyset_{name}({c_type}yy_value{last}) {{ {body} }}"));
        }
    }
    template.set("accessor_declarations", declarations);
    template.set("accessors", definitions);
}
