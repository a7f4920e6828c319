//! A scanner in C or C++, from a flex file.

mod accessors;
mod actions;
mod states;
mod tables;

use self::states::DirectCode;
use super::copy::{Copier, number_lines};
use super::text::{CLines, comment_text};
use crate::generator::actions::c_code::{has_conditional_lines, mentions, tokens};
use crate::generator::actions::helpers::Helpers;
use crate::generator::emit::template::{Part, Template, parts};
use crate::generator::load::Scanner;
use crate::generator::model::scanner::{Effect, PatternId, ScannerSpec};
use crate::generator::model::settings::Settings;

const PARTS: &[Part] = parts![
    "../recorder.h",
    "buffers.c",
    "class.cc",
    "conditions.c",
    "defaults.c",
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

/// The names that `%option prefix` changes, each without its `yy`: in every scanner, in a scanner in C, and
/// in one that is not reentrant.
const RENAMED_ALWAYS: &str = "alloc realloc free";
const RENAMED_IN_C: &str = "lex restart wrap _create_buffer _delete_buffer _flush_buffer _switch_to_buffer \
    push_buffer_state pop_buffer_state _scan_buffer _scan_bytes _scan_string lex_init lex_init_extra lex_destroy";
const RENAMED_GLOBALS: &str = "in out text leng lineno _flex_debug";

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
            is_direct,
            always_reads_ahead: options.is_off("interactive")
                || ["never-interactive", "full", "fast"].iter().any(|it| options.is_on(it)),
            skips_empty_actions: is_direct && !has_yymore && !has_late_hooks,
            records,
        }
    }
}

/// A scanner that is ready to be written.
pub struct ScannerCode(Template);

impl ScannerCode {
    /// `macros` are the `-D` flags, each a name and a value. With `records`, the scanner logs its matches.
    pub fn new(scanner: &Scanner, macros: &[(String, String)], records: bool) -> ScannerCode {
        let Scanner { file, spec, flex, .. } = scanner;
        let features = Features::new(scanner, records);
        let copier = Copier {
            source: &file.source,
            name: (!flex.options.is_off("line")).then_some(&file.source.name),
        };
        let mut template = Template::new(PARTS);
        set_switches(&mut template, scanner, features);
        set_signatures(&mut template, &flex.options, features);
        set_recording(&mut template, scanner, records);
        accessors::add(&mut template, &flex.options, features);
        tables::add(&mut template, scanner, features);
        let code = if features.is_direct { states::write(scanner, features) } else { DirectCode::default() };
        template.set("actions", actions::write(scanner, features, &code.exits, copier));
        template.set("sets", code.sets);
        template.set("states", code.states);

        template.set("source", comment_text(&file.source.name));
        template.set("renames", renames(&flex.options, features, macros));
        template.set("top", copier.all(flex.top.iter().copied()));
        template.set("prologue", copier.all(flex.prologue.iter().copied()));
        template.set("entry", copier.all(flex.entry.iter().copied()));
        template.set("epilogue", copier.all([flex.epilogue]));
        let conditions =
            spec.conditions.iter_enumerated().map(|(id, it)| format!("#define {} {}\n", it.name, id.index()));
        template.set("conditions", conditions.collect::<String>());
        template.set("condition_count", spec.conditions.len().to_string());
        template.set("default_rule", default_rule_number(spec).to_string());
        ScannerCode(template)
    }

    /// The scanner's file, which will be at `path`.
    pub fn source(&self, path: &str) -> Vec<u8> {
        number_lines(&self.0.fill("scanner.c"), path)
    }

    /// The scanner's header, which will be at `path`.
    pub fn header(&self, path: &str) -> Vec<u8> {
        number_lines(&self.0.fill("header.h"), path)
    }
}

fn set_switches(template: &mut Template, scanner: &Scanner, features: Features) {
    let Features { is_class, is_reentrant, .. } = features;
    let options = &scanner.flex.options;
    let has_main = options.is_on("main");
    let is_interactive = options.is_on("always-interactive") || (is_class && options.is_on("interactive"));
    for (name, is_on) in [
        ("class", is_class),
        ("subclass", options.has("yyclass")),
        ("reentrant", is_reentrant),
        ("globals", !is_class && !is_reentrant),
        ("array", !is_class && (options.is_on("array") || options.is_on("lex-compat"))),
        ("bridge", features.has_bridge),
        ("locations", features.has_locations),
        ("lineno", features.counts_lines),
        ("anchors", features.has_anchors),
        ("yymore", features.has_yymore),
        ("direct", features.is_direct),
        ("batch", features.always_reads_ahead),
        ("shortcuts", features.skips_empty_actions),
        ("reject", scanner.spec.can_reject),
        ("stack", is_class || options.is_on("stack")),
        ("debug", options.is_on("debug")),
        ("main", has_main),
        ("yywrap", !options.is_off("yywrap") && !has_main),
        (
            "read",
            options.is_on("read")
                || (!options.has("read") && (options.is_on("full") || options.is_on("fast"))),
        ),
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
    for (name, is_on) in [
        ("is_interactive", is_interactive),
        ("debug", options.is_on("debug")),
        ("unistd", !options.is_off("unistd")),
    ] {
        template.set(name, u8::from(is_on).to_string());
    }
}

/// The recorder learns what `yylex` returns by defining `return` as a macro, which works only if every
/// `return` there gives an `int`.
fn set_recording(template: &mut Template, Scanner { file, spec, flex, .. }: &Scanner, records: bool) {
    template.switch("record", records);
    if records {
        let helpers = Helpers::of(&file.source.text, flex.code());
        let has_other_returns = |effect: &Effect| {
            let words: Vec<String> = helpers.expand(tokens(effect.text(&file.source)));
            let is_lambda =
                |three: &[String]| three[1..] == ["]", "("] && ["[", "&", "="].contains(&&*three[0]);
            words.windows(2).any(|two| two == ["return", ";"]) || words.windows(3).any(is_lambda)
        };
        let declaration: Vec<String> = helpers.expand(vec!["YY_DECL".to_owned()]);
        let declares_int = declaration.iter().take_while(|word| *word != "(").any(|word| word == "int");
        template.switch("sees_returns", !spec.effects().any(has_other_returns));
        template.set("declares_int", u8::from(declares_int).to_string());
        template.set("fingerprint", file.source.fingerprint());
    }
}

fn set_signatures(template: &mut Template, options: &Settings, features: Features) {
    let Features { is_reentrant, has_bridge, has_locations, .. } = features;
    let parameters = [
        ("YYSTYPE *yylval_param", has_bridge),
        ("YYLTYPE *yylloc_param", has_locations),
        ("yyscan_t yyscanner", is_reentrant),
    ];
    let parameters: Vec<&str> = parameters.into_iter().filter(|it| it.1).map(|it| it.0).collect();
    template
        .set("lex_parameters", if parameters.is_empty() { "void".to_owned() } else { parameters.join(", ") });
    let choose = |reentrant: &'static str, other: &'static str| if is_reentrant { reentrant } else { other };
    template.set("only_parameter", choose("yyscan_t", "void"));
    template.set("last_parameter", choose(", yyscan_t", ""));
    template.set("wrap_parameter", choose("yyscanner", ""));
    template.set("storage", choose("    ", "static "));
    template.set("yy", options.get("prefix").unwrap_or("yy"));
    template.set("subclass", options.get("yyclass").unwrap_or(""));
    template.set("extra_type", options.get("extra-type").unwrap_or("void *"));
}

/// The `#define`s for the `-D` flags and for `%option prefix`.
fn renames(options: &Settings, features: Features, macros: &[(String, String)]) -> CLines {
    let mut out = CLines::default();
    for (name, value) in macros {
        out.line(format!("#define {name} {value}"));
    }
    if let Some(prefix) = options.get("prefix").filter(|&prefix| prefix != "yy") {
        let groups = [
            (RENAMED_ALWAYS, true),
            (RENAMED_IN_C, !features.is_class),
            (RENAMED_GLOBALS, !features.is_class && !features.is_reentrant),
        ];
        let names = groups.into_iter().filter(|it| it.1).flat_map(|it| it.0.split_whitespace());
        out.line("\n/* The names that the linker sees. */");
        for name in names.map(str::to_owned).chain(accessors::names(features)) {
            out.line(format!("#undef yy{name}\n#define yy{name} {prefix}{name}"));
        }
    }
    out
}
