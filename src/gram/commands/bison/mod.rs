//! `gram bison` and `yacc`.

mod conflict_log;
mod flags;

use std::ffi::OsString;
use std::path::is_separator;

use anyhow::bail;

use self::flags::BisonOptions;
use crate::generator::check::examine_grammar;
use crate::generator::emit::c::parser;
use crate::generator::emit::numbers::Numbers;
use crate::generator::emit::{self, report};
use crate::generator::load::{GrammarFile, Reading};
use crate::generator::lr::LrTables;
use crate::generator::model::bison::Target;
use crate::generator::model::settings::Settings;
use crate::generator::read::bison::needs_later_bison;
use crate::gram::listings::automata::AutomatonListing;
use crate::gram::standin;
use crate::os::system;
use crate::render::Format;
use crate::render::console::{Status, complain, print};
use crate::source::{Decoding, Diagnostic, File, Reported, Span, with_lf};
use crate::textbook::methods::Method;
use crate::textbook::view::View;

/// bison's status when `%require` asks for a later version.
const WRONG_VERSION: Status = Status(63);

/// `name` is the name by which it was called: `bison` or `yacc`.
pub fn main(name: &str, arguments: &[OsString]) -> Status {
    let implied = (name == "yacc").then(|| "-y".into());
    let arguments: Vec<OsString> = implied.into_iter().chain(arguments.iter().cloned()).collect();
    standin::conclude(flags::parse(&arguments).and_then(run))
}

fn run(mut request: BisonOptions) -> anyhow::Result<Status> {
    let settings = &mut request.settings;
    if settings.has("%help") {
        return print(with_lf(include_str!("help.txt")).as_bytes());
    } else if settings.has("%version") {
        // Build tools look for just this first line.
        let version = env!("CARGO_PKG_VERSION");
        let text = format!("bison (GNU Bison) 3.8.2\nThis is a stand-in by gramkit {version}.\n");
        return print(text.as_bytes());
    } else if let Some(flag) =
        ["%print-datadir", "%print-localedir", "%update"].into_iter().find(|flag| settings.has(flag))
    {
        bail!("gramkit does not support `--{}`", &flag[1..]);
    }
    if settings.has("%yacc") && system().variable("POSIXLY_CORRECT").is_some() {
        settings.set("posix", "", Span::default());
    }
    let [path] = request.files.as_slice() else {
        bail!("give one grammar file, and not {}", request.files.len())
    };
    let file = File::new(system().read_source(path, Decoding::Clean)?, false);
    let reading = Reading::as_flex_or_bison(request.settings.clone());
    let loaded: Result<(GrammarFile, LrTables), Reported> = GrammarFile::load(file.clone(), &reading)
        .and_then(|rules| {
            let lr = rules.lr_tables()?;
            examine_grammar(&rules, &lr, None, &|category| request.warnings.in_full(category))?;
            file.diagnostics().extend(unsupported(&rules));
            Ok((rules, lr))
        });
    let is_sound = standin::report(&file, &request.console);
    let Ok((rules, lr)) = loaded else { return Ok(Status::BAD_INPUT) };
    let conflicts_pass: bool = conflict_log::print(&rules, &lr, &request.warnings);
    if !is_sound || !conflicts_pass {
        Ok(if needs_later_bison(&rules.bison.settings) { WRONG_VERSION } else { Status::BAD_INPUT })
    } else if request.settings.has("%syntax-only") {
        Ok(Status::FINE)
    } else {
        standin::write_outputs(&outputs(&rules, &lr, &request)?, &request.files)
    }
}

fn unsupported(GrammarFile { grammar, bison, .. }: &GrammarFile) -> Option<Diagnostic> {
    let place = |names: &[&str]| {
        names.iter().map(|name| bison.settings.span(name)).find(|span| !span.is_empty()).unwrap_or_default()
    };
    let (span, feature) = match (bison.target, grammar.other_starts.first()) {
        (Target::GlrC | Target::GlrCpp, _) => (place(&["%glr-parser", "%skeleton"]), "GLR parsers"),
        (Target::Java | Target::D, _) => (place(&["%language", "%skeleton"]), "parsers in Java or D"),
        (Target::Rust, _) => return Some(standin::for_rust(place(&["%language"]))),
        (Target::Custom, _) => (place(&["%skeleton"]), "a skeleton of your own"),
        (_, Some(&second)) => (grammar.rules[second].span, "several start symbols in C or C++"),
        _ => return None,
    };
    Some(Diagnostic::error(span, format!("gramkit does not support {feature}")))
}

/// The name and the contents of each file to write.
fn outputs(
    rules: &GrammarFile,
    lr: &LrTables,
    request: &BisonOptions,
) -> anyhow::Result<Vec<(String, Vec<u8>)>> {
    let settings = &rules.bison.settings;
    let OutputNames { parser, header, stem } = OutputNames::new(&rules.file.source.name, settings);
    let named = |flag: &str, extension: &str| {
        settings
            .get(flag)
            .filter(|name| !name.is_empty())
            .map_or(format!("{stem}.{extension}"), str::to_owned)
    };
    let numbers = Numbers::new(rules, lr);
    let paths = parser::OutputPaths {
        parser,
        header: settings.has("%header").then_some(header),
        prefix_map: request.prefix_map.clone(),
    };
    let mut outputs: Vec<(String, Vec<u8>)> = parser::write(&numbers, &paths, emit::records());
    if settings.is_on("%verbose") {
        outputs
            .push((named("%report-file", "output"), report::write(&numbers, request.details).into_bytes()));
    }
    if settings.has("%graph") {
        let mut dot: Vec<u8> = Vec::new();
        AutomatonListing::item_sets(&View::new(&rules.grammar, lr, Method::Parser))
            .write(&mut dot, Format::Dot)?;
        outputs.push((named("%graph", "gv"), dot));
    }
    if settings.has("%xml") || settings.has("%html") {
        complain("warning: no XML or HTML report is written; `gram report` makes a page\n");
    }
    Ok(outputs)
}

pub struct OutputNames {
    pub parser: String,
    pub header: String,
    /// What the reports are named after: the parser's name without `.tab` and its extension.
    pub stem: String,
}

/// A path without its extension, and the extension with its dot.
fn split_extension(path: &str) -> (&str, &str) {
    path.rfind(|character| character == '.' || is_separator(character))
        .filter(|&at| path[at..].starts_with('.'))
        .map_or((path, ""), |at| path.split_at(at))
}

impl OutputNames {
    pub fn new(input: &str, settings: &Settings) -> OutputNames {
        let is_cpp = settings.get("%language").is_some_and(|language| language.eq_ignore_ascii_case("c++"));
        let usual = if is_cpp { ".cc" } else { ".c" };
        let (input_stem, input_extension) =
            split_extension(input.rsplit(is_separator).next().unwrap_or(input));
        let (base, stem, extension) = match settings.get("%output").map(split_extension) {
            Some((base, extension)) => {
                let stem =
                    base.strip_suffix(".tab").or(base.strip_suffix("_tab")).filter(|_| !extension.is_empty());
                (base.to_owned(), stem.unwrap_or(base), extension.to_owned())
            }
            None => {
                let is_yacc = settings.has("%yacc");
                let stem = settings.get("%file-prefix").unwrap_or(if is_yacc { "y" } else { input_stem });
                // `calc.ypp` gives `calc.tab.cpp`.
                let follows_input = !is_yacc && !matches!(input_extension, "" | ".y");
                let extension = if follows_input {
                    input_extension.replace('y', "c").replace('Y', "C")
                } else {
                    usual.to_owned()
                };
                (format!("{stem}.tab"), stem, extension)
            }
        };
        let header_extension =
            if extension.is_empty() { usual } else { &extension }.replace('c', "h").replace('C', "H");
        let header = settings
            .get("%header")
            .filter(|name| !name.is_empty())
            .map_or(format!("{base}{header_extension}"), str::to_owned);
        OutputNames { parser: base + &extension, header, stem: stem.to_owned() }
    }
}
