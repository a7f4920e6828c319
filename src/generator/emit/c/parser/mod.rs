//! A parser in C or C++, from a bison file. Each module here fills in its share of one `Template`.

mod actions;
mod chains;
mod interface;
mod structs;
mod symbols;
mod tables;
mod threaded;
mod values;

use index_vec::IndexVec;

use self::tables::PackedGotos;
use super::text::{CLines, Copier, comment_text, number_lines};
use crate::generator::emit::numbers::Numbers;
use crate::generator::emit::template::{Part, Template, parts};
use crate::generator::model::bison::{BisonFile, Target};
use crate::generator::model::grammar::{Grammar, ProductionId};
use crate::generator::model::settings::Settings;

const PARTS: &[Part] = parts![
    "../recorder.h",
    "chains.c",
    "class.cc",
    "class.hh",
    "class_header.hh",
    "correction.c",
    "debug.h",
    "formats.c",
    "header.h",
    "interface.h",
    "location.hh",
    "location_header.hh",
    "macros.c",
    "messages.c",
    "names.c",
    "old_header.hh",
    "parse.cc",
    "parser.c",
    "plain.c",
    "push.c",
    "recovery.c",
    "showing.c",
    "stacks.c",
    "symbols.hh",
    "tables.c",
    "threaded.c",
    "threaded_tables.c",
    "tracing.c",
    "types.c",
    "variant.hh",
    "yyparse.c",
];

/// Where a parser's files go.
pub struct OutputPaths {
    pub parser: String,
    pub header: Option<String>,
    /// From `-M`: the prefix of a path, and what the output writes in its place. The last match wins.
    pub prefix_map: Vec<(String, String)>,
}

impl OutputPaths {
    /// A path as the output spells it.
    fn shown(&self, path: &str) -> String {
        for (old, new) in self.prefix_map.iter().rev() {
            if let Some(rest) = path.strip_prefix(old) {
                return format!("{new}{rest}");
            }
        }
        path.to_owned()
    }
}

/// Not every kind of parser reads every table, and a compiler would warn of the unused ones.
fn perhaps_unused(tables: &CLines) -> String {
    String::from_utf8_lossy(&tables.0).replace("] = {", "] YYUNUSED = {")
}

fn file_name(path: &str) -> &str {
    path.rsplit(std::path::is_separator).next().unwrap_or(path)
}

/// What all parts of the output are made from.
#[derive(Clone, Copy)]
struct Inputs<'a> {
    numbers: &'a Numbers<'a>,
    grammar: &'a Grammar,
    bison: &'a BisonFile,
    settings: &'a Settings,
    paths: &'a OutputPaths,
    copier: Copier<'a>,
}

impl Inputs<'_> {
    fn is_class(&self) -> bool {
        self.bison.target == Target::Cpp
    }

    /// Whether it has `yypush_parse`, which is given one token at a time.
    fn pushes(&self) -> bool {
        self.settings.get("api.push-pull").is_some_and(|style| style != "pull")
    }

    fn has_locations(&self) -> bool {
        self.settings.is_on("locations")
    }

    fn has_variants(&self) -> bool {
        self.settings.is("api.value.type", "variant")
    }

    /// As in yacc, a grammar with `<types>` and no `%union` brings its own `YYSTYPE`.
    fn leaves_value_type_to_user(&self) -> bool {
        let Inputs { grammar, bison, settings, .. } = self;
        let mut actions = bison.annotations.iter().flat_map(|annotations| &annotations.action);
        let has_types = grammar.tokens.iter().any(|token| token.value_type.is_some())
            || grammar.rules.iter().any(|rule| rule.value_type.is_some())
            || actions.any(|action| action.references.iter().any(|reference| reference.value_type.is_some()));
        has_types && bison.unions.is_empty() && !settings.has("api.value.type")
    }

    /// What the names of types and macros begin with.
    fn api_prefix(&self) -> &str {
        self.settings.get("api.prefix").unwrap_or("yy")
    }

    /// The same in capitals, as in `YYSTYPE`.
    fn macro_prefix(&self) -> String {
        self.api_prefix().to_ascii_uppercase()
    }

    /// What the names of the tokens' constants begin with.
    fn token_prefix(&self) -> &str {
        self.settings.get("api.token.prefix").unwrap_or("")
    }

    /// What the names of functions and variables begin with.
    fn name_prefix(&self) -> &str {
        self.settings.get("%name-prefix").unwrap_or(self.api_prefix())
    }

    /// The macro that keeps a file from being included twice.
    fn guard(&self, path: &str) -> String {
        let name = format!("YY_{}_{}_INCLUDED", self.name_prefix(), self.paths.shown(path));
        let words = name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
        words.collect::<Vec<&str>>().join("_").to_ascii_uppercase()
    }
}

/// The path and the text of each file of a parser. With `records`, it logs its steps, for `--run` and
/// `--program`.
pub fn write(numbers: &Numbers<'_>, paths: &OutputPaths, records: bool) -> Vec<(String, Vec<u8>)> {
    let Numbers { grammar, bison, source, .. } = *numbers;
    let name: String = paths.shown(&source.name);
    let copier = Copier { source, name: if bison.settings.has("%no-lines") { None } else { Some(&name) } };
    let inputs = Inputs { numbers, grammar, bison, settings: &bison.settings, paths, copier };
    let mut template = Template::new(PARTS);
    add_settings(&mut template, inputs);
    template.switch("record", records);
    template.set("fingerprint", source.fingerprint());
    // `threaded::add` may turn this on.
    template.switch("threaded", false);
    add_code(&mut template, inputs);
    symbols::add(&mut template, inputs);
    // A record has every step.
    let is_idle: IndexVec<ProductionId, bool> =
        grammar.productions.indices().map(|id| !records && inputs.is_idle(id)).collect();
    let gotos: PackedGotos = tables::add(&mut template, inputs, &is_idle);
    actions::add(&mut template, inputs, &gotos);
    if records {
        values::add(&mut template, inputs);
    }
    // Each file is a path, and the fixed part that it is made from.
    let (mut files, parser, header): (Vec<(String, &str)>, &str, &str) = if inputs.is_class() {
        interface::add_class(&mut template, inputs);
        (interface::add_location_files(&mut template, inputs), "class.cc", "class_header.hh")
    } else {
        interface::add_functions(&mut template, inputs);
        if !records {
            threaded::add(&mut template, inputs, &gotos, &is_idle);
        }
        (Vec::new(), "parser.c", "header.h")
    };
    files.push((paths.parser.clone(), parser));
    if let Some(path) = &paths.header {
        files.push((path.clone(), header));
    }
    let fill = |path: &str, part: &str| number_lines(&template.fill(part), &paths.shown(path));
    files.iter().map(|(path, part)| (path.clone(), fill(path, part))).collect()
}

fn add_settings(template: &mut Template, inputs: Inputs<'_>) {
    let Inputs { settings, paths, .. } = inputs;
    let style = settings.get("parse.error").unwrap_or("simple");
    for (name, is_on) in [
        ("class", inputs.is_class()),
        ("header", paths.header.is_some()),
        ("api_prefix", inputs.api_prefix() != "yy"),
        ("locations", inputs.has_locations()),
        ("own_value_type", inputs.leaves_value_type_to_user()),
        ("location_type", settings.has("api.location.type")),
        ("lac", inputs.grammar.tuning.uses_lac),
        ("messages", style != "simple"),
        ("verbose", style == "verbose"),
        ("custom", style == "custom"),
        ("plain_names", matches!(style, "custom" | "detailed")),
    ] {
        template.switch(name, is_on);
    }
    // With no `#line`, nothing may tell where the build was.
    template.set("source", comment_text(inputs.copier.name.unwrap_or(file_name(&inputs.copier.source.name))));
    template.set("lloc_is_ours", if inputs.has_locations() { "defined YYLLOC_IS_OURS" } else { "1" });
    template.set("yy", inputs.api_prefix());
    template.set("YY", inputs.macro_prefix());
    template.set("name", inputs.name_prefix());
    template.set("guard", inputs.guard(paths.header.as_deref().unwrap_or("")));
    template.set("location_type", settings.get("api.location.type").unwrap_or(""));
    template.set("traces", u8::from(settings.is_on("parse.trace")).to_string());
    template.set("needs_names", u8::from(style != "simple" || settings.has("%token-table")).to_string());
}

fn add_code(template: &mut Template, Inputs { bison, copier, .. }: Inputs<'_>) {
    for name in ["top", "requires", "provides", "code", "pre-printer", "post-printer", "epilogue"] {
        let wanted = if name == "code" { "" } else { name };
        let blocks = bison.code.iter().filter(|(qualifier, _)| qualifier.of(&copier.source.text) == wanted);
        template.set(name, copier.all(blocks.map(|&(_, code)| code)));
    }
    template.set("prologue", copier.all(bison.prologues[0].iter().copied()));
    template.set("late_prologue", copier.all(bison.prologues[1].iter().copied()));
    template.set("last_section", copier.all([bison.epilogue]));
}
