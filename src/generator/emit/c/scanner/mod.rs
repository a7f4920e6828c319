//! A scanner in C or C++, from a flex file.

mod accessors;
mod actions;
mod states;
mod tables;

use self::states::DirectCode;
use super::text::{Copier, Lines, comment_text, number_lines};
use crate::generator::emit::template::{Part, Template, parts};
use crate::generator::load::Scanner;
use crate::generator::model::flex::FlexFile;
use crate::generator::model::scanner::{Effect, ScannerSpec};
use crate::generator::model::settings::Settings;
use crate::generator::read::c_code::{has_conditional_lines, mentions, tokens};
use crate::generator::read::helpers::Helpers;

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

/// What a prefix renames, each without its `yy`: in every scanner, in one in C, and in one with globals.
const RENAMED: [&str; 3] = [
    "alloc realloc free",
    "lex restart wrap _create_buffer _delete_buffer _flush_buffer _switch_to_buffer push_buffer_state \
     pop_buffer_state _scan_buffer _scan_bytes _scan_string lex_init lex_init_extra lex_destroy",
    "in out text leng lineno _flex_debug",
];

/// What a scanner needs, by its options and its code. It has no code for the rest.
#[derive(Clone, Copy)]
struct Features {
    is_class: bool,
    is_reentrant: bool,
    counts_lines: bool,
    /// Whether some rule begins with `^`.
    has_anchors: bool,
    has_yymore: bool,
    /// Whether the automaton is written as code too, and not only as tables.
    is_direct: bool,
    /// Whether it always looks at the byte after a match, which no terminal could put up with.
    is_batch: bool,
    /// Whether a match with no action may be passed over without becoming the token.
    has_shortcuts: bool,
    /// Whether it logs its matches, for `--run` and `--program`.
    records: bool,
}

impl Features {
    fn new(Scanner { file, spec, flex, .. }: &Scanner, records: bool) -> Features {
        let (options, text): (&Settings, &str) = (&flex.options, &file.source.text);
        let has_yymore: bool = options.is_on("yymore") || mentions_anywhere(spec, flex, text, "yymore");
        // The preprocessor could take away the labels that the states jump to.
        let hides_rules: bool = flex.between.iter().any(|code| has_conditional_lines(code.of(text)));
        let is_direct: bool = !spec.can_reject && !options.is_on("debug") && !hides_rules && !records;
        let mut late_code = flex.entry.iter().chain(&flex.between).map(|code| code.of(text));
        let has_late_hooks: bool =
            late_code.any(|code| code.contains("YY_USER_ACTION") || code.contains("YY_BREAK"));
        Features {
            is_class: options.is_on("c++"),
            is_reentrant: options.is_on("reentrant"),
            counts_lines: options.is_on("yylineno") || options.is_on("lex-compat"),
            has_anchors: spec.patterns.iter().any(|pattern| pattern.needs_line_start),
            has_yymore,
            is_direct,
            is_batch: options.is_off("interactive")
                || ["never-interactive", "full", "fast"].iter().any(|it| options.is_on(it)),
            has_shortcuts: is_direct && !has_yymore && !has_late_hooks,
            records,
        }
    }
}

fn mentions_anywhere(spec: &ScannerSpec, flex: &FlexFile, text: &str, word: &str) -> bool {
    spec.effects()
        .filter_map(|effect| effect.code)
        .chain(flex.code())
        .any(|code| mentions(code.of(text), word))
}

/// A scanner that is ready to be written.
pub struct ScannerCode(Template);

impl ScannerCode {
    /// `macros` are the `-D` flags.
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
        let code: DirectCode =
            if features.is_direct { states::write(scanner, features) } else { DirectCode::default() };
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
        template.set("default_rule", (spec.patterns.len() + 1).to_string());
        ScannerCode(template)
    }

    /// The scanner's file, which will be at `path`.
    pub fn source(&self, path: &str) -> Vec<u8> {
        number_lines(&self.0.fill("scanner.c"), path)
    }

    pub fn header(&self, path: &str) -> Vec<u8> {
        number_lines(&self.0.fill("header.h"), path)
    }
}

fn set_switches(template: &mut Template, scanner: &Scanner, features: Features) {
    let Features { is_class, is_reentrant, .. } = features;
    let options: &Settings = &scanner.flex.options;
    let has_main: bool = options.is_on("main");
    let is_interactive: bool =
        options.is_on("always-interactive") || (is_class && options.is_on("interactive"));
    for (name, is_on) in [
        ("class", is_class),
        ("subclass", options.has("yyclass")),
        ("reentrant", is_reentrant),
        ("globals", !is_class && !is_reentrant),
        ("array", !is_class && (options.is_on("array") || options.is_on("lex-compat"))),
        ("bridge", options.is_on("bison-bridge") || options.is_on("bison-locations")),
        ("locations", options.is_on("bison-locations")),
        ("lineno", features.counts_lines),
        ("anchors", features.has_anchors),
        ("yymore", features.has_yymore),
        ("direct", features.is_direct),
        ("batch", features.is_batch),
        ("shortcuts", features.has_shortcuts),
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

/// The recorder learns what `yylex` returns through a macro for `return`, which suits only an `int`.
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
        let declares_int: bool = declaration.iter().take_while(|word| *word != "(").any(|word| word == "int");
        template.switch("sees_returns", !spec.effects().any(has_other_returns));
        template.set("declares_int", u8::from(declares_int).to_string());
        template.set("fingerprint", file.source.fingerprint());
    }
}

fn set_signatures(template: &mut Template, options: &Settings, Features { is_reentrant, .. }: Features) {
    let has_locations: bool = options.is_on("bison-locations");
    let parameters: [(&str, bool); 3] = [
        ("YYSTYPE *yylval_param", has_locations || options.is_on("bison-bridge")),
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

fn renames(options: &Settings, features: Features, macros: &[(String, String)]) -> Lines {
    let mut out = Lines::default();
    for (name, value) in macros {
        out.line(format!("#define {name} {value}"));
    }
    if let Some(prefix) = options.get("prefix").filter(|&prefix| prefix != "yy") {
        let groups: usize = if features.is_class {
            1
        } else if features.is_reentrant {
            2
        } else {
            3
        };
        let accessors = accessors::names(options, features);
        out.line("\n/* The names that the linker sees. */");
        for name in RENAMED[..groups]
            .iter()
            .flat_map(|group| group.split_whitespace())
            .map(str::to_owned)
            .chain(accessors)
        {
            out.line(format!("#undef yy{name}\n#define yy{name} {prefix}{name}"));
        }
    }
    out
}
