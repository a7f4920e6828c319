//! Builds a user's scanner, or scanner and parser, into a program with a recorder, with no help from a build file.
//!
//! Which sources belong to the program is a guess. So each is compiled by itself, those that fail are left
//! out, and the others go into a library, from which the linker takes only what it needs.

use std::path::{Component, Path, PathBuf};

use anyhow::{Context, anyhow};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::build_file::text_of;
use super::driver;
use super::program::{EXECUTABLE, Files};
use super::project::{Main, Project, has_main, is_cpp_source};
use crate::generator::actions::c_code::mentions;
use crate::generator::actions::project::{Include, Included};
use crate::generator::emit::c::parser::{self, OutputPaths};
use crate::generator::emit::c::scanner::ScannerCode;
use crate::generator::emit::numbers::Numbers;
use crate::generator::load::GrammarFile;
use crate::generator::model::bison::Target;
use crate::gram::toolbox::CLASS_HEADER;
use crate::gram::toolbox::c_compiler::{CCompiler, in_usual_form, lacks_definitions};
use crate::os::child::{self, Command, Finished, Terms};
use crate::os::{FileKind, host, system};
use crate::render::console::{Stop, complain};
use crate::source::{Diagnostic, File, Span};

/// The outputs lie this deep in the temporary folder, so that `#include "../x.h"` can stay inside it.
const NEST: &str = "a/b/c";
const SCANNER: &str = "gram-scanner.c";
const PARSER: &str = "gram-parser.c";
const HEADER: &str = "gram-parser.h";
const FOR_MICROSOFT: &str = "gram-microsoft.h";
const DRIVER: &str = "gram-main.c";
const SUPPORT: &str = "gram-support.c";
/// Course code is often older than the compiler, which would refuse it for these.
const LENIENT_C: [&str; 7] = [
    "-xc",
    "-std=gnu11",
    "-fcommon",
    "-Wno-implicit-function-declaration",
    "-Wno-implicit-int",
    "-Wno-int-conversion",
    "-Wno-incompatible-pointer-types",
];
const LENIENT_CPP: [&str; 3] = ["-xc++", "-fpermissive", "-Wno-register"];

/// A program, or the messages of the tool that has failed.
pub(super) type Built = Result<PathBuf, String>;

/// A source, and how it is compiled.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Unit {
    source: PathBuf,
    is_cpp: bool,
    /// Whether its `main` gets another name, so that it is not the program's.
    hides_main: bool,
}

pub(super) struct Build {
    folder: PathBuf,
    header_folders: Vec<PathBuf>,
    /// Whether the grammar is there for its parser, and not only for its header.
    parses: bool,
    shows_values: bool,
    /// Whether the code uses `yydebug`, which is there only after `bison -t`.
    traces: bool,
    /// Whether the two files are taken for C++, in each of the attempts.
    languages: Vec<bool>,
    objects: FxHashMap<Unit, Built>,
}

impl Build {
    /// Writes the generated sources into the folder.
    pub fn new(
        folder: &Path,
        files: Files<'_>,
        project: &Project,
        shows_values: bool,
    ) -> Result<Build, Stop> {
        let own_main = project
            .main
            .iter()
            .filter_map(|main| if let Main::Source(path) = main { Some(path) } else { None });
        let texts = files
            .both()
            .map(|file| file.source.text.to_string())
            .chain(own_main.clone().map(|path| text_of(path)));
        let traces: bool = mentions(&texts.collect::<String>(), "yydebug");
        let has_cpp_sources = own_main.chain(&project.companions).any(|path| is_cpp_source(path));
        let build = Build {
            folder: folder.join(NEST),
            header_folders: project.header_folders.clone(),
            parses: files.parses,
            shows_values,
            traces,
            languages: if is_cpp(files, &project.includes) {
                vec![true]
            } else {
                vec![has_cpp_sources, !has_cpp_sources]
            },
            objects: FxHashMap::default(),
        };
        build.write_sources(files, project)?;
        Ok(build)
    }

    /// Writes a file in the temporary folder. A name that would lead out of it is skipped.
    fn write(&self, name: &str, contents: &[u8]) -> anyhow::Result<()> {
        let climbs = Path::new(name).components().filter(|part| *part == Component::ParentDir).count();
        if Path::new(name).is_relative() && climbs <= NEST.split('/').count() {
            let path = self.folder.join(name);
            system()
                .make_folder(path.parent().unwrap_or(&self.folder))
                .and_then(|()| system().write_file(&path, contents, FileKind::Text))
                .context("cannot write a temporary file")?;
        }
        Ok(())
    }

    fn write_sources(&self, files: Files<'_>, project: &Project) -> Result<(), Stop> {
        let code = ScannerCode::new(files.scanner, &[], true);
        let (mut parser, mut header) = (Vec::new(), Vec::new());
        if let Some(rules) = files.rules {
            if !matches!(rules.bison.target, Target::C | Target::Cpp)
                || !rules.grammar.other_starts.is_empty()
            {
                return Err(anyhow!(
                    "`gram bison` cannot build {}, so it cannot be run",
                    rules.file.source.name
                )
                .into());
            }
            let paths = OutputPaths {
                parser: PARSER.to_owned(),
                header: Some(HEADER.to_owned()),
                prefix_map: Vec::new(),
            };
            for (name, contents) in parser::write(&Numbers::new(rules, &rules.lr_tables()?), &paths, true) {
                match name.as_str() {
                    PARSER => parser = contents,
                    HEADER => header = contents,
                    other => self.write(other, &contents)?,
                }
            }
        }
        let forwarded = |to: &str| format!("#include <{to}>\n").into_bytes();
        // What the two files themselves include is written last, and so wins.
        let lists = [&project.other_includes, &project.includes_of_main, &project.includes];
        for Include { name, file } in lists.into_iter().flatten() {
            let contents: Vec<u8> = match file {
                Included::ScannerSource => forwarded(SCANNER),
                Included::ParserSource => forwarded(if self.parses { PARSER } else { HEADER }),
                Included::ParserHeader if files.rules.is_some() => forwarded(HEADER),
                Included::ScannerHeader => code.header(name),
                _ => continue,
            };
            self.write(name, &contents)?;
        }
        // The driver needs the declarations of the file that it calls.
        let main: String = match files.rules.filter(|_| self.parses) {
            Some(rules) => driver::for_parser(files.scanner, rules),
            None => driver::for_scanner(files.scanner, files.rules),
        };
        let outputs: [(&str, &[u8]); 7] = [
            (SCANNER, &code.source(SCANNER)),
            (PARSER, &parser),
            (HEADER, &header),
            (DRIVER, &[forwarded(self.generated(&project.includes)[0]), main.into_bytes()].concat()),
            (SUPPORT, include_bytes!("support.c")),
            (FOR_MICROSOFT, b"#define __attribute__(weak) __declspec(selectany)\n"),
            ("FlexLexer.h", CLASS_HEADER.as_bytes()),
        ];
        Ok(outputs.into_iter().try_for_each(|(name, contents)| self.write(name, contents))?)
    }

    /// The generated sources that none of these includes stands for. There is at least one.
    fn generated(&self, includes: &[Include]) -> Vec<&'static str> {
        let has = |file: Included| includes.iter().any(|include| include.file == file);
        if !self.parses || has(Included::ParserSource) {
            return vec![SCANNER];
        }
        if has(Included::ScannerSource) { vec![PARSER] } else { vec![PARSER, SCANNER] }
    }

    /// Builds the program around the project's own `main`, or around that of `driver`.
    pub fn program(&mut self, project: &Project, uses_own_main: bool) -> anyhow::Result<Built> {
        let mut names: Vec<&str> = self.generated(&project.includes);
        let mut mains: Vec<PathBuf> = Vec::new();
        if let Some(Main::Source(path)) = &project.main {
            mains.push(path.clone());
        }
        let is_in_main = |file: Included| project.includes_of_main.iter().any(|include| include.file == file);
        if uses_own_main {
            names.retain(|&name| {
                !is_in_main(if name == PARSER { Included::ParserSource } else { Included::ScannerSource })
            });
        } else {
            names[0] = DRIVER;
        }
        let mut required: Vec<PathBuf> = names.iter().map(|name| self.folder.join(name)).collect();
        let mut optional: [Vec<PathBuf>; 2] = [project.companions.clone(), project.other_sources.clone()];
        if uses_own_main { &mut required } else { &mut optional[1] }.extend(mains);

        let executable: PathBuf =
            self.folder.join(format!("{}{EXECUTABLE}", if uses_own_main { "own-" } else { "" }));
        let mut first_messages: Option<String> = None;
        for is_cpp in self.languages.clone() {
            match self.attempt(&required, &optional, (is_cpp, uses_own_main), &executable) {
                Ok(Ok(())) => return Ok(Ok(executable)),
                Ok(Err(messages)) => _ = first_messages.get_or_insert(messages),
                // A compiler for the second language need not be there.
                Err(error) if first_messages.is_none() => return Err(error),
                Err(_) => {}
            }
        }
        let messages: String = first_messages.unwrap_or_default();
        let lines: Vec<String> = messages.lines().map(in_usual_form).collect();
        Ok(Err(lines.join("\n").replace(&self.folder.join("").display().to_string(), "")))
    }

    /// Links with the first list of `optional` sources, and if something is then missing, with both.
    fn attempt(
        &mut self,
        required: &[PathBuf],
        optional: &[Vec<PathBuf>; 2],
        (is_cpp, uses_own_main): (bool, bool),
        executable: &Path,
    ) -> anyhow::Result<Result<(), String>> {
        let unit = |source: &PathBuf, hides_main: bool| Unit {
            source: source.clone(),
            is_cpp: is_cpp || is_cpp_source(source),
            hides_main,
        };
        let mut units: Vec<Unit> = required.iter().map(|source| unit(source, !uses_own_main)).collect();
        units.push(unit(&self.folder.join(SUPPORT), false));
        let mut objects: Vec<PathBuf> = match self.compile_all(&units)?.into_iter().collect() {
            Ok(objects) => objects,
            Err(messages) => return Ok(Err(messages)),
        };
        let support: Vec<PathBuf> = objects.split_off(required.len());
        let (mut library, mut messages): (Vec<PathBuf>, String) = Default::default();
        let mut needs_cpp: bool = units.iter().any(|unit| unit.is_cpp);
        // Why a source was left out may be why the link fails.
        let mut left_out = String::new();
        for (round, sources) in optional.iter().enumerate() {
            if round > 0 && (sources.is_empty() || !lacks_definitions(&messages)) {
                break;
            }
            let units: Vec<Unit> =
                sources.iter().map(|source| unit(source, has_main(&text_of(source)))).collect();
            for (unit, mut built) in units.iter().zip(self.compile_all(&units)?) {
                if built.is_err() && unit.is_cpp && !is_cpp_source(&unit.source) {
                    built = self.compile_all(&[Unit { is_cpp: false, ..unit.clone() }])?.remove(0).or(built);
                }
                needs_cpp |= unit.is_cpp && built.is_ok();
                match built {
                    Ok(object) => library.push(object),
                    Err(said) if round == 0 => left_out += &said,
                    Err(_) => {}
                }
            }
            let inputs: Vec<PathBuf> = [objects.clone(), self.archive(&library), support.clone()].concat();
            let linked: Finished = link(&inputs, needs_cpp, executable)?;
            if linked.has_succeeded() {
                return Ok(Ok(()));
            }
            messages = String::from_utf8_lossy(&linked.stderr).into_owned();
        }
        Ok(Err(if left_out.is_empty() { messages } else { left_out }))
    }

    /// An object for each unit. None is compiled twice.
    fn compile_all(&mut self, units: &[Unit]) -> anyhow::Result<Vec<Built>> {
        let first: usize = self.objects.len();
        let new: Vec<&Unit> = units.iter().filter(|unit| !self.objects.contains_key(unit)).collect();
        let built: Vec<anyhow::Result<Built>> =
            new.par_iter().enumerate().map(|(at, unit)| self.compile(unit, first + at)).collect();
        for (unit, object) in new.into_iter().zip(built) {
            self.objects.insert(unit.clone(), object?);
        }
        Ok(units.iter().map(|unit| self.objects[unit].clone()).collect())
    }

    fn compile(&self, unit: &Unit, number: usize) -> anyhow::Result<Built> {
        let built: Built = self.run_compiler(unit, number, self.shows_values)?;
        if built.is_ok() || !self.shows_values || !unit.source.starts_with(&self.folder) {
            return Ok(built);
        }
        let plain: Built = self.run_compiler(unit, number, false)?;
        if plain.is_ok() {
            complain(
                "note: values are shown without their fields and `%printer`s, as that code does not compile\n",
            );
        }
        Ok(plain)
    }

    fn run_compiler(&self, unit: &Unit, number: usize, shows_fields: bool) -> anyhow::Result<Built> {
        let compiler = CCompiler::find(unit.is_cpp).context("`--run` cannot build the actions")?;
        let mut command: Command = compiler.command();
        let object: PathBuf =
            self.folder.join(format!("gram-{number}.{}", if compiler.is_microsoft() { "obj" } else { "o" }));
        if compiler.is_microsoft() {
            // It has no weak definitions.
            command.args([
                if unit.is_cpp { "-TP" } else { "-TC" },
                "-EHsc",
                &format!("-Fo{}", object.display()),
                &format!("-FI{}", self.folder.join(FOR_MICROSOFT).display()),
            ]);
        } else {
            command
                .args(if unit.is_cpp { &LENIENT_CPP[..] } else { &LENIENT_C })
                .args(["-pipe", "-o"])
                .arg(&object);
        }
        command.args(self.traces.then_some("-DYYDEBUG=1"));
        command.args(unit.hides_main.then(|| format!("-Dmain=yy_own_main_{number}")));
        command
            .args((!shows_fields).then_some("-DYY_PLAIN_VALUES"))
            .args(["-c", "-w", "-I"])
            .arg(&self.folder);
        for folder in &self.header_folders {
            command.arg(if compiler.is_microsoft() { "-I" } else { "-idirafter" }).arg(folder);
        }
        command.arg(&unit.source);
        let finished: Finished = run_tool(command)?;
        Ok(if finished.has_succeeded() {
            Ok(object)
        } else {
            Err(String::from_utf8_lossy(&finished.stderr).into_owned())
        })
    }

    /// A library of these objects. Where there is no `ar`, they stand for themselves.
    fn archive(&self, objects: &[PathBuf]) -> Vec<PathBuf> {
        if objects.iter().all(|object| object.extension() != Some("o".as_ref())) {
            return objects.to_vec();
        }
        let library: PathBuf = objects[objects.len() - 1].with_extension(format!("{}.a", objects.len()));
        let mut command =
            Command::new(system().variable("AR").filter(|name| !name.is_empty()).unwrap_or("ar".into()));
        command.arg("rcs").arg(&library).args(objects);
        if run_tool(command).is_ok_and(|finished| finished.has_succeeded()) {
            vec![library]
        } else {
            objects.to_vec()
        }
    }
}

fn link(inputs: &[PathBuf], needs_cpp: bool, executable: &Path) -> anyhow::Result<Finished> {
    let compiler = CCompiler::find(needs_cpp).context("`--run` cannot build the actions")?;
    let mut command: Command = compiler.command();
    command.args(inputs);
    if compiler.is_microsoft() {
        command.arg(format!("-Fe{}", executable.display()));
    } else {
        if host::LINKS_AS_WINDOWS {
            // support.c says why.
            command.arg("-Wl,--allow-multiple-definition");
        }
        command.args(["-lm", "-o"]).arg(executable);
    }
    run_tool(command)
}

fn run_tool(command: Command) -> anyhow::Result<Finished> {
    let name: String = command.get_program().display().to_string();
    child::run(command, Terms { prints_only_messages: true, ..Terms::default() })
        .with_context(|| format!("cannot run `{name}`, which `--run` needs"))
}

/// Whether the two files are surely C++.
fn is_cpp(files: Files<'_>, includes: &[Include]) -> bool {
    let Files { scanner, rules, .. } = files;
    let has_cpp_name = |file: &File| {
        ["ll", "lpp", "lxx", "yy", "ypp", "yxx"]
            .iter()
            .any(|extension| file.source.name.ends_with(&format!(".{extension}")))
    };
    let code: String = scanner.outer_code() + &rules.map(GrammarFile::outer_code).unwrap_or_default();
    scanner.flex.options.is_on("c++")
        || rules.is_some_and(|rules| rules.bison.target == Target::Cpp)
        || files.both().any(has_cpp_name)
        || includes.iter().any(|include| {
            !include.name.contains('.') || include.name.contains('+') || include.name.ends_with("pp")
        })
        || mentions(&code, "::")
}

/// The compiler's errors that are in this file, or in a macro that it uses.
pub(super) fn placed_errors(File { source, .. }: &File, messages: &str) -> Vec<Diagnostic> {
    let place = |line: &str| -> Option<Span> {
        let mut parts = line.strip_prefix(&source.name)?.strip_prefix(':')?.split(':');
        let number: usize = parts
            .next()?
            .parse()
            .ok()
            .filter(|&number| number > 0 && number <= source.line(source.text.len() as u32))?;
        let whole = source.line_span(number);
        let column: usize = parts.next()?.parse().unwrap_or(1);
        // A `$1` has become longer in the C, so the column may be off.
        let is_exact = column > 0
            && column <= whole.of(&source.text).len()
            && !whole.of(&source.text).contains(['$', '@', '\t']);
        let start = source.text.floor_char_boundary(whole.start() + column.saturating_sub(1));
        Some(if is_exact { Span::new(start, source.text.ceil_char_boundary(start + 1)) } else { whole })
    };
    let lines: Vec<&str> = messages.lines().collect();
    let placed = |(at, line): (usize, &&str)| -> Option<Diagnostic> {
        let (_, message) = line.split_once(" error: ")?;
        let mut notes = lines[at + 1..]
            .iter()
            .take_while(|line| !line.contains(" error: "))
            .filter(|line| line.contains("in expansion of"));
        let span: Span = place(line).or_else(|| notes.find_map(|line| place(line)))?;
        if message.ends_with("No such file or directory") || message.ends_with("file not found") {
            return Some(
                Diagnostic::error(span, "`--run` cannot find this header")
                    .note(format!("the compiler says: {message}")),
            );
        }
        Some(Diagnostic::error(span, message).label("says the compiler"))
    };
    lines.iter().enumerate().filter_map(placed).collect()
}
