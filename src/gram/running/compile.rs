//! Builds a user's scanner, or scanner and parser, into a program with a recorder.

use std::path::{Component, Path, PathBuf};

use anyhow::{Context, anyhow};

use super::driver;
use super::program::{self, EXECUTABLE};
use crate::generator::actions::c_code::mentions;
use crate::generator::actions::project::{self, Include, Included};
use crate::generator::emit::c::parser::{self, OutputPaths};
use crate::generator::emit::c::scanner::ScannerCode;
use crate::generator::emit::numbers::Numbers;
use crate::generator::load::{GrammarFile, Scanner};
use crate::generator::model::bison::Target;
use crate::gram::toolbox::CLASS_HEADER;
use crate::gram::toolbox::c_compiler::{CCompiler, in_usual_form, lacks_definitions};
use crate::os::child::{self, Command, Finished, Terms};
use crate::os::{FileKind, host, system};
use crate::render::console::Stop;
use crate::source::sorting::sort_distinct;
use crate::source::{Diagnostic, File, Span};

/// The outputs lie this deep in the temporary folder, so that `#include "../x.h"` can stay inside it.
const NEST: &str = "a/b/c";
const SCANNER: &str = "gram-scanner.c";
const PARSER: &str = "gram-parser.c";
const HEADER: &str = "gram-parser.h";
const FOR_MICROSOFT: &str = "gram-microsoft.h";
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
const ADVICE: &str =
    "for a project of more files, run `gram with --record -- make -B`, and then use `--program CMD`";

struct Build<'a> {
    executable: PathBuf,
    folder: PathBuf,
    scanner: &'a Scanner,
    rules: Option<&'a GrammarFile>,
    /// Whether the grammar is there for its parser, and not only for its header.
    parses: bool,
    includes: Vec<Include>,
}

/// Makes `EXECUTABLE` in the folder. The compiler's errors are recorded with the files that they are in.
pub(super) fn compile(
    folder: &Path,
    scanner: &Scanner,
    rules: Option<&GrammarFile>,
    parses: bool,
) -> Result<(), Stop> {
    let stem = rules.map_or("", GrammarFile::stem);
    let mut includes: Vec<Include> =
        project::includes(&scanner.outer_code(), project::folder_of(&scanner.file.source.name), stem);
    if let Some(rules) = rules {
        let own: Vec<Include> =
            project::includes(&rules.outer_code(), project::folder_of(&rules.file.source.name), stem);
        includes.extend(own.into_iter().map(|include| match include.file {
            // As after `flex -o calc.c calc.l`.
            Included::Missing if is_source(&include.name) => {
                Include { file: Included::ScannerSource, ..include }
            }
            _ => include,
        }));
    }
    let build = Build {
        executable: folder.join(EXECUTABLE),
        folder: folder.join(NEST),
        scanner,
        rules,
        parses,
        includes,
    };
    build.write_sources()?;
    let is_cpp = build.is_cpp();
    let first: Finished = build.run_compiler(is_cpp, &build.companions(false))?;
    let messages = String::from_utf8_lossy(&first.stderr);
    let lacks_code = lacks_definitions(&messages);
    let builds = |is_cpp: bool| {
        build.run_compiler(is_cpp, &build.companions(lacks_code)).is_ok_and(|run| run.has_succeeded())
    };
    // After a failure, try again with the other sources of the folder, and then as C++.
    if first.has_succeeded() || (lacks_code && builds(is_cpp)) || (!is_cpp && builds(true)) {
        return Ok(());
    }
    Err(build.report(&messages))
}

fn is_source(name: &str) -> bool {
    [".c", ".cc", ".cpp"].iter().any(|extension| name.ends_with(extension))
}

impl Build<'_> {
    fn files(&self) -> impl Iterator<Item = &File> {
        [&*self.scanner.file].into_iter().chain(self.rules.map(|rules| &*rules.file))
    }

    fn has(&self, file: &Included) -> bool {
        self.includes.iter().any(|include| include.file == *file)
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

    fn write_sources(&self) -> Result<(), Stop> {
        let code = ScannerCode::new(self.scanner, &[], true);
        let (mut scanner, mut parser, mut header) = (code.source(SCANNER), Vec::new(), Vec::new());
        if let Some(rules) = self.rules {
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
        match self.rules.filter(|_| self.parses) {
            Some(rules) => parser.extend(driver::for_parser(self.scanner, rules).bytes()),
            None => scanner.extend(driver::for_scanner(self.scanner, self.rules).bytes()),
        }
        for Include { name, file } in &self.includes {
            let forwarded = |to: &str| format!("#include <{to}>\n").into_bytes();
            let contents: Vec<u8> = match file {
                Included::ScannerSource => forwarded(SCANNER),
                Included::ParserSource => forwarded(if self.parses { PARSER } else { HEADER }),
                Included::ParserHeader if self.rules.is_some() => forwarded(HEADER),
                Included::ScannerHeader => code.header(name),
                _ => continue,
            };
            self.write(name, &contents)?;
        }
        let outputs: [(&str, &[u8]); 6] = [
            (SCANNER, &scanner),
            (PARSER, &parser),
            (HEADER, &header),
            (SUPPORT, include_bytes!("support.c")),
            (FOR_MICROSOFT, b"#define __attribute__(weak) __declspec(selectany)\n"),
            ("FlexLexer.h", CLASS_HEADER.as_bytes()),
        ];
        Ok(outputs.into_iter().try_for_each(|(name, contents)| self.write(name, contents))?)
    }

    fn is_cpp(&self) -> bool {
        let has_cpp_name = |file: &File| {
            ["ll", "lpp", "lxx", "yy", "ypp", "yxx"]
                .iter()
                .any(|extension| file.source.name.ends_with(&format!(".{extension}")))
        };
        let code: String =
            self.scanner.outer_code() + &self.rules.map(GrammarFile::outer_code).unwrap_or_default();
        self.scanner.flex.options.is_on("c++")
            || self.rules.is_some_and(|rules| rules.bison.target == Target::Cpp)
            || self.files().any(has_cpp_name)
            || self.includes.iter().any(|include| {
                !include.name.contains('.') || include.name.contains('+') || include.name.ends_with("pp")
            })
            || mentions(&code, "::")
    }

    /// The user's other sources to link: for each included header, the source of the same name, and with
    /// `takes_all` every source beside the scanner. Those that are included or generated are left out.
    fn companions(&self, takes_all: bool) -> Vec<PathBuf> {
        let written = || {
            self.includes.iter().filter_map(|include| {
                if let Included::Written(path, _) = &include.file { system().real_path(path) } else { None }
            })
        };
        let beside = project::folder_of(&self.scanner.file.source.name);
        let sources = written().flat_map(|header| {
            let places = [beside.join(header.file_name().unwrap_or_default()), header];
            places
                .into_iter()
                .flat_map(|place| ["c", "cc", "cpp"].map(|extension| place.with_extension(extension)))
        });
        let others: Vec<PathBuf> = project::files_in(beside, |name| takes_all && is_source(name));
        let mut found: Vec<PathBuf> = sources
            .chain(others)
            .filter_map(|path| system().real_path(&path))
            .filter(|path| project::is_written(path))
            .collect();
        sort_distinct(&mut found);
        found.retain(|source| written().all(|included| included != *source));
        found
    }

    fn run_compiler(&self, is_cpp: bool, companions: &[PathBuf]) -> anyhow::Result<Finished> {
        let compiler = CCompiler::find(is_cpp).context("`--run` cannot build the actions")?;
        let mut command: Command = compiler.command();
        if compiler.is_microsoft() {
            // It would leave its objects in the current folder, and has no weak definitions.
            let folder = self.folder.display();
            command.args([
                if is_cpp { "-TP" } else { "-TC" },
                "-EHsc",
                &format!("-Fo{folder}/"),
                &format!("-FI{folder}/{FOR_MICROSOFT}"),
            ]);
        } else {
            command.args(if is_cpp { &LENIENT_CPP[..] } else { &LENIENT_C }).arg("-pipe");
        }
        command.args(["-w", "-Dmain=yy_own_main", "-I"]).arg(&self.folder);
        let headers = self.includes.iter().filter_map(|include| {
            if let Included::Written(path, _) = &include.file { path.parent() } else { None }
        });
        for folder in self.files().map(|file| project::folder_of(&file.source.name)).chain(headers) {
            command.arg(if compiler.is_microsoft() { "-I" } else { "-idirafter" }).arg(folder);
        }
        let is_included = self.parses && self.has(&Included::ScannerSource);
        let sources = [(SCANNER, !is_included), (PARSER, self.parses && !self.has(&Included::ParserSource))];
        command.args(
            sources
                .into_iter()
                .filter(|&(_, is_compiled)| is_compiled)
                .map(|(name, _)| self.folder.join(name)),
        );
        command.args(companions).arg(self.folder.join(SUPPORT));
        if compiler.is_microsoft() {
            command.arg(format!("-Fe{}", self.executable.display()));
        } else {
            if host::LINKS_AS_WINDOWS {
                // support.c says why.
                command.arg("-Wl,--allow-multiple-definition");
            }
            command.args(["-lm", "-o"]).arg(&self.executable);
        }
        child::run(command, Terms { prints_only_messages: true, ..Terms::default() })
            .with_context(|| format!("cannot run `{}`, which `--run` needs", compiler.name()))
    }

    fn report(&self, messages: &str) -> Stop {
        let messages: &str = &Vec::from_iter(messages.lines().map(in_usual_form)).join("\n");
        let shown = messages.replace(&self.folder.join("").display().to_string(), "");
        program::report(self.files(), |file| placed_errors(file, messages), &shown, ADVICE)
    }
}

/// The compiler's errors that are in this file, or in a macro that it uses.
fn placed_errors(File { source, .. }: &File, messages: &str) -> Vec<Diagnostic> {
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
        Some(Diagnostic::error(span, message).label("says the compiler"))
    };
    lines.iter().enumerate().filter_map(placed).collect()
}
